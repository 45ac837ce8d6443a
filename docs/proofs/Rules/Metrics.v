(** ss-mst/src/local/{metric,bottlenecks}.rs: the three metrics. Their costs are ordered as Rust
    derives it, field by field and key by key. *)
From SS Require Export RouteGoals Theory.Order.
From Coq Require Import Lia.

Definition u32_max : N := (2 ^ 32 - 1)%N.
Definition u64_max : N := (2 ^ 64 - 1)%N.
Definition u128_max : N := (2 ^ 128 - 1)%N.

Definition checked_add (max a b : N) : option N := if (a + b <=? max)%N then Some (a + b)%N else None.

(** * Hops *)

Definition Hops {W} : metric W N := Metric 0%N (fun hops _ => checked_add u32_max hops 1).

(** * Distance *)

Record route_length := Length { sum : N; hops : N }.

Definition Distance : metric N route_length :=
  Metric (Length 0 0) (fun so_far link =>
    match checked_add u128_max (sum so_far) (weight link), checked_add u32_max (hops so_far) 1 with
    | Some sum, Some hops => Some (Length sum hops)
    | _, _ => None
    end).

#[export, refine] Instance length_ordered : Ordered route_length :=
  { order a b := then_by (N.compare (sum a) (sum b)) (N.compare (hops a) (hops b)) }.
Proof.
  - abstract (intros [] []; rewrite then_by_eq, !N.compare_eq_iff; cbn; intuition congruence).
  - abstract (intros a b; now rewrite <- then_by_opposite, <- !N.compare_antisym).
  - abstract (intros a b c; rewrite !then_by_lt, !N.compare_eq_iff, !N.compare_lt_iff; lia).
Defined.

(** * Bottlenecks *)

Record bottleneck_list (W : Type) := BottleneckList { keys : list (key W); overflow : N }.
Arguments BottleneckList {W}.
Arguments keys {W}.
Arguments overflow {W}.

Section Bottlenecks.
  Context {W : Type} `{Ordered W}.

  (** The keys at the front that are at least as heavy as [link]. *)
  Fixpoint kept (link : key W) (l : list (key W)) : list (key W) :=
    match l with
    | k :: rest => if key_ltb k link then [] else k :: kept link rest
    | [] => []
    end.

  Definition Bottlenecks (max_keys : N) : metric W (bottleneck_list W) :=
    Metric (BottleneckList [] 0) (fun so_far link =>
      if (max_keys <? N.of_nat (length (keys so_far)))%N then None
      else if (N.of_nat (length (kept link (keys so_far))) =? max_keys)%N
      then option_map (BottleneckList (keys so_far)) (checked_add u32_max (overflow so_far) 1)
      else Some (BottleneckList (kept link (keys so_far) ++ [link]) 0)).

  Fixpoint keys_order (a b : list (key W)) : comparison :=
    match a, b with
    | [], [] => Eq
    | [], _ => Lt
    | _, [] => Gt
    | x :: a, y :: b => then_by (key_order x y) (keys_order a b)
    end.

  Lemma keys_order_eq a : forall b, keys_order a b = Eq <-> a = b.
  Proof.
    induction a as [|x a IH]; intros [|y b]; cbn; try easy.
    rewrite then_by_eq, key_order_eq, IH. intuition congruence.
  Qed.

  Lemma keys_order_opposite a : forall b, keys_order b a = CompOpp (keys_order a b).
  Proof.
    induction a as [|x a IH]; intros [|y b]; cbn; try easy.
    now rewrite <- then_by_opposite, <- key_order_opposite, <- IH.
  Qed.

  Lemma keys_order_trans a : forall b c, keys_order a b = Lt -> keys_order b c = Lt -> keys_order a c = Lt.
  Proof.
    induction a as [|x a IH]; intros [|y b] [|z c]; cbn; try easy.
    rewrite !then_by_lt, !key_order_eq, !key_order_lt.
    intros [?|[-> ?]] [?|[<- ?]]; eauto using lighter_trans.
  Qed.

  #[export, refine] Instance bottlenecks_ordered : Ordered (bottleneck_list W) :=
    { order a b := then_by (keys_order (keys a) (keys b)) (N.compare (overflow a) (overflow b)) }.
  Proof.
    - abstract (intros [] []; rewrite then_by_eq, keys_order_eq, N.compare_eq_iff; cbn; intuition congruence).
    - abstract (intros a b; now rewrite <- then_by_opposite, <- keys_order_opposite, <- N.compare_antisym).
    - abstract (intros a b c; rewrite !then_by_lt, !keys_order_eq;
                intros [?|[-> ?]] [?|[<- ?]]; eauto using keys_order_trans;
                right; split; [easy | eapply N.lt_trans; eauto]).
  Defined.
End Bottlenecks.
