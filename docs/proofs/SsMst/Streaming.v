(** In a tree at rest every pass ends, within O(n²) rounds, whatever [In] held at first.

    Below a root that is in a pass, a node that has started can only go on: to an offer for a later
    position, or to its verdict. There are at most [2 n] positions about, and the stream never jams. *)
From SS Require Export SsMst.Verdicts.

Definition pass_rounds (nodes : nat) : nat := S (nodes * (2 * nodes + 2)) * 2.

Section AtRest.
  Context `{execution} (T : tree) (L : id -> label) (Right : labels_for T L).

  Lemma pass_step t v : at_rest T (C t) -> member T v -> ~ moving (C (S t) v) ->
    internal (C (S t) v) = internal (C t v) \/ pass_move T L (C t) v (internal (C (S t) v)).
  Proof.
    intros Rest Member. destruct (step_move t v) as (s & -> & [->|[_ M]]); [auto|].
    destruct (rest_move T L Right _ Rest v s Member M) as [[-> _]|[(x & -> & ?)|(_ & -> & _)]]; auto.
  Qed.

  Context (a b : nat) (Rest : forall t, a <= t <= b -> at_rest T (C t)).
  Notation held_by v t := (internal (C t v)).

  Lemma rest_step t v : a <= t < b -> member T v -> held_by v (S t) = held_by v t \/
    pass_move T L (C t) v (held_by v (S t)).
  Proof. intros ? Member. apply pass_step; [apply Rest; lia | easy | apply (Rest (S t)); [lia|easy]]. Qed.

  Lemma by_a_pass_turn (Good : pass weights -> Prop) v x y : member T v -> a <= x -> y <= b -> rounds 1 x y ->
    (forall t, x <= t <= y -> waits T L (C t) v -> Good (held_by v t)) ->
    (forall t u, x <= t <= u -> u <= y -> pass_move T L (C t) v (held_by v u) -> Good (held_by v u)) ->
      Good (held_by v y).
  Proof.
    intros Member ? ? Round Waits Moves. apply (by_its_turn (fun s => Good (internal s)) v x); eauto.
    intros t u s ? ? Is M.
    destruct (rest_move T L Right _ (Rest t ltac:(lia)) v s Member M) as [[-> ?]|[(z & E & ?)|(_ & -> & _)]].
    - apply Waits; [lia|easy].
    - rewrite <- Is. apply (Moves t); auto. now rewrite Is, E.
    - pose proof (rest_settled _ _ (Rest u ltac:(lia)) v Member) as Phase. now rewrite Is in Phase.
  Qed.

  (** An idle node that is called begins within two rounds: its children become idle in the first. *)
  Lemma idle_begins v x y : member T v -> a <= x -> y <= b -> rounds 2 x y -> up T v <> None \/
    (exists u, under T v u) ->
    (forall t p, x <= t <= y -> up T v = Some p -> streaming (held_by p t)) -> ~ forall t, x <= t <= y ->
      held_by v t = Idle.
  Proof.
    intros Member ? ? Rounds NotAlone Calls Always. wait 1 leaving 1 in Rounds as m First.
    assert (Children : forall t u, m <= t <= y -> under T v u -> held_by u t = Idle).
    { intros t u ? [Below Points].
      apply (by_a_pass_turn (fun s => s = Idle) u x); auto; [lia | enough_rounds First | ..].
      - intros j ? Waits. apply (waits_reset _ _ _ _ Waits v Points), Always. lia.
      - intros j j' ? ? M. specialize (Always j ltac:(lia)).
        destruct M; try easy; specialize (Called v Points); now rewrite Always in Called. }
    apply (by_a_pass_turn (fun _ => False) v m y); auto; [lia | ..].
    - intros t ? Waits. destruct (waits_idle _ _ _ _ Waits) as [(u & ? & [])|[? None]]; auto;
        [apply Always; lia | intro; apply Calls; lia |].
      destruct NotAlone as [|[u ?]]; [easy | now apply (None u)].
    - intros t u ? ? M. rewrite Always in M by lia. inversion M. apply Was, Always. lia.
  Qed.

  Section Busy.
    Context (Busy : forall t, a <= t <= b -> held_by (top T) t <> Idle).

    (** [v] and all its ancestors are in a pass. *)
    Inductive started (t : nat) (v : id) : Prop :=
      Started : member T v -> held_by v t <> Idle -> (forall p, up T v = Some p -> started t p) -> started t v.

    Definition progress (x x' : pass weights) : Prop :=
      match x, x' with
      | (Start | Offer _ _), Done _ _ | Start, Offer _ _ => True
      | Offer A _, Offer B _ => before A B
      | _, _ => False
      end.

    Lemma started_move t u v : a <= t <= u -> u <= b -> started t v -> pass_move T L (C t) v (held_by v u) ->
      progress (held_by v t) (held_by v u).
    Proof.
      intros ? ? [Member Own Above] M. specialize (Busy u ltac:(lia)). remember (held_by v u) as x eqn:Is.
      destruct M; [easy | exfalso | ..].
      - destruct (up T v) as [p|] eqn:Points; [destruct (Above p eq_refl); auto | rewrite <- (only_root T v) in Busy;
          auto].
      - destruct News as [News _]. now destruct (held_by v t).
      - now destruct (held_by v t).
    Qed.

    Lemma stays_started t v : a <= t < b -> started t v -> started (S t) v.
    Proof.
      intros Time Own. induction Own as [v Member Own Above IH]. split; auto.
      destruct (rest_step t v Time Member) as [->|M]; [easy|].
      apply started_move in M; [|lia|lia|now split]. now destruct (held_by v t), (held_by v (S t)).
    Qed.

    Definition positions : list position :=
      map (fun v => pos (L v)) (nodes net) ++ map (fun v => match held_by v a with Offer A _ => A | _ => pos (L v) end)
        (nodes net).

    Lemma known_position : forall t, a <= t <= b -> forall v A k, member T v -> held_by v t = Offer A k ->
      In A positions.
    Proof.
      refine (through _ _ _ _ _).
      - intros v A k Member E. apply in_or_app. right. apply in_map_iff. exists v. rewrite E. eauto.
      - intros t Time IH v A k Member E. destruct (rest_step t v Time Member) as [Same|M]; [rewrite Same in E; eauto|].
        rewrite E in M. inversion M. destruct Available as [(z & w & y & _ & _ & _ & (Over & _) & ->)|(u & [? _] & ?)];
          [|eauto].
        apply in_or_app. left. apply (in_map (fun v => pos (L v))). eauto using member_ancestor.
    Qed.

    Inductive milestone := HasStarted | HasOffered (A : position) | HasFinished.

    Definition beyond (x : pass weights) (m : milestone) : Prop :=
      match m, x with
      | HasStarted, _ | HasFinished, Done _ _ => True
      | HasOffered A, Done _ _ => In A positions
      | HasOffered A, Offer B _ => In A positions /\ ~ before B A
      | _, _ => False
      end.

    Definition reached (t : nat) (e : id * milestone) : Prop := started t (fst e) /\ beyond (held_by (fst e) t) (snd e).

    Lemma reached_stays t u e : a <= t <= u -> u <= b -> reached t e -> reached u e.
    Proof.
      intros ? ? Old. apply (through (fun u => reached u e) t u); [easy| |lia]. intros x ? [Own Beyond].
      split; [apply stays_started; [lia|easy]|]. destruct (rest_step x (fst e)) as [->|M]; [lia | apply Own | easy |].
      apply started_move in M; [|lia|lia|easy].
      destruct (snd e), (held_by (fst e) x), (held_by (fst e) (S x)); try easy; cbn in *;
        intuition eauto using before_trans.
    Qed.

    Lemma stream_goes_on x y : a <= x -> y <= b -> rounds 2 x y -> exists e, reached y e /\ ~ reached x e.
    Proof.
      intros ? ? Rounds. pose proof (rounds_forward _ _ _ _ Rounds). apply NNPP. intro Nothing.
      assert (Old : forall t e, x <= t <= y -> reached t e -> reached x e).
      { intros t e ? ?. apply NNPP. intro. apply Nothing. exists e.
        split; [apply (reached_stays t); auto; lia | easy]. }
      assert (Always : forall t v, x <= t <= y -> started x v -> started t v)
        by (intros t v ? ?; now apply (reached_stays x t (v, HasStarted)); try lia).
      assert (Stuck : forall t u v, x <= t <= u -> u <= y -> started x v -> ~ pass_move T L (C t) v (held_by v u)).
      { intros t u v ? ? Own M%started_move; try lia; [|apply Always; [lia|easy]].
        assert (Before : forall m, beyond (held_by v u) m -> beyond (held_by v t) m).
        { intros m ?. apply (reached_stays x t (v, m)), (Old u); try lia. split; [apply Always; [lia|]|]; easy. }
        pose proof (known_position u ltac:(lia) v) as Known. destruct Own as [Member _ _].
        destruct (held_by v u) as [| |A k|];
          [| |specialize (Before (HasOffered A) (conj (Known A k Member eq_refl) (before_irrefl A)))
          | specialize (Before HasFinished I)]; destruct (held_by v t); cbn in *; tauto. }
      assert (Frozen : forall v, started x v -> forall t, x <= t <= y -> held_by v t = held_by v x).
      { intros v Own. apply through; [easy|]. intros t ? <-.
        destruct (rest_step t v) as [|M]; [lia | apply Own | easy |].
        apply Stuck in M; auto; lia. }
      assert (Children : forall v u t, started x v -> streaming (held_by v x) -> under T v u -> x <= t <= y ->
        started x u).
      { intros v u t Own Streams [Below Points] _. apply NNPP. intro NotYet.
        apply (idle_begins u x y); auto; [left; congruence | intros j p ? ?; replace p with v by congruence;
          now rewrite Frozen |].
        intros j ?. apply NNPP. intro. apply NotYet, (Old j (u, HasStarted)); [easy|]. split; [|easy].
        split; [easy ..|].
        cbn. intros p ?. replace p with v by congruence. auto. }
      assert (Jam : forall v, member T v -> forall t, x <= t <= y -> started x v ->
                ~ (up T v = None \/ streaming (held_by v t) /\ taken T L (C t) v)).
      { refine (upward T _ _). intros v Member IH t Time Own Free.
        apply (by_a_pass_turn (fun _ => False) v x y); auto; [enough_rounds Rounds | | intros j u ? ?; now apply Stuck].
        intros j When Waits. destruct (waits_busy _ _ _ _ Waits) as (Streams & u & Under & Open & Taken);
          [now apply Always | |].
        - destruct Free as [|[Streams Taken]]; [auto | right]. rewrite Frozen in * by easy. split; [easy|].
          intros p o Points.
          specialize (Taken p o Points). assert (started x p) by now apply Own.
          rewrite (Frozen p) in * by easy. now rewrite ?(Frozen v Own t), ?(Frozen v Own j) in *.
        - rewrite Frozen in Streams by easy. pose proof (Children v u j Own Streams Under When) as Its. destruct Under.
          apply (IH u) with (t := j); auto. right. split; [|easy]. destruct (Always j u When Its) as [_ ? _].
          destruct (held_by u j); cbn in *; tauto. }
      apply (Jam (top T) (top_member T) x); [lia | | left; apply top_is_root].
      split; [easy | apply Busy; lia | now rewrite top_is_root].
    Qed.

    Theorem pass_ends : ~ rounds (pass_rounds n) a b.
    Proof.
      apply (few_events the_run reached); [apply reached_stays | apply stream_goes_on |].
      exists (list_prod (nodes net) (HasStarted :: HasFinished :: map HasOffered positions)). split.
      - unfold positions, node_count. rewrite prod_length. cbn [length]. rewrite map_length, app_length, !map_length.
        nia.
      - intros [v m] [[Member _ _] Beyond]. cbn [fst snd] in *. apply in_prod; [eauto|]. destruct m; cbn [In]; auto.
        do 2 right. apply in_map. destruct (held_by v b); cbn in Beyond; tauto.
    Qed.
  End Busy.
End AtRest.

Section Acquittal.
  Context `{execution} (T : tree) (L : id -> label) (Right : labels_for T L).
  Context (a b : nat) (Rest : forall t, a <= t <= b -> at_rest T (C t)).

  Lemma root_becomes_idle x y : a <= x -> y <= b -> rounds (pass_rounds n) x y -> exists t, x <= t <= y /\
    internal (C t (top T)) = Idle.
  Proof.
    intros ? ? Rounds. apply NNPP. intro Never. revert Rounds.
    apply (pass_ends T L Right); [intros; apply Rest; lia | eauto].
  Qed.

  (** A tree that stays at rest for two passes has had a whole one, which found nothing. *)
  Theorem tree_is_acquitted : rounds (2 * pass_rounds n + 2) a b ->
    exists t, a <= t <= b /\ forall v, member T v -> sure T L (C t) v /\ ~ flawed T L v.
  Proof.
    intro Rounds. wait (pass_rounds n) leaving (2 + pass_rounds n) in Rounds as x First.
    wait 2 leaving (pass_rounds n) in Rounds as y Second.
    destruct (root_becomes_idle a x) as (t0 & ? & Rested); auto; [lia|].
    assert (Leads : forall t, t0 <= t <= b -> internal (C t (top T)) = Idle \/ internal (C t (top T)) = Start).
    { apply through; [auto|]. intros t ? ?. destruct (rest_step T L Right a b Rest t (top T)) as [->|M];
        [lia | easy ..|].
      pose proof (top_is_root T). destruct M; auto; [now destruct News as (_ & ? & _) | easy]. }
    assert (Sure : forall t, t0 <= t <= b -> sure T L (C t) (top T)).
    { apply through; [now apply SureIdle|]. intros t ?. apply stays_sure; [|easy]. intro v.
      apply (rest_step T L Right a b Rest). lia. }
    destruct (classic (exists u, under T (top T) u)) as [Family|Alone].
    2: { exists t0. split; [lia|]. intros v Member. assert (v = top T) as ->.
         { revert v Member. apply down_from_the_top; [easy|]. intros v p ? ? ->. destruct Alone. now exists v. }
         split; [apply Sure; lia | apply top_is_unflawed]. }
    assert (exists t, t0 <= t <= y /\ internal (C t (top T)) <> Idle) as (t1 & ? & Began).
    { apply NNPP. intro Never. apply (idle_begins T L Right a b Rest (top T) t0 y); auto; try lia;
        [enough_rounds Second | now rewrite top_is_root |].
      intros t ?. apply NNPP. eauto. }
    destruct (root_becomes_idle t1 b) as (t2 & ? & Over); [lia | lia | enough_rounds Rounds |].
    destruct (first_time (fun t => internal (C t (top T)) = Idle) t1 t2) as (t & ? & Is & Before); try easy.
    specialize (Before t ltac:(lia)). specialize (Sure t ltac:(lia)). exists t. split; [lia|].
    destruct (rest_step T L Right a b Rest t (top T)) as [|M]; [lia | easy | congruence |]. rewrite Is in M.
    inversion M.
    destruct (Leads t) as [|Started]; [lia | easy |].
    destruct (Passed (top_is_root T) Started) as [Finished Clear]. rewrite (red_means_flawed T L) in Clear by easy.
    intros v Member. split; [now apply all_have_finished | eauto].
  Qed.
End Acquittal.
