(** Ways to count rounds that the proof of SS-MST uses, and that hold for any algorithm. *)
From SS Require Export Theory.Runs.
From Coq Require Import Lia PeanoNat Classical.

Section Rounds.
  Context {R St W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).

  (** Induction over the times from [a] to [b]. *)
  Lemma through (P : nat -> Prop) a b :
    P a -> (forall t, a <= t < b -> P t -> P (S t)) -> forall t, a <= t <= b -> P t.
  Proof. intros First Step t [Later Before]. induction Later; [easy|]. apply Step; [lia|]. apply IHLater. lia. Qed.

  (** What does not hold at [a] and holds at [b] came to hold for a first time. *)
  Lemma first_time (P : nat -> Prop) a b : a <= b -> ~ P a -> P b ->
    exists t, a <= t < b /\ P (S t) /\ forall u, a <= u <= t -> ~ P u.
  Proof.
    intros Order NotYet Holds. apply NNPP. intro Never.
    refine (through (fun t => forall u, a <= u <= t -> ~ P u) a b _ _ b _ b _ Holds); try lia.
    - intros u ?. now replace u with a by lia.
    - intros t ? Before u ? ?. destruct (Nat.eq_dec u (S t)) as [->|]; [eauto|]. apply (Before u); [lia|easy].
  Qed.

  Lemma rounds_split j k total a b : rounds_pass r total a b -> j + k <= total ->
    exists t, a <= t <= b /\ rounds_pass r j a t /\ rounds_pass r k t b.
  Proof.
    intros Rounds Fewer. apply (rounds_fewer r _ _ _ _ Rounds), rounds_add in Fewer as (t & First & Second).
    exists t. repeat split; eauto using rounds_forward.
  Qed.

  Lemma rounds_within j k a b a' b' : rounds_pass r k a b -> j <= k -> a' <= a -> b <= b' -> rounds_pass r j a' b'.
  Proof. intros. eapply rounds_wider; [eapply rounds_fewer|..]; eauto. Qed.

  (** In each round a node takes its next state, which is its present one if it is disabled. *)
  Lemma takes_its_turn v a b : In v (nodes net) -> rounds_pass r 1 a b ->
    exists t u, a <= t <= u /\ u <= b /\ u <= S t /\ at_time r u v = next_state rules net (at_time r t) v.
  Proof.
    intros Inside [_ All]%rounds_one. destruct (All v) as [(t & ? & Moves)|(t & ? & Disabled)].
    - exists t, (S t). rewrite at_next, Moves. repeat split; lia.
    - exists t, t. unfold next_state. rewrite not_enabled by easy. repeat split; lia.
  Qed.

  Lemma stays_or_moves t v :
    at_time r (S t) v = at_time r t v \/ In v (nodes net) /\ at_time r (S t) v = next_state rules net (at_time r t) v.
  Proof.
    rewrite at_next. destruct (moves_at r t v) eqn:Moves; [|now left]. right. split; [|easy].
    now apply mover_is_enabled in Moves as [].
  Qed.

  Lemma good_when_served (Good : St -> Prop) v a b : In v (nodes net) ->
    (forall t, a <= t <= b -> Good (next_state rules net (at_time r t) v)) -> rounds_pass r 1 a b ->
      Good (at_time r b v).
  Proof.
    intros Inside Next (t & u & ? & ? & _ & Turn)%(takes_its_turn v _ _ Inside).
    apply (through (fun t => Good (at_time r t v)) u b); [rewrite Turn; apply Next; lia | | lia].
    intros x ? ?. destruct (stays_or_moves x v) as [->|[_ ->]]; [easy | apply Next; lia].
  Qed.

  (** If something new has [happened] every [k] rounds, and at most [limit] things can, time runs out. *)
  Lemma few_events {A} (happened : nat -> A -> Prop) k limit a b :
    (forall t u x, a <= t <= u -> u <= b -> happened t x -> happened u x) ->
    (forall t u, a <= t -> u <= b -> rounds_pass r k t u -> exists x, happened u x /\ ~ happened t x) ->
    (exists all, length all <= limit /\ forall x, happened b x -> In x all) ->
    ~ rounds_pass r (S limit * k) a b.
  Proof.
    intros Stays New (all & Few & All) Rounds.
    assert (Listed : forall i t, t <= b -> rounds_pass r (i * k) a t ->
              exists l, NoDup l /\ length l = i /\ forall x, In x l -> happened t x).
    { induction i as [|i IH]; intros u Before Passed; [exists []; repeat split; [constructor|easy]|].
      destruct (rounds_split (i * k) k _ _ _ Passed) as (t & ? & First & Last); [lia|].
      destruct (IH t) as (l & ? & ? & Old); [lia|easy|]. destruct (New t u) as (x & ? & ?); [lia|lia|easy|].
      exists (x :: l). repeat split; [constructor; auto | cbn; lia|]. intros y [<-|?%Old]; [easy|].
      now apply (Stays t). }
    destruct (Listed _ _ (le_n _) Rounds) as (l & Unique & Length & Happened).
    enough (length l <= length all) by lia. apply NoDup_incl_length; [easy|]. intros x ?. auto.
  Qed.

  (** * The rest of a run is a run *)

  Program Definition run_from (start : nat) : run rules net :=
    {| at_time t := at_time r (t + start); moves_at t := moves_at r (t + start);
       run_steps t := run_steps r (t + start) |}.

  Lemma rounds_from start k : forall a b, rounds_pass r k (a + start) (b + start) -> rounds_pass (run_from start) k a b.
  Proof.
    induction k as [|k IH]; cbn [rounds_pass]; [lia|]. intros a b (t & [? All] & Rest).
    exists (t - start). split; [|apply IH; now replace (t - start + start) with t by lia]. split; [lia|].
    intro v. destruct (All v) as [(u & ? & ?)|(u & ? & ?)]; [left|right]; exists (u - start); cbn;
      replace (u - start + start) with u by lia; (split; [lia|easy]).
  Qed.
End Rounds.

(** Cuts [Rounds] after [j] rounds, at the time [t]; it then speaks of the [k] rounds that follow. *)
Tactic Notation "wait" constr(j) "leaving" constr(k) "in" hyp(Rounds) "as" ident(t) ident(First) :=
  let Rest := fresh in
  destruct (rounds_split _ j k _ _ _ Rounds ltac:(lia)) as (t & ?Between & First & Rest); clear Rounds;
    rename Rest into Rounds.

Ltac enough_rounds Rounds := apply (rounds_within _ _ _ _ _ _ _ Rounds); lia.
