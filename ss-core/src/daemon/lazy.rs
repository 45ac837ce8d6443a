use alloc::{collections::VecDeque, vec::Vec};

use super::{Daemon, DaemonKind, Selection, Turn};
use crate::model::rng::mix;
use crate::{Algorithm, NodeIndex};

/// Weakly fair, and no more: it starves a random half of the nodes while the others run on.
///
/// When the others can do no more, the starved nodes that have waited since the beginning move
/// once, and a new half is drawn. In case the others never stop, a spell also ends after 64
/// steps plus 16 for each node that was enabled when it began.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Lazy {
    /// Decides who is starved in this spell.
    salt: u64,
    steps_left: u64,
    starved: Vec<NodeIndex>,
    free: VecDeque<NodeIndex>,
}

impl Lazy {
    fn starves(&self, node: NodeIndex) -> bool {
        mix(self.salt, node.0.into()) & 1 == 0
    }

    fn begin_spell(&mut self, enabled: &[NodeIndex], salt: u64) {
        self.salt = salt;
        self.steps_left = 64 + 16 * enabled.len() as u64;
        self.starved.clear();
        self.free.clear();
        for &node in enabled {
            if self.starves(node) {
                self.starved.push(node);
            } else {
                self.free.push_back(node);
            }
        }
    }

    fn continue_spell<A: Algorithm>(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        while let Some(node) = self.free.pop_front().filter(|_| self.steps_left > 0) {
            if turn.is_enabled(node) {
                self.steps_left -= 1;
                return selection.push(node);
            }
        }
        self.steps_left = 0;
        selection.extend(self.starved.drain(..).filter(|&node| turn.is_enabled(node)));
    }
}

impl<A: Algorithm> Daemon<A> for Lazy {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        if let Some(arrivals) = turn.newly_enabled() {
            for &node in arrivals {
                if !self.starves(node) {
                    self.free.push_back(node);
                }
            }
            self.continue_spell(turn, selection);
        }
        if selection.is_empty() {
            self.begin_spell(turn.enabled(), selection.rng().next_u64());
            self.continue_spell(turn, selection);
        }
    }

    fn name(&self) -> &str {
        DaemonKind::Lazy.name()
    }
}
