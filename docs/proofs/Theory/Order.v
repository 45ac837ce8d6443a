(** Edges and [out] values are totally ordered, and the executable order on edges is [lighter]. *)
From SS Require Export Rules.Edges.
From Coq Require Import Lia.

#[export, refine] Instance N_ordered : Ordered N := { order := N.compare }.
Proof.
  - apply N.compare_eq_iff.
  - apply N.compare_antisym.
  - apply N.lt_trans.
Defined.

Lemma order_refl {W} `{Ordered W} (a : W) : order a a = Eq.
Proof. now apply order_eq. Qed.

Lemma order_gt {W} `{Ordered W} (a b : W) : order a b = Gt <-> order b a = Lt.
Proof. rewrite (order_opposite a b). now destruct (order a b). Qed.

Lemma then_by_eq a b : then_by a b = Eq <-> a = Eq /\ b = Eq.
Proof. destruct a; cbn; intuition congruence. Qed.

Lemma then_by_lt a b : then_by a b = Lt <-> a = Lt \/ a = Eq /\ b = Lt.
Proof. destruct a; cbn; intuition congruence. Qed.

Lemma then_by_opposite a b : then_by (CompOpp a) (CompOpp b) = CompOpp (then_by a b).
Proof. now destruct a. Qed.

Section Order.
  Context {W : Type} `{Ordered W}.
  Implicit Types a b c : key W.

  Lemma key_order_lt a b : key_order a b = Lt <-> lighter a b.
  Proof. unfold key_order, lighter. now rewrite !then_by_lt, order_eq, N.compare_eq_iff. Qed.

  Lemma key_order_eq a b : key_order a b = Eq <-> a = b.
  Proof.
    unfold key_order. rewrite !then_by_eq, order_eq, !N.compare_eq_iff.
    destruct a, b; cbn. intuition congruence.
  Qed.

  Lemma key_order_opposite a b : key_order b a = CompOpp (key_order a b).
  Proof. unfold key_order. now rewrite <- !then_by_opposite, <- order_opposite, <- !N.compare_antisym. Qed.

  Lemma lighter_trans a b c : lighter a b -> lighter b c -> lighter a c.
  Proof.
    intros [?|[? ?]] [?|[? ?]]; [left; eauto using order_trans | left; congruence ..|].
    right. split; [congruence | lia].
  Qed.

  Lemma lighter_irrefl a : ~ lighter a a.
  Proof. unfold lighter. rewrite order_refl. intros [?|[_ ?]]; [easy|lia]. Qed.

  Lemma lighter_total a b : lighter a b \/ a = b \/ lighter b a.
  Proof.
    rewrite <- !key_order_lt, <- key_order_eq, (key_order_opposite a b).
    destruct (key_order a b); auto.
  Qed.

  Lemma key_ltb_spec a b : key_ltb a b = true <-> lighter a b.
  Proof. rewrite <- key_order_lt. unfold key_ltb. now destruct (key_order a b). Qed.

  Lemma key_eqb_spec a b : key_eqb a b = true <-> a = b.
  Proof. rewrite <- key_order_eq. unfold key_eqb. now destruct (key_order a b). Qed.

  Lemma out_order_eq (x y : out W) : out_order x y = Eq <-> x = y.
  Proof. destruct x, y; cbn; rewrite ?key_order_eq; intuition congruence. Qed.

  Lemma out_order_opposite (x y : out W) : out_order y x = CompOpp (out_order x y).
  Proof. destruct x, y; cbn; auto using key_order_opposite. Qed.

  Lemma out_order_trans (x y z : out W) : out_order x y = Lt -> out_order y z = Lt -> out_order x z = Lt.
  Proof. destruct x, y, z; cbn; try easy. rewrite !key_order_lt. apply lighter_trans. Qed.

  Lemma out_eqb_spec (x y : out W) : out_eqb x y = true <-> x = y.
  Proof. rewrite <- out_order_eq. unfold out_eqb. now destruct (out_order x y). Qed.
End Order.

Lemma edge_key_sym {W} (w : W) u v : edge_key w u v = edge_key w v u.
Proof. unfold edge_key. now rewrite N.min_comm, N.max_comm. Qed.
