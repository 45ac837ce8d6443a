(** The labels on top, and silence.

    Where no node is wrecked and all levels are right, every node knows that its tree is complete, so
    nothing holds [Label] back: the algorithm is NCA-L on the minimum spanning forest. It thus falls
    silent 2n rounds after the levels. And a silent configuration is of that kind, however it came about. *)
From SS Require Export SilentMst.Settling Labels.NcaL.
From Coq Require Import Lia PeanoNat.

Section Silence.
  Context {W : Type} `{Ordered W} (net : network W).
  Notation inside v := (In v (nodes net)).
  Notation n := (node_count net).
  Notation levels_in c := (fun v => levels_of (c v)).
  Notation variables_in c := (fun v => variables_of (c v)).
  Notation tree_in c := (fun v => tree_parent (levels_of (c v))).
  Context (Small : (N.of_nat n <= MAX_U32)%N).

  Lemma limit_is_not_met : S (Nat.log2 n) < MAX_LEVELS.
  Proof.
    destruct (Nat.eq_0_gt_0_cases n) as [->|[Low _]%Nat.log2_spec]; [unfold MAX_LEVELS; cbn; lia|].
    enough (N.of_nat (Nat.log2 n) < 32)%N by (unfold MAX_LEVELS; lia). apply (N.pow_lt_mono_r_iff 2); [easy|].
    change 2%N with (N.of_nat 2) at 1. rewrite <- Nat2N.inj_pow. change (2 ^ 32)%N with (MAX_U32 + 1)%N. lia.
  Qed.

  Definition levels_are_done (c : configuration (silent_state W)) : Prop :=
    (forall v, inside v -> sees_no_wreck (view_of net c v)) /\ forall k, right_below net (levels_in c) k.

  Lemma only_labels_move c parent v :
    levels_are_done c -> (forall u, inside u -> tree_parent (levels_of (c u)) = parent u) -> inside v ->
    silent_mst (view_of net c v) =
    option_map (fun move => (OnTop (fst move), SilentState (levels_of (c v)) (snd move)))
      (nca_l parent (view_of net (variables_in c) v)).
  Proof.
    intros [Sound Right] Same Inside. destruct (Sound v Inside) as [Own Others].
    unfold silent_mst, contained, labelled_moves. rewrite Own, Others, levels_view_of, (nca_l_moves_hosted net parent) by easy.
    rewrite (proj2 (rests_iff_all_right _)) by (intro k; apply (Right (S k)); auto).
    destruct (nca_l _ _) as [[[] next]|]; try easy. cbn [levels_of my_state view_of].
    now rewrite (right_levels_are_complete net limit_is_not_met _ Right v).
  Qed.

  Lemma silent_iff_labels_are c parent :
    levels_are_done c -> (forall u, inside u -> tree_parent (levels_of (c u)) = parent u) ->
    silent silent_mst net c <-> silent (nca_l parent) net (variables_in c).
  Proof.
    intros Done Same. split; intros Silent v [Inside Enabled]; apply (Silent v); (split; [easy|]);
      rewrite (only_labels_move c parent) in * by easy; now destruct (nca_l _ _).
  Qed.

  Lemma silent_levels_are_done c : silent silent_mst net c -> levels_are_done c.
  Proof.
    intro Silent. assert (Rests : forall v, inside v -> silent_mst (view_of net c v) = None) by auto using not_enabled.
    assert (Sound : forall v, inside v -> sees_no_wreck (view_of net c v)).
    { apply no_wreck_anywhere. intros v Still%Rests. pose proof (no_turn_wrecks (view_of net c v)) as Turn.
      unfold after_turn in Turn. now rewrite Still in Turn. }
    split; [easy|]. intros _ k v _ Inside. apply rests_iff_all_right. specialize (Rests v Inside).
    destruct (Sound v Inside) as [Own Others]. unfold silent_mst, contained, labelled_moves in Rests.
    rewrite Own, Others, levels_view_of in Rests. now destruct (boruvka_moves _).
  Qed.

  Theorem silent_is_right c :
    silent silent_mst net c ->
    is_minimum_forest net (tree_in c) /\
    subtree_counts net (tree_in c) (counts_in (variables_in c)) /\
    papers_choice net (tree_in c) (counts_in (variables_in c)) (heavy_in (variables_in c)) /\
    labelled net (tree_in c) (heavy_in (variables_in c)) (labels_in (variables_in c)) /\
    forall v, inside v -> length (levels_of (c v)) <= Nat.log2 n + 1.
  Proof.
    intro Silent. pose proof (silent_levels_are_done c Silent) as Done.
    pose proof (right_levels_spell_the_forest net limit_is_not_met _ (proj2 Done)) as Minimum.
    apply (silent_iff_labels_are c (tree_in c)) in Silent; try easy.
    apply (nca_l_silent_is_right net _ (proj1 Minimum) Small) in Silent as (? & ? & ?). do 4 (split; [easy|]).
    intro v. rewrite Nat.add_1_r. apply (few_levels net limit_is_not_met (levels_in c)), Done.
  Qed.

  Theorem falls_silent (r : run silent_mst net) :
    within_rounds r ((3 * Nat.log2 n + 5) * n + 2) (silent silent_mst net).
  Proof.
    intros last Rounds. destruct (Nat.eq_dec n 0) as [Empty%length_zero_iff_nil|Nonempty].
    { intros v [Inside _]. now rewrite Empty in Inside. }
    replace (_ * n + 2) with (1 + S (Nat.log2 n) * (3 * n) + 1 + 2 * (n - 1 + 1)) in Rounds by lia.
    apply rounds_add in Rounds as (first & Settled%(levels_settle r limit_is_not_met) & Rounds).
    assert (Done : forall t, first <= t -> levels_are_done (at_time r t)).
    { intros t Later. split; [intro; now apply Settled|].
      apply (right_at_every_level net limit_is_not_met), (settled_is_right r _ first t Settled Later). }
    set (parent := tree_in (at_time r first)).
    assert (Same : forall t, first <= t -> forall u, inside u -> tree_parent (levels_of (at_time r t u)) = parent u).
    { intros t Later u Inside. unfold parent. f_equal. now apply (settled_levels_stay r limit_is_not_met). }
    assert (Forest : is_forest net parent) by now apply (right_levels_spell_the_forest net limit_is_not_met), Done.
    apply (silent_iff_labels_are _ parent); eauto using rounds_forward.
    apply (nca_l_settles r variables_of parent first (n - 1)); auto using forest_height.
    intros t v Later Inside. unfold next_state. rewrite (only_labels_move _ parent) by auto. now destruct (nca_l _ _) as [[]|].
  Qed.
End Silence.
