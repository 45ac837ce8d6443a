(** Labels of either kind stop changing under the unfair daemon too.

    While a node's children keep their counts, its size can change only finitely often; so all sizes
    come to rest, from the leaves up. While its parent keeps its variables, its label can change only
    once; so all labels come to rest, from the roots down. *)
From SS Require Export Labels.Steady.
From Coq Require Import Lia PeanoNat Classical Wf_nat.

Definition rests {A} (a : nat -> A) : Prop := exists t0, forall t, t0 <= t -> a t = a t0.

Lemma rests_if_changes_descend {A} (a : nat -> A) (measure : A -> nat) : forall t0,
  (forall t, t0 <= t -> a (S t) = a t \/ measure (a (S t)) < measure (a t)) -> rests a.
Proof.
  refine (induction_ltof1 _ (fun t => measure (a t)) _ _). unfold ltof. intros t0 IH Descends.
  assert (Since : forall t, t0 <= t -> a t = a t0 \/ measure (a t) < measure (a t0)).
  { apply from_time_on; [now left|]. intros t [->|?]%Descends; [easy|]. intros [<-|?]; right; lia. }
  destruct (classic (exists t, t0 <= t /\ measure (a t) < measure (a t0))) as [(t & ? & Lower)|Never].
  - apply (IH t Lower). intros. apply Descends. lia.
  - exists t0. intros t Later. destruct (Since t Later); [easy|]. destruct Never. eauto.
Qed.

Lemma all_rest {A} (a : id -> nat -> A) l start :
  (forall v, In v l -> rests (a v)) -> exists t0, start <= t0 /\ forall v t, In v l -> t0 <= t -> a v t = a v t0.
Proof.
  induction l as [|u l IH]; intro Each; [now exists start|].
  destruct IH as (others & ? & Others); [auto with datatypes|]. destruct (Each u) as [own Own]; [now left|].
  exists (max others own). split; [lia|].
  intros v t [<-|?] ?; [rewrite (Own t), (Own (max _ _)) | rewrite (Others v t), (Others v (max _ _))]; easy || lia.
Qed.

(** While the children stand still, [Size] cannot fire for ever. *)
Definition tires (target : size_rule) : Prop :=
  forall k children, exists measure : size -> nat, forall s,
    let next := target s (with_counts k children) in next = s \/ measure next < measure s.

Lemma exact_sizes_tire : tires exact_sizes.
Proof.
  intros k children. unfold exact_sizes. generalize (size_target (with_counts k children)). intro goal.
  exists (fun s => if size_eqb goal s then 0 else 1). intro s. cbn.
  destruct (size_eqb_spec goal s), (size_eqb_spec goal goal); auto; easy.
Qed.

Lemma steady_sizes_tire : tires steady_size_target.
Proof.
  intros k children. set (next s := steady_size_target s (with_counts k children)).
  set (exact := count (size_target (with_counts k children))).
  assert (exact <= MAX_U32)%N by (unfold exact; rewrite target_count; lia).
  set (way_to_go c := N.to_nat (if c <=? exact then exact - c else exact + 1)%N).
  exists (fun s => way_to_go (count s) + if pointer_eqb (heavy (next s)) (heavy s) then 0 else 1).
  intro s. cbv zeta. fold (next s).
  assert (Count : count (next s) = count s \/ way_to_go (count (next s)) < way_to_go (count s)).
  { unfold way_to_go, next. rewrite steady_count. fold exact. unfold saturating_double.
    destruct (N.leb_spec (count s) exact); rewrite (proj2 (N.leb_le _ _)); lia. }
  destruct (pointer_eqb_spec (heavy (next (next s))) (heavy (next s))) as [_|[]]; [|now eapply steady_heavy_is_kept].
  destruct (pointer_eqb_spec (heavy (next s)) (heavy s)), Count as [Same|?]; try (right; rewrite ?Same; lia).
  left. destruct (next s), s. cbn in *. congruence.
Qed.

Section Hosted.
  Context {R St W : Type} {rules : algorithm R St W} {net : network W} (r : run rules net).
  Context (top : St -> variables) (parent : pointers) (target : size_rule) (start : nat) (Tires : tires target).
  Context (Forest : is_forest net parent) (Carries : carries r top (labels_with target parent) start).
  Notation inside v := (In v (nodes net)).
  Notation at_node v := (fun t => top (at_time r t v)).
  Notation keeps_or_moves := (keeps_or_moves r top parent target start Carries).

  Lemma sizes_rest : forall v, inside v -> rests (fun t => size_of (top (at_time r t v))).
  Proof.
    refine (from_the_leaves _ _ Forest _ _). intros v Inside IH. setoid_rewrite <- (in_children _ _ Forest) in IH.
    destruct (all_rest _ _ start IH) as (t0 & ? & Still).
    destruct (Tires (counts_in (fun u => top (at_time r t0 u))) (children_of net parent v)) as [measure Descends].
    apply (rests_if_changes_descend _ measure t0). intros t Later.
    destruct (keeps_or_moves t v) as [->| ->]; [lia | easy | now left |]. rewrite next_size by easy. unfold size_due.
    erewrite same_child_counts; [apply Descends | easy |].
    intros c ?%in_children; [|easy]. unfold counts_in. now rewrite (Still c t).
  Qed.

  Theorem variables_rest : forall v, inside v -> rests (at_node v).
  Proof.
    refine (from_the_roots _ _ Forest _ _). intros v Inside IH.
    assert (rests (fun t => option_map (fun u => top (at_time r t u)) (parent v))) as [t0 Above].
    { destruct (parent v) as [p|]; [|now exists 0]. destruct (IH p eq_refl) as [t0 Still].
      exists t0. intros t ?. cbn. now rewrite (Still t). }
    set (goal := label_below v (option_map (fun u => top (at_time r t0 u)) (parent v))).
    assert (rests (fun t => label_of (top (at_time r t v)))) as [t1 Label].
    { apply (rests_if_changes_descend _ (fun l => match goal with Some g => if label_eqb g l then 0 else 1 | None => 0 end)
               (max t0 start)).
      intros t Later. destruct (keeps_or_moves t v) as [->| ->]; [lia | easy | now left |].
      rewrite next_label by easy. destruct (size_eqb _ _); [|now left].
      unfold label_due. rewrite (Above t) by lia. fold goal. destruct goal as [g|]; [|now left].
      destruct (label_eqb_spec g (label_of (top (at_time r t v)))), (label_eqb_spec g g); auto; easy. }
    destruct (sizes_rest v Inside) as [t2 Size]. exists (max t1 t2). intros t Later.
    assert (Parts : forall a b, size_of a = size_of b -> label_of a = label_of b -> a = b) by (intros [] []; cbn; congruence).
    apply Parts; [rewrite (Size t), (Size (max _ _)) | rewrite (Label t), (Label (max _ _))]; easy || lia.
  Qed.
End Hosted.

Lemma a_move_changes_the_variables me target v parent rule : moves_to me target v parent <> Some (rule, me).
Proof.
  unfold moves_to. destruct me as [s l]. cbn. destruct (size_eqb_spec target s); cbn; [|congruence].
  destruct (label_below _ _) as [l'|]; [destruct (label_eqb_spec l' l)|]; cbn; congruence.
Qed.

Theorem silent_in_the_end {W} (net : network W) parent target (r : run (labels_with target parent) net) :
  tires target -> is_forest net parent -> in_the_end r (silent (labels_with target parent) net).
Proof.
  intros Tires Forest.
  destruct (all_rest _ _ 0 (variables_rest r _ parent target 0 Tires Forest (carries_itself r))) as (t0 & _ & Still).
  exists t0. intros t Later. destruct (some_mover _ _ _ _ _ (run_steps r t)) as [|[v Moves]]; [easy|].
  destruct (step_cases r t v) as [[? _]|(_ & Inside & rule & Fires)]; [congruence|].
  rewrite (Still v (S t)), <- (Still v t) in Fires by auto. now apply a_move_changes_the_variables in Fires.
Qed.
