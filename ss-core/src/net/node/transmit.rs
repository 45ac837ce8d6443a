//! From the state to the datagrams that are due.

use alloc::vec::Vec;
use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::{Node, Transmit};
use crate::Algorithm;
use crate::net::LinkProblem;
use crate::net::pieces::Outgoing;
use crate::net::wire::{self, Challenges, Content, Envelope, Extension, Header, Piece};

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Node<A> {
    /// The next datagram that is due, if any.
    #[inline(never)]
    pub fn poll_transmit(&mut self, now: Duration) -> Option<Transmit> {
        (0..self.links.len()).find_map(|at| {
            let datagram = self.due_state(at, now).or_else(|| self.due_answer(at, now))?;
            self.count(Some(at), |traffic| {
                traffic.sent += 1;
                traffic.bytes_sent += datagram.len() as u64;
            });
            Some(Transmit { to: self.links[at].id, datagram })
        })
    }

    fn due_state(&mut self, at: usize, now: Duration) -> Option<Vec<u8>> {
        if self.links[at].due_at(&self.config, self.revision) > now {
            return None;
        }
        let envelope = self.envelope(at, now);
        self.links[at].mark_sent(self.revision, now);
        self.pack(at, envelope, now)
            .inspect_err(|&problem| self.fail_to_send(at, problem, now))
            .ok()
    }

    /// The state in one datagram, or the next piece of it.
    fn pack(
        &mut self,
        at: usize,
        envelope: Envelope,
        now: Duration,
    ) -> Result<Vec<u8>, LinkProblem> {
        let config = self.config;
        let room = || {
            let overhead = envelope.with(Content::Piece(Piece::default())).overhead();
            config.max_datagram.saturating_sub(overhead)
        };
        let begun = self.links[at].outgoing.take();
        let mut outgoing = match begun {
            Some(begun) if begun.is_current(envelope.header.echo, room(), config.timeout, now) => {
                begun
            }
            _ => {
                let payload = self.payload(&self.links[at].weight, &self.state);
                let payload = payload.ok_or(LinkProblem::UnsupportedState)?;
                let whole = self.seal(&envelope, &payload);
                if whole.len() <= config.max_datagram {
                    return Ok(whole);
                }
                Outgoing::new(payload, &envelope.header, (room(), config.max_pieces), now)
                    .ok_or(LinkProblem::OwnStateTooLarge)?
            }
        };
        let mut header = Header { revision: outgoing.revision, ..envelope.header };
        let (piece, bytes) = outgoing.next_piece();
        header.wants_reply &= piece.index.saturating_add(1) == piece.count;
        let datagram =
            self.seal(&Envelope { header, ..envelope }.with(Content::Piece(piece)), bytes);
        self.links[at].outgoing = Some(outgoing);
        Ok(datagram)
    }

    /// The host is told at once, as the link is sure to fail.
    fn fail_to_send(&mut self, at: usize, problem: LinkProblem, now: Duration) {
        self.count(Some(at), |traffic| traffic.unsendable += 1);
        let link = &mut self.links[at];
        link.suffer(problem, &self.config, &mut self.events, now);
        link.health.tell(link.id, problem, &mut self.events);
    }

    /// The answer to a datagram that the link's guard has doubted.
    fn due_answer(&mut self, at: usize, now: Duration) -> Option<Vec<u8>> {
        let guard = self.links[at].guard.as_mut()?;
        guard.answer_due_at(self.config.pace).filter(|&due_at| due_at <= now)?;
        let (counter, challenge) = guard.doubtful.take()?;
        let challenges = Challenges { echo: challenge, ..guard.challenges };
        guard.answered_at = Some(now);

        let mut answer = self.envelope(at, now).with(Content::Nothing);
        (answer.header.echo, answer.header.wants_reply) = (counter, true);
        answer.extension.challenges = Some(challenges);
        Some(self.seal(&answer, &[])).filter(|answer| answer.len() <= self.config.max_datagram)
    }

    pub(in crate::net) fn envelope(&self, at: usize, now: Duration) -> Envelope {
        let link = &self.links[at];
        Envelope {
            header: link.header(&self.config, (self.tag, self.id, self.revision), now),
            extension: Extension {
                challenges: link.guard.as_ref().map(|guard| guard.challenges),
                has_weight: self.agreement.is_some(),
                content: Content::Whole,
            },
        }
    }

    pub(in crate::net) fn payload(&self, weight: &A::Weight, state: &A::State) -> Option<Vec<u8>> {
        let bytes = Vec::with_capacity(64);
        match &self.agreement {
            Some(agreement) => wire::append(state, (agreement.append)(weight, bytes)?),
            None => wire::append(state, bytes),
        }
    }

    pub(in crate::net) fn seal(&self, envelope: &Envelope, payload: &[u8]) -> Vec<u8> {
        envelope.seal(payload, self.keyring.as_ref().map(|keyring| &keyring.keys))
    }
}
