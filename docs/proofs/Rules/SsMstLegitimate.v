(** ss-mst/src/paper/algorithm.rs: the legitimate configurations of SS-MST.
    Where Rust asks Kruskal's algorithm, this has the definition of the minimum forest. *)
From SS Require Export Rules.SsMst.

Section Legitimate.
  Context {W : Type} `{Ordered W} (net : network W) (c : configuration (state W)).

  Definition holds_at (v : id) : Prop :=
    let node := view_of net c v in
    phase (c v) = Settled /\
    outgoing (c v) = NoEdge /\
    hops (c v) = match parent_peer node with Some p => hops (its_state p) + 1 | None => 0 end%N /\
    own_size (c v) = node_size_target node /\
    node_label_target node = Some (own_label (c v)) /\
    (forall best red, internal (c v) = Done best red -> red = false /\ beats_parent_edge node best = false) /\
    (forall u w, In (u, w) (links net v) -> same_tree (own_label (c u)) (own_label (c v)) = true) /\
    (forall p, parent (c v) = Some p -> in_minimum_forest net v p).

  (** No tree edge that the offer will be weighed against, on its way up from a node, is heavier. *)
  Inductive offer_is_harmless (ancestor : position) (edge : key W) (v : id) : Prop :=
  | harmless_at_root : parent (c v) = None -> offer_is_harmless ancestor edge v
  | harmless_below p w :
      parent (c v) = Some p -> In (p, w) (links net v) -> ~ lighter edge (edge_key w v p) ->
      (position_ltb ancestor (pos (own_label (c p))) = true -> (hops (c p) < hops (c v))%N ->
       offer_is_harmless ancestor edge p) ->
      offer_is_harmless ancestor edge v.

  Definition legitimate_at (v : id) : Prop :=
    holds_at v /\ forall ancestor edge, internal (c v) = Offer ancestor edge -> offer_is_harmless ancestor edge v.

  Definition legitimate : Prop := forall v, In v (nodes net) -> legitimate_at v.
End Legitimate.

(** * The same as a test, to be compared with the Rust one. SsMst/Deciding.v proves that they agree. *)

(** The name of the class of [v], after the classes named first in each pair have joined the second. *)
Fixpoint class_of (joined : list (id * id)) (v : id) : id :=
  match joined with
  | [] => v
  | (old, new) :: earlier => let name := class_of earlier v in if N.eqb name old then new else name
  end.

Fixpoint join_ends (edges : list (id * id)) : list (id * id) :=
  match edges with
  | [] => []
  | (u, v) :: others => let joined := join_ends others in (class_of joined u, class_of joined v) :: joined
  end.

Section Test.
  Context {W : Type} `{Ordered W} (ids : list id) (links_of : id -> list (id * W)) (c : configuration (state W)).

  Definition view_at (v : id) : view (state W) W :=
    View v (c v) (map (fun link => Neighbor (fst link) (c (fst link)) (snd link)) (links_of v)).

  Definition lighter_edges (k : key W) : list (id * id) :=
    flat_map (fun u => map (fun link => (u, fst link))
                         (filter (fun link => key_ltb (edge_key (snd link) u (fst link)) k) (links_of u))) ids.

  Definition has_minimum_parent_edge (v : id) : bool :=
    match parent_peer (view_at v) with
    | Some p =>
        let joined := join_ends (lighter_edges (edge_to (view_at v) p)) in
        negb (N.eqb (class_of joined v) (class_of joined (its_id p)))
    | None => negb (is_some (parent (c v)))
    end.

  Definition test_at (v : id) : bool :=
    let node := view_at v in
    is_settled (c v) && out_eqb (outgoing (c v)) NoEdge
    && N.eqb (hops (c v)) match parent_peer node with Some p => hops (its_state p) + 1 | None => 0 end
    && size_eqb (own_size (c v)) (node_size_target node)
    && match node_label_target node with Some target => label_eqb target (own_label (c v)) | None => false end
    && match internal (c v) with Done best red => negb (red || beats_parent_edge node best) | _ => true end
    && forallb (fun link => same_tree (own_label (c (fst link))) (own_label (c v))) (links_of v)
    && has_minimum_parent_edge v.

  (** The distance falls at each turn, so [turns] is enough if it is more than that. *)
  Fixpoint test_offer (ancestor : position) (edge : key W) (turns : nat) (v : id) : bool :=
    match turns, parent_peer (view_at v) with
    | 0, _ => false
    | _, None => negb (is_some (parent (c v)))
    | S fewer, Some p =>
        negb (key_ltb edge (edge_to (view_at v) p))
        && (negb (position_ltb ancestor (pos (own_label (its_state p))) && (hops (its_state p) <? hops (c v))%N)
            || test_offer ancestor edge fewer (its_id p))
    end.

  Definition is_legitimate : bool :=
    forallb test_at ids
    && forallb (fun v => match internal (c v) with
                         | Offer ancestor edge => test_offer ancestor edge (S (N.to_nat (hops (c v)))) v
                         | _ => true
                         end) ids.
End Test.
