//! What a snapshot saves of the engine.

use alloc::vec::Vec;

use super::{Engine, PENDING};
use crate::{Algorithm, NodeIndex};

/// The part of an engine that cannot be worked out from the states.
#[derive(serde::Serialize, serde::Deserialize)]
pub(crate) struct RoundProgress {
    moves_made: Vec<u32>,
    /// In the order that the daemon sees.
    enabled: Vec<NodeIndex>,
    #[serde(rename = "owing_round")]
    pending: Vec<NodeIndex>,
    newly_enabled: Option<Vec<NodeIndex>>,
}

impl RoundProgress {
    /// Whether the saved nodes are just the `enabled` ones, which must be sorted.
    fn fits(&self, enabled: &[NodeIndex]) -> bool {
        let mut saved = self.enabled.clone();
        saved.sort_unstable();
        let mut listed = self.pending.iter().chain(self.newly_enabled.iter().flatten());
        saved == enabled && listed.all(|node| enabled.binary_search(node).is_ok())
    }
}

impl<A: Algorithm> Engine<A> {
    pub(crate) fn progress(&self) -> RoundProgress {
        let is_pending = |node: &NodeIndex| self.flags[node.get()].has_any(PENDING);
        RoundProgress {
            moves_made: self.moves_made.clone(),
            enabled: self.enabled().to_vec(),
            pending: self.enabled().iter().copied().filter(is_pending).collect(),
            newly_enabled: self.newly_enabled().map(<[_]>::to_vec),
        }
    }

    /// Takes up `progress`, and says whether it fits these states under this algorithm.
    pub(crate) fn resume(&mut self, progress: RoundProgress) -> bool {
        if progress.moves_made.len() != self.states.len() {
            return false;
        }
        self.moves_made.clone_from(&progress.moves_made);
        self.restart();
        if !progress.fits(self.enabled()) {
            return false;
        }

        self.enabled.reorder(progress.enabled);
        for flags in &mut self.flags {
            flags.bits &= !PENDING;
        }
        for node in &progress.pending {
            self.flags[node.get()].bits |= PENDING;
        }
        self.pending = self.flags.iter().filter(|flags| flags.has_any(PENDING)).count();
        self.daemon_is_current = progress.newly_enabled.is_some();
        self.newly_enabled = progress.newly_enabled.unwrap_or_default();
        true
    }
}
