(** At each hop a packet trusts fewer trees, or its distance falls. With true labels and no dead
    neighbour, the next node on the best tree's path is always nearer, so no tree is ever dropped. *)
From SS Require Export Rules.Router Labels.Forwarding.
From Coq Require Import Lia PeanoNat.

Definition trusted (to : address) : nat := length (filter (fun far : option label => if far then true else false) to).

Lemma dropping_trusts_fewer labels : forall to d tree, nearest_tree labels to = Some (d, tree) ->
  trusted (without_tree tree to) < trusted to.
Proof.
  unfold trusted. induction labels as [|own labels IH]; intros [|far to] d tree; try easy. cbn [nearest_tree].
  specialize (IH to). destruct (nearest_tree labels to) as [[e later]|]; [specialize (IH _ _ eq_refl)|];
    (destruct far as [far|]; [destruct (distance own far) as [here|]|]); cbn; try destruct (e <? here)%N;
    intros [= <- <-]; cbn; lia.
Qed.

Definition distance_to (to : address) (labels : list label) : option N := option_map fst (nearest_tree labels to).

(** No distance is the largest. *)
Definition is_nearer (a b : option N) : Prop :=
  match a, b with Some d, Some e => (d < e)%N | Some _, None => True | None, _ => False end.

Section Choice.
  Context (destination : id) (own : list label) (peers : list candidate).

  Definition gets_on (to : address) (peer : candidate) : Prop :=
    candidate_id peer = destination \/ is_nearer (distance_to to (candidate_labels peer)) (distance_to to own).

  Lemma progress_spec to peer : if progress destination own to peer then gets_on to peer else ~ gets_on to peer.
  Proof.
    unfold progress, gets_on, distance_to. destruct (N.eqb_spec (candidate_id peer) destination); [auto|].
    destruct (nearest_tree (candidate_labels peer) to) as [[d ?]|]; [|cbn; tauto].
    destruct (nearest_tree own to) as [[here ?]|]; cbn; [destruct (N.ltb_spec d here); lia | auto].
  Qed.

  Lemma best_peer to :
    match fold_left (better destination own to) peers None with
    | Some (_, next) => exists peer, In peer peers /\ candidate_id peer = next /\ gets_on to peer
    | None => forall peer, In peer peers -> ~ gets_on to peer
    end.
  Proof.
    induction peers as [|last l IH] using rev_ind; [easy|]. rewrite fold_left_app. cbn [fold_left]. unfold better at 1.
    pose proof (progress_spec to last) as Last.
    destruct (progress _ _ _ last), (fold_left _ l None) as [[least next]|]; try destruct (rank_ltb _ _);
      try destruct IH as (peer & ? & ? & ?); eauto 6 with datatypes.
    intros peer [|[<-|[]]]%in_app_iff; auto.
  Qed.

  Lemma look_gets_on turns : forall to next to', look destination own peers turns to = (Some next, to') ->
    trusted to' < trusted to \/ to' = to /\ exists peer, In peer peers /\ candidate_id peer = next /\ gets_on to peer.
  Proof.
    induction turns as [|turns IH]; intros to next to'; cbn [look]; pose proof (best_peer to) as Best;
      (destruct (fold_left _ peers None) as [[]|]; [intros [= <- <-]; auto|]);
      destruct (nearest_tree own to) as [[]|] eqn:Nearest; try easy.
    apply dropping_trusts_fewer in Nearest. intros [|[-> _]]%IH; left; lia.
  Qed.

  Lemma keeps_its_trees to peer : In peer peers -> gets_on to peer ->
    exists chosen, In chosen peers /\ gets_on to chosen /\ router_hop destination own peers to = (Some (candidate_id
      chosen), to).
  Proof.
    intros Listed Nearer. pose proof (best_peer to) as Best. unfold router_hop.
    destruct (length to); cbn [look]; (destruct (fold_left _ peers None) as [[]|]; [|now destruct (Best peer)]);
      destruct Best as (chosen & ? & <- & ?); eauto.
  Qed.
End Choice.

Section AnyLabels.
  Context {W : Type} (net : network W) (labels : id -> list label) (alive costly : id -> id -> bool) (destination : id).
  Notation journey := (journey net labels alive costly destination).

  Lemma journey_ends limit to : journey limit destination to = [].
  Proof. destruct limit; cbn; now rewrite N.eqb_refl. Qed.

  Definition is_ahead (v : id) (to : address) (stop : id * address) : Prop :=
    trusted (snd stop) < trusted to \/
    snd stop = to /\ (fst stop = destination \/ is_nearer (distance_to to (labels (fst stop))) (distance_to to (labels
      v))).

  Lemma journey_goes_ahead limit : forall v to,
    (forall stop, In stop (journey limit v to) -> is_ahead v to stop) /\ NoDup ((v, to) :: journey limit v to).
  Proof.
    assert (Stays : forall v to, (forall stop, In stop [] -> is_ahead v to stop) /\ NoDup [(v, to)])
      by (split; [easy | now repeat constructor]).
    induction limit as [|limit IH]; intros v to; cbn [Router.journey]; destruct (N.eqb_spec v destination); auto.
    destruct (router_hop _ _ _ _) as [[next|] to'] eqn:Hop; [|auto]. destruct (IH next to') as [Later Unique].
    assert (First : is_ahead v to (next, to')).
    { apply look_gets_on in Hop as [|(-> & ? & (u & <- & _)%in_map_iff & <- & ?)]; [now left | now right]. }
    assert (All : forall stop, In stop ((next, to') :: journey limit next to') -> is_ahead v to stop).
    { intros stop [<-|Listed]; [easy|]. specialize (Later stop Listed). unfold is_ahead in *. cbn [fst snd] in *.
      destruct First as [|[-> [->|First]]]; [left; destruct Later as [|[-> _]];
        lia | now rewrite journey_ends in Listed |].
      destruct Later as [|[? [|Later]]]; auto. right. split; [easy|]. right.
      destruct (distance_to to (labels (fst stop))), (distance_to to (labels next)), (distance_to to (labels v));
        cbn in *;
        try easy; lia. }
    split; [easy|]. constructor; [|easy]. intros [|[_ [|Nearer]]]%All; cbn [fst snd] in *; [lia | easy |].
    destruct (distance_to _ _); cbn in Nearer; lia.
  Qed.
End AnyLabels.

Section TrueLabels.
  Context {W : Type} (net : network W) (trees : list (pointers * (id -> label))) (costly : id -> id -> bool) (v : id).
  Notation inside u := (In u (nodes net)).
  Notation labels_at u := (map (fun tree => snd tree u) trees).
  Notation labels_of := (fun u => labels_at u).
  Notation to := (map (fun tree => Some (snd tree v)) trees).
  Notation way limit u := (map fst (journey net labels_of (fun _ _ => true) costly v limit u to)).

  Lemma least_of_the_trees u :
    match distance_to to (labels_at u) with
    | Some k => (exists tree, In tree trees /\ distance (snd tree u) (snd tree v) = Some k) /\
                forall tree e, In tree trees -> distance (snd tree u) (snd tree v) = Some e -> (k <= e)%N
    | None => forall tree, In tree trees -> distance (snd tree u) (snd tree v) = None
    end.
  Proof.
    unfold distance_to. induction trees as [|first l IH]; [easy|]. cbn [map nearest_tree].
    destruct (nearest_tree _ _) as [[k ?]|], (distance (snd first u) (snd first v)) as [d|] eqn:First; cbn in *;
      try destruct IH as [(best & ? & ?) IH]; try destruct (N.ltb_spec k d); cbn; try (split; [eauto|]).
    5: intros tree [<-|]; auto.
    all: intros tree e [<-|Listed] Its; try congruence; try (specialize (IH _ _ Listed Its); lia);
      try (rewrite First in Its; injection Its; lia).
    now rewrite IH in Its.
  Qed.

  Context (True_labels : forall parent labels, In (parent, labels) trees ->
             is_forest net parent /\ exists heavy, labelled net parent heavy labels).
  Context (InV : inside v).

  Lemma at_most_a_tree_path parent labels u d : In (parent, labels) trees -> inside u -> tree_distance parent u v d ->
    exists k, distance_to to (labels_at u) = Some k /\ (k <= N.of_nat d)%N.
  Proof.
    intros Listed InU Path. destruct (True_labels _ _ Listed) as (Forest & heavy & Labelled).
    apply (distance_of_path net _ _ _ Forest Labelled) in Path; auto. pose proof (least_of_the_trees u) as Least.
    destruct (distance_to _ _) as [k|]; [exists k; split; [easy | now apply (proj2 Least _ _ Listed)]|].
    specialize (Least _ Listed). cbn in Least. congruence.
  Qed.

  Lemma some_neighbor_is_nearer u k : inside u -> u <> v -> distance_to to (labels_at u) = Some k ->
    exists next w e, In (next, w) (links net u) /\ distance_to to (labels_at next) = Some e /\ (e < k)%N.
  Proof.
    intros InU Differ Own. pose proof (least_of_the_trees u) as Least. rewrite Own in Least.
    destruct Least as [([parent labels] & Listed & Its) _], (True_labels _ _ Listed) as (Forest & heavy & Labelled).
    pose proof (distance_is_right net _ _ _ Forest Labelled u v InU InV) as Path. cbn [snd] in Its. rewrite Its in Path.
    destruct (a_neighbor_is_nearer net _ _ _ Forest Labelled u v _ InU InV Differ Path)
      as (next & w & d & Link & Shorter & ?).
    destruct (at_most_a_tree_path parent labels next d) as (e & ? & ?); eauto using neighbor_inside.
    exists next, w, e. repeat split; auto. lia.
  Qed.

  Lemma arrives_within limit : forall u k, inside u -> distance_to to (labels_at u) = Some k ->
    (k <= N.of_nat limit)%N ->
    last (u :: way limit u) u = v /\ (N.of_nat (length (way limit u)) <= k)%N /\
    Forall (fun stop => snd stop = to) (journey net labels_of (fun _ _ => true) costly v limit u to).
  Proof.
    induction limit as [limit IH] using (well_founded_ind Nat.lt_wf_0). intros u k InU Own Enough.
    destruct (N.eq_dec u v) as [E|Differ]; [rewrite E, journey_ends; cbn; repeat split; [lia | constructor]|].
    destruct (some_neighbor_is_nearer u k InU Differ Own) as (next & w & e & Link & Its & Less).
    destruct limit as [|limit]; [lia|]. cbn [journey]. rewrite (proj2 (N.eqb_neq _ _) Differ).
    destruct (keeps_its_trees v (labels_at u) (candidates net labels_of (fun _ _ => true) costly u) to
                (Candidate next (labels_at next) (costly u next))) as (chosen & Listed & Nearer & ->).
    { apply in_map_iff. exists next. split; [easy|]. apply filter_In. split; [now apply (in_map fst) in Link | easy]. }
    { right. cbn [candidate_labels]. now rewrite Its, Own. }
    apply in_map_iff in Listed as (x & <- & [([y w'] & <- & Tied)%in_map_iff _]%filter_In).
    unfold gets_on in Nearer. cbn [candidate_id candidate_labels fst map] in *. destruct Nearer as [E|Nearer].
    { rewrite E, journey_ends. cbn. repeat split; [lia | now repeat constructor]. }
    rewrite Own in Nearer. destruct (distance_to to (labels_at y)) as [j|] eqn:Next; [|easy]. cbn in Nearer.
    destruct (IH limit ltac:(lia) y j) as (Last & Length & Kept); [eauto using neighbor_inside | easy | lia |].
    split; [|split; [cbn [length]; lia | now constructor]]. etransitivity; [|exact Last].
    generalize (way limit y). intro l. destruct l as [|z l _] using rev_ind; [easy|].
    now rewrite !app_comm_cons, !last_last.
  Qed.

  Theorem delivers parent labels u d limit : In (parent, labels) trees -> inside u -> tree_distance parent u v d ->
    d <= limit ->
    NoDup (u :: way limit u) /\ last (u :: way limit u) u = v /\ length (way limit u) <= d.
  Proof.
    intros Listed InU Path Enough. destruct (at_most_a_tree_path _ _ u d Listed InU Path) as (k & Own & ?).
    destruct (arrives_within limit u k InU Own ltac:(lia)) as (? & ? & Kept). split; [|split; [easy|lia]].
    apply (NoDup_map_inv (fun x => (x, to))). cbn [map]. rewrite map_map, (map_ext_in _ (fun stop => stop)), map_id.
    - apply journey_goes_ahead.
    - rewrite Forall_forall in Kept. intros [x a] E%Kept. cbn in *. now subst a.
  Qed.
End TrueLabels.
