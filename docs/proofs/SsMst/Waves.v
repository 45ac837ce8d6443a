(** A wave in which no edge is cut ends within [4 n + 2] rounds.

    A node that has joined it stays [attached] until the wave ends, so it joins once and returns
    once. Every two rounds, one of the farthest nodes returns or is joined by another. *)
From SS Require Export SsMst.Candidates.
From Coq Require Import Wellfounded.

Definition wave_rounds (nodes : nat) : nat := S (2 * nodes) * 2.

Section Waves.
  Context `{execution}.

  (** Two neighbours have been moving at the same time, by the time [t]. *)
  Definition together (t : nat) (u v : id) : Prop := linked u v /\ exists x, x <= t /\ moving (C x u) /\ moving (C x v).
  Definition tied (t : nat) : id -> id -> Prop := clos_refl_trans id (together t).

  Lemma tied_later t x u v : tied t u v -> t <= x -> tied x u v.
  Proof.
    intros Tied ?. induction Tied as [u v (? & y & ? & ?)| |]; [|apply rt_refl | eapply rt_trans; eauto].
    apply rt_step. split; [easy|]. exists y. split; [lia|easy].
  Qed.

  Lemma follower_together t v p d : inside v -> phase (C t v) = Moving (Some p) d -> together t v p /\ together t p v.
  Proof.
    intros Inside Was. destruct (follows _ _ _ _ Inside Was) as (? & ? & ? & ? & _).
    split; (split; [auto|]); exists t; repeat split; auto; phases.
  Qed.

  Context (o : id) (Origin : inside o).

  (** [v] is in the wave of [o], or has returned from it. *)
  Inductive attached (c : config) : id -> Prop :=
  | AtOrigin : moving (c o) -> attached c o
  | Following v p d : inside v -> phase (c v) = Moving (Some p) d -> attached c p -> attached c v
  | Returned v p : inside v -> phase (c v) = Moved -> parent (c v) = Some p -> passed c v p -> attached c p ->
    attached c v.

  Lemma attached_is c v : attached c v -> inside v /\ ~ labelled (c v).
  Proof. destruct 1; (split; [easy|phases]). Qed.

  Lemma attached_tied t v : attached (C t) v -> moving (C t v) -> tied t v o.
  Proof.
    induction 1 as [|v p d Inside Was _ IH|]; intro; [apply rt_refl | | phases].
    destruct (follows _ _ _ _ Inside Was) as (_ & ? & ? & ? & _).
    apply rt_trans with p; [apply rt_step, (follower_together t v p d); auto | apply IH; phases].
  Qed.

  Context (a b : nat) (Lasts : forall t, a <= t <= b -> moving (C t o)).
  Context (NoCut : forall t v, a <= t < b -> tied t v o -> moving (C t v) -> ~ moving (C (S t) v) -> ~ red (C t) v).

  Lemma attached_step t v : a <= t < b -> attached (C t) v ->
    attached (C (S t)) v /\ (phase (C t v) = Moved -> phase (C (S t) v) = Moved).
  Proof.
    intros Time Attached.
    induction Attached as [|v p d Inside Was Above [IH _]|v p Inside Was Points Passed Above [IH Stays]].
    - split; [apply AtOrigin, Lasts; lia | intro; phases].
    - split; [|congruence]. destruct (moving_step _ _ _ _ Was) as [Same|[Is _ [(Points & Hops & _)|(_ & _ & Red)] _ _]].
      + apply (Following _ v p d); congruence.
      + apply (Returned _ v p); auto. eapply lands_passed; eauto.
      + destruct (NoCut t v); auto; try phases. apply attached_tied; [eapply Following; eauto | phases].
    - destruct (stays_passed t v p) as (? & ? & _ & ?); auto; [now apply attached_is|]. split; [|easy].
      now apply (Returned _ v p).
  Qed.

  (** A node has joined the wave, or with [true] has also returned. *)
  Definition has_done (t : nat) (event : id * bool) : Prop :=
    attached (C t) (fst event) /\ (snd event = true -> phase (C t (fst event)) = Moved).

  Lemma done_stays t u event : a <= t <= u -> u <= b -> has_done t event -> has_done u event.
  Proof.
    intros ? ? Before. apply (through (fun x => has_done x event) t u); [easy| |lia].
    intros x ? [Attached ?]. apply attached_step in Attached as []; [|lia]. split; auto.
  Qed.

  Lemma wave_goes_on x y : a <= x -> y <= b -> rounds 2 x y -> exists event, has_done y event /\ ~ has_done x event.
  Proof.
    intros ? ? Rounds. apply NNPP. intro Nothing. wait 1 leaving 1 in Rounds as m First.
    assert (Old : forall t event, x <= t <= y -> has_done t event -> has_done x event).
    { intros t event ? ?. apply NNPP. intro. apply Nothing. exists event.
      split; [apply (done_stays t); auto; lia | easy]. }
    assert (Frozen : forall t v, x <= t <= y -> attached (C t) v -> moving (C t v) ->
              forall u, x <= u <= y -> C u v = C x v /\ attached (C u) v /\ moving (C u v)).
    { intros t v ? Attached Wave.
      assert (Always : forall u, x <= u <= y -> attached (C u) v /\ moving (C u v)).
      { intros u ?. assert (has_done u (v, false)) as [Still _] by (apply (done_stays x), (Old t); try lia; now split).
        split; [easy|]. apply NNPP. intro. destruct (attached_is _ _ Still).
        assert (has_done t (v, true)) as [_ Ended]; [|specialize (Ended eq_refl); cbn in Ended; phases].
        apply (done_stays x), (Old u); try lia. split; [easy|]. cbn in *. intros _. phases. }
      intros u Time. split; [|auto]. revert u Time. apply through; [easy|]. intros u ? <-.
      destruct (Always u) as [_ (np & nd & [|[]]%moving_step)%moving_cases]; [lia|easy|].
      destruct (Always (S u)); [lia|phases]. }
    assert (Nobody : forall nd t v np, x <= t <= y -> attached (C t) v -> phase (C t v) <> Moving np nd).
    { induction nd as [nd IH] using (well_founded_ind (N.gt_wf MAX_U32)). intros t v np Time Attached Front.
      specialize (Frozen t v Time Attached ltac:(phases)). destruct (attached_is _ _ Attached) as [Inside _].
      assert (Farther : forall u z d, x <= u <= y -> linked v z -> phase (C u z) <> Moving (Some v) d).
      { intros u z d ? ? Follower. assert (InZ : inside z) by eauto. apply (IH d) with u z (Some v); auto.
        - destruct (follows _ _ _ _ InZ Follower) as (_ & ? & ? & Wave & ?).
          rewrite (proj1 (Frozen u ltac:(easy))), <- (proj1 (Frozen t Time)) in Wave.
          apply (all_unsaturated _ (in_order u)) in Follower as [? _]; [|easy]. known. lia.
        - eapply Following; eauto. now apply Frozen. }
      destruct (its_turn v x m Inside First) as (u & u' & s & ? & ? & _ & Turn & M).
      destruct (Frozen u' ltac:(lia)) as (_ & _ & Still). rewrite Turn in Still. clear Turn.
      rewrite (proj1 (Frozen t Time)), <- (proj1 (Frozen u ltac:(lia))) in Front. rename Still into Goes.
      each_move M; try phases. known. rename u0 into z.
      destruct (is_moving_spec (C u z)) as [(np' & d & Wave)%moving_cases|Waits].
      - apply (Farther u z d); [lia|easy|]. destruct Holds as [|(_ & [|[]])]; phases.
      - destruct (holder_joins u y v np nd z) as (j & ? & _ & _ & Joined); auto; [|enough_rounds Rounds|].
        + destruct Holds as [|]; [left; phases | now right].
        + revert Joined. apply Farther; [lia|easy]. }
    destruct (moving_cases _ (Lasts x ltac:(lia))) as (np & nd & Front). apply (Nobody nd x o np); [lia | | easy].
    apply AtOrigin. phases.
  Qed.

  Theorem uncut_wave_ends : ~ rounds (wave_rounds n) a b.
  Proof.
    apply (few_events the_run has_done); [apply done_stays | apply wave_goes_on |].
    exists (list_prod (nodes net) [true; false]). rewrite prod_length. split; [cbn; unfold node_count; lia|].
    intros [v kind] [[? _]%attached_is _]. apply in_prod; [easy | destruct kind; cbn; auto].
  Qed.
End Waves.
