//! The limits of one synthesis, which the solver and all its checks share, and its progress.

use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use crate::limits::{Limit, Limits};

const REPORT_EVERY: Duration = Duration::from_millis(100);

/// How far a synthesis has come; see [`Synthesis::progress`](super::Synthesis::progress).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The tables that the solver has proposed.
    pub candidates: u64,
    /// The most networks that one of them has passed on.
    pub networks_passed: usize,
    /// The time since the synthesis began.
    pub elapsed: Duration,
}

pub(super) type Observer<'a> = Option<&'a (dyn Fn(Progress) + Sync)>;

/// What a synthesis may still spend. The solver and the checks ask it often, so it is also where
/// progress gets reported.
pub(super) struct Budget<'a> {
    pub(super) limits: &'a Limits,
    observer: Observer<'a>,
    began: Instant,
    /// The counts so far, and in `elapsed` the time of the last report. A check updates this from its
    /// own observer, which must be `Sync`; hence the mutex, although there is only one thread.
    progress: Mutex<Progress>,
}

impl<'a> Budget<'a> {
    pub(super) fn new(limits: &'a Limits, observer: Observer<'a>) -> Self {
        observer.inspect(|observer| observer(Progress::default()));
        Self { limits, observer, began: Instant::now(), progress: Mutex::default() }
    }

    /// The time that is left, if there is a limit. Also reports progress when that is due.
    pub(super) fn time_left(&self) -> Result<Option<Duration>, Limit> {
        if self.limits.time.is_none() && self.observer.is_none() {
            return Ok(None);
        }
        let elapsed = self.began.elapsed();
        let reported_at = self.lock().elapsed;
        if elapsed >= reported_at + REPORT_EVERY {
            self.report();
        }
        self.limits.time.map(|time| time.checked_sub(elapsed).ok_or(Limit::Time)).transpose()
    }

    /// The memory that is left while `bytes` are in use.
    pub(super) fn bytes_left(&self, bytes: u64) -> Result<u64, Limit> {
        self.limits.bytes().checked_sub(bytes).ok_or(Limit::Memory)
    }

    /// Tells the observer, which runs outside of the lock.
    pub(super) fn report(&self) {
        let progress = self.update(|progress| progress.elapsed = self.began.elapsed());
        self.observer.inspect(|observer| observer(progress));
    }

    /// Applies `change` to the progress, and returns the result.
    pub(super) fn update(&self, change: impl FnOnce(&mut Progress)) -> Progress {
        let mut progress = self.lock();
        change(&mut progress);
        *progress
    }

    fn lock(&self) -> MutexGuard<'_, Progress> {
        self.progress.lock().expect("no user code runs under the lock")
    }
}
