//! Finding a label by id.

mod formats;
mod protocol;
mod queries;

use std::collections::BTreeMap;

use nca_label::lookup::{NextStep, Query, Summary, summary_target};
use nca_label::{Forest, NodeId};

use crate::ancestors;

/// The summary of exactly these ids, of which there must be some.
fn summary_of(ids: impl IntoIterator<Item = u64>) -> Summary {
    let ids = Vec::from_iter(ids.into_iter().map(NodeId));
    summary_target(ids[0], &Vec::from_iter(ids.iter().map(|&id| Summary::clean(id))))
}

/// A forest, and a summary at each node.
struct Summarized {
    forest: Forest,
    children: BTreeMap<NodeId, Vec<NodeId>>,
    summaries: BTreeMap<NodeId, Summary>,
}

/// What has become of a query.
struct Search {
    is_answered: bool,
    /// The receiver of each message.
    reached: Vec<NodeId>,
}

impl Summarized {
    fn new(forest: Forest, summaries: impl IntoIterator<Item = (NodeId, Summary)>) -> Self {
        let mut children = BTreeMap::from_iter(forest.ids().iter().map(|&id| (id, Vec::new())));
        for &id in forest.ids() {
            forest.parent_of(id).inspect(|parent| children.get_mut(parent).unwrap().push(id));
        }
        Self { forest, children, summaries: summaries.into_iter().collect() }
    }

    /// Says whether each summary has just the ids of its subtree.
    fn is_exact(&self) -> bool {
        let mut subtrees: BTreeMap<NodeId, Vec<u64>> = BTreeMap::new();
        for &id in self.forest.ids() {
            for ancestor in ancestors(&self.forest, id) {
                subtrees.entry(ancestor).or_default().push(id.0);
            }
        }
        subtrees.into_iter().all(|(id, below)| self.summaries[&id] == summary_of(below))
    }

    fn search(&self, asker: NodeId, sought: NodeId, hops_left: u32) -> Search {
        let mut search = Search { is_answered: false, reached: Vec::new() };
        let mut under_way =
            vec![(asker, None, Query { sought, asker, asker_label: (), hops_left })];
        while let Some((here, came_from, mut query)) = under_way.pop() {
            let children = self.children[&here].iter().map(|id| (*id, &self.summaries[id]));
            match query.route(here, came_from, self.forest.parent_of(here), children) {
                NextStep::Answer => {
                    assert_eq!(here, sought);
                    search.is_answered = true;
                }
                NextStep::Forward(next) => {
                    under_way.extend(next.iter().map(|&next| (next, Some(here), query.clone())));
                    search.reached.extend(next);
                }
            }
        }
        search
    }

    /// A query finds just the nodes of its own tree, within twice the height, and visits none twice.
    fn assert_every_query_finds_its_node(&self) {
        let ids = self.forest.ids();
        let ways = Vec::from_iter(ids.iter().map(|&id| ancestors(&self.forest, id)));
        let height = ways.iter().map(|way| way.len() as u32 - 1).max().unwrap_or(0);
        for (from, to) in ways.iter().flat_map(|from| ways.iter().map(move |to| (from, to))) {
            let Search { is_answered, mut reached } = self.search(from[0], to[0], 2 * height);
            assert_eq!(is_answered, from.last() == to.last(), "{} asks for {}", from[0], to[0]);
            reached.push(from[0]);
            reached.sort();
            assert!(reached.windows(2).all(|pair| pair[0] != pair[1]), "{reached:?}");
        }
    }
}
