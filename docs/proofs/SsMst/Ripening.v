(** A spanning tree that a wave has made holds nothing stale: it is [ripe].

    [End] has counted its sizes, so each label is right when it is first given, and so is the first
    pass. A wave comes again only if that pass has found a flawed edge. *)
From SS Require Export SsMst.Reports SsMst.Streaming.

Section Sizes.
  Context `{clean_execution}.

  (** A [Moved] node still has the size that [End] gave it, and that is right. *)
  Definition counted (c : config) (v : id) : Prop := phase (c v) = Moved -> own_size (c v) = due_size c v.

  Lemma same_due_size (c c' : config) v : (forall u, child c' v u <-> child c v u) ->
    (forall u, child c v u -> own_size (c' u) = own_size (c u)) -> due_size c' v = due_size c v.
  Proof.
    intros Children Sizes. unfold due_size, node_size_target, children. f_equal. cbn.
    generalize (link_linked v). induction (links net v) as [|[u w] l IH]; [easy|]. cbn. intro Linked.
    specialize (IH ltac:(eauto)). specialize (Linked u w (or_introl eq_refl)). specialize (Children u).
    specialize (Sizes u). unfold child in *.
    destruct (is_child_of_spec (c u) v), (is_child_of_spec (c' u) v); try tauto. cbn. rewrite Sizes, IH; tauto.
  Qed.

  Lemma stays_counted t v : inside v -> counted (C t) v -> (forall u, linked v u -> counted (C t) u) ->
    counted (C (S t)) v.
  Proof.
    intros Inside Own Around Is.
    assert (Kept : forall u, counted (C t) u -> phase (C t u) = Moved -> own_size (C (S t) u) = own_size (C t u)).
    { intros u Counted Was. specialize (Counted Was). step t u; try easy; phases. }
    destruct (phase (C t v)) as [| |np nd|] eqn:Was; try (destruct (labelled_step t v); phases).
    - destruct (moving_step _ _ _ _ Was) as [|Lands]; [congruence|]. rewrite (lands_size _ _ _ _ Lands). symmetry.
      assert (Stays : forall u, child (C t) v u -> C (S t) u = C t u).
      { intros u (Tied & Points & ?). pose proof (lands_free _ _ _ _ Lands u Tied) as Free. unfold holds in Free.
        assert (phase (C t u) = Moved /\ ~ (hops (C t u) <= nd)%N) as [] by (destruct (phase (C t u)); cbn in *; tauto).
        apply (moved_waits t u v); auto; try phases. intros ? ? ?. known. lia. }
      apply same_due_size; [|now intros u ->%Stays]. intro u. split; [intro; eapply children_of_landing; eauto|].
      intro Child. unfold child. now rewrite Stays.
    - destruct (all_void _ (always_clean t) v Inside Was) as (_ & _ & Below). rewrite Kept, Own by easy. symmetry.
      apply same_due_size; [|intros u Child; apply Kept; [apply Around, Child | auto]].
      intro u. split; [apply was_child; phases|]. intro Child. pose proof (Below u Child).
      destruct Child as (? & ? & ?).
      repeat split; [easy | now rewrite keeps_parent |].
      destruct (moved_waits t u v) as [-> _]; auto; phases || congruence.
  Qed.
End Sizes.

Section Ripe.
  Context `{clean_execution} (T : tree) (L : id -> label) (Right : labels_for T L) (Spans : spans T).

  Definition placed (c : config) (v : id) : Prop :=
    right_label T v (own_label (c v)) /\ forall p, up T v = Some p -> labelled (c p) /\ hops (c v) = (hops (c p) + 1)%N.

  Record ripe (c : config) : Prop := {
    ripe_reported : reported T c;
    ripe_size : forall v, member T v -> own_size (c v) = right_size T v;
    ripe_placed : forall v, member T v -> labelled (c v) -> placed c v;
    ripe_sure : forall v, member T v -> sure T L c v;
    ripe_idle : outgoing (c (top T)) <> NoEdge -> forall v, member T v -> internal (c v) = Idle;
  }.

  Lemma born_ripe t : stands T (C t) -> phase (C t (top T)) = Moved -> (forall v, member T v -> counted (C t) v) ->
    ripe (C t).
  Proof.
    intros Stands Top Counted. pose proof (born_void T t Stands Top) as Void. split.
    - now apply born_reported.
    - apply upward. intros v Member IH. rewrite <- (due_size_right T (C t)) by easy. apply Counted, Void; easy.
    - intros v [-> _]%Void [].
    - intros v ?. now apply SureIdle, Void.
    - intros _ v ?. now apply Void.
  Qed.

  Lemma ripe_has_no_path c v u : ripe c -> member T v -> phase (c v) <> Path u.
  Proof.
    intros Ripe Member (k & _ & ?%right_when_spanning & _)%(reported_path _ _ (ripe_reported _ Ripe)); easy || auto.
  Qed.

  Lemma ripe_is_at_rest c : ripe c -> outgoing (c (top T)) = NoEdge -> at_rest T c.
  Proof.
    intros Ripe Closed. pose proof (all_report T c (ripe_reported _ Ripe) ltac:(congruence)) as All.
    assert (Labelled : forall v, member T v -> labelled (c v)) by (intros; now apply All).
    split; [split; try apply Ripe; auto; intros; apply (ripe_placed _ Ripe); auto | easy | ..]; intros v Member.
    - specialize (Labelled v Member). destruct (phase (c v)) eqn:Phase; try easy. now apply ripe_has_no_path in Phase.
    - apply (right_when_spanning T v); auto. now apply All.
  Qed.

  Lemma placed_step t v : ripe (C t) -> stands T (C (S t)) -> member T v ->
    own_size (C (S t) v) = own_size (C t v) /\
    (labelled (C (S t) v) -> hops (C (S t) v) = hops (C t v) /\ right_label T v (own_label (C (S t) v)) /\
       forall p, up T v = Some p -> labelled (C t p) /\ hops (C t v) = (hops (C t p) + 1)%N).
  Proof.
    intros [[Stands _ _] Sizes Placed _ _] Later Member. pose proof (stands_parent _ _ Stands v Member) as Points.
    assert (Sized' : own_size (C t v) = due_size (C t) v) by (rewrite (due_size_right T); auto).
    assert (Fresh : forall l, quiet (C t) v -> parent_labelled (C t) v -> due_label (C t) v = Some l ->
              right_label T v l /\ forall p, up T v = Some p -> labelled (C t p) /\
                hops (C t v) = (hops (C t p) + 1)%N).
    { unfold parent_labelled. intros l [_ Exact _] Labelled Target. rewrite Points in *.
      split; [|intros; split; [auto | now apply Exact]].
      destruct (due_label_right T (C t) v) as (? & ? & ?); auto; [|congruence]. intros p ?.
      split; [|apply Placed]; eauto using member_up. }
    pose proof (stands_still _ _ Stands v Member). specialize (Placed v Member). unfold placed in Placed.
    step t v; try phases; (split; [easy | intro]); try phases;
      try (split; [easy | solve [auto | apply Placed; phases]]).
    rewrite Points in Up. destruct Placed as [_ Exact]; [easy|]. destruct (Exact _ Up). lia.
  Qed.

  Lemma ripe_step t : ripe (C t) -> stands T (C (S t)) -> ripe (C (S t)).
  Proof.
    intros Ripe Later. pose proof (ripe_reported _ Ripe) as Reported.
    pose proof (reported_stands _ _ Reported) as Stands.
    assert (Whole : ~ broken (C t) (top T)).
    { intros (p & u & Member%(on_path_member _ T) & Leads & _); [now apply ripe_has_no_path in Leads | easy]. }
    pose proof (fun v => placed_step t v Ripe Later) as Step.
    assert (Early : outgoing (C t (top T)) <> NoEdge -> forall v, member T v -> internal (C (S t) v) = Idle).
    { intros Open v Member. pose proof (ripe_idle _ Ripe Open) as Wiped. step t v; auto. exfalso.
      destruct (parent (C t v)) as [p|] eqn:Points; [apply (idle_waits _ _ p) in Line; eauto using member_parent|].
      rewrite (stands_parent _ _ Stands) in Points by easy. now rewrite <- (only_root T v) in Open. }
    split.
    - now apply reported_step.
    - intros v Member. rewrite (proj1 (Step v Member)). now apply Ripe.
    - intros v Member Is. destruct (proj2 (Step v Member) Is) as (Hops & ? & Above). split; [easy|]. intros p Points.
      destruct (Above p Points) as [Was ?]. assert (Higher : member T p) by eauto using member_up.
      destruct (labelled_step _ _ Was) as [Too|]; [|now destruct (stands_still _ _ Later p)].
      now rewrite Hops, (proj1 (proj2 (Step p Higher) Too)).
    - intros v Member. destruct (classic (outgoing (C t (top T)) = NoEdge)); [|auto using SureIdle].
      apply (stays_sure T L (C t)); [|easy | now apply Ripe]. intros u ?. apply pass_step; auto using ripe_is_at_rest.
      now apply Later.
    - intro Open. apply Early. destruct (out_step T t (top T)) as [|[]]; auto; congruence.
  Qed.

  Lemma stays_ripe a b : ripe (C a) -> (forall t, a <= t <= b -> stands T (C t)) -> forall t, a <= t <= b -> ripe (C t).
  Proof. intros Ripe Stands. apply through; [easy|]. intros t ? ?. apply ripe_step, Stands; [easy|lia]. Qed.

  Theorem ripe_wave_is_a_verdict t v : ripe (C t) -> member T v -> moving (C (S t) v) ->
    at_rest T (C t) /\ condemns T (C t) /\ v = top T /\ phase (C (S t) v) = Moving None 0.
  Proof.
    intros Ripe Member Is. pose proof (ripe_reported _ Ripe) as Reported.
    pose proof (reported_stands _ _ Reported) as Stands.
    pose proof (stands_still _ _ Stands v Member) as Unmoving.
    assert (Front : phase (C (S t) v) = Moving None 0).
    { destruct (setting_out _ _ Unmoving Is); [|now apply ripe_has_no_path in Was | easy].
      destruct (stands_still _ _ Stands p); [eauto using member_parent | phases]. }
    destruct (step_move t v) as (s & E & [->|[_ M]]); rewrite E in *; [easy|].
    destruct (reason_to_start T _ Reported v s (in_order t) Member M Front) as [(u & Leads & _)|[-> Closed]];
      [now apply ripe_has_no_path in Leads|]. pose proof (ripe_is_at_rest _ Ripe Closed) as Rest.
    now destruct (rest_move T L Right _ Rest _ s Member M) as [[-> _]|[(x & -> & _)|(_ & _ & ?)]].
  Qed.
End Ripe.
