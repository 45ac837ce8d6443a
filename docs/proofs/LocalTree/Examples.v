(** A small network, and silent configurations on it, as witnesses for Theorems.v.

<<
         10
      1 ---- 2
    30 \    / 20
         3
         | 5
         4
>>
    Silence is checked by running the rules at each node. *)
From SS Require Export Rules.LocalTree Rules.Metrics.
From SS Require Import Theory.Spanning.
From Coq Require Import Sorted.
Local Open Scope N_scope.

Definition kite_links (v : id) : list (id * N) :=
  match v with
  | 1 => [(2, 10); (3, 30)]
  | 2 => [(1, 10); (3, 20)]
  | 3 => [(1, 30); (2, 20); (4, 5)]
  | 4 => [(3, 5)]
  | _ => []
  end.

Local Ltac each_id v := destruct v as [|[[v|v|]|[v|[v|v|]|]|]]; cbn.

Definition kite : network N.
Proof.
  apply (Build_network N [1; 2; 3; 4] kite_links).
  - abstract (repeat constructor; cbn; intuition discriminate).
  - abstract (intro v; each_id v; repeat constructor).
  - abstract (intros v u w; each_id v; tauto).
  - abstract (intros v u w; each_id v; intuition idtac;
              match goal with Same : _ = _ |- _ => injection Same as <- <- end; cbn; auto).
  - abstract (intros v w; each_id v; intuition discriminate).
Defined.

Lemma kite_weights_are_small u v w : In (v, w) (links kite u) -> w <= u64_max.
Proof. each_id u; intuition idtac; match goal with Same : _ = _ |- _ => now injection Same as _ <- end. Qed.

Lemma silent_by_running {R S W} (rules : algorithm R S W) net c :
  forallb (fun v => if rules (view_of net c v) then false else true) (nodes net) = true -> silent rules net c.
Proof. rewrite forallb_forall. intros All v [Disabled%All Enabled]. now destruct (rules _). Qed.

Definition resting {C} (parent : option id) (root : id) (cost : C) : place C :=
  Place Steady parent (Route root cost) 0 [].

(** With room for the keys, node 3 takes the way round by 2. *)
Definition lightest_tree (v : id) : place (bottleneck_list N) :=
  match v with
  | 2 => resting (Some 1) 1 (BottleneckList [Key 10 1 2] 0)
  | 3 => resting (Some 2) 1 (BottleneckList [Key 20 2 3] 0)
  | 4 => resting (Some 3) 1 (BottleneckList [Key 20 2 3; Key 5 3 4] 0)
  | _ => resting None 1 (BottleneckList [] 0)
  end.

Lemma lightest_tree_is_silent : silent (local_tree (Bottlenecks 256) []) kite lightest_tree.
Proof. now apply silent_by_running. Qed.

(** With room for none, the overflow counts hops, and node 3 takes the heavy link. *)
Definition overflowing_tree (v : id) : place (bottleneck_list N) :=
  match v with
  | 2 | 3 => resting (Some 1) 1 (BottleneckList [] 1)
  | 4 => resting (Some 3) 1 (BottleneckList [] 2)
  | _ => resting None 1 (BottleneckList [] 0)
  end.

Lemma overflowing_tree_is_silent : silent (local_tree (Bottlenecks 0) []) kite overflowing_tree.
Proof. now apply silent_by_running. Qed.

Lemma overflowing_tree_is_too_heavy : ~ is_minimum_forest kite (fun v => parent (overflowing_tree v)).
Proof.
  intros [_ Edges]. apply (cycle_property kite 3 1 30); [now left| |apply Edges; cbn; auto].
  apply connected_trans with 2; [apply connected_link with 20 | apply connected_link with 10]; cbn; auto; now left.
Qed.

(** A metric that allows one hop. Node 4 is two away from 1, and stays a root of its own. *)
Definition one_hop : metric N N := Metric 0 (fun hops _ => checked_add 1 hops 1).

Definition split_tree (v : id) : place N :=
  match v with
  | 2 | 3 => resting (Some 1) 1 1
  | _ => resting None v 0
  end.

Lemma split_tree_is_silent : silent (local_tree one_hop []) kite split_tree.
Proof. now apply silent_by_running. Qed.

Lemma split_tree_has_a_wrong_root : ~ right_root kite [] 4 (root (route (split_tree 4))).
Proof. intros [_ Least]. apply (Least 3); [|easy]. apply connected_link with 5; cbn; auto. Qed.
