use alloc::vec::Vec;
use core::fmt;

use super::Cost;
use super::scheme::{Scheme, Schemer};
use crate::daemon::Daemon;
use crate::sim::{Budget, Outcome, Simulator, StateCountError, Statistics, Until};
use crate::{Corruptible, Legitimacy, Network, NodeIndex, Noise, Rng, arbitrary_states};

/// How many fresh runs a climb chooses its foot from.
const FRESH_RUNS: u32 = 8;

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
    effort: u64,
    seed: u64,
    budget: Budget,
}

/// All that fixes a run.
#[derive(Clone, Debug)]
struct Plan<S> {
    start: Vec<S>,
    scheme: Scheme,
    seed: u64,
}

/// The slowest run that a [`Hunt`] found.
#[derive(Clone, Debug)]
pub struct SlowRun<S> {
    plan: Plan<S>,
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
            effort: 25_000_000,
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

    /// Sets how long to search, in looks at a node, so that a seed gives the same result on any
    /// machine. At least one run is made, and none is cut short.
    pub fn effort(self, looks: u64) -> Self {
        Self { effort: looks, ..self }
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
        let (rng, effort) = (&mut Rng::new(self.seed), &mut { self.effort });
        let mut slowest = self.climb(rng, effort);
        while *effort > 0 && slowest.outcome.is_reached() {
            let rival = self.climb(rng, effort);
            if self.badness(&rival) > self.badness(&slowest) {
                slowest = rival;
            }
        }
        slowest
    }

    /// Climbs from a fresh run, until it has gone long without a gain.
    fn climb(&self, rng: &mut Rng, effort: &mut u64) -> SlowRun<A::State> {
        let patience = 200 * self.network.node_count() as u64;
        let mut top = self.trial(self.fresh_plan(rng), effort);
        let (mut fresh_runs, mut stalled) = (1..FRESH_RUNS, 0);
        while *effort > 0 && stalled < patience && top.outcome.is_reached() {
            let plan = match fresh_runs.next() {
                Some(_) => self.fresh_plan(rng),
                None => self.plan_near(&top.plan, rng),
            };
            let rival = self.trial(plan, effort);
            let order = self.badness(&rival).cmp(&self.badness(&top));
            stalled = if order.is_gt() { 0 } else { stalled + 1 };
            // A tie moves on too, so that the climb can cross a plateau.
            if order.is_ge() {
                top = rival;
            }
        }
        top
    }

    fn fresh_plan(&self, rng: &mut Rng) -> Plan<A::State> {
        Plan {
            start: arbitrary_states(self.algorithm, self.network, rng.next_u64()),
            scheme: Scheme::random(self.network.node_count(), self.one_at_a_time, rng),
            seed: rng.next_u64(),
        }
    }

    fn plan_near(&self, plan: &Plan<A::State>, rng: &mut Rng) -> Plan<A::State> {
        let mut plan = plan.clone();
        loop {
            let node = NodeIndex(rng.below(plan.start.len() as u64) as u32);
            match rng.below(32) {
                0 => plan.scheme.change_policy(rng),
                1 => plan.seed = rng.next_u64(),
                2..10 => plan.scheme.change_role(node, self.one_at_a_time, rng),
                _ => {
                    let noise = &mut Noise::new(self.network, node, rng.next_u64());
                    plan.start[node.get()] = self.algorithm.arbitrary_state(noise);
                }
            }
            if !rng.one_in(3) {
                return plan;
            }
        }
    }

    fn trial(&self, plan: Plan<A::State>, effort: &mut u64) -> SlowRun<A::State> {
        let mut simulator = Simulator::new(
            self.algorithm.clone(),
            self.network.clone(),
            plan.start.clone(),
            Schemer::new(plan.scheme.clone()),
            plan.seed,
        );
        let outcome = simulator.run(Until::Legitimate, self.budget);
        let setting_up = 32 + (plan.start.len() + self.network.link_count()) as u64;
        *effort = effort.saturating_sub(setting_up + simulator.daemon().looks);
        SlowRun { plan, outcome, statistics: simulator.statistics().clone() }
    }

    fn badness(&self, run: &SlowRun<A::State>) -> (bool, u64) {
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
        let Plan { start, scheme, seed } = self.plan.clone();
        Simulator::builder(algorithm, network)
            .daemon(Schemer::new(scheme))
            .seed(seed)
            .build_from(start)
    }
}

impl<A: Legitimacy> fmt::Debug for Hunt<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hunt")
            .field("cost", &self.cost)
            .field("effort", &self.effort)
            .finish_non_exhaustive()
    }
}
