(** From a configuration in order, the labels of the start are gone within O(n²) rounds.

    A node with no outdated one above it gets its label in one [period]: its tree stands for long
    enough, or a wave comes for it. Once no outdated node is below another, one period thus removes
    them all, and two more make every node sound. *)
From SS Require Export SsMst.Outdated.

Definition period (nodes : nat) : nat := 5 * nodes + label_rounds nodes.

Definition cleaning_rounds (nodes : nat) : nat := longest_wave nodes + subtree_rounds nodes + 3 * period nodes.

Section Cleaning.
  Context `{execution}.

  Definition clear_above (t : nat) (v : id) : Prop := forall u p, ancestor (steady (C t)) u v -> ~ outdated t u p.

  (** Through the times from [a] to [b], no wave takes [v] along or passes over it. *)
  Definition left_alone (a b : nat) (v : id) : Prop :=
    forall t, a <= t <= b -> ~ moving (C t v) /\ (phase (C t v) = Moved -> ~ sheltered t t v).

  Lemma parent_is_left_alone a x y v p : inside v -> parent (C a v) = Some p -> ~ outdated a v p -> left_alone a y v ->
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
    - intros Ended Sheltered. destruct (is_labelled_spec (C t v)); [now apply Loose, (was_outdated a t)|].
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

  Lemma none_outdated_makes_sound a b v : (forall u p, ~ outdated a u p) -> rounds (2 * period n) a b -> inside v ->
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
    - intros u p _ ?. now apply (None u p), (was_outdated a t).
    - intros u ?%Always. split; [auto | intro; phases].
  Qed.

  Lemma none_stays_outdated a x y v p : (forall t, a <= t -> counted_from 0 (C t)) ->
    rounds (subtree_rounds n) a x -> rounds (period n) x y -> ~ outdated y v p.
  Proof.
    intros Counted First Rounds Stale. pose proof (rounds_forward _ _ _ _ First).
    destruct (was_outdated x y v p (rounds_forward _ _ _ _ Rounds) Stale) as (Inside & Labelled & Points & Ended).
    assert (InP : inside p) by eauto using parent_linked.
    apply (moved_does_not_last x y p); auto; [|intros u ?; now apply (was_outdated u y v p)].
    intros h z Over Higher. apply (nothing_moved_below a Counted x h z Higher p); auto.
    apply (below_since_then a x h z Higher x); auto.
  Qed.

  Theorem becomes_clean b : rounds (cleaning_rounds n) 0 b -> clean (C b).
  Proof.
    unfold cleaning_rounds. intro Rounds.
    wait (longest_wave n) leaving (subtree_rounds n + 3 * period n) in Rounds as a First.
    wait (subtree_rounds n) leaving (3 * period n) in Rounds as x Second.
    wait (period n) leaving (2 * period n) in Rounds as y Third.
    apply sound_is_clean. intro v. apply (none_outdated_makes_sound y); [|easy]. intros u p.
    apply (none_stays_outdated a x); auto. intros t ?. apply waves_count_from_zero. enough_rounds First.
  Qed.
End Cleaning.
