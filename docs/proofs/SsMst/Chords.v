(** The edges that a pass streams, and what they say about the tree.

    A non-tree edge, or [chord], [climbs] from each of its ends up to their nearest common ancestor,
    which an offer names by its position. A tree edge is [flawed] if a lighter edge climbs over it.
    A spanning tree is the minimum one exactly if none of its edges is flawed. *)
From SS Require Export SsMst.Outs.
From SS Require Labels.Instance.

Definition before (a b : position) : Prop := fst a < fst b \/ fst a = fst b /\ (snd a < snd b)%N.

Lemma position_order_lt a b : position_order a b = Lt <-> before a b.
Proof. unfold position_order, before. now rewrite then_by_lt, Nat.compare_lt_iff, Nat.compare_eq_iff. Qed.

Lemma position_order_eq a b : position_order a b = Eq <-> a = b.
Proof.
  destruct a, b. unfold position_order. rewrite then_by_eq, Nat.compare_eq_iff, N.compare_eq_iff. cbn.
  intuition congruence.
Qed.

Lemma position_ltb_spec a b : position_ltb a b = true <-> before a b.
Proof. rewrite <- position_order_lt. unfold position_ltb. now destruct (position_order a b). Qed.

Lemma before_trans a b c : before a b -> before b c -> before a c.
Proof. unfold before. lia. Qed.

Lemma before_irrefl a : ~ before a a.
Proof. unfold before. lia. Qed.

Lemma before_total a b : before a b \/ a = b \/ before b a.
Proof.
  destruct a as [i d], b as [j e]. unfold before. cbn. destruct (Nat.eq_dec i j) as [->|], (N.eq_dec d e) as [->|];
    auto; lia.
Qed.

Section Chords.
  Context `{setting} (T : tree).
  Implicit Types (k : key weights).

  Lemma lighter_chain j k l : lighter j k -> lighter k l -> lighter j l.
  Proof. apply lighter_trans. Qed.

  Lemma no_lighter_trans j k l : ~ lighter k j -> ~ lighter l k -> ~ lighter l j.
  Proof. intros One Two Less. destruct (lighter_total j k) as [|[->|]]; eauto using lighter_chain. Qed.

  Lemma lighter_asym j k : lighter j k -> ~ lighter k j.
  Proof. intros ? ?. apply (lighter_irrefl j). eauto using lighter_chain. Qed.

  Definition labels_for (L : id -> label) : Prop := forall v, inside v -> right_label T v (L v).

  Context (L : id -> label) (Right : labels_for L).
  Notation place v := (pos (L v)).

  Lemma parent_is_before v p : member T v -> up T v = Some p -> before (place p) (place v).
  Proof.
    intros Member Points. pose proof (Right p (member_inside T _ (member_up T _ _ Member Points))) as Above.
    destruct (Right v (member_inside T _ Member)) as [|v q way x d ? _ Other|v q way ? _ Other]; [congruence | ..];
      replace q with p in * by congruence; rewrite (label_unique _ _ Above _ Other); unfold before, pos; cbn [fst snd];
      rewrite ?last_pair_end, !app_length; cbn; lia.
  Qed.

  Lemma ancestor_is_before x v : member T v -> ancestor (up T) x v -> x = v \/ before (place x) (place v).
  Proof.
    revert v. refine (downward T _ _). intros v Member IH [|(p & Points & Higher)]%ancestor_cases; [auto|]. right.
    destruct (IH p Points Higher) as [->|]; eauto using parent_is_before, before_trans.
  Qed.

  Lemma ancestors_in_line x y v : member T v -> ancestor (up T) x v -> ancestor (up T) y v -> ancestor (up T) x y \/
    ancestor (up T) y x.
  Proof.
    revert v. refine (downward T _ _). intros v _ IH One Two.
    pose proof One as [->|(p & ? & ?)]%ancestor_cases; [auto|].
    pose proof Two as [->|(q & ? & ?)]%ancestor_cases; [auto|].
    apply (IH p); congruence.
  Qed.

  Lemma member_ancestor x v : member T v -> ancestor (up T) x v -> member T x.
  Proof. revert v. refine (downward T _ _). intros v ? IH [->|(p & ? & ?)]%ancestor_cases; eauto. Qed.

  Lemma nearest_exists u z : member T u -> member T z ->
    exists x, nearest_common_ancestor (up T) u z x /\ nca (L u) (L z) = Some (L x).
  Proof.
    intros [InU ?] [InZ ?]. pose proof (nca_is_right net _ _ L (up_forest T) Right u z InU InZ) as Nca.
    destruct (nca _ _); [destruct Nca as (x & _ & ? & ->); eauto | destruct Nca; now exists (top T)].
  Qed.

  (** The offer that [v] makes for one of its own non-tree edges. *)
  Definition chord (v : id) (o : offer) : Prop :=
    exists z w x, link v z w /\ up T v <> Some z /\ up T z <> Some v /\ nearest_common_ancestor (up T) v z x /\
      o = (place x, edge_key w v z).

  Inductive climbs (v : id) (o : @offer weights) : Prop :=
  | ClimbsHere : up T v <> None -> before (fst o) (place v) -> chord v o -> climbs v o
  | ClimbsBelow u : up T v <> None -> before (fst o) (place v) -> member T u -> up T u = Some v -> climbs u o ->
    climbs v o.

  Lemma climbs_below v o : climbs v o -> up T v <> None /\ before (fst o) (place v).
  Proof. now destruct 1. Qed.

  Definition beats (v : id) k : Prop := exists p w, up T v = Some p /\ link v p w /\ lighter k (edge_key w v p).
  Definition flawed (v : id) : Prop := exists o, climbs v o /\ beats v (snd o).
  Definition is_minimum : Prop := forall v p, member T v -> up T v = Some p -> in_minimum_forest net v p.

  Context (Spans : spans T).

  Theorem unflawed_is_minimum v p : member T v -> up T v = Some p -> ~ flawed v -> in_minimum_forest net v p.
  Proof.
    intros Member Points Unflawed. destruct (up_linked T v p Member Points) as [w Link].
    apply (cut_property net (fun u => member T u /\ ancestor (up T) v u) v p w); auto using ancestor_self.
    { intros [_ Below]. revert Below. apply (child_is_no_ancestor net _ (up_forest T)); eauto. }
    intros u z w' Other [Own Below] Outside Lighter. assert (Far : member T z) by eauto.
    assert (NotBelow : ~ ancestor (up T) v z) by tauto.
    destruct (classic (up T u = Some z)) as [Tree|].
    { apply ancestor_cases in Below as [<-|(? & ? & ?)]; [|congruence]. replace z with p in * by congruence.
      rewrite (link_weight_unique net v p w' w) in Lighter by easy. now apply lighter_irrefl in Lighter. }
    destruct (nearest_exists u z Own Far) as (x & Nearest & _). pose proof Nearest as (OverU & OverZ & _).
    assert (Chord : chord u (place x, edge_key w' u z)).
    { exists z, w', x. repeat (split; [easy|]). split; [|easy]. intro. apply NotBelow, ancestor_cases. eauto. }
    assert (Higher : before (place x) (place v)).
    { destruct (ancestors_in_line x v u) as [[->|]%ancestor_is_before|]; try easy. destruct NotBelow.
      eauto using ancestor_trans. }
    apply Unflawed. exists (place x, edge_key w' u z). split; [|now exists p, w].
    assert (Between : forall y, member T y -> ancestor (up T) v y -> up T y <> None /\ before (place x) (place y)).
    { intros y ? Under. split; [apply ancestor_cases in Under as [<-|(? & ? & _)]; congruence|].
      apply ancestor_is_before in Under as [<-|]; eauto using before_trans. }
    assert (Climbs : climbs u (place x, edge_key w' u z)) by (apply ClimbsHere; try easy; now apply Between).
    revert Below Climbs. generalize (edge_key w' u z). intro k. clear - Own Between. revert u Own.
    refine (downward T _ _).
    intros u Own IH [->|(q & Points & Below)]%ancestor_cases Climbs; [easy|]. apply (IH q); auto.
    apply ClimbsBelow with u; auto; apply Between; eauto using member_up.
  Qed.

  Lemma climbs_from v o : member T v -> climbs v o -> exists u, member T u /\ ancestor (up T) v u /\ chord u o.
  Proof.
    intros Member Climbs. induction Climbs as [|v o u _ _ Below Points _ IH]; [eauto using ancestor_self|].
    destruct (IH Below) as (x & ? & ? & ?). eauto 6 using ancestor_trans, ancestor_parent.
  Qed.

  Theorem minimum_is_unflawed v : is_minimum -> member T v -> ~ flawed v.
  Proof.
    intros Minimum Member (o & Climbs & p & w & Points & Link & Lighter).
    destruct (climbs_below _ _ Climbs) as [_ Higher].
    destruct (climbs_from _ _ Member Climbs)
      as (u & Own & Below & z & w' & x & Other & _ & _ & (OverU & _ & Nearest) & ->).
    cbn [fst snd] in *. assert (Far : member T z) by eauto.
    assert (Outside : ~ ancestor (up T) v z).
    { intro. destruct (ancestor_is_before v x) as [->|]; eauto using member_ancestor; eapply before_irrefl;
        eauto using before_trans. }
    apply (minimum_edges_acyclic net v p w Link); [auto|].
    set (allowed := fun k => minimum_edge net k /\ k <> edge_key w v p).
    assert (Step : forall y q, member T y -> up T y = Some q -> y <> v -> connected_by net allowed y q).
    { intros y q Mine Up ?. destruct (up_linked T y q Mine Up) as [w'' ?]. apply connected_link with w''; [easy|].
      split; [apply minimum_edge_key; auto|]. intros [_ [[]|[-> ->]]]%edge_key_inj; [easy|].
      apply (child_is_no_ancestor net _ (up_forest T) v p); eauto using ancestor_parent. }
    assert (Within : forall y, member T y -> ancestor (up T) v y -> connected_by net allowed y v).
    { refine (downward T _ _). intros y ? IH Under. destruct (N.eq_dec y v) as [->|]; [apply connected_refl|].
      apply ancestor_cases in Under as [|(q & ? & ?)]; [congruence | eauto using connected_trans]. }
    assert (Without : forall y, member T y -> ~ ancestor (up T) v y -> connected_by net allowed y (top T)).
    { refine (down_from_the_top T _ _ _); [auto using connected_refl|]. intros y q ? ? IH Beside.
      rewrite ancestor_cases in Beside.
      apply connected_trans with q; [apply Step; auto | apply IH; intro; apply Beside; eauto]. }
    apply connected_trans with u; [auto using connected_sym|]. apply connected_trans with z.
    - eapply connected_weaken, minimum_edges_join_ends, Other. intros k [? Less]. split; [easy|]. intros ->.
      destruct Less as [Less|E];
        [now apply lighter_asym in Less | rewrite E in Lighter; now apply lighter_irrefl in Lighter].
    - apply connected_trans with (top T); [auto|]. apply connected_sym, Without; [eauto using member_up|].
      apply (child_is_no_ancestor net _ (up_forest T)); eauto.
  Qed.
End Chords.

Lemma labels_for_exist `{setting} T : exists L, labels_for T L.
Proof. apply (Instance.labels_exist net (up T) (right_heavy T) (up_forest T)). Qed.
