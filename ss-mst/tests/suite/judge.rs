//! What the answer must be, according to petgraph.

use std::collections::BTreeSet;

use nca_label::Forest;
use petgraph::algo::min_spanning_tree;
use petgraph::data::Element;
use ss_core::Network;
use ss_core::interop::export;
use ss_mst::{Key, Solution};

/// The network with each link's key as its weight, so that there are no ties.
pub fn keyed(network: &Network<u64>) -> Network<Key<u64>> {
    Network::new(
        network.ids().iter().copied(),
        network.links().map(|(a, b, &weight)| (a, b, Key::new(weight, a, b))),
    )
    .unwrap()
}

pub fn tree_weights<W: Ord + Clone>(network: &Network<W>) -> Vec<W> {
    let weight =
        |element| if let Element::Edge { weight, .. } = element { Some(weight) } else { None };
    min_spanning_tree(&export(network)).filter_map(weight).collect()
}

#[track_caller]
pub fn assert_right(solution: &Solution<u64>, network: &Network<u64>) {
    assert!(solution.is_stabilized());
    assert_eq!(
        solution.edges().map(|edge| edge.weight).sum::<u64>(),
        tree_weights(network).iter().sum::<u64>()
    );
    let edges: BTreeSet<_> =
        solution.edges().map(|edge| Key::new(*edge.weight, edge.child, edge.parent)).collect();
    assert_eq!(edges, tree_weights(&keyed(network)).into_iter().collect());
    let labels =
        Forest::new(network.ids().iter().map(|&id| (id, solution.parent(id)))).unwrap().labels();
    assert!(labels.iter().all(|(id, label)| solution.label(id) == Some(label)));
}
