use core::ops::Add;

use super::LinkProblem;

/// What a [`Node`](super::Node) has done, and what it has dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Traffic {
    /// Moves made.
    pub moves: u64,
    /// Datagrams sent.
    pub sent: u64,
    /// Their bytes, without UDP and IP headers.
    pub bytes_sent: u64,
    /// Datagrams from neighbours that were not dropped.
    pub received: u64,
    /// Datagrams dropped for a wrong checksum or header.
    pub damaged: u64,
    /// Datagrams dropped for their size, or as one of too many pieces.
    pub oversized: u64,
    /// Datagrams dropped as of another protocol, version, algorithm, realm or mode, or as not from
    /// a neighbour to this node.
    pub foreign: u64,
    /// Datagrams not sent, because the node's own state was too large or could not be serialized.
    pub unsendable: u64,
    /// Datagrams dropped because they arrived intact, but their state could not be decoded.
    pub unreadable: u64,
    /// Datagrams dropped for having no key, or a wrong one.
    pub unauthentic: u64,
    /// Datagrams dropped as authentic but out of date: replayed, overtaken, or the first ones
    /// after a start.
    pub stale: u64,
}

impl Traffic {
    /// Counts a datagram that was dropped for `problem`.
    pub(super) fn count_dropped(&mut self, problem: LinkProblem) {
        use LinkProblem::*;
        let count = match problem {
            Damaged => &mut self.damaged,
            TooLarge => &mut self.oversized,
            OtherVersion | OtherAlgorithm | UnexpectedKey | OneSidedAgreement => &mut self.foreign,
            NoKey | WrongKey => &mut self.unauthentic,
            UnreadableState | UnsupportedState => &mut self.unreadable,
            Unanswered | Silent | Lossy | Flapping | Left => &mut self.stale,
            OwnStateTooLarge => &mut self.unsendable,
        };
        *count += 1;
    }
}

impl Add for Traffic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            moves: self.moves + other.moves,
            sent: self.sent + other.sent,
            bytes_sent: self.bytes_sent + other.bytes_sent,
            received: self.received + other.received,
            damaged: self.damaged + other.damaged,
            oversized: self.oversized + other.oversized,
            foreign: self.foreign + other.foreign,
            unsendable: self.unsendable + other.unsendable,
            unreadable: self.unreadable + other.unreadable,
            unauthentic: self.unauthentic + other.unauthentic,
            stale: self.stale + other.stale,
        }
    }
}
