//! The round-trip time, smoothed as in TCP (RFC 6298) but with a gain of 1/4.
//!
//! ```text
//!   A                                        B
//!   |--- sequence 17, wants a reply -------->|   A starts its watch
//!   |<-- echo 17 ----------------------------|   A stops it
//!   |<-- echo 0 -----------------------------|   a later heartbeat
//! ```
//!
//! One datagram is timed at a time, and only its immediate reply echoes it. So a loss spoils no
//! sample: it just gives none. On an idle link one heartbeat in each timeout asks for a reply.

use core::time::Duration;

use super::stamp;
use crate::Rng;
use crate::net::garbage::{any_time, any_u16};

/// In place of an echo. The datagram with this sequence number cannot be timed.
const NO_ECHO: u16 = 0;

#[derive(Clone, Debug, Default)]
pub(in crate::net) struct RoundTrip {
    smoothed: Option<Duration>,
    /// The sequence number that is being timed.
    timed: Option<u16>,
    /// When the last datagram to be timed was sent.
    timed_at: Option<Duration>,
    /// The neighbour's datagram that awaits a reply.
    to_echo: u16,
}

impl RoundTrip {
    /// The estimate. It is at most the link's `patience`, even if it is garbage.
    pub(in crate::net) fn get(&self, patience: Duration) -> Option<Duration> {
        self.smoothed.map(|smoothed| smoothed.min(patience))
    }

    /// Whether the next datagram should ask for a reply, so that it can be timed.
    pub(super) fn wants_sample(&self, patience: Duration, now: Duration) -> bool {
        let is_stale = self.timed_at.is_none_or(|at| now.abs_diff(at) >= patience);
        is_stale || (self.smoothed.is_none() && self.timed.is_none())
    }

    pub(super) fn forget(&mut self) {
        self.smoothed = None;
    }

    pub(super) fn echo(&self) -> u16 {
        self.to_echo
    }

    pub(super) fn note_request(&mut self, sequence: u16) {
        self.to_echo = sequence;
    }

    pub(super) fn note_sent(
        &mut self,
        sequence: u16,
        wants_reply: bool,
        patience: Duration,
        now: Duration,
    ) {
        self.to_echo = NO_ECHO;
        let is_free = self.timed.is_none() || self.wants_sample(patience, now);
        if wants_reply && is_free && sequence != NO_ECHO {
            self.timed = Some(sequence);
            self.timed_at = Some(now);
        }
    }

    pub(super) fn note_echo(&mut self, echo: u16, patience: Duration, now: Duration) {
        let (Some(timed), Some(timed_at)) = (self.timed, self.timed_at) else { return };
        if echo == NO_ECHO || stamp::lead(echo, timed) < 0 {
            return;
        }
        // If a later datagram is echoed, the timed one or its reply was lost.
        self.timed = None;
        if echo == timed {
            let sample = now.saturating_sub(timed_at);
            let old = self.get(patience).unwrap_or(sample);
            self.smoothed = Some((old - old / 4).saturating_add(sample / 4));
        }
    }

    pub(super) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        Self {
            smoothed: any_time(rng, now),
            timed: Some(any_u16(rng)),
            timed_at: any_time(rng, now),
            to_echo: any_u16(rng),
        }
    }
}
