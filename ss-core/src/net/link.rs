//! One end of a link: the counter echo, and when to send.
//!
//! A state is accepted only with an echo of this end's counter, which then moves on. So it was
//! sent after the last one was accepted, and a copy never goes back in time. Unlike a sequence
//! number this needs no order on counters, so no corrupted value can block the link. Revisions
//! only say when to hurry: a wrong one is mended by the next heartbeat.

use core::time::Duration;

use super::event::Events;
use super::guard::Guard;
use super::health::Health;
use super::key::Keyring;
use super::pieces::{Incoming, Outgoing};
use super::wire::{Content, Envelope, Header};
use super::{Config, Event, LinkProblem};
use crate::NodeId;

#[derive(Clone, Debug)]
pub(super) struct Link<S, W> {
    pub(super) id: NodeId,
    pub(super) weight: W,
    /// `None` while the link counts as failed.
    pub(super) copy: Option<Accepted<S, W>>,
    pub(super) counter: u32,
    pub(super) heard: u32,
    /// The revision of this node's state that the neighbour last said it held.
    pub(super) delivered: Option<u32>,
    owes_reply: bool,
    /// When a state was last accepted, or the link was added.
    pub(super) accepted_at: Duration,
    sent_at: Option<Duration>,
    /// The `(revision, echo)` last sent.
    sent: (u32, u32),
    /// There just if the node has keys.
    pub(super) guard: Option<Guard>,
    pub(super) outgoing: Option<Outgoing>,
    pub(super) incoming: Incoming,
    pub(super) health: Health,
}

/// What the neighbour last sent.
#[derive(Clone, Debug)]
pub(super) struct Accepted<S, W> {
    pub(super) state: S,
    pub(super) revision: u32,
    /// Its own weight of the link, if the two agree on weights.
    pub(super) weight: Option<W>,
}

impl<S, W> Link<S, W> {
    pub(super) fn new(id: NodeId, weight: W, now: Duration) -> Self {
        Self {
            id,
            weight,
            copy: None,
            counter: 1,
            heard: 0,
            delivered: None,
            owes_reply: false,
            accepted_at: now,
            sent_at: None,
            sent: (0, 0),
            guard: None,
            outgoing: None,
            incoming: Incoming::default(),
            health: Health::default(),
        }
    }

    /// Gives the link a guard, unless it has one.
    pub(super) fn secure(&mut self, keyring: &mut Keyring, now: Duration) {
        if self.guard.is_none() {
            // So that the counters of an earlier life do not seem to follow on from this one's.
            self.counter = u64::from_le_bytes(keyring.draw(now)) as u32;
            self.guard = Some(Guard::new(keyring.draw(now), now));
        }
    }

    /// Whether `envelope` answers this end, so that its state may be accepted.
    pub(super) fn is_answered_by(&self, Envelope { header, extension }: &Envelope) -> bool {
        header.echo == self.counter
            && extension.challenges.map(|theirs| theirs.echo)
                == self.guard.as_ref().map(|guard| guard.challenges.own)
    }

    /// Whether `envelope` may be [heard](Self::hear); see [`Guard`] for those that may not.
    pub(super) fn admit(&mut self, envelope: &Envelope) -> bool {
        let (Envelope { header, extension }, answers) = (envelope, self.is_answered_by(envelope));
        let (Some(guard), Some(theirs)) = (&mut self.guard, extension.challenges) else {
            return true;
        };
        let has_state = extension.content != Content::Nothing;
        let follows_on = has_state && header.counter.wrapping_sub(self.heard) <= 1;
        let is_worth_an_answer = header.wants_reply || extension.content == Content::Whole;
        if !answers && !follows_on && has_state && is_worth_an_answer {
            guard.doubtful = Some((header.counter, theirs.own));
        }
        answers || follows_on
    }

    /// Takes note of what the neighbour wants echoed, holds and asks for.
    pub(super) fn hear(&mut self, Envelope { header, extension }: &Envelope) {
        (self.heard, self.delivered) = (header.counter, header.held);
        self.owes_reply |= header.wants_reply;
        if let (Some(guard), Some(theirs)) = (&mut self.guard, extension.challenges) {
            guard.challenges.echo = theirs.own;
        }
    }

    /// Takes a state that has answered this end.
    pub(super) fn accept(
        &mut self,
        copy: Accepted<S, W>,
        keyring: Option<&mut Keyring>,
        events: &mut Events,
        now: Duration,
    ) {
        self.count_on(keyring, now);
        self.accepted_at = now;
        if self.copy.replace(copy).is_none() {
            self.health.came_up();
            events.push(Event::LinkUp(self.id));
        }
    }

    fn count_on(&mut self, keyring: Option<&mut Keyring>, now: Duration) {
        self.counter = self.counter.wrapping_add(1);
        self.incoming = Incoming::default();
        if let (Some(guard), Some(keyring)) = (&mut self.guard, keyring) {
            guard.renew(keyring.draw(now), now);
        }
    }

    /// Drops the copy and the challenge if they are too old, and says whether it dropped the copy.
    pub(super) fn expire(
        &mut self,
        config: &Config,
        keyring: Option<&mut Keyring>,
        events: &mut Events,
        now: Duration,
    ) -> bool {
        // A time in the future, after a fault or a clock set back, must not stall the link.
        self.accepted_at = self.accepted_at.min(now);
        self.sent_at = self.sent_at.map(|sent_at| sent_at.min(now));
        if let Some(guard) = &mut self.guard {
            guard.answered_at = guard.answered_at.map(|answered_at| answered_at.min(now));
            if guard.is_outworn(config.timeout, now) {
                self.count_on(keyring, now);
            }
        }
        let fails = now >= self.fails_at(config) && self.copy.take().is_some();
        if fails {
            self.health.went_down();
            events.push(Event::LinkDown(self.id));
        }
        self.review(config, events, now);
        fails
    }

    /// Notes a sign of trouble, which the host is told if the link is down for it.
    pub(super) fn suffer(
        &mut self,
        problem: LinkProblem,
        config: &Config,
        events: &mut Events,
        now: Duration,
    ) {
        self.health.note(problem, config.timeout / 2, now);
        self.review(config, events, now);
    }

    fn review(&mut self, config: &Config, events: &mut Events, now: Duration) {
        if self.copy.is_none() {
            self.health.diagnose(now >= self.fails_at(config), config.timeout / 2, now);
            if let Some(problem) = self.health.problem {
                self.health.tell(self.id, problem, events);
            }
        }
    }

    pub(super) fn fails_at(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(config.timeout)
    }

    /// When the next datagram is due.
    pub(super) fn due_at(&self, config: &Config, revision: u32) -> Duration {
        let Some(sent_at) = self.sent_at else { return self.accepted_at };
        let is_behind = self.copy.is_none() || self.delivered != Some(revision);
        let has_failed = sent_at >= self.fails_at(config);
        let has_news = is_behind && !has_failed && self.sent != (revision, self.heard);
        let after = |wait: Duration| sent_at.saturating_add(wait);
        if self.owes_reply || has_news || self.outgoing.as_ref().is_some_and(Outgoing::is_under_way)
        {
            after(config.pace)
        } else if has_failed {
            after(config.heartbeat)
        } else if is_behind {
            after(config.retry)
        } else {
            after(config.heartbeat).min(after(config.retry).max(self.suspect_from(config)))
        }
    }

    fn suspect_from(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(config.timeout / 2)
    }

    /// What this end has to say at `now`.
    pub(super) fn header(
        &self,
        config: &Config,
        (tag, from, revision): (u32, NodeId, u32),
        now: Duration,
    ) -> Header {
        let held = self.copy.as_ref().map(|copy| copy.revision);
        let wants_reply =
            held.is_none() || self.delivered != Some(revision) || now >= self.suspect_from(config);
        Header {
            tag,
            from,
            to: self.id,
            counter: self.counter,
            echo: self.heard,
            revision,
            held,
            wants_reply,
        }
    }

    pub(super) fn mark_sent(&mut self, revision: u32, now: Duration) {
        (self.sent_at, self.sent, self.owes_reply) = (Some(now), (revision, self.heard), false);
    }
}
