(** A node that a wave has passed gets its label before the next wave can come.

    Its ancestors are unlabelled or report [Unknown], so no token is given out: it is [sheltered].
    A configuration is [clean] once each node has been touched by a wave or has a trusted label. *)
From SS Require Export SsMst.Cuts.

Section Shelter.
  Context `{execution} (a : nat).

  (** From [v] up to a root, or to a wave that was there at [a], nobody can get the token. *)
  Inductive sheltered (t : nat) : id -> Prop :=
  | InOldWave v : inside v -> (forall x, a <= x <= t -> moving (C x v)) -> sheltered t v
  | Unlabelled v : inside v -> phase (C t v) = Moved ->
      (forall p, parent (C t v) = Some p -> sheltered t p) -> (forall p, parent (C t v) = Some p -> passed (C t) v p) ->
      sheltered t v
  | Unreported v : inside v -> phase (C t v) = Settled -> outgoing (C t v) = Unknown ->
      (forall p, parent (C t v) = Some p -> sheltered t p) -> (forall p, parent (C t v) = Some p -> ~ moving (C t p)) ->
      sheltered t v.

  Definition unsure (s : state weights) : Prop := phase s = Moved \/ phase s = Settled /\ outgoing s = Unknown.

  Lemma sheltered_is t v : a <= t -> sheltered t v -> inside v /\ (moving (C t v) \/ unsure (C t v)).
  Proof. unfold unsure. destruct 2; auto. Qed.

  Lemma lands_sheltered t v np nd : a <= t -> inside v -> phase (C t v) = Moving np nd -> lands t v np nd ->
    (forall x, a <= x <= t -> moving (C x v)) -> sheltered (S t) v.
  Proof.
    intros ? Inside Was [Is _ [(Points & Hops & _)|(? & _)] _ _] Old; apply Unlabelled; auto; try congruence;
      intros p E; replace np with (Some p) in * by congruence; [|eapply lands_passed; eauto].
    assert (Same : forall x, a <= x <= t -> C x v = C a v).
    { apply through; [easy|]. intros x ? <-.
      destruct (moving_cases _ (Old x ltac:(lia))) as (? & ? & [|[]]%moving_step); [easy|].
      specialize (Old (S x) ltac:(lia)). phases. }
    apply InOldWave; [eapply linked_to, follows; eauto|]. intros x ?.
    destruct (Nat.eq_dec x (S t)) as [->|]; [eapply lands_passed; eauto|].
    rewrite Same, <- (Same x) in Was by lia. destruct (follows _ _ _ _ Inside Was) as (_ & ? & ? & ? & _). phases.
  Qed.

  Lemma sheltered_step t v : a <= t -> sheltered t v ->
    (phase (C t v) = Settled -> exists u, child (C t) v u /\ unsure (C t u)) ->
    sheltered (S t) v /\ (~ moving (C t v) -> ~ moving (C (S t) v)).
  Proof.
    intros Later Sheltered.
    induction Sheltered as [v Inside Old|v Inside Was Higher IH Passed|v Inside Was Unsure Higher IH Calm]; intro Below.
    - split; [|intros []; auto]. destruct (moving_cases _ (Old t ltac:(lia))) as (np & nd & Was).
      destruct (moving_step _ _ _ _ Was) as [Same|]; [|eauto using lands_sheltered].
      apply InOldWave; [easy|]. intros x ?. destruct (Nat.eq_dec x (S t)) as [->|]; [rewrite Same|]; apply Old; lia.
    - assert (Unmoving : ~ moving (C t v)) by phases. pose proof (keeps_parent _ _ Unmoving) as Kept.
      generalize (fun p E => IH p E (fun _ => ex_intro _ v (conj (is_child t v p Inside Unmoving E) (or_introl Was)))).
      clear IH. intro IH.
      assert (phase (C (S t) v) = Moved \/ phase (C (S t) v) = Settled /\ outgoing (C (S t) v) = Unknown /\
        parent_labelled (C t) v)
        as [Is|(Is & ? & Labelled)].
      { step t v; auto; try phases. apply (Passed _ Up) in Wave. lia. }
      + split; [|intros _; phases]. apply Unlabelled; auto; rewrite Kept; intros p Points; [now apply IH|].
        destruct (is_moving_spec (C t p)) as [Wave|Steady]; [|apply (IH p Points) in Steady; intros ? ? ?; phases].
        apply (stays_passed t v p); auto; [phases | intro; phases].
      + split; [|intros _; phases]. apply Unreported; auto; rewrite Kept; intros p Points; apply IH; auto.
    - assert (Unmoving : ~ moving (C t v)) by phases. pose proof (keeps_parent _ _ Unmoving) as Kept.
      generalize (fun p E => IH p E (fun _ => ex_intro _ v (conj (is_child t v p Inside Unmoving E)
        (or_intror (conj Was Unsure))))). clear IH. intro IH.
      assert (Idle : ~ has_token (C t) v).
      { unfold has_token. destruct (parent (C t v)) as [p|]; [|intros []; congruence].
        intro. destruct (sheltered_is t p) as [_ [|[|[]]]]; auto; phases. }
      assert (phase (C (S t) v) = Settled /\ outgoing (C (S t) v) = Unknown) as [Is ?].
      { step t v; auto; try phases; [destruct (Calm _ Up); phases | now destruct (same_tree _ _) |].
        destruct (Below Was) as (u & Child & Blocks).
        destruct (candidate_below_child _ _ _ _ Candidate Child) as [? Least].
        destruct Blocks as [|[_ E]]; [phases|]. rewrite E in Least. now destruct o. }
      split; [|intros _; phases]. apply Unreported; auto; rewrite Kept; intros p Points; apply IH; auto.
  Qed.
End Shelter.

Definition label_rounds (nodes : nat) : nat := longest_wave nodes + 3 * nodes.

Section Soundness.
  Context `{execution}.

  Lemma sheltered_gets_its_label a b v : sheltered a a v -> rounds (label_rounds n) a b ->
    ~ forall t, a <= t <= b -> phase (C t v) = Moved.
  Proof.
    unfold label_rounds. intros Sheltered Rounds Always. wait (longest_wave n) leaving (3 * n) in Rounds as x First.
    assert (Stays : forall t, a <= t <= b -> sheltered a t v).
    { apply through; [easy|]. intros t ? ?. apply sheltered_step; [lia | easy |]. rewrite Always by lia. easy. }
    assert (Gone : forall t u, x <= t -> sheltered a t u -> ~ moving (C t u)).
    { intros t u ? [z Inside Old| |]; try phases. destruct (every_wave_ends z a x Inside First) as (y & ? & []).
      apply Old. lia. }
    assert (Higher : forall t u p, x <= t -> sheltered a t u -> parent (C t u) = Some p -> sheltered a t p).
    { intros t u p ? Own. pose proof (Gone t u ltac:(easy) Own) as Unmoving. destruct Own as [u _ Old| |]; auto.
      destruct Unmoving. apply Old. lia. }
    assert (exists T, stands T (C x) /\ member T v) as (T & Stands & Member).
    { generalize (Stays x ltac:(lia)). destruct (sheltered_is a a v) as [Inside _]; auto. clear Sheltered Always Stays.
      revert v Inside.
      refine (from_the_roots _ _ (no_cycles _ (is_sane x)) _ _). intros v Inside IH Own.
      pose proof (Gone x v (le_n _) Own). destruct (parent (C x v)) as [p|] eqn:Points.
      - destruct (IH p) as (T & ? & ?); [apply steady_spec; eauto 6 | eauto |]. exists T.
        eauto using member_child, is_child.
      - destruct (tree_at x v) as (T & <- & ?); [now repeat split | eauto]. }
    assert (Standing : forall t, x <= t <= b -> stands T (C t)).
    { apply through; [easy|]. intros t ? Now. apply stands_without_token; [easy|].
      assert (Top : sheltered a t (top T)).
      { apply (up_to_the_top T _) with (v := v); [|easy | apply Stays; lia]. intros u p ? ? ?.
        apply (Higher t u); try easy.
        now rewrite (stands_parent _ _ Now). }
      destruct (sheltered_is a t _ ltac:(lia) Top) as [_ [|]]; [now destruct (Gone t (top T)) | easy]. }
    pose proof (shape_labelled _ _ (comes_into_shape T x b Standing b Rounds (le_n _)) v Member) as Labelled.
    now rewrite Always in Labelled by lia.
  Qed.

  (** Nothing that the label of [v] held at the start can mislead any more. *)
  Definition sound (t : nat) (v : id) : Prop := inside v /\ (touched 0 t v \/ labelled (C t v) /\ trusted (C t) v).

  Lemma sound_later t u v : sound t v -> t <= u -> sound u v.
  Proof.
    intros Sound Later. induction Later as [|u _ [? [|[Was ?]]]]; [easy | split; eauto using touched_later |].
    split; [easy|].
    destruct (labelled_step _ _ Was); [auto using stays_trusted | left; apply touched_now; [lia|easy]].
  Qed.

  Lemma moving_is_sound t v : inside v -> moving (C t v) -> sound t v.
  Proof. split; [easy|]. left. apply touched_now; [lia|easy]. Qed.

  Lemma sound_is_trusted t v : sound t v -> labelled (C t v) -> trusted (C t) v.
  Proof. intros [? [|[]]]; eauto using touched_is_trusted. Qed.

  Lemma standing_makes_sound T a b v : (forall t, a <= t <= b -> stands T (C t)) -> rounds (3 * n) a b -> member T v ->
    sound b v.
  Proof.
    intros Stands Rounds Member. pose proof (comes_into_shape T a b Stands b Rounds (le_n _)) as Shape. split; [eauto|].
    right.
    split; [now apply Shape | apply (shape_is_trusted _ T); auto; apply Shape].
  Qed.

  Record clean (c : config) : Prop := {
    all_trusted : forall v, inside v -> labelled (c v) -> trusted c v;
    all_void : forall v, inside v -> phase (c v) = Moved -> void c v;
  }.

  Lemma sound_is_clean t : (forall v, inside v -> sound t v) -> clean (C t).
  Proof.
    intro Sound. split; intros v Inside ?; [auto using sound_is_trusted|].
    destruct (Sound v Inside) as [_ [|[]]]; [eauto using touched_is_void | phases].
  Qed.

  Lemma stays_clean t : clean (C t) -> clean (C (S t)).
  Proof.
    intros [Trusted Void]. split; intros v Inside Is; [|auto using void_step].
    destruct (is_labelled_spec (C t v)); [auto using stays_trusted|]. apply returns_trusted; eauto using parent_linked.
  Qed.
End Soundness.
