//! Numbers for states. The engines see only these, and so are compiled once for all algorithms.

use std::hash::{Hash, Hasher};
use std::{mem, vec::Vec};

use super::memory::{Index, List, hash};
use super::meter::{Cutoff, Meter};

/// One node's distinct states, numbered from 0 as they come.
pub(crate) struct Interner<'a, S> {
    pub(crate) states: List<'a, S>,
    numbers: Index<'a>,
    meter: &'a Meter<'a>,
}

impl<'a, S: Clone + Eq + Hash> Interner<'a, S> {
    pub(crate) fn new(meter: &'a Meter<'a>) -> Self {
        Self { states: List::new(meter), numbers: Index::new(meter), meter }
    }

    pub(crate) fn for_each_node(nodes: usize, meter: &'a Meter<'a>) -> Vec<Self> {
        let mut all = Vec::with_capacity(nodes);
        for _ in 0..nodes {
            all.push(Self::new(meter));
        }
        all
    }

    #[inline]
    pub(crate) fn intern(&mut self, state: &S) -> Result<u32, Cutoff> {
        let hashed = hash(state);
        let known = self.numbers.find(hashed, |number| self.states[number] == *state);
        known.map_or_else(|| self.add(state, hashed), Ok)
    }

    #[cfg(feature = "symbolic")]
    pub(crate) fn find(&self, state: &S) -> Option<u32> {
        self.numbers.find(hash(state), |number| self.states[number] == *state)
    }

    #[cold]
    fn add(&mut self, state: &S, hashed: u64) -> Result<u32, Cutoff> {
        if mem::needs_drop::<S>() {
            let mut contents = ByteCount(0);
            state.hash(&mut contents);
            self.meter.take_bytes(contents.0)?;
        }
        self.states.push(state.clone())?;
        let number = self.numbers.add(hashed, |number| hash(&self.states[number]));
        number.inspect_err(|_| _ = self.states.pop())
    }
}

/// What a state feeds to a hasher is the best guess at what it keeps on the heap.
struct ByteCount(usize);

impl Hasher for ByteCount {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.len();
    }

    fn finish(&self) -> u64 {
        self.0 as u64
    }
}
