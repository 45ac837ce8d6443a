//! What a node tells its host.

use alloc::collections::VecDeque;
use core::{fmt, mem};

use crate::NodeId;

/// Something that has happened to a [`Node`](super::Node). `Display` gives a line for a log.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The rules now see this neighbour.
    LinkUp(NodeId),
    /// They no longer do: its link has timed out, was found lossy or flapping, or was removed at
    /// either end.
    LinkDown(NodeId),
    /// Why the link to this neighbour is not up, or is about to fail. Each problem is told once
    /// until the link next comes up or goes down.
    LinkProblem(NodeId, LinkProblem),
    /// A datagram was not from a neighbour, or not for this node. Each pair of sender and addressee
    /// is told once in a timeout, and at most 64 pairs in that time.
    #[non_exhaustive]
    Stray {
        /// Its sender.
        from: NodeId,
        /// Its addressee.
        to: NodeId,
    },
    /// Moves have changed the state since this was last told.
    StateChanged,
    /// A node that is no neighbour has another key, algorithm or realm. It is told as seldom as a
    /// stray.
    #[non_exhaustive]
    Refused {
        /// The sender that its datagram names.
        from: NodeId,
        /// What differs.
        problem: LinkProblem,
    },
}

/// Why a link is not up.
///
/// It is a hint: a datagram that is refused may be forged, and so may the sender that it names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
pub enum LinkProblem {
    /// Nothing arrives: the neighbour is off, out of reach, or has no link to this node.
    #[error("nothing arrives from it")]
    Silent,
    /// Datagrams arrive, but none echoes this node's counter: the link works only one way, or they
    /// are replayed.
    #[error("its datagrams arrive, but it does not answer ours")]
    Unanswered,
    /// Datagrams arrive with a wrong checksum, as when a buffer cuts them short.
    #[error("its datagrams arrive damaged")]
    Damaged,
    /// The neighbour uses a version of the datagram that this node does not know.
    #[error("it uses another version of the datagram")]
    OtherVersion,
    /// The neighbour's algorithm has another name, or it has another realm.
    #[error("it runs another algorithm, or in another realm")]
    OtherAlgorithm,
    /// This node has a key, and the neighbour has none.
    #[error("it has no key")]
    NoKey,
    /// The neighbour has a key, and this node has none.
    #[error("it has a key, and this node has none")]
    UnexpectedKey,
    /// The MAC on the neighbour's datagrams is not that of any key that this node accepts.
    #[error("it has another key")]
    WrongKey,
    /// One end [agrees on weights](super::Node::agree_on_weights), and the other does not.
    #[error("only one end is set to agree on weights")]
    OneSidedAgreement,
    /// The neighbour sends larger datagrams, or more pieces, than this node's settings allow.
    #[error("its datagrams are larger, or its pieces more, than this node allows")]
    TooLarge,
    /// The neighbour's state or weight arrives whole, but cannot be decoded as this node's type.
    /// If the cause is a field that was left out, the neighbour is told `UnsupportedState`.
    #[error(
        "its state cannot be decoded; it has another type, or leaves out fields as serde's skip_serializing_if does"
    )]
    UnreadableState,
    /// The type of the state or weight needs a format that describes itself, and postcard is none.
    /// The cause is `#[serde(tag)]`, `untagged`, `flatten` or `skip_serializing_if`, or
    /// a type such as a JSON value.
    #[error(
        "the state's type cannot travel in postcard; avoid serde's tag, untagged, flatten and skip_serializing_if"
    )]
    UnsupportedState,
    /// This node's state does not fit in [`max_pieces`](super::Config::max_pieces) datagrams.
    #[error("this node's state is too large to send")]
    OwnStateTooLarge,
    /// Under [`Config::mesh`](super::Config::mesh): most datagrams in one direction or both are
    /// lost, and each end has a better link.
    #[error("it loses most datagrams")]
    Lossy,
    /// Under [`Config::mesh`](super::Config::mesh): the link works, but has timed out so often that
    /// it must keep working for a while first.
    #[error("it has failed repeatedly, and must work for a while before it is used")]
    Flapping,
    /// The neighbour has [said goodbye](super::Node::say_goodbye).
    #[error("it has said goodbye")]
    Left,
}

impl LinkProblem {
    /// Whether a sound datagram was refused because the two nodes are set up differently.
    pub(super) fn is_mismatch(self) -> bool {
        use LinkProblem::*;
        matches!(self, OtherAlgorithm | NoKey | UnexpectedKey | WrongKey | OneSidedAgreement)
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::LinkUp(neighbor) => write!(f, "link to {neighbor}: up"),
            Self::LinkDown(neighbor) => write!(f, "link to {neighbor}: down"),
            Self::LinkProblem(neighbor, problem) => write!(f, "link to {neighbor}: {problem}"),
            Self::Stray { from, to } => {
                write!(f, "a datagram from {from} to {to} belongs to no link of this node")
            }
            Self::StateChanged => f.write_str("the state has changed"),
            Self::Refused { from, problem } => write!(f, "node {from} is refused: {problem}"),
        }
    }
}

/// The events that the host has not taken yet.
#[derive(Default)]
pub(super) struct Events {
    queue: VecDeque<Event>,
    pub(super) state_changed: bool,
}

impl Events {
    pub(super) fn push(&mut self, event: Event) {
        self.queue.push_back(event);
    }

    /// Forgets the oldest, so that a host that never asks does not run out of memory.
    pub(super) fn keep_latest(&mut self, count: usize) {
        while self.queue.len() > count {
            self.queue.pop_front();
        }
    }

    pub(super) fn pop(&mut self) -> Option<Event> {
        let state_changed = || mem::take(&mut self.state_changed).then_some(Event::StateChanged);
        self.queue.pop_front().or_else(state_changed)
    }
}
