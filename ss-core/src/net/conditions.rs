use core::{ops::RangeInclusive, time::Duration};

use crate::Rng;

/// How links of a [`VirtualNetwork`](super::VirtualNetwork) treat datagrams.
/// By default they lose nothing and take 1 ms.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Conditions {
    loss: f64,
    duplication: f64,
    delay: RangeInclusive<Duration>,
}

impl Conditions {
    /// Perfect links.
    pub const fn new() -> Self {
        Self {
            loss: 0.0,
            duplication: 0.0,
            delay: Duration::from_millis(1)..=Duration::from_millis(1),
        }
    }

    /// Sets the probability that a datagram is lost.
    pub fn loss(self, probability: f64) -> Self {
        Self { loss: probability, ..self }
    }

    /// Sets the probability that a datagram that is not lost arrives twice.
    pub fn duplication(self, probability: f64) -> Self {
        Self { duplication: probability, ..self }
    }

    /// Sets the range from which each arrival's delay is drawn. A wide one reorders datagrams.
    pub fn delay(self, delay: RangeInclusive<Duration>) -> Self {
        Self { delay, ..self }
    }

    /// Draws what becomes of one datagram: the delay of each copy of it that arrives. It serves a
    /// simulation of your own.
    pub fn draw(&self, rng: &mut Rng) -> impl Iterator<Item = Duration> + use<> {
        let is_lost = rng.chance(self.loss);
        let is_doubled = !is_lost && rng.chance(self.duplication);
        let delays = [!is_lost, is_doubled].map(|arrives| arrives.then(|| self.draw_delay(rng)));
        delays.into_iter().flatten()
    }

    pub(super) fn draw_delay(&self, rng: &mut Rng) -> Duration {
        let spread = self.delay.end().saturating_sub(*self.delay.start()).as_nanos();
        self.delay.start().saturating_add(Duration::from_nanos(
            rng.below(u64::try_from(spread).unwrap_or(u64::MAX)),
        ))
    }
}

impl Default for Conditions {
    fn default() -> Self {
        Self::new()
    }
}
