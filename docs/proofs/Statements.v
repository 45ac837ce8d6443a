(** What is proved. To trust it, read Model.v, Goals.v, LabelGoals.v, RouteGoals.v and this file;
    the rules are in Rules/, and with them the ways of a packet ([forwarded], [journey]) and of a
    query ([query_arrives]), and the orders of costs. Everything else is proof, which Coq checks.

    A [run] starts from any configuration whatever, on any network, connected or not. It is fair only
    where a theorem says so. Each part ends with instances, which show that its hypotheses can be met. *)
From Coq Require Import PeanoNat.
From SS Require Import LabelGoals RouteGoals Theory.Order. (* The last gives numbers their usual order. *)
From SS Require Theory.Runs Labels.Theorems SilentMst.Theorems LocalTree.Theorems SsMst.Theorems Mesh.Stabilizing
  Mesh.Routing.

(** The limit on a network's size: its nodes can be counted in a [u32], as in Rust's [Network]. *)
Definition countable {W} (net : network W) : Prop := (N.of_nat (node_count net) < 2 ^ 32)%N.

Lemma countable_at_most {W} (net : network W) : countable net -> (N.of_nat (node_count net) <= 4294967295)%N.
Proof. apply (N.lt_succ_r _ 4294967295). Qed.

(** No theorem holds for want of runs: every start has a fair one, in which the rounds do pass. *)
Theorem runs_exist R S W (rules : algorithm R S W) net start :
  exists r : run rules net, at_time r 0 = start /\ weakly_fair r /\ forall k, exists t, rounds_pass r k 0 t.
Proof. destruct (Runs.fair_run_exists rules net start) as (r & ? & ?). eauto using Runs.fair_rounds. Qed.

(** * Labels *)
Module Labels.
  Import SS.Rules.Labels SS.Rules.Decoder.
  Module Proved := SS.Labels.Theorems.

  (** For any two nodes of a labelled forest, whichever children are heavy. *)
  Theorem decoder_correct W (net : network W) parent heavy labels u v :
    is_forest net parent -> labelled net parent heavy labels -> In u (nodes net) -> In v (nodes net) ->
    (labels u = labels v -> u = v) /\
    (same_tree (labels u) (labels v) = true <-> in_one_tree parent u v) /\
    (is_ancestor_of (labels u) (labels v) = true <-> ancestor parent u v) /\
    match nca (labels u) (labels v) with
    | Some found => exists a, In a (nodes net) /\ nearest_common_ancestor parent u v a /\ found = labels a
    | None => ~ in_one_tree parent u v
    end /\
    match distance (labels u) (labels v) with
    | Some d => tree_distance parent u v (N.to_nat d)
    | None => ~ in_one_tree parent u v
    end /\
    match next_hop (labels u) (labels v) with
    | Some Arrived => u = v
    | Some Parent => exists p, parent u = Some p /\ first_hop parent u v p
    | Some HeavyChild => exists c, heavy u = Some c /\ child_of net parent u c /\ first_hop parent u v c
    | Some (LightChild c) => heavy u <> Some c /\ child_of net parent u c /\ first_hop parent u v c
    | None => ~ in_one_tree parent u v
    end /\
    (* A packet that is forwarded over any links needs no more hops than the tree path has. *)
    (forall d limit, tree_distance parent u v d -> d <= limit -> forwarded net labels (labels v) limit u = v).
  Proof. apply Proved.decoder_correct. Qed.

  (** At most ⌊log₂ n⌋ + 1 pairs with the paper's heavy children, and 1 + log₁.₅ n with steady ones. *)
  Theorem labels_are_short W (net : network W) parent count heavy labels v :
    is_forest net parent -> subtree_counts net parent count -> labelled net parent heavy labels -> In v (nodes net) ->
    let n := N.of_nat (node_count net) in
    let pairs := N.of_nat (length (labels v)) in
    (papers_choice net parent count heavy -> pairs <= N.log2 n + 1)%N /\
    (steady_choice net parent count heavy -> 3 ^ (pairs - 1) <= 2 ^ (pairs - 1) * n)%N.
  Proof. apply Proved.labels_are_short. Qed.

  (** The variables hold the subtrees' sizes, heavy children by [choice], and the labels for those. *)
  Definition holds_labels {W} (net : network W) parent choice (c : configuration variables) : Prop :=
    let counts v := count (size_of (c v)) in
    let heavy_child v := heavy (size_of (c v)) in
    subtree_counts net parent counts /\ choice net parent counts heavy_child /\
    labelled net parent heavy_child (fun v => label_of (c v)).

  (** On a forest of height h, NCA-L falls silent with the paper's labels under any daemon, and it
      has done so after 2(h + 1) rounds. *)
  Theorem labels_stabilize W (net : network W) parent h (r : run (nca_l parent) net) :
    is_forest net parent -> height_at_most net parent h -> countable net ->
    let done c := silent (nca_l parent) net c /\ holds_labels net parent papers_choice c in
    in_the_end r done /\ within_rounds r (2 * (h + 1)) done.
  Proof. apply Proved.labels_stabilize. Qed.

  (** So do steady labels, in at most ⌈log₂ n⌉ rounds more. *)
  Theorem steady_labels_stabilize W (net : network W) parent h (r : run (steady_labels parent) net) :
    is_forest net parent -> height_at_most net parent h -> countable net ->
    let done c := silent (steady_labels parent) net c /\ holds_labels net parent steady_choice c in
    in_the_end r done /\ within_rounds r (2 * (h + 1) + Nat.log2_up (node_count net)) done.
  Proof. apply Proved.steady_labels_stabilize. Qed.

  (** NCA-L on top of any host whose pointers stand still from the time [start] on, if each move of
      a node then includes NCA-L's. That a silent host or [Priority::Both] makes it so is argued in
      docs/labels.md, and not proved. *)
  Theorem hosted_labels_stabilize R S W (rules : algorithm R S W) net (r : run rules net) host_parent top parent h start :
    is_forest net parent -> height_at_most net parent h -> countable net ->
    (forall t v, start <= t -> In v (nodes net) ->
       let c := at_time r t in
       host_parent v (c v) = parent v /\
       top (next_state rules net c v) =
         match nca_l_moves host_parent top (view_of net c v) with Some (_, next) => next | None => top (c v) end) ->
    forall t, rounds_pass r (2 * (h + 1)) start t ->
      holds_labels net parent papers_choice (fun v => top (at_time r t v)).
  Proof. apply Proved.hosted_labels_stabilize. Qed.

  Example a_forest : exists (net : network unit) parent,
    is_forest net parent /\ height_at_most net parent 2 /\ node_count net = 5 /\ above parent 2 40%N 10%N.
  Proof.
    exists Instance.sample, Instance.sample_parent.
    split; [apply Instance.sample_is_forest|]. split; [apply Instance.sample_height|]. split; [easy|].
    exists 30%N. split; [easy|]. now exists 10%N.
  Qed.

  (** Fixed pointers with NCA-L on top are a host as [hosted_labels_stabilize] asks. *)
  Example a_host W (net : network W) parent c v :
    next_state (nca_l parent) net c v =
    match nca_l_moves (fun u _ => parent u) (fun own => own) (view_of net c v) with Some (_, next) => next | None => c v end.
  Proof. reflexivity. Qed.

  Example every_forest_has_labels W (net : network W) parent heavy :
    is_forest net parent -> exists labels, labelled net parent heavy labels.
  Proof. apply Proved.every_choice_has_labels. Qed.
End Labels.

(** * The silent MST *)
Module Silent.
  Import SS.Rules.Labels SS.Rules.SilentMst.
  Module Proved := SS.SilentMst.Theorems.

  Definition tree_of {W} (c : configuration (silent_state W)) : pointers := fun v => tree_parent (levels_of (c v)).

  (** It falls silent with the minimum spanning forest, its labels and at most ⌊log₂ n⌋ + 1 levels a
      node, within (3⌊log₂ n⌋ + 5)n + 2 rounds. *)
  Theorem silent_mst_stabilizes W `{Ordered W} (net : network W) (r : run silent_mst net) :
    countable net ->
    let n := node_count net in
    let done c :=
      silent silent_mst net c /\ is_minimum_forest net (tree_of c) /\
      Labels.holds_labels net (tree_of c) papers_choice (fun v => variables_of (c v)) /\
      forall v, In v (nodes net) -> length (levels_of (c v)) <= Nat.log2 n + 1 in
    within_rounds r ((3 * Nat.log2 n + 5) * n + 2) done /\ (weakly_fair r -> in_the_end r done).
  Proof.
    intros Few%countable_at_most n done. destruct (Proved.silent_mst_stabilizes net r Few) as [Within _].
    enough (within_rounds r ((3 * Nat.log2 n + 5) * n + 2) done) by eauto using Runs.within_rounds_in_the_end.
    intros t (? & ? & ? & ? & ? & ?)%Within. unfold done, Labels.holds_labels. auto 6.
  Qed.

  (** A triangle with the weights 10, 20 and 30, beside a lone node, loses its heaviest edge. *)
  Example on_a_triangle : exists net : network N,
    (nodes net = [1; 2; 3; 4] /\ links net 1 = [(2, 10); (3, 30)] /\ links net 2 = [(1, 10); (3, 20)])%N /\
    forall start, exists r : run silent_mst net,
      at_time r 0 = start /\ weakly_fair r /\
      in_the_end r (fun c =>
        let joined u v := tree_of c u = Some v \/ tree_of c v = Some u in
        joined 1 2 /\ joined 2 3 /\ ~ joined 1 3)%N.
  Proof. apply Proved.silent_mst_on_a_triangle. Qed.
End Silent.

(** * The local trees *)
Module Local.
  Import SS.Rules.LocalTree SS.Rules.Metrics.
  Module Proved := SS.LocalTree.Theorems.

  Definition parents {C} (c : configuration (place C)) : pointers := fun v => parent (c v).

  (** Every run, fair or not, falls silent with the best routes to the right root. *)
  Definition reaches_best_routes {W C} `{Ordered C} (m : metric W C) (net : network W) : Prop :=
    forall preferred (r : run (local_tree m preferred) net),
      in_the_end r (fun c =>
        silent (local_tree m preferred) net c /\
        best_routes m net preferred (parents c) (fun v => root (route (c v))) (fun v => cost (route (c v)))).

  Theorem local_tree_stabilizes W C `{Ordered C} (m : metric W C) (net : network W) :
    lawful m -> paths_fit m net -> reaches_best_routes m net.
  Proof. apply Proved.local_tree_stabilizes. Qed.

  (** Silence and a forest need only the first law. *)
  Theorem local_tree_falls_silent W C `{Ordered C} (m : metric W C) (net : network W) :
    longer_costs_more m ->
    forall preferred (r : run (local_tree m preferred) net),
      in_the_end r (fun c =>
        silent (local_tree m preferred) net c /\ is_forest net (parents c) /\
        forall v, In v (nodes net) -> status (c v) = Steady).
  Proof. apply Proved.local_tree_falls_silent. Qed.

  (** Our three metrics meet the hypotheses. Rust's [Distance] takes weights that fit a [u64]. *)
  Theorem hops_stabilize W (net : network W) : countable net -> reaches_best_routes Hops net.
  Proof. intros ?%countable_at_most. now apply Proved.hops_stabilize. Qed.

  Theorem distances_stabilize (net : network N) :
    countable net -> (forall u v w, In (v, w) (links net u) -> (w <= u64_max)%N) -> reaches_best_routes Distance net.
  Proof. intros ?%countable_at_most. now apply Proved.distances_stabilize. Qed.

  Theorem bottlenecks_stabilize W `{Ordered W} max_keys (net : network W) :
    countable net -> reaches_best_routes (Bottlenecks max_keys) net.
  Proof. intros ?%countable_at_most. now apply Proved.bottlenecks_stabilize. Qed.

  Theorem local_mst_correct W `{Ordered W} max_keys preferred (net : network W) c :
    silent (local_tree (Bottlenecks max_keys) preferred) net c ->
    (forall v, In v (nodes net) -> overflow (cost (route (c v))) = 0%N) ->
    is_minimum_forest net (parents c).
  Proof. apply Proved.local_mst_correct. Qed.

  (** On up to [max_keys + 1] nodes no overflow lasts, whatever the weights. *)
  Theorem small_local_mst_stabilizes W `{Ordered W} max_keys preferred (net : network W) :
    (N.of_nat (node_count net) <= max_keys + 1)%N ->
    forall r : run (local_tree (Bottlenecks max_keys) preferred) net,
      in_the_end r (fun c => is_minimum_forest net (parents c)).
  Proof. apply Proved.small_local_mst_stabilizes. Qed.

  Example silent_without_overflow : exists (net : network N) c,
    above (parents c) 3 4%N 1%N /\ In 4%N (nodes net) /\ silent (local_tree (Bottlenecks 256) []) net c /\
    forall v, In v (nodes net) -> overflow (cost (route (c v))) = 0%N.
  Proof.
    exists Examples.kite, Examples.lightest_tree. split; [repeat (eexists; split; [reflexivity|]); reflexivity|].
    split; [cbn; auto|]. split; [apply Examples.lightest_tree_is_silent | now intros v [<-|[<-|[<-|[<-|[]]]]]].
  Qed.

  (** [paths_fit] is needed: a lawful metric with a limit on hops can leave a node at a wrong root. *)
  Example a_limit_on_hops_can_split_the_tree : exists (m : metric N N) net c v,
    lawful m /\ silent (local_tree m []) net c /\ In v (nodes net) /\ ~ right_root net [] v (root (route (c v))).
  Proof. apply Proved.a_limit_on_hops_can_split_the_tree. Qed.
End Local.

(** * The layers of a mesh *)
Module Mesh.
  Import SS.Rules.Decoder SS.Rules.Layers SS.Rules.Metrics SS.Rules.Router.
  Module Proved := SS.Mesh.Stabilizing.

  (** The tree, its steady labels and its summaries fall silent together. Then, with trees of height
      h, a query from any node reaches any other that is connected to it within 2h hops, and so does
      a packet for its label. *)
  Theorem mesh_layers_stabilize W C `{Ordered C} (m : metric W C) net preferred
      (r : run (mesh_layers m preferred) net) :
    lawful m -> paths_fit m net -> countable net -> weakly_fair r ->
    in_the_end r (fun c =>
      let places v := base (base (c v)) in
      let parents := Local.parents places in
      let labels v := label_of (top (base (c v))) in
      silent (mesh_layers m preferred) net c /\
      best_routes m net preferred parents (fun v => root (route (places v))) (fun v => cost (route (places v))) /\
      Labels.holds_labels net parents steady_choice (fun v => top (base (c v))) /\
      forall h u v, height_at_most net parents h -> In u (nodes net) -> connected net u v ->
        query_arrives net parents (fun x => top (c x)) v None u (N.of_nat (2 * h)) /\
        forwarded net labels (labels v) (2 * h) u = v).
  Proof.
    intros Lawful Fits Few%countable_at_most Fair.
    destruct (Proved.mesh_falls_silent m preferred net Lawful Few r Fair) as [a Silent].
    exists a. intros t Rests%Silent. split; [easy|]. split; [now apply Proved.silent_routes|].
    split; [now apply (Proved.silent_labels m preferred) | now apply (Proved.silent_mesh_delivers m preferred)].
  Qed.

  (** With [Hops] the hypotheses hold on every network and from every start. *)
  Example with_hops W (net : network W) start : countable net ->
    lawful (@Hops W) /\ paths_fit Hops net /\
    exists r : run (mesh_layers Hops []) net, at_time r 0 = start /\ weakly_fair r.
  Proof.
    intros ?%countable_at_most. split; [apply MetricLaws.hops_are_lawful|].
    split; [now apply MetricLaws.hops_fit | apply Runs.fair_run_exists].
  Qed.

  (** Each tree is given as its pointers and its labels. With no neighbour dead, and whichever links
      are costly, a packet comes to no node twice, and arrives in no more hops than the path of any
      tree has. *)
  Theorem several_trees_deliver W (net : network W) (trees : list (pointers * (id -> label))) costly u v :
    (forall parent labels, In (parent, labels) trees ->
       is_forest net parent /\ exists heavy, labelled net parent heavy labels) ->
    In u (nodes net) -> In v (nodes net) ->
    let labels_of x := map (fun tree => snd tree x) trees in
    let address := map (fun tree => Some (snd tree v)) trees in
    forall parent labels d limit, In (parent, labels) trees -> tree_distance parent u v d -> d <= limit ->
      let way := map fst (journey net labels_of (fun _ _ => true) costly v limit u address) in
      NoDup (u :: way) /\ last (u :: way) u = v /\ length way <= d.
  Proof.
    intros True_labels InU InV labels_of to parent labels d limit Listed.
    now apply (Routing.delivers net trees costly v True_labels InV parent labels).
  Qed.

  (** Whoever is dead and however wrong the labels are, while they stand still a packet comes back to
      a node only with another address: it has stopped trusting a tree. *)
  Theorem the_router_makes_no_loop W (net : network W) labels_of alive costly u v limit address :
    NoDup ((u, address) :: journey net labels_of alive costly v limit u address).
  Proof. apply Routing.journey_goes_ahead. Qed.

  (** Any forest has true labels, and here is one with a path of two hops. *)
  Example a_tree_to_route_on : exists (net : network unit) parent labels u v,
    is_forest net parent /\ (exists heavy, labelled net parent heavy labels) /\
    In u (nodes net) /\ In v (nodes net) /\ tree_distance parent u v 2.
  Proof.
    destruct (Instance.labels_exist _ _ (fun _ => None) Instance.sample_is_forest) as [labels Labelled].
    exists Instance.sample, Instance.sample_parent, labels, 40%N, 10%N. split; [apply Instance.sample_is_forest|].
    split; [eauto|]. do 2 (split; [cbn; tauto|]).
    assert (Up : above Instance.sample_parent 2 40%N 10%N) by (exists 30%N; split; [easy | now exists 10%N]).
    exists 10%N, 2, 0. repeat split; [now exists 2 | now exists 0 | easy | easy].
  Qed.
End Mesh.

(** * SS-MST

    [legitimate] is the Rust's predicate, in Rules/SsMstLegitimate.v. It need not be trusted, as the
    first theorem says what follows from it. *)
Module Paper.
  Import SS.Rules.SsMstLegitimate.
  Module Proved := SS.SsMst.Theorems.

  (** A legitimate configuration holds the minimum spanning forest and its labels. A step changes
      only the variable [In], and leads to a legitimate configuration. *)
  Theorem ss_mst_closed W `{Ordered W} (net : network W) c :
    countable net -> legitimate net c ->
    let parents v := parent (c v) in
    let counts v := count (own_size (c v)) in
    let heavy_child v := heavy (own_size (c v)) in
    is_minimum_forest net parents /\
    subtree_counts net parents counts /\ papers_choice net parents counts heavy_child /\
    LabelGoals.labelled net parents heavy_child (fun v => own_label (c v)) /\
    forall moves c', step ss_mst net c moves c' ->
      legitimate net c' /\ forall v, In v (nodes net) -> c' v = with_internal (c v) (internal (c' v)).
  Proof. intro Few. exact (Proved.ss_mst_closed W _ net Few c). Qed.

  (** The test that is compared with the Rust's predicate decides [legitimate]. *)
  Theorem legitimacy_is_decided W `{Ordered W} (net : network W) c :
    countable net -> is_legitimate (nodes net) (links net) c = true <-> legitimate net c.
  Proof. intro Few. exact (Proved.legitimacy_is_decided W _ net Few c). Qed.

  (** A wave's distance has 32 bits, and [Correct] leaves gaps in the lower half of them alone. *)
  Definition half_countable {W} (net : network W) : Prop := (N.of_nat (node_count net) < 2 ^ 31)%N.

  Lemma half_is_countable {W} (net : network W) : half_countable net -> countable net.
  Proof. intro Few. now apply (N.lt_trans _ _ _ Few). Qed.

  Theorem ss_mst_converges W `{Ordered W} (net : network W) (r : run ss_mst net) :
    half_countable net -> weakly_fair r -> in_the_end r (legitimate net).
  Proof. intro Few. exact (Proved.ss_mst_converges W _ net (half_is_countable net Few) Few r). Qed.

  Theorem ss_mst_rounds W `{Ordered W} (net : network W) (r : run ss_mst net) :
    half_countable net -> within_rounds r (274 * (node_count net + 2) ^ 2) (legitimate net).
  Proof. intro Few. exact (Proved.ss_mst_rounds W _ net (half_is_countable net Few) Few r). Qed.

  (** The one label has at most ⌊log₂ n⌋ + 1 pairs. Every id is a node's, every edge is a link with its
      weight, and every number is at most n. [In] names an ancestor by two numbers, and holds no label. *)
  Definition is_small {W} (net : network W) (s : state W) : Prop :=
    let n := N.of_nat (node_count net) in
    let is_node u := In u (nodes net) in
    let is_link k := exists u v w, In (v, w) (links net u) /\ k = edge_key w u v in
    (phase s = Settled /\ outgoing s = NoEdge /\ hops s < n /\ count (own_size s) <= n /\
     (forall u, parent s = Some u \/ heavy (own_size s) = Some u -> is_node u) /\
     (N.of_nat (length (own_label s)) <= N.log2 n + 1 /\
      forall head d, In (head, d) (own_label s) -> is_node head /\ d < n) /\
     match internal s with
     | Offer (pairs, d) k => N.of_nat pairs <= N.log2 n + 1 /\ d < n /\ is_link k
     | Done (Some k) _ => is_link k
     | _ => True
     end)%N.

  Theorem ss_mst_state_is_small W `{Ordered W} (net : network W) (r : run ss_mst net) :
    half_countable net ->
    let done c := forall v, In v (nodes net) -> is_small net (c v) in
    within_rounds r (282 * (node_count net + 2) ^ 2) done /\ (weakly_fair r -> in_the_end r done).
  Proof.
    intros Few done. enough (within_rounds r (282 * (node_count net + 2) ^ 2) done)
      by eauto using Runs.within_rounds_in_the_end.
    exact (Proved.ss_mst_state_is_small W _ net (half_is_countable net Few) Few r).
  Qed.

  (** The triangle of [Silent.on_a_triangle] loses its heaviest edge, from a start with a cycle of
      pointers, a wave at the largest distance, and labels of 64 pairs. *)
  Example from_garbage : exists (net : network N) (r : run ss_mst net),
    half_countable net /\ (exists p, phase (at_time r 0 1%N) = Moving p MAX_U32) /\
    in_the_end r (fun c =>
      let joined u v := parent (c u) = Some v \/ parent (c v) = Some u in
      joined 1 2 /\ joined 2 3 /\ ~ joined 1 3)%N.
  Proof.
    destruct Proved.ss_mst_instance as (r & First & ?). exists Triangle.triangle, r. rewrite First.
    split; [easy|]. split; [now eexists | easy].
  Qed.
End Paper.
