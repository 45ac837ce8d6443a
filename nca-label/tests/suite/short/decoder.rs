//! The labels of a forest, and what two of them tell.

use nca_label::short::{Direction, ShortLabel, Word};
use nca_label::{Forest, NextHop, NodeId};
use ss_core::Rng;
use ss_core::testkit::RootedTree;

use super::{BINARY, PATH, RANDOM, SHAPES, STAR, tree};
use crate::{ancestors, holds};

/// Every tree whose parents have smaller ids than their children. That is every shape with every
/// order of siblings, and labels depend on nothing else.
fn increasing_trees(nodes: usize) -> impl Iterator<Item = Forest> {
    (0..(1..nodes).product()).map(move |mut code: usize| {
        let parents = (0..nodes).map(|node| {
            let parent = code.checked_rem(node);
            code /= node.max(1);
            parent
        });
        Forest::from_parents(&Vec::from_iter(parents)).unwrap()
    })
}

/// Checks that the labels of one tree are distinct and within the bound, and the decoder on `pairs`.
/// The judge is the paper's labels, whose own tests compare them with a walk up the tree.
fn assert_right<W: Word>(tree: &Forest, pairs: impl IntoIterator<Item = (NodeId, NodeId)>) {
    let (labels, judge) = (tree.short_labels::<W>().unwrap(), tree.labels());
    let longest = labels.iter().map(|(_, label)| label.bit_len()).max();
    assert_eq!(longest, Some(3 * tree.ids().len().ilog2() + 1));
    let mut sorted = labels.as_slice().to_vec();
    sorted.sort_unstable();
    assert!(sorted.windows(2).all(|pair| pair[0] != pair[1]));
    for (a, b) in pairs {
        let (from, to) = (labels.get(a).unwrap(), labels.get(b).unwrap());
        let ancestor = judge.nca(a, b).unwrap();
        assert_eq!(from.nca(to), labels.get(ancestor), "{a} and {b}");
        assert_eq!(labels.nca(a, b), Some(ancestor));
        assert_eq!(from.is_ancestor_of(to), ancestor == a);
        let direction = match judge.get(a).unwrap().next_hop(judge.get(b).unwrap()).unwrap() {
            NextHop::Arrived => Direction::Arrived,
            NextHop::Parent => Direction::Parent,
            NextHop::HeavyChild => Direction::HeavyChild,
            NextHop::LightChild(child) => {
                assert!(labels.get(child).unwrap().is_ancestor_of(to));
                Direction::LightChild
            }
        };
        assert_eq!(from.direction(to), Some(direction), "{a} to {b}");
    }
}

fn all_pairs(forest: &Forest) -> impl Iterator<Item = (NodeId, NodeId)> {
    forest.ids().iter().flat_map(|&a| forest.ids().iter().map(move |&b| (a, b)))
}

/// Random pairs, and as many that are near each other, which part late in their labels.
fn sampled_pairs(tree: &Forest, count: usize) -> Vec<(NodeId, NodeId)> {
    let (rng, nodes) = (&mut Rng::new(7), tree.ids().len() as u64);
    let pairs = (0..count).flat_map(|_| {
        let a = NodeId(rng.below(nodes));
        let up = std::iter::successors(Some(a), |&node| tree.parent_of(node));
        let above = up.take(1 + rng.below(8) as usize).last().unwrap();
        let next = NodeId((a.0 + 1 + rng.below(4)) % nodes);
        [(a, NodeId(rng.below(nodes))), (a, above), (above, a), (a, next)]
    });
    pairs.collect()
}

#[test]
fn all_pairs_of_all_trees_up_to_9_nodes() {
    let trees = (1..=9).flat_map(increasing_trees);
    assert_eq!(trees.map(|tree| assert_right::<u64>(&tree, all_pairs(&tree))).count(), 46_234);
}

#[test]
fn the_narrow_words_are_right_when_full() {
    for shape in SHAPES {
        let small = tree(u16::MAX_NODES.into(), shape, 1);
        assert_right::<u16>(&small, all_pairs(&small));
        let large = tree(u32::MAX_NODES.into(), shape, 1);
        assert_right::<u32>(&large, sampled_pairs(&large, 2000));
    }
}

#[test]
#[ignore = "deep: run in release mode"]
fn trees_of_4_194_303_nodes_fit_64_bits_and_larger_ones_128() {
    for shape in [PATH, STAR, BINARY, RANDOM] {
        let full = tree(4_194_303, shape, 1);
        assert_right::<u64>(&full, sampled_pairs(&full, 25_000));
    }
    let larger = tree(4_194_304, RANDOM, 1);
    assert_eq!(larger.short_labels::<u64>().unwrap_err().nodes, 4_194_304);
    assert_right::<u128>(&larger, sampled_pairs(&larger, 25_000));
}

#[test]
fn a_tree_too_large_for_the_word_is_refused() {
    let error = tree(64, STAR, 1).short_labels::<u16>().unwrap_err();
    let message = "the tree of node 0 has 64 nodes, and labels of 16 bits serve at most 63";
    assert_eq!((error.root, error.nodes, &*error.to_string()), (NodeId(0), 64, message));

    // The limit is for each tree.
    let stars = Vec::from_iter((0..630).map(|node| (node % 63 > 0).then_some(node / 63 * 63)));
    assert!(Forest::from_parents(&stars).unwrap().short_labels::<u16>().is_ok());
}

#[test]
fn a_forest_with_any_ids_answers_as_a_walk_up_does() {
    fn property(tree: RootedTree, cut: usize) -> bool {
        let mut parents = tree.parents().to_vec();
        let cut = cut % parents.len();
        parents[cut].1 = None;
        let forest = Forest::new(parents).unwrap();
        let labels = forest.short_labels::<u128>().unwrap();
        all_pairs(&forest).all(|(a, b)| {
            let (above_a, above_b) = (ancestors(&forest, a), ancestors(&forest, b));
            labels.root(a) == above_a.last().copied()
                && labels.nca(a, b) == above_a.into_iter().find(|node| above_b.contains(node))
        })
    }
    holds(property as fn(_, _) -> _);
}

#[test]
fn strangers_find_no_node() {
    let labels = tree(5, STAR, 1).short_labels::<u64>().unwrap();
    let (known, unknown) = (NodeId(1), NodeId(5));
    assert_eq!(labels.node(known, ShortLabel::NONE), None);
    assert_eq!(labels.node(known, u64::MAX.into()), None);
    assert_eq!(labels.node(unknown, labels.as_slice()[1]), None);
    assert_eq!((labels.nca(known, unknown), labels.root(unknown)), (None, None));
}

#[test]
fn a_light_hop_goes_only_below_this_node() {
    let labels = Forest::from_parents(&[None, Some(0), Some(1), Some(1), Some(1)]).unwrap();
    let labels = labels.short_labels::<u64>().unwrap();
    let (here, to) = (labels.as_slice()[1], labels.as_slice()[3]);
    assert_eq!(here.next_hop(to, labels.iter()), Some(NextHop::LightChild(NodeId(3))));
    assert_eq!(here.next_hop(to, labels.iter().take(3)), None);
}

#[test]
fn any_bit_pattern_gives_an_answer() {
    fn property<W: Word>(a: ShortLabel<W>, other: ShortLabel<W>, flipped: u32) -> bool {
        let near = W::try_from(a.to_bits().into() ^ 1 << (flipped % 128)).map_or(a, Into::into);
        [a, other, near, ShortLabel::NONE].into_iter().all(|b| {
            let has_answer = !a.is_none() && !b.is_none();
            a.nca(b).is_some_and(|ancestor| !ancestor.is_none()) == has_answer
                && a.direction(b).is_some() == has_answer
                && (a.next_hop(b, [(NodeId(1), other)]).is_none() || has_answer)
        })
    }
    holds(property::<u16> as fn(_, _, _) -> _);
    holds(property::<u32> as fn(_, _, _) -> _);
    holds(property::<u64> as fn(_, _, _) -> _);
    holds(property::<u128> as fn(_, _, _) -> _);
}
