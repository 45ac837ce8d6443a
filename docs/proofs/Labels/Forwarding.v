(** Forwarding delivers. It picks a neighbour nearest to the destination, and the next node on the
    tree path is a neighbour that is one hop nearer; so the distance falls at every hop. *)
From SS Require Export Labels.Decoding.
From Coq Require Import Lia PeanoNat.

Lemma nearest_peer {A} destination (peers : list (A * label)) :
  match fold_left (nearer destination) peers None with
  | Some (least, found) =>
      (exists l, In (found, l) peers /\ distance l destination = Some least) /\
      forall peer d, In peer peers -> distance (snd peer) destination = Some d -> (least <= d)%N
  | None => forall peer, In peer peers -> distance (snd peer) destination = None
  end.
Proof.
  induction peers as [|[u own] peers IH] using rev_ind; [easy|]. rewrite fold_left_app. cbn [fold_left].
  unfold nearer at 1. cbn [fst snd].
  destruct (distance own destination) as [d|] eqn:Own, (fold_left _ peers None) as [[least found]|];
    try destruct IH as [(l & ? & ?) IH]; try destruct (N.ltb_spec d least); try (split; [eauto with datatypes|]).
  1-4: intros peer e [Earlier|[<-|[]]]%in_app_iff Distance; cbn in *; try congruence;
    try (specialize (IH _ _ Earlier Distance); lia); try (rewrite Own in Distance; injection Distance; lia).
  - now rewrite IH in Distance.
  - intros peer [?|[<-|[]]]%in_app_iff; auto.
Qed.

Section Forest.
  Context {W : Type} (net : network W) (parent heavy : pointers) (labels : id -> label).
  Context (Forest : is_forest net parent) (Labelled : labelled net parent heavy labels).
  Notation inside v := (In v (nodes net)).
  Notation peers u := (map (fun link => (fst link, labels (fst link))) (links net u)).
  Notation distance_of_path := (distance_of_path net parent heavy labels Forest Labelled).

  Lemma a_neighbor_is_nearer u v d : inside u -> inside v -> u <> v -> tree_distance parent u v d ->
    exists next w e, In (next, w) (links net u) /\ tree_distance parent next v e /\ e < d.
  Proof.
    intros InU InV Differ Path.
    assert (exists next w, In (next, w) (links net u) /\ first_hop parent u v next) as (next & w & Link & _ & e & ? & Longer).
    { assert (Down : forall c, child_of net parent u c -> exists w, In (c, w) (links net u)).
      { intros c [[Linked _]%Forest [w ?]%Linked]. eauto using links_symmetric. }
      pose proof (next_hop_is_right net parent heavy labels Forest Labelled u v InU InV) as Hop.
      destruct (next_hop _ _) as [[| | |c]|].
      - easy.
      - destruct Hop as (p & [w ?]%(proj1 (Forest u InU)) & ?). eauto.
      - destruct Hop as (c & _ & [w ?]%Down & ?). eauto.
      - destruct Hop as (_ & [w ?]%Down & ?). eauto.
      - destruct Hop, Path as (a & _ & _ & (? & ? & _) & _). now exists a. }
    exists next, w, e. repeat split; auto. apply distance_of_path in Path, Longer; auto.
    enough (N.of_nat d = N.of_nat (1 + e)) by lia. congruence.
  Qed.

  Lemma forward_is_right u v d : inside u -> inside v -> tree_distance parent u v d ->
    match forward (labels u) (labels v) (peers u) with
    | Some next => exists w e, In (next, w) (links net u) /\ tree_distance parent next v e /\ e < d
    | None => u = v
    end.
  Proof.
    intros InU InV Path. unfold forward. rewrite (distance_of_path u v d) by easy.
    pose proof (nearest_peer (labels v) (peers u)) as Nearest.
    assert (Better : u = v \/ exists peer e, In peer (peers u) /\ distance (snd peer) (labels v) = Some e /\ (e < N.of_nat d)%N).
    { destruct (N.eq_dec u v); [now left|right]. destruct (a_neighbor_is_nearer u v d) as (next & w & e & Link & ? & ?); auto.
      exists (next, labels next), (N.of_nat e). repeat split; [|apply distance_of_path; eauto using neighbor_inside | lia].
      apply in_map_iff. now exists (next, w). }
    destruct (fold_left _ _ _) as [[least found]|].
    - destruct Nearest as [(l & ([next w] & [= <- <-] & Link)%in_map_iff & Distance) Least]. cbn [fst] in *.
      destruct (N.ltb_spec least (N.of_nat d)).
      + pose proof (distance_is_right net parent heavy labels Forest Labelled next v (neighbor_inside _ _ _ _ Link) InV) as Right.
        rewrite Distance in Right. exists w, (N.to_nat least). repeat split; auto. lia.
      + destruct Better as [|(peer & e & Peer & Its & ?)]; [easy|]. specialize (Least _ _ Peer Its). lia.
    - destruct Better as [|(peer & e & ?%Nearest & ? & _)]; congruence.
  Qed.

  Lemma packets_arrive v limit : inside v -> forall u d,
    inside u -> tree_distance parent u v d -> d <= limit -> forwarded net labels (labels v) limit u = v.
  Proof.
    intro InV. induction limit as [|limit IH]; intros u d InU Path Enough; cbn [forwarded].
    - destruct Path as (a & [|] & [|] & _ & Up & Down & ?); cbn in *; try lia; congruence.
    - pose proof (forward_is_right u v d InU InV Path) as Right. destruct (forward _ _ _) as [next|]; [|easy].
      destruct Right as (w & e & ? & ? & ?). apply (IH next e); eauto using neighbor_inside. lia.
  Qed.
End Forest.
