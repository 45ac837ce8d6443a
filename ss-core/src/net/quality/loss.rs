//! The share of the neighbour's datagrams that is lost: an exponentially weighted moving average
//! of the gaps in their sequence numbers.
//!
//! 1. A **sample** counts how many datagrams were sent and how many arrived, for at least half a
//!    heartbeat. A sliding window keeps duplicates from counting twice.
//! 2. Each of its datagrams moves the average 1/64 of the way to the sample's loss. At most two count
//!    for each heartbeat that the sample took, so a short outage of a busy link weighs little.
//! 3. The loss is high from when the average exceeds 50% until it falls under 40%.
//!
//! At a true loss of 30% the average has a standard deviation of 4 points, so 50% is far off. At
//! 45% it is not: the average gets there within the hour, and is slow to fall under 40% again.

use core::time::Duration;

use super::stamp;
use crate::Rng;
use crate::net::Config;
use crate::net::garbage::{any_time, any_u16};

/// A loss of 100%.
const ALL: u16 = u16::MAX;
const HIGH_ABOVE: u16 = ALL / 2;
const HIGH_UNTIL_BELOW: u16 = ALL / 5 * 2;

/// About how many datagrams the average remembers.
const MEMORY: i32 = 64;
/// The most datagrams that one sample counts for.
const MAX_WEIGHT: u16 = 16;

#[derive(Clone, Debug, Default)]
pub(in crate::net) struct Loss {
    /// Out of [`ALL`]; `None` before the first sample.
    average: Option<u16>,
    is_high: bool,
    /// The highest sequence number that has arrived.
    newest: u16,
    /// Bit i is set if `newest - i` has arrived.
    window: u64,
    sample_started_at: Option<Duration>,
    sent: u16,
    arrived: u16,
}

impl Loss {
    pub(super) fn is_high(&self) -> bool {
        self.is_high
    }

    pub(in crate::net) fn percent(&self) -> Option<u8> {
        let rounded = (u32::from(self.average?) * 100 + u32::from(ALL / 2)) / u32::from(ALL);
        Some(rounded as u8)
    }

    /// Only a datagram that the guard has `admitted` can open a gap, so replays add no loss.
    pub(super) fn note_arrival(
        &mut self,
        sequence: u16,
        admitted: bool,
        config: &Config,
        now: Duration,
    ) {
        let age = self.sample_started_at.and_then(|started_at| now.checked_sub(started_at));
        let Some(age) = age.filter(|&age| age < config.timeout) else {
            // The link was dead, which is a flap and not loss; or the numbers have stopped rising,
            // as after the neighbour's restart or a fault.
            if admitted {
                self.start_counting(sequence, now);
            }
            return;
        };
        let lead = stamp::lead(sequence, self.newest);
        if lead <= 0 {
            self.note_late_arrival(lead.unsigned_abs());
        } else if admitted {
            self.newest = sequence;
            self.window = self.window.unbounded_shl(lead as u32) | 1;
            self.sent = self.sent.saturating_add(lead as u16);
            self.arrived = self.arrived.saturating_add(1);
            self.end_sample_if_due(age, config, now);
        }
    }

    fn start_counting(&mut self, sequence: u16, now: Duration) {
        self.newest = sequence;
        self.window = u64::MAX;
        self.sample_started_at = Some(now);
        (self.sent, self.arrived) = (0, 0);
    }

    /// One that is too late for the window is taken to be no duplicate.
    fn note_late_arrival(&mut self, behind: u32) {
        let bit = 1_u64.unbounded_shl(behind);
        if self.window & bit == 0 {
            self.window |= bit;
            self.arrived = self.arrived.saturating_add(1);
        }
    }

    fn end_sample_if_due(&mut self, age: Duration, config: &Config, now: Duration) {
        let has_lasted =
            |&halves: &u16| (config.heartbeat / 2).saturating_mul(halves.into()) <= age;
        let Some(half_heartbeats) = (1..=MAX_WEIGHT).take_while(has_lasted).last() else { return };
        let weight = i32::from(half_heartbeats.min(self.sent));
        let lost = self.sent.saturating_sub(self.arrived);
        let sample = (u32::from(lost) * u32::from(ALL) / u32::from(self.sent)) as i32;

        let old = i32::from(self.average.unwrap_or(0));
        let average = (old + (sample - old) * weight / MEMORY) as u16;
        self.average = Some(average);
        self.is_high = average > if self.is_high { HIGH_UNTIL_BELOW } else { HIGH_ABOVE };

        // A surplus is of late arrivals that an earlier sample took for lost. It is carried over.
        self.arrived = self.arrived.saturating_sub(self.sent).min(MAX_WEIGHT);
        self.sent = 0;
        self.sample_started_at = Some(now);
    }

    pub(super) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        Self {
            average: Some(any_u16(rng)),
            is_high: rng.one_in(2),
            newest: any_u16(rng),
            window: rng.next_u64(),
            sample_started_at: any_time(rng, now),
            sent: any_u16(rng),
            arrived: any_u16(rng),
        }
    }
}
