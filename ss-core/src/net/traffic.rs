use core::ops::Add;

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
    /// Sound datagrams received from neighbours.
    pub received: u64,
    /// Datagrams dropped for a wrong checksum or content.
    pub damaged: u64,
    /// Datagrams dropped for their size.
    pub oversized: u64,
    /// Datagrams dropped as of another protocol, version, algorithm or realm, or as not from a
    /// neighbour to this node.
    pub foreign: u64,
    /// Datagrams not sent, because the node's own state was too large or could not be serialized.
    pub unsendable: u64,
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
        }
    }
}
