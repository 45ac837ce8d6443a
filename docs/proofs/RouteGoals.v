(** What the local trees are to reach: the best routes to the right root, under a lawful metric.
    Nothing here mentions an algorithm. It is part of what a reader must trust. *)
From SS Require Export Goals.

(** Rust's [Metric]: the cost of a root's route to itself, and of a route that is one link longer,
    if it has one. *)
Record metric (W C : Type) := Metric { zero : C; extend : C -> key W -> option C }.
Arguments Metric {W C}.
Arguments zero {W C}.
Arguments extend {W C}.

Section Routes.
  Context {W C : Type} `{Ordered C} (m : metric W C).

  Definition no_dearer (c d : C) : Prop := order c d <> Gt.

  (** * The two laws, for all costs, garbage included, wherever the extensions exist *)

  Definition longer_costs_more : Prop :=
    forall c link c', extend m c link = Some c' -> order c c' = Lt.

  Definition extending_keeps_order : Prop :=
    forall c d link c' d',
      extend m c link = Some c' -> extend m d link = Some d' -> no_dearer c d -> no_dearer c' d'.

  Definition lawful : Prop := longer_costs_more /\ extending_keeps_order.

  (** * Best routes *)

  Context (net : network W).

  (** Some path of [k] links from [root] to [v] costs [c]. It may repeat nodes. *)
  Inductive path_cost (root : id) : nat -> id -> C -> Prop :=
  | empty_path : path_cost root 0 root (zero m)
  | longer_path k u c v w c' :
      path_cost root k u c -> In (v, w) (links net u) -> extend m c (edge_key w u v) = Some c' ->
      path_cost root (1 + k) v c'.

  (** The network is small enough for the metric: on n nodes, each path of up to n links has a cost. *)
  Definition paths_fit : Prop :=
    forall root k u c v w, path_cost root k u c -> k < node_count net -> In (v, w) (links net u) ->
      extend m c (edge_key w u v) <> None.

  (** The first preferred root that [v] can reach, or else the smallest id that it can. *)
  Fixpoint right_root (preferred : list id) (v root : id) : Prop :=
    match preferred with
    | first :: rest =>
        connected net v first /\ root = first \/ ~ connected net v first /\ right_root rest v root
    | [] => connected net v root /\ forall u, connected net v u -> (root <= u)%N
    end.

  (** Each node's [root] is the right one, and the pointers lead there. Its [cost] is what that way
      costs, link by link, and no path from that root costs less. *)
  Definition best_routes (preferred : list id) (parent : pointers) (root : id -> id) (cost : id -> C) : Prop :=
    forall v, In v (nodes net) ->
      right_root preferred v (root v) /\ root_of parent v (root v) /\
      match parent v with
      | None => cost v = zero m
      | Some p => exists w, In (p, w) (links net v) /\ extend m (cost p) (edge_key w v p) = Some (cost v)
      end /\
      forall k c, path_cost (root v) k v c -> no_dearer (cost v) c.
End Routes.
