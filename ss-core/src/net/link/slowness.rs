//! Links whose round trip is about as long as the timeout, or longer.
//!
//! A state is accepted once in a round trip. On such a link the timeout comes first, and under a key
//! it also replaces the challenge before the echo is back. The link would never stay up for long
//! enough to be measured. So it backs off first and measures then, as TCP does (Karn and Partridge, 1987):
//!
//! 1. If the timeout comes although the neighbour's datagrams have arrived all along, the link is
//!    **slow**: it gets three timeouts. Two are for the round trip, and one is for the heartbeats at its ends.
//! 2. It stays slow while each echo takes at least half a timeout.
//!
//! Every echo and every timeout decides anew, so garbage here lasts only until the next of them.

use core::time::Duration;

use crate::Rng;
use crate::net::Config;
use crate::net::garbage::any_time;

const TIMEOUTS_IF_SLOW: u32 = 3;

#[derive(Clone, Debug)]
pub(in crate::net) struct Slowness {
    is_slow: bool,
    /// The first and the last arrival in the latest run of authentic datagrams, whatever they
    /// echoed. Half a timeout of silence ends a run.
    heard: Option<(Duration, Duration)>,
    /// Since when this end has waited for the echo of its present counter.
    waiting_since: Duration,
}

impl Slowness {
    pub(super) fn new(now: Duration) -> Self {
        Self { is_slow: false, heard: None, waiting_since: now }
    }

    /// How long an echo may take.
    #[inline]
    pub(in crate::net) fn patience(&self, config: &Config) -> Duration {
        if self.is_slow { config.timeout.saturating_mul(TIMEOUTS_IF_SLOW) } else { config.timeout }
    }

    pub(in crate::net) fn note_heard(&mut self, config: &Config, now: Duration) {
        self.heard = Some((self.heard_since(config, now).unwrap_or(now), now));
    }

    fn heard_since(&self, config: &Config, now: Duration) -> Option<Duration> {
        let (first, last) = self.heard?;
        (now.abs_diff(last) <= config.timeout / 2).then_some(first.min(now))
    }

    pub(super) fn note_new_counter(&mut self, now: Duration) {
        self.waiting_since = now;
    }

    pub(super) fn note_timeout(&mut self, config: &Config, now: Duration) {
        self.is_slow = self.heard_since(config, now).is_some_and(|at| now - at >= config.timeout);
    }

    pub(super) fn note_echo(&mut self, config: &Config, now: Duration) {
        let waited = now.saturating_sub(self.waiting_since);
        self.is_slow =
            self.is_slow && (config.timeout / 2..self.patience(config)).contains(&waited);
    }

    pub(in crate::net) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        Self {
            is_slow: rng.one_in(2),
            heard: any_time(rng, now).zip(any_time(rng, now)),
            waiting_since: any_time(rng, now).unwrap_or_default(),
        }
    }
}
