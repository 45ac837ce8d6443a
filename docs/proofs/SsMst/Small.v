(** In the end every variable is small.

    Legitimacy bounds all of them but [In], where a harmless value of the start may be left. Passes
    never stop, though, and after a whole one each [In] holds only links and ancestors of the tree. *)
From SS Require Export SsMst.Bounds.

Section Small.
  Context `{setting}.
  Notation most := (N.of_nat n).
  Local Open Scope N_scope.

  Definition is_link (k : key weights) : Prop := exists u v w, link u v w /\ k = edge_key w u v.

  Definition small_label (l : label) : Prop :=
    N.of_nat (length l) <= N.log2 most + 1 /\ forall head d, In (head, d) l -> inside head /\ d < most.

  Definition small_pass (x : pass weights) : Prop :=
    match x with
    | Offer (pairs, d) k => N.of_nat pairs <= N.log2 most + 1 /\ d < most /\ is_link k
    | Done (Some k) _ => is_link k
    | _ => True
    end.

  Definition small (s : state weights) : Prop :=
    phase s = Settled /\ outgoing s = NoEdge /\ hops s < most /\ count (own_size s) <= most /\
    (forall u, parent s = Some u \/ heavy (own_size s) = Some u -> inside u) /\
    small_label (own_label s) /\ small_pass (internal s).

  Lemma right_label_is_small T v l : inside v -> right_label T v l -> small_label l.
  Proof.
    intros Inside Right. destruct (right_sizes T) as [Counts Choice]. pose proof (up_forest T) as Forest.
    split; [eapply papers_label_is_short; eauto|].
    induction Right as [v Top|v p way x j Points Heavy Above IH|v p way Points Light Above IH];
      pose proof (true_count_positive net _ Forest v Inside); pose proof (true_count_at_most net (up T) v);
      try assert (InP : inside p) by eauto using parent_inside.
    - intros head d [[= <- <-]|[]]. split; [easy|lia].
    - intros head d [|[[= <- <-]|[]]]%in_app_iff; [auto with datatypes|].
      split; [apply (IH InP x j); auto with datatypes|].
      pose proof (last_distance_is_small net _ Forest _ v _ (heavy_label _ _ v p way x j Points Heavy Above) Inside)
        as Last.
      rewrite last_last in Last. cbn [snd] in Last. lia.
    - intros head d [|[[= <- <-]|[]]]%in_app_iff; [auto | split; [easy|lia]].
  Qed.

  Lemma sure_is_small T L (c : config) v : labels_for T L -> member T v -> sure T L c v -> small_pass (internal (c v)).
  Proof.
    intros Right Member Own%sure_is_truthful.
    assert (Climbing : forall A k, climbs T L v (A, k) -> small_pass (Offer A k)).
    { intros A k (u & Below & _ & z & w & x & Link & _ & _ & (Over & _) & [= -> ->])%climbs_from; [|easy].
      assert (Inside : inside x) by eauto using member_ancestor.
      destruct (right_label_is_small T x _ Inside (Right x Inside)) as [Short Pairs].
      split; [easy|]. split; [|now exists u, z, w].
      destruct (label_ends _ _ (Right x Inside)) as (way & head & d & E). rewrite E in *. rewrite last_pair_end.
      apply (Pairs head d). auto with datatypes. }
    unfold truthful in Own. destruct (internal (c v)) as [| |A k|[k|] ?]; try easy; [now apply Climbing|].
    destruct Own as (_ & _ & Best & _). now destruct (Best k eq_refl) as [[] (_ & _ & ?)%Climbing].
  Qed.

  Lemma legitimate_is_small (c : config) v : legitimate net c -> inside v -> small_pass (internal (c v)) -> small (c v).
  Proof.
    intros Legitimate Inside Pass. pose proof (legitimate_forest c Legitimate) as Forest.
    destruct (legitimate_labels c Legitimate) as (Counts & Choice & _).
    do 2 (split; [now apply Legitimate|]). split; [|split; [|split; [|split; [|easy]]]].
    - enough (exists a, above (fun u => parent (c u)) (N.to_nat (hops (c v))) v a)
        as [a ?%(way_up_is_short net _ Forest)] by (easy || lia).
      clear Pass. revert v Inside. refine (from_the_roots _ _ Forest _ _). intros v Inside IH.
      destruct (legitimate_terms c Legitimate v Inside) as (_ & _ & -> & _).
      destruct (parent (c v)) as [p|] eqn:Points; [|now exists v]. destruct (IH p eq_refl) as [a ?].
      rewrite N.add_1_r, N2Nat.inj_succ. now exists a, p.
    - rewrite (proj1 (subtree_counts_are_true _ _ Forest _) Counts v Inside). apply true_count_at_most.
    - intros u [Points|Heavy]; [now apply (parent_inside _ _ Forest v)|].
      specialize (Choice v Inside). cbv beta in Choice. rewrite Heavy in Choice. apply Choice.
    - destruct (legitimate_tree c Legitimate v Inside) as (T & Same & Member).
      apply (right_label_is_small T v); [easy | now apply (legitimate_shape c Legitimate T Same)].
  Qed.
End Small.

Lemma a_pass_leaves_small_values `{execution} b v : legitimate net (C 0) -> rounds (2 * pass_rounds n + 2) 0 b ->
  inside v -> small_pass (internal (C b v)).
Proof.
  intros Legitimate Rounds Inside.
  destruct (legitimate_tree _ Legitimate v Inside) as (T & Same & Member), (labels_for_exist T) as [L Right].
  assert (Rest : forall t, 0 <= t <= b -> at_rest T (C t)).
  { intros t _. apply (perfect_rest T L). induction t as [|t IH]; [now apply legitimate_is_perfect|].
    apply (stays_perfect T L Right _ _ IH). intros u _. destruct (step_move t u) as (s & -> & ?). tauto. }
  destruct (tree_is_acquitted T L Right 0 b Rest Rounds) as (x & ? & Sure). apply (sure_is_small T L); auto.
  apply (through (fun t => sure T L (C t) v) x b); [now apply Sure | | lia]. intros t ?. apply stays_sure; [|easy].
  intro u. apply (rest_step T L Right 0 b Rest). lia.
Qed.

Theorem small_in_time `{setting} (r : run ss_mst net) t v : (N.of_nat n < FAR)%N ->
  rounds_pass r (282 * (n + 2) ^ 2) 0 t -> inside v -> small (at_time r t v).
Proof.
  intros Few Rounds Inside. apply (rounds_fewer r (274 * (n + 2) ^ 2 + (2 * pass_rounds n + 2))) in Rounds;
    [|unfold pass_rounds; rewrite Nat.pow_2_r; lia].
  apply rounds_add in Rounds as (x & First & [Rounds <-]%later_part); [|easy ..].
  assert (Legitimate : forall u, legitimate net (at_time (run_from r x) u)).
  { intro u. apply (legitimate_in_time r Few (u + x)). enough_rounds First. }
  apply legitimate_is_small; [apply Legitimate | easy |].
  now apply (@a_pass_leaves_small_values _
    {| the_run := run_from r x; in_order u := legitimate_is_orderly _ (Legitimate u) |} _ v (Legitimate 0)).
Qed.
