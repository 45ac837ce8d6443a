//! The algorithm as the engine sees it: functions of numbered states, which note what they read.

use std::{cell::Cell, string::String, vec::Vec};

use crate::check::answer::StateNumber;
use crate::check::support::NodeSet;
use crate::check::support::meter::{Cutoff, Meter};
use crate::{NodeId, Rule};

/// A configuration: the number of each node's state, in the network's order.
pub(super) type Row = Vec<StateNumber>;

/// A question about the view of one node.
pub(super) type NodeTest<'t> = &'t dyn Fn(&Watched<'_>, usize) -> Result<bool, Cutoff>;

/// An algorithm on a network, without its types.
pub(super) struct Instance<'a> {
    pub(super) rules: &'a dyn SymbolicRules,
    pub(super) meter: &'a Meter<'a>,
    pub(super) ids: &'a [NodeId],
    /// For each node, its neighbours.
    pub(super) neighbours: Vec<NodeSet>,
    /// For each node, how many states its domain has.
    pub(super) sizes: Vec<u32>,
}

/// Hides the algorithm's type, so that the engine is compiled once.
pub(super) trait SymbolicRules {
    /// Shows `each` the rule and the next state of each enabled move of `node`.
    fn moves(
        &self,
        row: &Watched<'_>,
        node: usize,
        each: &mut dyn FnMut(Rule, StateNumber),
    ) -> Result<(), Cutoff>;

    fn holds_at(&self, row: &Watched<'_>, node: usize) -> Result<bool, Cutoff>;

    /// Runs `holds`, which reads single states from `row`, and gets its counts from `counter`.
    fn holds(&self, row: &Watched<'_>, counter: &dyn Counter) -> bool;

    /// The states of `row`, in words.
    fn describe(&self, row: &[StateNumber]) -> String;
}

/// Answers the counts that `holds` asks for.
pub(super) trait Counter {
    fn enabled_count(&self) -> usize;

    /// How many nodes pass `test`.
    fn count(&self, test: NodeTest<'_>) -> usize;
}

/// A row that notes whose states have been read.
pub(super) struct Watched<'r> {
    row: &'r [StateNumber],
    read: Cell<NodeSet>,
}

impl<'r> Watched<'r> {
    pub(super) fn new(row: &'r [StateNumber]) -> Self {
        Self { row, read: Cell::new(0) }
    }

    #[inline]
    pub(super) fn state(&self, node: usize) -> StateNumber {
        self.read.set(self.read.get() | 1 << node);
        self.row[node]
    }

    pub(super) fn nodes_read(&self) -> NodeSet {
        self.read.get()
    }
}
