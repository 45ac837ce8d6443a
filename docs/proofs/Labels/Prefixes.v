(** The decoder, on labels alone.

    One label [leads_to] another if the way that it describes is the start of the other's way. The
    decoder's [nca], with its two unrolled pairs and its loop, computes the longest label that leads
    to both of its arguments. *)
From SS Require Export Rules.Decoder Labels.Targets.
From Coq Require Import Lia PeanoNat.

Inductive leads_to : label -> label -> Prop :=
| nothing_leads l : leads_to [] l
| stops_earlier top d e rest : (d <= e)%N -> leads_to [(top, d)] ((top, e) :: rest)
| same_first first a b : leads_to a b -> leads_to (first :: a) (first :: b).

Lemma leads_to_self l : leads_to l l.
Proof. induction l; now constructor. Qed.

Lemma leads_to_cons top d a top' e b :
  leads_to ((top, d) :: a) ((top', e) :: b) <-> top = top' /\ (a = [] /\ (d <= e)%N \/ d = e /\ leads_to a b).
Proof. split; [inversion 1; auto | intros [-> [[-> ?]|[-> ?]]]; now constructor]. Qed.

Lemma leads_to_nothing l : leads_to l [] <-> l = [].
Proof. split; [now inversion 1 | intros ->; constructor]. Qed.

Lemma leads_to_shape way top d : forall l,
  leads_to (way ++ [(top, d)]) l -> exists e rest, l = way ++ (top, e) :: rest /\ (d <= e)%N.
Proof.
  induction way as [|first way IH]; cbn; intros l Leads; inversion Leads as [|? ? e rest|? ? rest Rest]; subst.
  - eauto.
  - now exists d, rest.
  - now destruct way.
  - apply IH in Rest as (e & more & -> & ?). eauto.
Qed.

(** What leads to a child's label is that label, or leads to the parent's. *)
Lemma leads_to_light_child way v : forall l, leads_to l (way ++ [(v, 0%N)]) <-> l = way ++ [(v, 0%N)] \/ leads_to l way.
Proof.
  induction way as [|[top' e] way IH]; intros [|[top d] l]; cbn; try (split; auto using nothing_leads; fail).
  - rewrite leads_to_cons, !leads_to_nothing, N.le_0_r. intuition congruence.
  - rewrite !leads_to_cons, IH. split; [intuition congruence | intros [[= -> -> ->]|?]; tauto].
Qed.

Lemma leads_to_heavy_child way v hops : forall l,
  leads_to l (way ++ [(v, (hops + 1)%N)]) <-> l = way ++ [(v, (hops + 1)%N)] \/ leads_to l (way ++ [(v, hops)]).
Proof.
  induction way as [|[top' e] way IH]; intros [|[top d] l]; cbn; try (split; auto using nothing_leads; fail).
  - rewrite !leads_to_cons, !leads_to_nothing.
    assert (d <= hops + 1 <-> d = hops + 1 \/ d <= hops)%N as -> by lia. assert (d = hops -> d <= hops)%N by lia.
    split; [intuition congruence | intros [[= -> -> ->]|?]; tauto].
  - rewrite !leads_to_cons, IH. split; [intuition congruence | intros [[= -> -> ->]|?]; tauto].
Qed.

(** * The common start of two labels *)

Fixpoint common (a b : label) : label :=
  match a, b with
  | x :: a, y :: b =>
      if N.eqb (fst x) (fst y) then higher x y :: (if N.eqb (snd x) (snd y) then common a b else []) else []
  | _, _ => []
  end.

Lemma leads_to_common l : forall a b, leads_to l (common a b) <-> leads_to l a /\ leads_to l b.
Proof.
  induction l as [|[top d] l IH]; [split; auto using nothing_leads|].
  intros [|[x e] a] [|[y f] b]; cbn; rewrite ?leads_to_nothing; [easy ..|].
  destruct (N.eqb_spec x y) as [<-|]; unfold higher; cbn; rewrite !leads_to_cons.
  - destruct (N.eqb_spec e f) as [<-|]; [rewrite N.min_id, IH; intuition (subst; auto using N.le_refl)|].
    rewrite leads_to_nothing. split.
    + intros [? [[? ?]|[? ?]]]; repeat split; auto; left; split; auto; lia.
    + intros [[? [[? ?]|[? ?]]] [_ [[? ?]|[? ?]]]]; try congruence; (split; [easy|]); left; split; auto; lia.
  - rewrite leads_to_nothing. split; [easy | intros [[? _] [? _]]; congruence].
Qed.

Lemma higher_same x : higher x x = x.
Proof. destruct x. unfold higher. cbn. now rewrite N.min_id. Qed.

Lemma nca_loop_is_common ours : forall way theirs,
  nca_loop (way ++ ours) way (length way) ours theirs = way ++ common ours theirs.
Proof.
  induction ours as [|[x d] ours IH]; intros way [|[y e] theirs]; cbn [nca_loop common]; rewrite ?app_nil_r; [easy ..|].
  unfold pair_eqb. cbn [fst snd]. rewrite ending_with_app.
  destruct (N.eqb_spec x y) as [<-|]; [|now rewrite app_nil_r]. destruct (N.eqb_spec d e) as [<-|]; [|easy].
  specialize (IH (way ++ [(x, d)]) theirs). rewrite <- !app_assoc, app_length, Nat.add_1_r in IH. now rewrite higher_same.
Qed.

Lemma nca_is_common a b : a <> [] -> b <> [] -> nca a b = match common a b with [] => None | l => Some l end.
Proof.
  destruct a as [|[x d] a], b as [|[y e] b]; [easy ..|]. intros _ _. unfold nca, pair_at. cbn [nth common fst snd].
  destruct (N.eqb_spec x y) as [<-|]; [|easy]. destruct (N.eqb_spec d e) as [<-|]; [|easy].
  destruct a as [|[x' d'] a], b as [|[y' e'] b]; cbn [nth common fst snd]; rewrite ?andb_false_r; [easy ..|].
  destruct (N.eqb_spec x' y') as [<-|]; [|easy]. rewrite (higher_same (x, d)). destruct (N.eqb_spec d' e') as [<-|]; [|easy].
  destruct a as [|third a], b as [|third' b]; [easy ..|]. rewrite (higher_same (x', d')).
  apply (f_equal Some), (nca_loop_is_common (third :: a) [(x, d); (x', d')] (third' :: b)).
Qed.

(** * Depth and position *)

Lemma depth_end way top hops : depth (way ++ [(top, hops)]) = (N.of_nat (length way) + total (map snd way) + hops)%N.
Proof.
  unfold depth, total. rewrite length_but_one, <- N.add_assoc. f_equal. induction way; cbn in *; lia.
Qed.

Lemma pos_eqb_spec a b : reflect (a = b) (pos_eqb a b).
Proof.
  destruct a as [i d], b as [j e]. unfold pos_eqb. cbn.
  destruct (Nat.eqb_spec i j), (N.eqb_spec d e); constructor; congruence.
Qed.

(** Among the labels that lead to [l], its position tells it apart. *)
Lemma same_pos_same_label a l : leads_to a l -> pos a = pos l -> a = l.
Proof.
  intros Leads [= Length Distance]. destruct a as [|[top d] way _] using rev_ind; [now destruct l|].
  apply leads_to_shape in Leads as (e & [|] & -> & _); [|rewrite !app_length in Length; cbn in Length; lia].
  rewrite !last_pair_end in Distance. cbn in Distance. congruence.
Qed.

(** [next_hop] toward a label that this one leads to. *)
Lemma next_hop_down way top d e rest :
  let self := way ++ [(top, d)] in
  nca self (way ++ (top, e) :: rest) = Some self ->
  next_hop self (way ++ (top, e) :: rest) =
  Some (if N.eqb e d then match rest with [] => Arrived | (child, _) :: _ => LightChild child end else HeavyChild).
Proof.
  cbv zeta. unfold next_hop. intros ->. cbn [option_map]. f_equal.
  destruct (pos_eqb_spec (pos (way ++ [(top, d)])) (pos (way ++ [(top, d)]))); [|easy].
  rewrite length_but_one, pair_at_end, last_pair_end. unfold pair_eqb. cbn [fst snd]. rewrite N.eqb_refl.
  destruct (N.eqb_spec e d) as [->|]; [|easy]. cbn [negb andb]. destruct rest as [|[child f] rest]; [now rewrite Nat.ltb_irrefl|].
  rewrite (proj2 (Nat.ltb_lt _ _)) by (rewrite !app_length; cbn; lia).
  change (way ++ (top, d) :: (child, f) :: rest) with (way ++ [(top, d)] ++ (child, f) :: rest).
  now rewrite app_assoc, pair_at_end.
Qed.
