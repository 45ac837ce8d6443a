(** From a configuration in order, the labels of the start are gone within O(n² log n) rounds.

    A node with no hanger above it gets its label in one [period]: its tree stands for long enough,
    or a wave comes for it. So each period removes the highest hangers, and halves the largest subtree
    that a hanger has. When none is left, two more periods make every node sound. *)
From SS Require Export SsMst.Hangers.

Definition period (nodes : nat) : nat := 5 * nodes + label_rounds nodes.

Definition cleaning_rounds (nodes : nat) : nat :=
  longest_wave nodes + halving_rounds nodes + (S (Nat.log2 nodes) + 2) * period nodes.

Section Cleaning.
  Context `{execution}.

  Definition clear_above (t : nat) (v : id) : Prop := forall u p, ancestor (steady (C t)) u v -> ~ hangs t u p.

  (** Through the times from [a] to [b], no wave takes [v] along or passes over it. *)
  Definition left_alone (a b : nat) (v : id) : Prop :=
    forall t, a <= t <= b -> ~ moving (C t v) /\ (phase (C t v) = Moved -> ~ sheltered t t v).

  Lemma parent_is_left_alone a x y v p : inside v -> parent (C a v) = Some p -> ~ hangs a v p -> left_alone a y v ->
    rounds 1 x y -> left_alone a x p.
  Proof.
    intros Inside Points Loose Alone Round t Time. pose proof (rounds_forward _ _ _ _ Round).
    destruct (Alone t) as [Unmoving Exposed]; [lia|].
    assert (Up : parent (C t v) = Some p).
    { rewrite (untouched_parent a); try easy. intros (u & ? & ?). now apply (proj1 (Alone u ltac:(lia))). }
    assert (Tied : linked v p) by eauto using parent_linked.
    assert (Covered : phase (C t v) = Moved -> sheltered t t p -> ~ passed (C t) v p).
    { intros Ended ? ?. apply (Exposed Ended), Unlabelled; try easy; intros q ?; now replace q with p by congruence. }
    split.
    - intros (np & nd & Front)%moving_cases.
      destruct (holder_joins t y p np nd v) as (u & ? & _ & _ & ?); auto;
        [|enough_rounds Round | apply (proj1 (Alone (S u) ltac:(lia))); phases].
      right. split; [easy|]. destruct (phase (C t v)) eqn:Phase; cbn in *; try tauto. right. split; [easy|].
      apply N.nlt_ge. intro.
      apply Covered; [easy | | intros ? ? ?; congruence]. apply InOldWave; [eauto|]. intros u ?.
      replace u with t by lia. phases.
    - intros Ended Sheltered. destruct (is_labelled_spec (C t v)); [now apply Loose, (hung_before a t)|].
      apply Covered; [phases | easy | intros ? ? ?; congruence].
  Qed.

  Lemma left_alone_is_sound a b v : inside v -> clear_above a v -> left_alone a b v -> rounds (5 * n) a b ->
    exists t, a <= t <= b /\ labelled (C t v) /\ sound t v.
  Proof.
    intros Inside Clear Alone Rounds. wait (3 * n) leaving (n + n) in Rounds as x First.
    wait n leaving n in Rounds as m Second.
    enough (exists T, stands T (C a) /\ member T v /\ forall t, a <= t <= m -> ~ moving (C t (top T)))
      as (T & Stands & Member & Root).
    { pose proof (stands_if_root_does T a x m Stands Root Second) as Standing. exists x. split; [easy|].
      split; [now apply (comes_into_shape T a x) | now apply (standing_makes_sound T a)]. }
    assert (Shallow : forall j z, above (steady (C a)) j v z -> j < n)
      by (intros j z; apply way_up_is_short; [apply no_cycles, is_sane | easy]).
    assert (Order : a <= m <= b) by lia. clear dependent x. revert v b Inside Clear Alone Rounds Shallow Order.
    induction n as [|k IH]; intros v b Inside Clear Alone Rounds Shallow ?; [specialize (Shallow 0 v eq_refl); lia|].
    destruct (Alone a) as [Unmoving _]; [lia|]. destruct (parent (C a v)) as [p|] eqn:Points.
    - wait k leaving 1 in Rounds as z First.
      pose proof (parent_is_left_alone a z b v p Inside Points (Clear v p (ancestor_self v)) Alone Rounds) as Calm.
      assert (Steady : steady (C a) v = Some p) by (apply steady_spec; repeat split; auto; apply Calm; lia).
      destruct (IH p z) as (T & ? & ? & ?); eauto using parent_linked;
        [| | lia | exists T; eauto 6 using member_child, is_child].
      + intros u q ?. apply Clear, ancestor_cases. eauto.
      + intros j u ?. apply Nat.succ_lt_mono, (Shallow _ u). now exists p.
    - destruct (tree_at a v) as (T & <- & ?); [now repeat split|]. exists T. do 2 (split; [auto|]). intros. apply Alone.
      lia.
  Qed.

  Lemma moved_does_not_last a b v : inside v -> clear_above a v -> rounds (period n) a b -> ~ forall t, a <= t <= b ->
    phase (C t v) = Moved.
  Proof.
    unfold period. intros Inside Clear Rounds Always. wait (5 * n) leaving (label_rounds n) in Rounds as x First.
    destruct (left_alone_is_sound a x v) as (t & ? & Labelled & _); auto; [|now rewrite Always in Labelled by lia].
    intros t ?. split; [now rewrite Always by lia|]. intros _ Sheltered.
    apply (sheltered_gets_its_label t b v Sheltered); [enough_rounds Rounds | intros; apply Always; lia].
  Qed.

  Lemma no_hangers_makes_sound a b v : (forall u p, ~ hangs a u p) -> rounds (2 * period n) a b -> inside v ->
    sound b v.
  Proof.
    intros None Rounds Inside. wait (period n) leaving (period n) in Rounds as x First. apply NNPP. intro Never.
    assert (Unmoving : forall t, t <= b -> ~ moving (C t v))
      by (intros t ? ?; apply Never, (sound_later t); auto using moving_is_sound).
    apply (moved_does_not_last a x v); auto; [now intros u p _|]. intros t ?. pose proof (Unmoving t ltac:(lia)).
    destruct (is_labelled_spec (C t v)) as [Labelled|]; [exfalso | phases].
    assert (Always : forall u, t <= u <= b -> labelled (C u v)).
    { apply through; [easy|]. intros u ? [|Wave]%labelled_step; [easy|]. apply Unmoving in Wave; [easy|lia]. }
    destruct (left_alone_is_sound t b v) as (u & ? & _ & ?);
      [easy | | | unfold period in Rounds; enough_rounds Rounds | now apply Never, (sound_later u)].
    - intros u p _ ?. now apply (None u p), (hung_before a t).
    - intros u ?%Always. split; [auto | intro; phases].
  Qed.

  Lemma hangers_halve a x : (forall t, a <= t -> counted_from 0 (C t)) -> rounds (halving_rounds n) a x ->
    forall k t v p, rounds (k * period n) x t -> hangs t v p -> (2 ^ N.of_nat k * weight_of a v <= N.of_nat n)%N.
  Proof.
    intros Counted First. pose proof (rounds_forward _ _ _ _ First).
    induction k as [|k IH]; intros t v p Rounds Hangs; [rewrite N.mul_1_l; apply true_count_at_most|].
    wait (k * period n) leaving (period n) in Rounds as m Second.
    pose proof (hung_before m t v p ltac:(lia) Hangs) as (Inside & Labelled & Points & Ended).
    assert (InP : inside p) by eauto using parent_linked.
    apply NNPP. intro Heavy. apply (moved_does_not_last m t p); auto; [|intros u ?; now apply (hung_before u t v p)].
    intros h y Over Higher. apply Heavy. specialize (IH m h y Second Higher).
    assert (Below : below a h p) by (apply (below_since_then a m h y Higher m); auto; lia).
    pose proof (below_a_hanger_is_half a Counted m h y Higher p ltac:(enough_rounds First) Below Ended) as Half.
    assert (weight_of a v <= weight_of a p)%N.
    { apply weight_falls, ancestor_parent, (below_children a m h y Higher m); auto using is_child; lia. }
    rewrite Nat2N.inj_succ, N.pow_succ_r'. nia.
  Qed.

  Theorem becomes_clean b : rounds (cleaning_rounds n) 0 b -> clean (C b).
  Proof.
    unfold cleaning_rounds. set (k := S (Nat.log2 n)). intro Rounds.
    wait (longest_wave n) leaving (halving_rounds n + (k + 2) * period n) in Rounds as a First.
    wait (halving_rounds n) leaving ((k + 2) * period n) in Rounds as x Second.
    wait (k * period n) leaving (2 * period n) in Rounds as y Third.
    apply sound_is_clean. intro v. apply (no_hangers_makes_sound y); [|easy]. intros u p Hangs.
    assert (Small : (2 ^ N.of_nat k * weight_of a u <= N.of_nat n)%N).
    { apply (hangers_halve a x) with (t := y) (p := p); auto. intros t ?. apply waves_count_from_zero.
      enough_rounds First. }
    pose proof (true_count_positive net _ (no_cycles _ (is_sane a)) u (proj1 Hangs)) as Positive.
    fold (weight_of a u) in Positive.
    assert (n < 2 ^ k) by (destruct n; [cbn; lia | apply Nat.log2_spec; lia]).
    change 2%N with (N.of_nat 2) in Small. rewrite <- Nat2N.inj_pow in Small. nia.
  Qed.
End Cleaning.
