//! The hunt: two searches that take turns, and share the slowest run so far.
//!
//! [Hill climbing](super::climb) is good at finding a bad start, and [beam search](super::beam) at
//! finding a schedule that no simple policy describes. Which of them matters depends on the
//! algorithm, so the beams get a small share of the effort until they hold the record. The climb
//! always gets half or more, and does not depend on what the beams find.

use core::fmt;

use super::Cost;
use super::policy::Concurrency;
use super::trial::{Problem, SlowRun};
use super::widening::Widening;
use crate::sim::Budget;
use crate::{Corruptible, Legitimacy, Network, Rng};

/// A seeded search for the slowest run, which shapes the daemon as well as the start.
///
/// It needs no hint, and searches in two ways.
///
/// - **Hill climbing.** Its daemons rank the nodes, may look one move ahead to keep many nodes
///   enabled, and may let some nodes move together; for [`Cost::Rounds`] it also tries the built-in
///   daemons. It changes a state, a rank or the daemon, keeps the change unless the run got faster,
///   and begins afresh when it is stuck.
/// - **Beam search**, for steps and moves. It follows many schedules at once, one move at a time,
///   and keeps those that leave most nodes enabled. Its memory has a bound that does not depend
///   on the effort.
///
/// All its daemons are weakly fair (the random ones with probability 1), and may see the results
/// of random draws before they choose.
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
    problem: Problem<'a, A>,
    max_looks: u64,
    max_runs: u64,
    seed: u64,
}

impl<'a, A: Legitimacy + Corruptible + Clone> Hunt<'a, A> {
    /// A hunt for the most steps, from seed 0, with an effort of 50 million and
    /// [`Budget::quadratic`] for each run.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        let problem = Problem {
            algorithm,
            network,
            cost: Cost::Steps,
            concurrency: Concurrency::Distributed,
            budget: Budget::quadratic(network.node_count()),
        };
        Self { problem, max_looks: 50_000_000, max_runs: u64::MAX, seed: 0 }
    }

    /// Sets what is maximized.
    pub fn cost(self, cost: Cost) -> Self {
        Self { problem: Problem { cost, ..self.problem }, ..self }
    }

    /// Keeps to central daemons, which move one node in a step.
    pub fn central(self) -> Self {
        Self { problem: Problem { concurrency: Concurrency::Central, ..self.problem }, ..self }
    }

    /// Keeps to locally central daemons, which never move two neighbours in the same step.
    ///
    /// ```
    /// use ss_core::{adversary::{Cost, Hunt}, protocol::Protocol, sim::Budget, *};
    ///
    /// let colouring = Protocol::new("colouring", 0..3, |node| {
    ///     let is_taken = |colour| node.neighbors().any(|other| *other.state == colour);
    ///     let free = (0..3).find(|&colour| !is_taken(colour)).unwrap_or(0);
    ///     Rule::new("Recolour").when(is_taken(*node.state()), || free)
    /// })
    /// .legitimate(|all| all.enabled_count() == 0);
    ///
    /// // Neighbours that move together can clash for ever.
    /// let ring = Ring::new(4).network()?;
    /// let hunt = || Hunt::new(&colouring, &ring).cost(Cost::Rounds).budget(Budget::rounds(50));
    /// assert!(!hunt().max_runs(500).run().outcome().is_reached());
    /// assert!(hunt().locally_central().max_runs(500).run().outcome().is_reached());
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub fn locally_central(self) -> Self {
        let concurrency = Concurrency::LocallyCentral;
        Self { problem: Problem { concurrency, ..self.problem }, ..self }
    }

    /// Sets how long to search, as the number of times that it looks at a node. Unlike a time,
    /// that lets a seed give the same result on any machine. At least one run is made, and none is
    /// cut short.
    pub fn effort(self, looks: u64) -> Self {
        Self { max_looks: looks, ..self }
    }

    /// Also stops the search after this many runs; at least one is made. A beam search counts as
    /// one, and all of them together take no more effort than the other runs.
    pub fn max_runs(self, runs: u64) -> Self {
        Self { max_runs: runs, ..self }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how long one run may take.
    pub fn budget(self, budget: Budget) -> Self {
        Self { problem: Problem { budget, ..self.problem }, ..self }
    }

    /// Searches. It stops early at a run that does not become legitimate.
    pub fn run(&self) -> SlowRun<A::State> {
        let problem = &self.problem;
        let (rng, mut climb_looks) = (&mut Rng::new(self.seed), 0);
        let mut climb = problem.begin_climb(rng, &mut climb_looks);
        let mut beams = Widening::new(!self.seed, 4 * climb_looks);
        let mut slowest = climb.best.clone();
        for _ in 1..self.max_runs {
            let looks_left = self.max_looks.saturating_sub(climb_looks + beams.looks);
            if looks_left == 0 || !slowest.outcome().is_reached() {
                break;
            }
            let replayed;
            let rival = if beams.looks_after_next() <= self.beams_share(&slowest, climb_looks) {
                let max_looks = looks_left.min(climb_looks - beams.looks);
                replayed = beams.search(problem, &slowest, max_looks);
                &replayed
            } else {
                problem.climb_on(&mut climb, rng, &mut climb_looks);
                &climb.best
            };
            if problem.score(rival) > problem.score(&slowest) {
                slowest = rival.clone();
            }
        }
        slowest
    }

    /// The effort that is due to the beam searches, once the climb has had `climb_looks`.
    fn beams_share(&self, slowest: &SlowRun<A::State>, climb_looks: u64) -> u64 {
        let beams_lead = slowest.candidate.plan.has_script();
        match self.problem.cost {
            // The most steps tend to make few rounds.
            Cost::Rounds => 0,
            Cost::Steps | Cost::Moves if beams_lead => climb_looks / 4 * 3,
            Cost::Steps | Cost::Moves => climb_looks / 8,
        }
    }
}

impl<A: Legitimacy> fmt::Debug for Hunt<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Hunt")
            .field("cost", &self.problem.cost)
            .field("effort", &self.max_looks)
            .finish_non_exhaustive()
    }
}
