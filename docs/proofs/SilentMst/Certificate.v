(** The levels certify the tree: if none differs from its target, the top ones are the minimum forest.

    By induction each level is split into fragments, which at least double in size. So there are at
    most ⌊log₂ n⌋ + 1 levels, and the limit of 64 is not met. A node's top level has then chosen no
    edge, so its fragment is the whole component. *)
From SS Require Export SilentMst.Merging.
From Coq Require Import Lia PeanoNat.

Section Certificate.
  Context {W : Type} `{Ordered W} (net : network W).
  Notation inside v := (In v (nodes net)).
  Notation most_levels := (S (Nat.log2 (node_count net))).
  Context (Few : most_levels < MAX_LEVELS) (c : configuration (levels W)).

  Definition right_below (k : nat) : Prop := forall j v, j < k -> inside v -> is_right (view_of net c v) j.

  Definition plan_at (k : nat) : plan :=
    match k with 0 => fun _ => Some None | S below => next_parent net (seen c below) end.

  Definition goes_by_plan (k : nat) : Prop :=
    fragments net k (plan_at k) /\
    forall v, inside v -> level_target (view_of net c v) k = option_map (under net (seen c k) v) (plan_at k v).

  Lemma right_level_follows k : goes_by_plan k -> right_below (S k) -> follows net (plan_at k) (seen c k).
  Proof.
    intros [_ Target] Right v Inside. unfold seen at 1. specialize (Right k v ltac:(lia) Inside).
    unfold is_right in Right. cbn [my_state view_of] in Right. rewrite Right, Target by easy. now destruct (plan_at k v).
  Qed.

  Theorem levels_go_by_plan k : right_below k -> goes_by_plan k.
  Proof.
    assert (Enough : forall k, fragments net k (plan_at k) ->
      (forall v, inside v -> parent_target (view_of net c v) k = plan_at k v) -> goes_by_plan k).
    { intros j Fragments Parents. split; [easy|]. intros v Inside. unfold level_target. rewrite Parents by easy.
      destruct (plan_at j v) as [parent|] eqn:Place; [cbn; f_equal|easy]. apply level_under_seen. intros p ->.
      apply (fragments_are_a_forest net Fragments v Inside). unfold pointers_of. now rewrite Place. }
    induction k as [|k IH]; intro Right; [apply Enough; [apply single_nodes_are_fragments | easy]|].
    assert (Below : goes_by_plan k) by (apply IH; intros j v ?; apply Right; lia).
    pose proof (right_level_follows k Below Right) as Follows. destruct Below as [Fragments _].
    apply Enough; [apply (fragments_merge net Fragments Follows)|]. intros v Inside.
    cbn [parent_target plan_at]. rewrite parent_above_seen. destruct (Nat.ltb_spec (k + 1) MAX_LEVELS); [easy|].
    destruct (present_or_blank net Follows v Inside) as [?%(level_is_low net Fragments)|[_ Blank]]; [lia|].
    unfold next_parent. now rewrite Blank.
  Qed.

  Lemma no_target_too_high v : right_below most_levels -> inside v -> level_target (view_of net c v) most_levels = None.
  Proof.
    intros [Fragments Target]%levels_go_by_plan Inside. rewrite Target by easy. destruct (plan_at _ v) eqn:Place; [|easy].
    enough (most_levels <= Nat.log2 (node_count net)) by lia. apply (level_is_low net Fragments v). split; congruence.
  Qed.

  Lemma few_levels v : right_below (S most_levels) -> inside v -> length (c v) <= most_levels.
  Proof.
    intros Right Inside. apply nth_error_None. rewrite <- (no_target_too_high v); [apply Right; auto | | easy].
    intros j u ?. apply Right. lia.
  Qed.

  Lemma right_at_every_level : right_below (S most_levels) -> forall k, right_below k.
  Proof.
    intros Right k j v _ Inside. destruct (Nat.lt_ge_cases j (S most_levels)); [now apply Right|].
    apply right_beyond_the_top. pose proof (few_levels v Right Inside). cbn [my_state view_of]. lia.
  Qed.

  Context (Right : forall k, right_below k).
  Notation tree := (fun v => tree_parent (c v)).
  Let Fragments k : fragments net k (plan_at k) := proj1 (levels_go_by_plan k (Right k)).
  Let Follows k := right_level_follows k (levels_go_by_plan k (Right k)) (Right (S k)).

  Lemma has_level k v : inside v -> k < length (c v) <-> plan_at k v <> None.
  Proof.
    intro Inside. rewrite <- nth_error_Some. pose proof (Right (S k) k v ltac:(lia) Inside) as Stored.
    unfold is_right in Stored. cbn [my_state view_of] in Stored.
    rewrite Stored, (proj2 (levels_go_by_plan k (Right k))) by easy. now destruct (plan_at k v).
  Qed.

  Lemma has_a_top v : inside v -> exists k, length (c v) = S k.
  Proof.
    intro Inside. assert (0 < length (c v)) by now apply has_level. exists (length (c v) - 1). lia.
  Qed.

  Lemma neighbors_equally_high v u w : In (u, w) (links net v) -> length (c u) = length (c v).
  Proof.
    enough (Half : forall v u w, In (u, w) (links net v) -> ~ length (c u) < length (c v)).
    { intro Link. pose proof (Half _ _ _ Link). apply links_symmetric, Half in Link. lia. }
    clear v u w. intros v u w Link Lower. apply (Nat.lt_irrefl (length (c u))).
    rewrite has_level in Lower |- * by eauto using links_inside, link_end_inside.
    now apply (whole_components _ _ _ (Fragments _) v u w).
  Qed.

  Lemma top_level_is_complete v k : inside v -> length (c v) = S k ->
    present net (places := plan_at k) v /\ level_chosen (seen c k v) = NoEdge /\
    is_complete (c v) = true /\ tree v = pointers_of (plan_at k) v.
  Proof.
    intros Inside Length.
    assert (Present : present net (places := plan_at k) v) by (split; [|apply has_level]; (easy || lia)).
    assert (Chosen : level_chosen (seen c k v) = NoEdge).
    { destruct (chosen_is_an_exit net (Fragments k) (Follows k) v Present) as [|(x & y & w & _ & _ & Chosen)]; [easy|].
      enough (S k < length (c v)) by lia. apply has_level, (next_level_iff net (Fragments k) (Follows k)); try easy.
      now rewrite Chosen. }
    split; [easy|]. split; [easy|]. rewrite <- (stored_parent net (Follows k) v Present).
    pose proof (no_choice_no_best net (Fragments k) (Follows k) v Present Chosen) as Best.
    unfold is_complete, tree_parent, top_level, seen in *. rewrite Length, Nat.sub_succ, Nat.sub_0_r.
    destruct (nth_error (c v) k) as [[]|]; cbn in *; now subst.
  Qed.

  Lemma top_level_names_the_root v k top :
    inside v -> length (c v) = S k -> root_of tree v top <-> level_root (seen c k v) = Some top.
  Proof.
    intros Inside Length. destruct (top_level_is_complete v k Inside Length) as [Present _]. clear Inside.
    revert v Present Length. refine (downward net (Fragments k) _ _). intros v Present IH Length.
    destruct (top_level_is_complete v k (proj1 Present) Length) as (_ & _ & _ & Tree).
    destruct (pointers_of (plan_at k) v) as [p|] eqn:Parent.
    - rewrite (root_is_shared tree v p), (root_of_child net (Follows k) v p) by easy. apply IH; [easy|].
      destruct (link_to_parent net (Fragments k) v p) as [w ->%neighbors_equally_high]; easy.
    - rewrite (root_of_top net (Follows k)) by easy. split.
      + intros [[->|(p & ? & _)]%ancestor_cases _]; congruence.
      + intros [= <-]. split; [apply ancestor_self | easy].
  Qed.

  Theorem right_levels_are_complete v : inside v -> is_complete (c v) = true.
  Proof. intro Inside. destruct (has_a_top v Inside) as [k Length]. now apply (top_level_is_complete v k). Qed.

  Theorem right_levels_spell_the_forest : is_minimum_forest net tree.
  Proof.
    apply spanning_forest_is_minimum.
    - intros v p Inside. destruct (has_a_top v Inside) as [k (_ & _ & _ & ->)%top_level_is_complete]; [|easy].
      now apply (Fragments k).
    - intros v Inside. destruct (has_a_top v Inside) as [k Length].
      destruct (root_is_true net (Fragments k) (Follows k) v) as (top & ? & _); [now apply top_level_is_complete|].
      exists top. now apply (top_level_names_the_root v k).
    - intros v u w top Link. pose proof (links_inside _ _ _ _ _ Link) as Inside.
      destruct (has_a_top v Inside) as [k Length]. pose proof (neighbors_equally_high v u w Link).
      rewrite !(top_level_names_the_root _ k) by (eauto using link_end_inside || congruence).
      destruct (top_level_is_complete v k Inside Length) as (? & ? & _).
      now rewrite (no_choice_no_border net (Fragments k) (Follows k) v u w).
  Qed.
End Certificate.
