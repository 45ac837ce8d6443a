//! A node's label from its parent's.
//!
//! On a heavy path's scale from 0 to `whole`, a node owns the **stretch** from its heavy child's
//! count to its own, and each of its light children a **part** of that.

use core::ops::Range;

use super::word::{Bits, LANES};
use super::{ShortLabel, Word};

/// The variables that the rule `Label` writes; see [`Variables`](super::Variables).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place<W: Word = u64> {
    /// The count of the top node of this node's heavy path.
    pub whole: u32,
    /// Where a light child's part of its parent's stretch begins; 0 at other nodes.
    pub offset: u32,
    /// The node's label.
    pub label: ShortLabel<W>,
}

impl<W: Word> Place<W> {
    pub(super) fn of_root(stretch: Range<u32>) -> Self {
        Self::new(Some(Draft::default()), stretch.end, 0, stretch)
    }

    pub(super) fn of_heavy_child(parent: Self, stretch: Range<u32>) -> Self {
        let above = Draft::reopen(parent.label).map(|(above, _)| above);
        Self::new(above, parent.whole, 0, stretch)
    }

    pub(super) fn of_light_child(parent: Self, offset: u32, stretch: Range<u32>) -> Self {
        let above = Draft::reopen(parent.label).and_then(|(above, parent_digits)| {
            let part = Code::of(offset..offset.checked_add(stretch.end)?, parent.whole)?;
            above.leave_path(part, parent_digits)
        });
        Self::new(above, stretch.end, offset, stretch)
    }

    /// The label is none where there is no stretch or no room. Keeping an old one instead would
    /// leave a tree that is too large for the word with duplicates.
    fn new(above: Option<Draft>, whole: u32, offset: u32, stretch: Range<u32>) -> Self {
        let label = above.and_then(|above| above.finish(Code::of(stretch, whole)?));
        Self { whole, offset, label: label.unwrap_or(ShortLabel::NONE) }
    }
}

/// The shortest binary fraction strictly inside a stretch, without its final 1.
#[derive(Clone, Copy)]
struct Code {
    /// The first digit in the lowest bit.
    digits: u32,
    len: u32,
}

impl Code {
    fn of(stretch: Range<u32>, whole: u32) -> Option<Self> {
        if stretch.is_empty() || stretch.end > whole {
            return None;
        }
        // To 32 places, the last fraction before the inside and the last one in it. They part
        // where the shortest has its final 1.
        let before = ((u64::from(stretch.start) << 32) / u64::from(whole)) as u32;
        let last = (((u64::from(stretch.end) << 32) - 1) / u64::from(whole)) as u32;
        let len = (before ^ last).checked_ilog2().map(|parting| 31 - parting)?;
        Some(Self { digits: before.reverse_bits() & ((1 << len) - 1), len })
    }
}

/// The segments of a label so far.
#[derive(Clone, Copy, Default)]
struct Draft {
    bits: u128,
    positions: u32,
}

impl Draft {
    /// The positions before the final 1 that the widest word has.
    const MAX_POSITIONS: u32 = (u128::BITS - 1) / LANES;

    /// `label` without its last segment, and the length of that.
    fn reopen<W: Word>(label: ShortLabel<W>) -> Option<(Self, u32)> {
        let bits: u128 = label.0.into();
        let end = bits.checked_ilog2()? / LANES;
        let positions = ((bits & u128::STARTS).highest_bit_number() + 1) / LANES;
        let above = Self { bits: bits & ((1 << (LANES * positions)) - 1), positions };
        Some((above, end.checked_sub(positions)?))
    }

    fn append(self, code: Code) -> Option<Self> {
        let positions =
            Some(self.positions + code.len).filter(|&end| end <= Self::MAX_POSITIONS)?;
        let digit = |at: u32| u128::from(code.digits >> at & 1) << (LANES * (self.positions + at));
        Some(Self { bits: (0..code.len).fold(self.bits, |bits, at| bits | digit(at)), positions })
    }

    /// Adds the segment of a light child's `part`, which begins with its parent's code.
    fn leave_path(self, part: Code, parent_digits: u32) -> Option<Self> {
        // No segment but the last may be empty. All codes of zeros grow, so that they still differ.
        let len = part.len + u32::from(part.digits == 0);
        let Self { bits, positions } = self.append(Code { len, ..part })?;
        let cut = if parent_digits < len {
            0b10 << (LANES * (self.positions + parent_digits))
        } else {
            0
        };
        let next_start = 1 << (LANES * positions - 1);
        Some(Self { bits: bits | cut | next_start, positions })
    }

    fn finish<W: Word>(self, own: Code) -> Option<ShortLabel<W>> {
        let Self { bits, positions } = self.append(own)?;
        W::try_from(bits | 1 << (LANES * positions)).ok().map(ShortLabel)
    }
}
