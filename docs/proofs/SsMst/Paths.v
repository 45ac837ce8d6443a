(** The third step: after [n + 1] more rounds every path comes down from a root without a gap.

    A stray [Path] can only pass itself on to a child. No node is attached below one that is not
    moving, so the subtree that a stray path has left to run down gets lower in each round. *)
From SS Require Export SsMst.Saturation.

Section Paths.
  Context `{setting}.
  Implicit Types c : config.
  Notation next := (next_state ss_mst net).

  (** The pointers between nodes that are not moving. They form the fragments. *)
  Definition steady c : pointers := fun v =>
    match parent (c v) with
    | Some p => if in_dec N.eq_dec v (nodes net) then if is_moving (c v) || is_moving (c p) then None else Some p else
      None
    | None => None
    end.

  Lemma steady_spec c v p :
    steady c v = Some p <-> inside v /\ parent (c v) = Some p /\ ~ moving (c v) /\ ~ moving (c p).
  Proof.
    unfold steady. destruct (parent (c v)) as [q|]; [|easy]. destruct (in_dec _ _ _); [|easy].
    destruct (is_moving_spec (c v)), (is_moving_spec (c q)); cbn; split; try easy;
      [now intros (_ & [= ->] & _ & ?) | now intros [= <-]].
  Qed.

  Theorem no_cycles c : (forall v, inside v -> sane c v) -> is_forest net (steady c).
  Proof.
    intros Sane.
    assert (Up : forall v p, steady c v = Some p -> linked v p /\ (hops (c p) < hops (c v))%N).
    { intros v p (Inside & Up & Still & ?)%steady_spec. pose proof (sane_parent _ _ _ (Sane _ Inside) Still Up).
      tauto. }
    intros v _. split; [now intros p [? _]%Up|].
    remember (hops (c v)) as h eqn:Hops. revert v Hops. induction h as [h IH] using (well_founded_ind N.lt_wf_0).
    intros v ->. destruct (steady c v) as [p|] eqn:Points; [|exists v; split; [apply ancestor_self | easy]].
    destruct (IH _ (proj2 (Up _ _ Points)) p eq_refl) as [root ?]. exists root.
    now apply (root_is_shared _ _ _ _ Points).
  Qed.

  Lemma nothing_attaches c c' v p : stepped c c' -> ~ moving (c p) -> steady c' v = Some p -> steady c v = Some p.
  Proof.
    rewrite !steady_spec. intros Step Still (Inside & Up & ? & _).
    destruct (stepped_effect c c' v Step) as [<-|[_ <-| | | | | |]]; auto; try phases; [now rewrite <- Same|].
    destruct Place as [[? _]|[? _]]; [congruence|]. replace np with (Some p) in * by congruence.
    destruct (sane_follower _ _ _ _ Sane Was) as (_ & ? & ? & ? & _). phases.
  Qed.

  Definition tall c (k : nat) (v : id) : Prop := exists u, above (steady c) k u v.

  Lemma was_tall c c' k : stepped c c' -> forall v, ~ moving (c v) -> tall c' k v -> tall c k v.
  Proof.
    intros Step v Still [u Above]. exists u. revert v Still Above. induction k as [|k IH]; [easy|].
    intros v Still (x & Above & Points)%above_last. apply (nothing_attaches c) in Points; auto.
    apply above_last. exists x. split; [|easy]. apply IH; [|easy]. now apply steady_spec in Points.
  Qed.

  Lemma next_path c v u : (forall v, inside v -> sane c v) -> unsaturated c -> inside v -> phase (next c v) = Path u ->
    ~ moving (c v) /\ parent (next c v) = parent (c v) /\
    forall p, parent (c v) = Some p -> phase (c p) = Path v /\ hops (next c v) = (hops (c p) + 1)%N.
  Proof.
    intros Sane Unsaturated Inside. destruct (is_moving_spec (c v)) as [(np & nd & Was)%moving_cases|Unmoving].
    { pose proof (moving_move _ _ _ _ Was (Sane _ Inside) (proj2 (Unsaturated _ _ _ Inside Was))) as M.
      each_move M; intro; phases. }
    pattern (next c v). apply still_cases; eauto.
    - intros Led s M. each_move M; intro Is; try phases; (split; [easy | split; [easy|]]); intros q Points; eauto.
      unfold has_token in Token. rewrite Points in Token. split; [easy | now apply Quiet].
    - intros _ s Left ?. destruct Left. eauto.
    - intros _ p Up ? _. repeat split; auto; now known.
  Qed.

  Lemma becomes_led c c' v k : (forall v, inside v -> sane c v) -> unsaturated c -> inside v -> stepped c c' ->
    (forall p, inside p -> tall c (S k) p -> led c p) ->
    c' v = next c v \/ (tall c k v -> led c v) -> tall c' k v -> led c' v.
  Proof.
    intros Sane Unsaturated Inside Step Higher Reason Tall u p Is Points.
    assert (~ moving (c v) /\ parent (c v) = Some p /\ phase (c p) = Path v /\ hops (c' v) = (hops (c p) + 1)%N)
      as (Unmoving & Was & Leads & ->).
    { assert (c' v = next c v \/ c' v = c v /\ (tall c k v -> led c v)) as [E|[E Led]] by (destruct (Step v); tauto);
        rewrite E in *.
      - apply next_path in Is as (? & Same & ?); auto. rewrite Same in Points. auto.
      - assert (~ moving (c v)) by phases. apply (was_tall c) in Tall; auto. destruct (Led Tall _ _ Is Points). auto. }
    destruct (Step p) as [->|[InP ->]]; [easy|]. destruct (sane_parent _ _ _ (Sane _ Inside) Unmoving Was) as [Tied _].
    assert (M : move c p (next c p)).
    { apply next_is_move, Higher; auto. apply (was_tall c) in Tall as [x ?]; auto. exists x. apply above_last.
      exists v. rewrite steady_spec. repeat split; auto. phases. }
    each_move M; try easy; try phases. known. now destruct Meets as [_ []]; auto.
  Qed.

  Context (r : run ss_mst net).
  Notation C := (at_time r).

  Section Sane.
    Context (a : nat) (Sane : forall t v, a <= t -> inside v -> sane (C t) v).
    Context (Unsaturated : forall t, a <= t -> unsaturated (C t)).

    Lemma led_after_n_rounds b v : rounds_pass r n a b -> inside v -> led (C b) v.
    Proof.
      assert (ByHeight : forall k j b v, n <= k + j -> rounds_pass r k a b -> inside v -> tall (C b) j v ->
        led (C b) v).
      { clear b v. induction k as [|k IH]; intros j b v High Rounds Inside.
        - intros [u Above]. exfalso. cbn in Rounds. destruct j as [|j].
          + unfold node_count in High. destruct (nodes net); [easy | cbn in High; lia].
          + apply (way_up_is_short net) in Above as Short; [lia | auto using no_cycles |].
            now destruct Above as (p & ?%steady_spec & _).
        - wait k leaving 1 in Rounds as x First.
          apply (holds_after_a_round r (fun c => tall c j v -> led c v) v x b); auto. intros t c' ? Step.
          assert (a <= t) by lia. apply becomes_led; auto. intro p. apply IH; [lia | enough_rounds First]. }
      intros Rounds Inside. apply (ByHeight n 0); auto; [lia | now exists v].
    Qed.
  End Sane.

  Lemma toward_is_linked c v u : toward (seen c v) = Some u -> linked v u.
  Proof.
    unfold toward, across. destruct (outgoing (my_state _)) as [|k|]; try easy.
    assert (Child : forall test, option_map its_id (find test (children (seen c v))) = Some u -> linked v u).
    { intro test. destruct (find test _) eqn:Found; [|easy].
      apply find_some in Found as [(x & w & ? & _ & ->)%in_view_children _]. intros [= <-]. eauto. }
    destruct (far_end k _) as [far|]; [|apply Child]. destruct (find_cases c v far) as [(w & ? & ->)|[_ ->]];
      [|apply Child].
    destruct (_ && _); [|apply Child]. intros [= <-]. eauto.
  Qed.

  Theorem orderly_in_time a b : (N.of_nat n < FAR)%N -> rounds_pass r (2 * n + 2) a b -> orderly (C b).
  Proof.
    intros Few Rounds. wait 1 leaving (2 * n + 1) in Rounds as w First. wait n leaving (n + 1) in Rounds as x Gaps.
    wait n leaving 1 in Rounds as y Second.
    assert (Early : forall t v, w <= t -> inside v -> sane (C t) v).
    { intros t v ?. apply (sane_after_a_round r a). enough_rounds First. }
    assert (Sane : forall t v, x <= t -> inside v -> sane (C t) v) by (intros t v ?; apply Early; lia).
    assert (Later : forall t, x <= t -> unsaturated (C t)).
    { intros t ?. apply (unsaturated_in_time r w); auto. enough_rounds Gaps. }
    assert (Led : forall t v, y <= t -> inside v -> led (C t) v).
    { intros t v ?. apply (led_after_n_rounds x); auto. enough_rounds Second. }
    split; [intro; apply Sane; lia | apply Later; lia | intro; apply Led; lia |].
    intros v u Inside. apply (good_when_served r (fun s => phase s = Path u -> linked v u) v y b); auto. intros t [? _].
    assert (M : move (C t) v (next (C t) v)) by (assert (x <= t) by lia; apply next_is_move; auto).
    each_move M; intro Is; try phases; try now apply Quiet. known. eauto using toward_is_linked.
  Qed.
End Paths.
