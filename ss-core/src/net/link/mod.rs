//! One end of a link: which states to accept. [`schedule`] says when to send.
//!
//! # The counter echo
//!
//! This is counter flushing (Varghese, 1994) between two nodes, once in each direction. Each
//! datagram has the sender's state, its counter, and an echo of the last counter that it heard.
//! The receiver accepts the state only if the echo equals its own counter, and then increments that.
//!
//! ```text
//!   A                                B
//!   |--- counter 7 ----------------->|
//!   |             .-- state 1, echo 7|   delayed
//!   |<------------|-- state 2, echo 7|
//!   | accept; counter 8              |
//!   |<------------'                  |
//!   | 7 is not 8: refuse state 1     |
//!   |--- counter 8 ----------------->|
//! ```
//!
//! **Invariant.** An accepted state was sent after the one before it was accepted. So a copy never
//! goes back in time, however datagrams are reordered or duplicated.
//!
//! A sequence number would give that too, but one corrupted high number would block the link for
//! ever. Counters are only compared for equality, so any value is as good as another.
//!
//! **Cost.** At most one state is accepted in each round trip. States in between are skipped.

mod schedule;
mod slowness;

use core::time::Duration;

pub(super) use self::slowness::Slowness;
use super::clock::Clock;
use super::event::Events;
use super::guard::Guard;
use super::health::Health;
use super::key::Keyring;
use super::pieces::{Incoming, Outgoing};
use super::quality::{Quality, stamp};
use super::wire::{Content, Envelope};
use super::{Config, Event, LinkProblem, LinkStatus};
use crate::NodeId;

#[derive(Clone, Debug)]
pub(super) struct Link {
    /// The neighbour.
    pub(super) id: NodeId,
    /// What the neighbour must echo for its state to be accepted.
    pub(super) counter: u32,
    /// The neighbour's counter, as last heard. This end echoes it.
    pub(super) heard: u32,
    /// The revision of this node's copy of the neighbour; `None` once the link has timed out.
    pub(super) held: Option<u32>,
    /// Whether the rules see the neighbour: there is a copy, and the link is not suspended.
    pub(super) is_up: bool,
    /// The revision of this node's state that the neighbour last said it held.
    pub(super) acknowledged: Option<u32>,
    owes_reply: bool,
    /// When a state was last accepted, or the link was added.
    pub(super) accepted_at: Duration,
    sent_at: Option<Duration>,
    /// The `(revision, echo)` last sent.
    sent: (u32, u32),
    /// Present if the node has keys.
    pub(super) guard: Option<Guard>,
    /// Present under `Config::mesh`.
    pub(super) quality: Option<Quality>,
    pub(super) slowness: Slowness,
    pub(super) outgoing: Option<Outgoing>,
    pub(super) incoming: Incoming,
    pub(super) health: Health,
}

impl Link {
    pub(super) fn new(id: NodeId, config: &Config, now: Duration) -> Self {
        Self {
            id,
            counter: 1,
            heard: 0,
            held: None,
            is_up: false,
            acknowledged: None,
            owes_reply: false,
            accepted_at: now,
            sent_at: None,
            sent: (0, 0),
            guard: None,
            quality: config.measures_links.then(Quality::default),
            slowness: Slowness::new(now),
            outgoing: None,
            incoming: Incoming::default(),
            health: Health::default(),
        }
    }

    pub(super) fn status<W>(&self, weight: W, config: &Config, clock: &Clock) -> LinkStatus<W> {
        let has_accepted = self.held.is_some() || self.health.failures > 0;
        let quality = self.quality.as_ref();
        LinkStatus {
            neighbor: self.id,
            is_up: self.is_up,
            problem: if self.is_up { None } else { self.health.problem },
            weight,
            accepted_at: has_accepted.then(|| clock.host_time_at(self.accepted_at)),
            failures: self.health.failures,
            traffic: self.health.traffic,
            loss_percent: quality.and_then(|quality| quality.loss.percent()),
            round_trip: self.round_trip(config),
            flaps: quality.map_or(0, |quality| quality.flaps.count()),
        }
    }

    /// Gives the link a guard, unless it has one.
    pub(super) fn secure(&mut self, keyring: &mut Keyring, now: Duration) {
        if self.guard.is_none() {
            // Start from a random counter. Otherwise recordings from before a restart would have
            // the counters that the neighbour expects next, and would not count as doubtful.
            self.counter = u64::from_le_bytes(keyring.nonces.draw(now)) as u32;
            self.guard = Some(Guard::new(keyring.nonces.draw(now), now));
        }
    }

    /// Whether `envelope` echoes this end's counter and, under a key, its challenge. Only then may
    /// its state be accepted.
    pub(super) fn is_echoed_by(&self, Envelope { header, extension }: &Envelope) -> bool {
        let echoed_challenge = extension.challenges.map(|theirs| theirs.echo);
        let own_challenge = self.guard.as_ref().map(|guard| guard.challenges.own);
        header.echo == self.counter && echoed_challenge == own_challenge
    }

    /// Whether `envelope` may be [heard](Self::hear). Without a key all may; under a key all but
    /// the [doubtful](super::guard) ones, which are noted for a reply.
    pub(super) fn admit(&mut self, envelope: &Envelope) -> bool {
        let Envelope { header, extension } = envelope;
        if self.is_echoed_by(envelope) {
            return true;
        }
        let (Some(guard), Some(theirs)) = (&mut self.guard, extension.challenges) else {
            return true;
        };
        // A reply without a state gets no such reply itself, or two ends could go on for ever.
        if extension.content == Content::Nothing {
            return false;
        }
        let has_expected_counter = header.counter.wrapping_sub(self.heard) <= 1;
        // Of a state in pieces only the last asks for a reply.
        if !has_expected_counter && (header.wants_reply || extension.content == Content::Whole) {
            guard.doubtful = Some((header.counter, theirs.own));
        }
        has_expected_counter
    }

    /// Notes what the neighbour wants echoed, which revision it holds, and whether it wants a reply.
    pub(super) fn hear(&mut self, Envelope { header, extension }: &Envelope) {
        self.heard = header.counter;
        self.acknowledged = match self.quality {
            Some(_) => header.held.map(|held| stamp::with_sequence(held, 0)),
            None => header.held,
        };
        self.owes_reply |= header.wants_reply;
        if let (Some(guard), Some(theirs)) = (&mut self.guard, extension.challenges) {
            guard.challenges.echo = theirs.own;
        }
    }

    /// Notes that the neighbour's state of this `revision` has become the copy.
    pub(super) fn accept(
        &mut self,
        revision: u32,
        config: &Config,
        keyring: Option<&mut Keyring>,
        now: Duration,
    ) {
        self.slowness.note_echo(config, now);
        self.increment_counter(keyring, now);
        self.accepted_at = now;
        self.held = Some(revision);
        if let Some(quality) = &mut self.quality {
            quality.note_accepted(revision, config, now);
        }
    }

    /// Takes the link down if the goodbye in `envelope` is fresh, and says whether it is.
    ///
    /// The neighbour cannot wait for a reply, and may not have heard yet that its last state was
    /// accepted. So it may echo the counter and challenge before the present ones too.
    pub(super) fn take_goodbye(
        &mut self,
        envelope: &Envelope,
        mut keyring: Option<&mut Keyring>,
        now: Duration,
    ) -> bool {
        let Envelope { header, extension } = envelope;
        let previous = (self.counter.wrapping_sub(1), self.guard.as_ref().map(|own| own.previous));
        let echoed = (header.echo, extension.challenges.map(|theirs| theirs.echo));
        if self.held.is_none() || !(self.is_echoed_by(envelope) || echoed == previous) {
            return false;
        }
        self.held = None;
        // Twice, so that a replay of this goodbye echoes neither.
        for _ in 0..2 {
            self.increment_counter(keyring.as_deref_mut(), now);
        }
        true
    }

    /// Makes all that the neighbour has sent so far out of date.
    fn increment_counter(&mut self, keyring: Option<&mut Keyring>, now: Duration) {
        self.counter = self.counter.wrapping_add(1);
        self.slowness.note_new_counter(now);
        self.incoming = Incoming::default();
        if let (Some(guard), Some(keyring)) = (&mut self.guard, keyring) {
            guard.renew(keyring.nonces.draw(now), now);
        }
    }

    /// Lets the challenge and the copy time out.
    pub(super) fn expire(&mut self, config: &Config, keyring: Option<&mut Keyring>, now: Duration) {
        // A time in the future, after a fault, must not stall the link.
        self.accepted_at = self.accepted_at.min(now);
        self.sent_at = self.sent_at.map(|sent_at| sent_at.min(now));
        let timeout = self.timeout(config);
        if let Some(guard) = &mut self.guard {
            guard.replied_at = guard.replied_at.map(|replied_at| replied_at.min(now));
            if guard.has_expired(timeout, now) {
                self.slowness.note_timeout(config, now);
                self.increment_counter(keyring, now);
            }
        }
        if self.held.is_some() && now - self.accepted_at >= timeout {
            self.held = None;
            self.slowness.note_timeout(config, now);
            if let Some(quality) = &mut self.quality {
                quality.flaps.note_timeout();
            }
        }
    }

    /// Whether the link works, and neither end finds it lossy or flapping.
    pub(super) fn is_good(&self, config: &Config) -> bool {
        let quality = self.quality.as_ref();
        self.held.is_some_and(|held| quality.is_none_or(|quality| quality.is_good(held, config)))
    }

    /// Why the rules do not see the link although it works, if that is so.
    #[inline]
    fn suspension(&self, config: &Config) -> Option<LinkProblem> {
        self.quality.as_ref()?.suspension(self.held?, config)
    }

    /// Brings the link up or down as it should be, and tells the host. Says whether it did either.
    #[inline]
    pub(super) fn update_status(
        &mut self,
        config: &Config,
        events: &mut Events,
        now: Duration,
    ) -> bool {
        let was_up = self.is_up;
        self.is_up = self.held.is_some() && self.suspension(config).is_none();
        if was_up && self.is_up {
            return false;
        }
        if self.is_up {
            self.health.came_up();
            events.push(Event::LinkUp(self.id));
        } else if was_up {
            self.health.went_down();
            events.push(Event::LinkDown(self.id));
        }
        self.report_if_down(config, events, now);
        self.is_up != was_up
    }

    /// Notes a symptom. The host is told of it only if the link is down.
    pub(super) fn note_problem(
        &mut self,
        problem: LinkProblem,
        config: &Config,
        events: &mut Events,
        now: Duration,
    ) {
        self.health.note(problem, config.timeout / 2, now);
        self.report_if_down(config, events, now);
    }

    fn report_if_down(&mut self, config: &Config, events: &mut Events, now: Duration) {
        if self.is_up {
            return;
        }
        match self.suspension(config) {
            Some(problem) => self.health.problem = Some(problem),
            None => self.health.diagnose(now >= self.fails_at(config), config.timeout / 2, now),
        }
        if let Some(problem) = self.health.problem {
            self.health.report(self.id, problem, events);
        }
    }
}
