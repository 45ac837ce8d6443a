//! What a check may use.

use std::{panic::AssertUnwindSafe, time::Duration};

/// The most nodes of a network, so that a set of them fits one machine word.
pub(crate) const MAX_NODES: usize = 64;

/// The most sequences of draws to try for one view. Hence also the most draws in one sequence.
pub(crate) const MAX_OUTCOMES: usize = 4096;

/// The most nodes in a survey. With 8 there would be 251 million networks.
pub(crate) const MAX_SURVEYED: usize = 7;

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

/// Who is told of the progress. A plain reference would cost `Checker` its unwind safety.
pub(crate) type Observer<'a> = Option<AssertUnwindSafe<&'a (dyn Fn(Progress) + Sync)>>;
