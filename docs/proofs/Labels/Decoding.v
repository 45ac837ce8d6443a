(** The decoder is right on a labelled forest, whichever children are heavy.

    No two nodes have one label, and the labels that lead to a node's are exactly its ancestors'. So
    the longest label that leads to two others is their nearest common ancestor's. Depths then give
    the distance, and the way that a label goes on names the child. *)
From SS Require Export Labels.Prefixes.
From Coq Require Import Lia PeanoNat.

Section Labels.
  Context {parent heavy : pointers}.
  Notation has_label := (has_label parent heavy).

  Lemma label_not_empty v : ~ has_label v [].
  Proof. intros ([|] & ? & ? & [=])%label_ends. Qed.

  Lemma label_cases v way top hops : has_label v (way ++ [(top, hops)]) ->
    hops = 0%N /\ v = top \/ exists p d, hops = (d + 1)%N /\ heavy p = Some v /\ has_label p (way ++ [(top, d)]).
  Proof.
    remember (way ++ _) as l eqn:Same. destruct 1; symmetry in Same;
      [apply (app_inj_tail _ []) in Same | apply app_inj_tail in Same ..]; destruct Same as [-> [= -> ->]]; eauto 6.
  Qed.

  Lemma label_names_one_node u v l : has_label u l -> has_label v l -> u = v.
  Proof.
    intro Label. destruct (label_ends _ _ Label) as (way & top & hops & ->). revert u v Label.
    induction hops as [hops IH] using (well_founded_ind N.lt_wf_0).
    intros u v [[? ?]|(p & d & ? & ? & ?)]%label_cases [[? ?]|(q & e & ? & ? & ?)]%label_cases; try lia.
    replace e with d in * by lia. enough (p = q) by congruence. apply (IH d); [lia | easy ..].
  Qed.

  Lemma leads_to_label v own : has_label v own ->
    forall l, leads_to l own <-> l = [] \/ exists a, ancestor parent a v /\ has_label a l.
  Proof.
    assert (Step : forall v own l, has_label v own ->
              (exists a, ancestor parent a v /\ has_label a l) <->
              l = own \/ exists p, parent v = Some p /\ exists a, ancestor parent a p /\ has_label a l).
    { intros u own' l Own. split.
      - intros (a & [->|(p & ? & ?)]%ancestor_cases & ?); [left; eapply label_unique | right]; eauto.
      - intros [->|(p & ? & a & ? & ?)]; eauto using ancestor_self, ancestor_trans, ancestor_parent. }
    intro Own. pose proof Own as Label. induction Label as [v Root|v p way top hops Points _ Above IH|v p way Points _ Above IH];
      intro l; rewrite (Step _ _ l Own).
    - rewrite (leads_to_light_child [] v l : leads_to l [_] <-> _), leads_to_nothing, Root. split; [tauto | intros [?|[?|(? & [=] & _)]]; auto].
    - rewrite leads_to_heavy_child, IH, Points by easy. split; [intros [?|[?|?]] | intros [?|[?|(? & [= <-] & ?)]]]; eauto.
    - rewrite leads_to_light_child, IH, Points by easy. split; [intros [?|[?|?]] | intros [?|[?|(? & [= <-] & ?)]]]; eauto.
  Qed.

  Lemma ancestor_iff_leads a v of_a of_v :
    has_label a of_a -> has_label v of_v -> ancestor parent a v <-> leads_to of_a of_v.
  Proof.
    intros OfA OfV. rewrite (leads_to_label _ _ OfV). split; [eauto|].
    intros [->|(b & ? & OfB)]; [now apply label_not_empty in OfA | now rewrite (label_names_one_node _ _ _ OfA OfB)].
  Qed.

  Lemma depth_of_ancestor a of_a k : has_label a of_a ->
    forall v of_v, above parent k v a -> has_label v of_v -> depth of_v = (N.of_nat k + depth of_a)%N.
  Proof.
    intro OfA. induction k as [|k IH]; [intros v of_v -> OfV; now rewrite (label_unique _ _ OfA _ OfV)|].
    intros v of_v (q & Points & Above) OfV.
    destruct OfV as [|v p way top hops ? _ OfP|v p way ? _ OfP]; [congruence | ..];
      replace q with p in * by congruence; specialize (IH _ _ Above OfP).
    - rewrite depth_end in *. lia.
    - rewrite depth_end. apply label_ends in OfP as (? & ? & ? & ->). unfold depth, total in *.
      rewrite app_length in *. cbn [length] in *. lia.
  Qed.
End Labels.

Section Forest.
  Context {W : Type} (net : network W) (parent heavy : pointers) (labels : id -> label).
  Context (Forest : is_forest net parent) (Labelled : labelled net parent heavy labels).
  Notation inside v := (In v (nodes net)).
  Notation nearest := (nearest_common_ancestor parent).

  Lemma labels_differ u v : inside u -> inside v -> labels u = labels v -> u = v.
  Proof. intros OfU%Labelled OfV%Labelled Same. rewrite Same in OfU. eapply label_names_one_node; eauto. Qed.

  Lemma ancestors_lead a v : inside v -> ancestor parent a v -> leads_to (labels a) (labels v).
  Proof. intros. eapply ancestor_iff_leads; eauto using ancestor_inside. Qed.

  Lemma nca_is_right u v : inside u -> inside v ->
    match nca (labels u) (labels v) with
    | Some found => exists a, inside a /\ nearest u v a /\ found = labels a
    | None => ~ in_one_tree parent u v
    end.
  Proof.
    intros InU InV.
    assert (NotEmpty : forall a, inside a -> labels a <> []).
    { intros a Label%Labelled Empty. rewrite Empty in Label. now apply label_not_empty in Label. }
    rewrite nca_is_common by auto.
    assert (Longest : forall b, ancestor parent b u -> ancestor parent b v -> leads_to (labels b) (common (labels u) (labels v))).
    { intros. apply leads_to_common. auto using ancestors_lead. }
    destruct (proj1 (leads_to_common _ (labels u) (labels v)) (leads_to_self _)) as [ToU ToV].
    destruct (common _ _) as [|first more].
    - intros (b & ? & ?). apply (NotEmpty b); [eauto using ancestor_inside | now apply leads_to_nothing, Longest].
    - apply (leads_to_label _ _ (Labelled u InU)) in ToU as [|(a & OverU & OfA)]; [easy|].
      assert (inside a) by eauto using ancestor_inside.
      exists a. repeat split; auto; [eapply ancestor_iff_leads; eauto | | eapply label_unique; eauto].
      intros b ? ?. eapply ancestor_iff_leads; eauto using ancestor_inside.
  Qed.

  Lemma nca_of_nearest u v a : inside u -> inside v -> nearest u v a -> nca (labels u) (labels v) = Some (labels a).
  Proof.
    intros InU InV (OverU & OverV & Nearest). pose proof (nca_is_right u v InU InV) as Right.
    destruct (nca _ _); [|destruct Right; now exists a]. destruct Right as (b & ? & (? & ? & Nearest') & ->).
    do 2 f_equal. eapply ancestor_antisym; eauto using ancestor_inside.
  Qed.

  Lemma nearest_of_ancestor u v : ancestor parent u v -> nearest u v u.
  Proof. repeat split; auto using ancestor_self. Qed.

  Lemma is_ancestor_of_is_right u v : inside u -> inside v ->
    is_ancestor_of (labels u) (labels v) = true <-> ancestor parent u v.
  Proof.
    intros InU InV. unfold is_ancestor_of. split.
    - pose proof (nca_is_right u v InU InV) as Right. destruct (nca _ _); [|easy].
      destruct Right as (a & ? & (? & ? & _) & ->). destruct (pos_eqb_spec (pos (labels a)) (pos (labels u))); [|easy].
      now rewrite <- (labels_differ a u) by auto using same_pos_same_label, ancestors_lead.
    - intro. rewrite (nca_of_nearest u v u) by auto using nearest_of_ancestor.
      now destruct (pos_eqb_spec (pos (labels u)) (pos (labels u))).
  Qed.

  Lemma same_tree_is_right u v : inside u -> inside v ->
    same_tree (labels u) (labels v) = true <-> in_one_tree parent u v.
  Proof.
    intros InU InV. generalize (nca_is_right u v InU InV). unfold nca, same_tree, label_root.
    destruct (N.eqb (fst (pair_at (labels u) 0)) _); cbn [negb]; [|easy].
    cbv zeta. destruct (_ && Nat.ltb FRONT _); intros (a & _ & (? & ? & _) & _); split; auto; now exists a.
  Qed.

  (** * Distances *)

  Lemma distance_of_path u v d : inside u -> inside v -> tree_distance parent u v d ->
    distance (labels u) (labels v) = Some (N.of_nat d).
  Proof.
    intros InU InV (a & up & down & Nearest & Up & Down & ->). unfold distance. rewrite (nca_of_nearest u v a) by easy.
    assert (OfA : has_label parent heavy a (labels a)) by (destruct Nearest; eauto using ancestor_inside).
    cbn [option_map]. f_equal.
    rewrite (depth_of_ancestor _ _ _ OfA u _ Up (Labelled u InU)), (depth_of_ancestor _ _ _ OfA v _ Down (Labelled v InV)). lia.
  Qed.

  Lemma distance_is_right u v : inside u -> inside v ->
    match distance (labels u) (labels v) with
    | Some d => tree_distance parent u v (N.to_nat d)
    | None => ~ in_one_tree parent u v
    end.
  Proof.
    intros InU InV. pose proof (nca_is_right u v InU InV) as Right.
    destruct (nca (labels u) (labels v)) eqn:Found; [|unfold distance; now rewrite Found].
    destruct Right as (a & _ & Nearest & _). pose proof Nearest as ([up ?] & [down ?] & _).
    assert (Path : tree_distance parent u v (up + down)) by now exists a, up, down.
    now rewrite (distance_of_path _ _ _ InU InV Path), Nat2N.id.
  Qed.

  (** * Hops *)

  Lemma hop_up u v a : nearest u v a -> a <> u -> exists p, parent u = Some p /\ first_hop parent u v p.
  Proof.
    intros Nearest Differ. pose proof Nearest as ([[|up] Up] & [down Down] & Below); [now destruct Differ|].
    pose proof Up as (p & Points & Rest). exists p. repeat split; auto. exists (up + down).
    split; [exists a, up, down | now exists a, (S up), down].
    repeat split; auto; [now exists up | now exists down | eauto using ancestor_trans, ancestor_parent].
  Qed.

  Lemma hop_down u v c : parent c = Some u -> ancestor parent c v -> first_hop parent u v c.
  Proof.
    intros Points Over. split; [auto|]. pose proof Over as [down Down]. exists down.
    split; [exists c, 0, down | exists u, 0, (S down); rewrite above_last];
      (split; [eauto using nearest_of_ancestor, ancestor_trans, ancestor_parent | cbn; eauto]).
  Qed.

  Lemma next_hop_is_right u v : inside u -> inside v ->
    match next_hop (labels u) (labels v) with
    | Some Arrived => u = v
    | Some Parent => exists p, parent u = Some p /\ first_hop parent u v p
    | Some HeavyChild => exists c, heavy u = Some c /\ child_of net parent u c /\ first_hop parent u v c
    | Some (LightChild c) => heavy u <> Some c /\ child_of net parent u c /\ first_hop parent u v c
    | None => ~ in_one_tree parent u v
    end.
  Proof.
    intros InU InV. pose proof (nca_is_right u v InU InV) as Right.
    destruct (nca (labels u) (labels v)) eqn:Found; [|unfold next_hop; now rewrite Found].
    destruct Right as (a & InA & Nearest & ->). pose proof Nearest as (OverU & OverV & _).
    destruct (N.eq_dec a u) as [->|Differ]; cycle 1.
    { unfold next_hop. rewrite Found. cbn [option_map].
      destruct (pos_eqb_spec (pos (labels a)) (pos (labels u))); [|now apply (hop_up u v a)].
      destruct Differ. auto using labels_differ, same_pos_same_label, ancestors_lead. }
    pose proof (Labelled u InU) as OfU. destruct OverV as [[|k] Above].
    { cbn in Above. subst v. destruct (label_ends _ _ OfU) as (way & top & d & Ends). rewrite Ends in *.
      now rewrite next_hop_down, N.eqb_refl. }
    apply above_last in Above as (c & Above & Points). assert (Over : ancestor parent c v) by now exists k.
    assert (InC : inside c) by eauto using ancestor_inside. pose proof (hop_down u v c Points Over) as Hop.
    pose proof (ancestors_lead c v InV Over) as Leads.
    destruct (Labelled c InC) as [|c p way top d ? Heavy OfP|c p way ? Light OfP]; [congruence | ..];
      replace p with u in * by congruence; apply (label_unique _ _ OfU) in OfP;
      apply leads_to_shape in Leads as (e & rest & Shape & ?); rewrite Shape, OfP in *.
    - rewrite next_hop_down by easy. destruct (N.eqb_spec e d); [lia | now exists c].
    - destruct (label_ends _ _ OfU) as (start & top & d & ->). rewrite <- app_assoc in *. cbn [app] in *.
      now rewrite next_hop_down, N.eqb_refl.
  Qed.
End Forest.
