//! Rows that are stored one by one, and numbered as they come.
//!
//! Each is packed into one word for as long as every state's number fits its share of the bits.
//! That makes it small, and a step a matter of changing a few bits.
//!
//! ```text
//! | unused | … | state of node 1 | state of node 0 |    64 / nodes bits for each
//! ```

use std::vec;

use super::words::{Word, Words};
use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::{Cutoff, Meter};

pub(super) struct Rows<'a> {
    meter: &'a Meter<'a>,
    width: usize,
    /// Each node's bits in a word; `None` once some row has needed more.
    bits: Option<usize>,
    pub(super) words: Words<'a>,
    /// The rows from then on, end to end.
    wide: List<'a, u32>,
    numbers: Index<'a>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(width: usize, meter: &'a Meter<'a>) -> Self {
        let bits = Some(Word::BITS as usize / width.max(2));
        let (words, wide) = (Words::new(meter), List::new(meter));
        Self { meter, width, bits, words, wide, numbers: Index::new(meter) }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.words.by_number.len() + self.numbers.len()
    }

    /// What the `state` of `node` adds to a word, if it fits.
    #[inline]
    pub(super) fn field(&self, node: usize, state: u32) -> Option<Word> {
        let (bits, state) = (self.bits?, Word::from(state));
        (state >> bits == 0).then_some(state << (node * bits))
    }

    #[inline]
    fn pack(&self, row: &[u32]) -> Option<Word> {
        let mut states = row.iter().enumerate();
        states.try_fold(0, |word, (node, &state)| Some(word | self.field(node, state)?))
    }

    #[inline]
    pub(super) fn find(&self, row: &[u32]) -> Option<u32> {
        if self.bits.is_some() {
            return self.words.find(self.pack(row)?);
        }
        // Rows are short, and a call to `memcmp` would take longer.
        self.numbers.find(hash(row), |number| self.wide_row(number).iter().eq(row))
    }

    pub(super) fn add(&mut self, row: &[u32]) -> Result<u32, Cutoff> {
        if let Some(word) = self.pack(row) {
            return self.words.add(word);
        }
        if self.bits.is_some() {
            *self = self.unpacked()?;
        }
        self.wide.extend(row)?;
        let (wide, width) = (&self.wide, self.width);
        self.numbers.add(hash(row), |number| hash(&wide[number * width..][..width]))
    }

    #[cold]
    fn unpacked(&self) -> Result<Self, Cutoff> {
        let mut unpacked = Self { bits: None, ..Self::new(self.width, self.meter) };
        let mut row = vec![0; self.width];
        for number in 0..self.len() as u32 {
            self.meter.work(self.width as u64)?;
            self.load(number, &mut row);
            unpacked.add(&row)?;
        }
        Ok(unpacked)
    }

    #[inline]
    pub(super) fn load(&self, number: u32, row: &mut [u32]) {
        let Some(bits) = self.bits else {
            return row.copy_from_slice(self.wide_row(number as usize));
        };
        let mut word = self.words.by_number[number as usize];
        for state in row {
            (*state, word) = ((word & ((1 << bits) - 1)) as u32, word >> bits);
        }
    }

    #[inline]
    fn wide_row(&self, number: usize) -> &[u32] {
        &self.wide[number * self.width..][..self.width]
    }
}
