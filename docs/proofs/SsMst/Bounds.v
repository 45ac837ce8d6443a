(** The steps of the stair, put together: in order, then clean, then legitimate. *)
From SS Require Export SsMst.Recovery SsMst.Cleaning SsMst.NoHangers.

Section Bounds.
  Context `{setting} (r : run ss_mst net).

  Lemma later_part k x t : rounds_pass r k x t -> rounds_pass (run_from r x) k 0 (t - x) /\ t - x + x = t.
  Proof.
    intro Rounds. pose proof (rounds_forward _ _ _ _ Rounds).
    split; [apply rounds_from; now replace (t - x + x) with t by lia | lia].
  Qed.

  Lemma room_lasts a t : waves_have_room net (at_time r a) n -> a <= t -> unsaturated (at_time r t).
  Proof.
    intros Room Later. pose proof few_nodes. assert (Fits : (MAX_U32 - N.of_nat n + N.of_nat n <= MAX_U32)%N) by lia.
    apply (counted_is_unsaturated _ Fits), (always_counted_from _ Fits r a); [|easy].
    intros v np nd Inside Front. specialize (Room v np nd Inside Front). lia.
  Qed.

  Context (a : nat) (Unsaturated : forall t, a <= t -> unsaturated (at_time r t)).

  Lemma orderly_from x : rounds_pass r (n + 2) a x -> forall t, orderly (at_time (run_from r x) t).
  Proof. intros Rounds t. apply (orderly_in_time r a); [easy | enough_rounds Rounds]. Qed.

  Definition execution_from x (Rounds : rounds_pass r (n + 2) a x) : execution :=
    {| the_run := run_from r x; in_order := orderly_from x Rounds |}.

  Lemma clean_recovers x t : rounds_pass r (n + 2) a x -> clean (at_time r x) ->
    rounds_pass r (recovery_rounds n) x t ->
    legitimate net (at_time r t).
  Proof.
    intros First Clean [Rounds <-]%later_part.
    apply (@clean_becomes_legitimate _ (execution_from x First)) with (a := 0); [|easy].
    intro u. induction u; [easy | now apply stays_clean].
  Qed.

  Theorem legitimate_in_time t : rounds_pass r ((274 + 4 * Nat.log2 n) * (n + 2) ^ 2) a t ->
    legitimate net (at_time r t).
  Proof.
    intro Rounds. apply (rounds_fewer r (n + 2 + (cleaning_rounds n + recovery_rounds n))) in Rounds.
    - apply rounds_add in Rounds as (x & First & (y & Second & Third)%rounds_add).
      pose proof (rounds_forward _ _ _ _ Second).
      apply (clean_recovers y); [enough_rounds First | | easy]. apply later_part in Second as [Second <-].
      now apply (@becomes_clean _ (execution_from x First)).
    - unfold cleaning_rounds, recovery_rounds, merge_rounds, check_rounds, pass_rounds, merge_window, period,
        label_rounds,
        halving_rounds, longest_wave, wave_rounds. rewrite Nat.pow_2_r. lia.
  Qed.

  Theorem legitimate_in_time_without_hangers t : no_label_below_moved net (at_time r a) ->
    rounds_pass r (257 * (n + 2) ^ 2) a t -> legitimate net (at_time r t).
  Proof.
    intros None Rounds. apply (rounds_fewer r (n + 2 + (2 * period n + recovery_rounds n))) in Rounds.
    - apply rounds_add in Rounds as (x & First & (y & Second & Third)%rounds_add).
      pose proof (rounds_forward _ _ _ _ Second).
      apply (clean_recovers y); [enough_rounds First | | easy]. apply later_part in Second as [Second <-].
      apply (@sound_is_clean _ (execution_from x First)). intro v. apply (no_hangers_makes_sound 0); [|easy].
      assert (Still : no_label_below_moved net (at_time r x)).
      { apply rounds_forward in First as Later. clear - Later None.
        induction Later; eauto using no_hanger_is_made, run_stepped. }
      intros u p (Inside & Is & Points & Ended).
      destruct (@parent_linked _ (execution_from x First) 0 u p Inside) as [w Link]; auto.
      specialize (Still u p w Link Points Ended). cbn in Is. now destruct (is_labelled_spec (at_time r x u)).
    - unfold recovery_rounds, merge_rounds, check_rounds, pass_rounds, merge_window, period, label_rounds, longest_wave,
        wave_rounds.
      rewrite Nat.pow_2_r. lia.
  Qed.
End Bounds.
