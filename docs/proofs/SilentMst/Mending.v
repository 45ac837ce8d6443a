(** What one move of [Level] does.

    The rule writes the lowest wrong level. So if the levels below [k] are right, it leaves them as
    they are and puts level [k] at its target, whatever happens above: that is why no level can be
    starved by a higher one. *)
From SS Require Export Rules.SilentMst Theory.Order Labels.Targets.
From Coq Require Import Lia PeanoNat.

Lemma pointer_eqb_iff (a b : option id) : pointer_eqb a b = true <-> a = b.
Proof. symmetry. apply reflect_iff, pointer_eqb_spec. Qed.

Lemma find_first_index (wanted : nat -> bool) n : forall from,
  match find wanted (seq from n) with
  | Some k => from <= k < from + n /\ wanted k = true /\ forall j, from <= j < k -> wanted j = false
  | None => forall j, from <= j < from + n -> wanted j = false
  end.
Proof.
  induction n as [|n IH]; cbn; intro from; [lia|].
  destruct (wanted from) eqn:First; [repeat split; (easy || lia)|].
  specialize (IH (S from)). destruct (find _ _); [destruct IH as (? & ? & IH); repeat split; try (easy || lia)|];
    intros j ?; (destruct (Nat.eq_dec j from) as [->|]; [easy | apply IH; lia]).
Qed.

Lemma level_of_ending_with {W} k : forall (own : levels W) final j, k <= length own -> j <= k ->
  nth_error (levels_ending_with own k final) j = if Nat.eqb j k then final else nth_error own j.
Proof.
  induction k as [|k IH]; intros own final j Short Low.
  - replace j with 0 by lia. now destruct final.
  - destruct own as [|l own]; cbn in Short; [lia|]. destruct j; [easy|]. apply (IH own final j); lia.
Qed.

Section Mending.
  Context {W : Type} `{Ordered W} (node : view (levels W) W).

  Definition is_right (k : nat) : Prop := nth_error (my_state node) k = level_target node k.

  Lemma level_eqb_iff (a b : option (level W)) : level_eqb a b = true <-> a = b.
  Proof.
    destruct a as [[]|], b as [[]|]; cbn; try easy.
    rewrite !andb_true_iff, !pointer_eqb_iff, !out_eqb_spec. intuition congruence.
  Qed.

  Lemma not_wrong_iff_right k : is_wrong node k = false <-> is_right k.
  Proof. unfold is_wrong, is_right. rewrite negb_false_iff, level_eqb_iff. easy. Qed.

  Lemma right_beyond_the_top k : length (my_state node) < k -> is_right k.
  Proof.
    intro Beyond. destruct k as [|below]; [lia|]. unfold is_right, level_target, parent_target, parent_above.
    now rewrite !(proj2 (nth_error_None _ _)) by lia.
  Qed.

  Lemma mends_the_lowest_wrong_level :
    match boruvka_moves node with
    | Some next => exists k, k <= length (my_state node) /\ ~ is_right k /\ (forall j, j < k -> is_right j) /\
                     next = levels_ending_with (my_state node) k (level_target node k)
    | None => forall k, is_right k
    end.
  Proof.
    unfold boruvka_moves. pose proof (find_first_index (is_wrong node) (1 + length (my_state node)) 0) as First.
    destruct (find _ _) as [k|]; cbn.
    - destruct First as (? & Wrong & Lower). exists k. repeat split; [lia| |].
      + rewrite <- not_wrong_iff_right. congruence.
      + intros j ?. apply not_wrong_iff_right, Lower. lia.
    - intro k. destruct (Nat.le_gt_cases k (length (my_state node))); [|now apply right_beyond_the_top].
      apply not_wrong_iff_right, First. lia.
  Qed.

  Lemma rests_iff_all_right : boruvka_moves node = None <-> forall k, is_right k.
  Proof.
    pose proof mends_the_lowest_wrong_level as Mends. destruct (boruvka_moves node); [|easy].
    split; [easy|]. destruct Mends as (k & _ & Wrong & _). intro All. now destruct Wrong.
  Qed.

  (** The levels after the node's turn. *)
  Definition mended : levels W := match boruvka_moves node with Some next => next | None => my_state node end.

  Lemma mended_is_at_target k : (forall j, j < k -> is_right j) -> nth_error mended k = level_target node k.
  Proof.
    intro Below. unfold mended. pose proof mends_the_lowest_wrong_level as Mends.
    destruct (boruvka_moves node); [|apply Mends]. destruct Mends as (i & ? & Wrong & Lower & ->).
    destruct (Nat.lt_ge_cases i k); [now destruct Wrong; auto|].
    rewrite level_of_ending_with by easy. destruct (Nat.eqb_spec k i) as [->|]; [easy|]. apply Lower. lia.
  Qed.

  Lemma mended_is_grounded : is_grounded_at mended (my_id node) = true.
  Proof.
    pose proof (mended_is_at_target 0 ltac:(lia)) as Ground. destruct mended; [easy|].
    injection Ground as ->. apply N.eqb_refl.
  Qed.
End Mending.
