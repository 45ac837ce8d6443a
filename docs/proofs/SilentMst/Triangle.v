(** A network for the theorem's instance: a triangle, and one node on its own.

    The links 1–2, 2–3 and 1–3 weigh 10, 20 and 30, so the minimum forest has the first two. *)
From SS Require Export Theory.Spanning.
From Coq Require Import Sorted.
Local Open Scope N_scope.

Definition triangle_links (v : id) : list (id * N) :=
  match v with
  | 1 => [(2, 10); (3, 30)]
  | 2 => [(1, 10); (3, 20)]
  | 3 => [(1, 30); (2, 20)]
  | _ => []
  end.

Lemma each_triangle_link (P : id -> id -> N -> Prop) :
  P 1 2 10 -> P 1 3 30 -> P 2 1 10 -> P 2 3 20 -> P 3 1 30 -> P 3 2 20 ->
  forall v u w, In (u, w) (triangle_links v) -> P v u w.
Proof. intros ? ? ? ? ? ? [|[[]|[]|]] u w; try easy; now intros [[= <- <-]|[[= <- <-]|[]]]. Qed.

Definition triangle : network N.
Proof.
  apply (Build_network N [1; 2; 3; 4] triangle_links).
  - repeat constructor; cbn; intuition discriminate.
  - intros [|[[]|[]|]]; repeat constructor.
  - apply each_triangle_link; cbn; auto.
  - apply each_triangle_link; cbn; auto.
  - intros v w Loop. now apply (each_triangle_link (fun v u _ => v <> u)) in Loop.
Defined.

Lemma triangle_forest parent : is_minimum_forest triangle parent ->
  (parent 1 = Some 2 \/ parent 2 = Some 1) /\ (parent 2 = Some 3 \/ parent 3 = Some 2) /\
  ~ (parent 1 = Some 3 \/ parent 3 = Some 1).
Proof.
  intros [_ Edges]. rewrite <- !Edges by (cbn; auto). split; [|split].
  - apply (cut_property triangle (fun v => v = 1) 1 2 10); try (cbn; auto; easy).
    refine (each_triangle_link _ _ _ _ _ _ _); now rewrite <- key_ltb_spec.
  - apply (cut_property triangle (fun v => v <> 3) 2 3 20); try (cbn; auto; easy).
    refine (each_triangle_link _ _ _ _ _ _ _); rewrite <- key_ltb_spec; try easy; now intros _ [].
  - apply (cycle_property triangle 1 3 30); [cbn; auto|].
    apply connected_trans with 2; [apply connected_link with 10 | apply connected_link with 20];
      try (now left); cbn; auto.
Qed.
