//! The metric whose best routes are the minimum spanning tree.

use alloc::{string::String, vec::Vec};

use ss_core::Noise;

use super::Metric;
use crate::{Key, Weight};

/// The lightest heaviest edge, then the lightest heaviest edge after that one, and so on: the
/// minimum spanning tree, unless a list [overflows](BottleneckList::overflow).
///
/// An edge `e` between `u` and `v` that is not in that tree is heavier than all on the tree path
/// between them. So the two lists have the same keys above `e`. After those the offer over `e` has
/// `e`, where the other end's own list has a lighter key or ends, and so it is refused.
#[derive(Clone, Copy, Debug)]
pub struct Bottlenecks {
    pub(super) max_keys: usize,
}

impl Bottlenecks {
    /// With lists of up to 256 keys.
    pub const fn new() -> Self {
        Self::with_max_keys(256)
    }

    /// With lists of up to `max_keys` keys, which bounds a node's memory and datagrams.
    pub const fn with_max_keys(max_keys: usize) -> Self {
        Self { max_keys }
    }
}

impl Default for Bottlenecks {
    fn default() -> Self {
        Self::new()
    }
}

/// A route's cost under [`Bottlenecks`]. Lists compare key by key, and a prefix is smaller.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct BottleneckList<W> {
    /// The heaviest edge of the route from the root, then the heaviest after that one, and so on.
    pub keys: Vec<Key<W>>,
    /// The links since the list had no room. If this stays above 0 at any node, the tree spans but
    /// may not be the lightest.
    pub overflow: u32,
}

impl<W: Weight> Metric<W> for Bottlenecks {
    type Cost = BottleneckList<W>;

    fn name(&self) -> String {
        "bottlenecks".into()
    }

    fn zero(&self) -> BottleneckList<W> {
        BottleneckList { keys: Vec::new(), overflow: 0 }
    }

    #[inline]
    fn extend(&self, list: &BottleneckList<W>, link: Key<&W>) -> Option<BottleneckList<W>> {
        if list.keys.len() > self.max_keys {
            return None;
        }
        let kept = list.keys.iter().take_while(|key| key.as_ref() >= link).count();
        Some(if kept == self.max_keys {
            BottleneckList { keys: list.keys.clone(), overflow: list.overflow.checked_add(1)? }
        } else {
            let keys = list.keys[..kept].iter().cloned().chain([link.cloned()]).collect();
            BottleneckList { keys, overflow: 0 }
        })
    }

    fn arbitrary_cost(&self, noise: &mut Noise<'_, W>) -> BottleneckList<W> {
        // A limit of `usize::MAX` means none, and is no length to try.
        let full = self.max_keys.min(1024) as u64;
        let length = match noise.rng().below(32) {
            0 => full + noise.rng().below(2),
            1 => noise.rng().below(full),
            short => short % 4,
        };
        let mut keys: Vec<Key<W>> = (0..length).filter_map(|_| Key::arbitrary(noise)).collect();
        // Real lists fall, so those are the near misses.
        if !noise.rng().one_in(4) {
            keys.sort_by(|a, b| b.cmp(a));
        }
        let overflow = if noise.rng().one_in(4) { noise.any_u32() } else { 0 };
        BottleneckList { keys, overflow }
    }
}
