(** Labels of either kind in a run of any host, once its pointers have stopped changing.

    When no size differs from its target, none ever changes again. The labels then become right from
    the roots down, one depth in each round. *)
From SS Require Export Labels.Targets Theory.Runs.
From Coq Require Import Lia PeanoNat.

(** From [start] on, whatever else a node's move does, it changes the variables in [top] as [layer]
    would; and a node is disabled only if [layer] is. *)
Definition carries {R St W} {rules : algorithm R St W} {net : network W} (r : run rules net)
    (top : St -> variables) (layer : algorithm label_rule variables W) (start : nat) : Prop :=
  forall t v, start <= t -> In v (nodes net) ->
    top (next_state rules net (at_time r t) v) = next_state layer net (fun u => top (at_time r t u)) v.

Lemma carries_itself {W} {layer : algorithm label_rule variables W} {net} (r : run layer net) :
  carries r (fun own => own) layer 0.
Proof. easy. Qed.

Section Hosted.
  Context {R St W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).
  Context (top : St -> variables) (parent : pointers) (target : size_rule) (start : nat).
  Context (Forest : is_forest net parent) (Carries : carries r top (labels_with target parent) start).
  Notation inside v := (In v (nodes net)).
  Notation next := (next_state (labels_with target parent) net).
  Notation size_due := (size_due net parent target).
  Notation x t := (fun u => top (at_time r t u)).

  Lemma keeps_or_moves t v : start <= t -> inside v ->
    top (at_time r (S t) v) = top (at_time r t v) \/ top (at_time r (S t) v) = next (x t) v.
  Proof. intros. rewrite at_next. destruct (moves_at r t v); auto. Qed.

  Lemma good_after_a_round (Good : variables -> Prop) v first last :
    start <= first -> inside v -> (forall t, first <= t -> Good (next (x t) v)) ->
    round_passes r first last -> Good (top (at_time r last v)).
  Proof.
    intros ? Inside Next. apply (settles_in_a_round r (fun s => Good (top s))); [easy|].
    intros t Later. specialize (Next t Later). rewrite <- Carries in Next by (easy || lia).
    unfold next_state in Next. now destruct (rules _) as [[]|].
  Qed.

  (** A size is good after [S k] rounds if its target is good from [k] rounds on. *)
  Lemma size_after_one_more (Good : size -> Prop) k v :
    inside v -> (forall t, rounds_pass r k start t -> Good (size_due (x t) v)) ->
    forall t, rounds_pass r (S k) start t -> Good (size_of (top (at_time r t v))).
  Proof.
    intros Inside Due last (first & Before & Round)%rounds_last.
    apply (good_after_a_round (fun own => Good (size_of own)) v first); eauto using rounds_forward.
    intros t Later. rewrite next_size by easy. apply Due. eapply rounds_wider; eauto.
  Qed.

  Context (rest : nat) (Started : start <= rest).
  Context (AtRest : forall v, inside v -> size_due (x rest) v = size_of (top (at_time r rest v))).

  Lemma sizes_stay : forall t, rest <= t -> forall v, inside v ->
    size_of (top (at_time r t v)) = size_of (top (at_time r rest v)) /\ size_due (x t) v = size_of (top (at_time r t v)).
  Proof.
    refine (from_time_on _ _ _ _); [auto|]. intros t Later IH.
    assert (Same : forall v, inside v -> size_of (top (at_time r (S t) v)) = size_of (top (at_time r rest v))).
    { intros v Inside. destruct (IH v Inside).
      destruct (keeps_or_moves t v) as [->| ->]; rewrite ?next_size; auto; [lia | congruence]. }
    intros v Inside. split; [auto|]. unfold Targets.size_due. rewrite Same by easy.
    etransitivity; [|now apply AtRest]. unfold Targets.size_due. f_equal.
    apply same_child_counts; [easy|]. intros c [? _]. unfold counts_in. now rewrite Same.
  Qed.

  Context (Small : (N.of_nat (node_count net) <= MAX_U32)%N).
  Context (Counts : subtree_counts net parent (counts_in (x rest))).
  Context (Choice : steady_choice net parent (counts_in (x rest)) (heavy_in (x rest))).
  Notation right_label := (has_label parent (heavy_in (x rest))).

  Lemma right_label_is_due t v : rest <= t -> inside v ->
    (forall p, parent v = Some p -> right_label p (labels_in (x t) p)) -> right_label v (label_due parent (x t) v).
  Proof.
    intros Later Inside Above. eapply label_due_is_right; eauto. intros p Points. split; [|auto].
    unfold heavy_in. f_equal. apply sizes_stay; eauto using parent_inside.
  Qed.

  Lemma labels_settle_by_depth k : forall v t,
    inside v -> (forall j a, above parent j v a -> j < k) -> rounds_pass r k rest t ->
    right_label v (labels_in (x t) v).
  Proof.
    induction k as [|k IH]; intros v last Inside Shallow Rounds; [specialize (Shallow 0 v eq_refl); lia|].
    apply rounds_last in Rounds as (first & Before & Round). pose proof (rounds_forward _ _ _ _ Before).
    apply (good_after_a_round (fun own => right_label v (label_of own)) v first); [lia | easy | | easy].
    intros t Later. rewrite next_label by easy.
    destruct (size_eqb_spec (size_due (x t) v) (size_of (top (at_time r t v)))) as [_|[]];
      [|apply sizes_stay; [lia|easy]].
    apply right_label_is_due; [lia | easy |]. intros p Points.
    apply IH; [eauto using parent_inside | | eapply rounds_wider; eauto].
    intros j a ?. apply Nat.succ_lt_mono, (Shallow _ a). cbn. eauto.
  Qed.

  Theorem silent_after_the_sizes h t :
    height_at_most net parent h -> rounds_pass r (S h) rest t -> silent (labels_with target parent) net (x t).
  Proof.
    intros Height Rounds. pose proof (rounds_forward _ _ _ _ Rounds) as Later.
    assert (Right : forall v, inside v -> right_label v (labels_in (x t) v)).
    { intros v Inside. apply (labels_settle_by_depth (S h)); auto. intros j a ?. eapply Nat.lt_succ_r, Height; eauto. }
    apply silent_when_due; [easy|]. intros v Inside. split; [now apply sizes_stay|].
    eapply label_unique; [apply right_label_is_due | apply Right]; eauto using parent_inside.
  Qed.
End Hosted.
