//! From a datagram to a copy, or to the reason why not.

use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};

use super::Node;
use crate::Algorithm;
use crate::net::link::Accepted;
use crate::net::wire::{self, Content, Envelope, Header};
use crate::net::{Event, LinkProblem};

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Node<A> {
    /// Takes a datagram from anywhere. One that is not sound is dropped and
    /// [counted](crate::net::Traffic).
    #[inline(never)]
    pub fn handle_datagram(&mut self, datagram: &[u8], now: Duration) {
        self.advance_to(now);
        let claimed = wire::claimed_header(datagram).filter(|header| header.to == self.id);
        let link = claimed.and_then(|header| self.find(header.from).ok());
        let taken = match (self.open(datagram), link) {
            (Ok((envelope, payload)), Some(at)) => self.take(at, &envelope, payload),
            (Ok((envelope, _)), None) => return self.drop_stray(&envelope.header),
            (Err(problem), _) => Err(problem),
        };
        let trouble = match taken {
            Ok(was_accepted) => {
                self.count(link, |traffic| traffic.received += 1);
                (!was_accepted).then_some(LinkProblem::Unanswered)
            }
            Err(problem) => {
                self.count(link, |traffic| traffic.count_dropped(problem));
                Some(problem)
            }
        };
        if let Some((at, problem)) = link.zip(trouble) {
            self.links[at].suffer(problem, &self.config, &mut self.events, now);
        }
    }

    /// The checks that do not depend on the link.
    fn open<'a>(&self, datagram: &'a [u8]) -> Result<(Envelope, &'a [u8]), LinkProblem> {
        if datagram.len() > self.config.max_datagram {
            return Err(LinkProblem::TooLarge);
        }
        let keys = self.keyring.as_ref().map(|keyring| &keyring.keys);
        let usual_version = if keys.is_some() || self.agreement.is_some() { 2 } else { 1 };
        let (envelope, payload) = Envelope::open(datagram, usual_version, keys)?;
        match envelope.extension.content {
            _ if envelope.header.tag != self.tag => Err(LinkProblem::OtherAlgorithm),
            _ if envelope.extension.has_weight != self.agreement.is_some() => {
                Err(LinkProblem::OneSidedAgreement)
            }
            Content::Piece(piece) if piece.count > self.config.max_pieces => {
                Err(LinkProblem::TooLarge)
            }
            _ => Ok((envelope, payload)),
        }
    }

    /// Gives a sound datagram to the link at `at`, and says whether a state was accepted.
    fn take(
        &mut self,
        at: usize,
        envelope: &Envelope,
        payload: &[u8],
    ) -> Result<bool, LinkProblem> {
        let link = &mut self.links[at];
        if !link.admit(envelope) {
            return Err(LinkProblem::Unanswered);
        }
        let answers = link.is_answered_by(envelope);
        let gathered;
        let payload = match envelope.extension.content {
            Content::Whole => Some(payload),
            Content::Piece(piece) if answers => {
                gathered = link.incoming.add(piece, payload);
                gathered.as_deref()
            }
            Content::Piece(_) | Content::Nothing => None,
        };
        let copy = payload.map(|payload| self.decode(&envelope.header, payload)).transpose()?;

        let link = &mut self.links[at];
        link.hear(envelope);
        let Some(copy) = copy.filter(|_| answers) else { return Ok(false) };
        // Looking at the rules in vain costs less than comparing weights would save.
        self.may_be_enabled |=
            copy.weight.is_some() || link.copy.as_ref().is_none_or(|old| old.state != copy.state);
        link.accept(copy, self.keyring.as_mut(), &mut self.events, self.now);
        Ok(true)
    }

    fn decode(
        &self,
        header: &Header,
        payload: &[u8],
    ) -> Result<Accepted<A::State, A::Weight>, LinkProblem> {
        let weighed = self.agreement.as_ref().map(|agreement| (agreement.take)(payload));
        let (weight, rest) = weighed.transpose()?.unzip();
        match wire::take(rest.unwrap_or(payload))? {
            (state, []) => Ok(Accepted { state, revision: header.revision, weight }),
            _ => Err(LinkProblem::UnreadableState),
        }
    }

    fn drop_stray(&mut self, &Header { from, to, .. }: &Header) {
        self.traffic.foreign += 1;
        if self
            .stray_told_at
            .is_none_or(|told_at| self.now.abs_diff(told_at) >= self.config.timeout)
        {
            self.stray_told_at = Some(self.now);
            self.events.push(Event::Stray { from, to });
        }
    }
}
