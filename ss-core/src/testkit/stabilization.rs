use core::fmt::{self, Debug};
use std::{format, string::String, string::ToString};

use proptest::prelude::{Strategy, any};
use proptest::test_runner::{Config, RngSeed, TestCaseError, TestError, TestRunner};

use super::audit;
use crate::daemon::DaemonKind;
use crate::sim::{Budget, Simulator, Until};
use crate::{Corruptible, Legitimacy, Network, arbitrary_states};

/// How many steps of each run are checked against a plain simulator.
const AUDITED_STEPS: u64 = 200;

/// Asserts that the algorithm made by `algorithm` converges and stays legitimate, on 256 of
/// `networks`, from arbitrary starts and under every built-in daemon.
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
/// With the smallest failing network that shrinking finds, its start, daemon and seed.
#[track_caller]
pub fn assert_stabilizes<A: Legitimacy<Weight: Debug> + Corruptible>(
    networks: impl Strategy<Value = Network<A::Weight>>,
    algorithm: impl Fn(&Network<A::Weight>) -> A,
) {
    if let Err(failure) = StabilizationTest::new().run(networks, algorithm) {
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

    /// Runs the test. Each run's first steps are also [audited](audit).
    ///
    /// # Errors
    /// With the failure, shrunk. A panic in a rule counts as one.
    pub fn run<A: Legitimacy<Weight: Debug> + Corruptible>(
        &self,
        networks: impl Strategy<Value = Network<A::Weight>>,
        algorithm: impl Fn(&Network<A::Weight>) -> A,
    ) -> Result<(), TestFailure<A::Weight>> {
        let rng_seed = RngSeed::Fixed(self.seed);
        let config = Config {
            cases: self.cases,
            rng_seed,
            failure_persistence: None,
            max_shrink_iters: 10_000,
            ..Config::default()
        };
        let cases = (networks, proptest::sample::select(self.daemons), any::<u64>().no_shrink());
        // A smaller network often fails only from another start, so shrinking tries several.
        let starts = core::cell::Cell::new(1);
        let first_failure = |network: &Network<A::Weight>, daemon, seed: u64| {
            let mut seeds = (0..starts.get()).map(|offset| seed.wrapping_add(offset));
            seeds.find_map(|seed| {
                Some((seed, self.trial(algorithm(network), network, daemon, seed).err()?))
            })
        };
        let last_failure = core::cell::Cell::new(None);
        let result = TestRunner::new(config).run(&cases, |(network, daemon, seed)| {
            let Some((seed, cause)) = first_failure(&network, daemon, seed) else { return Ok(()) };
            starts.set(16);
            last_failure.set(Some((seed, cause.clone())));
            Err(TestCaseError::fail(cause))
        });
        match result {
            Ok(()) => Ok(()),
            Err(TestError::Abort(reason)) => {
                Err(TestFailure { cause: reason.to_string(), run: None })
            }
            Err(TestError::Fail(reason, (network, daemon, seed))) => {
                let cause = reason.to_string();
                let seed = last_failure
                    .take()
                    .filter(|failure| failure.1 == cause)
                    .map_or(seed, |failure| failure.0);
                let start = format!("{:?}", arbitrary_states(&algorithm(&network), &network, seed));
                Err(TestFailure {
                    cause,
                    run: Some(FailedRun { network, start, daemon, seed }.into()),
                })
            }
        }
    }

    fn trial<A: Legitimacy + Corruptible>(
        &self,
        algorithm: A,
        network: &Network<A::Weight>,
        daemon: DaemonKind,
        seed: u64,
    ) -> Result<(), String> {
        let builder = Simulator::builder(algorithm, network.clone());
        let mut simulator = builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        while simulator.legitimate_at().is_none()
            && simulator.statistics().steps() < AUDITED_STEPS
            && !simulator.is_silent()
        {
            audit(&mut simulator, 1).map_err(|discrepancy| discrepancy.to_string())?;
        }
        let budget = (self.budget)(network.node_count()).after(simulator.statistics());
        let budget = budget.ok_or("no convergence within the budget")?;
        let outcome = simulator.run(Until::Legitimate, budget);
        if !outcome.is_reached() {
            return Err(format!(
                "no convergence after {} rounds: {outcome}",
                simulator.statistics().rounds()
            ));
        }
        let last_round = simulator.statistics().rounds() + self.closure_rounds;
        while simulator.statistics().completed_rounds() < last_round && !simulator.is_silent() {
            audit(&mut simulator, 1).map_err(|discrepancy| discrepancy.to_string())?;
            if !simulator.is_legitimate() {
                return Err(format!(
                    "no closure: step {} left the legitimate configurations",
                    simulator.statistics().steps()
                ));
            }
        }
        Ok(())
    }
}

impl Default for StabilizationTest {
    fn default() -> Self {
        Self::new()
    }
}

/// A failed [`StabilizationTest`].
#[derive(Clone, Debug)]
pub struct TestFailure<W> {
    cause: String,
    run: Option<std::boxed::Box<FailedRun<W>>>,
}

#[derive(Clone, Debug)]
struct FailedRun<W> {
    network: Network<W>,
    start: String,
    daemon: DaemonKind,
    seed: u64,
}

impl<W> TestFailure<W> {
    /// The network, daemon and seed that repeat the failure in a simulator with an arbitrary
    /// start. `None` if the strategy gave up before any run failed.
    pub fn case(&self) -> Option<(&Network<W>, DaemonKind, u64)> {
        self.run.as_ref().map(|run| (&run.network, run.daemon, run.seed))
    }
}

impl<W: Debug> fmt::Display for TestFailure<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        let Some(FailedRun { network, start, daemon, seed }) = self.run.as_deref() else {
            return Ok(());
        };
        write!(
            f,
            "\n  {network:?}\n  start {start}\n  {daemon} daemon, arbitrary start, seed {seed}"
        )
    }
}

impl<W: Debug> core::error::Error for TestFailure<W> {}
