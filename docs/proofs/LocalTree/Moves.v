(** The six rules as three kinds of move, and what it means that a node is disabled.

    [Restart] and [Adopt] take a route. [Freeze] and [Report] go one phase further towards [Frozen].
    [Tempt] and [Acknowledge] only bring a node's notes up to date, and leave its core alone. *)
From SS Require Export LocalTree.Guards.

Lemma entry_order_eq a b : entry_order a b = Eq <-> a = b.
Proof. destruct a, b. unfold entry_order. rewrite then_by_eq, !N.compare_eq_iff. cbn. intuition congruence. Qed.

Lemma same_entries_spec a : forall b, same_entries a b = true <-> a = b.
Proof.
  induction a as [|x a IH]; intros [|y b]; cbn; try easy.
  rewrite andb_true_iff, is_eq_spec, entry_order_eq, IH. intuition congruence.
Qed.

(** How many of [Freeze] and [Report] a node has still before it. *)
Definition phase (s : tree_status) : nat := match s with Frozen => 0 | Freezing => 1 | _ => 2 end.

(** Two states differ at most in [seen], and in being [Steady] or [Tempted]. *)
Record same_core {C} (a b : place C) : Prop := {
  same_phase : phase (status b) = phase (status a);
  same_parent : parent b = parent a;
  same_route : route b = route a;
  same_epoch : epoch b = epoch a;
}.

Lemma same_activity {C} (a b : place C) : same_core a b -> is_active (status b) = is_active (status a).
Proof. intros [? _ _ _]. now destruct (status a), (status b). Qed.

Section Moves.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).
  Context (Longer : longer_costs_more m) (c : configuration (place C)) (v : id).
  Local Notation node := (view_of net c v).
  Local Notation secure := (secure m preferred net c v).
  Local Notation improvable := (improvable m preferred net c v).

  Definition up_to_date (s : place C) : Prop :=
    seen s = freezing_neighbors node /\ (active s -> status s = Tempted <-> improvable).

  Record takes_route (next : place C) : Prop := {
    taker_is_steady : status next = Steady;
    takes_candidate : candidate m net c v (parent next) (route next);
    only_frozen_rises : status (c v) <> Frozen -> route next ≼ route (c v);
    secure_only_falls : secure -> route next ≺ route (c v);
  }.

  Definition children_frozen : Prop :=
    forall u w, In (u, w) (links net v) -> parent (c u) = Some v -> route (c v) ≺ route (c u) ->
      status (c u) = Frozen.

  Record winds_down (next : place C) : Prop := {
    one_phase_on : phase (status (c v)) = 1 + phase (status next);
    keeps_parent : parent next = parent (c v);
    keeps_route : route next = route (c v);
    was_not_secure : ~ secure;
    reports_last : status next = Frozen -> children_frozen;
  }.

  Lemma may_report_spec :
    may_report preferred node = true <->
    children_frozen /\ forall u w, In (u, w) (links net v) -> binary_search (seen (c u)) (v, epoch (c v)) = true.
  Proof.
    unfold may_report. rewrite forallb_forall. split.
    - intro All. split; intros u w Link;
        (specialize (All (Neighbor u (c u) w) ltac:(apply in_neighbors; eauto)));
        apply andb_true_iff in All as [Seen Below]; [|easy].
      intros Child%points_to_spec Greater. cbn in Below, Greater. rewrite Child, Greater in Below.
      now destruct (status (c u)).
    - intros [Children Seen] x (u & w & -> & Link)%in_neighbors. cbn. rewrite (Seen u w Link). cbn.
      destruct (_ && _) eqn:Below; [|easy]. apply andb_true_iff in Below as [?%points_to_spec ?%is_lt_spec].
      now rewrite (Children u w).
  Qed.

  Lemma active_moves_spec : active (c v) ->
    match active_moves m preferred node with
    | Some (_, next) =>
        takes_route next \/ winds_down next \/ same_core (c v) next /\ ~ up_to_date (c v) /\ up_to_date next
    | None => secure /\ status (c v) = Steady /\ ~ improvable
    end.
  Proof.
    intro Active. pose proof (is_orphan_spec m preferred net c v Active) as Orphan.
    pose proof (improvable_spec m preferred net Longer c v) as Better.
    unfold active_moves. cbn [my_state view_of]. cbn [order route_ordered] in Better.
    destruct (_ || _) eqn:Adopts.
    { left. rewrite orb_true_iff, !andb_true_iff, is_lt_spec, is_le_spec in Adopts.
      split; [easy | apply best_is_candidate | |]; cbn [route take order route_ordered].
      - destruct Adopts as [[_ ->]|[_ ?]]; easy.
      - intros Secure%Orphan. destruct Adopts as [[_ ?]|[? _]]; congruence. }
    destruct (is_orphan _ _ _).
    { right. left. split; try easy; [cbn; now destruct (status (c v)) | now intros ?%Orphan]. }
    rewrite <- is_lt_spec in Better. unfold up_to_date.
    destruct (status (c v)) eqn:Status, (is_lt _); try discriminate; cbn [is_tempted negb andb].
    - right. right. split; [split; cbn; now rewrite ?Status|]. cbn. intuition congruence.
    - intuition congruence.
    - right. right. split; [split; cbn; now rewrite ?Status|]. cbn. intuition congruence.
  Qed.

  Theorem kinds_of_move rule next : local_tree m preferred node = Some (rule, next) ->
    takes_route next \/ winds_down next \/ same_core (c v) next /\ ~ up_to_date (c v) /\ up_to_date next.
  Proof.
    unfold local_tree, tree_moves. pose proof active_moves_spec as Spec.
    destruct (repair _ _ _) as [move|] eqn:Repair; unfold repair in Repair; cbn [my_state view_of] in *.
    - intros [= ->]. destruct (status (c v)) eqn:Status; try (rewrite Repair in Spec; now apply Spec).
      + destruct (may_report _ _) eqn:Reports; [|easy]. injection Repair as _ <-. right. left.
        apply may_report_spec in Reports. split; try easy; [now rewrite Status|]. intros [? _]. now rewrite Status in *.
      + destruct (is_sound _ _ _); [easy|]. injection Repair as _ <-. left.
        split; [easy | apply best_is_candidate | easy|]. intros [? _]. now rewrite Status in *.
    - destruct (same_entries _ _) eqn:Same; [easy|]. intros [= _ <-]. right. right. split; [easy|]. split.
      + intros [Seen%eq_sym%same_entries_spec _]. congruence.
      + split; [easy|]. cbn [status with_status]. intro Active. specialize (Spec Active).
        destruct (status (c v)); try discriminate; rewrite Repair in Spec; intuition congruence.
  Qed.

  Theorem disabled_node : local_tree m preferred node = None ->
    seen (c v) = freezing_neighbors node /\
    match status (c v) with
    | Steady => secure /\ ~ improvable
    | Tempted => False
    | Freezing => may_report preferred node = false
    | Frozen => is_sound m preferred node = true
    end.
  Proof.
    unfold local_tree, tree_moves. pose proof active_moves_spec as Spec.
    destruct (repair _ _ _) eqn:Repair; [easy|]. destruct (same_entries _ _) eqn:Same; [|easy]. intros _.
    apply same_entries_spec in Same. split; [easy|]. unfold repair in Repair. cbn [my_state view_of] in Repair.
    destruct (status (c v)); try (rewrite Repair in Spec; now destruct Spec).
    - now destruct (may_report _ _).
    - now destruct (is_sound _ _ _).
  Qed.
End Moves.
