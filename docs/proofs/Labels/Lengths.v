(** A node has one label, and it is short.

    Each pair after the first stands for a light child on the way from the root, whose subtree is at
    most a half of its parent's (the paper's choice) or two thirds (a steady one). *)
From SS Require Export Labels.Forests.
From Coq Require Import Lia PeanoNat.

Section Labels.
  Context {parent heavy : pointers}.

  Lemma label_ends v l : has_label parent heavy v l -> exists way top hops, l = way ++ [(top, hops)].
  Proof. destruct 1; eauto. now exists [], v, 0%N. Qed.

  Lemma label_unique v l : has_label parent heavy v l -> forall l', has_label parent heavy v l' -> l = l'.
  Proof.
    induction 1 as [v ?|v p way top hops ? ? _ IH|v p way ? ? _ IH];
      destruct 1 as [v ?|v p' way' top' hops' ? ? Above|v p' way' ? ? Above]; try congruence;
      replace p' with p in * by congruence; apply IH in Above; [|congruence].
    now apply app_inj_tail in Above as [-> [= -> ->]].
  Qed.

  Lemma heavy_or_light p v : {heavy p = Some v} + {heavy p <> Some v}.
  Proof. decide equality. apply N.eq_dec. Qed.
End Labels.

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers) (Forest : is_forest net parent).
  Notation inside v := (In v (nodes net)).
  Notation n := (N.of_nat (node_count net)).
  Notation true_count := (true_count net parent).
  Local Open Scope N_scope.

  Lemma same_heavy_same_label heavy heavy' v l :
    (forall u, inside u -> heavy u = heavy' u) ->
    has_label parent heavy v l -> inside v -> has_label parent heavy' v l.
  Proof.
    intro Same. induction 1 as [|v p|v p]; intro Inside; [now constructor | ..];
      assert (inside p) by eauto using parent_inside; [apply (heavy_label _ _ v p) | apply (light_label _ _ v p)];
      rewrite <- ?Same; auto.
  Qed.

  Lemma heavy_children_weaken (suits suits' : id -> id -> Prop) heavy :
    (forall h c, inside h -> inside c -> suits h c -> suits' h c) ->
    heavy_children net parent suits heavy -> heavy_children net parent suits' heavy.
  Proof.
    intros Implies Choice v Inside. specialize (Choice v Inside). destruct (heavy v); [|easy].
    destruct Choice as [Heavy Suits]. split; [easy|]. intros c Child. apply Implies; [apply Heavy | apply Child | auto].
  Qed.

  Lemma papers_choice_is_steady count heavy :
    papers_choice net parent count heavy -> steady_choice net parent count heavy.
  Proof. apply heavy_children_weaken. lia. Qed.

  (** If a light subtree is at most [part / whole] of its parent's, each pair costs that factor. *)
  Lemma each_pair_shrinks (suits : id -> id -> Prop) part whole heavy v l :
    heavy_children net parent suits heavy ->
    (forall h c, inside h -> inside c -> suits h c -> whole * true_count c <= part * (true_count c + true_count h)) ->
    has_label parent heavy v l -> inside v ->
    whole ^ N.of_nat (length l - 1) * true_count v <= part ^ N.of_nat (length l - 1) * n.
  Proof.
    intros Choice Shrinks. induction 1 as [v|v p way top hops Points _ _ IH|v p way Points Light Above IH]; intro Inside.
    - apply N.mul_le_mono_l, true_count_at_most.
    - rewrite app_length in *. etransitivity; [|apply IH; eauto using parent_inside].
      now apply N.mul_le_mono_l, N.lt_le_incl, child_is_smaller.
    - assert (Up : inside p) by eauto using parent_inside. specialize (IH Up). specialize (Choice p Up).
      assert (Child : child_of net parent p v) by easy.
      destruct (heavy p) as [h|]; [destruct Choice as [Heavy Suits] | now destruct (Choice v)].
      assert (Smaller : whole * true_count v <= part * true_count p).
      { rewrite (Shrinks h v) by (auto; apply Heavy).
        apply N.mul_le_mono_l, N.lt_le_incl, two_children_are_smaller; auto; congruence. }
      replace (length (way ++ _) - 1)%nat with (S (length way - 1))
        by (apply label_ends in Above as (? & ? & ? & ->); rewrite !app_length; cbn; lia).
      rewrite Nat2N.inj_succ, !N.pow_succ_r'.
      apply (N.mul_le_mono_l _ _ (whole ^ N.of_nat (length way - 1))) in Smaller.
      apply (N.mul_le_mono_l _ _ part) in IH. lia.
  Qed.

  Context (count : id -> N) (heavy : pointers) (Counts : subtree_counts net parent count).

  Lemma papers_label_is_short v l :
    papers_choice net parent count heavy -> has_label parent heavy v l -> inside v ->
    N.of_nat (length l) <= N.log2 n + 1.
  Proof.
    intros Choice Label Inside. pose proof (true_count_positive _ _ Forest v Inside) as Positive.
    assert (Bound : 2 ^ N.of_nat (length l - 1) * true_count v <= 1 ^ N.of_nat (length l - 1) * n).
    { eapply each_pair_shrinks; eauto. intros h c ? ?. cbv beta.
      rewrite !(proj1 (subtree_counts_are_true _ _ Forest _) Counts) by easy. lia. }
    rewrite N.pow_1_l in Bound. enough (N.of_nat (length l - 1) <= N.log2 n) by lia.
    pose proof (true_count_at_most net parent v). apply N.log2_le_pow2; nia.
  Qed.

  Lemma steady_label_is_short v l :
    steady_choice net parent count heavy -> has_label parent heavy v l -> inside v ->
    3 ^ N.of_nat (length l - 1) <= 2 ^ N.of_nat (length l - 1) * n.
  Proof.
    intros Choice Label Inside. pose proof (true_count_positive _ _ Forest v Inside) as Positive.
    enough (3 ^ N.of_nat (length l - 1) * true_count v <= 2 ^ N.of_nat (length l - 1) * n) by nia.
    eapply each_pair_shrinks; eauto. intros h c ? ?. cbv beta.
    rewrite !(proj1 (subtree_counts_are_true _ _ Forest _) Counts) by easy. lia.
  Qed.

  (** So no light child waits below a right label. *)
  Lemma steady_label_fits v l :
    n < 2 ^ 32 -> steady_choice net parent count heavy -> has_label parent heavy v l -> inside v ->
    (length l < 64)%nat.
  Proof.
    intros Small Choice Label Inside. pose proof (steady_label_is_short v l Choice Label Inside) as Bound.
    apply Nat.nle_gt. intro Long.
    replace (N.of_nat (length l - 1)) with (63 + N.of_nat (length l - 64)) in Bound by lia.
    rewrite !N.pow_add_r in Bound. set (extra := N.of_nat (length l - 64)) in *.
    assert (2 ^ extra <= 3 ^ extra) by now apply N.pow_le_mono_l.
    assert (2 ^ extra <> 0) by now apply N.pow_nonzero.
    apply N.lt_le_incl, (N.mul_le_mono_l _ _ (2 ^ extra)) in Small. lia.
  Qed.

  (** So no right distance saturates. *)
  Lemma last_distance_is_small v l :
    has_label parent heavy v l -> inside v -> snd (last l (0, 0)) + true_count v <= n.
  Proof.
    induction 1 as [v|v p way top hops Points _ _ IH|v]; intro Inside; rewrite ?last_last in *;
      try apply true_count_at_most.
    specialize (IH ltac:(eauto using parent_inside)).
    pose proof (child_is_smaller _ _ Forest p v (conj Inside Points)). cbn in *. lia.
  Qed.
End Forest.
