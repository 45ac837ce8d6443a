//! The payload of a datagram that serves a message. `docs/formats.md` gives the bytes.

use core::time::Duration;

use serde::{Deserialize, Serialize};

use crate::net::key::Challenge;

/// How many messages may be in flight on a link: one for each bit of an acknowledgement.
pub(super) const WINDOW: u64 = u64::BITS as u64;

/// Names a run of messages in one direction. Each end has drawn its half anew.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Session {
    /// The sender's half, which keeps old acknowledgements out.
    pub(super) nonce: Challenge,
    /// The receiver's half, which keeps old messages out.
    pub(super) challenge: Challenge,
}

/// The sender's clock in microseconds, wrapping, for the receiver to echo. So every reply times the
/// round trip, even one to a datagram that was sent several times (RFC 7323).
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(super) struct Timestamp(pub(super) [u8; 4]);

impl Timestamp {
    pub(super) fn of(now: Duration) -> Self {
        Self((now.as_micros() as u32).to_le_bytes())
    }

    pub(super) fn age(self, now: Duration) -> Duration {
        let micros = (now.as_micros() as u32).wrapping_sub(u32::from_le_bytes(self.0));
        Duration::from_micros(micros.into())
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Frame {
    /// Asks for a challenge.
    Open { nonce: Challenge, time: Timestamp },
    /// Gives one.
    Offer { session: Session, echo: Timestamp },
    /// The message with the number `floor + offset`, whose bytes follow. The sender has done with
    /// all numbers below `floor`.
    Message { session: Session, floor: u64, offset: u8, time: Timestamp },
    /// Bit i of `taken` is set if the message `floor + i` has been delivered.
    Acknowledgement { session: Session, floor: u64, taken: u64, echo: Timestamp },
    /// The receiver does not know this session.
    Reset { session: Session },
}
