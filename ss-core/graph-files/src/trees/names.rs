//! A string interner: distinct names, numbered from 0, in one buffer.
//!
//! ```text
//! text   AnnBobCy         ends   [3, 6, 8]         table   hash of a name → its number
//! ```
//!
//! A name takes its own bytes and 15 to 25 more, and needs no allocation of its own. Adding or
//! finding one takes expected constant time. The reader refuses a text of 4 GiB, so every number and
//! offset fits in 32 bits.

use std::hash::BuildHasher;

use hashbrown::HashTable;

#[derive(Clone, Default)]
pub(super) struct Names {
    text: String,
    /// Where each name ends in `text`. It begins where the one before it ends.
    ends: Vec<u32>,
    table: HashTable<Slot>,
    hasher: foldhash::fast::RandomState,
}

/// The hash is kept so that the table can grow without reading the names again.
#[derive(Clone, Copy)]
struct Slot {
    hash: u32,
    number: u32,
}

/// The table takes a slot from the low bits of a hash and a tag from the high ones.
fn widened(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl Names {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, number: usize) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[number] as usize]
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.find_hashed(name, self.hasher.hash_one(name) as u32)
    }

    fn find_hashed(&self, name: &str, hash: u32) -> Option<usize> {
        let is_it = |slot: &Slot| slot.hash == hash && self.get(slot.number as usize) == name;
        self.table.find(widened(hash), is_it).map(|slot| slot.number as usize)
    }

    /// The number of `name`, which is added if it is new.
    pub(super) fn intern(&mut self, name: &str) -> usize {
        let hash = self.hasher.hash_one(name) as u32;
        self.find_hashed(name, hash).unwrap_or_else(|| {
            let number = self.ends.len();
            self.text.push_str(name);
            self.ends.push(self.text.len() as u32);
            let slot = Slot { hash, number: number as u32 };
            self.table.insert_unique(widened(hash), slot, |slot| widened(slot.hash));
            number
        })
    }

    /// Whether any name has this character.
    pub(super) fn have(&self, character: char) -> bool {
        self.text.contains(character)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.text.shrink_to_fit();
        self.ends.shrink_to_fit();
    }
}
