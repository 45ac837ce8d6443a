//! What the router reads in a node's state.

use ss_core::compose::{Layer, Layered, Parallel};
use ss_core::{Algorithm, NodeId};

use crate::lookup::{SummarizedState, Summary, WithLookup};
use crate::{Host, Label, LabelledState, steady};

/// One or more instances of the host `H`, each with steady labels and summaries; see [`trees`].
pub type Trees<H> = Parallel<WithLookup<steady::Labelled<H>>>;

/// The protocol that a [`Router`](super::Router) needs, on the tree of `first` and those of the
/// `others`. The more their roots and links differ, the shorter and the safer are the routes.
pub fn trees<H: Host>(first: H, others: impl IntoIterator<Item = H>) -> Trees<H> {
    let equip = |host: H| host.with_steady_labels().with_lookup();
    Parallel::new(equip(first), others.into_iter().map(equip))
}

/// A node's variables in one tree.
#[derive(Clone, Copy, Debug)]
pub struct InTree<'a> {
    /// Its parent; none at a root.
    pub parent: Option<NodeId>,
    /// Its label.
    pub label: &'a Label,
    /// The ids in its subtree.
    pub summary: &'a Summary,
}

/// A protocol that a [`Router`](super::Router) can route on: [`Trees`], with any layers on top.
pub trait Routable: Algorithm {
    /// How many trees there are: at least one.
    fn tree_count(&self) -> usize;

    /// The variables of the node `id` in the `tree` with this index.
    fn in_tree<'a>(&self, tree: usize, id: NodeId, state: &'a Self::State) -> InTree<'a>;
}

impl<H: Host> Routable for Trees<H> {
    fn tree_count(&self) -> usize {
        self.instances().iter().count()
    }

    fn in_tree<'a>(&self, tree: usize, id: NodeId, state: &'a Self::State) -> InTree<'a> {
        let (instance, state) = (self.instances().get(tree), state.get(tree));
        InTree {
            parent: instance.parent(id, state),
            label: state.label(),
            summary: state.summary(),
        }
    }
}

impl<B: Routable, L: Layer<B>> Routable for Layered<B, L> {
    fn tree_count(&self) -> usize {
        self.base().tree_count()
    }

    fn in_tree<'a>(&self, tree: usize, id: NodeId, state: &'a Self::State) -> InTree<'a> {
        self.base().in_tree(tree, id, &state.base)
    }
}
