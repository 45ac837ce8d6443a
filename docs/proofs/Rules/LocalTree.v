(** ss-mst/src/local/{state,tree,rules}.rs: the rules of a tree of best routes, for any metric. *)
From SS Require Export RouteGoals Rules.Edges.

Inductive tree_status := Steady | Tempted | Freezing | Frozen.
Inductive tree_rule := Report | Restart | Adopt | Freeze | Tempt | Acknowledge.

Record tree_route (C : Type) := Route { root : id; cost : C }.
Arguments Route {C}.
Arguments root {C}.
Arguments cost {C}.

Record place (C : Type) := Place {
  status : tree_status;
  parent : option id;
  route : tree_route C;
  epoch : N;
  seen : list (id * N);
}.
Arguments Place {C}.
Arguments status {C}.
Arguments parent {C}.
Arguments route {C}.
Arguments epoch {C}.
Arguments seen {C}.

Definition is_active (s : tree_status) : bool := match s with Steady | Tempted => true | _ => false end.
Definition is_tempted (s : tree_status) : bool := match s with Tempted => true | _ => false end.
Definition is_freezing (s : tree_status) : bool := match s with Freezing => true | _ => false end.
Definition is_frozen (s : tree_status) : bool := match s with Frozen => true | _ => false end.

Definition is_le (c : comparison) : bool := match c with Gt => false | _ => true end.

Definition points_to (pointer : option id) (v : id) : bool :=
  match pointer with Some p => N.eqb p v | None => false end.

(** An epoch has 8 bits, and wraps around. *)
Definition next_epoch (e : N) : N := ((e + 1) mod 256)%N.

Definition entry_order (a b : id * N) : comparison :=
  then_by (N.compare (fst a) (fst b)) (N.compare (snd a) (snd b)).

Fixpoint same_entries (a b : list (id * N)) : bool :=
  match a, b with
  | [], [] => true
  | x :: a, y :: b => is_eq (entry_order x y) && same_entries a b
  | _, _ => false
  end.

(** Rust's [binary_search(..).is_ok()], probe for probe, since a corrupted list need not be sorted.
    The proofs use only that it finds what a sorted list holds. *)
Fixpoint search_from (fuel base size : nat) (entries : list (id * N)) (wanted : id * N) : bool :=
  let probe i := match nth_error entries i with Some entry => entry_order entry wanted | None => Gt end in
  match fuel, size with
  | S fuel, S (S _) =>
      let half := Nat.div2 size in
      search_from fuel (if is_le (probe (base + half)) then base + half else base) (size - half) entries wanted
  | _, _ => is_eq (probe base)
  end.

Definition binary_search (entries : list (id * N)) : id * N -> bool :=
  search_from (length entries) 0 (length entries) entries.

(** Rust's [Rank] as one number: the place in the list of preferred roots, and after those the id. *)
Fixpoint rank (preferred : list id) (root : id) : N :=
  match preferred with
  | [] => root
  | first :: rest => if N.eqb first root then 0%N else N.succ (rank rest root)
  end.

Section Tree.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id).

  (** Routes compare by root first, and then by cost. *)
  Definition route_order (a b : tree_route C) : comparison :=
    then_by (N.compare (rank preferred (root a)) (rank preferred (root b))) (order (cost a) (cost b)).

  Definition own_route (v : id) : tree_route C := Route v (zero m).

  Definition extend_route (r : tree_route C) (link : key W) : option (tree_route C) :=
    option_map (Route (root r)) (extend m (cost r) link).

  (** A route, and the neighbour that offers it; none for the node's own. *)
  Definition choice : Type := option id * tree_route C.

  Context (node : view (place C) W).
  Let me := my_state node.

  Definition parent_peer : option (neighbor (place C) W) :=
    match parent me with Some p => find_neighbor node p | None => None end.

  Definition offer (peer : neighbor (place C) W) : option (tree_route C) :=
    extend_route (route (its_state peer)) (edge_key (its_weight peer) (my_id node) (its_id peer)).

  Definition freezing_neighbors : list (id * N) :=
    map (fun peer => (its_id peer, epoch (its_state peer)))
      (filter (fun peer => is_freezing (status (its_state peer))) (neighbors node)).

  Definition may_report : bool :=
    forallb (fun peer =>
      let is_below := points_to (parent (its_state peer)) (my_id node)
                      && is_lt (route_order (route me) (route (its_state peer))) in
      binary_search (seen (its_state peer)) (my_id node, epoch me)
      && (negb is_below || is_frozen (status (its_state peer)))) (neighbors node).

  Definition is_in_step (parents mine : tree_status) : bool :=
    match parents with
    | Freezing => true
    | Frozen => is_frozen mine
    | Steady | Tempted => is_active mine
    end.

  Definition follows (peer : neighbor (place C) W) : bool :=
    is_in_step (status (its_state peer)) (status me)
    && match offer peer with Some offered => is_le (route_order offered (route me)) | None => false end.

  Definition is_sound : bool :=
    match parent me with
    | Some _ => match parent_peer with Some peer => follows peer | None => false end
    | None => is_active (status me) && is_eq (route_order (route me) (own_route (my_id node)))
    end.

  Definition is_orphan : bool :=
    match parent_peer with Some peer => is_freezing (status (its_state peer)) | None => false end
    || negb is_sound.

  (** One turn of the loop in [best]. *)
  Definition consider (best : choice) (peer : neighbor (place C) W) : choice :=
    let beats_best r := is_lt (route_order r (snd best)) in
    if is_active (status (its_state peer))
       && negb (points_to (parent (its_state peer)) (my_id node))
       && beats_best (route (its_state peer))
    then match offer peer with
         | Some offered => if beats_best offered then (Some (its_id peer), offered) else best
         | None => best
         end
    else best.

  (** The present parent is asked first, and so wins a tie. *)
  Definition peers_in_turn : list (neighbor (place C) W) :=
    match parent_peer with Some peer => [peer] | None => [] end
    ++ filter (fun peer => negb (points_to (parent me) (its_id peer))) (neighbors node).

  Definition best : choice := fold_left consider peers_in_turn (None, own_route (my_id node)).

  Definition take (chosen : choice) : place C :=
    Place Steady (fst chosen) (snd chosen) (epoch me) freezing_neighbors.

  Definition with_status (s : tree_status) : place C :=
    Place s (parent me) (route me) (epoch me) freezing_neighbors.

  Definition freeze : place C :=
    Place Freezing (parent me) (route me) (next_epoch (epoch me)) freezing_neighbors.

  Definition active_moves : option (tree_rule * place C) :=
    let against_route := route_order (snd best) (route me) in
    let tempted := is_tempted (status me) in
    let is_better := is_lt against_route in
    if tempted && is_better || is_orphan && is_le against_route then Some (Adopt, take best)
    else if is_orphan then Some (Freeze, freeze)
    else if negb tempted && is_better then Some (Tempt, with_status Tempted)
    else if tempted && negb is_better then Some (Tempt, with_status Steady)
    else None.

  Definition repair : option (tree_rule * place C) :=
    match status me with
    | Freezing => if may_report then Some (Report, with_status Frozen) else None
    | Frozen => if is_sound then None else Some (Restart, take best)
    | Steady | Tempted => active_moves
    end.

  Definition tree_moves : option (tree_rule * place C) :=
    match repair with
    | Some move => Some move
    | None => if same_entries freezing_neighbors (seen me) then None
              else Some (Acknowledge, with_status (status me))
    end.
End Tree.

(** [Tree::new(m).prefer_roots(preferred)]. *)
Definition local_tree {W C} `{Ordered C} (m : metric W C) (preferred : list id) : algorithm tree_rule (place C) W :=
  tree_moves m preferred.
