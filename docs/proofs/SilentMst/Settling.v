(** Each level settles within 3n rounds of the one below.

    Once the levels below are right for good, the parents that this level should have are fixed, and
    form a forest. Three waves follow, of at most n rounds each: the parents and roots settle from the
    top down, the best edges from the leaves up, and the chosen edges from the top down. One more round
    drops whatever is stored above the highest level. *)
From SS Require Export SilentMst.Certificate SilentMst.Rebuild.
From Coq Require Import Lia PeanoNat.

Lemma levels_view_of {W} (net : network W) c v :
  levels_view (view_of net c v) = view_of net (fun u => levels_of (c u)) v.
Proof. unfold levels_view, view_of. cbn. now rewrite map_map. Qed.

Section Settling.
  Context {W : Type} `{Ordered W} {net : network W} (r : run silent_mst net).
  Notation inside v := (In v (nodes net)).
  Notation n := (node_count net).
  Notation most_levels := (S (Nat.log2 n)).
  Context (Few : most_levels < MAX_LEVELS).

  Definition levels_at (t : nat) : configuration (levels W) := fun v => levels_of (at_time r t v).
  Notation stored t k v := (nth_error (levels_at t v) k).
  Notation target t k v := (level_target (view_of net (levels_at t) v) k).

  (** From [first] on, this [part] of the node's level [k] is at its target, and does not change. *)
  Definition fixed {X} (part : option (level W) -> X) (k : nat) (v : id) (first : nat) : Prop :=
    exists x, forall t, first <= t -> part (stored t k v) = x /\ part (target t k v) = x.

  Lemma fixed_between {X} (part : option (level W) -> X) k v first t t' :
    fixed part k v first -> first <= t -> first <= t' ->
    part (stored t k v) = part (stored t' k v) /\ part (target t k v) = part (target t' k v) /\
    part (stored t k v) = part (target t k v).
  Proof. intros [x Fixed] [? ?]%Fixed [? ?]%Fixed. repeat split; congruence. Qed.

  Lemma fixed_later {X} (part : option (level W) -> X) k v first t : fixed part k v first -> first <= t -> fixed part k v t.
  Proof. intros [x Fixed] ?. exists x. intros. apply Fixed. lia. Qed.

  Definition settled_below (k first : nat) : Prop :=
    (forall t v, first <= t -> inside v -> sees_no_wreck (view_of net (at_time r t) v)) /\
    forall j v, j < k -> inside v -> fixed (fun whole => whole) j v first.

  Lemma settled_is_right k first t : settled_below k first -> first <= t -> right_below net (levels_at t) k.
  Proof. intros [_ Fixed] ? j v ? ?. apply (fixed_between (fun whole => whole) j v first t t); auto. Qed.

  Section OneLevel.
    Context (k start : nat) (Settled : settled_below k start).

    Lemma fixed_a_round_after_its_target {X} (part : option (level W) -> X) v first last :
      start <= first -> inside v -> (forall t, first <= t -> part (target t k v) = part (target first k v)) ->
      round_passes r first last -> fixed part k v last.
    Proof.
      intros ? Inside Constant Round. pose proof (proj1 Round). exists (part (target first k v)). intros t Later.
      split; [|apply Constant; lia].
      apply (turns_take_effect r (fun state => part (nth_error (levels_of state) k) = _) v first);
        [easy | | eapply round_wider; eauto].
      intros t' ?. rewrite levels_have_priority, levels_view_of, mended_is_at_target; [now apply Constant | |].
      - intros j ?. apply (settled_is_right k start t'); (easy || lia).
      - apply Settled; (easy || lia).
    Qed.

    (** If the target of a [part] depends only on that part at nodes of lower rank, n rounds fix it. *)
    Lemma wave {X} (part : option (level W) -> X) (rank : id -> nat) from last :
      start <= from -> (forall v, inside v -> rank v < n) ->
      (forall v t t', inside v -> from <= t -> from <= t' ->
         (forall u, inside u -> rank u < rank v -> part (stored t k u) = part (stored t' k u)) ->
         part (target t k v) = part (target t' k v)) ->
      rounds_pass r n from last -> forall v, inside v -> fixed part k v last.
    Proof.
      intros ? Ranks Depends Rounds v Inside. apply (layers r rank (fixed part k) from) with (k := n); auto.
      clear v Inside. intros v first last' Inside ? Lower. apply fixed_a_round_after_its_target; [lia | easy |].
      intros t ?. apply Depends; try (easy || lia). intros u ? ?. apply (fixed_between part k u first); auto.
    Qed.

    Let places := plan_at net (levels_at start) k.
    Notation parent := (pointers_of places).

    Lemma places_are_a_forest : is_forest net parent.
    Proof. eapply fragments_are_a_forest, levels_go_by_plan, settled_is_right; eauto. Qed.

    Lemma target_by_plan t v :
      start <= t -> inside v -> target t k v = option_map (under net (seen (levels_at t) k) v) (places v).
    Proof.
      intros Later Inside.
      destruct (levels_go_by_plan net Few _ k (settled_is_right k start t Settled Later)) as [_ ->]; [|easy].
      f_equal. unfold places. generalize k, (proj2 Settled). intros [|below] Lower; [easy|]. apply next_parent_reads_nodes; [|easy].
      intros u ?. unfold seen. f_equal. apply (fixed_between (fun whole => whole) below u start); auto.
    Qed.

    (** A child's subtree is smaller than its parent's, which orders the nodes both ways. *)
    Lemma leaves_first : exists rank : id -> nat,
      (forall v, inside v -> rank v < n) /\ forall v p, inside v -> parent v = Some p -> rank v < rank p.
    Proof.
      pose proof places_are_a_forest as Forest. exists (fun v => N.to_nat (true_count net parent v) - 1).
      split; [intros v Inside | intros v p Inside Parent]; pose proof (true_count_positive net _ Forest v Inside).
      - pose proof (true_count_at_most net parent v). lia.
      - pose proof (child_is_smaller net _ Forest p v (conj Inside Parent)). lia.
    Qed.

    Lemma roots_first : exists rank : id -> nat,
      (forall v, inside v -> rank v < n) /\
      forall v p, inside v -> places v = Some (Some p) -> inside p /\ rank p < rank v.
    Proof.
      destruct leaves_first as (rank & Below & Rises). exists (fun v => n - 1 - rank v).
      split; [intros v ?%Below; lia|]. intros v p Inside Place.
      assert (Parent : parent v = Some p) by (unfold pointers_of; now rewrite Place).
      pose proof (parent_inside net _ places_are_a_forest v p Inside Parent) as Above.
      split; [easy|]. specialize (Rises v p Inside Parent). apply Below in Above. lia.
    Qed.

    Let place_part l := (level_parent (or_blank (W := W) l), level_root (or_blank l)).
    Let best_part l := level_best (or_blank (W := W) l).

    Lemma roots_settle last : rounds_pass r n start last -> forall v, inside v -> fixed place_part k v last.
    Proof.
      destruct roots_first as (rank & Below & Falls). apply (wave _ rank); try easy.
      intros v t t' Inside ? ? Same. rewrite !target_by_plan by easy.
      destruct (places v) as [[p|]|] eqn:Place; try easy. destruct (Falls v p Inside Place).
      unfold place_part. cbn. f_equal. now apply (f_equal snd (Same p ltac:(easy) ltac:(easy))).
    Qed.

    Lemma best_edges_settle from last :
      start <= from -> (forall v, inside v -> fixed place_part k v from) ->
      rounds_pass r n from last -> forall v, inside v -> fixed best_part k v last.
    Proof.
      intros ? Placed. destruct leaves_first as (rank & Below & Rises). apply (wave _ rank); try easy.
      intros v t t' Inside Later Later' Same.
      destruct (fixed_between _ k v from t t' (Placed v Inside) Later Later') as (_ & Root & _).
      rewrite !target_by_plan in Root |- * by (easy || lia). destruct (places v) as [own|]; [|easy].
      injection Root as Root. unfold best_part. cbn [option_map or_blank under level_best]. rewrite Root.
      unfold best_under. destruct (root_under _ _ _) as [root|] in |- *; [|easy]. f_equal. apply map_ext_in.
      intros [u w] Other%link_end_inside. cbn [fst].
      destruct (fixed_between _ k u from t t' (Placed u Other) Later Later') as ([= Parents Roots] & _ & [= Planned _]).
      unfold offer, seen. rewrite <- Parents, <- Roots. destruct (pointer_eqb _ _) eqn:Child; [|easy].
      specialize (Same u Other). unfold best_part in Same. rewrite Same; [easy|]. apply Rises; [easy|].
      apply pointer_eqb_iff in Child. rewrite <- Child, Planned, target_by_plan by (easy || lia).
      unfold pointers_of. now destruct (places u).
    Qed.

    Lemma chosen_edges_settle from last :
      start <= from -> (forall v, inside v -> fixed best_part k v from) ->
      rounds_pass r n from last -> forall v, inside v -> fixed (fun whole => whole) k v last.
    Proof.
      intros ? Reported. destruct roots_first as (rank & Below & Falls). apply (wave _ rank); try easy.
      intros v t t' Inside Later Later' Same.
      destruct (fixed_between _ k v from t t' (Reported v Inside) Later Later') as (_ & Best & _).
      rewrite !target_by_plan in Best |- * by (easy || lia). destruct (places v) as [own|] eqn:Place; [|easy].
      unfold best_part in Best. cbn [option_map or_blank under level_best] in Best.
      cbn [option_map]. unfold under. rewrite Best. destruct own as [p|]; [|easy]. destruct (Falls v p Inside Place).
      unfold root_under, chosen_under, seen. now rewrite (Same p).
    Qed.

    Lemma one_more_settled last :
      start <= last -> (forall v, inside v -> fixed (fun whole => whole) k v last) -> settled_below (S k) last.
    Proof.
      intros ? Fixed. destruct Settled as [Sound Lower]. split; [intros; apply Sound; (easy || lia)|].
      intros j v ? ?. destruct (Nat.eq_dec j k) as [->|]; [auto|]. apply fixed_later with start; [apply Lower|]; (easy || lia).
    Qed.

    Lemma level_settles last : rounds_pass r (3 * n) start last -> settled_below (S k) last.
    Proof.
      replace (3 * n) with (n + (n + n)) by lia. intros (t1 & First & (t2 & Second & Third)%rounds_add)%rounds_add.
      pose proof (rounds_forward _ _ _ _ First). pose proof (rounds_forward _ _ _ _ Second).
      pose proof (rounds_forward _ _ _ _ Third). apply one_more_settled; [lia|].
      apply (chosen_edges_settle t2); [lia | | easy]. apply (best_edges_settle t1); auto using roots_settle.
    Qed.
  End OneLevel.

  Lemma surplus_is_dropped start last :
    settled_below most_levels start -> round_passes r start last -> settled_below (S most_levels) last.
  Proof.
    intros Settled Round. apply (one_more_settled _ start Settled); [apply Round|]. intros v Inside.
    apply (fixed_a_round_after_its_target _ start Settled _ v start); try easy.
    intros t Later. now rewrite !no_target_too_high by eauto using settled_is_right.
  Qed.

  Theorem levels_settle : after r (1 + most_levels * (3 * n) + 1) (settled_below (S most_levels)).
  Proof.
    assert (Levels : forall k, after r (1 + k * (3 * n)) (settled_below k)).
    { induction k as [|k IH].
      - intros first Rounds. split; [|lia]. intros t v ?. apply no_wreck_after_a_round. eapply rounds_wider; eauto.
      - replace (1 + S k * (3 * n)) with (1 + k * (3 * n) + 3 * n) by lia.
        apply (after_more _ _ _ _ _ IH). intros first last Settled. now apply level_settles, Settled. }
    apply (after_more _ _ _ _ _ (Levels _)). intros first last Settled Round%rounds_one.
    apply (surplus_is_dropped first); auto.
  Qed.

  Lemma settled_levels_stay first t v :
    settled_below (S most_levels) first -> first <= t -> inside v -> levels_at t v = levels_at first v.
  Proof.
    intros Settled Later Inside.
    assert (Same : forall j, stored t j v = stored first j v).
    { intro j. destruct (Nat.lt_ge_cases j (S most_levels)).
      - apply (fixed_between (fun whole => whole) j v first); auto. now apply Settled.
      - rewrite !(proj2 (nth_error_None _ _)); [easy | ..];
          (rewrite (few_levels net Few); eauto using settled_is_right; lia). }
    revert Same. generalize (levels_at first v). induction (levels_at t v) as [|a l IH]; intros [|b m] Same;
      pose proof (Same 0) as First; try easy. injection First as ->. f_equal. apply IH. intro j. apply (Same (S j)).
  Qed.
End Settling.
