(** ss-mst/src/paper: the variables and the eight rules of SS-MST.
    The hints [wakes], [stage] and [first_changed_stage] are left out. *)
From SS Require Export Rules.Edges Rules.Decoder.

(** * state.rs *)

(** A [Pos]: a label's number of pairs and its last distance. *)
Definition position := (nat * N)%type.

Inductive merge_phase :=
| Settled
| Path (next : id)
| Moving (new_parent : option id) (new_distance : N)
| Moved.

(** [In] in Rust. *)
Inductive pass (W : Type) :=
| Idle
| Start
| Offer (ancestor : position) (edge : key W)
| Done (best : option (key W)) (red : bool).
Arguments Idle {W}.
Arguments Start {W}.
Arguments Offer {W}.
Arguments Done {W}.

Record state (W : Type) := State {
  parent : option id;
  phase : merge_phase;
  hops : N;  (** [distance] in Rust *)
  own_label : label;
  own_size : size;
  outgoing : out W;
  internal : pass W;
}.
Arguments State {W}.
Arguments parent {W}.
Arguments phase {W}.
Arguments hops {W}.
Arguments own_label {W}.
Arguments own_size {W}.
Arguments outgoing {W}.
Arguments internal {W}.

Inductive ss_mst_rule := Correct | Dist | End | Nca (rule : label_rule) | Min | Merge | Rec.

Section State.
  Context {W : Type} (s : state W).

  Definition clean_state (v : id) : state W := State None Settled 0 (label_of_root v) leaf_size Unknown Idle.

  Definition is_labelled : bool := match phase s with Settled | Path _ => true | _ => false end.
  Definition is_moving : bool := match phase s with Moving _ _ => true | _ => false end.
  Definition is_settled : bool := match phase s with Settled => true | _ => false end.
  Definition is_moved : bool := match phase s with Moved => true | _ => false end.
  Definition path_next : option id := match phase s with Path next => Some next | _ => None end.
  Definition is_path_to (v : id) : bool := pointer_eqb path_next (Some v).
  Definition is_child_of (v : id) : bool := pointer_eqb (parent s) (Some v) && negb is_moving.

  Definition heading : option id :=
    match phase s with Path next => Some next | Moving new_parent _ => new_parent | _ => None end.

  Definition with_phase x := State (parent s) x (hops s) (own_label s) (own_size s) (outgoing s) (internal s).
  Definition with_hops x := State (parent s) (phase s) x (own_label s) (own_size s) (outgoing s) (internal s).
  Definition with_size x := State (parent s) (phase s) (hops s) (own_label s) x (outgoing s) (internal s).
  Definition with_outgoing x := State (parent s) (phase s) (hops s) (own_label s) (own_size s) x (internal s).
  Definition with_internal x := State (parent s) (phase s) (hops s) (own_label s) (own_size s) (outgoing s) x.
End State.

Definition position_order (a b : position) : comparison :=
  then_by (Nat.compare (fst a) (fst b)) (N.compare (snd a) (snd b)).

Definition position_ltb (a b : position) : bool := is_lt (position_order a b).

(** Beyond this distance, 2³¹, a wave must count in steps of one. *)
Definition FAR : N := 2147483648.

Definition is_some {A} (x : option A) : bool := match x with Some _ => true | None => false end.

Section Rules.
  Context {W : Type} `{Ordered W} (node : view (state W) W).
  Notation peer := (neighbor (state W) W).
  Notation v := (my_id node).
  Notation me := (my_state node).

  (** * rules/mod.rs: what one line of the rules says *)

  Inductive line := Skip | Wait | Fire (rule : ss_mst_rule) (next : state W).

  Definition or_else (first second : line) : line := match first with Skip => second | _ => first end.

  (** * rules/node.rs *)

  (** [None] also if the pointer leads to no neighbour. *)
  Definition parent_peer : option peer := match parent me with Some p => find_neighbor node p | None => None end.
  Definition children : list peer := filter (fun u => is_child_of (its_state u) v) (neighbors node).
  Definition is_parent (u : peer) : bool := pointer_eqb (parent me) (Some (its_id u)).
  Definition edge_to (u : peer) : key W := edge_key (its_weight u) v (its_id u).

  Definition beats_parent_edge (edge : option (key W)) : bool :=
    match edge, parent_peer with Some k, Some p => key_ltb k (edge_to p) | _, _ => false end.

  Definition start_wave (rule : ss_mst_rule) : line := Fire rule (with_phase me (Moving None 0)).

  (** * rules/cycles.rs *)

  Definition steady_parent : option (state W) :=
    match parent_peer with
    | Some p => if is_moving (its_state p) then None else Some (its_state p)
    | None => None
    end.

  Definition has_false_parent : bool :=
    is_some (parent me) && negb (is_some parent_peer)
    || match steady_parent with Some p => (hops me <=? hops p)%N | None => false end.

  (** In the last test Rust's sum saturates, which cannot change the answer for 32-bit distances. *)
  Definition correct : line :=
    if has_false_parent then Fire Correct (State None (phase me) 0 (label_of_root v) (own_size me) Unknown Idle)
    else if negb (is_some parent_peer) && negb (hops me =? 0)%N then Fire Correct (with_hops me 0)
    else match steady_parent with
         | None => Skip
         | Some p =>
             if is_some (path_next me) && negb (is_path_to p v) then Fire Correct (with_phase me Settled)
             else if (hops p + 1 <? hops me)%N then Fire Correct (with_hops me (hops p + 1))
             else Skip
         end.

  Definition follows_a_wave (new_parent : option id) (new_distance : N) : bool :=
    match new_parent with
    | None => (new_distance =? 0)%N
    | Some p =>
        match option_map (fun u => phase (its_state u)) (find_neighbor node p) with
        | Some (Moving _ nearer) => (nearer <? new_distance)%N
        | _ => false
        end
    end.

  Definition close_gap (new_parent : option id) (new_distance : N) : line :=
    match new_parent with
    | None => Skip
    | Some p =>
        match option_map (fun u => phase (its_state u)) (find_neighbor node p) with
        | Some (Moving _ nearer) =>
            if (FAR <? new_distance)%N && (nearer + 1 <? new_distance)%N
            then Fire Correct (with_phase me (Moving new_parent (nearer + 1))) else Skip
        | _ => Skip
        end
    end.

  Definition correct_wave (new_parent : option id) (new_distance : N) : line :=
    if follows_a_wave new_parent new_distance then close_gap new_parent new_distance else start_wave Correct.

  (** * rules/labels.rs *)

  Definition node_size_target : size :=
    size_target (map (fun u => (its_id u, count (own_size (its_state u)))) children).

  Definition node_label_target : option label :=
    label_target v (option_map (fun p => (own_size (its_state p), own_label (its_state p))) parent_peer).

  Definition size_line : line :=
    if size_eqb node_size_target (own_size me) then Skip else Fire (Nca SizeRule) (with_size me node_size_target).

  Definition label_to_take : option label :=
    match node_label_target with
    | None => if is_moved me then option_map (fun p => own_label (its_state p)) parent_peer else None
    | target => target
    end.

  Definition label_line : line :=
    let parent_is_labelled := match parent_peer with Some p => is_labelled (its_state p) | None => true end in
    match (if parent_is_labelled then label_to_take else None) with
    | None => Wait
    | Some target =>
        if negb (is_moved me) && label_eqb target (own_label me) then Skip
        else Fire (Nca LabelRule)
          (State (parent me) (if is_moved me then Settled else phase me) (hops me) target (own_size me)
             (if is_moved me || negb (same_tree target (own_label me)) then Unknown else outgoing me) (internal me))
    end.

  (** * rules/wave.rs *)

  Definition join_wave (from : id) (its_distance : N) : line :=
    if (its_distance <? MAX_U32)%N then Fire Dist (with_phase me (Moving (Some from) (its_distance + 1))) else Wait.

  Definition ends_path_toward (next : peer) : bool :=
    let chosen_by_both := is_path_to (its_state next) v in
    negb (pointer_eqb (parent (its_state next)) (Some v))
    && (out_eqb (outgoing me) Unknown || chosen_by_both && (v <? its_id next)%N).

  Definition join_from_path : line :=
    match path_next me with
    | Some next =>
        match option_map (fun u => phase (its_state u)) (find_neighbor node next) with
        | Some (Moving came_from d) => if pointer_eqb came_from (Some v) then Skip else join_wave next d
        | _ => Skip
        end
    | None => Skip
    end.

  Definition join_from_parent : line :=
    match parent_peer with
    | Some p =>
        match phase (its_state p) with
        | Moving came_from d =>
            let has_passed := is_moved me && (d <? hops me)%N in
            if pointer_eqb came_from (Some v) || has_passed then Wait else join_wave (its_id p) d
        | _ => Skip
        end
    | None => Skip
    end.

  Definition start_at_path_end : line :=
    match path_next me with
    | Some next =>
        if match find_neighbor node next with Some u => ends_path_toward u | None => true end
        then start_wave Dist else Skip
    | None => Skip
    end.

  Definition dist : line := or_else join_from_path (or_else join_from_parent start_at_path_end).

  Definition holds_up_wave (new_parent : option id) (new_distance : N) (u : peer) : bool :=
    pointer_eqb (heading (its_state u)) (Some v)
    || pointer_eqb (parent (its_state u)) (Some v)
       && match phase (its_state u) with
          | Moving _ _ => false
          | Moved => (hops (its_state u) <=? new_distance)%N
          | Settled | Path _ => negb (pointer_eqb (Some (its_id u)) new_parent)
          end.

  Definition parent_edge_is_red : bool :=
    match internal me with Done best _ => beats_parent_edge best | _ => false end.

  Definition end_line (new_parent : option id) (new_distance : N) : line :=
    if existsb (holds_up_wave new_parent new_distance) (neighbors node) then Wait else
    let is_cut := pointer_eqb new_parent (parent me) && parent_edge_is_red in
    Fire End (State (if is_cut then None else new_parent) Moved (if is_cut then 0 else new_distance)
                (own_label me) node_size_target Unknown Idle).

  (** * rules/blue.rs *)

  (** What one neighbour adds to the minimum. *)
  Definition out_through (u : peer) : out W :=
    let same_fragment := same_tree (own_label (its_state u)) (own_label me) in
    if is_child_of (its_state u) v then (if same_fragment then outgoing (its_state u) else Unknown)
    else if negb same_fragment && negb (is_parent u) then Edge (edge_to u)
    else NoEdge.

  Definition candidate : option (out W) :=
    if forallb (fun u => is_labelled (its_state u)) (neighbors node)
    then Some (fold_left out_min (map out_through (neighbors node)) NoEdge) else None.

  Definition across (edge : key W) : option peer :=
    match match far_end edge v with Some far => find_neighbor node far | None => None end with
    | Some u =>
        if key_eqb (edge_to u) edge && negb (is_parent u) && negb (pointer_eqb (parent (its_state u)) (Some v))
        then Some u else None
    | None => None
    end.

  Definition toward : option id :=
    match outgoing me with
    | Edge edge =>
        option_map its_id
          match across edge with
          | Some u => Some u
          | None => find (fun u => out_eqb (outgoing (its_state u)) (outgoing me)) children
          end
    | _ => None
    end.

  Definition parent_agrees : bool :=
    match parent_peer with Some p => out_eqb (outgoing (its_state p)) (outgoing me) | None => true end.

  Definition min_line : line :=
    match candidate with
    | None => Skip
    | Some lightest =>
        let is_current := out_eqb (outgoing me) lightest in
        match phase me with
        | Settled => if is_current then Skip else Fire Min (with_outgoing me lightest)
        | Path next =>
            let is_stale := negb is_current || negb (pointer_eqb toward (Some next)) || negb parent_agrees in
            if negb (out_eqb (outgoing me) Unknown) && is_stale then Fire Min (with_outgoing me Unknown) else Skip
        | _ => Skip
        end
    end.

  Definition holds_token : bool :=
    match parent_peer with Some p => is_path_to (its_state p) v | None => is_some (edge_of (outgoing me)) end.

  Definition merge : line :=
    if is_settled me && holds_token then
      match (if parent_agrees then toward else None) with
      | Some next => Fire Merge (with_phase me (Path next))
      | None => start_wave Merge
      end
    else Skip.

  (** * rules/red.rs *)

  Definition offer := (position * key W)%type.

  Definition offer_of (s : state W) : option offer :=
    match internal s with Offer ancestor edge => Some (ancestor, edge) | _ => None end.

  Definition is_news (s : state W) (o : offer) : bool :=
    match internal s with
    | Offer last_ancestor last_edge => position_ltb last_ancestor (fst o) && key_ltb (snd o) last_edge
    | Start => true
    | _ => false
    end
    && is_some (parent s) && position_ltb (fst o) (pos (own_label s)).

  Definition set_internal (x : pass W) : line := Fire Rec (with_internal me x).

  Definition children_are_idle : bool :=
    forallb (fun u => match internal (its_state u) with Idle => true | _ => false end) children.

  Definition children_have_spoken : bool :=
    forallb (fun u => match internal (its_state u) with Offer _ _ | Done _ _ => true | _ => false end) children.

  Definition children_report_red : option bool :=
    if forallb (fun u => match internal (its_state u) with Done _ _ => true | _ => false end) children
    then Some (existsb (fun u => match internal (its_state u) with Done _ red => red | _ => false end) children)
    else None.

  Definition offer_through (u : peer) : option offer :=
    if is_child_of (its_state u) v then offer_of (its_state u)
    else if is_parent u then None
    else option_map (fun ancestor => (pos ancestor, edge_to u)) (nca (own_label me) (own_label (its_state u))).

  Definition offer_order (a b : offer) : comparison :=
    then_by (position_order (fst a) (fst b)) (key_order (snd a) (snd b)).

  Definition least_news (so_far found : option offer) : option offer :=
    match found with
    | Some o =>
        if is_news me o && match so_far with Some least => is_lt (offer_order o least) | None => true end
        then found else so_far
    | None => so_far
    end.

  Definition next_offer : option offer := fold_left least_news (map offer_through (neighbors node)) None.

  Definition cannot_precede (ancestor : position) (child : peer) : bool :=
    match offer_of (its_state child) with
    | Some o => negb (position_ltb (fst o) ancestor) || is_news me o
    | None => true
    end.

  Definition stream (p : state W) : line :=
    if match offer_of me with Some last => is_news p last | None => false end || negb children_have_spoken then Skip
    else match next_offer with
         | Some (ancestor, edge) =>
             if forallb (cannot_precede ancestor) children then set_internal (Offer ancestor edge) else Skip
         | None =>
             let best := option_map snd (offer_of me) in
             match children_report_red with
             | Some below => set_internal (Done best (below || beats_parent_edge best))
             | None => Skip
             end
         end.

  Definition follow_pass (p : state W) : line :=
    match internal me, internal p with
    | Idle, (Start | Offer _ _) => if children_are_idle then set_internal Start else Skip
    | Idle, _ => Skip
    | _, Idle => set_internal Idle
    | Done _ _, _ => Skip
    | _, _ => stream p
    end.

  Definition lead_pass : line :=
    match internal me with
    | Idle => if is_some (hd_error children) && children_are_idle then set_internal Start else Skip
    | Start =>
        match children_report_red with
        | Some true => start_wave Rec
        | Some false => set_internal Idle
        | None => Skip
        end
    | _ => set_internal Idle
    end.

  Definition rec : line :=
    if is_settled me && out_eqb (outgoing me) NoEdge
    then match parent_peer with Some p => follow_pass (its_state p) | None => lead_pass end
    else Skip.

  (** * rules/mod.rs: a node follows the first line that applies *)

  Definition first_that_applies : line :=
    match phase me with
    | Moving new_parent new_distance =>
        or_else (correct_wave new_parent new_distance) (end_line new_parent new_distance)
    | _ => fold_right or_else Skip [correct; dist; size_line; label_line; min_line; merge; rec]
    end.
End Rules.

Definition ss_mst {W} `{Ordered W} : algorithm ss_mst_rule (state W) W :=
  fun node => match first_that_applies node with Fire rule next => Some (rule, next) | _ => None end.
