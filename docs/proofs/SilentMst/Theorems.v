(** What is proved of the silent MST, with all its rules: [Rebuild], [Level], [Size] and [Label].

    A [run] starts from any configuration, and the network need not be connected. *)
From SS Require Export LabelGoals Rules.SilentMst.
From SS Require Import SilentMst.Silence SilentMst.Triangle.

Definition tree_of {W} (c : configuration (silent_state W)) : pointers := fun v => tree_parent (levels_of (c v)).

(** The pointers spell the minimum spanning forest, the sizes and labels are the paper's for it, and
    no node stores more than ⌊log₂ n⌋ + 1 levels. *)
Definition holds_labelled_mst {W} `{Ordered W} (net : network W) (c : configuration (silent_state W)) : Prop :=
  let counts v := count (size_of (variables_of (c v))) in
  let heavy_child v := heavy (size_of (variables_of (c v))) in
  is_minimum_forest net (tree_of c) /\
  subtree_counts net (tree_of c) counts /\
  papers_choice net (tree_of c) counts heavy_child /\
  labelled net (tree_of c) heavy_child (fun v => label_of (variables_of (c v))) /\
  forall v, In v (nodes net) -> length (levels_of (c v)) <= Nat.log2 (node_count net) + 1.

(** On fewer than 2^32 nodes, it is silent and right within (3⌊log₂ n⌋ + 5)n + 2 rounds.
    Under the weakly fair daemon those rounds do pass. *)
Theorem silent_mst_stabilizes {W} `{Ordered W} (net : network W) (r : run silent_mst net) :
  let n := node_count net in
  let done c := silent silent_mst net c /\ holds_labelled_mst net c in
  (N.of_nat n <= MAX_U32)%N ->
  within_rounds r ((3 * Nat.log2 n + 5) * n + 2) done /\ (weakly_fair r -> in_the_end r done).
Proof.
  intros n done Small. assert (Within : within_rounds r ((3 * Nat.log2 n + 5) * n + 2) done).
  { intros t Silent%(falls_silent net Small). split; [easy | exact (silent_is_right net Small _ Silent)]. }
  eauto using within_rounds_in_the_end.
Qed.

(** Silence certifies the result, however it came about. *)
Theorem silent_mst_is_right_when_silent {W} `{Ordered W} (net : network W) c :
  (N.of_nat (node_count net) <= MAX_U32)%N -> silent silent_mst net c -> holds_labelled_mst net c.
Proof. intro Small. exact (silent_is_right net Small c). Qed.

(** [rebuilt] stops after [MAX_LEVELS + 2] moves, and no move is left then. So Rust's loop ends too. *)
Theorem rebuild_ends {W} `{Ordered W} (node : view (silent_state W) W) :
  labelled_moves (supposing node (rebuilt node)) = None.
Proof. apply rebuild_loop_ends. Qed.

(** The hypotheses can be met. From every start on a triangle beside a lone node there is a fair run,
    and it ends with the two light edges and without the heavy one. *)
Example silent_mst_on_a_triangle : exists net : network N,
  (nodes net = [1; 2; 3; 4] /\ links net 1 = [(2, 10); (3, 30)] /\ links net 2 = [(1, 10); (3, 20)])%N /\
  forall start, exists r : run silent_mst net,
    at_time r 0 = start /\ weakly_fair r /\
    in_the_end r (fun c =>
      let joined u v := tree_of c u = Some v \/ tree_of c v = Some u in
      joined 1 2 /\ joined 2 3 /\ ~ joined 1 3)%N.
Proof.
  exists triangle. split; [easy|]. intro start. destruct (fair_run_exists silent_mst triangle start) as (r & ? & Fair).
  exists r. do 2 (split; [easy|]). destruct (silent_mst_stabilizes triangle r) as [_ [first Done]]; try easy.
  exists first. intros t (_ & Minimum & _)%Done. exact (triangle_forest _ Minimum).
Qed.
