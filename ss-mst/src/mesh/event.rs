//! What a mesh tells its host.

use alloc::vec::Vec;

use nca_label::router;
use ss_core::NodeId;
use ss_core::net::{LinkProblem, Ticket};

/// Something that has happened to a [`Mesh`](super::Mesh) whose addresses are of type `T`.
///
/// The first four kinds wait until the host takes them. Of the others only the latest 1,024 are kept.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event<T> {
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
    /// The destination has the message.
    Delivered(Ticket),
    /// No receipt has come within three timeouts, which is 15 s: there is no such node, it is out of
    /// reach, or its host takes no events. The message may have arrived, if only the receipts were lost.
    Failed(Ticket),
    /// The link to a peer works. Only a node's own peers are told of it, and not the whole mesh.
    PeerUp(NodeId),
    /// A peer has left, or has been silent for the timeout.
    PeerDown(NodeId),
    /// A peer is now at another address.
    PeerMoved {
        /// The peer.
        peer: NodeId,
        /// Where it is now.
        address: T,
    },
    /// The node at an address is set up otherwise than this one, as with another key.
    Refused {
        /// Where its datagram came from.
        address: T,
        /// What differs.
        problem: LinkProblem,
    },
    /// Two nodes have this id: this node and another, or two of its peers. Of two peers the later is
    /// ignored. Otherwise messages for the id reach either node.
    DuplicateId(NodeId),
}

impl<T> Event<T> {
    pub(super) fn of_router(event: router::Event, own_id: NodeId) -> Option<Self> {
        Some(match event {
            router::Event::Message { from, bytes } => Self::Message { from, bytes },
            router::Event::Broadcast { from, bytes } => Self::Broadcast { from, bytes },
            router::Event::Delivered(ticket) => Self::Delivered(ticket),
            router::Event::Failed(ticket) => Self::Failed(ticket),
            router::Event::DuplicateId => Self::DuplicateId(own_id),
            _ => return None,
        })
    }
}
