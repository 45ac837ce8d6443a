(** No move makes a hanger, even before the configuration is in order. *)
From SS Require Export Rules.SsMstLegitimate SsMst.Repair.

Section NoHangers.
  Context `{setting}.
  Implicit Types c : config.

  (** Only [End] makes a node [Moved], and only [Label] ends that, below a labelled parent. *)
  Definition keeps_its_kind c (v : id) (s : state weights) : Prop :=
    (phase s = Moved -> phase (c v) = Moved) /\
    (labelled s -> labelled (c v) \/ forall p, parent (c v) = Some p -> linked v p -> labelled (c p)).

  Lemma next_keeps_its_kind c v : ~ moving (c v) -> keeps_its_kind c v (next_state ss_mst net c v).
  Proof.
    intro Was. rewrite next_is_outcome, lines_of_still by easy. unfold dist. cbn [fold_right]. rewrite !or_else_assoc.
    assert (Same : forall s, phase s = phase (c v) -> keeps_its_kind c v s)
      by (unfold keeps_its_kind; intros s ->; auto).
    assert (Wave : forall s, moving s -> keeps_its_kind c v s) by (split; intro; phases).
    assert (Plain : forall s, labelled (c v) -> labelled s -> keeps_its_kind c v s) by (split; [intro; phases | auto]).
    repeat (apply gives_or_else with (Q := True); [|intros _]); [..|now apply Same];
      unfold correct, join_from_path, join_from_parent, start_at_path_end, size_line, min_line, merge, is_settled,
        path_next,
        rec, follow_pass, lead_pass, stream; fields;
      repeat match goal with |- gives _ _ (match ?x with _ => _ end) _ _ => destruct x eqn:? end;
      try solve [exact I | now apply Same | now apply Wave | apply Plain; [|easy]; now destruct (phase (c v))].
    unfold label_line. fields. destruct (match parent_peer _ with Some _ => _ | _ => _ end) eqn:Above;
      [|now apply Same].
    destruct (node_label_target _); [destruct (_ && _)|]; [easy | | now apply Same].
    split; cbn; [now destruct (is_moved _)|].
    right. intros p Points [w Link]. rewrite (parent_peer_link c v p w) in Above by easy.
    now apply (reflect_iff _ _ (is_labelled_spec _)).
  Qed.

  Lemma no_hanger_is_made c c' : stepped c c' -> no_label_below_moved net c -> no_label_below_moved net c'.
  Proof.
    intros Step None v p w Link Points Ended. destruct (is_labelled_spec (c' v)) as [Is|]; [exfalso | easy].
    assert (Unmoving : ~ moving (c v)).
    { intros (np & nd & Was)%moving_cases. destruct (Step v) as [E|[_ E]]; rewrite E in Is; [phases|].
      destruct (next_effect c v) as [_ Same| | | | |]; try rewrite Same in Is; phases. }
    assert (Up : parent (c v) = Some p) by (destruct (stepped_effect c c' v Step) as [|[]]; phases).
    assert (Old : labelled (c v) \/ labelled (c p)).
    { destruct (Step v) as [E|[_ E]]; rewrite E in Is; [auto|]. apply next_keeps_its_kind in Is as [|]; eauto. }
    assert (Void : phase (c p) = Moved \/ moving (c p)).
    { destruct (is_moving_spec (c p)); [auto | left]. destruct (Step p) as [<-|[_ E]]; [easy|]. rewrite E in Ended.
      now apply next_keeps_its_kind. }
    destruct Old as [Was|], Void as [Moved'|(np & nd & Front)%moving_cases]; try phases.
    - specialize (None v p w Link Up Moved'). now destruct (is_labelled_spec (c v)).
    - destruct (held_stays_moving c c' p v np nd) as (? & ? & ? & _); eauto using linked_sym;
        [right; auto | congruence].
  Qed.
End NoHangers.
