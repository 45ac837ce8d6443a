//! Union, intersection and difference by Bryant's *apply* (1986); image and preimage by the
//! *relational product*.
//!
//! Each walks two diagrams side by side, from the root. It works out the result for each value of
//! the top variable by recursion, and makes a vertex of those. A cache keeps it from working on a
//! pair of vertices twice, so *apply* costs at most the product of the two sizes. The relational
//! product also unites the results for the values that it quantifies away, and has no such bound.

use super::store::{EMPTY, END, Edge, Operation, Store, Vertex};
use crate::check::support::meter::{Stop, Work};

impl Store<'_> {
    /// For `Preimage` and `Image`, `a` is a set of steps and `b` one of configurations.
    #[inline]
    pub(super) fn apply(
        &mut self,
        operation: Operation,
        a: Vertex,
        b: Vertex,
    ) -> Result<Vertex, Stop> {
        use Operation::*;
        let (a, b) = match operation {
            Or if a == EMPTY => return Ok(b),
            Or | Minus if b == EMPTY => return Ok(a),
            _ if a == EMPTY || b == EMPTY => return Ok(EMPTY),
            Or | And if a == b => return Ok(a),
            Minus if a == b => return Ok(EMPTY),
            Preimage | Image if b == END => return Ok(END),
            Or | And => (a.min(b), a.max(b)),
            Minus | Preimage | Image => (a, b),
        };
        self.cached((operation, a, b)).map_or_else(|| self.compute(operation, a, b), Ok)
    }

    // Kept out of `apply`, so that its quick cases are inlined into the loops below.
    #[inline(never)]
    fn compute(&mut self, operation: Operation, a: Vertex, b: Vertex) -> Result<Vertex, Stop> {
        let first = self.pending.len();
        self.meter.work((self.span(a).len() + self.span(b).len()) as Work)?;
        match operation {
            Operation::Preimage => self.add_preimage_edges(a, b)?,
            Operation::Image => self.add_image_edges(a, b)?,
            _ => self.add_merged_edges(operation, a, b)?,
        }
        let result = self.finish(first)?;
        self.add_to_cache((operation, a, b), result)
    }

    /// Goes through the sorted edges of both vertices as a merge does.
    fn add_merged_edges(&mut self, operation: Operation, a: Vertex, b: Vertex) -> Result<(), Stop> {
        const NONE_LEFT: Edge = Edge { value: u32::MAX, to: EMPTY };
        let mut spans = [self.span(a), self.span(b)];
        while spans.iter().any(|span| !span.is_empty()) {
            let next =
                spans.clone().map(|mut span| span.next().map_or(NONE_LEFT, |at| self.edges[at]));
            let value = next[0].value.min(next[1].value);
            let [a, b] = [0, 1].map(|side| {
                let has_value = next[side].value == value;
                spans[side].start += usize::from(has_value);
                if has_value { next[side].to } else { EMPTY }
            });
            let to = self.apply(operation, a, b)?;
            self.add_pending(value, to)?;
        }
        Ok(())
    }

    /// For each present state of the top node, unites the preimages over its next states.
    fn add_preimage_edges(&mut self, steps: Vertex, targets: Vertex) -> Result<(), Stop> {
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
    fn add_image_edges(&mut self, steps: Vertex, sources: Vertex) -> Result<(), Stop> {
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

    /// Sorts the pending edges from `first` on, and makes one edge of those with the same value.
    fn unite_equal_values(&mut self, first: usize) -> Result<(), Stop> {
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
