//! Quickcheck generators of labels, right or wrong.

use alloc::{boxed::Box, vec::Vec};

use quickcheck::{Arbitrary, Gen};
use ss_core::NodeId;

use crate::short::{ShortLabel, Word};
use crate::{Label, MAX_PAIRS, Pair};

/// Any label. Numbers are mostly tiny, so that two labels often share a prefix.
impl Arbitrary for Label {
    fn arbitrary(g: &mut Gen) -> Self {
        let longest = if u8::arbitrary(g) % 8 == 0 { MAX_PAIRS } else { 4 };
        let pairs = 1 + usize::arbitrary(g) % longest;
        Self::generate(pairs, || {
            let (head, distance) = <(u64, u32)>::arbitrary(g);
            let tiny = u8::arbitrary(g) % 8 != 0;
            if tiny {
                Pair::new(NodeId(head % 2), distance % 2)
            } else {
                Pair::new(NodeId(head), distance)
            }
        })
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        let pairs: Vec<(u64, u32)> =
            self.pairs().map(|pair| (pair.head().0, pair.distance())).collect();
        let pair = |(head, distance)| Pair::new(NodeId(head), distance);
        Box::new(
            pairs
                .shrink()
                .filter_map(move |pairs| Self::from_pairs(pairs.into_iter().map(pair)).ok()),
        )
    }
}

/// Any bit pattern, of any length.
impl<W: Word + Arbitrary> Arbitrary for ShortLabel<W> {
    fn arbitrary(g: &mut Gen) -> Self {
        let unused = if bool::arbitrary(g) { 0 } else { u32::arbitrary(g) % W::WIDTH };
        Self::from_bits(W::arbitrary(g) >> unused)
    }

    fn shrink(&self) -> Box<dyn Iterator<Item = Self>> {
        Box::new(self.to_bits().shrink().map(Self::from_bits))
    }
}
