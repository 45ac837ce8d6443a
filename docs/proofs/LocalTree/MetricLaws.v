(** The three metrics obey the two laws at all costs, and their paths fit on fewer than 2^32 nodes.

    Where a count is at its maximum, or a list is longer than its cap, a cost has no extension, and
    the laws ask nothing of it. Real paths never get there: after k links, each count is at most k. *)
From SS Require Export LocalTree.KeyLists.

Lemma checked_add_some max a b total : checked_add max a b = Some total -> total = (a + b)%N.
Proof. unfold checked_add. destruct (_ <=? _)%N; congruence. Qed.

Lemma checked_add_fits max a b : (a + b <= max)%N -> checked_add max a b = Some (a + b)%N.
Proof. unfold checked_add. now intros ->%N.leb_le. Qed.

(** * Hops *)

Lemma counting_is_lawful {W} limit : lawful (Metric 0%N (fun hops (_ : key W) => checked_add limit hops 1)).
Proof.
  split.
  - intros c link c' ->%checked_add_some. apply N.compare_lt_iff. lia.
  - intros c d link c' d' ->%checked_add_some ->%checked_add_some. apply N.add_le_mono_r.
Qed.

Theorem hops_are_lawful {W} : lawful (@Hops W).
Proof. apply counting_is_lawful. Qed.

Theorem hops_fit {W} (net : network W) : (N.of_nat (node_count net) <= u32_max)%N -> paths_fit Hops net.
Proof.
  intros Small top k u c v w Path Short _. assert (c = N.of_nat k).
  { clear Short. induction Path as [|k ? c ? ? c' _ IH _ ->%checked_add_some]; [easy|lia]. }
  cbn [extend Hops]. rewrite checked_add_fits; [easy|lia].
Qed.

(** * Distance *)

Lemma distance_extended c link c' :
  extend Distance c link = Some c' -> c' = Length (sum c + weight link) (hops c + 1).
Proof.
  cbn [extend Distance]. destruct (checked_add u128_max _ _) eqn:Sum; [|easy].
  destruct (checked_add u32_max _ _) eqn:Hops; [|easy].
  apply checked_add_some in Sum, Hops. congruence.
Qed.

Lemma length_below (a b : route_length) : a ≺ b <-> (sum a < sum b \/ sum a = sum b /\ hops a < hops b)%N.
Proof. cbn. now rewrite then_by_lt, N.compare_eq_iff. Qed.

Theorem distance_is_lawful : lawful Distance.
Proof.
  split.
  - intros c link c' ->%distance_extended. apply length_below. cbn [sum hops]. lia.
  - intros c d link c' d' ->%distance_extended ->%distance_extended. unfold no_dearer.
    rewrite !at_most_iff_not_above, !length_below. cbn [sum hops]. lia.
Qed.

Theorem distances_fit (net : network N) :
  (N.of_nat (node_count net) <= u32_max)%N -> (forall u v w, In (v, w) (links net u) -> (w <= u64_max)%N) ->
  paths_fit Distance net.
Proof.
  intros Small Weights top k u c v w Path Short Link%Weights.
  assert (hops c = N.of_nat k /\ sum c <= N.of_nat k * u64_max)%N as [? ?].
  { clear Short Link. induction Path as [|k ? c ? ? c' _ IH ?%Weights ->%distance_extended]; [easy|].
    cbn [sum hops weight edge_key]. lia. }
  cbn [extend Distance weight edge_key]. rewrite !checked_add_fits; [easy|lia|].
  unfold u32_max, u64_max, u128_max in *. lia.
Qed.

(** * Bottlenecks *)

Section Bottlenecks.
  Context {W : Type} `{Ordered W} (max_keys : N).
  Implicit Types c d : bottleneck_list W.
  Local Notation size l := (N.of_nat (length l)).

  (** Either the list has room for the link, or it is full of keys that all stay. *)
  Lemma bottlenecks_extended c link c' : extend (Bottlenecks max_keys) c link = Some c' ->
    (size (kept link (keys c)) < max_keys)%N /\ c' = BottleneckList (kept link (keys c) ++ [link]) 0 \/
    size (kept link (keys c)) = max_keys /\ kept link (keys c) = keys c /\
      c' = BottleneckList (keys c) (overflow c + 1).
  Proof.
    cbn [extend Bottlenecks]. pose proof (kept_is_no_longer link (keys c)).
    destruct (N.ltb_spec max_keys (size (keys c))); [easy|]. destruct (N.eqb_spec (size (kept link (keys c))) max_keys).
    - destruct (checked_add _ _ _) eqn:Count; [|easy]. apply checked_add_some in Count as ->. intros [= <-].
      right. repeat split; [easy | apply all_kept; lia].
    - intros [= <-]. left. split; [lia|easy].
  Qed.

  Lemma bottlenecks_extend c link :
    (size (keys c) <= max_keys)%N -> (overflow c < u32_max)%N -> extend (Bottlenecks max_keys) c link <> None.
  Proof.
    intros Room%N.ltb_ge ?. cbn [extend Bottlenecks]. rewrite Room, checked_add_fits by lia. now destruct (_ =? _)%N.
  Qed.

  Lemma list_at_most c d : c ≼ d <-> keys c ≺ keys d \/ keys c = keys d /\ (overflow c <= overflow d)%N.
  Proof. cbn. unfold N.le. rewrite <- keys_order_eq. destruct (keys_order _ _); cbn; intuition congruence. Qed.

  Lemma keys_compare_first c d : c ≼ d -> keys c ≼ keys d.
  Proof. rewrite list_at_most, at_most_cases. tauto. Qed.

  Lemma at_most_without_overflow l d : l ≼ keys d -> BottleneckList l 0 ≼ d.
  Proof. rewrite list_at_most, at_most_cases. cbn [keys overflow]. pose proof (N.le_0_l (overflow d)). tauto. Qed.

  Theorem bottlenecks_are_lawful : lawful (Bottlenecks max_keys).
  Proof.
    split.
    - intros c link c' [[_ ->]|(_ & _ & ->)]%bottlenecks_extended; apply then_by_lt.
      + left. apply extended_is_greater.
      + right. split; [now apply keys_order_eq | apply N.compare_lt_iff; cbn; lia].
    - intros c d link c' d' [[? ->]|(? & ? & ->)]%bottlenecks_extended
        [[? ->]|(? & ? & ->)]%bottlenecks_extended Before; pose proof (keys_compare_first _ _ Before) as Keys.
      + now apply at_most_without_overflow, extended_keeps_order.
      + apply at_most_without_overflow, extended_at_most_full; [easy | cbn [keys]; lia].
      + apply list_at_most. left. eapply at_most_below_trans; [apply Keys | apply extended_is_greater].
      + apply list_at_most. apply list_at_most in Before as [?|[? ?]]; [now left|]. right. cbn. split; [easy|lia].
  Qed.

  (** Each link adds at most one key, or else one to the overflow of a full list. *)
  Lemma path_bounds_its_list (net : network W) top k v c : path_cost (Bottlenecks max_keys) net top k v c ->
    (size (keys c) <= max_keys /\ size (keys c) + overflow c <= N.of_nat k /\
     (overflow c = 0 \/ size (keys c) = max_keys))%N.
  Proof.
    induction 1 as [|k u c v w c' _ IH _ [[? ->]|(Full & All & ->)]%bottlenecks_extended];
      cbn [keys overflow zero Bottlenecks].
    - cbn. lia.
    - rewrite app_length. pose proof (kept_is_no_longer (edge_key w u v) (keys c)). cbn [length]. lia.
    - rewrite All in Full. lia.
  Qed.

  Theorem bottlenecks_fit (net : network W) :
    (N.of_nat (node_count net) <= u32_max)%N -> paths_fit (Bottlenecks max_keys) net.
  Proof. intros Small top k u c v w Bounds%path_bounds_its_list Short _. apply bottlenecks_extend; lia. Qed.
End Bottlenecks.
