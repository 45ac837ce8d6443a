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
//! An end that [keeps bad links](Config::keep_bad_links) always says "lossy" and "needed", so the first
//! rule applies whatever the other end thinks.
//!
//! **Invariant.** The rule is symmetric, and an opinion is repeated until it is acknowledged. So the
//! ends differ only while a new opinion is on its way. Whether a link is good does not depend on
//! who needs it, so no two links can keep changing each other's verdict.
//!
//! **Self-stabilization.** Every estimate is bounded and forgets its past. On a link without loss,
//! from any garbage: the count of sequence numbers restarts within one timeout, and 59 heartbeats
//! bring a loss of 100% under 40%. Meanwhile the longest probation, of 32 heartbeats, has passed.
//! A neighbour that does not measure gives no samples, so its link's estimates are cleared instead.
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
use super::garbage::any_u16;
use super::wire::Header;
use super::{Config, LinkProblem};
use crate::Rng;

/// After so many plain revisions in a row the estimates are cleared. A few may be garbage.
const PLAIN_TO_FORGET: u8 = 8;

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
    /// That of the last state that was accepted.
    accepted_sequence: Option<u16>,
    /// How many of the last states that were accepted had a plain revision, and no stamp.
    plain_run: u8,
}

impl Quality {
    fn opinion(&self, config: &Config) -> Opinion {
        if config.keeps_bad_links {
            return Opinion { is_flapping: false, is_lossy: true, is_needed: true };
        }
        Opinion {
            is_flapping: self.flaps.is_on_probation(),
            is_lossy: self.loss.is_high(),
            is_needed: self.is_needed,
        }
    }

    /// What either end says, given the revision that this one holds of the neighbour. `None` if
    /// the neighbour has no opinions. It would not suspend the link, so this end does not either.
    fn joint_opinion(&self, held: u32, config: &Config) -> Option<Opinion> {
        let theirs = stamp::opinion(held).filter(|_| self.plain_run == 0)?;
        let own = self.opinion(config);
        Some(Opinion {
            is_flapping: own.is_flapping || theirs.is_flapping,
            is_lossy: own.is_lossy || theirs.is_lossy,
            is_needed: own.is_needed || theirs.is_needed,
        })
    }

    pub(super) fn is_good(&self, held: u32, config: &Config) -> bool {
        self.joint_opinion(held, config).is_none_or(|joint| !joint.is_flapping && !joint.is_lossy)
    }

    /// Why the link is suspended, if it is.
    pub(super) fn suspension(&self, held: u32, config: &Config) -> Option<LinkProblem> {
        let joint = self.joint_opinion(held, config)?;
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
    pub(super) fn revision(&self, revision: u32, config: &Config) -> u32 {
        stamp::new(revision, self.opinion(config))
    }

    /// Notes that a state of this `revision` was accepted.
    ///
    /// A plain revision can look like a stamp. But a stamp has another sequence number in each
    /// datagram, whereas those bits of a plain revision change once in 16,384 states.
    pub(super) fn note_accepted(&mut self, revision: u32, config: &Config, now: Duration) {
        self.flaps.note_accepted(config, now);
        let sequence = stamp::sequence(revision);
        let is_plain = sequence.is_none() || sequence == self.accepted_sequence;
        self.accepted_sequence = sequence;
        self.plain_run = if is_plain { self.plain_run.saturating_add(1) } else { 0 };
        if self.plain_run >= PLAIN_TO_FORGET {
            self.loss = Loss::default();
            self.round_trip.forget();
        }
    }

    /// Adds the sequence number and its echo to an outgoing `header`.
    pub(super) fn annotate(&self, header: &mut Header, patience: Duration, now: Duration) {
        header.revision = stamp::with_sequence(header.revision, self.sequence);
        if self.plain_run == 0 {
            let echo = self.round_trip.echo();
            header.held = header.held.map(|held| stamp::with_sequence(held, echo));
        }
        header.wants_reply |= self.round_trip.wants_sample(patience, now);
    }

    pub(super) fn note_sent(&mut self, header: &Header, patience: Duration, now: Duration) {
        self.round_trip.note_sent(self.sequence, header.wants_reply, patience, now);
        self.sequence = stamp::next(self.sequence);
    }

    /// Takes an authentic datagram with a state. If the guard has not `admitted` it, it may be a
    /// replay, and can only count as a late arrival.
    pub(super) fn note_arrival(
        &mut self,
        header: &Header,
        admitted: bool,
        config: &Config,
        patience: Duration,
        now: Duration,
    ) {
        let Some(sequence) = stamp::sequence(header.revision) else { return };
        self.loss.note_arrival(sequence, admitted, config, now);
        if admitted {
            if header.wants_reply {
                self.round_trip.note_request(sequence);
            }
            if let Some(echo) = header.held.and_then(stamp::sequence) {
                self.round_trip.note_echo(echo, patience, now);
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
            ..Self::default()
        }
    }

    /// Garbage in what tells a stamp from a plain revision.
    pub(super) fn scramble_recognition(&mut self, rng: &mut Rng) {
        (self.accepted_sequence, self.plain_run) = (Some(any_u16(rng)), any_u16(rng) as u8);
    }
}
