//! The rules, as a layer and as plain functions.

use std::time::Duration;

use nca_label::short::rules::{label_target, told_target};
use nca_label::short::{Direction, Labelled, ShortLabel, Variables, Word};
use nca_label::{Forest, Host, NextHop, NodeId};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ss_core::check::{Checker, Fairness};
use ss_core::daemon::DaemonKind;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Rng, arbitrary_states};

use super::{PATH, RANDOM, SHAPES, STAR, tree};
use crate::{all_trees, ancestors};

fn children(forest: &Forest, id: NodeId) -> impl Iterator<Item = NodeId> {
    forest.ids().iter().copied().filter(move |&child| forest.parent_of(child) == Some(id))
}

/// The rounds that the manual gives.
fn budget(forest: &Forest) -> Budget {
    let most = |count: &dyn Fn(NodeId) -> usize| forest.ids().iter().map(|&id| count(id)).max();
    let levels = most(&|id| ancestors(forest, id).len()).unwrap_or(0);
    let degree = most(&|id| children(forest, id).count()).unwrap_or(0);
    Budget::rounds(2 * (levels + degree.div_ceil(16) + 1) as u64)
}

fn assert_labelled<W: Word, D>(simulator: &Simulator<Labelled<Forest, W>, D>) {
    for (id, label) in simulator.algorithm().base().short_labels::<W>().unwrap().iter() {
        let variables = &simulator.state(id).unwrap().top;
        assert_eq!((variables.label, &*variables.told), (label, &[][..]));
    }
    assert!(simulator.is_legitimate() && simulator.is_silent());
}

fn settles<W: Word>(forest: &Forest, daemon: DaemonKind, seed: u64) {
    let algorithm = forest.clone().with_short_labels::<W>();
    let builder = Simulator::builder(algorithm, forest.network().unwrap());
    let mut simulator = builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
    audit(&mut simulator.clone(), 200).unwrap();
    assert!(simulator.run(Until::Silent, budget(forest)).is_reached(), "{daemon}, seed {seed}");
    assert_labelled(&simulator);
}

#[test]
fn full_words_and_hubs_settle_under_every_daemon() {
    // A hub of hubs, whose children tell their own while they are told.
    let hubs = tree(1 + 18 + 18 * 18, |node, _| (node - 1) / 18, 1);
    for &daemon in DaemonKind::ALL.iter() {
        SHAPES.iter().for_each(|&shape| settles::<u16>(&tree(63, shape, 1), daemon, 1));
        settles::<u128>(&hubs, daemon, 1);
    }
}

#[test]
#[ignore = "deep: run in release mode"]
fn it_settles_in_over_a_thousand_runs() {
    for seed in 0..200 {
        let width = 1 + seed % 40;
        let rng = &mut Rng::new(seed);
        let parent = |node: u64| (node > 0).then(|| rng.below(node.div_ceil(width)));
        let parents = Vec::from_iter((0..2 + seed % 150).map(parent));
        let forest = Forest::new((0..).zip(parents)).unwrap();
        DaemonKind::ALL.iter().for_each(|&daemon| settles::<u64>(&forest, daemon, seed));
    }
    settles::<u64>(&tree(2000, STAR, 1), DaemonKind::Synchronous, 1);
}

#[test]
fn a_tree_too_large_for_the_word_is_silent_and_not_legitimate() {
    for shape in SHAPES {
        let forest = tree(64, shape, 1);
        let (wide, budget) = (forest.short_labels::<u32>().unwrap(), budget(&forest));
        let (network, algorithm) = (forest.network().unwrap(), forest.with_short_labels::<u16>());
        let mut simulator = Simulator::builder(algorithm, network).arbitrary_start().build();
        assert!(simulator.run(Until::Silent, budget).is_reached() && !simulator.is_legitimate());
        // A node has its right label or none, never another's.
        for (id, right) in wide.iter() {
            let label = simulator.state(id).unwrap().top.label;
            assert!(label.is_none() || u32::from(label.to_bits()) == right.to_bits());
        }
    }
}

fn passes_the_checker(starts: u64) {
    for (tree, seed) in (1..=4).flat_map(all_trees).zip(0..) {
        let (network, algorithm) = (tree.network().unwrap(), tree.with_short_labels::<u64>());
        let checker = Checker::new(&algorithm, &network).fairness(Fairness::Unfair);
        let report = checker.limit(2_000_000).check_sample(starts, seed).unwrap();
        assert!(
            report.stabilizes() && report.silence().holds() && report.worst_steps().is_some(),
            "{report}"
        );
    }
}

#[test]
fn the_checker_passes_it_under_the_unfair_daemon() {
    passes_the_checker(1);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_checker_passes_it_from_twenty_starts_on_each_tree() {
    passes_the_checker(20);
}

fn converges_over_bad_links(runs: u64) {
    let delay = Duration::ZERO..=Duration::from_millis(50);
    let links = Conditions::new().loss(0.3).duplication(0.3).delay(delay);
    for seed in 0..runs {
        // Every tenth has more light children than are told at once.
        let tree =
            if seed % 10 == 0 { tree(40, STAR, seed) } else { tree(2 + seed % 14, RANDOM, seed) };
        let (algorithm, config) =
            (tree.clone().with_short_labels::<u64>(), Config::new().seed(seed));
        let mut net =
            VirtualNetwork::new(algorithm, tree.network().unwrap(), config, links.clone());
        net.scramble();
        let stable = net.run_until_stable(Duration::from_secs(20), Duration::from_secs(600));
        assert!(stable.is_some(), "seed {seed}");
        for (id, label) in tree.short_labels::<u64>().unwrap().iter() {
            assert_eq!(net.node(id).unwrap().state().top.label, label, "seed {seed}");
        }
    }
}

#[test]
fn it_converges_over_bad_links() {
    converges_over_bad_links(30);
}

#[test]
#[ignore = "deep: run in release mode"]
fn it_converges_over_bad_links_in_a_thousand_runs() {
    converges_over_bad_links(1000);
}

#[test]
fn a_hub_tells_sixteen_children_at_a_time() {
    let leaf = Variables::<u64>::clean();
    let told = told_target((1..=40).rev().map(|child| (NodeId(child), &leaf)));
    assert_eq!(told, Vec::from_iter((1..=16).map(|child| (NodeId(child), child as u32))));
}

/// No test can hold such a tree, so each child's count stands for its subtree.
#[test]
fn the_largest_tree_that_we_can_count_fits_94_bits() {
    let with_count = |count: u32| {
        let mut variables = Variables::<u128>::clean();
        variables.size.count = count;
        variables
    };
    let (heavy, mut light) = (with_count(u128::MAX_NODES - 2), with_count(1));
    let mut root = Variables::clean();
    root.update(NodeId(0), None, [(NodeId(1), &light), (NodeId(2), &heavy)]);
    light.update(NodeId(1), Some(&root), []);
    assert_eq!(root.label.direction(light.label), Some(Direction::LightChild));

    // The leaf at the end of the root's heavy path.
    let leaf = label_target(NodeId(2), &with_count(1), Some(&root), []).label;
    assert_eq!((leaf.bit_len(), leaf.nca(light.label)), (94, Some(root.label)));
}

#[test]
fn garbage_in_the_parent_gives_none_or_a_label() {
    let mut parent = Variables::<u128>::clean();
    (parent.whole, parent.size.count) = (u32::MAX, u32::MAX);
    let child =
        |parent: &Variables<u128>| label_target(NodeId(1), &Variables::clean(), Some(parent), []);
    assert!(!child(&parent).label.is_none());
    for bits in [0, u128::MAX, 1 << 125, 1 << 126 | 1 << 125, 1 << 127 | 1 << 122, 0b100] {
        parent.label = ShortLabel::from_bits(bits);
        assert_eq!(child(&parent).label, ShortLabel::NONE, "{bits:#x}");
    }
}

/// The nodes that a packet visits. Each looks only at its own state and its children's labels.
fn route(simulator: &Simulator<Labelled<Forest>>, from: NodeId, to: NodeId) -> Vec<NodeId> {
    let (forest, state) = (simulator.algorithm().base(), |id| &simulator.state(id).unwrap().top);
    let next = |&here: &NodeId| {
        let children = children(forest, here).map(|child| (child, state(child).label));
        match state(here).label.next_hop(state(to).label, children).unwrap() {
            NextHop::Arrived => None,
            NextHop::Parent => forest.parent_of(here),
            NextHop::HeavyChild => state(here).size.heavy,
            NextHop::LightChild(child) => Some(child),
        }
    };
    std::iter::successors(Some(from), next).take(forest.ids().len() + 1).collect()
}

#[test]
fn packets_take_the_tree_path_between_all_pairs() {
    for forest in SHAPES.map(|shape| tree(45, shape, 2)).into_iter().chain([tree(1, PATH, 1)]) {
        let (judge, network) = (forest.labels(), forest.network().unwrap());
        let builder = Simulator::builder(forest.with_short_labels(), network);
        let mut simulator = builder.arbitrary_start().build();
        simulator.recover(Budget::rounds(200));
        for ((from, a), (to, b)) in judge.iter().flat_map(|a| judge.iter().map(move |b| (a, b))) {
            let visited = route(&simulator, from, to);
            assert_eq!(
                (visited.last(), Some(visited.len() as u64 - 1)),
                (Some(&to), a.distance(b))
            );
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 128, ..ProptestConfig::default() })]

    #[test]
    fn the_layer_settles_on_the_direct_labels(tree in strategy::rooted_trees(0..=50), daemon in strategy::daemons(), seed: u64) {
        settles::<u64>(&Forest::new(tree.parents().iter().copied())?, daemon, seed);
    }

    #[test]
    fn plain_updates_settle_on_the_direct_labels(tree in strategy::rooted_trees(1..=40), seed: u64) {
        let forest = Forest::new(tree.parents().iter().copied())?;
        let network = forest.network()?;
        let garbage = arbitrary_states(&forest.clone().with_short_labels::<u64>(), &network, seed);
        let mut nodes: Vec<Variables> = garbage.into_iter().map(|state| state.top).collect();
        let place = |id| network.ids().iter().position(|&other| other == id).unwrap();
        let rng = &mut Rng::new(seed);
        let is_silent = (0..100).any(|_| {
            let heard = nodes.clone();
            for (&id, mine) in network.ids().iter().zip(&mut nodes) {
                let mut children = Vec::from_iter(children(&forest, id).map(|child| (child, &heard[place(child)])));
                rng.shuffle(&mut children);
                let has_changed = mine.update(id, forest.parent_of(id).map(|parent| &heard[place(parent)]), children);
                assert_eq!(has_changed, *mine != heard[place(id)]);
            }
            nodes == heard
        });
        prop_assert!(is_silent);
        for (id, label) in forest.short_labels::<u64>()?.iter() {
            prop_assert_eq!(nodes[place(id)].label, label);
        }
    }

    #[test]
    fn it_relabels_after_a_parent_changes(tree in strategy::rooted_trees(2..=30), node: proptest::sample::Index, above: proptest::sample::Index) {
        let mut parents = tree.parents().to_vec();
        let forest = Forest::new(parents.iter().copied())?;
        let mut simulator = Simulator::builder(forest.clone().with_short_labels::<u64>(), forest.network()?).build();
        simulator.recover(Budget::rounds(100));

        let at = 1 + node.index(parents.len() - 1);
        let ((child, old), new) = (parents[at], parents[above.index(at)].0);
        parents[at].1 = Some(new);
        simulator.strike([Fault::RemoveLink(child, old.unwrap()), Fault::AddLink(child, new, ())])?;
        simulator.set_algorithm(Forest::new(parents)?.with_short_labels());
        simulator.recover(Budget::rounds(100));
        assert_labelled(&simulator);
    }
}
