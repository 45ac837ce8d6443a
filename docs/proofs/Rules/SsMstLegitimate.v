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

(** * What the theorems may ask of a configuration. Neither has a twin in Rust. *)

Section Starts.
  Context {W : Type} (net : network W) (c : configuration (state W)).

  (** Each moving node's distance to be could grow by [room] and still fit in 32 bits. *)
  Definition waves_have_room (room : nat) : Prop :=
    forall v new_parent d, In v (nodes net) -> phase (c v) = Moving new_parent d -> (d + N.of_nat room <= MAX_U32)%N.

  Definition no_label_below_moved : Prop :=
    forall v p w, In (p, w) (links net v) -> parent (c v) = Some p -> phase (c p) = Moved -> is_labelled (c v) = false.
End Starts.
