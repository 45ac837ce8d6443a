//! `Correct`: distances fall toward the root, so that parent pointers cannot form a cycle.

use nca_label::Label;
use ss_core::{NodeId, View};

use super::{CORRECT, Line, MstNode};
use crate::{In, Out, Phase, State, Weight};

/// Beyond this distance a wave must count in steps of one, so that it cannot reach `u32::MAX`.
///
/// Below it a gap is left for `End` to take and `Correct` to close afterwards. A link that fails
/// in a wave leaves such a gap, and only a corrupted state has a distance this large.
/// So convergence is proved for fewer than 2³¹ nodes; a `Network` has fewer links than that anyway.
const FAR: u32 = 1 << 31;

impl<W: Weight, V: View<State<W>, W>> MstNode<'_, W, V> {
    /// `Correct`, at a node that is not moving.
    #[inline]
    pub(super) fn correct(&self) -> Line<W> {
        if self.has_false_parent() {
            return self.fire(CORRECT, |next| {
                (next.parent, next.distance) = (None, 0);
                next.label = Label::of_root(self.id);
                (next.outgoing, next.internal) = (Out::Unknown, In::Idle);
            });
        }
        if self.parent.is_none() && self.state.distance != 0 {
            return self.fire(CORRECT, |next| next.distance = 0);
        }
        let parent = self.steady_parent()?;
        if matches!(self.state.phase, Phase::Path(_)) && parent.phase != Phase::Path(self.id) {
            return self.fire(CORRECT, |next| next.phase = Phase::Settled);
        }
        if self.state.distance > parent.distance.saturating_add(1) {
            return self.fire(CORRECT, |next| next.distance = parent.distance + 1);
        }
        None
    }

    /// `Correct`, at a moving node: the same test on the parent and distance to be.
    #[inline]
    pub(super) fn correct_wave(&self, parent: Option<NodeId>, distance: u32) -> Line<W> {
        let Some(leader) = parent else {
            return if distance == 0 { None } else { self.start_wave(CORRECT) };
        };
        match self.view.neighbor(leader).map(|leader| &leader.state.phase) {
            Some(&Phase::Moving { distance: nearer, .. }) if nearer < distance => {
                if distance > FAR { self.close_gap(leader, nearer, distance) } else { None }
            }
            _ => self.start_wave(CORRECT),
        }
    }

    /// Lowers the distance to one more than that of the node that this one follows.
    #[cold]
    fn close_gap(&self, leader: NodeId, nearer: u32, distance: u32) -> Line<W> {
        let phase = Phase::Moving { parent: Some(leader), distance: nearer + 1 };
        if distance == nearer + 1 { None } else { self.fire(CORRECT, |next| next.phase = phase) }
    }

    /// The parent is no neighbour, or is no nearer to the root, as somewhere on every cycle.
    #[inline]
    fn has_false_parent(&self) -> bool {
        self.state.parent.is_some() && self.parent.is_none()
            || self.steady_parent().is_some_and(|parent| self.state.distance <= parent.distance)
    }

    /// The parent, unless a wave is about to change its distance.
    #[inline]
    fn steady_parent(&self) -> Option<&State<W>> {
        self.parent.map(|parent| parent.state).filter(|parent| !parent.is_moving())
    }
}
