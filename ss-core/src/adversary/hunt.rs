//! Stochastic hill climbing with restarts, over starts and daemons.
//!
//! A candidate is a start, a daemon's [policy](super::policy) and a seed for the rules' draws. Its
//! score is the cost of its run, and a run that does not become legitimate beats all others.
//!
//! 1. Draw a few candidates at random, and keep the best.
//! 2. Mutate it a little, and keep the mutant unless its score is lower.
//! 3. After 200 n mutants in a row without a gain, go back to 1.
//!
//! Each candidate costs one whole simulation. The search ends when its allowance is spent.

use alloc::vec::Vec;
use core::fmt;

use super::Cost;
use super::policy::{Policy, PolicyDaemon};
use crate::daemon::Daemon;
use crate::sim::{Budget, Outcome, Simulator, StateCountError, Statistics, Until};
use crate::{Corruptible, Legitimacy, Network, NodeIndex, Noise, Rng, arbitrary_states};

/// How many random candidates a climb draws before it begins to mutate the best.
const RANDOM_RUNS: u32 = 8;

/// A seeded search for the slowest run, which shapes the daemon as well as the start.
///
/// It needs no hint. Its daemons rank the nodes, may look one move ahead to keep many nodes
/// enabled, and may let some nodes move together. It changes a state, a rank or the policy, keeps
/// the change unless the run got faster, and begins afresh when it is stuck. All its daemons are
/// weakly fair, and see the results of random draws before they choose.
///
/// ```
/// use ss_core::adversary::Hunt;
/// use ss_core::sim::Budget;
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let network = Ring::new(8).network()?;
/// let slow = Hunt::new(&Maximum, &network).effort(100_000).run();
/// let again = slow.simulator(Maximum, network)?.recover(Budget::rounds(100));
/// assert!(again.steps > 14 && again.steps == slow.statistics().steps());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Hunt<'a, A: Legitimacy> {
    algorithm: &'a A,
    network: &'a Network<A::Weight>,
    cost: Cost,
    one_at_a_time: bool,
    allowance: Allowance,
    seed: u64,
    budget: Budget,
}

/// How much more a hunt may do.
#[derive(Clone, Copy, Debug)]
struct Allowance {
    looks: u64,
    runs: u64,
}

impl Allowance {
    fn is_spent(self) -> bool {
        self.looks == 0 || self.runs == 0
    }

    fn spend_on_run(&mut self, looks: u64) {
        self.looks = self.looks.saturating_sub(looks);
        self.runs = self.runs.saturating_sub(1);
    }
}

/// All that fixes a run.
#[derive(Clone, Debug)]
struct Candidate<S> {
    start: Vec<S>,
    policy: Policy,
    seed: u64,
}

/// The slowest run that a [`Hunt`] found.
#[derive(Clone, Debug)]
pub struct SlowRun<S> {
    candidate: Candidate<S>,
    outcome: Outcome,
    statistics: Statistics,
}

impl<'a, A: Legitimacy + Corruptible + Clone> Hunt<'a, A> {
    /// A hunt for the most steps, from seed 0, with an effort of 25 million and
    /// [`Budget::quadratic`] for each run.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        Self {
            algorithm,
            network,
            cost: Cost::Steps,
            one_at_a_time: false,
            allowance: Allowance { looks: 25_000_000, runs: u64::MAX },
            seed: 0,
            budget: Budget::quadratic(network.node_count()),
        }
    }

    /// Sets what is maximized.
    pub fn cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    /// Keeps to central daemons, which move one node in a step.
    pub fn central(self) -> Self {
        Self { one_at_a_time: true, ..self }
    }

    /// Sets how long to search, as the number of times that a daemon looks at a node. Unlike a
    /// time, that lets a seed give the same result on any machine. At least one run is made, and none is cut short.
    pub fn effort(self, looks: u64) -> Self {
        Self { allowance: Allowance { looks, ..self.allowance }, ..self }
    }

    /// Also stops the search after this many runs; at least one is made.
    pub fn max_runs(self, runs: u64) -> Self {
        Self { allowance: Allowance { runs, ..self.allowance }, ..self }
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
    pub fn run(&self) -> SlowRun<A::State> {
        let (rng, mut allowance) = (&mut Rng::new(self.seed), self.allowance);
        let mut slowest = self.climb(rng, &mut allowance);
        while !allowance.is_spent() && slowest.outcome.is_reached() {
            let rival = self.climb(rng, &mut allowance);
            if self.score(&rival) > self.score(&slowest) {
                slowest = rival;
            }
        }
        slowest
    }

    /// Climbs from a random candidate, until it has gone long without a gain.
    fn climb(&self, rng: &mut Rng, allowance: &mut Allowance) -> SlowRun<A::State> {
        let patience = 200 * self.network.node_count() as u64;
        let mut best = self.trial(self.random_candidate(rng), allowance);
        let (mut random_runs, mut stalled) = (1..RANDOM_RUNS, 0);
        while !allowance.is_spent() && stalled < patience && best.outcome.is_reached() {
            let candidate = match random_runs.next() {
                Some(_) => self.random_candidate(rng),
                None => self.mutate(&best.candidate, rng),
            };
            let rival = self.trial(candidate, allowance);
            let order = self.score(&rival).cmp(&self.score(&best));
            stalled = if order.is_gt() { 0 } else { stalled + 1 };
            // A tie moves on too, so that the climb can cross a plateau.
            if order.is_ge() {
                best = rival;
            }
        }
        best
    }

    fn random_candidate(&self, rng: &mut Rng) -> Candidate<A::State> {
        Candidate {
            start: arbitrary_states(self.algorithm, self.network, rng.next_u64()),
            policy: Policy::random(self.network.node_count(), self.one_at_a_time, rng),
            seed: rng.next_u64(),
        }
    }

    /// Makes one change, mostly to a node's first state, and then more with odds of one in three.
    fn mutate(&self, candidate: &Candidate<A::State>, rng: &mut Rng) -> Candidate<A::State> {
        let mut candidate = candidate.clone();
        loop {
            let node = NodeIndex(rng.below(candidate.start.len() as u64) as u32);
            match rng.below(32) {
                0 => candidate.policy.change_tactics(rng),
                1 => candidate.seed = rng.next_u64(),
                2..10 => candidate.policy.change_role(node, self.one_at_a_time, rng),
                _ => {
                    let noise = &mut Noise::new(self.network, node, rng.next_u64());
                    candidate.start[node.get()] = self.algorithm.arbitrary_state(noise);
                }
            }
            if !rng.one_in(3) {
                return candidate;
            }
        }
    }

    fn trial(
        &self,
        candidate: Candidate<A::State>,
        allowance: &mut Allowance,
    ) -> SlowRun<A::State> {
        let mut simulator = Simulator::new(
            self.algorithm.clone(),
            self.network.clone(),
            candidate.start.clone(),
            PolicyDaemon::new(candidate.policy.clone()),
            candidate.seed,
        );
        let outcome = simulator.run(Until::Legitimate, self.budget);
        let setting_up = 32 + (candidate.start.len() + self.network.link_count()) as u64;
        allowance.spend_on_run(setting_up + simulator.daemon().looks);
        SlowRun { candidate, outcome, statistics: simulator.statistics().clone() }
    }

    /// Ordered so that a run that fails is above all others.
    fn score(&self, run: &SlowRun<A::State>) -> (bool, u64) {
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
        let Candidate { start, policy, seed } = self.candidate.clone();
        Simulator::builder(algorithm, network)
            .daemon(PolicyDaemon::new(policy))
            .seed(seed)
            .build_from(start)
    }
}

impl<A: Legitimacy> fmt::Debug for Hunt<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hunt")
            .field("cost", &self.cost)
            .field("effort", &self.allowance.looks)
            .finish_non_exhaustive()
    }
}
