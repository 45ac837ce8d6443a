(** The terms of the proof of SS-MST: a fixed network, kinds of phases, and what a view shows.

    docs/rules.md explains waves, paths and passes. The other words that several files use:
    - a node has the "token" if [Merge] is its to take: it is a root that knows of an outgoing edge,
      or its parent's path leads to it;
    - a wave has "touched" a node that has been [Moving];
    - a node "lands" when it takes [End];
    - a tree "stands" while its nodes keep their pointers and none is moving;
    - a configuration is "in order" once the first three steps of the proof hold ([orderly]), and
      "clean" once no label of the start can mislead;
    - a component "gathers" when it becomes one labelled tree. *)
From SS Require Export Rules.SsMst Theory.Spanning Theory.Runs Labels.NcaL Labels.Decoding.
From Coq Require Export Lia PeanoNat Classical.

(** As a class, so that no lemma has to name its network. *)
Class setting := {
  weights : Type;
  weights_ordered :> Ordered weights;
  net : network weights;
  few_nodes : (N.of_nat (node_count net) <= MAX_U32)%N;
}.

Notation config := (configuration (state weights)).
Notation inside v := (In v (nodes net)).
Notation link v u w := (In (u, w) (links net v)).
Notation seen c v := (view_of net c v).
Notation n := (node_count net).

Definition in_wave (p : merge_phase) : Prop := match p with Moving _ _ => True | _ => False end.
Definition has_its_label (p : merge_phase) : Prop := match p with Settled | Path _ => True | _ => False end.
Definition points_on (p : merge_phase) : option id :=
  match p with Path u => Some u | Moving u _ => u | _ => None end.

(** These are notations, so that an equation for a phase rewrites inside them. *)
Notation moving s := (in_wave (phase s)).
Notation labelled s := (has_its_label (phase s)).
Notation headed s := (points_on (phase s)).

Ltac fields :=
  cbn [parent phase hops own_label own_size outgoing internal with_phase with_hops with_size with_outgoing
       with_internal in_wave has_its_label points_on my_id my_state view_of its_id its_state its_weight] in *.

(** Puts in every phase and parent that is known. *)
Ltac known :=
  fields;
  repeat match goal with
         | E : Some _ = Some _ |- _ => injection E as E; try subst
         | E : Path _ = Path _ |- _ => injection E as E; try subst
         | E : Moving _ _ = Moving _ _ |- _ => injection E as ? ?; try subst
         | E : parent ?s = Some _, F : parent ?s = Some _ |- _ => rewrite E in F
         | E : phase ?s = ?x |- _ =>
             lazymatch x with phase _ => fail | _ => progress (rewrite E in * ); fields end
         end.

Ltac plain := solve [discriminate | contradiction | assumption | exact I | congruence | exfalso; auto 1].

(** Closes a goal that follows from the phases alone. *)
Ltac phases :=
  solve [known; try plain;
         repeat match goal with
                | _ : has_its_label (phase ?s) |- _ => destruct (phase s) eqn:?; fields; try plain
                | _ : in_wave (phase ?s) |- _ => destruct (phase s) eqn:?; fields; try plain
                | |- context [phase ?s] => destruct (phase s) eqn:?; fields; try plain
                end; tauto].

Section Setting.
  Context `{setting}.
  Implicit Types (c : config) (s : state weights).

  Definition linked (v u : id) : Prop := exists w, link v u w.

  Lemma linked_sym v u : linked v u -> linked u v.
  Proof. intros [w ?]. exists w. now apply links_symmetric. Qed.

  Lemma linked_from v u : linked v u -> inside v.
  Proof. intros [w ?]. eapply links_inside; eauto. Qed.

  Lemma linked_to v u : linked v u -> inside u.
  Proof. eauto using linked_sym, linked_from. Qed.

  Lemma link_linked v u w : link v u w -> linked v u.
  Proof. now exists w. Qed.

  Lemma is_moving_spec s : reflect (moving s) (is_moving s).
  Proof. unfold is_moving. destruct (phase s); constructor; cbn; auto. Qed.

  Lemma is_labelled_spec s : reflect (labelled s) (is_labelled s).
  Proof. unfold is_labelled. destruct (phase s); constructor; cbn; auto. Qed.

  Lemma is_path_to_spec s v : reflect (phase s = Path v) (is_path_to s v).
  Proof.
    unfold is_path_to, path_next. destruct (phase s) as [|u| |]; cbn; try destruct (N.eqb_spec u v);
      constructor; congruence.
  Qed.

  Lemma out_eqb_reflects (x y : out weights) : reflect (x = y) (out_eqb x y).
  Proof. apply iff_reflect. symmetry. apply out_eqb_spec. Qed.

  Lemma is_child_of_spec s v : reflect (parent s = Some v /\ ~ moving s) (is_child_of s v).
  Proof.
    unfold is_child_of. destruct (pointer_eqb_spec (parent s) (Some v)), (is_moving_spec s); constructor; tauto.
  Qed.

  Lemma moving_cases s : moving s -> exists np nd, phase s = Moving np nd.
  Proof. destruct (phase s); cbn; try easy; eauto. Qed.

  Lemma labelled_not_moving s : labelled s -> ~ moving s.
  Proof. now destruct (phase s). Qed.

  (** * Views *)

  Lemma in_neighbors c v x : In x (neighbors (seen c v)) <-> exists u w, link v u w /\ x = Neighbor u (c u) w.
  Proof.
    cbn. rewrite in_map_iff.
    split; [intros ([u w] & <- & ?); now exists u, w | intros (u & w & ? & ->); now exists (u, w)].
  Qed.

  Lemma find_cases c v u :
    (exists w, link v u w /\ find_neighbor (seen c v) u = Some (Neighbor u (c u) w)) \/
    ~ linked v u /\ find_neighbor (seen c v) u = None.
  Proof.
    unfold find_neighbor. destruct (find _ _) as [x|] eqn:Found.
    - apply find_some in Found as [(u' & w & ? & ->)%in_neighbors <-%N.eqb_eq]. eauto.
    - right. split; [|easy]. intros [w ?]. apply find_none with (x := Neighbor u (c u) w) in Found.
      + cbn in Found. now rewrite N.eqb_refl in Found.
      + apply in_neighbors. eauto.
  Qed.

  Lemma find_link c v u w : link v u w -> find_neighbor (seen c v) u = Some (Neighbor u (c u) w).
  Proof.
    intro Link. destruct (find_cases c v u) as [(w' & Other & ->)|[[] _]]; [|now exists w].
    now rewrite (link_weight_unique _ _ _ _ _ Link Other).
  Qed.

  Lemma no_parent_peer c v : parent (c v) = None -> parent_peer (seen c v) = None.
  Proof. unfold parent_peer. fields. now intros ->. Qed.

  Lemma parent_peer_link c v p w :
    parent (c v) = Some p -> link v p w -> parent_peer (seen c v) = Some (Neighbor p (c p) w).
  Proof. unfold parent_peer. fields. intros ->. apply find_link. Qed.

  Definition child c (v u : id) : Prop := linked v u /\ parent (c u) = Some v /\ ~ moving (c u).

  Lemma in_view_children c v x :
    In x (children (seen c v)) <-> exists u w, link v u w /\ child c v u /\ x = Neighbor u (c u) w.
  Proof.
    unfold children. rewrite filter_In, in_neighbors. fields. split.
    - intros [(u & w & ? & ->) Test]. fields. destruct (is_child_of_spec (c u) v); [|easy].
      exists u, w. unfold child. eauto using link_linked.
    - intros (u & w & ? & [_ ?] & ->). split; [eauto|]. fields. now destruct (is_child_of_spec (c u) v).
  Qed.

  Lemma all_children c v test :
    forallb (fun x => test (its_state x)) (children (seen c v)) = true <-> forall u, child c v u -> test (c u) = true.
  Proof.
    rewrite forallb_forall. split.
    - intros All u Child. pose proof Child as [[w ?] _]. apply (All (Neighbor u (c u) w)), in_view_children. eauto.
    - intros All x (u & w & _ & ? & ->)%in_view_children. now apply All.
  Qed.

  Lemma some_child c v test :
    existsb (fun x => test (its_state x)) (children (seen c v)) = true <-> exists u, child c v u /\ test (c u) = true.
  Proof.
    rewrite existsb_exists. split.
    - intros (x & (u & w & _ & ? & ->)%in_view_children & ?). eauto.
    - intros (u & Child & ?). pose proof Child as [[w ?] _]. exists (Neighbor u (c u) w). rewrite in_view_children.
      eauto 6.
  Qed.
End Setting.

#[export] Hint Resolve linked_from linked_to link_linked labelled_not_moving : core.
#[export] Hint Immediate linked_sym : core.
