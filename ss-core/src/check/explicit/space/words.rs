//! Numbers for packed rows: a hash table with linear probing, whose slots can be prefetched.
//!
//! A search spends most of its time waiting for this table. Here a word is found in one cache line,
//! whose address is known, so the waits for all successors of a configuration can overlap.

use crate::check::support::memory::{List, hash};
use crate::check::support::meter::{Cutoff, Meter};

/// A packed row.
pub(crate) type Word = u64;

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct Slot {
    word: Word,
    number: u32,
}

const VACANT: Slot = Slot { word: 0, number: u32::MAX };

pub(super) struct Words<'a> {
    meter: &'a Meter<'a>,
    pub(super) by_number: List<'a, Word>,
    /// Each word is in the first slot from its home on that was vacant. A quarter or more still are.
    slots: List<'a, Slot>,
}

impl<'a> Words<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Self {
        Self { meter, by_number: List::new(meter), slots: List::new(meter) }
    }

    #[inline]
    pub(super) fn prefetch(&self, word: Word) {
        crate::engine::prefetch::start(&self.slots, home(&self.slots, word));
    }

    #[inline]
    pub(super) fn find(&self, word: Word) -> Option<u32> {
        let slot = self.slots.get(place(&self.slots, word))?;
        Some(slot.number).filter(|&number| number != VACANT.number)
    }

    /// Gives a new word the next number.
    pub(super) fn add(&mut self, word: Word) -> Result<u32, Cutoff> {
        let number = self.by_number.end();
        if 4 * self.by_number.len() >= 3 * self.slots.len() {
            self.grow()?;
        }
        self.by_number.push(word)?;
        put(&mut self.slots, Slot { word, number });
        Ok(number)
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Cutoff> {
        let mut slots = List::filled(self.meter, (2 * self.slots.len()).max(4), VACANT)?;
        let taken = self.slots.iter().filter(|slot| slot.number != VACANT.number);
        taken.for_each(|&slot| put(&mut slots, slot));
        self.slots = slots;
        Ok(())
    }
}

#[inline]
fn home(slots: &[Slot], word: Word) -> usize {
    hash(&word) as usize & slots.len().wrapping_sub(1)
}

/// Where `word` is, or would go.
#[inline]
fn place(slots: &[Slot], word: Word) -> usize {
    let mut at = home(slots, word);
    while slots.get(at).is_some_and(|slot| slot.word != word && slot.number != VACANT.number) {
        at = (at + 1) & (slots.len() - 1);
    }
    at
}

#[inline]
fn put(slots: &mut [Slot], slot: Slot) {
    slots[place(slots, slot.word)] = slot;
}
