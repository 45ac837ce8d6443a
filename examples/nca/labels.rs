//! The labels of a tree, of the kind that the user has chosen.

use std::io::{self, Write};

use graph_files::trees::Tree;
use nca_label::short::{ShortLabels, Word};
use nca_label::{Forest, Labels, NodeId};
use ss_examples::Failure;

/// A node's id is its number in the tree.
pub enum AnyLabels {
    Paper(Labels),
    /// A label is the same number in every word that holds it, so the narrower is used where it can be.
    Short(ShortLabels<u64>),
    Wide(ShortLabels<u128>),
}

impl AnyLabels {
    pub fn of(tree: &Tree, is_short: bool) -> Result<Self, Failure> {
        let id = |node: usize| NodeId(node as u64);
        let nodes = (0..tree.node_count()).map(|node| (id(node), tree.parent(node).map(id)));
        let forest = Forest::new(nodes)?;
        Ok(match is_short {
            false => Self::Paper(forest.labels()),
            true if tree.node_count() <= u64::MAX_NODES as usize => {
                Self::Short(forest.short_labels()?)
            }
            true => Self::Wide(forest.short_labels()?),
        })
    }

    /// The nearest common ancestor of all the nodes; `None` if they are in different trees.
    pub fn common_ancestor(&self, nodes: &[usize]) -> Option<usize> {
        let mut ids = nodes.iter().map(|&node| NodeId(node as u64));
        let first = ids.next()?;
        let ancestor = ids.try_fold(first, |ancestor, id| match self {
            Self::Paper(labels) => labels.nca(ancestor, id),
            Self::Short(labels) => labels.nca(ancestor, id),
            Self::Wide(labels) => labels.nca(ancestor, id),
        });
        ancestor.map(|ancestor| ancestor.0 as usize)
    }

    /// Writes what the label's `Display` would. That builds a string first, in order to pad it, and
    /// would take a third of the whole run.
    pub fn write(&self, node: usize, output: &mut impl Write) -> io::Result<()> {
        match self {
            Self::Paper(labels) => labels.as_slice()[node].pairs().try_for_each(|pair| {
                let [mut head, mut distance] = [itoa::Buffer::new(); 2];
                let parts =
                    ["(", head.format(pair.head().0), ",", distance.format(pair.distance()), ")"];
                parts.iter().try_for_each(|part| output.write_all(part.as_bytes()))
            }),
            Self::Short(labels) => write!(output, "{:#x}", labels.as_slice()[node].to_bits()),
            Self::Wide(labels) => write!(output, "{:#x}", labels.as_slice()[node].to_bits()),
        }
    }
}
