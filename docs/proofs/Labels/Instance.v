(** The hypotheses of Labels/Theorems.v can be met: here is a network with a forest of two trees,
    and every forest has labels, whichever children are heavy.

<<
        10
       /  \
     20    30         20 and 40 are neighbours too, off the tree,
             \        and so are 40 and 50
              40   50
>> *)
From SS Require Export Labels.NcaL Labels.Steady Rules.Decoder.
From Coq Require Import Lia Sorted.

Section Sample.
  Local Open Scope N_scope.

  Definition sample_links (v : id) : list (id * unit) :=
    map (fun u => (u, tt))
      (if v =? 10 then [20; 30] else if v =? 20 then [10; 40] else if v =? 30 then [10; 40]
       else if v =? 40 then [20; 30; 50] else if v =? 50 then [40] else []).

  Definition sample_parent : pointers :=
    fun v => match v with 20 | 30 => Some 10 | 40 => Some 30 | _ => None end.

  Definition sample : network unit.
  Proof.
    refine {| nodes := [10; 20; 30; 40; 50]; links := sample_links |}.
    - abstract (repeat constructor; cbn; lia).
    - abstract (intro v; unfold sample_links; repeat destruct (v =? _); repeat constructor).
    - abstract (intros v u w; unfold sample_links;
                repeat match goal with |- context [v =? ?u] => destruct (N.eqb_spec v u) as [->|] end; cbn; tauto).
    - abstract (intros v u w; unfold sample_links at 1;
                repeat match goal with |- context [v =? ?u] => destruct (N.eqb_spec v u) as [->|] end;
                cbn [map In]; intro Link; repeat destruct Link as [[= <- <-]|Link]; cbn; tauto).
    - abstract (intros v w; unfold sample_links;
                repeat match goal with |- context [v =? ?u] => destruct (N.eqb_spec v u) as [->|] end;
                cbn; intuition congruence).
  Defined.
End Sample.

Lemma sample_is_forest : is_forest sample sample_parent.
Proof.
  intros v [<-|[<-|[<-|[<-|[<-|[]]]]]]; (split; [intros p [= <-]; exists tt; cbn; auto|]); eexists; split;
    [exists 0 | | exists 1 | | exists 1 | | exists 2 | | exists 0 |]; repeat eexists.
Qed.

Lemma sample_height : height_at_most sample sample_parent 2.
Proof.
  intros v [|[|[|k]]] a Inside; try lia. intros (p & First & q & Second & s & Third & _).
  destruct Inside as [<-|[<-|[<-|[<-|[<-|[]]]]]]; inversion First; subst; inversion Second; now subst.
Qed.

Lemma labels_exist {W} (net : network W) parent heavy :
  is_forest net parent -> exists labels, labelled net parent heavy labels.
Proof.
  intro Forest.
  assert (Each : forall v, In v (nodes net) -> exists l, has_label parent heavy v l).
  { refine (from_the_roots _ _ Forest _ _). intros v _ IH.
    destruct (parent v) as [p|] eqn:Points; [|eauto using root_label]. destruct (IH p eq_refl) as [l Label].
    destruct (@heavy_or_light heavy p v); [destruct (label_ends _ _ Label) as (? & ? & ? & ->)|];
      eauto using heavy_label, light_label. }
  unfold labelled. induction (nodes net) as [|u rest IH]; [now exists (fun _ => [])|].
  destruct IH as [labels Rest]; [auto with datatypes|]. destruct (Each u) as [l Label]; [now left|].
  exists (fun v => if N.eqb u v then l else labels v). intros v Inside.
  destruct (N.eqb_spec u v) as [<-|]; [easy|]. destruct Inside; [easy|auto].
Qed.

(** * NCA-L at work on the sample *)

Definition sample_garbage (v : id) : variables := Vars (Size 7 (Some 99%N)) (repeat (v, MAX_U32) MAX_PAIRS).
Definition sample_after (steps : nat) := synchronous (nca_l sample_parent) sample sample_garbage steps.

Example sample_labels :
  map (fun v => label_of (sample_after 6 v)) (nodes sample) =
  [[(10, 0)]; [(10, 0); (20, 0)]; [(10, 1)]; [(10, 2)]; [(50, 0)]]%N.
Proof. now vm_compute. Qed.

(** So the bound of 2(h + 1) rounds cannot be lowered. *)
Example five_rounds_are_too_few : enabled (nca_l sample_parent) sample (sample_after 5) 40%N.
Proof. apply is_enabled_spec. now vm_compute. Qed.
