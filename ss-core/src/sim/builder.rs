use alloc::vec::Vec;
use core::fmt;

use super::{Simulator, StateCountError};
use crate::daemon::{Daemon, Synchronous};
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

impl<A: Legitimacy, D: Daemon<A>> SimulatorBuilder<A, D> {
    /// Sets the daemon.
    pub fn daemon<E: Daemon<A>>(self, daemon: E) -> SimulatorBuilder<A, E> {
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

impl<A: Algorithm, D> fmt::Debug for SimulatorBuilder<A, D> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SimulatorBuilder")
            .field("algorithm", &self.algorithm.name())
            .field("seed", &self.seed)
            .finish_non_exhaustive()
    }
}
