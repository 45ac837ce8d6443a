//! The forerunner of [`Hunt`](super::Hunt), kept so that its seeds give the same runs.
#![expect(deprecated, reason = "this is the deprecated code")]

use alloc::vec::Vec;
use core::fmt;

use super::Cost;
use crate::daemon::{BuiltIn, DaemonKind};
use crate::sim::{Budget, Outcome, Simulator, StateCountError, Statistics, Until};
use crate::{Corruptible, Legitimacy, Network, NodeIndex, Noise, Rng, arbitrary_states};

/// A seeded search for the run that is slowest to become legitimate under the built-in daemons.
/// [`Hunt`](super::Hunt) also shapes the daemon, and finds far more steps and moves.
///
/// A quarter of the trials are drawn afresh. The rest climb from the slowest so far, by changing
/// a few nodes' states or the schedule. The defaults are 100 trials, seed 0, cost in rounds, all
/// built-in daemons, and 1,000 + 20 n² rounds a trial.
#[deprecated(note = "use `Hunt`, which also shapes the daemon")]
#[must_use]
pub struct Search<'a, A: Legitimacy> {
    algorithm: &'a A,
    network: &'a Network<A::Weight>,
    daemons: &'a [DaemonKind],
    cost: Cost,
    trials: u64,
    seed: u64,
    budget: Budget,
}

/// The slowest run that a [`Search`] found.
#[derive(Clone, Debug)]
#[deprecated(note = "use `Hunt`, whose result is a `SlowRun`")]
pub struct Slowest<S> {
    start: Vec<S>,
    daemon: DaemonKind,
    seed: u64,
    outcome: Outcome,
    statistics: Statistics,
}

impl<'a, A: Legitimacy + Corruptible + Clone> Search<'a, A> {
    /// A search with the defaults.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        let budget = Budget::quadratic(network.node_count());
        Self {
            algorithm,
            network,
            daemons: DaemonKind::ALL,
            cost: Cost::Rounds,
            trials: 100,
            seed: 0,
            budget,
        }
    }

    /// Sets the daemons to try; with none, the synchronous one is used.
    pub fn daemons(self, daemons: &'a [DaemonKind]) -> Self {
        Self { daemons, ..self }
    }

    /// Sets what is maximized.
    pub fn cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    /// Sets the number of runs to try; at least one is.
    pub fn trials(self, trials: u64) -> Self {
        Self { trials, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how long one run may take.
    pub fn budget(self, budget: Budget) -> Self {
        Self { budget, ..self }
    }

    /// Searches. It stops early at a run that does not become legitimate.
    pub fn run(&self) -> Slowest<A::State> {
        let rng = &mut Rng::new(self.seed);
        let mut slowest = self.fresh_trial(rng);
        for trial in 1..self.trials {
            if !slowest.outcome.is_reached() {
                break;
            }
            let rival = if trial < self.trials / 4 {
                self.fresh_trial(rng)
            } else {
                self.trial_near(&slowest, rng)
            };
            // A tie moves on too, so that the search can cross a plateau.
            if !rival.outcome.is_reached() || self.cost_of(&rival) >= self.cost_of(&slowest) {
                slowest = rival;
            }
        }
        slowest
    }

    fn fresh_trial(&self, rng: &mut Rng) -> Slowest<A::State> {
        self.trial(
            arbitrary_states(self.algorithm, self.network, rng.next_u64()),
            self.any_schedule(rng),
        )
    }

    fn trial_near(&self, run: &Slowest<A::State>, rng: &mut Rng) -> Slowest<A::State> {
        let mut start = run.start.clone();
        if start.is_empty() || rng.one_in(4) {
            return self.trial(start, self.any_schedule(rng));
        }
        for _ in 0..=rng.below(3) {
            let node = NodeIndex(rng.below(start.len() as u64) as u32);
            start[node.get()] =
                self.algorithm.arbitrary_state(&mut Noise::new(self.network, node, rng.next_u64()));
        }
        self.trial(start, (run.daemon, run.seed))
    }

    fn any_schedule(&self, rng: &mut Rng) -> (DaemonKind, u64) {
        (rng.pick(self.daemons).copied().unwrap_or(DaemonKind::Synchronous), rng.next_u64())
    }

    fn trial(&self, start: Vec<A::State>, (daemon, seed): (DaemonKind, u64)) -> Slowest<A::State> {
        let mut simulator = Simulator::new(
            self.algorithm.clone(),
            self.network.clone(),
            start.clone(),
            daemon.daemon(),
            seed,
        );
        let outcome = simulator.run(Until::Legitimate, self.budget);
        Slowest { start, daemon, seed, outcome, statistics: simulator.statistics().clone() }
    }

    fn cost_of(&self, run: &Slowest<A::State>) -> u64 {
        self.cost.of(&run.statistics)
    }
}

impl<S: Clone> Slowest<S> {
    /// How the run ended. Anything but [`Outcome::Reached`] may be a bug in the algorithm.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// What the run cost.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// The run's daemon.
    pub fn daemon(&self) -> DaemonKind {
        self.daemon
    }

    /// A simulator that will repeat the run, given the algorithm and network of the search.
    ///
    /// # Errors
    /// If the network has another size.
    pub fn simulator<A: Legitimacy<State = S>>(
        &self,
        algorithm: A,
        network: Network<A::Weight>,
    ) -> Result<Simulator<A, BuiltIn>, StateCountError> {
        Simulator::builder(algorithm, network)
            .daemon(self.daemon.daemon())
            .seed(self.seed)
            .build_from(self.start.clone())
    }
}

impl<A: Legitimacy> fmt::Debug for Search<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search")
            .field("cost", &self.cost)
            .field("trials", &self.trials)
            .finish_non_exhaustive()
    }
}
