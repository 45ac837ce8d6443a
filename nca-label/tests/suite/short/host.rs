//! The layer on a host whose pointers a fault can touch, so that they change and form cycles.

use nca_label::{Forest, Host, NodeId};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Algorithm, Configuration, Corruptible, Legitimacy, Moves, Noise, Rule, View};

/// Each node follows its smallest neighbour, if that is smaller than itself.
#[derive(Clone)]
struct Downhill;

type Parent = Option<NodeId>;

impl Algorithm for Downhill {
    type State = Parent;
    type Weight = ();

    fn name(&self) -> String {
        "downhill".into()
    }

    fn clean_state(&self, _: NodeId) -> Parent {
        None
    }

    fn moves(&self, node: &impl View<Parent>) -> Moves<Parent> {
        let parent = node.neighbors().map(|other| other.id).min().filter(|&id| id < node.id());
        Rule::new("Follow").when(*node.state() != parent, || parent)
    }
}

impl Legitimacy for Downhill {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Parent>) -> bool {
        all.enabled_count() == 0
    }
}

impl Corruptible for Downhill {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> Parent {
        noise.any_pointer()
    }
}

impl Host for Downhill {
    fn parent(&self, _: NodeId, parent: &Parent) -> Parent {
        *parent
    }
}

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
