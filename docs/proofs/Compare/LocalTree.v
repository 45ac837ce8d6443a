(** The answers to the cases of cases/src/local.rs. Each begins with the preferred roots. *)
From SS Require Import Compare.Terms Rules.LocalTree Rules.Metrics.

Definition status_form : form tree_status :=
  named [Steady; Tempted; Freezing; Frozen] (fun s =>
    match s with Steady => "Steady" | Tempted => "Tempted" | Freezing => "Freezing" | Frozen => "Frozen" end).

Definition place_form {C} (cost_form : form C) : form (place C) :=
  converted {{ status_form; pointer; {{ number; cost_form }}; number; list_of {{ number; number }} }}
    (fun '(status, parent, (root, cost), epoch, seen) => Place status parent (Route root cost) epoch seen)
    (fun p => (status p, parent p, (root (route p), cost (route p)), epoch p, seen p)).

Definition length_form : form route_length :=
  converted {{ number; number }} (fun '(s, h) => Length s h) (fun l => (sum l, hops l)).

Definition bottlenecks_form : form (bottleneck_list N) :=
  converted {{ list_of key_form; number }} (fun '(k, o) => BottleneckList k o) (fun l => (keys l, overflow l)).

Definition tree_rule_name (rule : tree_rule) : string :=
  match rule with
  | Report => "Report" | Restart => "Restart" | Adopt => "Adopt"
  | Freeze => "Freeze" | Tempt => "Tempt" | Acknowledge => "Acknowledge"
  end.

Definition answer_tree {P C} (parameters : form P) (tree : P -> algorithm tree_rule (place C) N) (cost_form : form C) :=
  let state := place_form cost_form in
  reading {{ parameters; view_form state }} (fun '(given, node) => move_term tree_rule_name state (tree given node)).

Definition answer_hops := answer_tree (list_of number) (local_tree Hops) number.
Definition answer_distance := answer_tree (list_of number) (local_tree Distance) length_form.
Definition answer_bottlenecks :=
  answer_tree {{ list_of number; number }}
    (fun '(preferred, max_keys) => local_tree (Bottlenecks max_keys) preferred) bottlenecks_form.
