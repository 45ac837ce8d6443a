//! What can happen to a network, in any runtime.

use alloc::vec::Vec;

use crate::{NetworkError, NodeId};

/// Something that happens to a network whose links carry `W`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault<W = ()> {
    /// The node gets an arbitrary state.
    Corrupt(NodeId),
    /// This many more nodes, drawn from those left when all other faults have struck, get
    /// arbitrary states.
    CorruptRandom(usize),
    /// A new link, with this weight.
    AddLink(NodeId, NodeId, W),
    /// The link fails.
    RemoveLink(NodeId, NodeId),
    /// The link gets this weight.
    SetWeight(NodeId, NodeId, W),
    /// A new node, clean and without links.
    AddNode(NodeId),
    /// The node fails, and its links with it.
    RemoveNode(NodeId),
    /// Every link between these nodes and the rest fails, until [`Heal`](Self::Heal).
    Partition(Vec<NodeId>),
    /// The links cut by partitions come back, unless an end has failed or they were added anew.
    Heal,
}

/// Why faults could not strike. The simulator is left as it was.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FaultError {
    /// A node is unknown, or the result would not be a network.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// The two nodes are not linked.
    #[error("there is no link between {0} and {1}")]
    UnknownLink(NodeId, NodeId),
    /// There are not that many nodes to corrupt.
    #[error("cannot corrupt {asked} nodes of {nodes}")]
    TooFewNodes {
        /// How many were to be corrupted.
        asked: usize,
        /// How many there are.
        nodes: usize,
    },
    /// [`Simulator::rewire`](crate::sim::Simulator::rewire) was given a fault that corrupts states.
    #[error("`rewire` changes nodes and links only; corrupt states with `strike`")]
    NotRewiring,
}
