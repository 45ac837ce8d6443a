(** The answers to the cases of cases/src/{mesh,router}.rs. *)
From SS Require Import Compare.Labels Compare.LocalTree Rules.Layers Rules.Metrics Rules.Router.

Fixpoint words_of (count : nat) (s : summary) : list N :=
  match count with 0 => [] | S fewer => N.land s (N.ones 64) :: words_of fewer (N.shiftr s 64) end.

(** Words of 64 bits, the lowest first. *)
Definition summary_form : form summary :=
  converted (list_of number) (fold_right (fun low high => N.lor low (N.shiftl high 64)) 0%N) (words_of 32).

Definition stacked_form {B T} (below : form B) (above : form T) : form (stacked B T) :=
  converted {{ below; above }} (fun '(b, t) => Stacked b t) (fun s => (base s, top s)).

Definition mesh_rule_name (rule : tree_rule + label_rule + lookup_rule) : string :=
  match rule with
  | inl (inl rule) => tree_rule_name rule
  | inl (inr rule) => label_rule_name rule
  | inr SummaryRule => "Summary"
  end.

Definition answer_mesh_layers :=
  answer_by (mesh_layers Hops []) mesh_rule_name (stacked_form (stacked_form (place_form number) variables_form)
    summary_form).

Definition answer_query : term -> option term :=
  reading {{ number; number; number; pointer; pointer; list_of {{ number; summary_form }} }}
    (fun '(sought, hops_left, v, came_from, up, children) =>
       let '(step, hops_left) := route_query sought hops_left v came_from up children in
       Group [match step with Answer => Word "Answer" | Forward next => write (list_of number) next end;
         Number hops_left]).

Definition answer_router : term -> option term :=
  let address_form := list_of (optional label_form) in
  reading {{ number; address_form; list_of label_form; list_of {{ number; list_of label_form; boolean }} }}
    (fun '(destination, to, own, peers) =>
       let peers := map (fun '(u, labels, costly) => Candidate u labels costly) peers in
       write {{ pointer; address_form }} (router_hop destination own peers to)).
