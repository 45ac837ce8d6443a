(** [Rebuild] ends, and matters for one round only.

    While the neighbours stand still, a level's target depends only on the node's level below. So
    from the clean state each move adds a level for good, and then come one [Size] and one [Label]:
    the loop ends. What it leaves has a right level 0, as does every move of [Level]. A wrecked node
    is enabled, so after one round none is left, and the algorithm is Borůvka with labels on top. *)
From SS Require Export SilentMst.Mending Theory.Runs.
From Coq Require Import Lia PeanoNat.

Lemma size_eqb_same s : size_eqb s s = true.
Proof. now destruct (size_eqb_spec s s). Qed.

Lemma label_eqb_same l : label_eqb l l = true.
Proof. now destruct (label_eqb_spec l l). Qed.

Lemma two_label_moves_suffice me target v parent first next second final :
  moves_to me target v parent = Some (first, next) ->
  moves_to next target v parent = Some (second, final) ->
  moves_to final target v parent = None.
Proof.
  intro First. assert (size_of next = target) as Sized.
  { unfold moves_to in First. destruct (negb _); [|destruct (label_below _ _); [destruct (negb _)|]];
      now inversion First. }
  unfold moves_to. rewrite Sized, size_eqb_same. cbn. destruct (label_below _ _); [|easy].
  destruct (negb (label_eqb _ _)); [|easy]. intros [= _ <-]. cbn. now rewrite size_eqb_same, label_eqb_same.
Qed.

Section Rebuild.
  Context {W : Type} `{Ordered W}.
  Implicit Type node : view (silent_state W) W.

  Definition levels_alone node (own : levels W) := View (my_id node) own (neighbors (levels_view node)).

  Lemma target_reads_the_level_below node own own' k :
    (forall j, j < k -> nth_error own j = nth_error own' j) ->
    level_target (levels_alone node own) k = level_target (levels_alone node own') k.
  Proof.
    intro Same. destruct k as [|below]; [easy|]. unfold level_target, parent_target, parent_above.
    cbn [my_state levels_alone]. now rewrite Same by lia.
  Qed.

  Definition all_stored_are_right node own := forall j, j < length own -> is_right (levels_alone node own) j.

  Lemma alone_a_move_adds_a_level node own next :
    all_stored_are_right node own -> boruvka_moves (levels_alone node own) = Some next ->
    all_stored_are_right node next /\ length next = S (length own) /\ length own < MAX_LEVELS.
  Proof.
    intros Right Moves. pose proof (mends_the_lowest_wrong_level (levels_alone node own)) as Mends.
    rewrite Moves in Mends. destruct Mends as (k & Short & Wrong & _ & ->). cbn [my_state levels_alone] in *.
    assert (k = length own) as -> by (destruct (Nat.lt_ge_cases k (length own)); [destruct Wrong; auto | lia]).
    unfold is_right, levels_ending_with in *. cbn [my_state levels_alone] in Wrong.
    rewrite firstn_all. rewrite (proj2 (nth_error_None _ _)) in Wrong by easy.
    destruct (level_target _ (length own)) as [top|] eqn:Target; [|easy].
    unfold all_stored_are_right. rewrite app_length, Nat.add_1_r. repeat split.
    - intros j ?. unfold is_right. rewrite (target_reads_the_level_below _ _ own) by (intros; apply nth_error_app1; lia).
      cbn [my_state levels_alone]. destruct (Nat.eq_dec j (length own)) as [->|].
      + now rewrite nth_error_app2, Nat.sub_diag.
      + rewrite nth_error_app1 by lia. apply Right. lia.
    - destruct (length own) as [|below]; [unfold MAX_LEVELS; lia|].
      unfold level_target, parent_target, parent_above in Target.
      destruct (Nat.ltb_spec (below + 1) MAX_LEVELS); [lia|]. now destruct (nth_error _ _) as [[? ? ? []]|].
  Qed.

  Lemma alone_the_labels_rest node own top most_moves :
    boruvka_moves (levels_alone node own) = None -> 2 <= most_moves ->
    labelled_moves (supposing node (moved_alone most_moves node (SilentState own top))) = None.
  Proof.
    intros Rests Enough.
    assert (exists target parent, forall top, labelled_moves (supposing node (SilentState own top)) =
      match moves_to top target (my_id node) parent with
      | Some (rule, next) => Some (OnTop rule, SilentState own next)
      | None => None
      end) as (target & parent & Moves).
    { do 2 eexists. intro. unfold labelled_moves. change (levels_view _) with (levels_alone node own).
      rewrite Rests. unfold nca_l_moves, children_variables, parent_variables, find_neighbor. cbn. reflexivity. }
    destruct most_moves as [|[|more]]; [lia ..|]. cbn [moved_alone]. rewrite (Moves top).
    destruct (moves_to top _ _ _) as [[first next]|] eqn:First; [|now rewrite Moves, First]. rewrite (Moves next).
    destruct (moves_to next _ _ _) as [[second final]|] eqn:Second; [|now rewrite Moves, Second].
    pose proof (two_label_moves_suffice _ _ _ _ _ _ _ _ First Second) as Third.
    destruct more; cbn [moved_alone]; repeat rewrite (Moves final), Third; easy.
  Qed.

  (** So [rebuilt] is what Rust's unbounded loop gives. *)
  Theorem rebuild_loop_ends node : labelled_moves (supposing node (rebuilt node)) = None.
  Proof.
    enough (Ends : forall most_moves own top, all_stored_are_right node own ->
      MAX_LEVELS - length own + 2 <= most_moves ->
      labelled_moves (supposing node (moved_alone most_moves node (SilentState own top))) = None).
    { apply Ends; [intros j []%Nat.nlt_0_r | cbn [length]; lia]. }
    induction most_moves as [|fewer IH]; intros own top Right Enough; [lia|].
    destruct (boruvka_moves (levels_alone node own)) as [next|] eqn:Moves;
      [|apply alone_the_labels_rest; [easy|lia]].
    cbn [moved_alone]. unfold labelled_moves at 2. change (levels_view _) with (levels_alone node own). rewrite Moves.
    apply alone_a_move_adds_a_level in Moves as (? & ? & ?); [|easy]. apply IH; [easy|lia].
  Qed.

  Lemma rebuilt_is_not_wrecked node : is_wrecked (my_id node) (rebuilt node) = false.
  Proof.
    pose proof (rebuild_loop_ends node) as Ends. revert Ends. generalize (rebuilt node). intro state.
    pose proof (mended_is_grounded (levels_view (supposing node state))) as Ground.
    unfold labelled_moves, mended in *. destruct (boruvka_moves _); [easy|]. intros _. now apply negb_false_iff.
  Qed.

  (** * Without wrecked nodes *)

  Definition sees_no_wreck node : Prop :=
    is_wrecked (my_id node) (my_state node) = false /\
    existsb (fun peer => is_wrecked (its_id peer) (its_state peer)) (neighbors node) = false.

  Definition after_turn node : silent_state W :=
    match silent_mst node with Some (_, next) => next | None => my_state node end.

  Lemma levels_have_priority node : sees_no_wreck node -> levels_of (after_turn node) = mended (levels_view node).
  Proof.
    intros [Own Others]. unfold after_turn, silent_mst, contained, labelled_moves, mended. rewrite Own, Others.
    destruct (boruvka_moves _); [easy|]. destruct (nca_l_moves _ _ _) as [[[] ?]|]; try easy.
    now destruct (is_complete _).
  Qed.

  Lemma no_turn_wrecks node : is_wrecked (my_id node) (after_turn node) = false.
  Proof.
    destruct (is_wrecked (my_id node) (my_state node)) eqn:Own.
    { unfold after_turn, silent_mst, contained. rewrite Own. apply rebuilt_is_not_wrecked. }
    destruct (existsb (fun peer => is_wrecked (its_id peer) (its_state peer)) (neighbors node)) eqn:Others.
    { unfold after_turn, silent_mst, contained. now rewrite Own, Others. }
    apply negb_false_iff. rewrite levels_have_priority by easy. apply (mended_is_grounded (levels_view node)).
  Qed.

  Lemma no_wreck_anywhere (net : network W) (c : configuration (silent_state W)) :
    (forall v, In v (nodes net) -> is_wrecked v (c v) = false) ->
    forall v, In v (nodes net) -> sees_no_wreck (view_of net c v).
  Proof.
    intros Sound v Inside. split; [now apply Sound|]. apply not_true_iff_false.
    intros (peer & ([u w] & <- & Link%links_symmetric%links_inside)%in_map_iff & Wrecked)%existsb_exists.
    cbn [its_id its_state fst] in Wrecked. now rewrite Sound in Wrecked.
  Qed.

  Context {net : network W} (r : run silent_mst net).

  (** What every turn of [v] brings about from [first] on holds a round later. *)
  Lemma turns_take_effect (Good : silent_state W -> Prop) v first last :
    In v (nodes net) -> (forall t, first <= t -> Good (after_turn (view_of net (at_time r t) v))) ->
    round_passes r first last -> Good (at_time r last v).
  Proof.
    intros Inside Turns. apply settles_in_a_round; [easy|]. intros t Later%Turns.
    unfold after_turn in Later. now destruct (silent_mst _) as [[]|].
  Qed.

  Theorem no_wreck_after_a_round :
    after r 1 (fun t => forall v, In v (nodes net) -> sees_no_wreck (view_of net (at_time r t) v)).
  Proof.
    intros t Round%rounds_one. apply no_wreck_anywhere. intros v Inside. revert Round.
    apply (turns_take_effect (fun state => is_wrecked v state = false)); [easy|].
    intros t' _. apply (no_turn_wrecks (view_of net (at_time r t') v)).
  Qed.
End Rebuild.
