(** No step leaves the legitimate configurations, and in them pointers and labels are right.

    A legitimate component is a tree at rest whose edges are in the minimum forest and whose [In]s are
    [innocent]. Only [Rec] is enabled there, and no edge that it can offer beats a tree edge. *)
From SS Require Export SsMst.Verdicts Rules.SsMstLegitimate.

Section Perfect.
  Context `{setting} (T : tree) (L : id -> label) (Right : labels_for T L).
  Implicit Types c : config.

  (** The offer beats no edge on its way up from [v]. *)
  Inductive safe (o : offer) (v : id) : Prop :=
    Safe : ~ beats T v (snd o) -> (forall p, up T v = Some p -> before (fst o) (pos (L p)) -> safe o p) -> safe o v.

  Definition innocent (v : id) (x : pass weights) : Prop :=
    match x with
    | Offer A k => safe (A, k) v
    | Done best is_red => is_red = false /\ ~ best_beats T v best
    | _ => True
    end.

  Record perfect c : Prop := {
    perfect_rest : at_rest T c;
    perfect_edges : is_minimum T;
    perfect_pass : forall v, member T v -> innocent v (internal (c v));
  }.

  Lemma climbs_safely o : (forall v, member T v -> ~ flawed T L v) -> forall v, member T v -> climbs T L v o ->
    safe o v.
  Proof.
    intro Unflawed. refine (downward T _ _). intros v Member IH Climbs.
    split; [intro; apply (Unflawed v Member); now exists o|].
    intros p Points Higher.
    destruct (up T p) eqn:Above; [apply IH; [easy|]; apply ClimbsBelow with v; congruence || easy|].
    split; [intros (? & ? & ? & _) | intros]; congruence.
  Qed.

  Lemma acquitted_is_perfect c : at_rest T c -> (forall v, member T v -> sure T L c v /\ ~ flawed T L v) -> perfect c.
  Proof.
    intros Rest All. split; [easy | intros v p ? ?; apply (unflawed_is_minimum T L Right); auto;
      [apply Rest | now apply All] |].
    intros v Member. destruct (All v Member) as [Own%sure_is_truthful Unflawed]. unfold truthful in Own.
    destruct (internal (c v)) as [| |A k|best is_red]; try easy; [apply climbs_safely; [apply All | easy | apply Own]|].
    split; [|tauto]. apply not_true_iff_false. intros Spoiled%Own. clear Own Unflawed.
    induction Spoiled as [v|v u []]; [now apply (All v) | auto].
  Qed.

  Lemma perfect_move c v s : perfect c -> member T v -> move c v s -> exists x, s = with_internal (c v) x /\
    innocent v x.
  Proof.
    intros [Rest Minimum Innocent] Member M.
    assert (NoRed : forall v, ~ red_below T c v) by (intros z (u & best & [Its%Innocent _] & E); rewrite E in Its;
      now destruct Its).
    destruct (rest_move T L Right c Rest v s Member M) as [[-> _]|[(x & -> & Pass)|(_ & _ & _ & _ & ?%NoRed)]];
      [| |easy].
    { exists (internal (c v)). split; [now destruct (c v) | auto]. }
    exists x. split; [easy|]. destruct Pass as [| |[A k]|]; try easy; cbn [fst snd] in *.
    - destruct News as (_ & ? & ?), Available as [|(u & [Its%Innocent Points] & Shows)];
        [|rewrite Shows in Its; now apply Its].
      apply climbs_safely;
        [intro; apply (minimum_is_unflawed T L Right); [apply Rest | easy] | easy | now apply ClimbsHere].
    - assert (~ best_beats T v (last_edge (internal (c v)))).
      { specialize (Innocent v Member). intros (k & E & ?). destruct (internal (c v)); try easy. injection E as <-.
        now destruct Innocent. }
      split; [|easy]. apply not_true_iff_false. rewrite Colour. now intros [?%NoRed|].
  Qed.

  Lemma stays_perfect c c' : perfect c -> (forall v, member T v -> c' v = c v \/ move c v (c' v)) -> perfect c'.
  Proof.
    intros Perfect Step. assert (Each : forall v, member T v -> exists x, c' v = with_internal (c v) x /\ innocent v x).
    { intros v Member. destruct (Step v Member) as [->|]; [|now apply perfect_move].
      exists (internal (c v)). split; [now destruct (c v) | now apply Perfect]. }
    split; [apply (stays_at_rest T c); [apply Perfect|] | apply Perfect |]; intros v (x & -> & ?)%Each; eauto.
  Qed.

  Lemma safe_iff c A k : at_rest T c -> forall v, member T v -> safe (A, k) v <-> offer_is_harmless net c A k v.
  Proof.
    intro Rest. refine (downward T _ _). intros v Member IH.
    pose proof (stands_parent _ _ (rest_stands T c Rest) v Member) as Points.
    destruct (up T v) as [p|] eqn:Up.
    2: { split; intros _; [now apply harmless_at_root|]. split; [intros (? & ? & ? & _) | intros]; congruence. }
    assert (Above : member T p) by eauto using member_up. destruct (up_linked T v p Member Up) as [w Link]. split.
    - intros [Unbeaten Higher]. apply harmless_below with p w; auto; [intro; apply Unbeaten; now exists p, w|].
      rewrite position_ltb_spec, (rest_label T L Right) by easy. intros. apply IH; auto.
    - intros [|q w' E Link' Unbeaten Higher]; [congruence|]. replace q with p in * by congruence. split.
      + intros (q' & w'' & ? & ? & ?). replace q' with p in * by congruence.
        now rewrite (link_weight_unique net v p w' w'') in Unbeaten.
      + intros q' ? ?. replace q' with p in * by congruence.
        apply IH, Higher; [easy | now rewrite position_ltb_spec, (rest_label T L Right) |].
        rewrite (shape_hops _ _ (rest_shape _ _ Rest) v p) by easy. lia.
  Qed.

  Lemma innocent_iff c v : at_rest T c -> member T v ->
    innocent v (internal (c v)) <->
    (forall best is_red, internal (c v) = Done best is_red -> is_red = false /\
      beats_parent_edge (seen c v) best = false) /\
    forall A k, internal (c v) = Offer A k -> offer_is_harmless net c A k v.
  Proof.
    intros Rest Member. destruct (internal (c v)) as [| |A k|best is_red]; try easy; cbn.
    - rewrite safe_iff by eassumption. split; [|intros []; auto]. intro. split; [easy | congruence].
    - rewrite <- (beats_spec T c Rest), not_true_iff_false by easy. split; [|intros []; auto]. intro.
      split; [congruence | easy].
  Qed.
End Perfect.

Section Legitimate.
  Context `{setting} (c : config).

  Lemma parent_view v : phase (c v) = Settled -> (forall p, parent (c v) = Some p -> linked v p) ->
    node_label_target (seen c v) = due_label c v /\
    match parent_peer (seen c v) with Some p => hops (its_state p) + 1 | None => 0 end%N =
    match parent (c v) with Some p => hops (c p) + 1 | None => 0 end%N.
  Proof.
    intros Phase Tied. replace (due_label c v) with (target_label c v)
      by (unfold due_label, is_moved; rewrite Phase; now destruct (target_label c v)).
    unfold node_label_target, target_label.
    destruct (parent (c v)) as [p|] eqn:Points; [|now rewrite no_parent_peer].
    destruct (Tied p eq_refl) as [w ?]. now rewrite (parent_peer_link c v p w).
  Qed.

  Lemma perfect_is_legitimate T L v : labels_for T L -> perfect T L c -> sane c v -> member T v ->
    legitimate_at net c v.
  Proof.
    intros Right [Rest Minimum Innocent] Sane Member. pose proof Rest as [Shape Spans Phase Closed].
    pose proof (stands_parent _ _ (shape_stands _ _ Shape) v Member) as Points.
    destruct (proj1 (innocent_iff T L Right c v Rest Member) (Innocent v Member)) as [? ?]. split; [|easy].
    unfold holds_at.
    destruct (parent_view v) as [-> ->]; [auto | rewrite Points; eauto using up_linked |].
    destruct (shape_due T c v Shape Member) as (? & _ & ? & Hops). do 2 (split; [auto|]). split.
    { destruct (parent (c v)) as [p|] eqn:Up; [now apply Hops | apply sane_root; auto; now apply Shape]. }
    do 3 (split; [easy|]). split; [|rewrite Points; auto]. intros u w ?. assert (Far : member T u) by eauto.
    apply N.eqb_eq.
    now rewrite (proj2 (right_label_root T u _ Far (shape_label _ _ Shape u Far))),
      (proj2 (right_label_root T v _ Member (shape_label _ _ Shape v Member))).
  Qed.

  Context (Legitimate : legitimate net c).
  Notation pointers := (fun v => parent (c v)).

  Lemma legitimate_terms v : inside v ->
    phase (c v) = Settled /\ due_label c v = Some (own_label (c v)) /\
    hops (c v) = match parent (c v) with Some p => hops (c p) + 1 | None => 0 end%N /\
    forall p, parent (c v) = Some p -> linked v p.
  Proof.
    intros [(Phase & _ & Hops & _ & Label & _ & _ & Edge) _]%Legitimate.
    assert (Tied : forall p, parent (c v) = Some p -> linked v p) by (intros p (w & ? & _)%Edge; eauto).
    destruct (parent_view v Phase Tied) as [<- <-]. auto.
  Qed.

  Lemma legitimate_is_orderly : orderly c.
  Proof.
    split; [|intros v np nd [? _]%legitimate_terms | intros v [? _]%legitimate_terms u p |
      intros v u [? _]%legitimate_terms]; try congruence.
    intros v (Phase & _ & Hops & Tied)%legitimate_terms. unfold sane. rewrite Phase. destruct (parent (c v)); [|easy].
    split; [auto|lia].
  Qed.

  Lemma legitimate_forest : is_forest net pointers.
  Proof.
    intros v Inside. split; [now apply legitimate_terms|]. revert v Inside.
    refine (from_the_roots _ _ (no_cycles c (all_sane _ legitimate_is_orderly)) _ _). intros v Inside IH.
    destruct (legitimate_terms v Inside) as (? & _ & _ & Tied).
    destruct (parent (c v)) as [p|] eqn:Points; [|exists v; split; [apply ancestor_self | easy]].
    destruct (legitimate_terms p) as [? _]; [eauto|].
    destruct (IH p) as [root ?]; [apply steady_spec; repeat split; auto; phases|].
    exists root. now apply (root_is_shared pointers v p).
  Qed.

  Lemma legitimate_tree v : inside v -> exists T, up T = pointers /\ member T v.
  Proof.
    intro Inside. destruct (legitimate_forest v Inside) as (_ & root & Over & Top).
    now exists (Build_tree _ legitimate_forest root (ancestor_inside net _ legitimate_forest _ _ Over Inside) Top).
  Qed.

  Lemma legitimate_shape T : up T = pointers -> in_shape T c.
  Proof.
    intro Same. assert (Phase : forall v, member T v -> phase (c v) = Settled)
      by (intros; apply legitimate_terms; eauto).
    assert (Stands : stands T c) by (split; rewrite ?Same; [intros v ->%Phase | | intros v u _ (_ & ? & _)]; easy).
    assert (Sizes : forall v, member T v -> own_size (c v) = right_size T v).
    { apply upward. intros v Member IH. rewrite <- (due_size_right T c) by easy. apply Legitimate. eauto. }
    split; auto; [|now intros v ->%Phase|].
    - rewrite Same. intros v p Member Points.
      destruct (legitimate_terms v) as (_ & _ & -> & _); [eauto | now rewrite Points].
    - apply downward. intros v Member IH. destruct (due_label_right T c v) as (l & Due & ?); eauto using member_up.
      destruct (legitimate_terms v) as (_ & ? & _); [eauto | congruence].
  Qed.

  Lemma legitimate_spans T : up T = pointers -> spans T.
  Proof.
    intros Same u z Member [w Link]. destruct (legitimate_tree z) as (T' & Same' & Far); [eauto|].
    assert (Roots : same_tree (own_label (c z)) (own_label (c u)) = true) by (eapply Legitimate; eauto).
    apply N.eqb_eq in Roots.
    rewrite (proj2 (right_label_root T' z _ Far (shape_label _ _ (legitimate_shape T' Same') z Far))),
      (proj2 (right_label_root T u _ Member (shape_label _ _ (legitimate_shape T Same) u Member))) in Roots.
    unfold member in *. now rewrite Same, <- Roots, <- Same'.
  Qed.

  Lemma legitimate_is_perfect T L : up T = pointers -> labels_for T L -> perfect T L c.
  Proof.
    intros Same Right. assert (Rest : at_rest T c).
    { split; auto using legitimate_shape, legitimate_spans; intros; apply Legitimate; eauto. }
    split; [easy | unfold is_minimum; rewrite Same; intros v p ?; apply Legitimate; eauto |].
    intros v Member. apply innocent_iff; auto. split; apply Legitimate; eauto.
  Qed.

  Theorem legitimate_is_minimum : is_minimum_forest net pointers.
  Proof.
    apply spanning_forest_is_minimum; [intros v p ?; now apply Legitimate | apply legitimate_forest |].
    intros u v w root Link [Over Top]. split; [|easy]. assert (Inside : inside u) by eauto.
    apply (legitimate_spans
      (Build_tree _ legitimate_forest root (ancestor_inside net _ legitimate_forest _ _ Over Inside) Top) eq_refl u v);
      [easy | eauto].
  Qed.

  Theorem legitimate_labels :
    let counts v := count (own_size (c v)) in
    let heavies v := heavy (own_size (c v)) in
    subtree_counts net pointers counts /\ papers_choice net pointers counts heavies /\
    LabelGoals.labelled net pointers heavies (fun v => own_label (c v)).
  Proof.
    assert (Right : forall v, inside v -> own_size (c v) = true_size net pointers v /\
              has_label pointers (fun u => heavy (true_size net pointers u)) v (own_label (c v))).
    { intros v (T & Same & Member)%legitimate_tree. rewrite <- Same. split; now apply (legitimate_shape T Same). }
    destruct (exact_sizes_at_rest net _ legitimate_forest few_nodes (fun v => Vars (own_size (c v)) [])) as [? ?].
    { intros v Inside. cbn [size_of]. rewrite (proj1 (Right v Inside)).
      apply (true_size_is_due net _ legitimate_forest few_nodes). intros u [? _]. now apply Right. }
    do 2 (split; [easy|]). intros v Inside. eapply (same_heavy_same_label net _ legitimate_forest); [|apply Right|];
      auto.
    intros u InU. cbn. now rewrite (proj1 (Right u InU)).
  Qed.
End Legitimate.

Theorem stays_legitimate `{setting} (c c' : config) : legitimate net c -> stepped c c' ->
  legitimate net c' /\ forall v, inside v -> c' v = with_internal (c v) (internal (c' v)).
Proof.
  intros Legitimate Step. pose proof (legitimate_is_orderly c Legitimate) as Orderly.
  assert (Moves : forall v, c' v = c v \/ move c v (c' v)).
  { intro v. destruct (Step v) as [|[? ->]]; [auto|]. right. apply next_is_move; auto; now apply Orderly. }
  split; intros v Inside; destruct (legitimate_tree c Legitimate v Inside) as (T & Same & Member), (labels_for_exist T)
    as [L Right];
    pose proof (legitimate_is_perfect c Legitimate T L Same Right) as Perfect.
  - apply (perfect_is_legitimate c' T L); auto; [apply (stays_perfect T L Right c); auto|].
    apply (becomes_sane c); [easy | right; now apply Orderly].
  - destruct (Moves v) as [->|M]; [now destruct (c v)|].
    now destruct (perfect_move T L Right c v _ Perfect Member M) as (x & -> & _).
Qed.
