//! The recovering pass, and the replacement edges that it finds.

use proptest::prelude::*;
use ss_core::sim::{Budget, Simulator};
use ss_core::testkit::strategy;
use ss_core::{Network, NodeId};
use ss_mst::{In, SsMst, replacements};

use crate::judge::{keyed, tree_weights};
use crate::starts::any_start;

#[test]
fn a_pass_over_the_dense_case_takes_at_most_four_times_the_height() {
    let n = 64;
    let links =
        (0..n).flat_map(|j| (0..j).map(move |i| (i, j, if i + 1 == j { j } else { j * n - i })));
    let mut simulator =
        Simulator::builder(SsMst::new(), Network::from_links(links).unwrap()).build();
    assert!(simulator.recover(Budget::quadratic(64)).outcome.is_reached());
    let root = simulator
        .network()
        .ids()
        .iter()
        .copied()
        .find(|&id| simulator.state(id).unwrap().parent.is_none())
        .unwrap();
    let height = u64::from(simulator.states().iter().map(|state| state.distance).max().unwrap());

    let mut starts = Vec::new();
    let outcome = simulator.run_while(Budget::rounds(100_000), |step| {
        let root_moved =
            step.fired().iter().any(|&(node, _)| step.configuration().network().id(node) == root);
        starts.extend(
            (root_moved && step.configuration().state(root).unwrap().internal == In::Start)
                .then(|| step.statistics().rounds()),
        );
        starts.len() < 3
    });
    let rounds = starts[2] - starts[1];
    println!("height {height}, {rounds} rounds");
    assert!(outcome.is_reached() && height >= 32 && rounds <= 4 * height);
}

proptest! {
    #![proptest_config(crate::seeded(400))]

    #[test]
    fn replacements_are_what_the_tree_would_use_instead(network in strategy::networks(0..=14, 0..6_u64), daemon in strategy::daemons(), seed: u64) {
        let start = any_start(&SsMst::new(), &network, seed);
        let mut simulator = Simulator::builder(SsMst::new(), network.clone()).daemon(daemon.daemon()).seed(seed).build_from(start)?;
        let found = replacements(&mut simulator, Budget::quadratic(14))?;

        let (all, tree) = (keyed(&network), tree_weights(&keyed(&network)));
        prop_assert_eq!(found.len(), tree.len());
        for replacement in found {
            let is_other = |a: NodeId, b: NodeId| (a, b) != (replacement.child, replacement.parent) && (b, a) != (replacement.child, replacement.parent);
            let without = Network::new(all.ids().iter().copied(), all.links().filter(|&(a, b, _)| is_other(a, b)).map(|(a, b, &key)| (a, b, key)))?;
            prop_assert_eq!(replacement.replacement, tree_weights(&without).into_iter().find(|key| !tree.contains(key)));
        }
    }
}
