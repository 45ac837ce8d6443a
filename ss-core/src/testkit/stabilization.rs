//! The test of convergence, closure and behaviour: random runs first, and then the checker.

use core::fmt::Debug;
use std::{boxed::Box, format, string::String, string::ToString};

use proptest::prelude::Strategy;
use proptest::test_runner::TestRunner;

use super::audit;
#[cfg(feature = "check")]
use super::failure::FailedCase;
use super::failure::TestFailure;
use super::lemmas::{has_lemmas, watch_lemmas};
use super::random_runs::{AnyNetworks, DrawnNetwork, RandomRuns};
#[cfg(feature = "check")]
use super::small_cases::SmallCases;
use super::watch::{BehaviourOn, require_legitimate, watch};
use crate::behaviour::Behaviour;
use crate::daemon::DaemonKind;
use crate::sim::{Budget, Simulator, Until};
use crate::{Corruptible, Legitimacy, Network, arbitrary_states};

/// How many steps of each run are checked against a plain simulator.
const AUDITED_STEPS: u64 = 200;

/// Asserts that the algorithm made by `algorithm` converges and stays legitimate, on 256 of
/// `networks`, from arbitrary starts and under every built-in daemon.
///
/// With the `check` feature, the smallest of those networks then go to the checker, which finds
/// the rare start or schedule that random runs miss; see [`StabilizationTest::checker_steps`].
///
/// ```
/// use proptest::strategy::Just;
/// use ss_core::testkit::{assert_stabilizes, strategy};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// assert_stabilizes(strategy::networks(0..=10, Just(())), |_network| Maximum);
/// ```
///
/// # Panics
/// With the smallest failing network that shrinking finds, its start, daemon and seed; or with
/// the checker's counterexample.
#[track_caller]
pub fn assert_stabilizes<A: Legitimacy<Weight: Debug> + Corruptible>(
    networks: impl Strategy<Value = Network<A::Weight>>,
    algorithm: impl Fn(&Network<A::Weight>) -> A,
) {
    if let Err(failure) = StabilizationTest::new().run(networks, algorithm) {
        panic!("{failure}");
    }
}

/// As [`assert_stabilizes`], and the statements made by `behaviour` must hold too.
///
/// Each run goes on once it is legitimate. Every step must obey; what should happen again and
/// again must do so three times, and what should hold in the end must hold for three stretches of
/// [`closure_rounds`](StabilizationTest::closure_rounds), each within the test's
/// [`patience`](StabilizationTest::patience). That is evidence; the checker decides the small cases.
///
/// Lemmas are watched from the start of each run, until `closure_rounds` after it is legitimate.
/// The goal of a premise that has held by then must follow within that `patience`.
///
/// ```
/// use proptest::strategy::Just;
/// use ss_core::behaviour::Behaviour;
/// use ss_core::testkit::{assert_behaves, strategy};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// assert_behaves(
///     strategy::networks(0..=10, Just(())),
///     |_network| Maximum,
///     |_network| Behaviour::new().in_the_end_always("all rest", |all| all.enabled_count() == 0),
/// );
/// ```
///
/// # Panics
/// As `assert_stabilizes` does, naming the statement.
#[track_caller]
pub fn assert_behaves<'a, A: Legitimacy<Weight: Debug> + Corruptible>(
    networks: impl Strategy<Value = Network<A::Weight>>,
    algorithm: impl Fn(&Network<A::Weight>) -> A,
    behaviour: impl Fn(&Network<A::Weight>) -> Behaviour<'a, A::State, A::Weight>,
) {
    if let Err(failure) = StabilizationTest::new().run_with(networks, algorithm, behaviour) {
        panic!("{failure}");
    }
}

/// [`assert_stabilizes`] with settings, and with the failure as a value.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct StabilizationTest {
    cases: u32,
    seed: u64,
    budget: fn(usize) -> Budget,
    closure_rounds: u64,
    daemons: &'static [DaemonKind],
    patience: fn(usize) -> u64,
    #[cfg_attr(not(feature = "check"), expect(dead_code, reason = "only the checker spends them"))]
    checker_steps: u64,
}

impl StabilizationTest {
    /// 256 cases from seed 0, each with [`Budget::quadratic`] and then 20 rounds of closure.
    pub fn new() -> Self {
        Self {
            cases: 256,
            seed: 0,
            budget: Budget::quadratic,
            closure_rounds: 20,
            daemons: DaemonKind::ALL,
            patience: |nodes| Budget::quadratic(nodes).round_limit(),
            checker_steps: 4_000_000,
        }
    }

    /// Sets the number of runs; at least one is made.
    pub fn cases(self, cases: u32) -> Self {
        Self { cases: cases.max(1), ..self }
    }

    /// Sets the daemons to try; with none, the synchronous one is used.
    pub fn daemons(self, daemons: &'static [DaemonKind]) -> Self {
        Self {
            daemons: if daemons.is_empty() { &[DaemonKind::Synchronous] } else { daemons },
            ..self
        }
    }

    /// Sets the seed.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how long a run may take to converge, by its number of nodes.
    pub fn budget(self, budget: fn(usize) -> Budget) -> Self {
        Self { budget, ..self }
    }

    /// Sets how many more rounds the run must then stay legitimate.
    pub fn closure_rounds(self, closure_rounds: u64) -> Self {
        Self { closure_rounds, ..self }
    }

    /// Sets how many rounds a statement of behaviour may take to come true, by the number of
    /// nodes. The default is that of [`Budget::quadratic`].
    pub fn patience(self, rounds: fn(usize) -> u64) -> Self {
        Self { patience: rounds, ..self }
    }

    /// Sets about how many steps the checker may explore in all, where the `check` feature is on.
    /// The default is 4 million, and 0 leaves the checker out.
    ///
    /// It takes the networks drawn, from the smallest up, while configurations × 2ⁿ fits what is
    /// left. A node's states are found by drawing arbitrary ones, and may be at most 100. The
    /// daemon is weakly fair, chooses among a node's moves, and is distributed, central or
    /// synchronous as far as those are among the test's [`daemons`](Self::daemons).
    pub fn checker_steps(self, checker_steps: u64) -> Self {
        Self { checker_steps, ..self }
    }

    /// Runs the test. Each run's first steps are also [audited](audit()).
    ///
    /// # Errors
    /// With the failure, shrunk. A panic in a rule counts as one.
    pub fn run<A: Legitimacy<Weight: Debug> + Corruptible>(
        &self,
        networks: impl Strategy<Value = Network<A::Weight>>,
        algorithm: impl Fn(&Network<A::Weight>) -> A,
    ) -> Result<(), TestFailure<A::Weight>> {
        self.run_with(networks, algorithm, |_| Behaviour::new())
    }

    /// As [`run`](Self::run), with the statements of [`assert_behaves`].
    ///
    /// # Errors
    /// With the failure, shrunk.
    pub fn run_with<'a, A: Legitimacy<Weight: Debug> + Corruptible>(
        &self,
        networks: impl Strategy<Value = Network<A::Weight>>,
        algorithm: impl Fn(&Network<A::Weight>) -> A,
        behaviour: impl Fn(&Network<A::Weight>) -> Behaviour<'a, A::State, A::Weight>,
    ) -> Result<(), TestFailure<A::Weight>> {
        let draw = |runner: &mut TestRunner| {
            networks.new_tree(runner).map(|tree| Box::new(tree) as DrawnNetwork<'_, A::Weight>)
        };
        self.run_erased(AnyNetworks(&draw), &algorithm, &behaviour)
    }

    /// All of a test that is compiled once for each algorithm, however many tests it has.
    fn run_erased<A: Legitimacy<Weight: Debug> + Corruptible>(
        &self,
        networks: AnyNetworks<'_, A::Weight>,
        algorithm: &dyn Fn(&Network<A::Weight>) -> A,
        behaviour: BehaviourOn<'_, '_, A::State, A::Weight>,
    ) -> Result<(), TestFailure<A::Weight>> {
        let runs = RandomRuns {
            cases: self.cases,
            seed: self.seed,
            daemons: self.daemons,
            trial: &|network, daemon, seed| {
                self.trial(algorithm, &behaviour(network), network, daemon, seed)
            },
            describe_start: &|network, seed| {
                format!("{:?}", arbitrary_states(&algorithm(network), network, seed))
            },
        };
        #[cfg(not(feature = "check"))]
        return runs.run(networks, &|_| ());

        #[cfg(feature = "check")]
        {
            let small_cases = core::cell::RefCell::new(SmallCases::new(self.checker_steps));
            runs.run(networks, &|network| small_cases.borrow_mut().offer(network))?;
            match small_cases.into_inner().check(self.daemons, algorithm, behaviour) {
                None => Ok(()),
                Some((network, cause)) => {
                    Err(TestFailure { cause, case: Some(FailedCase { network, run: None }.into()) })
                }
            }
        }
    }

    /// One run from an arbitrary start: it must obey the lemmas, converge, behave, and stay legitimate.
    fn trial<A: Legitimacy + Corruptible>(
        &self,
        algorithm: &dyn Fn(&Network<A::Weight>) -> A,
        behaviour: &Behaviour<'_, A::State, A::Weight>,
        network: &Network<A::Weight>,
        daemon: DaemonKind,
        seed: u64,
    ) -> Result<(), String> {
        let start = || {
            let builder = Simulator::builder(algorithm(network), network.clone());
            builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build()
        };
        let (budget, patience) = (self.budget, self.patience);
        let nodes = network.node_count();
        // Lemmas come first, as a broken one says why a run fails. The seed then repeats that run.
        if has_lemmas(behaviour) {
            watch_lemmas(
                &mut start(),
                behaviour,
                budget(nodes),
                self.closure_rounds,
                patience(nodes),
            )?;
        }
        let mut simulator = start();
        while simulator.legitimate_at().is_none()
            && simulator.statistics().steps() < AUDITED_STEPS
            && !simulator.is_silent()
        {
            audit(&mut simulator, 1).map_err(|discrepancy| discrepancy.to_string())?;
        }
        let budget = budget(nodes).after(simulator.statistics());
        let budget = budget.ok_or("no convergence within the budget")?;
        let outcome = simulator.run(Until::Legitimate, budget);
        if !outcome.is_reached() {
            return Err(format!(
                "no convergence after {} rounds: {outcome}",
                simulator.statistics().rounds()
            ));
        }
        if !behaviour.statements.is_empty() {
            watch(&mut simulator, behaviour, self.closure_rounds, patience(nodes))?;
        }
        let last_round = simulator.statistics().rounds() + self.closure_rounds;
        while simulator.statistics().completed_rounds() < last_round && !simulator.is_silent() {
            audit(&mut simulator, 1).map_err(|discrepancy| discrepancy.to_string())?;
            require_legitimate(&simulator)?;
        }
        Ok(())
    }
}

impl Default for StabilizationTest {
    fn default() -> Self {
        Self::new()
    }
}
