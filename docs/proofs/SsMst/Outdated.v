(** A node is [outdated] if it is labelled below a [Moved] one. No move makes it so, but a start can.

    It keeps its old label until its parent has a new one. Meanwhile no wave can get below it, and
    NCA-L works there undisturbed. So in O(n²) rounds no [Moved] node is left below an outdated one. *)
From SS Require Export SsMst.Shelter.

Definition subtree_rounds (nodes : nat) : nat := S (3 * nodes) * (3 * nodes).

Section Outdated.
  Context `{execution}.

  Definition outdated (t : nat) (v p : id) : Prop :=
    inside v /\ labelled (C t v) /\ parent (C t v) = Some p /\ phase (C t p) = Moved.

  Lemma was_outdated t u v p : t <= u -> outdated u v p -> outdated t v p.
  Proof.
    induction 1 as [|u _ IH]; [easy|]. intros (Inside & Is & Points & Ended). apply IH.
    assert (Unmoving : ~ moving (C u v)) by (destruct (label_step _ _ Is) as [[]|[]]; auto).
    rewrite keeps_parent in Points by easy.
    assert (Void : ~ labelled (C u p)) by (intros [|]%labelled_step; phases).
    destruct (label_step _ _ Is) as [[Was _]|(_ & Labelled & _)]; [|now destruct Void; auto]. repeat split; auto.
    destruct (is_moving_spec (C u p)); [|phases]. now rewrite (held_by_child u p v) in Ended; auto using is_child.
  Qed.

  Lemma hops_fall t u v : t <= u -> (forall x, t <= x < u -> ~ moving (C x v)) -> (hops (C u v) <= hops (C t v))%N.
  Proof.
    induction 1 as [|u ? IH]; intro Unmoving; [easy|]. rewrite <- IH by (intros; apply Unmoving; lia).
    specialize (Unmoving u ltac:(lia)). step u v; try easy; try phases; lia.
  Qed.

  (** Once the waves of the start have ended, each wave counts from 0. *)
  Lemma waves_count_from_zero t : rounds (longest_wave n) 0 t -> counted_from 0 (C t).
  Proof.
    intros Rounds v np nd Inside Front High.
    destruct (every_wave_ends v 0 t Inside Rounds) as (x & [_ Later] & Unmoving).
    clear Rounds. revert np nd Front High. induction Later as [|t _ IH]; intros np nd Front High; [phases|].
    assert (Leader : forall p np' d, linked v p -> phase (C t p) = Moving np' d -> holds (C t) p d v ->
              exists q np' e, Some p = Some q /\ linked v q /\ phase (C (S t) q) = Moving np' e /\
                (N.max d 0 + 1 = N.max e 0 + 1)%N).
    { intros p np' d ? ? ?. exists p, np', d. rewrite (held t p np' d v); auto. }
    assert (Old : phase (C t v) = Moving np nd -> exists p np' d, np = Some p /\ linked v p /\
      phase (C (S t) p) = Moving np' d /\ nd = (N.max d 0 + 1)%N).
    { intro Was. destruct (IH _ _ Was High) as (p & np' & d & -> & ? & ? & ->). eapply Leader; eauto. left. phases. }
    clear IH Unmoving. step t v; auto; try phases; injection Front as <- <-; try lia; rewrite <- (N.max_0_r d);
      eapply Leader; eauto.
    - left. phases.
    - eapply parent_linked; eauto. phases.
    - right. split; [easy | left; phases].
    - eapply parent_linked; eauto. phases.
    - right. auto.
  Qed.

  Context (a : nat) (Counted : forall t, a <= t -> counted_from 0 (C t)).
  Notation P := (steady (C a)).
  Let Forest : is_forest net P := no_cycles _ (is_sane a).

  Lemma touched_is_near t v : inside v -> touched a t v -> ~ moving (C t v) -> (hops (C t v) < N.of_nat n)%N.
  Proof.
    intros Inside Touched Is. destruct (last_landing _ _ _ Touched Is) as (x & np & nd & ? & Was & Lands & Since).
    pose proof (wave_distance_is_small 0 _ v np nd (Counted x ltac:(lia)) Inside Was).
    pose proof (hops_fall (S x) t v ltac:(lia) ltac:(intros; apply Since; lia)).
    destruct (lands_place _ _ _ _ Lands) as [(_ & ? & _)|[Top _]]; [lia|].
    apply sane_root in Top; [lia | now apply is_sane | apply Since; lia].
  Qed.

  Lemma untouched_parent t v : a <= t -> ~ touched a t v -> parent (C t v) = parent (C a v).
  Proof.
    induction 1 as [|t ? IH]; [easy|]. intro Untouched. assert (~ touched a t v) by eauto using touched_later.
    rewrite keeps_parent; auto using touched_now.
  Qed.

  (** A distance is small, or comes from an ancestor's at [a]. *)
  Lemma source_of_hops t : a <= t -> forall v, inside v -> ~ touched a t v ->
    exists j x, above P j v x /\ (hops (C t v) = hops (C a x) + N.of_nat j \/ hops (C t v) <= N.of_nat (n + j))%N.
  Proof.
    induction 1 as [|t Later IH]; intros v Inside Untouched; [exists 0, v; split; [easy|lia]|].
    assert (Before : ~ touched a t v) by eauto using touched_later.
    assert (Unmoving : ~ moving (C t v)) by auto using touched_now.
    assert (hops (C (S t) v) = hops (C t v) \/ exists p, parent (C t v) = Some p /\ ~ moving (C t p) /\
      hops (C (S t) v) = (hops (C t p) + 1)%N)
      as [->|(p & Points & Steady & ->)] by (step t v; eauto; phases); [auto|].
    assert (InP : inside p) by eauto using parent_linked. destruct (classic (touched a t p)) as [Touched|Fresh].
    - exists 0, v. apply touched_is_near in Touched; auto. split; [easy|lia].
    - destruct (IH p InP Fresh) as (j & x & ? & ?). exists (S j), x. split; [|lia]. exists p. split; [|easy].
      rewrite untouched_parent in Points by easy. apply steady_spec.
      repeat split; auto; intro; [apply Before | apply Fresh]; now exists a.
  Qed.

  Context (b : nat) (h y : id) (Kept : outdated b h y).

  Definition below (v : id) : Prop := inside v /\ ancestor P h v.

  Lemma below_cases v : below v -> v = h \/ exists p, P v = Some p /\ below p.
  Proof.
    intros [? [|(p & ? & ?)]%ancestor_cases]; [auto | right]. exists p. repeat split; eauto using parent_inside.
  Qed.

  Lemma below_child v u : below v -> P u = Some v -> below u.
  Proof. intros [] Points. split; [now apply steady_spec in Points | apply ancestor_cases; eauto]. Qed.

  (** No token gets past a [Moved] node, so nothing moves below an outdated one. *)
  Lemma below_is_still : forall t, a <= t <= b -> forall v, below v ->
    ~ moving (C t v) /\ parent (C t v) = parent (C a v) /\ exists p, parent (C t v) = Some p /\ ~ moving (C t p) /\
      phase (C t p) <> Path v.
  Proof.
    assert (Complete : forall t, t <= b -> (forall v, below v -> ~ moving (C t v) /\ parent (C t v) = parent (C a v)) ->
              forall v, below v -> exists p, parent (C t v) = Some p /\ ~ moving (C t p) /\
                forall u, phase (C t p) <> Path u).
    { intros t Time Still v Below. generalize Below. destruct Below as [Inside _]. revert v Inside.
      refine (from_the_roots _ _ Forest _ _). intros v Inside IH Below.
      destruct (below_cases v Below) as [->|(p & Points & Higher)].
      - destruct (was_outdated t b h y Time Kept) as (_ & _ & ? & E). exists y. now rewrite E.
      - exists p. destruct (IH p Points Higher) as (q & ? & _ & NoPath). apply steady_spec in Points as (_ & ? & _).
        split; [now rewrite (proj2 (Still v Below))|]. split; [now apply Still|]. intros u ?.
        apply (NoPath p), (path_is_led t p u); auto. apply Higher. }
    enough (Still : forall t, a <= t <= b -> forall v, below v -> ~ moving (C t v) /\ parent (C t v) = parent (C a v)).
    { intros t Time v Below. do 2 (split; [now apply Still|]).
      destruct (Complete t ltac:(lia) (Still t Time) v Below) as (p & ? & ? & ?). eauto. }
    intros t Time. assert (Order : a <= b) by lia. revert t Time. refine (through _ _ _ _ _).
    - intros v [->|(p & ?%steady_spec & _)]%below_cases; [|easy].
      destruct (was_outdated a b h y Order Kept) as (_ & ? & _). auto.
    - intros t ? Still v Below. destruct (Still v Below) as [Unmoving <-]. split; [|now apply keeps_parent]. intro Is.
      destruct (Complete t ltac:(lia) Still v Below) as (p & ? & ? & NoPath).
      destruct (setting_out _ _ Unmoving Is); [phases | now apply (NoPath v), Led ..].
  Qed.

  Lemma below_children t v u : a <= t <= b -> below v -> child (C t) v u <-> P u = Some v.
  Proof.
    intros Time Below. split.
    - assert (Calm : forall x, a <= x <= t -> ~ moving (C x v)) by (intros; apply below_is_still; [lia|easy]).
      destruct Time as [Later _].
      induction Later as [|t ? IH]; [intros (? & ? & ?); apply steady_spec; repeat split; eauto|].
      intro Child. apply IH; [intros; apply Calm; lia|]. apply was_child; [apply Calm; lia | easy].
    - intro Points. pose proof (below_child v u Below Points) as Lower.
      destruct (below_is_still t Time u Lower) as (? & E & _).
      apply steady_spec in Points as (? & ? & _). apply is_child; congruence || easy.
  Qed.

  (** * While the outdated node's distance stays the same *)
  Section Window.
    Context (x z : nat) (After : a <= x) (Before : z <= b) (Level : forall t, x <= t <= z ->
      hops (C t h) = hops (C x h)).
    Context (T : tree) (Spelled : up T = P) (Within : member T h).

    Lemma below_member v : below v -> member T v.
    Proof.
      intros [? ?]. split; [easy|]. destruct Within as [_ Over]. rewrite Spelled in *. eauto using ancestor_trans.
    Qed.

    Lemma below_parent t v p : a <= t <= b -> below v -> P v = Some p -> parent (C t v) = Some p.
    Proof. intros Time Below Points%steady_spec. now destruct (below_is_still t Time v Below) as (_ & -> & _). Qed.

    (** Each move below the outdated node mends a distance or gets past [Dist]. *)
    Lemma below_move t v s : a <= t <= b -> below v -> move (C t) v s -> ~ moving s ->
      exists p, parent (C t v) = Some p /\ hops s = (hops (C t p) + 1)%N /\
        (quiet (C t) v \/ (hops s < hops (C t v))%N).
    Proof.
      intros Time Below M Is. destruct (below_is_still t Time v Below) as (? & _ & q & Points & ? & _). exists q.
      split; [easy|].
      each_move M; try phases; try (split; [now apply Quiet | auto]); known; auto.
    Qed.

    Lemma below_hops v t : below v -> rounds n x t -> t <= z -> exists j, above P j v h /\
      hops (C t v) = (hops (C x h) + N.of_nat j)%N.
    Proof.
      intros Below Rounds ?. generalize Below. apply below_member in Below.
      apply (layers_from_above T the_run (fun t v => below v -> exists j, above P j v h /\
        hops (C t v) = (hops (C x h) + N.of_nat j)%N) x z); auto.
      clear dependent v. rewrite Spelled. intros v i k _ ? ? Round IH Below. pose proof (rounds_forward _ _ _ _ Round).
      destruct (below_cases v Below) as [->|(p & Points & Higher)];
        [exists 0; rewrite Level by lia; split; [easy|lia]|].
      apply (by_its_turn (fun s => exists j, above P j v h /\ hops s = (hops (C x h) + N.of_nat j)%N) v i);
        [apply Below | easy |].
      intros u u' s ? ? <- M.
      apply below_move in M as (q & E & -> & _); [| lia | easy | apply below_is_still; [lia|easy]].
      rewrite (below_parent u v p) in E by (easy || lia). injection E as <-.
      destruct (IH p u) as (j & ? & ->); auto; [lia|].
      exists (S j). split; [now exists p | lia].
    Qed.

    Lemma by_a_quiet_turn (Good : state weights -> Prop) v i k : below v -> rounds n x i -> k <= z -> rounds 1 i k ->
      (forall t s, i <= t <= k -> quiet (C t) v -> ~ moving s -> (hops s = hops (C t v)) -> move (C t) v s -> Good s) ->
        Good (C k v).
    Proof.
      intros Below First ? Round Each. pose proof (rounds_forward _ _ _ _ First).
      apply (by_its_turn Good v i); [apply Below | easy |].
      intros t u s ? ? <- M. assert (Is : ~ moving (C u v)) by (apply below_is_still; [lia|easy]).
      assert (hops (C u v) = hops (C t v)).
      { destruct (below_hops v t Below ltac:(enough_rounds First) ltac:(lia)) as (j & One & ->).
        destruct (below_hops v u Below ltac:(enough_rounds First) ltac:(lia)) as (j' & Two & ->).
        destruct (Forest h) as (_ & root & [d ?] & ?); [apply Kept|]. enough (j + d = j' + d) by lia.
        apply (@depth_unique P _ _ v root root); auto; apply above_add; eauto. }
      destruct (below_move t v _ ltac:(lia) Below M Is) as (? & _ & _ & [|]); [apply (Each t); auto|]; lia.
    Qed.

    Lemma below_sizes v t : below v -> rounds (n + n) x t -> t <= z -> own_size (C t v) = right_size T v.
    Proof.
      intros Below Rounds ?. wait n leaving n in Rounds as x' First. generalize Below. apply below_member in Below.
      apply (layers_from_below T the_run (fun t v => below v -> own_size (C t v) = right_size T v) x' z); auto.
      clear dependent v. intros v i k Member ? ? Round IH Below.
      apply (by_a_quiet_turn (fun s => own_size s = right_size T v) v i); auto; [enough_rounds First|].
      intros u s ? Calm Is Fixed M.
      rewrite <- (due_size_of_children T (C u) v Member).
      - pose proof (quiet_self _ _ Calm). each_move M; try easy; try phases; try apply Ready; try lia.
        destruct (quiet_parent _ _ Calm _ Up). phases.
      - intro w. rewrite below_children, <- Spelled by (easy || lia). split; [|easy]. intro Points. split; [|easy].
        apply below_member, (below_child v); congruence || easy.
      - intros w ? Points. apply IH; auto. apply (below_child v); congruence || easy.
    Qed.

    Lemma below_is_labelled v : below v -> rounds (3 * n) x z -> labelled (C z v).
    Proof.
      intros Below Rounds. wait (n + n) leaving n in Rounds as x' First. generalize Below. apply below_member in Below.
      apply (layers_from_above T the_run (fun t v => below v -> labelled (C t v)) x' z); auto.
      clear dependent v. rewrite Spelled. intros v i k Member ? ? Round IH Below.
      destruct (below_cases v Below) as [->|(p & Points & Higher)]; [apply (was_outdated k b h y); [lia|easy]|].
      apply (by_a_quiet_turn (fun s => labelled s) v i); auto; [enough_rounds First|]. intros u s ? Calm Is Fixed M.
      assert (Sizes : forall w, below w -> own_size (C u w) = right_size T w)
        by (intros; apply below_sizes; [easy | enough_rounds First | lia]).
      pose proof (below_parent u v p ltac:(lia) Below Points) as Leader. pose proof (quiet_self _ _ Calm).
      each_move M; try phases; try lia; (destruct (is_labelled_spec (C u v)); [easy | exfalso]).
      - destruct (quiet_parent _ _ Calm _ Up). phases.
      - apply Differs. rewrite Sizes by easy. symmetry. apply due_size_of_children; [easy | ..].
        + intro w. rewrite below_children, <- Spelled by (easy || lia). split; [|easy]. intro. split; [|easy].
          apply below_member, (below_child v); congruence || easy.
        + intros w ? ?. apply Sizes, (below_child v); congruence || easy.
      - assert (Ended : phase (C u v) = Moved) by phases.
        unfold due_label, parent_labelled, is_moved in Blocked. rewrite Leader, Ended in Blocked.
        destruct (target_label (C u) v); discriminate Blocked; intros ? [= <-]; apply IH; auto.
    Qed.
  End Window.

  (** The outdated node's distance takes at most [3 n] values, so one of them lasts. *)
  Theorem nothing_moved_below v : rounds (subtree_rounds n) a b -> below v -> phase (C b v) <> Moved.
  Proof.
    intros Rounds Below Ended. assert (Inside : inside h) by apply Kept.
    assert (Own : below h) by (split; [easy | apply ancestor_self]).
    assert (Falls : forall t u, a <= t <= u -> u <= b -> (hops (C u h) <= hops (C t h))%N)
      by (intros; apply hops_fall; [lia | intros; apply below_is_still; [lia|easy]]).
    revert Rounds. apply (few_events the_run (fun t (e : nat + nat) => match e with
      | inl j => exists x, above P j h x /\ (hops (C t h) <= hops (C a x) + N.of_nat j)%N
      | inr d => d < 2 * n /\ (hops (C t h) <= N.of_nat d)%N end)).
    - intros t u [j|d] Time Before; specialize (Falls t u Time Before); [intros (x & ? & ?); exists x|]; intuition lia.
    - intros x z After Before Rounds. pose proof (rounds_forward _ _ _ _ Rounds).
      assert (hops (C z h) < hops (C x h))%N.
      { apply N.nle_gt. intro. destruct (Forest h Inside) as (_ & root & Over & Top).
        assert (Labelled : labelled (C z v)).
        { apply (below_is_labelled x z) with
            (T := Build_tree _ Forest root (ancestor_inside net _ Forest _ _ Over Inside) Top);
            [easy | easy | | easy ..].
          intros t ?. pose proof (Falls x t). pose proof (Falls t z). lia. }
        enough (labelled (C b v)) by phases. apply (through (fun t => labelled (C t v)) z b); [easy| |lia].
        intros t ? [|Wave]%labelled_step; [easy|]. apply below_is_still in Wave; [easy | lia | easy]. }
      destruct (source_of_hops z ltac:(lia) h Inside) as (j & s & Over & [|]).
      + intros (t & ? & Wave). apply below_is_still in Wave; [easy | lia | easy].
      + exists (inl j). split; [exists s; split; [easy|lia]|]. intros (s' & Other & ?).
        rewrite (above_unique _ _ _ _ Other Over) in *. lia.
      + apply (way_up_is_short net _ Forest) in Over; [|easy]. exists (inr (N.to_nat (hops (C z h)))). lia.
    - exists (map inl (seq 0 n) ++ map inr (seq 0 (2 * n))).
      split; [rewrite app_length, !map_length, !seq_length; lia|].
      intros [j|d]; [intros (x & ?%(way_up_is_short net _ Forest) & _); [|easy] | intros []]; apply in_or_app;
        [left|right]; apply in_map, in_seq; lia.
  Qed.

  Lemma below_since_then t v : a <= t <= b -> inside v -> ancestor (steady (C t)) h v -> below v.
  Proof.
    intro Time. revert v. refine (from_the_roots _ _ (no_cycles _ (is_sane t)) _ _).
    intros v Inside IH [<-|(p & Points & Over)]%ancestor_cases.
    - split; [easy | apply ancestor_self].
    - specialize (IH p Points Over). apply steady_spec in Points as (_ & ? & ? & _).
      apply (below_child p), (below_children t); auto using is_child.
  Qed.
End Outdated.
