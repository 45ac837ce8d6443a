//! Any list of numbers describes a valid network or tree, so shrinking the list shrinks those.

use std::{collections::BTreeSet, vec::Vec};

use crate::model::network::keep_lightest;
use crate::{Network, NodeId};

/// A node: its id, or the next free one if that is taken; and perhaps a link to an earlier node,
/// given by its index and the link's weight. Indices wrap round.
pub(super) type NodePlan<W> = (u64, Option<(usize, W)>);

/// A further link: the indices of its ends, and its weight.
pub(super) type LinkPlan<W> = (usize, usize, W);

/// A tree with sparse ids, as `(node, parent)` pairs with every parent before its children.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RootedTree {
    nodes: Vec<(NodeId, Option<NodeId>)>,
}

impl RootedTree {
    /// Each node with its parent; the root comes first.
    pub fn parents(&self) -> &[(NodeId, Option<NodeId>)] {
        &self.nodes
    }

    /// From each node's id, as in a [`NodePlan`], and its parent's index among the earlier nodes.
    pub(super) fn build(plan: &[(u64, usize)]) -> Self {
        let ids = distinct_ids(plan.iter().map(|&(id, _)| id));
        let parent = |at: usize| Some(ids[plan[at].1.checked_rem(at)?]);
        Self { nodes: (0..plan.len()).map(|at| (ids[at], parent(at))).collect() }
    }
}

fn distinct_ids(wanted: impl Iterator<Item = u64>) -> Vec<NodeId> {
    let mut taken = BTreeSet::new();
    let claim = |mut id: u64| {
        while !taken.insert(id) {
            id = id.wrapping_add(1);
        }
        NodeId(id)
    };
    wanted.map(claim).collect()
}

pub(super) fn build_network<W: Ord + Clone>(
    nodes: Vec<NodePlan<W>>,
    extra: Vec<LinkPlan<W>>,
) -> Network<W> {
    let ids = distinct_ids(nodes.iter().map(|node| node.0));
    let among = |count: usize, place: usize| Some(ids[place.checked_rem(count)?]);
    let hung = nodes.into_iter().enumerate().filter_map(|(at, (_, link))| {
        let (earlier, weight) = link?;
        Some((ids[at], among(at, earlier)?, weight))
    });
    let extra = extra
        .into_iter()
        .filter_map(|(a, b, weight)| Some((among(ids.len(), a)?, among(ids.len(), b)?, weight)));
    let mut links = hung.chain(extra).collect();
    keep_lightest(&mut links);
    Network::new(ids.iter().copied(), links)
        .expect("the ids are distinct, and so are the links between them")
}
