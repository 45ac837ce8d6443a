//! What both engines are built on: the meter that enforces the limits, collections that report to
//! it, numbers for states, and catching a rule's panic.

pub(super) mod blame;
pub(super) mod interner;
pub(super) mod memory;
pub(super) mod meter;

/// A set of nodes: bit `i` stands for the node at place `i` of the network.
pub(super) type NodeSet = u64;

/// Whether `set` has `node`.
#[inline]
pub(super) fn contains(set: NodeSet, node: usize) -> bool {
    set >> node & 1 == 1
}
