//! Finding out that another node has this one's id.
//!
//! When a node's root has changed and then stayed for a timeout, the node may have joined a network
//! that is new to it. So it sends a **probe**, a query for its own id, on that tree. A twin that gets
//! the probe probes in turn, so both find out. A network at rest sends none.

use alloc::vec::Vec;
use core::time::Duration;

use ss_core::{NodeId, Noise};

use super::garbage::any_time;

#[derive(Default)]
pub(super) struct Twins {
    /// For each tree, the root that was last seen, and since when a probe has been owed for it.
    roots: Vec<(Option<NodeId>, Option<Duration>)>,
    reported_at: Option<Duration>,
}

impl Twins {
    /// Notes the present `root` of the `tree`, and says whether to probe it.
    pub(super) fn is_due(
        &mut self,
        tree: usize,
        root: NodeId,
        wait: Duration,
        now: Duration,
    ) -> bool {
        self.roots.resize(self.roots.len().max(tree + 1), (None, None));
        let (known, owed_since) = &mut self.roots[tree];
        if known.replace(root) != Some(root) {
            *owed_since = Some(now);
        }
        owed_since.take_if(|since| now.abs_diff(*since) >= wait).is_some()
    }

    /// Notes a twin's probe, and says whether it is the first in the time `memory`.
    pub(super) fn is_news(&mut self, memory: Duration, now: Duration) -> bool {
        let is_news = self.reported_at.is_none_or(|at| now.abs_diff(at) >= memory);
        if is_news {
            self.reported_at = Some(now);
        }
        is_news
    }

    pub(super) fn scramble<W>(&mut self, noise: &mut Noise<'_, W>, now: Duration) {
        self.roots.fill_with(|| (noise.any_pointer(), Some(any_time(noise, now))));
        self.reported_at = Some(any_time(noise, now));
    }
}
