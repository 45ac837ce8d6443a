//! What both engines are built on: the meter that enforces the limits, collections that report to
//! it, numbers for states, and catching a rule's panic.

pub(super) mod blame;
pub(super) mod goal;
pub(super) mod interner;
pub(super) mod memory;
pub(super) mod meter;

use std::vec::Vec;

use crate::Network;

/// A set of nodes: bit `i` stands for the node at place `i` of the network.
pub(super) type NodeSet = u64;

/// For each node, its neighbours.
pub(super) fn neighbour_sets<W>(network: &Network<W>) -> Vec<NodeSet> {
    let around =
        |node| network.adjacency(node).0.iter().fold(0, |set, port| set | 1 << port.index.get());
    network.indices().map(around).collect()
}

/// Whether `set` has `node`.
#[inline]
pub(super) fn contains(set: NodeSet, node: usize) -> bool {
    set >> node & 1 == 1
}
