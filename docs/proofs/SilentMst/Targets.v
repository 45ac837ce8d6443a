(** The targets, as functions of one level of all nodes.

    To the rules a missing level is the same as a [blank] one, so level [k] of a configuration is a
    total function, [seen c k]. A node's parent at the next level is a function of it
    ([next_parent]), and so are the node's root, best and chosen edge at this one ([under]). *)
From SS Require Export SilentMst.Mending Theory.Spanning.
From Coq Require Import Lia PeanoNat.

Lemma find_in_map {A B} (f : A -> B) wanted l :
  find wanted (map f l) = option_map f (find (fun a => wanted (f a)) l).
Proof. induction l as [|a l IH]; cbn; [easy|]. now destruct (wanted (f a)). Qed.

Lemma find_alike {A} (f g : A -> bool) l : (forall a, In a l -> f a = g a) -> find f l = find g l.
Proof. induction l as [|a l IH]; cbn; [easy|]. intro Same. now rewrite Same, IH by auto. Qed.

Lemma far_end_of_edge {W} (w : W) x y v far :
  far_end (edge_key w x y) v = Some far <-> v = x /\ far = y \/ v = y /\ far = x.
Proof.
  unfold far_end. cbn. destruct (N.eqb_spec (N.min x y) v), (N.eqb_spec (N.max x y) v);
    (split; [intros [=]; lia | intro; f_equal; lia]).
Qed.

Section Targets.
  Context {W : Type} `{Ordered W} (net : network W).
  Implicit Types (L : id -> level W) (c : configuration (levels W)).

  Definition blank : level W := Level None None Unknown Unknown.
  Definition or_blank (l : option (level W)) : level W := match l with Some l => l | None => blank end.
  Definition seen c (k : nat) (v : id) : level W := or_blank (nth_error (c v) k).

  Definition link_to (v u : id) : option (id * W) := find (fun link => N.eqb (fst link) u) (links net v).

  Lemma link_to_found v u w : In (u, w) (links net v) -> link_to v u = Some (u, w).
  Proof.
    intro Link. unfold link_to. destruct (find _ _) as [[u' w']|] eqn:Found.
    - apply find_some in Found as [Link' Same%N.eqb_eq]. cbn in Same. subst u'.
      now rewrite (link_weight_unique net v u w w').
    - apply (find_none _ _ Found) in Link. cbn in Link. now rewrite N.eqb_refl in Link.
  Qed.

  Lemma find_neighbor_by_link c v u :
    find_neighbor (view_of net c v) u =
    option_map (fun link => Neighbor (fst link) (c (fst link)) (snd link)) (link_to v u).
  Proof. apply find_in_map. Qed.

  (** * The fields of a level *)

  Definition offer (v root : id) (link : id * W) (theirs : level W) : out W :=
    match level_root theirs with
    | Some their_root =>
        match pointer_eqb (level_parent theirs) (Some v), N.eqb their_root root with
        | true, true => level_best theirs
        | true, false => Unknown
        | false, true => NoEdge
        | false, false => Edge (edge_key (snd link) v (fst link))
        end
    | None => Unknown
    end.

  Definition root_under L (v : id) (parent : option id) : option id :=
    match parent with Some p => level_root (L p) | None => Some v end.

  Definition best_under L (v : id) (root : option id) : out W :=
    match root with
    | Some root => fold_left out_min (map (fun link => offer v root link (L (fst link))) (links net v)) NoEdge
    | None => Unknown
    end.

  Definition chosen_under L (parent : option id) (best : out W) : out W :=
    match parent, best with None, _ | _, Unknown => best | Some p, _ => level_chosen (L p) end.

  Definition under L (v : id) (parent : option id) : level W :=
    let root := root_under L v parent in
    let best := best_under L v root in
    Level parent root best (chosen_under L parent best).

  Lemma level_under_seen c k v parent :
    (forall p, parent = Some p -> exists w, In (p, w) (links net v)) ->
    level_under (view_of net c v) k parent = under (seen c k) v parent.
  Proof.
    intro Neighbor.
    assert (Best : forall root, best_target (view_of net c v) k root = best_under (seen c k) v (Some root)).
    { intro root. unfold best_target. cbn. f_equal. rewrite map_map. apply map_ext. intro link.
      unfold offer_of, seen. cbn. now destruct (nth_error _ _) as [[? [] ? ?]|]. }
    unfold level_under, under. destruct parent as [p|]; cbn [option_map]; [|now rewrite Best].
    destruct (Neighbor p eq_refl) as [w Link]. unfold level_of_neighbor, root_under, chosen_under.
    rewrite find_neighbor_by_link, (link_to_found _ _ _ Link). cbn [option_map its_state fst].
    change (seen c k p) with (or_blank (nth_error (c p) k)).
    destruct (nth_error (c p) k) as [[? [root|] ? ?]|]; [|easy ..]. cbn [level_root or_blank]. now rewrite Best.
  Qed.

  (** * The parent at the next level *)

  Definition neighbor_across (v : id) (chosen : key W) : option id :=
    match far_end chosen v with
    | Some far => match link_to v far with
                  | Some link => if is_eq (order (snd link) (weight chosen)) then Some (fst link) else None
                  | None => None
                  end
    | None => None
    end.

  Definition parent_across L (v far : id) (chosen : key W) : option (option id) :=
    match level_chosen (L far) with
    | Unknown => None
    | theirs => Some (if out_eqb theirs (Edge chosen) && (v <? far)%N then None else Some far)
    end.

  Definition is_reporter L (v : id) (link : id * W) : bool :=
    pointer_eqb (level_parent (L (fst link))) (Some v) && out_eqb (level_best (L (fst link))) (level_best (L v)).

  Definition next_parent L (v : id) : option (option id) :=
    match level_chosen (L v) with
    | Edge chosen =>
        if negb (out_eqb (Edge chosen) (level_best (L v))) then Some (level_parent (L v))
        else match neighbor_across v chosen with
             | Some far => parent_across L v far chosen
             | None => option_map (fun link => Some (fst link)) (find (is_reporter L v) (links net v))
             end
    | _ => None
    end.

  Lemma parent_above_seen c k v :
    parent_above (view_of net c v) k = if Nat.ltb (k + 1) MAX_LEVELS then next_parent (seen c k) v else None.
  Proof.
    unfold parent_above, next_parent, is_reporter. cbn [my_state view_of].
    change (seen c k v) with (or_blank (nth_error (c v) k)).
    destruct (nth_error (c v) k) as [[parent ? best [|chosen|]]|], (Nat.ltb _ _); try easy.
    cbn [or_blank level_chosen level_best level_parent negb]. destruct (negb _); [easy|].
    replace (across _ chosen) with
      (match neighbor_across v chosen with Some far => Some (Neighbor far (c far) (weight chosen)) | None => None end).
    - destruct (neighbor_across v chosen) as [far|].
      + unfold parent_across, seen. cbn [its_state]. now destruct (nth_error _ _) as [[? ? ? []]|].
      + cbn [neighbors view_of]. rewrite find_in_map. erewrite find_alike; [now destruct (find _ _) eqn:Found; rewrite ?Found|].
        intros link _. unfold reported_it, seen. cbn [its_state]. now destruct (nth_error _ _).
    - unfold across, neighbor_across. cbn [my_id view_of]. destruct (far_end _ _); [|easy].
      rewrite find_neighbor_by_link. destruct (link_to _ _) as [link|]; [cbn|easy].
      destruct (order _ _) eqn:Same; try easy. now apply order_eq in Same as <-.
  Qed.

  Lemma neighbor_across_own_edge v u w : In (u, w) (links net v) -> neighbor_across v (edge_key w v u) = Some u.
  Proof.
    intro Link. unfold neighbor_across. rewrite (proj2 (far_end_of_edge w v u v u)) by auto.
    rewrite (link_to_found _ _ _ Link). cbn. now rewrite order_refl.
  Qed.

  Lemma neighbor_across_is_an_end v w x y far : neighbor_across v (edge_key w x y) = Some far -> v = x \/ v = y.
  Proof.
    unfold neighbor_across. destruct (far_end _ _) eqn:Far; [|easy]. apply far_end_of_edge in Far. tauto.
  Qed.

  Lemma next_parent_reads_nodes L L' v :
    (forall u, In u (nodes net) -> L u = L' u) -> In v (nodes net) -> next_parent L v = next_parent L' v.
  Proof.
    intros Same Inside. unfold next_parent. rewrite (Same v Inside).
    destruct (level_chosen _) as [|chosen|]; try easy. destruct (negb _); [easy|].
    destruct (neighbor_across v chosen) as [far|] eqn:Across.
    - unfold parent_across. rewrite Same; [easy|]. unfold neighbor_across in Across.
      destruct (far_end _ _); [|easy]. destruct (link_to _ _) as [[u w]|] eqn:Link; [|easy].
      apply find_some in Link as [Link%link_end_inside _]. destruct (is_eq _); now inversion Across; subst.
    - f_equal. apply find_alike. intros [u w] Link%link_end_inside. unfold is_reporter. now rewrite !Same.
  Qed.
End Targets.
