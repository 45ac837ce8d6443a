//! From a datagram to a copy, or to the reason why not.
//!
//! A datagram must pass these checks in turn:
//!
//! 1. its size, checksum and MAC ([`Envelope::open`]);
//! 2. its algorithm and realm, and the settings that both ends must share;
//! 3. that it is from a neighbour, and for this node;
//! 4. under a key, that it is not [doubtful](crate::net::guard);
//! 5. that its state can be decoded;
//! 6. that it [echoes](crate::net::link) this end's counter and challenge.

use core::time::Duration;

use super::{Endpoint, Payloads};
use crate::net::wire::{self, Content, Envelope, Header};
use crate::net::{Event, LinkProblem};

impl Endpoint {
    pub(in crate::net) fn receive(
        &mut self,
        datagram: &[u8],
        payloads: &mut dyn Payloads,
        host_time: Duration,
    ) {
        self.advance_to(host_time);
        // Even a datagram that is refused is put down to the link that it names, as a hint.
        let claimed = wire::claimed_header(datagram).filter(|header| header.to == self.id);
        let link = claimed.and_then(|header| self.find(header.from).ok());
        let outcome = match (self.open(datagram), link) {
            (Ok((envelope, payload)), Some(at)) => self.deliver(at, &envelope, payload, payloads),
            (Ok((envelope, _)), None) => return self.drop_stray(&envelope.header),
            (Err(problem), _) => Err(problem),
        };
        // A state may bring the link up, and under `Config::mesh` change the verdict on any link.
        if let Some(at) = link
            && (self.config.measures_links || !self.links[at].is_up)
        {
            self.update_links();
        }
        let outcome = outcome.map_err(|problem| match (problem, link) {
            (LinkProblem::UnreadableState, Some(at)) if !can_read_own(at, payloads) => {
                LinkProblem::UnsupportedState
            }
            _ => problem,
        });
        let symptom = match outcome {
            Ok(was_accepted) => {
                self.count(link, |traffic| traffic.received += 1);
                (!was_accepted).then_some(LinkProblem::Unanswered)
            }
            Err(problem) => {
                self.count(link, |traffic| traffic.count_dropped(problem));
                Some(problem)
            }
        };
        if let (Some(at), Some(problem)) = (link, symptom) {
            self.links[at].note_problem(problem, &self.config, &mut self.events, self.clock.now());
        }
    }

    /// Checks 1 and 2, which do not depend on the link.
    fn open<'a>(&self, datagram: &'a [u8]) -> Result<(Envelope, &'a [u8]), LinkProblem> {
        if datagram.len() > self.config.max_datagram {
            return Err(LinkProblem::TooLarge);
        }
        let usual_version = if self.keyring.is_some() || self.sends_weights { 2 } else { 1 };
        let (envelope, payload) = Envelope::open(datagram, usual_version, self.keys())?;
        if envelope.header.tag != self.tag {
            return Err(LinkProblem::OtherAlgorithm);
        }
        if envelope.extension.has_weight != self.sends_weights {
            return Err(LinkProblem::OneSidedAgreement);
        }
        match envelope.extension.content {
            Content::Piece(piece) if piece.count > self.config.max_pieces => {
                Err(LinkProblem::TooLarge)
            }
            _ => Ok((envelope, payload)),
        }
    }

    /// Checks 4 to 6, on the link `at`. Says whether a state was accepted.
    fn deliver(
        &mut self,
        at: usize,
        envelope: &Envelope,
        payload: &[u8],
        payloads: &mut dyn Payloads,
    ) -> Result<bool, LinkProblem> {
        let link = &mut self.links[at];
        let is_admitted = link.admit(envelope);
        if let Some(quality) = &mut link.quality
            && envelope.extension.content != Content::Nothing
        {
            quality.note_arrival(&envelope.header, is_admitted, &self.config, self.clock.now());
        }
        if !is_admitted {
            return Err(LinkProblem::Unanswered);
        }
        let is_fresh = link.is_echoed_by(envelope);
        let reassembled;
        let whole_payload = match envelope.extension.content {
            Content::Whole => Some(payload),
            Content::Piece(piece) if is_fresh => {
                reassembled = link.incoming.add(piece, payload);
                reassembled.as_deref()
            }
            Content::Piece(_) | Content::Nothing => None,
        };
        match whole_payload {
            Some(payload) if is_fresh => {
                let may_differ = payloads.store(at, payload)?;
                self.may_be_enabled |= may_differ && link.is_up;
                link.hear(envelope);
                let revision = envelope.header.revision;
                link.accept(revision, &self.config, self.keyring.as_mut(), self.clock.now());
                return Ok(true);
            }
            // A neighbour whose state cannot be read is not heard, so neither end's link comes up.
            Some(payload) => payloads.check(payload)?,
            None => {}
        }
        link.hear(envelope);
        Ok(false)
    }

    fn drop_stray(&mut self, &Header { from, to, .. }: &Header) {
        self.traffic.foreign += 1;
        if self.strays.is_news((from, to), self.config.timeout, self.clock.now()) {
            self.events.push(Event::Stray { from, to });
        }
    }
}

/// If a node cannot read what it sends on the link `at` itself, the fault is in the state's type,
/// and not in the neighbour.
fn can_read_own(at: usize, payloads: &dyn Payloads) -> bool {
    payloads.encode(at).is_some_and(|own| payloads.check(&own).is_ok())
}
