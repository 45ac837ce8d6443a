(** Every wave ends, within O(n²) rounds, whatever [Out] and [In] held at first.

    A cut frees a piece that may join the wave again. But a node is cut only for what a pass has left
    in its [In], and [End] wipes that. No new pass reaches it while the wave lasts, because its
    fragment cannot believe that no edge leaves it. So each node is cut at most once. *)
From SS Require Export SsMst.Waves.

Section Births.
  Context `{execution}.

  (** A root that a wave has touched has had the same tree since it landed, unless it is broken. *)
  Lemma birth a t r : is_root (C t) r -> touched a t r -> ~ broken (C t) r ->
    exists T x, top T = r /\ a < x <= t /\ phase (C x r) = Moved /\ touched a x r /\
      forall u, x <= u <= t -> stands T (C u) /\ ~ broken (C u) r.
  Proof.
    intros (Inside & Unmoving & Top) Touched Whole.
    destruct (last_landing _ _ _ Touched Unmoving) as (x & np & nd & ? & Was & Lands & Since).
    destruct (tree_at (S x) r) as (T & <- & Stands).
    { repeat split; [easy | apply Since; lia | now rewrite <- (proj2 (Since t ltac:(lia)))]. }
    exists T, (S x). do 2 (split; [easy || lia|]). split; [apply Lands|]. split; [exists x; split; [lia|phases]|].
    apply intact_since; auto. intros. now apply Since.
  Qed.

  Context (T : tree) (x : nat).

  (** Each touched neighbour of the touched part of the subtree of [v] is in the tree. *)
  Inductive enclosed (v : id) : Prop :=
    Enclosed : (forall z, linked v z -> touched 0 x z -> member T z) ->
      (forall u, member T u -> up T u = Some v -> touched 0 x u -> enclosed u) -> enclosed v.

  Lemma no_edge_is_enclosed t : phase (C x (top T)) = Moved ->
    (forall u, x <= u <= t -> stands T (C u) /\ ~ broken (C u) (top T)) ->
    forall u, x <= u <= t -> forall v, member T v -> touched 0 x v -> outgoing (C u v) = NoEdge -> enclosed v.
  Proof.
    intros Born Intact u Time. assert (x <= t) by lia. revert u Time. refine (through _ _ _ _ _).
    - intros v Member Touched Closed. destruct (Intact x) as [Stands _]; [lia|]. exfalso.
      destruct (phase (C x v)) eqn:Phase; [| |apply (stands_still _ _ Stands v Member); phases|].
      1,2: destruct (touched_is_trusted 0 x v) as [r [-> ?]%(member_rooted _ T)]; eauto; phases.
      destruct (touched_is_void _ _ _ Touched Phase). congruence.
    - intros u ? IH v Member Touched Is. destruct (Intact u) as [Stands Whole]; [lia|].
      step u v; auto; try easy; [destruct (same_tree _ _); auto; easy|]. subst o.
      assert (Trusted : forall z, inside z -> touched 0 x z -> labelled (C u z) -> trusted (C u) z)
        by (intros; apply (touched_is_trusted 0); auto; eapply touched_later; eauto; lia).
      split.
      + intros z [w Link] ?. destruct (classic (child (C u) v z)); [eauto using member_child|].
        destruct (candidate_spec _ _ _ Candidate) as (Labelled & Least & _). specialize (Least _ _ Link).
        rewrite added_by_other in Least by easy.
        destruct (pointer_eqb_spec (parent (C u v)) (Some z)); [eauto using member_parent|].
        apply (equal_roots_one_fragment _ T Stands v z); eauto; [apply Trusted; auto; phases | apply Trusted; eauto |].
        now destruct (same_tree _ _).
      + intros z Below Points ?. apply IH; auto.
        destruct (candidate_below_child _ _ _ z Candidate) as [_ Least]; [now apply (child_iff T)|].
        now destruct (outgoing (C u z)).
  Qed.
End Births.

Section Cuts.
  Context `{execution}.

  Lemma settled_root_is_whole (c : config) r : phase (c r) = Settled -> ~ broken c r.
  Proof. intros ? (p & u & [_ [->|[]]]%on_path_root & ? & _); congruence. Qed.

  Lemma closed_root_is_tied_to_no_wave t r o : inside r -> touched 0 t r -> phase (C t r) = Settled ->
    parent (C t r) = None ->
    outgoing (C t r) = NoEdge -> tied t r o -> ~ moving (C t o).
  Proof.
    intros Inside Touched Phase Top Closed Tied.
    destruct (birth 0 t r) as (T & x & <- & ? & Born & Early & Intact); auto using settled_root_is_whole.
    { repeat split; auto. phases. }
    destruct (Intact x) as [Stands _]; [lia|].
    assert (All : forall v, member T v -> touched 0 x v -> enclosed T x v).
    { refine (down_from_the_top T _ _ _); [intros _; apply (no_edge_is_enclosed T x t) with (u := t); auto; lia|].
      intros v p Member Points IH Own. apply IH; auto. apply (touched_parent _ _ v); eauto; [now apply Stands|].
      now rewrite (stands_parent _ _ Stands). }
    apply (Intact t); [lia|]. generalize (top_member T). assert (Standing := fun u Time => proj1 (Intact u Time)).
    clear - Tied All Standing.
    induction Tied as [u v (Tied & y & ? & Near & Far)| |]; auto. intro Member.
    assert (y <= x). { destruct (Nat.le_gt_cases y x); [easy|]. destruct (Standing y) as [Still _ _]; [lia|].
    now destruct (Still u). }
    destruct (All u Member) as [Around _]; [|apply Around; [easy|]]; exists y; split; auto; lia.
  Qed.

  Lemma idle_waits (c : config) v p x : internal (c v) = Idle -> parent (c v) = Some p -> internal (c p) = Idle ->
    pass_line c v <> set_internal (seen c v) x.
  Proof. unfold pass_line, follow_pass. fields. now intros -> -> ->. Qed.

  Lemma red_is_marked (c : config) v : red c v -> internal (c v) <> Idle.
  Proof. unfold red, parent_edge_is_red. fields. now intros ? E; rewrite E in *. Qed.

  Context (o : id) (Origin : inside o) (a b : nat) (Lasts : forall t, a <= t <= b -> moving (C t o)).

  (** The node has taken [End] since [a], when it was tied to the wave. *)
  Definition wiped (t : nat) (v : id) : Prop :=
    inside v /\ exists x, a <= x < t /\ tied x v o /\ moving (C x v) /\ ~ moving (C (S x) v).

  Lemma wiped_later t u v : wiped t v -> t <= u -> wiped u v.
  Proof. intros (? & x & ? & ?) ?. split; [easy|]. exists x. split; [lia|easy]. Qed.

  Lemma wiped_stays_idle : forall t, a <= t <= b -> forall v, wiped t v ->
    internal (C t v) = Idle /\
    (~ moving (C t v) -> forall p, parent (C t v) = Some p -> wiped t p \/ moving (C t p) /\ tied t p o).
  Proof.
    refine (through _ _ _ _ _); [intros v (_ & x & ? & _); lia|].
    intros t Time IH v (Inside & x & ? & Tied & Went & Left).
    assert (Now : tied t v o) by (eapply tied_later; eauto; lia).
    assert (Onward : forall p, inside p -> moving (C t p) -> tied t p o -> wiped (S t) p \/ moving (C (S t) p) /\
      tied (S t) p o).
    { intros p ? ? ?. destruct (is_moving_spec (C (S t) p)); [right; eauto using tied_later | left].
      split; [easy|]. exists t. repeat split; auto; lia. }
    assert (Old : x <> t -> wiped t v) by (split; [easy|]; exists x; repeat split; auto; lia).
    destruct (is_moving_spec (C t v)) as [(np & nd & Was)%moving_cases|Unmoving].
    - destruct (moving_step _ _ _ _ Was) as [Same|Lands].
      + split; rewrite Same; [|intro; phases]. apply IH, Old. intros ->. now rewrite Same in Left.
      + split; [apply Lands|]. intros _ p Points. destruct (lands_place _ _ _ _ Lands) as [[? _]|[? _]]; [|congruence].
        replace np with (Some p) in * by congruence. destruct (follows _ _ _ _ Inside Was) as (? & ? & ? & ? & _).
        apply Onward; [eauto | phases |].
        apply rt_trans with v; [apply rt_step, (follower_together t v p nd); auto | easy].
    - destruct (IH v) as [Wiped Higher]; [apply Old; congruence|]. specialize (Higher Unmoving). split.
      + step t v; auto. exfalso. destruct (parent (C t v)) as [p|] eqn:Points.
        * destruct (Higher p eq_refl) as [[? _]%IH|[? _]];
            [now apply (idle_waits _ _ p) in Line | now apply (quiet_parent _ _ Quiet p)].
        * apply (closed_root_is_tied_to_no_wave t v o); auto; [exists x; split; [lia|easy] | apply Lasts; lia].
      + rewrite keeps_parent by easy. intros _ p Points.
        destruct (Higher p Points) as [|[]]; eauto using wiped_later, parent_linked.
  Qed.

  Theorem wave_ends : ~ rounds (S n * wave_rounds n) a b.
  Proof.
    apply (few_events the_run wiped); [intros; eapply wiped_later; eauto; lia | | exists (nodes net); split;
      [easy | now intros v []]].
    intros x y ? ? Rounds. apply NNPP. intro Nothing. revert Rounds.
    apply (uncut_wave_ends o Origin); [intros; apply Lasts; lia|].
    intros t v ? Tied Was Is Marked%red_is_marked. apply Nothing. exists v. split.
    - split; [|exists t; repeat split; auto; lia].
      destruct (stays_or_moves the_run t v) as [E|[]]; [now rewrite E in Is | easy].
    - intro Wiped. apply Marked, wiped_stays_idle; [lia|]. eapply wiped_later; eauto. lia.
  Qed.
End Cuts.

Definition longest_wave (nodes : nat) : nat := S nodes * wave_rounds nodes.

Corollary every_wave_ends `{execution} v a b : inside v -> rounds (longest_wave n) a b ->
  exists t, a <= t <= b /\ ~ moving (C t v).
Proof.
  intros Inside Rounds. apply NNPP. intro Never. apply (wave_ends v Inside a b); [|easy]. intros t ?. apply NNPP. eauto.
Qed.
