(** What one level holds when it is at its target, given that its pointers are a forest.

    Each node has its tree's root. Its [best] is an edge that leaves the fragment from its subtree,
    and is no heavier than its children's. So the root's, which is everyone's [chosen], is the
    lightest edge out of the fragment, and by the cut property it is in the minimum forest. *)
From SS Require Export SilentMst.Targets Labels.Forests.
From Coq Require Import Lia PeanoNat.

Section Minimum.
  Context {W : Type} `{Ordered W}.
  Implicit Types a b c : out W.

  Definition out_le a b : Prop := a = b \/ out_order a b = Lt.

  Lemma out_le_trans a b c : out_le a b -> out_le b c -> out_le a c.
  Proof. intros [->|?] [<-|?]; unfold out_le; eauto using out_order_trans. Qed.

  Lemma out_le_antisym a b : out_le a b -> out_le b a -> a = b.
  Proof. intros [|Less] [|More]; try easy. now rewrite out_order_opposite, Less in More. Qed.

  Lemma out_le_edges (e f : key W) : out_le (Edge e) (Edge f) -> e = f \/ lighter e f.
  Proof. intros [[= ?]|?%key_order_lt]; auto. Qed.

  Lemma out_min_cases a b : out_min a b = a /\ out_le a b \/ out_min a b = b /\ out_le b a.
  Proof.
    unfold out_min, out_le. rewrite (out_order_opposite b a). destruct (out_order b a) eqn:Order; cbn; auto.
    apply out_order_eq in Order. auto.
  Qed.

  Lemma minimum_is_least l : forall a b, In b (a :: l) -> out_le (fold_left out_min l a) b.
  Proof.
    induction l as [|c l IH]; cbn [fold_left]; intros a b; [intros [|[]]; now left|].
    intros [<-|[<-|?]]; [| |apply IH; now right]; (eapply out_le_trans; [apply IH; now left|]);
      destruct (out_min_cases a c) as [[-> ?]|[-> ?]]; unfold out_le; auto.
  Qed.

  Lemma minimum_is_listed l : forall a, In (fold_left out_min l a) (a :: l).
  Proof.
    induction l as [|c l IH]; cbn in *; intro a; [auto|].
    destruct (out_min_cases a c) as [[-> _]|[-> _]]; [specialize (IH a) | specialize (IH c)]; tauto.
  Qed.
End Minimum.

(** Each node's parent at some level; or [None] if it has no such level. *)
Definition plan := id -> option (option id).

Definition pointers_of (places : plan) : pointers :=
  fun v => match places v with Some parent => parent | None => None end.

Section Fragments.
  Context {W : Type} `{Ordered W} (net : network W).
  Notation inside v := (In v (nodes net)).

  (** The invariant of Borůvka's algorithm at level [k]. A component has the level or has not; and
      if it has, it is split into subtrees of the minimum forest, with [2 ^ k] nodes or more each. *)
  Record fragments (k : nat) (places : plan) : Prop := {
    whole_components : forall v u w, In (u, w) (links net v) -> places v <> None -> places u <> None;
    edges_are_minimum : forall v p, inside v -> pointers_of places v = Some p -> in_minimum_forest net v p;
    all_reach_a_root : forall v, inside v -> exists root, root_of (pointers_of places) v root;
    fragments_are_large : forall root, inside root -> places root = Some None ->
      exists members, NoDup members /\ 2 ^ k <= length members /\
        forall u, In u members -> inside u /\ ancestor (pointers_of places) root u;
  }.

  Lemma single_nodes_are_fragments : fragments 0 (fun _ => Some None).
  Proof.
    split; try easy.
    - intros v _. exists v. split; [apply ancestor_self | easy].
    - intros v Inside _. exists [v]. split; [now repeat constructor|]. split; [easy|].
      intros u [<-|[]]. auto using ancestor_self.
  Qed.

  (** [L] is the level that [places] calls for. *)
  Definition follows (places : plan) (L : id -> level W) : Prop :=
    forall v, inside v -> L v = match places v with Some parent => under net L v parent | None => blank end.

  Context {k : nat} {places : plan} (Fragments : fragments k places).
  Notation parent := (pointers_of places).

  Definition present (v : id) : Prop := inside v /\ places v <> None.

  Lemma fragments_are_a_forest : is_forest net parent.
  Proof.
    intros v Inside. split; [|now apply Fragments].
    intros p (w & ? & _)%(edges_are_minimum _ _ Fragments); eauto.
  Qed.

  Lemma neighbor_present v u w : In (u, w) (links net v) -> present v -> present u.
  Proof. intros Link [_ ?]. split; eauto using link_end_inside, whole_components. Qed.

  Lemma link_to_parent v p : present v -> parent v = Some p -> exists w, In (p, w) (links net v).
  Proof. intros [Inside _]. now apply fragments_are_a_forest. Qed.

  Lemma parent_present v p : present v -> parent v = Some p -> present p.
  Proof. intros Present [w Link]%link_to_parent; eauto using neighbor_present. Qed.

  Lemma downward (P : id -> Prop) :
    (forall v, present v -> (forall p, parent v = Some p -> P p) -> P v) -> forall v, present v -> P v.
  Proof.
    intros Step v Present. generalize Present. generalize v, (proj1 Present).
    refine (from_the_roots _ _ fragments_are_a_forest _ _). eauto using parent_present.
  Qed.

  Lemma upward (P : id -> Prop) :
    (forall v, present v -> (forall c, present c -> parent c = Some v -> P c) -> P v) -> forall v, present v -> P v.
  Proof.
    intros Step v Present. generalize Present. generalize v, (proj1 Present).
    refine (from_the_leaves _ _ fragments_are_a_forest _ _). intros u _ IH ?. apply Step; [easy|].
    intros c Child ?. apply IH; [split; [apply Child|] |]; easy.
  Qed.

  Lemma level_is_low v : present v -> k <= Nat.log2 (node_count net).
  Proof.
    revert v. apply downward. intros v [Inside Present] IH. unfold pointers_of in IH.
    destruct (places v) as [[p|]|] eqn:Place; [now apply (IH p) | | easy].
    destruct (fragments_are_large _ _ Fragments v Inside Place) as (members & Unique & Many & Members).
    rewrite <- (Nat.log2_pow2 k) by lia. apply Nat.log2_le_mono. rewrite Many.
    apply NoDup_incl_length; [easy|]. now intros u ?%Members.
  Qed.

  Context {L : id -> level W} (Follows : follows places L).
  Notation root v := (level_root (L v)).
  Notation best v := (level_best (L v)).
  Notation chosen v := (level_chosen (L v)).

  Lemma present_or_blank v : inside v -> present v \/ places v = None /\ L v = blank.
  Proof.
    intro Inside. pose proof (Follows v Inside). unfold present. destruct (places v); [left|right]; easy.
  Qed.

  Lemma stored_fields v : present v ->
    level_parent (L v) = parent v /\ root v = root_under L v (parent v) /\
    best v = best_under net L v (root v) /\ chosen v = chosen_under L (parent v) (best v).
  Proof.
    intros [Inside Present]. rewrite (Follows v Inside). unfold pointers_of. now destruct (places v).
  Qed.

  Lemma stored_parent v : present v -> level_parent (L v) = parent v.
  Proof. apply stored_fields. Qed.

  (** * Roots *)

  Lemma root_of_child v p : present v -> parent v = Some p -> root v = root p.
  Proof. intros (_ & -> & _)%stored_fields ->. easy. Qed.

  Lemma root_of_top v : present v -> parent v = None -> root v = Some v.
  Proof. intros (_ & -> & _)%stored_fields ->. easy. Qed.

  Lemma root_is_true v : present v -> exists top, root v = Some top /\ present top /\ root_of parent v top.
  Proof.
    revert v. apply downward. intros v Present IH. destruct (parent v) as [p|] eqn:Parent.
    - destruct (IH p eq_refl) as (top & ? & ? & ?). exists top.
      now rewrite (root_of_child v p), (root_is_shared _ v p).
    - exists v. split; [now apply root_of_top|]. split; [easy|]. split; [apply ancestor_self | easy].
  Qed.

  Lemma descendant_in_fragment a v : inside v -> ancestor parent a v -> present a -> present v /\ root v = root a.
  Proof.
    intros Inside [j Above] Present.
    revert v Inside Above. induction j as [|j IH]; cbn; intros v Inside; [now intros ->|].
    intros (p & Parent & Above).
    assert (present v) by (split; [|unfold pointers_of in Parent; destruct (places v)]; easy).
    split; [easy|]. rewrite (root_of_child v p) by easy. apply IH; [|easy]. now apply (parent_present v).
  Qed.

  (** * The best edge *)

  Lemma best_is_a_minimum v : present v -> exists offers,
    best v = fold_left out_min (map offers (links net v)) NoEdge /\
    forall u w, In (u, w) (links net v) ->
      parent u = Some v /\ offers (u, w) = best u \/
      parent u <> Some v /\ root u = root v /\ offers (u, w) = NoEdge \/
      root u <> root v /\ offers (u, w) = Edge (edge_key w v u).
  Proof.
    intro Present. destruct (stored_fields v Present) as (_ & _ & -> & _).
    destruct (root_is_true v Present) as (mine & Mine & _). rewrite Mine. eexists. split; [reflexivity|].
    intros u w Other%neighbor_present; [|easy]. unfold offer. cbn [fst snd]. rewrite stored_parent by easy.
    destruct (root_is_true u Other) as (theirs & Theirs & _). rewrite Theirs.
    destruct (pointer_eqb _ _) eqn:Child.
    - apply pointer_eqb_iff in Child. rewrite (root_of_child u v), Mine in Theirs by easy.
      injection Theirs as ->. rewrite N.eqb_refl. auto.
    - rewrite <- not_true_iff_false, pointer_eqb_iff in Child.
      destruct (N.eqb_spec theirs mine) as [->|]; [auto|]. right. right. split; congruence.
  Qed.

  Lemma best_below_child v c : present c -> parent c = Some v -> out_le (best v) (best c).
  Proof.
    intros Present Child. destruct (link_to_parent c v) as [w Link%links_symmetric]; try easy.
    destruct (best_is_a_minimum v) as (offers & -> & Offers); [eauto using parent_present|].
    destruct (Offers c w Link) as [[_ <-]|[[[] _]|[[] _]]]; [|easy | now apply root_of_child].
    apply minimum_is_least. right. now apply in_map.
  Qed.

  Lemma best_below_own_edge v u w :
    present v -> In (u, w) (links net v) -> root u <> root v -> out_le (best v) (Edge (edge_key w v u)).
  Proof.
    intros Present Link Leaves. destruct (best_is_a_minimum v Present) as (offers & -> & Offers).
    destruct (Offers u w Link) as [[? _]|[(_ & ? & _)|[_ <-]]]; [|easy|].
    - destruct Leaves. eauto using root_of_child, neighbor_present.
    - apply minimum_is_least. right. now apply in_map.
  Qed.

  Lemma best_has_a_source v : present v ->
    best v = NoEdge \/ exists u w, In (u, w) (links net v) /\
      (parent u = Some v /\ best v = best u \/ root u <> root v /\ best v = Edge (edge_key w v u)).
  Proof.
    intros (offers & -> & Offers)%best_is_a_minimum.
    destruct (minimum_is_listed (map offers (links net v)) NoEdge) as [|([u w] & <- & Link)%in_map_iff]; [auto|].
    destruct (Offers u w Link) as [|[(_ & _ & ?)|]]; eauto 6.
  Qed.

  Lemma best_leaves_the_fragment v : present v ->
    best v = NoEdge \/ exists x y w,
      present x /\ In (y, w) (links net x) /\ root x = root v /\ root y <> root x /\ best v = Edge (edge_key w x y).
  Proof.
    revert v. apply upward. intros v Present IH.
    destruct (best_has_a_source v Present) as [|(u & w & Link & [[Child ->]|[? ?]])]; [auto | | eauto 9].
    rewrite <- (root_of_child u v); eauto using neighbor_present.
  Qed.

  (** * The chosen edge *)

  Lemma chosen_of_child v p : present v -> parent v = Some p -> chosen v = chosen p.
  Proof.
    intros Present Parent. destruct (stored_fields v Present) as (_ & _ & _ & ->). rewrite Parent.
    now destruct (best_leaves_the_fragment v Present) as [->|(? & ? & ? & _ & _ & _ & _ & ->)].
  Qed.

  Lemma chosen_of_top v : present v -> parent v = None -> chosen v = best v.
  Proof. intros (_ & _ & _ & ->)%stored_fields ->. easy. Qed.

  Lemma chosen_is_the_roots_best top v : present v -> root v = Some top -> chosen v = best top.
  Proof.
    revert v. refine (downward _ _). intros v Present IH. destruct (parent v) as [p|] eqn:Parent.
    - rewrite (root_of_child v p), (chosen_of_child v p); auto.
    - rewrite root_of_top, chosen_of_top by easy. now intros [= ->].
  Qed.

  Lemma one_choice_a_fragment u v : present u -> present v -> root u = root v -> chosen u = chosen v.
  Proof.
    intros ? Present ?. destruct (root_is_true v Present) as (top & ? & _).
    rewrite !(chosen_is_the_roots_best top); congruence.
  Qed.

  Lemma chosen_below_best v : present v -> out_le (chosen v) (best v).
  Proof.
    revert v. apply downward. intros v Present IH. destruct (parent v) as [p|] eqn:Parent.
    - rewrite (chosen_of_child v p); eauto using out_le_trans, best_below_child.
    - left. now apply chosen_of_top.
  Qed.

  Lemma chosen_is_lightest v u w :
    present v -> In (u, w) (links net v) -> root u <> root v -> out_le (chosen v) (Edge (edge_key w v u)).
  Proof. eauto using out_le_trans, chosen_below_best, best_below_own_edge. Qed.

  (** The fragment of [x] has chosen the link from [x] to [y]. *)
  Definition exits (x y : id) (w : W) : Prop :=
    present x /\ In (y, w) (links net x) /\ root y <> root x /\ chosen x = Edge (edge_key w x y).

  Lemma chosen_is_an_exit v : present v ->
    chosen v = NoEdge \/ exists x y w, exits x y w /\ root x = root v /\ chosen v = Edge (edge_key w x y).
  Proof.
    intro Present. destruct (root_is_true v Present) as (top & Root & Top & _ & Orphan).
    pose proof (chosen_is_the_roots_best top v Present Root). pose proof (root_of_top top Top Orphan).
    destruct (best_leaves_the_fragment top Top) as [|(x & y & w & ? & ? & ? & ? & ?)]; [left; congruence|right].
    exists x, y, w. unfold exits. rewrite (one_choice_a_fragment x v) by congruence. intuition congruence.
  Qed.

  Lemma exit_is_minimum x y w : exits x y w -> in_minimum_forest net x y.
  Proof.
    intros (Present & Link & Leaves & Chosen).
    apply (cut_property net (fun u => present u /\ root u = root x) x y w); try easy.
    intros a b w' Link' [Near Same] Far Lighter.
    assert (Least : out_le (chosen a) (Edge (edge_key w' a b))).
    { apply chosen_is_lightest; try easy. intro. apply Far. split; [eauto using neighbor_present | congruence]. }
    rewrite (one_choice_a_fragment a x), Chosen in Least by easy. apply (lighter_irrefl (edge_key w' a b)).
    apply out_le_edges in Least as [Equal|?]; [now rewrite Equal in Lighter | eauto using lighter_trans].
  Qed.

  (** A fragment that has chosen no edge is a whole component. *)
  Lemma no_choice_no_border v u w : present v -> chosen v = NoEdge -> In (u, w) (links net v) -> root u = root v.
  Proof.
    intros Present None Link. destruct (pointer_eqb (root u) (root v)) eqn:Same; [now apply pointer_eqb_iff|].
    rewrite <- not_true_iff_false, pointer_eqb_iff in Same.
    apply (chosen_is_lightest v u w) in Same; try easy. rewrite None in Same. now destruct Same.
  Qed.

  Lemma no_choice_no_best v : present v -> chosen v = NoEdge -> best v = NoEdge.
  Proof. intros Below%chosen_below_best None. rewrite None in Below. destruct (best v), Below; easy. Qed.
End Fragments.
