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

impl RoundRobin {
    fn add_candidates(&mut self, nodes: &[NodeIndex], ids: &[NodeId]) {
        self.candidates.extend(nodes.iter().map(|&node| (ids[node.get()], node)));
    }

    /// Removes the first candidate after the node that moved last, wrapping round.
    fn take_next_candidate(&mut self) -> Option<(NodeId, NodeIndex)> {
        let after_last = self.last.map_or(Unbounded, |id| Excluded((id, NodeIndex(u32::MAX))));
        let mut later = self.candidates.range((after_last, Unbounded));
        let next = *later.next().or(self.candidates.first())?;
        self.candidates.take(&next)
    }
}

impl<A: Algorithm> Daemon<A> for RoundRobin {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        let arrivals = turn.newly_enabled().unwrap_or_else(|| {
            self.candidates.clear();
            turn.enabled()
        });
        self.add_candidates(arrivals, turn.network().ids());
        while let Some((id, node)) = self.take_next_candidate() {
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
