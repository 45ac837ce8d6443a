//! The integers that hold a label, and the layout of its bits.
//!
//! A label is a string of digits. Each **position** of it takes three bits, one in each **lane**,
//! from the least significant bit up:
//!
//! ```text
//!          position 2          position 1          position 0
//!   bit    8     7     6       5     4     3       2     1     0
//!   ...  start  cut  data    start  cut  data    start  cut  data
//! ```
//!
//! - **data** is the digit. A final 1 follows the last segment.
//! - **cut** is set in the first position after the code of the node where the way leaves a path.
//! - **start** is set if a segment starts in the *next* position.
//!
//! So a label is the same number in every width. And the first position where two labels differ is
//! at the lowest bit of their xor, which takes two operations to find.

use core::fmt::Debug;
use core::hash::Hash;
use core::ops::{BitAnd, BitOr, BitXor, Not, Shl, Shr};

/// The bits that one position takes.
pub(super) const LANES: u32 = 3;

/// An integer that holds a [`ShortLabel`](super::ShortLabel). The trait is sealed.
///
/// | Word | Nodes in one tree |
/// | --- | --- |
/// | `u16` | 63 |
/// | `u32` | 2,047 |
/// | `u64` | 4,194,303 |
/// | `u128` | 4,294,967,294, in 94 of its bits |
pub trait Word:
    Bits + Debug + Ord + Hash + Send + Sync + Into<u128> + TryFrom<u128> + 'static
{
    /// The most nodes in a tree whose labels all fit. In any larger tree some do not.
    const MAX_NODES: u32;
}

/// The operations that the decoder needs. Users cannot name this trait, which seals [`Word`].
pub trait Bits:
    Copy
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
    + Shl<u32, Output = Self>
    + Shr<u32, Output = Self>
{
    const WIDTH: u32;
    const ZERO: Self;
    const ONE: Self;
    /// All bits of the data lane.
    const DATA: Self;
    /// All bits of the start lane.
    const STARTS: Self;

    /// Only the lowest bit that is set, or zero.
    fn lowest_bit(self) -> Self;

    /// All bits below this one; all bits if this is zero.
    fn bits_below(self) -> Self;

    /// The two bits beside this one, unless it is the lowest.
    fn neighbors(self) -> Self;

    /// The number of the highest bit that is set, or zero.
    fn highest_bit_number(self) -> u32;
}

/// Every third bit, which is the lowest of each octal digit.
const DATA: u128 = 0o1_111111_111111_111111_111111_111111_111111_111111;

macro_rules! words {
    ($($word:ty: $max_nodes:expr),+) => {$(
        impl Word for $word {
            const MAX_NODES: u32 = $max_nodes;
        }

        impl Bits for $word {
            const WIDTH: u32 = Self::BITS;
            const ZERO: Self = 0;
            const ONE: Self = 1;
            const DATA: Self = DATA as Self;
            const STARTS: Self = (DATA << 2) as Self;

            #[inline]
            fn lowest_bit(self) -> Self {
                self & self.wrapping_neg()
            }

            #[inline]
            fn bits_below(self) -> Self {
                self.wrapping_sub(1)
            }

            // `self >> 1 | self << 1`, in one instruction fewer.
            #[inline]
            fn neighbors(self) -> Self {
                (self >> 1).wrapping_mul(0b101)
            }

            #[inline]
            fn highest_bit_number(self) -> u32 {
                (self | 1).ilog2()
            }
        }
    )+};
}

// The limit for `u128` is one short of `u32::MAX`, since counts saturate at that value.
words!(u16: (1 << 6) - 1, u32: (1 << 11) - 1, u64: (1 << 22) - 1, u128: u32::MAX - 1);
