//! Numbers for states and for configurations.
//!
//! Each node's distinct states are stored once, and a configuration is a *row* of their numbers.
//! Rows inside a full product of domains are numbered by arithmetic and take no memory.

use std::hash::{BuildHasher, Hash};
use std::vec::Vec;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

/// A configuration's number.
pub(super) type Id = u32;

/// The limit on configurations has been reached.
pub(super) struct Full;

struct Interner<S> {
    states: Vec<S>,
    numbers: HashTable<u32>,
}

pub(super) struct Space<S> {
    nodes: Vec<Interner<S>>,
    limit: u32,
    /// The size of each node's domain, if the product is numbered by arithmetic.
    radices: Vec<u32>,
    product: u32,
    /// The other rows, end to end.
    rows: Vec<u32>,
    row_numbers: HashTable<u32>,
}

#[inline]
fn hash(value: &(impl Hash + ?Sized)) -> u64 {
    FixedState::default().hash_one(value)
}

impl<S: Clone + Eq + Hash> Space<S> {
    pub(super) fn new(nodes: usize, limit: u32) -> Self {
        let nodes = (0..nodes)
            .map(|_| Interner { states: Vec::new(), numbers: HashTable::new() })
            .collect();
        Self {
            nodes,
            limit,
            radices: Vec::new(),
            product: 0,
            rows: Vec::new(),
            row_numbers: HashTable::new(),
        }
    }

    /// Numbers the rows below `sizes` by arithmetic, if they are within the limit.
    pub(super) fn number_product(&mut self, sizes: &[u32]) {
        let product = sizes.iter().try_fold(1_u32, |product, &size| product.checked_mul(size));
        if let Some(product) = product.filter(|&product| product <= self.limit) {
            (self.radices, self.product) = (sizes.to_vec(), product);
        }
    }

    /// How many configurations have numbers.
    pub(super) fn len(&self) -> usize {
        self.product as usize + self.row_numbers.len()
    }

    #[inline]
    pub(super) fn intern_state(&mut self, node: usize, state: &S) -> u32 {
        let Interner { states, numbers } = &mut self.nodes[node];
        let hashed = hash(state);
        if let Some(&number) = numbers.find(hashed, |&number| states[number as usize] == *state) {
            return number;
        }
        states.push(state.clone());
        *numbers
            .insert_unique(hashed, states.len() as u32 - 1, |&number| {
                hash(&states[number as usize])
            })
            .get()
    }

    #[inline]
    pub(super) fn intern(&mut self, row: &[u32]) -> Result<Id, Full> {
        if let Some(id) = self.find(row) {
            return Ok(id);
        }
        if self.len() >= self.limit as usize {
            return Err(Full);
        }
        let (number, width) = (self.row_numbers.len() as u32, row.len());
        self.rows.extend(row);
        self.row_numbers.insert_unique(hash(row), number, |&other| {
            hash(&self.rows[other as usize * width..][..width])
        });
        Ok(self.product + number)
    }

    #[inline]
    pub(super) fn find(&self, row: &[u32]) -> Option<Id> {
        let digits = || row.iter().zip(&self.radices).rev();
        if self.product > 0 && digits().all(|(digit, radix)| digit < radix) {
            return Some(digits().fold(0, |id, (digit, radix)| id * radix + digit));
        }
        let number = self.row_numbers.find(hash(row), |&number| self.stored_row(number) == row)?;
        Some(self.product + number)
    }

    #[inline]
    pub(super) fn load(&self, id: Id, row: &mut [u32]) {
        if let Some(number) = id.checked_sub(self.product) {
            return row.copy_from_slice(self.stored_row(number));
        }
        let mut rest = id;
        for (digit, radix) in row.iter_mut().zip(&self.radices) {
            (*digit, rest) = (rest % radix, rest / radix);
        }
    }

    #[inline]
    fn stored_row(&self, number: u32) -> &[u32] {
        &self.rows[number as usize * self.nodes.len()..][..self.nodes.len()]
    }
}

impl<S> Space<S> {
    #[inline]
    pub(super) fn state(&self, node: usize, number: u32) -> &S {
        &self.nodes[node].states[number as usize]
    }
}
