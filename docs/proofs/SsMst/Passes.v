(** In a spanning tree that is [at_rest], only [Rec] is enabled. Here are its cases. *)
From SS Require Export SsMst.Chords.

Section Passes.
  Context `{setting} (T : tree) (L : id -> label) (Right : labels_for T L).
  Implicit Types (c : config) (o : @offer weights) (x : pass weights).
  Notation place v := (pos (L v)).

  Record at_rest c : Prop := {
    rest_shape : in_shape T c;
    rest_spans : spans T;
    rest_settled : forall v, member T v -> phase (c v) = Settled;
    rest_closed : forall v, member T v -> outgoing (c v) = NoEdge;
  }.

  Lemma rest_stands c : at_rest c -> stands T c.
  Proof. intro Rest. apply Rest. Qed.

  Lemma rest_label c v : at_rest c -> member T v -> own_label (c v) = L v.
  Proof. intros Rest Member. eapply label_unique; [now apply Rest | apply Right; eauto]. Qed.

  Definition under (v u : id) : Prop := member T u /\ up T u = Some v.

  Definition streaming x : Prop := match x with Start | Offer _ _ => True | _ => False end.
  Definition is_done x : Prop := match x with Done _ _ => True | _ => False end.
  Definition shows x o : Prop := x = Offer (fst o) (snd o).

  (** The node [v], which holds [x], has yet to pass [o] on. *)
  Definition news (v : id) x o : Prop :=
    match x with Start => True | Offer A k => before A (fst o) /\ lighter (snd o) k | _ => False end /\
    up T v <> None /\ before (fst o) (place v).

  Definition sooner o o' : Prop := before (fst o) (fst o') \/ fst o = fst o' /\ lighter (snd o) (snd o').

  Definition available c (v : id) o : Prop := chord T L v o \/ exists u, under v u /\ shows (internal (c u)) o.

  (** The parent has no more need of the offer of [v]. *)
  Definition taken c (v : id) : Prop := forall p o, up T v = Some p -> shows (internal (c v)) o ->
    ~ news p (internal (c p)) o.

  Definition red_below c (v : id) : Prop := exists u best, under v u /\ internal (c u) = Done best true.
  Definition last_edge x : option (key weights) := match x with Offer _ k => Some k | _ => None end.
  Definition best_beats (v : id) (best : option (key weights)) : Prop := exists k, best = Some k /\ beats T v k.

  Inductive pass_move c (v : id) : pass weights -> Prop :=
  | Begins (Was : internal (c v) = Idle) (Called : forall p, up T v = Some p -> streaming (internal (c p)))
      (Idlers : forall u, under v u -> internal (c u) = Idle) : pass_move c v Start
  | Resets (Was : internal (c v) <> Idle) (Called : forall p, up T v = Some p -> internal (c p) = Idle)
      (Passed : up T v = None -> internal (c v) = Start -> (forall u, under v u -> is_done (internal (c u))) /\
        ~ red_below c v) :
      pass_move c v Idle
  | Offers o (Was : streaming (internal (c v))) (Called : forall p, up T v = Some p -> internal (c p) <> Idle)
      (Taken : taken c v) (Spoken : forall u, under v u -> internal (c u) <> Idle /\ internal (c u) <> Start)
      (Available : available c v o) (News : news v (internal (c v)) o)
      (Least : forall o', available c v o' -> news v (internal (c v)) o' -> ~ sooner o' o)
      (Past : forall u o', under v u -> shows (internal (c u)) o' -> before (fst o') (fst o) ->
        news v (internal (c v)) o') :
      pass_move c v (Offer (fst o) (snd o))
  | Finishes is_red (Was : streaming (internal (c v))) (Below : up T v <> None)
      (Called : forall p, up T v = Some p -> internal (c p) <> Idle) (Taken : taken c v)
      (Finished : forall u, under v u -> is_done (internal (c u)))
      (Nothing : forall o, available c v o -> ~ news v (internal (c v)) o)
      (Colour : is_red = true <-> red_below c v \/ best_beats v (last_edge (internal (c v)))) :
      pass_move c v (Done (last_edge (internal (c v))) is_red).

  (** Why [Rec] does not apply. *)
  Record waits c (v : id) : Prop := {
    waits_reset : forall p, up T v = Some p -> internal (c p) = Idle -> internal (c v) = Idle;
    waits_idle : internal (c v) = Idle -> (forall p, up T v = Some p -> streaming (internal (c p))) ->
      (exists u, under v u /\ internal (c u) <> Idle) \/ up T v = None /\ forall u, ~ under v u;
    waits_busy : internal (c v) <> Idle -> up T v = None \/ streaming (internal (c v)) /\ taken c v ->
      streaming (internal (c v)) /\ exists u, under v u /\ ~ is_done (internal (c u)) /\ taken c u;
  }.

  Definition condemns c : Prop :=
    internal (c (top T)) = Start /\ (forall u, under (top T) u -> is_done (internal (c u))) /\ red_below c (top T).

  Context (c : config) (Rest : at_rest c).
  Let Stands := rest_stands c Rest.

  Lemma offer_of_spec (s : state weights) o : offer_of s = Some o <-> shows (internal s) o.
  Proof. unfold offer_of, shows. destruct (internal s), o; cbn; split; try easy; now intros [= -> ->]. Qed.

  Lemma is_news_spec v o : member T v -> is_news (c v) o = true <-> news v (internal (c v)) o.
  Proof.
    intro Member. unfold is_news, news.
    rewrite rest_label, (stands_parent _ _ Stands), !andb_true_iff, position_ltb_spec by easy.
    assert (is_some (up T v) = true <-> up T v <> None) as -> by now destruct (up T v).
    destruct (internal (c v)); rewrite ?andb_true_iff, ?position_ltb_spec, ?key_ltb_spec; intuition congruence.
  Qed.

  Lemma all_under v test : member T v ->
    reflect (forall u, under v u -> test (c u) = true) (forallb (fun y => test (its_state y)) (children (seen c v))).
  Proof.
    intro Member. apply iff_reflect. rewrite all_children. now setoid_rewrite (child_iff T c v _ Stands Member).
  Qed.

  Lemma not_all_under v (P : id -> Prop) : ~ (forall u, under v u -> P u) -> exists u, under v u /\ ~ P u.
  Proof. intros [u Fails%imply_to_and]%not_all_ex_not. eauto. Qed.

  Lemma idle_spec v : member T v -> reflect (forall u, under v u -> internal (c u) = Idle)
    (children_are_idle (seen c v)).
  Proof.
    intro Member. unfold children_are_idle.
    destruct (all_under v (fun s => match internal s with Idle => true | _ => false end) Member) as [All|Fails];
      constructor.
    - intros u ?%All. now destruct (internal (c u)).
    - intro All. apply Fails. now intros u ->%All.
  Qed.

  Lemma report_spec v : member T v ->
    match children_report_red (seen c v) with
    | Some is_red => (forall u, under v u -> is_done (internal (c u))) /\ (is_red = true <-> red_below c v)
    | None => exists u, under v u /\ ~ is_done (internal (c u))
    end.
  Proof.
    intro Member. unfold children_report_red.
    destruct (all_under v (fun s => match internal s with Done _ _ => true | _ => false end) Member)
      as [All|(u & ? & ?)%not_all_under].
    - split; [intros u ?%All; now destruct (internal (c u))|].
      rewrite (some_child c v (fun s => match internal s with Done _ r => r | _ => false end)).
      setoid_rewrite (child_iff T c v _ Stands Member). split; [|intros (u & ? & ? & E); exists u; now rewrite E].
      intros (u & ? & ?). destruct (internal (c u)) eqn:?; try easy. subst. now exists u, best.
    - exists u. now destruct (internal (c u)).
  Qed.

  Lemma beats_spec v best : member T v -> beats_parent_edge (seen c v) best = true <-> best_beats v best.
  Proof.
    intro Member. unfold beats_parent_edge, best_beats, beats. pose proof (stands_parent _ _ Stands v Member) as Points.
    destruct best as [k|]; [|split; [easy | now intros (? & ? & _)]]. destruct (up T v) as [p|] eqn:Up.
    - destruct (up_linked T v p Member Up) as [w Link]. rewrite (parent_peer_link c v p w), key_ltb_spec by easy.
      split; [eauto 7|].
      intros (? & [= <-] & ? & w' & [= <-] & ? & ?). unfold edge_to. fields.
      now rewrite (link_weight_unique net v p w w').
    - rewrite no_parent_peer by easy. split; [easy | now intros (? & _ & ? & ? & ? & _)].
  Qed.

  Lemma available_spec v o : member T v -> In (Some o) (map (offer_through (seen c v)) (neighbors (seen c v))) <->
    available c v o.
  Proof.
    intro Member.
    assert (One : forall z w, link v z w -> offer_through (seen c v) (Neighbor z (c z) w) = Some o <->
              under v z /\ shows (internal (c z)) o \/
              up T v <> Some z /\ up T z <> Some v /\ exists y, nearest_common_ancestor (up T) v z y /\
                o = (place y, edge_key w v z)).
    { intros z w Link. assert (Far : member T z) by (eapply Rest; eauto).
      unfold offer_through, is_parent, edge_to, under. fields.
      pose proof (stands_still _ _ Stands z Far). destruct (is_child_of_spec (c z) v) as [Child|Child];
        rewrite (stands_parent _ _ Stands) in Child by easy; [rewrite offer_of_spec; tauto|].
      rewrite (stands_parent _ _ Stands), !rest_label by easy.
      destruct (pointer_eqb_spec (up T v) (Some z)); [split; [easy|tauto]|].
      split.
      - destruct (nearest_exists T L Right v z) as (y & ? & ->); auto. intros [= <-]. right. repeat (split; [tauto|]).
        eauto.
      - intros [|(_ & _ & y & Nearest & ->)]; [tauto|].
        now rewrite (nca_of_nearest net _ _ L (up_forest T) Right v z y) by eauto. }
    rewrite in_map_iff. split.
    - intros (y & Gives & (z & w & Link & ->)%in_neighbors).
      apply One in Gives as [|(? & ? & y & ?)]; [right; eauto | left | easy].
      now exists z, w, y.
    - intros [(z & w & y & Link & ? & ? & ?)|(z & Under & ?)];
        [|destruct (linked_sym _ _ (up_linked T z v (proj1 Under) (proj2 Under))) as [w Link]];
        exists (Neighbor z (c z) w); rewrite in_neighbors, One by easy; split; eauto 6.
  Qed.

  Lemma offer_order_lt o o' : is_lt (offer_order o o') = true <-> sooner o o'.
  Proof.
    unfold sooner. rewrite <- position_order_lt, <- position_order_eq, <- key_order_lt, <- then_by_lt.
    unfold offer_order.
    now destruct (then_by _ _).
  Qed.

  Lemma next_offer_spec v : member T v ->
    match next_offer (seen c v) with
    | Some o => available c v o /\ news v (internal (c v)) o /\ forall o', available c v o' ->
      news v (internal (c v)) o' -> ~ sooner o' o
    | None => forall o, available c v o -> ~ news v (internal (c v)) o
    end.
  Proof.
    intro Member. unfold next_offer. pose proof (fun o => available_spec v o Member) as Available.
    set (all := map _ _) in *.
    enough (Spec : match fold_left (least_news (seen c v)) all None with
            | Some o => In (Some o) all /\ news v (internal (c v)) o /\ forall o', In (Some o') all ->
              news v (internal (c v)) o' -> ~ sooner o' o
            | None => forall o, In (Some o) all -> ~ news v (internal (c v)) o
            end) by (destruct (fold_left _ _ _); setoid_rewrite <- Available; exact Spec).
    clear Available. clearbody all. induction all as [|[o|] l IH] using rev_ind; [easy | ..]; rewrite fold_left_app;
      cbn [fold_left least_news].
    2: { destruct (fold_left _ l None); setoid_rewrite in_app_iff; cbn; [|intros ? [|[|]]; [auto|easy..]].
         destruct IH as (? & ? & ?). repeat (split; [auto|]). intros ? [|[|]]; [auto|easy..]. }
    assert (Irrefl : ~ sooner o o) by (intros [?%before_irrefl|[_ ?%lighter_irrefl]]; easy).
    pose proof (is_news_spec v o Member) as News. fields. destruct (is_news (c v) o); cbn [andb].
    - destruct (fold_left _ l None) as [m|].
      + destruct IH as (? & ? & Least). pose proof (offer_order_lt o m) as Less.
        destruct (is_lt _); setoid_rewrite in_app_iff; cbn.
        * repeat (split; [tauto|]). intros o' [Old|[[= <-]|[]]] Its Sooner; [|easy]. apply (Least o' Old Its).
          unfold sooner in *. destruct Sooner as [|[-> ?]], (proj1 Less eq_refl) as [|[<- ?]];
            eauto using before_trans, lighter_chain.
        * repeat (split; [tauto|]). intros o' [|[[= <-]|[]]]; [auto|]. now rewrite <- Less.
      + setoid_rewrite in_app_iff. cbn. repeat (split; [tauto|]). intros o' [?%IH|[[= <-]|[]]]; easy.
    - assert (~ news v (internal (c v)) o) by now rewrite <- News.
      destruct (fold_left _ l None); setoid_rewrite in_app_iff; cbn; [|intros ? [|[[= <-]|[]]]; auto].
      destruct IH as (? & ? & ?). repeat (split; [auto|]). intros ? [|[[= <-]|[]]]; auto.
  Qed.

  Definition pass_result (v : id) (l : line) (Q : Prop) : Prop :=
    l = Skip /\ Q \/ exists x, l = set_internal (seen c v) x /\ pass_move c v x.

  Lemma stream_cases v p : member T v -> up T v = Some p -> streaming (internal (c v)) -> internal (c p) <> Idle ->
    pass_result v (stream (seen c v) (c p)) (taken c v -> exists u, under v u /\ ~ is_done (internal (c u)) /\
      taken c u).
  Proof.
    intros Member Points Was Busy. assert (Above : member T p) by eauto using member_up. unfold stream. fields.
    assert (Called : forall q, up T v = Some q -> internal (c q) <> Idle) by congruence.
    destruct (match offer_of (c v) with Some _ => _ | None => _ end) eqn:Pending.
    { left. split; [easy|]. intro Taken. destruct (offer_of (c v)) as [o|] eqn:Shown; [|easy].
      destruct (Taken p o); [easy | now apply offer_of_spec | now apply is_news_spec]. }
    assert (Taken : taken c v).
    { intros q o ? Shown%offer_of_spec. replace q with p by congruence. rewrite Shown in Pending.
      rewrite <- is_news_spec; congruence. }
    assert (Blocker : forall u, under v u -> ~ is_done (internal (c u)) ->
              (forall o, shows (internal (c u)) o -> ~ news v (internal (c v)) o) ->
              pass_result v Skip (taken c v -> exists u, under v u /\ ~ is_done (internal (c u)) /\ taken c u)).
    { intros u Under ? ?. left. split; [easy|]. exists u. do 2 (split; [easy|]). intros q o ?. destruct Under.
      replace q with v by congruence. auto. }
    unfold children_have_spoken.
    destruct (all_under v (fun s => match internal s with Offer _ _ | Done _ _ => true | _ => false end) Member)
      as [Spoken|(u & ? & ?)%not_all_under]; cbn [orb negb];
        [|apply (Blocker u); unfold shows; now destruct (internal (c u))].
    pose proof (next_offer_spec v Member) as Next. destruct (next_offer (seen c v)) as [[A k]|].
    - destruct Next as (? & ? & ?). unfold cannot_precede. fields.
      destruct (all_under v (fun s => match offer_of s with Some o => negb (position_ltb (fst o) A) || is_news (c v) o |
        None => true end) Member)
        as [Past|(u & ? & Behind)%not_all_under].
      + right. eexists. split; [easy|]. apply (Offers c v (A, k)); auto.
        * intros u ?%Spoken. now destruct (internal (c u)).
        * intros u o Test%Past Shown%offer_of_spec Early%position_ltb_spec. cbn [fst] in *.
          rewrite Shown, Early in Test. now apply is_news_spec.
      + apply (Blocker u); [easy | unfold offer_of in Behind; now destruct (internal (c u)) |].
        intros o Shown%offer_of_spec New%is_news_spec; [|easy]. now rewrite Shown, New, orb_true_r in Behind.
    - pose proof (report_spec v Member) as Report. destruct (children_report_red _) as [below|].
      + right. eexists. split; [easy|]. destruct Report as [? Colour].
        replace (option_map snd (offer_of (c v))) with (last_edge (internal (c v)))
          by (unfold offer_of; now destruct (internal (c v))).
        apply Finishes; auto; [congruence|]. now rewrite orb_true_iff, Colour, beats_spec.
      + destruct Report as (u & ? & ?). apply (Blocker u); auto. intros o ?. apply Next. right. eauto.
  Qed.

  Lemma follow_cases v p : member T v -> up T v = Some p -> pass_result v (follow_pass (seen c v) (c p)) (waits c v).
  Proof.
    intros Member Points. pose proof (stream_cases v p Member Points) as Stream. unfold follow_pass. fields.
    destruct (classic (internal (c v) = Idle)) as [Was|Was]; [|destruct (classic (internal (c p) = Idle)) as [Off|On]].
    - rewrite Was. destruct (classic (streaming (internal (c p)))) as [On|Off].
      + replace (match internal (c p) with Start | Offer _ _ => _ | _ => _ end)
          with (if children_are_idle (seen c v) then set_internal (seen c v) Start else Skip)
            by now destruct (internal (c p)).
        destruct (idle_spec v Member) as [|?%not_all_under];
          [right; eexists; split; [easy | apply Begins; auto; congruence]|].
        left. split; [easy|]. split; auto; easy.
      + left. split; [destruct (internal (c p)); cbn in Off; tauto|]. split; try easy. intros _ On.
        now specialize (On p Points).
    - right. exists Idle. split; [rewrite Off; now destruct (internal (c v)) | apply Resets; congruence].
    - destruct (classic (streaming (internal (c v)))) as [Streams|Over].
      + replace (match internal (c v) with Idle => _ | _ => _ end) with (stream (seen c v) (c p))
          by now destruct (internal (c v)), (internal (c p)).
        destruct (Stream Streams On) as [[? ?]|]; [left | now right]. split; [easy|]. split; try easy; [congruence|].
        intros _ [|[]]; [congruence | auto].
      + left. split; [destruct (internal (c v)), (internal (c p)); cbn in *; tauto|]. split; try easy; [congruence|].
        intros _ [|[]]; [congruence | easy].
  Qed.

  Lemma lead_cases : pass_result (top T) (lead_pass (seen c (top T))) (waits c (top T)) \/
    lead_pass (seen c (top T)) = start_wave (seen c (top T)) Rec.
  Proof.
    pose proof (top_member T) as Member. pose proof (top_is_root T) as Top. unfold lead_pass. fields.
    destruct (internal (c (top T))) eqn:Was; try (left; right; eexists; split; [easy | apply Resets; congruence]).
    - left. destruct (children (seen c (top T))) as [|y l] eqn:Children; cbn [hd_error is_some andb].
      + left. split; [easy|]. split; try congruence. intros _ _. right. split; [easy|].
        intros u Child%(child_iff T c); auto.
        pose proof Child as [[w ?] _]. apply (@in_nil _ (Neighbor u (c u) w)). rewrite <- Children.
        apply in_view_children. eauto.
      + destruct (idle_spec _ Member) as [|?%not_all_under];
          [right; eexists; split; [easy | apply Begins; auto; congruence]|].
        left. split; [easy|]. split; auto; congruence.
    - pose proof (report_spec _ Member) as Report.
      destruct (children_report_red _) as [[]|]; [now right | left; right | left; left].
      + eexists. split; [easy|]. apply Resets; try congruence. intros _ _. now destruct Report as [? <-].
      + split; [easy|]. split; try congruence. intros _ _. rewrite Was. split; [easy|].
        destruct Report as (u & Under & ?).
        exists u. do 2 (split; [easy|]). intros p o ? _ (_ & ? & _). destruct Under. congruence.
  Qed.

  Theorem rest_move v s : member T v -> move c v s ->
    s = c v /\ waits c v \/ (exists x, s = with_internal (c v) x /\ pass_move c v x) \/
    v = top T /\ s = with_phase (c v) (Moving None 0) /\ condemns c.
  Proof.
    intros Member M. pose proof (rest_shape _ Rest) as Shape. pose proof (rest_settled _ Rest v Member).
    pose proof (rest_closed _ Rest v Member) as None'. pose proof (stands_parent _ _ Stands v Member) as Points.
    assert (Tokenless : ~ has_token c v).
    { unfold has_token. destruct (parent (c v)) as [p|] eqn:Up; [|intros []; congruence].
      rewrite (rest_settled _ Rest); [easy | eauto using member_parent]. }
    assert (Cases : pass_result v (pass_line c v) (waits c v) \/ pass_line c v = start_wave (seen c v) Rec).
    { unfold pass_line. rewrite Points. destruct (up T v) eqn:Up; [left; now apply follow_cases|].
      rewrite (only_root T v) by easy. apply lead_cases. }
    each_move M; shaped T Shape Member.
    - destruct Differs. rewrite None'. symmetry. apply (right_when_spanning T v); [apply Rest | easy |].
      apply (candidate_is_right T c); auto.
      + intros z ? _. assert (Far : member T z) by (eapply Rest; eauto). split; [easy|]. intros _. apply N.eqb_eq.
        now rewrite (proj2 (right_label_root T z _ Far (shape_label _ _ Shape z Far))),
          (proj2 (right_label_root T v _ Member (shape_label _ _ Shape v Member))).
      + intros u Below _. rewrite (rest_closed _ Rest) by easy. split; [|auto].
        intros k (y & z & w & ? & _ & ? & [] & _)%leaves_ends; [eapply Rest; eauto | easy].
    - right. left. exists x. split; [easy|]. rewrite Line in Cases.
      destruct Cases as [[[[=] _]|(y & [= <-] & ?)]|[= E]]; [easy | congruence].
    - right. right. assert (v = top T) as -> by (apply only_root; congruence). repeat (split; [easy|]).
      pose proof (report_spec _ Member) as Report. rewrite Red in Report. tauto.
    - left. split; [easy|]. rewrite Line in Cases by easy. now destruct Cases as [[[]|(y & [=] & _)]|[=]].
  Qed.

  (** Nothing but [In] matters in a tree at rest. *)
  Lemma stays_at_rest c' : (forall v, member T v -> exists x, c' v = with_internal (c v) x) -> at_rest c'.
  Proof.
    intro Same. pose proof Rest as [[[Still Points _] Hops Sizes Labelled Labels] Spans ? ?].
    split; [split; [split|..]|..]; try easy; try solve [intros v Member; destruct (Same v Member) as [x ->]; fields;
      auto].
    - intros v u Member (Tied & Up & _). assert (Far : member T u) by eauto. destruct (Same u Far) as [x E].
      rewrite E in Up. now rewrite <- Points.
    - intros v p Member Up. destruct (Same v Member) as [? ->], (Same p) as [? ->]; fields; eauto using member_up.
  Qed.
End Passes.
