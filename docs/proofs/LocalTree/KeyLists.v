(** Lists of bottlenecks, without their cap.

    Extending a list by a link keeps the keys at its front that are at least as heavy, and adds
    the link: [kept link l ++ [link]]. That makes a list greater and keeps the order of two lists.
    It leaves alone the keys that are heavier than the link. *)
From SS Require Export Rules.Metrics LocalTree.Orders.

#[export, refine] Instance key_ordered {W} `{Ordered W} : Ordered (key W) := { order := key_order }.
Proof.
  - apply key_order_eq.
  - apply key_order_opposite.
  - intros a b c. rewrite !key_order_lt. apply lighter_trans.
Defined.

#[export] Instance keys_ordered {W} `{Ordered W} : Ordered (list (key W)) :=
  Build_Ordered _ keys_order keys_order_eq keys_order_opposite keys_order_trans.

Section KeyLists.
  Context {W : Type} `{Ordered W}.
  Implicit Types (x y link : key W) (a b l : list (key W)).

  Lemma kept_cons link x l :
    x ≺ link /\ kept link (x :: l) = [] \/ link ≼ x /\ kept link (x :: l) = x :: kept link l.
  Proof.
    rewrite at_most_iff_not_above. cbn. unfold key_ltb. destruct (key_order x link); cbn; auto; now right.
  Qed.

  Lemma cons_at_most x y a b : x :: a ≼ y :: b <-> x ≺ y \/ x = y /\ a ≼ b.
  Proof. cbn. rewrite <- key_order_eq. destruct (key_order x y); cbn; intuition congruence. Qed.

  Lemma nil_at_most l : [] ≼ l.
  Proof. now destruct l. Qed.

  Lemma single_at_most x y l : x ≼ y -> [x] ≼ y :: l.
  Proof. intros [?|?]%at_most_cases; apply cons_at_most; [now left|]. right. split; [easy | apply nil_at_most]. Qed.

  Lemma kept_is_no_longer link l : length (kept link l) <= length l.
  Proof. induction l as [|x l IH]; [easy|]. destruct (kept_cons link x l) as [[_ ->]|[_ ->]]; cbn; lia. Qed.

  Lemma all_kept link l : length l <= length (kept link l) -> kept link l = l.
  Proof.
    induction l as [|x l IH]; [easy|]. destruct (kept_cons link x l) as [[_ ->]|[_ ->]]; cbn; [lia|].
    intro. rewrite IH; [easy|lia].
  Qed.

  Lemma extended_is_greater link l : l ≺ kept link l ++ [link].
  Proof.
    induction l as [|x l IH]; [easy|]. destruct (kept_cons link x l) as [[? ->]|[_ ->]]; apply then_by_lt; [now left|].
    right. split; [now apply key_order_eq | easy].
  Qed.

  Lemma link_at_most_extended link l : [link] ≼ kept link l ++ [link].
  Proof.
    destruct l as [|x l]; [apply at_most_refl|].
    destruct (kept_cons link x l) as [[_ ->]|[? ->]]; [apply at_most_refl | now apply single_at_most].
  Qed.

  (** Of two lists in order, the second keeps its first key if the first does. *)
  Lemma kept_in_step link x y a b : x :: a ≼ y :: b -> link ≼ x -> kept link (y :: b) = y :: kept link b.
  Proof.
    intros Before%cons_at_most Heavy. destruct (kept_cons link y b) as [[Light _]|[_ ?]]; [|easy].
    apply at_most_iff_not_above in Heavy as []. destruct Before as [?|[-> _]]; eauto using @order_trans.
  Qed.

  Lemma kept_keeps_order link a : forall b, a ≼ b -> kept link a ≼ kept link b.
  Proof.
    induction a as [|x a IH]; intros b Before; [apply nil_at_most|]. destruct b as [|y b]; [easy|].
    destruct (kept_cons link x a) as [[_ ->]|[Heavy ->]]; [apply nil_at_most|].
    rewrite (kept_in_step _ _ _ _ _ Before Heavy). apply cons_at_most.
    apply cons_at_most in Before as [?|[? ?]]; auto.
  Qed.

  Lemma extended_keeps_order link a : forall b, a ≼ b -> kept link a ++ [link] ≼ kept link b ++ [link].
  Proof.
    induction a as [|x a IH]; intros b Before; [apply link_at_most_extended|]. destruct b as [|y b]; [easy|].
    destruct (kept_cons link x a) as [[_ ->]|[Heavy ->]]; [apply link_at_most_extended|].
    rewrite (kept_in_step _ _ _ _ _ Before Heavy). cbn [app]. apply cons_at_most.
    apply cons_at_most in Before as [?|[? ?]]; auto.
  Qed.

  (** The same, if the greater list has no room for the link. *)
  Lemma extended_at_most_full link a : forall b,
    a ≼ b -> length (kept link a) < length (kept link b) -> kept link a ++ [link] ≼ b.
  Proof.
    assert (First : forall b, 0 < length (kept link b) -> [link] ≼ b).
    { intros [|y b]; [easy|]. destruct (kept_cons link y b) as [[_ ->]|[? _]]; [easy|].
      intros _. now apply single_at_most. }
    induction a as [|x a IH]; intros b Before; [apply First|]. destruct b as [|y b]; [easy|].
    destruct (kept_cons link x a) as [[_ ->]|[Heavy ->]]; [apply First|].
    rewrite (kept_in_step _ _ _ _ _ Before Heavy). cbn [app length]. intros ?%le_S_n. apply cons_at_most.
    apply cons_at_most in Before as [?|[? ?]]; auto.
  Qed.

  Lemma lighter_link_keeps_the_front link bar l : link ≺ bar -> kept bar (kept link l ++ [link]) = kept bar l.
  Proof.
    intro Light. assert (Dropped : forall x l, x ≺ bar -> kept bar (x :: l) = []).
    { intros x k Below. now destruct (kept_cons bar x k) as [[_ ?]|[?%at_most_iff_not_above _]]. }
    induction l as [|x l IH]; [now apply Dropped|]. destruct (kept_cons link x l) as [[? ->]|[_ ->]]; cbn [app].
    - rewrite !Dropped; eauto using @order_trans.
    - cbn [kept]. now rewrite IH.
  Qed.

  Lemma link_joins_the_front link l : kept link (kept link l ++ [link]) = kept link l ++ [link].
  Proof.
    assert (Own : kept link [link] = [link]) by now destruct (kept_cons link link []) as [[?%below_irrefl _]|[_ ?]].
    induction l as [|x l IH]; [easy|]. cbn [kept]. destruct (key_ltb x link) eqn:Light; [easy|].
    cbn [app kept]. now rewrite Light, IH.
  Qed.
End KeyLists.
