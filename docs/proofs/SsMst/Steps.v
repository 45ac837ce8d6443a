(** Runs that are in order from their start, and how a phase can change in one of their steps. *)
From SS Require Export SsMst.Paths.

(** As a class, so that no lemma has to name its run. [C t] is the configuration at the time [t]. *)
Class execution `{setting} := { the_run : run ss_mst net; in_order : forall t, orderly (at_time the_run t) }.

Notation C := (at_time the_run).
Notation rounds := (rounds_pass the_run).

Section Steps.
  Context `{execution}.
  Implicit Types c : config.

  Lemma is_sane t v : inside v -> sane (C t) v.
  Proof. apply in_order. Qed.

  Lemma next_moves t v : inside v -> move (C t) v (next_state ss_mst net (C t) v).
  Proof. intro. apply next_is_move; auto; now apply in_order. Qed.

  Lemma step_move t v : exists s, C (S t) v = s /\ (s = C t v \/ inside v /\ move (C t) v s).
  Proof. destruct (stays_or_moves the_run t v) as [->|[? ->]]; eauto 6 using next_moves. Qed.

  Lemma its_turn v a b : inside v -> rounds 1 a b ->
    exists t u s, a <= t <= u /\ u <= b /\ u <= S t /\ C u v = s /\ move (C t) v s.
  Proof.
    intros Inside (t & u & ? & ? & ? & ?)%(takes_its_turn _ v _ _ Inside). exists t, u. eauto 7 using next_moves.
  Qed.

  (** What each move that [v] takes makes true of its state is true after a round. *)
  Lemma by_its_turn (Good : state weights -> Prop) v a b : inside v -> rounds 1 a b ->
    (forall t u s, a <= t <= u -> u <= b -> C u v = s -> move (C t) v s -> Good s) -> Good (C b v).
  Proof.
    intros Inside (t & u & s & ? & ? & _ & Turn & M)%(its_turn v _ _ Inside) Each.
    apply (through (fun t => Good (C t v)) u b); [rewrite Turn; eauto | | lia].
    intros x ? ?. destruct (step_move x v) as (s' & Next & [->|[_ ?]]); rewrite Next; [easy|].
    apply (Each x (S x)); auto; lia.
  Qed.

  Lemma parent_linked t v p : inside v -> ~ moving (C t v) -> parent (C t v) = Some p -> linked v p.
  Proof. intros. eapply sane_parent; eauto using is_sane. Qed.

  Lemma is_child t v p : inside v -> ~ moving (C t v) -> parent (C t v) = Some p -> child (C t) p v.
  Proof. intros. split; [|easy]. eapply linked_sym, parent_linked; eauto. Qed.

  Lemma follows t v p nd : inside v -> phase (C t v) = Moving (Some p) nd ->
    linked v p /\ exists np d, phase (C t p) = Moving np d /\ (d < nd)%N.
  Proof. intros. eapply sane_follower; eauto using is_sane. Qed.

  Lemma path_is_led t v u p : inside v -> phase (C t v) = Path u -> parent (C t v) = Some p -> phase (C t p) = Path v.
  Proof. intros. eapply (all_led _ (in_order t)); eauto. Qed.

  Lemma path_is_linked t v u : inside v -> phase (C t v) = Path u -> linked v u.
  Proof. apply in_order. Qed.
End Steps.

(** The cases of what [v] does in the step from [t]; the first is that it does nothing. *)
Ltac step t v :=
  let s := fresh "s" in let M := fresh "M" in
  destruct (step_move t v) as (s & Next & [->|[? M]]); [|each_move M]; try rewrite Next in *; fields.

Section Phases.
  Context `{execution}.
  Local Open Scope N_scope.

  Lemma keeps_parent t v : ~ moving (C t v) -> parent (C (S t) v) = parent (C t v).
  Proof. intro. step t v; try easy; phases. Qed.

  (** [v] takes [End] in the step from [t]. *)
  Record lands (t : nat) (v : id) (np : option id) (nd : N) : Prop := {
    lands_moved : phase (C (S t) v) = Moved;
    lands_free : forall u, linked v u -> ~ holds (C t) v nd u;
    lands_place :
      parent (C (S t) v) = np /\ hops (C (S t) v) = nd /\ ~ (np = parent (C t v) /\ red (C t) v) \/
      parent (C (S t) v) = None /\ np = parent (C t v) /\ red (C t) v;
    lands_void : outgoing (C (S t) v) = Unknown /\ internal (C (S t) v) = Idle;
    lands_size : own_size (C (S t) v) = due_size (C t) v;
  }.

  Lemma moving_step t v np nd : phase (C t v) = Moving np nd -> C (S t) v = C t v \/ lands t v np nd.
  Proof. intro. step t v; auto; try phases; right; known; split; rewrite ?Next; fields; auto. Qed.

  Lemma held t v np nd u : phase (C t v) = Moving np nd -> linked v u -> holds (C t) v nd u -> C (S t) v = C t v.
  Proof. intros [|[_ Free]]%moving_step ? ?; [easy | now destruct (Free u)]. Qed.

  Lemma held_by_heading t v u : moving (C t v) -> linked v u -> headed (C t u) = Some v -> C (S t) v = C t v.
  Proof. intros (np & nd & ?)%moving_cases ? ?. eapply held; eauto. now left. Qed.

  Lemma held_by_child t v u : moving (C t v) -> child (C t) v u -> labelled (C t u) -> C (S t) v = C t v.
  Proof. intros (np & nd & ?)%moving_cases (? & ? & _) ?. eapply held; eauto. right. auto. Qed.

  Lemma leader_stays t v p nd : inside v -> phase (C t v) = Moving (Some p) nd -> C (S t) p = C t p.
  Proof.
    intros Inside Phase. destruct (follows _ _ _ _ Inside Phase) as (? & ? & ? & ? & _).
    apply (held_by_heading t p v); auto; phases.
  Qed.

  Lemma path_step t v u : inside v -> phase (C t v) = Path u ->
    phase (C (S t) v) = Path u \/
    (exists d, moving (C t u) /\ phase (C (S t) v) = Moving (Some u) d) \/
    ~ moving (C t u) /\ meets (C t) v u /\ phase (C (S t) v) = Moving None 0.
  Proof.
    intros Inside Was. pose proof (path_is_linked _ _ _ Inside Was).
    step t v; auto; try phases; known; try tauto; right; left; eauto.
  Qed.

  Lemma path_to_child_stays t v u : phase (C t v) = Path u -> child (C t) v u -> phase (C (S t) v) = Path u.
  Proof. intros Was (? & ? & ?). destruct (path_step t v u) as [|[(? & [])|(_ & [] & _)]]; eauto; easy. Qed.

  (** A wave comes down from the parent, or it begins or enters where the token is. *)
  Inductive sets_out (t : nat) (v : id) : Prop :=
  | FromAbove p np d (Up : parent (C t v) = Some p) (Wave : phase (C t p) = Moving np d)
      (Was : phase (C t v) = Settled \/ phase (C t v) = Moved /\ hops (C t v) <= d)
      (Is : phase (C (S t) v) = Moving (Some p) (d + 1))
  | FromAhead u d (Was : phase (C t v) = Path u) (Wave : moving (C t u)) (Is : phase (C (S t) v) = Moving (Some u) d)
      (Led : forall p, parent (C t v) = Some p -> phase (C t p) = Path v)
  | FromHere (Was : labelled (C t v)) (Is : phase (C (S t) v) = Moving None 0)
      (Led : forall p, parent (C t v) = Some p -> phase (C t p) = Path v)
      (Last : forall u, phase (C t v) = Path u -> ~ moving (C t u) /\ parent (C t u) <> Some v)
      (Knows : phase (C t v) = Settled -> parent (C t v) = None -> outgoing (C t v) <> Unknown).

  Lemma setting_out t v : ~ moving (C t v) -> moving (C (S t) v) -> sets_out t v.
  Proof.
    intros Unmoving Is. step t v; try phases.
    - eapply FromAhead; rewrite ?Next; fields; eauto using path_is_led. phases.
    - eapply FromAbove; rewrite ?Next; eauto.
    - eapply FromAbove; rewrite ?Next; eauto.
    - apply FromHere; rewrite ?Next; eauto using path_is_led; try phases. intros x ?.
      destruct Meets as [? []]; eauto using path_is_linked. now known.
    - unfold has_token in Token. apply FromHere; rewrite ?Next; try phases.
      + intros p E. now rewrite E in Token.
      + intros _ E. rewrite E in Token. destruct Token. congruence.
    - apply FromHere; rewrite ?Next; try phases.
  Qed.

  Lemma labelled_step t v : labelled (C t v) -> labelled (C (S t) v) \/ moving (C (S t) v).
  Proof. intro. step t v; auto; phases. Qed.

  (** Below a node that is not labelled, a [Moved] one waits, unless a new wave has to take it along. *)
  Lemma moved_waits t v p : phase (C t v) = Moved -> parent (C t v) = Some p -> ~ labelled (C t p) ->
    (forall np d, phase (C t p) = Moving np d -> d < hops (C t v)) ->
    phase (C (S t) v) = Moved /\ (moving (C t p) -> C (S t) v = C t v).
  Proof.
    intros Was Points Void Passed.
    step t v; auto; try phases; try (split; [easy|]); known; try easy.
    - specialize (Passed _ _ eq_refl). lia.
    - now destruct (quiet_parent _ _ Quiet _ Points).
    - destruct Void. auto.
  Qed.

  Lemma was_child t v u : ~ moving (C t v) -> child (C (S t)) v u -> child (C t) v u.
  Proof.
    intros Unmoving (Tied & Points & Is). split; [easy|].
    destruct (is_moving_spec (C t u)) as [(np & nd & Was)%moving_cases|]; [|now rewrite <- keeps_parent].
    destruct (moving_step _ _ _ _ Was) as [E|[_ _ [(? & _)|(? & _)] _ _]]; [rewrite E in *; phases | | congruence].
    replace np with (Some v) in * by congruence. apply follows in Was as (_ & ? & ? & ? & _); [phases | eauto].
  Qed.

  (** A node that a wave is waiting for joins it within a round. *)
  Lemma holder_joins a b v np nd u : phase (C a v) = Moving np nd -> linked v u -> ~ moving (C a u) ->
    phase (C a u) = Path v \/ parent (C a u) = Some v /\
      (labelled (C a u) \/ phase (C a u) = Moved /\ hops (C a u) <= nd) ->
    rounds 1 a b ->
    exists t, (a <= t < b)%nat /\ ~ moving (C t u) /\ C (S t) v = C a v /\ phase (C (S t) u) = Moving (Some v) (nd + 1).
  Proof.
    intros Front Tied Unmoving Awaited Round.
    assert (Joins : forall t s, C t v = C a v -> C t u = C a u -> move (C t) u s -> phase s = Moving (Some v) (nd + 1)).
    { intros t s Ev Eu M. rewrite <- Ev, <- Eu in *. clear Ev Eu.
      assert (Inside : inside u) by eauto. destruct Awaited as [Heads|[Points Awaited]].
      - each_move M; try phases; try (destruct (quiet_path _ _ Quiet _ Heads) as (_ & ? & _); phases).
        known. destruct Meets; auto. phases.
      - each_move M; try phases; try (destruct (quiet_parent _ _ Quiet _ Points); phases);
          try (pose proof (path_is_led _ _ _ _ Inside Phase Points); phases).
        known. destruct Awaited as [|[]]; [easy|lia]. }
    assert (Waits : forall t, C t v = C a v -> C t u = C a u -> C (S t) v = C a v).
    { intros t Ev Eu. rewrite <- Ev. apply (held t v np nd u); [congruence | easy |]. unfold holds. rewrite Eu.
      destruct Awaited as [->|]; auto. }
    apply NNPP. intro Never.
    assert (Same : forall t, (a <= t <= b)%nat -> C t v = C a v /\ C t u = C a u).
    { apply through; [easy|]. intros t ? [Ev Eu]. split; [auto|].
      destruct (step_move t u) as (s & Next & [->|[_ M]]); [congruence|]. destruct Never. exists t.
      rewrite Eu, Next. eauto 6. }
    destruct (its_turn u a b) as (t & t' & s & ? & ? & _ & <- & M); eauto.
    apply Joins in M; try (apply Same; lia). rewrite (proj2 (Same t' ltac:(lia))) in M. phases.
  Qed.
End Phases.
