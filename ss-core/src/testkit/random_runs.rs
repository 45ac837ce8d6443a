//! Driving proptest: drawing networks, daemons and seeds until a run fails, and shrinking that.
//!
//! Nothing here knows the algorithm or the type of the strategy, so proptest's runner is compiled
//! once for each type of weight, and not once for each test.

use core::cell::Cell;
use core::fmt::{self, Debug};
use std::{boxed::Box, string::String, string::ToString};

use proptest::prelude::{Strategy, any};
use proptest::strategy::{NewTree, ValueTree};
use proptest::test_runner::{Config, Reason, RngSeed, TestCaseError, TestError, TestRunner};

use super::failure::{FailedCase, FailedRun, TestFailure};
use crate::Network;
use crate::daemon::DaemonKind;

/// A smaller network often fails only from another start, so shrinking tries this many.
const STARTS_WHILE_SHRINKING: u64 = 16;

/// A drawn network, with the ways to shrink it.
pub(super) type DrawnNetwork<'a, W> = Box<dyn ValueTree<Value = Network<W>> + 'a>;

/// Any strategy for networks. Proptest's own `BoxedStrategy` would ask for `'static`.
pub(super) struct AnyNetworks<'a, W>(
    pub(super) &'a dyn Fn(&mut TestRunner) -> Result<DrawnNetwork<'a, W>, Reason>,
);

impl<'a, W: Debug> Strategy for AnyNetworks<'a, W> {
    type Tree = DrawnNetwork<'a, W>;
    type Value = Network<W>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        self.0(runner)
    }
}

impl<W> Debug for AnyNetworks<'_, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("AnyNetworks")
    }
}

/// Makes the run of a network, a daemon and a seed, and gives the cause if it fails.
pub(super) type Trial<'a, W> = &'a dyn Fn(&Network<W>, DaemonKind, u64) -> Result<(), String>;

/// The random runs of one test.
pub(super) struct RandomRuns<'a, W> {
    pub(super) cases: u32,
    pub(super) seed: u64,
    pub(super) daemons: &'static [DaemonKind],
    pub(super) trial: Trial<'a, W>,
    /// The start that a seed gives on a network, as text.
    pub(super) describe_start: &'a dyn Fn(&Network<W>, u64) -> String,
}

impl<W: Debug> RandomRuns<'_, W> {
    /// Runs them on `networks`. Each network that is tried is shown to `on_network` first.
    pub(super) fn run(
        &self,
        networks: AnyNetworks<'_, W>,
        on_network: &dyn Fn(&Network<W>),
    ) -> Result<(), TestFailure<W>> {
        let config = Config {
            cases: self.cases,
            rng_seed: RngSeed::Fixed(self.seed),
            failure_persistence: None,
            max_shrink_iters: 10_000,
            ..Config::default()
        };
        let cases = (networks, proptest::sample::select(self.daemons), any::<u64>().no_shrink());
        let (starts, last_failure) = (Cell::new(1), Cell::new(None));
        let result = TestRunner::new(config).run(&cases, |(network, daemon, first_seed)| {
            on_network(&network);
            for seed in (0..starts.get()).map(|offset| first_seed.wrapping_add(offset)) {
                if let Err(cause) = (self.trial)(&network, daemon, seed) {
                    starts.set(STARTS_WHILE_SHRINKING);
                    last_failure.set(Some((seed, cause.clone())));
                    return Err(TestCaseError::fail(cause));
                }
            }
            Ok(())
        });
        match result {
            Ok(()) => Ok(()),
            Err(TestError::Abort(reason)) => {
                Err(TestFailure { cause: reason.to_string(), case: None })
            }
            Err(TestError::Fail(reason, (network, daemon, first_seed))) => {
                // Proptest knows only the first seed. A panic leaves no record of a later one.
                let cause = reason.to_string();
                let seed = match last_failure.take() {
                    Some((seed, last_cause)) if last_cause == cause => seed,
                    _ => first_seed,
                };
                let start = (self.describe_start)(&network, seed);
                let run = Some(FailedRun { start, daemon, seed });
                Err(TestFailure { cause, case: Some(FailedCase { network, run }.into()) })
            }
        }
    }
}
