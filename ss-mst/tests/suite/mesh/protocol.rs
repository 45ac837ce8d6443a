//! The three trees in the simulator.

use nca_label::{Host, LabelledState};
use ss_core::daemon::Synchronous;
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_core::{Network, NodeId};
use ss_mst::local::{Distance, Tree};
use ss_mst::mesh::{Cost, trees};

/// The order of the ids in the `tree` with this index, as `docs/formats.md` gives it.
fn renamed(NodeId(id): NodeId, tree: u64) -> NodeId {
    let mut bits = id.wrapping_add(tree.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb), (31, 1)] {
        bits = (bits ^ (bits >> shift)).wrapping_mul(factor);
    }
    NodeId(if tree == 0 { id } else { bits })
}

fn network(family: Family, seed: u64) -> Network<Cost> {
    family.generate(30, seed).unwrap().map_weights(|weight| if weight % 7 == 0 { 256 } else { 1 })
}

#[test]
fn each_tree_is_the_plain_one_on_renamed_ids_step_for_step() {
    for (seed, tree) in (0..12).zip((0..3).cycle()) {
        let network = network([Family::Grid, Family::Sparse][seed as usize % 2], seed);
        let links =
            network.links().map(|(a, b, &weight)| (renamed(a, tree), renamed(b, tree), weight));
        let plain = Tree::new(Distance).with_steady_labels();
        let mut plain = Simulator::builder(plain, Network::from_links(links).unwrap())
            .daemon(Synchronous)
            .build();
        let mut three =
            Simulator::builder(trees(3, &[]), network.clone()).daemon(Synchronous).build();
        for _ in 0..60 {
            plain.step();
            three.step();
            for &id in network.ids() {
                let parent = three.state(id).unwrap().get(tree as usize).host().parent;
                let expected = plain.state(renamed(id, tree)).unwrap().host().parent;
                assert_eq!(parent.map(|parent| renamed(parent, tree)), expected, "{seed}");
            }
        }
    }
}

#[test]
fn the_trees_fall_silent_from_garbage_with_roots_of_their_own() {
    for seed in 0..20 {
        let (protocol, network) = (trees(3, &[NodeId(7)]), network(Family::Grid, seed));
        let least = |tree| *network.ids().iter().min_by_key(|&&id| renamed(id, tree)).unwrap();
        let roots = [NodeId(7), least(1), least(2)];
        let mut net = Simulator::builder(protocol, network).seed(seed).arbitrary_start().build();
        assert!(net.recover(Budget::rounds(500)).outcome.is_reached() && net.is_silent(), "{seed}");
        assert_eq!(Vec::from_iter(net.states()[0].iter().map(|state| state.label().root())), roots);
    }
}
