//! The label type, and its forms as an integer, as text and in serde.

use alloc::format;
use core::{fmt, str::FromStr};

use super::Word;
use crate::LabelError;

/// Where a node is in its tree, in one [`Word`]; see the [module](super).
///
/// Every bit pattern is a value, since a fault may have written it, and every method gives an
/// answer for any. The order is that of the integers, and says nothing about the tree.
///
/// As text it is the integer in hexadecimal. Serde writes that in text formats, where a number
/// could lose digits, and the integer in binary ones.
///
/// ```
/// use nca_label::short::ShortLabel;
///
/// let label: ShortLabel = "0x4c".parse()?;
/// assert_eq!((label.to_bits(), label.bit_len()), (76, 7));
///
/// // A label is the same number in every word that holds it.
/// let wide = ShortLabel::from_bits(u128::from(label.to_bits()));
/// assert_eq!(wide.to_string(), "0x4c");
/// # Ok::<(), nca_label::LabelError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub struct ShortLabel<W = u64>(pub(super) W);

impl<W: Word> ShortLabel<W> {
    /// No label: all zeros. A node has it during a repair, and for good if its label does not
    /// fit the word.
    pub const NONE: Self = Self(W::ZERO);

    /// The label that is this integer.
    #[inline]
    pub const fn from_bits(bits: W) -> Self {
        Self(bits)
    }

    /// The label as an integer.
    #[inline]
    pub const fn to_bits(self) -> W {
        self.0
    }

    /// Whether this is [`NONE`](Self::NONE).
    #[inline]
    pub fn is_none(self) -> bool {
        self == Self::NONE
    }

    /// The low bits that are in use: at most 3⌊log₂ n⌋ + 1 in a tree of n nodes.
    pub fn bit_len(self) -> u32 {
        u128::BITS - self.0.into().leading_zeros()
    }
}

impl<W: Word> From<W> for ShortLabel<W> {
    #[inline]
    fn from(bits: W) -> Self {
        Self(bits)
    }
}

macro_rules! into_word {
    ($($word:ty),+) => {$(
        impl From<ShortLabel<$word>> for $word {
            #[inline]
            fn from(label: ShortLabel<$word>) -> Self {
                label.0
            }
        }
    )+};
}

into_word!(u16, u32, u64, u128);

impl<W: Word> fmt::Display for ShortLabel<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:#x}", self.0.into()))
    }
}

impl<W: Word> fmt::Debug for ShortLabel<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads what `Display` writes, in either letter case and with white space around it.
impl<W: Word> FromStr for ShortLabel<W> {
    type Err = LabelError;

    fn from_str(text: &str) -> Result<Self, LabelError> {
        let text = text.trim_end();
        let error =
            |expected, rest: &str| LabelError::Syntax { expected, offset: text.len() - rest.len() };
        let number = text.trim_start();
        let digits = (number.strip_prefix("0x").or_else(|| number.strip_prefix("0X")))
            .ok_or(error("\"0x\"", number))?;
        let rest = digits.trim_start_matches(|c: char| c.is_ascii_hexdigit());
        if digits.is_empty() || !rest.is_empty() {
            return Err(error("a hexadecimal digit", rest));
        }
        let bits = u128::from_str_radix(digits, 16).ok().and_then(|bits| W::try_from(bits).ok());
        bits.map(Self).ok_or(error("a number that fits the word", digits))
    }
}

#[cfg(feature = "serde")]
mod serial {
    use alloc::string::String;

    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    use super::{ShortLabel, Word};

    impl<W: Word + Serialize> Serialize for ShortLabel<W> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            if serializer.is_human_readable() {
                serializer.collect_str(self)
            } else {
                self.0.serialize(serializer)
            }
        }
    }

    impl<'de, W: Word + Deserialize<'de>> Deserialize<'de> for ShortLabel<W> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            if deserializer.is_human_readable() {
                String::deserialize(deserializer)?.parse().map_err(Error::custom)
            } else {
                W::deserialize(deserializer).map(Self)
            }
        }
    }
}
