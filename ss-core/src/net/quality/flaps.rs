//! Flap damping, after the skeptics of Autonet (Rodeheffer and Schroeder, 1991).
//!
//! Each timeout of the link adds one to a count. From the second on, the link is on **probation**:
//! it must work without a timeout for a while before it is used again. That is one heartbeat at
//! first, and doubles with each count up to 32. Every 60 heartbeats in use take one off the count.

use core::time::Duration;

use crate::Rng;
use crate::net::Config;
use crate::net::garbage::{any_time, any_u16};

/// The count at which probation is longest.
const MAX_COUNT: u8 = 7;
const HEARTBEATS_TO_FORGIVE_ONE: u32 = 60;

#[derive(Clone, Debug, Default)]
pub(in crate::net) struct Flaps {
    count: u8,
    is_on_probation: bool,
    /// When the link came back, ended its probation, or last had a flap forgiven.
    working_since: Option<Duration>,
}

impl Flaps {
    pub(in crate::net) fn count(&self) -> u8 {
        self.count.min(MAX_COUNT)
    }

    pub(super) fn is_on_probation(&self) -> bool {
        self.is_on_probation
    }

    pub(in crate::net) fn note_timeout(&mut self) {
        self.count = (self.count() + 1).min(MAX_COUNT);
        self.is_on_probation = self.count >= 2;
        self.working_since = None;
    }

    /// Time counts only up to an accepted state. A link that has died since may not have timed out
    /// yet, and must not pass its probation meanwhile.
    pub(in crate::net) fn note_accepted(&mut self, config: &Config, now: Duration) {
        let since = self.working_since.map_or(now, |since| since.min(now));
        let heartbeats = if self.is_on_probation {
            1 << self.count().saturating_sub(2)
        } else {
            HEARTBEATS_TO_FORGIVE_ONE
        };
        if now - since < config.heartbeat.saturating_mul(heartbeats) {
            self.working_since = Some(since);
            return;
        }
        if !self.is_on_probation {
            self.count = self.count().saturating_sub(1);
        }
        self.is_on_probation = false;
        self.working_since = Some(now);
    }

    pub(super) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        Self {
            count: any_u16(rng) as u8,
            is_on_probation: rng.one_in(2),
            working_since: any_time(rng, now),
        }
    }
}
