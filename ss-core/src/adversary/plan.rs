//! The daemons that a hunt chooses among.

use alloc::vec::Vec;

use super::policy::{Policy, PolicyDaemon};
use crate::daemon::{BuiltIn, Daemon, DaemonKind, Selection, Turn};
use crate::{Algorithm, NodeIndex};

/// A step in which one node moves.
#[derive(Clone, Copy, Debug)]
pub(super) struct ScriptedMove {
    pub(super) node: NodeIndex,
    /// Its place in [`Turn::moves`].
    pub(super) choice: u32,
}

/// What a [`PlanDaemon`] goes by.
#[derive(Clone, Debug)]
pub(super) enum Plan {
    /// First the script, which is empty unless a [beam search](super::beam) has found it, and then
    /// the policy. The script ends, so this is weakly fair as the policy is.
    Hostile {
        script: Vec<ScriptedMove>,
        policy: Policy,
    },
    BuiltIn(DaemonKind),
}

impl Plan {
    pub(super) fn has_script(&self) -> bool {
        matches!(self, Self::Hostile { script, .. } if !script.is_empty())
    }

    pub(super) fn daemon(&self) -> PlanDaemon {
        match self {
            Self::Hostile { script, policy } => PlanDaemon::Hostile {
                script: script.iter().rev().copied().collect(),
                policy: PolicyDaemon::new(policy.clone()),
            },
            Self::BuiltIn(kind) => PlanDaemon::BuiltIn(kind.daemon()),
        }
    }
}

/// Follows a [`Plan`].
#[derive(Clone, Debug)]
pub(super) enum PlanDaemon {
    /// The script has the moves still to come, with the next one last.
    Hostile {
        script: Vec<ScriptedMove>,
        policy: PolicyDaemon,
    },
    BuiltIn(BuiltIn),
}

impl<A: Algorithm> Daemon<A> for PlanDaemon {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        // After a fault, or from another start, a scripted move may not be there to make.
        let is_open = |next: &ScriptedMove| (next.choice as usize) < turn.moves(next.node).len();
        match self {
            Self::Hostile { script, policy } => match script.pop().filter(is_open) {
                Some(next) => policy.impose(turn, next.node, next.choice as usize, selection),
                None => policy.select(turn, selection),
            },
            Self::BuiltIn(daemon) => daemon.select(turn, selection),
        }
    }

    fn name(&self) -> &str {
        match self {
            Self::Hostile { .. } => "hunt",
            Self::BuiltIn(daemon) => daemon.kind().name(),
        }
    }
}
