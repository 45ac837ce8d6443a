(** Every run of the local tree falls silent, with no fairness, if a longer route costs more.

    Call a node [restless] if it takes routes for ever. Every other node comes to keep its parent,
    its route and its phase. Suppose that some node is restless.

    - Once a node has taken a route, it is [Frozen] or hangs from a parent that is not, and whose
      route is lower. For a route rises only when its node is [Frozen], and a node becomes so only
      after its children. This is what the freezing waves are for.
    - So every restless node that is not [Frozen] hangs, through lower and lower routes, from one
      that is [anchored]: it is a root, or its parent is not restless.
    - Anchored nodes have only finitely many routes to choose from. The least of those that one of
      them holds is therefore a floor under the routes of all restless nodes.
    - The node that holds it is no orphan, and so could leave it only for a route below the floor.
      It takes no more routes, and is not restless after all.

    When no node takes routes or changes phase any more, each moves at most once more, to bring its
    notes up to date. Nothing here needs costs to be bounded, or extensions to exist. *)
From SS Require Export LocalTree.Moves.
From SS Require Import Theory.Runs LocalTree.Eventually.

Section Termination.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).
  Context (Longer : longer_costs_more m) (r : run (local_tree m preferred) net).
  Local Notation state := (at_time r).
  Local Notation secure t := (secure m preferred net (state t)).
  Local Notation up_to_date t := (up_to_date m preferred net (state t)).

  Definition takes (t : nat) (v : id) : Prop := takes_route m preferred net (state t) v (state (S t) v).
  Definition rests (t : nat) (v : id) : Prop := same_core (state t v) (state (S t) v).

  Lemma kinds_of_step t v : takes t v \/ winds_down m preferred net (state t) v (state (S t) v) \/ rests t v.
  Proof.
    destruct (step_cases r t v) as [[_ Same]|(_ & _ & rule & Fires%kinds_of_move)]; [| |easy].
    - right. right. unfold rests. now rewrite Same.
    - unfold takes, rests. tauto.
  Qed.

  Lemma taking_changes_the_core t v : takes t v -> ~ rests t v.
  Proof.
    intros [Steady Candidate _ Falls] Same. pose proof (same_activity _ _ Same) as Active.
    destruct Same as [_ Parent Route _]. rewrite Parent, Route in *. rewrite Steady in Active.
    apply (below_irrefl (route (state t v))), Falls. split; [easy|].
    destruct (parent (state t v)); [|easy]. destruct Candidate as (? & ? & _). eauto 6 using @at_most_refl.
  Qed.

  Lemma resting_keeps_the_core v first :
    (forall t, first <= t -> rests t v) -> forall t, first <= t -> same_core (state first v) (state t v).
  Proof.
    intro Rests. apply from_time_on; [easy|]. intros t Later []. destruct (Rests t Later). split; congruence.
  Qed.

  Definition restless (v : id) : Prop := forall first, exists t, first <= t /\ takes t v.

  Lemma others_come_to_rest v : ~ restless v -> eventually (fun t => rests t v).
  Proof.
    intros Calm%never_again.
    assert (Phase : eventually (fun t => phase (status (state (S t) v)) = phase (status (state t v)))).
    { apply (stops_falling (fun t => phase (status (state t v)))), (eventually_weaken _ _ Calm).
      intros t ?. destruct (kinds_of_step t v) as [?|[[]|[]]]; [easy|lia..]. }
    apply (eventually_weaken _ _ (eventually_both _ _ Calm Phase)).
    intros t [? ?]. destruct (kinds_of_step t v) as [?|[[]|?]]; [easy|lia|easy].
  Qed.

  (** * What the freezing waves keep true *)

  Definition hangs (t : nat) (v : id) : Prop :=
    forall p, status (state t v) <> Frozen -> parent (state t v) = Some p ->
      (exists w, In (p, w) (links net v)) /\ status (state t p) <> Frozen /\ route (state t p) ≺ route (state t v).

  Lemma route_rises_only_when_frozen t v :
    status (state t v) <> Frozen -> route (state (S t) v) ≼ route (state t v).
  Proof. destruct (kinds_of_step t v) as [[]|[[_ _ ->]|[_ _ ->]]]; auto using @at_most_refl. Qed.

  Lemma frozen_only_after_children t v : status (state (S t) v) = Frozen ->
    status (state t v) = Frozen \/ status (state t v) = Freezing /\ children_frozen preferred net (state t) v.
  Proof.
    intro Frozen. destruct (kinds_of_step t v) as [[]|[[Phase]|[Phase]]]; [congruence|..];
      rewrite Frozen in Phase; destruct (status (state t v)); try discriminate; auto.
  Qed.

  Lemma hangs_after_taking t v : takes t v -> hangs (S t) v.
  Proof.
    intros [_ Candidate _ _] p _ Parent. rewrite Parent in Candidate. destruct Candidate as (Offer & Active & _).
    split; [destruct Offer as (w & ? & _); eauto|]. split.
    - intros [Status|[Status _]]%frozen_only_after_children; now rewrite Status in Active.
    - eapply at_most_below_trans; [apply route_rises_only_when_frozen | eapply offer_is_greater; eauto].
      intro Status. now rewrite Status in Active.
  Qed.

  Lemma keeps_hanging t v : hangs t v -> hangs (S t) v.
  Proof.
    intro Hangs. destruct (classic (takes t v)); [now apply hangs_after_taking|].
    assert (parent (state (S t) v) = parent (state t v) /\ route (state (S t) v) = route (state t v) /\
            phase (status (state (S t) v)) <= phase (status (state t v))) as (Parent & Route & Phase).
    { destruct (kinds_of_step t v) as [?|[[]|[]]]; [easy|..]; repeat split; auto; lia. }
    intros p Unfrozen. rewrite Parent, Route. intro Child.
    assert (Before : status (state t v) <> Frozen).
    { intro Status. rewrite Status in Phase. destruct (status (state (S t) v)); cbn in Phase; (easy || lia). }
    destruct (Hangs p Before Child) as ((w & Link) & Above & Lower). split; [eauto|]. split.
    - intros [?|[_ Children]]%frozen_only_after_children; [easy|]. eauto using links_symmetric.
    - eauto using @at_most_below_trans, route_rises_only_when_frozen.
  Qed.

  (** * No node is restless *)

  Section OthersAtRest.
    Context (start : nat).
    Context (AtRest : forall t, start <= t -> forall u, In u (nodes net) -> ~ restless u -> rests t u).

    Definition anchored (t : nat) (v : id) : Prop := forall p, parent (state t v) = Some p -> ~ restless p.

    (** The node's own route, and those that its neighbours offer at [start]. *)
    Definition sources_of (v : id) : list (tree_route C) :=
      own_route m v ::
      flat_map (fun '(u, w) => match extend_route m (route (state start u)) (edge_key w v u) with
                               | Some offered => [offered]
                               | None => []
                               end) (links net v).

    Definition holds_a_source (t : nat) (v : id) : Prop :=
      anchored t v -> secure t v /\ In (route (state t v)) (sources_of v).

    Lemma offer_stands t v p offered : start <= t -> ~ restless p ->
      active (state t p) -> offers m net (state t) v p offered ->
      active (state (S t) p) /\ offers m net (state (S t)) v p offered.
    Proof.
      intros Later Calm Active Offer. assert (Same : rests t p) by eauto using offerer_is_node.
      unfold offers. now rewrite (same_activity _ _ Same), (same_route _ _ Same).
    Qed.

    Lemma source_after_taking t v : start <= t -> takes t v -> holds_a_source (S t) v.
    Proof.
      intros Later [Steady Candidate _ _] Anchored. unfold Guards.secure, anchored in *. rewrite Steady.
      destruct (parent (state (S t) v)) as [p|]; [|split; [easy | now left]].
      destruct Candidate as (Offer & Active & _). specialize (Anchored p eq_refl). split.
      - destruct (offer_stands t v p _ Later Anchored Active Offer). eauto 6 using @at_most_refl.
      - destruct Offer as (w & Link & Offer). right. apply in_flat_map. exists (p, w). split; [easy|].
        assert (Same : same_core (state start p) (state t p)) by eauto using resting_keeps_the_core, link_end_inside.
        rewrite <- (same_route _ _ Same), Offer. now left.
    Qed.

    Lemma keeps_a_source t v : start <= t -> holds_a_source t v -> holds_a_source (S t) v.
    Proof.
      intros Later Holds. destruct (kinds_of_step t v) as [?|[[_ Parent _ Insecure _]|Same]].
      - now apply source_after_taking.
      - intro Anchored. unfold anchored in Anchored. rewrite Parent in Anchored. now destruct Holds.
      - unfold holds_a_source, anchored, Guards.secure in *.
        rewrite (same_activity _ _ Same), (same_parent _ _ Same), (same_route _ _ Same).
        intro Anchored. destruct (Holds Anchored) as [[? Secure] ?]. repeat split; try easy.
        destruct (parent (state t v)) as [p|]; [|easy]. destruct Secure as (Active & offered & Offer & ?).
        destruct (offer_stands t v p offered); eauto.
    Qed.

    Lemma restless_nodes_line_up :
      eventually (fun t => forall v, In v (nodes net) -> restless v -> hangs t v /\ holds_a_source t v).
    Proof.
      apply (eventually_all _ _ (fun v t => hangs t v /\ holds_a_source t v)). intros v _ Restless.
      destruct (Restless start) as (first & ? & ?). exists (S first).
      apply from_time_on; [auto using hangs_after_taking, source_after_taking|].
      intros t ? []. split; [now apply keeps_hanging | apply keeps_a_source; [lia|easy]].
    Qed.

    Section LinedUp.
      Context (first : nat).
      Context (LinedUp : forall t, first <= t ->
        forall v, In v (nodes net) -> restless v -> hangs t v /\ holds_a_source t v).

      (** The routes that anchored restless nodes hold from [first] on. *)
      Definition held (source : tree_route C) : Prop :=
        exists t v, first <= t /\ In v (nodes net) /\ restless v /\ anchored t v /\ route (state t v) = source.

      Lemma held_routes_are_few source : held source -> In source (flat_map sources_of (nodes net)).
      Proof.
        intros (t & v & ? & ? & ? & ? & <-). apply in_flat_map. exists v. split; [easy|]. now apply LinedUp.
      Qed.

      Lemma above_a_held_route t : first <= t -> forall v, In v (nodes net) ->
        restless v -> status (state t v) <> Frozen -> exists source, held source /\ source ≼ route (state t v).
      Proof.
        intro Later. refine (rising_induction (fun v => route (state t v)) _ _ _). intros v Inside IH Restless Unfrozen.
        destruct (classic (exists p, parent (state t v) = Some p /\ restless p)) as [(p & Parent & ?)|Anchored].
        - destruct (proj1 (LinedUp t Later v Inside Restless) p Unfrozen Parent) as ((w & Link) & ? & ?).
          destruct (IH p) as (source & ? & ?); eauto using link_end_inside.
          exists source. eauto using @below_at_most, @at_most_below_trans.
        - exists (route (state t v)). split; [|apply at_most_refl]. exists t, v. repeat split; auto.
          intros p ? ?. eauto.
      Qed.

      Lemma taking_is_above_a_held_route t v : first <= t -> In v (nodes net) -> restless v -> takes t v ->
        exists source, held source /\ source ≼ route (state (S t) v).
      Proof. intros ? ? ? []. apply above_a_held_route; auto. congruence. Qed.

      Lemma no_held_route_is_least floor : held floor -> ~ forall source, held source -> floor ≼ source.
      Proof.
        intros (since & v & ? & Inside & Restless & Holds) Least.
        assert (Stuck : forall t, since <= t -> anchored t v /\ route (state t v) = floor -> ~ takes t v /\ rests t v).
        { intros t ? [Anchored Route]. assert (Secure : secure t v) by (apply LinedUp; auto; lia).
          enough (~ takes t v) by now destruct (kinds_of_step t v) as [?|[[]|?]].
          intro Takes. destruct (taking_is_above_a_held_route t v) as (source & ?%Least & ?); auto; [lia|].
          apply (below_irrefl floor). rewrite <- Route at 2.
          eapply at_most_below_trans; [eapply at_most_trans; eauto | now apply Takes]. }
        destruct (Restless since) as (t & Later & Takes). revert Takes. apply Stuck; [easy|].
        revert t Later. apply from_time_on; [easy|]. intros t Later Still.
        destruct (Stuck t Later Still) as [_ [_ Parent Route _]]. unfold anchored. now rewrite Parent, Route.
      Qed.
    End LinedUp.
  End OthersAtRest.

  Theorem no_node_is_restless v : In v (nodes net) -> ~ restless v.
  Proof.
    intros Inside Restless.
    destruct (eventually_all (nodes net) (fun u => ~ restless u) (fun u t => rests t u)) as [start AtRest].
    { auto using others_come_to_rest. }
    destruct (restless_nodes_line_up start AtRest) as [first LinedUp].
    destruct (Restless first) as (t & Later & Takes).
    destruct (taking_is_above_a_held_route start first LinedUp t v) as (source & Held & _); auto.
    pose proof (held_routes_are_few start first LinedUp) as Few.
    destruct (least_exists _ (held first) source (Few _ Held) Held) as (floor & Floor & Least).
    apply (no_held_route_is_least start first LinedUp floor); auto.
  Qed.

  (** * The last moves *)

  Lemma improvable_depends_on_cores (c c' : configuration (place C)) v :
    In v (nodes net) -> (forall u, In u (nodes net) -> same_core (c u) (c' u)) ->
    improvable m preferred net c v -> improvable m preferred net c' v.
  Proof.
    intros Inside Same (p & offered & Candidate & Better). exists p, offered.
    rewrite (same_route _ _ (Same v Inside)). split; [|easy]. destruct p as [u|]; [|easy].
    specialize (Same u (offerer_is_node _ _ _ _ _ _ (proj1 Candidate))). unfold candidate, offers.
    now rewrite (same_activity _ _ Same), (same_parent _ _ Same), (same_route _ _ Same).
  Qed.

  Lemma freezing_neighbors_depend_on_cores (c c' : configuration (place C)) v :
    (forall u, In u (nodes net) -> same_core (c u) (c' u)) ->
    freezing_neighbors (view_of net c' v) = freezing_neighbors (view_of net c v).
  Proof.
    intro Same. unfold freezing_neighbors. cbn [neighbors view_of]. generalize (link_end_inside net v).
    induction (links net v) as [|[u w] l IH]; [easy|]. intro Inside. cbn in *.
    destruct (Same u) as [Phase _ _ Epoch]; [eauto|].
    destruct (status (c u)), (status (c' u)); try discriminate; cbn; rewrite IH, ?Epoch; eauto.
  Qed.

  Lemma stays_up_to_date t v s : In v (nodes net) -> (forall u, In u (nodes net) -> rests t u) ->
    up_to_date t v s -> up_to_date (S t) v s.
  Proof.
    intros Inside Rests [Seen Tempted]. split; [now rewrite (freezing_neighbors_depend_on_cores _ _ v Rests)|].
    intro Active. rewrite (Tempted Active). split; apply improvable_depends_on_cores; auto.
    intros u []%Rests. now split.
  Qed.

  Lemma resting_mover_catches_up t v : rests t v -> moves_at r t v = true ->
    ~ up_to_date t v (state t v) /\ up_to_date t v (state (S t) v).
  Proof.
    intros Rests Moves. destruct (step_cases r t v) as [[? _]|(_ & _ & rule & Fires)]; [congruence|].
    apply kinds_of_move in Fires as [Takes|[[]|?]]; [| |easy..].
    - now apply taking_changes_the_core in Takes.
    - destruct Rests. lia.
  Qed.

  Lemma stops_moving v : In v (nodes net) -> eventually (fun t => moves_at r t v = false).
  Proof.
    intro Inside. destruct (eventually_all (nodes net) (fun _ => True) (fun u t => rests t u)) as [start Rests].
    { auto using others_come_to_rest, no_node_is_restless. }
    destruct (classic (exists t, start <= t /\ moves_at r t v = true)) as [(last & ? & Moves)|Never].
    2: { exists start. intros t ?. apply not_true_is_false. eauto. }
    assert (Idle : forall t, start <= t -> up_to_date t v (state t v) -> moves_at r t v = false).
    { intros t ? ?. apply not_true_is_false. intros []%resting_mover_catches_up; auto. }
    exists (S last). intros t Later. apply Idle; [lia|]. revert t Later. apply from_time_on.
    - apply stays_up_to_date, resting_mover_catches_up; auto.
    - intros t ? Current. assert (start <= t) by lia. rewrite at_next, Idle by easy. apply stays_up_to_date; auto.
  Qed.

  Theorem falls_silent : in_the_end r (silent (local_tree m preferred) net).
  Proof.
    destruct (eventually_all (nodes net) (fun _ => True) (fun v t => moves_at r t v = false)) as [last Idle].
    { auto using stops_moving. }
    exists last. intros t Later. destruct (some_mover _ _ _ _ _ (run_steps r t)) as [|[v Moves]]; [easy|].
    destruct (mover_is_enabled r t v Moves). now rewrite Idle in Moves.
  Qed.
End Termination.
