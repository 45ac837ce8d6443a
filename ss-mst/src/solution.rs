//! The tree, as read from the nodes' own states.

use alloc::vec::Vec;

use nca_label::Label;
use ss_core::sim::{Simulator, Statistics};
use ss_core::{Corruptible, Legitimacy, Network, NodeId, NodeIndex};

use crate::SolveError;

/// An algorithm whose nodes hold a minimum spanning forest with labels, for code that serves
/// [`SsMst`](crate::SsMst), [`SilentMst`](crate::silent::SilentMst) and
/// [`LocalMst`](crate::local::LocalMst) alike.
pub trait MstAlgorithm: Legitimacy + Corruptible {
    /// The parent that `state` names.
    fn parent(state: &Self::State) -> Option<NodeId>;

    /// The label in `state`.
    fn label(state: &Self::State) -> &Label;

    /// The heavy child that `state` names: where [`NextHop::HeavyChild`](nca_label::NextHop) leads.
    /// The default knows of none, so override it if packets are to go down heavy paths.
    fn heavy_child(state: &Self::State) -> Option<NodeId> {
        let _ = state;
        None
    }

    /// Asks the judge whether any configuration of `network` is legitimate, so that a run that
    /// cannot succeed need not begin. `solve` does so first.
    ///
    /// # Errors
    /// If the answer is beyond what the states can hold, which only the local MST's can be.
    fn check_limits(&self, network: &Network<Self::Weight>) -> Result<(), SolveError> {
        let _ = network;
        Ok(())
    }
}

/// An edge of the tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TreeEdge<'a, W> {
    /// The end further from the root.
    pub child: NodeId,
    /// The end nearer to the root.
    pub parent: NodeId,
    /// The link's weight.
    pub weight: &'a W,
}

/// Every node's parent and label, and what the run cost.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Solution<W> {
    /// By rising id.
    nodes: Vec<Entry<W>>,
    statistics: Statistics,
    stabilized: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Entry<W> {
    id: NodeId,
    parent: Option<(NodeId, W)>,
    heavy_child: Option<NodeId>,
    label: Label,
}

impl<W: Clone> Solution<W> {
    /// What the nodes of `simulator` hold now. Pointers to non-neighbours are left out.
    pub fn read<A: MstAlgorithm<Weight = W>, D>(simulator: &Simulator<A, D>) -> Self {
        let network = simulator.network();
        let entry = |node: NodeIndex| {
            let (id, state) = (network.id(node), &simulator.states()[node.get()]);
            let link_to = |parent| Some((parent, network.weight(id, parent)?.clone()));
            Entry {
                id,
                parent: A::parent(state).and_then(link_to),
                heavy_child: A::heavy_child(state),
                label: A::label(state).clone(),
            }
        };
        let nodes = by_rising_id(network.indices().collect(), network.ids());
        let nodes = nodes.into_iter().map(entry).collect();
        Self {
            nodes,
            statistics: simulator.statistics().clone(),
            stabilized: simulator.is_legitimate(),
        }
    }
}

/// Not generic, so that the sort is compiled once.
fn by_rising_id(mut nodes: Vec<NodeIndex>, ids: &[NodeId]) -> Vec<NodeIndex> {
    nodes.sort_unstable_by_key(|node| ids[node.get()]);
    nodes
}

impl<W> Solution<W> {
    /// Whether the configuration was legitimate. If not, the edges may be anything.
    pub fn is_stabilized(&self) -> bool {
        self.stabilized
    }

    /// The edges, by rising id of the child.
    pub fn edges(&self) -> impl Iterator<Item = TreeEdge<'_, W>> {
        self.nodes.iter().filter_map(|entry| {
            let (parent, weight) = entry.parent.as_ref()?;
            Some(TreeEdge { child: entry.id, parent: *parent, weight })
        })
    }

    /// The nodes without a parent: one in each connected component.
    pub fn roots(&self) -> impl Iterator<Item = NodeId> {
        self.nodes.iter().filter(|entry| entry.parent.is_none()).map(|entry| entry.id)
    }

    /// The parent of `id`; `None` for a root or an unknown node.
    pub fn parent(&self, id: NodeId) -> Option<NodeId> {
        self.entry(id)?.parent.as_ref().map(|(parent, _)| *parent)
    }

    /// The heavy child of `id`; `None` for a leaf or an unknown node.
    pub fn heavy_child(&self, id: NodeId) -> Option<NodeId> {
        self.entry(id)?.heavy_child
    }

    /// The label of `id`, if there is such a node.
    pub fn label(&self, id: NodeId) -> Option<&Label> {
        self.entry(id).map(|entry| &entry.label)
    }

    /// The size of the largest label in its [compact encoding](Label::encoded_bits).
    pub fn max_label_bits(&self) -> usize {
        self.nodes.iter().map(|entry| entry.label.encoded_bits()).max().unwrap_or(0)
    }

    /// The rounds, steps and moves of the run.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    fn entry(&self, id: NodeId) -> Option<&Entry<W>> {
        self.nodes.binary_search_by_key(&id, |entry| entry.id).ok().map(|at| &self.nodes[at])
    }
}
