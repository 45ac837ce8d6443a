//! Zobrist hashing for states that can only be compared.
//!
//! Each state of each node gets a random key when it is first met, and the hash of a configuration
//! is the exclusive or of its keys, so that a move updates it in constant time. Finding a state is
//! a linear search, so only a node's latest states are remembered. One that comes back after it
//! was forgotten gets a new key, and then a duplicate goes unnoticed, which costs only time.

use alloc::collections::VecDeque;
use alloc::{vec, vec::Vec};

use crate::{NodeIndex, Rng};

/// How many states of one node are remembered.
const REMEMBERED: usize = 64;

/// The keys of the states met so far.
pub(super) struct StateKeys<S> {
    /// For each node, the newest first.
    known: Vec<VecDeque<(S, u64)>>,
    rng: Rng,
}

impl<S: Clone + PartialEq> StateKeys<S> {
    pub(super) fn new(nodes: usize) -> Self {
        Self { known: vec![VecDeque::new(); nodes], rng: Rng::new(0) }
    }

    /// The key of `state` at `node`.
    pub(super) fn of(&mut self, node: NodeIndex, state: &S) -> u64 {
        let known = &mut self.known[node.get()];
        if let Some(&(_, key)) = known.iter().find(|(other, _)| other == state) {
            return key;
        }
        let key = self.rng.next_u64();
        known.truncate(REMEMBERED - 1);
        known.push_front((state.clone(), key));
        key
    }
}
