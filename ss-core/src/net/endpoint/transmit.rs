//! From the state to the datagrams that are due.

use alloc::vec::Vec;
use core::time::Duration;

use super::{Endpoint, Payloads};
use crate::NodeId;
use crate::net::LinkProblem;
use crate::net::pieces::Outgoing;
use crate::net::wire::{Challenges, Content, Envelope, Extension, Piece};

/// A datagram to send.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit {
    /// The neighbour that it is for.
    pub to: NodeId,
    /// The bytes.
    pub datagram: Vec<u8>,
}

impl Endpoint {
    pub(in crate::net) fn transmit(
        &mut self,
        payloads: &dyn Payloads,
        host_time: Duration,
    ) -> Option<Transmit> {
        let now = self.set_clock(host_time);
        let of_state = (0..self.links.len()).find_map(|at| {
            let datagram = self
                .due_state(at, payloads, now)
                .or_else(|| self.due_reply_to_doubtful(at, now))?;
            Some(self.count_sent(at, datagram))
        });
        of_state.or_else(|| (self.messaging.as_ref()?.transmit)(self))
    }

    pub(super) fn count_sent(&mut self, at: usize, datagram: Vec<u8>) -> Transmit {
        self.count(Some(at), |traffic| {
            traffic.sent += 1;
            traffic.bytes_sent += datagram.len() as u64;
        });
        Transmit { to: self.links[at].id, datagram }
    }

    fn due_state(&mut self, at: usize, payloads: &dyn Payloads, now: Duration) -> Option<Vec<u8>> {
        if self.links[at].due_at(&self.config, self.revision) > now {
            return None;
        }
        let envelope = self.envelope(at, now);
        self.links[at].mark_sent(self.revision, &self.config, now);
        self.pack(at, envelope, payloads, now)
            .inspect_err(|&problem| self.fail_to_send(at, problem, now))
            .ok()
    }

    /// The state in one datagram, or the next piece of it.
    fn pack(
        &mut self,
        at: usize,
        mut envelope: Envelope,
        payloads: &dyn Payloads,
        now: Duration,
    ) -> Result<Vec<u8>, LinkProblem> {
        if let Some(begun) = self.links[at].outgoing.take() {
            let room = self.room_for_piece(envelope);
            if begun.is_current(envelope.header.echo, room, self.config.timeout, now) {
                return Ok(self.next_piece(at, envelope, begun, now));
            }
        }
        let payload = payloads.encode(at).ok_or(LinkProblem::UnsupportedState)?;
        // Postcard writes some states that it cannot read back, such as those that skip a field.
        // Decoding them all would be costly, so this waits until the link is in trouble.
        if self.links[at].is_in_doubt(&self.config, now) && payloads.check(&payload).is_err() {
            self.report_at_once(at, LinkProblem::UnsupportedState, now);
        }
        if envelope.overhead() + payload.len() <= self.config.max_datagram {
            self.links[at].finish(&mut envelope.header, true, &self.config, now);
            return Ok(self.seal(&envelope, &payload));
        }
        let room = self.room_for_piece(envelope);
        let outgoing = Outgoing::new(payload, &envelope.header, room, self.config.max_pieces, now)
            .ok_or(LinkProblem::OwnStateTooLarge)?;
        Ok(self.next_piece(at, envelope, outgoing, now))
    }

    /// The bytes of a payload that fit in one datagram as a piece.
    fn room_for_piece(&self, envelope: Envelope) -> usize {
        let overhead = envelope.with(Content::Piece(Piece::default())).overhead();
        self.config.max_datagram.saturating_sub(overhead)
    }

    /// The next datagram of `outgoing`, which the link `at` keeps for those to come.
    fn next_piece(
        &mut self,
        at: usize,
        mut envelope: Envelope,
        mut outgoing: Outgoing,
        now: Duration,
    ) -> Vec<u8> {
        envelope.header.revision = outgoing.revision;
        let (piece, bytes) = outgoing.next_piece();
        let is_last = piece.index.saturating_add(1) == piece.count;
        self.links[at].finish(&mut envelope.header, is_last, &self.config, now);
        let datagram = self.seal(&envelope.with(Content::Piece(piece)), bytes);
        self.links[at].outgoing = Some(outgoing);
        datagram
    }

    fn fail_to_send(&mut self, at: usize, problem: LinkProblem, now: Duration) {
        self.count(Some(at), |traffic| traffic.unsendable += 1);
        self.report_at_once(at, problem, now);
    }

    /// Tells the host even if the link is still up, as it is sure to fail.
    fn report_at_once(&mut self, at: usize, problem: LinkProblem, now: Duration) {
        let link = &mut self.links[at];
        link.note_problem(problem, &self.config, &mut self.events, now);
        link.health.report(link.id, problem, &mut self.events);
    }

    /// A datagram without a state that echoes a [doubtful](crate::net::guard) one.
    fn due_reply_to_doubtful(&mut self, at: usize, now: Duration) -> Option<Vec<u8>> {
        let guard = self.links[at].guard.as_mut()?;
        if guard.reply_due_at(self.config.pace)? > now {
            return None;
        }
        let (counter, challenge) = guard.doubtful.take()?;
        let challenges = Challenges { echo: challenge, ..guard.challenges };
        guard.replied_at = Some(now);

        let mut reply = self.envelope(at, now).with(Content::Nothing);
        reply.header.echo = counter;
        reply.header.wants_reply = true;
        reply.extension.challenges = Some(challenges);
        let datagram = self.seal(&reply, &[]);
        (datagram.len() <= self.config.max_datagram).then_some(datagram)
    }

    /// The envelope for a whole state on the link `at`.
    pub(in crate::net) fn envelope(&self, at: usize, now: Duration) -> Envelope {
        let link = &self.links[at];
        Envelope {
            header: link.header(&self.config, self.tag, self.id, self.revision, now),
            extension: Extension {
                challenges: link.guard.as_ref().map(|guard| guard.challenges),
                has_weight: self.sends_weights,
                content: Content::Whole,
            },
        }
    }

    pub(in crate::net) fn seal(&self, envelope: &Envelope, payload: &[u8]) -> Vec<u8> {
        envelope.seal(payload, self.keys())
    }
}
