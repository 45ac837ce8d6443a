//! The labels of a tree, of the kind that the user has chosen.

use std::io::{self, Write};

use graph_files::trees::Tree;
use nca_label::short::ShortLabels;
use nca_label::{Forest, Labels, NodeId};
use ss_examples::Failure;

/// A node's id is its number in the tree.
pub enum AnyLabels {
    Paper(Labels),
    /// A label is the same number in every word that holds it, so the widest serves all trees.
    Short(ShortLabels<u128>),
}

impl AnyLabels {
    pub fn of(tree: &Tree, is_short: bool) -> Result<Self, Failure> {
        let id = |node: usize| NodeId(node as u64);
        let nodes = (0..tree.node_count()).map(|node| (id(node), tree.parent(node).map(id)));
        let forest = Forest::new(nodes)?;
        Ok(if is_short {
            Self::Short(forest.short_labels()?)
        } else {
            Self::Paper(forest.labels())
        })
    }

    /// The nearest common ancestor of all the nodes; `None` if they are in different trees.
    pub fn common_ancestor(&self, nodes: &[usize]) -> Option<usize> {
        let mut ids = nodes.iter().map(|&node| NodeId(node as u64));
        let first = ids.next()?;
        let ancestor = ids.try_fold(first, |ancestor, id| match self {
            Self::Paper(labels) => labels.nca(ancestor, id),
            Self::Short(labels) => labels.nca(ancestor, id),
        });
        ancestor.map(|ancestor| ancestor.0 as usize)
    }

    pub fn write(&self, node: usize, output: &mut impl Write) -> io::Result<()> {
        match self {
            // The same text as the label's own `Display`, which builds a string first in order to pad it.
            Self::Paper(labels) => {
                labels.as_slice()[node].pairs().try_for_each(|pair| write!(output, "{pair}"))
            }
            Self::Short(labels) => write!(output, "{}", labels.as_slice()[node]),
        }
    }
}
