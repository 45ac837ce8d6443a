//! Datagrams outside of a working link: greetings, refusals and goodbyes.
//!
//! A **greeting** is addressed to its own sender, as the receiver's id is not known. It is answered
//! by a greeting. A **refusal** answers a node with another key, algorithm or realm. It is an empty
//! datagram under this node's own settings, so it fails the same check at the other end, and that
//! node learns which setting differs. Neither answer asks for a reply, so two nodes cannot go on for ever.

use alloc::vec::Vec;

use super::Endpoint;
use crate::NodeId;
use crate::net::wire::{Challenges, Content, Envelope, Extension, Header};
use crate::net::{Arrival, Transmit, Trust};

impl Endpoint {
    /// An envelope without a state that echoes nothing.
    pub(super) fn bare_envelope(&self, to: NodeId) -> Envelope {
        let (tag, from) = (self.tag, self.id);
        let (counter, echo, revision) = (0, 0, 0);
        Envelope {
            header: Header {
                tag,
                from,
                to,
                counter,
                echo,
                revision,
                held: None,
                wants_reply: false,
            },
            extension: Extension {
                challenges: self.keyring.as_ref().map(|_| Challenges::default()),
                has_weight: self.sends_weights,
                content: Content::Nothing,
            },
        }
    }

    /// What tells this node's own greeting from that of another with its id.
    fn incarnation(&self) -> u32 {
        self.messaging.as_ref().map_or(0, |messaging| messaging.mailbox.incarnation)
    }

    pub(in crate::net) fn greeting(&self, wants_reply: bool) -> Vec<u8> {
        let mut envelope = self.bare_envelope(self.id);
        envelope.header = Header { counter: self.incarnation(), wants_reply, ..envelope.header };
        self.seal(&envelope, &[])
    }

    /// What to tell the host of a datagram that was just taken.
    pub(in crate::net) fn arrival(&mut self, header: &Header, trust: Trust) -> Option<Arrival> {
        if header.is_greeting() && (header.from, header.counter) == (self.id, self.incarnation()) {
            return None;
        }
        let reply = match trust {
            _ if !header.wants_reply => None,
            Trust::Authentic if header.is_greeting() => Some(self.greeting(false)),
            Trust::Refused(problem) if problem.is_mismatch() && self.may_refuse() => {
                Some(self.seal(&self.bare_envelope(header.from), &[]))
            }
            _ => None,
        };
        Some(Arrival { from: header.from, trust, reply })
    }

    /// Anyone can ask for a refusal, so there is at most one in each `retry`.
    fn may_refuse(&mut self) -> bool {
        let now = self.clock.now();
        let is_due = self.refused_at.is_none_or(|at| now.abs_diff(at) >= self.config.retry);
        if is_due {
            self.refused_at = Some(now);
        }
        is_due
    }

    /// The datagram that takes the link `at` down at the far end.
    pub(in crate::net) fn goodbye(&mut self, at: usize) -> Transmit {
        let goodbye = self.envelope(at, self.clock.now()).with(Content::Goodbye);
        self.count_sent(at, self.seal(&goodbye, &[]))
    }
}
