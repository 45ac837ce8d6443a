//! The bytes of a packet: its version, then a [`Packet`] in postcard, then the user's message.
//! `docs/formats.md` gives each field.

use alloc::{vec, vec::Vec};

use serde::{Deserialize, Serialize};
use ss_core::NodeId;

use super::way::Way;
use crate::Label;
use crate::lookup::Query;

const VERSION: u8 = 1;

/// The bytes that are kept free for all of a packet but the message. Two addresses mostly fit whole,
/// and one label of each does if it has at most 10 pairs.
pub(super) const HEADER_ROOM: usize = 336;

/// Ends a packet that runs in a loop during a repair. A query needs twice the tree's height.
pub(super) const HOP_LIMIT: u32 = 1024;

/// A node's label in each tree, as far as it is known, and fits in the packet.
pub(super) type Address = Vec<Option<Label>>;

/// Tells a message from all others of its sender.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Serial {
    pub(super) stream: Stream,
    /// Counts from 0 within the stream.
    pub(super) number: u64,
}

/// A run of messages to one destination, or of broadcasts. It is drawn at random, so that those of
/// a sender that has restarted are not taken for duplicates.
pub(super) type Stream = [u8; 8];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Packet {
    Routed(Routed),
    /// Follows the summaries of the `tree` with this index. The node that is sought answers.
    Query {
        tree: usize,
        query: Query<Address>,
    },
    /// A node's query for its own id. It reaches only a twin, which knows it by the other `start`.
    Probe {
        tree: usize,
        query: Query<()>,
        start: u64,
    },
    /// Goes along the links of all trees, with a message.
    Broadcast {
        from: NodeId,
        serial: Serial,
    },
}

/// A packet that is forwarded by its destination's labels.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Routed {
    /// A stale label can name another node, so only the id says that the packet has arrived.
    pub(super) to: NodeId,
    pub(super) to_address: Address,
    pub(super) from: NodeId,
    pub(super) from_address: Address,
    pub(super) hops_left: u32,
    pub(super) way: Way,
    pub(super) body: Body,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(super) enum Body {
    /// To a query.
    Answer,
    Message {
        serial: Serial,
        is_retry: bool,
    },
    /// Only one for the first try can time the round trip.
    Receipt {
        serial: Serial,
        is_for_retry: bool,
    },
}

impl Packet {
    /// The packet with `message`. If that makes more than `limit` bytes, labels are left out.
    pub(super) fn encode(mut self, message: &[u8], limit: usize) -> Vec<u8> {
        loop {
            let mut bytes = Vec::with_capacity(HEADER_ROOM + message.len());
            bytes.push(VERSION);
            // Numbers and labels always serialize.
            let mut bytes = postcard::to_extend(&self, bytes).unwrap_or_default();
            if bytes.len() + message.len() <= limit || !self.drop_longest_label() {
                bytes.extend_from_slice(message);
                return bytes;
            }
        }
    }

    /// Says whether it could. Each address keeps at least one.
    fn drop_longest_label(&mut self) -> bool {
        let addresses = match self {
            Self::Routed(routed) => vec![&mut routed.to_address, &mut routed.from_address],
            Self::Query { query, .. } => vec![&mut query.asker_label],
            Self::Probe { .. } | Self::Broadcast { .. } => return false,
        };
        let with_spare = addresses.into_iter().filter(|all| all.iter().flatten().count() > 1);
        let longest =
            with_spare.flatten().max_by_key(|slot| slot.as_ref().map(Label::encoded_bits));
        longest.and_then(Option::take).is_some()
    }

    /// The packet and its message; `None` if the bytes are damaged, or of another version.
    pub(super) fn decode(bytes: &[u8]) -> Option<(Self, &[u8])> {
        postcard::take_from_bytes(bytes.strip_prefix(&[VERSION])?).ok()
    }
}
