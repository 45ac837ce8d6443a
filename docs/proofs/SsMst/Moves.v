(** The rules as a list of cases, for a configuration that [Correct] has put in order.

    [move c v s] says that [s] is the next state of [v], or its present one if it is disabled. Each
    case keeps what its guard says, and what follows from the earlier lines not applying. The rest
    of the proof reads these cases and not the rules. *)
From SS Require Export SsMst.Setting.

Section Moves.
  Context `{setting} (c : config).
  Local Open Scope N_scope.

  (** * Configurations in order *)

  (** The parent, or the parent to be, is a neighbour and is nearer to the root. *)
  Definition sane (v : id) : Prop :=
    match phase (c v) with
    | Moving None nd => nd = 0
    | Moving (Some p) nd => linked v p /\ exists np d, phase (c p) = Moving np d /\ d < nd
    | _ => match parent (c v) with
           | None => hops (c v) = 0
           | Some p => linked v p /\ (moving (c p) \/ hops (c p) < hops (c v))
           end
    end.

  (** [Correct] has no gap to close between [v] and the node that it follows in a wave. *)
  Definition tight (v : id) : Prop :=
    forall p nd np d, phase (c v) = Moving (Some p) nd -> phase (c p) = Moving np d -> FAR < nd -> nd <= d + 1.

  (** No wave's distance is at the maximum, or is about to be lowered. *)
  Definition unsaturated : Prop := forall v np nd, inside v -> phase (c v) = Moving np nd -> nd < MAX_U32 /\ tight v.

  (** A path comes down from the root without a gap. *)
  Definition led (v : id) : Prop :=
    forall u p, phase (c v) = Path u -> parent (c v) = Some p -> phase (c p) = Path v /\ hops (c v) = hops (c p) + 1.

  (** * Guards *)

  Definition holds (v : id) (nd : N) (u : id) : Prop :=
    headed (c u) = Some v \/ parent (c u) = Some v /\ (labelled (c u) \/ phase (c u) = Moved /\ hops (c u) <= nd).

  Definition red (v : id) : Prop := parent_edge_is_red (seen c v) = true.

  Definition meets (v u : id) : Prop :=
    parent (c u) <> Some v /\ (outgoing (c v) = Unknown \/ phase (c u) = Path v /\ v < u).

  (** Neither [Correct] nor [Dist] applies. *)
  Record quiet (v : id) : Prop := {
    quiet_self : ~ moving (c v);
    quiet_parent : forall p, parent (c v) = Some p -> ~ moving (c p) /\ hops (c v) = hops (c p) + 1;
    quiet_path : forall u, phase (c v) = Path u -> linked v u /\ ~ moving (c u) /\ ~ meets v u;
  }.

  Definition due_size (v : id) : size := node_size_target (seen c v).

  Definition target_label (v : id) : option label :=
    label_target v (option_map (fun p => (own_size (c p), own_label (c p))) (parent (c v))).

  Definition due_label (v : id) : option label :=
    match target_label v with
    | None => if is_moved (c v) then option_map (fun p => own_label (c p)) (parent (c v)) else None
    | target => target
    end.

  Definition parent_labelled (v : id) : Prop := forall p, parent (c v) = Some p -> labelled (c p).

  (** Nor do [Size] and [Label]. *)
  Record ready (v : id) : Prop := {
    ready_quiet : quiet v;
    ready_size : own_size (c v) = due_size v;
    ready_parent : parent_labelled v;
    ready_label : due_label v = Some (own_label (c v));
  }.

  Definition current (v : id) : Prop := forall o, candidate (seen c v) = Some o -> outgoing (c v) = o.
  Definition agrees (v : id) : Prop := forall p, parent (c v) = Some p -> outgoing (c p) = outgoing (c v).

  Definition has_token (v : id) : Prop :=
    match parent (c v) with Some p => phase (c p) = Path v | None => exists k, outgoing (c v) = Edge k end.

  Definition pass_line (v : id) : line :=
    match parent (c v) with Some p => follow_pass (seen c v) (c p) | None => lead_pass (seen c v) end.

  Definition ended_as (v : id) (np : option id) (nd : N) : state weights :=
    State np Moved nd (own_label (c v)) (due_size v) Unknown Idle.

  Definition relabelled (s : state weights) (p : merge_phase) (l : label) (o : out weights) : state weights :=
    State (parent s) p (hops s) l (own_size s) o (internal s).

  Inductive move (v : id) : state weights -> Prop :=
  | IsHeld np nd u (Phase : phase (c v) = Moving np nd) (Linked : linked v u) (Holds : holds v nd u) : move v (c v)
  | Ends np nd (Phase : phase (c v) = Moving np nd) (Free : forall u, linked v u -> ~ holds v nd u)
      (Keeps : ~ (np = parent (c v) /\ red v)) : move v (ended_as v np nd)
  | Cuts np nd (Phase : phase (c v) = Moving np nd) (Free : forall u, linked v u -> ~ holds v nd u)
      (Same : np = parent (c v)) (Red : red v) : move v (ended_as v None 0)
  | MendsHops p (Phase : phase (c v) = Settled \/ phase (c v) = Moved) (Up : parent (c v) = Some p)
      (Steady : ~ moving (c p)) (Far : hops (c p) + 1 < hops (c v)) : move v (with_hops (c v) (hops (c p) + 1))
  | JoinsNext u np d (Phase : phase (c v) = Path u) (Linked : linked v u) (Wave : phase (c u) = Moving np d) :
      move v (with_phase (c v) (Moving (Some u) (d + 1)))
  | JoinsParent p np d (Phase : phase (c v) = Settled \/ phase (c v) = Moved /\ hops (c v) <= d)
      (Up : parent (c v) = Some p) (Wave : phase (c p) = Moving np d) :
      move v (with_phase (c v) (Moving (Some p) (d + 1)))
  | IsPassed p np d (Phase : phase (c v) = Moved) (Up : parent (c v) = Some p) (Wave : phase (c p) = Moving np d)
      (Far : d < hops (c v)) : move v (c v)
  | EndsPath u (Phase : phase (c v) = Path u) (Meets : linked v u -> ~ moving (c u) /\ meets v u) :
      move v (with_phase (c v) (Moving None 0))
  | Sizes (Quiet : quiet v) (Differs : own_size (c v) <> due_size v) : move v (with_size (c v) (due_size v))
  | AwaitsLabel (Quiet : quiet v) (Sized : own_size (c v) = due_size v)
      (Blocked : parent_labelled v -> due_label v = None) : move v (c v)
  | Returns l (Phase : phase (c v) = Moved) (Quiet : quiet v) (Sized : own_size (c v) = due_size v)
      (Above : parent_labelled v) (Due : due_label v = Some l) : move v (relabelled (c v) Settled l Unknown)
  | Relabels l (Phase : labelled (c v)) (Quiet : quiet v) (Sized : own_size (c v) = due_size v)
      (Above : parent_labelled v) (Due : due_label v = Some l) (Differs : l <> own_label (c v)) :
      move v (relabelled (c v) (phase (c v)) l (if same_tree l (own_label (c v)) then outgoing (c v) else Unknown))
  | Reports o (Phase : phase (c v) = Settled) (Ready : ready v) (Candidate : candidate (seen c v) = Some o)
      (Differs : outgoing (c v) <> o) : move v (with_outgoing (c v) o)
  | Withdraws u o (Phase : phase (c v) = Path u) (Ready : ready v) (Candidate : candidate (seen c v) = Some o)
      (Stale : ~ (outgoing (c v) = o /\ toward (seen c v) = Some u /\ agrees v)) : move v (with_outgoing (c v) Unknown)
  | RestsOnPath u (Phase : phase (c v) = Path u) (Ready : ready v)
      (Valid : forall o, candidate (seen c v) = Some o -> outgoing (c v) <> Unknown ->
                 outgoing (c v) = o /\ toward (seen c v) = Some u /\ agrees v) : move v (c v)
  | Extends u (Phase : phase (c v) = Settled) (Ready : ready v) (Current : current v) (Token : has_token v)
      (Agrees : agrees v) (Toward : toward (seen c v) = Some u) : move v (with_phase (c v) (Path u))
  | GivesUp (Phase : phase (c v) = Settled) (Ready : ready v) (Token : has_token v)
      (Lost : agrees v -> toward (seen c v) = None) : move v (with_phase (c v) (Moving None 0))
  | Passes x (Phase : phase (c v) = Settled) (Ready : ready v) (Current : current v) (NoToken : ~ has_token v)
      (Closed : outgoing (c v) = NoEdge) (Line : pass_line v = set_internal (seen c v) x) :
      move v (with_internal (c v) x)
  | Condemns (Phase : phase (c v) = Settled) (Ready : ready v) (Top : parent (c v) = None)
      (Closed : outgoing (c v) = NoEdge) (Started : internal (c v) = Start)
      (Red : children_report_red (seen c v) = Some true) : move v (with_phase (c v) (Moving None 0))
  | Rests (Phase : phase (c v) = Settled) (Ready : ready v) (Current : current v) (NoToken : ~ has_token v)
      (Line : outgoing (c v) = NoEdge -> pass_line v = Skip) : move v (c v).

  Record orderly : Prop := {
    all_sane : forall v, inside v -> sane v;
    all_unsaturated : unsaturated;
    all_led : forall v, inside v -> led v;
    path_linked : forall v u, inside v -> phase (c v) = Path u -> linked v u;
  }.

  Lemma sane_parent v p : sane v -> ~ moving (c v) -> parent (c v) = Some p ->
    linked v p /\ (moving (c p) \/ hops (c p) < hops (c v)).
  Proof. unfold sane. intros Sane ? Up. rewrite Up in Sane. destruct (phase (c v)); cbn in *; tauto. Qed.

  Lemma sane_root v : sane v -> ~ moving (c v) -> parent (c v) = None -> hops (c v) = 0.
  Proof. unfold sane. intros Sane ? Up. rewrite Up in Sane. destruct (phase (c v)); cbn in *; tauto. Qed.

  Lemma sane_follower v p nd : sane v -> phase (c v) = Moving (Some p) nd ->
    linked v p /\ exists np d, phase (c p) = Moving np d /\ d < nd.
  Proof. unfold sane. now intros Sane E; rewrite E in Sane. Qed.
End Moves.

Ltac fields ::=
  cbn [parent phase hops own_label own_size outgoing internal with_phase with_hops with_size with_outgoing
       with_internal in_wave has_its_label points_on my_id my_state view_of its_id its_state its_weight
       ended_as relabelled] in *.

(** One goal for each case of a move, whose hypotheses have the names above. *)
Ltac each_move M :=
  destruct M as
    [?np ?nd ?u Phase Linked Holds | ?np ?nd Phase Free Keeps | ?np ?nd Phase Free Same Red
    | ?p Phase Up Steady Far | ?u ?np ?d Phase Linked Wave | ?p ?np ?d Phase Up Wave | ?p ?np ?d Phase Up Wave Far
    | ?u Phase Meets | Quiet Differs | Quiet Sized Blocked | ?l Phase Quiet Sized Above Due
    | ?l Phase Quiet Sized Above Due Differs | ?o Phase Ready Candidate Differs | ?u ?o Phase Ready Candidate Stale
    | ?u Phase Ready Valid | ?u Phase Ready Current Token Agrees Toward | Phase Ready Token Lost
    | ?x Phase Ready Current NoToken Closed Line | Phase Ready Top Closed Started Red
    | Phase Ready Current NoToken Line];
  try pose proof (ready_quiet _ _ Ready) as Quiet; try pose proof (quiet_self _ _ Quiet) as Still;
  try (lazymatch type of Phase with _ \/ _ /\ _ => destruct Phase as [Phase|[Phase Near]]
                                  | _ \/ _ => destruct Phase as [Phase|Phase] end);
  fields.
