//! Each metric's tree, against petgraph.

use std::collections::{BTreeMap, BTreeSet};

use nca_label::Forest;
use petgraph::algo::dijkstra;
use petgraph::graphmap::UnGraphMap;
use proptest::prelude::*;
use ss_core::daemon::{Daemon, DaemonKind};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Network, NodeId};
use ss_mst::Key;
use ss_mst::local::LocalMst;

use super::any_metric::AnyMetric::{self, Distance, Hops};
use super::{Runnable, networks};
use crate::judge::{keyed, tree_weights};
use crate::starts::any_start;

/// The run from any start, which must fall silent within 6 n rounds.
fn at_rest<A: Runnable, D: Daemon<A>>(
    algorithm: A,
    network: &Network<u64>,
    daemon: D,
    seed: u64,
) -> Simulator<A, D> {
    let start = any_start(&algorithm, network, seed);
    let mut simulator = Simulator::builder(algorithm, network.clone())
        .daemon(daemon)
        .seed(seed)
        .build_from(start)
        .unwrap();
    // The audit evaluates every node at every step.
    audit(&mut simulator, if network.node_count() <= 16 { 40 } else { 0 }).unwrap();
    let most_rounds = 6 * network.node_count() as u64;
    assert!(simulator.run(Until::Silent, Budget::rounds(most_rounds)).is_reached());
    assert!(simulator.statistics().rounds() <= most_rounds && simulator.is_legitimate());
    simulator
}

fn forest(
    metric: AnyMetric,
    roots: &[NodeId],
    network: &Network<u64>,
    daemon: DaemonKind,
    seed: u64,
) -> Forest {
    let simulator =
        at_rest(metric.tree().prefer_roots(roots.iter().copied()), network, daemon.daemon(), seed);
    Forest::new(simulator.configuration().iter().map(|(id, place)| (id, place.parent))).unwrap()
}

/// Every node's root, and its distance from there.
fn shortest(
    network: &Network<u64>,
    roots: &[NodeId],
    length: impl Fn(u64) -> u64,
) -> BTreeMap<NodeId, (NodeId, u64)> {
    let mut graph = UnGraphMap::<NodeId, u64>::from_edges(
        network.links().map(|(a, b, &weight)| (a, b, weight)),
    );
    let ids: BTreeSet<NodeId> = network.ids().iter().map(|&id| graph.add_node(id)).collect();
    let mut found = BTreeMap::new();
    for &root in roots.iter().filter(|root| ids.contains(root)).chain(&ids) {
        for (node, distance) in dijkstra(&graph, root, None, |(_, _, &weight)| length(weight)) {
            found.entry(node).or_insert((root, distance));
        }
    }
    found
}

/// The same along the parent pointers.
fn followed(
    network: &Network<u64>,
    forest: &Forest,
    length: impl Fn(u64) -> u64,
) -> BTreeMap<NodeId, (NodeId, u64)> {
    let follow = |mut node| {
        let mut distance = 0;
        while let Some(parent) = forest.parent_of(node) {
            (distance, node) = (distance + length(*network.weight(node, parent).unwrap()), parent);
        }
        (node, distance)
    };
    network.ids().iter().map(|&id| (id, follow(id))).collect()
}

/// Up to three, of which some do not exist.
fn roots() -> impl Strategy<Value = Vec<NodeId>> {
    proptest::collection::vec((0..24_u64).prop_map(NodeId), 0..4)
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn hops_give_a_breadth_first_forest(network in networks(16), roots in roots(), daemon in strategy::daemons(), seed: u64) {
        let forest = forest(Hops, &roots, &network, daemon, seed);
        prop_assert_eq!(followed(&network, &forest, |_| 1), shortest(&network, &roots, |_| 1));
    }

    #[test]
    fn distances_give_shortest_paths_with_the_fewest_hops(network in networks(16), roots in roots(), daemon in strategy::daemons(), seed: u64) {
        let (forest, length) = (forest(Distance, &roots, &network, daemon, seed), |weight| 100 * weight + 1);
        prop_assert_eq!(followed(&network, &forest, length), shortest(&network, &roots, length));
    }

    #[test]
    fn bottlenecks_give_the_minimum_spanning_forest(network in networks(16), roots in roots(), daemon in strategy::daemons(), seed: u64) {
        let forest = forest(AnyMetric::BOTTLENECKS, &roots, &network, daemon, seed);
        let edge = |&id| Some(Key::new((), id, forest.parent_of(id)?).ends());
        let edges: BTreeSet<_> = network.ids().iter().filter_map(edge).collect();
        prop_assert_eq!(edges, tree_weights(&keyed(&network)).iter().map(Key::ends).collect());
        prop_assert_eq!(followed(&network, &forest, |_| 0), shortest(&network, &roots, |_| 0));
    }

    #[test]
    fn lists_that_overflow_still_span(network in networks(16), max_keys in 0..3_usize, daemon in strategy::daemons(), seed: u64) {
        let forest = forest(AnyMetric::Bottlenecks { max_keys }, &[], &network, daemon, seed);
        prop_assert_eq!(followed(&network, &forest, |_| 0), shortest(&network, &[], |_| 0));
    }

    #[test]
    fn with_labels_it_falls_silent_within_6_n_rounds(network in networks(16), schedule in strategy::schedules(200), daemon in strategy::daemons(), seed: u64) {
        at_rest(LocalMst::new(), &network, schedule, seed);
        at_rest(LocalMst::new(), &network, daemon.daemon(), seed);
    }
}

#[test]
#[ignore = "deep: run in release mode"]
fn every_family_falls_silent_within_6_n_rounds() {
    let mut worst: f64 = 0.0;
    for seed in 0..1500 {
        let nodes = 2 + seed as usize % 59;
        let network =
            Family::ALL[seed as usize / 7 % Family::ALL.len()].generate(nodes, seed).unwrap();
        let daemon = DaemonKind::ALL[seed as usize / 8 % DaemonKind::ALL.len()];
        let rounds =
            at_rest(LocalMst::new(), &network, daemon.daemon(), seed).statistics().rounds();
        worst = worst.max(rounds as f64 / nodes as f64);
    }
    println!("local MST: at most {worst:.1} n rounds");
}
