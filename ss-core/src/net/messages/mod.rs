//! The host's messages to a neighbour: selective repeat, in a session that a handshake opens.
//!
//! ```text
//!   A                                         B
//!   |--- Open, nonce n ---------------------->|
//!   |<-- Offer, n, challenge c ---------------|
//!   |--- Message 0 of (n, c) ---------------->|   c was on offer: the session begins, and c is used up
//!   |--- Message 1 of (n, c) ---x             |
//!   |<-- Acknowledgement of 0 ----------------|
//!   |--- Message 1 of (n, c) ---------------->|
//!   |<-- Acknowledgement of 1 ----------------|
//! ```
//!
//! **At most once.** B draws no challenge twice, not even across restarts, and each begins at most
//! one session. Within it B remembers the numbers that it has delivered. A sends a message in one
//! session only: if B has lost that session, the message fails. So no duplicate or replay is delivered.
//!
//! **No false acknowledgement.** A draws no nonce twice either, and heeds only replies that have
//! its present one. Under a key the MAC covers all of this, and both ids.
//!
//! A replayed `Open` gets an offer and changes nothing, so replays do not break a session.
//!
//! **Self-stabilization.** A session ends when it is idle for a timeout, when the neighbour does not
//! answer, and when its numbers are impossible. A corrupt but plausible record of delivered numbers
//! is flushed within 64 messages. Estimates wear off in use, and are forgotten after 60 idle heartbeats.
//!
//! **Cost.** Two datagrams for a message, or fewer in a burst, and one more round trip for the
//! first after a pause. With no message to send, they add no traffic.

mod event;
mod frame;
mod receiver;
mod sender;
mod timing;

use alloc::{collections::VecDeque, vec::Vec};
use core::time::Duration;

pub use event::{MessageEvent, SendError, SendFailure, Ticket};

use self::frame::{Frame, Timestamp};
use self::receiver::{Numbered, Receiver};
use self::sender::{Outcomes, Sender};
use self::timing::LinkEstimates;
use super::garbage::any_u64;
use super::key::Nonces;
use super::link::Link;
use super::{Config, LinkProblem, wire};
use crate::{NodeId, Rng};

/// The most that a datagram adds to a message, with the longest ids and numbers, and a MAC.
const OVERHEAD: usize = 96;
/// The most messages without an outcome on one link.
const MAX_QUEUED: usize = 256;
/// The most messages, and the most outcomes, that wait for the host before no more are taken on.
const MAX_WAITING: usize = 1024;

/// The largest message that fits in a datagram.
pub(super) fn max_message(config: &Config) -> usize {
    config.max_datagram.saturating_sub(OVERHEAD)
}

/// The messages of all of a node's links.
pub(super) struct Mailbox {
    nonces: Nonces,
    /// Tells this start of the node from any other with its id.
    pub(super) incarnation: u32,
    /// By rising id, for each link that has carried a frame.
    channels: Vec<Channel>,
    received: VecDeque<MessageEvent>,
    outcomes: Outcomes,
    next_ticket: u64,
}

struct Channel {
    neighbor: NodeId,
    sender: Sender,
    receiver: Receiver,
}

fn estimates<'a>(link: &Link, config: &'a Config) -> LinkEstimates<'a> {
    let loss_percent = link.quality.as_ref().and_then(|quality| quality.loss.percent());
    LinkEstimates {
        config,
        timeout: link.timeout(config),
        round_trip: link.round_trip(config),
        loss_percent: loss_percent.unwrap_or(0),
    }
}

/// The index of the link to `neighbor`, and the link.
fn link_to(links: &[Link], neighbor: NodeId) -> Option<(usize, &Link)> {
    let at = links.binary_search_by_key(&neighbor, |link| link.id).ok()?;
    Some((at, &links[at]))
}

fn channel_to(channels: &mut Vec<Channel>, neighbor: NodeId) -> &mut Channel {
    let found = channels.binary_search_by_key(&neighbor, |channel| channel.neighbor);
    let at = found.unwrap_or_else(|at| {
        let (sender, receiver) = (Sender::new(neighbor), Receiver::default());
        channels.insert(at, Channel { neighbor, sender, receiver });
        at
    });
    &mut channels[at]
}

fn encode(frame: &Frame, message: &[u8]) -> Vec<u8> {
    // Plain numbers always serialize.
    let mut payload =
        wire::append(frame, Vec::with_capacity(OVERHEAD + message.len())).unwrap_or_default();
    payload.extend_from_slice(message);
    payload
}

impl Mailbox {
    pub(super) fn new(randomness: [u8; 32]) -> Self {
        // Inverted, so that a host may give the same randomness for the links' challenges.
        let mut nonces = Nonces::new(randomness.map(|byte| !byte));
        Self {
            incarnation: u64::from_le_bytes(nonces.draw(Duration::ZERO)) as u32,
            nonces,
            channels: Vec::new(),
            received: VecDeque::new(),
            outcomes: Outcomes::new(),
            next_ticket: 0,
        }
    }

    pub(super) fn send(
        &mut self,
        link: &Link,
        bytes: &[u8],
        config: &Config,
        now: Duration,
    ) -> Result<Ticket, SendError> {
        let sender = &mut channel_to(&mut self.channels, link.id).sender;
        sender.expire(estimates(link, config), &mut self.outcomes, now);
        if sender.len() >= MAX_QUEUED || self.outcomes.len() >= MAX_WAITING {
            return Err(SendError::QueueFull);
        }
        let ticket = Ticket(self.next_ticket);
        self.next_ticket = self.next_ticket.wrapping_add(1);
        sender.push(ticket, bytes.to_vec());
        Ok(ticket)
    }

    pub(super) fn poll(&mut self) -> Option<MessageEvent> {
        self.outcomes.pop_front().or_else(|| self.received.pop_front())
    }

    pub(super) fn pending(&self) -> usize {
        self.channels.iter().map(|channel| channel.sender.len()).sum()
    }

    /// Fails the messages that have run out of tries, or whose link is down or gone.
    pub(super) fn expire(&mut self, links: &[Link], config: &Config, now: Duration) {
        self.channels.retain_mut(|Channel { neighbor, sender, .. }| {
            // An idle sender is brought up to date when it is next used.
            let link = link_to(links, *neighbor);
            match link {
                Some(_) if sender.len() == 0 => {}
                Some((_, link)) if link.is_up => {
                    sender.expire(estimates(link, config), &mut self.outcomes, now);
                }
                _ => sender.fail_all(SendFailure::LinkDown, &mut self.outcomes),
            }
            link.is_some()
        });
    }

    /// Takes the `payload` of an authentic datagram on `link`.
    pub(super) fn receive(
        &mut self,
        link: &Link,
        payload: &[u8],
        config: &Config,
        now: Duration,
    ) -> Result<(), LinkProblem> {
        let (frame, bytes) = wire::take(payload).map_err(|_| LinkProblem::Damaged)?;
        let Channel { sender, receiver, .. } = channel_to(&mut self.channels, link.id);
        let estimates = estimates(link, config);
        receiver.expire(estimates.timeout, now);
        match frame {
            Frame::Open { nonce, time } => {
                receiver.offer((nonce, time), &mut self.nonces, estimates.timeout, now);
            }
            Frame::Message { session, floor, offset, time } => {
                let has_room = self.received.len() < MAX_WAITING;
                if receiver.take(&Numbered { session, floor, offset, time }, has_room, now) {
                    let bytes = bytes.to_vec();
                    self.received.push_back(MessageEvent::Received { from: link.id, bytes });
                }
            }
            reply => sender.take_reply(reply, estimates, &mut self.outcomes, now),
        }
        Ok(())
    }

    /// The next payload that is due, and the index of its link.
    pub(super) fn next_payload(
        &mut self,
        links: &[Link],
        config: &Config,
        now: Duration,
    ) -> Option<(usize, Vec<u8>)> {
        self.channels.iter_mut().find_map(|Channel { neighbor, sender, receiver }| {
            if !receiver.owes_reply() && sender.len() == 0 {
                return None;
            }
            let (at, link) = link_to(links, *neighbor)?;
            if let Some(reply) = receiver.next_reply() {
                return Some((at, encode(&reply, &[])));
            }
            let estimates = estimates(link, config);
            sender.expire(estimates, &mut self.outcomes, now);
            let (frame, bytes) = sender.next_frame(&mut self.nonces, estimates, now)?;
            Some((at, encode(&frame, bytes)))
        })
    }

    pub(super) fn next_deadline(&self, links: &[Link], config: &Config) -> Option<Duration> {
        let of_channel = |Channel { neighbor, sender, receiver }: &Channel| {
            if receiver.owes_reply() {
                return Some(Duration::ZERO);
            }
            if sender.len() == 0 {
                return None;
            }
            let (_, link) = link_to(links, *neighbor)?;
            sender.next_deadline(estimates(link, config))
        };
        self.channels.iter().filter_map(of_channel).min()
    }

    /// Puts garbage in the variables of the link to `neighbor`, and returns payloads of garbage that
    /// this node would take from it.
    pub(super) fn scramble(
        &mut self,
        neighbor: NodeId,
        rng: &mut Rng,
        now: Duration,
    ) -> [Vec<u8>; 2] {
        self.nonces.drawn = any_u64(rng, self.nonces.drawn);
        let Channel { sender, receiver, .. } = channel_to(&mut self.channels, neighbor);
        let (outward, inward) = (sender.scramble(rng, now), receiver.scramble(rng, now));
        let (floor, bits) = (any_u64(rng, 0), rng.next_u64());
        let time = Timestamp((bits as u32).to_le_bytes());
        // Mostly within the window of 64 numbers, and sometimes beyond it.
        let offset = bits as u8 % 80;
        let message = Frame::Message { session: inward, floor, offset, time };
        let reply = Frame::Acknowledgement { session: outward, floor, taken: bits, echo: time };
        [encode(&message, &bits.to_le_bytes()), encode(&reply, &[])]
    }
}
