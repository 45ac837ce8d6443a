(** The steps of the stair, put together: in order, then clean, then legitimate. *)
From SS Require Export SsMst.Recovery SsMst.Cleaning.

Section Bounds.
  Context `{setting} (r : run ss_mst net) (Few : (N.of_nat n < FAR)%N).

  Lemma later_part k x t : rounds_pass r k x t -> rounds_pass (run_from r x) k 0 (t - x) /\ t - x + x = t.
  Proof.
    intro Rounds. pose proof (rounds_forward _ _ _ _ Rounds).
    split; [apply rounds_from; now replace (t - x + x) with t by lia | lia].
  Qed.

  Lemma orderly_from x : rounds_pass r (2 * n + 2) 0 x -> forall t, orderly (at_time (run_from r x) t).
  Proof. intros Rounds t. apply (orderly_in_time r 0); [easy | enough_rounds Rounds]. Qed.

  Definition execution_from x (Rounds : rounds_pass r (2 * n + 2) 0 x) : execution :=
    {| the_run := run_from r x; in_order := orderly_from x Rounds |}.

  Lemma clean_recovers x t : rounds_pass r (2 * n + 2) 0 x -> clean (at_time r x) ->
    rounds_pass r (recovery_rounds n) x t -> legitimate net (at_time r t).
  Proof.
    intros First Clean [Rounds <-]%later_part.
    apply (@clean_becomes_legitimate _ (execution_from x First)) with (a := 0); [|easy].
    intro u. induction u; [easy | now apply stays_clean].
  Qed.

  Theorem legitimate_in_time t : rounds_pass r (274 * (n + 2) ^ 2) 0 t -> legitimate net (at_time r t).
  Proof.
    intro Rounds. apply (rounds_fewer r (2 * n + 2 + (cleaning_rounds n + recovery_rounds n))) in Rounds.
    - apply rounds_add in Rounds as (x & First & (y & Second & Third)%rounds_add).
      pose proof (rounds_forward _ _ _ _ Second).
      apply (clean_recovers y); [enough_rounds First | | easy]. apply later_part in Second as [Second <-].
      now apply (@becomes_clean _ (execution_from x First)).
    - unfold cleaning_rounds, recovery_rounds, merge_rounds, check_rounds, pass_rounds, merge_window, period,
        label_rounds, subtree_rounds, longest_wave, wave_rounds.
      rewrite Nat.pow_2_r. lia.
  Qed.
End Bounds.
