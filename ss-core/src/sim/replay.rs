//! Steps that the caller gives in the daemon's place.

use alloc::{collections::BTreeSet, vec::Vec};

use super::{Simulator, Step};
use crate::daemon::Daemon;
use crate::model::activation::Activation;
use crate::model::dice::ScriptedDice;
use crate::model::view::moves_at;
use crate::{Legitimacy, NodeId};

/// Why a dictated step cannot be taken. The simulator is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReplayError {
    /// The step names no node.
    #[error("a step must move at least one node")]
    Empty,
    /// The id is not in the network.
    #[error("there is no node {0}")]
    UnknownNode(NodeId),
    /// The node is named twice.
    #[error("node {0} cannot move twice in one step")]
    Repeated(NodeId),
    /// The node is disabled, or has fewer moves than the choice asks for.
    #[error("node {0} has no such move enabled")]
    NotEnabled(NodeId),
}

impl<A: Legitimacy, D: Daemon<A>> Simulator<A, D> {
    /// Takes exactly this step, without asking the daemon.
    ///
    /// # Errors
    /// If no daemon could have chosen it.
    pub fn replay(&mut self, step: &[Activation]) -> Result<Step<'_, A>, ReplayError> {
        let mut seen = BTreeSet::new();
        let mut dictated = Vec::new();
        for Activation { node: id, choice, draws } in step {
            let node = self.network().index_of(*id).ok_or(ReplayError::UnknownNode(*id))?;
            if !seen.insert(node) {
                return Err(ReplayError::Repeated(*id));
            }
            let dice = ScriptedDice::new(draws);
            let moves = moves_at(self.algorithm(), self.network(), &self.engine, node, &dice);
            if !self.engine.is_enabled(node) || *choice as usize >= moves.as_slice().len() {
                return Err(ReplayError::NotEnabled(*id));
            }
            dictated.push((node, *choice, moves));
        }

        self.selection.chosen.clear();
        for (node, choice, moves) in dictated {
            self.engine.replace_moves(node, moves);
            self.selection.chosen.push((node, Some(choice)));
        }
        if !self.take_selected_step() {
            return Err(ReplayError::Empty);
        }
        self.engine.daemon_is_current = false;
        Ok(self.last_step())
    }
}
