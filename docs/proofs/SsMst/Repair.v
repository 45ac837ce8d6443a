(** The first step of the stair: after one round every node is [sane], and stays so.

    A sane node's distance is above its parent's, so there is no cycle of pointers. No move undoes
    that: a distance grows only in [End], which waits for all who depend on it. *)
From SS Require Export SsMst.Guards SsMst.Rounds.

Section Repair.
  Context `{setting}.
  Implicit Types c : config.
  Local Open Scope N_scope.
  Notation next := (next_state ss_mst net).

  (** What a move can do to pointers and distances, from any configuration. *)
  Inductive effect c (v : id) (s : state weights) : Prop :=
  | Unchanged (Sane : sane c v) (Same : s = c v)
  | Nears (Sane : sane c v) (Was : ~ moving (c v)) (Is : ~ moving s) (Same : parent s = parent (c v))
      (Hops : hops s = hops (c v) \/
              exists p, parent s = Some p /\ ~ moving (c p) /\ hops (c p) < hops s <= hops (c v))
  | Starts (Is : phase s = Moving None 0)
  | Grounds (Was : ~ moving (c v)) (Is : ~ moving s) (Top : parent s = None) (Hops : hops s = 0)
  | Joins p np d (Was : ~ moving (c v)) (Linked : linked v p) (Wave : phase (c p) = Moving np d) (Holds : holds c p d v)
      (Is : phase s = Moving (Some p) (d + 1))
  | Closes p nd np d (Was : phase (c v) = Moving (Some p) nd) (Linked : linked v p) (Wave : phase (c p) = Moving np d)
      (Nearer : d < nd) (Is : phase s = Moving (Some p) (d + 1))
  | Lands np nd (Sane : sane c v) (Was : phase (c v) = Moving np nd) (Free : forall u, linked v u -> ~ holds c v nd u)
      (Is : phase s = Moved) (Place : parent s = None /\ hops s = 0 \/ parent s = np /\ hops s = nd).

  Lemma moving_effect c v np nd : phase (c v) = Moving np nd -> effect c v (next c v).
  Proof.
    intro Was. destruct (follows_a_wave (seen c v) np nd) eqn:Follows.
    - apply follows_a_wave_spec in Follows; [|easy].
      destruct (moving_next _ _ _ _ Was Follows) as [(_ & p & ? & ? & d & ? & ? & ? & ? & ->)|[_ M]];
        [eapply (Closes _ _ _ p _ _ d); eauto|].
      each_move M; try phases; [now apply Unchanged | eapply Lands; eauto ..].
    - rewrite next_is_outcome. unfold first_that_applies, correct_wave. fields. rewrite Was, Follows. now apply Starts.
  Qed.

  Lemma insane_effect c v : ~ moving (c v) -> ~ sane c v -> effect c v (next c v).
  Proof.
    intros Was Insane. rewrite next_is_outcome, lines_of_still by easy. cbn [fold_right].
    assert (Wrong : ~ match parent (c v) with
                      | None => hops (c v) = 0
                      | Some p => linked v p /\ (moving (c p) \/ hops (c p) < hops (c v))
                      end) by (unfold sane in Insane; destruct (phase (c v)); cbn in *; tauto).
    unfold correct, has_false_parent, steady_parent, parent_peer. fields. destruct (parent (c v)) as [p|] eqn:Up.
    - destruct (find_cases c v p) as [(w & ? & ->)|[_ ->]]; fields; [|now apply Grounds].
      destruct (is_moving_spec (c p)); [|destruct (N.leb_spec (hops (c v)) (hops (c p))); [now apply Grounds|]];
        destruct Wrong; eauto.
    - destruct (N.eqb_spec (hops (c v)) 0); [easy | now apply Grounds].
  Qed.

  Lemma still_effect c v : ~ moving (c v) -> sane c v -> effect c v (next c v).
  Proof.
    intros Was Sane. rewrite next_is_outcome, lines_of_still by easy. unfold dist. cbn [fold_right].
    rewrite !or_else_assoc.
    assert (Join : forall p np d, linked v p -> phase (c p) = Moving np d -> holds c p d v ->
              gives c v (join_wave (seen c v) p d) (effect c v) True).
    { intros. unfold join_wave. destruct (d <? MAX_U32); [eapply Joins; eauto | now apply Unchanged]. }
    assert (Plain : forall s, ~ moving s -> parent s = parent (c v) -> hops s = hops (c v) -> effect c v s)
      by (intros; apply Nears; auto).
    assert (Start : effect c v (with_phase (c v) (Moving None 0))) by now apply Starts.
    eapply gives_or_else; [eapply gives_weaken; [now apply correct_cases|] | intros _].
    { intros s (p & ? & ? & [(_ & _ & ->)|(_ & ? & ->)]); [apply Plain; auto | apply Nears; auto].
      right. exists p. fields. repeat split; auto; lia. }
    repeat (apply gives_or_else with (Q := True); [|intros _]); [..|now apply Unchanged].
    - unfold join_from_path, path_next. fields. destruct (phase (c v)) as [|u| |] eqn:Phase; try easy.
      destruct (find_cases c v u) as [(w & ? & ->)|[_ ->]]; cbn [option_map]; fields; [|easy].
      destruct (phase (c u)) eqn:Wave; try easy. destruct (pointer_eqb _ _); [easy|].
      eapply Join; eauto. left. phases.
    - unfold join_from_parent. destruct (parent_cases c v Was Sane) as [(_ & -> & _)|(p & w & Up & ? & -> & _)];
        [easy|].
      fields. destruct (phase (c p)) as [| |np d|] eqn:Wave; try easy.
      destruct (_ || _) eqn:Test; [now apply Unchanged|].
      eapply Join; eauto. right. split; [easy|]. apply orb_false_elim in Test as [_ Test]. unfold is_moved in Test.
      destruct (phase (c v)); cbn in *; try tauto. apply N.ltb_ge in Test. auto.
    - unfold start_at_path_end. destruct (path_next _); [|easy].
      now destruct (match find_neighbor _ _ with Some _ => _ | _ => _ end).
    - unfold size_line. destruct (size_eqb _ _); [easy | now apply Plain].
    - unfold label_line. destruct (if _ : bool then label_to_take _ else None); [|now apply Unchanged].
      destruct (_ && _); [easy|]. apply Plain; try easy. cbn. destruct (is_moved _); auto.
    - unfold min_line. destruct (candidate _); [|easy].
      destruct (phase (my_state _)); try easy; [destruct (out_eqb _ _) | destruct (_ && _)]; try easy; now apply Plain.
    - unfold merge. destruct (_ && _); [|easy]. destruct (if parent_agrees _ then _ else _); [apply Plain; auto | easy].
    - unfold rec. destruct (_ && _); [|easy].
      replace (match parent_peer _ with Some _ => _ | None => _ end) with (pass_line c v)
        by (unfold pass_line; now destruct (parent_cases c v Was Sane) as [(-> & -> & _)|(p & w & -> & _ & -> & _)]).
      destruct (pass_line_cases c v) as [->|[[x ->]|[-> _]]]; [easy | now apply Plain | easy].
  Qed.

  Lemma next_effect c v : effect c v (next c v).
  Proof.
    destruct (is_moving_spec (c v)) as [(np & nd & ?)%moving_cases|]; [eauto using moving_effect|].
    destruct (classic (sane c v)); auto using still_effect, insane_effect.
  Qed.

  (** Any set of nodes has moved, perhaps none. *)
  Definition stepped c c' : Prop := forall v, c' v = c v \/ inside v /\ c' v = next c v.

  Lemma stepped_effect c c' v : stepped c c' -> c' v = c v \/ effect c v (c' v).
  Proof. intro Step. destruct (Step v) as [|[_ ->]]; auto using next_effect. Qed.

  Lemma held_stays_moving c c' p v np d : stepped c c' -> phase (c p) = Moving np d -> linked p v -> holds c p d v ->
    exists np' d', phase (c' p) = Moving np' d' /\ d' <= d.
  Proof.
    intros Step Phase Linked Holds. assert (d <= d /\ 0 <= d) as [] by lia.
    destruct (stepped_effect c c' p Step) as [->|[_ ->| | | | | |]]; eauto; try phases; known.
    - do 2 eexists. split; [reflexivity|lia].
    - now destruct (Free v).
  Qed.

  Lemma parent_stays_nearer c c' v p h : stepped c c' -> linked v p -> ~ moving (c v) -> parent (c v) = Some p ->
    (moving (c p) /\ h = hops (c v) \/ ~ moving (c p) /\ hops (c p) < h) -> moving (c' p) \/ hops (c' p) < h.
  Proof.
    intros Step Linked Still Up Near.
    destruct (stepped_effect c c' p Step) as [->|[_ ->| | | | | |]]; try tauto; try (left; phases); right.
    - destruct Hops as [|(? & _ & _ & ?)], Near as [[]|[]]; try easy; lia.
    - destruct Near as [[]|[]]; [easy|lia].
    - destruct Near as [[_ ->]|[]]; [|phases]. enough (~ hops (c v) <= nd) by lia. intro.
      apply (Free v); [auto|]. right. split; [easy|]. destruct (phase (c v)); cbn in *; tauto.
  Qed.

  Lemma sane_if_still c v : ~ moving (c v) -> (parent (c v) = None -> hops (c v) = 0) ->
    (forall p, parent (c v) = Some p -> linked v p /\ (moving (c p) \/ hops (c p) < hops (c v))) -> sane c v.
  Proof. unfold sane. destruct (phase (c v)), (parent (c v)); cbn; auto; tauto. Qed.

  Lemma sane_if_unchanged c c' v : stepped c c' -> sane c v -> c' v = c v -> sane c' v.
  Proof.
    intros Step Sane Same. destruct (is_moving_spec (c v)) as [(np & nd & Phase)%moving_cases|Still].
    - unfold sane in *. rewrite Same, Phase in *. destruct np as [p|]; [|easy].
      destruct Sane as (? & np & d & Wave & ?).
      destruct (held_stays_moving c c' p v np d) as (np' & d' & ? & ?); auto; [left; phases|].
      split; [easy|]. exists np', d'. split; [easy|lia].
    - apply sane_if_still; rewrite Same; eauto using sane_root. intros p Up.
      destruct (sane_parent _ _ _ Sane Still Up). split; [easy|]. apply (parent_stays_nearer c c' v); auto. tauto.
  Qed.

  Lemma becomes_sane c c' v : stepped c c' -> c' v = next c v \/ sane c v -> sane c' v.
  Proof.
    intros Step Reason.
    assert (effect c v (c' v)) as [].
    { destruct Reason as [->|]; [apply next_effect|]. destruct (stepped_effect c c' v Step); auto using Unchanged. }
    - eauto using sane_if_unchanged.
    - apply sane_if_still; [easy|..]; rewrite Same in *.
      + intro Top. destruct Hops as [->|(? & ? & _)]; [eauto using sane_root | congruence].
      + intros p Up. destruct (sane_parent _ _ _ Sane Was Up). split; [easy|]. apply (parent_stays_nearer c c' v); auto.
        destruct Hops as [->|(q & ? & ? & ? & _)]; [tauto | known; auto].
    - unfold sane. now rewrite Is.
    - apply sane_if_still; congruence.
    - unfold sane. rewrite Is. split; [easy|]. destruct (held_stays_moving c c' p v np d) as (np' & d' & ? & ?); auto.
      exists np', d'. split; [easy|]. lia.
    - unfold sane. rewrite Is. split; [easy|].
      destruct (held_stays_moving c c' p v np d) as (np' & d' & ? & ?); auto; [left; phases|].
      exists np', d'. split; [easy|lia].
    - apply sane_if_still; [phases | ..]; destruct Place as [[-> ->]|[-> ->]]; try easy.
      + intros ->. unfold sane in Sane. now rewrite Was in Sane.
      + intros p ->. destruct (sane_follower _ _ _ _ Sane Was) as (? & np & d & Wave & _). split; [easy|]. left.
        destruct (held_stays_moving c c' p v np d) as (? & ? & ? & _); auto; [left|]; phases.
  Qed.

  Context (r : run ss_mst net).
  Local Close Scope N_scope.

  Lemma run_stepped t : stepped (at_time r t) (at_time r (S t)).
  Proof. intro v. apply stays_or_moves. Qed.

  (** What the turn of [v] brings about and every step keeps, holds after a round. *)
  Lemma holds_after_a_round (Good : config -> Prop) v a b : inside v ->
    (forall t c', a <= t <= b -> stepped (at_time r t) c' -> c' v = next (at_time r t) v \/ Good (at_time r t) ->
      Good c') ->
    rounds_pass r 1 a b -> Good (at_time r b).
  Proof.
    intros Inside Step (t & u & ? & ? & ? & Turn)%(takes_its_turn r v _ _ Inside).
    apply (through (fun t => Good (at_time r t)) u b); [| |lia].
    - apply (Step t); [lia | | auto]. assert (u = t \/ u = S t) as [->| ->] by lia; [now left | apply run_stepped].
    - intros x ? ?. apply (Step x); [lia | apply run_stepped | auto].
  Qed.

  Theorem sane_after_a_round a b v : rounds_pass r 1 a b -> inside v -> sane (at_time r b) v.
  Proof.
    intros Round Inside. apply (holds_after_a_round (fun c => sane c v) v a b); auto.
    intros t c' _. apply becomes_sane.
  Qed.
End Repair.
