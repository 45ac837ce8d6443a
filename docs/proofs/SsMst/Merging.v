(** From a clean configuration, a component becomes one labelled tree within O(n²) rounds.

    Until then no pass begins, so a node can be cut only in its first wave. An edge between two nodes
    that have both had a wave is therefore there to stay: a [bond]. While nobody has a first wave and
    no bond is made, no wave can start; the others end, and the calm that follows is absurd. *)
From SS Require Export SsMst.Calm.

Definition merge_window (nodes : nat) : nat := 2 * wave_rounds nodes + 7 * nodes + 2.
Definition merge_rounds (nodes : nat) : nat := S (5 * nodes) * merge_window nodes.

Section Merging.
  Context `{clean_execution} (v0 : id) (Anchor : inside v0).

  (** [v] is in the component of [v0]. *)
  Definition near (v : id) : Prop := connected net v0 v.

  Lemma near_inside v : near v -> inside v.
  Proof. intro Near. eapply connected_inside; eauto. Qed.

  Lemma near_spreads u v : linked u v -> near u -> near v.
  Proof. intros [w ?] ?. eapply connected_trans; [eassumption | now apply connected_link with w]. Qed.

  Lemma near_members T v : member T v0 -> spans T -> member T v <-> near v.
  Proof.
    intros Member Spans. split; [apply (tree_in_region near near_spreads T v0 v Member), connected_refl|].
    intro Near. revert Near Member. apply (connected_stays net _ (member T)). eauto.
  Qed.

  Lemma spanning_has_the_anchor T v : spans T -> member T v -> near v -> member T v0.
  Proof.
    intros Spans Member Near%connected_sym. revert Near Member. apply (connected_stays net _ (member T)). eauto.
  Qed.

  Definition gathered (c : config) : Prop :=
    exists T, member T v0 /\ spans T /\ stands T c /\ forall v, member T v -> labelled (c v).

  Lemma closed_root_gathers T (c : config) v : reported T c -> member T v -> near v -> outgoing (c (top T)) = NoEdge ->
    gathered c.
  Proof.
    intros Reported Member Near Closed. pose proof (all_report T c Reported ltac:(congruence)) as All.
    assert (spans T) by (apply spans_iff; rewrite <- Closed; now apply All).
    exists T. split; [eauto using spanning_has_the_anchor|]. split; [easy|].
    split; [apply Reported | intros; now apply All].
  Qed.

  Context (a b : nat) (Never : forall t, a <= t <= b -> ~ gathered (C t)).

  (** [v] has taken [End] since [a]. *)
  Definition landed (t : nat) (v : id) : Prop := near v /\ exists x, a <= x < t /\ moving (C x v) /\
    ~ moving (C (S x) v).

  Lemma landed_later t u v : landed t v -> t <= u -> landed u v.
  Proof. intros (? & x & ? & ?) ?. split; [easy|]. exists x. split; [lia|easy]. Qed.

  Lemma landed_is_touched t v : landed t v -> touched a t v.
  Proof. intros (_ & x & ? & ? & _). exists x. split; [lia|easy]. Qed.

  Lemma touched_has_landed t v : near v -> touched a t v -> ~ moving (C t v) -> landed t v.
  Proof.
    intros Near Touched Is. destruct (last_landing _ _ _ Touched Is) as (x & np & nd & ? & ? & [] & _).
    split; [easy|]. exists x. repeat split; try lia; phases.
  Qed.

  Lemma landed_stays_idle : forall t, a <= t <= b -> forall v, landed t v -> internal (C t v) = Idle.
  Proof.
    refine (through _ _ _ _ _); [intros v (_ & x & ? & _); lia|]. intros t Time IH v (Own & x & ? & Went & Left).
    destruct (Nat.eq_dec x t) as [->|].
    { destruct (moving_cases _ Went) as (np & nd & [E|Lands]%moving_step); [now rewrite E in Left | apply Lands]. }
    assert (Old : landed t v) by (split; [easy|]; exists x; repeat split; auto; lia). pose proof (IH v Old) as Wiped.
    apply landed_is_touched in Old. clear Left. step t v; auto. exfalso. destruct (parent (C t v)) as [p|] eqn:Points.
    - apply (idle_waits _ _ p) in Line; auto. apply IH, touched_has_landed;
        eauto using near_spreads, parent_linked, touched_parent. now apply (quiet_parent _ _ Quiet).
    - destruct (touched_root_is_reported a t v) as (T & <- & ?); auto using settled_root_is_whole; [now repeat split|].
      apply (Never t), (closed_root_gathers T _ (top T)); auto. lia.
  Qed.

  (** [u] has [v] as its parent, or will have. *)
  Definition grips (c : config) (u v : id) : Prop :=
    linked u v /\
    (~ moving (c u) /\ parent (c u) = Some v \/ (exists d, phase (c u) = Moving (Some v) d) \/ phase (c u) = Path v /\
      moving (c v)).

  Lemma grips_step t u v : ~ red (C t) u -> grips (C t) u v -> grips (C (S t)) u v \/ grips (C (S t)) v u.
  Proof.
    intros Uncut [Tied Grip]. assert (Inside : inside u) by eauto. unfold grips.
    destruct Grip as [[Was Points]|[[d Was]|[Leads Wave]]].
    - destruct (is_moving_spec (C (S t) u)) as [Is|]; [|rewrite keeps_parent by easy; auto].
      assert (phase (C t v) = Path u -> phase (C (S t) v) = Path u) by auto using path_to_child_stays, is_child.
      destruct (setting_out _ _ Was Is); [replace p with v in * by congruence; left | right ..]; eauto 7.
    - left. split; [easy|]. destruct (moving_step _ _ _ _ Was) as [->|[? _ [[? _]|(_ & _ & ?)] _ _]]; [eauto | | easy].
      left. split; [phases|easy].
    - left. split; [easy|]. destruct (path_step _ _ _ Inside Leads) as [|[(d & _ & ?)|[]]]; [|eauto|easy].
      rewrite (held_by_heading t v u); auto. phases.
  Qed.

  Definition bond (t : nat) (u v : id) : Prop := landed t u /\ landed t v /\ (grips (C t) u v \/ grips (C t) v u).

  (** A first wave is written as a pair of equal ends. *)
  Definition gained (t : nat) (e : id * id) : Prop := fst e = snd e /\ landed t (fst e) \/ bond t (fst e) (snd e).

  Lemma gain_stays t x e : a <= t <= x -> x <= b -> gained t e -> gained x e.
  Proof.
    intros ? ? [[? ?]|Bond]; [left; split; [easy | eapply landed_later; eauto; lia] | right].
    apply (through (fun x => bond x (fst e) (snd e)) t x); [easy| |lia]. intros y ? (One & Two & Grip).
    do 2 (split; [eauto using landed_later|]). apply landed_stays_idle in One, Two; try lia.
    destruct Grip as [Grip|Grip]; apply grips_step in Grip; try tauto; now intros ?%red_is_marked.
  Qed.

  Lemma few_gains : exists all, length all <= 5 * n /\ forall e, gained b e -> In e all.
  Proof.
    set (other (o : option id) := match o with Some u => u | None => 0%N end).
    exists (flat_map (fun u => let p := other (parent (C b u)) in let h := other (headed (C b u)) in
                               [(u, u); (u, p); (p, u); (u, h); (h, u)]) (nodes net)).
    split; [unfold node_count; clear; induction (nodes net); cbn in *; lia|].
    intros [u v] [[E [Own%near_inside _]]|(_ & _ & Grip)]; cbn [fst snd] in *; apply in_flat_map;
      [exists u; subst; cbn; auto|].
    destruct Grip as [[? Grip]|[? Grip]]; [exists u | exists v]; (split; [eauto|]);
      destruct Grip as [[_ ->]|[[? ->]|[-> _]]]; cbn; auto 6.
  Qed.

  (** * A stretch of time in which nothing is gained *)
  Section Window.
    Context (x y : nat) (After : a <= x) (Before : y <= b).
    Context (Nothing : forall t e, x <= t <= y -> gained t e -> gained x e).

    Lemma landed_before t v : x <= t <= y -> landed t v -> landed x v.
    Proof. intros Time ?. destruct (Nothing t (v, v) Time) as [[]|[]]; [now left | easy ..]. Qed.

    Lemma window_waves_end v t u : near v -> x <= t -> u <= y -> rounds (wave_rounds n) t u ->
      ~ forall z, t <= z <= u -> moving (C z v).
    Proof.
      intros Own ? ? Rounds Lasts. revert Rounds. apply (uncut_wave_ends v (near_inside v Own)); [easy|].
      intros z w ? Tied Was Is Marked%red_is_marked. apply Marked, landed_stays_idle; [lia|].
      apply (landed_later x); [|lia]. apply (landed_before (S z)); [lia|]. split; [|exists z; repeat split; auto; lia].
      clear - Tied Own Anchor. induction Tied as [? ? [? _]| |]; eauto using near_spreads, linked_sym.
    Qed.

    Lemma movers_have_landed v t : near v -> x <= t -> rounds (wave_rounds n) t y -> moving (C t v) -> landed x v.
    Proof.
      intros Own ? Rounds Wave. apply NNPP. intro New. apply (window_waves_end v t y); auto. intros z ?. apply NNPP.
      intro.
      apply New, (landed_before z), touched_has_landed; auto; [lia|]. exists t. split; [lia|easy].
    Qed.

    Lemma starts_are_mutual v t : near v -> x <= t -> rounds (wave_rounds n) (S t) y -> ~ moving (C t v) ->
      phase (C (S t) v) = Moving None 0 ->
      exists u, phase (C t v) = Path u /\ phase (C t u) = Path v /\ parent (C t v) <> Some u /\
        parent (C t u) <> Some v /\ (v < u)%N.
    Proof.
      intros Own ? Rounds Was Is. pose proof (rounds_forward _ _ _ _ Rounds). pose proof (near_inside v Own) as Inside.
      assert (Touched : touched a t v).
      { apply landed_is_touched, (landed_later x); [|easy]. apply (movers_have_landed v (S t)); auto. phases. }
      destruct (setting_out t v Was ltac:(phases)); try congruence.
      destruct (at_the_token a t v) as (T & Member & Reported); eauto using touched_path.
      destruct (step_move t v) as (s & E & [->|[_ M]]); [rewrite E in Is; phases|].
      destruct (reason_to_start T _ Reported v s (in_order t) Member M) as [(u & ? & ? & Outside & ? & ?)|[-> ?]];
        [congruence | |].
      - exists u. repeat split; auto. intro. apply Outside, (member_parent T (C t) v); auto. apply Reported.
      - destruct (Never t); [lia | eauto using closed_root_gathers].
    Qed.

    Lemma no_wave_starts v t : near v -> x <= t -> rounds (S (wave_rounds n)) (S t) y -> ~ moving (C t v) ->
      phase (C (S t) v) <> Moving None 0.
    Proof.
      intros Own ? Rounds Was Is. assert (Long : rounds (wave_rounds n) (S t) y) by enough_rounds Rounds.
      destruct (starts_are_mutual v t Own) as (u & Here & There & ? & ? & Less); auto.
      assert (Tied : linked v u) by eauto using path_is_linked, near_inside.
      assert (Far : near u) by eauto using near_spreads.
      assert (Waits : phase (C (S t) u) = Path v).
      { destruct (path_step t u v) as [|[(? & ? & _)|(_ & _ & Too)]]; eauto; try easy.
        destruct (starts_are_mutual u t Far) as (? & ? & _ & _ & _ & ?); auto; [phases|]. known. lia. }
      wait 1 leaving (wave_rounds n) in Rounds as m Round.
      destruct (holder_joins (S t) m v None 0%N u) as (j & ? & _ & _ & Joined); auto; [phases|].
      assert (Bond : bond (S t) u v).
      { split; [|split]; [apply (landed_later x); [|lia] ..|].
        - apply (movers_have_landed u (S j)); [easy | lia | enough_rounds Rounds | phases].
        - apply (movers_have_landed v (S t)); auto. phases.
        - left. split; [auto|]. do 2 right. split; phases. }
      assert (Old : gained t (u, v)) by (apply (gain_stays x), (Nothing (S t)); try lia; now right).
      destruct Old as [[E _]|(_ & _ & [[_ Grip]|[_ Grip]])]; cbn [fst snd] in *; [lia | ..];
        destruct Grip as [[]|[[]|[]]]; phases.
    Qed.

    Lemma window_is_calm v t : near v -> rounds (wave_rounds n) x t -> rounds (S (wave_rounds n)) t y ->
      ~ moving (C t v).
    Proof.
      intros Own First Last (np & nd & Front)%moving_cases. pose proof (rounds_forward _ _ _ _ First).
      pose proof (rounds_forward _ _ _ _ Last).
      revert v np Own Front. induction nd as [nd IH] using (well_founded_ind N.lt_wf_0). intros v [p|] Own Front.
      { destruct (follows t v p nd) as (? & ? & ? & ? & ?); eauto using near_inside, near_spreads. }
      apply (window_waves_end v x t); auto.
      assert (Back : forall k z, z + k = t -> x <= z -> phase (C z v) = Moving None nd).
      { induction k as [|k Later]; intros z ? ?; [now replace z with t by lia|].
        specialize (Later (S z) ltac:(lia) ltac:(lia)).
        destruct (is_moving_spec (C z v)) as [(? & ? & [<-|[]]%moving_step)%moving_cases|Was]; [easy | congruence |].
        destruct (no_wave_starts v z); auto; [enough_rounds Last|].
        destruct (setting_out _ _ Was ltac:(phases)); congruence. }
      intros z ?. now rewrite (Back (t - z)) by lia.
    Qed.

    Lemma window_is_short : ~ rounds (merge_window n) x y.
    Proof.
      unfold merge_window. intro Rounds. wait (wave_rounds n) leaving (wave_rounds n + 7 * n + 2) in Rounds as p First.
      wait (7 * n + 1) leaving (S (wave_rounds n)) in Rounds as q Middle.
      assert (Calm : forall t v, p <= t <= q -> near v -> ~ moving (C t v))
        by (intros; apply window_is_calm; [easy | enough_rounds First | enough_rounds Rounds]).
      assert (Own : near v0) by apply connected_refl.
      destruct (has_a_tree near near_inside near_spreads p v0) as (T & Member & Stands);
        [intro; apply Calm; lia | easy |].
      apply (Never q); [lia|]. exists T. split; [easy|].
      split; [now apply (calm_trees_span near near_inside near_spreads p q Calm T v0)|].
      assert (Shape : in_shape T (C q)) by (apply (calm_shape near near_spreads p q Calm T v0); auto;
        enough_rounds Middle).
      split; apply Shape.
    Qed.
  End Window.

  Lemma gathering_is_bounded : ~ rounds (merge_rounds n) a b.
  Proof.
    apply (few_events the_run gained); [apply gain_stays | | apply few_gains].
    intros x y After Before Rounds. apply NNPP. intro Nothing. revert Rounds. apply window_is_short; auto.
    intros t e ? ?. apply NNPP. intro. apply Nothing. exists e. split; [apply (gain_stays t); auto; lia | easy].
  Qed.
End Merging.

Theorem component_gathers `{clean_execution} v0 a b : inside v0 -> rounds (merge_rounds n) a b ->
  exists t, a <= t <= b /\ gathered v0 (C t).
Proof. intros Anchor Rounds. apply NNPP. intro Never. apply (gathering_is_bounded v0 Anchor a b); eauto. Qed.
