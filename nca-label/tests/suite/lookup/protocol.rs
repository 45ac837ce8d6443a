//! The summaries settle from any garbage, and queries then find their nodes.

use std::collections::BTreeMap;
use std::time::Duration;

use nca_label::lookup::{Summary, WithLookup};
use nca_label::{Forest, Host, Labelled, NodeId};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ss_core::adversary::Cost;
use ss_core::check::{Checker, Fairness};
use ss_core::compose::Priority;
use ss_core::daemon::DaemonKind;
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Algorithm, compose::Stacked};

use super::{Summarized, summary_of};
use crate::downhill::Downhill;
use crate::{all_trees, ancestors};

type State = <WithLookup<Labelled<Downhill>> as Algorithm>::State;

/// The nodes' own labels and summaries are right for the forest of their own pointers.
fn assert_settled<'a>(nodes: impl Iterator<Item = (NodeId, &'a State)>) {
    let nodes = Vec::from_iter(nodes);
    let forest = Forest::new(nodes.iter().map(|&(id, state)| (id, state.base.base))).unwrap();
    let labels = forest.labels();
    assert!(nodes.iter().all(|&(id, state)| labels.get(id) == Some(&state.base.top.label)));
    let held = Summarized::new(forest, nodes.iter().map(|&(id, state)| (id, state.top.clone())));
    assert!(held.is_exact());
    held.assert_every_query_finds_its_node();
}

/// The height plus one.
fn levels(forest: &Forest) -> u64 {
    forest.ids().iter().map(|&node| ancestors(forest, node).len() as u64).max().unwrap_or(0)
}

/// A node may start with any set of the real ids and of one that does not exist.
#[test]
fn the_checker_finds_that_the_worst_start_takes_a_round_for_each_level() {
    let sets = (1..16_u64).map(|set| summary_of((0..4).filter(|id| set >> id & 1 == 1)));
    let empty = Summary::from_bytes(&[1, 0]).unwrap();
    let states = Vec::from_iter(sets.chain([empty]).map(|top| Stacked { base: (), top }));
    for tree in (1..=3).flat_map(all_trees) {
        let (network, levels) = (tree.network().unwrap(), levels(&tree));
        let report = Checker::new(&tree.with_lookup(), &network)
            .fairness(Fairness::Unfair)
            .worst(Cost::Rounds)
            .check_all(|_| states.clone())
            .unwrap();
        assert!(report.stabilizes() && report.silence().holds(), "{report}");
        assert_eq!(report.worst(Cost::Rounds), Ok(levels));
    }
}

#[test]
fn the_checker_passes_every_tree_of_four_from_garbage() {
    for (tree, seed) in all_trees(4).zip(0..) {
        let (network, algorithm) = (tree.network().unwrap(), tree.with_lookup());
        let checker = Checker::new(&algorithm, &network).fairness(Fairness::Unfair);
        let report = checker.check_sample(4, seed).unwrap();
        assert!(report.stabilizes() && report.silence().holds(), "{report}");
    }
}

#[test]
fn it_converges_over_links_and_forgets_a_node_that_crashes() {
    let (seconds, millis) = (Duration::from_secs, Duration::from_millis);
    let even = Conditions::new().delay(millis(50)..=millis(50));
    let bad = Conditions::new().loss(0.3).duplication(0.3).delay(millis(0)..=millis(50));
    for (links, seed) in [Conditions::new(), even, bad].iter().cycle().zip(0..9) {
        let network = Family::Grid.generate(4 + seed as usize, seed).unwrap().unweighted();
        let protocol = Downhill.with_labels().with_lookup();
        let mut net =
            VirtualNetwork::new(protocol, network, Config::new().seed(seed), links.clone());
        net.scramble();
        for victim in [0, 1].map(NodeId) {
            assert!(net.run_until_stable(seconds(8), seconds(600)).is_some(), "seed {seed}");
            assert_settled(
                net.network().ids().iter().map(|&id| (id, net.node(id).unwrap().state())),
            );
            net.crash(victim).unwrap();
        }
    }
}

#[test]
fn a_join_changes_only_the_ancestors() {
    let mut parents = vec![None, Some(0), Some(0), Some(1), Some(1), Some(2)];
    let forest = Forest::from_parents(&parents).unwrap();
    let builder = Simulator::builder(forest.clone().with_lookup(), forest.network().unwrap());
    let mut simulator = builder.daemon(DaemonKind::Synchronous.daemon()).build();
    simulator.recover(Budget::rounds(3));
    let before = simulator.states().to_vec();

    parents.push(Some(3));
    simulator
        .strike([Fault::AddNode(NodeId(6)), Fault::AddLink(NodeId(6), NodeId(3), ())])
        .unwrap();
    simulator.set_algorithm(Forest::from_parents(&parents).unwrap().with_lookup());
    assert!(simulator.recover(Budget::rounds(3)).outcome.is_reached());
    let changed = (0..before.len()).filter(|&at| simulator.states()[at] != before[at]);
    assert_eq!(Vec::from_iter(changed), [0, 1, 3]);
}

#[test]
fn labels_can_go_on_top_of_the_summaries() {
    let forest = Forest::from_parents(&[None, Some(0), Some(0), Some(2)]).unwrap();
    let (labels, network) = (forest.short_labels::<u64>().unwrap(), forest.network().unwrap());
    let protocol = forest.clone().with_lookup().with_short_labels::<u64>();
    let mut simulator = Simulator::builder(protocol, network).arbitrary_start().build();
    assert!(simulator.run(Until::Silent, Budget::rounds(30)).is_reached());
    let nodes = || forest.ids().iter().copied().zip(simulator.states());
    assert!(nodes().all(|(id, state)| labels.get(id) == Some(state.top.label)));
    let summaries = nodes().map(|(id, state)| (id, state.base.top.clone()));
    assert!(Summarized::new(forest.clone(), summaries).is_exact());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_doors_lead_from_garbage_to_exact_summaries_within_the_bound(tree in strategy::rooted_trees(0..=20), seed: u64) {
        let forest = Forest::new(tree.parents().iter().copied())?;
        let start = |daemon: DaemonKind| {
            let builder = Simulator::builder(forest.clone().with_lookup(), forest.network().unwrap());
            builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build()
        };
        let held = |states: &[Stacked<(), Summary>]| {
            BTreeMap::from_iter(forest.ids().iter().copied().zip(states.iter().map(|state| state.top.clone())))
        };

        let mut by_hand = Summarized::new(forest.clone(), held(start(DaemonKind::Central).states()));
        for _ in 0..levels(&forest) {
            let heard = by_hand.summaries.clone();
            for (id, mine) in &mut by_hand.summaries {
                let has_changed = mine.update(*id, by_hand.children[id].iter().map(|child| &heard[child]));
                prop_assert_eq!(has_changed, *mine != heard[id]);
            }
        }
        prop_assert!(by_hand.is_exact());
        by_hand.assert_every_query_finds_its_node();

        for &daemon in DaemonKind::ALL {
            let mut simulator = start(daemon);
            prop_assert_eq!(simulator.is_legitimate(), held(simulator.states()) == by_hand.summaries);
            prop_assert!(simulator.run(Until::Silent, Budget::rounds(levels(&forest))).is_reached());
            prop_assert!(simulator.is_legitimate() && held(simulator.states()) == by_hand.summaries);
        }
    }

    #[test]
    fn it_settles_above_or_beside_the_labels_of_a_host_that_is_corrupted_too(network in strategy::networks(1..=12, Just(())), daemon in strategy::daemons(), is_beside: bool, seed: u64) {
        let priority = if is_beside { Priority::Both } else { Priority::Base };
        let builder = Simulator::builder(Downhill.with_labels().with_lookup().priority(priority), network);
        let mut simulator = builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        for _ in 0..2 {
            audit(&mut simulator, 60)?;
            prop_assert!(simulator.run(Until::Silent, Budget::rounds(100)).is_reached() && simulator.is_legitimate());
            assert_settled(simulator.configuration().iter());
            simulator.strike([Fault::CorruptRandom(1)])?;
        }
    }
}
