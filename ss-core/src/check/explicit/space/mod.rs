//! Numbers for configurations.
//!
//! A configuration is a *row*: the number of each node's state. The rows inside a full product of
//! domains are numbered by arithmetic, as numerals with the nodes for digits, and take no memory. A
//! move then adds a fixed *shift* to the number. All other rows are stored, and numbered as they come.
//!
//! ```text
//! 0                                product                      len
//! | state₀ + size₀ · (state₁ + …)  | stored rows, in `rows`     |
//! ```

mod rows;
mod words;

use std::{num::Wrapping, vec::Vec};

use crate::check::Limit;
use crate::check::support::meter::{Cutoff, Meter};
use rows::Rows;

pub(super) use words::Word;

/// A configuration's number.
pub(super) type Id = u32;

/// What a move adds to a configuration's number, or to its packed row. The moves of one step add up.
pub(super) type Shift = Wrapping<u64>;

pub(super) const NO_SHIFT: Shift = Wrapping(0);

/// Takes any sum of shifts beyond the product.
const OUTSIDE: Shift = Wrapping(1 << 40);

#[derive(Clone, Copy)]
struct Digit {
    radix: u32,
    weight: u32,
    /// 2⁶⁴ / `radix`, rounded up: to multiply by it is far quicker than to divide.
    inverse: u128,
}

pub(super) struct Space<'a> {
    limit: u64,
    /// One for each node, if a product is numbered by arithmetic.
    digits: Vec<Digit>,
    product: u32,
    /// How much of the product may never be explored, and so does not count against the limit.
    spare: u32,
    /// The other rows.
    rows: Rows<'a>,
}

impl<'a> Space<'a> {
    pub(super) fn new(width: usize, meter: &'a Meter<'a>) -> Self {
        Self {
            limit: meter.most_configurations(),
            digits: Vec::new(),
            product: 0,
            spare: 0,
            rows: Rows::new(width, meter),
        }
    }

    /// Numbers the rows below `sizes` by arithmetic, if they are within the limit.
    pub(super) fn number_product(&mut self, sizes: &[u32]) {
        let product = sizes.iter().try_fold(1_u32, |product, &size| product.checked_mul(size));
        if product.is_some_and(|product| u64::from(product) <= self.limit) {
            self.product = 1;
            for &radix in sizes {
                self.digits.push(Digit {
                    radix,
                    weight: self.product,
                    inverse: (1_u128 << 64).div_ceil(radix.into()),
                });
                self.product *= radix;
            }
        }
    }

    /// [`number_product`](Self::number_product), where only some of its rows are starts.
    pub(super) fn number_around_starts(&mut self, sizes: &[u32]) {
        self.number_product(sizes);
        self.spare = self.product.min(u32::MAX - 1 - self.limit as u32);
    }

    /// How many configurations have numbers.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.product as usize + self.rows.len()
    }

    /// The shift of `node` from the state `before` to `after`, in the configuration `id`.
    #[inline]
    pub(super) fn shift(&self, id: Id, node: usize, before: u32, after: u32) -> Shift {
        match self.digits.get(node) {
            Some(digit) if id < self.product && after < digit.radix => {
                (Wrapping(u64::from(after)) - Wrapping(before.into()))
                    * Wrapping(digit.weight.into())
            }
            _ => OUTSIDE,
        }
    }

    /// Where `shift` leads from `id`, if arithmetic can tell.
    #[inline]
    pub(super) fn shifted(&self, id: Id, shift: Shift) -> Option<Id> {
        Id::try_from(u64::from(id).wrapping_add(shift.0)).ok()
    }

    /// The packed row of `id`, if it is stored so.
    #[inline]
    pub(super) fn word(&self, id: Id) -> Option<Word> {
        self.rows.words.by_number.get(id.checked_sub(self.product)? as usize).copied()
    }

    /// The shift of a packed row in which `node` goes from `before` to `after`, unless the new row
    /// may be no packed one.
    #[inline]
    pub(super) fn word_shift(&self, node: usize, before: u32, after: u32) -> Option<Shift> {
        let may_lead_into_product =
            self.digits.get(node).is_some_and(|digit| before >= digit.radix);
        let shift =
            Wrapping(self.rows.field(node, after)?) - Wrapping(self.rows.field(node, before)?);
        (!may_lead_into_product).then_some(shift)
    }

    #[inline]
    pub(super) fn prefetch(&self, word: Word) {
        self.rows.words.prefetch(word);
    }

    #[inline]
    pub(super) fn find_word(&self, word: Word) -> Option<Id> {
        Some(self.product + self.rows.words.find(word)?)
    }

    #[inline]
    pub(super) fn intern_word(&mut self, word: Word) -> Result<Id, Cutoff> {
        self.find_word(word)
            .map_or_else(|| Ok(self.product + self.with_room()?.words.add(word)?), Ok)
    }

    #[inline]
    pub(super) fn find(&self, row: &[u32]) -> Option<Id> {
        let digits = || row.iter().zip(&self.digits);
        if self.product > 0 && digits().all(|(&state, digit)| state < digit.radix) {
            return Some(digits().map(|(state, digit)| state * digit.weight).sum());
        }
        Some(self.product + self.rows.find(row)?)
    }

    #[inline]
    pub(super) fn intern(&mut self, row: &[u32]) -> Result<Id, Cutoff> {
        self.find(row).map_or_else(|| Ok(self.product + self.with_room()?.add(row)?), Ok)
    }

    fn with_room(&mut self) -> Result<&mut Rows<'a>, Cutoff> {
        if self.len() as u64 >= self.limit + u64::from(self.spare) {
            return Err(Cutoff::Limit(Limit::Configurations));
        }
        Ok(&mut self.rows)
    }

    #[inline]
    pub(super) fn load(&self, id: Id, row: &mut [u32]) {
        if let Some(number) = id.checked_sub(self.product) {
            return self.rows.load(number, row);
        }
        let mut rest = id;
        for (state, digit) in row.iter_mut().zip(&self.digits) {
            let quotient = ((digit.inverse * u128::from(rest)) >> 64) as u32;
            (*state, rest) = (rest - quotient * digit.radix, quotient);
        }
    }
}
