//! How long a sender waits for an answer, and how often it tries.
//!
//! The wait is the smoothed round trip plus four deviations, as in TCP (RFC 6298), except that the first
//! deviation is a quarter of the sample and not half. A sender tries until the chance that a live
//! neighbour has answered no try is under 1 in 1,000.
//!
//! Messages keep their own estimates, which adapt faster than the link's, and exist under `Config::new`
//! too. Until a message has been answered, the link's estimates stand in.

use core::time::Duration;

use super::frame::Timestamp;
use crate::Rng;
use crate::net::Config;
use crate::net::garbage::{any_time, any_u16};

const LEAST_TRIES: u8 = 3;
/// Enough for a link that loses half of its datagrams each way.
const MOST_TRIES: u8 = 24;
/// With the wait doubling up to a fifth of the timeout, these take a little over a timeout.
const TRIES_WITHOUT_ROUND_TRIP: u8 = 10;

/// A chance of 1.
const CERTAIN: u32 = u16::MAX as u32;
/// About how many tries the share of misses remembers.
const MISS_WINDOW: u32 = 32;
/// An idle sender measures nothing, so it forgets. Otherwise garbage would stay for ever.
const HEARTBEATS_TO_FORGET: u32 = 60;

/// What the link itself knows.
#[derive(Clone, Copy)]
pub(super) struct LinkEstimates<'a> {
    pub(super) config: &'a Config,
    /// With the allowance for a slow link.
    pub(super) timeout: Duration,
    pub(super) round_trip: Option<Duration>,
    pub(super) loss_percent: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Timing {
    round_trip: Option<Estimate>,
    /// The share of tries that got no answer although the neighbour was there, out of [`CERTAIN`].
    miss_rate: u16,
    /// When the latest datagram to be timed was sent.
    last_sample_sent_at: Option<Duration>,
}

#[derive(Clone, Copy, Debug)]
struct Estimate {
    mean: Duration,
    deviation: Duration,
}

impl Timing {
    pub(super) fn expire(&mut self, config: &Config, now: Duration) {
        let memory = config.heartbeat.saturating_mul(HEARTBEATS_TO_FORGET);
        if self
            .last_sample_sent_at
            .and_then(|at| now.checked_sub(at))
            .is_none_or(|age| age >= memory)
        {
            *self = Self::default();
        }
    }

    /// Takes a sample of the round trip. Returns false, and takes none, for an old or replayed `echo`.
    pub(super) fn note_echo(
        &mut self,
        echo: Timestamp,
        estimates: LinkEstimates<'_>,
        now: Duration,
    ) -> bool {
        let sample = echo.age(now);
        // Timestamps are whole microseconds, so the same echo must give the same time.
        let whole_now = Duration::new(now.as_secs(), now.subsec_micros() * 1000);
        let sent_at = whole_now.checked_sub(sample);
        if sent_at <= self.last_sample_sent_at {
            return false;
        }
        self.last_sample_sent_at = sent_at;
        // An estimate that is longer than any wait is garbage, and would take long to wear off.
        let is_possible = |old: &Estimate| old.mean.max(old.deviation) <= estimates.timeout;
        self.round_trip = Some(match self.round_trip.filter(is_possible) {
            None => Estimate { mean: sample, deviation: sample / 4 },
            Some(Estimate { mean, deviation }) => Estimate {
                mean: (mean - mean / 8).saturating_add(sample / 8),
                deviation: (deviation - deviation / 4).saturating_add(mean.abs_diff(sample) / 4),
            },
        });
        true
    }

    /// Notes that the last of so many `tries` was answered: the moving average takes `tries - 1` misses,
    /// and then one success.
    pub(super) fn note_tries(&mut self, tries: u8) {
        let mut miss_rate = u32::from(self.miss_rate);
        for _ in 1..tries {
            miss_rate += (CERTAIN - miss_rate) / MISS_WINDOW;
        }
        self.miss_rate = (miss_rate - miss_rate.div_ceil(MISS_WINDOW)) as u16;
    }

    /// The wait for an answer after so many `tries`.
    pub(super) fn wait(&self, tries: u8, estimates: LinkEstimates<'_>) -> Duration {
        let retry = estimates.config.retry;
        let Some(Estimate { mean, deviation }) = self.estimate(estimates) else {
            let doubled = retry.saturating_mul(1 << tries.saturating_sub(1).min(16));
            return doubled.min(estimates.timeout / 5).max(retry);
        };
        mean.saturating_add(deviation.saturating_mul(4).max(retry)).min(estimates.timeout)
    }

    /// After how many tries without any answer the neighbour is given up.
    pub(super) fn most_tries(&self, estimates: LinkEstimates<'_>) -> u8 {
        if self.estimate(estimates).is_none() {
            return TRIES_WITHOUT_ROUND_TRIP;
        }
        let both_ways_percent = (100 - u32::from(estimates.loss_percent.min(100))).pow(2) / 100;
        let miss = (CERTAIN * (100 - both_ways_percent) / 100).max(self.miss_rate.into());
        let (mut tries, mut all_miss) = (1, miss);
        while tries < MOST_TRIES && all_miss > CERTAIN / 1000 {
            (tries, all_miss) = (tries + 1, all_miss * miss / CERTAIN);
        }
        tries.max(LEAST_TRIES)
    }

    fn estimate(&self, estimates: LinkEstimates<'_>) -> Option<Estimate> {
        self.round_trip.or(estimates.round_trip.map(|mean| Estimate { mean, deviation: mean / 4 }))
    }

    pub(super) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        let mean_and_deviation = any_time(rng, Duration::ZERO).zip(any_time(rng, Duration::ZERO));
        Self {
            round_trip: mean_and_deviation.map(|(mean, deviation)| Estimate { mean, deviation }),
            miss_rate: any_u16(rng),
            last_sample_sent_at: any_time(rng, now),
        }
    }
}
