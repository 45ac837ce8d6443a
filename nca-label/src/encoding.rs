//! The compact bit encoding.

use alloc::vec::Vec;

use ss_core::NodeId;

use crate::{Label, LabelError, MAX_PAIRS, Pair};

const VERSION: u64 = 1;
const VERSION_BITS: u32 = 3;
const WIDTH_BITS: u32 = 6;

impl Label {
    /// The size of [`to_bytes`](Self::to_bytes) in bits, before padding.
    pub fn encoded_bits(&self) -> usize {
        self.fields().map(|(_, width)| width as usize).sum()
    }

    /// The compact encoding, most significant bit first and padded with zeros:
    ///
    /// | Field | Bits |
    /// | --- | --- |
    /// | the version, 1 | 3 |
    /// | the number of pairs | Elias gamma |
    /// | w − 1, where w is the width of the largest head | 6 |
    /// | for each pair: the head, then the distance + 1 | w, then Elias gamma |
    ///
    /// ```
    /// use nca_label::Label;
    ///
    /// let label: Label = "(0,0)(2,1)(9,0)".parse()?;
    /// assert_eq!(label.encoded_bits(), 29);
    /// assert_eq!(Label::from_bytes(&label.to_bytes())?, label);
    /// # Ok::<(), nca_label::LabelError>(())
    /// ```
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.encoded_bits().div_ceil(8));
        let bits = self.fields().flat_map(|(value, width)| {
            (0..width).rev().map(move |bit| (u128::from(value) >> bit) as u8 & 1)
        });
        for (at, bit) in bits.enumerate() {
            if at % 8 == 0 {
                bytes.push(0);
            }
            bytes[at / 8] |= bit << (7 - at % 8);
        }
        bytes
    }

    /// Reads [`to_bytes`](Self::to_bytes). Each label has one encoding, and only that is accepted.
    /// There is no checksum: a flipped bit may give another label.
    ///
    /// # Errors
    /// If the bytes are anything else, or of a later version.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, LabelError> {
        let mut bits = Bits { bytes, read: 0 };
        let version = bits.fixed(VERSION_BITS)?;
        if version != VERSION {
            return Err(LabelError::UnsupportedVersion(version as u8));
        }
        let count = bits.gamma()?;
        if count > MAX_PAIRS as u64 {
            return Err(LabelError::TooLong);
        }
        let head_width = bits.fixed(WIDTH_BITS)? as u32 + 1;
        let mut pairs = [Pair::new(NodeId(0), 0); MAX_PAIRS];
        for pair in &mut pairs[..count as usize] {
            let head = NodeId(bits.fixed(head_width)?);
            *pair =
                Pair::new(head, u32::try_from(bits.gamma()? - 1).map_err(|_| NUMBER_TOO_LARGE)?);
        }
        let label = Self::from_pairs(pairs.into_iter().take(count as usize))?;
        if label.head_width() != head_width {
            return Err(LabelError::Damaged("its ids are wider than they need be"));
        }
        if bits.read.div_ceil(8) != bytes.len()
            || bits.fixed((bytes.len() * 8 - bits.read) as u32)? != 0
        {
            return Err(LabelError::Damaged("data follows its last pair"));
        }
        Ok(label)
    }

    fn head_width(&self) -> u32 {
        self.pairs().fold(1, |all, pair| all | pair.head().0).ilog2() + 1
    }

    /// The encoding as `(value, width in bits)`.
    fn fields(&self) -> impl Iterator<Item = (u64, u32)> {
        // Elias gamma is the number itself, behind one zero for each bit after its first.
        let gamma = |number: u64| (number, 2 * number.ilog2() + 1);
        let width = self.head_width();
        let header = [
            (VERSION, VERSION_BITS),
            gamma(self.pair_count() as u64),
            (u64::from(width - 1), WIDTH_BITS),
        ];
        let pair =
            move |pair: Pair| [(pair.head().0, width), gamma(u64::from(pair.distance()) + 1)];
        header.into_iter().chain(self.pairs().flat_map(pair))
    }
}

const NUMBER_TOO_LARGE: LabelError = LabelError::Damaged("a number exceeds 32 bits");

struct Bits<'a> {
    bytes: &'a [u8],
    read: usize,
}

impl Bits<'_> {
    fn fixed(&mut self, width: u32) -> Result<u64, LabelError> {
        (0..width).try_fold(0, |value, _| {
            let byte = self.bytes.get(self.read / 8).ok_or(LabelError::Truncated)?;
            let bit = byte >> (7 - self.read % 8) & 1;
            self.read += 1;
            Ok(value << 1 | u64::from(bit))
        })
    }

    fn gamma(&mut self) -> Result<u64, LabelError> {
        for zeros in 0..=u32::BITS {
            if self.fixed(1)? == 1 {
                return Ok(1 << zeros | self.fixed(zeros)?);
            }
        }
        Err(NUMBER_TOO_LARGE)
    }
}
