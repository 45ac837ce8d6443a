//! A string interner: distinct names, numbered from 0, in one buffer.
//!
//! ```text
//! text   AnnBobCy         ends   [3, 6, 8]         table   a name's key → its number
//! ```
//!
//! A name takes its own bytes and 24 to 43 more, and needs no allocation of its own. Adding or finding
//! one takes expected constant time. In a large tree that time is mostly cache misses, so a short name
//! is its own key, and is found without a look at `text`.
//!
//! The reader refuses a text of 4 GiB, so every number and offset fits in 32 bits.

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

#[derive(Clone, Copy)]
struct Slot {
    key: Key,
    number: u32,
}

/// A name that fits, followed by `PADDING`; or else `HASHED` and the name's hash. Neither of these
/// bytes occurs in UTF-8.
type Key = [u8; KEY_BYTES];

const KEY_BYTES: usize = 12;
const PADDING: u8 = 0xff;
const HASHED: u8 = 0xfe;

impl Names {
    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn get(&self, number: usize) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[number] as usize]
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.find_by_key(name, self.key(name))
    }

    fn key(&self, name: &str) -> Key {
        let mut key = [PADDING; KEY_BYTES];
        if name.len() <= KEY_BYTES {
            key[..name.len()].copy_from_slice(name.as_bytes());
        } else {
            key[0] = HASHED;
            key[1..9].copy_from_slice(&self.hasher.hash_one(name).to_le_bytes());
        }
        key
    }

    fn find_by_key(&self, name: &str, key: Key) -> Option<usize> {
        let is_it = |slot: &Slot| {
            slot.key == key && (key[0] != HASHED || self.get(slot.number as usize) == name)
        };
        self.table.find(self.hasher.hash_one(key), is_it).map(|slot| slot.number as usize)
    }

    /// The number of `name`, which is added if it is new.
    pub(super) fn intern(&mut self, name: &str) -> usize {
        let key = self.key(name);
        self.find_by_key(name, key).unwrap_or_else(|| {
            let slot = Slot { key, number: self.ends.len() as u32 };
            self.text.push_str(name);
            self.ends.push(self.text.len() as u32);
            let hash = |slot: &Slot| self.hasher.hash_one(slot.key);
            self.table.insert_unique(hash(&slot), slot, hash);
            slot.number as usize
        })
    }

    /// Brings the slots of these names into the processor's cache. Their hashes are computed first, so
    /// that the loop over the table is short enough for its cache misses to overlap.
    pub(super) fn prefetch(&self, names: &[&str]) {
        let hashes = Vec::from_iter(names.iter().map(|name| self.hasher.hash_one(self.key(name))));
        for hash in hashes {
            std::hint::black_box(self.table.find(hash, |_| true).map(|slot| slot.number));
        }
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
