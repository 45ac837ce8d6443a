(** Steady labels fall silent with a steady choice of heavy children, on any host.

    A count at most doubles in a move, but all counts double side by side. A round after a node's
    children are at most right, so is the node; and [j] rounds later it has reached 2^j, unless it is
    right. Once the children's counts are right, one move finds a heavy child that is then kept. *)
From SS Require Export Labels.Hosted.
From Coq Require Import Lia PeanoNat.

Section Target.
  Context (k : id -> N) (children : list id).
  Notation target present := (steady_size_target present (with_counts k children)).
  Local Open Scope N_scope.

  Lemma steady_count present :
    count (target present) = N.min (count (size_target (with_counts k children))) (N.max (saturating_double (count present)) 1).
  Proof. easy. Qed.

  Lemma largest_at_most bound :
    fold_left N.max (map snd (with_counts k children)) 0 <= bound <-> forall c, In c children -> k c <= bound.
  Proof.
    rewrite <- Forall_forall. induction children as [|c l IH] using rev_ind; [split; [constructor | cbn; lia]|].
    unfold with_counts in *. rewrite !map_app, fold_left_app, Forall_app, Forall_cons_iff, <- IH. cbn.
    rewrite N.max_lub_iff. intuition.
  Qed.

  Definition may_stay (pointer : option id) : Prop :=
    exists h, pointer = Some h /\ In h children /\ forall c, In c children -> k c <= saturating_double (k h).

  Lemma steady_heavy present :
    may_stay (heavy present) /\ heavy (target present) = heavy present \/
    ~ may_stay (heavy present) /\ heavy (target present) = heavy (size_target (with_counts k children)).
  Proof.
    cbn [steady_size_target heavy]. set (of_heavy := fold_left _ (with_counts k children) None).
    assert (Found : match of_heavy with
                    | Some found => exists h, heavy present = Some h /\ In h children /\ found = k h
                    | None => forall h, heavy present = Some h -> ~ In h children
                    end).
    { subst of_heavy. induction children as [|c l IH] using rev_ind; [easy|].
      unfold with_counts in *. rewrite map_app, fold_left_app. cbn [map fold_left fst snd].
      destruct (pointer_eqb_spec (heavy present) (Some c)); [exists c; auto with datatypes|].
      destruct (fold_left _ _ _); [destruct IH as (h & ? & ? & ?); exists h; auto with datatypes|].
      intros h ? [?|[->|[]]]%in_app_iff; [now apply (IH h) | easy]. }
    destruct of_heavy; [destruct Found as (h & Heavy & ? & ->) | right; split; [|easy]].
    - destruct (_ <=? _) eqn:Keeps; [left | right; apply not_true_iff_false in Keeps];
        rewrite N.leb_le, largest_at_most in Keeps; (split; [|easy]); [now exists h|].
      intros (h' & ? & _ & ?). apply Keeps. now replace h with h' by congruence.
    - intros (h & ? & ? & _). now apply (Found h).
  Qed.

  Definition suitable (pointer : option id) : Prop :=
    match pointer with
    | Some h => In h children /\ forall c, In c children -> k c <= 2 * k h
    | None => children = []
    end.

  Lemma steady_heavy_is_suitable present : suitable (heavy (target present)).
  Proof.
    destruct (steady_heavy present) as [[(h & Heavy & ? & Largest) ->]|[_ ->]].
    - rewrite Heavy. split; [easy|]. intros c ?%Largest. unfold saturating_double in *. lia.
    - pose proof (target_heavy k children) as Exact. destruct (heavy (size_target _)); [|easy].
      destruct Exact as [? Largest]. split; [easy|]. intros c ?%Largest. lia.
  Qed.

  Lemma steady_heavy_is_kept present later :
    heavy later = heavy (target present) -> heavy (target later) = heavy later.
  Proof.
    intro Same. destruct (steady_heavy later) as [[_ ?]|[Leaves ->]]; [easy|].
    destruct (steady_heavy present) as [[? ?]|[_ ?]]; [destruct Leaves|]; congruence.
  Qed.
End Target.

Section Forest.
  Context {W : Type} (net : network W) (parent : pointers) (Forest : is_forest net parent).
  Context (Small : (N.of_nat (node_count net) <= MAX_U32)%N).
  Notation inside v := (In v (nodes net)).
  Notation true_count := (true_count net parent).
  Notation size_due := (size_due net parent steady_size_target).
  Local Open Scope N_scope.

  Lemma steady_sizes_at_rest x :
    (forall v, inside v -> size_due x v = size_of (x v)) ->
    subtree_counts net parent (counts_in x) /\ steady_choice net parent (counts_in x) (heavy_in x).
  Proof.
    intro AtRest. split.
    - apply subtree_counts_are_true; [easy|]. refine (from_the_leaves _ _ Forest _ _). intros v Inside IH.
      pose proof (f_equal count (AtRest v Inside)) as Count. unfold Targets.size_due in Count.
      rewrite steady_count, (same_child_counts _ _ Forest _ _ _ IH), true_counts_are_exact in Count by easy.
      pose proof (true_count_at_most net parent v). unfold counts_in, saturating_double in *. lia.
    - intros v Inside. unfold heavy_in. rewrite <- AtRest by easy. unfold Targets.size_due.
      pose proof (steady_heavy_is_suitable (counts_in x) (children_of net parent v) (size_of (x v))) as Heavy.
      destruct (heavy (steady_size_target _ _)).
      + setoid_rewrite <- (in_children _ _ Forest). exact Heavy.
      + intro c. now rewrite <- in_children, Heavy.
  Qed.

  Theorem steady_silent_is_right x :
    silent (steady_labels parent) net x ->
    subtree_counts net parent (counts_in x) /\ steady_choice net parent (counts_in x) (heavy_in x) /\
    labelled net parent (heavy_in x) (labels_in x).
  Proof.
    intro Silent. destruct (steady_sizes_at_rest x) as [Counts Choice].
    - now apply (silent_when_due _ _ Forest steady_size_target).
    - repeat split; auto. now apply (silent_labels_are_right _ _ Forest steady_size_target).
  Qed.

  (** The count [k] of [v] is not too large, and has reached [goal] unless it is right. *)
  Definition has_reached (goal : N) (v : id) (k : N) : Prop := N.min (true_count v) goal <= k <= true_count v.

  Lemma count_due_reaches goal x v : inside v ->
    (forall c, child_of net parent v c -> has_reached goal c (counts_in x c)) ->
    N.min (true_count v) goal <= N.max (2 * counts_in x v) 1 -> has_reached goal v (count (size_due x v)).
  Proof.
    intros Inside Below Own. unfold Targets.size_due. rewrite steady_count, target_count.
    setoid_rewrite <- (in_children _ _ Forest) in Below.
    assert (Sum : N.min (total (map true_count (children_of net parent v))) goal
                  <= total (map (counts_in x) (children_of net parent v))
                  <= total (map true_count (children_of net parent v))).
    { unfold total, has_reached in *. induction (children_of net parent v) as [|c l IH]; cbn [map fold_right]; [lia|].
      specialize (IH ltac:(auto with datatypes)). specialize (Below c (or_introl eq_refl)). lia. }
    pose proof (true_counts_add_up _ _ Forest v Inside). pose proof (true_count_at_most net parent v).
    unfold has_reached, saturating_double. fold (counts_in x v). lia.
  Qed.
End Forest.

Section Run.
  Context {R St W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).
  Context (top : St -> variables) (parent : pointers) (start h : nat).
  Context (Forest : is_forest net parent) (Small : (N.of_nat (node_count net) <= MAX_U32)%N).
  Context (Height : height_at_most net parent h) (Carries : carries r top (steady_labels parent) start).
  Notation inside v := (In v (nodes net)).
  Notation x t := (fun u => top (at_time r t u)).
  Notation one_more := (size_after_one_more r top parent steady_size_target start Forest Carries).
  Let doublings := Nat.log2_up (node_count net).

  Lemma counts_double_side_by_side k : forall j v, inside v -> lower_than net parent k v ->
    forall t, rounds_pass r (k + j) start t -> has_reached net parent (N.of_nat (2 ^ j)) v (counts_in (x t) v).
  Proof.
    induction k as [|k Below]; intros j v Inside Lower; [now apply not_lower_than_0 in Lower|].
    induction j as [|j Own]; apply (one_more (fun s => has_reached _ _ _ v (count s)) _ v Inside); intros t Rounds;
      (apply count_due_reaches; auto; [intros c [? ?]; eauto using child_is_lower|]).
    - cbn [Nat.pow]. lia.
    - rewrite <- Nat.add_succ_comm in Rounds. apply Own in Rounds as [? _]. rewrite Nat.pow_succ_r'. lia.
  Qed.

  Lemma counts_become_true k v t : inside v -> lower_than net parent k v ->
    rounds_pass r (k + doublings) start t -> counts_in (x t) v = true_count net parent v.
  Proof.
    intros Inside Lower [? ?]%(counts_double_side_by_side k _ v Inside Lower).
    pose proof (true_count_at_most net parent v).
    enough (node_count net <= 2 ^ doublings) by lia.
    destruct (Nat.eq_0_gt_0_cases (node_count net)); [lia | now apply Nat.log2_up_le_pow2].
  Qed.

  Lemma steady_sizes_come_to_rest t v : rounds_pass r (S h + doublings) start t -> inside v ->
    size_due net parent steady_size_target (x t) v = size_of (top (at_time r t v)).
  Proof.
    intros Rounds Inside. set (children := with_counts (true_count net parent) (children_of net parent v)).
    assert (Due : forall t, rounds_pass r (h + doublings) start t ->
              size_due net parent steady_size_target (x t) v = steady_size_target (size_of (top (at_time r t v))) children).
    { intros t' ?. unfold size_due. f_equal. apply same_child_counts; [easy|]. intros c [? ?].
      apply (counts_become_true h); eauto using child_is_lower, all_lower_than. }
    rewrite Due by (eapply rounds_fewer; eauto; lia).
    assert (Heavy := one_more (fun s => heavy (steady_size_target s children) = heavy s) (h + doublings) v Inside).
    pose proof (counts_become_true (S h) v t Inside (all_lower_than _ _ _ _ Height) Rounds) as Count.
    assert (Parts : forall a b, count a = count b -> heavy a = heavy b -> a = b) by (intros [] []; cbn; congruence).
    apply Parts.
    - unfold children. rewrite steady_count, true_counts_are_exact by easy.
      pose proof (true_count_at_most net parent v). unfold counts_in, saturating_double in *. lia.
    - apply Heavy; [|easy]. intros t' ->%Due. now eapply steady_heavy_is_kept.
  Qed.

  Theorem steady_labels_settle t :
    rounds_pass r (2 * (h + 1) + Nat.log2_up (node_count net)) start t -> silent (steady_labels parent) net (x t).
  Proof.
    fold doublings. replace (2 * (h + 1) + doublings) with ((S h + doublings) + S h) by lia.
    intros (rest & Before & After)%rounds_add.
    pose proof (fun v => steady_sizes_come_to_rest rest v Before) as AtRest.
    destruct (steady_sizes_at_rest _ _ Forest Small _ AtRest).
    apply (silent_after_the_sizes r top parent steady_size_target start Forest Carries rest) with (h := h);
      eauto using rounds_forward.
  Qed.
End Run.
