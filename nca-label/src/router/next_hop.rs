//! Greedy forwarding on several trees, as in PIE (Herzen, Westphal and Thiran, ICNP 2011).

use alloc::vec::Vec;

use ss_core::NodeId;

use crate::Label;

/// A neighbour that a packet could go to.
#[derive(Clone, Debug)]
pub struct Candidate<'a> {
    /// Its id.
    pub id: NodeId,
    /// Its label in each tree.
    pub labels: Vec<&'a Label>,
    /// Whether the link to it is to be avoided, as a lossy one is.
    pub is_costly: bool,
}

/// The neighbour that a packet for `destination` goes to, from a node with the labels `own`.
///
/// `address` has the destination's label in each tree that the packet still trusts. A node's
/// distance is its least distance from those labels.
///
/// 1. Take the neighbours that are the destination, or are nearer than this node. Of them choose
///    one whose link is not costly; then the destination; then the nearest; then the first.
/// 2. If there are none, stop trusting the first tree that gives this node its distance, and look again.
///
/// At each hop the packet trusts fewer trees, or its distance falls, so with true labels it makes no
/// loop. With all neighbours there, it arrives in no more hops than on the best tree's path. A stale
/// label, or a dead neighbour that was left out, leads to a dead end only in its own tree. Old
/// copies of the neighbours' labels can still make a loop, so a packet needs a hop limit.
///
/// ```
/// use nca_label::router::{Candidate, next_hop};
/// use nca_label::{Forest, NodeId};
///
/// // The ring 0 - 1 - 2 - 3 - 0, with the trees 1 - 2 - 3 - 0 and 2 - 1 - 0 - 3.
/// let first = Forest::from_parents(&[Some(3), None, Some(1), Some(2)])?.labels();
/// let second = Forest::from_parents(&[Some(1), Some(2), None, Some(0)])?.labels();
/// let labels = |id: usize| vec![&first.as_slice()[id], &second.as_slice()[id]];
/// let mut address = Vec::from_iter(labels(3).into_iter().cloned().map(Some));
///
/// // Node 1 would send by way of 2. Without that neighbour, it goes by way of 0.
/// let around = [2, 0].map(|id| Candidate { id: NodeId(id as u64), labels: labels(id), is_costly: false });
/// assert_eq!(next_hop(NodeId(3), &mut address, &labels(1), &around), Some(NodeId(2)));
/// assert_eq!(next_hop(NodeId(3), &mut address, &labels(1), &around[1..]), Some(NodeId(0)));
/// # Ok::<(), nca_label::ForestError>(())
/// ```
pub fn next_hop(
    destination: NodeId,
    address: &mut [Option<Label>],
    own: &[&Label],
    neighbors: &[Candidate<'_>],
) -> Option<NodeId> {
    loop {
        let here = nearest_tree(own, address);
        // The destination has no distance, which sorts before all others.
        let progress = |neighbor: &Candidate<'_>| {
            if neighbor.id == destination {
                return Some((neighbor.is_costly, None));
            }
            let (distance, _) = nearest_tree(&neighbor.labels, address)?;
            let is_nearer = here.is_none_or(|(own_distance, _)| distance < own_distance);
            is_nearer.then_some((neighbor.is_costly, Some(distance)))
        };
        let nearer =
            neighbors.iter().filter_map(|neighbor| Some((progress(neighbor)?, neighbor.id)));
        if let Some((_, next)) = nearer.min_by_key(|&(progress, _)| progress) {
            return Some(next);
        }
        let (_, dead_end) = here?;
        address[dead_end] = None;
    }
}

/// The least distance from `labels` to `address`, and the first tree that gives it.
pub(super) fn nearest_tree(labels: &[&Label], address: &[Option<Label>]) -> Option<(u64, usize)> {
    let in_each = labels.iter().zip(address).enumerate();
    in_each.filter_map(|(tree, (label, far))| Some((label.distance(far.as_ref()?)?, tree))).min()
}
