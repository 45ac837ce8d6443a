use alloc::{vec, vec::Vec};
use core::{fmt, ops::Range};

use crate::{NodeId, NodeIndex};

/// Why a list of nodes and links is not a network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// Two nodes share an id.
    #[error("node {0} is given twice")]
    DuplicateNode(NodeId),
    /// Two links join the same nodes.
    #[error("the link between {0} and {1} is given twice")]
    DuplicateLink(NodeId, NodeId),
    /// A link joins a node to itself.
    #[error("node {0} is linked to itself")]
    SelfLoop(NodeId),
    /// An id names no node of the network.
    #[error("there is no node {0}")]
    UnknownNode(NodeId),
    /// The nodes, or the ends of the links, cannot be counted in 32 bits.
    #[error("a network holds fewer than 2^32 nodes and 2^31 links")]
    TooLarge,
}

/// The far end of a link. Packed, because rules spend their time walking these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed(4))]
pub(crate) struct Port {
    pub(crate) id: NodeId,
    pub(crate) index: NodeIndex,
}

/// An undirected network whose links carry weights of type `W`.
///
/// Nodes keep the order in which they were given; a node's neighbours are listed by rising id.
/// There are no self-loops and no parallel links.
///
/// ```
/// use ss_core::{Network, NodeId};
///
/// // 10 --3-- 20 --1-- 30
/// let network = Network::from_links([(10, 20, 3), (20, 30, 1)])?;
/// assert_eq!(network.node_count(), 3);
/// assert_eq!(network.weight(NodeId(30), NodeId(20)), Some(&1));
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Network<W = ()> {
    ids: Vec<NodeId>,
    by_id: Vec<Port>,
    /// Node `i` owns `offsets[i]..offsets[i + 1]` of `ports` and `weights`.
    offsets: Vec<u32>,
    ports: Vec<Port>,
    weights: Vec<W>,
}

impl<W: Clone> Network<W> {
    /// Builds a network from its nodes and its `(end, end, weight)` links, in O(m log m).
    ///
    /// # Errors
    /// If a node or link is repeated, or a link is a loop or ends outside `nodes`.
    pub fn new<I: Into<NodeId>>(
        nodes: impl IntoIterator<Item = I>,
        links: impl IntoIterator<Item = (I, I, W)>,
    ) -> Result<Self, NetworkError> {
        let mut builder = Builder::new(nodes.into_iter().map(Into::into).collect())?;
        let mut weights = Vec::new();
        for (a, b, weight) in links {
            builder.link(a.into(), b.into())?;
            weights.push(weight);
        }
        Ok(builder.finish()?.with_weights(&weights))
    }

    /// Builds a network from links alone. Its nodes are their ends, by rising id.
    ///
    /// # Errors
    /// If a link is repeated or is a loop.
    pub fn from_links<I: Into<NodeId>>(
        links: impl IntoIterator<Item = (I, I, W)>,
    ) -> Result<Self, NetworkError> {
        let links: Vec<_> = links.into_iter().map(|(a, b, w)| (a.into(), b.into(), w)).collect();
        let ends = links.iter().flat_map(|link| [link.0, link.1]).collect();
        Self::new(sorted_without_repeats(ends), links)
    }
}

impl Network {
    /// As [`from_links`](Self::from_links), for links that carry nothing.
    ///
    /// ```
    /// let triangle = ss_core::Network::from_pairs([(0, 1), (1, 2), (2, 0)])?;
    /// assert_eq!(triangle.link_count(), 3);
    /// # Ok::<(), ss_core::NetworkError>(())
    /// ```
    ///
    /// # Errors
    /// If a link is repeated or is a loop.
    pub fn from_pairs<I: Into<NodeId>>(
        pairs: impl IntoIterator<Item = (I, I)>,
    ) -> Result<Self, NetworkError> {
        Self::from_links(pairs.into_iter().map(|(a, b)| (a, b, ())))
    }
}

impl<W> Network<W> {
    /// The number of nodes.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.ids.len()
    }

    /// The number of links.
    pub fn link_count(&self) -> usize {
        self.ports.len() / 2
    }

    /// The nodes' ids, in the network's order.
    #[inline]
    pub fn ids(&self) -> &[NodeId] {
        &self.ids
    }

    /// Every node's index, in order.
    pub fn indices(&self) -> impl ExactSizeIterator<Item = NodeIndex> + Clone + use<W> {
        (0..self.ids.len() as u32).map(NodeIndex)
    }

    /// The id of the node at `node`.
    #[inline]
    pub fn id(&self, node: NodeIndex) -> NodeId {
        self.ids[node.get()]
    }

    /// Where the node `id` stands, in O(log n).
    pub fn index_of(&self, id: NodeId) -> Option<NodeIndex> {
        find_port(&self.by_id, id).map(|at| self.by_id[at].index)
    }

    /// The neighbours of `node` by rising id, each with the weight of the link to it.
    #[inline]
    pub fn neighbors(
        &self,
        node: NodeIndex,
    ) -> impl ExactSizeIterator<Item = (NodeIndex, &W)> + Clone {
        let (ports, weights) = self.adjacency(node);
        ports.iter().map(|port| port.index).zip(weights)
    }

    /// The ids of the neighbours of `id`, rising; none if there is no such node.
    pub fn neighbor_ids(&self, id: NodeId) -> impl Iterator<Item = NodeId> + Clone {
        self.index_of(id).into_iter().flat_map(|node| self.adjacency(node).0).map(|port| port.id)
    }

    /// The weight of the link between `a` and `b`, if there is one.
    pub fn weight(&self, a: NodeId, b: NodeId) -> Option<&W> {
        let (ports, weights) = self.adjacency(self.index_of(a)?);
        find_port(ports, b).map(|at| &weights[at])
    }

    /// Every link once, as `(smaller id, larger id, weight)`.
    pub fn links(&self) -> impl Iterator<Item = (NodeId, NodeId, &W)> + Clone {
        self.indices().flat_map(move |node| {
            let id = self.id(node);
            let (ports, weights) = self.adjacency(node);
            let links = ports.iter().zip(weights).map(move |(port, weight)| (id, port.id, weight));
            links.filter(|(near, far, _)| near < far)
        })
    }

    /// The number of connected components, in O(n + m).
    pub fn component_count(&self) -> usize {
        let mut seen = vec![false; self.node_count()];
        let mut stack = Vec::new();
        let mut components = 0;
        for start in self.indices() {
            components += usize::from(!seen[start.get()]);
            stack.push(start);
            while let Some(node) = stack.pop() {
                if !core::mem::replace(&mut seen[node.get()], true) {
                    stack.extend(self.neighbors(node).map(|(next, _)| next));
                }
            }
        }
        components
    }

    /// The most links on a shortest path between two nodes, whatever the weights, in O(nm).
    /// `None` if the network is empty or not connected.
    pub fn diameter(&self) -> Option<usize> {
        let mut diameter = None;
        for start in self.indices() {
            // A breadth-first search, whose queue keeps each node that it has reached.
            let (mut seen, mut queue) = (vec![false; self.node_count()], vec![(start, 0)]);
            seen[start.get()] = true;
            for at in 0..self.node_count() {
                let &(node, hops) = queue.get(at)?;
                diameter = diameter.max(Some(hops));
                for (next, _) in self.neighbors(node) {
                    if !core::mem::replace(&mut seen[next.get()], true) {
                        queue.push((next, hops + 1));
                    }
                }
            }
        }
        diameter
    }

    /// The same network with each weight converted. `convert` sees a link once from each end.
    pub fn map_weights<V>(&self, convert: impl Fn(&W) -> V) -> Network<V> {
        Network {
            ids: self.ids.clone(),
            by_id: self.by_id.clone(),
            offsets: self.offsets.clone(),
            ports: self.ports.clone(),
            weights: self.weights.iter().map(convert).collect(),
        }
    }

    /// The same network without weights, for algorithms that need none.
    pub fn unweighted(&self) -> Network {
        self.map_weights(|_| ())
    }

    #[inline]
    pub(crate) fn adjacency(&self, node: NodeIndex) -> (&[Port], &[W]) {
        let range: Range<usize> =
            self.offsets[node.get()] as usize..self.offsets[node.get() + 1] as usize;
        (&self.ports[range.clone()], &self.weights[range])
    }

    /// The `adjacency` of each node from `first` on.
    #[inline(always)]
    pub(crate) fn adjacencies_from(&self, first: usize) -> impl Iterator<Item = (&[Port], &[W])> {
        self.offsets[first..].iter().zip(&self.offsets[first + 1..]).map(|(&start, &end)| {
            let range = start as usize..end as usize;
            self.ports.get(range.clone()).zip(self.weights.get(range)).unwrap_or_default()
        })
    }

    /// The table that `adjacency` reads first: where each node's ports begin.
    #[inline]
    pub(crate) fn offsets(&self) -> &[u32] {
        &self.offsets
    }

    /// Every node, by rising id.
    #[cfg(target_has_atomic = "ptr")]
    pub(crate) fn by_id(&self) -> &[Port] {
        &self.by_id
    }

    pub(crate) fn all_weights(&self) -> &[W] {
        &self.weights
    }
}

impl<W: fmt::Debug> fmt::Debug for Network<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Network")
            .field("nodes", &self.ids)
            .field("links", &Vec::from_iter(self.links()))
            .finish()
    }
}

/// The part of building a network that does not depend on the type of its weights, and so is
/// compiled once.
struct Builder {
    ids: Vec<NodeId>,
    by_id: Vec<Port>,
    /// Both ends of each link: the node, where the link leads from it, and the link's number.
    ends: Vec<(NodeIndex, Port, u32)>,
}

impl Builder {
    fn new(ids: Vec<NodeId>) -> Result<Self, NetworkError> {
        Ok(Self { by_id: sorted_by_id(&ids)?, ids, ends: Vec::new() })
    }

    fn port_to(&self, id: NodeId) -> Result<Port, NetworkError> {
        // The ids are often `0..n`, and then each stands at its own number and needs no search.
        let at_its_number = usize::try_from(id.0).ok().and_then(|number| self.by_id.get(number));
        match at_its_number {
            Some(&port) if { port.id } == id => Ok(port),
            _ => find_port(&self.by_id, id)
                .map(|at| self.by_id[at])
                .ok_or(NetworkError::UnknownNode(id)),
        }
    }

    fn link(&mut self, a: NodeId, b: NodeId) -> Result<(), NetworkError> {
        let (a, b) = (self.port_to(a)?, self.port_to(b)?);
        if a == b {
            return Err(NetworkError::SelfLoop(a.id));
        }
        u32::try_from(self.ends.len() + 2).map_err(|_| NetworkError::TooLarge)?;
        let link = (self.ends.len() / 2) as u32;
        self.ends.extend([(a.index, b, link), (b.index, a, link)]);
        Ok(())
    }

    /// The network in which each link's weight is its number.
    fn finish(self) -> Result<Network<u32>, NetworkError> {
        let Self { ids, by_id, mut ends } = self;
        ends.sort_unstable_by_key(|&(owner, port, _)| (owner, port.id));
        if let Some(twins) = ends.windows(2).find(|w| (w[0].0, w[0].1) == (w[1].0, w[1].1)) {
            return Err(NetworkError::DuplicateLink(ids[twins[0].0.get()], twins[0].1.id));
        }

        let mut offsets = vec![0; ids.len() + 1];
        for (owner, ..) in &ends {
            offsets[owner.get() + 1] += 1;
        }
        for node in 0..ids.len() {
            offsets[node + 1] += offsets[node];
        }
        let (ports, weights) = ends.iter().map(|&(_, port, link)| (port, link)).unzip();
        Ok(Network { ids, by_id, offsets, ports, weights })
    }
}

impl Network<u32> {
    /// Replaces each link's number by the weight at that index.
    fn with_weights<W: Clone>(self, by_number: &[W]) -> Network<W> {
        let Self { ids, by_id, offsets, ports, weights } = self;
        let weights = weights.iter().map(|&link| by_number[link as usize].clone()).collect();
        Network { ids, by_id, offsets, ports, weights }
    }
}

fn sorted_without_repeats(mut ids: Vec<NodeId>) -> Vec<NodeId> {
    ids.sort_unstable();
    ids.dedup();
    ids
}

fn sorted_by_id(ids: &[NodeId]) -> Result<Vec<Port>, NetworkError> {
    u32::try_from(ids.len() + 1).map_err(|_| NetworkError::TooLarge)?;
    let mut by_id: Vec<Port> =
        ids.iter().zip(0..).map(|(&id, at)| Port { id, index: NodeIndex(at) }).collect();
    by_id.sort_unstable_by_key(|port| port.id);
    match by_id.windows(2).find(|w| { w[0].id } == { w[1].id }) {
        Some(twins) => Err(NetworkError::DuplicateNode(twins[0].id)),
        None => Ok(by_id),
    }
}

/// Drops self-loops, and of parallel links all but the lightest. What is left is sorted by its
/// ends, the smaller first.
#[cfg(any(feature = "petgraph", feature = "proptest", feature = "quickcheck"))]
pub(crate) fn keep_lightest<W: Ord>(links: &mut Vec<(NodeId, NodeId, W)>) {
    links.retain_mut(|(a, b, _)| {
        (*a, *b) = ((*a).min(*b), (*a).max(*b));
        a != b
    });
    links.sort_unstable();
    links.dedup_by_key(|link| (link.0, link.1));
}

/// Looks `id` up in ports sorted by id.
#[inline]
pub(crate) fn find_port(ports: &[Port], id: NodeId) -> Option<usize> {
    if ports.len() <= 4 {
        ports.iter().position(|port| { port.id } == id)
    } else {
        ports.binary_search_by_key(&id, |port| port.id).ok()
    }
}

#[cfg(feature = "serde")]
mod saved {
    use super::{Network, NodeId, Vec};
    use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error};

    #[derive(Serialize, Deserialize)]
    struct Saved<W> {
        nodes: Vec<NodeId>,
        links: Vec<(NodeId, NodeId, W)>,
    }

    impl<W: Serialize> Serialize for Network<W> {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            Saved { nodes: self.ids.clone(), links: self.links().collect() }.serialize(serializer)
        }
    }

    impl<'de, W: Deserialize<'de> + Clone> Deserialize<'de> for Network<W> {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            let saved = Saved::deserialize(deserializer)?;
            Self::new(saved.nodes, saved.links).map_err(D::Error::custom)
        }
    }
}
