(** From a clean configuration, a component is legitimate within O(n²) rounds.

    It gathers at most three times. The first tree may hold stale [In]s, which can start a wave. The
    second is ripe, and its pass condemns every edge outside the minimum forest. The wave that follows
    cuts them all, only edges of that forest are added, and so the third tree is the minimum one. *)
From SS Require Export SsMst.Merging SsMst.Ripening SsMst.Closure.

Definition check_rounds (nodes : nat) : nat := 6 * nodes + (2 * pass_rounds nodes + 2).
Definition recovery_rounds (nodes : nat) : nat := 3 * (merge_rounds nodes + check_rounds nodes).

Section Recovery.
  Context `{clean_execution} (v0 : id) (Anchor : inside v0).
  Notation near := (near v0).

  (** * The wave after a verdict *)

  (** The wave is coming down to [v], which keeps its verdict until then. *)
  Inductive doomed (c : config) (v : id) : Prop :=
    Doomed p : phase (c v) = Settled -> is_done (internal (c v)) -> parent (c v) = Some p -> linked v p ->
      (~ moving (c p) -> doomed c p) -> doomed c v.

  (** Each edge that a node has, or is about to take, is in the minimum forest or is going to be cut. *)
  Record mending (c : config) (v : id) : Prop := {
    mending_parent : forall p, ~ moving (c v) -> parent (c v) = Some p -> in_minimum_forest net v p \/ doomed c v /\
      red c v;
    mending_wave : forall p d, phase (c v) = Moving (Some p) d -> in_minimum_forest net v p \/ parent (c v) = Some p /\
      red c v;
    mending_path : forall u, phase (c v) = Path u -> in_minimum_forest net v u;
  }.

  Lemma same_red (c c' : config) v : parent (c' v) = parent (c v) -> internal (c' v) = internal (c v) -> red c v ->
    red c' v.
  Proof.
    unfold red, parent_edge_is_red, beats_parent_edge, parent_peer. fields. intros -> ->.
    destruct (internal (c v)) as [| | |[k|] ?], (parent (c v)) as [p|]; try easy.
    destruct (find_cases c v p) as [(w & Link & ->)|[_ ->]]; [now rewrite (find_link c' v p w) | easy].
  Qed.

  Lemma doomed_step t v : doomed (C t) v -> internal (C (S t) v) = internal (C t v) /\
    (~ moving (C (S t) v) -> doomed (C (S t)) v).
  Proof.
    induction 1 as [v p Was Over Points Tied Higher IH]. assert (Unmoving : ~ moving (C t v)) by phases.
    assert (internal (C (S t) v) = internal (C t v) /\ (~ moving (C (S t) v) -> phase (C (S t) v) = Settled))
      as [Kept Is].
    { step t v; try easy; try phases; destruct (Higher (proj1 (quiet_parent _ _ Quiet p Points))) as [? ? Too _ _ _];
        exfalso.
      - unfold has_token in Token. rewrite Points in Token. congruence.
      - unfold pass_line, follow_pass in Line. rewrite Points in Line. fields.
        now destruct (internal (C t v)), (internal (C t p)). }
    split; [easy|]. intro. apply Doomed with p; rewrite ?Kept, ?keeps_parent; auto.
    destruct (is_moving_spec (C t p)); [|now apply IH].
    rewrite (held_by_child t p v); [easy | easy | repeat split; auto | phases].
  Qed.

  Lemma not_doomed_at_the_token (c : config) v u : ~ moving (c v) -> has_token c v -> parent (c u) = Some v ->
    ~ doomed c u.
  Proof.
    intros Unmoving Token Points [p _ _ ? _ Higher]. replace p with v in * by congruence.
    destruct (Higher Unmoving) as [q _ _ Up _ Top]. unfold has_token in Token. rewrite Up in Token.
    destruct Top; phases.
  Qed.

  Lemma stays_mending a t v : (forall r, near r -> is_root (C t) r -> touched a t r) ->
    (forall u, near u -> mending (C t) u) -> near v -> mending (C (S t)) v.
  Proof.
    intros Roots All Own. pose proof (near_inside v0 Anchor v Own) as Inside.
    destruct (All v Own) as [Parent Follower Chooser].
    destruct (is_moving_spec (C t v)) as [(np & nd & Was)%moving_cases|Was].
    { destruct (moving_step _ _ _ _ Was) as [Same|[Is _ Place _ _]]; split; try congruence;
        [rewrite Same; intros; phases | |].
      - rewrite Same. intros p d [|[]]%Follower; [auto | right]. split; [easy|].
        apply (same_red (C t)); congruence || easy.
      - intros p _ Points. destruct Place as [(? & _ & Uncut)|[]]; [|congruence].
        replace np with (Some p) in * by congruence.
        destruct (Follower _ _ Was) as [|[]]; [auto | now destruct Uncut]. }
    pose proof (keeps_parent _ _ Was) as Kept.
    assert (Marked : forall p, parent (C t v) = Some p ->
              in_minimum_forest net v p \/ (~ moving (C (S t) v) -> doomed (C (S t)) v) /\ red (C (S t)) v).
    { intros p [|[[? ?]%doomed_step ?]]%Parent; eauto using same_red. }
    split; [rewrite Kept; intros p ? ?%Marked; tauto | intros p d Is | intros u Is].
    - rewrite Kept. destruct (setting_out t v Was ltac:(phases)) as [q ? ? Up|u| ];
        [|replace p with u by congruence; auto | congruence].
      replace p with q by congruence. destruct (Marked q Up); tauto.
    - clear Marked Kept. step t v; try phases; try (apply Chooser; congruence).
      replace u0 with u in * by congruence. unfold has_token in Token.
      destruct (at_the_token a t v) as (T & Member & Reported); auto; try congruence;
        [intros p E; now rewrite E in Token | |].
      { intros r OnPath. apply Roots; [|now apply on_path_root in OnPath]. clear - OnPath Own.
        induction OnPath as [|p v _ IH _ [? _]]; eauto using near_spreads, linked_sym. }
      destruct (token_chooses T _ Reported v Member Token) as (_ & u' & ? & k & _ & Best & Leads).
      replace u' with u in * by congruence.
      destruct (classic (member T u)) as [Below|]; [|eauto using chosen_edge_is_minimum].
      destruct Leads as [(? & _ & ? & _)|(_ & Points & _)]; [easy|].
      destruct (proj2 (child_iff T (C t) v u (reported_stands _ _ Reported) Member) (conj Below Points))
        as (Tied & Up & ?).
      destruct (mending_parent _ _ (All u (near_spreads v0 v u Tied Own)) v) as [|[Doom _]]; auto;
        [now apply in_minimum_forest_sym|].
      now apply (not_doomed_at_the_token _ v) in Doom.
  Qed.

  Lemma verdict_starts_mending T L t v : labels_for T L -> spans T -> ripe T L (C t) -> member T v ->
    moving (C (S t) v) ->
    moving (C (S t) (top T)) /\ forall u, member T u -> mending (C (S t)) u /\ (is_root (C (S t)) u -> False).
  Proof.
    intros Right Spans Ripe Member Is.
    destruct (ripe_wave_is_a_verdict T L Right Spans t v Ripe Member Is)
      as (Rest & (Started & Finished & _) & -> & Front).
    split; [easy|]. pose proof (rest_stands _ _ Rest) as Stands.
    pose proof (all_have_finished T L (C t) (ripe_sure _ _ _ Ripe _ Member) Started Finished) as All.
    assert (Same : forall u p, member T u -> up T u = Some p -> C (S t) u = C t u).
    { intros u p Own Points. destruct (step_move t u) as (s & -> & [->|[_ M]]); [easy|]. pose proof (top_is_root T).
      destruct (rest_move T L Right _ Rest u s Own M) as [[]|[(x & _ & Pass)|[]]]; [easy | exfalso | congruence].
      pose proof (proj2 (All u Own) ltac:(congruence)) as Over. destruct Pass; try now destruct (internal (C t u)).
      specialize (Called p Points). assert (Above : member T p) by eauto using member_up. destruct (up T p) eqn:Higher.
      - pose proof (proj2 (All p Above) ltac:(congruence)) as Too. now rewrite Called in Too.
      - rewrite (only_root T p) in Called by easy. congruence. }
    assert (Doom : forall u, member T u -> ~ moving (C (S t) u) -> doomed (C (S t)) u).
    { refine (down_from_the_top T _ _ _); [easy|]. intros u p Own Points IH _.
      apply Doomed with p; rewrite ?(Same u p), ?(stands_parent _ _ Stands); eauto using up_linked;
        [now apply Rest | apply All; congruence || easy]. }
    intros u Own. destruct (up T u) as [p|] eqn:Points.
    2: { rewrite (only_root T u) by easy. split; [split; congruence || easy | now intros (_ & ? & _)]. }
    pose proof (Same u p Own Points) as E. pose proof (rest_settled _ _ Rest u Own).
    pose proof (stands_parent _ _ Stands u Own).
    split; [split; try congruence | intros (_ & _ & ?); congruence]. intros q ? ?. replace q with p by congruence.
    destruct (classic (flawed T L u)); [right | eauto using unflawed_is_minimum]. split; [auto|].
    apply (same_red (C t)); try congruence.
    destruct (All u Own) as [Truth%sure_is_truthful Over]. specialize (Over ltac:(congruence)).
    unfold red, parent_edge_is_red, truthful in *. fields. destruct (internal (C t u)); try easy.
    apply (beats_spec T _ Rest); tauto.
  Qed.

  Lemma mended_is_minimum a t T : (forall u, near u -> mending (C a) u /\ ~ is_root (C a) u) -> a <= t ->
    member T v0 -> spans T -> stands T (C t) -> is_minimum T.
  Proof.
    intros First Later Member Spans Stands.
    assert (Mending : forall u, near u -> mending (C t) u /\ (is_root (C t) u -> touched a t u)).
    { clear Stands. induction Later as [|t Later IH]; intros u Own;
        [split; [now apply First | intro; now destruct (First u)]|].
      split; [apply (stays_mending a); auto; intros; now apply IH|]. intros (? & ? & Top).
      apply (touched_later a t); [|lia].
      destruct (is_moving_spec (C t u)); [now apply touched_now|]. apply IH; [easy|]. now rewrite keeps_parent in Top. }
    intros v p Own Points. rewrite <- (stands_parent _ _ Stands) in Points by easy.
    destruct (Mending v) as [[Parent _ _] _]; [now apply (near_members v0 T)|].
    destruct (Parent p) as [|[Doom _]]; auto; [now apply Stands|]. exfalso. clear Points Parent.
    induction Doom as [v q _ _ ? _ _ IH]. assert (member T q) by eauto using member_parent.
    apply IH; [now apply Stands | easy].
  Qed.

  (** * Three gatherings *)

  Definition finished (t : nat) : Prop := exists T L, member T v0 /\ labels_for T L /\ perfect T L (C t).

  Lemma stays_finished t u : finished t -> t <= u -> finished u.
  Proof.
    intros (T & L & ? & Right & ?) Later. exists T, L. do 2 (split; [easy|]). induction Later as [|u _ IH]; [easy|].
    apply (stays_perfect T L Right _ _ IH). intros v _. destruct (step_move u v) as (s & -> & ?). tauto.
  Qed.

  Lemma standing_finishes T a b : member T v0 -> spans T -> (forall t, a <= t <= b -> stands T (C t)) ->
    rounds (check_rounds n) a b -> finished b.
  Proof.
    unfold check_rounds. intros Member Spans Stands Rounds. destruct (labels_for_exist T) as [L Right].
    wait (3 * n) leaving (3 * n + (2 * pass_rounds n + 2)) in Rounds as a' First.
    wait (n + n) leaving (n + (2 * pass_rounds n + 2)) in Rounds as x Second.
    wait (2 * pass_rounds n + 2) leaving n in Rounds as y Third.
    assert (Shape : forall t, a' <= t <= b -> in_shape T (C t))
      by (intros; apply (comes_into_shape T a b); [easy | enough_rounds First | lia]).
    assert (Rest : forall t, x <= t <= y -> at_rest T (C t)).
    { intros t ?. assert (Course : forall v, member T v -> on_course T v (C t v)).
      { intros v ?. apply (all_on_course T a' b); auto; [|enough_rounds Second | enough_rounds Rounds]. intros.
        apply Shape; eauto. }
      assert (None : forall v, member T v -> outgoing (C t v) = NoEdge)
        by (intros v ?; apply (right_when_spanning T v); auto; now apply Course).
      split; auto; [apply Shape; lia|]. intros v Own. pose proof (shape_labelled _ _ (Shape t ltac:(lia)) v Own).
      destruct (phase (C t v)) eqn:Phase; try easy. apply (Course v Own) in Phase as (k & E & _).
      now rewrite None in E. }
    destruct (tree_is_acquitted T L Right x y Rest Third) as (t & ? & ?). apply (stays_finished t); [|lia].
    exists T, L. auto using acquitted_is_perfect.
  Qed.

  Lemma finishes_or_is_touched T a b : member T v0 -> spans T -> stands T (C a) -> rounds (check_rounds n) a b ->
    finished b \/ exists t v, a <= t < b /\ (forall u, a <= u <= t -> stands T (C u)) /\ member T v /\
      moving (C (S t) v).
  Proof.
    intros Member Spans Stands Rounds.
    destruct (classic (exists t, a <= t <= b /\ ~ stands T (C t))) as [(x & ? & Fallen)|Always].
    - right. destruct (first_time (fun t => ~ stands T (C t)) a x) as (t & ? & Falls & Before); try tauto.
      assert (Standing : forall u, a <= u <= t -> stands T (C u)) by (intros; apply NNPP; auto).
      apply NNPP. intro None. apply Falls, stands_on; [apply Standing; lia|]. intros v ? ?. apply None. exists t, v.
      split; [lia|auto].
    - left. apply (standing_finishes T a); auto. intros t ?. apply NNPP. eauto.
  Qed.

  (** After a wave in a component that has been gathered, it gathers as a ripe tree. *)
  Lemma gathers_ripe g a b v : gathered v0 (C g) -> g <= a -> near v -> moving (C a v) -> rounds (merge_rounds n) a b ->
    exists T L t, a <= t <= b /\ member T v0 /\ spans T /\ labels_for T L /\ ripe T L (C t).
  Proof.
    intros (T0 & Member0 & Spans0 & _ & Labelled) Later Own Wave Rounds.
    assert (Counted : forall t, g <= t -> forall u, near u -> counted (C t) u).
    { induction 1 as [|t _ IH]; intros u Near; [apply (near_members v0 T0), Labelled in Near; auto; intro; phases|].
      apply stays_counted; eauto using near_inside, near_spreads. }
    destruct (component_gathers v0 a b Anchor Rounds) as (t & ? & T & Member & Spans & Stands & _).
    destruct (birth a t (top T)) as (T' & x & Top & ? & Born & _ & Intact); [now apply top_root | | |].
    - apply (up_to_the_top T (touched a t)) with (v := v);
        [|now apply (near_members v0 T) | exists a; split; [lia|easy]].
      intros u p ? ? ?. apply (touched_parent _ _ u); eauto;
        [now apply Stands | now rewrite (stands_parent _ _ Stands)].
    - intros (p & u & Above%(on_path_member _ T) & Leads & ?); [|easy].
      apply (stands_still _ _ Stands u); eauto using path_is_linked.
    - destruct (Intact t) as [Stands' _]; [lia|]. assert (Shared : member T' (top T)) by (rewrite <- Top; auto).
      assert (Same : forall u, member T' u <-> member T u) by (split; apply (same_members (C t)) with (x := top T);
        auto).
      assert (Spans' : spans T') by (intros u z; rewrite !Same; apply Spans). apply Same in Member.
      destruct (labels_for_exist T') as [L Right]. exists T', L, x. split; [lia|]. do 3 (split; [easy|]).
      apply born_ripe; [apply Intact; lia | now rewrite Top |]. intros u ?.
      apply Counted; [lia | now apply (near_members v0 T')].
  Qed.

  Theorem component_finishes a b : rounds (recovery_rounds n) a b -> finished b.
  Proof.
    unfold recovery_rounds. set (m := merge_rounds n). set (k := check_rounds n). intro Rounds.
    wait m leaving (2 * m + 3 * k) in Rounds as m1 Merge1. wait k leaving (2 * m + 2 * k) in Rounds as k1 Check1.
    wait m leaving (m + 2 * k) in Rounds as m2 Merge2. wait k leaving (m + k) in Rounds as k2 Check2.
    wait m leaving k in Rounds as m3 Merge3.
    destruct (component_gathers v0 a m1 Anchor Merge1) as (g & ? & Gathered).
    pose proof Gathered as (T1 & Member1 & Spans1 & Stands1 & _).
    destruct (finishes_or_is_touched T1 g k1) as [|(t1 & v1 & ? & _ & Own1 & Wave1)]; auto;
      [enough_rounds Check1 | now apply (stays_finished k1); [|lia] |].
    destruct (gathers_ripe g (S t1) m2 v1) as (T2 & L2 & g2 & ? & Member2 & Spans2 & Right2 & Ripe2); auto;
      [lia | now apply (near_members v0 T1) | enough_rounds Merge2 |].
    destruct (finishes_or_is_touched T2 g2 k2) as [|(t2 & v2 & ? & Stands2 & Own2 & Wave2)]; auto;
      [apply Ripe2 | enough_rounds Check2 | now apply (stays_finished k2); [|lia] |].
    destruct (verdict_starts_mending T2 L2 t2 v2) as [_ Mending]; auto;
      [apply (stays_ripe T2 L2 Right2 Spans2 g2 t2); auto; lia|].
    destruct (gathers_ripe g (S t2) m3 v2) as (T3 & L3 & g3 & ? & Member3 & Spans3 & Right3 & Ripe3); auto;
      [lia | now apply (near_members v0 T2) | enough_rounds Merge3 |].
    assert (Minimum : is_minimum T3).
    { apply (mended_is_minimum (S t2) g3); try easy; [|apply Ripe3]. intros u ?.
      now apply Mending, (near_members v0 T2). }
    destruct (finishes_or_is_touched T3 g3 b) as [|(t3 & v3 & ? & Stands3 & Own3 & Wave3)]; auto;
      [apply Ripe3 | enough_rounds Rounds |].
    assert (Ripe : ripe T3 L3 (C t3)) by (apply (stays_ripe T3 L3 Right3 Spans3 g3 t3); auto; lia).
    destruct (ripe_wave_is_a_verdict T3 L3 Right3 Spans3 t3 v3 Ripe Own3 Wave3) as (_ & (? & ? & Red) & _).
    apply (red_means_flawed T3 L3) in Red as (v & ? & Flawed); auto; [|now apply Ripe].
    now apply (minimum_is_unflawed T3 L3) in Flawed.
  Qed.
End Recovery.

Theorem clean_becomes_legitimate `{clean_execution} a b : rounds (recovery_rounds n) a b -> legitimate net (C b).
Proof.
  intros Rounds v Inside. destruct (component_finishes v Inside a b Rounds) as (T & L & ? & ? & ?).
  apply (perfect_is_legitimate _ T L); auto using is_sane.
Qed.
