//! The order of the nodes in a word, and the diagrams of rows and tables.

use std::{iter, vec, vec::Vec};

use super::diagram::{
    Configurations, Diagram, Diagrams, Kind, OfConfigurations, OfSteps, Pattern, Steps,
};
use super::table::{Answer, Row, Table, members};
use crate::check::support::NodeSet;
use crate::check::support::memory::List;
use crate::check::support::meter::{Meter, Stop};

pub(super) struct Layout<'a> {
    pub(super) meter: &'a Meter<'a>,
    pub(super) diagrams: Diagrams<'a>,
    /// The nodes, as they come in a word.
    pub(super) order: Vec<usize>,
    /// By node, as are the sizes of the domains.
    ranks: Vec<usize>,
    sizes: Vec<u32>,
}

impl<'a> Layout<'a> {
    /// `rules` has each node's table.
    pub(super) fn new(
        meter: &'a Meter<'a>,
        sizes: Vec<u32>,
        rules: &[Table<'_>],
    ) -> Result<Self, Stop> {
        let order = good_order(rules);
        Ok(Self { meter, diagrams: Diagrams::new(meter)?, ranks: ranks_of(&order), order, sizes })
    }

    fn word_sizes<K: Kind>(&self) -> Vec<u32> {
        self.order
            .iter()
            .flat_map(|&node| iter::repeat_n(self.sizes[node], K::LETTERS_A_NODE))
            .collect()
    }

    pub(super) fn everything<K: Kind>(&self) -> Result<Diagram<'a, K>, Stop> {
        let sizes = self.word_sizes::<K>();
        self.diagrams.cube(&sizes, &vec![None; sizes.len()])
    }

    /// The configurations that are like `row` at `nodes`.
    pub(super) fn like(&self, row: &[u32], nodes: NodeSet) -> Result<Configurations<'a>, Stop> {
        let letters = self.order.iter().map(|&node| (nodes >> node & 1 == 1).then_some(row[node]));
        self.diagrams.cube(&self.word_sizes::<OfConfigurations>(), &Vec::from_iter(letters))
    }

    pub(super) fn only(&self, row: &[u32]) -> Result<Configurations<'a>, Stop> {
        self.like(row, NodeSet::MAX)
    }

    pub(super) fn first(&self, set: &Configurations<'a>) -> Option<Row> {
        let word = set.first_word()?;
        Some(self.ranks.iter().map(|&rank| word[rank]).collect())
    }

    /// Where the table's node gives some answer, or the steps from there.
    pub(super) fn answering<K: Kind>(&self, table: &Table<'_>) -> Result<Diagram<'a, K>, Stop> {
        self.matching(&table.seen, &table.answers, None)
    }

    /// The steps in which the table's node takes one of its answers for its next state.
    pub(super) fn obeying(&self, table: &Table<'_>) -> Result<Steps<'a>, Stop> {
        self.matching(&table.seen, &table.answers, Some(table.node))
    }

    /// The steps that do not change the state of `node`.
    pub(super) fn keeping(&self, node: usize) -> Result<Steps<'a>, Stop> {
        let mut same = List::new(self.meter);
        (0..self.sizes[node]).try_for_each(|value| same.push(Answer { view: value, value }))?;
        self.matching::<OfSteps>(&[node], &same, Some(node))
    }

    fn matching<K: Kind>(
        &self,
        seen: &[usize],
        answers: &[Answer],
        mover: Option<usize>,
    ) -> Result<Diagram<'a, K>, Stop> {
        let sizes = &self.word_sizes::<K>();
        let present = |node: usize| K::LETTERS_A_NODE * self.ranks[node];
        let next = mover.map(|node| present(node) + 1);
        let places = &mut Vec::from_iter(seen.iter().map(|&node| present(node)).chain(next));
        places.sort_unstable();
        let weight = |place: usize| -> u64 {
            places
                .iter()
                .filter(|&&later| later > place)
                .map(|&later| u64::from(sizes[later]))
                .product()
        };
        let digits =
            Vec::from_iter(seen.iter().map(|&node| (self.sizes[node], weight(present(node)))));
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
        self.diagrams.matching(&Pattern { sizes, places, combinations: &combinations })
    }
}

/// Diagrams are small if a node comes soon after those that it heeds: on a token ring, the wrong
/// way round costs ten times the size. So follow the flow, unless the network's order is tighter.
fn good_order(rules: &[Table<'_>]) -> Vec<usize> {
    let (mut flow, mut open) = (Vec::new(), Vec::from_iter((0..rules.len()).rev()));
    while let Some(node) = open.pop() {
        if !flow.contains(&node) {
            flow.push(node);
            open.extend(
                (0..rules.len()).rev().filter(|&reader| rules[reader].heeded >> node & 1 == 1),
            );
        }
    }
    let spread = |order: &Vec<usize>| -> usize {
        let ranks = ranks_of(order);
        let reach = |table: &Table<'_>| -> usize {
            members(table.heeded).map(|other| ranks[other].abs_diff(ranks[table.node])).sum()
        };
        rules.iter().map(reach).sum()
    };
    std::cmp::min_by_key(flow, Vec::from_iter(0..rules.len()), spread)
}

fn ranks_of(order: &[usize]) -> Vec<usize> {
    let mut ranks = vec![0; order.len()];
    order.iter().enumerate().for_each(|(rank, &node)| ranks[node] = rank);
    ranks
}
