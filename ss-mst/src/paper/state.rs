//! The variables of SS-MST.

use nca_label::{Label, Pos, Size, Variables};
use ss_core::{NodeId, Noise};

use crate::{Key, Out};

/// One node's variables in [`SsMst`](crate::SsMst). The paper's names are in brackets.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
// In this order, so that what every neighbour reads lies in one cache line.
#[repr(C, align(64))]
pub struct State<W> {
    /// The parent in the fragment (`p`).
    pub parent: Option<NodeId>,
    /// The node's part in a merge (`newp` and `newd`).
    pub phase: Phase,
    /// The hops from the root (`d`).
    pub distance: u32,
    /// NCA-L's label (`ℓ`).
    pub label: Label,
    /// NCA-L's size (`size`).
    pub size: Size,
    /// The lightest edge from the subtree to another fragment (`Out`).
    pub outgoing: Out<W>,
    /// The node's part in the pass that checks the tree (`In`).
    pub internal: In<W>,
}

/// A node's part in merging or re-rooting its fragment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Phase {
    /// None.
    Settled,
    /// On the way from the root to the chosen edge; this neighbour is next.
    Path(NodeId),
    /// Reached by a re-rooting wave.
    Moving {
        /// The parent to be (`newp`); none where the wave began.
        parent: Option<NodeId>,
        /// The distance to be (`newd`).
        distance: u32,
    },
    /// Has its new parent and distance, and not yet its new label.
    Moved,
}

/// A node's part in the recovering pass, which looks for tree edges that should not be there.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum In<W> {
    /// Between passes.
    Idle,
    /// In a pass, with nothing offered yet.
    Start,
    /// Shows the parent a non-tree edge that leaves the subtree.
    Offer {
        /// The nearest common ancestor of the edge's ends.
        ancestor: Pos,
        /// The edge.
        edge: Key<W>,
    },
    /// Has offered all there is.
    Done {
        /// The lightest non-tree edge that leaves the subtree.
        best: Option<Key<W>>,
        /// Whether the edge to the parent, or one below, is heavier than its `best`.
        red: bool,
    },
}

impl<W> State<W> {
    /// The state of the node `id` when it is a fragment of its own.
    pub fn clean(id: NodeId) -> Self {
        Self {
            parent: None,
            phase: Phase::Settled,
            label: Label::of_root(id),
            distance: 0,
            size: Size::LEAF,
            outgoing: Out::Unknown,
            internal: In::Idle,
        }
    }

    /// Whether the label can be trusted: no wave has voided it.
    #[inline]
    pub(crate) fn is_labelled(&self) -> bool {
        matches!(self.phase, Phase::Settled | Phase::Path(_))
    }

    #[inline]
    pub(crate) fn is_moving(&self) -> bool {
        matches!(self.phase, Phase::Moving { .. })
    }

    /// Whether this is a child of `node`. A moving node is nobody's.
    #[inline]
    pub(crate) fn is_child_of(&self, node: NodeId) -> bool {
        self.parent == Some(node) && !self.is_moving()
    }

    /// The neighbour that the phase names.
    #[inline]
    pub(crate) fn heading(&self) -> Option<NodeId> {
        match self.phase {
            Phase::Path(next) => Some(next),
            Phase::Moving { parent, .. } => parent,
            Phase::Settled | Phase::Moved => None,
        }
    }
}

impl<W: Clone> State<W> {
    pub(crate) fn arbitrary(noise: &mut Noise<'_, W>) -> Self {
        let Variables { size, label } = Variables::arbitrary(noise);
        let phase = match noise.rng().below(6) {
            0 => Phase::Path(noise.any_id()),
            1 => Phase::Moving { parent: noise.any_pointer(), distance: noise.any_u32() },
            2 => Phase::Moved,
            _ => Phase::Settled,
        };
        let internal = match noise.rng().below(4) {
            0 => In::Idle,
            1 => In::Start,
            2 => {
                let ancestor = Pos::new(noise.any_number(u8::MAX.into()) as u8, noise.any_u32());
                Key::arbitrary(noise).map_or(In::Start, |edge| In::Offer { ancestor, edge })
            }
            _ => In::Done {
                best: Key::arbitrary(noise).filter(|_| !noise.rng().one_in(4)),
                red: noise.rng().one_in(2),
            },
        };
        let (parent, distance) = (noise.any_pointer(), noise.any_u32());
        Self { parent, phase, label, distance, size, outgoing: Out::arbitrary(noise), internal }
    }
}
