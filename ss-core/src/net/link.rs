//! One end of a link: which states to accept, and when to send.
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
//!
//! # When to send
//!
//! A node's **revision** changes with its state, and each datagram says which revision of the
//! receiver the sender holds. That is the acknowledgement. It only decides how soon to send
//! ([`Link::due_at`]), so a corrupted revision delays a state until the next heartbeat at most.

use core::time::Duration;

use super::event::Events;
use super::guard::Guard;
use super::health::Health;
use super::key::Keyring;
use super::pieces::{Incoming, Outgoing};
use super::wire::{Content, Envelope, Header};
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
    /// The revision of this node's copy of the neighbour; `None` while the link is down.
    pub(super) held: Option<u32>,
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
    pub(super) outgoing: Option<Outgoing>,
    pub(super) incoming: Incoming,
    pub(super) health: Health,
}

impl Link {
    pub(super) fn new(id: NodeId, now: Duration) -> Self {
        Self {
            id,
            counter: 1,
            heard: 0,
            held: None,
            acknowledged: None,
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

    /// Whether the rules see the neighbour.
    #[inline]
    pub(super) fn is_up(&self) -> bool {
        self.held.is_some()
    }

    pub(super) fn status<W>(&self, weight: W) -> LinkStatus<W> {
        let has_been_up = self.is_up() || self.health.failures > 0;
        LinkStatus {
            neighbor: self.id,
            is_up: self.is_up(),
            problem: if self.is_up() { None } else { self.health.problem },
            weight,
            accepted_at: has_been_up.then_some(self.accepted_at),
            failures: self.health.failures,
            traffic: self.health.traffic,
        }
    }

    /// Gives the link a guard, unless it has one.
    pub(super) fn secure(&mut self, keyring: &mut Keyring, now: Duration) {
        if self.guard.is_none() {
            // Start from a random counter. Otherwise recordings from before a restart would have
            // the counters that the neighbour expects next, and would not count as doubtful.
            self.counter = u64::from_le_bytes(keyring.draw(now)) as u32;
            self.guard = Some(Guard::new(keyring.draw(now), now));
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
        self.acknowledged = header.held;
        self.owes_reply |= header.wants_reply;
        if let (Some(guard), Some(theirs)) = (&mut self.guard, extension.challenges) {
            guard.challenges.echo = theirs.own;
        }
    }

    /// Notes that the neighbour's state of this `revision` has become the copy.
    pub(super) fn accept(
        &mut self,
        revision: u32,
        keyring: Option<&mut Keyring>,
        events: &mut Events,
        now: Duration,
    ) {
        self.increment_counter(keyring, now);
        self.accepted_at = now;
        if self.held.replace(revision).is_none() {
            self.health.came_up();
            events.push(Event::LinkUp(self.id));
        }
    }

    /// Makes all that the neighbour has sent so far out of date.
    fn increment_counter(&mut self, keyring: Option<&mut Keyring>, now: Duration) {
        self.counter = self.counter.wrapping_add(1);
        self.incoming = Incoming::default();
        if let (Some(guard), Some(keyring)) = (&mut self.guard, keyring) {
            guard.renew(keyring.draw(now), now);
        }
    }

    /// Lets the challenge and the link time out. Says whether the link has just gone down.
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
            guard.replied_at = guard.replied_at.map(|replied_at| replied_at.min(now));
            if guard.has_expired(config.timeout, now) {
                self.increment_counter(keyring, now);
            }
        }
        let goes_down = self.is_up() && now >= self.fails_at(config);
        if goes_down {
            self.held = None;
            self.health.went_down();
            events.push(Event::LinkDown(self.id));
        }
        self.report_if_down(config, events, now);
        goes_down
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
        if !self.is_up() {
            self.health.diagnose(now >= self.fails_at(config), config.timeout / 2, now);
            if let Some(problem) = self.health.problem {
                self.health.report(self.id, problem, events);
            }
        }
    }

    /// When the link times out, unless a state is accepted before.
    pub(super) fn fails_at(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(config.timeout)
    }

    /// From when a silent neighbour is asked for a reply: half way to the timeout.
    fn probes_from(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(config.timeout / 2)
    }

    /// Whether one of the ends lacks the other's state, as far as this end knows.
    fn is_behind(&self, revision: u32) -> bool {
        self.held.is_none() || self.acknowledged != Some(revision)
    }

    /// When the next datagram is due, if the node's state has this `revision`.
    pub(super) fn due_at(&self, config: &Config, revision: u32) -> Duration {
        let Some(sent_at) = self.sent_at else { return self.accepted_at };
        let after = |wait: Duration| sent_at.saturating_add(wait);
        let is_behind = self.is_behind(revision);
        let has_timed_out = sent_at >= self.fails_at(config);
        let has_news = is_behind && !has_timed_out && self.sent != (revision, self.heard);
        let has_more_pieces = self.outgoing.as_ref().is_some_and(Outgoing::is_under_way);

        if self.owes_reply || has_news || has_more_pieces {
            after(config.pace)
        } else if has_timed_out {
            after(config.heartbeat)
        } else if is_behind {
            after(config.retry)
        } else {
            let next_probe = after(config.retry).max(self.probes_from(config));
            after(config.heartbeat).min(next_probe)
        }
    }

    /// When the link next has something to send, or times out.
    pub(super) fn next_deadline(&self, config: &Config, revision: u32) -> Duration {
        let mut deadline = self.due_at(config, revision);
        if self.is_up() {
            deadline = deadline.min(self.fails_at(config));
        }
        let reply = self.guard.as_ref().and_then(|guard| guard.reply_due_at(config.pace));
        reply.map_or(deadline, |reply| reply.min(deadline))
    }

    /// The header of a datagram that the node `from` sends at `now`.
    pub(super) fn header(
        &self,
        config: &Config,
        tag: u32,
        from: NodeId,
        revision: u32,
        now: Duration,
    ) -> Header {
        Header {
            tag,
            from,
            to: self.id,
            counter: self.counter,
            echo: self.heard,
            revision,
            held: self.held,
            wants_reply: self.is_behind(revision) || now >= self.probes_from(config),
        }
    }

    pub(super) fn mark_sent(&mut self, revision: u32, now: Duration) {
        self.sent_at = Some(now);
        self.sent = (revision, self.heard);
        self.owes_reply = false;
    }
}
