(** ss-mst/src/silent: the silent MST, which stores every level of Borůvka's algorithm and has
    NCA-L on top. The hints [wakes], [stage] and [first_changed_stage] are left out. *)
From SS Require Export Rules.Edges Rules.Labels.

Definition MAX_LEVELS : nat := 64.

(** * level.rs *)

Record level (W : Type) := Level {
  level_parent : option id;
  level_root : option id;
  level_best : out W;
  level_chosen : out W;
}.
Arguments Level {W}.
Arguments level_parent {W}.
Arguments level_root {W}.
Arguments level_best {W}.
Arguments level_chosen {W}.

(** From level 0 up. A fault can leave any number of them. *)
Definition levels (W : Type) := list (level W).

Record silent_state (W : Type) := SilentState { levels_of : levels W; variables_of : variables }.
Arguments SilentState {W}.
Arguments levels_of {W}.
Arguments variables_of {W}.

Inductive silent_rule := RebuildRule | LevelRule | OnTop (rule : label_rule).

Section Levels.
  Context {W : Type} (own : levels W).

  Definition top_level : option (level W) := nth_error own (length own - 1).

  Definition tree_parent : option id :=
    match top_level with Some (Level parent _ NoEdge _) => parent | _ => None end.

  Definition is_complete : bool :=
    match top_level with Some (Level _ _ _ NoEdge) => true | _ => false end.

  Definition is_grounded_at (v : id) : bool :=
    match own with Level None root _ _ :: _ => pointer_eqb root (Some v) | _ => false end.

  (** [ending_with]: the levels below [k], and then [final] if there is one. *)
  Definition levels_ending_with (k : nat) (final : option (level W)) : levels W :=
    firstn k own ++ match final with Some l => [l] | None => [] end.
End Levels.

(** * boruvka.rs *)

Section Boruvka.
  Context {W : Type} `{Ordered W} (node : view (levels W) W).

  Definition level_eqb (a b : option (level W)) : bool :=
    match a, b with
    | Some a, Some b =>
        pointer_eqb (level_parent a) (level_parent b) && pointer_eqb (level_root a) (level_root b) &&
        out_eqb (level_best a) (level_best b) && out_eqb (level_chosen a) (level_chosen b)
    | None, None => true
    | _, _ => false
    end.

  (** The neighbour at the other end of [chosen], if that is one of the node's own edges. *)
  Definition across (chosen : key W) : option (neighbor (levels W) W) :=
    match far_end chosen (my_id node) with
    | Some far =>
        match find_neighbor node far with
        | Some peer => if is_eq (order (its_weight peer) (weight chosen)) then Some peer else None
        | None => None
        end
    | None => None
    end.

  Definition reported_it (below : nat) (best : out W) (peer : neighbor (levels W) W) : bool :=
    match nth_error (its_state peer) below with
    | Some theirs => pointer_eqb (level_parent theirs) (Some (my_id node)) && out_eqb (level_best theirs) best
    | None => false
    end.

  (** The parent above level [below], or [None] if the node should have no level there. *)
  Definition parent_above (below : nat) : option (option id) :=
    match nth_error (my_state node) below with
    | Some (Level parent _ best (Edge chosen)) =>
        if negb (Nat.ltb (below + 1) MAX_LEVELS) then None
        else if negb (out_eqb (Edge chosen) best) then Some parent
        else match across chosen with
             | Some peer =>
                 match option_map level_chosen (nth_error (its_state peer) below) with
                 | None | Some Unknown => None
                 | Some theirs =>
                     let is_new_root := out_eqb theirs (Edge chosen) && (my_id node <? its_id peer)%N in
                     Some (if is_new_root then None else Some (its_id peer))
                 end
             | None => option_map (fun child => Some (its_id child))
                         (find (reported_it below best) (neighbors node))
             end
    | _ => None
    end.

  (** What one neighbour adds to [best]. Where Rust returns [Unknown] at once, so does the minimum. *)
  Definition offer_of (k : nat) (root : id) (peer : neighbor (levels W) W) : out W :=
    match nth_error (its_state peer) k with
    | Some (Level their_parent (Some their_root) their_best _) =>
        match pointer_eqb their_parent (Some (my_id node)), N.eqb their_root root with
        | true, true => their_best
        | true, false => Unknown
        | false, true => NoEdge
        | false, false => Edge (edge_key (its_weight peer) (my_id node) (its_id peer))
        end
    | _ => Unknown
    end.

  (** [best]: the lightest edge from the subtree out of the fragment of [root], at level [k]. *)
  Definition best_target (k : nat) (root : id) : out W :=
    fold_left out_min (map (offer_of k root) (neighbors node)) NoEdge.

  Definition parent_target (k : nat) : option (option id) :=
    match k with 0 => Some None | S below => parent_above below end.

  Definition level_of_neighbor (k : nat) (u : id) : option (level W) :=
    match find_neighbor node u with Some peer => nth_error (its_state peer) k | None => None end.

  (** The rest of [target], once the parent is known. *)
  Definition level_under (k : nat) (parent : option id) : level W :=
    let parents_level := option_map (level_of_neighbor k) parent in
    let root := match parents_level with
                | None => Some (my_id node)
                | Some (Some theirs) => level_root theirs
                | Some None => None
                end in
    let best := match root with Some root => best_target k root | None => Unknown end in
    let chosen := match parents_level, best with
                  | None, _ | _, Unknown => best
                  | Some (Some theirs), _ => level_chosen theirs
                  | Some None, _ => Unknown
                  end in
    Level parent root best chosen.

  (** [target]: what level [k] should be, or [None] if it should not exist. *)
  Definition level_target (k : nat) : option (level W) := option_map (level_under k) (parent_target k).

  Definition is_wrong (k : nat) : bool := negb (level_eqb (level_target k) (nth_error (my_state node) k)).

  (** [Level] mends the lowest level that differs from its target, and drops those above. *)
  Definition boruvka_moves : option (levels W) :=
    option_map (fun k => levels_ending_with (my_state node) k (level_target k))
      (find is_wrong (seq 0 (1 + length (my_state node)))).
End Boruvka.

Section SilentMst.
  Context {W : Type} `{Ordered W}.
  Implicit Type node : view (silent_state W) W.

  (** * Borůvka [with_labels]: the levels have priority *)

  Definition levels_view node : view (levels W) W :=
    View (my_id node) (levels_of (my_state node))
      (map (fun peer => Neighbor (its_id peer) (levels_of (its_state peer)) (its_weight peer)) (neighbors node)).

  Definition labelled_moves : algorithm silent_rule (silent_state W) W := fun node =>
    match boruvka_moves (levels_view node) with
    | Some next => Some (LevelRule, SilentState next (variables_of (my_state node)))
    | None =>
        match nca_l_moves (fun _ state => tree_parent (levels_of state)) variables_of node with
        | Some (rule, next) => Some (OnTop rule, SilentState (levels_of (my_state node)) next)
        | None => None
        end
    end.

  Definition clean_silent_state (v : id) : silent_state W := SilentState [] (clean_variables v).

  (** * rebuild.rs *)

  Definition is_wrecked (v : id) (state : silent_state W) : bool := negb (is_grounded_at (levels_of state) v).

  Definition supposing node (state : silent_state W) := View (my_id node) state (neighbors node).

  Fixpoint moved_alone (most_moves : nat) node (state : silent_state W) : silent_state W :=
    match most_moves with
    | 0 => state
    | S fewer => match labelled_moves (supposing node state) with
                 | Some (_, next) => moved_alone fewer node next
                 | None => state
                 end
    end.

  (** Rust's loop has no bound. SilentMst/Rebuild.v proves that it ends within this one. *)
  Definition rebuilt node : silent_state W := moved_alone (MAX_LEVELS + 2) node (clean_silent_state (my_id node)).

  Definition contained : algorithm silent_rule (silent_state W) W := fun node =>
    if is_wrecked (my_id node) (my_state node) then Some (RebuildRule, rebuilt node)
    else if existsb (fun peer => is_wrecked (its_id peer) (its_state peer)) (neighbors node) then None
    else labelled_moves node.

  (** * mod.rs: labels wait for the whole tree *)

  Definition silent_mst : algorithm silent_rule (silent_state W) W := fun node =>
    match contained node with
    | Some (OnTop LabelRule, next) as move => if is_complete (levels_of next) then move else None
    | move => move
    end.
End SilentMst.
