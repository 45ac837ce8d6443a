//! A node's own time, which never goes back, made from the times that its host gives.
//!
//! A time that is earlier than the last has one of two causes, and only later calls show which:
//!
//! ```text
//!                       host gives           own time
//!   clock was set back  100  20  21  22      100  100  101  102
//!   one stale time      100  20  101 102     100  100  101  102
//! ```
//!
//! So a step back counts as no time, and the reading before it is remembered. A later time counts
//! from whichever of the two is nearer. With a host that never steps back, own time is the host's.

use core::time::Duration;

/// No step counts for more than 136 years, so that own time does not reach `Duration::MAX`. There
/// every timer would be due again as soon as it was set.
const LONGEST_STEP: Duration = Duration::from_secs(1 << 32);

#[derive(Clone, Copy, Default)]
struct Reading {
    host: Duration,
    own: Duration,
}

impl Reading {
    fn own_time_at(self, host: Duration) -> Duration {
        self.own.saturating_add(host.saturating_sub(self.host).min(LONGEST_STEP))
    }
}

#[derive(Default)]
pub(super) struct Clock {
    last: Reading,
    before_step_back: Option<Reading>,
}

impl Clock {
    pub(super) fn now(&self) -> Duration {
        self.last.own
    }

    /// Takes the time that the `host`'s clock shows, and returns the node's own time.
    pub(super) fn set(&mut self, host: Duration) -> Duration {
        let last = self.last;
        if host == last.host {
            return last.own;
        }
        let mut base = last;
        if host < last.host {
            // If the host's clock steps back several times in a row, no own time passes in between.
            // The reading before the first step is then kept, as that is where the clock may return to.
            if self.before_step_back.is_none_or(|before| before.own != last.own) {
                self.before_step_back = Some(last);
            }
        } else if let Some(before) = self.before_step_back {
            if host.abs_diff(before.host) < host - last.host {
                base = before;
            }
            if host >= before.host {
                self.before_step_back = None;
            }
        }
        self.last = Reading { host, own: base.own_time_at(host).max(last.own) };
        self.last.own
    }

    /// What the host's clock shows at the `own` time.
    pub(super) fn host_time_at(&self, own: Duration) -> Duration {
        match own.checked_sub(self.last.own) {
            Some(ahead) => self.last.host.saturating_add(ahead),
            None => self.last.host.saturating_sub(self.last.own - own),
        }
    }
}
