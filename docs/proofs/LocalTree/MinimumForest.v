(** A silent tree of bottlenecks in which no list overflows is the minimum spanning forest.

    Take a tree edge e, and call the keys of a list that are at least as heavy as e its front. The
    two ends of a lighter edge have the same front, for each could extend the other's list without
    changing it. But the child at e has its parent's front and then e itself. So lighter edges do
    not connect the ends of e, and e is in the minimum spanning forest. The tree spans, so it is all
    of that forest. *)
From SS Require Export LocalTree.BestRoutes LocalTree.MetricLaws.

Lemma root_is_unique (parent : pointers) v a b : root_of parent v a -> root_of parent v b -> a = b.
Proof.
  intros [[k Above] Top]. revert v Above. induction k as [|k IH]; cbn; intro v.
  - intros -> [[[|j] Above] _]; [easy|]. destruct Above as (? & ? & _). congruence.
  - intros (p & Parent & Above). rewrite (root_is_shared _ _ _ _ Parent). now apply IH.
Qed.

Section MinimumForest.
  Context {W : Type} `{Ordered W} (max_keys : N) (preferred : list id) (net : network W).
  Local Notation m := (Bottlenecks max_keys).
  Context (c : configuration (place (bottleneck_list W))) (Silent : silent (local_tree m preferred) net c).
  Local Notation list_of v := (cost (route (c v))).

  Let Longer : longer_costs_more m := proj1 (bottlenecks_are_lawful max_keys).

  Lemma small_networks_do_not_overflow :
    (N.of_nat (node_count net) <= max_keys + 1)%N -> forall v, In v (nodes net) -> overflow (list_of v) = 0%N.
  Proof.
    intros Small v Inside.
    destruct (cost_is_that_of_a_short_path m preferred net Longer c Silent v Inside)
      as (k & ? & ?%path_bounds_its_list).
    lia.
  Qed.

  Context (NoOverflow : forall v, In v (nodes net) -> overflow (list_of v) = 0%N).

  Lemma every_list_extends : every_route_extends m net c.
  Proof.
    intros u v w Inside%links_inside.
    destruct (cost_is_that_of_a_short_path m preferred net Longer c Silent u Inside)
      as (k & _ & ?%path_bounds_its_list).
    apply bottlenecks_extend; [easy | now rewrite NoOverflow].
  Qed.

  Lemma lighter_link_bounds_the_front bar u v w : In (v, w) (links net u) -> edge_key w u v ≺ bar ->
    kept bar (keys (list_of v)) ≼ kept bar (keys (list_of u)).
  Proof.
    intros Link Light.
    destruct (no_extension_is_cheaper m preferred net Longer c Silent every_list_extends u v w Link)
      as (offered & Offer & AtMost%keys_compare_first%(kept_keeps_order bar)).
    apply bottlenecks_extended in Offer as [[_ ->]|(_ & _ & ->)]; [|easy].
    cbn [keys] in AtMost. now rewrite lighter_link_keeps_the_front in AtMost.
  Qed.

  Lemma lighter_paths_keep_the_front bar u v : connected_by net (fun k => lighter k bar) u v ->
    kept bar (keys (list_of u)) = kept bar (keys (list_of v)).
  Proof.
    induction 1 as [u v (w & Link & Light%key_order_lt)| |]; [|congruence..].
    apply at_most_antisym; apply (lighter_link_bounds_the_front _ _ _ w); auto using links_symmetric.
    now rewrite edge_key_sym.
  Qed.

  Lemma tree_edges_are_minimum v p : In v (nodes net) -> parent (c v) = Some p -> in_minimum_forest net v p.
  Proof.
    intros Inside Parent. specialize (NoOverflow v Inside) as Zero.
    destruct (child_extends_its_parent m preferred net Longer c Silent v p Inside Parent) as (_ & w & Link & Offer).
    exists w. split; [easy|]. intros Front%lighter_paths_keep_the_front.
    apply bottlenecks_extended in Offer as [[_ Offer]|(_ & _ & Offer)];
      rewrite Offer in *; cbn [keys overflow] in *; [|lia].
    rewrite link_joins_the_front in Front. apply (f_equal (@length _)) in Front.
    rewrite app_length in Front. cbn [length] in Front. lia.
  Qed.

  Theorem silent_tree_is_minimum : is_minimum_forest net (fun v => parent (c v)).
  Proof.
    pose proof (pointers_lead_to_the_root m preferred net Longer c Silent) as Leads.
    apply spanning_forest_is_minimum; [apply tree_edges_are_minimum | eauto|].
    intros u v w top Link Top. rewrite (root_is_unique _ _ _ _ Top (Leads u (links_inside _ _ _ _ _ Link))).
    rewrite (neighbors_share_a_root m preferred net Longer c Silent every_list_extends u v w Link).
    eapply Leads, link_end_inside, Link.
  Qed.
End MinimumForest.
