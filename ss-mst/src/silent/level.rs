//! The variables of the silent algorithm.

use alloc::vec::Vec;

use ss_core::{NodeId, Noise};

use crate::Out;

/// The most levels that the rules build. Fragments at least halve, so ⌊log₂ n⌋ + 1 are enough.
pub const MAX_LEVELS: usize = 64;

/// A node's part of one level of Borůvka's algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Level<W> {
    /// The parent in this level's fragment.
    pub parent: Option<NodeId>,
    /// The fragment's root, once known.
    pub root: Option<NodeId>,
    /// The lightest edge from this node's subtree to another fragment.
    pub best: Out<W>,
    /// The lightest edge that leaves the whole fragment.
    pub chosen: Out<W>,
}

pub(super) fn arbitrary_levels<W: Clone>(noise: &mut Noise<'_, W>) -> Vec<Level<W>> {
    let count = match noise.rng().below(64) {
        0 => noise.rng().below(MAX_LEVELS as u64 + 3),
        short => short % 5,
    };
    let level = |_| Level {
        parent: noise.any_pointer(),
        root: noise.any_pointer(),
        best: Out::arbitrary(noise),
        chosen: Out::arbitrary(noise),
    };
    (0..count).map(level).collect()
}
