(** nca-label/src/{decoder,shortcut}.rs: what two labels alone tell, right or corrupted.
    Nothing here can overflow in Rust, where a depth has 64 bits and is below 2^39. *)
From SS Require Export Rules.Labels.

(** Rust's [NextHop]. *)
Inductive hop := Arrived | Parent | HeavyChild | LightChild (child : id).

Definition FRONT : nat := 2.

Definition depth (l : label) : N :=
  (N.of_nat (length l - 1) + fold_right N.add 0 (map pair_distance l))%N.

(** The number of pairs, and the last distance. *)
Definition pos (l : label) : nat * N := (length l, pair_distance (last_pair l)).
Definition pos_eqb (a b : nat * N) : bool := Nat.eqb (fst a) (fst b) && N.eqb (snd a) (snd b).

Definition higher (ours theirs : id * N) : id * N :=
  (pair_head ours, N.min (pair_distance ours) (pair_distance theirs)).

(** The loop of [nca_beyond_front], at the pair number [i] of [self]. *)
Fixpoint nca_loop (self found : label) (i : nat) (our_rest their_rest : label) : label :=
  match our_rest, their_rest with
  | ours :: our_rest, theirs :: their_rest =>
      let found :=
        if N.eqb (pair_head ours) (pair_head theirs) then ending_with self i (higher ours theirs) else found in
      if pair_eqb ours theirs then nca_loop self found (S i) our_rest their_rest else found
  | _, _ => found
  end.

Definition nca_beyond_front (self other : label) : label :=
  nca_loop self (ending_with self (FRONT - 1) (pair_at self (FRONT - 1))) FRONT
    (skipn FRONT self) (skipn FRONT other).

Definition nca (self other : label) : option label :=
  let our_first := pair_at self 0 in
  let our_second := pair_at self 1 in
  let their_first := pair_at other 0 in
  let their_second := pair_at other 1 in
  if negb (N.eqb (pair_head our_first) (pair_head their_first)) then None else
  let shared := Nat.min (length self) (length other) in
  let share_second :=
    N.eqb (pair_distance our_first) (pair_distance their_first)
    && N.eqb (pair_head our_second) (pair_head their_second)
    && Nat.ltb 1 shared in
  if share_second && N.eqb (pair_distance our_second) (pair_distance their_second) && Nat.ltb FRONT shared
  then Some (nca_beyond_front self other)
  else let i := if share_second then 1 else 0 in
       Some (ending_with self i (higher (pair_at self i) (pair_at other i))).

Definition same_tree (self other : label) : bool := N.eqb (label_root self) (label_root other).

Definition is_ancestor_of (self other : label) : bool :=
  match nca self other with Some found => pos_eqb (pos found) (pos self) | None => false end.

Definition distance (self other : label) : option N :=
  option_map (fun found => depth self + depth other - 2 * depth found)%N (nca self other).

Definition next_hop (self destination : label) : option hop :=
  option_map (fun found =>
    if negb (pos_eqb (pos found) (pos self)) then Parent else
    let shared := length found in
    if negb (pair_eqb (pair_at destination (shared - 1)) (last_pair found)) then HeavyChild
    else if Nat.ltb shared (length destination) then LightChild (pair_head (pair_at destination shared))
    else Arrived) (nca self destination).

(** One turn of [filter_map(..).min_by_key(..)]: of equals the first wins. *)
Definition nearer {A} (destination : label) (so_far : option (N * A)) (peer : A * label) : option (N * A) :=
  match distance (snd peer) destination, so_far with
  | None, _ => so_far
  | Some d, None => Some (d, fst peer)
  | Some d, Some (least, _) => if (d <? least)%N then Some (d, fst peer) else so_far
  end.

Definition forward {A} (self destination : label) (peers : list (A * label)) : option A :=
  match fold_left (nearer destination) peers None with
  | None => None
  | Some (d, nearest) =>
      match distance self destination with
      | None => Some nearest
      | Some own => if (d <? own)%N then Some nearest else None
      end
  end.

(** Where a packet is after each node on its way has called [forward], at most [limit] times. *)
Fixpoint forwarded {W} (net : network W) (labels : id -> label) (destination : label) (limit : nat) (v : id) : id :=
  let peers := map (fun link => (fst link, labels (fst link))) (links net v) in
  match limit, forward (labels v) destination peers with
  | S fewer, Some next => forwarded net labels destination fewer next
  | _, _ => v
  end.
