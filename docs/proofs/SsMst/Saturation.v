(** A wave's distances stay within [n] of the largest that was there at first.

    Above that [floor] they rise by one from each node to its follower, so they are those of different
    nodes. Hence no distance saturates, unless one was within [n] of the maximum to begin with. *)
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

  Context (Room : floor + N.of_nat n <= MAX_U32).

  Lemma counted_is_unsaturated c : counted_from c -> unsaturated c.
  Proof.
    intros Counted v np nd Inside Front. pose proof (wave_distance_is_small c v np nd Counted Inside Front). lia.
  Qed.

  Lemma high_node_stays c c' v np nd : counted_from c -> stepped c c' -> inside v -> phase (c v) = Moving np nd ->
    floor < nd ->
    c' v = c v \/ phase (c' v) = Moved.
  Proof.
    intros Counted Step Inside Front High. destruct (Step v) as [|[_ ->]]; [auto|].
    destruct (Counted v np nd Inside Front High) as (p & np' & d & -> & ? & ? & ?).
    assert (Sane : sane c v) by (unfold sane; rewrite Front; split; [easy|]; exists np', d; split; [easy|lia]).
    pose proof (moving_move _ _ _ _ Front Sane) as M. each_move M; auto; phases.
  Qed.

  Lemma stays_counted_from c c' : counted_from c -> stepped c c' -> counted_from c'.
  Proof.
    intros Counted Step v np nd Inside Is High.
    assert (exists p np' d, np = Some p /\ linked v p /\ phase (c p) = Moving np' d /\ nd = N.max d floor + 1 /\
      holds c p d v)
      as (p & np' & d & -> & Tied & Leader & -> & Holds).
    { assert (Old : c' v = c v -> exists p np' d, np = Some p /\ linked v p /\ phase (c p) = Moving np' d /\
                      nd = N.max d floor + 1 /\ holds c p d v).
      { intro E. rewrite E in Is. destruct (Counted v np nd Inside Is High) as (p & np' & d & -> & ?). exists p, np', d.
        repeat (split; [easy|]). left. phases. }
      destruct (stepped_effect c c' v Step) as [|[| | | |p np' d ? ? Leader|]]; auto; try phases; [known; lia|].
      exists p, np', d. pose proof (counted_is_unsaturated c Counted p np' d ltac:(eauto) Leader).
      unfold saturating_add in *.
      known. repeat (split; [easy || lia|]). easy. }
    destruct (held_stays_moving c c' p v np' d) as (np'' & d' & Still & ?); auto. exists p, np'', d'.
    do 3 (split; [easy|]).
    destruct (N.lt_ge_cases floor d); [|lia]. destruct (high_node_stays c c' p np' d) as [E|]; eauto;
      [rewrite E in Still; now known | congruence].
  Qed.

  Lemma always_counted_from (r : run ss_mst net) a t : counted_from (at_time r a) -> (a <= t)%nat ->
    counted_from (at_time r t).
  Proof. intro Counted. induction 1; eauto using stays_counted_from, run_stepped. Qed.
End Saturation.
