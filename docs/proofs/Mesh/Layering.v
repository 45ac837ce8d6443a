(** A layered algorithm does to its base what the base alone would, and the layer moves once that is silent.

    The steps in which the base moves are a run of the base, though perhaps an unfair one. *)
From SS Require Export Rules.Layers Theory.Runs.
From Coq Require Import Lia PeanoNat Classical.
From Coq Require ConstructiveEpsilon.

Section Layered.
  Context {RB RT B T W : Type} (below : algorithm RB B W) (layer : view (stacked B T) W -> option (RT * T)).
  Context (net : network W) (c : configuration (stacked B T)).
  Notation bases := (fun u => base (c u)).

  Lemma base_view_of v : base_view (view_of net c v) = view_of net bases v.
  Proof. unfold base_view, view_of. cbn. now rewrite map_map. Qed.

  Lemma base_of_next v : base (next_state (layered below layer) net c v) = next_state below net bases v.
  Proof.
    unfold next_state, layered. rewrite base_view_of. destruct (below _) as [[]|]; [easy|].
    now destruct (layer _) as [[]|].
  Qed.

  Lemma base_enables v : enabled below net bases v -> enabled (layered below layer) net c v.
  Proof. unfold enabled, layered. rewrite base_view_of. now destruct (below _) as [[]|]. Qed.

  Lemma over_a_silent_base v : silent below net bases -> In v (nodes net) ->
    layered below layer (view_of net c v) =
    option_map (fun '(rule, next) => (inr rule, Stacked (base (c v)) next)) (layer (view_of net c v)).
  Proof. intros Silent Inside. unfold layered. now rewrite base_view_of, (not_enabled _ _ Inside (Silent v)). Qed.

  Lemma both_are_silent : silent below net bases -> (forall v, In v (nodes net) -> layer (view_of net c v) = None) ->
    silent (layered below layer) net c.
  Proof. intros Silent Rests v [Inside Moves]. now rewrite over_a_silent_base, Rests in Moves. Qed.
End Layered.

Lemma silent_ext {R B W} (rules : algorithm R B W) net (c c' : configuration B) :
  (forall u, c u = c' u) -> silent rules net c -> silent rules net c'.
Proof. intros Same Silent v. unfold enabled. rewrite <- (view_of_ext c c' v Same). apply Silent. Qed.

(** A [part] of the state follows the rules [own], whatever else a move does. *)
Section Part.
  Context {R R' St B W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).
  Context (part : St -> B) (own : algorithm R' B W).
  Context (Follows : forall c v, part (next_state rules net c v) = next_state own net (fun u => part (c u)) v).
  Notation parts t := (fun u => part (at_time r t u)).

  Definition part_moves (t : nat) (v : id) : bool := moves_at r t v && is_enabled own net (parts t) v.

  Lemma part_step t v :
    part (at_time r (S t) v) = if part_moves t v then next_state own net (parts t) v else part (at_time r t v).
  Proof.
    unfold part_moves. rewrite at_next. destruct (moves_at r t v) eqn:Moves; [|easy]. rewrite Follows. cbn.
    destruct (is_enabled _ _ _ _) eqn:Enabled; [easy|]. unfold next_state.
    rewrite not_enabled; [easy | now apply mover_is_enabled in Moves as [] | rewrite <- is_enabled_spec; congruence].
  Qed.

  Lemma part_mover_is_enabled t v : part_moves t v = true -> enabled own net (parts t) v.
  Proof. now intros [_ ?%is_enabled_spec]%andb_prop. Qed.

  Lemma silent_part_stays a : silent own net (parts a) -> forall t, a <= t -> forall v, parts t v = parts a v.
  Proof.
    intro Silent. refine (from_time_on _ _ _ _); [easy|]. intros t _ Same v. rewrite part_step.
    destruct (part_moves t v) eqn:Moves; [|apply Same]. apply part_mover_is_enabled in Moves.
    now apply (silent_ext own net (parts a) (parts t)) in Moves.
  Qed.

  Definition is_busy (t : nat) : bool := existsb (part_moves t) (nodes net).

  Lemma idle_part_stays a k : (forall j, j < k -> is_busy (j + a) = false) -> forall v, parts (k + a) v = parts a v.
  Proof.
    induction k as [|k IH]; intros Idle v; [easy|]. cbn. rewrite part_step.
    destruct (part_moves (k + a) v) eqn:Moves; [|apply IH; auto].
    enough (is_busy (k + a) = true) by now rewrite Idle in * by lia.
    apply existsb_exists. exists v. split; [now apply part_mover_is_enabled in Moves as [] | easy].
  Qed.

  Context (Enables : forall c v, enabled own net (fun u => part (c u)) v -> enabled rules net c v).
  Context (Fair : weakly_fair r).

  Section NeverSilent.
    Context (Never : forall t, ~ silent own net (parts t)).

    Lemma busy_again a : exists k, is_busy (k + a) = true.
    Proof.
      apply NNPP. intro None. apply (Never a). intros v Enabled.
      assert (Idle : forall j, is_busy (j + a) = false) by (intro; apply not_true_is_false; eauto).
      assert (Still : forall t, a <= t -> enabled own net (parts t) v).
      { intros t ?. replace t with (t - a + a) by lia. unfold enabled.
        now rewrite (view_of_ext _ _ v (idle_part_stays a (t - a) (fun j _ => Idle j))). }
      destruct (Fair v a) as [last [(t & [Later _] & Moves)|(t & [Later _] & [])]]; [|auto].
      apply None. exists (t - a). replace (t - a + a) with t by lia. apply existsb_exists. exists v.
      split; [apply Enabled|]. unfold part_moves. rewrite Moves. now apply is_enabled_spec, Still.
    Qed.

    Lemma next_busy a : {t | is_busy t = true /\ forall v, parts t v = parts a v}.
    Proof.
      destruct (ConstructiveEpsilon.epsilon_smallest _ (fun k => bool_dec (is_busy (k + a)) true) (busy_again a))
        as (k & Busy & Least).
      exists (k + a). split; [easy|]. apply idle_part_stays. intros j ?. apply not_true_is_false. intros ?%Least. lia.
    Qed.

    Fixpoint busy_time (k : nat) : nat :=
      proj1_sig (next_busy match k with 0 => 0 | S earlier => S (busy_time earlier) end).

    Lemma an_endless_run : exists r' : run own net, forall k, ~ silent own net (at_time r' k).
    Proof.
      unshelve eexists (Build_run own net (fun k => parts (busy_time k)) (fun k => part_moves (busy_time k)) _);
        [|intro; apply Never].
      intro k. split; [apply part_mover_is_enabled | right | intro v].
      - assert (is_busy (busy_time k) = true) as (v & _ & ?)%existsb_exists; [|eauto].
        destruct k; apply (proj2_sig (next_busy _)).
      - rewrite <- part_step. apply (proj2_sig (next_busy _)).
    Qed.
  End NeverSilent.

  Theorem part_falls_silent : (forall r' : run own net, in_the_end r' (silent own net)) ->
    exists t, silent own net (parts t).
  Proof.
    intro Falls. apply NNPP. intro Never. destruct an_endless_run as [r' Endless]; [eauto|].
    destruct (Falls r') as [k ?]. apply (Endless k). auto.
  Qed.
End Part.
