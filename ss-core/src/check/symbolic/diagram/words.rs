//! Making diagrams from words, and reading words off them.

use std::{iter, vec::Vec};

use super::store::{EMPTY, END, Store, Vertex};
use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::{Stop, Work};

/// The words that have one of some combinations of letters at a few places, and anything elsewhere.
pub(in super::super) struct Pattern<'p> {
    /// How many letters each place of a word has.
    pub(in super::super) sizes: &'p [u32],
    /// Rising.
    pub(in super::super) places: &'p [usize],
    /// Rising. Each has the letters as its digits, that of the first place foremost.
    pub(in super::super) combinations: &'p [u64],
}

/// Numbers for pairs of a vertex and a place, and a value for each.
struct Known<'a, T> {
    entries: List<'a, ((Vertex, usize), T)>,
    numbers: Index<'a>,
}

impl<'a, T: Copy> Known<'a, T> {
    fn new(store: &Store<'a>) -> Self {
        Self { entries: List::new(store.meter), numbers: Index::new(store.meter) }
    }

    fn get(&self, key: (Vertex, usize)) -> Option<T> {
        let number = self.numbers.find(hash(&key), |number| self.entries[number].0 == key)?;
        Some(self.entries[number as usize].1)
    }

    fn set(&mut self, key: (Vertex, usize), value: T) -> Result<T, Stop> {
        self.entries.push((key, value))?;
        self.numbers.add(hash(&key), |number| hash(&self.entries[number].0)).map(|_| value)
    }
}

impl<'a> Store<'a> {
    /// The words that have the given letter wherever there is one.
    pub(super) fn cube(&mut self, sizes: &[u32], letters: &[Option<u32>]) -> Result<Vertex, Stop> {
        let mut places = sizes.iter().zip(letters).rev();
        places.try_fold(END, |rest, (&size, letter)| {
            self.fan(letter.map_or(0..size, |only| only..only + 1), rest)
        })
    }

    fn fan(&mut self, mut letters: impl Iterator<Item = u32>, to: Vertex) -> Result<Vertex, Stop> {
        let first = self.pending.len();
        letters.try_for_each(|letter| self.add_pending(letter, to))?;
        self.finish(first)
    }

    pub(super) fn matching(&mut self, pattern: &Pattern<'_>) -> Result<Vertex, Stop> {
        match pattern.combinations {
            [] => Ok(EMPTY),
            _ => self.matching_from(0, pattern, &mut Known::new(self)),
        }
    }

    /// The ends of the words, from `place` on. The pattern has no earlier places.
    fn matching_from(
        &mut self,
        place: usize,
        pattern: &Pattern<'_>,
        padded: &mut Known<'a, Vertex>,
    ) -> Result<Vertex, Stop> {
        let Pattern { sizes, places, combinations } = *pattern;
        let (fixed, vertex) = match places.split_first() {
            None => (sizes.len(), END),
            Some((&fixed, places)) => {
                let weight: u64 = places.iter().map(|&later| u64::from(sizes[later])).product();
                let letter =
                    |combination: u64| (combination / weight % u64::from(sizes[fixed])) as u32;
                let first = self.pending.len();
                for combinations in combinations.chunk_by(|&a, &b| a / weight == b / weight) {
                    let rest = Pattern { sizes, places, combinations };
                    let to = self.matching_from(fixed + 1, &rest, padded)?;
                    self.add_pending(letter(combinations[0]), to)?;
                }
                (fixed, self.finish(first)?)
            }
        };
        if fixed == place {
            return Ok(vertex);
        }
        if let Some(known) = padded.get((vertex, place)) {
            return Ok(known);
        }
        let free =
            sizes[place..fixed].iter().rev().try_fold(vertex, |to, &size| self.fan(0..size, to));
        padded.set((vertex, place), free?)
    }

    /// The first word in the dictionary; there must be one.
    pub(super) fn first_word(&self, vertex: Vertex) -> Vec<u32> {
        let first_edge = |vertex| self.edges[self.span(vertex)].first();
        iter::successors(first_edge(vertex), |edge| first_edge(edge.to))
            .map(|edge| edge.letter)
            .collect()
    }

    /// How many words there are, up to `u64::MAX`.
    pub(super) fn count(&self, vertex: Vertex) -> Result<u64, Stop> {
        self.count_with(vertex, &mut Known::new(self))
    }

    fn count_with(&self, vertex: Vertex, counted: &mut Known<'a, u64>) -> Result<u64, Stop> {
        if let Some(known) = (vertex == END).then_some(1).or_else(|| counted.get((vertex, 0))) {
            return Ok(known);
        }
        self.meter.work(self.span(vertex).len() as Work)?;
        let mut sum = 0_u64;
        for edge in &self.edges[self.span(vertex)] {
            sum = sum.saturating_add(self.count_with(edge.to, counted)?);
        }
        counted.set((vertex, 0), sum)
    }
}
