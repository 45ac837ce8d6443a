//! A summary as bytes. Most subtrees are small, so most summaries are sent as a list of their bits.
//!
//! ```text
//! a list     | version | count, 0 to 239 | gap | gap | ...      a gap takes 1 or 2 bytes
//! a bitmap   | version | 255             | 256 bytes
//! ```

use alloc::{vec, vec::Vec};
use core::fmt;

use super::summary::{BITS, BYTES, Summary};

const VERSION: u8 = 1;

/// At most 15 gaps reach 128 and take a second byte, so a list this long still beats the bitmap.
const MAX_LISTED: u8 = 239;

/// Stands for the count in a bitmap.
const BITMAP: u8 = 255;

/// In a gap's first byte, says that a second follows, as in LEB128.
const CONTINUED: u8 = 0x80;

/// Bytes that are not a [`Summary`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SummaryError {
    /// The encoding is of a version that this release does not read.
    #[error("the summary is in version {0} of the encoding, and this release reads version 1")]
    UnsupportedVersion(u8),
    /// The bytes end before the summary does.
    #[error("the encoded summary is cut short")]
    Truncated,
    /// The bytes are not what encoding any summary gives.
    #[error("the encoded summary is damaged: {0}")]
    Damaged(&'static str),
}

impl Summary {
    /// The compact encoding: at most 8 bytes for a leaf, and 258 for any summary.
    ///
    /// | Field | Bytes |
    /// | --- | --- |
    /// | the version, 1 | 1 |
    /// | the number of set bits if it is below 240, and else 255 | 1 |
    /// | below 240, for each set bit: the number of clear bits since the last set one | 1 or 2, as LEB128 |
    /// | else the whole filter, least significant bit first | 256 |
    ///
    /// ```
    /// use nca_label::{NodeId, lookup::Summary};
    ///
    /// let leaf = Summary::clean(NodeId(7));
    /// assert!(leaf.to_bytes().len() <= 8);
    /// assert_eq!(Summary::from_bytes(&leaf.to_bytes()), Ok(leaf));
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        let count: u32 = self.bitmap.iter().map(|byte| byte.count_ones()).sum();
        if count > MAX_LISTED.into() {
            return [&[VERSION, BITMAP], &self.bitmap[..]].concat();
        }
        let (mut bytes, mut next) = (vec![VERSION, count as u8], 0);
        for position in self.positions() {
            match position - next {
                gap @ ..128 => bytes.push(gap as u8),
                gap => bytes.extend([gap as u8 | CONTINUED, (gap >> 7) as u8]),
            }
            next = position + 1;
        }
        bytes
    }

    /// Reads [`to_bytes`](Self::to_bytes). Each summary has one encoding, and only that is accepted.
    /// There is no checksum: a flipped bit may give another summary.
    ///
    /// # Errors
    /// If the bytes are anything else, or of a later version.
    pub fn from_bytes(mut bytes: &[u8]) -> Result<Self, SummaryError> {
        let (whole, rest) = (bytes, &mut bytes);
        let summary = match take_byte(rest)? {
            VERSION => match take_byte(rest)? {
                BITMAP => take_bitmap(rest)?,
                count => take_list(rest, count)?,
            },
            version => return Err(SummaryError::UnsupportedVersion(version)),
        };
        if !rest.is_empty() {
            return Err(SummaryError::Damaged("data follows its end"));
        }
        if summary.to_bytes() != whole {
            return Err(SummaryError::Damaged("its bits have another encoding"));
        }
        Ok(summary)
    }
}

fn take_byte(bytes: &mut &[u8]) -> Result<u8, SummaryError> {
    bytes.split_off_first().copied().ok_or(SummaryError::Truncated)
}

fn take_bitmap(bytes: &mut &[u8]) -> Result<Summary, SummaryError> {
    let (&bitmap, rest) = bytes.split_first_chunk::<BYTES>().ok_or(SummaryError::Truncated)?;
    *bytes = rest;
    Ok(Summary { bitmap })
}

fn take_list(bytes: &mut &[u8], count: u8) -> Result<Summary, SummaryError> {
    let (mut summary, mut next) = (Summary::EMPTY, 0);
    for _ in 0..count {
        let low = take_byte(bytes)?;
        let high = if low & CONTINUED == 0 { 0 } else { take_byte(bytes)? };
        let position = next + (usize::from(high) << 7 | usize::from(low & !CONTINUED));
        if position >= BITS {
            return Err(SummaryError::Damaged("it sets a bit beyond the filter's 2,048"));
        }
        summary.set(position);
        next = position + 1;
    }
    Ok(summary)
}

/// A summary's encoding, as two hex digits for each byte.
pub(super) struct Hex<'a>(pub(super) &'a Summary);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.to_bytes().iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

// The encoding, so that states stay short in counterexamples.
impl fmt::Debug for Summary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Summary({})", Hex(self))
    }
}
