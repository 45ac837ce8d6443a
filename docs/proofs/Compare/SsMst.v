(** The answers to the cases of cases/src/{paper,legitimacy}.rs. *)
From SS Require Import Compare.Labels Rules.SsMstLegitimate.

Definition phase_form : form merge_phase :=
  let path := {{ word "Path"; number }} in
  let moving := {{ word "Moving"; pointer; number }} in
  Form (first_of [reading (word "Settled") (fun _ => Settled); reading path (fun '(_, next) => Path next);
                  reading moving (fun '(_, p, d) => Moving p d); reading (word "Moved") (fun _ => Moved)])
       (fun phase => match phase with
                     | Settled => Word "Settled"
                     | Path next => write path (tt, next)
                     | Moving p d => write moving (tt, p, d)
                     | Moved => Word "Moved"
                     end).

Definition pass_form : form (pass N) :=
  let offer := {{ word "Offer"; {{ converted number N.to_nat N.of_nat; number }}; key_form }} in
  let done := {{ word "Done"; optional key_form; boolean }} in
  Form (first_of [reading (word "Idle") (fun _ => Idle); reading (word "Start") (fun _ => Start);
                  reading offer (fun '(_, ancestor, edge) => Offer ancestor edge);
                  reading done (fun '(_, best, red) => Done best red)])
       (fun part => match part with
                    | Idle => Word "Idle"
                    | Start => Word "Start"
                    | Offer ancestor edge => write offer (tt, ancestor, edge)
                    | Done best red => write done (tt, best, red)
                    end).

Definition state_form : form (state N) :=
  converted {{ pointer; phase_form; number; label_form; size_form; out_form; pass_form }}
    (fun '(parent, phase, hops, label, size, outgoing, internal) => State parent phase hops label size outgoing internal)
    (fun s => (parent s, phase s, hops s, own_label s, own_size s, outgoing s, internal s)).

Definition ss_mst_rule_name (rule : ss_mst_rule) : string :=
  match rule with
  | Correct => "Correct" | Dist => "Dist" | End => "End" | Nca rule => label_rule_name rule
  | Min => "Min" | Merge => "Merge" | Rec => "Rec"
  end.

Definition answer_ss_mst := answer_by ss_mst ss_mst_rule_name state_form.

(** A case lists each node with its state and its links. The answer has the test at each, and of the whole. *)
Definition answer_legitimacy : term -> option term :=
  reading (list_of {{ number; state_form; list_of {{ number; number }} }}) (fun all =>
    let ids := map (fun '(v, _, _) => v) all in
    let entry v := find (fun '(u, _, _) => N.eqb u v) all in
    let states v := match entry v with Some (_, s, _) => s | None => clean_state v end in
    let links_of v := match entry v with Some (_, _, l) => l | None => [] end in
    write {{ list_of boolean; boolean }} (map (test_at ids links_of states) ids, is_legitimate ids links_of states)).
