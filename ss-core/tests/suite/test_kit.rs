use proptest::strategy::Just;
use quickcheck::{Arbitrary, Gen};
use ss_core::daemon::Schedule;
use ss_core::sim::{Budget, Simulator};
use ss_core::testkit::{RootedTree, StabilizationTest, audit, strategy};
use ss_core::*;

use crate::algorithms::*;

#[test]
fn a_failure_shrinks_to_a_small_network() {
    // Only the first two neighbours are looked at, which takes four nodes to show.
    let rules = |mut node: Seen<'_>| {
        node.around.truncate(2);
        (MAXIMUM.rules)(node)
    };
    let broken = Toy { rules, ..MAXIMUM };
    let failure = StabilizationTest::new()
        .run(strategy::networks(0..=30, Just(())), |_| broken.clone())
        .unwrap_err();
    let (network, daemon, seed) = failure.case().unwrap();
    assert!(
        network.node_count() <= 6 && failure.to_string().contains("no convergence"),
        "{failure}"
    );
    let mut again = Simulator::builder(broken, network.clone())
        .daemon(daemon.daemon())
        .seed(seed)
        .arbitrary_start()
        .build();
    assert!(!again.recover(Budget::rounds(100)).outcome.is_reached());
}

#[test]
#[should_panic(expected = "no closure")]
fn a_closure_failure_is_found() {
    let leaky = Toy { is_right: |node| node.own != 7, ..RESTLESS };
    ss_core::testkit::assert_stabilizes(strategy::networks(1..=3, Just(())), |_| leaky.clone());
}

#[test]
fn an_audit_exposes_a_wrong_hint() {
    struct Deaf;
    impl Algorithm for Deaf {
        type State = u8;
        type Weight = ();
        fn name(&self) -> String {
            "deaf".into()
        }
        fn clean_state(&self, id: NodeId) -> u8 {
            u8::from(id.0 == 0)
        }
        fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
            MAXIMUM.moves(node)
        }
        fn wakes(&self, _: Change<'_, u8>) -> impl Fn(NodeId, &u8) -> bool {
            |_, _| false
        }
    }
    impl Legitimacy for Deaf {
        type Reference = ();
        fn holds(&self, (): &(), _: Configuration<'_, u8>) -> bool {
            false
        }
    }
    let message = audit(&mut Simulator::builder(Deaf, path(3)).build(), 5).unwrap_err().to_string();
    assert!(message.contains("after step 1, node 2"), "{message}");
}

#[test]
fn quickcheck_values_shrink_to_smaller_ones() {
    let g = &mut Gen::from_size_and_seed(12, 1);
    let size = |network: &Network<u8>| network.node_count() + network.link_count();
    let mut shrunk = 0;
    for _ in 0..20 {
        let (network, tree) = (Network::<u8>::arbitrary(g), RootedTree::arbitrary(g));
        shrunk +=
            network.shrink().inspect(|smaller| assert!(size(smaller) < size(&network))).count();
        for smaller in tree.shrink().take(50) {
            assert!(smaller.parents().len() <= tree.parents().len());
            assert_eq!(smaller.parents().iter().filter(|(_, parent)| parent.is_none()).count(), 1);
        }
        let schedule = Schedule::arbitrary(g);
        assert!(schedule.shrink().take(50).all(|smaller| smaller != schedule));
    }
    assert!(shrunk > 100);
}
