//! `Dist` and `End`: a wave goes out from the new root, and turns the pointers as it comes back.

use ss_core::{NodeId, View};

use super::node::Peer;
use super::{DIST, END, Line, MstNode, wait};
use crate::{In, Out, Phase, State, Weight};

impl<W: Weight, V: View<State<W>, W>> MstNode<'_, W, V> {
    /// `Dist`: join the wave that comes from further down the path, or from the parent, or start
    /// one at the end of the path.
    #[inline]
    pub(super) fn dist(&self) -> Line<W> {
        let next_on_path = match self.state.phase {
            Phase::Path(next) => Some(self.view.neighbor(next)),
            _ => None,
        };
        if let Some(Some(next)) = next_on_path
            && let Phase::Moving { parent: came_from, distance } = next.state.phase
            && came_from != Some(self.id)
        {
            return self.join_wave(next.id, distance);
        }
        if let Some(parent) = self.parent
            && let Phase::Moving { parent: came_from, distance } = parent.state.phase
        {
            let has_passed = self.state.phase == Phase::Moved && self.state.distance > distance;
            return if came_from == Some(self.id) || has_passed {
                wait()
            } else {
                self.join_wave(parent.id, distance)
            };
        }
        if next_on_path?.is_none_or(|next| self.ends_path_toward(next)) {
            self.start_wave(DIST)
        } else {
            None
        }
    }

    /// `End`: once the wave has returned from all who follow this node, take the new parent.
    #[inline]
    pub(super) fn end(&self, parent: Option<NodeId>, distance: u32) -> Line<W> {
        if self.view.neighbors().any(|peer| self.holds_up_wave(peer, parent, distance)) {
            return wait();
        }
        let is_cut = parent == self.state.parent && self.parent_edge_is_red();
        self.fire(END, |next| {
            (next.parent, next.distance) = if is_cut { (None, 0) } else { (parent, distance) };
            next.size = self.size_target();
            (next.outgoing, next.internal) = (Out::Unknown, In::Idle);
            next.phase = Phase::Moved;
        })
    }

    /// At the largest distance the node waits for `Correct` to lower it. Were it to join at that
    /// same distance, `Correct` would cut a sound edge, and the wave could hand the fault on.
    #[inline]
    fn join_wave(&self, from: NodeId, its_distance: u32) -> Line<W> {
        let Some(distance) = its_distance.checked_add(1) else { return wait() };
        self.fire(DIST, |next| next.phase = Phase::Moving { parent: Some(from), distance })
    }

    /// The path leaves the fragment here, and either is stale or meets the other side's on one
    /// edge, where the smaller id becomes the root.
    #[inline]
    fn ends_path_toward(&self, next: Peer<'_, W>) -> bool {
        let chosen_by_both = next.state.phase == Phase::Path(self.id);
        next.state.parent != Some(self.id)
            && (self.state.outgoing == Out::Unknown || chosen_by_both && self.id < next.id)
    }

    /// Whether `peer` has yet to join this node's wave, or to return from it.
    #[inline]
    fn holds_up_wave(
        &self,
        peer: Peer<'_, W>,
        new_parent: Option<NodeId>,
        new_distance: u32,
    ) -> bool {
        let points_here = peer.state.parent == Some(self.id);
        peer.state.heading() == Some(self.id)
            || points_here
                && match peer.state.phase {
                    Phase::Moving { .. } => false,
                    Phase::Moved => peer.state.distance <= new_distance,
                    Phase::Settled | Phase::Path(_) => Some(peer.id) != new_parent,
                }
    }

    /// The red rule: the last pass found a lighter edge across the cut of the parent edge.
    #[inline]
    fn parent_edge_is_red(&self) -> bool {
        matches!(&self.state.internal, In::Done { best, .. } if self.beats_parent_edge(best.as_ref()))
    }
}
