(** A binary search finds what a sorted list holds, and a node's list of freezing neighbours is sorted. *)
From SS Require Export LocalTree.Moves.
From Coq Require Import Sorted PeanoNat.

Definition by_rising_id (entries : list (id * N)) : Prop := StronglySorted N.lt (map fst entries).

Lemma later_entry_has_greater_id entries : by_rising_id entries -> forall i j a b,
  nth_error entries i = Some a -> nth_error entries j = Some b -> i < j -> (fst a < fst b)%N.
Proof.
  induction entries as [|x l IH]; [now intros _ []|]. intros [Sorted Least]%StronglySorted_inv.
  rewrite Forall_forall in Least. intros [|i] [|j] a b; cbn; intros First Second ?; try lia.
  - injection First as <-. eauto using in_map, nth_error_In.
  - apply (IH Sorted i j); auto. lia.
Qed.

Lemma search_keeps_its_target entries wanted at_index :
  by_rising_id entries -> nth_error entries at_index = Some wanted ->
  forall fuel base size, size <= S fuel -> base <= at_index < base + size ->
    search_from fuel base size entries wanted = true.
Proof.
  intros Sorted There.
  pose (probe i := match nth_error entries i with Some entry => entry_order entry wanted | None => Gt end).
  assert (Probe : forall i, is_le (probe i) = true <-> i <= at_index).
  { intro i. unfold probe. destruct (nth_error entries i) as [entry|] eqn:Entry.
    - pose proof (later_entry_has_greater_id _ Sorted _ _ _ _ Entry There).
      pose proof (later_entry_has_greater_id _ Sorted _ _ _ _ There Entry).
      destruct (Nat.eq_dec i at_index) as [->|].
      + rewrite (proj2 (entry_order_eq _ _)) by congruence. easy.
      + unfold entry_order. destruct (N.compare_spec (fst entry) (fst wanted)); cbn; lia.
    - apply nth_error_None in Entry. assert (at_index < length entries) by (apply nth_error_Some; congruence).
      cbn. lia. }
  assert (Found : is_eq (probe at_index) = true).
  { unfold probe. rewrite There. now apply is_eq_spec, entry_order_eq. }
  subst probe. cbn beta in *.
  induction fuel as [|fuel IH]; intros base size Fuel Range; cbn [search_from].
  - now replace base with at_index by lia.
  - pose proof (Nat.div2_odd size) as Half. specialize (Probe (base + Nat.div2 size)).
    destruct size as [|[|rest]]; [lia | now replace base with at_index by lia|].
    destruct (is_le _), (Nat.odd _); cbn [Nat.b2n] in Half; apply IH; lia.
Qed.

Theorem binary_search_finds entries wanted :
  by_rising_id entries -> In wanted entries -> binary_search entries wanted = true.
Proof.
  intros Sorted [i There]%In_nth_error. apply (search_keeps_its_target _ _ i); auto.
  split; [lia|]. apply nth_error_Some. congruence.
Qed.

Lemma freezing_neighbors_by_rising_id {W C} (net : network W) (c : configuration (place C)) v :
  by_rising_id (freezing_neighbors (view_of net c v)).
Proof.
  unfold by_rising_id, freezing_neighbors. cbn [neighbors view_of]. generalize (links_sorted _ net v).
  induction (links net v) as [|link l IH]; [easy|]. cbn. intros [Sorted Least]%StronglySorted_inv.
  destruct (is_freezing _); [|auto]. constructor; [auto|].
  rewrite Forall_map in Least. do 2 apply Forall_map. eapply incl_Forall; [apply incl_filter | now apply Forall_map].
Qed.
