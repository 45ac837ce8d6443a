//! A rule, or a test, tried on every view of one node.

use std::cell::Cell;
use std::{fmt::Debug, hash::Hash, vec, vec::Vec};

use crate::check::CheckError;
use crate::check::Refusal;
use crate::check::answer::refusal::MAX_VIEWS;
use crate::check::support::NodeSet;
use crate::check::support::blame::{blaming, panicked};
use crate::check::support::interner::Interner;
use crate::check::support::memory::List;
use crate::check::support::meter::{Meter, Stop};
use crate::model::configuration::LocalTest;
use crate::model::rng::mix;
use crate::model::view::States;
use crate::{Network, NodeId, NodeIndex};

/// The number of each node's state, in the network's order.
pub(super) type Row = Vec<u32>;

/// The answers that one node gives. A test that passes answers 0, and a rule with its next state.
pub(super) struct Table<'a> {
    pub(super) node: usize,
    /// The node and the neighbours whose states it asked for, rising.
    pub(super) seen: Vec<usize>,
    /// Those of them that make a difference, as far as a hash tells.
    pub(super) heeded: NodeSet,
    /// A view's digits are the states of the `seen` nodes, that of the first one least.
    pub(super) answers: List<'a, Answer>,
}

#[derive(Clone, Copy)]
pub(super) struct Answer {
    pub(super) view: u32,
    pub(super) value: u32,
}

/// Writes what a node answers in one view.
pub(super) type Ask<'q, S> = &'q dyn Fn(&dyn States<S>, &mut Vec<u32>) -> Result<(), Stop>;

/// Each node's states, numbered.
pub(super) struct Domains<'a, S, W> {
    pub(super) network: &'a Network<W>,
    pub(super) meter: &'a Meter<'a>,
    pub(super) nodes: Vec<Interner<'a, S>>,
}

impl<'a, S: Clone + Debug + Eq + Hash + 'static, W: 'static> Domains<'a, S, W> {
    pub(super) fn read<I: IntoIterator<Item = S>>(
        network: &'a Network<W>,
        meter: &'a Meter<'a>,
        mut domain: impl FnMut(NodeId) -> I,
    ) -> Result<Self, Stop> {
        let mut nodes = Vec::new();
        for &id in network.ids() {
            let mut known = Interner::new(meter);
            for (state, read) in domain(id).into_iter().zip(1..) {
                meter.work(2)?;
                if known.intern(&state)? >= MAX_VIEWS {
                    return Err(Refusal::TooManyViews(id).into());
                }
                if read - u64::from(known.states.end()) > meter.most_repeats() {
                    return Err(Refusal::EndlessDomain(id).into());
                }
            }
            nodes.push(
                Some(known).filter(|known| !known.states.is_empty()).ok_or(CheckError::NoStarts)?,
            );
        }
        Ok(Self { network, meter, nodes })
    }

    pub(super) fn sizes(&self) -> Vec<u32> {
        self.nodes.iter().map(|known| known.states.end()).collect()
    }

    pub(super) fn watch<'w>(&'w self, row: &'w [u32]) -> Watched<'w, 'a, S> {
        Watched { nodes: &self.nodes, row, seen: Cell::new(0) }
    }

    pub(super) fn tabulate_test(
        &self,
        node: NodeIndex,
        test: LocalTest<'_, S>,
    ) -> Result<Table<'a>, Stop> {
        self.tabulate(node, &|states, values| {
            values.extend(test(states, node).then_some(0));
            Ok(())
        })
    }

    /// Neighbours whose states are never asked for add no views.
    pub(super) fn tabulate(&self, node: NodeIndex, ask: Ask<'_, S>) -> Result<Table<'a>, Stop> {
        let (sizes, mut seen) = (self.sizes(), 1 << node.get());
        'anew: loop {
            let members = Vec::from_iter(members(seen));
            let views = members.iter().try_fold(1_u32, |views, &one| views.checked_mul(sizes[one]));
            let views = views.filter(|&views| views <= MAX_VIEWS);
            let views = views.ok_or(Refusal::TooManyViews(self.network.id(node)))?;

            let (mut answers, mut prints) = (List::new(self.meter), List::new(self.meter));
            let (mut row, mut values, mut heeded) = (vec![0; sizes.len()], Vec::new(), 0);
            for view in 0..views {
                self.meter.work(4 * members.len() as u64)?;
                let states = self.watch(&row);
                values.clear();
                let asked = blaming(|culprit| {
                    culprit.set(Some(node));
                    ask(&states, &mut values)
                });
                asked.map_err(|panic| panicked(self.network, &states, panic))??;
                if states.seen() & !seen != 0 {
                    seen |= states.seen();
                    continue 'anew;
                }
                values.iter().try_for_each(|&value| answers.push(Answer { view, value }))?;

                let print = values.iter().fold(1, |print, &value| mix(print, value.into())) as u32;
                prints.push(print)?;
                let mut weight = 1;
                for &one in &members {
                    heeded |=
                        NodeSet::from(prints[(view - row[one] * weight) as usize] != print) << one;
                    weight *= sizes[one];
                }
                for &one in &members {
                    row[one] = (row[one] + 1) % sizes[one];
                    if row[one] > 0 {
                        break;
                    }
                }
            }
            return Ok(Table { node: node.get(), seen: members, heeded, answers });
        }
    }
}

pub(super) fn members(set: NodeSet) -> impl Iterator<Item = usize> {
    (0..NodeSet::BITS as usize).filter(move |&node| set >> node & 1 == 1)
}

/// The states of a row, which note whose were asked for.
pub(super) struct Watched<'w, 'a, S> {
    nodes: &'w [Interner<'a, S>],
    row: &'w [u32],
    seen: Cell<NodeSet>,
}

impl<S> Watched<'_, '_, S> {
    pub(super) fn seen(&self) -> NodeSet {
        self.seen.get()
    }
}

impl<S> States<S> for Watched<'_, '_, S> {
    fn at(&self, node: NodeIndex) -> &S {
        self.seen.set(self.seen.get() | 1 << node.get());
        &self.nodes[node.get()].states[self.row[node.get()] as usize]
    }
}
