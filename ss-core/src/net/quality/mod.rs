//! Link quality, for [`Config::mesh`]: three estimates, and the verdict that both ends reach.
//!
//! Each end measures the [`loss`] of what it receives, counts the link's [`flaps`], and times its
//! [`round_trip`]. From these and its other links it forms an [`Opinion`], which travels with its
//! state in a [`stamp`]. Both ends then apply one rule to the two opinions:
//!
//! 1. If either end finds the link lossy and either end **needs** it, it is used. A node needs a
//!    link if it has no other that is **good**: working, and neither lossy nor on probation.
//! 2. Otherwise it is **suspended** if either end finds it lossy, or has it on probation.
//!
//! ```text
//!   A                                     B, with another good link
//!   | loses most of B's datagrams         |
//!   | suspends the link                   |
//!   |--- state, "lossy" ----------------->| suspends it too
//!   |                                     | its other link fails: takes this one back
//!   |<------------------ state, "needed" -|
//!   | takes it back too                   |
//! ```
//!
//! The rules do not see a suspended link, but the protocol on it runs as ever. So the estimates go
//! on, and the copies are current when it comes back.
//!
//! **Invariant.** The rule is symmetric, and an opinion is repeated until it is acknowledged. So the
//! ends differ only while a new opinion is on its way. Whether a link is good does not depend on
//! who needs it, so no two links can keep changing each other's verdict.
//!
//! **Self-stabilization.** Every estimate is bounded and forgets its past. On a link without loss,
//! from any garbage: the count of sequence numbers restarts within one timeout, and 59 heartbeats
//! bring a loss of 100% under 40%. Meanwhile the longest probation, of 32 heartbeats, has passed.
//!
//! **Cost.** Up to 8 bytes in each datagram, and one reply in each timeout for the round trip.

mod flaps;
mod loss;
mod round_trip;
pub(super) mod stamp;

use core::time::Duration;

use self::flaps::Flaps;
use self::loss::Loss;
use self::round_trip::RoundTrip;
use self::stamp::Opinion;
use super::wire::Header;
use super::{Config, LinkProblem};
use crate::Rng;

/// One end's view of the quality of a link.
#[derive(Clone, Debug, Default)]
pub(super) struct Quality {
    pub(super) loss: Loss,
    pub(super) flaps: Flaps,
    pub(super) round_trip: RoundTrip,
    /// Whether the node has no other good link.
    pub(super) is_needed: bool,
    /// The sequence number of the next datagram.
    sequence: u16,
}

impl Quality {
    fn opinion(&self) -> Opinion {
        Opinion {
            is_flapping: self.flaps.is_on_probation(),
            is_lossy: self.loss.is_high(),
            is_needed: self.is_needed,
        }
    }

    /// What either end says, given the revision that this one holds of the neighbour. `None` if
    /// the neighbour has no opinions. It would not suspend the link, so this end does not either.
    fn joint_opinion(&self, held: u32) -> Option<Opinion> {
        let (own, theirs) = (self.opinion(), stamp::opinion(held)?);
        Some(Opinion {
            is_flapping: own.is_flapping || theirs.is_flapping,
            is_lossy: own.is_lossy || theirs.is_lossy,
            is_needed: own.is_needed || theirs.is_needed,
        })
    }

    pub(super) fn is_good(&self, held: u32) -> bool {
        self.joint_opinion(held).is_none_or(|joint| !joint.is_flapping && !joint.is_lossy)
    }

    /// Why the link is suspended, if it is.
    pub(super) fn suspension(&self, held: u32) -> Option<LinkProblem> {
        let joint = self.joint_opinion(held)?;
        if joint.is_lossy && joint.is_needed {
            // Heavy loss causes timeouts too. Probation for those would give the link up after all.
            None
        } else if joint.is_flapping {
            Some(LinkProblem::Flapping)
        } else if joint.is_lossy {
            Some(LinkProblem::Lossy)
        } else {
            None
        }
    }

    /// The node's `revision` with this end's opinion. A new opinion is thus sent and acknowledged
    /// just as a new state is.
    pub(super) fn revision(&self, revision: u32) -> u32 {
        stamp::new(revision, self.opinion())
    }

    /// Adds the sequence number and its echo to an outgoing `header`.
    pub(super) fn annotate(&self, header: &mut Header, config: &Config, now: Duration) {
        header.revision = stamp::with_sequence(header.revision, self.sequence);
        header.held = header.held.map(|held| stamp::with_sequence(held, self.round_trip.echo()));
        header.wants_reply |= self.round_trip.wants_sample(config, now);
    }

    pub(super) fn note_sent(&mut self, header: &Header, config: &Config, now: Duration) {
        self.round_trip.note_sent(self.sequence, header.wants_reply, config, now);
        self.sequence = stamp::next(self.sequence);
    }

    /// Takes an authentic datagram with a state. If the guard has not `admitted` it, it may be a
    /// replay, and can only count as a late arrival.
    pub(super) fn note_arrival(
        &mut self,
        header: &Header,
        admitted: bool,
        config: &Config,
        now: Duration,
    ) {
        let Some(sequence) = stamp::sequence(header.revision) else { return };
        self.loss.note_arrival(sequence, admitted, config, now);
        if admitted {
            if header.wants_reply {
                self.round_trip.note_request(sequence);
            }
            if let Some(echo) = header.held.and_then(stamp::sequence) {
                self.round_trip.note_echo(echo, config, now);
            }
        }
    }

    /// Any values that a fault could leave.
    pub(super) fn arbitrary(rng: &mut Rng, now: Duration) -> Self {
        Self {
            loss: Loss::arbitrary(rng, now),
            flaps: Flaps::arbitrary(rng, now),
            round_trip: RoundTrip::arbitrary(rng, now),
            is_needed: rng.one_in(2),
            sequence: any_u16(rng),
        }
    }
}

/// Any number, and often the largest.
fn any_u16(rng: &mut Rng) -> u16 {
    if rng.one_in(3) { u16::MAX } else { rng.next_u64() as u16 }
}

/// No time, the present, or any time in the past or the future.
fn any_time(rng: &mut Rng, now: Duration) -> Option<Duration> {
    match rng.below(4) {
        0 => None,
        1 => Some(now),
        2 => Some(Duration::MAX),
        _ => Some(Duration::from_millis(rng.next_u64() >> rng.below(64))),
    }
}
