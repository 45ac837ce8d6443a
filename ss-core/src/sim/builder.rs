use alloc::vec::Vec;
use core::fmt;

use super::{Simulator, StateCountError};
use crate::daemon::{BuiltIn, Daemon, DaemonKind, Synchronous};
use crate::{Algorithm, Corruptible, Legitimacy, Network, arbitrary_states, clean_states};

type Start<A> = fn(&A, &Network<<A as Algorithm>::Weight>, u64) -> Vec<<A as Algorithm>::State>;

/// Sets up a [`Simulator`]. The defaults are the synchronous daemon, seed 0 and a clean start.
#[must_use]
pub struct SimulatorBuilder<A: Algorithm, D = Synchronous> {
    algorithm: A,
    network: Network<A::Weight>,
    daemon: D,
    seed: u64,
    start: Start<A>,
}

impl<A: Legitimacy> Simulator<A> {
    /// Begins to set up a run of `algorithm` on `network`.
    pub fn builder(algorithm: A, network: Network<A::Weight>) -> SimulatorBuilder<A> {
        let start: Start<A> = |algorithm, network, _| clean_states(algorithm, network);
        SimulatorBuilder { algorithm, network, daemon: Synchronous, seed: 0, start }
    }
}

impl<A: Legitimacy, D> SimulatorBuilder<A, D> {
    /// Sets the daemon: a [`Daemon`], or a [`DaemonKind`] (see [`BuildWithKind`]).
    pub fn daemon<E>(self, daemon: E) -> SimulatorBuilder<A, E> {
        let Self { algorithm, network, seed, start, .. } = self;
        SimulatorBuilder { algorithm, network, daemon, seed, start }
    }

    /// Sets the seed of the arbitrary start, the daemon, randomized rules and faults.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Starts every node in an arbitrary state.
    pub fn arbitrary_start(self) -> Self
    where
        A: Corruptible,
    {
        Self { start: arbitrary_states, ..self }
    }
}

impl<A: Legitimacy, D: Daemon<A>> SimulatorBuilder<A, D> {
    /// The simulator, before its first step.
    pub fn build(self) -> Simulator<A, D> {
        let states = (self.start)(&self.algorithm, &self.network, self.seed);
        Simulator::new(self.algorithm, self.network, states, self.daemon, self.seed)
    }

    /// The simulator, starting from `states` in the network's order, whatever start was set.
    ///
    /// # Errors
    /// If there is not exactly one state for each node.
    pub fn build_from(self, states: Vec<A::State>) -> Result<Simulator<A, D>, StateCountError> {
        StateCountError::check(&self.network, &states)?;
        Ok(Simulator::new(self.algorithm, self.network, states, self.daemon, self.seed))
    }
}

/// Finishes a builder whose daemon was given by its kind. `use ss_core::*` brings it into scope.
///
/// ```
/// use ss_core::{daemon::DaemonKind, sim::Simulator, *};
#[doc = include_str!("../doc_fixture.md")]
///
/// let simulator = Simulator::builder(Maximum, Ring::new(5).network()?).daemon(DaemonKind::Central).build();
/// assert_eq!(simulator.daemon().kind(), DaemonKind::Central);
/// # Ok::<(), NetworkError>(())
/// ```
// A kind cannot be a `Daemon` itself: some kinds need memory, and `Daemon::name` would hide
// `DaemonKind::name` behind a reference. Converting in `daemon` would break its inference.
pub trait BuildWithKind<A: Legitimacy> {
    /// As [`SimulatorBuilder::build`].
    fn build(self) -> Simulator<A, BuiltIn>;

    /// As [`SimulatorBuilder::build_from`].
    ///
    /// # Errors
    /// If there is not exactly one state for each node.
    fn build_from(self, states: Vec<A::State>) -> Result<Simulator<A, BuiltIn>, StateCountError>;
}

impl<A: Legitimacy> BuildWithKind<A> for SimulatorBuilder<A, DaemonKind> {
    fn build(self) -> Simulator<A, BuiltIn> {
        let daemon = self.daemon.daemon();
        self.daemon(daemon).build()
    }

    fn build_from(self, states: Vec<A::State>) -> Result<Simulator<A, BuiltIn>, StateCountError> {
        let daemon = self.daemon.daemon();
        self.daemon(daemon).build_from(states)
    }
}

impl<A: Algorithm, D> fmt::Debug for SimulatorBuilder<A, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimulatorBuilder")
            .field("algorithm", &self.algorithm.name())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
