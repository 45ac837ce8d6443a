//! What a check may use, and the meter that holds it to that.

use std::cell::{Cell, OnceCell};
use std::panic::AssertUnwindSafe;
use std::time::{Duration, Instant};
use std::{boxed::Box, fmt, string::String};

use super::CheckError;

/// Work is counted so that a check without a time limit always gives the same report. One unit
/// takes a few nanoseconds.
pub(super) type Work = u64;

/// How long a check that cannot pass goes on looking for a counterexample.
pub(super) const SHORT_WHILE: Work = 1 << 25;
const WORK_BETWEEN_LOOKS: Work = 1 << 11;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// A limit that kept a check from its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// [`Checker::limit`](super::Checker::limit).
    Configurations,
    /// [`Checker::memory_limit`](super::Checker::memory_limit), or what the system would give.
    Memory,
    /// [`Checker::time_limit`](super::Checker::time_limit).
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

/// How far a check has come; see [`Checker::progress`](super::Checker::progress).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The configurations explored so far; in a symbolic check, those known to converge.
    pub configurations: u64,
    /// The configurations of the domain, if all of it is being checked. Runs that leave the
    /// domain add more.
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
pub(super) struct Limits<'a> {
    pub(super) configurations: u32,
    pub(super) bytes: Option<u64>,
    pub(super) time: Option<Duration>,
    // A plain reference would cost `Checker` its unwind safety.
    pub(super) progress: Option<AssertUnwindSafe<&'a (dyn Fn(Progress) + Sync)>>,
}

impl Limits<'_> {
    pub(super) const DEFAULT: Self =
        Self { configurations: 10_000_000, bytes: None, time: None, progress: None };

    fn bytes(&self) -> u64 {
        self.bytes.unwrap_or(200 * u64::from(self.configurations.max(Self::DEFAULT.configurations)))
    }
}

/// Why a part of a check ended early.
pub(super) enum Stop {
    Limit(Limit),
    Error(Box<CheckError>),
}

impl From<CheckError> for Stop {
    fn from(error: CheckError) -> Self {
        Self::Error(error.into())
    }
}

/// Sorts an error, which ends the check, from a limit, which only ends a part of it.
pub(super) fn within_limits<T>(result: Result<T, Stop>) -> Result<Result<T, Limit>, CheckError> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Stop::Limit(limit)) => Ok(Err(limit)),
        Err(Stop::Error(error)) => Err(*error),
    }
}

/// Every loop of a check reports its work here, and every table its memory.
pub(super) struct Meter<'a> {
    limits: &'a Limits<'a>,
    /// `None` if nobody needs the time, as some targets have no clock.
    began: Option<Instant>,
    time_limit: Cell<Option<Duration>>,
    reported_at: Cell<Option<Duration>>,
    work: Cell<Work>,
    next_look: Cell<Work>,
    work_limit: Cell<Work>,
    bytes: Cell<u64>,
    /// Why the check cannot pass.
    excess: OnceCell<String>,
    pub(super) visited: Cell<u64>,
    pub(super) domain: Cell<Option<u64>>,
}

impl<'a> Meter<'a> {
    pub(super) fn new(limits: &'a Limits<'a>) -> Self {
        Self {
            limits,
            began: (limits.time.is_some() || limits.progress.is_some()).then(Instant::now),
            time_limit: Cell::new(limits.time),
            reported_at: Cell::new(None),
            work: Cell::new(0),
            next_look: Cell::new(0),
            work_limit: Cell::new(Work::MAX),
            bytes: Cell::new(0),
            excess: OnceCell::new(),
            visited: Cell::new(0),
            domain: Cell::new(None),
        }
    }

    #[inline]
    pub(super) fn most_configurations(&self) -> u64 {
        self.limits.configurations.into()
    }

    /// The most items to take from a list that brings no new configurations, and may be endless.
    #[inline]
    pub(super) fn most_repeats(&self) -> u64 {
        self.most_configurations().max(1 << 24)
    }

    #[inline]
    pub(super) fn work(&self, units: Work) -> Result<(), Stop> {
        self.work.set(self.work.get() + units);
        if self.work.get() < self.next_look.get() { Ok(()) } else { self.look() }
    }

    #[cold]
    fn look(&self) -> Result<(), Stop> {
        self.next_look.set(self.work.get() + WORK_BETWEEN_LOOKS);
        if self.work.get() > self.work_limit.get() {
            return Err(Stop::Limit(Limit::Configurations));
        }
        let Some(elapsed) = self.began.map(|began| began.elapsed()) else { return Ok(()) };
        if let Some(progress) = &self.limits.progress
            && self.reported_at.get().is_none_or(|last| elapsed >= last + TIME_BETWEEN_REPORTS)
        {
            self.reported_at.set(Some(elapsed));
            progress.0(Progress {
                configurations: self.visited.get(),
                domain: self.domain.get(),
                bytes: self.bytes.get(),
                elapsed,
                can_pass: self.excess().is_none(),
            });
        }
        match self.time_limit.get() {
            Some(limit) if elapsed >= limit => Err(Stop::Limit(Limit::Time)),
            _ => Ok(()),
        }
    }

    /// Notes that the check cannot pass, says so at once, and leaves it a short while.
    pub(super) fn give_up(&self, why: impl FnOnce() -> String) {
        self.excess.get_or_init(|| {
            self.allow_work(SHORT_WHILE);
            self.reported_at.set(None);
            self.next_look.set(0);
            why()
        });
    }

    #[inline]
    pub(super) fn excess(&self) -> Option<&String> {
        self.excess.get()
    }

    #[cfg(feature = "symbolic")]
    pub(super) fn has_observer(&self) -> bool {
        self.limits.progress.is_some()
    }

    pub(super) fn work_done(&self) -> Work {
        self.work.get()
    }

    pub(super) fn allow_work(&self, more: Work) {
        self.work_limit.set(self.work.get().saturating_add(more));
    }

    /// Grants a tenth more time, in which to shorten counterexamples.
    pub(super) fn allow_overtime(&self) {
        self.time_limit.set(self.limits.time.map(|limit| limit.saturating_add(limit / 10)));
    }

    pub(super) fn bytes_left(&self) -> u64 {
        self.limits.bytes().saturating_sub(self.bytes.get())
    }

    pub(super) fn take_bytes(&self, bytes: usize) -> Result<(), Stop> {
        if bytes as u64 > self.bytes_left() {
            return Err(Stop::Limit(Limit::Memory));
        }
        self.bytes.set(self.bytes.get() + bytes as u64);
        Ok(())
    }

    pub(super) fn return_bytes(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() - bytes as u64);
    }
}
