//! What is wrong with a configuration, as far as one can see without knowing the tree.

use ss_core::{Network, NodeId, NodeIndex};

/// The nodes that one node's state names.
pub struct Pointers {
    pub parent: Option<NodeId>,
    /// The root that its label begins with.
    pub root: NodeId,
}

/// `pointers` are in the network's order, and `enabled` nodes break a rule.
pub fn diagnose<W>(network: &Network<W>, pointers: &[Pointers], enabled: usize) -> String {
    let parent_of = |node: NodeIndex| pointers[node.get()].parent;
    let neighboring_parent = |node: NodeIndex| {
        let is_neighbor = |&parent: &NodeId| network.weight(network.id(node), parent).is_some();
        network.index_of(parent_of(node).filter(is_neighbor)?)
    };
    let has_false_parent =
        |&node: &NodeIndex| parent_of(node).is_some() && neighboring_parent(node).is_none();
    let false_parents = network.indices().filter(has_false_parent).count();
    let unknown_roots =
        pointers.iter().filter(|node| network.index_of(node.root).is_none()).count();
    let roots = pointers.iter().filter(|node| node.parent.is_none()).count();
    format!(
        "{enabled} of {} nodes break a rule. Roots: {roots}. Parent cycles: {}.\n  Parents that are no neighbours: {false_parents}. Labels whose root does not exist: {unknown_roots}.",
        network.node_count(),
        count_cycles(network.indices(), neighboring_parent),
    )
}

/// Walks up from each node in turn, and marks the way. A walk that meets its own marks has found a
/// new cycle; one that meets an earlier walk's has not.
fn count_cycles(
    nodes: impl ExactSizeIterator<Item = NodeIndex>,
    parent: impl Fn(NodeIndex) -> Option<NodeIndex>,
) -> usize {
    let mut first_reached_from = vec![None; nodes.len()];
    let closes_a_cycle = |&start: &NodeIndex| {
        if first_reached_from[start.get()].is_some() {
            return false;
        }
        let mut walk = std::iter::successors(Some(start), |&node| parent(node));
        let met = walk.find_map(|node| first_reached_from[node.get()].replace(start));
        met == Some(start)
    };
    nodes.filter(closes_a_cycle).count()
}
