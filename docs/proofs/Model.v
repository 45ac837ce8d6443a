(** The model of docs/model.md: networks, views, steps, runs, fairness and rounds.
    It is part of what a reader must trust, so it has definitions and no proofs. *)
From Coq Require Export List NArith Bool.
From Coq Require Import Sorted.
Export ListNotations.

(** * Networks *)

(** In Rust an id has 64 bits. The theorems hold for ids of any size. *)
Notation id := N (only parsing).

(** A finite undirected graph, connected or not, whose links carry weights of type [W].
    [links v] has each neighbour of [v] with the weight of the link to it, by rising id. *)
Record network (W : Type) := {
  nodes : list id;
  links : id -> list (id * W);
  nodes_unique : NoDup nodes;
  links_sorted : forall v, StronglySorted N.lt (map fst (links v));
  links_inside : forall v u w, In (u, w) (links v) -> In v nodes;
  links_symmetric : forall v u w, In (u, w) (links v) -> In (v, w) (links u);
  no_self_loops : forall v w, ~ In (v, w) (links v);
}.
Arguments nodes {W}.
Arguments links {W}.

Definition node_count {W} (net : network W) : nat := length (nodes net).

(** * Algorithms *)

(** All that a rule may read: one node's id and state, and its neighbours'. *)
Record neighbor (S W : Type) := Neighbor { its_id : id; its_state : S; its_weight : W }.
Record view (S W : Type) := View { my_id : id; my_state : S; neighbors : list (neighbor S W) }.
Arguments Neighbor {S W}.
Arguments its_id {S W}.
Arguments its_state {S W}.
Arguments its_weight {S W}.
Arguments View {S W}.
Arguments my_id {S W}.
Arguments my_state {S W}.
Arguments neighbors {S W}.

(** The neighbour [u], or [None] if no link leads there, as with a corrupted pointer. *)
Definition find_neighbor {S W} (node : view S W) (u : id) : option (neighbor S W) :=
  find (fun other => N.eqb (its_id other) u) (neighbors node).

(** An algorithm maps a view to the enabled rule, of type [R], and the node's next state; or to
    [None] if the node is disabled. Our rules have priorities, so at most one applies. *)
Definition algorithm (R S W : Type) := view S W -> option (R * S).

(** The states of all nodes. Its values at other ids are never read. *)
Definition configuration (S : Type) := id -> S.

Definition view_of {S W} (net : network W) (c : configuration S) (v : id) : view S W :=
  View v (c v) (map (fun link => Neighbor (fst link) (c (fst link)) (snd link)) (links net v)).

(** * Steps and runs *)

Section Runs.
  Context {R S W : Type} (rules : algorithm R S W) (net : network W).

  Definition enabled (c : configuration S) (v : id) : Prop :=
    In v (nodes net) /\ rules (view_of net c v) <> None.

  Definition silent (c : configuration S) : Prop := forall v, ~ enabled c v.

  Definition next_state (c : configuration S) (v : id) : S :=
    match rules (view_of net c v) with Some (_, next) => next | None => c v end.

  (** A step of the distributed daemon: any non-empty set of enabled nodes moves, and all of them
      read the old configuration. A silent configuration is repeated, so every run is endless. *)
  Record step (c : configuration S) (moves : id -> bool) (c' : configuration S) : Prop := {
    movers_enabled : forall v, moves v = true -> enabled c v;
    some_mover : silent c \/ exists v, moves v = true;
    step_result : forall v, c' v = if moves v then next_state c v else c v;
  }.

  (** A run under the unfair distributed daemon, from any configuration whatever. *)
  Record run := {
    at_time : nat -> configuration S;
    moves_at : nat -> id -> bool;
    run_steps : forall t, step (at_time t) (moves_at t) (at_time (1 + t));
  }.

  (** Between the times [first] and [last], the node [v] has moved or has been disabled. *)
  Definition served (r : run) (v : id) (first last : nat) : Prop :=
    (exists t, first <= t < last /\ moves_at r t v = true) \/
    (exists t, first <= t <= last /\ ~ enabled (at_time r t) v).

  (** No node stays enabled for ever without moving. *)
  Definition weakly_fair (r : run) : Prop :=
    forall v first, exists last, served r v first last.

  (** A round that begins at [first] has ended by [last]. *)
  Definition round_passes (r : run) (first last : nat) : Prop :=
    first <= last /\ forall v, served r v first last.

  (** At least [k] rounds pass between [first] and [last]. *)
  Fixpoint rounds_pass (r : run) (k : nat) (first last : nat) : Prop :=
    match k with
    | 0 => first <= last
    | Datatypes.S fewer => exists t, round_passes r first t /\ rounds_pass r fewer t last
    end.

  (** [P] holds from some time on. *)
  Definition in_the_end (r : run) (P : configuration S -> Prop) : Prop :=
    exists t0, forall t, t0 <= t -> P (at_time r t).

  (** [P] holds when [k] rounds have passed, and from then on. In a weakly fair run every round
      ends, so this implies [in_the_end]. *)
  Definition within_rounds (r : run) (k : nat) (P : configuration S -> Prop) : Prop :=
    forall t, rounds_pass r k 0 t -> P (at_time r t).
End Runs.
Arguments at_time {R S W rules net}.
Arguments moves_at {R S W rules net}.
Arguments run_steps {R S W rules net}.
Arguments served {R S W rules net}.
Arguments weakly_fair {R S W rules net}.
Arguments round_passes {R S W rules net}.
Arguments rounds_pass {R S W rules net}.
Arguments in_the_end {R S W rules net}.
Arguments within_rounds {R S W rules net}.
