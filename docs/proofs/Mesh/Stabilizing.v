(** The tree, the labels and the summaries fall silent in this order, as each has priority over the next. *)
From SS Require Export Mesh.Layering Mesh.Queries.
From SS Require Import Labels.Steady Labels.Forwarding LocalTree.Eventually LocalTree.BestRoutes LocalTree.Termination.
From SS Require Import Theory.Spanning.
From Coq Require Import Lia PeanoNat.

Section Roots.
  Context {W : Type} (net : network W).

  Lemma right_root_is_shared preferred u v a b :
    connected net u v -> right_root net preferred u a -> right_root net preferred v b -> a = b.
  Proof.
    intro Joined. assert (Same : forall x, connected net u x <-> connected net v x).
    { unfold connected in *. split; eauto using connected_trans, connected_sym. }
    induction preferred as [|first rest IH]; cbn; [|rewrite Same; intuition congruence].
    intros [?%Same Least] [?%Same Least']. apply N.le_antisymm; auto.
  Qed.
End Roots.

Section Stabilizing.
  Context {W C : Type} `{Ordered C} (m : metric W C) (preferred : list id) (net : network W).
  Context (Lawful : lawful m) (Fits : paths_fit m net) (Small : (N.of_nat (node_count net) <= MAX_U32)%N).
  Notation state := (stacked (stacked (place C) variables) summary).
  Notation inside v := (In v (nodes net)).
  Notation places c := (fun u => base (base (c u))).
  Notation parents c := (fun u => parent (base (base (c u)))).
  Notation variables_in c := (fun u => top (base (c u))).
  Notation tree := (local_tree m preferred).
  Notation mesh := (mesh_layers m preferred).
  Notation summary_rule := (@lookup_moves state W (fun _ s => parent (base (base s))) top).
  Implicit Types c : configuration state.

  Definition summary_due (up : pointers) (summaries : id -> summary) (v : id) : summary :=
    summary_target v (map snd (children_summaries net up summaries v)).

  Lemma summary_rule_at up c v : (forall u, parents c u = up u) ->
    summary_rule (view_of net c v) =
    let due := summary_due up (fun u => top (c u)) v in if (due =? top (c v))%N then None else Some (SummaryRule, due).
  Proof.
    intro Same. unfold lookup_moves, summary_due, children_summaries. cbn [view_of neighbors my_id my_state].
    set (ours := map _ (filter _ _)). set (theirs := map snd _). enough (ours = theirs) as -> by easy.
    subst ours theirs.
    induction (links net v) as [|[u w] l IH]; [easy|]. cbn [map filter its_id its_state fst]. rewrite Same.
    destruct (pointer_eqb _ _); cbn [map]; now rewrite IH.
  Qed.

  Lemma place_of_next c v : base (base (next_state mesh net c v)) = next_state tree net (places c) v.
  Proof. unfold mesh_layers, labelled_tree. now rewrite !base_of_next. Qed.

  Lemma labels_over_a_silent_tree up c v : silent tree net (places c) -> (forall u, parents c u = up u) -> inside v ->
    labelled_tree m preferred (view_of net (fun u => base (c u)) v) =
    option_map (fun '(rule, next) => (inr rule, Stacked (base (base (c v))) next))
      (steady_labels up (view_of net (variables_in c) v)).
  Proof.
    intros Silent Same Inside. unfold labelled_tree. rewrite over_a_silent_base by easy.
    now rewrite (steady_moves_hosted net up) by auto.
  Qed.

  Section Run.
    Context (r : run mesh net) (Fair : weakly_fair r).

    Lemma tree_rests : exists up, is_forest net up /\
      in_the_end r (fun c => silent tree net (places c) /\ forall u, parents c u = up u).
    Proof.
      destruct (part_falls_silent r (fun s => base (base s)) tree place_of_next) as [a Silent]; [|easy| |].
      - intros c v ?. now apply base_enables, base_enables.
      - apply falls_silent, Lawful.
      - pose proof (silent_part_stays r (fun s => base (base s)) tree place_of_next a Silent) as Same.
        exists (parents (at_time r a)). split; [apply (silent_is_forest m preferred net (proj1 Lawful) _ Silent)|].
        exists a. intros t Later. split; [|intro; now rewrite Same].
        revert Silent. apply silent_ext. intro. now rewrite (Same t).
    Qed.

    Context (up : pointers) (Forest : is_forest net up) (a : nat).
    Context (Rests : forall t, a <= t -> silent tree net (places (at_time r t)) /\
      forall u, parents (at_time r t) u = up u).

    Lemma labels_rest : in_the_end r (fun c => silent (labelled_tree m preferred) net (fun u => base (c u))).
    Proof.
      destruct (fair_rounds r Fair (2 * (node_count net - 1 + 1) + Nat.log2_up (node_count net)) a) as [b Rounds].
      pose proof (rounds_forward _ _ _ _ Rounds). exists b. intros t Later v [Inside Enabled].
      rewrite (labels_over_a_silent_tree up) in Enabled by (easy || apply Rests; lia).
      rewrite (not_enabled (rules := steady_labels up) _ v Inside) in Enabled; [easy|].
      apply (steady_labels_settle r (fun s => top (base s)) up a _ Forest Small (forest_height _ _ Forest));
        [|eapply rounds_wider; eauto].
      clear dependent v. intros x v After Inside. unfold mesh_layers. rewrite base_of_next. unfold next_state.
      rewrite (labels_over_a_silent_tree up) by (easy || now apply Rests). now destruct (steady_labels _ _) as [[]|].
    Qed.

    Context (Labelled : forall t, a <= t -> silent (labelled_tree m preferred) net (fun u => base (at_time r t u))).
    Notation summaries t := (fun u => top (at_time r t u)).

    Lemma summaries_rest : forall v, inside v ->
      exists s, eventually (fun t => top (at_time r t v) = s /\ summary_due up (summaries t) v = s).
    Proof.
      refine (from_the_leaves _ _ Forest _ _). intros v Inside IH.
      assert (exists l, eventually (fun t => map snd (children_summaries net up (summaries t) v) = l))
        as (l & b & Below).
      { assert (All : forall u, In u (filter (fun u => pointer_eqb (up u) (Some v)) (map fst (links net v))) ->
                  child_of net up v u).
        { intros u [? ?]%filter_In. apply (in_children _ _ Forest), filter_In. now destruct (up u). }
        unfold children_summaries. induction (filter _ _) as [|u l More]; [now exists [], 0|].
        destruct More as [rest Others]; [auto with datatypes|]. destruct (IH u) as [s Own]; [auto with datatypes|].
        exists (s :: rest). apply (eventually_weaken _ _ (eventually_both _ _ Own Others)). now intros t [[<- _] <-]. }
      destruct (fair_round r Fair (max a b)) as [last Round]. exists (summary_target v l), last. intros t Later.
      pose proof (proj1 Round). split; [|unfold summary_due; now rewrite Below by lia].
      apply (settles_in_a_round r (fun s => top s = summary_target v l) v (max a b)); [easy | | eapply round_wider;
        eauto].
      intros x ?. unfold mesh_layers at 1. rewrite over_a_silent_base by (easy || apply Labelled; lia).
      rewrite (summary_rule_at up) by (apply Rests; lia). unfold summary_due. rewrite Below by lia. cbv zeta.
      now destruct (N.eqb_spec (summary_target v l) (top (at_time r x v))).
    Qed.
  End Run.

  Theorem mesh_falls_silent (r : run mesh net) : weakly_fair r -> in_the_end r (silent mesh net).
  Proof.
    intro Fair. destruct (tree_rests r Fair) as (up & Forest & a & Rests).
    destruct (labels_rest r Fair up Forest a Rests) as [b Labelled].
    destruct (eventually_all (nodes net) (fun _ => True)
      (fun v t => summary_due up (fun u => top (at_time r t u)) v = top (at_time r t v))) as [z Summed].
    { intros v Inside _. destruct (summaries_rest r Fair up Forest (max a b)) with (v := v) as [s Its];
        [intros; apply Rests; lia | intros; apply Labelled; lia | easy |].
      apply (eventually_weaken _ _ Its). now intros t [-> ->]. }
    exists (max z (max a b)). intros t Later. apply both_are_silent; [apply Labelled; lia|]. intros v Inside.
    rewrite (summary_rule_at up) by (apply Rests; lia). cbv zeta. now rewrite Summed, N.eqb_refl by (easy || lia).
  Qed.

  (** * What silence means *)

  Context (c : configuration state) (Silent : silent mesh net c).

  Lemma silent_labelled_tree : silent (labelled_tree m preferred) net (fun u => base (c u)).
  Proof. intros v ?. now apply (Silent v), base_enables. Qed.

  Lemma silent_tree : silent tree net (places c).
  Proof. intros v ?. now apply (Silent v), base_enables, base_enables. Qed.

  Lemma silent_forest : is_forest net (parents c).
  Proof. exact (silent_is_forest m preferred net (proj1 Lawful) _ silent_tree). Qed.

  Theorem silent_routes :
    best_routes m net preferred (parents c) (fun v => root (route (places c v))) (fun v => cost (route (places c v))).
  Proof.
    pose proof silent_tree. destruct Lawful. apply (silent_routes_are_best m preferred net);
      eauto using fitting_routes_extend.
  Qed.

  Theorem silent_labels :
    subtree_counts net (parents c) (counts_in (variables_in c)) /\
    steady_choice net (parents c) (counts_in (variables_in c)) (heavy_in (variables_in c)) /\
    labelled net (parents c) (heavy_in (variables_in c)) (labels_in (variables_in c)).
  Proof.
    apply (steady_silent_is_right _ _ silent_forest Small). intros v [Inside Enabled]. apply (silent_labelled_tree v).
    split; [easy|]. rewrite (labels_over_a_silent_tree (parents c)); auto using silent_tree.
    now destruct (steady_labels _ _).
  Qed.

  Theorem silent_mesh_delivers h u v : height_at_most net (parents c) h -> inside u -> connected net u v ->
    let labels := labels_in (variables_in c) in
    query_arrives net (parents c) (fun x => top (c x)) v None u (N.of_nat (2 * h)) /\
    forwarded net labels (labels v) (2 * h) u = v.
  Proof.
    intros Height InU Joined labels. assert (InV : inside v) by (eapply connected_inside; eauto).
    assert (Together : in_one_tree (parents c) u v).
    { destruct (silent_routes u InU) as (Ours & [OverU _] & _), (silent_routes v InV) as (Theirs & [OverV _] & _).
      rewrite (right_root_is_shared net _ _ _ _ _ Joined Ours Theirs) in OverU. eexists. eauto. }
    split.
    - apply query_finds; auto using silent_forest. intros x Inside.
      pose proof (not_enabled _ _ Inside (Silent x)) as Rests.
      unfold mesh_layers in Rests. rewrite over_a_silent_base, (summary_rule_at (parents c)) in Rests
        by auto using silent_labelled_tree.
      cbv zeta in Rests. destruct (_ =? _)%N eqn:Due in Rests; [now apply N.eqb_eq in Due | easy].
    - destruct silent_labels as (_ & _ & Labels).
      pose proof (distance_is_right net _ _ _ silent_forest Labels u v InU InV) as Path.
      destruct (distance _ _) as [d|]; [|easy].
      apply (packets_arrive net _ _ _ silent_forest Labels v _ InV u _ InU Path).
      destruct Path as (x & j & k & _ & ?%Height & ?%Height & ->); [lia | easy ..].
  Qed.
End Stabilizing.
