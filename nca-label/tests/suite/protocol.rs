//! NCA-L itself.

use std::time::Duration;

use nca_label::rules::label_target;
use nca_label::{Forest, Host, Label, Labelled, NodeId, Pair, Size};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ss_core::check::{Checker, Fairness, Verdict};
use ss_core::compose::Priority;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Algorithm, Configuration, Legitimacy, Moves, Network, Rule, View, clean_states};

use crate::{all_trees, ancestors};

fn assert_labelled<D>(simulator: &Simulator<Labelled<Forest>, D>) {
    for (id, label) in simulator.algorithm().base().labels().iter() {
        assert_eq!(&simulator.state(id).unwrap().top.label, label);
        assert!(label.pair_count() as u32 <= simulator.states().len().ilog2() + 1);
    }
    assert!(simulator.is_legitimate() && simulator.is_silent());
}

#[test]
fn a_light_child_waits_below_a_label_of_full_length() {
    let longest = Label::from_pairs([Pair::new(NodeId(0), u32::MAX); 64]).unwrap();
    assert_eq!(label_target(NodeId(1), Some((&Size::LEAF, &longest))), None);
    let heavy = Size { count: 2, heavy: Some(NodeId(1)) };
    assert!(
        label_target(NodeId(1), Some((&heavy, &longest))).is_some_and(|label| label == longest)
    );
}

#[test]
fn the_checker_passes_it_under_the_unfair_daemon() {
    for tree in (1..=4).flat_map(all_trees) {
        let (network, algorithm) = (tree.network().unwrap(), tree.with_labels());
        let report = Checker::new(&algorithm, &network)
            .fairness(Fairness::Unfair)
            .check_sample(20, 1)
            .unwrap();
        assert!(
            report.stabilizes() && report.silence().holds() && report.worst_steps().is_some(),
            "{report}"
        );
    }
}

#[test]
fn a_host_that_never_rests_gets_its_labels_if_both_move() {
    struct Blinking;

    impl Algorithm for Blinking {
        type State = bool;
        type Weight = ();

        fn name(&self) -> String {
            "blinking".into()
        }

        fn clean_state(&self, _: NodeId) -> bool {
            false
        }

        fn moves(&self, node: &impl View<bool>) -> Moves<bool> {
            Rule::new("Blink").to(!node.state())
        }
    }

    impl Legitimacy for Blinking {
        type Reference = ();

        fn holds(&self, (): &(), _: Configuration<'_, bool>) -> bool {
            true
        }
    }

    impl Host for Blinking {
        fn parent(&self, id: NodeId, _: &bool) -> Option<NodeId> {
            id.0.checked_sub(1).map(NodeId)
        }
    }

    let network = Network::from_pairs([(0, 1), (1, 2)]).unwrap();
    for (priority, verdict) in
        [(Priority::Base, Verdict::Fails), (Priority::Both, Verdict::Stabilizes)]
    {
        let algorithm = Blinking.with_labels().priority(priority);
        let report =
            Checker::new(&algorithm, &network).check_from([clean_states(&algorithm, &network)]);
        report.unwrap().assert_verdict(verdict);
    }
}

fn converges_over_bad_links(runs: u64) {
    let links = Conditions::new()
        .loss(0.3)
        .duplication(0.3)
        .delay(Duration::ZERO..=Duration::from_millis(50));
    for seed in 0..runs {
        let mut rng = ss_core::Rng::new(seed);
        let tree =
            Forest::new((0..2 + seed % 14).map(|node| (node, (node > 0).then(|| rng.below(node)))))
                .unwrap();
        let mut net = VirtualNetwork::new(
            tree.clone().with_labels(),
            tree.network().unwrap(),
            Config::new().seed(seed),
            links.clone(),
        );
        net.scramble();
        assert!(
            net.run_until_stable(Duration::from_secs(6), Duration::from_secs(600)).is_some(),
            "seed {seed}"
        );
        assert_eq!(
            net.run_until_stable(Duration::from_secs(20), Duration::ZERO),
            Some(Duration::ZERO),
            "seed {seed}"
        );
        assert!(
            tree.labels()
                .iter()
                .all(|(id, label)| net.node(id).unwrap().state().top.label == *label)
        );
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

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn it_settles_on_the_direct_labels_within_its_bound(tree in strategy::rooted_trees(0..=50), daemon in strategy::daemons(), seed: u64) {
        let forest = Forest::new(tree.parents().iter().copied())?;
        let levels = forest.ids().iter().map(|&node| ancestors(&forest, node).len() as u64).max().unwrap_or(0);
        let network = forest.network()?;
        let mut simulator = Simulator::builder(forest.with_labels(), network).daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        audit(&mut simulator.clone(), 200)?;
        prop_assert!(simulator.run(Until::Silent, Budget::rounds(2 * levels)).is_reached());
        assert_labelled(&simulator);
    }

    #[test]
    fn it_relabels_after_a_parent_changes(tree in strategy::rooted_trees(2..=30), node: proptest::sample::Index, above: proptest::sample::Index) {
        let mut parents = tree.parents().to_vec();
        let forest = Forest::new(parents.iter().copied())?;
        let mut simulator = Simulator::builder(forest.clone().with_labels(), forest.network()?).build();
        simulator.recover(Budget::rounds(100));

        let at = 1 + node.index(parents.len() - 1);
        let ((child, old), new) = (parents[at], parents[above.index(at)].0);
        parents[at].1 = Some(new);
        simulator.strike([Fault::RemoveLink(child, old.unwrap()), Fault::AddLink(child, new, ())])?;
        simulator.set_algorithm(Forest::new(parents)?.with_labels());
        simulator.recover(Budget::rounds(100));
        assert_labelled(&simulator);
    }
}
