(** Routes that no neighbour can improve are the best of all, if every route can be extended.

    Two neighbours offer each other their roots, so they agree on one; and no node would rather be a
    root itself, so that one has the least rank in their part of the network. Along any path from
    it, each node's cost is at most the path's so far, because extending keeps the order. *)
From SS Require Export LocalTree.AtRest.

Lemma least_rank_is_right_root {W} (net : network W) v top preferred :
  connected net v top -> (forall u, connected net v u -> (rank preferred top <= rank preferred u)%N) ->
  right_root net preferred v top.
Proof.
  intro Reached. induction preferred as [|first rest IH]; cbn; intro Least; [easy|].
  destruct (classic (connected net v first)) as [Near|Far]; [left|right]; (split; [easy|]).
  - specialize (Least first Near). rewrite N.eqb_refl in Least. destruct (N.eqb_spec first top); lia.
  - apply IH. intros u Near. specialize (Least u Near).
    destruct (N.eqb_spec first top), (N.eqb_spec first u); subst; (easy || lia).
Qed.

Section BestRoutes.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).

  Lemma root_compares_first (a b : tree_route C) : a ≼ b -> (rank preferred (root a) <= rank preferred (root b))%N.
  Proof. cbn. unfold route_order, N.le. now destruct (N.compare _ _). Qed.

  Lemma cost_compares_next (a b : tree_route C) : root a = root b -> a ≼ b -> cost a ≼ cost b.
  Proof. cbn. unfold route_order. intros ->. now rewrite N.compare_refl. Qed.

  Context (Longer : longer_costs_more m) (c : configuration (place C)).
  Context (Silent : silent (local_tree m preferred) net c).

  Definition every_route_extends : Prop :=
    forall u v w, In (v, w) (links net u) -> extend m (cost (route (c u))) (edge_key w u v) <> None.

  Lemma fitting_routes_extend : paths_fit m net -> every_route_extends.
  Proof.
    intros Fit u v w Link.
    destruct (cost_is_that_of_a_short_path m preferred net Longer c Silent u) as (k & ? & ?); eauto using links_inside.
  Qed.

  Context (Extends : every_route_extends).

  Lemma no_extension_is_better u v w : In (v, w) (links net u) ->
    exists offered, extend m (cost (route (c u))) (edge_key w u v) = Some offered /\
      route (c v) ≼ Route (root (route (c u))) offered.
  Proof.
    intro Link. specialize (Extends u v w Link). destruct (extend m _ _) as [offered|] eqn:Offer; [|easy].
    exists offered. split; [easy|]. apply (no_offer_is_better m preferred net Longer c Silent v u).
    exists w. split; [now apply links_symmetric|]. unfold extend_route. now rewrite edge_key_sym, Offer.
  Qed.

  Lemma neighbors_share_a_root u v w : In (v, w) (links net u) -> root (route (c u)) = root (route (c v)).
  Proof.
    intro Link. destruct (no_extension_is_better u v w Link) as (? & _ & There%root_compares_first).
    destruct (no_extension_is_better v u w (links_symmetric _ _ _ _ _ Link)) as (? & _ & Back%root_compares_first).
    apply (rank_injective preferred). cbn in *. lia.
  Qed.

  Lemma no_extension_is_cheaper u v w : In (v, w) (links net u) ->
    exists offered, extend m (cost (route (c u))) (edge_key w u v) = Some offered /\ cost (route (c v)) ≼ offered.
  Proof.
    intro Link. destruct (no_extension_is_better u v w Link) as (offered & ? & AtMost).
    exists offered. split; [easy|]. apply cost_compares_next in AtMost; [easy|].
    symmetry. eapply neighbors_share_a_root, Link.
  Qed.

  Lemma parts_share_a_root u v : connected net u v -> root (route (c u)) = root (route (c v)).
  Proof. induction 1 as [u v (w & ? & _)| |]; [eauto using neighbors_share_a_root | congruence..]. Qed.

  Lemma root_is_connected v : In v (nodes net) -> connected net v (root (route (c v))).
  Proof.
    intro Inside. apply (connected_to_ancestor net _ (fun v => parent (c v))); [|easy|].
    - intros u p Node Parent.
      destruct (child_extends_its_parent m preferred net Longer c Silent u p Node Parent) as (_ & w & ? & _).
      eauto using connected_link.
    - now apply (pointers_lead_to_the_root m preferred net).
  Qed.

  Lemma root_is_right v : In v (nodes net) -> right_root net preferred v (root (route (c v))).
  Proof.
    intro Inside. apply least_rank_is_right_root; [now apply root_is_connected|].
    intros u Path. rewrite (parts_share_a_root v u Path).
    apply (root_compares_first _ (own_route m u)), (own_route_is_no_better m preferred net Longer c Silent).
    eapply connected_inside; eauto.
  Qed.

  Lemma no_path_is_cheaper top k v along : extending_keeps_order m ->
    In top (nodes net) -> root (route (c top)) = top -> path_cost m net top k v along -> cost (route (c v)) ≼ along.
  Proof.
    intros Keeps Inside Top. induction 1 as [|k u before v w along _ IH Link Longer_path].
    - now apply (cost_compares_next _ (own_route m top)), (own_route_is_no_better m preferred net).
    - destruct (no_extension_is_cheaper u v w Link) as (offered & Offer & AtMost).
      exact (at_most_trans _ _ _ AtMost (Keeps _ _ _ _ _ Offer Longer_path IH)).
  Qed.

  Theorem silent_routes_are_best : extending_keeps_order m ->
    best_routes m net preferred (fun v => parent (c v)) (fun v => root (route (c v))) (fun v => cost (route (c v))).
  Proof.
    intros Keeps v Inside. split; [now apply root_is_right|].
    split; [now apply (pointers_lead_to_the_root m preferred net)|]. split.
    - destruct (parent (c v)) as [p|] eqn:Parent.
      + now apply (child_extends_its_parent m preferred net).
      + now apply (root_has_its_own_route m preferred net).
    - pose proof (root_is_connected v Inside) as Path. intros k along. apply no_path_is_cheaper; [easy| |].
      + eapply connected_inside; eauto.
      + symmetry. now apply parts_share_a_root.
  Qed.
End BestRoutes.
