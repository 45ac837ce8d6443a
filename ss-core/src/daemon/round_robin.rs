use alloc::collections::BTreeSet;
use core::ops::Bound::{Excluded, Unbounded};

use super::{Daemon, DaemonKind, Selection, Turn};
use crate::{Algorithm, NodeId, NodeIndex};

/// Moves one node at a time: the next enabled one by rising id, round and round.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct RoundRobin {
    last: Option<NodeId>,
    /// Every enabled node, and some that have been disabled since they were added.
    candidates: BTreeSet<(NodeId, NodeIndex)>,
}

impl<A: Algorithm> Daemon<A> for RoundRobin {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        let arrivals = turn.newly_enabled().unwrap_or_else(|| {
            self.candidates.clear();
            turn.enabled()
        });
        self.candidates.extend(arrivals.iter().map(|&node| (turn.network().id(node), node)));

        let after_last = self.last.map_or(Unbounded, |id| Excluded((id, NodeIndex(u32::MAX))));
        while let Some(&(id, node)) =
            self.candidates.range((after_last, Unbounded)).next().or(self.candidates.first())
        {
            self.candidates.remove(&(id, node));
            if turn.is_enabled(node) {
                self.last = Some(id);
                return selection.push(node);
            }
        }
    }

    fn name(&self) -> &str {
        DaemonKind::RoundRobin.name()
    }
}
