(** What the algorithms are to reach: rooted forests, and the minimum spanning forest.
    Nothing here mentions an algorithm. It is part of what a reader must trust. *)
From SS Require Export Model.
From Coq Require Export Relations.

(** * Forests, as parent pointers *)

Definition pointers := id -> option id.

(** [a] is [k] parent pointers above [v]. *)
Fixpoint above (parent : pointers) (k : nat) (v a : id) : Prop :=
  match k with
  | 0 => v = a
  | S fewer => exists p, parent v = Some p /\ above parent fewer p a
  end.

(** [a] is an ancestor of [v]. A node is its own ancestor. *)
Definition ancestor (parent : pointers) (a v : id) : Prop := exists k, above parent k v a.

Definition root_of (parent : pointers) (v root : id) : Prop :=
  ancestor parent root v /\ parent root = None.

(** Every parent is a neighbour, and the pointers lead from every node to a root. *)
Definition is_forest {W} (net : network W) (parent : pointers) : Prop :=
  forall v, In v (nodes net) ->
    (forall p, parent v = Some p -> exists w, In (p, w) (links net v)) /\
    exists root, root_of parent v root.

Definition height_at_most {W} (net : network W) (parent : pointers) (h : nat) : Prop :=
  forall v k a, In v (nodes net) -> above parent k v a -> k <= h.

(** * The minimum spanning forest *)

(** A total order, as Rust's [Ord]. *)
Class Ordered (W : Type) := {
  order : W -> W -> comparison;
  order_eq : forall a b, order a b = Eq <-> a = b;
  order_opposite : forall a b, order b a = CompOpp (order a b);
  order_trans : forall a b c, order a b = Lt -> order b c = Lt -> order a c = Lt;
}.

(** An edge: its weight, its smaller end and its larger end. *)
Record key (W : Type) := Key { weight : W; low : id; high : id }.
Arguments Key {W}.
Arguments weight {W}.
Arguments low {W}.
Arguments high {W}.

Definition edge_key {W} (w : W) (u v : id) : key W := Key w (N.min u v) (N.max u v).

Section Spanning.
  Context {W : Type} `{Ordered W} (net : network W).

  (** The ends break ties between equal weights, which makes the forest unique. *)
  Definition lighter (a b : key W) : Prop :=
    order (weight a) (weight b) = Lt \/
    weight a = weight b /\ (low a < low b \/ low a = low b /\ high a < high b)%N.

  (** Some path joins two nodes, and all its edges are [allowed]. *)
  Definition connected_by (allowed : key W -> Prop) : id -> id -> Prop :=
    clos_refl_trans id (fun u v => exists w, In (v, w) (links net u) /\ allowed (edge_key w u v)).

  Definition connected : id -> id -> Prop := connected_by (fun _ => True).

  (** An edge is in the minimum spanning forest if lighter edges do not connect its ends. *)
  Definition in_minimum_forest (u v : id) : Prop :=
    exists w, In (v, w) (links net u) /\
      ~ connected_by (fun other => lighter other (edge_key w u v)) u v.

  (** The pointers are a forest, whose edges are exactly those of the minimum spanning forest. *)
  Definition is_minimum_forest (parent : pointers) : Prop :=
    is_forest net parent /\
    forall u v, In u (nodes net) -> In v (nodes net) ->
      in_minimum_forest u v <-> parent u = Some v \/ parent v = Some u.
End Spanning.
