//! The translation of rows and tables into diagrams, for one order of the nodes.

use std::{iter, vec, vec::Vec};

use super::diagram::{
    Configurations, Diagram, Diagrams, Kind, OfConfigurations, OfSteps, Pattern, Steps,
};
use super::rules::Row;
use super::table::{Answer, AnswerTable};
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter};
use crate::check::support::{NodeSet, contains};

pub(super) struct Layout<'a> {
    pub(super) meter: &'a Meter<'a>,
    pub(super) diagrams: Diagrams<'a>,
    /// The nodes, from the top level of a diagram down.
    pub(super) order: Vec<usize>,
    /// For each node, its place in `order`.
    ranks: Vec<usize>,
    /// For each node, how many states it has.
    sizes: Vec<u32>,
}

impl<'a> Layout<'a> {
    pub(super) fn new(
        meter: &'a Meter<'a>,
        sizes: Vec<u32>,
        order: Vec<usize>,
    ) -> Result<Self, Cutoff> {
        Ok(Self { meter, diagrams: Diagrams::new(meter)?, ranks: ranks_of(&order), order, sizes })
    }

    fn variable_sizes<K: Kind>(&self) -> Vec<u32> {
        self.order
            .iter()
            .flat_map(|&node| iter::repeat_n(self.sizes[node], K::VARIABLES_PER_NODE))
            .collect()
    }

    pub(super) fn everything<K: Kind>(&self) -> Result<Diagram<'a, K>, Cutoff> {
        let sizes = self.variable_sizes::<K>();
        self.diagrams.cube(&sizes, &vec![None; sizes.len()])
    }

    /// The configurations that are like `row` at `nodes`.
    pub(super) fn like(&self, row: &[u32], nodes: NodeSet) -> Result<Configurations<'a>, Cutoff> {
        let values = self.order.iter().map(|&node| contains(nodes, node).then_some(row[node]));
        self.diagrams.cube(&self.variable_sizes::<OfConfigurations>(), &Vec::from_iter(values))
    }

    /// The set of one configuration.
    pub(super) fn only(&self, row: &[u32]) -> Result<Configurations<'a>, Cutoff> {
        self.like(row, NodeSet::MAX)
    }

    pub(super) fn first(&self, set: &Configurations<'a>) -> Option<Row> {
        self.pick(set, &mut |_| 0)
    }

    /// A configuration of `set`, if it has any. For each node in turn, `choose` is told how many
    /// states are still possible, and says which to take.
    pub(super) fn pick(
        &self,
        set: &Configurations<'a>,
        choose: &mut dyn FnMut(usize) -> usize,
    ) -> Option<Row> {
        Some(self.row_of(&set.pick(choose)?))
    }

    /// The first configurations of `set`, up to `most` of them.
    pub(super) fn list(&self, set: &Configurations<'a>, most: usize) -> Vec<Row> {
        set.list(most).iter().map(|assignment| self.row_of(assignment)).collect()
    }

    /// The set of `rows`, which must be in the order in which [`list`](Self::list) gives them.
    pub(super) fn set_of(&self, rows: &[Row]) -> Result<Configurations<'a>, Cutoff> {
        let assignment = |row: &Row| self.order.iter().map(|&node| row[node]).collect();
        self.diagrams.of_sorted(&Vec::from_iter(rows.iter().map(assignment)))
    }

    fn row_of(&self, assignment: &[u32]) -> Row {
        self.ranks.iter().map(|&rank| assignment[rank]).collect()
    }

    /// Where the table's node gives some answer, or the steps from there.
    pub(super) fn answering<K: Kind>(
        &self,
        table: &AnswerTable<'_>,
    ) -> Result<Diagram<'a, K>, Cutoff> {
        self.matching(&table.inputs, &table.answers, None)
    }

    /// The steps in which the table's node takes one of its answers for its next state.
    pub(super) fn obeying(&self, table: &AnswerTable<'_>) -> Result<Steps<'a>, Cutoff> {
        self.matching(&table.inputs, &table.answers, Some(table.node))
    }

    /// The steps that do not change the state of `node`.
    pub(super) fn keeping(&self, node: usize) -> Result<Steps<'a>, Cutoff> {
        let mut same = List::new(self.meter);
        (0..self.sizes[node]).try_for_each(|value| same.push(Answer { view: value, value }))?;
        self.matching::<OfSteps>(&[node], &same, Some(node))
    }

    /// The assignments in which the states of `inputs` are the view of one of `answers`, and the next
    /// state of `mover`, if given, is its value. This rewrites each view with its digits in the order
    /// of the variables.
    fn matching<K: Kind>(
        &self,
        inputs: &[usize],
        answers: &[Answer],
        mover: Option<usize>,
    ) -> Result<Diagram<'a, K>, Cutoff> {
        let sizes = &self.variable_sizes::<K>();
        let present = |node: usize| K::VARIABLES_PER_NODE * self.ranks[node];
        let next = mover.map(|node| present(node) + 1);
        let variables = &mut Vec::from_iter(inputs.iter().map(|&node| present(node)).chain(next));
        variables.sort_unstable();
        let weight = |variable: usize| -> u64 {
            variables
                .iter()
                .filter(|&&later| later > variable)
                .map(|&later| u64::from(sizes[later]))
                .product()
        };
        let digits =
            Vec::from_iter(inputs.iter().map(|&node| (self.sizes[node], weight(present(node)))));
        let weight_of_next = next.map_or(0, weight);

        let mut combinations = List::new(self.meter);
        for &Answer { mut view, value } in answers {
            self.meter.work(digits.len() as u64)?;
            let mut combination = u64::from(value) * weight_of_next;
            for &(size, weight) in &digits {
                combination += u64::from(view % size) * weight;
                view /= size;
            }
            combinations.push(combination)?;
        }
        combinations.sort_unstable();
        self.diagrams.matching(&Pattern { sizes, variables, combinations: &combinations })
    }
}

fn ranks_of(order: &[usize]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    ranks
}
