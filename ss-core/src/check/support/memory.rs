//! Collections that grow only as far as the memory limit, and the system, allow.

use std::hash::{BuildHasher, Hash};
use std::ops::{Deref, DerefMut};
use std::vec::Vec;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::meter::{Cutoff, Meter};
use crate::check::Limit;

const OUT_OF_MEMORY: Cutoff = Cutoff::Limit(Limit::Memory);

/// Bytes that count against the limit until this is dropped.
pub(crate) struct Held<'a> {
    meter: &'a Meter<'a>,
    bytes: usize,
}

impl<'a> Held<'a> {
    pub(crate) fn new(meter: &'a Meter<'a>, bytes: usize) -> Result<Self, Cutoff> {
        meter.take_bytes(bytes).map(|()| Self { meter, bytes })
    }

    fn resize(&mut self, bytes: usize) -> Result<(), Cutoff> {
        self.meter.take_bytes(bytes.saturating_sub(self.bytes))?;
        self.meter.return_bytes(self.bytes.saturating_sub(bytes));
        self.bytes = bytes;
        Ok(())
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.meter.return_bytes(self.bytes);
    }
}

/// A vector of at most `u32::MAX` items, unless it is made longer with `extend`.
pub(crate) struct List<'a, T> {
    items: Vec<T>,
    held: Held<'a>,
}

impl<'a, T> List<'a, T> {
    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { items: Vec::new(), held: Held { meter, bytes: 0 } }
    }

    pub(crate) fn filled(meter: &'a Meter<'a>, len: usize, item: T) -> Result<Self, Cutoff>
    where
        T: Clone,
    {
        let mut list = Self::new(meter);
        list.resize(len, item).map(|()| list)
    }

    /// The place of the next item.
    #[inline]
    pub(crate) fn end(&self) -> u32 {
        self.items.len() as u32
    }

    #[inline]
    pub(crate) fn push(&mut self, item: T) -> Result<(), Cutoff> {
        if self.items.len() == self.items.capacity() {
            self.grow(self.items.len() + 1, u32::MAX as usize)?;
        }
        self.items.push(item);
        Ok(())
    }

    #[inline]
    pub(crate) fn extend(&mut self, items: &[T]) -> Result<(), Cutoff>
    where
        T: Clone,
    {
        if self.items.len() + items.len() > self.items.capacity() {
            self.grow(self.items.len() + items.len(), usize::MAX)?;
        }
        self.items.extend_from_slice(items);
        Ok(())
    }

    #[inline]
    pub(crate) fn resize(&mut self, len: usize, item: T) -> Result<(), Cutoff>
    where
        T: Clone,
    {
        if len > self.items.capacity() {
            self.grow(len, u32::MAX as usize)?;
        }
        self.items.resize(len, item);
        Ok(())
    }

    #[inline]
    pub(crate) fn pop(&mut self) -> Option<T> {
        self.items.pop()
    }

    #[inline]
    pub(crate) fn truncate(&mut self, len: usize) {
        self.items.truncate(len);
    }

    pub(crate) fn retain(&mut self, keep: impl FnMut(&T) -> bool) {
        self.items.retain(keep);
    }

    /// Doubles, but takes less near the limit, so that the other lists can still grow.
    #[cold]
    fn grow(&mut self, least: usize, most: usize) -> Result<(), Cutoff> {
        let (capacity, size) = (self.items.capacity(), size_of::<T>().max(1));
        let share = self.held.meter.bytes_left() / 4 / size as u64;
        let wanted = least.max((capacity + share.min(capacity as u64) as usize).min(most));
        self.held
            .resize(wanted.checked_mul(size).filter(|_| least <= most).ok_or(OUT_OF_MEMORY)?)?;
        self.items.try_reserve_exact(wanted - self.items.len()).or(Err(OUT_OF_MEMORY))
    }
}

impl<T> Deref for List<'_, T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> DerefMut for List<'_, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items
    }
}

#[inline]
pub(crate) fn hash(value: &(impl Hash + ?Sized)) -> u64 {
    FixedState::default().hash_one(value)
}

/// A hash table that holds only the numbers 0, 1, 2… The caller keeps the keys in a list, by number.
pub(crate) struct Index<'a> {
    table: HashTable<u32>,
    held: Held<'a>,
}

impl<'a> Index<'a> {
    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { table: HashTable::new(), held: Held { meter, bytes: 0 } }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.table.len()
    }

    #[inline]
    pub(crate) fn find(&self, hash: u64, is_it: impl Fn(usize) -> bool) -> Option<u32> {
        self.table.find(hash, |&number| is_it(number as usize)).copied()
    }

    /// Adds the next number.
    pub(crate) fn add(&mut self, hash: u64, hash_of: impl Fn(usize) -> u64) -> Result<u32, Cutoff> {
        let hash_of = |&number: &u32| hash_of(number as usize);
        if self.table.len() == self.table.capacity() {
            // The old table lives until the new one, of twice its size, is filled.
            self.held.resize(3 * self.table.allocation_size())?;
            self.table.try_reserve(1, hash_of).or(Err(OUT_OF_MEMORY))?;
            self.held.resize(self.table.allocation_size())?;
        }
        Ok(*self.table.insert_unique(hash, self.table.len() as u32, hash_of).get())
    }
}
