//! `Rec`, the pass behind the red rule.
//!
//! Each node streams to its parent the non-tree edges that leave its subtree, those that reach
//! the farthest ancestor first, and skips any that an earlier, lighter one makes useless. Its last
//! offer is thus the lightest edge across the cut of its parent edge. Red edges are only marked
//! here; one wave then cuts them all, in `End`.

use nca_label::Pos;
use ss_core::View;

use super::node::Peer;
use super::{Line, MstNode, REC};
use crate::{In, Key, Out, Phase, State, Weight};

/// A non-tree edge behind the nearest common ancestor of its ends, in the order of streaming.
type Offer<'a, W> = (Pos, Key<&'a W>);

#[inline]
fn offer_of<W>(state: &State<W>) -> Option<Offer<'_, W>> {
    match &state.internal {
        In::Offer { ancestor, edge } => Some((*ancestor, edge.as_ref())),
        _ => None,
    }
}

/// Whether `node` has yet to pass `offer` on.
#[inline]
fn is_news<W: Ord>(node: &State<W>, (ancestor, edge): Offer<'_, W>) -> bool {
    let is_due = match offer_of(node) {
        Some((last_ancestor, last_edge)) => ancestor > last_ancestor && edge < last_edge,
        None => matches!(node.internal, In::Start),
    };
    is_due && node.parent.is_some() && ancestor < node.label.pos()
}

impl<'a, W: Weight, V: View<State<W>, W>> MstNode<'a, W, V> {
    /// `Rec`, in a fragment that has no outgoing edge.
    #[inline]
    pub(super) fn rec(&self) -> Line<W> {
        if self.state.phase != Phase::Settled || self.state.outgoing != Out::None {
            return None;
        }
        match self.parent {
            None => self.lead_pass(),
            Some(parent) => self.follow_pass(parent.state),
        }
    }

    fn lead_pass(&self) -> Line<W> {
        match self.state.internal {
            In::Idle if self.children().next().is_some() && self.children_are_idle() => {
                self.set(In::Start)
            }
            In::Idle => None,
            In::Start if self.children_report_red()? => self.start_wave(REC),
            In::Start | In::Offer { .. } | In::Done { .. } => self.set(In::Idle),
        }
    }

    #[inline]
    fn follow_pass(&self, parent: &State<W>) -> Line<W> {
        match (&self.state.internal, &parent.internal) {
            (In::Idle, In::Start | In::Offer { .. }) if self.children_are_idle() => {
                self.set(In::Start)
            }
            (In::Idle, _) => None,
            (_, In::Idle) => self.set(In::Idle),
            (In::Done { .. }, _) => None,
            (In::Start | In::Offer { .. }, _) => self.stream(parent),
        }
    }

    /// Makes the next offer, or finishes, once the parent has taken the last.
    fn stream(&self, parent: &State<W>) -> Line<W> {
        let last_offer = offer_of(self.state);
        if last_offer.is_some_and(|offer| is_news(parent, offer)) || !self.children_have_spoken() {
            return None;
        }
        match self.next_offer() {
            Some((ancestor, edge))
                if self.children().all(|child| self.cannot_precede(child, ancestor)) =>
            {
                self.set(In::Offer { ancestor, edge: edge.cloned() })
            }
            Some(_) => None,
            None => {
                let best = last_offer.map(|(_, edge)| edge.cloned());
                let red = self.children_report_red()? || self.beats_parent_edge(best.as_ref());
                self.set(In::Done { best, red })
            }
        }
    }

    /// The least news among the children's offers and this node's own non-tree edges.
    fn next_offer(&self) -> Option<Offer<'a, W>> {
        let offer_through = |peer: Peer<'a, W>| {
            if peer.state.is_child_of(self.id) {
                offer_of(peer.state)
            } else if self.is_parent(peer) {
                None
            } else {
                Some((self.state.label.nca(&peer.state.label)?.pos(), self.edge_to(peer)))
            }
        };
        self.view
            .neighbors()
            .filter_map(offer_through)
            .filter(|&offer| is_news(self.state, offer))
            .min()
    }

    /// Whether `child` is sure to bring no unseen offer that is due before one for `ancestor`.
    /// Not waiting for a child that is already past it keeps the pipeline full: a pass takes O(h)
    /// rounds in a tree of height h, instead of Θ(h²) on dense graphs.
    fn cannot_precede(&self, child: Peer<'_, W>, ancestor: Pos) -> bool {
        offer_of(child.state).is_none_or(|offer| offer.0 >= ancestor || is_news(self.state, offer))
    }

    /// Every child shows an offer or is done.
    fn children_have_spoken(&self) -> bool {
        self.children()
            .all(|child| matches!(child.state.internal, In::Offer { .. } | In::Done { .. }))
    }

    fn children_are_idle(&self) -> bool {
        self.children().all(|child| child.state.internal == In::Idle)
    }

    /// Whether some child is red, or `None` until all are done.
    fn children_report_red(&self) -> Option<bool> {
        self.children().try_fold(false, |any_red, child| match child.state.internal {
            In::Done { red, .. } => Some(any_red || red),
            _ => None,
        })
    }

    #[inline]
    fn set(&self, internal: In<W>) -> Line<W> {
        self.fire(REC, |next| next.internal = internal)
    }
}
