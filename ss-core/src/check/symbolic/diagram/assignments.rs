//! Making diagrams from lists of assignments, and reading assignments off them.

use std::vec::Vec;

use super::store::{EMPTY, END, Store, Vertex};
use crate::check::Count;
use crate::check::support::memory::{Index, List, hash};
use crate::check::support::meter::{Cutoff, Work};

/// The assignments that have one of some combinations of values for a few variables, and any
/// values for the others.
pub(in super::super) struct Pattern<'p> {
    /// How many values each variable has.
    pub(in super::super) sizes: &'p [u32],
    /// The variables that matter, in rising order.
    pub(in super::super) variables: &'p [usize],
    /// In rising order. Each is a numeral whose digits are the values, the first variable's highest.
    pub(in super::super) combinations: &'p [u64],
}

/// A metered map from a vertex and a variable to a result.
struct Memo<'a, T> {
    entries: List<'a, ((Vertex, usize), T)>,
    index: Index<'a>,
}

impl<'a, T: Copy> Memo<'a, T> {
    fn new(store: &Store<'a>) -> Self {
        Self { entries: List::new(store.meter), index: Index::new(store.meter) }
    }

    fn get(&self, key: (Vertex, usize)) -> Option<T> {
        let number = self.index.find(hash(&key), |number| self.entries[number].0 == key)?;
        Some(self.entries[number as usize].1)
    }

    fn set(&mut self, key: (Vertex, usize), value: T) -> Result<T, Cutoff> {
        self.entries.push((key, value))?;
        self.index.add(hash(&key), |number| hash(&self.entries[number].0)).map(|_| value)
    }
}

impl<'a> Store<'a> {
    /// The assignments that have the given values; `None` leaves a variable free.
    pub(super) fn cube(&mut self, sizes: &[u32], values: &[Option<u32>]) -> Result<Vertex, Cutoff> {
        let mut variables = sizes.iter().zip(values).rev();
        variables.try_fold(END, |rest, (&size, value)| {
            self.fan(value.map_or(0..size, |only| only..only + 1), rest)
        })
    }

    /// The vertex all of whose `values` lead to `to`.
    fn fan(&mut self, mut values: impl Iterator<Item = u32>, to: Vertex) -> Result<Vertex, Cutoff> {
        let first = self.pending.len();
        values.try_for_each(|value| self.add_pending(value, to))?;
        self.finish(first)
    }

    pub(super) fn matching(&mut self, pattern: &Pattern<'_>) -> Result<Vertex, Cutoff> {
        match pattern.combinations {
            [] => Ok(EMPTY),
            _ => self.matching_from(0, pattern, &mut Memo::new(self)),
        }
    }

    /// The diagram of the variables from `variable` on; the pattern has no earlier ones. `padded`
    /// remembers the chains of free variables that have been put above a vertex.
    fn matching_from(
        &mut self,
        variable: usize,
        pattern: &Pattern<'_>,
        padded: &mut Memo<'a, Vertex>,
    ) -> Result<Vertex, Cutoff> {
        let Pattern { sizes, variables, combinations } = *pattern;
        let (fixed, vertex) = match variables.split_first() {
            None => (sizes.len(), END),
            Some((&fixed, variables)) => {
                let weight: u64 = variables.iter().map(|&later| u64::from(sizes[later])).product();
                let value =
                    |combination: u64| (combination / weight % u64::from(sizes[fixed])) as u32;
                let first = self.pending.len();
                for combinations in combinations.chunk_by(|&a, &b| a / weight == b / weight) {
                    let rest = Pattern { sizes, variables, combinations };
                    let to = self.matching_from(fixed + 1, &rest, padded)?;
                    self.add_pending(value(combinations[0]), to)?;
                }
                (fixed, self.finish(first)?)
            }
        };
        if fixed == variable {
            return Ok(vertex);
        }
        if let Some(known) = padded.get((vertex, variable)) {
            return Ok(known);
        }
        let free =
            sizes[variable..fixed].iter().rev().try_fold(vertex, |to, &size| self.fan(0..size, to));
        padded.set((vertex, variable), free?)
    }

    /// The set of `assignments`, which are in lexicographic order, from `variable` on.
    pub(super) fn of_sorted(
        &mut self,
        assignments: &[Vec<u32>],
        variable: usize,
    ) -> Result<Vertex, Cutoff> {
        if assignments.first().is_some_and(|assignment| assignment.len() == variable) {
            return Ok(END);
        }
        let first = self.pending.len();
        for alike in assignments.chunk_by(|a, b| a[variable] == b[variable]) {
            let to = self.of_sorted(alike, variable + 1)?;
            self.add_pending(alike[0][variable], to)?;
        }
        self.finish(first)
    }

    /// One assignment; there must be one. At each vertex, `choose` picks among so many edges.
    pub(super) fn pick(
        &self,
        mut vertex: Vertex,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Vec<u32> {
        let mut assignment = Vec::new();
        while vertex != END {
            let edges = &self.edges[self.span(vertex)];
            let edge = edges[choose(edges.len())];
            assignment.push(edge.value);
            vertex = edge.to;
        }
        assignment
    }

    /// Adds the assignments that `path` leads to by way of `vertex`, in lexicographic order, until
    /// `found` has `most`.
    pub(super) fn list(
        &self,
        vertex: Vertex,
        path: &mut Vec<u32>,
        most: usize,
        found: &mut Vec<Vec<u32>>,
    ) {
        if vertex == END {
            found.push(path.clone());
        }
        for edge in &self.edges[self.span(vertex)] {
            if found.len() >= most {
                return;
            }
            path.push(edge.value);
            self.list(edge.to, path, most, found);
            path.pop();
        }
    }

    /// How many assignments there are.
    pub(super) fn count(&self, vertex: Vertex) -> Result<Count, Cutoff> {
        self.count_with(vertex, &mut Memo::new(self))
    }

    fn count_with(&self, vertex: Vertex, counted: &mut Memo<'a, Count>) -> Result<Count, Cutoff> {
        if let Some(known) =
            (vertex == END).then_some(Count::new(1)).or_else(|| counted.get((vertex, 0)))
        {
            return Ok(known);
        }
        self.meter.work(self.span(vertex).len() as Work)?;
        let mut sum = Count::new(0);
        for edge in &self.edges[self.span(vertex)] {
            sum = sum.plus(self.count_with(edge.to, counted)?);
        }
        counted.set((vertex, 0), sum)
    }
}
