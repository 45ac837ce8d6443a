//! What the answer must be, according to petgraph.

use std::collections::BTreeSet;

use nca_label::{Forest, NextHop, NodeId};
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

/// The edges are those of the minimum spanning forest.
#[track_caller]
pub fn assert_minimal(solution: &Solution<u64>, network: &Network<u64>) {
    assert!(solution.is_stabilized());
    assert_eq!(
        solution.edges().map(|edge| edge.weight).sum::<u64>(),
        tree_weights(network).iter().sum::<u64>()
    );
    let edges: BTreeSet<_> =
        solution.edges().map(|edge| Key::new(*edge.weight, edge.child, edge.parent)).collect();
    assert_eq!(edges, tree_weights(&keyed(network)).into_iter().collect());
}

/// The forest is minimal, and has the paper's labels.
#[track_caller]
pub fn assert_right(solution: &Solution<u64>, network: &Network<u64>) {
    assert_minimal(solution, network);
    let labels =
        Forest::new(network.ids().iter().map(|&id| (id, solution.parent(id)))).unwrap().labels();
    assert!(labels.iter().all(|(id, label)| solution.label(id) == Some(label)));
}

/// The labels lead along the tree between any two nodes that it connects, and only those.
#[track_caller]
pub fn assert_routes(solution: &Solution<u64>, network: &Network<u64>) {
    let ids = network.ids();
    let exact = Forest::new(ids.iter().map(|&id| (id, solution.parent(id)))).unwrap().labels();
    for (&from, &to) in ids.iter().flat_map(|from| ids.iter().map(move |to| (from, to))) {
        let next = |&here: &NodeId| match solution.label(here)?.next_hop(solution.label(to)?)? {
            NextHop::Arrived => None,
            NextHop::Parent => solution.parent(here),
            NextHop::HeavyChild => solution.heavy_child(here),
            NextHop::LightChild(child) => Some(child),
        };
        let way: Vec<NodeId> = std::iter::successors(Some(from), next).take(ids.len()).collect();
        let hops = (way.last() == Some(&to)).then_some(way.len() as u64 - 1);
        assert_eq!(hops, exact.get(from).unwrap().distance(exact.get(to).unwrap()));
    }
}
