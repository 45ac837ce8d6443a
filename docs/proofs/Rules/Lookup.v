(** nca-label/src/lookup/{summary,query}.rs: the summaries, and where a query goes next.

    A summary is a set of bits, held as a number. Rust's has 2,048 bits; here a start may have any. *)
From SS Require Export Rules.Labels.
Local Open Scope N_scope.

Definition summary := N.

(** * summary.rs *)

Definition wrapped (x : N) : N := N.land x (N.ones 64).

(** The constants are 9e3779b97f4a7c15, bf58476d1ce4e5b9 and 94d049bb133111eb. *)
Definition split_mix (seed : N) : N :=
  let bits := wrapped (seed + 11400714819323198485) in
  let bits := wrapped (N.lxor bits (N.shiftr bits 30) * 13787848793156543929) in
  let bits := wrapped (N.lxor bits (N.shiftr bits 27) * 10723151780598845931) in
  N.lxor bits (N.shiftr bits 31).

Definition positions_of (v : id) : list N :=
  let hash := split_mix v in map (fun field => N.land (N.shiftr hash (field * 11)) (N.ones 11)) [0; 1; 2].

Definition clean_summary (v : id) : summary := fold_right (fun position s => N.setbit s position) 0 (positions_of v).

Definition may_contain (s : summary) (v : id) : bool := forallb (N.testbit s) (positions_of v).

Definition summary_target (v : id) (children : list summary) : summary := fold_right N.lor (clean_summary v) children.

Inductive lookup_rule := SummaryRule.

(** As a layer: a state of type [S] holds the summary in [top], and tells the host's parent. *)
Definition lookup_moves {S W} (host_parent : id -> S -> option id) (top : S -> summary) (node : view S W)
    : option (lookup_rule * summary) :=
  let children :=
    filter (fun peer => pointer_eqb (host_parent (its_id peer) (its_state peer)) (Some (my_id node))) (neighbors node)
      in
  let target := summary_target (my_id node) (map (fun peer => top (its_state peer)) children) in
  if target =? top (my_state node) then None else Some (SummaryRule, target).

(** * query.rs *)

Inductive next_step := Answer | Forward (next : list id).

(** [Query::route] at the node [v]. It also gives the query's new [hops_left]. *)
Definition route_query (sought : id) (hops_left : N) (v : id) (came_from parent : option id)
    (children : list (id * summary)) : next_step * N :=
  if v =? sought then (Answer, hops_left) else
  if hops_left =? 0 then (Forward [], 0) else
  let is_sender u := pointer_eqb (Some u) came_from in
  let is_climbing := pointer_eqb None came_from || existsb (fun child => is_sender (fst child)) children in
  let next := map fst (filter (fun child => negb (is_sender (fst child)) && may_contain (snd child) sought) children) in
  let above := match parent with
               | Some p => if is_climbing && negb (is_sender p) && negb (existsb (N.eqb p) next) then [p] else []
               | None => []
               end in
  (Forward (next ++ above), hops_left - 1).

Section Search.
  Context {W : Type} (net : network W) (parent : pointers) (summaries : id -> summary) (sought : id).

  Definition children_summaries (v : id) : list (id * summary) :=
    map (fun u => (u, summaries u)) (filter (fun u => pointer_eqb (parent u) (Some v)) (map fst (links net v))).

  (** A query that has come to [v] with [hops_left] is passed on until a copy of it reaches the node
      sought, which answers. Each link that it crosses takes one from [hops_left]. *)
  Inductive query_arrives (came_from : option id) (v : id) (hops_left : N) : Prop :=
  | answered :
      v = sought -> fst (route_query sought hops_left v came_from (parent v) (children_summaries v)) = Answer ->
      query_arrives came_from v hops_left
  | passed_on next u :
      route_query sought hops_left v came_from (parent v) (children_summaries v) = (Forward next, hops_left - 1) ->
      0 < hops_left -> In u next -> query_arrives (Some v) u (hops_left - 1) -> query_arrives came_from v hops_left.
End Search.
