(** The test [is_legitimate], which is compared with the Rust, decides [legitimate]. *)
From SS Require Export Rules.SsMstLegitimate SsMst.Setting.

Lemma joined_ends_agree edges u v : In (u, v) edges -> class_of (join_ends edges) u = class_of (join_ends edges) v.
Proof.
  induction edges as [|[a b] edges IH]; [easy|]. cbn. intros [[= -> ->]| ->%IH]; [|easy].
  rewrite N.eqb_refl. now destruct (_ =? _)%N.
Qed.

Section Deciding.
  Context `{setting} (c : config).
  Notation ids := (nodes net).

  Lemma class_is_connected allowed edges : (forall u v, In (u, v) edges -> connected_by net allowed u v) ->
    forall v, connected_by net allowed v (class_of (join_ends edges) v).
  Proof.
    induction edges as [|[a b] edges IH]; intros All v; cbn; [apply connected_refl|].
    specialize (IH ltac:(auto with datatypes)). destruct (N.eqb_spec (class_of (join_ends edges) v)
      (class_of (join_ends edges) a)) as [Same|]; [|easy].
    apply connected_trans with (class_of (join_ends edges) a); [now rewrite <- Same|].
    apply connected_trans with a; [now apply connected_sym|]. apply connected_trans with b; auto with datatypes.
  Qed.

  Lemma in_lighter_edges k u v :
    In (u, v) (lighter_edges ids (links net) k) <-> exists w, link u v w /\ lighter (edge_key w u v) k.
  Proof.
    unfold lighter_edges. rewrite in_flat_map. split.
    - intros (x & _ & ([y w] & [= -> <-] & [? ?%key_ltb_spec]%filter_In)%in_map_iff). eauto.
    - intros (w & ? & ?%key_ltb_spec). exists u. split; [eauto|]. apply in_map_iff. exists (v, w).
      now rewrite filter_In.
  Qed.

  Lemma same_class_spec k u v : let joined := join_ends (lighter_edges ids (links net) k) in
    class_of joined u = class_of joined v <-> connected_by net (fun other => lighter other k) u v.
  Proof.
    intro joined. split.
    - assert (Class : forall x, connected_by net (fun other => lighter other k) x (class_of joined x)).
      { apply class_is_connected. intros a b ?%in_lighter_edges. now apply rt_step. }
      intro Same. apply connected_trans with (class_of joined u); [easy|]. rewrite Same. now apply connected_sym.
    - induction 1; [|congruence ..]. now apply joined_ends_agree, in_lighter_edges.
  Qed.

  Lemma parent_peer_cases v :
    (exists p w, parent (c v) = Some p /\ link v p w /\ parent_peer (seen c v) = Some (Neighbor p (c p) w)) \/
    parent_peer (seen c v) = None /\ forall p, parent (c v) = Some p -> ~ linked v p.
  Proof.
    unfold parent_peer. fields. destruct (parent (c v)) as [p|]; [|now right].
    destruct (find_cases c v p) as [(w & ? & ->)|[? ->]]; [eauto 6 | right; split; congruence].
  Qed.

  Lemma minimum_parent_edge_spec v :
    has_minimum_parent_edge ids (links net) c v = true <-> forall p, parent (c v) = Some p -> in_minimum_forest net v p.
  Proof.
    unfold has_minimum_parent_edge. change (view_at (links net) c v) with (seen c v).
    destruct (parent_peer_cases v) as [(p & w & -> & Link & ->)|[-> Stray]].
    - unfold edge_to. fields. rewrite negb_true_iff, N.eqb_neq, same_class_spec.
      split; [intros ? ? [= <-]; now exists w|].
      intro All. destruct (All p eq_refl) as (w' & ? & ?). now rewrite (link_weight_unique net v p w w').
    - destruct (parent (c v)) as [p|]; [|easy]. split; [easy|]. intro All. destruct (All p eq_refl) as (w & ? & _).
      destruct (Stray p); eauto.
  Qed.

  Lemma test_at_spec v : test_at ids (links net) c v = true <-> holds_at net c v.
  Proof.
    unfold test_at, holds_at. change (view_at (links net) c v) with (seen c v). cbv zeta.
    rewrite !andb_true_iff, !and_assoc, minimum_parent_edge_spec, out_eqb_spec, N.eqb_eq, forallb_forall.
    assert (Both : forall A A' B B' : Prop, A <-> A' -> B <-> B' -> A /\ B <-> A' /\ B') by tauto.
    repeat apply Both; try reflexivity.
    - unfold is_settled. now destruct (phase (c v)).
    - symmetry. apply reflect_iff, size_eqb_spec.
    - destruct (node_label_target _) as [l|]; [|easy]. destruct (label_eqb_spec l (own_label (c v))); split; congruence.
    - destruct (internal (c v)); try easy. rewrite negb_true_iff, orb_false_iff. split; [congruence | auto].
    - split; [intros All u w; apply (All (u, w)) | intros All [u w]; apply All].
  Qed.

  Lemma test_offer_spec A k turns : forall v, N.to_nat (hops (c v)) < turns ->
    test_offer (links net) c A k turns v = true <-> offer_is_harmless net c A k v.
  Proof.
    induction turns as [|turns IH]; intros v Enough; [lia|]. cbn [test_offer].
    change (view_at (links net) c v) with (seen c v).
    destruct (parent_peer_cases v) as [(p & w & Points & Link & ->)|[-> Stray]].
    - unfold edge_to. fields.
      rewrite andb_true_iff, orb_true_iff, !negb_true_iff, <- !not_true_iff_false, key_ltb_spec, andb_true_iff,
        N.ltb_lt.
      split.
      + intros [? Higher]. apply harmless_below with p w; auto. intros. apply IH; [lia | tauto].
      + intros [|q w' ? ? ? Higher]; [congruence|]. replace q with p in * by congruence.
        rewrite (link_weight_unique net v p w w') by easy. split; [easy|]. apply imply_to_or. intros [].
        apply IH; [lia | auto].
    - destruct (parent (c v)) as [p|] eqn:Points; split; try easy; [|now constructor].
      intros [|q w]; [congruence | destruct (Stray q); [congruence | eauto]].
  Qed.

  Theorem is_legitimate_spec : is_legitimate ids (links net) c = true <-> legitimate net c.
  Proof.
    unfold is_legitimate. rewrite andb_true_iff, !forallb_forall. split.
    - intros [Each Offers] v Inside. split; [now apply test_at_spec, Each|]. intros A k E.
      specialize (Offers v Inside). rewrite E in Offers. apply test_offer_spec in Offers; auto.
    - intro Legitimate. split; intros v [? Offers]%Legitimate; [now apply test_at_spec|].
      destruct (internal (c v)); try easy. apply test_offer_spec; auto.
  Qed.
End Deciding.
