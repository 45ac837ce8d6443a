//! The Bloom filter, and the rule that mends it.

use core::{array, mem};

use ss_core::{NodeId, Noise, Rule};

/// The rule that mends a node's [`Summary`].
pub const SUMMARY: Rule = Rule::new("Summary");

/// A filter has 2¹¹ bits, so 11 bits of a hash choose one.
const POSITION_WIDTH: usize = 11;
pub(super) const BITS: usize = 1 << POSITION_WIDTH;
pub(super) const BYTES: usize = BITS / 8;

/// The ids in a node's subtree, as a Bloom filter of 2,048 bits of which each id sets up to three.
///
/// Of the ids that are not in a subtree, a summary lets 0.25% pass at 100 nodes, 14% at 500, and
/// 85% at 2,000.
///
/// ```
/// use nca_label::{NodeId, lookup::Summary};
///
/// // Node 3 has just heard from its only child, the leaf 7.
/// let (mut mine, of_child) = (Summary::clean(NodeId(3)), Summary::clean(NodeId(7)));
/// assert!(mine.update(NodeId(3), [&of_child]));
/// assert!(mine.may_contain(NodeId(7)) && !mine.may_contain(NodeId(8)));
///
/// // The child has left.
/// assert!(mine.update(NodeId(3), []));
/// assert!(!mine.may_contain(NodeId(7)));
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Summary {
    /// Bit `p` of the filter is bit `p % 8` of byte `p / 8`, counted from the least significant.
    pub(super) bitmap: [u8; BYTES],
}

/// The target of [`SUMMARY`] at the node `id`, from its children's summaries.
pub fn summary_target<'a>(id: NodeId, children: impl IntoIterator<Item = &'a Summary>) -> Summary {
    let mut target = Summary::clean(id);
    children.into_iter().for_each(|child| target.unite_with(child));
    target
}

impl Summary {
    pub(super) const EMPTY: Self = Self { bitmap: [0; BYTES] };

    /// The summary of a node without children.
    pub fn clean(id: NodeId) -> Self {
        let mut summary = Self::EMPTY;
        positions_of(id).into_iter().for_each(|position| summary.set(position));
        summary
    }

    /// Any value that a fault could leave: full, random, a few stray bits, or the bits of a few
    /// plausible ids. The last two may be empty.
    pub fn arbitrary<W>(noise: &mut Noise<'_, W>) -> Self {
        let mut summary = Self::EMPTY;
        match noise.rng().below(8) {
            0 => summary.bitmap = [u8::MAX; BYTES],
            1 => summary.bitmap = array::from_fn(|_| noise.rng().next_u64() as u8),
            2 | 3 => {
                for _ in 0..noise.any_number(BITS as u64 / 4) {
                    summary.set(noise.rng().below(BITS as u64) as usize);
                }
            }
            _ => {
                for _ in 0..noise.rng().below(4) {
                    summary.unite_with(&Self::clean(noise.any_id()));
                }
            }
        }
        summary
    }

    /// Whether `id` may be in the subtree. Once the summaries have settled, `false` is certain.
    pub fn may_contain(&self, id: NodeId) -> bool {
        positions_of(id).into_iter().all(|position| self.is_set(position))
    }

    /// Mends the summary of the node `id` from the latest ones of its children, and says whether it
    /// changed.
    pub fn update<'a>(
        &mut self,
        id: NodeId,
        children: impl IntoIterator<Item = &'a Summary>,
    ) -> bool {
        mem::replace(self, summary_target(id, children)) != *self
    }

    fn unite_with(&mut self, other: &Self) {
        self.bitmap.iter_mut().zip(&other.bitmap).for_each(|(ours, theirs)| *ours |= theirs);
    }

    pub(super) fn set(&mut self, position: usize) {
        self.bitmap[position / 8] |= 1 << (position % 8);
    }

    fn is_set(&self, position: usize) -> bool {
        self.bitmap[position / 8] & 1 << (position % 8) != 0
    }

    /// The positions of the bits that are set, rising.
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let used_bytes = (0..BYTES).filter(|&byte| self.bitmap[byte] != 0);
        used_bytes.flat_map(|byte| 8 * byte..8 * byte + 8).filter(|&position| self.is_set(position))
    }
}

/// The bits that `id` sets: the three lowest 11-bit fields of its hash. They are part of the stored
/// format, since nodes of different releases must agree on them.
fn positions_of(id: NodeId) -> [usize; 3] {
    let hash = split_mix(id.0);
    [0, 1, 2].map(|field| ((hash >> (field * POSITION_WIDTH)) % BITS as u64) as usize)
}

/// The first output of the generator `SplitMix64` from `seed`. Each bit of it depends on all of the
/// seed's, so ids that are consecutive, or differ only in their high bits, get unrelated hashes.
fn split_mix(seed: u64) -> u64 {
    let mut bits = seed.wrapping_add(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
