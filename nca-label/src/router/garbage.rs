//! Values that a fault could leave in the router's tables.

use core::time::Duration;

use ss_core::Noise;

use super::packet::{Address, Stream};
use crate::Variables;

/// The present, or any time in the past or the future.
pub(super) fn any_time<W>(noise: &mut Noise<'_, W>, now: Duration) -> Duration {
    if noise.rng().one_in(3) { now } else { Duration::from_secs(noise.any_number(u64::MAX)) }
}

/// Any id of a run of messages.
pub(super) fn any_stream<W>(noise: &mut Noise<'_, W>) -> Stream {
    noise.any_number(u64::MAX).to_le_bytes()
}

/// Labels for up to four trees, of which one in four is missing.
pub(super) fn any_address<W>(noise: &mut Noise<'_, W>) -> Address {
    let tree_count = noise.rng().below(5);
    (0..tree_count)
        .map(|_| (!noise.rng().one_in(4)).then(|| Variables::arbitrary(noise).label))
        .collect()
}
