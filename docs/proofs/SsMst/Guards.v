(** The cases of [move] are what the rules do, line by line. *)
From SS Require Export SsMst.Moves.

Section Guards.
  Context `{setting} (c : config) (v : id).
  Local Open Scope N_scope.
  Notation node := (seen c v).

  Definition outcome (l : @line weights) : state weights := match l with Fire _ s => s | _ => c v end.

  Lemma next_is_outcome : next_state ss_mst net c v = outcome (first_that_applies node).
  Proof. unfold next_state, ss_mst. now destruct (first_that_applies node). Qed.

  (** A line either gives a state with the property [P], or does not apply, for the reason [Q]. *)
  Definition gives (l : line) (P : state weights -> Prop) (Q : Prop) : Prop :=
    match l with Skip => Q | _ => P (outcome l) end.

  Ltac lines := cbn [outcome gives or_else start_wave set_internal]; fields.

  Lemma gives_or_else l rest P (Q : Prop) : gives l P Q -> (Q -> P (outcome rest)) -> P (outcome (or_else l rest)).
  Proof. destruct l; cbn; auto. Qed.

  Lemma follows_a_wave_spec np nd : phase (c v) = Moving np nd -> follows_a_wave node np nd = true <-> sane c v.
  Proof.
    unfold sane, follows_a_wave. intros ->. destruct np as [p|]; [|apply N.eqb_eq].
    destruct (find_cases c v p) as [(w & ? & ->)|[? ->]]; cbn; [|easy].
    destruct (phase (c p)); try (split; [easy | now intros (_ & ? & ? & ? & _)]).
    rewrite N.ltb_lt. split; [eauto 6|]. now intros (_ & ? & ? & [= _ ->] & ?).
  Qed.

  Lemma holds_up_spec np nd : phase (c v) = Moving np nd -> sane c v ->
    existsb (holds_up_wave node np nd) (neighbors node) = true <-> exists u, linked v u /\ holds c v nd u.
  Proof.
    intros Phase Sane.
    assert (One : forall u w, holds_up_wave node np nd (Neighbor u (c u) w) = true <-> holds c v nd u).
    { intros u w. unfold holds_up_wave, holds. fields. change (heading (c u)) with (headed (c u)).
      destruct (pointer_eqb_spec (headed (c u)) (Some v)); [cbn; tauto|].
      destruct (pointer_eqb_spec (parent (c u)) (Some v)); [|cbn; intuition congruence].
      destruct (pointer_eqb_spec (Some u) np) as [<-|].
      - destruct (sane_follower _ _ _ _ Sane Phase) as (_ & ? & ? & E & _). rewrite E in *. cbn. intuition congruence.
      - destruct (phase (c u)); cbn; rewrite ?N.leb_le; intuition congruence. }
    rewrite existsb_exists. split.
    - intros (x & (u & w & ? & ->)%in_neighbors & ?%One). eauto.
    - intros (u & [w ?] & ?). exists (Neighbor u (c u) w). rewrite in_neighbors, One. eauto.
  Qed.

  (** [Correct] closes a gap, and that gives the state [s]. *)
  Definition closes_gap (s : state weights) : Prop :=
    ~ tight c v /\ exists p nd np d, phase (c v) = Moving (Some p) nd /\ linked v p /\ phase (c p) = Moving np d /\
      d < nd /\ s = with_phase (c v) (Moving (Some p) (d + 1)).

  Lemma close_gap_cases np nd : phase (c v) = Moving np nd -> sane c v ->
    gives (close_gap node np nd) closes_gap (tight c v).
  Proof.
    intros Phase Sane. unfold close_gap. destruct np as [p|]; [|intros ? ? ? ? ?; congruence].
    destruct (sane_follower _ _ _ _ Sane Phase) as ([w Link] & np & d & Wave & ?).
    rewrite (find_link c v p w Link). cbn [option_map]. fields. rewrite Wave.
    destruct (N.ltb_spec FAR nd), (N.ltb_spec (d + 1) nd); cbn [andb]; lines; try (intros ? ? ? ? ? ? ?; known; lia).
    split; [intro Tight; specialize (Tight _ _ _ _ Phase Wave); lia | exists p, nd, np, d; eauto 6].
  Qed.

  Lemma moving_next np nd : phase (c v) = Moving np nd -> sane c v ->
    closes_gap (next_state ss_mst net c v) \/ tight c v /\ move c v (next_state ss_mst net c v).
  Proof.
    intros Phase Sane. rewrite next_is_outcome. unfold first_that_applies, correct_wave, end_line. fields.
    rewrite Phase, (proj2 (follows_a_wave_spec _ _ Phase) Sane). pose proof (close_gap_cases _ _ Phase Sane) as Gap.
    destruct (close_gap node np nd); [right | now left ..]. split; [easy|]. cbn [or_else].
    pose proof (holds_up_spec _ _ Phase Sane) as Held. destruct (existsb _ _).
    - destruct (proj1 Held eq_refl) as (u & ? & ?). lines. eapply IsHeld; eauto.
    - assert (forall u, linked v u -> ~ holds c v nd u) by (intros u ? ?; discriminate (proj2 Held); eauto).
      destruct (pointer_eqb_spec np (parent (c v))); [destruct (parent_edge_is_red node) eqn:Red|]; cbn;
        [eapply Cuts | apply Ends ..]; eauto; unfold red; intuition congruence.
  Qed.

  Lemma moving_move np nd : phase (c v) = Moving np nd -> sane c v -> tight c v ->
    move c v (next_state ss_mst net c v).
  Proof. intros Phase Sane ?. now destruct (moving_next _ _ Phase Sane) as [[]|[]]. Qed.

  Lemma lines_of_still : ~ moving (c v) ->
    first_that_applies node =
    fold_right or_else Skip [correct node; dist node; size_line node; label_line node; min_line node; merge node;
      rec node].
  Proof. unfold first_that_applies. fields. destruct (phase (c v)); cbn [in_wave]; tauto. Qed.

  Definition still : Prop := ~ moving (c v).
  Context (Still : still) (Sane : sane c v).

  Lemma parent_cases :
    parent (c v) = None /\ parent_peer node = None /\ hops (c v) = 0 \/
    exists p w, parent (c v) = Some p /\ link v p w /\ parent_peer node = Some (Neighbor p (c p) w) /\
      (moving (c p) \/ hops (c p) < hops (c v)).
  Proof.
    destruct (parent (c v)) as [p|] eqn:Up; [right | left; eauto using no_parent_peer, sane_root].
    destruct (sane_parent _ _ _ Sane Still Up) as [[w ?] ?]. exists p, w. auto using parent_peer_link.
  Qed.

  (** [Correct] at a sane node mends a stray path or a distance, or finds both right. *)
  Lemma correct_cases :
    gives (correct node)
      (fun s => exists p, parent (c v) = Some p /\ ~ moving (c p) /\
         ((exists u, phase (c v) = Path u) /\ phase (c p) <> Path v /\ s = with_phase (c v) Settled \/
          (forall u, phase (c v) = Path u -> phase (c p) = Path v) /\ hops (c p) + 1 < hops (c v) /\
          s = with_hops (c v) (hops (c p) + 1)))
      (forall p, parent (c v) = Some p -> ~ moving (c p) ->
         hops (c v) = hops (c p) + 1 /\ forall u, phase (c v) = Path u -> phase (c p) = Path v).
  Proof.
    unfold correct, has_false_parent, steady_parent. fields.
    destruct parent_cases as [(-> & -> & ->)|(p & w & -> & _ & -> & Near)]; [easy|]. fields.
    destruct (is_moving_spec (c p)); [cbn; congruence|]. destruct Near as [|Near]; [easy|].
    rewrite (proj2 (N.leb_gt _ _) Near). cbn [is_some negb andb orb].
    destruct (is_some (path_next (c v)) && _) eqn:Stray.
    - exists p. repeat split; auto. left. unfold path_next in Stray.
      destruct (phase (c v)), (is_path_to_spec (c p) v); try easy; eauto.
    - assert (forall u, phase (c v) = Path u -> phase (c p) = Path v).
      { unfold path_next in Stray. intros u E. rewrite E in Stray. now destruct (is_path_to_spec (c p) v). }
      destruct (N.ltb_spec (hops (c p) + 1) (hops (c v))); cbn; [eauto 8|]. intros ? [= <-] _. split; [lia|easy].
  Qed.

  Context (Around : forall u, linked v u -> sane c u).

  Lemma not_followed u d : linked v u -> phase (c u) <> Moving (Some v) d.
  Proof.
    intros Linked E. destruct (sane_follower _ _ _ _ (Around _ Linked) E) as (_ & ? & ? & ? & _). apply Still. phases.
  Qed.

  Context (Unsaturated : unsaturated c).

  Lemma joins u np d : linked v u -> phase (c u) = Moving np d ->
    pointer_eqb np (Some v) = false /\ join_wave node u d = Fire Dist (with_phase (c v) (Moving (Some u) (d + 1))).
  Proof.
    intros Linked Wave. split.
    - destruct (pointer_eqb_spec np (Some v)) as [->|]; [now apply not_followed in Wave | easy].
    - unfold join_wave. now destruct (Unsaturated u np d) as [->%N.ltb_lt _]; eauto.
  Qed.

  Lemma join_from_path_cases :
    gives (join_from_path node) (fun s => move c v s /\ moving s)
      (forall u, phase (c v) = Path u -> linked v u -> ~ moving (c u)).
  Proof.
    unfold join_from_path, path_next. fields. destruct (phase (c v)) as [|u| |] eqn:Phase; try easy.
    destruct (find_cases c v u) as [(w & ? & ->)|[? ->]]; cbn [option_map]; fields; [|cbn; congruence].
    destruct (phase (c u)) as [| |np d|] eqn:Wave; try (intros ? ? ?; phases).
    destruct (joins u np d) as [-> ->]; eauto. split; [eapply JoinsNext; eauto | easy].
  Qed.

  Lemma join_from_parent_cases :
    gives (join_from_parent node) (fun s => (led c v -> move c v s) /\ parent s = parent (c v) /\ ~ labelled s)
      (forall p, parent (c v) = Some p -> ~ moving (c p)).
  Proof.
    unfold join_from_parent. destruct parent_cases as [(Up & -> & _)|(p & w & Up & ? & -> & _)]; [cbn; congruence|].
    fields. destruct (phase (c p)) as [| |np d|] eqn:Wave; try (intros ? ?; phases).
    destruct (joins p np d) as [-> ->]; eauto. unfold is_moved.
    destruct (phase (c v)) eqn:Phase; [| |destruct Still; phases|destruct (N.ltb_spec d (hops (c v)))]; cbn;
      (split; [intro Led | split; [easy | phases]]).
    - eapply JoinsParent; eauto.
    - destruct (Led _ _ Phase Up). congruence.
    - eapply IsPassed; eauto.
    - eapply JoinsParent; eauto.
  Qed.

  Lemma start_cases : (forall u, phase (c v) = Path u -> linked v u -> ~ moving (c u)) ->
    gives (start_at_path_end node) (move c v) (forall u, phase (c v) = Path u -> linked v u /\ ~ meets c v u).
  Proof.
    unfold start_at_path_end, path_next. fields. intro Ahead. destruct (phase (c v)) as [|u| |] eqn:Phase; try easy.
    destruct (find_cases c v u) as [(w & ? & ->)|[? ->]]; [|lines; now apply (EndsPath _ _ u)].
    assert (Meets : reflect (meets c v u) (ends_path_toward node (Neighbor u (c u) w))).
    { unfold ends_path_toward, meets. fields.
      destruct (pointer_eqb_spec (parent (c u)) (Some v)), (out_eqb_reflects (outgoing (c v)) Unknown),
        (is_path_to_spec (c u) v), (N.ltb_spec0 v u); constructor; tauto. }
    destruct Meets; lines; [apply (EndsPath _ _ u); auto | intros ? [= <-]; eauto].
  Qed.

  Lemma label_cases : quiet c v -> own_size (c v) = due_size c v ->
    gives (label_line node) (move c v) (labelled (c v) /\ ready c v).
  Proof.
    intros Quiet Sized. unfold label_line.
    assert (label_to_take node = due_label c v) as ->.
    { unfold label_to_take, node_label_target, due_label, target_label.
      now destruct parent_cases as [(-> & -> & _)|(p & w & -> & _ & -> & _)]. }
    assert (Above : reflect (parent_labelled c v)
                      match parent_peer node with Some p => is_labelled (its_state p) | None => true end).
    { apply iff_reflect. unfold parent_labelled. destruct parent_cases as [(-> & -> & _)|(p & w & -> & _ & -> & _)];
        [easy|].
      fields. rewrite <- (reflect_iff _ _ (is_labelled_spec (c p))). split; [auto | congruence]. }
    destruct Above; [destruct (due_label c v) as [l|] eqn:Due|]; [|lines; now apply AwaitsLabel ..].
    fields. assert (Cases : phase (c v) = Moved /\ is_moved (c v) = true \/ labelled (c v) /\ is_moved (c v) = false)
      by (generalize Still; unfold is_moved, still; destruct (phase (c v)); cbn; tauto).
    destruct Cases as [[Phase ->]|[Phase ->]]; [cbn; now apply Returns|].
    destruct (label_eqb_spec l (own_label (c v))) as [->|]; cbn; [now repeat (split; try easy)|].
    rewrite if_negb. now apply Relabels.
  Qed.

  Lemma agrees_spec : reflect (agrees c v) (parent_agrees node).
  Proof.
    apply iff_reflect. unfold agrees, parent_agrees. destruct parent_cases as [(-> & -> & _)|(p & w & -> & _ & -> & _)];
      [easy|].
    fields. rewrite out_eqb_spec. split; [auto | congruence].
  Qed.

  Lemma token_spec : reflect (has_token c v) (holds_token node).
  Proof.
    apply iff_reflect. unfold has_token, holds_token.
    destruct parent_cases as [(-> & -> & _)|(p & w & -> & _ & -> & _)].
    - fields. destruct (outgoing (c v)); split; eauto; try easy; now intros [].
    - apply reflect_iff, is_path_to_spec.
  Qed.

  Lemma pass_line_cases :
    pass_line c v = Skip \/ (exists x, pass_line c v = set_internal node x) \/
    pass_line c v = start_wave node Rec /\ parent (c v) = None /\ internal (c v) = Start /\
    children_report_red node = Some true.
  Proof.
    unfold pass_line, follow_pass, lead_pass. fields. destruct (parent (c v)) as [p|].
    - assert (stream node (c p) = Skip \/ exists x, stream node (c p) = set_internal node x).
      { unfold stream. destruct (_ || _); [auto|].
        destruct (next_offer node) as [[]|]; [destruct (forallb _ _) | destruct (children_report_red node)]; eauto. }
      destruct (internal (c v)), (internal (c p)), (children_are_idle node); try tauto; eauto.
    - destruct (internal (c v)); [destruct (_ && _) | destruct (children_report_red node) as [[]|] | ..]; eauto 6.
  Qed.

  Lemma last_lines : labelled (c v) -> ready c v ->
    move c v (outcome (fold_right or_else Skip [min_line node; merge node; rec node])).
  Proof.
    intros Labelled Ready. cbn [fold_right]. unfold min_line, merge, rec, is_settled. fields.
    destruct (phase (c v)) as [|u| |] eqn:Phase; try easy; cbn [andb].
    - apply gives_or_else with (Q := current c v).
      { unfold current. destruct (candidate node) as [o|] eqn:Candidate; [|easy].
        destruct (out_eqb_reflects (outgoing (c v)) o); lines; [congruence | now apply Reports]. }
      intro Current. destruct token_spec.
      { destruct agrees_spec; [destruct (toward node) eqn:Toward|]; lines; [now apply Extends | now apply GivesUp ..]. }
      destruct (out_eqb_reflects (outgoing (c v)) NoEdge); [|lines; now apply Rests].
      replace (match parent_peer node with Some _ => _ | None => _ end) with (pass_line c v)
        by (unfold pass_line; now destruct parent_cases as [(-> & -> & _)|(p & w & -> & _ & -> & _)]).
      destruct pass_line_cases as [E|[[x E]|(E & ? & ? & ?)]]; rewrite E; lines;
        [now apply Rests | now apply Passes | now apply Condemns].
    - destruct (candidate node) as [o|] eqn:Candidate; [|lines; apply (RestsOnPath _ _ u); congruence].
      destruct (out_eqb_reflects (outgoing (c v)) Unknown); [cbn; now apply (RestsOnPath _ _ u)|].
      destruct (out_eqb_reflects (outgoing (c v)) o), (pointer_eqb_spec (toward node) (Some u)), agrees_spec; cbn;
        [|apply (Withdraws _ _ u o); tauto ..].
      apply (RestsOnPath _ _ u); auto. intros o' ? _. repeat split; auto. congruence.
  Qed.

  Lemma or_else_assoc (a b l : @line weights) : or_else (or_else a b) l = or_else a (or_else b l).
  Proof. now destruct a. Qed.

  Lemma gives_weaken l (P P' : state weights -> Prop) Q : gives l P Q -> (forall s, P s -> P' s) -> gives l P' Q.
  Proof. destruct l; cbn; auto. Qed.

  (** Whatever follows from the cases of a node that is led, and from three more for one that is not. *)
  Lemma still_cases (P : state weights -> Prop) :
    (led c v -> forall s, move c v s -> P s) ->
    (~ led c v -> forall s, ~ (exists u, phase s = Path u) -> P s) ->
    (~ led c v -> forall p, parent (c v) = Some p -> phase (c p) = Path v -> P (with_hops (c v) (hops (c p) + 1))) ->
    P (next_state ss_mst net c v).
  Proof.
    intros Led Leaves Mends. rewrite next_is_outcome, lines_of_still by easy. unfold dist.
    cbn [fold_right]. rewrite !or_else_assoc.
    assert (Either : forall s, (led c v -> move c v s) -> ~ labelled s -> P s).
    { intros s ? ?. destruct (classic (led c v)); [auto|]. apply Leaves; [easy|]. intros [? ?]. phases. }
    eapply gives_or_else; [eapply gives_weaken; [apply correct_cases|] | intro Exact].
    { intros s (p & Up & Steady & [([u Phase] & Stray & ->)|(Follows & Far & ->)]).
      - apply Leaves; [|now intros []]. intro L. now destruct (L _ _ Phase Up).
      - destruct (phase (c v)) as [|u| |] eqn:Phase; [| |destruct Still; phases|];
          try (apply Led; [intros ? ? ?; congruence | apply MendsHops; auto]).
        apply Mends; eauto. intro L. destruct (L _ _ Phase Up). lia. }
    eapply gives_or_else; [eapply gives_weaken; [apply join_from_path_cases|] | intro Ahead].
    { intros s [? ?]. apply Either; [easy|phases]. }
    eapply gives_or_else; [eapply gives_weaken; [apply join_from_parent_cases|] | intro Steady].
    { intros s (? & _ & ?). now apply Either. }
    apply Led. { intros u p Phase Up. destruct (Exact p); eauto. }
    eapply gives_or_else; [now apply start_cases | intro Open].
    assert (Quiet : quiet c v).
    { split; [easy | intros p Up; split; [|apply Exact]; auto | intros u Phase]. destruct (Open u Phase). auto. }
    unfold size_line. fields. destruct (size_eqb_spec (node_size_target node) (own_size (c v)));
      [|lines; apply Sizes; auto].
    apply (gives_or_else _ _ _ _ (label_cases Quiet ltac:(easy))). intros [? ?]. now apply last_lines.
  Qed.
End Guards.

Theorem next_is_move `{setting} (c : config) v :
  (forall u, inside u -> sane c u) -> unsaturated c -> inside v -> led c v -> move c v (next_state ss_mst net c v).
Proof.
  intros Sane Unsaturated Inside Led. destruct (is_moving_spec (c v)) as [(np & nd & ?)%moving_cases|].
  - eapply moving_move; eauto. eapply Unsaturated; eauto.
  - apply still_cases; eauto; easy.
Qed.
