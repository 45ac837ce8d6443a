//! One end of a link: the counter echo, and when to send.
//!
//! A state is accepted only with an echo of this end's counter, which then moves on. So it was
//! sent after the last one was accepted, and a copy never goes back in time. Unlike a sequence
//! number this needs no order on counters, so no corrupted value can block the link. Revisions
//! only say when to hurry: a wrong one is mended by the next heartbeat.

use core::time::Duration;

use super::Config;
use super::wire::Header;
use crate::NodeId;

#[derive(Clone, Debug)]
pub(super) struct Link<S, W> {
    pub(super) id: NodeId,
    pub(super) weight: W,
    /// The neighbour's state and its revision; `None` while the link counts as failed.
    pub(super) copy: Option<(S, u32)>,
    pub(super) counter: u32,
    pub(super) heard: u32,
    /// The revision of this node's state that the neighbour last said it held.
    pub(super) delivered: Option<u32>,
    owes_reply: bool,
    /// When a state was last accepted, or the link was added.
    accepted_at: Duration,
    sent_at: Option<Duration>,
    /// The `(revision, echo)` last sent.
    sent: (u32, u32),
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
        }
    }

    /// Takes a datagram, and says whether the copy has changed.
    pub(super) fn receive(&mut self, header: Header, state: S, now: Duration) -> bool
    where
        S: PartialEq,
    {
        (self.heard, self.delivered) = (header.counter, header.held);
        self.owes_reply |= header.wants_reply;
        if header.echo != self.counter {
            return false;
        }
        self.counter = self.counter.wrapping_add(1);
        self.accepted_at = now;
        let is_new = self.copy.as_ref().is_none_or(|(copy, _)| *copy != state);
        self.copy = Some((state, header.revision));
        is_new
    }

    /// Drops the copy if it is too old, and says whether it did.
    pub(super) fn expire(&mut self, config: &Config, now: Duration) -> bool {
        // A time in the future, after a fault or a clock set back, must not stall the link.
        self.accepted_at = self.accepted_at.min(now);
        self.sent_at = self.sent_at.map(|sent_at| sent_at.min(now));
        now >= self.fails_at(config) && self.copy.take().is_some()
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
        if self.owes_reply || has_news {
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

    /// The header of the next datagram, which counts as sent.
    pub(super) fn send(
        &mut self,
        config: &Config,
        (tag, from, revision): (u32, NodeId, u32),
        now: Duration,
    ) -> Header {
        let held = self.copy.as_ref().map(|&(_, revision)| revision);
        let wants_reply =
            held.is_none() || self.delivered != Some(revision) || now >= self.suspect_from(config);
        (self.sent_at, self.sent, self.owes_reply) = (Some(now), (revision, self.heard), false);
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
}
