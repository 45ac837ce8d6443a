use core::fmt::{self, Debug};
use std::{boxed::Box, string::String};

use crate::Network;
use crate::daemon::DaemonKind;

/// A failed [`StabilizationTest`](super::StabilizationTest).
#[derive(Clone, Debug)]
pub struct TestFailure<W> {
    pub(super) cause: String,
    pub(super) case: Option<Box<FailedCase<W>>>,
}

#[derive(Clone, Debug)]
pub(super) struct FailedCase<W> {
    pub(super) network: Network<W>,
    /// `None` if the checker found it.
    pub(super) run: Option<FailedRun>,
}

#[derive(Clone, Debug)]
pub(super) struct FailedRun {
    pub(super) start: String,
    pub(super) daemon: DaemonKind,
    pub(super) seed: u64,
}

impl<W> TestFailure<W> {
    /// The network, daemon and seed that repeat the failure in a simulator with an arbitrary
    /// start. `None` if only the checker found it, or the strategy gave up before any run failed.
    pub fn case(&self) -> Option<(&Network<W>, DaemonKind, u64)> {
        let FailedCase { network, run } = self.case.as_deref()?;
        run.as_ref().map(|run| (network, run.daemon, run.seed))
    }

    /// The network on which the test failed, unless the strategy gave up.
    pub fn network(&self) -> Option<&Network<W>> {
        self.case.as_ref().map(|case| &case.network)
    }
}

impl<W: Debug> fmt::Display for TestFailure<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        let Some(FailedCase { network, run }) = self.case.as_deref() else { return Ok(()) };
        write!(f, "\n  {network:?}")?;
        let Some(FailedRun { start, daemon, seed }) = run else { return Ok(()) };
        write!(f, "\n  start {start}\n  {daemon} daemon, arbitrary start, seed {seed}")
    }
}

impl<W: Debug> core::error::Error for TestFailure<W> {}
