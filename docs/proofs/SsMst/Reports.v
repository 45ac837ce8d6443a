(** In a tree that a wave has made, each [Out] is unknown or right, and never changes again.

    So [Merge] chooses an edge of the minimum forest, no choice is withdrawn, and a wave starts only
    where two paths meet or a pass has ended. *)
From SS Require Export SsMst.Outs.

Section Reports.
  Context `{setting} (T : tree) (c : config).

  (** What holds of a node whose [Out] is known. *)
  Record reports (v : id) : Prop := {
    reports_right : right_out T v (outgoing (c v));
    reports_labelled : labelled (c v);
    reports_after : forall u, member T u -> up T u = Some v -> outgoing (c u) <> Unknown;
    reports_pointing : forall z, linked v z -> parent (c z) = Some v -> member T z;
  }.

  Definition chooses (v u : id) : Prop :=
    exists k, outgoing (c v) = Edge k /\ right_out T (top T) (Edge k) /\ leads T v k u.

  Record reported : Prop := {
    reported_stands : stands T c;
    reported_out : forall v, member T v -> outgoing (c v) <> Unknown -> reports v;
    reported_path : forall v u, member T v -> phase (c v) = Path u -> chooses v u;
  }.

  Context (Reported : reported).

  Lemma children_right v : member T v -> outgoing (c v) <> Unknown ->
    forall u, member T u -> up T u = Some v -> right_out T u (outgoing (c u)).
  Proof. intros Member Known u ? ?. apply Reported; [easy|]. now apply (reported_out Reported v). Qed.

  Lemma toward_leads v k : member T v -> outgoing (c v) = Edge k -> exists u, toward (seen c v) = Some u /\
    leads T v k u.
  Proof.
    intros Member Chosen. assert (Known : outgoing (c v) <> Unknown) by congruence.
    destruct (reported_out Reported v Member Known) as [Right _ _ ?]. rewrite Chosen in Right.
    apply toward_is_right; auto; [apply Reported | now apply children_right].
  Qed.

  Lemma token_chooses v : member T v -> has_token c v -> agrees c v /\ exists u, toward (seen c v) = Some u /\
    chooses v u.
  Proof.
    intros Member Token. pose proof (reported_stands Reported) as Stands.
    enough (agrees c v /\ exists k, outgoing (c v) = Edge k /\ right_out T (top T) (Edge k)) as (? & k & Chosen & ?).
    { split; [easy|]. destruct (toward_leads v k Member Chosen) as (u & ? & ?). exists u.
      split; [easy | now exists k]. }
    unfold has_token, agrees in *. rewrite (stands_parent _ _ Stands) in * by easy.
    destruct (up T v) as [p|] eqn:Points.
    - assert (Above : member T p) by eauto using member_up.
      destruct (reported_path Reported p v Above Token) as (k & Chosen & Best & [(? & _ & ? & _)|(_ & _ & Leaves)]);
        [easy|].
      enough (outgoing (c v) = Edge k) by (split; [congruence | eauto]).
      apply (right_out_unique T v); [apply (children_right p); congruence || easy | now apply right_on_the_way].
    - destruct Token as [k Chosen]. split; [easy|]. exists k. split; [easy|].
      rewrite <- Chosen, <- (only_root T v) by easy. apply Reported; congruence || easy.
  Qed.

  Lemma all_report : outgoing (c (top T)) <> Unknown -> forall v, member T v -> reports v.
  Proof.
    intro Known. apply down_from_the_top; [now apply Reported|]. intros v p ? ? Above.
    apply Reported; [easy | now apply Above].
  Qed.

  (** The only two reasons why a node of the tree starts a wave. *)
  Lemma reason_to_start v s : orderly c -> member T v -> move c v s -> phase s = Moving None 0 ->
    (exists u, phase (c v) = Path u /\ phase (c u) = Path v /\ ~ member T u /\ parent (c u) <> Some v /\ (v < u)%N) \/
    v = top T /\ outgoing (c v) = NoEdge.
  Proof.
    intros Orderly Member M Is. pose proof (reported_stands Reported) as Stands.
    pose proof (stands_still _ _ Stands v Member).
    each_move M; try phases.
    - left. exists u. destruct (reported_path Reported v u Member Phase) as (k & ? & _ & Leads).
      destruct Meets as (_ & Other & [|[]]); [eapply path_linked; eauto | congruence |]. repeat split; auto.
      destruct Leads as [(? & _ & ? & _)|(? & ? & _)]; [easy|]. now rewrite (stands_parent _ _ Stands) in Other.
    - destruct (token_chooses v Member Token) as (? & u & Toward & _). now rewrite Lost in Toward.
    - right. split; [|easy]. apply only_root; [easy|]. now rewrite <- (stands_parent _ _ Stands).
  Qed.
End Reports.

Section Steps.
  Context `{clean_execution} (T : tree).

  Lemma members_name_the_top t v : stands T (C t) -> member T v -> labelled (C t v) ->
    label_root (own_label (C t v)) = top T.
  Proof.
    intros Stands Member Labelled. destruct (all_trusted _ (always_clean t) v) as [r Rooted]; eauto.
    destruct (member_rooted _ T Stands r v Member Rooted) as [<- _]. apply (rooted_names _ _ _ Rooted). auto.
  Qed.

  Lemma out_step t v : reported T (C t) -> ~ broken (C t) (top T) -> stands T (C (S t)) -> member T v ->
    outgoing (C (S t) v) = outgoing (C t v) \/
    outgoing (C t v) = Unknown /\ right_out T v (outgoing (C (S t) v)) /\ labelled (C t v) /\
    (forall u, member T u -> up T u = Some v -> outgoing (C t u) <> Unknown) /\ forall z, linked v z ->
      labelled (C t z).
  Proof.
    intros Reported Whole Later Member. pose proof (reported_stands _ _ Reported) as Stands.
    pose proof (stands_still _ _ Stands v Member) as Unmoving.
    assert (Right : forall o, labelled (C t v) -> candidate (seen (C t) v) = Some o ->
              (forall u, member T u -> up T u = Some v -> outgoing (C t u) <> Unknown) -> right_out T v o).
    { intros o ? ? Known. apply (candidate_is_right T (C t)); auto using clean_sees, always_clean. intros u ? ?.
      apply Reported; auto. }
    assert (Fixed : forall o, candidate (seen (C t) v) = Some o -> outgoing (C t v) <> Unknown -> outgoing (C t v) = o).
    { intros o ? [? ? ? _]%(reported_out _ _ Reported); [|easy]. apply (right_out_unique T v); auto. }
    pose proof (members_name_the_top (S t) v Later Member) as NewRoot.
    step t v; auto; try phases.
    - left. symmetry. now apply (all_void _ (always_clean t)).
    - left. unfold same_tree. now rewrite NewRoot, members_name_the_top, N.eqb_refl.
    - right. assert (Was : outgoing (C t v) = Unknown) by (apply NNPP; auto).
      assert (forall u, member T u -> up T u = Some v -> outgoing (C t u) <> Unknown).
      { intros u ? ? E. destruct (candidate_below_child _ _ _ u Candidate) as [_ Least]; [now apply (child_iff T)|].
        rewrite E, Was in *. now destruct o. }
      split; [easy|]. split; [apply Right; auto; phases|]. split; [phases|].
      split; [easy | now apply (candidate_spec _ _ o)].
    - destruct Stale. destruct (reported_path _ _ Reported v u Member Phase) as (k & Chosen & Best & Leads).
      split; [apply Fixed; congruence|]. split.
      + destruct (toward_leads _ _ Reported v k Member Chosen) as (u' & -> & ?). f_equal. eapply leads_one_way; eauto.
      + intros p Points. destruct (reported_path _ _ Reported p v) as (k' & -> & Best' & _);
          eauto using member_parent, path_is_led.
        rewrite Chosen. eapply right_out_unique; eauto.
  Qed.

  Lemma reported_step t : reported T (C t) -> ~ broken (C t) (top T) -> stands T (C (S t)) -> reported T (C (S t)).
  Proof.
    intros Reported Whole Later. pose proof (reported_stands _ _ Reported) as Stands.
    pose proof (fun v => out_step t v Reported Whole Later) as Step.
    assert (Kept : forall v, member T v -> outgoing (C t v) <> Unknown -> outgoing (C (S t) v) = outgoing (C t v))
      by (intros v [|[]]%Step; easy).
    split; [easy | intros v Member Known | intros v u Member Is].
    - assert (right_out T v (outgoing (C (S t) v)) /\ labelled (C t v) /\
              (forall u, member T u -> up T u = Some v -> outgoing (C t u) <> Unknown) /\
              forall z, linked v z -> parent (C t z) = Some v -> member T z) as (? & Labelled & Below & Pointing).
      { destruct (Step v Member) as [Same|(_ & ? & ? & ? & Around)].
        - rewrite Same in *. now destruct (reported_out _ _ Reported v Member Known).
        - do 3 (split; [easy|]). intros z ? ?. apply (member_child T (C t) v); auto. repeat split; auto. }
      split; [easy | | intros u ? ?; rewrite Kept; auto | intros z Tied Points].
      + destruct (labelled_step _ _ Labelled); [easy | now destruct (stands_still _ _ Later v)].
      + destruct (is_moving_spec (C (S t) z)) as [Goes|]; [|now apply (member_child T (C (S t)) v)].
        apply Pointing; [easy|]. rewrite <- Points. step t z; try easy; phases.
    - assert (chooses T (C t) v u) as (k & Chosen & ?).
      { step t v; try phases; try (apply Reported; congruence || easy).
        destruct (token_chooses _ _ Reported v Member Token) as (_ & ? & ? & ?). now known; congruence. }
      exists k. rewrite Kept; congruence || easy.
  Qed.

  Lemma born_void x : stands T (C x) -> phase (C x (top T)) = Moved -> forall v, member T v -> phase (C x v) = Moved /\
    void (C x) v.
  Proof.
    intros Stands Top. pose proof (all_void _ (always_clean x)) as Void. apply down_from_the_top; [auto|].
    intros v p Member Points (_ & _ & _ & Below). assert (phase (C x v) = Moved); [|eauto].
    apply Below, (child_iff T); eauto using member_up.
  Qed.

  Lemma born_reported x : stands T (C x) -> phase (C x (top T)) = Moved -> reported T (C x).
  Proof.
    intros Stands Top. split; [easy | intros v ? [] | intros v u ? ?]; destruct (born_void x Stands Top v)
      as (? & ? & _); congruence.
  Qed.
End Steps.

Section Touched.
  Context `{clean_execution}.

  Theorem touched_root_is_reported a t r : is_root (C t) r -> touched a t r -> ~ broken (C t) r ->
    exists T, top T = r /\ reported T (C t).
  Proof.
    intros Root Touched Whole. destruct (birth a t r Root Touched Whole) as (T & x & <- & ? & Born & _ & Intact).
    exists T. split; [easy|].
    apply (through (fun u => reported T (C u)) x t); [apply born_reported; [apply Intact; lia | easy] | | lia].
    intros u ? ?. apply reported_step; [easy | apply Intact; lia ..].
  Qed.

  Lemma token_has_root t v : inside v -> ~ moving (C t v) ->
    (forall p, parent (C t v) = Some p -> phase (C t p) = Path v) ->
    exists r, on_path (C t) r v.
  Proof.
    revert v. refine (from_the_roots _ _ (no_cycles _ (is_sane t)) _ _). intros v Inside IH Unmoving Led.
    destruct (parent (C t v)) as [p|] eqn:Points; [|exists v; now repeat constructor]. specialize (Led p eq_refl).
    destruct (IH p) as [r ?];
      [apply steady_spec; repeat split; auto; phases | phases | eauto using path_is_led, parent_linked |].
    exists r. apply (PathGoes _ _ p); auto using is_child.
  Qed.

  Lemma touched_path a t r v : on_path (C t) r v -> touched a t v -> touched a t r.
  Proof. induction 1 as [|p v _ IH _ (? & ? & ?)]; [easy|]. eauto using touched_parent. Qed.

  (** Where the token is, in a tree whose root a wave has touched. *)
  Lemma at_the_token a t v : inside v -> ~ moving (C t v) ->
    (forall p, parent (C t v) = Some p -> phase (C t p) = Path v) ->
    (forall u, phase (C t v) = Path u -> ~ moving (C t u) /\ parent (C t u) <> Some v) ->
    (forall r, on_path (C t) r v -> touched a t r) -> exists T, member T v /\ reported T (C t).
  Proof.
    intros Inside Unmoving Led Last Touched. destruct (token_has_root t v Inside Unmoving Led) as [r OnPath].
    destruct (touched_root_is_reported a t r) as (T & <- & Reported); eauto using end_of_path;
      [now apply on_path_root in OnPath|].
    exists T. split; [|easy]. apply (on_path_member (C t)); [apply Reported | easy].
  Qed.
End Touched.
