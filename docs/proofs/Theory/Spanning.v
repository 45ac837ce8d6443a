(** The classical facts about the minimum spanning forest, for the definition in Goals.v.

    The lightest edge across a cut is in the forest ([cut_property]), and the heaviest edge of a
    cycle is not ([cycle_property]). So its edges connect whatever is connected, and form no cycle.
    Hence parent pointers spell it as soon as they span each component and use no other edge
    ([spanning_forest_is_minimum]), which is how each algorithm's result is recognized. *)
From SS Require Export Theory.Order.
From Coq Require Import Lia Classical Sorted.

(** * Links *)

Lemma edge_key_inj {W} (w w' : W) u v u' v' :
  edge_key w u v = edge_key w' u' v' -> w = w' /\ (u = u' /\ v = v' \/ u = v' /\ v = u').
Proof. intros [= ? ? ?]. split; [easy|lia]. Qed.

Section Links.
  Context {W : Type} (net : network W).

  Lemma link_end_inside u v w : In (v, w) (links net u) -> In v (nodes net).
  Proof. intros Link%links_symmetric. eapply links_inside, Link. Qed.

  Lemma link_weight_unique u v w w' : In (v, w) (links net u) -> In (v, w') (links net u) -> w = w'.
  Proof.
    pose proof (links_sorted _ net u) as Rising. induction (links net u) as [|link l IH]; [easy|].
    apply StronglySorted_inv in Rising as [Rising Least]. rewrite Forall_forall in Least.
    intros [->|First] [Second|Second]; [congruence | | subst link | auto].
    - apply (in_map fst), Least in Second. cbn in Second. lia.
    - apply (in_map fst), Least in First. cbn in First. lia.
  Qed.

  (** The key is that of a link of the network. *)
  Definition is_edge (k : key W) : Prop := exists u v w, In (v, w) (links net u) /\ k = edge_key w u v.

  (** * Paths *)

  Implicit Types allowed : key W -> Prop.

  Lemma connected_refl allowed u : connected_by net allowed u u.
  Proof. apply rt_refl. Qed.

  Lemma connected_link allowed u v w :
    In (v, w) (links net u) -> allowed (edge_key w u v) -> connected_by net allowed u v.
  Proof. intros. apply rt_step. eauto. Qed.

  Lemma connected_trans allowed u v x :
    connected_by net allowed u v -> connected_by net allowed v x -> connected_by net allowed u x.
  Proof. apply rt_trans. Qed.

  Lemma connected_sym allowed u v : connected_by net allowed u v -> connected_by net allowed v u.
  Proof.
    induction 1 as [u v (w & Link & Allowed)| |]; eauto using connected_refl, connected_trans.
    rewrite edge_key_sym in Allowed. eauto using connected_link, links_symmetric.
  Qed.

  (** A path stays a path if each of its edges is replaced by one. *)
  Lemma connected_detour allowed allowed' u v :
    (forall a b w, In (b, w) (links net a) -> allowed (edge_key w a b) -> connected_by net allowed' a b) ->
    connected_by net allowed u v -> connected_by net allowed' u v.
  Proof. intro Detour. induction 1 as [u v (w & ? & ?)| |]; eauto using connected_refl, connected_trans. Qed.

  Lemma connected_weaken allowed allowed' u v :
    (forall k, allowed k -> allowed' k) -> connected_by net allowed u v -> connected_by net allowed' u v.
  Proof. intro Implies. apply connected_detour. eauto using connected_link. Qed.

  (** A path stays in a set that no allowed edge leaves. *)
  Lemma connected_stays allowed (side : id -> Prop) u v :
    (forall a b w, In (b, w) (links net a) -> allowed (edge_key w a b) -> side a -> side b) ->
    connected_by net allowed u v -> side u -> side v.
  Proof. intro Closed. induction 1 as [u v (w & ? & ?)| |]; eauto. Qed.

  Lemma connected_inside allowed u v : connected_by net allowed u v -> In u (nodes net) -> In v (nodes net).
  Proof. apply (connected_stays allowed (fun v => In v (nodes net))). eauto using link_end_inside. Qed.

  (** A path need not use the edge between [a] and [b] more than once. *)
  Lemma connected_split allowed w a b u v :
    connected_by net (fun k => allowed k \/ k = edge_key w a b) u v ->
    connected_by net allowed u v \/
    connected_by net allowed u a /\ connected_by net allowed b v \/
    connected_by net allowed u b /\ connected_by net allowed a v.
  Proof.
    induction 1 as [u v (w' & Link & [Allowed|Same])| |u x v _ First _ Second].
    - eauto using connected_link.
    - apply edge_key_inj in Same as [_ [[-> ->]|[-> ->]]]; auto 6 using connected_refl.
    - auto using connected_refl.
    - destruct First as [?|[[? ?]|[? ?]]], Second as [?|[[? ?]|[? ?]]]; eauto 6 using connected_trans.
  Qed.

  (** Parent pointers over allowed edges connect a node to its ancestors. *)
  Lemma connected_to_ancestor allowed (parent : pointers) a v :
    (forall u p, In u (nodes net) -> parent u = Some p -> connected_by net allowed u p) ->
    In v (nodes net) -> ancestor parent a v -> connected_by net allowed v a.
  Proof.
    intros Up Inside [k Above]. revert v Inside Above. induction k as [|k IH]; cbn; intros v Inside.
    - intros ->. apply connected_refl.
    - intros (p & Parent%Up & Above); eauto using connected_trans, connected_inside.
  Qed.
End Links.

Section Spanning.
  Context {W : Type} `{Ordered W} (net : network W).
  Implicit Types allowed : key W -> Prop.

  (** Induction from the lighter edges to the heavier, of which a network has finitely many. *)
  Lemma lighter_edges_first (P : key W -> Prop) :
    (forall k, (forall j, is_edge net j -> lighter j k -> P j) -> P k) -> forall k, P k.
  Proof.
    intro Step.
    assert (Listed : forall l k, (forall j, is_edge net j -> lighter j k -> In j l \/ P j) -> P k).
    { induction l as [|e l IH]; intros k Below.
      - apply Step. intros j ? ?. now destruct (Below j).
      - apply IH. intros j ? Lighter. destruct (Below j) as [[->|]|]; auto.
        right. apply IH. intros i ? Lower.
        destruct (Below i) as [[->|]|]; eauto using lighter_trans. now apply lighter_irrefl in Lower. }
    intro k.
    apply (Listed (flat_map (fun u => map (fun l => edge_key (snd l) u (fst l)) (links net u)) (nodes net))).
    intros j (u & v & w & Link & ->) _. left. apply in_flat_map. exists u.
    split; [eapply links_inside, Link | apply in_map_iff; now exists (v, w)].
  Qed.

  Lemma heaviest_on_path allowed u v :
    connected_by net allowed u v ->
    u = v \/ exists top, is_edge net top /\ allowed top /\
      connected_by net (fun k => allowed k /\ lighter k top \/ k = top) u v.
  Proof.
    induction 1 as [u v (w & Link & Allowed)| |u x v _ First _ Second]; [|now left|].
    - right. exists (edge_key w u v). split; [now exists u, v, w|]. eauto using connected_link.
    - destruct First as [->|(e & ? & ? & First)]; [easy|].
      destruct Second as [<-|(f & ? & ? & Second)]; [eauto|]. right.
      assert (Raise : forall e f a b, allowed e -> lighter e f ->
        connected_by net (fun k => allowed k /\ lighter k e \/ k = e) a b ->
        connected_by net (fun k => allowed k /\ lighter k f \/ k = f) a b).
      { intros ? ? ? ? ? ?. apply connected_weaken. intros k [[? ?]| ->]; eauto using lighter_trans. }
      destruct (lighter_total e f) as [Less|[<-|Less]]; [exists f | exists e | exists e];
        repeat split; try easy; apply connected_trans with x; try easy; now apply (Raise _ _ _ _) with (2 := Less).
  Qed.

  (** * Cuts and cycles *)

  Lemma in_minimum_forest_sym u v : in_minimum_forest net u v -> in_minimum_forest net v u.
  Proof.
    intros (w & Link & Apart). exists w. split; [now apply links_symmetric|].
    rewrite edge_key_sym. now intros Path%connected_sym.
  Qed.

  (** The lightest edge that leaves a set of nodes is in the forest. *)
  Theorem cut_property (side : id -> Prop) u v w :
    In (v, w) (links net u) -> side u -> ~ side v ->
    (forall a b w', In (b, w') (links net a) -> side a -> ~ side b ->
       ~ lighter (edge_key w' a b) (edge_key w u v)) ->
    in_minimum_forest net u v.
  Proof.
    intros Link Near Far Lightest. exists w. split; [easy|]. intro Path. apply Far.
    revert Path Near. apply connected_stays. intros a b w' ? ? ?. apply NNPP. intro.
    now apply (Lightest a b w').
  Qed.

  (** The heaviest edge of a cycle is not. *)
  Theorem cycle_property u v w :
    In (v, w) (links net u) -> connected_by net (fun k => lighter k (edge_key w u v)) u v ->
    ~ in_minimum_forest net u v.
  Proof. intros Link Path (w' & Link' & Apart). now rewrite (link_weight_unique net u v w' w) in Apart. Qed.

  (** [in_minimum_forest], as a set of keys. *)
  Definition minimum_edge (k : key W) : Prop := in_minimum_forest net (low k) (high k).

  Lemma minimum_edge_key w u v : minimum_edge (edge_key w u v) <-> in_minimum_forest net u v.
  Proof.
    unfold minimum_edge. cbn. destruct (N.le_ge_cases u v).
    - now rewrite N.min_l, N.max_r.
    - rewrite N.min_r, N.max_l by easy. split; apply in_minimum_forest_sym.
  Qed.

  (** The ends of any edge are joined in the forest, by edges that are no heavier. *)
  Theorem minimum_edges_join_ends u v w :
    In (v, w) (links net u) ->
    connected_by net (fun k => minimum_edge k /\ (lighter k (edge_key w u v) \/ k = edge_key w u v)) u v.
  Proof.
    remember (edge_key w u v) as e eqn:Is. revert u v w Is.
    induction e as [e IH] using lighter_edges_first. intros u v w -> Link.
    destruct (classic (connected_by net (fun k => lighter k (edge_key w u v)) u v)) as [Path|Apart].
    - revert Path. apply connected_detour. intros a b w' Link' Lighter.
      eapply connected_weaken, (IH (edge_key w' a b)); [| now exists a, b, w' | easy ..].
      intros k [? [?| ->]]; eauto using lighter_trans.
    - apply connected_link with w; [easy|]. split; [|now right]. rewrite minimum_edge_key. now exists w.
  Qed.

  Theorem minimum_edges_connect u v : connected net u v -> connected_by net minimum_edge u v.
  Proof.
    apply connected_detour. intros a b w Link%minimum_edges_join_ends _.
    revert Link. now apply connected_weaken.
  Qed.

  (** The forest has no cycle: its other edges do not join the ends of one of its edges. *)
  Theorem minimum_edges_acyclic u v w :
    In (v, w) (links net u) -> in_minimum_forest net u v ->
    ~ connected_by net (fun k => minimum_edge k /\ k <> edge_key w u v) u v.
  Proof.
    intros Link Minimum. set (other := fun k => minimum_edge k /\ k <> edge_key w u v).
    assert (Distinct : u <> v) by (intros ->; now apply no_self_loops in Link).
    enough (None : forall top, is_edge net top -> other top ->
      ~ connected_by net (fun k => other k /\ lighter k top \/ k = top) u v).
    { intros [|(top & ? & ? & ?)]%heaviest_on_path; [easy | now apply (None top)]. }
    induction top as [top IH] using lighter_edges_first. intros (a & b & w' & Link' & ->) [Top Differs] Path.
    destruct (lighter_total (edge_key w' a b) (edge_key w u v)) as [Less|[|Less]]; [|easy|].
    { apply (cycle_property u v w); [easy| |easy]. revert Path. apply connected_weaken.
      intros k [[_ ?]| ->]; eauto using lighter_trans. }
    apply connected_split in Path as [Path|Around].
    - apply heaviest_on_path in Path as [|(top & ? & [? ?] & Path)]; [easy|].
      apply (IH top); try easy. revert Path. apply connected_weaken. tauto.
    - rewrite minimum_edge_key in Top. apply (cycle_property a b w'); [easy| |easy].
      pose proof (connected_link net (fun k => lighter k (edge_key w' a b)) u v w Link Less).
      destruct Around as [[Before After]|[Before After]];
        apply connected_weaken with (allowed' := fun k => lighter k (edge_key w' a b)) in Before, After;
        try easy; [|apply connected_sym];
        (apply connected_trans with u; [|apply connected_trans with v]); auto using connected_sym.
  Qed.

  (** * Pointers that spell the forest *)

  Lemma root_is_shared (parent : pointers) v p root :
    parent v = Some p -> root_of parent v root <-> root_of parent p root.
  Proof.
    intro Parent. split; intros [[k Above] Top]; (split; [|easy]).
    - destruct k as [|k]; cbn in Above; [congruence|]. destruct Above as (q & ? & ?). exists k. congruence.
    - exists (S k), p. auto.
  Qed.

  (** A forest is the minimum one if its edges are, and neighbours have the same root. *)
  Theorem spanning_forest_is_minimum (parent : pointers) :
    (forall v p, In v (nodes net) -> parent v = Some p -> in_minimum_forest net v p) ->
    (forall v, In v (nodes net) -> exists root, root_of parent v root) ->
    (forall u v w root, In (v, w) (links net u) -> root_of parent u root -> root_of parent v root) ->
    is_minimum_forest net parent.
  Proof.
    intros Edges Rooted Spans. split.
    { intros v Inside. split; [|auto]. intros p (w & ? & _)%Edges; eauto. }
    intros u v InsideU InsideV. split; [|intros [?|?]; auto using in_minimum_forest_sym].
    intro Minimum. apply NNPP. intro Unused. pose proof Minimum as (w & Link & _).
    apply (minimum_edges_acyclic u v w Link Minimum). destruct (Rooted u InsideU) as [root RootU].
    pose proof (Spans _ _ _ _ Link RootU) as RootV.
    assert (Up : forall x p, In x (nodes net) -> parent x = Some p ->
      connected_by net (fun k => minimum_edge k /\ k <> edge_key w u v) x p).
    { intros x p Inside Parent. pose proof (Edges x p Inside Parent) as Edge.
      pose proof Edge as (w' & Link' & _). apply connected_link with w'; [easy|].
      split; [now rewrite minimum_edge_key|]. intros [_ [[-> ->]|[-> ->]]]%edge_key_inj; auto. }
    apply connected_trans with root; [|apply connected_sym];
      apply (connected_to_ancestor _ _ parent); try easy; [apply RootU | apply RootV].
  Qed.

  (** Conversely, the minimum forest has one tree for each component. *)
  Theorem minimum_forest_spans (parent : pointers) u v root :
    is_minimum_forest net parent -> connected net u v -> root_of parent u root -> root_of parent v root.
  Proof.
    intros [_ Edges] Path%minimum_edges_connect. revert Path.
    apply (connected_stays net minimum_edge (fun v => root_of parent v root)).
    intros a b w Link Minimum. rewrite minimum_edge_key in Minimum.
    apply Edges in Minimum as [Parent|Parent]; eauto using links_inside, link_end_inside;
      now apply (root_is_shared _ _ _ root) in Parent as ->.
  Qed.
End Spanning.
