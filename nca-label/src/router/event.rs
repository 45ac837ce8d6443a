//! What the router tells its host.

use alloc::{collections::VecDeque, vec::Vec};

use ss_core::NodeId;
use ss_core::net::Ticket;

/// The limit of each queue of events. When `received` is full, incoming messages get no receipt. When
/// `outcomes` is, sending is refused.
pub(super) const MAX_WAITING: usize = 1024;

/// A message for this node, or the outcome of one that it sent.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A node has sent this one a message.
    Message {
        /// The sender.
        from: NodeId,
        /// The message.
        bytes: Vec<u8>,
    },
    /// A node has sent all others a message.
    Broadcast {
        /// The sender.
        from: NodeId,
        /// The message.
        bytes: Vec<u8>,
    },
    /// The destination's router has the message, for its host to take.
    Delivered(Ticket),
    /// No receipt has come within three timeouts: there is no such node, it is out of reach, or its
    /// host takes no events. The message may have arrived, if only the receipts were lost.
    Failed(Ticket),
    /// Another node has this one's id. Messages for that id reach either of the two.
    DuplicateId,
}

/// What a [`Router`](super::Router) has done, and what it has dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Lookups begun.
    pub lookups: u64,
    /// Tries of this node's messages after the first.
    pub retries: u64,
    /// Packets that a neighbour did not acknowledge.
    pub unacknowledged: u64,
    /// Packets dropped in a dead end, or at the hop limit.
    pub stuck: u64,
    /// Packets dropped for a full queue or table, or for labels too long to fit.
    pub overflowed: u64,
    /// Packets dropped because they could not be decoded.
    pub damaged: u64,
}

/// The events that the host has not taken yet. Outcomes and messages have separate limits, so that a
/// node that is flooded can still send.
#[derive(Default)]
pub(super) struct Events {
    pub(super) outcomes: VecDeque<Event>,
    pub(super) received: VecDeque<Event>,
}

impl Events {
    pub(super) fn has_room_to_receive(&self) -> bool {
        self.received.len() < MAX_WAITING
    }
}
