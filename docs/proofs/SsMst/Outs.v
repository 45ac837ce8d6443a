(** The right value of [Out] in a tree that stands, and the way to the edge that it names. *)
From SS Require Export SsMst.Shelter.

Class clean_execution `{execution} := always_clean : forall t, clean (C t).

Section Outs.
  Context `{setting} (T : tree).
  Implicit Types (c : config) (k : key weights).

  (** The edge [k] goes from the subtree of [v] to another fragment. *)
  Inductive leaves (v : id) (k : key weights) : Prop :=
  | LeavesHere z w : link v z w -> ~ member T z -> k = edge_key w v z -> leaves v k
  | LeavesBelow u : member T u -> up T u = Some v -> leaves u k -> leaves v k.

  Definition right_out (v : id) (o : out weights) : Prop :=
    (forall k, leaves v k -> at_most o (Edge k)) /\ (o = NoEdge \/ exists k, o = Edge k /\ leaves v k).

  (** From [v], the way to [k] goes over [u]. *)
  Definition leads (v : id) (k : key weights) (u : id) : Prop :=
    (exists w, link v u w /\ ~ member T u /\ k = edge_key w v u) \/ member T u /\ up T u = Some v /\ leaves u k.

  Definition spans : Prop := forall u z, member T u -> linked u z -> member T z.

  Lemma leaves_leads v k : leaves v k <-> exists u, leads v k u.
  Proof.
    unfold leads. split; [destruct 1; eauto 6|].
    intros (u & [(w & ? & ? & ?)|(? & ? & ?)]); [eapply LeavesHere | eapply LeavesBelow]; eauto.
  Qed.

  Lemma leaves_ends v k : member T v -> leaves v k ->
    exists u z w, member T u /\ ancestor (up T) v u /\ link u z w /\ ~ member T z /\ k = edge_key w u z.
  Proof.
    intros Member Leaves. induction Leaves as [v k z w|v k u Below Points _ IH];
      [exists v, z, w; auto using ancestor_self|].
    destruct (IH Below) as (x & z & w & ? & ? & ?). exists x, z, w. eauto using ancestor_trans, ancestor_parent.
  Qed.

  Lemma leaves_the_top v k : member T v -> leaves v k -> leaves (top T) k.
  Proof. apply (up_to_the_top T (fun v => leaves v k)). intros. eapply LeavesBelow; eauto. Qed.

  Lemma leads_one_way v k u u' : member T v -> leads v k u -> leads v k u' -> u = u'.
  Proof.
    intro Member.
    assert (Mixed : forall z w x, ~ member T z -> member T x -> up T x = Some v -> ~ leaves x (edge_key w v z)).
    { intros z w x ? ? Points (y & ? & ? & ? & Below & _ & ? & [_ [[<- _]|[-> _]]]%edge_key_inj)%leaves_ends; try easy.
      revert Below. apply (child_is_no_ancestor net _ (up_forest T)); eauto. }
    intros [(w & _ & ? & ->)|(? & ? & Leaves)] [(w' & _ & ? & Same)|(? & ? & Leaves')].
    - now apply edge_key_inj in Same as [_ [[]|[-> _]]].
    - now apply Mixed in Leaves'.
    - subst k. now apply Mixed in Leaves.
    - apply leaves_ends in Leaves as (x & z & w & ? & ? & _ & ? & ->), Leaves' as (x' & z' & w' & ? & ? & _ & ? & Same);
        auto.
      apply edge_key_inj in Same as [_ [[<- _]|[-> _]]]; [|easy]. apply (one_child_toward net _ (up_forest T) v u u' x);
        eauto.
  Qed.

  Lemma right_out_unique v o o' : right_out v o -> right_out v o' -> o = o'.
  Proof.
    assert (Less : forall o o', right_out v o -> right_out v o' -> at_most o o').
    { clear. intros o o' [Least _] [_ [->|(k & -> & ?)]]; [now destruct o | auto]. }
    auto using at_most_both.
  Qed.

  Lemma right_out_leaves v k : right_out v (Edge k) -> leaves v k.
  Proof. now intros [_ [|(? & [= <-] & ?)]]. Qed.

  Lemma right_on_the_way v k : member T v -> right_out (top T) (Edge k) -> leaves v k -> right_out v (Edge k).
  Proof. intros Member [Least _] ?. split; eauto using leaves_the_top. Qed.

  Lemma spans_iff : spans <-> right_out (top T) NoEdge.
  Proof.
    split.
    - intro Spans. split; [|auto]. intros k (u & z & w & ? & _ & ? & [] & _)%leaves_ends; eauto.
    - intros [Least _] u z Member [w ?]. apply NNPP. intro.
      now apply (Least (edge_key w u z)); [apply (leaves_the_top u); [|eapply LeavesHere]; eauto|].
  Qed.

  Lemma right_when_spanning v o : spans -> member T v -> right_out v o -> o = NoEdge.
  Proof. intros Spans Member [_ [|(k & _ & (u & z & w & ? & _ & ? & [] & _)%leaves_ends)]]; eauto. Qed.

  Theorem chosen_edge_is_minimum v u k : member T v -> ~ member T u -> right_out (top T) (Edge k) -> leads v k u ->
    in_minimum_forest net v u.
  Proof.
    intros Member Outside [Least _] [(w & Link & _ & ->)|[]]; [|easy]. apply (cut_property net (member T) v u w); auto.
    intros x z w' ? ? ?. apply at_most_edges, Least, (leaves_the_top x); [|eapply LeavesHere]; eauto.
  Qed.

  (** * What the rules compute *)

  Definition sees_its_tree c (v : id) : Prop :=
    forall z, linked v z -> labelled (c z) -> same_tree (own_label (c z)) (own_label (c v)) = true <-> member T z.

  Lemma clean_sees c v : clean c -> stands T c -> ~ broken c (top T) -> member T v -> labelled (c v) ->
    sees_its_tree c v.
  Proof. intros [Trusted _] ? ? ? ? z ? ?. apply equal_roots_one_fragment; eauto. Qed.

  Lemma candidate_is_right c v o : stands T c -> member T v -> sees_its_tree c v -> candidate (seen c v) = Some o ->
    (forall u, member T u -> up T u = Some v -> right_out u (outgoing (c u))) -> right_out v o.
  Proof.
    intros Stands Member Sees (Labelled & Least & Found)%candidate_spec Below.
    assert (Adds : forall z w, link v z w ->
              (member T z /\ up T z = Some v /\ added_by c v z w = outgoing (c z)) \/
              (member T z /\ up T z <> Some v /\ added_by c v z w = NoEdge) \/
              (~ member T z /\ added_by c v z w = Edge (edge_key w v z))).
    { intros z w Link. specialize (Sees z ltac:(eauto) ltac:(eauto)). pose proof (child_iff T c v z Stands Member).
      destruct (classic (child c v z)); [rewrite added_by_child, (proj2 Sees); tauto | rewrite added_by_other by easy].
      destruct (same_tree _ _); [tauto|]. assert (Outside : ~ member T z) by now rewrite <- Sees.
      destruct (pointer_eqb_spec (parent (c v)) (Some z)); [destruct Outside; eauto using member_parent | auto]. }
    split.
    - intros k [z w Link ? ->|u ? Points ?].
      + specialize (Least _ _ Link). now destruct (Adds _ _ Link) as [[]|[[]|[_ <-]]].
      + destruct (linked_sym _ _ (up_linked T u v ltac:(easy) Points)) as [w Link].
        eapply at_most_trans; [apply Least, Link|].
        destruct (Adds _ _ Link) as [(_ & _ & ->)|[(_ & ? & _)|[]]]; try easy. now apply Below.
    - destruct Found as [|(z & w & Link & ->)]; [auto|].
      destruct (Adds _ _ Link) as [(? & ? & ->)|[(_ & _ & ->)|[? ->]]]; [|auto|eauto using LeavesHere].
      destruct (Below z) as [_ [|(k & ? & ?)]]; eauto using LeavesBelow.
  Qed.

  Lemma toward_is_right c v k : stands T c -> member T v -> outgoing (c v) = Edge k -> right_out v (Edge k) ->
    (forall u, member T u -> up T u = Some v -> right_out u (outgoing (c u))) ->
    (forall z, linked v z -> parent (c z) = Some v -> member T z) ->
    exists u, toward (seen c v) = Some u /\ leads v k u.
  Proof.
    intros Stands Member Chosen Right Below Pointing. pose proof (right_out_leaves _ _ Right) as Leaves.
    destruct (toward_cases c v k Chosen)
      as [(u & (w & Link & -> & _) & ?)|(NotHere & [(u & Child & Same & ?)|NotBelow])].
    - exists u. split; [easy|]. left. exists w. repeat split; auto. intro.
      apply leaves_ends in Leaves as (? & ? & ? & _ & _ & _ & ? & [_ [[_ ->]|[-> _]]]%edge_key_inj); easy.
    - exists u. split; [easy|]. right. apply (child_iff T) in Child as []; auto. do 2 (split; [easy|]).
      apply right_out_leaves. rewrite <- Same. auto.
    - exfalso. destruct Leaves as [z w Link Outside ->|u ? Points Leaves].
      + apply (NotHere z). exists w. repeat split; auto; intro; apply Outside; eauto using member_parent.
      + apply (NotBelow u); [now apply (child_iff T)|]. apply (right_out_unique u); [auto|]. split; [|eauto].
        intros j ?. apply Right. eapply LeavesBelow; eauto.
  Qed.
End Outs.
