use nca_label::{Forest, ForestError, Label, NodeId};
use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::graphmap::DiGraphMap;

const MILLION: usize = 1_000_000;

#[test]
fn a_path_and_a_star_of_a_million_nodes() {
    let last = NodeId(MILLION as u64 - 1);
    let path = Forest::from_parents(&Vec::from_iter((0..MILLION).map(|node| node.checked_sub(1))))
        .unwrap()
        .labels();
    assert_eq!(path.get(last).unwrap().to_string(), "(0,999999)");
    assert_eq!(path.nca(last, NodeId(123_456)), Some(NodeId(123_456)));

    let star =
        Forest::from_parents(&Vec::from_iter((0..MILLION).map(|node| (node > 0).then_some(0))))
            .unwrap()
            .labels();
    assert_eq!(star.nca(last, NodeId(5)), Some(NodeId(0)));
    assert_eq!(star.get(last).unwrap().distance(star.get(NodeId(5)).unwrap()), Some(2));
    assert!(
        [path, star]
            .iter()
            .all(|labels| labels.iter().all(|(id, label)| labels.node(label) == Some(id)))
    );
}

#[test]
fn what_is_no_forest_names_the_node() {
    assert_eq!(
        Forest::from_parents(&[Some(1), Some(2), Some(1)]),
        Err(ForestError::Cycle(NodeId(1)))
    );
    assert_eq!(Forest::from_parents(&[Some(0)]), Err(ForestError::Cycle(NodeId(0))));
    assert_eq!(
        Forest::from_parents(&[None, Some(7)]),
        Err(ForestError::UnknownParent { node: NodeId(1), parent: NodeId(7) })
    );
    assert_eq!(Forest::new([(4, None), (4, None)]), Err(ForestError::DuplicateNode(NodeId(4))));
}

#[test]
fn a_label_that_no_node_has_finds_none() {
    let labels = Forest::from_parents(&[None, Some(0), Some(0)]).unwrap().labels();
    for text in ["(0,2)", "(0,4294967295)", "(9,0)", "(1,0)", "(2,0)", "(0,1)(1,0)"] {
        assert_eq!(labels.node(&text.parse::<Label>().unwrap()), None, "{text}");
    }
}

#[test]
fn petgraph_trees_hang_from_their_roots() {
    let hang = |edges: &[(u32, u32)], roots: &[usize]| {
        Forest::from_petgraph(
            &UnGraph::<(), ()>::from_edges(edges),
            roots.iter().map(|&root| NodeIndex::new(root)),
        )
    };
    assert_eq!(
        hang(&[(0, 1), (2, 1), (3, 4)], &[1, 4]),
        Forest::from_parents(&[Some(1), None, Some(1), Some(4), None])
    );
    assert_eq!(hang(&[(0, 1), (2, 3)], &[0]), Err(ForestError::Unrooted(NodeId(2))));
    assert_eq!(hang(&[(0, 1)], &[0, 1]), Err(ForestError::SecondRoot(NodeId(1))));
    for cyclic in [&[(0, 1), (1, 2), (2, 0)][..], &[(0, 1), (0, 1)], &[(0, 1), (1, 1)]] {
        assert!(matches!(hang(cyclic, &[0]), Err(ForestError::Cycle(_))));
    }
    assert_eq!(
        Forest::from_petgraph(&DiGraphMap::<_, ()>::from_edges([("a", "b")]), ["z"]),
        Err(ForestError::UnknownRoot { position: 0 })
    );
}
