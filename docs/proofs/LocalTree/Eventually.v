(** Properties of times that hold from some time on. *)
From Coq Require Import List Lia Classical Wf_nat.

Definition eventually (P : nat -> Prop) : Prop := exists first, forall t, first <= t -> P t.

Lemma eventually_both (P Q : nat -> Prop) : eventually P -> eventually Q -> eventually (fun t => P t /\ Q t).
Proof. intros [a HoldsP] [b HoldsQ]. exists (max a b). split; [apply HoldsP | apply HoldsQ]; lia. Qed.

Lemma eventually_weaken (P Q : nat -> Prop) : eventually P -> (forall t, P t -> Q t) -> eventually Q.
Proof. intros [first ?] ?. exists first. auto. Qed.

(** Each of finitely many members of a class gets there, so in the end all have. *)
Lemma eventually_all {A} (l : list A) (Class : A -> Prop) (P : A -> nat -> Prop) :
  (forall a, In a l -> Class a -> eventually (P a)) -> eventually (fun t => forall a, In a l -> Class a -> P a t).
Proof.
  induction l as [|x l IH]; intro Each; [now exists 0|].
  specialize (IH (fun a Inside => Each a (or_intror Inside))). destruct (classic (Class x)) as [Member|].
  - apply (eventually_weaken _ _ (eventually_both _ _ IH (Each x (or_introl eq_refl) Member))).
    intros t [? ?] a [<-|?]; auto.
  - apply (eventually_weaken _ _ IH). intros t ? a [<-|?]; [easy|auto].
Qed.

Lemma never_again (P : nat -> Prop) : ~ (forall first, exists t, first <= t /\ P t) -> eventually (fun t => ~ P t).
Proof. intros [first None]%not_all_ex_not. exists first. eauto. Qed.

Lemma stops_falling (f : nat -> nat) :
  eventually (fun t => f (S t) <= f t) -> eventually (fun t => f (S t) = f t).
Proof.
  intros [first Falls]. induction first as [first IH] using (induction_ltof1 _ f).
  assert (Bounded : forall t, first <= t -> f t <= f first).
  { induction 1 as [|t Later]; [easy|]. specialize (Falls t Later). lia. }
  destruct (classic (exists t, first <= t /\ f (S t) < f t)) as [(t & Later & ?)|None].
  - apply (IH (S t)); [specialize (Bounded t Later); unfold ltof; lia|]. intros. apply Falls. lia.
  - exists first. intros t Later. specialize (Falls t Later). assert (~ f (S t) < f t) by eauto. lia.
Qed.
