//! When a link sends, and when it times out.
//!
//! A node's **revision** changes with its state, and each datagram says which revision of the
//! receiver the sender holds. That is the acknowledgement. It only decides how soon to send
//! ([`Link::due_at`]), so a corrupted revision delays a state until the next heartbeat at most.
//!
//! ```text
//!   last accepted state              half the timeout                 the timeout
//!   |-- one datagram each heartbeat --|-- a probe at each retry -------|-- each heartbeat again
//! ```

use core::time::Duration;

use super::Link;
use crate::NodeId;
use crate::net::Config;
use crate::net::pieces::Outgoing;
use crate::net::quality::stamp;
use crate::net::wire::Header;

impl Link {
    #[inline]
    pub(in crate::net) fn round_trip(&self, config: &Config) -> Option<Duration> {
        self.quality.as_ref()?.round_trip.get(self.slowness.patience(config))
    }

    /// The configured timeout, and two round trips if those are measured: one delays the probes,
    /// and the other lets the last of them come back.
    #[inline]
    fn usual_timeout(&self, config: &Config) -> Duration {
        match self.round_trip(config) {
            Some(round_trip) => {
                let allowance = round_trip.saturating_add(round_trip).min(config.timeout);
                config.timeout.saturating_add(allowance)
            }
            None => config.timeout,
        }
    }

    /// How long an echo may take, which is longer on a [slow](super::slowness) link.
    #[inline]
    pub(in crate::net) fn timeout(&self, config: &Config) -> Duration {
        self.usual_timeout(config).max(self.slowness.patience(config))
    }

    /// A link that has timed out stays so until a state is accepted, even if it is found slow.
    #[inline]
    fn time_to_fail(&self, config: &Config) -> Duration {
        if self.held.is_some() { self.timeout(config) } else { self.usual_timeout(config) }
    }

    /// Retries follow the round trip. But a slow and lossy link needs many before its timeout, so
    /// the wait is capped, and shrinks with the chance that a datagram and its reply both arrive.
    fn retry(&self, config: &Config) -> Duration {
        let (Some(quality), Some(round_trip)) = (&self.quality, self.round_trip(config)) else {
            return config.retry;
        };
        let arriving_percent = 100 - u32::from(quality.loss.percent().unwrap_or(0));
        let wait = round_trip.min(config.heartbeat / 4);
        (wait / (100 * 100) * arriving_percent.pow(2)).max(config.retry)
    }

    /// When the link times out, unless a state is accepted before.
    #[inline]
    pub(in crate::net) fn fails_at(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(self.time_to_fail(config))
    }

    /// From when a silent neighbour is asked for a reply: half way to the timeout.
    #[inline]
    fn probes_from(&self, config: &Config) -> Duration {
        self.accepted_at.saturating_add(self.time_to_fail(config) / 2)
    }

    /// Whether no state has been accepted for so long that something may be wrong.
    pub(in crate::net) fn is_in_doubt(&self, config: &Config, now: Duration) -> bool {
        self.held.is_none() || now >= self.probes_from(config)
    }

    /// What this link sends for the node's `revision`.
    fn own_revision(&self, revision: u32, config: &Config) -> u32 {
        match &self.quality {
            Some(quality) => quality.revision(revision, config),
            None => stamp::plain(revision),
        }
    }

    /// Whether one of the ends lacks the other's state, as far as this end knows.
    fn is_behind(&self, own_revision: u32) -> bool {
        self.held.is_none() || self.acknowledged != Some(own_revision)
    }

    /// When the next datagram is due, if the node's state has this `revision`.
    pub(in crate::net) fn due_at(&self, config: &Config, revision: u32) -> Duration {
        let Some(sent_at) = self.sent_at else { return self.accepted_at };
        let after = |wait: Duration| sent_at.saturating_add(wait);
        if self.owes_reply || self.outgoing.as_ref().is_some_and(Outgoing::is_under_way) {
            return after(config.pace);
        }
        let has_timed_out = sent_at > self.accepted_at && sent_at >= self.fails_at(config);
        if has_timed_out {
            return after(config.heartbeat);
        }
        let revision = self.own_revision(revision, config);
        if self.is_behind(revision) {
            let has_news = self.sent != (revision, self.heard);
            return after(if has_news { config.pace } else { self.retry(config) });
        }
        let (next_heartbeat, probes_from) = (after(config.heartbeat), self.probes_from(config));
        if next_heartbeat <= probes_from {
            return next_heartbeat;
        }
        after(self.retry(config)).max(probes_from).min(next_heartbeat)
    }

    /// When the link next has something to send, or times out.
    pub(in crate::net) fn next_deadline(&self, config: &Config, revision: u32) -> Duration {
        let mut deadline = self.due_at(config, revision);
        if self.held.is_some() {
            deadline = deadline.min(self.fails_at(config));
        }
        let reply = self.guard.as_ref().and_then(|guard| guard.reply_due_at(config.pace));
        reply.map_or(deadline, |reply| reply.min(deadline))
    }

    /// The header of a datagram that the node `from` sends at `now`, before it is
    /// [finished](Self::finish).
    pub(in crate::net) fn header(
        &self,
        config: &Config,
        tag: u32,
        from: NodeId,
        revision: u32,
        now: Duration,
    ) -> Header {
        let revision = self.own_revision(revision, config);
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

    /// Adds the measurements to the `header` of a datagram that is sure to be sent. That does not
    /// change its size. Of a state in pieces, only the last piece `may_ask` for a reply.
    pub(in crate::net) fn finish(
        &mut self,
        header: &mut Header,
        may_ask: bool,
        config: &Config,
        now: Duration,
    ) {
        let patience = self.slowness.patience(config);
        if let Some(quality) = &self.quality {
            quality.annotate(header, patience, now);
        }
        header.wants_reply &= may_ask;
        if let Some(quality) = &mut self.quality {
            quality.note_sent(header, patience, now);
        }
    }

    pub(in crate::net) fn mark_sent(&mut self, revision: u32, config: &Config, now: Duration) {
        self.sent_at = Some(now);
        self.sent = (self.own_revision(revision, config), self.heard);
        self.owes_reply = false;
    }
}
