//! Where a query goes, and what it costs.

use std::collections::{BTreeMap, VecDeque};

use nca_label::lookup::{NextStep, Query, Summary, summary_target};
use nca_label::{Forest, NodeId};
use ss_core::generate::Family;
use ss_core::{Network, Rng};

use super::{Summarized, summary_of};
use crate::all_trees;

fn full() -> Summary {
    Summary::from_bytes(&[&[1, 255], &[255; 256][..]].concat()).unwrap()
}

/// Where node 1 sends a query for node 9, if its `children` all claim to have that.
fn next(came_from: Option<u64>, parent: Option<u64>, children: &[u64]) -> Vec<u64> {
    let mut query = Query { sought: NodeId(9), asker: NodeId(8), asker_label: (), hops_left: 1 };
    let summary = summary_of([9]);
    let children = children.iter().map(|&child| (NodeId(child), &summary));
    match query.route(NodeId(1), came_from.map(NodeId), parent.map(NodeId), children) {
        NextStep::Forward(next) => next.into_iter().map(u64::from).collect(),
        NextStep::Answer => panic!("node 1 is not sought"),
    }
}

#[test]
fn a_query_never_goes_back_and_never_climbs_after_it_has_descended() {
    assert_eq!(next(None, Some(0), &[2, 3]), [2, 3, 0]);
    assert_eq!(next(Some(2), Some(0), &[2, 3]), [3, 0]);
    assert_eq!(next(Some(0), Some(0), &[2, 3]), [2, 3]);
    assert_eq!(next(Some(2), None, &[2, 3]), [3]);
}

/// Node 1 has left its parent 5 for the sibling 0, and 5 has not heard yet. If 1 passed the query up,
/// it would circle 5 → 1 → 0 → 5, and send a copy toward the root in every lap.
#[test]
fn a_query_from_a_former_parent_does_not_climb_again() {
    assert_eq!(next(Some(5), Some(0), &[2]), [2]);
}

#[test]
fn a_parent_that_is_also_a_child_gets_a_query_once() {
    assert_eq!(next(None, Some(2), &[2]), [2]);
    assert_eq!(next(Some(2), Some(2), &[2, 3]), [3]);
}

#[test]
fn the_hop_limit_counts_links() {
    let path = Forest::from_parents(&[None, Some(0), Some(1), Some(2)]).unwrap();
    let path = Summarized::new(path, (0..4).map(|id| (NodeId(id), summary_of(id..4))));
    for (asker, sought) in [(0, 3), (3, 0)] {
        for hops in 0..5 {
            let search = path.search(NodeId(asker), NodeId(sought), hops);
            assert_eq!((search.is_answered, search.reached.len() as u32), (hops >= 3, hops.min(3)));
        }
    }
    assert!(path.search(NodeId(2), NodeId(2), 0).is_answered);
}

#[test]
fn full_filters_cost_messages_but_no_answer() {
    for tree in all_trees(4) {
        let tree = Summarized::new(tree, (0..4).map(|id| (NodeId(id), full())));
        tree.assert_every_query_finds_its_node();
        let search = tree.search(NodeId(0), NodeId(99), 9);
        assert!(!search.is_answered && search.reached.len() == 3);
    }
}

/// Ids that count up, or that differ only in their high bits, must fare as well as random ones.
#[test]
fn the_share_of_false_positives_is_that_of_a_bloom_filter() {
    for shift in [0, 16, 48] {
        for (ids, expected) in [(100, 0.001..0.005), (500, 0.12..0.16), (2000, 0.81..0.89)] {
            let summary = summary_of((0..ids).map(|id| id << shift));
            let passes = |id: &u64| summary.may_contain(NodeId(id << shift));
            assert!((0..ids).all(|id| passes(&id)));
            let share = (ids..ids + 10_000).filter(passes).count() as f64 / 10_000.0;
            assert!(expected.contains(&share), "{ids} ids, shifted by {shift}: {share}");
        }
    }
}

/// The breadth-first tree from the first node, with its summaries.
fn breadth_first(network: &Network<u64>) -> Summarized {
    let mut parents = BTreeMap::from([(network.ids()[0], None)]);
    let (mut queue, mut order) = (VecDeque::from([network.ids()[0]]), Vec::new());
    while let Some(node) = queue.pop_front() {
        order.push(node);
        for neighbor in network.neighbor_ids(node) {
            parents.entry(neighbor).or_insert_with(|| {
                queue.push_back(neighbor);
                Some(node)
            });
        }
    }
    let mut tree = Summarized::new(Forest::new(parents).unwrap(), []);
    for node in order.into_iter().rev() {
        let summary =
            summary_target(node, tree.children[&node].iter().map(|id| &tree.summaries[id]));
        tree.summaries.insert(node, summary);
    }
    tree
}

/// The figures are the mean messages and bytes in a central model with ideal hashes.
#[test]
fn on_a_thousand_nodes_a_query_and_a_summary_cost_what_the_model_says() {
    let model = [(Family::Sparse, 8, 17), (Family::Geometric, 20, 40), (Family::Grid, 38, 63)];
    for (family, model_messages, model_bytes) in model {
        let (tree, rng) = (breadth_first(&family.generate(1000, 1).unwrap()), &mut Rng::new(1));
        let (ids, mut messages) = (tree.forest.ids(), 0);
        for _ in 0..300 {
            let [asker, sought] = [(); 2].map(|()| *rng.pick(ids).unwrap());
            let search = tree.search(asker, sought, 255);
            assert!(search.is_answered);
            messages += search.reached.len();
        }
        assert!(2 * messages <= 3 * 300 * model_messages, "{family}: {messages} messages");
        let bytes: usize = tree.summaries.values().map(|summary| summary.to_bytes().len()).sum();
        assert!(bytes <= ids.len() * model_bytes, "{family}: {bytes} bytes");
    }
}
