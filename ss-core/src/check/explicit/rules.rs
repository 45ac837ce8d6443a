//! The algorithm as the search sees it: a function from a row of numbers to the moves enabled there.

use std::{ops::Range, vec::Vec};

use super::space::Shift;
use crate::check::support::NodeSet;
use crate::check::support::meter::Cutoff;
use crate::{NodeIndex, Rule};

/// A state that one move of one node can lead to.
pub(super) struct NumberedMove {
    pub(super) node: usize,
    /// Which of the node's enabled moves it is.
    pub(super) choice: u32,
    pub(super) rule: Rule,
    pub(super) state: u32,
    pub(super) probability: f64,
    /// Where [`Evaluation::draws`] has a sequence that gives it.
    pub(super) draws: Range<u32>,
    pub(super) shift: Shift,
}

impl NumberedMove {
    #[inline]
    pub(super) fn is_same_move(&self, other: &Self) -> bool {
        (self.node, self.choice) == (other.node, other.choice)
    }
}

/// A configuration, and all that its nodes can do.
#[derive(Default)]
pub(super) struct Evaluation {
    pub(super) row: Vec<u32>,
    pub(super) enabled: NodeSet,
    /// By node and choice; those of one move differ in their states.
    pub(super) outcomes: Vec<NumberedMove>,
    pub(super) draws: Vec<u32>,
}

/// The bits in the answer of [`ExplicitRules::test`] about a statement that asks for a goal wherever
/// a premise holds.
pub(super) const GOAL: NodeSet = 1;
pub(super) const PREMISE: NodeSet = 2;

/// Hides the algorithm's type, so that the search is compiled once.
pub(super) trait ExplicitRules {
    /// Fills in the rest of `here` from its row.
    fn evaluate(&self, here: &mut Evaluation) -> Result<(), Cutoff>;

    /// Whether a row that has not been evaluated passes the filter on starts.
    fn passes_filter(&self, row: &[u32]) -> bool;

    fn is_legitimate(&self, here: &Evaluation) -> Result<bool, Cutoff>;

    /// Asks a statement about the step that takes `outcomes` from `here` to the row `after`. The
    /// answer depends on its kind:
    ///
    /// | Statement | Answer |
    /// | --- | --- |
    /// | `every_step`, `decreases` | [`PREMISE`] if it applies, and [`GOAL`] too if the step obeys |
    /// | `closed` | `PREMISE`, and `GOAL` too if the predicate holds after the step |
    /// | `leads_to` | `PREMISE` and `GOAL` as far as they hold here |
    /// | about each node | the nodes that pass |
    /// | any other | 0 or 1 |
    fn test(&self, statement: usize, here: &Evaluation, outcomes: &[u32], after: &[u32])
    -> NodeSet;
}

impl Evaluation {
    /// The outcomes from `first` on are those of one node.
    pub(super) fn merge_equal_outcomes(&mut self, first: usize) {
        self.outcomes[first..].sort_by_key(|outcome| (outcome.choice, outcome.state));
        self.outcomes.dedup_by(|next, kept| {
            let is_same = next.is_same_move(kept) && next.state == kept.state;
            kept.probability += if is_same { next.probability } else { 0.0 };
            is_same
        });
    }

    /// The node and the rule of each of these outcomes.
    pub(super) fn fired(&self, outcomes: &[u32]) -> Vec<(NodeIndex, Rule)> {
        let taken = outcomes.iter().map(|&place| &self.outcomes[place as usize]);
        taken.map(|one| (NodeIndex(one.node as u32), one.rule)).collect()
    }

    /// Whether some node has more than one outcome.
    #[inline]
    pub(super) fn has_alternatives(&self) -> bool {
        self.outcomes.len() > self.enabled.count_ones() as usize
    }

    #[inline]
    pub(super) fn nodes_of(&self, outcomes: &[u32]) -> NodeSet {
        outcomes.iter().fold(0, |nodes, &place| nodes | 1 << self.outcomes[place as usize].node)
    }

    /// The outcome at `first`, and the later ones of the same move.
    pub(super) fn outcomes_of(&self, first: u32) -> &[NumberedMove] {
        let rest = self.outcomes.get(first as usize..).unwrap_or_default();
        rest.chunk_by(NumberedMove::is_same_move).next().unwrap_or_default()
    }
}
