(** ss-core/src/compose/layered.rs: a layer on a base, with the default priority, which is the base's. *)
From SS Require Export Rules.Lookup Rules.LocalTree.

Record stacked (B T : Type) := Stacked { base : B; top : T }.
Arguments Stacked {B T}.
Arguments base {B T}.
Arguments top {B T}.

Definition base_view {B T W} (node : view (stacked B T) W) : view B W :=
  View (my_id node) (base (my_state node))
    (map (fun peer => Neighbor (its_id peer) (base (its_state peer)) (its_weight peer)) (neighbors node)).

Definition layered {RB RT B T W} (below : algorithm RB B W) (layer : view (stacked B T) W -> option (RT * T))
    : algorithm (RB + RT) (stacked B T) W := fun node =>
  match below (base_view node) with
  | Some (rule, next) => Some (inl rule, Stacked next (top (my_state node)))
  | None => option_map (fun '(rule, next) => (inr rule, Stacked (base (my_state node)) next)) (layer node)
  end.

Section Mesh.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id).

  (** [Tree::new(m).prefer_roots(preferred).with_steady_labels()]. *)
  Definition labelled_tree : algorithm _ (stacked (place C) variables) W :=
    layered (local_tree m preferred) (steady_moves (fun _ s => parent (base s)) top).

  (** The same, [.with_lookup()]. *)
  Definition mesh_layers : algorithm _ (stacked (stacked (place C) variables) summary) W :=
    layered labelled_tree (lookup_moves (fun _ s => parent (base (base s))) top).
End Mesh.
