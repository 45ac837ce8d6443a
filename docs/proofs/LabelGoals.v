(** What labels are, and what they are to tell. Nothing here mentions an algorithm or the decoder.
    It is part of what a reader must trust. *)
From SS Require Export Goals.

(** * Labels *)

(** One pair for each heavy path on the way from the root: the path's top node, and how far down it
    the way goes. *)
Definition label := list (id * N).

(** The label of a node, if [heavy] names each node's heavy child. *)
Inductive has_label (parent heavy : pointers) : id -> label -> Prop :=
| root_label v :
    parent v = None -> has_label parent heavy v [(v, 0%N)]
| heavy_label v p way top hops :
    parent v = Some p -> heavy p = Some v -> has_label parent heavy p (way ++ [(top, hops)]) ->
    has_label parent heavy v (way ++ [(top, (hops + 1)%N)])
| light_label v p way :
    parent v = Some p -> heavy p <> Some v -> has_label parent heavy p way ->
    has_label parent heavy v (way ++ [(v, 0%N)]).

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers).

  Definition labelled (heavy : pointers) (labels : id -> label) : Prop :=
    forall v, In v (nodes net) -> has_label parent heavy v (labels v).

  (** * Which children are heavy *)

  Definition child_of (v c : id) : Prop := In c (nodes net) /\ parent c = Some v.

  (** Each node's count is the number of nodes in its subtree, itself included. *)
  Definition subtree_counts (count : id -> N) : Prop :=
    forall v, In v (nodes net) -> exists subtree,
      NoDup subtree /\ count v = N.of_nat (length subtree) /\
      forall u, In u subtree <-> In u (nodes net) /\ ancestor parent v u.

  (** Each node with children has a heavy one, which [suits] when compared with each of them. *)
  Definition heavy_children (suits : id -> id -> Prop) (heavy : pointers) : Prop :=
    forall v, In v (nodes net) ->
      match heavy v with
      | Some h => child_of v h /\ forall c, child_of v c -> suits h c
      | None => forall c, ~ child_of v c
      end.

  (** The paper's choice: the largest subtree, and of equals the largest id. *)
  Definition papers_choice (count : id -> N) : pointers -> Prop :=
    heavy_children (fun h c => count c < count h \/ count c = count h /\ c <= h)%N.

  (** A steady choice: no subtree is more than twice as large as the heavy one. *)
  Definition steady_choice (count : id -> N) : pointers -> Prop :=
    heavy_children (fun h c => count c <= 2 * count h)%N.
End Forest.

(** * What two labels are to tell *)

Section Questions.
  Context (parent : pointers).

  Definition in_one_tree (u v : id) : Prop := exists a, ancestor parent a u /\ ancestor parent a v.

  (** [a] is a common ancestor, and every common ancestor is [a] or above it. *)
  Definition nearest_common_ancestor (u v a : id) : Prop :=
    ancestor parent a u /\ ancestor parent a v /\
    forall b, ancestor parent b u -> ancestor parent b v -> ancestor parent b a.

  (** The tree path has [d] hops: up to the nearest common ancestor, and down from there. *)
  Definition tree_distance (u v : id) (d : nat) : Prop :=
    exists a up down,
      nearest_common_ancestor u v a /\ above parent up u a /\ above parent down v a /\ d = up + down.

  (** [next] is the parent or a child of [u], and one hop nearer to [v]. *)
  Definition first_hop (u v next : id) : Prop :=
    (parent u = Some next \/ parent next = Some u) /\
    exists d, tree_distance next v d /\ tree_distance u v (1 + d).
End Questions.
