(** The text of a case, as cases/src/text.rs writes it, and the forms of the values in it.
    A reader refuses what does not fit exactly, and a refused case fails the comparison. *)
From Coq Require Export String.
From SS Require Export Rules.Edges Theory.Order.
#[global] Open Scope string_scope.

Inductive term := Number (n : N) | Word (w : string) | Group (items : list term).

Record form (T : Type) := Form { read : term -> option T; write : T -> term }.
Arguments Form {T}.
Arguments read {T}.
Arguments write {T}.

(** * Ways to make a form *)

Definition number : form N := Form (fun t => match t with Number n => Some n | _ => None end) Number.

(** [from] and [to] are inverses, such as a record's constructor and the tuple of its fields. *)
Definition converted {A B} (f : form A) (from : A -> B) (to : B -> A) : form B :=
  Form (fun t => option_map from (read f t)) (fun b => write f (to b)).

(** A type without fields, whose values are [all]. *)
Definition named {T} (all : list T) (name : T -> string) : form T :=
  Form (fun t => match t with Word w => find (fun x => String.eqb (name x) w) all | _ => None end)
       (fun x => Word (name x)).

Definition word (w : string) : form unit := named [tt] (fun _ => w).

Definition both {A B} (a : option A) (b : option B) : option (A * B) :=
  match a, b with Some a, Some b => Some (a, b) | _, _ => None end.

Definition list_of {T} (f : form T) : form (list T) :=
  let read_next t rest := option_map (fun '(x, xs) => x :: xs) (both (read f t) rest) in
  Form (fun t => match t with Group items => fold_right read_next (Some []) items | _ => None end)
       (fun xs => Group (map (write f) xs)).

(** [{{ f; g; h }}] is a group of three items, read as a tuple. *)
Definition first_item {T} (f : form T) : form T :=
  Form (fun t => match t with Group [only] => read f only | _ => None end) (fun x => Group [write f x]).

Definition next_item {A B} (front : form A) (f : form B) : form (A * B) :=
  Form (fun t => match t with
                 | Group ((_ :: _) as items) => both (read front (Group (removelast items))) (read f (last items t))
                 | _ => None
                 end)
       (fun '(a, b) => match write front a with Group items => Group (items ++ [write f b]) | t => t end).

Notation "{{ f ; g ; .. ; h }}" := (next_item .. (next_item (first_item f) g) .. h).

(** A type with several constructors is read by the first of [readers] that fits. *)
Fixpoint first_of {T} (readers : list (term -> option T)) (t : term) : option T :=
  match readers with
  | [] => None
  | reader :: others => match reader t with None => first_of others t | found => found end
  end.

Definition reading {A T} (f : form A) (make : A -> T) (t : term) : option T := option_map make (read f t).

(** A value that is there stands bare. *)
Definition optional {T} (f : form T) : form (option T) :=
  Form (first_of [reading (word "None") (fun _ => None); reading f Some])
       (fun o => match o with Some x => write f x | None => Word "None" end).

(** * What several algorithms share. Weights are numbers. *)

Definition boolean : form bool := named [true; false] (fun b => if b then "true" else "false").

Definition pointer : form (option id) := optional number.

Definition key_form : form (key N) :=
  converted {{ number; number; number }} (fun '(w, l, h) => Key w l h) (fun k => (weight k, low k, high k)).

Definition out_form : form (out N) :=
  Form (first_of [reading (word "Unknown") (fun _ => Unknown); reading key_form Edge;
                  reading (word "NoEdge") (fun _ => NoEdge)])
       (fun o => match o with Unknown => Word "Unknown" | Edge k => write key_form k | NoEdge => Word "NoEdge" end).

Definition view_form {S} (state : form S) : form (view S N) :=
  let peer := converted {{ number; state; number }}
    (fun '(u, s, w) => Neighbor u s w) (fun n => (its_id n, its_state n, its_weight n)) in
  converted {{ number; state; list_of peer }}
    (fun '(v, s, peers) => View v s peers) (fun node => (my_id node, my_state node, neighbors node)).

(** What an algorithm makes of a view: [None], or the name of the rule and the next state. *)
Definition move_term {R S} (name : R -> string) (state : form S) (move : option (R * S)) : term :=
  match move with Some (rule, next) => Group [Word (name rule); write state next] | None => Word "None" end.

Definition answer_by {R S} (rules : algorithm R S N) (name : R -> string) (state : form S) : term -> option term :=
  reading (view_form state) (fun node => move_term name state (rules node)).
