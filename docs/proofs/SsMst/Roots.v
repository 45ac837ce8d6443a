(** Equal roots mean one fragment, for every label that was given after a wave.

    A label that names [r] is [rooted] if the pointers lead from it to [r], or to a wave that is
    waiting for it and that [r] in turn has to wait for. So [r] cannot label a new fragment while a
    label of its old one is left. *)
From SS Require Export SsMst.Settling.

Section Rooted.
  Context `{setting} (c : config) (r : id).

  (** If [p] is moving, its wave has already been at [v]. *)
  Definition passed (v p : id) : Prop := forall np d, phase (c p) = Moving np d -> (d < hops (c v))%N.

  (** [r] gets no new label before [v] does: they are tied by edges that are turning or have turned. *)
  Inductive locks : id -> Prop :=
  | LocksItself : ~ labelled (c r) -> locks r
  | LocksPath p v : on_path c r p -> phase (c p) = Path v -> moving (c v) -> locks v
  | LocksMoving p v d : locks p -> inside p -> phase (c p) = Moving (Some v) d -> parent (c p) <> Some v -> locks v
  | LocksMoved p v : locks p -> phase (c p) = Moved -> parent (c p) = Some v -> ~ labelled (c v) -> passed p v ->
    locks v.

  Definition names (v : id) : Prop := labelled (c v) /\ own_label (c v) <> [] /\ label_root (own_label (c v)) = r.

  Inductive rooted : id -> Prop :=
  | RootItself : is_root c r -> names r -> rooted r
  | RootedChild v p : linked v p -> names v -> parent (c v) = Some p -> rooted p -> rooted v
  | RootedFollower v p d : inside v -> phase (c v) = Moving (Some p) d -> moving (c p) -> rooted p -> rooted v
  | RootedTurning v : moving (c v) -> locks v -> rooted v.

  Lemma rooted_names v : rooted v -> ~ moving (c v) -> names v.
  Proof. destruct 1; intro; try easy. phases. Qed.

  Lemma locks_breaks v : locks v -> labelled (c r) -> broken c r.
  Proof. induction 1 as [|p v| |]; try easy. now exists p, v. Qed.
End Rooted.

Section Fragments.
  Context `{setting} (c : config).

  Definition trusted (v : id) : Prop := exists r, rooted c r v.

  Context (T : tree) (Stands : stands T c).

  Lemma member_rooted r v : member T v -> rooted c r v -> r = top T /\ labelled (c r).
  Proof.
    intros Member Rooted. induction Rooted as [(_ & _ & Top) [? _]| | |].
    - split; [|easy]. apply only_root; [easy|]. now rewrite <- (stands_parent _ _ Stands).
    - eauto using member_parent.
    - destruct (stands_still _ _ Stands v Member). phases.
    - now destruct (stands_still _ _ Stands v Member).
  Qed.

  Theorem equal_roots_one_fragment v z : ~ broken c (top T) -> member T v -> trusted v -> labelled (c z) -> trusted z ->
    same_tree (own_label (c z)) (own_label (c v)) = true <-> member T z.
  Proof.
    intros Whole Member [r Rooted] Labelled [r' Other]. destruct (member_rooted _ _ Member Rooted) as [-> Top].
    destruct (rooted_names _ _ _ Rooted) as (_ & _ & Ours); [now apply Stands|].
    destruct (rooted_names _ _ _ Other) as (_ & _ & Theirs); [auto|].
    unfold same_tree. rewrite N.eqb_eq, Ours, Theirs. split; [|intro; now apply (member_rooted r' z)].
    intros ->. clear Labelled Theirs. induction Other as [|z p Inside [? _] Points Above IH|z p d _ _ ? _ IH|z _ Locks].
    - easy.
    - apply (member_child T c p); auto. repeat split; auto.
    - now destruct (stands_still _ _ Stands p).
    - now apply locks_breaks in Locks.
  Qed.

  Lemma shape_is_trusted v : in_shape T c -> member T v -> trusted v.
  Proof.
    intros Shape Member. exists (top T). revert v Member.
    assert (Names : forall v, member T v -> names c (top T) v).
    { intros v Member. split; [now apply Shape|]. apply (right_label_root T v); [easy | now apply Shape]. }
    apply down_from_the_top; [apply RootItself; auto using top_root|]. intros v p Member Points ?.
    apply (RootedChild _ _ v p); eauto using up_linked. now rewrite (stands_parent _ _ Stands).
  Qed.
End Fragments.

Section Steps.
  Context `{execution}.

  Lemma unlabelled_step t v : ~ labelled (C t v) -> (phase (C t v) = Moved -> phase (C (S t) v) = Moved) ->
    ~ labelled (C (S t) v) /\ (moving (C (S t) v) -> C (S t) v = C t v).
  Proof. intros Void Stays. step t v; try tauto; try phases; specialize (Stays Phase); phases. Qed.

  (** A node that the wave has passed stays [Moved] for as long as its parent has no label. *)
  Lemma stays_passed t v p : phase (C t v) = Moved -> parent (C t v) = Some p -> ~ labelled (C t p) ->
    passed (C t) v p ->
    (phase (C t p) = Moved -> phase (C (S t) p) = Moved) ->
    phase (C (S t) v) = Moved /\ parent (C (S t) v) = Some p /\ ~ labelled (C (S t) p) /\ passed (C (S t)) v p.
  Proof.
    intros Was Points Void Passed Stays. destruct (moved_waits _ _ _ Was Points Void Passed) as [? Same].
    destruct (unlabelled_step _ _ Void Stays) as [? Kept]. rewrite keeps_parent by phases. repeat split; auto.
    intros np d Wave. rewrite Kept in Wave by phases. rewrite Same by phases. eauto.
  Qed.

  Lemma lands_passed t v p d : inside v -> phase (C t v) = Moving (Some p) d -> hops (C (S t) v) = d ->
    moving (C (S t) p) /\ passed (C (S t)) v p.
  Proof.
    intros Inside Was Hops. unfold passed. rewrite (leader_stays _ _ _ _ Inside Was), Hops.
    destruct (follows _ _ _ _ Inside Was) as (_ & ? & ? & -> & ?). split; [easy | congruence].
  Qed.

  Lemma locks_step t r v : locks (C t) r v -> (phase (C t v) = Moved -> phase (C (S t) v) = Moved) ->
    locks (C (S t)) r v.
  Proof.
    induction 1 as [Void|p v OnPath Leads Wave|p v d _ IH Inside Was Turns|p v _ IH Was Points Void Passed];
      intro Stays.
    - now apply LocksItself, unlabelled_step.
    - destruct (on_path_inside _ _ _ OnPath) as [Inside Unmoving]. pose proof (path_is_linked _ _ _ Inside Leads).
      assert (Held : C (S t) v = C t v) by (apply (held_by_heading t v p); auto; phases).
      destruct (path_step _ _ _ Inside Leads) as [Is|[(d & _ & Is)|[]]]; [| |easy].
      + apply (LocksPath _ _ p); [apply path_stays; [easy|phases] | easy | congruence].
      + apply (LocksMoving _ _ p v d); auto.
        * destruct OnPath as [|q p OnPath Here Child]; [apply LocksItself; phases|].
          pose proof (path_to_child_stays _ _ _ Here Child).
          apply (LocksPath _ _ q); [apply path_stays|..]; auto; phases.
        * rewrite keeps_parent by easy. intro Points. pose proof (path_is_led _ _ _ _ Inside Leads Points). phases.
    - specialize (IH ltac:(congruence)).
      destruct (moving_step _ _ _ _ Was) as [Same|[Is _ [(Points & Hops & _)|(_ & ? & _)] _ _]]; [| |congruence].
      + apply (LocksMoving _ _ p v d); auto; now rewrite Same.
      + destruct (lands_passed _ _ _ _ Inside Was Hops). apply (LocksMoved _ _ p); auto. phases.
    - destruct (stays_passed _ _ _ Was Points Void Passed Stays) as (? & ? & ? & ?). apply (LocksMoved _ _ p); auto.
  Qed.

  Lemma rooted_on_path t r v : rooted (C t) r v -> ~ moving (C t v) ->
    (forall p, parent (C t v) = Some p -> phase (C t p) = Path v) -> on_path (C t) r v.
  Proof.
    induction 1 as [|v p ? _ Points _ IH| |]; intros Unmoving Led; [now constructor | | phases | easy].
    specialize (Led _ Points). apply (PathGoes _ _ p); [|easy | repeat split; auto].
    apply IH; [phases|]. eauto using path_is_led.
  Qed.

  (** A label that is there after a step was there before, or comes from the parent's. *)
  Lemma label_step t v : labelled (C (S t) v) ->
    labelled (C t v) /\ own_label (C (S t) v) = own_label (C t v) \/
    ~ moving (C t v) /\ parent_labelled (C t) v /\ due_label (C t) v = Some (own_label (C (S t) v)).
  Proof. intro. step t v; auto; try phases; left; split; phases. Qed.

  Lemma names_step t r v : labelled (C (S t) v) -> (labelled (C t v) -> names (C t) r v) ->
    (parent (C t v) = None -> r = v) -> (forall p, parent (C t v) = Some p -> labelled (C t p) -> rooted (C t) r p) ->
    names (C (S t)) r v.
  Proof.
    intros Is Old Top Above. split; [easy|]. destruct (label_step _ _ Is) as [[? ->]|(_ & Labelled & Due)];
      [now apply Old|].
    destruct (parent (C t v)) as [p|] eqn:Points.
    - specialize (Labelled _ Points). destruct (rooted_names (C t) r p) as (_ & ? & <-); auto.
      eapply due_label_root; eauto.
    - unfold due_label, target_label in Due. rewrite Points in Due. injection Due as <-. now rewrite Top.
  Qed.

  Lemma rooted_step t r v : rooted (C t) r v -> phase (C (S t) v) <> Moved -> rooted (C (S t)) r v.
  Proof.
    induction 1 as [(? & Unmoving & Top) Names|v p Tied Names Points Above IH|v p d Inside Was Wave _ IH|v Was Locks];
      intro NotEnded.
    - destruct (labelled_step t r (proj1 Names)); [|apply RootedTurning, LocksItself; phases].
      apply RootItself; [repeat split; auto; now rewrite keeps_parent | apply names_step; congruence].
    - pose proof (proj1 Names) as Labelled. assert (Unmoving : ~ moving (C t v)) by auto.
      assert (Child : child (C t) p v) by (repeat split; auto).
      assert (Parent : rooted (C (S t)) r p).
      { apply IH. destruct (is_moving_spec (C t p)) as [Wave|Steady].
        - rewrite (held_by_child t p v) by easy. intro. phases.
        - destruct (labelled_step t p (proj1 (rooted_names _ _ _ Above Steady))); intro; phases. }
      destruct (labelled_step t v Labelled) as [|Is].
      { apply (RootedChild _ _ v p); auto; [apply names_step; congruence | now rewrite keeps_parent]. }
      assert (Token : phase (C t p) = Path v -> rooted (C (S t)) r v).
      { intro Leads. pose proof (path_to_child_stays _ _ _ Leads Child). apply RootedTurning, (LocksPath _ _ p); auto.
        apply path_stays; [|phases]. apply rooted_on_path; [easy | phases | eauto using path_is_led]. }
      destruct (setting_out _ _ Unmoving Is); auto. replace p0 with p in * by congruence.
      eapply RootedFollower; eauto. rewrite (held_by_child t p v); auto; phases.
    - destruct (moving_step _ _ _ _ Was) as [Same|[]]; [|easy]. pose proof (leader_stays _ _ _ _ Inside Was) as Held.
      apply (RootedFollower _ _ v p d); try congruence. apply IH. rewrite Held. intro. phases.
    - apply RootedTurning; [|apply locks_step; [easy | intro; phases]].
      destruct (moving_cases _ Was) as (np & nd & [->|[]]%moving_step); easy.
  Qed.

  Lemma stays_trusted t v : labelled (C t v) -> trusted (C t) v -> trusted (C (S t)) v.
  Proof. intros Was [r ?]. exists r. apply rooted_step; [easy|]. destruct (labelled_step _ _ Was); intro; phases. Qed.

  (** A node that takes its label from a trusted one is trusted. *)
  Lemma returns_trusted t v : inside v -> ~ labelled (C t v) -> labelled (C (S t) v) ->
    (forall p, ~ moving (C t v) -> parent (C t v) = Some p -> labelled (C t p) -> trusted (C t) p) ->
      trusted (C (S t)) v.
  Proof.
    intros Inside Was Is Above. destruct (label_step _ _ Is) as [[]|(Unmoving & Labelled & _)]; [easy|].
    pose proof (keeps_parent _ _ Unmoving) as Same. destruct (parent (C t v)) as [p|] eqn:Points.
    - specialize (Labelled _ Points). destruct (Above p) as [r Rooted]; auto. exists r.
      apply (RootedChild _ _ v p); [eauto using parent_linked | apply names_step; congruence | easy |].
      apply rooted_step; [easy|]. destruct (labelled_step _ _ Labelled); intro; phases.
    - exists v. apply RootItself; [repeat split; auto | apply names_step; congruence].
  Qed.

  (** * Nodes that a wave has touched *)

  Definition touched (a t : nat) (v : id) : Prop := exists x, a <= x <= t /\ moving (C x v).

  Lemma touched_later a t u v : touched a t v -> t <= u -> touched a u v.
  Proof. intros (x & ? & ?) ?. exists x. split; [lia|easy]. Qed.

  Lemma touched_now a t v : a <= t -> moving (C t v) -> touched a t v.
  Proof. now exists t. Qed.

  Lemma touched_before a t v : touched a (S t) v -> ~ moving (C (S t) v) -> touched a t v.
  Proof. intros (x & ? & ?) ?. exists x. split; [|easy]. destruct (Nat.eq_dec x (S t)) as [->|]; [easy|lia]. Qed.

  (** The last wave to touch [v] left it at the time [x]. *)
  Lemma last_landing a t v : touched a t v -> ~ moving (C t v) ->
    exists x np nd, a <= x < t /\ phase (C x v) = Moving np nd /\ lands x v np nd /\
      forall u, S x <= u <= t -> ~ moving (C u v) /\ parent (C u v) = parent (C (S x) v).
  Proof.
    induction t as [|t IH]; intros Touched Is; [destruct Touched as (x & ? & ?); now replace x with 0 in * by lia|].
    apply touched_before in Touched; [|easy]. destruct (is_moving_spec (C t v)) as [(np & nd & Was)%moving_cases|Was].
    - exists t, np, nd. split; [destruct Touched as (? & ? & _); lia|]. split; [easy|]. split.
      + destruct (moving_step _ _ _ _ Was) as [E|]; [rewrite E in Is; phases | easy].
      + intros u ?. now replace u with (S t) by lia.
    - destruct IH as (x & np & nd & ? & ? & ? & Since); auto. exists x, np, nd. do 3 (split; [lia || easy|]).
      intros u ?. destruct (Nat.eq_dec u (S t)) as [->|]; [|apply Since; lia].
      rewrite keeps_parent by easy. split; [easy | apply Since; lia].
  Qed.

  Lemma touched_parent a t v p : inside v -> touched a t v -> ~ moving (C t v) -> parent (C t v) = Some p ->
    touched a t p.
  Proof.
    intros Inside Touched Is Points.
    destruct (last_landing _ _ _ Touched Is) as (x & np & nd & ? & Was & Lands & Since).
    rewrite (proj2 (Since t ltac:(lia))) in Points. exists x. split; [lia|].
    destruct (lands_place _ _ _ _ Lands) as [[? _]|[? _]]; [|congruence]. replace np with (Some p) in * by congruence.
    destruct (follows _ _ _ _ Inside Was) as (_ & ? & ? & ? & _). phases.
  Qed.

  Theorem touched_is_trusted a t : forall v, inside v -> touched a t v -> labelled (C t v) -> trusted (C t) v.
  Proof.
    induction t as [|t IH]; intros v Inside Touched Is; [destruct Touched as (x & ? & ?); replace x with 0 in * by lia;
      phases|].
    apply touched_before in Touched; [|auto]. destruct (is_labelled_spec (C t v)); [auto using stays_trusted|].
    apply returns_trusted; auto. intros p ? ? ?. apply IH; eauto using touched_parent, parent_linked.
  Qed.

  (** What [End] leaves behind. *)
  Definition void (c : config) (v : id) : Prop :=
    outgoing (c v) = Unknown /\ internal (c v) = Idle /\ forall u, child c v u -> phase (c u) = Moved.

  Lemma children_of_landing t v np nd u : phase (C t v) = Moving np nd -> lands t v np nd -> child (C (S t)) v u ->
    child (C t) v u /\ phase (C t u) = Moved /\ C (S t) u = C t u.
  Proof.
    intros Front Lands (Tied & Points & Is). pose proof (lands_free _ _ _ _ Lands u Tied) as Free. unfold holds in Free.
    destruct (is_moving_spec (C t u)) as [(np' & nd' & Was)%moving_cases|Was].
    - destruct (moving_step _ _ _ _ Was) as [E|[_ _ [(? & _)|(? & _)] _ _]]; [rewrite E in *; phases | | congruence].
      destruct Free. left. phases.
    - rewrite keeps_parent in Points by easy.
      assert (phase (C t u) = Moved /\ ~ (hops (C t u) <= nd)%N) as [Ended ?]
        by (destruct (phase (C t u)); cbn in *; tauto).
      repeat split; auto. apply (moved_waits t u v); auto; try phases. intros ? ? ?. known. lia.
  Qed.

  Lemma void_step t v : phase (C (S t) v) = Moved -> (phase (C t v) = Moved -> void (C t) v) -> void (C (S t)) v.
  Proof.
    intros Is Old. destruct (phase (C t v)) as [| |np nd|] eqn:Was; try (destruct (labelled_step t v); phases).
    - destruct (moving_step _ _ _ _ Was) as [|Lands]; [congruence|]. repeat split; try apply Lands.
      intros u Child. now destruct (children_of_landing _ _ _ _ _ Was Lands Child) as (_ & ? & ->).
    - destruct Old as (? & ? & Below); [easy|]. split; [|split]; [step t v; try easy; phases ..|].
      intros u Child%was_child; [|phases]. apply (moved_waits t u v); auto; try phases; try apply Child; intros ? ? ?;
        phases.
  Qed.

  Lemma touched_is_void a t v : touched a t v -> phase (C t v) = Moved -> void (C t) v.
  Proof.
    induction t as [|t IH]; intros Touched Is; [destruct Touched as (x & ? & ?); replace x with 0 in * by lia; phases|].
    apply void_step; [easy|]. apply IH, touched_before; [easy|phases].
  Qed.
End Steps.
