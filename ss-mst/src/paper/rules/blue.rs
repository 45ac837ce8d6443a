//! `Min` and `Merge`, the blue rule: the lightest edge that leaves a fragment is in the MST.

use ss_core::{NodeId, View};

use super::{Line, MERGE, MIN, MstNode};
use crate::{Out, Phase, State, Weight};

impl<'a, W: Weight, V: View<State<W>, W>> MstNode<'a, W, V> {
    /// `Min`: report the lightest outgoing edge; on the path, withdraw a choice that is stale.
    #[inline]
    pub(super) fn min(&self) -> Line<W> {
        let candidate = self.candidate()?;
        let is_current = self.state.outgoing.as_ref() == candidate;
        match self.state.phase {
            Phase::Settled if !is_current => {
                self.fire(MIN, |next| next.outgoing = candidate.cloned())
            }
            Phase::Path(heading) if self.state.outgoing != Out::Unknown => {
                let is_stale =
                    !is_current || self.toward() != Some(heading) || !self.parent_agrees();
                if is_stale { self.fire(MIN, |next| next.outgoing = Out::Unknown) } else { None }
            }
            _ => None,
        }
    }

    /// `Merge`: extend the path from the root toward the chosen edge, or give up with a wave.
    #[inline]
    pub(super) fn merge(&self) -> Line<W> {
        let holds_token = match self.parent {
            None => self.state.outgoing.edge().is_some(),
            Some(parent) => parent.state.phase == Phase::Path(self.id),
        };
        if self.state.phase != Phase::Settled || !holds_token {
            return None;
        }
        match self.toward().filter(|_| self.parent_agrees()) {
            Some(heading) => self.fire(MERGE, |next| next.phase = Phase::Path(heading)),
            None => self.start_wave(MERGE),
        }
    }

    /// The lightest outgoing edge of the subtree, or `None` until every neighbour is labelled.
    #[inline]
    fn candidate(&self) -> Option<Out<&'a W>> {
        let root = self.state.label.root();
        let mut lightest = Out::None;
        for peer in self.view.neighbors() {
            if !peer.state.is_labelled() {
                return None;
            }
            let same_fragment = peer.state.label.root() == root;
            if peer.state.is_child_of(self.id) {
                lightest = lightest.min(if same_fragment {
                    peer.state.outgoing.as_ref()
                } else {
                    Out::Unknown
                });
            } else if !same_fragment && !matches!(lightest, Out::Unknown) && !self.is_parent(peer) {
                lightest = lightest.min(Out::Edge(self.edge_to(peer)));
            }
        }
        Some(lightest)
    }

    /// The neighbour in whose direction the edge in `Out` lies: across it, or a child.
    fn toward(&self) -> Option<NodeId> {
        let edge = self.state.outgoing.edge()?;
        let across =
            edge.far_end(self.id).and_then(|far| self.view.neighbor(far)).filter(|&peer| {
                self.edge_to(peer) == edge.as_ref()
                    && !self.is_parent(peer)
                    && peer.state.parent != Some(self.id)
            });
        let next = across
            .or_else(|| self.children().find(|child| child.state.outgoing == self.state.outgoing));
        next.map(|peer| peer.id)
    }

    fn parent_agrees(&self) -> bool {
        self.parent.is_none_or(|parent| parent.state.outgoing == self.state.outgoing)
    }
}
