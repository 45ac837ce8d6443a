//! Values that a fault could leave in a link's variables.

use core::time::Duration;

use crate::Rng;

/// Any number, and often the largest.
pub(super) fn any_u16(rng: &mut Rng) -> u16 {
    if rng.one_in(3) { u16::MAX } else { rng.next_u64() as u16 }
}

/// Any number: of any magnitude, close to `plausible`, or at the limit.
pub(super) fn any_u64(rng: &mut Rng, plausible: u64) -> u64 {
    match rng.below(3) {
        0 => rng.next_u64() >> rng.below(64),
        1 => plausible.wrapping_add(rng.below(200)).wrapping_sub(100),
        _ => u64::MAX - rng.below(3),
    }
}

/// `None`, the present, or any time in the past or the future.
pub(super) fn any_time(rng: &mut Rng, now: Duration) -> Option<Duration> {
    match rng.below(4) {
        0 => None,
        1 => Some(now),
        2 => Some(Duration::MAX),
        _ => Some(Duration::from_millis(rng.next_u64() >> rng.below(64))),
    }
}
