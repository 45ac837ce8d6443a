//! From a network to its tree in one call.

use ss_core::daemon::DaemonKind;
use ss_core::sim::{Budget, Outcome, Simulator, Until};
use ss_core::{Network, NodeId};

use crate::{MstAlgorithm, Solution};

/// How [`solve`](crate::solve()) runs. The defaults are the synchronous daemon, seed 0, a clean start and
/// [`Budget::quadratic`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Options {
    daemon: DaemonKind,
    seed: u64,
    arbitrary_start: bool,
    budget: Option<Budget>,
}

impl Options {
    /// The defaults.
    pub const fn new() -> Self {
        Self { daemon: DaemonKind::Synchronous, seed: 0, arbitrary_start: false, budget: None }
    }

    /// Sets the daemon.
    pub const fn daemon(self, daemon: DaemonKind) -> Self {
        Self { daemon, ..self }
    }

    /// Sets the seed of the arbitrary start and the daemon.
    pub const fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts every node in an arbitrary state.
    pub const fn arbitrary_start(self) -> Self {
        Self { arbitrary_start: true, ..self }
    }

    /// Sets how long the run may take.
    pub const fn budget(self, budget: Budget) -> Self {
        Self { budget: Some(budget), ..self }
    }

    pub(crate) fn run<A: MstAlgorithm>(
        self,
        algorithm: A,
        network: Network<A::Weight>,
    ) -> Result<Solution<A::Weight>, SolveError> {
        algorithm.check_limits(&network)?;
        let budget = self.budget.unwrap_or(Budget::quadratic(network.node_count()));
        let builder =
            Simulator::builder(algorithm, network).daemon(self.daemon.daemon()).seed(self.seed);
        let mut simulator =
            if self.arbitrary_start { builder.arbitrary_start() } else { builder }.build();
        SolveError::unless_reached(
            simulator.run(Until::Legitimate, budget),
            simulator.statistics().rounds(),
        )?;
        Ok(Solution::read(&simulator))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// Why there is no tree.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The run stopped before the nodes had the answer.
    #[error("no answer after {rounds} rounds: {outcome}")]
    Unfinished {
        /// Why it stopped.
        outcome: Outcome,
        /// The rounds that it had taken.
        rounds: u64,
    },
    /// The graph could not be made into a network.
    #[cfg(feature = "petgraph")]
    #[error(transparent)]
    Graph(#[from] ss_core::interop::GraphError),
    /// The weights fall along too long a route for the [local MST](crate::local::LocalMst).
    #[error(
        "the local MST's list of bottlenecks at node {node} reaches its cap of {max_keys} keys, as the weights fall along too long a route; use the silent algorithm, which has no such limit"
    )]
    #[non_exhaustive]
    ListTooLong {
        /// A node whose list has no room.
        node: NodeId,
        /// The most keys that a list may have.
        max_keys: usize,
    },
}

impl SolveError {
    pub(crate) fn unless_reached(outcome: Outcome, rounds: u64) -> Result<(), Self> {
        if outcome.is_reached() { Ok(()) } else { Err(Self::Unfinished { outcome, rounds }) }
    }
}
