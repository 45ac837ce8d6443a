//! Short labels for a whole forest at once, without a simulator.

use alloc::{vec, vec::Vec};

use ss_core::NodeId;

use super::encoder::Place;
use super::{ShortLabel, Word};
use crate::Forest;
use crate::forest::{Sizes, place_of};

/// A tree has more nodes than [`Word::MAX_NODES`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the tree of node {root} has {nodes} nodes, and labels of {bits} bits serve at most {max_nodes}"
)]
#[non_exhaustive]
pub struct TreeTooLarge {
    /// The tree's root.
    pub root: NodeId,
    /// Its nodes, counted up to `u32::MAX`.
    pub nodes: u32,
    bits: u32,
    max_nodes: u32,
}

/// The short label of every node of a [`Forest`], and the way back from a label to its node.
///
/// Each tree is labelled by itself, so nodes of different trees may have the same label.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShortLabels<W: Word = u64> {
    /// In rising order. The other fields name a node by its index in this list.
    ids: Vec<NodeId>,
    labels: Vec<ShortLabel<W>>,
    roots: Vec<usize>,
    /// Root, label and node, sorted.
    directory: Vec<(usize, ShortLabel<W>, usize)>,
}

impl Forest {
    /// The [short labels](crate::short) that the rules settle on. Takes O(n log n).
    ///
    /// # Errors
    /// If a tree has more nodes than [`Word::MAX_NODES`].
    pub fn short_labels<W: Word>(&self) -> Result<ShortLabels<W>, TreeTooLarge> {
        let Self { ids, parents, bottom_up } = self;
        let Sizes { counts, heavy } = self.sizes();
        let is_too_large = |&node: &usize| parents[node].is_none() && counts[node] > W::MAX_NODES;
        if let Some(root) = (0..ids.len()).find(is_too_large) {
            let (root, nodes) = (ids[root], counts[root]);
            return Err(TreeTooLarge { root, nodes, bits: W::WIDTH, max_nodes: W::MAX_NODES });
        }
        let interval = |node: usize| heavy[node].map_or(0, |child| counts[child])..counts[node];

        // Indices rise with ids, which is the order in which light children take their parts.
        let mut next_offsets: Vec<u32> = (0..ids.len()).map(|node| interval(node).start).collect();
        let mut places = vec![Place::of_root(0..1); ids.len()];
        for (node, &parent) in parents.iter().enumerate() {
            if let Some(parent) = parent.filter(|&parent| heavy[parent] != Some(node)) {
                places[node].offset = next_offsets[parent];
                next_offsets[parent] += counts[node];
            }
        }

        // From the top down, since each label is made from the parent's.
        let mut roots = vec![0; ids.len()];
        for &node in bottom_up.iter().rev() {
            roots[node] = parents[node].map_or(node, |parent| roots[parent]);
            places[node] = match parents[node] {
                None => Place::of_root(interval(node)),
                Some(parent) if heavy[parent] == Some(node) => {
                    Place::of_heavy_child(places[parent], interval(node))
                }
                Some(parent) => {
                    Place::of_light_child(places[parent], places[node].offset, interval(node))
                }
            };
        }
        let labels: Vec<ShortLabel<W>> = places.iter().map(|place| place.label).collect();
        let mut directory: Vec<_> =
            (0..ids.len()).map(|node| (roots[node], labels[node], node)).collect();
        directory.sort_unstable();
        Ok(ShortLabels { ids: ids.clone(), labels, roots, directory })
    }
}

impl<W: Word> ShortLabels<W> {
    /// The label of the node `id`, if there is one.
    #[inline]
    pub fn get(&self, id: NodeId) -> Option<ShortLabel<W>> {
        place_of(&self.ids, id).map(|at| self.labels[at])
    }

    /// The labels by rising id. Only if the ids are `0..n` is an id also an index into it.
    #[inline]
    pub fn as_slice(&self) -> &[ShortLabel<W>] {
        &self.labels
    }

    /// Every node with its label, by rising id.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (NodeId, ShortLabel<W>)> {
        self.ids.iter().copied().zip(self.labels.iter().copied())
    }

    /// The root of the node `id`, if there is such a node. Store it beside a label to tell trees
    /// apart.
    pub fn root(&self, id: NodeId) -> Option<NodeId> {
        place_of(&self.ids, id).map(|at| self.ids[self.roots[at]])
    }

    /// The node that has `label` in the same tree as `relative`, if any has. Takes O(log n).
    pub fn node(&self, relative: NodeId, label: ShortLabel<W>) -> Option<NodeId> {
        let wanted = (self.roots[place_of(&self.ids, relative)?], label);
        let at = self.directory.binary_search_by_key(&wanted, |&(root, label, _)| (root, label));
        Some(self.ids[self.directory[at.ok()?].2])
    }

    /// The nearest common ancestor of two nodes; `None` across trees or for an unknown node.
    pub fn nca(&self, a: NodeId, b: NodeId) -> Option<NodeId> {
        if self.root(a)? != self.root(b)? {
            return None;
        }
        self.node(a, self.get(a)?.nca(self.get(b)?)?)
    }
}
