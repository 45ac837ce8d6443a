(** nca-label/src/router/next_hop.rs: greedy forwarding on several trees. *)
From SS Require Export Rules.Decoder.

(** The destination's label in each tree that the packet still trusts. *)
Definition address := list (option label).

Record candidate := Candidate { candidate_id : id; candidate_labels : list label; is_costly : bool }.

(** The least distance from [labels] to [to], and the first tree that gives it. *)
Fixpoint nearest_tree (labels : list label) (to : address) : option (N * nat) :=
  match labels, to with
  | own :: labels, far :: to =>
      let later := option_map (fun found => (fst found, S (snd found))) (nearest_tree labels to) in
      match match far with Some far => distance own far | None => None end, later with
      | Some d, Some (e, _) => if (e <? d)%N then later else Some (d, 0)
      | Some d, None => Some (d, 0)
      | None, _ => later
      end
  | _, _ => None
  end.

Fixpoint without_tree (tree : nat) (to : address) : address :=
  match to, tree with
  | [], _ => []
  | _ :: others, 0 => None :: others
  | far :: others, S tree => far :: without_tree tree others
  end.

(** Whether the link is costly, and the neighbour's distance. The destination has none. *)
Definition rank := (bool * option N)%type.

Definition rank_ltb (a b : rank) : bool :=
  if Bool.eqb (fst a) (fst b)
  then match snd a, snd b with None, Some _ => true | Some d, Some e => (d <? e)%N | _, None => false end
  else fst b.

Section Choice.
  Context (destination : id) (own : list label) (peers : list candidate).

  Definition progress (to : address) (peer : candidate) : option rank :=
    if N.eqb (candidate_id peer) destination then Some (is_costly peer, None) else
    match nearest_tree (candidate_labels peer) to with
    | Some (d, _) =>
        if match nearest_tree own to with Some (here, _) => (d <? here)%N | None => true end
        then Some (is_costly peer, Some d) else None
    | None => None
    end.

  (** One turn of [filter_map(..).min_by_key(..)]: of equals the first wins. *)
  Definition better (to : address) (so_far : option (rank * id)) (peer : candidate) : option (rank * id) :=
    match progress to peer, so_far with
    | None, _ => so_far
    | Some its, None => Some (its, candidate_id peer)
    | Some its, Some (least, _) => if rank_ltb its least then Some (its, candidate_id peer) else so_far
    end.

  (** Rust's loop. Each turn but the last drops a tree, so [turns] need only be their number. *)
  Fixpoint look (turns : nat) (to : address) : option id * address :=
    match fold_left (better to) peers None, nearest_tree own to, turns with
    | Some (_, next), _, _ => (Some next, to)
    | None, Some (_, dead_end), S fewer => look fewer (without_tree dead_end to)
    | None, _, _ => (None, to)
    end.

  (** [router::next_hop], with what it leaves of the address. *)
  Definition router_hop (to : address) : option id * address := look (length to) to.
End Choice.

Section Journey.
  Context {W : Type} (net : network W) (labels : id -> list label).
  (** Which neighbours each node takes to be alive, and which of its links to be costly. *)
  Context (alive costly : id -> id -> bool) (destination : id).

  Definition candidates (v : id) : list candidate :=
    map (fun u => Candidate u (labels u) (costly v u)) (filter (alive v) (map fst (links net v))).

  (** The nodes that a packet comes to after [v], in up to [limit] hops, each with the address that it then has. *)
  Fixpoint journey (limit : nat) (v : id) (to : address) : list (id * address) :=
    if N.eqb v destination then [] else
    match limit, router_hop destination (labels v) (candidates v) to with
    | S fewer, (Some next, to) => (next, to) :: journey fewer next to
    | _, _ => []
    end.
End Journey.
