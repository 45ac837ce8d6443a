(** What is proved of SS-MST. docs/rules.md has the outline of the proof. *)
From SS Require Export Rules.SsMstLegitimate.
From SS Require Import SsMst.Small SsMst.Deciding SilentMst.Triangle.

Section Theorems.
  Context (W : Type) (O : Ordered W) (graph : network W) (Small : (N.of_nat (node_count graph) < 2 ^ 32)%N).
  Let n := node_count graph.

  Let given : setting := {| net := graph; few_nodes := proj1 (N.lt_succ_r _ MAX_U32) Small |}.

  (** In a legitimate configuration the pointers are the minimum forest, and the labels are the
      paper's labels for it. A step changes only [In], and leads to a legitimate configuration. *)
  Theorem ss_mst_closed c : legitimate graph c ->
    let parents v := parent (c v) in
    let counts v := count (own_size (c v)) in
    let heavy_child v := heavy (own_size (c v)) in
    is_minimum_forest graph parents /\
    subtree_counts graph parents counts /\ papers_choice graph parents counts heavy_child /\
    LabelGoals.labelled graph parents heavy_child (fun v => own_label (c v)) /\
    forall moves c', step ss_mst graph c moves c' ->
      legitimate graph c' /\ forall v, In v (nodes graph) -> c' v = with_internal (c v) (internal (c' v)).
  Proof.
    intro Legitimate. split; [now apply (@legitimate_is_minimum given)|].
    destruct (@legitimate_labels given c Legitimate) as (? & ? & ?). do 3 (split; [easy|]).
    intros moves c' [Enabled _ Result]. apply (@stays_legitimate given c c' Legitimate). intro v. rewrite Result.
    destruct (moves v) eqn:Moves; [right | now left]. split; [now apply Enabled | easy].
  Qed.

  Theorem legitimacy_is_decided c : is_legitimate (nodes graph) (links graph) c = true <-> legitimate graph c.
  Proof. apply (@is_legitimate_spec given). Qed.

  Context (Fewer : (N.of_nat n < 2 ^ 31)%N) (r : run ss_mst graph).

  Theorem ss_mst_rounds : within_rounds r (274 * (n + 2) ^ 2) (legitimate graph).
  Proof. exact (@legitimate_in_time given r Fewer). Qed.

  Theorem ss_mst_converges : weakly_fair r -> in_the_end r (legitimate graph).
  Proof. intro Fair. exact (within_rounds_in_the_end r _ _ Fair ss_mst_rounds). Qed.

  Theorem ss_mst_state_is_small :
    within_rounds r (282 * (n + 2) ^ 2) (fun c => forall v, In v (nodes graph) -> @small given (c v)).
  Proof. intros t Rounds v. now apply (@small_in_time given). Qed.
End Theorems.

(** * An instance *)

(** A start on the triangle with a cycle of pointers, a stray wave, a false [Out] and counters at their maximum. *)
Definition triangle_garbage (v : id) : state N :=
  (State (Some (v mod 3 + 1)) (if v =? 1 then Moving (Some 9) MAX_U32 else if v =? 2 then Moved else Path 1) MAX_U32
    (repeat (3, MAX_U32) MAX_PAIRS) (Size MAX_U32 (Some 9)) (Edge (Key 0 1 3)) (Done (Some (Key 0 7 8)) true))%N.

Theorem ss_mst_instance : exists r : run ss_mst triangle, at_time r 0 = triangle_garbage /\
  in_the_end r (fun c => let joined u v := parent (c u) = Some v \/ parent (c v) = Some u in
                         joined 1 2 /\ joined 2 3 /\ ~ joined 1 3)%N.
Proof.
  destruct (fair_run_exists ss_mst triangle triangle_garbage) as (r & First & Fair). exists r. split; [easy|].
  destruct (ss_mst_converges N _ triangle eq_refl eq_refl r Fair) as [a Always]. exists a. intros t Later.
  now apply (triangle_forest (fun v => parent (at_time r t v))), (ss_mst_closed N _ triangle eq_refl), Always.
Qed.
