//! The MST of a petgraph graph, as its own edge ids.

use alloc::vec::Vec;

use petgraph::visit::{IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};
use ss_core::interop::{IntoWeight, import};

use crate::{Options, SolveError, SsMst, Weight};

/// The edges of the minimum spanning forest of `graph`, as [`SsMst`] finds them from a clean
/// start, in the graph's own order.
///
/// `weight` may return integers or floats. Directions are ignored, self-loops are dropped, and of
/// parallel edges the lightest counts. For other options, the silent algorithm or the labels, use
/// [`import`] and [`solve`](crate::solve()).
///
/// ```
/// use petgraph::graph::UnGraph;
///
/// let mut graph = UnGraph::<&str, f64>::new_undirected();
/// let [a, b, c] = ["a", "b", "c"].map(|name| graph.add_node(name));
/// let (ab, _, bc) = (graph.add_edge(a, b, 0.5), graph.add_edge(a, c, 2.0), graph.add_edge(b, c, -1.0));
///
/// assert_eq!(ss_mst::minimum_spanning_edges(&graph, |edge| *edge.weight())?, [ab, bc]);
/// # Ok::<(), ss_mst::SolveError>(())
/// ```
///
/// # Errors
/// If a weight is NaN or infinite.
pub fn minimum_spanning_edges<G, K>(
    graph: G,
    weight: impl FnMut(G::EdgeRef) -> K,
) -> Result<Vec<G::EdgeId>, SolveError>
where
    G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
    G::NodeId: Ord,
    K: IntoWeight<Weight: Weight>,
{
    let (network, origins) = import(graph, weight)?;
    let tree = Options::new().run(SsMst::new(), network)?;
    Ok(origins.edges(tree.edges().map(|edge| (edge.child, edge.parent))))
}
