use alloc::collections::VecDeque;

use super::{Daemon, Selection, Synchronous, Turn};
use crate::Algorithm;

/// A schedule as plain data, which property tests can generate and shrink.
///
/// Each number is one step: bit `i % 64` says whether the node at index `i` moves, if enabled.
/// Where that is nobody, the number picks one enabled node. Once the numbers run out the daemon is
/// synchronous, so it is weakly fair however unfairly it begins.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Schedule {
    pub(crate) steps: VecDeque<u64>,
}

impl Schedule {
    /// The schedule of these steps.
    pub fn new(steps: impl IntoIterator<Item = u64>) -> Self {
        Self { steps: steps.into_iter().collect() }
    }
}

impl<A: Algorithm> Daemon<A> for Schedule {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        let Some(bits) = self.steps.pop_front() else { return Synchronous.select(turn, selection) };
        let enabled = turn.enabled();
        selection.extend(enabled.iter().copied().filter(|node| bits >> (node.get() % 64) & 1 == 1));
        if selection.is_empty() {
            selection.push(enabled[(bits % enabled.len() as u64) as usize]);
        }
    }

    fn name(&self) -> &str {
        "schedule"
    }
}
