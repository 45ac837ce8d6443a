//! Steady labels, and forwarding with shortcuts.

use std::collections::BTreeMap;

use nca_label::{Forest, Host, Label, NodeId, Size, Variables, steady};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use ss_core::check::{Checker, Fairness};
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::testkit::{audit, strategy};

use crate::{all_trees, ancestors};

type Held = BTreeMap<NodeId, Variables>;

fn held<D>(simulator: &Simulator<steady::Labelled<Forest>, D>) -> Held {
    simulator.configuration().iter().map(|(id, state)| (id, state.top.clone())).collect()
}

fn assert_decodes(forest: &Forest, held: &Held) {
    let (exact, most_pairs) = (forest.labels(), 1.0 + (held.len() as f64).log(1.5));
    for (&a, of_a) in held {
        assert!(of_a.label.pair_count() as f64 <= most_pairs);
        for (&b, of_b) in held {
            let ancestor = exact.nca(a, b).map(|ancestor| held[&ancestor].label.clone());
            assert_eq!(of_a.label.nca(&of_b.label).map(|label| label.to_label()), ancestor);
            assert_eq!(
                of_a.label.distance(&of_b.label),
                exact.get(a).unwrap().distance(exact.get(b).unwrap())
            );
        }
    }
}

/// A runtime of the host's own, which updates all nodes until none changes.
fn update_until_still(forest: &Forest, held: &mut Held) {
    for _ in 0..200 {
        let (heard, mut has_changed) = (held.clone(), false);
        for (&id, mine) in held.iter_mut() {
            let children = heard.iter().filter(|&(&child, _)| forest.parent_of(child) == Some(id));
            let parent = forest.parent_of(id).map(|parent| &heard[&parent]);
            has_changed |= mine.update_steady(id, parent, children.map(|(&child, of)| (child, of)));
        }
        if !has_changed {
            return;
        }
    }
    panic!("the labels never come to rest");
}

#[test]
fn a_count_at_most_doubles_and_falls_at_once() {
    let next =
        |count, below| steady::size_target(Size { count, heavy: None }, [(NodeId(1), below)]).count;
    assert_eq!([next(0, 9), next(3, 9), next(6, 9), next(500, 9)], [1, 6, 10, 10]);
    assert_eq!(next(u32::MAX, u32::MAX), u32::MAX);
}

#[test]
fn a_heavy_child_that_has_left_is_replaced() {
    let size = Size { count: 9, heavy: Some(NodeId(7)) };
    assert_eq!(steady::size_target(size, [(NodeId(1), 0)]).heavy, Some(NodeId(1)));
    assert_eq!(steady::size_target(size, []), Size::LEAF);
}

#[test]
fn branches_that_take_turns_to_be_larger_keep_their_labels() {
    let mut parents = vec![None, Some(0), Some(0), Some(1), Some(2)];
    let mut held: Held = (0..5).map(|id| (NodeId(id), Variables::clean(NodeId(id)))).collect();
    update_until_still(&Forest::from_parents(&parents).unwrap(), &mut held);
    let labels = |held: &Held| Vec::from_iter(held.values().take(5).map(|of| of.label.clone()));
    let first = labels(&held);
    for branch in [3, 4, 4, 3, 3, 4, 4] {
        let leaf = NodeId(parents.len() as u64);
        parents.push(Some(branch));
        held.insert(leaf, Variables::clean(leaf));
        update_until_still(&Forest::from_parents(&parents).unwrap(), &mut held);
        assert_eq!(labels(&held), first);
    }
}

#[test]
fn the_checker_passes_them_under_the_unfair_daemon() {
    for tree in (1..=3).flat_map(all_trees) {
        let (network, algorithm) = (tree.network().unwrap(), tree.with_steady_labels());
        let report = Checker::new(&algorithm, &network)
            .fairness(Fairness::Unfair)
            .check_sample(10, 1)
            .unwrap();
        assert!(report.stabilizes() && report.silence().holds(), "{report}");
    }
}

#[test]
fn forwarding_skips_other_trees_and_never_goes_further_away() {
    let [here, destination, stranger, further, nearer]: [Label; 5] =
        ["(1,2)", "(1,5)", "(9,5)", "(1,1)", "(1,3)"].map(|text| text.parse().unwrap());
    assert_eq!(here.forward(&destination, [(0, &stranger), (1, &further), (2, &here)]), None);
    assert_eq!(here.forward(&destination, [(0, &stranger), (1, &nearer), (2, &nearer)]), Some(1));
    assert_eq!(stranger.forward(&destination, [(0, &further)]), Some(0));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn both_doors_lead_from_garbage_to_labels_that_decode(tree in strategy::rooted_trees(0..=30), daemon in strategy::daemons(), seed: u64) {
        let forest = Forest::new(tree.parents().iter().copied())?;
        let mut simulator = Simulator::builder(forest.clone().with_steady_labels(), forest.network()?).daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        let mut by_hand = held(&simulator);
        update_until_still(&forest, &mut by_hand);
        assert_decodes(&forest, &by_hand);

        audit(&mut simulator, 200)?;
        let levels = forest.ids().iter().map(|&node| ancestors(&forest, node).len() as u64).max().unwrap_or(0);
        prop_assert!(simulator.run(Until::Silent, Budget::rounds(7 * levels)).is_reached() && simulator.is_legitimate());
        assert_decodes(&forest, &held(&simulator));
    }

    #[test]
    fn packets_with_shortcuts_arrive_no_later_than_on_the_tree(tree in strategy::rooted_trees(1..=20), extra in proptest::collection::vec(any::<(Index, Index)>(), 0..20)) {
        let forest = Forest::new(tree.parents().iter().copied())?;
        let (labels, ids) = (forest.labels(), forest.ids());
        let label = |id| labels.get(id).unwrap();
        let is_link = |a, b| forest.parent_of(a) == Some(b) || extra.iter().any(|(x, y)| (*x.get(ids), *y.get(ids)) == (a, b));
        for (&from, &to) in ids.iter().flat_map(|from| ids.iter().map(move |to| (from, to))) {
            let next = |&here: &NodeId| {
                let neighbors = ids.iter().filter(|&&other| is_link(here, other) || is_link(other, here));
                label(here).forward(label(to), neighbors.map(|&other| (other, label(other))))
            };
            let way: Vec<NodeId> = std::iter::successors(Some(from), next).take(100).collect();
            let most_hops = if is_link(from, to) { 1 } else { label(from).distance(label(to)).unwrap() };
            prop_assert!(way.last() == Some(&to) && way.len() as u64 - 1 <= most_hops);
        }
    }
}
