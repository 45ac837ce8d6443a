(** nca-label/src/{label,rules,steady,layer}.rs: NCA-L and steady labels.

    Rust's label has 1 to 64 pairs, and its numbers have 32 bits. Here a state may hold any list and
    any numbers, which only adds starts; the arithmetic saturates where Rust's does. *)
From SS Require Export LabelGoals.

Definition MAX_PAIRS : nat := 64.
Definition MAX_U32 : N := 4294967295.

Definition saturating_add (a b : N) : N := N.min (a + b) MAX_U32.
Definition saturating_double (a : N) : N := N.min (2 * a) MAX_U32.

(** * Labels *)

Notation pair_head := (@fst id N) (only parsing).
Notation pair_distance := (@snd id N) (only parsing).

Definition label_of_root (v : id) : label := [(v, 0%N)].

(** Zero beyond the end, as Rust's [front] is. *)
Definition pair_at (l : label) (i : nat) : id * N := nth i l (0%N, 0%N).
Definition last_pair (l : label) : id * N := pair_at l (length l - 1).
Definition label_root (l : label) : id := pair_head (pair_at l 0).

Definition ending_with (l : label) (kept : nat) (final : id * N) : label := firstn kept l ++ [final].

Definition pair_eqb (a b : id * N) : bool :=
  N.eqb (pair_head a) (pair_head b) && N.eqb (pair_distance a) (pair_distance b).

Fixpoint label_eqb (a b : label) : bool :=
  match a, b with
  | [], [] => true
  | x :: a, y :: b => pair_eqb x y && label_eqb a b
  | _, _ => false
  end.

(** * The variables *)

Record size := Size { count : N; heavy : option id }.
Record variables := Vars { size_of : size; label_of : label }.
Inductive label_rule := SizeRule | LabelRule.

Definition leaf_size : size := Size 1 None.
Definition clean_variables (v : id) : variables := Vars leaf_size (label_of_root v).

Definition pointer_eqb (a b : option id) : bool :=
  match a, b with Some x, Some y => N.eqb x y | None, None => true | _, _ => false end.

Definition size_eqb (a b : size) : bool := N.eqb (count a) (count b) && pointer_eqb (heavy a) (heavy b).

(** * The targets. A child is given as its id and its count. *)

(** Rust's [max] on an optional (count, id). *)
Definition heavier (so_far : option (id * N)) (child : id * N) : option (id * N) :=
  match so_far with
  | Some (h, k) =>
      if (snd child <? k)%N || (snd child =? k)%N && (fst child <? h)%N then so_far else Some child
  | None => Some child
  end.

Definition size_target (children : list (id * N)) : size :=
  Size (fold_left saturating_add (map snd children) 1%N) (option_map fst (fold_left heavier children None)).

(** [steady::size_target]. *)
Definition steady_size_target (present : size) (children : list (id * N)) : size :=
  let largest := fold_left N.max (map snd children) 0%N in
  let of_heavy :=
    fold_left (fun found child => if pointer_eqb (heavy present) (Some (fst child)) then Some (snd child) else found)
      children None in
  let exact := size_target children in
  let keeps_heavy := match of_heavy with Some k => (largest <=? saturating_double k)%N | None => false end in
  Size (N.min (count exact) (N.max (saturating_double (count present)) 1))
       (if keeps_heavy then heavy present else heavy exact).

(** [None] means wait. *)
Definition label_target (v : id) (parent : option (size * label)) : option label :=
  match parent with
  | None => Some (label_of_root v)
  | Some (s, l) =>
      if pointer_eqb (heavy s) (Some v) then
        let final := last_pair l in
        Some (ending_with l (length l - 1) (pair_head final, saturating_add (pair_distance final) 1))
      else if Nat.ltb (length l) MAX_PAIRS then Some (ending_with l (length l) (v, 0%N))
      else None
  end.

(** * The rules *)

Definition counts (children : list (id * variables)) : list (id * N) :=
  map (fun child => (fst child, count (size_of (snd child)))) children.

Definition label_below (v : id) (parent : option variables) : option label :=
  label_target v (option_map (fun p => (size_of p, label_of p)) parent).

(** The enabled rule of the node [v], whose size should be [target]. *)
Definition moves_to (me : variables) (target : size) (v : id) (parent : option variables)
    : option (label_rule * variables) :=
  if negb (size_eqb target (size_of me)) then Some (SizeRule, Vars target (label_of me))
  else match label_below v parent with
       | Some l => if negb (label_eqb l (label_of me)) then Some (LabelRule, Vars target l) else None
       | None => None
       end.

(** As a layer: a state of type [S] holds the variables in [top], and tells the host's parent. *)
Section Layer.
  Context {S W : Type} (host_parent : id -> S -> option id) (top : S -> variables) (node : view S W).

  (** A parent that is no neighbour counts as none. *)
  Definition parent_variables : option variables :=
    match host_parent (my_id node) (my_state node) with
    | Some p => option_map (fun peer => top (its_state peer)) (find_neighbor node p)
    | None => None
    end.

  Definition children_variables : list (id * variables) :=
    map (fun peer => (its_id peer, top (its_state peer)))
      (filter (fun peer => pointer_eqb (host_parent (its_id peer) (its_state peer)) (Some (my_id node)))
         (neighbors node)).

  Definition nca_l_moves : option (label_rule * variables) :=
    moves_to (top (my_state node)) (size_target (counts children_variables)) (my_id node) parent_variables.

  Definition steady_moves : option (label_rule * variables) :=
    let me := top (my_state node) in
    moves_to me (steady_size_target (size_of me) (counts children_variables)) (my_id node) parent_variables.
End Layer.

(** [forest.with_labels()] and [forest.with_steady_labels()]: the pointers are given. *)
Definition nca_l {W} (parent : pointers) : algorithm label_rule variables W :=
  nca_l_moves (fun v _ => parent v) (fun own => own).

Definition steady_labels {W} (parent : pointers) : algorithm label_rule variables W :=
  steady_moves (fun v _ => parent v) (fun own => own).
