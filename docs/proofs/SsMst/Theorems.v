(** What is proved of SS-MST. docs/rules.md has the outline of the proof.

    Convergence has one hypothesis besides the bound on n: at the start, no moving node's distance to
    be is within n of [u32::MAX]. Every other variable may hold anything. A distance that saturates
    makes [Correct] cut sound edges and is handed on meanwhile, and it is not proved that this stops;
    [ss_mst_converges_iff] says that nothing else is open. *)
From SS Require Export Rules.SsMstLegitimate.
From SS Require Import SsMst.Bounds SilentMst.Triangle.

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

  Context (r : run ss_mst graph).

  Theorem ss_mst_rounds_with_room : waves_have_room graph (at_time r 0) n ->
    within_rounds r ((274 + 4 * Nat.log2 n) * (n + 2) ^ 2) (legitimate graph).
  Proof. intros Room t. apply (@legitimate_in_time given). intro. now apply (@room_lasts given). Qed.

  (** The logarithm is the price of labels below [Moved] nodes, which only a corrupted state has. *)
  Theorem ss_mst_rounds_without_hangers :
    waves_have_room graph (at_time r 0) n -> no_label_below_moved graph (at_time r 0) ->
    within_rounds r (257 * (n + 2) ^ 2) (legitimate graph).
  Proof.
    intros Room None t. apply (@legitimate_in_time_without_hangers given); [|easy]. intro.
    now apply (@room_lasts given).
  Qed.

  Theorem ss_mst_converges_with_room : waves_have_room graph (at_time r 0) n -> weakly_fair r -> in_the_end r (legitimate graph).
  Proof. intros Room Fair. eapply within_rounds_in_the_end; [easy | now apply ss_mst_rounds_with_room]. Qed.

  (** From any start whatever, only a distance that saturates again and again can keep a run from converging. *)
  Theorem ss_mst_converges_iff : weakly_fair r ->
    in_the_end r (legitimate graph) <-> in_the_end r (fun c => waves_have_room graph c 1).
  Proof.
    intro Fair. split; intros [a Always].
    - exists a. intros t Later v np d Inside Front. destruct (Always t Later v Inside) as [[? _] _]. congruence.
    - destruct (fair_rounds r Fair ((274 + 4 * Nat.log2 n) * (n + 2) ^ 2) a) as [b Rounds]. exists b. intros t ?.
      apply (@legitimate_in_time given r a); [|eapply rounds_wider; eauto].
      intros u Later v np d Inside Front. specialize (Always u Later v np d Inside Front). lia.
  Qed.
End Theorems.

(** * Instances *)

(** The clean start meets both hypotheses on every network, so each has a legitimate configuration. *)
Theorem ss_mst_clean_start W (O : Ordered W) (graph : network W) : (N.of_nat (node_count graph) < 2 ^ 32)%N ->
  waves_have_room graph clean_state (node_count graph) /\ no_label_below_moved graph clean_state /\
  exists c, legitimate graph c.
Proof.
  intro Small. do 2 (split; [easy|]). destruct (fair_run_exists ss_mst graph clean_state) as (r & First & Fair).
  destruct (ss_mst_converges_with_room W O graph Small r) as [t ?]; [now rewrite First | easy | eauto].
Qed.

(** A start on the triangle with a cycle of pointers, a stray wave, a false [Out] and counters at their maximum. *)
Definition triangle_garbage (v : id) : state N :=
  (State (Some (v mod 3 + 1)) (if v =? 1 then Moving (Some 9) 1000 else if v =? 2 then Moved else Path 1) MAX_U32
    (repeat (3, MAX_U32) MAX_PAIRS) (Size MAX_U32 (Some 9)) (Edge (Key 0 1 3)) (Done (Some (Key 0 7 8)) true))%N.

Theorem ss_mst_instance : exists r : run ss_mst triangle, at_time r 0 = triangle_garbage /\
  in_the_end r (fun c => let joined u v := parent (c u) = Some v \/ parent (c v) = Some u in
                         joined 1 2 /\ joined 2 3 /\ ~ joined 1 3)%N.
Proof.
  destruct (fair_run_exists ss_mst triangle triangle_garbage) as (r & First & Fair). exists r. split; [easy|].
  destruct (ss_mst_converges_with_room N _ triangle eq_refl r) as [a Always]; [|easy|].
  - rewrite First. intros v np d [<-|[<-|[<-|[<-|[]]]]]; try easy. now intros [= _ <-].
  - exists a. intros t Later.
    now apply (triangle_forest (fun v => parent (at_time r t v))), (ss_mst_closed N _ triangle eq_refl), Always.
Qed.
