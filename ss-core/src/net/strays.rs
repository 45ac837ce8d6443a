//! Which datagrams that belong to no link the host is told of.

use alloc::vec::Vec;
use core::time::Duration;

use crate::NodeId;

/// Anyone can make up senders, so this bounds both the memory and the rate of events.
const MAX_REMEMBERED: usize = 64;

/// The `(sender, addressee)` that were reported lately, and when.
#[derive(Default)]
pub(super) struct Strays(Vec<((NodeId, NodeId), Duration)>);

impl Strays {
    /// Whether to report a datagram between these `ends`. If so, they are remembered for `memory`.
    pub(super) fn is_news(
        &mut self,
        ends: (NodeId, NodeId),
        memory: Duration,
        now: Duration,
    ) -> bool {
        self.0.retain(|&(_, reported_at)| now.abs_diff(reported_at) < memory);
        let is_news =
            self.count() < MAX_REMEMBERED && self.0.iter().all(|&(known, _)| known != ends);
        if is_news {
            self.0.push((ends, now));
        }
        is_news
    }

    pub(super) fn count(&self) -> usize {
        self.0.len()
    }
}
