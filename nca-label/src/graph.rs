//! Forests from petgraph.

use alloc::{vec, vec::Vec};

use petgraph::visit::{EdgeRef, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use ss_core::NodeId;

use crate::{Forest, ForestError};

impl Forest {
    /// The trees of `graph`, each hung from one of `roots`. Directions are ignored, so two
    /// opposite edges are a cycle.
    ///
    /// A node's id is its [`NodeIndexable::to_index`]. In a `GraphMap` that is not its key; to
    /// label by keys, give them to [`Forest::new`].
    ///
    /// ```
    /// use nca_label::{Forest, NodeId};
    /// use petgraph::graph::{NodeIndex, UnGraph};
    ///
    /// let graph = UnGraph::<(), ()>::from_edges([(0, 1), (1, 2), (1, 3)]);
    /// let labels = Forest::from_petgraph(&graph, [NodeIndex::new(0)])?.labels();
    /// assert_eq!(labels.nca(NodeId(2), NodeId(3)), Some(NodeId(1)));
    /// # Ok::<(), nca_label::ForestError>(())
    /// ```
    ///
    /// # Errors
    /// If the graph has a cycle, or a tree has no root or two.
    pub fn from_petgraph<G>(
        graph: G,
        roots: impl IntoIterator<Item = G::NodeId>,
    ) -> Result<Self, ForestError>
    where
        G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
        G::NodeId: Ord,
    {
        let id = |index: usize| NodeId(index as u64);
        let nodes: Vec<usize> = graph.node_identifiers().map(|node| graph.to_index(node)).collect();
        let mut adjacent: Vec<Vec<usize>> = vec![Vec::new(); graph.node_bound()];
        for edge in graph.edge_references() {
            let (a, b) = (graph.to_index(edge.source()), graph.to_index(edge.target()));
            adjacent[a].push(b);
            adjacent[b].push(a);
        }

        // The outer `None` is a node not reached yet.
        let mut parents: Vec<Option<Option<usize>>> = vec![None; adjacent.len()];
        // Looked up by value, because `GraphMap::to_index` panics on a stranger.
        let mut known: Vec<G::NodeId> = graph.node_identifiers().collect();
        known.sort_unstable();
        for (position, root) in roots.into_iter().enumerate() {
            known.binary_search(&root).map_err(|_| ForestError::UnknownRoot { position })?;
            let root = graph.to_index(root);
            if parents[root].replace(None).is_some() {
                return Err(ForestError::SecondRoot(id(root)));
            }
            let mut stack = vec![(root, None)];
            while let Some((node, parent)) = stack.pop() {
                for &next in adjacent[node].iter().filter(|&&next| Some(next) != parent) {
                    if parents[next].replace(Some(node)).is_some() {
                        return Err(ForestError::Cycle(id(next)));
                    }
                    stack.push((next, Some(node)));
                }
            }
        }
        let pointer = |&node: &usize| {
            Ok((id(node), parents[node].ok_or(ForestError::Unrooted(id(node)))?.map(id)))
        };
        Self::new(nodes.iter().map(pointer).collect::<Result<Vec<_>, _>>()?)
    }
}
