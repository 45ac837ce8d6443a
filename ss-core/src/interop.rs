//! Networks from and to petgraph.
//!
//! Needs the `petgraph` feature.
//!
//! ```
//! use petgraph::graphmap::UnGraphMap;
//! use ss_core::interop::import;
//!
//! let graph = UnGraphMap::<&str, f64>::from_edges([("a", "b", 0.5), ("b", "c", 1.5)]);
//! let (network, origins) = import(&graph, |(_, _, &weight)| weight)?;
//!
//! let (a, b, weight) = network.links().next().unwrap();
//! assert_eq!((origins.node(a), origins.edge(a, b), weight.get()), (Some("a"), Some(("a", "b")), 0.5));
//! # Ok::<(), ss_core::interop::GraphError>(())
//! ```

use alloc::{string::String, vec, vec::Vec};
use core::{cmp::Ordering, fmt, hash};

use petgraph::graph::{NodeIndex, UnGraph};
use petgraph::visit::{EdgeRef, GraphBase, IntoEdgeReferences, IntoNodeIdentifiers, NodeIndexable};

use crate::model::network::keep_lightest;
use crate::{Network, NetworkError, NodeId};

/// Why a graph is not a network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GraphError {
    /// The edge between the nodes with these indices has no usable weight.
    #[error("the weight of the edge between nodes {0} and {1} is NaN or infinite")]
    NotFinite(NodeId, NodeId),
    /// The graph is too large.
    #[error(transparent)]
    Network(#[from] NetworkError),
}

/// A float that is neither NaN nor infinite, and so has a total order.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize), serde(transparent))]
pub struct Finite(f64);

impl Finite {
    /// `value`, if it is finite.
    pub fn new(value: f64) -> Option<Self> {
        // Adding zero turns -0.0 into 0.0, so that equal values have equal bits.
        value.is_finite().then_some(Self(value + 0.0))
    }

    /// The float.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl From<Finite> for f64 {
    fn from(finite: Finite) -> Self {
        finite.0
    }
}

impl Eq for Finite {}

impl Ord for Finite {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Finite {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl hash::Hash for Finite {
    fn hash<H: hash::Hasher>(&self, state: &mut H) {
        self.0.to_bits().hash(state);
    }
}

impl fmt::Debug for Finite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, f)
    }
}

impl fmt::Display for Finite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Finite {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::new(f64::deserialize(deserializer)?)
            .ok_or_else(|| serde::de::Error::custom("the weight is NaN or infinite"))
    }
}

/// What a weight closure may return: an integer, a float, or [`Ordered`] around anything else.
pub trait IntoWeight {
    /// The totally ordered form.
    type Weight: Ord + Clone;

    /// That form, or `None` if the value has no place in the order.
    fn into_weight(self) -> Option<Self::Weight>;
}

/// Offers a value of any totally ordered type as a weight.
#[derive(Clone, Copy, Debug)]
pub struct Ordered<W>(pub W);

impl<W: Ord + Clone> IntoWeight for Ordered<W> {
    type Weight = W;

    fn into_weight(self) -> Option<W> {
        Some(self.0)
    }
}

impl<T: IntoWeight + Clone> IntoWeight for &T {
    type Weight = T::Weight;

    fn into_weight(self) -> Option<T::Weight> {
        self.clone().into_weight()
    }
}

macro_rules! into_weight {
    ($($type:ty),+ => $weight:ty, $convert:expr) => {$(
        impl IntoWeight for $type {
            type Weight = $weight;

            fn into_weight(self) -> Option<Self::Weight> {
                $convert(self)
            }
        }
    )+};
}

into_weight!((), u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, String, core::time::Duration => Self, Some);
into_weight!(f32 => Finite, |float: f32| Finite::new(float.into()));
into_weight!(f64 => Finite, Finite::new);

/// The way back from an imported network to the nodes `N` and edges `E` of its graph.
#[derive(Clone, Debug)]
pub struct Origins<N, E> {
    nodes: Vec<Option<N>>,
    /// Sorted.
    ids: Vec<(N, NodeId)>,
    /// Sorted by the ends, smaller id first; each with the edge's place in the graph's order.
    links: Vec<((NodeId, NodeId), usize, E)>,
}

impl<N: Copy + Ord, E: Copy> Origins<N, E> {
    /// The id of the graph's `node`. In a `GraphMap` this is not the node's key.
    pub fn id(&self, node: N) -> Option<NodeId> {
        self.ids.binary_search_by_key(&node, |&(node, _)| node).ok().map(|at| self.ids[at].1)
    }

    /// The graph's node behind `id`.
    pub fn node(&self, id: NodeId) -> Option<N> {
        *self.nodes.get(usize::try_from(id.0).ok()?)?
    }

    /// The graph's edge behind the link between `a` and `b`.
    pub fn edge(&self, a: NodeId, b: NodeId) -> Option<E> {
        self.link(a, b).map(|(_, edge)| edge)
    }

    /// The graph's edges behind `links`, in the graph's order. Unknown links are left out.
    pub fn edges(&self, links: impl IntoIterator<Item = (NodeId, NodeId)>) -> Vec<E> {
        let mut edges: Vec<(usize, E)> =
            links.into_iter().filter_map(|(a, b)| self.link(a, b)).collect();
        edges.sort_unstable_by_key(|&(place, _)| place);
        edges.into_iter().map(|(_, edge)| edge).collect()
    }

    fn link(&self, a: NodeId, b: NodeId) -> Option<(usize, E)> {
        let at = self.links.binary_search_by_key(&(a.min(b), a.max(b)), |link| link.0).ok()?;
        Some((self.links[at].1, self.links[at].2))
    }
}

/// What [`import`] gives for the graph `G`.
pub type Imported<G, W> = (Network<W>, Origins<<G as GraphBase>::NodeId, <G as GraphBase>::EdgeId>);

/// The network of a `Graph`, `StableGraph`, `GraphMap` or the like. A node's id is its
/// [`NodeIndexable::to_index`]. Directions are ignored, self-loops are dropped, and of parallel
/// edges the lightest is kept (of equals, the first).
///
/// # Errors
/// If a weight is NaN or infinite.
pub fn import<G, K>(
    graph: G,
    mut weight: impl FnMut(G::EdgeRef) -> K,
) -> Result<Imported<G, K::Weight>, GraphError>
where
    G: IntoEdgeReferences + IntoNodeIdentifiers + NodeIndexable,
    G::NodeId: Ord,
    K: IntoWeight,
{
    let id = |node| NodeId(graph.to_index(node) as u64);
    let mut nodes = vec![None; graph.node_bound()];
    for node in graph.node_identifiers() {
        nodes[graph.to_index(node)] = Some(node);
    }
    let (mut edge_ids, mut edges) = (Vec::new(), Vec::new());
    for (place, edge) in graph.edge_references().enumerate() {
        let (a, b) = (id(edge.source()), id(edge.target()));
        edges.push((a, b, (weight(edge).into_weight().ok_or(GraphError::NotFinite(a, b))?, place)));
        edge_ids.push(edge.id());
    }
    keep_lightest(&mut edges);
    let links = edges.iter().map(|&(a, b, (_, place))| ((a, b), place, edge_ids[place])).collect();
    let network = Network::new(
        graph.node_identifiers().map(id),
        edges.into_iter().map(|(a, b, (weight, _))| (a, b, weight)),
    )?;
    let mut ids: Vec<_> = graph.node_identifiers().map(|node| (node, id(node))).collect();
    ids.sort_unstable();
    Ok((network, Origins { nodes, ids, links }))
}

/// `network` as a graph whose nodes, in the same order, carry their ids.
pub fn export<W: Clone>(network: &Network<W>) -> UnGraph<NodeId, W> {
    let mut graph = UnGraph::with_capacity(network.node_count(), network.link_count());
    for &id in network.ids() {
        graph.add_node(id);
    }
    for a in network.indices() {
        for (b, weight) in network.neighbors(a).filter(|&(b, _)| a < b) {
            graph.add_edge(NodeIndex::new(a.get()), NodeIndex::new(b.get()), weight.clone());
        }
    }
    graph
}
