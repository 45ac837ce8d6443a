(** What a silent configuration of the local tree looks like, if a longer route costs more.

    No node is [Freezing], since the one with the greatest route could report. None is [Frozen],
    since the one with the least route could restart. So all are [Steady] and no orphans. Each
    holds just what its parent offers, no neighbour offers less, and since routes fall towards the
    parent, the pointers are a forest. *)
From SS Require Export LocalTree.BinarySearch.
From SS Require Import Theory.Runs.

Section AtRest.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).
  Context (Longer : longer_costs_more m) (c : configuration (place C)).
  Context (Silent : silent (local_tree m preferred) net c).

  Let disabled v (Inside : In v (nodes net)) :=
    disabled_node m preferred net Longer c v (not_enabled c v Inside (Silent v)).

  Lemma none_is_freezing : forall v, In v (nodes net) -> status (c v) <> Freezing.
  Proof.
    apply (falling_induction (fun v => route (c v))). intros v Inside IH Status.
    destruct (disabled v Inside) as [_ Waits]. rewrite Status in Waits.
    apply not_true_iff_false in Waits. apply Waits, may_report_spec. split.
    - intros u w Child%link_end_inside Parent Greater. specialize (IH u Child Greater).
      destruct (disabled u Child) as [_ Stays]. destruct (status (c u)); try easy.
      destruct Stays as [[_ Secure] _]. now rewrite Parent, Status in Secure.
    - intros u w Link. destruct (disabled u (link_end_inside _ _ _ _ Link)) as [-> _].
      apply binary_search_finds; [apply freezing_neighbors_by_rising_id|].
      apply in_map_iff. exists (Neighbor v (c v) w). split; [easy|]. apply filter_In.
      split; [apply in_neighbors; eauto using links_symmetric | cbn; now rewrite Status].
  Qed.

  Lemma none_is_frozen : forall v, In v (nodes net) -> status (c v) <> Frozen.
  Proof.
    apply (rising_induction (fun v => route (c v))). intros v Inside IH Status.
    destruct (disabled v Inside) as [_ Sound]. rewrite Status in Sound. apply is_sound_spec in Sound.
    rewrite Status in Sound. destruct (parent (c v)) as [p|]; [|easy].
    destruct Sound as (InStep & offered & Offer & ?). assert (Node : In p (nodes net)) by eauto using offerer_is_node.
    apply (IH p Node); [eauto using @below_at_most_trans, offer_is_greater|].
    pose proof (none_is_freezing p Node). now destruct (status (c p)).
  Qed.

  Lemma all_are_steady v : In v (nodes net) ->
    status (c v) = Steady /\ secure m preferred net c v /\ ~ improvable m preferred net c v.
  Proof.
    intro Inside. pose proof (none_is_freezing v Inside). pose proof (none_is_frozen v Inside).
    destruct (disabled v Inside) as [_ Stays]. now destruct (status (c v)).
  Qed.

  Lemma parent_is_lower v p : In v (nodes net) -> parent (c v) = Some p -> route (c p) ≺ route (c v).
  Proof.
    intros (_ & [_ Secure] & _)%all_are_steady Parent. rewrite Parent in Secure.
    destruct Secure as (_ & offered & ? & ?). eauto using @below_at_most_trans, offer_is_greater.
  Qed.

  Lemma own_route_is_no_better v : In v (nodes net) -> route (c v) ≼ own_route m v.
  Proof.
    intros (_ & _ & Best)%all_are_steady. apply at_most_iff_not_above. intro. apply Best.
    now exists None, (own_route m v).
  Qed.

  (** The rules do not ask a child, but its route is higher already. *)
  Lemma no_offer_is_better v u offered : offers m net c v u offered -> route (c v) ≼ offered.
  Proof.
    intro Offer. assert (Node : In u (nodes net)) by eauto using offerer_is_node.
    destruct (classic (parent (c u) = Some v)).
    - eapply below_at_most, order_trans; [apply parent_is_lower | eapply offer_is_greater]; eauto.
    - destruct (all_are_steady v) as (_ & _ & Best); [destruct Offer as (w & ?%links_inside & _); easy|].
      apply at_most_iff_not_above. intro. apply Best. exists (Some u), offered.
      destruct (all_are_steady u Node) as (_ & [? _] & _). easy.
  Qed.

  Lemma route_is_the_parents_offer v : In v (nodes net) ->
    match parent (c v) with
    | None => route (c v) = own_route m v
    | Some p => offers m net c v p (route (c v))
    end.
  Proof.
    intros (_ & [_ Secure] & _)%all_are_steady. destruct (parent (c v)) as [p|]; [|easy].
    destruct Secure as (_ & offered & Offer & AtMost).
    now rewrite <- (at_most_antisym _ _ AtMost (no_offer_is_better _ _ _ Offer)).
  Qed.

  (** The same, field by field. *)
  Lemma root_has_its_own_route v : In v (nodes net) -> parent (c v) = None ->
    root (route (c v)) = v /\ cost (route (c v)) = zero m.
  Proof. intros Route%route_is_the_parents_offer Parent. rewrite Parent in Route. now rewrite Route. Qed.

  Lemma child_extends_its_parent v p : In v (nodes net) -> parent (c v) = Some p ->
    root (route (c v)) = root (route (c p)) /\
    exists w, In (p, w) (links net v) /\ extend m (cost (route (c p))) (edge_key w v p) = Some (cost (route (c v))).
  Proof.
    intros Route%route_is_the_parents_offer Parent. rewrite Parent in Route. destruct Route as (w & Link & Offer).
    unfold extend_route in Offer. destruct (extend m _ _) eqn:?; [|easy]. injection Offer as <-. eauto.
  Qed.

  Lemma from_the_roots_down (P : id -> Prop) :
    (forall v, In v (nodes net) -> parent (c v) = None -> P v) ->
    (forall v p, In v (nodes net) -> parent (c v) = Some p -> P p -> P v) ->
    forall v, In v (nodes net) -> P v.
  Proof.
    intros Root Child. apply (rising_induction (fun v => route (c v))). intros v Inside IH.
    destruct (parent (c v)) as [p|] eqn:Parent; [|auto].
    destruct (child_extends_its_parent v p Inside Parent) as (_ & w & ?%link_end_inside & _).
    eauto using parent_is_lower.
  Qed.

  Lemma pointers_lead_to_the_root :
    forall v, In v (nodes net) -> root_of (fun v => parent (c v)) v (root (route (c v))).
  Proof.
    apply from_the_roots_down.
    - intros v Inside Parent. destruct (root_has_its_own_route v Inside Parent) as [-> _]. split; [now exists 0 | easy].
    - intros v p Inside Parent. destruct (child_extends_its_parent v p Inside Parent) as [-> _].
      now apply (root_is_shared (fun v => parent (c v)) v p).
  Qed.

  Theorem silent_is_forest : is_forest net (fun v => parent (c v)).
  Proof.
    intros v Inside. split; [|eauto using pointers_lead_to_the_root].
    intros p (_ & w & ? & _)%child_extends_its_parent; eauto.
  Qed.

  (** The way from the root visits no node twice, since its routes rise. So it has fewer than n links. *)
  Theorem cost_is_that_of_a_short_path v : In v (nodes net) ->
    exists k, k < node_count net /\ path_cost m net (root (route (c v))) k v (cost (route (c v))).
  Proof.
    intro Inside.
    enough (exists k way, path_cost m net (root (route (c v))) k v (cost (route (c v))) /\ length way = S k /\
              NoDup way /\ forall u, In u way -> In u (nodes net) /\ route (c u) ≼ route (c v))
      as (k & way & Path & Length & Simple & Lower).
    { exists k. split; [|easy]. unfold lt. rewrite <- Length. apply NoDup_incl_length; [easy|]. now intros u ?%Lower. }
    revert v Inside. apply from_the_roots_down.
    - intros v Inside Parent. destruct (root_has_its_own_route v Inside Parent) as [-> ->].
      exists 0, [v]. split; [constructor|]. split; [easy|]. split; [now repeat constructor|].
      intros u [<-|[]]. auto using @at_most_refl.
    - intros v p Inside Parent (k & way & Path & Length & Simple & Lower).
      pose proof (parent_is_lower v p Inside Parent) as Rises.
      destruct (child_extends_its_parent v p Inside Parent) as (-> & w & Link%links_symmetric & Extends).
      rewrite edge_key_sym in Extends. exists (S k), (v :: way).
      split; [econstructor; eauto|]. split; [cbn; congruence|]. split.
      + constructor; [|easy]. intros [_ AtMost]%Lower. now apply AtMost, order_gt.
      + intros u [<-|[? ?]%Lower]; eauto using @at_most_refl, @below_at_most, @at_most_below_trans.
  Qed.
End AtRest.
