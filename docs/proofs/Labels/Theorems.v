(** The theorems about labels. They use only what Model.v, Goals.v, LabelGoals.v and Rules/ define. *)
From SS Require Export LabelGoals Rules.Labels Rules.Decoder.
From SS Require Import Labels.Forwarding Labels.NcaL Labels.Unfair Labels.Instance.
From Coq Require Import Lia PeanoNat.

(** * The decoder *)

(** For any two nodes of a labelled forest, whichever children are heavy. A packet is forwarded
    over any link, needs no more hops than the tree path has, and then stays. *)
Theorem decoder_correct W (net : network W) parent heavy labels u v :
  is_forest net parent -> labelled net parent heavy labels -> In u (nodes net) -> In v (nodes net) ->
  (labels u = labels v -> u = v) /\
  (same_tree (labels u) (labels v) = true <-> in_one_tree parent u v) /\
  (is_ancestor_of (labels u) (labels v) = true <-> ancestor parent u v) /\
  match nca (labels u) (labels v) with
  | Some found => exists a, In a (nodes net) /\ nearest_common_ancestor parent u v a /\ found = labels a
  | None => ~ in_one_tree parent u v
  end /\
  match distance (labels u) (labels v) with
  | Some d => tree_distance parent u v (N.to_nat d)
  | None => ~ in_one_tree parent u v
  end /\
  match next_hop (labels u) (labels v) with
  | Some Arrived => u = v
  | Some Parent => exists p, parent u = Some p /\ first_hop parent u v p
  | Some HeavyChild => exists c, heavy u = Some c /\ child_of net parent u c /\ first_hop parent u v c
  | Some (LightChild c) => heavy u <> Some c /\ child_of net parent u c /\ first_hop parent u v c
  | None => ~ in_one_tree parent u v
  end /\
  (forall d limit, tree_distance parent u v d -> d <= limit -> forwarded net labels (labels v) limit u = v).
Proof.
  intros Forest Labelled InU InV.
  split; [eapply labels_differ; eauto|]. split; [eapply same_tree_is_right; eauto|].
  split; [eapply is_ancestor_of_is_right; eauto|]. split; [eapply nca_is_right; eauto|].
  split; [eapply distance_is_right; eauto|]. split; [now apply next_hop_is_right|].
  intros. eapply packets_arrive; eauto.
Qed.

(** At most ⌊log₂ n⌋ + 1 pairs with the paper's choice, and 1 + log₁.₅ n with a steady one. *)
Theorem labels_are_short W (net : network W) parent count heavy labels v :
  is_forest net parent -> subtree_counts net parent count -> labelled net parent heavy labels -> In v (nodes net) ->
  let n := N.of_nat (node_count net) in
  let pairs := N.of_nat (length (labels v)) in
  (papers_choice net parent count heavy -> pairs <= N.log2 n + 1)%N /\
  (steady_choice net parent count heavy -> 3 ^ (pairs - 1) <= 2 ^ (pairs - 1) * n)%N.
Proof.
  intros Forest Counts Labelled Inside n pairs. split; intro Choice; [eapply papers_label_is_short; eauto|].
  replace (pairs - 1)%N with (N.of_nat (length (labels v) - 1)) by lia. eapply steady_label_is_short; eauto.
Qed.

(** * The rules *)

(** The variables hold the subtrees' sizes, heavy children by [choice], and the labels for those. *)
Definition holds_labels {W} (net : network W) parent choice (c : configuration variables) : Prop :=
  let counts v := count (size_of (c v)) in
  let heavies v := heavy (size_of (c v)) in
  subtree_counts net parent counts /\ choice net parent counts heavies /\
  labelled net parent heavies (fun v => label_of (c v)).

(** From any start and under any daemon, fair or not, NCA-L falls silent with the paper's labels;
    and it has after 2(h + 1) rounds. *)
Theorem labels_stabilize W (net : network W) parent h (r : run (nca_l parent) net) :
  is_forest net parent -> height_at_most net parent h -> (N.of_nat (node_count net) < 2 ^ 32)%N ->
  let done c := silent (nca_l parent) net c /\ holds_labels net parent papers_choice c in
  in_the_end r done /\ within_rounds r (2 * (h + 1)) done.
Proof.
  intros Forest Height Few done. assert (Small : (N.of_nat (node_count net) <= MAX_U32)%N) by (unfold MAX_U32; lia).
  assert (Done : forall c, silent (nca_l parent) net c -> done c) by (split; [|apply nca_l_silent_is_right]; easy).
  destruct (silent_in_the_end net parent exact_sizes r exact_sizes_tire Forest) as [t0 Silent].
  split; [exists t0; auto|]. intros t Rounds. now apply Done, (nca_l_settles r (fun own => own) parent 0 h).
Qed.

(** So do steady labels. Their counts only double in a move, which may cost ⌈log₂ n⌉ rounds more. *)
Theorem steady_labels_stabilize W (net : network W) parent h (r : run (steady_labels parent) net) :
  is_forest net parent -> height_at_most net parent h -> (N.of_nat (node_count net) < 2 ^ 32)%N ->
  let done c := silent (steady_labels parent) net c /\ holds_labels net parent steady_choice c in
  in_the_end r done /\ within_rounds r (2 * (h + 1) + Nat.log2_up (node_count net)) done.
Proof.
  intros Forest Height Few done. assert (Small : (N.of_nat (node_count net) <= MAX_U32)%N) by (unfold MAX_U32; lia).
  assert (Done : forall c, silent (steady_labels parent) net c -> done c) by (split; [|apply steady_silent_is_right]; easy).
  destruct (silent_in_the_end net parent steady_size_target r steady_sizes_tire Forest) as [t0 Silent].
  split; [exists t0; auto|]. intros t Rounds. now apply Done, (steady_labels_settle r (fun own => own) parent 0 h).
Qed.

(** On any host, silent or not: from [start] on its pointers stand still, and each node's next state
    has NCA-L's move in it, if there is one. *)
Theorem hosted_labels_stabilize R S W (rules : algorithm R S W) net (r : run rules net) host_parent top parent h start :
  is_forest net parent -> height_at_most net parent h -> (N.of_nat (node_count net) < 2 ^ 32)%N ->
  (forall t v, start <= t -> In v (nodes net) ->
     let c := at_time r t in
     host_parent v (c v) = parent v /\
     top (next_state rules net c v) =
       match nca_l_moves host_parent top (view_of net c v) with Some (_, next) => next | None => top (c v) end) ->
  forall t, rounds_pass r (2 * (h + 1)) start t ->
    holds_labels net parent papers_choice (fun v => top (at_time r t v)).
Proof.
  intros Forest Height Few Host t Rounds. assert (Small : (N.of_nat (node_count net) <= MAX_U32)%N) by (unfold MAX_U32; lia).
  apply nca_l_silent_is_right, (nca_l_settles r top parent start h); auto.
  intros now v Later Inside. rewrite (proj2 (Host now v Later Inside)), (nca_l_moves_hosted net parent); auto.
  intros u ?. now apply Host.
Qed.

(** * None of this holds for an empty reason *)

(** Five nodes in two trees, with links off the trees. Labels/Instance.v also runs NCA-L on them. *)
Example a_forest : exists (net : network unit) parent,
  is_forest net parent /\ height_at_most net parent 2 /\ node_count net = 5.
Proof. exists sample, sample_parent. auto using sample_is_forest, sample_height. Qed.

Theorem every_choice_has_labels W (net : network W) parent heavy :
  is_forest net parent -> exists labels, labelled net parent heavy labels.
Proof. apply labels_exist. Qed.

(** Every start has a run in which every round ends. *)
Theorem label_runs_exist W (rules : algorithm label_rule variables W) net start :
  exists r : run rules net, at_time r 0 = start /\ forall k, exists t, rounds_pass r k 0 t.
Proof. destruct (fair_run_exists rules net start) as (r & ? & ?). eauto using fair_rounds. Qed.

(** The paper's labels depend on the forest alone. *)
Theorem papers_labels_are_unique W (net : network W) parent :
  is_forest net parent -> (N.of_nat (node_count net) < 2 ^ 32)%N ->
  exists c, holds_labels net parent papers_choice c /\
    forall c' v, holds_labels net parent papers_choice c' -> In v (nodes net) -> c' v = c v.
Proof.
  intros Forest Few. destruct (fair_run_exists (nca_l parent) net clean_variables) as [r _].
  destruct (labels_stabilize W net parent _ r Forest (forest_height _ _ Forest) Few) as [[t Done] _].
  destruct (Done t) as [_ Holds]; [easy|]. exists (at_time r t). split; [easy|].
  destruct Holds as (Counts & Choice & Labels). intros c v (Counts' & Choice' & Labels') Inside.
  generalize (papers_labels_unique _ _ Forest _ _ _ _ _ _ Counts Choice Labels Counts' Choice' Labels' v Inside).
  destruct (c v) as [[]], (at_time r t v) as [[]]. cbn. now intros (-> & -> & ->).
Qed.

(** NCA-L alone is a host as [hosted_labels_stabilize] asks. *)
Example a_host W (net : network W) parent c v :
  next_state (nca_l parent) net c v =
  match nca_l_moves (fun u _ => parent u) (fun own => own) (view_of net c v) with Some (_, next) => next | None => c v end.
Proof. reflexivity. Qed.
