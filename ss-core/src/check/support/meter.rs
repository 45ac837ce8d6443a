//! The meter that holds a check to its limits.
//!
//! Every loop reports its work and every table its memory. Once a limit is met, these calls return
//! a [`Cutoff`], which `?` carries out of the engine. The clock is read only every 2,048 units of work.

use std::cell::{Cell, OnceCell};
use std::time::{Duration, Instant};
use std::{boxed::Box, string::String};

use crate::check::question::Observer;
use crate::check::{CheckError, Limit, Progress};
use crate::limits::Limits;

/// Work is counted so that a check without a time limit always gives the same report. One unit
/// takes a few nanoseconds.
pub(crate) type Work = u64;

/// How long a check that cannot pass goes on looking for a counterexample.
pub(crate) const SHORT_WHILE: Work = 1 << 25;
const WORK_BETWEEN_CHECKS: Work = 1 << 11;
const TIME_BETWEEN_REPORTS: Duration = Duration::from_millis(100);

/// Why a part of a check ended early.
pub(crate) enum Cutoff {
    Limit(Limit),
    Error(Box<CheckError>),
}

impl From<CheckError> for Cutoff {
    fn from(error: CheckError) -> Self {
        Self::Error(error.into())
    }
}

#[cfg(feature = "symbolic")]
impl From<crate::check::Refusal> for Cutoff {
    fn from(refusal: crate::check::Refusal) -> Self {
        CheckError::Refused(refusal).into()
    }
}

/// Separates an error, which ends the check, from a limit, which only ends a part of it.
pub(crate) fn within_limits<T>(result: Result<T, Cutoff>) -> Result<Result<T, Limit>, CheckError> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(Cutoff::Limit(limit)) => Ok(Err(limit)),
        Err(Cutoff::Error(error)) => Err(*error),
    }
}

/// Every loop of a check reports its work here, and every table its memory.
pub(crate) struct Meter<'a> {
    limits: &'a Limits,
    observer: &'a Observer<'a>,
    /// `None` if nobody needs the time, as some targets have no clock.
    began: Option<Instant>,
    time_limit: Cell<Option<Duration>>,
    reported_at: Cell<Option<Duration>>,
    work: Cell<Work>,
    next_check: Cell<Work>,
    work_limit: Cell<Work>,
    bytes: Cell<u64>,
    /// Why the check cannot pass.
    excess: OnceCell<String>,
    pub(crate) visited: Cell<u64>,
    pub(crate) domain: Cell<Option<u64>>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(limits: &'a Limits, observer: &'a Observer<'a>) -> Self {
        Self {
            limits,
            observer,
            began: (limits.time.is_some() || observer.is_some()).then(Instant::now),
            time_limit: Cell::new(limits.time),
            reported_at: Cell::new(None),
            work: Cell::new(0),
            next_check: Cell::new(0),
            work_limit: Cell::new(Work::MAX),
            bytes: Cell::new(0),
            excess: OnceCell::new(),
            visited: Cell::new(0),
            domain: Cell::new(None),
        }
    }

    #[inline]
    pub(crate) fn most_configurations(&self) -> u64 {
        self.limits.configurations.into()
    }

    /// The most items to take from a list that brings no new configurations, and may be endless.
    #[inline]
    pub(crate) fn most_repeats(&self) -> u64 {
        self.most_configurations().max(1 << 24)
    }

    #[inline]
    pub(crate) fn work(&self, units: Work) -> Result<(), Cutoff> {
        self.work.set(self.work.get() + units);
        if self.work.get() < self.next_check.get() { Ok(()) } else { self.check_limits() }
    }

    #[cold]
    fn check_limits(&self) -> Result<(), Cutoff> {
        self.next_check.set(self.work.get() + WORK_BETWEEN_CHECKS);
        if self.work.get() > self.work_limit.get() {
            return Err(Cutoff::Limit(Limit::Configurations));
        }
        let Some(elapsed) = self.began.map(|began| began.elapsed()) else { return Ok(()) };
        if let Some(progress) = self.observer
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
            Some(limit) if elapsed >= limit => Err(Cutoff::Limit(Limit::Time)),
            _ => Ok(()),
        }
    }

    /// Notes that the check cannot pass, says so at once, and leaves it a short while.
    pub(crate) fn give_up(&self, why: impl FnOnce() -> String) {
        self.excess.get_or_init(|| {
            self.allow_work(SHORT_WHILE);
            self.reported_at.set(None);
            self.next_check.set(0);
            why()
        });
    }

    /// Why the check cannot pass, once it has [given up](Self::give_up).
    #[inline]
    pub(crate) fn excess(&self) -> Option<&String> {
        self.excess.get()
    }

    #[cfg(feature = "symbolic")]
    pub(crate) fn has_observer(&self) -> bool {
        self.observer.is_some()
    }

    pub(crate) fn work_done(&self) -> Work {
        self.work.get()
    }

    /// Stops the check after this much `more` work.
    pub(crate) fn allow_work(&self, more: Work) {
        self.work_limit.set(self.work.get().saturating_add(more));
    }

    /// Grants a tenth more time, in which to shorten counterexamples.
    pub(crate) fn allow_overtime(&self) {
        self.time_limit.set(self.limits.time.map(|limit| limit.saturating_add(limit / 10)));
    }

    pub(crate) fn bytes_left(&self) -> u64 {
        self.limits.bytes().saturating_sub(self.bytes.get())
    }

    pub(crate) fn take_bytes(&self, bytes: usize) -> Result<(), Cutoff> {
        if bytes as u64 > self.bytes_left() {
            return Err(Cutoff::Limit(Limit::Memory));
        }
        self.bytes.set(self.bytes.get() + bytes as u64);
        Ok(())
    }

    pub(crate) fn return_bytes(&self, bytes: usize) {
        self.bytes.set(self.bytes.get() - bytes as u64);
    }
}
