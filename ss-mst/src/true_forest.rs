//! Kruskal's algorithm, as the judge of legitimacy. No result is ever taken from it.

use alloc::vec::Vec;

use ss_core::{Network, NodeId, NodeIndex};

use crate::Key;

/// The minimum spanning forest as a central judge computes it: the
/// [reference](ss_core::Legitimacy::Reference) of the MST algorithms' predicates.
#[derive(Clone, Debug, Default)]
pub struct TrueForest {
    /// Sorted `(smaller id, larger id)`.
    edges: Vec<(NodeId, NodeId)>,
}

impl TrueForest {
    pub(crate) fn of<W: Ord>(network: &Network<W>) -> Self {
        let mut links: Vec<(&W, NodeIndex, NodeIndex)> = Vec::with_capacity(network.link_count());
        for a in network.indices() {
            links.extend(
                network.neighbors(a).filter(|&(b, _)| a < b).map(|(b, weight)| (weight, a, b)),
            );
        }
        let key = |&(weight, a, b): &(_, _, _)| Key::new(weight, network.id(a), network.id(b));
        links.sort_unstable_by(|x, y| x.0.cmp(y.0).then_with(|| key(x).cmp(&key(y))));

        let mut leaders: Vec<usize> = (0..network.node_count()).collect();
        let mut edges = Vec::new();
        for link in &links {
            let (a, b) = (leader(&mut leaders, link.1.get()), leader(&mut leaders, link.2.get()));
            if a != b {
                leaders[a.max(b)] = a.min(b);
                edges.push(key(link).ends());
            }
        }
        edges.sort_unstable();
        Self { edges }
    }

    /// Whether `edges`, each as `(smaller id, larger id)`, are the forest's, each once.
    pub(crate) fn is_exactly(&self, mut edges: Vec<(NodeId, NodeId)>) -> bool {
        edges.sort_unstable();
        edges == self.edges
    }

    pub(crate) fn has_edge(&self, a: NodeId, b: NodeId) -> bool {
        self.edges.binary_search(&(a.min(b), a.max(b))).is_ok()
    }
}

fn leader(leaders: &mut [usize], mut node: usize) -> usize {
    while leaders[node] != node {
        leaders[node] = leaders[leaders[node]];
        node = leaders[node];
    }
    node
}
