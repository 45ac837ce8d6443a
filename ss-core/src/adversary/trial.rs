//! One run of a hunt: what fixes it, and how it is made and judged.

use alloc::vec::Vec;

use super::Cost;
use super::plan::{Plan, PlanDaemon};
use super::policy::Concurrency;
use crate::daemon::Daemon;
use crate::sim::{Budget, Outcome, Simulator, StateCountError, Statistics, Until};
use crate::{Legitimacy, Network};

/// What a hunt is after.
pub(super) struct Problem<'a, A: Legitimacy> {
    pub(super) algorithm: &'a A,
    pub(super) network: &'a Network<A::Weight>,
    pub(super) cost: Cost,
    pub(super) concurrency: Concurrency,
    pub(super) budget: Budget,
}

/// All that fixes a run.
#[derive(Clone, Debug)]
pub(super) struct Candidate<S> {
    pub(super) start: Vec<S>,
    pub(super) plan: Plan,
    /// The seed of the rules' draws.
    pub(super) seed: u64,
}

/// The slowest run that a [`Hunt`](super::Hunt) found.
#[derive(Clone, Debug)]
pub struct SlowRun<S> {
    pub(super) candidate: Candidate<S>,
    outcome: Outcome,
    statistics: Statistics,
}

impl<A: Legitimacy + Clone> Problem<'_, A> {
    /// Makes the run, and adds its effort to `looks`.
    pub(super) fn trial(
        &self,
        candidate: Candidate<A::State>,
        looks: &mut u64,
    ) -> SlowRun<A::State> {
        let mut simulator = Simulator::new(
            self.algorithm.clone(),
            self.network.clone(),
            candidate.start.clone(),
            candidate.plan.daemon(),
            candidate.seed,
        );
        let outcome = simulator.run(Until::Legitimate, self.budget);
        let statistics = simulator.statistics().clone();
        let (nodes, links) = (candidate.start.len() as u64, self.network.link_count() as u64);
        let setting_up = 32 + nodes + links;
        *looks += setting_up
            + match simulator.daemon() {
                PlanDaemon::Hostile { policy, .. } => policy.looks,
                // About what a policy pays for a move: the node twice, and its neighbours.
                PlanDaemon::BuiltIn(_) => statistics.moves() * (2 + 2 * links / nodes.max(1)),
            };
        SlowRun { candidate, outcome, statistics }
    }

    /// Ordered so that a run that fails is above all others.
    pub(super) fn score(&self, run: &SlowRun<A::State>) -> (bool, u64) {
        (!run.outcome.is_reached(), self.cost.of(&run.statistics))
    }
}

impl<S: Clone> SlowRun<S> {
    /// How the run ended. Anything but [`Outcome::Reached`] may be a bug in the algorithm.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// What the run cost.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// A simulator that will repeat the run, given the algorithm and network of the hunt.
    ///
    /// # Errors
    /// If the network has another size.
    pub fn simulator<A: Legitimacy<State = S>>(
        &self,
        algorithm: A,
        network: Network<A::Weight>,
    ) -> Result<Simulator<A, impl Daemon<A> + Clone + use<A, S>>, StateCountError> {
        let Candidate { start, plan, seed } = self.candidate.clone();
        Simulator::builder(algorithm, network).daemon(plan.daemon()).seed(seed).build_from(start)
    }
}
