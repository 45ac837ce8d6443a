(** What [Min] computes, and where [toward] points. *)
From SS Require Export SsMst.Roots.

Section Candidates.
  Context `{setting}.
  Implicit Types (c : config) (x y z : out weights).

  Definition at_most x y : Prop := out_order y x <> Lt.

  Lemma at_most_refl x : at_most x x.
  Proof. unfold at_most. now rewrite (proj2 (out_order_eq x x)). Qed.

  Lemma at_most_cases x y : at_most x y <-> out_order x y = Lt \/ x = y.
  Proof.
    unfold at_most. rewrite <- out_order_eq, (out_order_opposite x y).
    destruct (out_order x y); cbn; intuition congruence.
  Qed.

  Lemma at_most_trans x y z : at_most x y -> at_most y z -> at_most x z.
  Proof. rewrite !at_most_cases. intros [| ->] [| <-]; auto. left. eapply out_order_trans; eassumption. Qed.

  Lemma at_most_both x y : at_most x y -> at_most y x -> x = y.
  Proof. now intros [|]%at_most_cases. Qed.

  Lemma at_most_edges (j k : key weights) : at_most (Edge j) (Edge k) <-> ~ lighter k j.
  Proof. unfold at_most. cbn. now rewrite key_order_lt. Qed.

  Lemma least_of_list l : forall x, let least := fold_left out_min l x in
    In least (x :: l) /\ forall y, In y (x :: l) -> at_most least y.
  Proof.
    induction l as [|z l IH]; intro x; cbn [fold_left]; [split; [now left | intros y [<-|[]]; apply at_most_refl]|].
    assert ((out_min x z = x \/ out_min x z = z) /\ at_most (out_min x z) x /\ at_most (out_min x z) z)
      as (One & ? & ?).
    { unfold out_min. destruct (out_order z x) eqn:Order; cbn; repeat split; auto using at_most_refl;
        try (unfold at_most; congruence). apply at_most_cases. auto. }
    destruct (IH (out_min x z)) as [Found Least]. cbn in *. split; [destruct Found as [<-|], One; auto|].
    intros y [<-|[<-|]]; eauto using at_most_trans.
  Qed.

  Definition added_by c v u w : out weights := out_through (seen c v) (Neighbor u (c u) w).

  Lemma candidate_spec c v o : candidate (seen c v) = Some o ->
    (forall u, linked v u -> labelled (c u)) /\ (forall u w, link v u w -> at_most o (added_by c v u w)) /\
    (o = NoEdge \/ exists u w, link v u w /\ o = added_by c v u w).
  Proof.
    unfold candidate. destruct (forallb _ _) eqn:All; [|easy]. intros [= <-]. rewrite forallb_forall in All.
    destruct (least_of_list (map (out_through (seen c v)) (neighbors (seen c v))) NoEdge) as [Found Least].
    split; [|split].
    - intros u [w ?]. apply (reflect_iff _ _ (is_labelled_spec _)), (All (Neighbor u (c u) w)), in_neighbors. eauto.
    - intros u w ?. apply Least. right. apply (in_map (out_through _)), in_neighbors. eauto.
    - destruct Found as [|(x & ? & (u & w & ? & ->)%in_neighbors)%in_map_iff]; [now left | right; now exists u, w].
  Qed.

  Lemma has_candidate c v : (forall u, linked v u -> labelled (c u)) -> exists o, candidate (seen c v) = Some o.
  Proof.
    intro All. unfold candidate. rewrite (proj2 (forallb_forall _ _)); [eauto|].
    intros x (u & w & ? & ->)%in_neighbors. apply (reflect_iff _ _ (is_labelled_spec _)). fields. eauto.
  Qed.

  Lemma added_by_child c v u w : child c v u ->
    added_by c v u w = if same_tree (own_label (c u)) (own_label (c v)) then outgoing (c u) else Unknown.
  Proof. intros [_ ?]. unfold added_by, out_through. fields. now destruct (is_child_of_spec (c u) v). Qed.

  Lemma added_by_other c v u w : link v u w -> ~ child c v u ->
    added_by c v u w =
    if same_tree (own_label (c u)) (own_label (c v)) || pointer_eqb (parent (c v)) (Some u) then NoEdge
    else Edge (edge_key w v u).
  Proof.
    intros ? Other. unfold added_by, out_through, is_parent. fields.
    destruct (is_child_of_spec (c u) v); [destruct Other; split; eauto|].
    now destruct (same_tree _ _), (pointer_eqb _ _).
  Qed.

  Lemma candidate_below_child c v o u : candidate (seen c v) = Some o -> child c v u ->
    labelled (c u) /\ at_most o (outgoing (c u)).
  Proof.
    intros (Labelled & Least & _)%candidate_spec Child. pose proof Child as [[w Link] _]. split; [eauto|].
    specialize (Least _ _ Link). rewrite added_by_child in Least by easy. destruct (same_tree _ _); [easy|].
    destruct o; try easy. now destruct (outgoing (c u)).
  Qed.

  (** The edge of [v] with the key [k] goes to [u], and is no tree edge. *)
  Definition crosses c v (k : key weights) u : Prop :=
    exists w, link v u w /\ k = edge_key w v u /\ parent (c v) <> Some u /\ parent (c u) <> Some v.

  Lemma across_spec c v k u : option_map its_id (across (seen c v) k) = Some u <-> crosses c v k u.
  Proof.
    unfold across, is_parent, edge_to. fields. split.
    - destruct (far_end k v) as [far|]; [|easy]. destruct (find_cases c v far) as [(w & ? & ->)|[_ ->]]; [|easy].
      fields.
      destruct (key_eqb _ k) eqn:Same; [|easy]. apply key_eqb_spec in Same.
      destruct (pointer_eqb_spec (parent (c v)) (Some far)), (pointer_eqb_spec (parent (c far)) (Some v)); try easy.
      intros [= <-]. now exists w.
    - intros (w & Link & -> & ? & ?). replace (far_end _ v) with (Some u).
      + rewrite (find_link _ _ _ _ Link). fields. rewrite (proj2 (key_eqb_spec _ _) eq_refl).
        now destruct (pointer_eqb_spec (parent (c v)) (Some u)), (pointer_eqb_spec (parent (c u)) (Some v)).
      + unfold far_end. cbn. destruct (N.eqb_spec (N.min v u) v), (N.eqb_spec (N.max v u) v); f_equal; lia.
  Qed.

  Lemma toward_cases c v k : outgoing (c v) = Edge k ->
    (exists u, crosses c v k u /\ toward (seen c v) = Some u) \/
    (forall u, ~ crosses c v k u) /\
    ((exists u, child c v u /\ outgoing (c u) = Edge k /\ toward (seen c v) = Some u) \/
     forall u, child c v u -> outgoing (c u) <> Edge k).
  Proof.
    intro Chosen. unfold toward. fields. rewrite Chosen. pose proof (across_spec c v k) as Across.
    destruct (across _ k) as [x|]; [left; exists (its_id x); now rewrite <- Across|]. right.
    split; [now intros u ?%Across|]. destruct (find _ _) as [x|] eqn:Found; [left|right].
    - apply find_some in Found as [(u & w & _ & ? & ->)%in_view_children ?%out_eqb_spec]. now exists u.
    - intros u Child. pose proof Child as [[w ?] _]. rewrite <- out_eqb_spec.
      apply not_true_iff_false, (find_none _ _ Found (Neighbor u (c u) w)), in_view_children. eauto.
  Qed.

  Lemma toward_needs_an_edge c v u : toward (seen c v) = Some u -> exists k, outgoing (c v) = Edge k.
  Proof. unfold toward. fields. destruct (outgoing (c v)); try easy; eauto. Qed.
End Candidates.
