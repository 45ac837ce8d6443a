//! The tests of `nca-label`, in one binary so that they link once.

mod decoder;
mod downhill;
mod forests;
mod formats;
mod lookup;
mod protocol;
mod router;
mod short;
mod steady;

use nca_label::{Forest, NodeId};
use quickcheck::{Gen, QuickCheck, Testable};

fn holds(property: impl Testable) {
    QuickCheck::new().rng(Gen::from_size_and_seed(24, 1)).tests(300).quickcheck(property);
}

/// The node, its parent, and so on up to the root.
fn ancestors(forest: &Forest, node: NodeId) -> Vec<NodeId> {
    std::iter::successors(Some(node), |&node| forest.parent_of(node)).collect()
}

/// Every rooted tree on the ids `0..nodes`.
fn all_trees(nodes: u32) -> impl Iterator<Item = Forest> {
    let n = u64::from(nodes);
    // A node that points to itself is the root.
    let parent = move |code: u64, node: u32| {
        Some(code / n.pow(node) % n).filter(|&parent| parent != u64::from(node))
    };
    let has_one_root =
        move |&code: &u64| (0..nodes).filter(|&node| parent(code, node).is_none()).count() == 1;
    (0..n.pow(nodes)).filter(has_one_root).filter_map(move |code| {
        Forest::new((0..nodes).map(|node| (u64::from(node), parent(code, node)))).ok()
    })
}
