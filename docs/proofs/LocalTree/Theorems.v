(** What is proved of the local trees, [Tree::new(m).prefer_roots(preferred)].

    A [run] starts from any configuration, and no theorem here asks it to be fair. Runs exist from
    every configuration: see [fair_run_exists] in Theory/Runs.v. *)
From SS Require Export RouteGoals Rules.LocalTree Rules.Metrics.
From SS Require Import LocalTree.Termination LocalTree.MinimumForest LocalTree.Examples.

Definition parents {C} (c : configuration (place C)) : pointers := fun v => parent (c v).

(** Every run falls silent, with the best routes to the right root. *)
Definition reaches_best_routes {W C} `{Ordered C} (m : metric W C) (net : network W) : Prop :=
  forall preferred (r : run (local_tree m preferred) net),
    in_the_end r (fun c =>
      silent (local_tree m preferred) net c /\
      best_routes m net preferred (parents c) (fun v => root (route (c v))) (fun v => cost (route (c v)))).

(** * Any metric *)

Theorem local_tree_stabilizes {W C} `{Ordered C} (m : metric W C) (net : network W) :
  lawful m -> paths_fit m net -> reaches_best_routes m net.
Proof.
  intros [Longer Keeps] Fit preferred r. destruct (falls_silent m preferred net Longer r) as [last Silent].
  exists last. intros t Later%Silent. split; [easy|].
  apply silent_routes_are_best; eauto using fitting_routes_extend.
Qed.

(** Silence and a forest need only the first law, on a network of any size. *)
Theorem local_tree_falls_silent {W C} `{Ordered C} (m : metric W C) (net : network W) :
  longer_costs_more m ->
  forall preferred (r : run (local_tree m preferred) net),
    in_the_end r (fun c =>
      silent (local_tree m preferred) net c /\ is_forest net (parents c) /\
      forall v, In v (nodes net) -> status (c v) = Steady).
Proof.
  intros Longer preferred r. destruct (falls_silent m preferred net Longer r) as [last Silent].
  exists last. intros t Later%Silent. split; [easy|]. split; [eapply silent_is_forest; eauto|].
  intros v Inside. eapply all_are_steady; eauto.
Qed.

(** * The three metrics, on fewer than 2^32 nodes *)

Theorem our_metrics_are_lawful {W} `{Ordered W} max_keys :
  lawful (@Hops W) /\ lawful Distance /\ lawful (Bottlenecks (W := W) max_keys).
Proof. split; [apply hops_are_lawful|]. split; [apply distance_is_lawful | apply bottlenecks_are_lawful]. Qed.

Corollary hops_stabilize {W} (net : network W) :
  (N.of_nat (node_count net) <= u32_max)%N -> reaches_best_routes Hops net.
Proof. intro. apply local_tree_stabilizes; [apply hops_are_lawful | now apply hops_fit]. Qed.

(** Rust's [Distance] takes weights that are [Into<u64>]. *)
Corollary distances_stabilize (net : network N) :
  (N.of_nat (node_count net) <= u32_max)%N -> (forall u v w, In (v, w) (links net u) -> (w <= u64_max)%N) ->
  reaches_best_routes Distance net.
Proof. intros. apply local_tree_stabilizes; [apply distance_is_lawful | now apply distances_fit]. Qed.

Corollary bottlenecks_stabilize {W} `{Ordered W} max_keys (net : network W) :
  (N.of_nat (node_count net) <= u32_max)%N -> reaches_best_routes (Bottlenecks max_keys) net.
Proof. intro. apply local_tree_stabilizes; [apply bottlenecks_are_lawful | now apply bottlenecks_fit]. Qed.

(** * The minimum spanning forest *)

Theorem local_mst_correct {W} `{Ordered W} max_keys preferred (net : network W) c :
  silent (local_tree (Bottlenecks max_keys) preferred) net c ->
  (forall v, In v (nodes net) -> overflow (cost (route (c v))) = 0%N) ->
  is_minimum_forest net (parents c).
Proof. apply silent_tree_is_minimum. Qed.

(** On up to [max_keys + 1] nodes no overflow lasts, whatever the weights. *)
Corollary small_local_mst_stabilizes {W} `{Ordered W} max_keys preferred (net : network W) :
  (N.of_nat (node_count net) <= max_keys + 1)%N ->
  forall r : run (local_tree (Bottlenecks max_keys) preferred) net,
    in_the_end r (fun c => is_minimum_forest net (parents c)).
Proof.
  intros Small r. destruct (falls_silent _ preferred net (proj1 (bottlenecks_are_lawful max_keys)) r) as [last Silent].
  exists last. intros t Later%Silent. eapply local_mst_correct, small_networks_do_not_overflow; eauto.
Qed.

(** * The hypotheses can be met, and the two about size are needed *)

Example a_network_fits_all_metrics : exists net : network N,
  node_count net = 4 /\ paths_fit Hops net /\ paths_fit Distance net /\ paths_fit (Bottlenecks 256) net.
Proof.
  exists kite. split; [easy|]. split; [now apply hops_fit|].
  split; [apply distances_fit; [easy | apply kite_weights_are_small] | now apply bottlenecks_fit].
Qed.

Example a_tree_is_silent_without_overflow : exists (net : network N) c,
  node_count net = 4 /\ silent (local_tree (Bottlenecks 256) []) net c /\
  forall v, In v (nodes net) -> overflow (cost (route (c v))) = 0%N.
Proof.
  exists kite, lightest_tree. split; [easy|]. split; [apply lightest_tree_is_silent|].
  now intros v [<-|[<-|[<-|[<-|[]]]]].
Qed.

Example overflow_can_spoil_the_tree : exists max_keys (net : network N) c,
  silent (local_tree (Bottlenecks max_keys) []) net c /\ ~ is_minimum_forest net (parents c).
Proof.
  exists 0%N, kite, overflowing_tree.
  split; [apply overflowing_tree_is_silent | apply overflowing_tree_is_too_heavy].
Qed.

Example a_limit_on_hops_can_split_the_tree : exists (m : metric N N) net c v,
  lawful m /\ silent (local_tree m []) net c /\ In v (nodes net) /\ ~ right_root net [] v (root (route (c v))).
Proof.
  exists one_hop, kite, split_tree, 4%N. split; [apply counting_is_lawful|].
  split; [apply split_tree_is_silent|]. split; [cbn; auto | apply split_tree_has_a_wrong_root].
Qed.
