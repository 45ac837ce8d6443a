(** One step of Borůvka's algorithm: the next level's pointers are fragments again.

    The nodes whose [best] is the chosen edge point down toward it, and the others keep their parents,
    so every node leads to its fragment's exit. From there the pointers go on to a fragment that has
    chosen a lighter edge, or the same one, whose smaller end is then the root. So there is no cycle,
    and each new root has two old fragments below it. *)
From SS Require Export SilentMst.Fragments.
From Coq Require Import Lia PeanoNat.

Lemma disjoint_lists_append {A} (l m : list A) :
  NoDup l -> NoDup m -> (forall a, In a l -> ~ In a m) -> NoDup (l ++ m).
Proof.
  induction 1 as [|a l ? _ IH]; cbn; intros ? Apart; [easy|]. constructor; [|auto].
  rewrite in_app_iff. intros [?|?]; [easy | now apply (Apart a); auto].
Qed.

Section Merging.
  Context {W : Type} `{Ordered W} (net : network W) {k : nat} {places : plan} {L : id -> level W}.
  Context (Fragments : fragments net k places) (Follows : follows net places L).
  Notation inside v := (In v (nodes net)).
  Notation parent := (pointers_of places).
  Notation root v := (level_root (L v)).
  Notation best v := (level_best (L v)).
  Notation chosen v := (level_chosen (L v)).
  Notation present := (present net (places := places)).
  Notation exits := (exits net (places := places) (L := L)).
  Notation next := (next_parent net L).
  Notation new_parent := (pointers_of next).

  Let neighbor_present := neighbor_present net Fragments.
  Let parent_present := parent_present net Fragments.
  Let root_of_child := root_of_child net Follows.
  Let one_choice_a_fragment := one_choice_a_fragment net Fragments Follows.
  Let chosen_is_an_exit := chosen_is_an_exit net Fragments Follows.

  Lemma new_pointer v p : next v = Some p -> new_parent v = p.
  Proof. unfold pointers_of. now intros ->. Qed.

  Lemma one_exit_a_fragment x y w x' y' w' : exits x y w -> exits x' y' w' -> root x' = root x -> x' = x.
  Proof.
    intros (? & _ & ? & Chosen) (? & _ & ? & Chosen') Same.
    assert (Equal : edge_key w x y = edge_key w' x' y') by (rewrite (one_choice_a_fragment x' x) in Chosen'; congruence).
    apply edge_key_inj in Equal as [_ [[]|[]]]; congruence.
  Qed.

  (** The fragment beyond an exit has chosen the same edge, or a lighter one. *)
  Lemma beyond_the_exit x y w : exits x y w ->
    exits y x w \/ exists x' y' w', exits x' y' w' /\ root x' = root y /\
      chosen y = Edge (edge_key w' x' y') /\ lighter (edge_key w' x' y') (edge_key w x y).
  Proof.
    intros (Present & Link & Leaves & Chosen). pose proof (neighbor_present _ _ _ Link Present) as Far.
    apply links_symmetric in Link.
    pose proof (chosen_is_lightest net Fragments Follows y x w Far Link ltac:(congruence)) as Least.
    destruct (chosen_is_an_exit y Far) as [Choice|(x' & y' & w' & ? & ? & Choice)];
      rewrite Choice in Least; [now destruct Least|].
    apply out_le_edges in Least as [Equal|Lighter].
    - left. split; [easy|]. repeat split; congruence.
    - right. rewrite (edge_key_sym w x y). eauto 7.
  Qed.

  Lemma parent_of_exit x y w : exits x y w ->
    next x = Some (if out_eqb (chosen y) (Edge (edge_key w x y)) && (x <? y)%N then None else Some y).
  Proof.
    intros (Present & Link & Leaves & Chosen). unfold next_parent. rewrite Chosen.
    rewrite (proj2 (out_eqb_spec _ (best x))), neighbor_across_own_edge; [| easy |].
    - unfold parent_across.
      now destruct (chosen_is_an_exit y) as [->|(? & ? & ? & _ & _ & ->)]; [eauto| |].
    - apply out_le_antisym; [rewrite <- Chosen; eapply chosen_below_best | eapply best_below_own_edge]; eauto.
  Qed.

  (** A node keeps its parent, turns to the child that reported the chosen edge, or is the exit. *)
  Lemma next_parent_cases v e : present v -> chosen v = Edge e ->
    (exists p, best v <> Edge e /\ parent v = Some p /\ next v = Some (Some p)) \/
    (exists c, best v = Edge e /\ present c /\ parent c = Some v /\ best c = Edge e /\ next v = Some (Some c)) \/
    (exists y w, exits v y w).
  Proof.
    intros Present Chosen. unfold next_parent. rewrite Chosen.
    destruct (out_eqb (Edge e) (best v)) eqn:OnPath; cbn [negb].
    2: { rewrite <- not_true_iff_false, out_eqb_spec in OnPath. left. rewrite (stored_parent net Follows) by easy.
         destruct (parent v) as [p|] eqn:Parent; [eauto|]. rewrite (chosen_of_top net Follows) in Chosen; congruence. }
    apply out_eqb_spec in OnPath. right. destruct (neighbor_across net v e) as [far|] eqn:Across.
    { right. destruct (chosen_is_an_exit v Present) as [|(x & y & w & Exit & Same & ?)]; [congruence|].
      replace e with (edge_key w x y) in Across by congruence.
      apply neighbor_across_is_an_end in Across as [->| ->]; [eauto|]. now destruct Exit as (_ & _ & [] & _). }
    left. destruct (find _ _) as [[c w]|] eqn:Found.
    - apply find_some in Found as [Link [Child%pointer_eqb_iff Best%out_eqb_spec]%andb_true_iff]. cbn in Child, Best.
      pose proof (neighbor_present _ _ _ Link Present). rewrite (stored_parent net Follows) in Child by easy.
      exists c. split; [easy|]. split; [easy|]. repeat split; congruence.
    - exfalso. destruct (best_has_a_source net Fragments Follows v Present) as [|(u & w & Link & [[Child Best]|[_ Best]])].
      + congruence.
      + apply (find_none _ _ Found) in Link as Silent. apply not_true_iff_false in Silent. apply Silent.
        apply andb_true_iff. cbn [fst]. rewrite pointer_eqb_iff, out_eqb_spec, (stored_parent net Follows); eauto.
      + replace e with (edge_key w v u) in Across by congruence. now rewrite neighbor_across_own_edge in Across.
  Qed.

  Lemma next_level_iff v : inside v -> next v <> None <-> present v /\ chosen v <> NoEdge.
  Proof.
    intro Inside. destruct (present_or_blank net Follows v Inside) as [Present|[Absent Blank]].
    2: { unfold next_parent. rewrite Blank. split; [easy | now intros [[_ ?] _]]. }
    destruct (chosen_is_an_exit v Present) as [Chosen|(x & y & w & _ & _ & Chosen)].
    - unfold next_parent. now rewrite Chosen.
    - split; [now rewrite Chosen | intros _].
      now destruct (next_parent_cases v _ Present Chosen)
        as [(? & _ & _ & ->)|[(? & _ & _ & _ & _ & ->)|(? & ? & ->%parent_of_exit)]].
  Qed.

  Lemma all_lead_to_the_exit x y w v : exits x y w -> present v -> root v = root x -> ancestor new_parent x v.
  Proof.
    intro Exit.
    assert (Chosen : forall v, present v -> root v = root x -> chosen v = Edge (edge_key w x y)).
    { intros u ? ?. destruct Exit as (? & _ & _ & <-). auto. }
    assert (Down : forall v, present v -> root v = root x -> best v = Edge (edge_key w x y) -> ancestor new_parent x v).
    { refine (upward net Fragments _ _). intros u Present IH Same Best.
      destruct (next_parent_cases u _ Present (Chosen u Present Same))
        as [(_ & [] & _)|[(c & _ & ? & ? & ? & ?%new_pointer)|(y' & w' & Exit')]]; [easy| |].
      - apply ancestor_cases. right. exists c. split; [easy|]. apply IH; try easy. now rewrite (root_of_child c u).
      - rewrite (one_exit_a_fragment _ _ _ _ _ _ Exit Exit' Same). apply ancestor_self. }
    revert v. refine (downward net Fragments _ _). intros v Present IH Same.
    destruct (next_parent_cases v _ Present (Chosen v Present Same))
      as [(p & _ & ? & ?%new_pointer)|[(_ & ? & _)|(y' & w' & Exit')]]; [|auto|].
    - apply ancestor_cases. right. exists p. split; [easy|]. apply IH; [easy|]. now rewrite <- (root_of_child v p).
    - rewrite (one_exit_a_fragment _ _ _ _ _ _ Exit Exit' Same). apply ancestor_self.
  Qed.

  Lemma smaller_end_is_root x y w :
    exits x y w -> exits y x w -> (x < y)%N -> new_parent x = None /\ new_parent y = Some x.
  Proof.
    intros Exit Back Smaller. rewrite (new_pointer _ _ (parent_of_exit _ _ _ Exit)), (new_pointer _ _ (parent_of_exit _ _ _ Back)).
    destruct Back as (_ & _ & _ & ->). rewrite (edge_key_sym w y x), (proj2 (out_eqb_spec _ _) eq_refl).
    now rewrite (proj2 (N.ltb_lt x y)), (proj2 (N.ltb_ge y x)), andb_false_r by lia.
  Qed.

  Lemma exit_leads_to_a_root e : forall x y w, e = edge_key w x y -> exits x y w -> exists top, root_of new_parent x top.
  Proof.
    induction e as [e IH] using (lighter_edges_first net). intros x y w -> Exit.
    destruct (beyond_the_exit x y w Exit) as [Back|(x' & y' & w' & Exit' & Same & Chosen & Lighter)].
    - destruct (N.lt_trichotomy x y) as [Less|[->|Less]]; [| now destruct Exit as (_ & _ & [] & _) |].
      + destruct (smaller_end_is_root x y w Exit Back Less). exists x. split; [apply ancestor_self | easy].
      + destruct (smaller_end_is_root y x w Back Exit Less). exists y. split; [now apply ancestor_parent | easy].
    - destruct (IH (edge_key w' x' y')) with (x := x') (y := y') (w := w') as (top & Above & Top); try easy.
      { exists x', y', w'. split; [apply Exit' | easy]. }
      exists top. split; [|easy]. apply (ancestor_trans _ x'); [easy|]. apply (ancestor_trans _ y).
      + apply (all_lead_to_the_exit x' y' w'); try easy. destruct Exit as (? & ? & _). eauto.
      + apply ancestor_parent, new_pointer. rewrite (parent_of_exit x y w Exit), Chosen.
        destruct (out_eqb _ _) eqn:Equal; [|easy]. apply out_eqb_spec in Equal.
        replace (edge_key w' x' y') with (edge_key w x y) in Lighter by congruence. now apply lighter_irrefl in Lighter.
  Qed.

  Lemma merging_node v : inside v -> next v <> None ->
    present v /\ exists x y w, exits x y w /\ root x = root v /\ chosen v = Edge (edge_key w x y).
  Proof. intros Inside [Present ?]%next_level_iff; [|easy]. now destruct (chosen_is_an_exit v Present). Qed.

  Lemma new_root_is_a_shared_exit v : inside v -> next v = Some None -> exists y w, exits v y w /\ exits y v w /\ (v < y)%N.
  Proof.
    intros Inside Top. destruct (merging_node v Inside) as (Present & ? & ? & ? & _ & _ & Chosen); [congruence|].
    destruct (next_parent_cases v _ Present Chosen) as [(? & _ & _ & ?)|[(? & _ & _ & _ & _ & ?)|(y & w & Exit)]];
      [congruence ..|].
    rewrite (parent_of_exit v y w Exit) in Top. destruct (_ && _) eqn:Both; [|easy].
    apply andb_true_iff in Both as [Shared%out_eqb_spec ?%N.ltb_lt]. exists y, w. split; [easy|]. split; [|easy].
    destruct Exit as (_ & ? & ? & _). rewrite edge_key_sym in Shared. split; eauto using links_symmetric.
  Qed.

  Lemma fragment_members v : present v ->
    exists members, NoDup members /\ 2 ^ k <= length members /\ forall u, In u members -> present u /\ root u = root v.
  Proof.
    intros (top & -> & Top & _ & Orphan)%(root_is_true net Fragments Follows).
    destruct (fragments_are_large _ _ _ Fragments top) as (members & ? & ? & Members); [apply Top | |].
    { destruct Top as [_ Top]. unfold pointers_of in Orphan. destruct (places top); congruence. }
    exists members. split; [easy|]. split; [easy|]. intros u [? ?]%Members.
    rewrite <- (root_of_top net Follows top) by easy. now apply (descendant_in_fragment net Fragments Follows).
  Qed.

  Theorem fragments_merge : fragments net (S k) next.
  Proof.
    split.
    - intros v u w Link. rewrite !next_level_iff by eauto using links_inside, link_end_inside.
      intros [Present Chosen]. pose proof (neighbor_present _ _ _ Link Present) as Other. split; [easy|].
      intro None. apply Chosen. rewrite <- None. apply one_choice_a_fragment; try easy.
      apply (no_choice_no_border net Fragments Follows u v w); auto using links_symmetric.
    - intros v p Inside Parent. unfold pointers_of in Parent.
      destruct (merging_node v Inside) as (Present & ? & ? & ? & _ & _ & Chosen); [now destruct (next v)|].
      destruct (next_parent_cases v _ Present Chosen) as [(q & _ & ? & Next)|[(c & _ & [? _] & ? & _ & Next)|(y & w & Exit)]].
      + rewrite Next in Parent. apply (edges_are_minimum _ _ _ Fragments); congruence.
      + rewrite Next in Parent. injection Parent as <-. now apply in_minimum_forest_sym, (edges_are_minimum _ _ _ Fragments).
      + rewrite (parent_of_exit v y w Exit) in Parent. destruct (_ && _); [easy|]. injection Parent as <-.
        now apply (exit_is_minimum net Fragments Follows v y w).
    - intros v Inside. destruct (next v) eqn:Next.
      2: { exists v. split; [apply ancestor_self | unfold pointers_of; now rewrite Next]. }
      destruct (merging_node v Inside) as (Present & x & y & w & Exit & Same & _); [congruence|].
      destruct (exit_leads_to_a_root _ x y w eq_refl Exit) as (top & ? & ?). exists top. split; [|easy].
      eauto using ancestor_trans, all_lead_to_the_exit.
    - intros x Inside (y & w & Exit & Back & Less)%new_root_is_a_shared_exit; [|easy].
      destruct (fragment_members x) as (near & ? & ? & Near); [apply Exit|].
      destruct (fragment_members y) as (far & ? & ? & Far); [apply Back|].
      exists (near ++ far). split; [|split].
      + apply disjoint_lists_append; try easy. intros u [_ ?]%Near [_ ?]%Far. destruct Exit as (_ & _ & [] & _). congruence.
      + rewrite app_length, Nat.pow_succ_r'. lia.
      + intros u [[Present ?]%Near|[Present ?]%Far]%in_app_iff; (split; [apply Present|]).
        * now apply (all_lead_to_the_exit x y w).
        * apply (ancestor_trans _ y); [|now apply (all_lead_to_the_exit y x w)].
          now apply ancestor_parent, (smaller_end_is_root x y w).
  Qed.
End Merging.
