(** Once each summary is its target, it has the bits of its whole subtree. A query then climbs until the
    node sought is below it, and descends from there: at most h hops each way. *)
From SS Require Export Rules.Lookup Labels.Targets.
From Coq Require Import Lia PeanoNat Classical.

Lemma target_has_bit v children position :
  N.testbit (summary_target v children) position = true <->
  N.testbit (clean_summary v) position = true \/ exists s, In s children /\ N.testbit s position = true.
Proof.
  rewrite <- existsb_exists, <- orb_true_iff. unfold summary_target. generalize (clean_summary v). intro own.
  induction children as [|s l IH]; cbn [fold_right existsb]; rewrite ?N.lor_spec, !orb_true_iff in *; intuition easy.
Qed.

Lemma clean_has_own_bits v position : In position (positions_of v) -> N.testbit (clean_summary v) position = true.
Proof.
  unfold clean_summary. induction (positions_of v) as [|p l IH]; [easy|]. cbn [fold_right In]. rewrite N.setbit_iff.
  tauto.
Qed.

Section Queries.
  Context {W : Type} (net : network W) (parent : pointers) (Forest : is_forest net parent) (summaries : id -> summary).
  Notation inside v := (In v (nodes net)).
  Notation children := (children_summaries net parent summaries).

  Lemma in_children_summaries v u s : In (u, s) (children v) <-> child_of net parent v u /\ s = summaries u.
  Proof.
    rewrite <- (in_children _ _ Forest). unfold children_summaries, children_of. rewrite in_map_iff.
    split; [intros (x & [= -> <-] & Child) | intros [Child ->]; exists u]; (split; [|try easy]); try easy;
      rewrite filter_In in *; now destruct (parent u).
  Qed.

  Context (AtRest : forall v, inside v -> summaries v = summary_target v (map snd (children v))).
  Context (sought : id) (Exists : inside sought).

  Lemma ancestors_may_contain k : forall v, above parent k sought v -> may_contain (summaries v) sought = true.
  Proof.
    induction k as [|k IH]; intros v Above; apply forallb_forall; intros position Its;
      rewrite AtRest by (apply (ancestor_inside net _ Forest v sought); [eexists; eassumption | easy]);
        apply target_has_bit.
    - left. cbn in Above. subst v. now apply clean_has_own_bits.
    - apply above_last in Above as (u & Above & Points). right. exists (summaries u). split.
      + apply in_map_iff. exists (u, summaries u). split; [easy|]. apply in_children_summaries. repeat split; auto.
        apply (ancestor_inside net _ Forest u sought); [now exists k | easy].
      + now apply (proj1 (forallb_forall _ _) (IH u Above)).
  Qed.

  Notation arrives := (query_arrives net parent summaries sought).

  Lemma arrives_at_once came_from spare : arrives came_from sought spare.
  Proof. apply answered; [easy|]. unfold route_query. now rewrite N.eqb_refl. Qed.

  Lemma arrives_over came_from v u spare : (0 < spare)%N -> Some u <> came_from ->
    child_of net parent v u /\ may_contain (summaries u) sought = true \/
    parent v = Some u /\ (forall c, came_from = Some c -> child_of net parent v c) ->
    arrives (Some v) u (spare - 1) -> arrives came_from v spare.
  Proof.
    intros Positive Other Way Rest. destruct (N.eqb_spec v sought) as [E|Differ%N.eqb_neq];
      [rewrite E; apply arrives_at_once|].
    eapply passed_on with (u := u); [unfold route_query; now rewrite Differ, (proj2 (N.eqb_neq spare 0)) by lia |
      easy | | easy].
    apply in_app_iff. destruct Way as [[Child Holds]|[-> Climbs]].
    - left. apply in_map_iff. exists (u, summaries u). split; [easy|]. apply filter_In. cbn [fst snd].
      rewrite in_children_summaries, Holds. now destruct (pointer_eqb_spec (Some u) came_from).
    - destruct (existsb (N.eqb u) _) eqn:Listed; [left; now apply existsb_exists in Listed as (? & ? & ->%N.eqb_eq) |
        right].
      destruct (pointer_eqb_spec (Some u) came_from); [easy|]. destruct came_from as [c|]; [|now left].
      rewrite (proj2 (existsb_exists _ _)); [now left|]. exists (c, summaries c). rewrite in_children_summaries.
      split; [auto | apply N.eqb_refl].
  Qed.

  Lemma descends k : forall v came_from spare, above parent k sought v -> (N.of_nat k <= spare)%N ->
    (forall c, came_from = Some c -> parent c = Some v -> ~ ancestor parent c sought) -> arrives came_from v spare.
  Proof.
    induction k as [|k IH]; intros v came_from spare Above Enough Elsewhere; [rewrite <- Above; apply arrives_at_once|].
    apply above_last in Above as (u & Above & Points). assert (Over : ancestor parent u sought) by now exists k.
    assert (Inside : inside u) by eauto using ancestor_inside.
    apply (arrives_over _ v u); [lia | intros <-; now apply (Elsewhere u) | left; split;
      [easy | eauto using ancestors_may_contain] |].
    apply IH; [easy | lia |]. intros ? [= <-] Back _.
    apply (child_is_no_ancestor net _ Forest u v); auto using ancestor_parent.
  Qed.

  Context (h : nat) (Height : height_at_most net parent h).

  Lemma climbs_and_descends a j : ancestor parent a sought -> forall v came_from spare, inside v ->
    above parent j v a ->
    (N.of_nat (j + h) <= spare)%N ->
    (forall c, came_from = Some c -> child_of net parent v c /\ ~ ancestor parent c sought) ->
      arrives came_from v spare.
  Proof.
    intro Common. induction j as [j IH] using (well_founded_ind Nat.lt_wf_0).
    intros v came_from spare Inside Above Enough Below.
    destruct (classic (ancestor parent v sought)) as [[k Down]|Elsewhere].
    { apply (descends k); [easy | apply Height in Down; [lia|easy] | intros c E _; now apply Below]. }
    destruct j as [|j]; [cbn in Above; congruence|]. destruct Above as (p & Points & Above).
    apply (arrives_over _ v p); [lia | | right; split; [easy | intros c E; now apply Below] |].
    - intros <-. destruct (Below p eq_refl) as [[_ Back] _].
      apply (child_is_no_ancestor net _ Forest v p); auto using ancestor_parent.
    - apply (IH j); [lia | eauto using parent_inside | easy | lia | now intros ? [= <-]].
  Qed.

  Theorem query_finds v : inside v -> in_one_tree parent v sought -> arrives None v (N.of_nat (2 * h)).
  Proof.
    intros Inside (a & [j Up] & Common). apply (climbs_and_descends a j); try easy. apply Height in Up; [lia|easy].
  Qed.
End Queries.
