(** The answers to the cases of cases/src/silent.rs. *)
From SS Require Import Compare.Labels Rules.SilentMst.

Definition level_form : form (level N) :=
  converted {{ pointer; pointer; out_form; out_form }}
    (fun '(parent, root, best, chosen) => Level parent root best chosen)
    (fun l => (level_parent l, level_root l, level_best l, level_chosen l)).

Definition silent_state_form : form (silent_state N) :=
  converted {{ list_of level_form; variables_form }}
    (fun '(base, top) => SilentState base top) (fun s => (levels_of s, variables_of s)).

Definition silent_rule_name (rule : silent_rule) : string :=
  match rule with RebuildRule => "Rebuild" | LevelRule => "Level" | OnTop rule => label_rule_name rule end.

Definition answer_silent_mst := answer_by silent_mst silent_rule_name silent_state_form.
