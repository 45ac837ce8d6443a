(** A fragment as a fixed tree, for as long as no wave touches it.

    A tree [stands] while its nodes keep their pointers and none is moving. It stops standing only
    where its token is. From then until its root moves, its path leads to a moving node: it is
    [broken]. *)
From SS Require Export SsMst.Steps.
From Coq Require Import Operators_Properties.

Section Trees.
  Context `{setting}.
  Implicit Types c : config.

  (** The tree of [top] in the forest [up]. What [up] says of other nodes does not matter. *)
  Record tree := { up : pointers; up_forest : is_forest net up; top : id; top_inside : inside top; top_is_root :
    up top = None }.

  Context (T : tree).

  Definition member (v : id) : Prop := inside v /\ ancestor (up T) (top T) v.

  Lemma member_inside v : member v -> inside v.
  Proof. now intros []. Qed.

  Lemma top_member : member (top T).
  Proof. split; [apply top_inside | apply ancestor_self]. Qed.

  Lemma member_up v p : member v -> up T v = Some p -> member p.
  Proof.
    intros [Inside Below] Points. split; [eapply parent_inside; eauto using up_forest|].
    apply ancestor_cases in Below as [<-|(q & ? & ?)]; [now rewrite top_is_root in Points | congruence].
  Qed.

  Lemma member_down v u : member v -> inside u -> up T u = Some v -> member u.
  Proof. intros [] ? ?. split; [easy|]. apply ancestor_cases. eauto. Qed.

  Lemma only_root v : member v -> up T v = None -> v = top T.
  Proof. intros [_ [|(? & ? & _)]%ancestor_cases] ?; congruence. Qed.

  Lemma up_linked v p : member v -> up T v = Some p -> linked v p.
  Proof. intros [Inside _]. now apply (up_forest T v Inside). Qed.

  Lemma downward (P : id -> Prop) :
    (forall v, member v -> (forall p, up T v = Some p -> P p) -> P v) -> forall v, member v -> P v.
  Proof.
    intros Step v Member. generalize Member. apply member_inside in Member. revert v Member.
    refine (from_the_roots _ _ (up_forest T) _ _). eauto 6 using member_up.
  Qed.

  Lemma upward (P : id -> Prop) :
    (forall v, member v -> (forall u, member u -> up T u = Some v -> P u) -> P v) -> forall v, member v -> P v.
  Proof.
    intros Step v Member. generalize Member. apply member_inside in Member. revert v Member.
    refine (from_the_leaves _ _ (up_forest T) _ _). intros v _ IH ?. apply Step; [easy|]. intros u Below ?.
    apply IH; [|easy]. split; [apply Below | easy].
  Qed.

  Lemma up_to_the_top (P : id -> Prop) :
    (forall v p, member v -> up T v = Some p -> P v -> P p) -> forall v, member v -> P v -> P (top T).
  Proof.
    intro Step. refine (downward _ _). intros v Member IH ?.
    destruct (up T v) as [p|] eqn:Points; [eauto | now rewrite <- (only_root v)].
  Qed.

  Lemma down_from_the_top (P : id -> Prop) :
    P (top T) -> (forall v p, member v -> up T v = Some p -> P p -> P v) -> forall v, member v -> P v.
  Proof.
    intros Top Step. apply downward. intros v Member IH.
    destruct (up T v) as [p|] eqn:Points; [eauto | now rewrite (only_root v)].
  Qed.

  Record stands c : Prop := {
    stands_still : forall v, member v -> ~ moving (c v);
    stands_parent : forall v, member v -> parent (c v) = up T v;
    stands_child : forall v u, member v -> child c v u -> up T u = Some v;
  }.

  Lemma child_iff c v u : stands c -> member v -> child c v u <-> member u /\ up T u = Some v.
  Proof.
    intros Stands Member. split.
    - intro Child. pose proof (stands_child _ Stands _ _ Member Child). destruct Child. eauto using member_down.
    - intros [Below Points]. split; [apply linked_sym, up_linked; auto|]. rewrite (stands_parent _ Stands) by easy.
      split; [easy | now apply Stands].
  Qed.

  Lemma member_parent c v p : stands c -> member v -> parent (c v) = Some p -> member p.
  Proof. intros Stands Member. rewrite (stands_parent _ Stands) by easy. now apply member_up. Qed.

  Lemma member_child c v u : stands c -> member v -> child c v u -> member u.
  Proof. intros Stands Member. now rewrite child_iff. Qed.

  Lemma top_parent c : stands c -> parent (c (top T)) = None.
  Proof. intro Stands. rewrite (stands_parent _ Stands); auto using top_member, top_is_root. Qed.

  (** * Layers *)

  Context (r : run ss_mst net) (Good : nat -> id -> Prop) (a b : nat).

  Lemma layers_from_above :
    (forall v x y, member v -> a <= x -> y <= b -> rounds_pass r 1 x y ->
       (forall p t, up T v = Some p -> x <= t <= y -> Good t p) -> Good y v) ->
    forall v t, member v -> rounds_pass r n a t -> t <= b -> Good t v.
  Proof.
    intro Layer.
    enough (ByDepth : forall k v t, member v -> (forall j x, above (up T) j v x -> j < k) ->
              rounds_pass r k a t -> t <= b -> Good t v).
    { intros v t Member. apply ByDepth; [easy|]. intros j x. apply way_up_is_short; [apply up_forest | apply Member]. }
    induction k as [|k IH]; intros v y Member Shallow Rounds ?; [specialize (Shallow 0 v eq_refl); lia|].
    wait k leaving 1 in Rounds as x First. apply (Layer v x); try easy. intros p t Points ?.
    apply IH; [eauto using member_up | | enough_rounds First | lia].
    intros j z ?. apply Nat.succ_lt_mono, (Shallow _ z). cbn. eauto.
  Qed.

  Lemma layers_from_below :
    (forall v x y, member v -> a <= x -> y <= b -> rounds_pass r 1 x y ->
       (forall u t, member u -> up T u = Some v -> x <= t <= y -> Good t u) -> Good y v) ->
    forall v t, member v -> rounds_pass r n a t -> t <= b -> Good t v.
  Proof.
    intro Layer.
    enough (ByHeight : forall k v t, member v -> lower_than net (up T) k v -> rounds_pass r k a t -> t <= b ->
      Good t v).
    { intros v t Member. apply ByHeight; [easy|]. intros j u. apply way_up_is_short, up_forest. }
    induction k as [|k IH]; intros v y Member Lower Rounds ?; [now apply not_lower_than_0 in Lower; [|apply Member]|].
    wait k leaving 1 in Rounds as x First. apply (Layer v x); try easy. intros u t ? Points ?.
    apply IH; [easy | eauto using child_is_lower | enough_rounds First | lia].
  Qed.
End Trees.

#[export] Hint Resolve member_inside top_member top_inside : core.

Section Tokens.
  Context `{setting} (c : config).

  Definition is_root (r : id) : Prop := inside r /\ ~ moving (c r) /\ parent (c r) = None.

  Lemma top_root T : stands T c -> is_root (top T).
  Proof. intro Stands. repeat split; [easy | now apply Stands | now apply top_parent]. Qed.

  Lemma same_members T T' x v : stands T c -> stands T' c -> member T x -> member T' x -> member T v -> member T' v.
  Proof.
    intros Stands Stands' InT InT'. apply (down_from_the_top T (member T')).
    - revert x InT InT'. apply up_to_the_top. intros u p ? ? ?. apply (member_parent T' c u); auto.
      now rewrite (stands_parent _ _ Stands).
    - intros u p ? ? ?. apply (member_child T' c p); auto. apply (child_iff T); eauto using member_up.
  Qed.

  Lemma tree_of_root r : (forall v, inside v -> sane c v) -> is_root r ->
    exists T, top T = r /\ up T = steady c /\ stands T c.
  Proof.
    intros Sane (Inside & Still & Top). assert (Root : steady c r = None) by (unfold steady; now rewrite Top).
    set (T := Build_tree _ (no_cycles c Sane) r Inside Root). exists T. do 2 (split; [easy|]).
    assert (Each : forall v, member T v -> ~ moving (c v) /\ parent (c v) = steady c v).
    { intros v [_ [<-|(p & Points & _)]%ancestor_cases]; cbn in *; [now rewrite Root|].
      rewrite Points. now apply steady_spec in Points. }
    split; try apply Each. intros v u [? _]%Each (? & ? & ?). apply steady_spec. eauto.
  Qed.

  (** The path from the root [r] has come as far as [v]. *)
  Inductive on_path (r : id) : id -> Prop :=
  | PathStarts : is_root r -> on_path r r
  | PathGoes p v : on_path r p -> phase (c p) = Path v -> child c p v -> on_path r v.

  Definition broken (r : id) : Prop := exists p u, on_path r p /\ phase (c p) = Path u /\ moving (c u).

  Lemma on_path_inside r v : on_path r v -> inside v /\ ~ moving (c v).
  Proof. destruct 1 as [(? & ? & _)|? ? _ _ (? & _ & ?)]; eauto. Qed.

  Lemma on_path_root r v : on_path r v -> is_root r /\ (v = r \/ exists u, phase (c r) = Path u).
  Proof. induction 1 as [|p v _ [? [->|]]]; eauto. Qed.

  Lemma on_path_member T v : stands T c -> on_path (top T) v -> member T v.
  Proof. induction 2; eauto using member_child. Qed.

  Lemma token_on_path T v : orderly c -> stands T c -> member T v ->
    (forall p, parent (c v) = Some p -> phase (c p) = Path v) -> on_path (top T) v.
  Proof.
    intros Orderly Stands. revert v. refine (down_from_the_top T _ _ _); [constructor; now apply top_root|].
    intros v p Member Points IH Led. assert (Above : member T p) by eauto using member_up.
    assert (Leads : phase (c p) = Path v) by (apply Led; now rewrite (stands_parent _ _ Stands)).
    apply (PathGoes _ p); [|easy | now apply (child_iff T)]. apply IH. intros q ?. eapply (all_led _ Orderly); eauto.
  Qed.

  (** There is one path, so where it ends at a node that is not about to move, nothing is broken. *)
  Lemma end_of_path r v : on_path r v ->
    (forall u, phase (c v) = Path u -> ~ moving (c u) /\ parent (c u) <> Some v) -> ~ broken r.
  Proof.
    intros OnPath Last (p & u & Other & Leads & Wave).
    set (goes := clos_refl_trans_1n id (fun p v => phase (c p) = Path v /\ child c p v)).
    assert (Goes : forall v, on_path r v -> goes r v).
    { intros x Way. apply clos_rt_rt1n.
      induction Way; [apply rt_refl | eapply rt_trans; [eassumption | now apply rt_step]]. }
    apply Goes in OnPath, Other. clear Goes. induction OnPath as [v|x y v [Here Child] _ IH].
    - destruct Other as [|y p [Here (_ & ? & _)] _]; [now destruct (Last _ Leads) | now destruct (Last _ Here)].
    - destruct Other as [|z p [? _] ?]; known; [now destruct Child | auto].
  Qed.
End Tokens.

Section Standing.
  Context `{execution}.

  Lemma tree_at t r : is_root (C t) r -> exists T, top T = r /\ stands T (C t).
  Proof. intro Root. destruct (tree_of_root _ r (is_sane t) Root) as (T & ? & _ & ?). eauto. Qed.

  Lemma stands_on T t : stands T (C t) -> (forall v, member T v -> ~ moving (C (S t) v)) -> stands T (C (S t)).
  Proof.
    intros Stands Still. split; [easy | intros v ?; rewrite keeps_parent; now apply Stands |].
    intros v u Member Child%was_child; now apply Stands.
  Qed.

  Lemma stands_while T a b : stands T (C a) -> (forall t v, a <= t <= b -> member T v -> ~ moving (C t v)) ->
    forall t, a <= t <= b -> stands T (C t).
  Proof.
    intros Stands Still. apply through; [easy|]. intros t ? ?. apply stands_on; [easy|]. intro. apply Still. lia.
  Qed.

  Lemma path_stays t r v : on_path (C t) r v ->
    (~ moving (C (S t) v) -> on_path (C (S t)) r v) /\ (moving (C (S t) v) -> v <> r -> broken (C (S t)) r).
  Proof.
    induction 1 as [(? & ? & ?)|p v _ [IH _] Leads Child].
    - split; [|easy]. constructor. repeat split; auto. now rewrite keeps_parent.
    - pose proof (path_to_child_stays _ _ _ Leads Child). assert (on_path (C (S t)) r p) by (apply IH; phases).
      split; [|now exists p, v]. intro. apply (PathGoes _ _ p); auto. destruct Child as (? & ? & ?).
      repeat split; auto. now rewrite keeps_parent.
  Qed.

  Lemma stays_broken t r : broken (C t) r -> ~ moving (C (S t) r) -> broken (C (S t)) r.
  Proof.
    intros (p & u & OnPath & Leads & Wave) Still. destruct (on_path_inside _ _ _ OnPath) as [Inside _].
    destruct (path_stays _ _ _ OnPath) as [Stays Breaks].
    destruct (path_step _ _ _ Inside Leads) as [Is|[(d & _ & Is)|[]]]; [|apply Breaks; [|intros ->]; phases | easy].
    exists p, u. split; [apply Stays; phases|]. split; [easy|].
    rewrite (held_by_heading t u p); eauto using linked_sym, path_is_linked. phases.
  Qed.

  (** A tree is first touched at the end of its path. *)
  Lemma first_touched T t v : stands T (C t) -> member T v -> moving (C (S t) v) -> on_path (C t) (top T) v.
  Proof.
    intros Stands Member Is. apply token_on_path; auto using in_order.
    destruct (setting_out t v); auto; [now apply Stands|].
    destruct (stands_still _ _ Stands p); [eauto using member_parent | phases].
  Qed.

  Lemma intact_since T a b : stands T (C a) -> (forall t, a <= t <= b -> ~ moving (C t (top T))) ->
    ~ broken (C b) (top T) -> forall t, a <= t <= b -> stands T (C t) /\ ~ broken (C t) (top T).
  Proof.
    intros Stands Root Whole.
    assert (Unbroken : forall t, a <= t <= b -> ~ broken (C t) (top T)).
    { intros t ? Broken. apply Whole, (through (fun t => broken (C t) (top T)) t b); [easy| |lia].
      intros x ? ?. apply stays_broken, Root; [easy|lia]. }
    intros t Time. split; [|auto]. revert t Time. apply through; [easy|]. intros t ? Now. apply stands_on; [easy|].
    intros v Member Is. apply (Unbroken (S t)); [lia|]. apply (path_stays t _ v); auto using first_touched.
    intros ->. apply (Root (S t)); [lia|easy].
  Qed.

  (** While its root knows of no edge and has no path, nothing touches a tree. *)
  Lemma stands_without_token T t : stands T (C t) ->
    phase (C t (top T)) = Moved \/ phase (C t (top T)) = Settled /\ outgoing (C t (top T)) = Unknown ->
      stands T (C (S t)).
  Proof.
    intros Stands Root. apply stands_on; [easy|]. intros v Member Is.
    destruct (on_path_root _ _ _ (first_touched _ _ _ Stands Member Is)) as [(_ & Still & Top) [->|[u ?]]];
      [destruct (setting_out _ _ Still Is)|]; destruct Root as [|[]]; phases.
  Qed.

  (** A wave that touches a tree reaches its root within [n] rounds. *)
  Lemma stands_if_root_does T a x b : stands T (C a) -> (forall t, a <= t <= b -> ~ moving (C t (top T))) ->
    rounds n x b -> forall t, a <= t <= x -> stands T (C t).
  Proof.
    intros Stands Root Rounds.
    assert (ByDepth : forall k v x, member T v -> above (up T) k v (top T) -> rounds k x b ->
              forall t, a <= t <= x -> ~ moving (C t v)).
    { clear x Rounds. induction k as [|k IH]; intros v x Member Above Rounds.
      { cbn in *. subst v. intros. apply Root. lia. }
      destruct Above as (p & Points & Above). wait 1 leaving k in Rounds as y Round.
      specialize (IH p y (member_up _ _ _ Member Points) Above Rounds).
      enough (Both : forall t, a <= t <= x -> ~ moving (C t v) /\ parent (C t v) = Some p) by (intros; now apply Both).
      apply through; [split; [|rewrite <- Points]; now apply Stands|]. intros t ? [Still Above'].
      split; [|now rewrite keeps_parent]. intro Is.
      assert (Leads : phase (C t p) = Path v).
      { destruct (setting_out _ _ Still Is); auto. known. destruct (IH t); [lia|phases]. }
      assert (Child : child (C t) p v) by auto using is_child, (member_inside T).
      apply path_to_child_stays in Leads; [|easy]. destruct (moving_cases _ Is) as (np & nd & Front).
      destruct (holder_joins (S t) y v np nd p) as (u & ? & _ & _ & ?); auto;
        [now apply linked_sym, Child | phases | enough_rounds Round | apply (IH (S u)); [lia|phases]]. }
    apply stands_while; [easy|]. intros t v Time Member. pose proof Member as [Inside [k Above]].
    apply (ByDepth k v x); auto. apply (way_up_is_short net _ (up_forest T)) in Above; [enough_rounds Rounds | easy].
  Qed.
End Standing.
