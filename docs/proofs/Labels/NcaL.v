(** NCA-L falls silent with the paper's labels, on any host.

    The target of [Size] reads only the children, so sizes become right from the leaves up, one
    height in each round. Labels/Hosted.v does the rest. *)
From SS Require Export Labels.Hosted.
From Coq Require Import Lia PeanoNat.

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers) (Forest : is_forest net parent).
  Notation inside v := (In v (nodes net)).

  (** The paper's choice leaves no freedom. *)
  Lemma papers_labels_unique k chosen labels k' chosen' labels' :
    subtree_counts net parent k -> papers_choice net parent k chosen -> labelled net parent chosen labels ->
    subtree_counts net parent k' -> papers_choice net parent k' chosen' -> labelled net parent chosen' labels' ->
    forall v, inside v -> k v = k' v /\ chosen v = chosen' v /\ labels v = labels' v.
  Proof.
    rewrite !subtree_counts_are_true by easy. intros Counts Choice Labels Counts' Choice' Labels'.
    assert (Same : forall v, inside v -> chosen v = chosen' v).
    { intros v Inside. specialize (Choice v Inside). specialize (Choice' v Inside).
      destruct (chosen v) as [h|], (chosen' v) as [h'|];
        [|now destruct (Choice' h) | now destruct (Choice h') | easy].
      destruct Choice as [Child Best], Choice' as [Child' Best']. specialize (Best h' Child'). specialize (Best' h Child).
      destruct Child, Child'. rewrite !Counts in Best by easy. rewrite !Counts' in Best' by easy. f_equal. lia. }
    intros v Inside. rewrite Counts, Counts' by easy. repeat split; [auto|].
    eapply label_unique; [eapply same_heavy_same_label|]; eauto.
  Qed.

  Context (Small : (N.of_nat (node_count net) <= MAX_U32)%N).

  Definition true_size (v : id) : size := size_target (with_counts (true_count net parent) (children_of net parent v)).

  Lemma true_size_is_due x v :
    (forall c, child_of net parent v c -> size_of (x c) = true_size c) -> size_due net parent exact_sizes x v = true_size v.
  Proof.
    intro Below. unfold size_due, exact_sizes, true_size. f_equal. apply same_child_counts; [easy|].
    intros c Child. unfold counts_in. rewrite Below by easy. apply true_counts_are_exact; auto. apply Child.
  Qed.

  Lemma exact_sizes_at_rest x :
    (forall v, inside v -> size_due net parent exact_sizes x v = size_of (x v)) ->
    subtree_counts net parent (counts_in x) /\ papers_choice net parent (counts_in x) (heavy_in x).
  Proof.
    intro AtRest. split.
    - apply subtree_counts_are_true; [easy|]. intros v Inside. rewrite <- true_counts_are_exact by easy.
      unfold counts_in. f_equal. revert v Inside. refine (from_the_leaves _ _ Forest _ _).
      intros v Inside IH. rewrite <- AtRest by easy. now apply true_size_is_due.
    - intros v Inside. unfold heavy_in. rewrite <- AtRest by easy. unfold size_due, exact_sizes.
      pose proof (target_heavy (counts_in x) (children_of net parent v)) as Heavy. destruct (heavy _).
      + setoid_rewrite <- (in_children _ _ Forest). exact Heavy.
      + intro c. now rewrite <- in_children, Heavy.
  Qed.

  Theorem nca_l_silent_is_right x :
    silent (nca_l parent) net x ->
    subtree_counts net parent (counts_in x) /\ papers_choice net parent (counts_in x) (heavy_in x) /\
    labelled net parent (heavy_in x) (labels_in x).
  Proof.
    intro Silent. destruct (exact_sizes_at_rest x) as [Counts Choice].
    - now apply (silent_when_due _ _ Forest exact_sizes).
    - repeat split; auto. apply (silent_labels_are_right _ _ Forest exact_sizes); auto using papers_choice_is_steady.
  Qed.
End Forest.

Theorem nca_l_settles {R St W} {rules : algorithm R St W} {net} (r : run rules net) top parent start h :
  is_forest net parent -> (N.of_nat (node_count net) <= MAX_U32)%N -> height_at_most net parent h ->
  carries r top (nca_l parent) start ->
  forall t, rounds_pass r (2 * (h + 1)) start t -> silent (nca_l parent) net (fun u => top (at_time r t u)).
Proof.
  intros Forest Small Height Carries last Rounds.
  assert (ByHeight : forall k v, In v (nodes net) -> lower_than net parent k v ->
            forall t, rounds_pass r k start t -> size_of (top (at_time r t v)) = true_size net parent v).
  { induction k as [|k IH]; intros v Inside Lower; [now apply not_lower_than_0 in Lower|].
    apply (size_after_one_more r top parent exact_sizes start Forest Carries (fun s => s = _)); [easy|].
    intros t ?. apply true_size_is_due; auto. intros c [? ?]. eauto using child_is_lower. }
  replace (2 * (h + 1)) with (S h + S h) in Rounds by lia. apply rounds_add in Rounds as (rest & Before & After).
  assert (AtRest : forall v, In v (nodes net) ->
            size_due net parent exact_sizes (fun u => top (at_time r rest u)) v = size_of (top (at_time r rest v))).
  { intros v Inside. rewrite (ByHeight (S h)) by auto using all_lower_than.
    apply true_size_is_due; auto. intros c [? _]. apply (ByHeight (S h)); auto using all_lower_than. }
  destruct (exact_sizes_at_rest _ _ Forest Small _ AtRest).
  apply (silent_after_the_sizes r top parent exact_sizes start Forest Carries rest) with (h := h);
    eauto using rounds_forward, papers_choice_is_steady.
Qed.
