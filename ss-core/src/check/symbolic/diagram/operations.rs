//! Union, intersection and difference by Bryant's *apply* (1986); image and preimage by the
//! *relational product*.
//!
//! Each walks two diagrams side by side, from the root. It works out the result for each value of
//! the top variable by recursion, and makes a vertex of those. A cache keeps it from working on a
//! pair of vertices twice, so *apply* costs at most the product of the two sizes. The relational
//! product also unites the results for the values that it quantifies away, and has no such bound.

use std::ops::Range;

use super::store::{EMPTY, END, Edge, Operation, Store, Task, Vertex};
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Work};

/// The key of a result in the cache. Operands that commute are put in order.
#[inline]
fn task(operation: Operation, a: Vertex, b: Vertex) -> Task {
    match operation {
        Operation::Or | Operation::And => (operation, a.min(b), a.max(b)),
        _ => (operation, a, b),
    }
}

impl Store<'_> {
    /// For `Preimage` and `Image`, `a` is a set of steps and `b` one of configurations.
    #[inline]
    pub(super) fn apply(
        &mut self,
        operation: Operation,
        a: Vertex,
        b: Vertex,
    ) -> Result<Vertex, Cutoff> {
        use Operation::*;
        match operation {
            Or if a == EMPTY => Ok(b),
            Or | Minus if b == EMPTY => Ok(a),
            _ if a == EMPTY || b == EMPTY => Ok(EMPTY),
            Or | And if a == b => Ok(a),
            Minus if a == b => Ok(EMPTY),
            Preimage | Image if b == END => Ok(END),
            _ => {
                self.cached(task(operation, a, b)).map_or_else(|| self.compute(operation, a, b), Ok)
            }
        }
    }

    // Kept out of `apply`, so that its quick cases are inlined into the loops below.
    #[inline(never)]
    fn compute(&mut self, operation: Operation, a: Vertex, b: Vertex) -> Result<Vertex, Cutoff> {
        let first = self.pending.len();
        self.meter.work((self.span(a).len() + self.span(b).len()) as Work)?;
        let operand = match operation {
            Operation::Preimage => self.add_preimage_edges(a, b).map(|()| None),
            Operation::Image => self.add_image_edges(a, b).map(|()| None),
            _ => self.add_merged_edges(operation, a, b),
        }?;
        let result = operand.map_or_else(|| self.finish(first), Ok)?;
        self.pending.truncate(first);
        self.add_to_cache(task(operation, a, b), result)
    }

    /// Goes through the sorted edges of both vertices as a merge does. If the result is one of the
    /// two, as it is most often near a fixpoint, returns that, which spares looking it up.
    #[inline]
    fn add_merged_edges(
        &mut self,
        operation: Operation,
        a: Vertex,
        b: Vertex,
    ) -> Result<Option<Vertex>, Cutoff> {
        let (mut of_a, mut of_b) = (self.span(a), self.span(b));
        let (mut is_a, mut is_b) = (true, true);
        // Most of the time goes into waiting for the cache, so let those waits overlap.
        for (one, other) in self.edges[of_a.clone()].iter().zip(&self.edges[of_b.clone()]) {
            if one.to != other.to {
                self.prefetch(task(operation, one.to, other.to));
            }
        }
        while !(of_a.is_empty() && of_b.is_empty()) {
            let (next_a, next_b) = (self.first_edge(&of_a), self.first_edge(&of_b));
            let value = next_a.value.min(next_b.value);
            let take = |edge: Edge, span: &mut Range<usize>| {
                span.start += usize::from(edge.value == value);
                if edge.value == value { edge.to } else { EMPTY }
            };
            let (below_a, below_b) = (take(next_a, &mut of_a), take(next_b, &mut of_b));
            let to = self.apply(operation, below_a, below_b)?;
            is_a &= to == below_a;
            is_b &= to == below_b;
            self.add_pending(value, to)?;
        }
        Ok(is_a.then_some(a).or(is_b.then_some(b)))
    }

    /// If there is none, an edge that comes after all others.
    #[inline]
    fn first_edge(&self, span: &Range<usize>) -> Edge {
        if span.is_empty() { Edge { value: u32::MAX, to: EMPTY } } else { self.edges[span.start] }
    }

    /// For each present state of the top node, unites the preimages over its next states.
    fn add_preimage_edges(&mut self, steps: Vertex, targets: Vertex) -> Result<(), Cutoff> {
        for at in self.span(steps) {
            let (present, mut sources) = (self.edges[at], EMPTY);
            self.meter.work(self.span(present.to).len() as Work)?;
            for at in self.span(present.to) {
                let next = self.edges[at];
                let more =
                    self.apply(Operation::Preimage, next.to, self.follow(targets, next.value))?;
                sources = self.apply(Operation::Or, sources, more)?;
            }
            self.add_pending(present.value, sources)?;
        }
        Ok(())
    }

    /// For each next state of the top node, unites the images over its present states.
    fn add_image_edges(&mut self, steps: Vertex, sources: Vertex) -> Result<(), Cutoff> {
        let first = self.pending.len();
        for at in self.span(sources) {
            let present = self.edges[at];
            let choices = self.span(self.follow(steps, present.value));
            self.meter.work(choices.len() as Work)?;
            for at in choices {
                let next = self.edges[at];
                let targets = self.apply(Operation::Image, next.to, present.to)?;
                self.add_pending(next.value, targets)?;
            }
        }
        self.unite_equal_values(first)
    }

    /// Swaps the present and the next state of every node.
    pub(super) fn reverse(&mut self, steps: Vertex) -> Result<Vertex, Cutoff> {
        let task = (Operation::Reverse, steps, steps);
        if let Some(known) = (steps <= END).then_some(steps).or_else(|| self.cached(task)) {
            return Ok(known);
        }
        let mut swapped = List::new(self.meter);
        for at in self.span(steps) {
            let present = self.edges[at];
            for at in self.span(present.to) {
                let next = self.edges[at];
                swapped.push((next.value, present.value, self.reverse(next.to)?))?;
            }
        }
        swapped.sort_unstable();
        let first = self.pending.len();
        for alike in swapped.chunk_by(|a, b| a.0 == b.0) {
            let inner = self.pending.len();
            alike.iter().try_for_each(|&(_, value, to)| self.add_pending(value, to))?;
            let to = self.finish(inner)?;
            self.add_pending(alike[0].0, to)?;
        }
        let result = self.finish(first)?;
        self.add_to_cache(task, result)
    }

    /// Sorts the pending edges from `first` on, and makes one edge of those with the same value.
    fn unite_equal_values(&mut self, first: usize) -> Result<(), Cutoff> {
        self.pending[first..].sort_unstable_by_key(|edge| (edge.value, edge.to));
        let mut end = first;
        for at in first..self.pending.len() {
            let edge = self.pending[at];
            if end > first && self.pending[end - 1].value == edge.value {
                self.pending[end - 1].to =
                    self.apply(Operation::Or, self.pending[end - 1].to, edge.to)?;
            } else {
                self.pending[end] = edge;
                end += 1;
            }
        }
        self.pending.truncate(end);
        Ok(())
    }
}
