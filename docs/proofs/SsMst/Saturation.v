(** The second step: after [n] more rounds no wave's distance is at the maximum, nor ever again.

    [Correct] closes the gaps beyond [FAR], from the origin of each wave outward. Beyond that
    distance a wave then counts different nodes, and there are too few to reach the maximum. *)
From SS Require Export SsMst.Repair.

Section Saturation.
  Context `{setting} (floor : N).
  Implicit Types c : config.
  Local Open Scope N_scope.

  Definition counted_from c : Prop :=
    forall v np nd, inside v -> phase (c v) = Moving np nd -> floor < nd ->
      exists p np' d, np = Some p /\ linked v p /\ phase (c p) = Moving np' d /\ nd = N.max d floor + 1.

  Lemma wave_distance_is_small c v np nd : counted_from c -> inside v -> phase (c v) = Moving np nd ->
    nd < floor + N.of_nat n.
  Proof.
    intros Counted Inside Front.
    enough (exists l, NoDup l /\ N.max nd floor < floor + N.of_nat (length l) /\
              forall u, In u l -> inside u /\ exists np' d, phase (c u) = Moving np' d /\ d <= nd)
                as (l & Unique & ? & All).
    { enough (length l <= n)%nat by lia. apply NoDup_incl_length; [easy | intro; apply All]. }
    revert v np Inside Front. induction nd as [nd IH] using (well_founded_ind N.lt_wf_0). intros v np Inside Front.
    assert (Own : inside v /\ exists np' d, phase (c v) = Moving np' d /\ d <= nd) by (split; [|exists np, nd]; easy).
    destruct (N.lt_ge_cases floor nd) as [High|].
    - destruct (Counted v np nd Inside Front High) as (p & np' & d & _ & ? & Leader & ?).
      destruct (IH d ltac:(lia) p np') as (l & ? & ? & All); [eauto | easy |]. exists (v :: l). split; [|split].
      + constructor; [|easy]. intros (_ & ? & ? & ? & ?)%All. known. lia.
      + cbn [length]. lia.
      + intros u [<-|(? & np'' & e & ? & ?)%All]; [easy|]. split; [easy|]. exists np'', e. split; [easy|lia].
    - exists [v]. split; [repeat constructor; easy|]. split; [cbn; lia | now intros u [<-|[]]].
  Qed.
End Saturation.

Section Gaps.
  Context `{setting}.
  Implicit Types c : config.
  Notation next := (next_state ss_mst net).

  Lemma tight_is_unsaturated c : (N.of_nat n < FAR)%N -> (forall v, inside v -> sane c v /\ tight c v) -> unsaturated c.
  Proof.
    intros Few All v np nd Inside Front. split; [|now apply All].
    enough (nd < FAR + N.of_nat n)%N by (unfold FAR, MAX_U32 in *; lia).
    apply (wave_distance_is_small FAR c v np); auto. clear dependent v. clear np nd.
    intros v [p|] nd [Sane Tight]%All Front High; [|unfold sane in Sane; rewrite Front in Sane; lia].
    destruct (sane_follower _ _ _ _ Sane Front) as (? & np & d & Wave & ?). specialize (Tight _ _ _ _ Front Wave High).
    exists p, np, d. repeat split; auto. lia.
  Qed.

  (** The node that [v] follows in a wave. *)
  Definition leader c : pointers := fun v => match phase (c v) with Moving np _ => np | _ => None end.

  Lemma leader_spec c v p : leader c v = Some p <-> exists nd, phase (c v) = Moving (Some p) nd.
  Proof. unfold leader. split; [|now intros [? ->]]. destruct (phase (c v)); try easy. intros ->. eauto. Qed.

  Lemma leaders_form_a_forest c : (forall v, inside v -> sane c v) -> is_forest net (leader c).
  Proof.
    intros Sane v Inside. split; [intros p [nd ?]%leader_spec; eapply sane_follower; eauto|].
    destruct (leader c v) as [p|] eqn:Follows; [|exists v; split; [apply ancestor_self | easy]].
    apply leader_spec in Follows as [nd Front]. revert Front. generalize (Some p). revert v Inside. clear p.
    induction nd as [nd IH] using (well_founded_ind N.lt_wf_0). intros v Inside [p|] Front.
    - destruct (sane_follower _ _ _ _ (Sane v Inside) Front) as (? & np & d & Wave & Nearer).
      destruct (IH d Nearer p ltac:(eauto) np Wave) as [root ?]. exists root.
      apply (root_is_shared _ v p); [apply leader_spec; eauto | easy].
    - exists v. split; [apply ancestor_self | unfold leader; now rewrite Front].
  Qed.

  (** At least [k] links lie between [v] and the origin of its wave. *)
  Definition deep c (k : nat) (v : id) : Prop := exists u, above (leader c) k v u.

  Section Step.
    Context c c' (Sane : forall v, inside v -> sane c v) (Step : stepped c c').

    Lemma stays_deep k : forall v, inside v -> moving (c' v) -> deep c k v -> deep c' k v.
    Proof.
      induction k as [|k IH]; intros v Inside Is; [now exists v|]. intros (u & p & [nd Was]%leader_spec & ?).
      destruct (sane_follower _ _ _ _ (Sane v Inside) Was) as (? & np & d & ? & _).
      destruct (held_stays_moving c c' p v np d) as (? & ? & ? & _); auto; [left; phases|].
      destruct (IH p) as [u' ?]; [eauto | phases | now exists u |]. exists u', p. split; [|easy]. apply leader_spec.
      destruct (Step v) as [E|[_ E]]; rewrite E in *; [eauto|].
      destruct (moving_next _ _ _ _ Was (Sane v Inside)) as [(_ & q & ? & ? & ? & ? & _ & _ & _ & ->)|[_ M]].
      - known. eauto.
      - clear E. each_move M; eauto; phases.
    Qed.

    Lemma follows_closely v p nd : inside v -> c' v = next c v \/ c' v = c v /\ tight c v ->
      phase (c' v) = Moving (Some p) nd ->
      linked v p /\ exists np d, phase (c p) = Moving np d /\ holds c p d v /\ (FAR < nd -> nd <= d + 1)%N.
    Proof.
      intros Inside Reason.
      assert (Kept : tight c v -> phase (c v) = Moving (Some p) nd ->
        linked v p /\ exists np d, phase (c p) = Moving np d /\ holds c p d v /\ (FAR < nd -> nd <= d + 1)%N).
      { intros Tight Was. destruct (sane_follower _ _ _ _ (Sane v Inside) Was) as (? & np & d & Wave & _).
        split; [easy|]. exists np, d. split; [easy|]. split; [left; phases | eauto]. }
      destruct Reason as [->|[-> ?]]; [|auto]. destruct (is_moving_spec (c v)) as [(np & nd' & Was)%moving_cases|].
      - destruct (moving_next _ _ _ _ Was (Sane v Inside)) as [(_ & q & ? & np' & d & ? & ? & ? & _ & ->)|[? M]].
        + intros [= -> <-]. split; [easy|]. exists np', d. split; [easy|]. split; [left; phases | easy].
        + each_move M; auto; intro; phases.
      - destruct (next_effect c v) as [_ ->| | | |q np d| |]; intro; try phases.
        replace q with p in * by congruence. split; [easy|]. exists np, d. repeat split; auto.
        replace nd with (d + 1)%N by congruence. lia.
    Qed.

    Lemma becomes_tight v k : inside v -> (forall p, inside p -> ~ deep c k p -> tight c p) ->
      c' v = next c v \/ (~ deep c (S k) v -> tight c v) -> ~ deep c' (S k) v -> tight c' v.
    Proof.
      intros Inside Nearer Reason Shallow p nd np' d' Is Leader.
      destruct (follows_closely v p nd) as (Tied & np & d & Wave & Holds & Close); auto.
      { destruct Reason as [|Old], (Step v) as [|[]]; auto. right. split; [easy|]. apply Old. contradict Shallow.
        apply stays_deep; auto. phases. }
      assert (InP : inside p) by eauto. assert (Tight : tight c p).
      { apply Nearer; [easy|]. intros [u ?]%stays_deep; [|easy|phases]. apply Shallow. exists u, p.
        rewrite leader_spec. eauto. }
      enough (E : c' p = c p) by (rewrite E in Leader; now replace d' with d by congruence).
      destruct (Step p) as [|[_ ->]]; [easy|]. pose proof (moving_move _ _ _ _ Wave (Sane p InP) Tight) as M.
      rename Wave into Front, Holds into Awaited. each_move M; try easy; try phases; known; now destruct (Free v); auto.
    Qed.
  End Step.

  Theorem unsaturated_in_time (r : run ss_mst net) a b : (N.of_nat n < FAR)%N ->
    (forall t v, a <= t -> inside v -> sane (at_time r t) v) -> rounds_pass r n a b -> unsaturated (at_time r b).
  Proof.
    intros Few Sane Rounds. pose proof (rounds_forward _ _ _ _ Rounds).
    assert (ByDepth : forall k b v, rounds_pass r k a b -> inside v -> ~ deep (at_time r b) (S k) v ->
      tight (at_time r b) v).
    { clear dependent b. induction k as [|k IH]; intros b v Rounds Inside.
      - intros Shallow p nd np d Is. destruct Shallow. exists p, p. rewrite leader_spec. cbn. eauto.
      - wait k leaving 1 in Rounds as x First.
        apply (holds_after_a_round r (fun c => ~ deep c (S (S k)) v -> tight c v) v x b); auto. intros t c' ? Step.
        assert (a <= t) by lia. apply becomes_tight; auto. intro p. apply IH. enough_rounds First. }
    apply tight_is_unsaturated; [easy|]. intros v Inside. split; [auto|]. apply (ByDepth n); auto. intros [u Above].
    apply (way_up_is_short net) in Above; [lia | auto using leaders_form_a_forest | easy].
  Qed.
End Gaps.
