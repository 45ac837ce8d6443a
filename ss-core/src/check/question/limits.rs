//! What a check may use.

use std::{fmt, panic::AssertUnwindSafe, time::Duration};

/// The most nodes of a network, so that a set of them fits one machine word.
pub(crate) const MAX_NODES: usize = 64;

/// The most sequences of draws to try for one view. Hence also the most draws in one sequence.
pub(crate) const MAX_OUTCOMES: usize = 4096;

/// The most nodes in a survey. With 8 there would be 251 million networks.
pub(crate) const MAX_SURVEYED: usize = 7;

/// A limit that kept a check from its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Checker::limit`](crate::check::Checker::limit).
    Configurations,
    /// [`Checker::memory_limit`](crate::check::Checker::memory_limit), or what the system would give.
    Memory,
    /// [`Checker::time_limit`](crate::check::Checker::time_limit).
    Time,
}

impl fmt::Display for Limit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Configurations => "the limit on configurations",
            Self::Memory => "the limit on memory",
            Self::Time => "the limit on time",
        })
    }
}

/// How far a check has come; see [`Checker::progress`](crate::check::Checker::progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The configurations explored so far; in a symbolic check, those known to converge, up to
    /// `u64::MAX`.
    pub configurations: u64,
    /// The configurations of the domain, if all of it is being checked and a `u64` can count it.
    /// Runs that leave the domain add more.
    pub domain: Option<u64>,
    /// The memory in use, as the limit counts it.
    pub bytes: u64,
    /// The time since the check began.
    pub elapsed: Duration,
    /// False once the check is sure to exceed the limit on configurations. It then only looks for
    /// a counterexample, for a short while.
    pub can_pass: bool,
}

/// The user's settings.
pub(crate) struct Limits<'a> {
    pub(crate) configurations: u32,
    pub(crate) bytes: Option<u64>,
    pub(crate) time: Option<Duration>,
    // A plain reference would cost `Checker` its unwind safety.
    pub(crate) progress: Option<AssertUnwindSafe<&'a (dyn Fn(Progress) + Sync)>>,
}

impl Limits<'_> {
    pub(crate) const DEFAULT: Self =
        Self { configurations: 10_000_000, bytes: None, time: None, progress: None };

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes.unwrap_or(200 * u64::from(self.configurations.max(Self::DEFAULT.configurations)))
    }
}
