(** A pass that begins in a tree at rest marks exactly the flawed edges.

    A node's offer is the lightest of all edges that climb over it to its ancestor or beyond. Nothing
    is lost on the way up, because a child goes on only when its parent has no need of its offer. *)
From SS Require Export SsMst.Passes.

Section Verdicts.
  Context `{setting} (T : tree) (L : id -> label).
  Implicit Types (c : config) (o : @offer weights) (x : pass weights).
  Notation climbs := (climbs T L).
  Notation under := (under T).
  Notation pass_move := (pass_move T L).

  (** The edge to the parent, or one below, is flawed. *)
  Inductive spoiled (v : id) : Prop :=
  | SpoiledHere : flawed T L v -> spoiled v
  | SpoiledBelow u : under v u -> spoiled u -> spoiled v.

  Definition covers x (k : key weights) : Prop :=
    match x with Offer _ j => ~ lighter k j | Done _ _ => True | _ => False end.

  Definition is_past x (A : position) : Prop :=
    match x with Offer B _ => before A B | Done _ _ => True | _ => False end.

  Definition truthful c (v : id) : Prop :=
    match internal (c v) with
    | Offer A k => climbs v (A, k) /\ forall o, climbs v o -> ~ before A (fst o) -> ~ lighter (snd o) k
    | Done best is_red =>
        (best_beats T v best <-> flawed T L v) /\ (is_red = true <-> spoiled v) /\
        (forall k, best = Some k -> exists A, climbs v (A, k)) /\ forall u, under v u -> is_done (internal (c u))
    | _ => True
    end.

  Definition handed c (v u : id) : Prop :=
    forall o, climbs u o -> climbs v o -> is_past (internal (c u)) (fst o) -> covers (internal (c v)) (snd o).

  (** All that [v] holds, or will come to hold, is from a pass that began at rest. *)
  Inductive sure c (v : id) : Prop :=
  | SureIdle : internal (c v) = Idle -> sure c v
  | SureBusy : truthful c v -> (forall u, under v u -> sure c u) -> (forall u, under v u -> handed c v u) -> sure c v.

  Lemma sure_is_truthful c v : sure c v -> truthful c v.
  Proof. destruct 1 as [E|]; [unfold truthful; now rewrite E | easy]. Qed.

  Lemma sure_below c v u : sure c v -> internal (c v) <> Idle -> under v u -> sure c u /\ handed c v u.
  Proof. destruct 1; [easy|auto]. Qed.

  Lemma streaming_is_busy x : streaming x -> x <> Idle.
  Proof. now destruct x. Qed.

  Lemma uncovered c v o : sure c v -> streaming (internal (c v)) ->
    (forall u, under v u -> internal (c u) <> Idle /\ internal (c u) <> Start) ->
    climbs v o -> ~ covers (internal (c v)) (snd o) ->
    news T L v (internal (c v)) o /\
    (chord T L v o \/ exists u o', under v u /\ shows (internal (c u)) o' /\
       (before (fst o') (fst o) \/ fst o' = fst o /\ ~ lighter (snd o) (snd o'))).
  Proof.
    intros Sure Streams Spoken Climbs Missing. split.
    - split; [|now apply climbs_below]. apply sure_is_truthful in Sure. unfold truthful in Sure.
      destruct (internal (c v)); try easy. apply NNPP in Missing. split; [|easy]. apply NNPP. intro.
      now apply (proj2 Sure o).
    - pose proof Climbs as [|u _ _ Member Points Lower]; [auto|]. right. assert (Under : under v u) by easy.
      destruct (sure_below c v u) as [Own%sure_is_truthful Handed]; auto using streaming_is_busy.
      specialize (Handed o Lower Climbs). specialize (Spoken u Under). unfold truthful in Own.
      destruct (internal (c u)) as [| |A k|] eqn:Its; cbn in Handed; try tauto. exists u, (A, k). do 2 (split; [easy|]).
      cbn.
      destruct (before_total A (fst o)) as [|[->|]]; [auto | right | tauto]. split; [easy|].
      apply Own; auto using before_irrefl.
  Qed.

  (** No edge that an offer or a verdict leaves behind was still due. *)
  Lemma nothing_is_skipped c v x o : sure c v -> pass_move c v x -> climbs v o -> ~ covers (internal (c v)) (snd o) ->
    match x with Offer A k => ~ sooner o (A, k) | Done _ _ => False | _ => True end.
  Proof.
    intros Sure M Climbs Missing. destruct M as [| |[A k]|]; try easy; cbn [fst snd] in *.
    - destruct (uncovered c v o) as [New [Chord|(u & o' & Under & Shows & Early)]]; auto;
        [apply Least; [now left | easy]|].
      assert (Later : news T L v (internal (c v)) o' -> ~ sooner o' (A, k)) by (apply Least; right; eauto).
      specialize (Past u o' Under Shows). unfold sooner in *. cbn [fst snd] in *.
      destruct Early as [Early|[Same Lighter]].
      + intro Sooner. assert (before (fst o') A) by (destruct Sooner as [|[<- _]]; eauto using before_trans). tauto.
      + rewrite Same in *. intros [|[? Less]]; [tauto|]. apply Later.
        * unfold news in *. rewrite Same. destruct (internal (c v)); try easy. repeat split; try apply New.
          destruct (lighter_total (snd o) (snd o')) as [|[<-|]];
            [easy | apply New | eapply lighter_chain; [eassumption | apply New]].
        * right. split; [easy|]. destruct (lighter_total (snd o) (snd o')) as [|[<-|]]; eauto using lighter_chain. easy.
    - destruct (uncovered c v o) as [New [Chord|(u & o' & Under%Finished & Shows & _)]]; auto.
      + intros u Over%Finished. now destruct (internal (c u)).
      + apply (Nothing o); [now left | easy].
      + now rewrite Shows in Under.
  Qed.

  Lemma past_was_covered c v x o : sure c v -> pass_move c v x -> climbs v o -> is_past x (fst o) ->
    covers (internal (c v)) (snd o).
  Proof.
    intros Sure M Climbs Past. apply NNPP. intros Skipped%(nothing_is_skipped c v x o Sure M Climbs).
    destruct x; try easy. apply Skipped. now left.
  Qed.

  Lemma still_covers c v x k : pass_move c v x -> x <> Idle -> covers (internal (c v)) k -> covers x k.
  Proof.
    destruct 1; try easy; [now rewrite Was|]. destruct News as [News _]. destruct (internal (c v)); try easy.
    intros _ Covered ?. apply Covered. eapply lighter_chain; [eassumption | apply News].
  Qed.

  Lemma handed_on c v u x o : sure c v -> internal (c v) <> Idle -> under v u -> pass_move c u x ->
    climbs u o -> climbs v o -> is_past x (fst o) -> covers (internal (c v)) (snd o).
  Proof.
    intros Sure Busy Under M Lower Climbs Past. destruct (sure_below c v u Sure Busy Under) as [Own Handed].
    pose proof (past_was_covered c u x o Own M Lower Past) as Covered. specialize (Handed o Lower Climbs).
    assert (Taken : taken T L c u) by now destruct M. generalize (fun o => Taken v o (proj2 Under)). clear Taken M Past.
    intro Taken.
    apply sure_is_truthful in Own, Sure. unfold truthful in *. destruct (climbs_below _ _ _ _ Climbs) as [Below Higher].
    destruct (internal (c u)) as [| |A k|]; try easy; [|now apply Handed]. cbn in Covered, Handed.
    destruct (classic (before (fst o) A)) as [|Late]; [auto|].
    assert (before A (pos (L v))) by (destruct (before_total (fst o) A) as [|[<-|]]; eauto using before_trans; easy).
    specialize (Taken (A, k) eq_refl). unfold news in Taken. cbn [fst snd] in Taken.
    destruct (internal (c v)) as [| |B j|]; try easy; [tauto|]. cbn. apply (no_lighter_trans j k); [|easy].
    destruct (classic (before B A)); [tauto|]. apply (proj2 Sure (A, k)); [|easy]. destruct Under.
    now apply ClimbsBelow with u.
  Qed.

  Lemma red_below_spec c v : sure c v -> internal (c v) <> Idle -> (forall u, under v u -> is_done (internal (c u))) ->
    red_below T c v <-> exists u, under v u /\ spoiled u.
  Proof.
    intros Sure Busy Finished.
    assert (Own : forall u, under v u -> truthful c u) by (intros u ?; now apply sure_is_truthful, (sure_below c v)).
    unfold truthful in Own. split.
    - intros (u & best & Under & E). specialize (Own u Under). rewrite E in Own. exists u. tauto.
    - intros (u & Under & ?). specialize (Own u Under). specialize (Finished u Under).
      destruct (internal (c u)) as [| | |best r] eqn:E; try easy. exists u, best. split; [easy|].
      now replace true with r by tauto.
  Qed.

  Context (c c' : config).
  Context (Step : forall v, member T v -> internal (c' v) = internal (c v) \/ pass_move c v (internal (c' v))).

  Lemma done_stays_done v u : internal (c v) <> Idle -> under v u -> is_done (internal (c u)) ->
    internal (c' u) = internal (c u).
  Proof.
    intros Busy [Member Points] Over. destruct (Step u Member) as [|M]; [easy|].
    destruct M; try (now destruct (internal (c u))). now specialize (Called v Points).
  Qed.

  Lemma stays_truthful v : member T v -> sure c v -> truthful c' v.
  Proof.
    intros Member Sure. pose proof (sure_is_truthful _ _ Sure) as Own. unfold truthful in *.
    assert (Below : internal (c v) <> Idle -> (forall u, under v u -> is_done (internal (c u))) ->
              forall u, under v u -> is_done (internal (c' u))) by (intros ? ? u ?; rewrite (done_stays_done v); auto).
    destruct (Step v Member) as [->|M].
    { destruct (internal (c v)); try easy. repeat (split; [tauto|]). now apply Below. }
    pose proof (fun o => nothing_is_skipped c v _ o Sure M) as Skipped.
    pose proof (fun k => still_covers c v _ k M) as Covers.
    destruct M as [| |[A k]|]; try easy; cbn [fst snd] in *; pose proof (streaming_is_busy _ Was) as Busy.
    - split.
      + destruct News as (_ & ? & ?), Available as [|(u & Under & Shows)]; [now apply ClimbsHere|].
        destruct (sure_below c v u Sure Busy Under) as [Its%sure_is_truthful _]. unfold truthful in Its.
        rewrite Shows in Its.
        destruct Under. now apply ClimbsBelow with u.
      + intros o Climbs Early. destruct (classic (covers (internal (c v)) (snd o))) as [|Missing]; [now apply Covers|].
        intro. apply (Skipped o Climbs Missing). unfold sooner. cbn.
        destruct (before_total A (fst o)) as [|[->|]]; tauto.
    - assert (Beats : best_beats T v (last_edge (internal (c v))) <-> flawed T L v).
      { split.
        - intros (k & Last & ?). destruct (internal (c v)) as [| |A j|]; try easy. injection Last as ->.
          now exists (A, k).
        - intros (o & Climbs & p & w & ? & ? & Less). specialize (Skipped o Climbs). apply NNPP in Skipped.
          destruct (internal (c v)) as [| |A k|]; try easy. exists k. split; [easy|]. exists p, w.
          do 2 (split; [easy|]).
          destruct (lighter_total (snd o) k) as [|[<-|]]; eauto using lighter_chain. easy. }
      split; [easy|]. split; [|split; [|auto]].
      + rewrite Colour, Beats, red_below_spec by easy.
        split; [intros [(u & ? & ?)|]; eauto using spoiled | destruct 1; eauto].
      + intros k Last. destruct (internal (c v)) as [| |A j|]; try easy. injection Last as ->. now exists A.
  Qed.

  Theorem stays_sure : forall v, member T v -> sure c v -> sure c' v.
  Proof.
    refine (upward T _ _). intros v Member IH Sure.
    destruct (classic (internal (c' v) = Idle)) as [|Is]; [now apply SureIdle|].
    destruct (classic (internal (c v) = Idle)) as [Rested|Busy].
    - assert (Idle' : forall u, under v u -> internal (c' u) = Idle).
      { intros u Under. assert (E : internal (c u) = Idle).
        { destruct (Step v Member) as [|M]; [congruence|]. destruct M; auto; now rewrite Rested in Was. }
        destruct Under as [Below Points]. destruct (Step u Below) as [|M]; [congruence|].
        destruct M; try easy; try now rewrite E in Was. specialize (Called v Points). now rewrite Rested in Called. }
      apply SureBusy; [now apply stays_truthful | auto using SureIdle |]. intros u Under o _ _. now rewrite Idle'.
    - apply SureBusy; [now apply stays_truthful | ..]; intros u Under; destruct (sure_below c v u Sure Busy Under)
        as [Own Handed].
      + destruct Under. auto.
      + intros o Lower Climbs Past. assert (covers (internal (c v)) (snd o)).
        { destruct (Step u (proj1 Under)) as [E|M]; [rewrite E in Past; auto | eapply handed_on; eauto]. }
        destruct (Step v Member) as [->|]; eauto using still_covers.
  Qed.
End Verdicts.

Lemma top_is_unflawed `{setting} T L : ~ flawed T L (top T).
Proof. intros (o & Climbs & _). apply climbs_below in Climbs as [Below _]. apply Below, top_is_root. Qed.

Section Ending.
  Context `{setting} (T : tree) (L : id -> label) (c : config).
  Context (Sure : sure T L c (top T)) (Started : internal (c (top T)) = Start).
  Context (Finished : forall u, under T (top T) u -> is_done (internal (c u))).

  (** When the root has heard from all its children, every node has given its verdict. *)
  Lemma all_have_finished : forall v, member T v -> sure T L c v /\ (up T v <> None -> is_done (internal (c v))).
  Proof.
    apply down_from_the_top; [split; [easy | now rewrite top_is_root]|]. intros v p Member Points [Above Over].
    assert (Under : under T p v) by easy. destruct (up T p) eqn:Higher.
    - specialize (Over ltac:(easy)). pose proof (sure_is_truthful _ _ _ _ Above) as Own. unfold truthful in Own.
      split; [apply (sure_below T L c p); auto|]; destruct (internal (c p)); try easy. intros _. now apply Own.
    - assert (p = top T) as -> by eauto using only_root, member_up.
      split; [apply (sure_below T L c (top T)); congruence || easy | auto].
  Qed.

  Lemma red_means_flawed : red_below T c (top T) <-> exists v, member T v /\ flawed T L v.
  Proof.
    rewrite (red_below_spec T L) by (congruence || easy). split.
    - intros (u & [Member _] & Spoiled). induction Spoiled as [|? ? []]; eauto.
    - intros (v & Member & Flawed).
      assert (spoiled T L (top T)) as [?%top_is_unflawed|]; [|easy|eauto].
      apply (up_to_the_top T (spoiled T L)) with (v := v); auto using SpoiledHere. intros u p ? ? ?.
      now apply SpoiledBelow with u.
  Qed.
End Ending.
