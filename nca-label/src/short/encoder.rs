//! A node's label from its parent's: a heavy-path decomposition with alphabetic codes, as in the
//! scheme of Alstrup, Halvorsen and Larsen (SODA 2014). `docs/short-labels.md` has a worked example.
//!
//! A node's count is the size of its subtree, and `whole` is that of the top of its heavy path. The
//! nodes of the path divide the numbers from 0 to `whole` among them. Each owns the **interval**
//! from its heavy child's count to its own, and each of its light children a **part** of that:
//!
//! ```text
//!   0              heavy child's count                      count          whole
//!   |-- nodes below ---|------------ the node's interval -----|-- nodes above --|
//!                      | light child | light child | ... | 1  |
//!                      ^ offset      ^ offset
//! ```
//!
//! 1. The [`Code`] of an interval or a part is a short binary fraction inside it. So codes are in
//!    the order of their intervals, and a larger interval has a shorter code.
//! 2. A label has one **segment** for each heavy path on the way from the root. The last is the
//!    node's own code. Each other is the code of the part by which the way leaves that path.
//! 3. So a heavy child replaces its parent's last segment with its own code. A light child replaces
//!    it with the code of its part, and then adds its own code as a new segment.
//!
//! **Invariant.** A part of length w has at most log₂(`whole` / w) digits, and w is the next path's
//! `whole`. The sum telescopes, so all segments together have at most log₂ n digits.
//!
//! **Cost.** O(log n) operations on words for each node.

use core::ops::Range;

use super::word::{Bits, LANES};
use super::{ShortLabel, Word};

/// The variables that the rule `Label` writes; see [`Variables`](super::Variables).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Place<W: Word = u64> {
    /// The count of the top node of this node's heavy path.
    pub whole: u32,
    /// Where a light child's part of its parent's interval begins; 0 at other nodes.
    pub offset: u32,
    /// The node's label.
    pub label: ShortLabel<W>,
}

impl<W: Word> Place<W> {
    pub(super) fn of_root(interval: Range<u32>) -> Self {
        Self::new(Some(Draft::default()), interval.end, 0, interval)
    }

    pub(super) fn of_heavy_child(parent: Self, interval: Range<u32>) -> Self {
        let above = Draft::reopen(parent.label).map(|(above, _)| above);
        Self::new(above, parent.whole, 0, interval)
    }

    pub(super) fn of_light_child(parent: Self, offset: u32, interval: Range<u32>) -> Self {
        let above = Draft::reopen(parent.label).and_then(|(above, parent_digits)| {
            let part = Code::of(offset..offset.checked_add(interval.end)?, parent.whole)?;
            above.leave_path(part, parent_digits)
        });
        Self::new(above, interval.end, offset, interval)
    }

    /// The label is `NONE` if garbage in the counts leaves no interval, or the word is too narrow.
    /// Keeping the old label instead would leave duplicates in a tree that is too large.
    fn new(above: Option<Draft>, whole: u32, offset: u32, interval: Range<u32>) -> Self {
        let label = above.and_then(|above| above.finish(Code::of(interval, whole)?));
        Self { whole, offset, label: label.unwrap_or(ShortLabel::NONE) }
    }
}

/// The shortest binary fraction strictly inside an interval, without its final 1.
#[derive(Clone, Copy)]
struct Code {
    /// The first digit in the lowest bit.
    digits: u32,
    len: u32,
}

impl Code {
    fn of(interval: Range<u32>, whole: u32) -> Option<Self> {
        if interval.is_empty() || interval.end > whole {
            return None;
        }
        // As fractions of 32 binary places: the last one at or before the start, and the last one
        // before the end. They share a prefix, and then have a 0 and a 1. That prefix with a 1 is
        // the shortest fraction in between.
        let before = ((u64::from(interval.start) << 32) / u64::from(whole)) as u32;
        let last = (((u64::from(interval.end) << 32) - 1) / u64::from(whole)) as u32;
        if before == last {
            return None;
        }
        let len = (before ^ last).leading_zeros();
        Some(Self { digits: before.reverse_bits() & ((1 << len) - 1), len })
    }
}

/// The segments of a label so far, laid out as in a [word](super::word), and their digits in all.
#[derive(Clone, Copy, Default)]
struct Draft {
    bits: u128,
    positions: u32,
}

impl Draft {
    /// The positions before the final 1 that the widest word has.
    const MAX_POSITIONS: u32 = (u128::BITS - 1) / LANES;

    /// `label` without its last segment, and the number of digits that this had.
    fn reopen<W: Word>(label: ShortLabel<W>) -> Option<(Self, u32)> {
        let bits: u128 = label.0.into();
        let final_one = bits.checked_ilog2()? / LANES;
        let last_start = ((bits & u128::STARTS).highest_bit_number() + 1) / LANES;
        let earlier_segments = bits & (digit_bit(last_start) - 1);
        let above = Self { bits: earlier_segments, positions: last_start };
        Some((above, final_one.checked_sub(last_start)?))
    }

    fn append(self, code: Code) -> Option<Self> {
        let positions = self.positions + code.len;
        if positions > Self::MAX_POSITIONS {
            return None;
        }
        let mut bits = self.bits;
        for at in 0..code.len {
            let digit = u128::from(code.digits >> at & 1);
            bits |= digit * digit_bit(self.positions + at);
        }
        Some(Self { bits, positions })
    }

    /// Adds the segment of a light child's `part`. Its first `parent_digits` are the parent's own
    /// code, and a cut marks where they end.
    fn leave_path(self, part: Code, parent_digits: u32) -> Option<Self> {
        // Only the last segment may be empty, so the empty code gets a 0. So does every other code
        // of only zeros, to keep them all distinct.
        let len = part.len + u32::from(part.digits == 0);
        let Self { mut bits, positions } = self.append(Code { len, ..part })?;
        if parent_digits < len {
            bits |= cut_bit(self.positions + parent_digits);
        }
        Some(Self { bits: bits | start_bit(positions), positions })
    }

    /// Adds the node's `own` code and the final 1. `None` if the word is too narrow.
    fn finish<W: Word>(self, own: Code) -> Option<ShortLabel<W>> {
        let Self { bits, positions } = self.append(own)?;
        W::try_from(bits | digit_bit(positions)).ok().map(ShortLabel)
    }
}

fn digit_bit(position: u32) -> u128 {
    1 << (LANES * position)
}

fn cut_bit(position: u32) -> u128 {
    digit_bit(position) << 1
}

/// The bit that says that a segment starts at `position`, which is not 0.
fn start_bit(position: u32) -> u128 {
    digit_bit(position) >> 1
}
