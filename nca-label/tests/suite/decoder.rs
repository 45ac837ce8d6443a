use std::hash::BuildHasher;

use nca_label::{Forest, Label, LabelRef, NextHop, NodeId};
use petgraph::algo::dominators::simple_fast;
use petgraph::graphmap::DiGraphMap;
use ss_core::testkit::RootedTree;

use crate::{all_trees, ancestors, holds};

fn naive_nca(forest: &Forest, a: NodeId, b: NodeId) -> Option<NodeId> {
    let above_b = ancestors(forest, b);
    ancestors(forest, a).into_iter().find(|node| above_b.contains(node))
}

/// The tree with the edge above one node cut, so that there are pairs across trees.
fn cut(tree: &RootedTree, at: usize) -> Forest {
    let nodes = tree.parents().iter().enumerate();
    Forest::new(nodes.map(|(place, &(node, parent))| {
        (node, parent.filter(|_| place != at % tree.parents().len()))
    }))
    .unwrap()
}

fn pairs(forest: &Forest) -> impl Iterator<Item = (NodeId, NodeId)> {
    forest.ids().iter().flat_map(|&a| forest.ids().iter().map(move |&b| (a, b)))
}

fn nca(a: &Label, b: &Label) -> Option<Label> {
    a.nca(b).map(LabelRef::to_label)
}

#[test]
fn the_papers_example_and_the_cases_that_its_decoder_misses() {
    let cases = [
        ("(0,0)(2,1)(9,0)", "(0,0)(2,3)", "(0,0)(2,1)"),
        ("(1,0)", "(1,1)", "(1,0)"),
        ("(1,0)(2,0)", "(1,0)(3,0)", "(1,0)"),
        ("(1,0)(2,1)", "(1,0)(2,0)", "(1,0)(2,0)"),
    ];
    for (a, b, ancestor) in cases {
        assert_eq!(nca(&a.parse().unwrap(), &b.parse().unwrap()), ancestor.parse().ok());
    }
}

#[test]
fn all_pairs_of_all_trees_up_to_seven_nodes() {
    for nodes in 1..=7_u32 {
        let check = |tree: &Forest| {
            let labels = tree.labels();
            pairs(tree)
                .for_each(|(a, b)| assert_eq!(labels.nca(a, b), naive_nca(tree, a, b), "{tree:?}"));
        };
        assert_eq!(
            all_trees(nodes).inspect(check).count() as u32,
            nodes.pow(nodes - 1),
            "Cayley's formula"
        );
    }
}

#[test]
fn the_nca_is_commutative_associative_and_idempotent_on_any_labels() {
    fn property(a: Label, b: Label, c: Label) -> bool {
        nca(&a, &b) == nca(&b, &a)
            && nca(&a, &a).as_ref() == Some(&a)
            && nca(&a, &b).and_then(|ab| nca(&ab, &c)) == nca(&b, &c).and_then(|bc| nca(&a, &bc))
            && a.next_hop(&b).is_some() == a.same_tree(&b)
            && a.distance(&b) == b.distance(&a)
    }
    quickcheck::QuickCheck::new()
        .rng(quickcheck::Gen::from_size_and_seed(24, 1))
        .tests(20_000)
        .quickcheck(property as fn(_, _, _) -> _);
}

#[test]
fn distance_is_a_metric_and_the_nca_associates_on_trees() {
    fn property(tree: RootedTree) -> bool {
        let labels = cut(&tree, 0).labels();
        let all = || labels.as_slice().iter();
        let d = |a: &Label, b: &Label| a.distance(b).unwrap();
        let meet = |a: &Label, b: &Label| nca(a, b).unwrap();
        let holds_with =
            |a, b, c| d(a, c) <= d(a, b) + d(b, c) && meet(&meet(a, b), c) == meet(a, &meet(b, c));
        all().all(|a| {
            all().all(|b| {
                (d(a, b) == 0) == (a == b)
                    && d(a, b) == d(b, a)
                    && all().all(|c| holds_with(a, b, c))
            })
        })
    }
    holds(property as fn(_) -> _);
}

#[test]
fn every_answer_is_the_naive_one() {
    fn property(tree: RootedTree, at: usize) -> bool {
        let forest = cut(&tree, at);
        let (labels, depth) = (forest.labels(), |node| ancestors(&forest, node).len() as u64 - 1);
        pairs(&forest).all(|(a, b)| {
            let (ours, theirs, ancestor) =
                (labels.get(a).unwrap(), labels.get(b).unwrap(), naive_nca(&forest, a, b));
            labels.nca(a, b) == ancestor
                && ours.same_tree(theirs) == ancestor.is_some()
                && ours.is_ancestor_of(theirs) == (ancestor == Some(a))
                && ours.depth() == depth(a)
                && ours.distance(theirs)
                    == ancestor.map(|ancestor| depth(a) + depth(b) - 2 * depth(ancestor))
        })
    }
    holds(property as fn(_, _) -> _);
}

#[test]
fn next_hops_arrive_in_exactly_the_distance() {
    fn property(tree: RootedTree, at: usize) -> bool {
        let forest = cut(&tree, at);
        let labels = forest.labels();
        let label = |node| labels.get(node).unwrap();
        let children = |node| {
            forest
                .ids()
                .iter()
                .copied()
                .filter(|&child| forest.parent_of(child) == Some(node))
                .collect::<Vec<_>>()
        };
        pairs(&forest).all(|(from, to)| {
            let hop = |&here: &NodeId| match label(here).next_hop(label(to))? {
                NextHop::Arrived => None,
                NextHop::Parent => forest.parent_of(here),
                NextHop::HeavyChild => {
                    children(here).into_iter().find(|&child| label(child).last().distance() > 0)
                }
                NextHop::LightChild(child) => {
                    children(here).into_iter().find(|&other| other == child)
                }
            };
            let route: Vec<NodeId> = std::iter::successors(Some(from), hop).take(100).collect();
            (route.last() == Some(&to)).then(|| route.len() as u64 - 1)
                == label(from).distance(label(to))
        })
    }
    holds(property as fn(_, _) -> _);
}

#[test]
fn the_nca_is_petgraphs_immediate_dominator_of_a_common_child() {
    fn property(tree: RootedTree, at: usize, a: usize, b: usize) -> bool {
        let forest = cut(&tree, at);
        let [a, b] = [a, b].map(|place| forest.ids()[place % forest.ids().len()]);
        // One source above all roots, and one sink below the two nodes.
        let (source, sink) = (Err(0), Err(1));
        let edges =
            forest.ids().iter().map(|&node| (forest.parent_of(node).map_or(source, Ok), Ok(node)));
        [b, a, forest.parent_of(a).unwrap_or(a)].into_iter().all(|b| {
            let graph = DiGraphMap::<Result<NodeId, u8>, ()>::from_edges(
                edges.clone().chain([(Ok(a), sink), (Ok(b), sink)]),
            );
            simple_fast(&graph, source).immediate_dominator(sink).and_then(Result::ok)
                == forest.labels().nca(a, b)
        })
    }
    holds(property as fn(_, _, _, _) -> _);
}

#[test]
fn labels_sort_in_preorder_and_hash_alike_when_borrowed() {
    fn property(tree: RootedTree) -> bool {
        let mut labels = cut(&tree, 0).labels().as_slice().to_vec();
        labels.sort();
        let hasher = std::hash::BuildHasherDefault::<std::hash::DefaultHasher>::default();
        labels.iter().enumerate().all(|(at, label)| {
            let subtree = labels.iter().filter(|other| label.is_ancestor_of(other)).count();
            labels[at..at + subtree].iter().all(|other| label.is_ancestor_of(other))
                && hasher.hash_one(label) == hasher.hash_one(LabelRef::from(label))
        })
    }
    holds(property as fn(_) -> _);
}
