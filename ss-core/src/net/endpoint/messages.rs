//! Where the [messages](crate::net::messages) join the endpoint.

use alloc::boxed::Box;
use core::time::Duration;

use super::Endpoint;
use crate::NodeId;
use crate::net::link::Link;
use crate::net::messages::{Mailbox, max_message};
use crate::net::wire::{Content, Envelope};
use crate::net::{Config, LinkProblem, SendError, Ticket, Transmit};

/// A mailbox, and the functions that every node would call on it. They are pointers, so that the
/// linker leaves them out of a program that never enables messages.
pub(in crate::net) struct Messaging {
    pub(in crate::net) mailbox: Mailbox,
    pub(super) expire: fn(&mut Mailbox, &[Link], &Config, Duration),
    pub(super) receive: Receive,
    pub(super) transmit: fn(&mut Endpoint) -> Option<Transmit>,
    pub(super) next_deadline: fn(&Mailbox, &[Link], &Config) -> Option<Duration>,
}

type Receive = fn(&mut Mailbox, &Link, &[u8], &Config, Duration) -> Result<(), LinkProblem>;

impl Endpoint {
    pub(in crate::net) fn enable_messages(&mut self, randomness: [u8; 32]) {
        self.messaging.get_or_insert_with(|| {
            Box::new(Messaging {
                mailbox: Mailbox::new(randomness),
                expire: Mailbox::expire,
                receive: Mailbox::receive,
                transmit: Self::due_frame,
                next_deadline: Mailbox::next_deadline,
            })
        });
    }

    pub(in crate::net) fn send_message(
        &mut self,
        to: NodeId,
        bytes: &[u8],
        host_time: Duration,
    ) -> Result<Ticket, SendError> {
        let now = self.set_clock(host_time);
        let link = self.find(to).ok().map(|at| &self.links[at]).filter(|link| link.is_up);
        let messaging = self.messaging.as_mut().ok_or(SendError::NotEnabled)?;
        let (size, limit) = (bytes.len(), max_message(&self.config));
        if size > limit {
            return Err(SendError::TooLarge { size, limit });
        }
        messaging.mailbox.send(link.ok_or(SendError::NoLink(to))?, bytes, &self.config, now)
    }

    pub(super) fn expire_messages(&mut self) {
        if let Some(messaging) = &mut self.messaging {
            (messaging.expire)(&mut messaging.mailbox, &self.links, &self.config, self.clock.now());
        }
    }

    /// The next datagram that is due for a message.
    fn due_frame(&mut self) -> Option<Transmit> {
        let mailbox = &mut self.messaging.as_mut()?.mailbox;
        let (at, payload) = mailbox.next_payload(&self.links, &self.config, self.clock.now())?;
        let datagram = self.seal(&self.frame_envelope(self.links[at].id), &payload);
        Some(self.count_sent(at, datagram))
    }

    pub(in crate::net) fn frame_envelope(&self, to: NodeId) -> Envelope {
        let mut envelope = self.bare_envelope(to);
        let has_mac = envelope.extension.challenges.take().is_some();
        envelope.with(Content::Frame { has_mac })
    }
}
