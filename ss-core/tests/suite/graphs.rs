//! Networks: built, generated, and taken from petgraph.

use std::collections::BTreeSet;

use petgraph::stable_graph::StableUnGraph;
use ss_core::generate::Family;
use ss_core::interop::{GraphError, export, import};
use ss_core::{Network, NetworkError, NodeId, Noise, Rng};

#[test]
fn what_is_no_network_is_refused() {
    assert_eq!(Network::<()>::new([1, 1], []), Err(NetworkError::DuplicateNode(NodeId(1))));
    assert_eq!(Network::new([1], [(1, 2, ())]), Err(NetworkError::UnknownNode(NodeId(2))));
    assert_eq!(Network::from_links([(1, 1, ())]), Err(NetworkError::SelfLoop(NodeId(1))));
    assert_eq!(
        Network::from_links([(1, 2, ()), (2, 1, ())]),
        Err(NetworkError::DuplicateLink(NodeId(1), NodeId(2)))
    );
}

#[test]
fn families_have_their_shapes_at_every_size() {
    let links = [399, 180, 100, 100, 99, 99, 4950, 99, 0, 294];
    for (&family, links) in Family::ALL.iter().zip(links) {
        let network = family.generate(100, 1).unwrap();
        assert!(
            network.link_count() == links
                || family == Family::Geometric && (300..600).contains(&network.link_count()),
            "{family}"
        );
        assert!(!network.ids().is_sorted());
        assert_eq!(network, family.generate(100, 1).unwrap());
        assert_ne!(network, family.generate(100, 2).unwrap());
        for nodes in 0..12 {
            let small = family.generate(nodes, 1).unwrap();
            assert_eq!(small.node_count(), nodes);
            assert!(
                family == Family::Geometric || small.component_count() == nodes.min(1),
                "{family}:{nodes}"
            );
        }
        assert!(family.generate(usize::MAX, 1).is_err());
    }
    let rising = Family::Rising.generate(9, 1).unwrap();
    assert_eq!(
        BTreeSet::from_iter(rising.neighbor_ids(rising.ids()[0])),
        [rising.ids()[1], rising.ids()[8]].into()
    );
    assert!(
        rising
            .ids()
            .windows(2)
            .map(|ends| rising.weight(ends[0], ends[1]).copied())
            .eq((1..9).map(Some))
    );
}

#[test]
fn a_seed_gives_the_same_numbers_everywhere() {
    // The first output of the reference xoshiro256++ when SplitMix64 seeds it from 0.
    assert_eq!(Rng::new(0).next_u64(), 0x5317_5d61_490b_23df);
}

#[test]
fn noise_covers_the_whole_domain() {
    let network = Family::Ring.generate(50, 1).unwrap();
    let node = network.indices().next().unwrap();
    let mut noise = Noise::new(&network, node, 1);
    let kind = |pointer: Option<NodeId>| match pointer {
        None => "none",
        Some(id) if id == network.id(node) => "itself",
        Some(id) if network.weight(id, network.id(node)).is_some() => "neighbour",
        Some(id) if network.index_of(id).is_some() => "distant",
        Some(NodeId(u64::MAX)) => "largest",
        Some(_) => "absent",
    };
    assert_eq!(BTreeSet::from_iter((0..2000).map(|_| kind(noise.any_pointer()))).len(), 6);
    let numbers = BTreeSet::from_iter((0..2000).map(|_| noise.any_u32()));
    assert!(
        numbers.contains(&0)
            && numbers.contains(&u32::MAX)
            && numbers.range(1000..u32::MAX - 1000).count() > 100
    );
}

#[test]
fn petgraph_edges_are_merged_and_traced_back() {
    let mut graph = StableUnGraph::<(), f64>::default();
    let [gone, a, b] = [(); 3].map(|()| graph.add_node(()));
    graph.remove_node(gone);
    let [_, light, _, _] = [(a, b, 2.0), (b, a, -0.5), (a, b, -0.5), (a, a, -9.0)]
        .map(|(x, y, weight)| graph.add_edge(x, y, weight));
    let (network, origins) = import(&graph, |edge| *edge.weight()).unwrap();
    assert_eq!((network.ids(), network.link_count()), (&[NodeId(1), NodeId(2)][..], 1));
    assert_eq!((origins.edge(NodeId(2), NodeId(1)), origins.node(NodeId(0))), (Some(light), None));
    assert_eq!((origins.id(b), origins.id(gone)), (Some(NodeId(2)), None));
    assert_eq!(export(&network).raw_edges()[0].weight.get(), -0.5);
    assert!(matches!(import(&graph, |_| f32::NAN), Err(GraphError::NotFinite(..))));
}
