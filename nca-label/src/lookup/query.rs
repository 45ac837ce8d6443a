//! Where a query goes next.

use alloc::vec::Vec;

use ss_core::NodeId;

use super::summary::Summary;
use crate::Label;

/// A search for the node with some id. `L` is the kind of label that the answer is routed by.
///
/// Nodes remember nothing of queries. If no answer comes, ask again: the query or its answer may
/// have been lost, or the node may be gone.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Query<L = Label> {
    /// The node whose label is wanted.
    pub sought: NodeId,
    /// The node that wants it.
    pub asker: NodeId,
    /// The asker's label.
    pub asker_label: L,
    /// How many more links the query may cross. Twice the tree's height is always enough. It ends a
    /// query that runs in a loop during a repair.
    pub hops_left: u32,
}

/// What a node does with a [`Query`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub enum NextStep {
    /// It is the node sought, and sends its label to the asker.
    Answer,
    /// It sends the query to each of these neighbours. With none, this branch of the search ends.
    Forward(Vec<NodeId>),
}

impl<L> Query<L> {
    /// What the node `id` does with the query, which `came_from` a neighbour, or is its own. It
    /// gives its `parent`, and the id and latest summary of each child. If the query is to be
    /// forwarded, this takes one from its [`hops_left`](Self::hops_left).
    ///
    /// The query goes to each child whose summary may contain the id, and never back to where it
    /// came from. It also goes to the parent, if it is the node's own or came from a child.
    ///
    /// ```
    /// use nca_label::lookup::{NextStep, Query, Summary};
    /// use nca_label::{Label, NodeId};
    ///
    /// //    0
    /// //    |
    /// //    1      is asked for 3
    /// //   / \
    /// //  2   3
    /// let [root, here, two, three] = [0, 1, 2, 3].map(NodeId);
    /// let children = [(two, &Summary::clean(two)), (three, &Summary::clean(three))];
    /// let asker_label: Label = "(0,0)".parse()?;
    /// let mut query = Query { sought: three, asker: root, asker_label, hops_left: 9 };
    ///
    /// assert_eq!(query.route(here, Some(root), Some(root), children), NextStep::Forward(vec![three]));
    /// assert_eq!(query.route(three, Some(here), Some(here), []), NextStep::Answer);
    /// assert_eq!(query.hops_left, 8);
    /// # Ok::<(), nca_label::LabelError>(())
    /// ```
    pub fn route<'a>(
        &mut self,
        id: NodeId,
        came_from: Option<NodeId>,
        parent: Option<NodeId>,
        children: impl IntoIterator<Item = (NodeId, &'a Summary)>,
    ) -> NextStep {
        if id == self.sought {
            return NextStep::Answer;
        }
        let Some(hops_left) = self.hops_left.checked_sub(1) else {
            return NextStep::Forward(Vec::new());
        };
        self.hops_left = hops_left;

        // To climb on unless it came from the parent would not do. A former parent with an old copy
        // of this node still sends queries down to it, and they could climb back there, in a loop.
        let (mut is_climbing, mut next) = (came_from.is_none(), Vec::new());
        for (child, summary) in children {
            if Some(child) == came_from {
                is_climbing = true;
            } else if summary.may_contain(self.sought) {
                next.push(child);
            }
        }
        // During a repair the parent can be a child as well.
        let is_new = |parent: &NodeId| Some(*parent) != came_from && !next.contains(parent);
        let above = parent.filter(|parent| is_climbing && is_new(parent));
        next.extend(above);
        NextStep::Forward(next)
    }
}
