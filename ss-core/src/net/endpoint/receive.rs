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
//!
//! After the third, a goodbye and the frame of a message have checks of their own.

use core::time::Duration;

use super::{Endpoint, Payloads};
use crate::net::wire::{self, Content, Envelope, Header};
use crate::net::{Event, LinkProblem, Trust};

/// What came of a neighbour's datagram that was not dropped.
#[derive(Clone, Copy, PartialEq)]
enum Effect {
    /// Its state is the new copy.
    Accepted,
    /// It brought no state.
    Heard,
    Goodbye,
    Frame,
}

impl Endpoint {
    /// Returns the datagram's header and how far to believe it, if it may be for this node.
    pub(in crate::net) fn receive(
        &mut self,
        datagram: &[u8],
        payloads: &mut dyn Payloads,
        host_time: Duration,
    ) -> Option<(Header, Trust)> {
        self.advance_to(host_time);
        // Even a datagram that is refused is put down to the link that it names, as a hint.
        let claimed = wire::claimed_header(datagram)
            .filter(|header| header.to == self.id || header.is_greeting());
        let link = claimed.filter(|header| !header.is_greeting());
        let link = link.and_then(|header| self.find(header.from).ok());
        let trust = match (self.open(datagram), link) {
            (Ok((envelope, payload)), Some(at)) => {
                let outcome = self.deliver(at, &envelope, payload, payloads);
                self.conclude(at, outcome, payloads)
            }
            (Err(problem), Some(at)) => self.conclude(at, Err(problem), payloads),
            // Goodbyes are repeated, and the host must not take the second for a newcomer's datagram.
            (Ok((envelope, _)), None) if envelope.extension.content == Content::Goodbye => {
                self.traffic.foreign += 1;
                Trust::Refused(LinkProblem::Left)
            }
            (Ok((Envelope { header, .. }, _)), None) => {
                if !header.is_greeting() {
                    self.traffic.foreign += 1;
                    self.tell_once(&header, Event::Stray { from: header.from, to: header.to });
                }
                Trust::Authentic
            }
            (Err(problem), None) => {
                self.traffic.count_dropped(problem);
                if let Some(header) = claimed.filter(|_| problem.is_mismatch()) {
                    self.tell_once(&header, Event::Refused { from: header.from, problem });
                }
                Trust::Refused(problem)
            }
        };
        Some((claimed?, trust))
    }

    /// Brings the link `at` up to date with the `outcome` of a datagram, and counts that.
    fn conclude(
        &mut self,
        at: usize,
        outcome: Result<Effect, LinkProblem>,
        payloads: &dyn Payloads,
    ) -> Trust {
        use LinkProblem::{Left, Unanswered, UnreadableState, UnsupportedState};
        let now = self.clock.now();
        if outcome == Ok(Effect::Goodbye) {
            self.links[at].health.note(Left, self.config.timeout / 2, now);
        }
        // A state may bring the link up, and under `Config::mesh` change the verdict on any link.
        let link = &self.links[at];
        let may_change = self.config.measures_links || !link.is_up || link.held.is_none();
        if may_change && outcome != Ok(Effect::Frame) {
            self.update_links();
            self.expire_messages();
        }
        let outcome = outcome.map_err(|problem| match problem {
            UnreadableState if !can_read_own(at, payloads) => UnsupportedState,
            _ => problem,
        });
        match outcome {
            Ok(_) => self.count(Some(at), |traffic| traffic.received += 1),
            Err(problem) => self.count(Some(at), |traffic| traffic.count_dropped(problem)),
        }
        let (trust, symptom) = match outcome {
            Ok(Effect::Accepted | Effect::Goodbye) => (Trust::Fresh, None),
            Ok(Effect::Frame) => (Trust::Authentic, None),
            Ok(Effect::Heard) | Err(Unanswered) => (Trust::Authentic, Some(Unanswered)),
            Err(problem) => (Trust::Refused(problem), Some(problem)),
        };
        if let Some(problem) = symptom {
            self.links[at].note_problem(problem, &self.config, &mut self.events, now);
        }
        trust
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

    /// Checks 4 to 6, on the link `at`.
    fn deliver(
        &mut self,
        at: usize,
        envelope: &Envelope,
        payload: &[u8],
        payloads: &mut dyn Payloads,
    ) -> Result<Effect, LinkProblem> {
        let (link, now) = (&mut self.links[at], self.clock.now());
        match (envelope.extension.content, &mut self.messaging) {
            (Content::Goodbye, _) => {
                let is_fresh = link.take_goodbye(envelope, self.keyring.as_mut(), now);
                return if is_fresh { Ok(Effect::Goodbye) } else { Err(LinkProblem::Unanswered) };
            }
            (Content::Frame { .. }, Some(messaging)) => {
                (messaging.receive)(&mut messaging.mailbox, link, payload, &self.config, now)?;
                return Ok(Effect::Frame);
            }
            // A node that takes no messages ignores them, and their sender finds out by that.
            (Content::Frame { .. }, None) => return Ok(Effect::Frame),
            _ => {}
        }
        link.slowness.note_heard(&self.config, now);
        let is_admitted = link.admit(envelope);
        if let Some(quality) = &mut link.quality
            && envelope.extension.content != Content::Nothing
        {
            let patience = link.slowness.patience(&self.config);
            quality.note_arrival(&envelope.header, is_admitted, &self.config, patience, now);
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
            _ => None,
        };
        match whole_payload {
            Some(payload) if is_fresh => {
                let may_differ = payloads.store(at, payload)?;
                self.may_be_enabled |= may_differ && link.is_up;
                link.hear(envelope);
                let revision = envelope.header.revision;
                link.accept(revision, &self.config, self.keyring.as_mut(), now);
                return Ok(Effect::Accepted);
            }
            // A neighbour whose state cannot be read is not heard, so neither end's link comes up.
            Some(payload) => payloads.check(payload)?,
            None => {}
        }
        link.hear(envelope);
        Ok(Effect::Heard)
    }

    /// Tells the host of a datagram that belongs to no link, unless it has lately been told.
    fn tell_once(&mut self, &Header { from, to, .. }: &Header, event: Event) {
        if self.strays.is_news((from, to), self.config.timeout, self.clock.now()) {
            self.events.push(event);
        }
    }
}

/// If a node cannot read what it sends on the link `at` itself, the fault is in the state's type,
/// and not in the neighbour.
fn can_read_own(at: usize, payloads: &dyn Payloads) -> bool {
    payloads.encode(at).is_some_and(|own| payloads.check(&own).is_ok())
}
