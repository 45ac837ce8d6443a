(** The answers to the cases of cases/src/{labels,decoder}.rs. *)
From SS Require Export Compare.Terms Rules.Decoder.

Definition label_form : form label := list_of {{ number; number }}.

Definition size_form : form size :=
  converted {{ number; pointer }} (fun '(c, h) => Size c h) (fun s => (count s, heavy s)).

Definition variables_form : form variables :=
  converted {{ size_form; label_form }} (fun '(s, l) => Vars s l) (fun v => (size_of v, label_of v)).

Definition label_rule_name (rule : label_rule) : string :=
  match rule with SizeRule => "Size" | LabelRule => "Label" end.

(** In a case each state begins with the node's parent, where the theorems take the pointers as given. *)
Definition on_pointers (rules : pointers -> algorithm label_rule variables N)
    : algorithm label_rule (option id * variables) N := fun node =>
  let '(my_parent, mine) := my_state node in
  let parent v := match find_neighbor node v with Some peer => fst (its_state peer) | None => my_parent end in
  let without_parent peer := Neighbor (its_id peer) (snd (its_state peer)) (its_weight peer) in
  option_map (fun '(rule, next) => (rule, (my_parent, next)))
    (rules parent (View (my_id node) mine (map without_parent (neighbors node)))).

Definition answer_nca_l := answer_by (on_pointers nca_l) label_rule_name {{ pointer; variables_form }}.
Definition answer_steady := answer_by (on_pointers steady_labels) label_rule_name {{ pointer; variables_form }}.

Definition hop_term (next : option hop) : term :=
  match next with
  | Some Arrived => Word "Arrived"
  | Some Parent => Word "Parent"
  | Some HeavyChild => Word "HeavyChild"
  | Some (LightChild child) => Group [Word "LightChild"; Number child]
  | None => Word "None"
  end.

Definition answer_decoder : term -> option term := first_of [
  reading {{ label_form; label_form }} (fun '(a, b) =>
    Group [write (optional label_form) (nca a b); write (optional number) (distance a b); hop_term (next_hop a b);
           write {{ boolean; boolean }} (same_tree a b, is_ancestor_of a b); Number (depth a)]);
  reading {{ label_form; label_form; list_of {{ number; label_form }} }} (fun '(a, b, peers) =>
    write (optional number) (forward a b peers))].
