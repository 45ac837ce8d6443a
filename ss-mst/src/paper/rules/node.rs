//! The terms that several rules share.

use ss_core::{Neighbor, NodeId, Rule, View};

use super::Line;
use crate::{Key, Phase, State, Weight};

pub(super) type Peer<'a, W> = Neighbor<'a, State<W>, W>;

/// A node's view, with its parent looked up.
pub(crate) struct MstNode<'a, W, V> {
    pub(super) view: &'a V,
    pub(super) id: NodeId,
    pub(super) state: &'a State<W>,
    /// `None` also if the pointer leads to no neighbour, which `Correct` mends first of all.
    pub(crate) parent: Option<Peer<'a, W>>,
}

impl<'a, W: Weight, V: View<State<W>, W>> MstNode<'a, W, V> {
    #[inline]
    pub(crate) fn new(view: &'a V) -> Self {
        let state = view.state();
        Self {
            view,
            id: view.id(),
            state,
            parent: state.parent.and_then(|parent| view.neighbor(parent)),
        }
    }

    #[inline]
    pub(super) fn children(&self) -> impl Iterator<Item = Peer<'a, W>> + use<'a, W, V> {
        let id = self.id;
        self.view.neighbors().filter(move |peer| peer.state.is_child_of(id))
    }

    #[inline]
    pub(super) fn is_parent(&self, peer: Peer<'_, W>) -> bool {
        self.state.parent == Some(peer.id)
    }

    #[inline]
    pub(super) fn edge_to(&self, peer: Peer<'a, W>) -> Key<&'a W> {
        Key::new(peer.weight, self.id, peer.id)
    }

    /// Whether `edge` is lighter than the edge to the parent, and so should replace it.
    #[inline]
    pub(crate) fn beats_parent_edge(&self, edge: Option<&Key<W>>) -> bool {
        edge.zip(self.parent).is_some_and(|(edge, parent)| edge.as_ref() < self.edge_to(parent))
    }

    /// `rule` is enabled, with `action` on this node's variables.
    #[inline]
    pub(super) fn fire(&self, rule: Rule, action: impl FnOnce(&mut State<W>)) -> Line<W> {
        let mut next = self.state.clone();
        action(&mut next);
        Some(rule.to(next))
    }

    /// `rule` makes this node the origin of a re-rooting wave.
    #[inline]
    pub(super) fn start_wave(&self, rule: Rule) -> Line<W> {
        self.fire(rule, |next| next.phase = Phase::Moving { parent: None, distance: 0 })
    }
}
