(** While no wave is near, a tree finds its lightest outgoing edge, and its path goes there.

    Nothing is assumed of [Out] or of the paths at first. A path with a wrong choice would end in a
    wave within [n] rounds, so in a calm, a time without waves, there is none. *)
From SS Require Export SsMst.Reports.

Section Calm.
  Context `{clean_execution} (T : tree) (a b : nat).
  Context (Shape : forall t, a <= t <= b -> in_shape T (C t)).
  Context (Around : forall t v z, a <= t <= b -> member T v -> linked v z -> labelled (C t z)).

  Lemma calm_stands t : a <= t <= b -> stands T (C t).
  Proof. intro. now apply Shape. Qed.

  Lemma calm_candidate t v : a <= t <= b -> member T v ->
    (forall u, member T u -> up T u = Some v -> right_out T u (outgoing (C t u))) ->
    exists o, candidate (seen (C t) v) = Some o /\ right_out T v o.
  Proof.
    intros Time Member Below. destruct (has_candidate (C t) v) as [o ?]; [eauto|]. exists o. split; [easy|].
    pose proof (calm_stands t Time) as Stands. apply (candidate_is_right T (C t)); auto.
    apply clean_sees; auto using always_clean; [|now apply Shape].
    intros (p & u & Above%(on_path_member _ T) & Leads & ?); [|easy].
    apply (labelled_not_moving (C t u)); eauto using path_is_linked.
  Qed.

  Lemma by_a_calm_turn (Good : state weights -> Prop) v x y : member T v -> a <= x -> y <= b -> rounds 1 x y ->
    (forall t u s, x <= t <= u -> u <= y -> C u v = s -> in_shape T (C t) -> labelled s -> move (C t) v s -> Good s) ->
    Good (C y v).
  Proof.
    intros Member ? ? Round Each. apply (by_its_turn Good v x); eauto. intros t u s ? ? Is.
    apply (Each t u); auto; [|subst s]; apply Shape; auto; lia.
  Qed.

  Lemma path_is_kept v u x y : member T v -> a <= x <= y -> y <= b -> phase (C x v) = Path u ->
    phase (C y v) = Path u /\ (outgoing (C x v) = Unknown -> outgoing (C y v) = Unknown).
  Proof.
    intros Member ? ? Leads. apply (through (fun t => phase (C t v) = Path u /\ (_ -> outgoing (C t v) = Unknown)) x y);
      [easy| |lia].
    intros t ? [Was Unsure]. pose proof (shape_labelled _ _ (Shape (S t) ltac:(lia)) v Member).
    step t v; try easy; try phases. split; [easy|]. now destruct (same_tree _ _).
  Qed.

  Lemma settled_are_right v t : member T v -> rounds n a t -> t <= b -> phase (C t v) = Settled ->
    right_out T v (outgoing (C t v)).
  Proof.
    revert v t. apply (layers_from_below T the_run (fun t v => phase (C t v) = Settled ->
      right_out T v (outgoing (C t v)))).
    intros v x y Member ? ? Round IH.
    apply (by_a_calm_turn (fun s => phase s = Settled -> right_out T v (outgoing s)) v x); auto.
    intros t t' s ? ? _ Now _ M Is.
    assert (Was : phase (C t v) = Settled) by (each_move M; shaped T Now Member).
    destruct (calm_candidate t v) as (o & Found & Right); [lia | easy | |].
    { intros u Below Points. apply IH; auto; [lia|]. pose proof (shape_labelled _ _ Now u Below).
      destruct (phase (C t u)) eqn:Phase; try easy.
      rewrite <- (stands_parent _ _ (shape_stands _ _ Now)) in Points by easy.
      rewrite (path_is_led t u next v) in Was; eauto. easy. }
    each_move M; shaped T Now Member; now rewrite (Current _ Found).
  Qed.

  Lemma no_path_is_unsure x v u : rounds n a x -> rounds n x b -> member T v -> phase (C x v) = Path u ->
    outgoing (C x v) <> Unknown.
  Proof.
    intros First Rounds Member.
    assert (Lower : lower_than net (up T) n v) by (intros j z; apply way_up_is_short, up_forest).
    revert x v u First Rounds Member Lower. generalize n at 2 3.
    intro k. induction k as [|k IH]; intros x v u First Rounds Member Lower Leads Unsure;
      [now apply not_lower_than_0 in Lower; eauto|].
    wait 1 leaving k in Rounds as y Round. pose proof (rounds_forward _ _ _ _ First).
    assert (Stays : forall t, x <= t <= y -> phase (C t v) = Path u /\ outgoing (C t v) = Unknown).
    { intros t ?. destruct (path_is_kept v u x t); auto; lia. }
    assert (Tied : linked v u) by eauto using path_is_linked.
    destruct (classic (member T u /\ up T u = Some v)) as [[Below Points]|Last].
    - enough ((exists z, phase (C y u) = Path z) /\ outgoing (C y u) = Unknown) as [[z ?] ?]
        by (apply (IH y u z); eauto using child_is_lower; enough_rounds First).
      apply (by_a_calm_turn (fun s => (exists z, phase s = Path z) /\ outgoing s = Unknown) u x); auto; try lia.
      intros t t' s ? ? _ Now Is M. destruct (Stays t ltac:(lia)) as [Here Lost'].
      rewrite <- (stands_parent _ _ (shape_stands _ _ Now)) in Points by easy.
      assert (Holder : has_token (C t) u) by (unfold has_token; now rewrite Points).
      assert (Right : forall z, member T z -> phase (C t z) = Settled -> right_out T z (outgoing (C t z)))
        by (intros; apply settled_are_right; auto; [enough_rounds First | lia]).
      each_move M; shaped T Now Below; eauto.
      + destruct (calm_candidate t u) as (o' & ? & ?); [lia | easy | |].
        * intros z Child Up. apply Right; [easy|]. pose proof (shape_labelled _ _ Now z Child).
          destruct (phase (C t z)) eqn:Its; try easy.
          rewrite <- (stands_parent _ _ (shape_stands _ _ Now)) in Up by easy.
          rewrite (path_is_led t z next u) in Phase; eauto. easy.
        * destruct Differs. apply (right_out_unique T u); [auto | congruence].
      + split; [eauto|]. apply NNPP. intro Known.
        destruct (has_candidate (C t) u) as [o ?]; [intro; apply Around; auto; lia|].
        destruct (Valid o) as (_ & _ & Agrees); auto. now rewrite <- (Agrees _ Points) in Known.
      + split; [eauto|]. now rewrite <- (Agrees _ Points).
    - apply (by_a_calm_turn (fun _ => False) v x y); auto; try lia. intros t t' s ? ? _ Now Is M.
      destruct (Stays t ltac:(lia)) as [Here ?].
      assert (Ends : ~ quiet (C t) v).
      { intros [_ _ Open]. destruct (Open _ Here) as (_ & ? & []). split; [|auto]. intro. apply Last.
        now apply (child_iff T (C t)); [apply Now | |]. }
      each_move M; shaped T Now Member.
  Qed.

  (** [Out] is right, and a path goes toward its edge. *)
  Definition on_course (v : id) (s : state weights) : Prop :=
    right_out T v (outgoing s) /\ forall u, phase s = Path u -> exists k, outgoing s = Edge k /\ leads T v k u.

  Lemma all_on_course v t : member T v -> rounds (n + n) a t -> rounds n t b -> on_course v (C t v).
  Proof.
    intros Member Rounds Last. wait n leaving n in Rounds as a' First. pose proof (rounds_forward _ _ _ _ Last).
    apply (layers_from_below T the_run (fun t v => on_course v (C t v)) a' t); auto. clear v Member.
    intros v x y Member ? ? Round IH. apply (by_a_calm_turn (on_course v) v x); auto; try lia.
    intros z z' s ? ? Taken Now Is M.
    assert (Sure : forall j u, x <= j <= y -> phase (C j v) = Path u -> outgoing (C j v) <> Unknown)
      by (intros j u ?; apply no_path_is_unsure; [enough_rounds First | enough_rounds Last | easy]).
    assert (Below : forall u, member T u -> up T u = Some v -> right_out T u (outgoing (C z u)))
      by (intros; apply IH; auto; lia).
    destruct (calm_candidate z v) as (o & Found & Right); [lia | easy | easy |].
    assert (Way : forall u, outgoing (C z v) = o -> toward (seen (C z) v) = Some u ->
              exists k, outgoing (C z v) = Edge k /\ leads T v k u).
    { intros u <- Toward. destruct (toward_needs_an_edge _ _ _ Toward) as [k Chosen]. exists k. split; [easy|].
      destruct (toward_is_right T (C z) v k) as (? & ? & ?); try congruence; auto; [apply Now|].
      intros j ? ?. apply (member_child T (C z) v); [apply Now | easy |]. repeat split; auto.
      apply labelled_not_moving, (Around z v); auto; lia. }
    pose proof (fun u => Sure z' u ltac:(lia)) as Stays. rewrite Taken in Stays. clear Taken. unfold on_course.
    each_move M; shaped T Now Member; try (split; [rewrite ?(Current _ Found); congruence | intros; try congruence]).
    - now destruct (Stays u).
    - destruct (Valid o Found) as (Same & ? & _); [apply (Sure z u); auto; lia|]. split; [congruence|]. intros.
      apply Way; congruence.
    - apply Way; [now apply Current | congruence].
  Qed.

  Lemma path_finds_the_edge k v t : right_out T (top T) (Edge k) -> member T v -> rounds (3 * n) a t -> rounds n t b ->
    forall u, leads T v k u -> phase (C t v) = Path u.
  Proof.
    intros Best Member Rounds Last. wait (n + n) leaving n in Rounds as a' First.
    pose proof (rounds_forward _ _ _ _ Last).
    apply (layers_from_above T the_run (fun t v => forall u, leads T v k u -> phase (C t v) = Path u) a' t); auto.
    clear v Member.
    intros v x y Member ? ? Round IH u Leads. pose proof (rounds_forward _ _ _ _ Round).
    assert (Course : forall j z, x <= j <= y -> member T z -> on_course z (C j z))
      by (intros; apply all_on_course; [easy | enough_rounds First | enough_rounds Last]).
    assert (Leaves : leaves T v k) by (apply leaves_leads; eauto).
    assert (Chosen : forall j, x <= j <= y -> outgoing (C j v) = Edge k)
      by (intros; apply (right_out_unique T v); [now apply Course | now apply right_on_the_way]).
    enough (exists z, phase (C y v) = Path z) as [z Heads].
    { destruct (proj2 (Course y v ltac:(lia) Member) _ Heads) as (k' & E & ?). rewrite Chosen in E by lia.
      injection E as <-.
      rewrite Heads. f_equal. eapply leads_one_way; eauto. }
    apply (by_a_calm_turn (fun s => exists z, phase s = Path z) v x); auto; try lia. intros j j' s ? ? Taken Now Is M.
    assert (Holder : has_token (C j) v).
    { unfold has_token. rewrite (stands_parent _ _ (shape_stands _ _ Now)) by easy.
      destruct (up T v) as [p|] eqn:Points; [apply IH; [easy | lia | now right] | exists k; apply Chosen; lia]. }
    pose proof (Chosen j' ltac:(lia)) as Kept. rewrite Taken, <- (Chosen j) in Kept by lia. clear Taken.
    each_move M; shaped T Now Member; eauto.
  Qed.
End Calm.

Section Regions.
  Context `{clean_execution} (K : id -> Prop).
  Context (Within : forall v, K v -> inside v) (Spreads : forall u v, linked u v -> K u -> K v).

  Lemma tree_in_region T x v : member T x -> K x -> member T v -> K v.
  Proof.
    intros Member Own. apply down_from_the_top; [|intros u p ? ?; apply Spreads, linked_sym, (up_linked T); easy].
    revert x Member Own. apply up_to_the_top. intros u p ? ?. now apply Spreads, (up_linked T).
  Qed.

  Lemma has_a_tree t v : (forall u, K u -> ~ moving (C t u)) -> K v -> exists T, member T v /\ stands T (C t).
  Proof.
    intros Calm Own. generalize Own. apply Within in Own. revert v Own.
    refine (from_the_roots _ _ (no_cycles _ (is_sane t)) _ _). intros v Inside IH Own.
    destruct (parent (C t v)) as [p|] eqn:Points;
      [|destruct (tree_at t v) as (T & <- & ?); [repeat split; auto | eauto]].
    assert (K p) by eauto using parent_linked. destruct (IH p) as (T & ? & ?); [apply steady_spec; auto 6 | easy |].
    exists T. eauto 6 using member_child, is_child.
  Qed.

  Context (a b : nat) (Calm : forall t v, a <= t <= b -> K v -> ~ moving (C t v)).

  Lemma calm_shape T v t : member T v -> K v -> stands T (C a) -> rounds (3 * n) a t -> t <= b -> in_shape T (C t).
  Proof. intros Member Own Stands. apply comes_into_shape, stands_while; eauto using tree_in_region. Qed.

  Lemma calm_labelled v t : K v -> rounds (3 * n) a t -> t <= b -> labelled (C t v).
  Proof.
    intros Own Rounds ?. pose proof (rounds_forward _ _ _ _ Rounds).
    destruct (has_a_tree a v) as (T & ? & ?); [intro; apply Calm; lia | easy |]. now apply (calm_shape T v t).
  Qed.

  (** The lightest edge between two trees would be chosen from both sides, and start a wave. *)
  Theorem calm_trees_span T v : rounds (7 * n + 1) a b -> member T v -> K v -> stands T (C a) -> spans T.
  Proof.
    intro Rounds. wait (3 * n) leaving (4 * n + 1) in Rounds as a' First.
    wait (3 * n) leaving (n + 1) in Rounds as x Second.
    wait 1 leaving n in Rounds as y Round.
    enough (None : forall k T u z w, stands T (C a) -> member T u -> K u -> link u z w -> k = edge_key w u z ->
      member T z).
    { intros ? ? ? u z ? [w ?]. eapply None; eauto using tree_in_region. }
    clear T v. induction k as [k IH] using (lighter_edges_first net).
    assert (Chooses : forall T u z w t, stands T (C a) -> member T u -> K u -> link u z w -> k = edge_key w u z ->
              ~ member T z -> x <= t <= y -> phase (C t u) = Path z).
    { intros T u z w t Stands Member Own Link Key Outside ?.
      apply (path_finds_the_edge T a' b) with (k := k); auto; try enough_rounds Second; try enough_rounds Rounds;
        [..|left; eauto].
      - intros j ?. apply (calm_shape T u); auto; [enough_rounds First | lia].
      - intros j v ? ? ? ?. apply calm_labelled; [eauto using tree_in_region | enough_rounds First | lia].
      - split; [|right; exists k; split; [easy|]; apply (leaves_the_top T u); [|eapply LeavesHere]; eauto].
        intros j (v & v' & w' & ? & _ & ? & Out & ->)%leaves_ends; [|easy]. apply at_most_edges. intro Lighter.
        apply Out, (IH (edge_key w' v v')) with (u := v) (w := w'); eauto using tree_in_region. now exists v, v', w'. }
    assert (Meet : forall T u z, stands T (C a) -> member T u -> K u -> linked u z -> ~ member T z -> (u < z)%N ->
              ~ forall t, x <= t <= y -> phase (C t u) = Path z /\ phase (C t z) = Path u).
    { intros T u z Stands Member Own Tied Outside Less Both.
      destruct (its_turn u x y) as (t & t' & s & ? & ? & _ & Taken & M); auto.
      destruct (Both t) as [Here There]; [lia|].
      assert (Is : ~ moving s) by (subst s; apply Calm; auto; lia). clear Taken.
      assert (~ quiet (C t) u).
      { intros [_ _ Open]. destruct (Open _ Here) as (_ & ? & []). split; [|auto]. intro. apply Outside.
        apply (member_child T (C t) u); [|easy..]. apply (calm_shape T u); auto; [enough_rounds First | lia]. }
      each_move M; phases. }
    intros T u z w Stands Member Own Link Key. apply NNPP. intro Outside. assert (Far : K z) by eauto.
    destruct (has_a_tree a z) as (T' & Member' & Stands'); [intro; apply Calm; lia | easy |].
    assert (~ member T' u) by (intro; apply Outside, (same_members (C a) T' T u); auto).
    pose proof (links_symmetric _ _ _ _ _ Link). pose proof Key as Key'. rewrite edge_key_sym in Key'.
    destruct (N.lt_total u z) as [|[->|]]; [apply (Meet T u z) | easy | apply (Meet T' z u)]; eauto.
  Qed.
End Regions.
