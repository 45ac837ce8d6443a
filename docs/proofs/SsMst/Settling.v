(** In a tree that stands for [3 n] rounds, distances, sizes and labels become right, in this order. *)
From SS Require Export SsMst.Trees.

Section Right.
  Context `{setting} (T : tree).
  Implicit Types c : config.

  Definition right_size : id -> size := true_size net (up T).
  Definition right_heavy : pointers := fun v => heavy (right_size v).
  Definition right_label : id -> label -> Prop := has_label (up T) right_heavy.

  Lemma right_sizes :
    subtree_counts net (up T) (fun v => count (right_size v)) /\
    papers_choice net (up T) (fun v => count (right_size v)) right_heavy.
  Proof.
    apply (exact_sizes_at_rest net _ (up_forest T) few_nodes (fun v => Vars (right_size v) [])).
    intros v _. now apply true_size_is_due; [apply up_forest | apply few_nodes |].
  Qed.

  Lemma due_size_of_children c v : member T v -> (forall u, child c v u <-> member T u /\ up T u = Some v) ->
    (forall u, member T u -> up T u = Some v -> own_size (c u) = right_size u) -> due_size c v = right_size v.
  Proof.
    intros Member Children Below. unfold right_size.
    rewrite <- (true_size_is_due net _ (up_forest T) few_nodes (fun u => Vars (own_size (c u)) []))
      by (intros u []; apply Below; eauto using member_down).
    unfold due_size, node_size_target, size_due, exact_sizes, children, children_of, with_counts. f_equal. cbn.
    generalize (link_linked v). induction (links net v) as [|[u w] l IH]; [easy|]. cbn. intro Linked.
    specialize (IH ltac:(eauto)). specialize (Linked u w (or_introl eq_refl)).
    pose proof (Children u) as Same. unfold child in Same.
    replace (match up T u with Some p => (p =? v)%N | None => false end) with (pointer_eqb (up T u) (Some v))
      by now destruct (up T u).
    destruct (is_child_of_spec (c u) v), (pointer_eqb_spec (up T u) (Some v)) as [Points|]; cbn; try tauto;
      [now f_equal|].
    assert (member T u) by eauto using member_down. tauto.
  Qed.

  Lemma due_size_right c v : stands T c -> member T v ->
    (forall u, member T u -> up T u = Some v -> own_size (c u) = right_size u) -> due_size c v = right_size v.
  Proof. intros Stands Member. apply due_size_of_children; auto using child_iff. Qed.

  Lemma target_label_right c v : stands T c -> member T v ->
    (forall p, up T v = Some p -> own_size (c p) = right_size p /\ right_label p (own_label (c p))) ->
    exists l, target_label c v = Some l /\ right_label v l.
  Proof.
    intros Stands Member Above. destruct right_sizes as [Counts Choice%papers_choice_is_steady].
    set (x u := Vars (own_size (c u)) (if N.eqb u v then [] else own_label (c u))).
    assert (Other : forall p, up T v = Some p -> x p = Vars (own_size (c p)) (own_label (c p))).
    { intros p [w Link]%up_linked; [|easy]. unfold x.
      destruct (N.eqb_spec p v) as [->|]; [now apply no_self_loops in Link | easy]. }
    assert (Right : right_label v (label_due (up T) x v)).
    { eapply (label_due_is_right net _ (up_forest T) few_nodes); eauto. intros p Points.
      unfold heavy_in, labels_in. rewrite Other by easy. cbn. destruct (Above p Points) as [-> ?]. easy. }
    unfold label_due in Right. replace (label_below _ _) with (target_label c v) in Right.
    - destruct (target_label c v); [eauto|]. cbn in Right. rewrite N.eqb_refl in Right. now apply label_not_empty in Right.
    - unfold target_label, label_below. rewrite (stands_parent _ _ Stands) by easy.
      destruct (up T v) as [p|]; [|easy]. cbn [option_map]. now rewrite Other.
  Qed.

  Lemma due_label_right c v : stands T c -> member T v ->
    (forall p, up T v = Some p -> own_size (c p) = right_size p /\ right_label p (own_label (c p))) ->
    exists l, due_label c v = Some l /\ right_label v l.
  Proof. intros. unfold due_label. destruct (target_label_right c v) as (l & -> & ?); eauto. Qed.

  Lemma due_label_root c v l p : due_label c v = Some l -> parent (c v) = Some p -> own_label (c p) <> [] ->
    l <> [] /\ label_root l = label_root (own_label (c p)).
  Proof.
    unfold due_label, target_label, label_target. intros Due Points. rewrite Points in Due. cbn [option_map] in Due.
    destruct (own_label (c p)) as [|x rest]; [easy|]. intros _.
    destruct (pointer_eqb _ _); [|destruct (Nat.ltb _ _); [|destruct (is_moved _); [|easy]]]; injection Due as <-;
      now destruct rest.
  Qed.

  Lemma right_label_root v l : member T v -> right_label v l -> l <> [] /\ label_root l = top T.
  Proof.
    intros Member Right. split; [intros ->; now apply label_not_empty in Right|].
    induction Right as [v Top|v p way x hops Points _ _ IH|v p way Points _ Above IH].
    - now apply only_root.
    - rewrite <- IH by eauto using member_up. now destruct way.
    - rewrite <- IH by eauto using member_up. destruct way; [now apply label_not_empty in Above | easy].
  Qed.

  (** The tree stands, and only [Min], [Merge] and [Rec] have work left. *)
  Record in_shape c : Prop := {
    shape_stands : stands T c;
    shape_hops : forall v p, member T v -> up T v = Some p -> hops (c v) = (hops (c p) + 1)%N;
    shape_size : forall v, member T v -> own_size (c v) = right_size v;
    shape_labelled : forall v, member T v -> labelled (c v);
    shape_label : forall v, member T v -> right_label v (own_label (c v));
  }.

  Lemma shape_due c v : in_shape c -> member T v ->
    own_size (c v) = due_size c v /\ parent_labelled c v /\ due_label c v = Some (own_label (c v)) /\
    forall p, parent (c v) = Some p -> ~ moving (c p) /\ hops (c v) = (hops (c p) + 1)%N.
  Proof.
    intros [Stands Hops Sizes Labelled Labels] Member. split; [|split; [|split]].
    - rewrite due_size_right; auto.
    - intros p ?. eauto using member_parent.
    - destruct (due_label_right c v) as (l & -> & Right); auto; [intros p ?%member_up; auto|].
      f_equal. eapply label_unique; [apply Right | now apply Labels].
    - intros p Points. split; [eauto using member_parent|]. apply Hops; [easy|].
      now rewrite <- (stands_parent _ _ Stands).
  Qed.
End Right.

(** Rules out the moves that a node of a tree in shape cannot make. *)
Ltac shaped T Shape Member :=
  let Due := fresh in let Parent := fresh in
  destruct (shape_due T _ _ Shape Member) as (? & ? & Due & Parent); pose proof (shape_labelled T _ Shape _ Member);
  try phases;
  try (match goal with Up : parent _ = Some _ |- _ => destruct (Parent _ Up); (lia || phases) end);
  try (match goal with Blocked : _ -> due_label _ _ = None |- _ => now rewrite Blocked in Due end).

Section Settling.
  Context `{execution} (T : tree) (a b : nat) (Stands : forall t, a <= t <= b -> stands T (C t)).

  Lemma by_a_still_turn (Good : state weights -> Prop) v x y : member T v -> a <= x -> y <= b -> rounds 1 x y ->
    (forall t s, x <= t <= y -> stands T (C t) -> ~ moving (C t v) -> ~ moving s -> move (C t) v s -> Good s) ->
      Good (C y v).
  Proof.
    intros Member ? ? Round Each. apply (by_its_turn Good v x); eauto. intros t u s ? ? <-.
    apply Each; [lia | apply Stands; lia | apply Stands; [lia|easy] ..].
  Qed.

  Lemma hops_settle v p t : member T v -> up T v = Some p -> rounds n a t -> t <= b ->
    hops (C t v) = (hops (C t p) + 1)%N.
  Proof.
    assert (Depth : forall v t, member T v -> rounds n a t -> t <= b ->
      above (up T) (N.to_nat (hops (C t v))) v (top T)).
    { clear v p t. apply (layers_from_above T the_run (fun t v => above (up T) (N.to_nat (hops (C t v))) v (top T))).
      intros v x y Member ? ? Round IH.
      apply (by_a_still_turn (fun s => above (up T) (N.to_nat (hops s)) v (top T)) v x); auto.
      intros t s Time Now Was Is M. pose proof (stands_parent _ _ Now _ Member) as Points.
      assert (Below : forall p, parent (C t v) = Some p -> above (up T) (N.to_nat (hops (C t p) + 1)) v (top T)).
      { intros p ?. rewrite N.add_1_r, N2Nat.inj_succ. exists p. split; [|apply IH]; congruence || easy. }
      assert (Kept : quiet (C t) v -> above (up T) (N.to_nat (hops (C t v))) v (top T)).
      { intros [_ Exact _]. destruct (parent (C t v)) as [p|] eqn:Up; [destruct (Exact p eq_refl) as [_ ->]; auto|].
        rewrite (sane_root (C t) v); eauto using is_sane. now apply only_root. }
      each_move M; auto; try phases. destruct (stands_still _ _ Now p); [eauto using member_parent | phases]. }
    intros Member Points Rounds ?. enough (N.to_nat (hops (C t v)) = S (N.to_nat (hops (C t p)))) by lia.
    apply (@depth_unique (up T) _ _ v (top T) (top T)); auto using top_is_root. exists p. eauto using member_up.
  Qed.

  (** Once the distances are right, a node's turn gets past [Correct] and [Dist]. *)
  Ltac past_correct First t Member Now :=
    try match goal with Up : parent _ = Some ?p |- _ =>
      solve [destruct (stands_still _ _ Now p); [eauto using member_parent | phases]
            | rewrite (stands_parent _ _ Now _ Member) in Up;
              pose proof (hops_settle _ p t Member Up ltac:(enough_rounds First) ltac:(lia)); lia] end.

  Lemma sizes_settle v t : member T v -> rounds (n + n) a t -> t <= b -> own_size (C t v) = right_size T v.
  Proof.
    intros Member Rounds. wait n leaving n in Rounds as a' First. pose proof (rounds_forward _ _ _ _ First).
    clear Between. revert v t Member Rounds.
    apply (layers_from_below T the_run (fun t v => own_size (C t v) = right_size T v)).
    intros v x y Member ? ? Round IH. apply (by_a_still_turn (fun s => own_size s = right_size T v) v x); auto; [lia|].
    intros t s Time Now Was Is M. rewrite <- (due_size_right T (C t)) by auto.
    each_move M; try easy; try phases; try apply Ready; past_correct First t Member Now.
  Qed.

  Lemma labels_settle v t : member T v -> rounds (3 * n) a t -> t <= b ->
    labelled (C t v) /\ right_label T v (own_label (C t v)).
  Proof.
    intros Member Rounds. wait (n + n) leaving n in Rounds as a' First. pose proof (rounds_forward _ _ _ _ First).
    clear Between. revert v t Member Rounds.
    apply (layers_from_above T the_run (fun t v => labelled (C t v) /\ right_label T v (own_label (C t v)))).
    intros v x y Member ? ? Round IH.
    apply (by_a_still_turn (fun s => labelled s /\ right_label T v (own_label s)) v x); auto; [lia|].
    intros t s Time Now Was Is M.
    assert (Sizes : forall u, member T u -> own_size (C t u) = right_size T u)
      by (intros; apply sizes_settle; [easy | enough_rounds First | lia]).
    destruct (due_label_right T (C t) v) as (due & Target & Right); auto.
    { intros p Points. split; [eauto using member_up | now apply IH]. }
    each_move M; try phases; past_correct First t Member Now; try pose proof (ready_label _ _ Ready);
      try (split; [phases | congruence]).
    - destruct Differs. rewrite (due_size_right T); auto.
    - rewrite Blocked in Target; [easy|]. intros p. rewrite (stands_parent _ _ Now) by easy. intro. now apply IH.
  Qed.

  Theorem comes_into_shape t : rounds (3 * n) a t -> t <= b -> in_shape T (C t).
  Proof.
    intros Rounds ?. pose proof (rounds_forward _ _ _ _ Rounds). split; intros.
    - now apply Stands.
    - apply hops_settle; auto. enough_rounds Rounds.
    - apply sizes_settle; auto. enough_rounds Rounds.
    - now apply labels_settle.
    - now apply labels_settle.
  Qed.
End Settling.
