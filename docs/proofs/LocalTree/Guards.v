(** What the guards of the local tree mean, said of a whole configuration instead of one view.

    [best] is the least of a node's candidate routes; an active node is no orphan exactly if it is
    [secure]. The proofs that follow use only these readings, and never the order of the loop in
    [best], so they hold however ties are broken. *)
From SS Require Export LocalTree.Orders Theory.Spanning.

Lemma points_to_spec pointer v : points_to pointer v = true <-> pointer = Some v.
Proof. destruct pointer; cbn; [rewrite N.eqb_eq; intuition congruence | easy]. Qed.

Lemma points_to_false pointer v : points_to pointer v = false <-> pointer <> Some v.
Proof. rewrite <- points_to_spec. now destruct (points_to _ _). Qed.

Notation active s := (is_active (status s) = true).

Section Guards.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).
  Context (Longer : longer_costs_more m).

  Lemma extension_is_greater r link r' : extend_route m r link = Some r' -> r ≺ r'.
  Proof.
    unfold extend_route. destruct (extend m _ _) eqn:Extends; [|easy]. intros [= <-].
    cbn. unfold route_order. cbn. rewrite N.compare_refl. eapply Longer, Extends.
  Qed.

  Context (c : configuration (place C)) (v : id).
  Local Notation node := (view_of net c v).
  Local Notation peer u w := (Neighbor u%N (c u%N) w).

  (** The neighbour [u] offers [v] the route [r]. *)
  Definition offers (u : id) (r : tree_route C) : Prop :=
    exists w, In (u, w) (links net v) /\ extend_route m (route (c u)) (edge_key w v u) = Some r.

  (** [v] may take the parent [p] with the route [r]. *)
  Definition candidate (p : option id) (r : tree_route C) : Prop :=
    match p with
    | None => r = own_route m v
    | Some u => offers u r /\ active (c u) /\ parent (c u) <> Some v
    end.

  Definition improvable : Prop := exists p r, candidate p r /\ r ≺ route (c v).

  (** Active, and no orphan. *)
  Definition secure : Prop :=
    active (c v) /\
    match parent (c v) with
    | None => route (c v) = own_route m v
    | Some p => active (c p) /\ exists r, offers p r /\ r ≼ route (c v)
    end.

  Lemma offer_is_greater u r : offers u r -> route (c u) ≺ r.
  Proof. now intros (w & _ & ?%extension_is_greater). Qed.

  Lemma offerer_is_node u r : offers u r -> In u (nodes net).
  Proof. now intros (w & ?%link_end_inside & _). Qed.

  Lemma in_neighbors x : In x (neighbors node) <-> exists u w, x = peer u w /\ In (u, w) (links net v).
  Proof.
    cbn. rewrite in_map_iff. split; [intros ([u w] & <- & ?); eauto|].
    intros (u & w & -> & ?). now exists (u, w).
  Qed.

  Lemma parent_peer_spec x :
    parent_peer node = Some x <-> exists p w, x = peer p w /\ parent (c v) = Some p /\ In (p, w) (links net v).
  Proof.
    unfold parent_peer, find_neighbor. cbn [my_state view_of].
    destruct (parent (c v)) as [p|]; [|split; [easy | now intros (? & ? & _ & ? & _)]].
    destruct (find _ _) eqn:Found.
    - apply find_some in Found as [(u & w & -> & Link)%in_neighbors Same%N.eqb_eq]. cbn in Same. subst u.
      split; [intros [= <-]; eauto|]. intros (? & w' & -> & [= <-] & Link').
      now rewrite (link_weight_unique _ _ _ _ _ Link Link').
    - split; [easy|]. intros (? & w & _ & [= <-] & Link).
      apply find_none with (x := peer p w) in Found; [|apply in_neighbors; eauto].
      cbn in Found. now rewrite N.eqb_refl in Found.
  Qed.

  (** * Soundness *)

  Lemma is_sound_spec :
    is_sound m preferred node = true <->
    match parent (c v) with
    | None => active (c v) /\ route (c v) = own_route m v
    | Some p => is_in_step (status (c p)) (status (c v)) = true /\ exists r, offers p r /\ r ≼ route (c v)
    end.
  Proof.
    unfold is_sound. cbn [my_state my_id view_of]. destruct (parent (c v)) as [p|] eqn:Parent.
    - split.
      + destruct (parent_peer node) eqn:Peer; [|easy].
        apply parent_peer_spec in Peer as (u & w & -> & Same & Link). replace u with p in * by congruence.
        unfold follows, offer. cbn. intros [? Offer]%andb_true_iff. split; [easy|].
        destruct (extend_route _ _ _) as [r|] eqn:?; [|easy]. exists r. split; [now exists w | now apply is_le_spec].
      + intros (InStep & r & (w & Link & Offer) & AtMost).
        rewrite (proj2 (parent_peer_spec (peer p w))) by eauto.
        unfold follows, offer. cbn. rewrite InStep, Offer. now apply is_le_spec.
    - now rewrite andb_true_iff, is_eq_spec, <- (order_eq (route (c v))).
  Qed.

  Lemma is_orphan_spec : active (c v) -> is_orphan m preferred node = false <-> secure.
  Proof.
    intro Active. unfold is_orphan, secure. rewrite orb_false_iff, negb_false_iff, is_sound_spec. split.
    - intros [Calm Sound]. split; [easy|]. destruct (parent (c v)) as [p|] eqn:Parent; [|easy].
      destruct Sound as [InStep Offer]. split; [|easy]. destruct Offer as (r & (w & Link & _) & _).
      rewrite (proj2 (parent_peer_spec (peer p w))) in Calm by eauto. cbn in Calm.
      now destruct (status (c p)), (status (c v)).
    - intros [_ Secure]. split.
      + destruct (parent_peer node) eqn:Peer; [|easy].
        apply parent_peer_spec in Peer as (p & w & -> & Parent & _). rewrite Parent in Secure. cbn.
        now destruct (status (c p)).
      + destruct (parent (c v)) as [p|]; [|easy]. split; [|easy]. now destruct (status (c p)).
  Qed.

  (** * The best route *)

  Lemma in_peers_in_turn x : In x (peers_in_turn node) <-> In x (neighbors node).
  Proof.
    unfold peers_in_turn. rewrite in_app_iff, filter_In. split.
    - intros [Parent|[? _]]; [|easy]. destruct (parent_peer node) eqn:Peer; [|easy].
      destruct Parent as [<-|[]]. apply parent_peer_spec in Peer as (p & w & -> & _ & ?). apply in_neighbors; eauto.
    - intro Inside. destruct (points_to _ _) eqn:Parent; [left | now right].
      apply in_neighbors in Inside as (u & w & -> & Link). apply points_to_spec in Parent.
      rewrite (proj2 (parent_peer_spec (peer u w))) by eauto. now left.
  Qed.

  Lemma best_is_candidate : candidate (fst (best m preferred node)) (snd (best m preferred node)).
  Proof.
    unfold best. generalize (fun x => proj1 (in_peers_in_turn x)).
    induction (peers_in_turn node) as [|x l IH] using rev_ind; [easy|]. intro Inside.
    rewrite fold_left_app. cbn [fold_left]. specialize (IH ltac:(auto using in_or_app)).
    destruct (proj1 (in_neighbors x)) as (u & w & -> & Link); [auto using in_elt|].
    unfold consider at 1 3. destruct (_ && _) eqn:Guard; [|easy].
    destruct (offer _ _ _) as [r|] eqn:Offer; [|easy]. destruct (is_lt (route_order _ r _)); [|easy].
    rewrite !andb_true_iff, negb_true_iff, points_to_false in Guard. split; [now exists w | easy].
  Qed.

  Lemma consider_lowers so_far x : snd (consider m preferred node so_far x) ≼ snd so_far.
  Proof.
    unfold consider. destruct (_ && _); [destruct (offer _ _ _) as [r|]|]; try apply at_most_refl.
    destruct (is_lt _) eqn:Beats; [|apply at_most_refl]. now apply below_at_most, is_lt_spec.
  Qed.

  Lemma considering_all_lowers l : forall so_far, snd (fold_left (consider m preferred node) l so_far) ≼ snd so_far.
  Proof.
    induction l as [|x l IH]; intro so_far; [apply at_most_refl|].
    eapply at_most_trans; [apply IH | apply consider_lowers].
  Qed.

  Lemma best_is_least p r : candidate p r -> snd (best m preferred node) ≼ r.
  Proof.
    unfold best. destruct p as [u|]; [|intros ->; apply (considering_all_lowers _ (None, _))].
    intros ((w & Link & Offer) & Active & NoChild%points_to_false).
    destruct (in_split (peer u w) (peers_in_turn node)) as (before & behind & ->).
    { apply in_peers_in_turn, in_neighbors. eauto. }
    rewrite fold_left_app. cbn [fold_left]. eapply at_most_trans; [apply considering_all_lowers|].
    generalize (fold_left (consider m preferred node) before (None, own_route m (my_id node))). intro so_far.
    unfold consider, offer. cbn [its_state its_id its_weight my_id view_of].
    rewrite Active, NoChild, Offer. cbn [andb negb].
    destruct (is_lt (route_order _ r _)) eqn:Beats.
    - apply is_lt_spec in Beats. rewrite (proj2 (is_lt_spec _)); [apply at_most_refl|].
      exact (order_trans _ _ _ (extension_is_greater _ _ _ Offer) Beats).
    - replace (if is_lt _ then so_far else so_far) with so_far by now destruct (is_lt (route_order _ (route _) _)).
      apply at_most_iff_not_above. cbn. intros ?%is_lt_spec. congruence.
  Qed.

  Lemma improvable_spec : improvable <-> snd (best m preferred node) ≺ route (c v).
  Proof.
    split; [|intro; eexists _, _; split; [apply best_is_candidate | easy]].
    intros (p & r & ?%best_is_least & ?). eapply at_most_below_trans; eauto.
  Qed.
End Guards.
