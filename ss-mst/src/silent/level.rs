//! The variables of the silent algorithm.

// The smallest cores have no atomics, and so no `Arc`.
#[cfg(not(target_has_atomic = "ptr"))]
use alloc::rc::Rc as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use alloc::vec::Vec;
use core::{fmt, hash};

use ss_core::{NodeId, Noise};

use crate::Out;

/// The most levels that the rules build. Fragments at least halve, so ⌊log₂ n⌋ + 1 are enough.
pub const MAX_LEVELS: usize = 64;

/// A node's part of one level of Borůvka's algorithm.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
// In this order, so that what every neighbour reads comes first.
#[repr(C)]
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

/// A node's list of levels, from level 0 up. It is made with `collect`.
#[derive(Clone)]
// Nearly all moves and reads concern the top level, so it is inline and the rest are shared. The
// fields between them are no variables: they follow from the levels, and spare a cache miss.
#[repr(C, align(64))]
pub struct Levels<W> {
    /// Empty if there is no `top`.
    below: Shared<[Level<W>]>,
    /// Level 0's root, if `has_ground`.
    ground: NodeId,
    has_ground: bool,
    is_attached: bool,
    top: Option<Level<W>>,
}

impl<W> Levels<W> {
    #[inline]
    fn new(below: Shared<[Level<W>]>, top: Option<Level<W>>) -> Self {
        let ground = below
            .first()
            .or(top.as_ref())
            .filter(|ground| ground.parent.is_none())
            .and_then(|ground| ground.root);
        let is_attached = top.as_ref().is_some_and(|top| matches!(top.best, Out::None));
        Self {
            below,
            ground: ground.unwrap_or(NodeId(0)),
            has_ground: ground.is_some(),
            is_attached,
            top,
        }
    }

    /// The number of levels.
    #[inline]
    pub fn len(&self) -> usize {
        self.below.len() + usize::from(self.top.is_some())
    }

    /// Whether there is no level, as at the clean start.
    pub fn is_empty(&self) -> bool {
        self.top.is_none()
    }

    /// Level `at`, if there is one.
    #[inline]
    pub fn get(&self, at: usize) -> Option<&Level<W>> {
        if at == self.below.len() { self.top.as_ref() } else { self.below.get(at) }
    }

    /// The highest level, if there is one.
    #[inline]
    pub fn top(&self) -> Option<&Level<W>> {
        self.top.as_ref()
    }

    /// The levels, from level 0 up.
    pub fn iter(&self) -> impl Iterator<Item = &Level<W>> {
        self.below.iter().chain(&self.top)
    }

    /// The node's parent in the tree: its top level's, once its subtree there has no outgoing
    /// edge. Subtrees thus attach from the leaves up, and each size is counted once.
    #[inline]
    pub fn tree_parent(&self) -> Option<NodeId> {
        self.top()?.parent.filter(|_| self.is_attached)
    }

    /// Whether the node has heard that its top level's fragment has no outgoing edge.
    #[inline]
    pub fn is_complete(&self) -> bool {
        self.top().is_some_and(|top| matches!(top.chosen, Out::None))
    }

    /// Whether level 0 names `id` as a fragment of its own.
    #[inline]
    pub(super) fn is_grounded_at(&self, id: NodeId) -> bool {
        self.has_ground && self.ground == id
    }
}

impl<W: Clone + PartialEq> Levels<W> {
    /// The levels below `at`, and then `level` if there is one. `at` is at most `len`.
    #[inline]
    pub(super) fn ending_with(&self, at: usize, level: Option<Level<W>>) -> Self {
        match level {
            Some(_) if at == self.below.len() => Self::new(Shared::clone(&self.below), level),
            Some(_) if at == self.len() => Self::new(self.iter().cloned().collect(), level),
            _ => self.iter().take(at).cloned().chain(level).collect(),
        }
    }

    /// The number of levels, from level 0, that the two have in common.
    #[inline]
    pub(super) fn agreement(&self, other: &Self) -> usize {
        let shared = if Shared::ptr_eq(&self.below, &other.below) { self.below.len() } else { 0 };
        (shared..self.len()).find(|&at| self.get(at) != other.get(at)).unwrap_or(self.len())
    }
}

impl<W> FromIterator<Level<W>> for Levels<W> {
    fn from_iter<I: IntoIterator<Item = Level<W>>>(levels: I) -> Self {
        let mut below = Vec::from_iter(levels);
        let top = below.pop();
        Self::new(below.into(), top)
    }
}

impl<W: PartialEq> PartialEq for Levels<W> {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.top == other.top
            && (Shared::ptr_eq(&self.below, &other.below) || self.below == other.below)
    }
}

impl<W: Eq> Eq for Levels<W> {}

impl<W: hash::Hash> hash::Hash for Levels<W> {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        (&self.below, &self.top).hash(state);
    }
}

impl<W: fmt::Debug> fmt::Debug for Levels<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Levels");
        for (at, level) in self.iter().enumerate() {
            fields.field(&alloc::format!("level_{at}"), level);
        }
        fields.finish()
    }
}

#[cfg(feature = "serde")]
impl<W: serde::Serialize> serde::Serialize for Levels<W> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}

#[cfg(feature = "serde")]
impl<'de, W: serde::Deserialize<'de>> serde::Deserialize<'de> for Levels<W> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Vec::deserialize(deserializer).map(Self::from_iter)
    }
}

impl<W: Clone> Levels<W> {
    pub(super) fn arbitrary(noise: &mut Noise<'_, W>) -> Self {
        let count = match noise.rng().below(64) {
            0 => noise.rng().below(MAX_LEVELS as u64 + 3),
            short => short % 5,
        };
        // Plain garbage is rebuilt in one move; the level rule must meet its share of it too.
        let looks_sound = noise.rng().one_in(3);
        let level = |at| {
            let (parent, root) = if at == 0 && looks_sound {
                (None, Some(noise.id()))
            } else {
                (noise.any_pointer(), noise.any_pointer())
            };
            Level { parent, root, best: Out::arbitrary(noise), chosen: Out::arbitrary(noise) }
        };
        (0..count).map(level).collect()
    }
}
