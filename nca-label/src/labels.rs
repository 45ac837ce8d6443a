//! Labelling a whole forest at once, without a simulator.

use alloc::{vec, vec::Vec};

use ss_core::NodeId;

use crate::forest::{Sizes, place_of};
use crate::rules::label_target;
use crate::{Forest, Label, LabelRef, Size};

/// The label of every node of a [`Forest`], and the way back from a label to its node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Labels {
    ids: Vec<NodeId>,
    labels: Vec<Label>,
    /// The nodes of each heavy path together, from its head down.
    paths: Vec<usize>,
    /// Where each node stands in `paths`.
    on_paths: Vec<usize>,
}

impl Forest {
    /// The labels that NCA-L settles on, in time linear in their total size.
    pub fn labels(&self) -> Labels {
        Labels::of(self)
    }
}

impl Labels {
    fn of(forest: &Forest) -> Self {
        let Forest { ids, parents, bottom_up } = forest;
        let Sizes { counts, heavy } = forest.sizes();
        let mut labels: Vec<Label> = ids.iter().map(|&id| Label::of_root(id)).collect();
        let mut paths = Vec::with_capacity(ids.len());
        for &node in bottom_up.iter().rev() {
            if parents[node].is_none_or(|parent| heavy[parent] != Some(node)) {
                paths.extend(core::iter::successors(Some(node), |&above| heavy[above]));
            }
            let Some(parent) = parents[node] else { continue };
            let size = Size { count: counts[parent], heavy: heavy[parent].map(|child| ids[child]) };
            if let Some(label) = label_target(ids[node], Some((&size, &labels[parent]))) {
                labels[node] = label.to_label();
            }
        }
        let mut on_paths = vec![0; ids.len()];
        for (at, &node) in paths.iter().enumerate() {
            on_paths[node] = at;
        }
        Self { ids: ids.clone(), labels, paths, on_paths }
    }

    /// The label of the node `id`, if there is one.
    #[inline]
    pub fn get(&self, id: NodeId) -> Option<&Label> {
        place_of(&self.ids, id).map(|at| &self.labels[at])
    }

    /// The labels by rising id. Only if the ids are `0..n` is an id also a place in it.
    #[inline]
    pub fn as_slice(&self) -> &[Label] {
        &self.labels
    }

    /// Every node with its label, by rising id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeId, &Label)> {
        self.ids.iter().copied().zip(&self.labels)
    }

    /// The node that has `label`, if any has.
    pub fn node<'a>(&self, label: impl Into<LabelRef<'a>>) -> Option<NodeId> {
        let label = label.into();
        let head = self.on_paths[place_of(&self.ids, label.last().head())?];
        let node = *self.paths[head..].get(label.last().distance() as usize)?;
        (label == self.labels[node]).then(|| self.ids[node])
    }

    /// The nearest common ancestor of two nodes; `None` across trees or for an unknown node.
    pub fn nca(&self, a: NodeId, b: NodeId) -> Option<NodeId> {
        self.node(self.get(a)?.nca(self.get(b)?)?)
    }
}
