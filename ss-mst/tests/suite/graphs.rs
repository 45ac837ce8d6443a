use petgraph::graphmap::UnGraphMap;
use petgraph::stable_graph::StableDiGraph;
use ss_core::interop::Ordered;
use ss_mst::{SolveError, minimum_spanning_edges};

#[test]
fn a_stable_graph_with_a_removed_node() {
    let mut graph = StableDiGraph::<(), u8>::new();
    let [zero, one, two] = [(); 3].map(|()| graph.add_node(()));
    let (_, kept) = (graph.add_edge(zero, one, 1), graph.add_edge(one, two, 1));
    graph.remove_node(zero);
    assert_eq!(minimum_spanning_edges(&graph, |edge| *edge.weight()), Ok(vec![kept]));
}

#[test]
fn a_graph_map_with_floats_or_any_order() {
    let graph =
        UnGraphMap::<char, f64>::from_edges([('a', 'b', 1e-8), ('b', 'c', 2e-8), ('a', 'c', 3e-8)]);
    assert_eq!(
        minimum_spanning_edges(&graph, |(_, _, &weight)| weight),
        Ok(vec![('a', 'b'), ('b', 'c')])
    );
    assert_eq!(
        minimum_spanning_edges(&graph, |(a, b, _)| Ordered((a, b))),
        Ok(vec![('a', 'b'), ('a', 'c')])
    );
    assert!(matches!(minimum_spanning_edges(&graph, |_| f64::NAN), Err(SolveError::Graph(_))));
}
