//! The layer on a host whose pointers a fault can touch, so that they change and form cycles.

use nca_label::{Forest, Host};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};

use crate::downhill::Downhill;

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 128, ..ProptestConfig::default() })]

    #[test]
    fn it_labels_the_hosts_forest_and_mends_a_corruption(network in strategy::networks(1..=25, Just(())), daemon in strategy::daemons(), seed: u64) {
        let builder = Simulator::builder(Downhill.with_short_labels::<u64>(), network);
        let mut simulator = builder.daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        for _ in 0..2 {
            audit(&mut simulator.clone(), 200)?;
            prop_assert!(simulator.run(Until::Silent, Budget::rounds(100)).is_reached());
            prop_assert!(simulator.is_legitimate());
            let nodes = || simulator.network().ids().iter().copied().zip(simulator.states());
            let labels = Forest::new(nodes().map(|(id, state)| (id, state.base)))?.short_labels()?;
            prop_assert!(nodes().all(|(id, state)| labels.get(id) == Some(state.top.label)));
            simulator.strike([Fault::CorruptRandom(1)])?;
        }
    }
}
