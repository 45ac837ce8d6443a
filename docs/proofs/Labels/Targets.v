(** What the targets and the rules compute, in terms of the forest rather than of a view.

    NCA-L and steady labels differ only in the target of [Size], so [labels_with] takes that as a
    parameter. Whichever rule a node follows, its size is at its target afterwards. *)
From SS Require Export Rules.Labels Labels.Lengths.
From Coq Require Import Lia PeanoNat.

(** * Equality tests *)

Lemma pointer_eqb_spec a b : reflect (a = b) (pointer_eqb a b).
Proof. destruct a as [x|], b as [y|]; cbn; try destruct (N.eqb_spec x y); constructor; congruence. Qed.

Lemma pair_eqb_spec a b : reflect (a = b) (pair_eqb a b).
Proof.
  destruct a as [x d], b as [y e]. unfold pair_eqb. cbn.
  destruct (N.eqb_spec x y), (N.eqb_spec d e); constructor; congruence.
Qed.

Lemma label_eqb_spec a : forall b, reflect (a = b) (label_eqb a b).
Proof.
  induction a as [|x a IH]; intros [|y b]; cbn; try destruct (pair_eqb_spec x y), (IH b); constructor; congruence.
Qed.

Lemma size_eqb_spec a b : reflect (a = b) (size_eqb a b).
Proof.
  destruct a as [k h], b as [k' h']. unfold size_eqb. cbn.
  destruct (N.eqb_spec k k'), (pointer_eqb_spec h h'); constructor; congruence.
Qed.

(** * The targets *)

Lemma pair_at_end way final rest : pair_at (way ++ final :: rest) (length way) = final.
Proof. apply nth_middle. Qed.

Lemma length_but_one (way : label) final : length (way ++ [final]) - 1 = length way.
Proof. rewrite app_length. cbn. lia. Qed.

Lemma last_pair_end way final : last_pair (way ++ [final]) = final.
Proof. unfold last_pair. rewrite length_but_one. apply pair_at_end. Qed.

Lemma ending_with_app way rest final : ending_with (way ++ rest) (length way) final = way ++ [final].
Proof. unfold ending_with. rewrite firstn_app, firstn_all, Nat.sub_diag. cbn. now rewrite app_nil_r. Qed.

Definition with_counts (count : id -> N) (children : list id) : list (id * N) := map (fun c => (c, count c)) children.

Lemma target_count k children :
  count (size_target (with_counts k children)) = N.min (1 + total (map k children)) MAX_U32.
Proof.
  cbn [size_target count]. change 1%N with (N.min 1 MAX_U32) at 1. generalize 1%N.
  induction children as [|c l IH]; intro so_far; cbn; [now rewrite N.add_0_r|].
  rewrite N.add_assoc, <- IH. f_equal. unfold saturating_add. lia.
Qed.

Lemma target_heavy k children :
  match heavy (size_target (with_counts k children)) with
  | Some h => In h children /\ forall c, In c children -> (k c < k h \/ k c = k h /\ c <= h)%N
  | None => children = []
  end.
Proof.
  cbn [size_target heavy].
  enough (match fold_left heavier (with_counts k children) None with
          | Some (h, of_h) => of_h = k h /\ In h children /\
                              forall c, In c children -> (k c < k h \/ k c = k h /\ c <= h)%N
          | None => children = []
          end) by now destruct (fold_left _ _ _) as [[]|].
  induction children as [|c l IH] using rev_ind; [easy|]. unfold with_counts in *. rewrite map_app, fold_left_app.
  destruct (fold_left heavier (map _ l) None) as [[h of_h]|]; cbn.
  - destruct IH as (-> & ? & Largest).
    destruct (_ || _) eqn:Test; [|apply not_true_iff_false in Test];
      rewrite orb_true_iff, andb_true_iff, !N.ltb_lt, N.eqb_eq in Test;
      (repeat split; [auto with datatypes|]); intros u [?%Largest|[<-|[]]]%in_app_iff; lia.
  - subst l. cbn. repeat split; auto. intros u [<-|[]]. lia.
Qed.

(** * The rules *)

Definition size_rule := size -> list (id * N) -> size.
Definition exact_sizes : size_rule := fun _ => size_target.

(** [nca_l] is [labels_with exact_sizes], and [steady_labels] is [labels_with steady_size_target]. *)
Definition labels_with {W} (target : size_rule) (parent : pointers) : algorithm label_rule variables W :=
  fun node =>
    let host := fun v _ => parent v in
    moves_to (my_state node)
      (target (size_of (my_state node)) (counts (children_variables host (fun own => own) node)))
      (my_id node) (parent_variables host (fun own => own) node).

Definition counts_in (x : configuration variables) (v : id) : N := count (size_of (x v)).
Definition heavy_in (x : configuration variables) : pointers := fun v => heavy (size_of (x v)).
Definition labels_in (x : configuration variables) (v : id) : label := label_of (x v).

Section Hosts.
  Context {St W : Type} (net : network W) (parent : pointers).
  Context (host : id -> St -> option id) (top : St -> variables) (c : configuration St).
  Context (Agrees : forall u, In u (nodes net) -> host u (c u) = parent u).

  Lemma children_in_view v :
    children_variables host top (view_of net c v) = map (fun u => (u, top (c u))) (children_of net parent v).
  Proof.
    unfold children_variables, children_of. cbn. generalize (neighbor_inside net v).
    induction (links net v) as [|[u w] l IH]; cbn; intro Inside; [easy|]. rewrite Agrees by eauto.
    specialize (IH ltac:(eauto)). destruct (parent u) as [p|]; cbn; [destruct (N.eqb p v)|]; cbn; congruence.
  Qed.

  Lemma parent_in_view v : In v (nodes net) ->
    parent_variables host top (view_of net c v) =
    match parent v with
    | Some p => if existsb (fun link => N.eqb (fst link) p) (links net v) then Some (top (c p)) else None
    | None => None
    end.
  Proof.
    intro Inside. unfold parent_variables, find_neighbor. cbn. rewrite Agrees by easy. destruct (parent v) as [p|]; [|easy].
    induction (links net v) as [|[u w] l IH]; cbn; [easy|]. now destruct (N.eqb_spec u p) as [->|].
  Qed.
End Hosts.

(** On a host whose pointers are [parent], each layer moves as it does alone. *)
Lemma nca_l_moves_hosted {St W} (net : network W) parent host (top : St -> variables) c v :
  (forall u, In u (nodes net) -> host u (c u) = parent u) -> In v (nodes net) ->
  nca_l_moves host top (view_of net c v) = nca_l parent (view_of net (fun u => top (c u)) v).
Proof. intros. unfold nca_l, nca_l_moves. now rewrite !(children_in_view net parent), !(parent_in_view net parent). Qed.

Lemma steady_moves_hosted {St W} (net : network W) parent host (top : St -> variables) c v :
  (forall u, In u (nodes net) -> host u (c u) = parent u) -> In v (nodes net) ->
  steady_moves host top (view_of net c v) = steady_labels parent (view_of net (fun u => top (c u)) v).
Proof.
  intros. unfold steady_labels, steady_moves. now rewrite !(children_in_view net parent), !(parent_in_view net parent).
Qed.

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers) (Forest : is_forest net parent) (target : size_rule).
  Notation inside v := (In v (nodes net)).
  Notation next := (next_state (labels_with target parent) net).
  Implicit Type x : configuration variables.

  Definition size_due x v : size := target (size_of (x v)) (with_counts (counts_in x) (children_of net parent v)).

  (** The target of [Label], or the present label while the node waits. *)
  Definition label_due x v : label :=
    match label_below v (option_map x (parent v)) with Some l => l | None => label_of (x v) end.

  Lemma rules_in_forest x v : inside v ->
    labels_with target parent (view_of net x v) = moves_to (x v) (size_due x v) v (option_map x (parent v)).
  Proof.
    intro Inside. unfold labels_with, counts. rewrite (children_in_view net parent), (parent_in_view net parent) by easy.
    rewrite map_map. f_equal. destruct (Forest v Inside) as [Linked _]. destruct (parent v) as [p|]; [|easy].
    destruct (Linked p eq_refl) as [w ?]. rewrite (proj2 (existsb_exists _ _)); [easy|].
    exists (p, w). now rewrite N.eqb_refl.
  Qed.

  Lemma next_size x v : inside v -> size_of (next x v) = size_due x v.
  Proof.
    intro Inside. unfold next_state. rewrite rules_in_forest by easy. unfold moves_to.
    destruct (size_eqb_spec (size_due x v) (size_of (x v))); [|easy].
    destruct (label_below _ _) as [l|]; [destruct (label_eqb l _)|]; easy.
  Qed.

  Lemma next_label x v : inside v ->
    label_of (next x v) = if size_eqb (size_due x v) (size_of (x v)) then label_due x v else label_of (x v).
  Proof.
    intro Inside. unfold next_state, label_due. rewrite rules_in_forest by easy. unfold moves_to.
    destruct (size_eqb _ _); [|easy].
    destruct (label_below _ _) as [l|]; [destruct (label_eqb_spec l (label_of (x v)))|]; easy.
  Qed.

  Lemma disabled_when_due x v : inside v ->
    labels_with target parent (view_of net x v) = None <-> size_due x v = size_of (x v) /\ label_due x v = label_of (x v).
  Proof.
    intro Inside. rewrite rules_in_forest by easy. unfold moves_to, label_due.
    destruct (size_eqb_spec (size_due x v) (size_of (x v))); [|easy].
    destruct (label_below _ _) as [l|]; [destruct (label_eqb_spec l (label_of (x v)))|]; easy.
  Qed.

  Lemma silent_when_due x :
    silent (labels_with target parent) net x <->
    forall v, inside v -> size_due x v = size_of (x v) /\ label_due x v = label_of (x v).
  Proof.
    split.
    - intros Silent v Inside. apply disabled_when_due; [easy|].
      destruct (labels_with _ _ _) eqn:Move; [|easy]. destruct (Silent v). split; congruence.
    - intros Due v [Inside []]. apply disabled_when_due; auto.
  Qed.

  Lemma same_child_counts (k k' : id -> N) v :
    (forall c, child_of net parent v c -> k c = k' c) ->
    with_counts k (children_of net parent v) = with_counts k' (children_of net parent v).
  Proof. intro Same. apply map_ext_in. intros c ?%in_children; [|easy]. now rewrite Same. Qed.

  Context (Small : (N.of_nat (node_count net) <= MAX_U32)%N).

  Lemma true_counts_are_exact v : inside v ->
    count (size_target (with_counts (true_count net parent) (children_of net parent v))) = true_count net parent v.
  Proof.
    intro. rewrite target_count, <- true_counts_add_up by easy. pose proof (true_count_at_most net parent v). lia.
  Qed.

  (** Below a right label, the target is the right label: nothing saturates, and no child waits. *)
  Lemma label_due_is_right k chosen x v :
    subtree_counts net parent k -> steady_choice net parent k chosen -> inside v ->
    (forall p, parent v = Some p -> heavy_in x p = chosen p /\ has_label parent chosen p (labels_in x p)) ->
    has_label parent chosen v (label_due x v).
  Proof.
    intros Counts Choice Inside Above. unfold label_due, label_below, label_target.
    destruct (parent v) as [p|] eqn:Points; cbn [option_map]; [|now constructor].
    assert (Up : inside p) by eauto using parent_inside.
    destruct (Above p eq_refl) as [Heavy Label]. unfold heavy_in, labels_in in *. rewrite Heavy.
    destruct (pointer_eqb_spec (chosen p) (Some v)).
    - pose proof (last_distance_is_small _ _ Forest _ _ _ Label Up) as Near.
      pose proof (true_count_positive _ _ Forest p Up).
      destruct (label_ends _ _ Label) as (way & first & hops & Ends). rewrite Ends in *.
      rewrite last_last in Near. rewrite last_pair_end, length_but_one, ending_with_app.
      unfold saturating_add. cbn [fst snd] in *. rewrite N.min_l by lia. now apply (heavy_label _ _ v p).
    - rewrite (proj2 (Nat.ltb_lt _ _)).
      + unfold ending_with. rewrite firstn_all. now apply (light_label _ _ v p).
      + apply (steady_label_fits _ _ Forest k chosen Counts p); auto. unfold MAX_U32 in Small. lia.
  Qed.

  Lemma silent_labels_are_right x :
    silent (labels_with target parent) net x ->
    subtree_counts net parent (counts_in x) -> steady_choice net parent (counts_in x) (heavy_in x) ->
    labelled net parent (heavy_in x) (labels_in x).
  Proof.
    rewrite silent_when_due. intros Due Counts Choice. refine (from_the_roots _ _ Forest _ _). intros v Inside IH.
    unfold labels_in at 1. destruct (Due v Inside) as [_ <-]. eapply label_due_is_right; eauto.
  Qed.
End Forest.
