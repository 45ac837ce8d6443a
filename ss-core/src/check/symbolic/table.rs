//! A rule, or a test, tried on every view of one node.
//!
//! Which states make up the view is found out on the way. The table begins with the node alone.
//! Whenever the rule reads another node's state, that node is added and the table is begun again.
//! So a neighbour that is never read costs nothing. The cost is about one call of the rule for each
//! combination of the states that it does read.

use std::{iter, vec, vec::Vec};

use super::rules::{Instance, NodeTest, Watched};
use crate::check::Refusal;
use crate::check::answer::refusal::MAX_VIEWS;
use crate::check::support::NodeSet;
use crate::check::support::memory::List;
use crate::check::support::meter::Cutoff;
use crate::model::rng::mix;

/// All answers of one node. A rule answers with each next state, and a test with 0 if it passes.
pub(super) struct AnswerTable<'a> {
    pub(super) node: usize,
    /// The node and the others whose states it read, in rising order.
    pub(super) inputs: Vec<usize>,
    /// The inputs that make a difference. A hash tells, so this is only fit to guide a heuristic.
    pub(super) depends_on: NodeSet,
    /// A hash of how often each state gives which answers. It does not depend on the nodes' numbers.
    pub(super) fingerprint: u64,
    pub(super) answers: List<'a, Answer>,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// A numeral whose digits are the states of the inputs, with the first as the lowest digit.
    pub(super) view: u32,
    pub(super) value: u32,
}

/// Writes what a node answers in one view.
type Ask<'q> = &'q dyn Fn(&Watched<'_>, &mut Vec<u32>) -> Result<(), Cutoff>;

enum Attempt<'a> {
    Complete(AnswerTable<'a>),
    /// The rule read these nodes, not all of which were inputs.
    Read(NodeSet),
}

impl<'a> Instance<'a> {
    pub(super) fn tabulate_moves(&self, node: usize) -> Result<AnswerTable<'a>, Cutoff> {
        self.tabulate(node, &|row, values| {
            self.rules.moves(row, node, &mut |_, next| values.push(next))
        })
    }

    pub(super) fn tabulate_test(
        &self,
        node: usize,
        test: NodeTest<'_>,
    ) -> Result<AnswerTable<'a>, Cutoff> {
        self.tabulate(node, &|row, values| {
            values.extend(test(row, node)?.then_some(0));
            Ok(())
        })
    }

    fn tabulate(&self, node: usize, ask: Ask<'_>) -> Result<AnswerTable<'a>, Cutoff> {
        let mut inputs = 1 << node;
        loop {
            match self.try_to_tabulate(node, inputs, ask)? {
                Attempt::Complete(table) => return Ok(table),
                Attempt::Read(more) => inputs |= more,
            }
        }
    }

    fn try_to_tabulate(
        &self,
        node: usize,
        input_set: NodeSet,
        ask: Ask<'_>,
    ) -> Result<Attempt<'a>, Cutoff> {
        let inputs = Vec::from_iter(members(input_set));
        let views = inputs.iter().try_fold(1_u32, |views, &one| views.checked_mul(self.sizes[one]));
        let views = views.filter(|&views| views <= MAX_VIEWS);
        let views = views.ok_or(Refusal::TooManyViews(self.ids[node]))?;

        let (mut answers, mut hashes) = (List::new(self.meter), List::new(self.meter));
        let (mut row, mut values, mut depends_on) = (vec![0; self.sizes.len()], Vec::new(), 0);
        let mut fingerprint = 0_u64;
        for view in 0..views {
            self.meter.work(4 * inputs.len() as u64)?;
            let watched = Watched::new(&row);
            values.clear();
            ask(&watched, &mut values)?;
            if watched.nodes_read() & !input_set != 0 {
                return Ok(Attempt::Read(watched.nodes_read()));
            }
            values.iter().try_for_each(|&value| answers.push(Answer { view, value }))?;
            let hash = values.iter().fold(1, |hash, &value| mix(hash, value.into()));
            hashes.push(hash as u32)?;
            fingerprint = fingerprint.wrapping_add(mix(hash, row[node].into()));
            depends_on |= self.inputs_that_matter(&inputs, &row, &hashes);
            self.advance(&inputs, &mut row);
        }
        Ok(Attempt::Complete(AnswerTable { node, inputs, depends_on, fingerprint, answers }))
    }

    /// The inputs whose state, if it were 0, would change the answers in the view `row`. `hashes`
    /// has a hash of the answers in each view, and ends with that one.
    fn inputs_that_matter(&self, inputs: &[usize], row: &[u32], hashes: &[u32]) -> NodeSet {
        let (view, mut weight, mut matter) = (hashes.len() - 1, 1, 0);
        for &input in inputs {
            let view_with_zero = view - (row[input] * weight) as usize;
            if hashes[view_with_zero] != hashes[view] {
                matter |= 1 << input;
            }
            weight *= self.sizes[input];
        }
        matter
    }

    /// Steps `row` to the next view, as an odometer does.
    fn advance(&self, inputs: &[usize], row: &mut [u32]) {
        for &input in inputs {
            row[input] = (row[input] + 1) % self.sizes[input];
            if row[input] > 0 {
                return;
            }
        }
    }
}

/// The nodes of `set`, in rising order.
pub(super) fn members(mut set: NodeSet) -> impl Iterator<Item = usize> {
    iter::from_fn(move || {
        let lowest = (set != 0).then_some(set.trailing_zeros() as usize)?;
        set &= !(1 << lowest);
        Some(lowest)
    })
}
