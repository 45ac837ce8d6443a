//! Making diagrams from diagrams. Each operation walks two of them side by side.

use super::store::{EMPTY, END, Edge, Operation, Store, Vertex};
use crate::check::support::meter::{Stop, Work};

impl Store<'_> {
    /// For `Before` and `After`, `a` is a set of steps and `b` one of configurations.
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
            Before | After if b == END => return Ok(END),
            Or | And => (a.min(b), a.max(b)),
            Minus | Before | After => (a, b),
        };
        self.recall((operation, a, b)).map_or_else(|| self.work_out(operation, a, b), Ok)
    }

    fn work_out(&mut self, operation: Operation, a: Vertex, b: Vertex) -> Result<Vertex, Stop> {
        let first = self.pending.len();
        self.meter.work((self.span(a).len() + self.span(b).len()) as Work)?;
        match operation {
            Operation::Before => self.add_edges_before(a, b)?,
            Operation::After => self.add_edges_after(a, b)?,
            _ => self.add_merged_edges(operation, a, b)?,
        }
        let result = self.finish(first)?;
        self.remember((operation, a, b), result)
    }

    fn add_merged_edges(&mut self, operation: Operation, a: Vertex, b: Vertex) -> Result<(), Stop> {
        const NONE_LEFT: Edge = Edge { letter: u32::MAX, to: EMPTY };
        let mut spans = [self.span(a), self.span(b)];
        while spans.iter().any(|span| !span.is_empty()) {
            let next =
                spans.clone().map(|mut span| span.next().map_or(NONE_LEFT, |at| self.edges[at]));
            let letter = next[0].letter.min(next[1].letter);
            let [a, b] = [0, 1].map(|side| {
                let has_letter = next[side].letter == letter;
                spans[side].start += usize::from(has_letter);
                if has_letter { next[side].to } else { EMPTY }
            });
            let to = self.apply(operation, a, b)?;
            self.add_pending(letter, to)?;
        }
        Ok(())
    }

    fn add_edges_before(&mut self, steps: Vertex, targets: Vertex) -> Result<(), Stop> {
        for at in self.span(steps) {
            let (present, mut sources) = (self.edges[at], EMPTY);
            self.meter.work(self.span(present.to).len() as Work)?;
            for at in self.span(present.to) {
                let next = self.edges[at];
                let more =
                    self.apply(Operation::Before, next.to, self.follow(targets, next.letter))?;
                sources = self.apply(Operation::Or, sources, more)?;
            }
            self.add_pending(present.letter, sources)?;
        }
        Ok(())
    }

    fn add_edges_after(&mut self, steps: Vertex, sources: Vertex) -> Result<(), Stop> {
        let first = self.pending.len();
        for at in self.span(sources) {
            let present = self.edges[at];
            let choices = self.span(self.follow(steps, present.letter));
            self.meter.work(choices.len() as Work)?;
            for at in choices {
                let next = self.edges[at];
                let targets = self.apply(Operation::After, next.to, present.to)?;
                self.add_pending(next.letter, targets)?;
            }
        }
        self.pending[first..].sort_unstable_by_key(|edge| (edge.letter, edge.to));
        let mut end = first;
        for at in first..self.pending.len() {
            let edge = self.pending[at];
            if end > first && self.pending[end - 1].letter == edge.letter {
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
