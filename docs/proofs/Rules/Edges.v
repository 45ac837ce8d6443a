(** ss-mst/src/key.rs: the order on edges, and the lightest edge out of a subtree. *)
From SS Require Export Goals.

(** As Rust's [Ordering::then]. *)
Definition then_by (first second : comparison) : comparison :=
  match first with Eq => second | _ => first end.

Definition is_lt (c : comparison) : bool := match c with Lt => true | _ => false end.
Definition is_eq (c : comparison) : bool := match c with Eq => true | _ => false end.

(** [Out] in Rust. The order of the cases matters: a minimum is unknown while any part is. *)
Inductive out (W : Type) := Unknown | Edge (k : key W) | NoEdge.
Arguments Unknown {W}.
Arguments Edge {W}.
Arguments NoEdge {W}.

(** The end that is not [near], if [near] is one. *)
Definition far_end {W} (k : key W) (near : id) : option id :=
  if N.eqb (low k) near then Some (high k) else if N.eqb (high k) near then Some (low k) else None.

Definition edge_of {W} (o : out W) : option (key W) :=
  match o with Edge k => Some k | _ => None end.

Section Order.
  Context {W : Type} `{Ordered W}.

  Definition key_order (a b : key W) : comparison :=
    then_by (order (weight a) (weight b))
      (then_by (N.compare (low a) (low b)) (N.compare (high a) (high b))).

  Definition out_order (a b : out W) : comparison :=
    match a, b with
    | Unknown, Unknown | NoEdge, NoEdge => Eq
    | Edge x, Edge y => key_order x y
    | Unknown, _ | _, NoEdge => Lt
    | _, _ => Gt
    end.

  Definition key_ltb (a b : key W) : bool := is_lt (key_order a b).
  Definition key_eqb (a b : key W) : bool := is_eq (key_order a b).
  Definition out_eqb (a b : out W) : bool := is_eq (out_order a b).
  Definition out_min (a b : out W) : out W := if is_lt (out_order b a) then b else a.
End Order.
