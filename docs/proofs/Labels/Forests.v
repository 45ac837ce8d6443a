(** Facts about a forest of parent pointers: its height, two inductions, and the sizes of subtrees.

    Pointers lead one way, so a node has one depth, and that rules out cycles. A subtree is its top
    node and its children's subtrees, which do not overlap; so their sizes add up. *)
From SS Require Export LabelGoals.
From Coq Require Import Lia PeanoNat Sorted Permutation.

Section Pointers.
  Context {parent : pointers}.

  Lemma above_add j k : forall v a,
    above parent (j + k) v a <-> exists b, above parent j v b /\ above parent k b a.
  Proof.
    induction j as [|j IH]; cbn; intros v a; split.
    - eauto.
    - now intros (b & -> & ?).
    - intros (p & ? & (b & ? & ?)%IH). eauto.
    - intros (b & (p & ? & ?) & ?). exists p. rewrite IH. eauto.
  Qed.

  Lemma above_last k v a :
    above parent (S k) v a <-> exists c, above parent k v c /\ parent c = Some a.
  Proof.
    rewrite <- Nat.add_1_r, above_add. cbn. split; [intros (c & ? & p & ? & ->) | intros (c & ? & ?)]; eauto.
  Qed.

  Lemma above_unique k : forall v a b, above parent k v a -> above parent k v b -> a = b.
  Proof.
    induction k as [|k IH]; cbn; [congruence|]. intros v a b (p & ? & ?) (q & ? & ?).
    replace q with p in * by congruence. eauto.
  Qed.

  Lemma ancestor_self v : ancestor parent v v.
  Proof. now exists 0. Qed.

  Lemma ancestor_parent v p : parent v = Some p -> ancestor parent p v.
  Proof. exists 1, p. easy. Qed.

  Lemma ancestor_trans a b v : ancestor parent a b -> ancestor parent b v -> ancestor parent a v.
  Proof. intros [k ?] [j ?]. exists (j + k). apply above_add. eauto. Qed.

  Lemma ancestor_cases a v :
    ancestor parent a v <-> a = v \/ exists p, parent v = Some p /\ ancestor parent a p.
  Proof.
    split.
    - intros [[|k] Above]; [now left|]. destruct Above as (p & ? & ?). right. exists p. split; [|exists k]; easy.
    - intros [->|(p & ? & ?)]; eauto using ancestor_self, ancestor_parent, ancestor_trans.
  Qed.

  Lemma depth_unique j : forall k v a b,
    above parent j v a -> parent a = None -> above parent k v b -> parent b = None -> j = k.
  Proof.
    induction j as [|j IH]; intros [|k] v a b; cbn; [easy | ..].
    - intros -> ? (p & ? & _). congruence.
    - intros (p & ? & _) _ ->. congruence.
    - intros (p & ? & ?) ? (q & ? & ?) ?. replace q with p in * by congruence. eauto.
  Qed.
End Pointers.

Definition total (l : list N) : N := fold_right N.add 0%N l.

Lemma total_pointwise {A} (f g : A -> N) l :
  (forall a, In a l -> f a <= g a)%N -> (total (map f l) <= total (map g l))%N.
Proof. induction l; cbn; [easy|]. intro. apply N.add_le_mono; auto. Qed.

Lemma one_of_total {A} (f : A -> N) l a : In a l -> (f a <= total (map f l))%N.
Proof. unfold total. induction l as [|b l IH]; cbn; [easy|]. intros [->|?%IH]; lia. Qed.

Lemma two_of_total {A} (f : A -> N) l a b :
  In a l -> In b l -> a <> b -> (f a + f b <= total (map f l))%N.
Proof.
  induction l as [|c l IH]; [easy|]. change (total (map f (c :: l))) with (f c + total (map f l))%N.
  intros [->|InA] [->|InB] Differ; [easy | apply (one_of_total f) in InB | apply (one_of_total f) in InA |
    specialize (IH InA InB Differ)]; lia.
Qed.

Lemma disjoint_lists_join {A B} (f : A -> list B) l :
  NoDup l -> (forall a, NoDup (f a)) ->
  (forall a a' b, In a l -> In a' l -> In b (f a) -> In b (f a') -> a = a') -> NoDup (flat_map f l).
Proof.
  intros Unique Each. induction Unique as [|a l New _ IH]; cbn; intro Disjoint; [constructor|].
  assert (Apart : forall b, In b (f a) -> ~ In b (flat_map f l)).
  { intros b ? (a' & ? & ?)%in_flat_map. apply New. now rewrite (Disjoint a a' b) by auto. }
  induction (Each a) as [|b rest ? _ IHrest]; cbn in *; [apply IH; eauto|].
  constructor; [rewrite in_app_iff; intros [?|?]; [easy | now apply (Apart b); auto] | auto].
Qed.

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers).
  Notation inside v := (In v (nodes net)).

  (** The neighbours that point at [v], by rising id. *)
  Definition children_of (v : id) : list id :=
    filter (fun u => match parent u with Some p => N.eqb p v | None => false end) (map fst (links net v)).

  Fixpoint reaches_within (fuel : nat) (v a : id) : bool :=
    match fuel with
    | 0 => false
    | S less => N.eqb v a || match parent v with Some p => reaches_within less p a | None => false end
    end.

  Definition subtree (v : id) : list id := filter (fun u => reaches_within (node_count net) u v) (nodes net).
  Definition true_count (v : id) : N := N.of_nat (length (subtree v)).

  (** Everything in the subtree of [v] is fewer than [k] hops below it. *)
  Definition lower_than (k : nat) (v : id) : Prop := forall j u, inside u -> above parent j u v -> j < k.

  Lemma neighbor_inside v u w : In (u, w) (links net v) -> inside u.
  Proof. eauto using links_inside, links_symmetric. Qed.

  Lemma children_unique v : NoDup (children_of v).
  Proof.
    apply NoDup_filter. induction (links_sorted _ net v) as [|u l _ IH Larger]; constructor; [|easy].
    rewrite Forall_forall in Larger. intros ?%Larger. lia.
  Qed.

  Lemma not_lower_than_0 v : inside v -> ~ lower_than 0 v.
  Proof. intros Inside Lower. specialize (Lower 0 v Inside eq_refl). lia. Qed.

  Lemma child_is_lower k v c : lower_than (S k) v -> parent c = Some v -> lower_than k c.
  Proof. intros Lower ? j u ? ?. apply Nat.succ_lt_mono, (Lower _ u); [|apply above_last]; eauto. Qed.

  Lemma all_lower_than h v : height_at_most net parent h -> lower_than (S h) v.
  Proof. intros Height j u ? ?. eapply Nat.lt_succ_r, Height; eauto. Qed.

  Context (Forest : is_forest net parent).

  Lemma parent_inside v p : inside v -> parent v = Some p -> inside p.
  Proof. intros [Linked _]%Forest [w ?]%Linked. eauto using neighbor_inside. Qed.

  Lemma ancestor_inside a v : ancestor parent a v -> inside v -> inside a.
  Proof.
    intros [k Above]. revert v Above. induction k; cbn; [now intros v ->|].
    intros v (p & ? & ?) ?. eauto using parent_inside.
  Qed.

  Lemma in_children v c : In c (children_of v) <-> child_of net parent v c.
  Proof.
    unfold children_of, child_of. rewrite filter_In, in_map_iff. split.
    - intros [([u w] & <- & ?) Points]. cbn in *. split; [eauto using neighbor_inside|].
      destruct (parent u); [now apply N.eqb_eq in Points as -> | easy].
    - intros [[Linked _]%Forest Points]. rewrite Points, N.eqb_refl. apply Linked in Points as [w ?].
      split; [|easy]. exists (c, w). auto using links_symmetric.
  Qed.

  Lemma from_the_roots (P : id -> Prop) :
    (forall v, inside v -> (forall p, parent v = Some p -> P p) -> P v) -> forall v, inside v -> P v.
  Proof.
    intros Step v Inside. destruct (Forest v Inside) as (_ & root & [k Above] & Root).
    revert v Inside Above. induction k as [|k IH]; cbn; intros v Inside Above; apply Step; auto; intros p ?.
    - congruence.
    - destruct Above as (q & ? & ?). apply IH; [eauto using parent_inside | congruence].
  Qed.

  Lemma no_cycle k v : inside v -> above parent k v v -> k = 0.
  Proof.
    intros (_ & root & [j Above] & Root)%Forest Cycle.
    enough (k + j = j) by lia. eapply depth_unique; eauto. apply above_add. eauto.
  Qed.

  Lemma child_is_no_ancestor v p : inside v -> parent v = Some p -> ~ ancestor parent v p.
  Proof. intros Inside ? [k ?]. enough (S k = 0) by easy. apply (no_cycle _ v Inside). cbn. eauto. Qed.

  Lemma ancestor_antisym u v : inside v -> ancestor parent u v -> ancestor parent v u -> u = v.
  Proof.
    intros Inside [?|(p & Points & ?)]%ancestor_cases ?; [easy|].
    destruct (child_is_no_ancestor v p Inside Points). eauto using ancestor_trans.
  Qed.

  (** The nodes on a way up are all different. *)
  Lemma way_up_is_short k v a : inside v -> above parent k v a -> k < node_count net.
  Proof.
    intros Inside Above.
    assert (exists way, NoDup way /\ length way = S k /\ forall u, In u way -> ancestor parent u v)
      as (way & Unique & Length & Ancestors).
    { revert v Inside Above. induction k as [|k IH]; intros v Inside Above.
      - exists [v]. repeat split; [repeat constructor; easy|]. intros u [<-|[]]. apply ancestor_self.
      - destruct Above as (p & Points & Above). destruct (IH p) as (way & ? & ? & Up); eauto using parent_inside.
        exists (v :: way). repeat split; [|cbn; lia|].
        + constructor; [|easy]. intros ?%Up. now apply (child_is_no_ancestor v p).
        + intros u [<-|?%Up]; apply ancestor_cases; eauto. }
    unfold lt. rewrite <- Length. apply NoDup_incl_length; [easy|]. intros u ?. eauto using ancestor_inside.
  Qed.

  Lemma forest_height : height_at_most net parent (node_count net - 1).
  Proof. intros v k a Inside ?%way_up_is_short; [lia|easy]. Qed.

  Lemma from_the_leaves (P : id -> Prop) :
    (forall v, inside v -> (forall c, child_of net parent v c -> P c) -> P v) -> forall v, inside v -> P v.
  Proof.
    intros Step v. generalize (all_lower_than _ v forest_height). generalize (S (node_count net - 1)).
    intro k. revert v. induction k as [|k IH]; intros v Lower Inside; [now apply not_lower_than_0 in Lower|].
    apply Step; [easy|]. intros c [? ?]. eauto using child_is_lower.
  Qed.

  (** * Subtrees *)

  Lemma reaches_within_spec fuel a : forall v,
    reaches_within fuel v a = true <-> exists k, k < fuel /\ above parent k v a.
  Proof.
    induction fuel as [|fuel IH]; intro v; cbn; [split; [easy | intros (? & ? & _); lia]|].
    rewrite orb_true_iff, N.eqb_eq. split.
    - intros [?|Up]; [exists 0; split; [lia|easy]|]. destruct (parent v) as [p|] eqn:?; [|easy].
      apply IH in Up as (k & ? & ?). exists (S k). cbn. split; [lia|eauto].
    - intros ([|k] & ? & Above); [now left|right]. destruct Above as (p & -> & ?). apply IH. exists k. split; [lia|easy].
  Qed.

  Lemma in_subtree v u : In u (subtree v) <-> inside u /\ ancestor parent v u.
  Proof.
    unfold subtree, ancestor. rewrite filter_In, reaches_within_spec.
    split; [intros (? & k & _ & ?) | intros (? & k & ?)]; eauto 6 using way_up_is_short.
  Qed.

  Lemma subtree_unique v : NoDup (subtree v).
  Proof. apply NoDup_filter, nodes_unique. Qed.

  Lemma subtree_counts_are_true (count : id -> N) :
    subtree_counts net parent count <-> forall v, inside v -> count v = true_count v.
  Proof.
    split; intros Counts v Inside.
    - destruct (Counts v Inside) as (l & ? & -> & Members). unfold true_count. f_equal.
      apply Permutation_length, NoDup_Permutation; auto using subtree_unique. intro u. now rewrite in_subtree.
    - exists (subtree v). split; [apply subtree_unique|]. split; [now apply Counts | apply in_subtree].
  Qed.

  Lemma true_count_at_most v : (true_count v <= N.of_nat (node_count net))%N.
  Proof.
    enough (length (subtree v) <= node_count net) by (unfold true_count; lia).
    apply NoDup_incl_length; [apply subtree_unique | apply incl_filter].
  Qed.

  Lemma one_child_toward v c c' u :
    inside u -> parent c = Some v -> parent c' = Some v -> ancestor parent c u -> ancestor parent c' u -> c = c'.
  Proof.
    intros Inside Points Points' [j Above] [k Above'].
    enough (S j = S k) as [= ->] by eauto using above_unique.
    destruct (Forest v) as (_ & root & [d ?] & Root).
    { apply (ancestor_inside v u); [exists (S j); apply above_last|]; eauto. }
    enough (S j + d = S k + d) by lia.
    apply (@depth_unique parent _ _ u root root); auto; apply above_add; exists v; rewrite above_last; eauto.
  Qed.

  Lemma true_counts_add_up v : inside v -> true_count v = (1 + total (map true_count (children_of v)))%N.
  Proof.
    intro Inside.
    assert (Parts : Permutation (subtree v) (v :: flat_map subtree (children_of v))).
    { apply NoDup_Permutation; [apply subtree_unique | constructor |].
      - intros (c & [? ?]%in_children & [_ ?]%in_subtree)%in_flat_map. now apply (child_is_no_ancestor c v).
      - apply disjoint_lists_join; auto using children_unique, subtree_unique.
        intros c c' u [_ ?]%in_children [_ ?]%in_children [? ?]%in_subtree [_ ?]%in_subtree.
        now apply (one_child_toward v c c' u).
      - intro u. cbn. rewrite in_flat_map, in_subtree. split.
        + intros [? [[|k] Above]]; [now left|right]. apply above_last in Above as (c & ? & ?).
          assert (ancestor parent c u) by now exists k.
          exists c. rewrite in_children, in_subtree. repeat split; eauto using ancestor_inside.
        + intros [<-|(c & [_ ?]%in_children & [? ?]%in_subtree)];
            eauto using ancestor_self, ancestor_trans, ancestor_parent. }
    unfold true_count at 1. rewrite (Permutation_length Parts). clear Parts. cbn [length].
    rewrite Nat2N.inj_succ, N.add_1_l. f_equal.
    induction (children_of v) as [|c l IH]; cbn; [easy|]. now rewrite app_length, Nat2N.inj_add, IH.
  Qed.

  Lemma true_count_positive v : inside v -> (1 <= true_count v)%N.
  Proof. intros ->%true_counts_add_up. lia. Qed.

  Lemma child_is_smaller v c : child_of net parent v c -> (true_count c < true_count v)%N.
  Proof.
    intro Child. rewrite (true_counts_add_up v) by (destruct Child; eauto using parent_inside).
    apply in_children, (one_of_total true_count) in Child. lia.
  Qed.

  Lemma two_children_are_smaller v c c' :
    child_of net parent v c -> child_of net parent v c' -> c <> c' -> (true_count c + true_count c' < true_count v)%N.
  Proof.
    intros Child Child' Differ. rewrite (true_counts_add_up v) by (destruct Child; eauto using parent_inside).
    apply in_children in Child, Child'. pose proof (two_of_total true_count _ _ _ Child Child' Differ). lia.
  Qed.
End Forest.
