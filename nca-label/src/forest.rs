//! A rooted forest that is given, not computed.

use alloc::{string::String, vec, vec::Vec};

use ss_core::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, Network, NetworkError, NodeId, Noise,
    View,
};

/// Why parent pointers are not a forest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ForestError {
    /// The node is listed twice.
    #[error("node {0} is given twice")]
    DuplicateNode(NodeId),
    /// The node's parent is not listed.
    #[error("the parent {parent} of node {node} is not a node")]
    UnknownParent {
        /// The child.
        node: NodeId,
        /// What it names as its parent.
        parent: NodeId,
    },
    /// The node is on a cycle.
    #[error("node {0} is on a cycle")]
    Cycle(NodeId),
    /// A root given for a graph is not one of its nodes.
    #[error("the root at position {position} of the list is not a node of the graph")]
    UnknownRoot {
        /// Its place among the roots, from 0.
        position: usize,
    },
    /// The node of a graph is connected to none of the given roots.
    #[error("node {0} is connected to none of the roots")]
    Unrooted(NodeId),
    /// The root is in the tree of an earlier one.
    #[error("the root {0} is in the tree of an earlier root")]
    SecondRoot(NodeId),
}

/// Rooted trees given by their parent pointers.
///
/// [`labels`](Self::labels) labels them directly. To run NCA-L on them instead, use the forest as
/// a [`Host`](crate::Host) without rules, whose pointers no fault can touch:
///
/// ```
/// use nca_label::{Forest, Host, NodeId};
/// use ss_core::sim::{Budget, Simulator, Until};
///
/// //   0
/// //  / \
/// // 1   2
/// //     |
/// //     3
/// let forest = Forest::from_parents(&[None, Some(0), Some(0), Some(2)])?;
/// let (labels, network) = (forest.labels(), forest.network()?);
///
/// let mut simulator = Simulator::builder(forest.with_labels(), network).arbitrary_start().build();
/// assert!(simulator.run(Until::Silent, Budget::rounds(6)).is_reached());
/// assert_eq!(simulator.state(NodeId(3)).map(|state| &state.top.label), labels.get(NodeId(3)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Forest {
    /// Rising. The other fields hold places in this list.
    pub(crate) ids: Vec<NodeId>,
    pub(crate) parents: Vec<Option<usize>>,
    /// Every child before its parent.
    pub(crate) bottom_up: Vec<usize>,
}

impl Forest {
    /// The forest of `(node, parent)` pairs, in any order. Takes O(n log n), or O(n) if the ids
    /// are `0..n` in order.
    ///
    /// # Errors
    /// If a node is repeated, has an unknown parent or is on a cycle.
    pub fn new<I: Into<NodeId>>(
        nodes: impl IntoIterator<Item = (I, Option<I>)>,
    ) -> Result<Self, ForestError> {
        let nodes = nodes.into_iter().map(|(node, parent)| (node.into(), parent.map(Into::into)));
        Self::from_pairs(nodes.collect())
    }

    fn from_pairs(mut nodes: Vec<(NodeId, Option<NodeId>)>) -> Result<Self, ForestError> {
        nodes.sort_unstable();
        let ids: Vec<NodeId> = nodes.iter().map(|&(node, _)| node).collect();
        if let Some(twins) = ids.windows(2).find(|ids| ids[0] == ids[1]) {
            return Err(ForestError::DuplicateNode(twins[0]));
        }
        let place = |node, parent| {
            place_of(&ids, parent).ok_or(ForestError::UnknownParent { node, parent })
        };
        let parents = nodes
            .iter()
            .map(|&(node, parent)| parent.map(|parent| place(node, parent)).transpose());
        let parents = parents.collect::<Result<Vec<_>, _>>()?;
        let bottom_up =
            peel_leaves(&parents).map_err(|on_cycle| ForestError::Cycle(ids[on_cycle]))?;
        Ok(Self { ids, parents, bottom_up })
    }

    /// The forest in which node `i` has the parent `parents[i]`.
    ///
    /// # Errors
    /// If a node has an unknown parent or is on a cycle.
    pub fn from_parents(parents: &[Option<usize>]) -> Result<Self, ForestError> {
        Self::new((0..).zip(parents.iter().map(|parent| parent.map(|parent| parent as u64))))
    }

    /// The nodes, by rising id.
    pub fn ids(&self) -> &[NodeId] {
        &self.ids
    }

    /// The parent of `id`; `None` for a root or an unknown node.
    pub fn parent_of(&self, id: NodeId) -> Option<NodeId> {
        Some(self.ids[self.parents[place_of(&self.ids, id)?]?])
    }

    /// The network whose links are the forest's edges.
    ///
    /// # Errors
    /// If the forest is larger than a network can be.
    pub fn network(&self) -> Result<Network, NetworkError> {
        let links = self
            .ids
            .iter()
            .zip(&self.parents)
            .filter_map(|(&id, &parent)| Some((id, self.ids[parent?], ())));
        Network::new(self.ids.iter().copied(), links)
    }

    pub(crate) fn sizes(&self) -> Sizes {
        let mut counts = vec![1_u32; self.ids.len()];
        let mut heavy: Vec<Option<usize>> = vec![None; self.ids.len()];
        for &node in &self.bottom_up {
            let Some(parent) = self.parents[node] else { continue };
            counts[parent] = counts[parent].saturating_add(counts[node]);
            // Places rise with ids, so this breaks ties as the `Size` rule does.
            heavy[parent] =
                heavy[parent].into_iter().chain([node]).max_by_key(|&child| (counts[child], child));
        }
        Sizes { counts, heavy }
    }
}

/// What the `Size` rule settles on, by the nodes' places.
pub(crate) struct Sizes {
    pub(crate) counts: Vec<u32>,
    pub(crate) heavy: Vec<Option<usize>>,
}

/// Where `id` stands among rising `ids`.
#[inline]
pub(crate) fn place_of(ids: &[NodeId], id: NodeId) -> Option<usize> {
    let dense = usize::try_from(id.0).ok().filter(|&at| ids.get(at) == Some(&id));
    dense.or_else(|| ids.binary_search(&id).ok())
}

/// Orders children before parents, or returns a node on a cycle: only those never become leaves.
fn peel_leaves(parents: &[Option<usize>]) -> Result<Vec<usize>, usize> {
    let mut children_left = vec![0_usize; parents.len()];
    for &parent in parents.iter().flatten() {
        children_left[parent] += 1;
    }
    let mut order: Vec<usize> =
        (0..parents.len()).filter(|&node| children_left[node] == 0).collect();
    let mut done = 0;
    while let Some(&node) = order.get(done) {
        done += 1;
        if let Some(parent) = parents[node] {
            children_left[parent] -= 1;
            order.extend((children_left[parent] == 0).then_some(parent));
        }
    }
    children_left.iter().position(|&left| left > 0).map_or(Ok(order), Err)
}

impl Algorithm for Forest {
    type State = ();
    type Weight = ();

    fn name(&self) -> String {
        "forest".into()
    }

    fn clean_state(&self, _: NodeId) {}

    fn moves(&self, _: &impl View<()>) -> Moves<()> {
        Moves::none()
    }
}

/// Without variables, a forest has nothing that could be wrong.
impl Legitimacy for Forest {
    type Reference = ();

    fn holds(&self, (): &(), _: Configuration<'_, ()>) -> bool {
        true
    }
}

impl Corruptible for Forest {
    fn arbitrary_state(&self, _: &mut Noise<'_>) {}
}
