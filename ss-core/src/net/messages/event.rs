//! What a host sees of its messages.

use alloc::vec::Vec;

use crate::NodeId;

/// Names a message until its outcome. A node numbers its messages from 0 at each start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ticket(pub u64);

/// A neighbour's message, or the outcome of one of this node's.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageEvent {
    /// A neighbour has sent this.
    Received {
        /// The neighbour.
        from: NodeId,
        /// Its message.
        bytes: Vec<u8>,
    },
    /// The neighbour's node has the message, for its host to take.
    Delivered(Ticket),
    /// The message is not sent again. It may have arrived all the same, if only the
    /// acknowledgements were lost.
    Failed {
        /// Which one.
        ticket: Ticket,
        /// The neighbour that it was for.
        to: NodeId,
        /// The message, to try another way.
        bytes: Vec<u8>,
        /// Why.
        cause: SendFailure,
    },
}

/// Why a message has failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum SendFailure {
    /// No try was acknowledged: the neighbour is dead or out of reach, or takes no messages.
    #[error("the neighbour does not acknowledge it")]
    NoAnswer,
    /// The neighbour has restarted, or one end has had a fault, so nobody knows whether the
    /// message had arrived before. The next one can be sent at once.
    #[error("the neighbour has restarted")]
    Restarted,
    /// The link went down, or was removed.
    #[error("the link went down")]
    LinkDown,
}

/// Why a message is not taken for sending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// It does not fit in a datagram.
    #[error("the message has {size} bytes, and at most {limit} fit in a datagram")]
    TooLarge {
        /// Its bytes.
        size: usize,
        /// The most that fit.
        limit: usize,
    },
    /// Too many messages wait for their outcome, or too many outcomes wait for the host.
    #[error("too many messages are waiting; take the pending events, and try again")]
    QueueFull,
    /// No link to this node is up.
    #[error("no link to {0} is up")]
    NoLink(NodeId),
    /// The host has not called [`enable_messages`](crate::net::Node::enable_messages).
    #[error("messages are not enabled on this node")]
    NotEnabled,
}
