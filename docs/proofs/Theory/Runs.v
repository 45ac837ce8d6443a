(** Facts about runs and rounds that hold for every algorithm.

    A proof of convergence is a stair of predicates. [after r k P] says that [P] holds at every time
    by which [k] rounds have passed; [after_more] climbs from one step of the stair to the next, and
    [settles_in_a_round] is the usual reason why one round is enough. *)
From SS Require Export Model.
From Coq Require Import Lia Classical PeanoNat Wf_nat.

Section Runs.
  Context {R St W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).

  Lemma at_next t v :
    at_time r (S t) v = if moves_at r t v then next_state rules net (at_time r t) v else at_time r t v.
  Proof. apply (step_result _ _ _ _ _ (run_steps r t)). Qed.

  Lemma mover_is_enabled t v : moves_at r t v = true -> enabled rules net (at_time r t) v.
  Proof. apply (movers_enabled _ _ _ _ _ (run_steps r t)). Qed.

  (** In a step, a node either keeps its state or follows its enabled rule. *)
  Lemma step_cases t v :
    (moves_at r t v = false /\ at_time r (S t) v = at_time r t v) \/
    (moves_at r t v = true /\ In v (nodes net) /\
     exists rule, rules (view_of net (at_time r t) v) = Some (rule, at_time r (S t) v)).
  Proof.
    rewrite at_next. destruct (moves_at r t v) eqn:Moves; [right | now left].
    destruct (mover_is_enabled _ _ Moves) as [Inside Enabled]. unfold next_state.
    destruct (rules _) as [[rule next]|]; [eauto | congruence].
  Qed.

  Lemma not_enabled c v : In v (nodes net) -> ~ enabled rules net c v -> rules (view_of net c v) = None.
  Proof.
    unfold enabled. intros Inside Disabled. destruct (rules _); [|easy].
    now destruct Disabled.
  Qed.

  (** Induction over the times from [first] on. *)
  Lemma from_time_on (P : nat -> Prop) first :
    P first -> (forall t, first <= t -> P t -> P (S t)) -> forall t, first <= t -> P t.
  Proof. intros Start Step t Later. induction Later; auto. Qed.

  (** * Rounds *)

  Lemma served_wider v first last first' last' :
    served r v first last -> first' <= first -> last <= last' -> served r v first' last'.
  Proof. intros [(t & ? & ?)|(t & ? & ?)] ? ?; [left|right]; exists t; split; auto; lia. Qed.

  Lemma round_wider first last first' last' :
    round_passes r first last -> first' <= first -> last <= last' -> round_passes r first' last'.
  Proof. intros [? All] ? ?. split; [lia|]. intro v. eapply served_wider; eauto. Qed.

  Lemma rounds_forward k : forall first last, rounds_pass r k first last -> first <= last.
  Proof.
    induction k as [|k IH]; cbn; [easy|]. intros first last (t & [? _] & Rest%IH). lia.
  Qed.

  Lemma rounds_wider k : forall first last first' last',
    rounds_pass r k first last -> first' <= first -> last <= last' -> rounds_pass r k first' last'.
  Proof.
    induction k as [|k IH]; cbn; [lia|]. intros first last first' last' (t & Round & Rest) ? ?.
    exists t. split; [eapply round_wider | eapply IH]; eauto.
  Qed.

  Lemma rounds_one first last : rounds_pass r 1 first last <-> round_passes r first last.
  Proof.
    split; [|now exists last]. intros (t & Round & Rest). eapply round_wider; eauto.
  Qed.

  Lemma rounds_add j k : forall first last,
    rounds_pass r (j + k) first last <->
    exists t, rounds_pass r j first t /\ rounds_pass r k t last.
  Proof.
    induction j as [|j IH]; cbn; intros first last; split.
    - now exists first.
    - intros (t & ? & ?). eapply rounds_wider; eauto.
    - intros (t & Round & (u & ? & ?)%IH). eauto.
    - intros (u & (t & ? & ?) & ?). exists t. rewrite IH. eauto.
  Qed.

  Lemma rounds_fewer j k first last :
    rounds_pass r k first last -> j <= k -> rounds_pass r j first last.
  Proof.
    intros Rounds Fewer. replace k with (j + (k - j)) in Rounds by lia.
    apply rounds_add in Rounds as (t & ? & ?%rounds_forward). eapply rounds_wider; eauto.
  Qed.

  (** The last of [S k] rounds. *)
  Lemma rounds_last k first last :
    rounds_pass r (S k) first last -> exists t, rounds_pass r k first t /\ round_passes r t last.
  Proof.
    rewrite <- Nat.add_1_r, rounds_add. intros (t & ? & ?%rounds_one). eauto.
  Qed.

  (** In a weakly fair run every round ends. *)
  Lemma fair_round : weakly_fair r -> forall first, exists last, round_passes r first last.
  Proof.
    intros Fair first.
    assert (Listed : forall l, exists last, first <= last /\ forall v, In v l -> served r v first last).
    { induction l as [|u l (last & ? & IH)]; [now exists first|].
      destruct (Fair u first) as [own Own]. exists (max last own). split; [lia|].
      intros v [<-|Inside%IH]; eapply served_wider; eauto; lia. }
    destruct (Listed (nodes net)) as (last & ? & All). exists last. split; [easy|].
    intro v. destruct (classic (In v (nodes net))); [auto|].
    right. exists first. split; [lia | now intros []].
  Qed.

  Lemma fair_rounds : weakly_fair r -> forall k first, exists last, rounds_pass r k first last.
  Proof.
    intros Fair k. induction k as [|k IH]; intro first; [exists first; cbn; lia|].
    destruct (fair_round Fair first) as [t Round]. destruct (IH t) as [last Rest].
    exists last, t. auto.
  Qed.

  Theorem within_rounds_in_the_end k P : weakly_fair r -> within_rounds r k P -> in_the_end r P.
  Proof.
    intros Fair Within. destruct (fair_rounds Fair k 0) as [t0 Rounds].
    exists t0. intros t Later. apply Within. eapply rounds_wider; eauto.
  Qed.

  (** * Stairs *)

  (** [P] holds at every time by which [k] rounds have passed. *)
  Definition after (k : nat) (P : nat -> Prop) : Prop := forall t, rounds_pass r k 0 t -> P t.

  Lemma after_weaken j k (P Q : nat -> Prop) :
    after j P -> j <= k -> (forall t, P t -> Q t) -> after k Q.
  Proof. intros After ? Implies t Rounds. eapply Implies, After, rounds_fewer; eauto. Qed.

  Lemma after_more j k (P Q : nat -> Prop) :
    after j P ->
    (forall first last, (forall t, first <= t -> P t) -> rounds_pass r k first last -> Q last) ->
    after (j + k) Q.
  Proof.
    intros After Climb last (first & Before & Rest)%rounds_add. apply (Climb first); [|easy].
    intros t Later. apply After. eapply rounds_wider; eauto.
  Qed.

  (** If from [first] on a property of [v]'s state is brought about by each of its moves, and holds
      whenever it is disabled, then it holds once [v] has been served. *)
  Lemma settles_when_served (Good : St -> Prop) v first last :
    In v (nodes net) ->
    (forall t, first <= t ->
       match rules (view_of net (at_time r t) v) with
       | Some (_, next) => Good next
       | None => Good (at_time r t v)
       end) ->
    served r v first last -> Good (at_time r last v).
  Proof.
    intros Inside Rule Served.
    assert (Moved : forall t, first <= t -> moves_at r t v = true -> Good (at_time r (S t) v)).
    { intros t Later Moves. destruct (step_cases t v) as [[? _]|(_ & _ & rule & Fires)]; [congruence|].
      specialize (Rule t Later). now rewrite Fires in Rule. }
    assert (exists t, first <= t <= last /\ Good (at_time r t v)) as (t0 & [? Before] & Start).
    { destruct Served as [(t & ? & Moves)|(t & ? & Disabled)].
      - exists (S t). split; [lia|]. apply Moved; [lia|easy].
      - exists t. split; [easy|]. specialize (Rule t ltac:(lia)). now rewrite not_enabled in Rule. }
    apply (from_time_on (fun t => Good (at_time r t v)) t0); auto. intros t ? Holds.
    destruct (step_cases t v) as [[_ ->]|[Moves _]]; [easy|]. apply Moved; [lia|easy].
  Qed.

  Lemma settles_in_a_round (Good : St -> Prop) v first last :
    In v (nodes net) ->
    (forall t, first <= t ->
       match rules (view_of net (at_time r t) v) with
       | Some (_, next) => Good next
       | None => Good (at_time r t v)
       end) ->
    round_passes r first last -> Good (at_time r last v).
  Proof. intros Inside Rule [_ All]. eapply settles_when_served; eauto. Qed.

  (** Layers: if each node becomes good for ever within a round once all nodes of lower rank are,
      then [k] rounds make the nodes of rank below [k] good. *)
  Lemma layers (rank : id -> nat) (Good : id -> nat -> Prop) start :
    (forall v first last, In v (nodes net) -> start <= first ->
       (forall u t, In u (nodes net) -> rank u < rank v -> first <= t -> Good u t) ->
       round_passes r first last -> Good v last) ->
    forall k v last, In v (nodes net) -> rank v < k -> rounds_pass r k start last -> Good v last.
  Proof.
    intros Layer k. induction k as [|k IH]; intros v last Inside Rank Rounds; [lia|].
    apply rounds_last in Rounds as (first & Before & Round).
    apply (Layer v first); eauto using rounds_forward.
    intros u t ? ? ?. apply IH; [easy | lia | eapply rounds_wider; eauto].
  Qed.

  (** * Silence *)

  Lemma view_of_ext (c c' : configuration St) v : (forall u, c u = c' u) -> view_of net c v = view_of net c' v.
  Proof.
    intro Same. unfold view_of. rewrite Same. f_equal. apply map_ext. intro link. now rewrite Same.
  Qed.

  Lemma silent_stays first :
    silent rules net (at_time r first) ->
    forall t, first <= t -> silent rules net (at_time r t) /\ forall v, at_time r t v = at_time r first v.
  Proof.
    intro Silent. apply from_time_on; [easy|]. intros t _ [Still Same].
    assert (Kept : forall v, at_time r (S t) v = at_time r t v).
    { intro v. destruct (step_cases t v) as [[_ ?]|[Moves%mover_is_enabled _]]; [easy|].
      now destruct (Still v). }
    split; [|intro v; now rewrite Kept]. intros v [Inside Enabled]. apply (Still v).
    split; [easy|]. now rewrite <- (view_of_ext _ _ v Kept).
  Qed.
End Runs.

(** * Runs exist *)

(** The synchronous run starts from any configuration and is weakly fair. So no theorem about all
    runs, or all fair runs, holds for lack of them. *)
Section Synchronous.
  Context {R St W : Type} (rules : algorithm R St W) (net : network W).

  Definition is_enabled (c : configuration St) (v : id) : bool :=
    existsb (N.eqb v) (nodes net) && if rules (view_of net c v) then true else false.

  Lemma is_enabled_spec c v : is_enabled c v = true <-> enabled rules net c v.
  Proof.
    unfold is_enabled, enabled. rewrite andb_true_iff, existsb_exists. split.
    - intros [(u & ? & ->%N.eqb_eq) ?]. split; [easy|]. now destruct (rules _).
    - intros [? ?]. split; [exists v; now rewrite N.eqb_refl | now destruct (rules _)].
  Qed.

  Fixpoint synchronous (start : configuration St) (t : nat) : configuration St :=
    match t with
    | 0 => start
    | S earlier =>
        let c := synchronous start earlier in
        fun v => if is_enabled c v then next_state rules net c v else c v
    end.

  Theorem fair_run_exists start : exists r : run rules net, at_time r 0 = start /\ weakly_fair r.
  Proof.
    unshelve eexists (Build_run rules net (synchronous start) (fun t => is_enabled (synchronous start t)) _).
    - intro t. split; [apply is_enabled_spec | | easy].
      destruct (classic (exists v, is_enabled (synchronous start t) v = true)) as [|None]; [now right|].
      left. intros v Enabled%is_enabled_spec. eauto.
    - split; [easy|]. intros v first. exists (S first).
      destruct (is_enabled (synchronous start first) v) eqn:Moves; [left|right];
        exists first; (split; [lia|]); [easy|].
      cbn. rewrite <- is_enabled_spec. congruence.
  Qed.
End Synchronous.
