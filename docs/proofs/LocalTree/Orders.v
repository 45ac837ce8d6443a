(** Total orders, and the order of routes.

    Routes compare by the rank of their root and then by cost. No two roots have the same rank, so
    that is a total order too. It may have endless falling chains, so where a proof needs a least
    route, it takes it from a finite list. *)
From SS Require Export Rules.LocalTree Theory.Order.
From Coq Require Export Lia Classical.

Lemma is_lt_spec c : is_lt c = true <-> c = Lt.
Proof. now destruct c. Qed.

Lemma is_le_spec c : is_le c = true <-> c <> Gt.
Proof. now destruct c. Qed.

Lemma is_eq_spec c : is_eq c = true <-> c = Eq.
Proof. now destruct c. Qed.

Section TotalOrder.
  Context {A : Type} `{Ordered A}.
  Implicit Types a b c : A.
  Local Notation "a < b" := (order a b = Lt).
  Local Notation "a <= b" := (order a b <> Gt).

  Lemma at_most_cases a b : a <= b <-> a < b \/ a = b.
  Proof. rewrite <- order_eq. destruct (order a b); intuition congruence. Qed.

  Lemma at_most_iff_not_above a b : a <= b <-> ~ b < a.
  Proof. now rewrite order_gt. Qed.

  Lemma at_most_refl a : a <= a.
  Proof. now rewrite order_refl. Qed.

  Lemma below_irrefl a : ~ a < a.
  Proof. now rewrite order_refl. Qed.

  Lemma below_at_most a b : a < b -> a <= b.
  Proof. congruence. Qed.

  Lemma at_most_below_trans a b c : a <= b -> b < c -> a < c.
  Proof. intros [?| ->]%at_most_cases; eauto using order_trans. Qed.

  Lemma below_at_most_trans a b c : a < b -> b <= c -> a < c.
  Proof. intros ? [?| <-]%at_most_cases; eauto using order_trans. Qed.

  Lemma at_most_trans a b c : a <= b -> b <= c -> a <= c.
  Proof. intros [?| ->]%at_most_cases; eauto using below_at_most, below_at_most_trans. Qed.

  Lemma at_most_antisym a b : a <= b -> b <= a -> a = b.
  Proof. now intros [?|?]%at_most_cases ?%at_most_iff_not_above. Qed.
End TotalOrder.

(** Induction along a strict order, on the members of a finite list. *)
Lemma finite_induction {A} (below : A -> A -> Prop) (l : list A) (P : A -> Prop) :
  (forall a, ~ below a a) -> (forall a b c, below a b -> below b c -> below a c) ->
  (forall a, In a l -> (forall b, In b l -> below b a -> P b) -> P a) ->
  forall a, In a l -> P a.
Proof.
  intros Irrefl Trans Step.
  assert (Minimal : forall k, (forall a, In a k -> P a) \/
            exists a, In a k /\ ~ P a /\ forall b, In b k -> below b a -> P b).
  { induction k as [|x k [All|(a & Inside & Fails & Least)]]; [now left| |].
    - destruct (classic (P x)); [left; intros a [<-|?]; auto|].
      right. exists x. repeat split; [now left|easy|]. intros b [<-|?] Below; [now apply Irrefl in Below|auto].
    - right. destruct (classic (below x a /\ ~ P x)) as [[? ?]|Otherwise].
      + exists x. repeat split; [now left|easy|]. intros b [<-|?] Below; [now apply Irrefl in Below|eauto].
      + exists a. repeat split; [now right|easy|]. intros b [<-|?] Below; [apply NNPP; tauto|auto]. }
  destruct (Minimal l) as [All|(a & Inside & Fails & Least)]; [easy|]. destruct Fails. now apply Step.
Qed.

(** Of the members of a finite list that have a property, one is the least. *)
Lemma least_exists {A} `{Ordered A} (l : list A) (P : A -> Prop) a :
  In a l -> P a -> exists least, P least /\ forall b, In b l -> P b -> order least b <> Gt.
Proof.
  intro Inside. pattern a. revert a Inside.
  apply (finite_induction (fun a b => order a b = Lt)); [apply below_irrefl | apply order_trans|].
  intros a _ Lower Holds.
  destruct (classic (exists b, In b l /\ P b /\ order b a = Lt)) as [(b & ? & ? & ?)|None]; [eauto|].
  exists a. split; [easy|]. intros b ? ?. apply at_most_iff_not_above. eauto 6.
Qed.

(** * Routes *)

Lemma rank_injective preferred a b : rank preferred a = rank preferred b -> a = b.
Proof.
  induction preferred as [|first rest IH]; cbn; [easy|].
  destruct (N.eqb_spec first a), (N.eqb_spec first b); lia.
Qed.

#[local, refine] Instance route_ordered {C} `{Ordered C} (preferred : list id) : Ordered (tree_route C) :=
  { order := route_order preferred }.
Proof.
  all: unfold route_order.
  - intros [] []. rewrite then_by_eq, N.compare_eq_iff, order_eq. cbn.
    split; [now intros [->%rank_injective ->] | now intros [= -> ->]].
  - intros a b. now rewrite <- then_by_opposite, <- N.compare_antisym, <- order_opposite.
  - intros a b c. rewrite !then_by_lt, !N.compare_eq_iff, !N.compare_lt_iff.
    intros [?|[? ?]] [?|[? ?]]; [left; lia ..|]. right. split; [lia | eauto using order_trans].
Defined.

(** In the proofs, the list of preferred roots is always the first list of ids in the context. *)
#[export] Hint Extern 0 (Ordered (tree_route _)) =>
  match reverse goal with preferred : list id |- _ => exact (route_ordered preferred) end : typeclass_instances.

Notation "a ≺ b" := (order a b = Lt) (at level 70).
Notation "a ≼ b" := (order a b <> Gt) (at level 70).

(** Induction over nodes, from the lower values of [f] to the higher. *)
Lemma rising_induction {A} `{Ordered A} (f : id -> A) (l : list id) (P : id -> Prop) :
  (forall v, In v l -> (forall u, In u l -> f u ≺ f v -> P u) -> P v) -> forall v, In v l -> P v.
Proof. apply finite_induction; intros *; [apply below_irrefl | apply order_trans]. Qed.

Lemma falling_induction {A} `{Ordered A} (f : id -> A) (l : list id) (P : id -> Prop) :
  (forall v, In v l -> (forall u, In u l -> f v ≺ f u -> P u) -> P v) -> forall v, In v l -> P v.
Proof. apply finite_induction; intros *; [apply below_irrefl | eauto using order_trans]. Qed.
