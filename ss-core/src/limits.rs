//! The limits on a search, which the checker and synthesis share.

use std::{fmt, time::Duration};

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

/// The user's settings.
pub(crate) struct Limits {
    pub(crate) configurations: u32,
    pub(crate) bytes: Option<u64>,
    pub(crate) time: Option<Duration>,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self { configurations: 10_000_000, bytes: None, time: None };

    pub(crate) fn bytes(&self) -> u64 {
        self.bytes.unwrap_or(200 * u64::from(self.configurations.max(Self::DEFAULT.configurations)))
    }
}
