//! Which port each end of a link has.
//!
//! A numbering is a constant of the algorithm, so no runtime knows of ports, and weights stay free.
//! Had the ports been put in the weights, a domain could not see them, and a fault that adds a link
//! could reuse one.

use alloc::{sync::Arc, vec, vec::Vec};
use core::fmt::{self, Debug};

use crate::domain::Domain;
use crate::model::network::Port as FarEnd;
use crate::model::rng::mix;
use crate::{Network, NodeId, Rng};

/// A node's own number for one of its links.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Port(pub u64);

// On one line, so that states stay readable in counterexamples.
impl Debug for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "port {}", self.0)
    }
}

/// The ports of a network: each node numbers its links from 0. Clones share one table.
///
/// ```
/// use ss_core::anonymous::{Port, PortNumbering};
/// use ss_core::{NodeId, Ring};
///
/// let ring = Ring::new(3);
/// let clockwise = PortNumbering::by_key(&ring.network()?, |node, to| to != ring.successor(node));
/// assert_eq!(clockwise.port(NodeId(1), NodeId(2)), Port(0));
///
/// // `Debug` lists each node's neighbours by rising port.
/// assert_eq!(format!("{clockwise:?}"), "PortNumbering {0: [1, 2], 1: [2, 0], 2: [0, 1]}");
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
///
/// # When links fail or are added
///
/// A link keeps its ports whatever happens to the others. One that is down leaves a gap in the
/// numbers, and returns to the same ports.
///
/// A link that was not numbered gets a **spare port** at each end: a number above the node's
/// numbered ports, which no other link of that node can get. Both ends must know it without a
/// message, so it is made from the neighbour's id, and a rule that reads more into it than a label
/// is no longer anonymous. To avoid spare ports, number a network that has every link that may come.
#[derive(Clone, PartialEq, Eq)]
pub struct PortNumbering(Arc<PortTable>);

#[derive(PartialEq, Eq)]
struct PortTable {
    network: Network,
    /// For each end of a link, in the order of the network's adjacency: its port and the far end's.
    ports: Vec<[u32; 2]>,
}

impl PortNumbering {
    /// Each node numbers its links by rising `key(node, neighbour)`, and equal keys by rising id.
    pub fn by_key<W, K: Ord>(
        network: &Network<W>,
        mut key: impl FnMut(NodeId, NodeId) -> K,
    ) -> Self {
        Self::arranged(network.unweighted(), &mut |node, neighbors| {
            neighbors.sort_by_cached_key(|&neighbor| key(node, neighbor));
        })
    }

    /// Each node numbers its links in a random order, which `seed` fixes.
    pub fn random<W>(network: &Network<W>, seed: u64) -> Self {
        Self::arranged(network.unweighted(), &mut |node, neighbors| {
            Rng::new(mix(mix(seed, RANDOM_PORTS), node.0)).shuffle(neighbors);
        })
    }

    /// `arrange` gets each node with its neighbours by rising id, and puts those in port order.
    pub(crate) fn arranged(
        network: Network,
        arrange: &mut dyn FnMut(NodeId, &mut [NodeId]),
    ) -> Self {
        let mut ports = vec![[0; 2]; 2 * network.link_count()];
        let end = |from, to| {
            let (first, far_ends) = ends_at(&network, from);
            first + rank(far_ends, to).expect("a link has two ends")
        };
        for &node in network.ids() {
            let mut neighbors = Vec::from_iter(network.neighbor_ids(node));
            arrange(node, &mut neighbors);
            for (neighbor, port) in neighbors.into_iter().zip(0..) {
                ports[end(node, neighbor)][0] = port;
                ports[end(neighbor, node)][1] = port;
            }
        }
        Self(Arc::new(PortTable { network, ports }))
    }

    /// The network that was numbered, without its weights.
    pub fn network(&self) -> &Network {
        &self.0.network
    }

    /// The port at which `node` sees `neighbor`; a spare one if no such link was numbered.
    pub fn port(&self, node: NodeId, neighbor: NodeId) -> Port {
        self.ports_at(node)(neighbor)[0]
    }

    /// `None` or one of the node's ports, also those whose links are down.
    pub fn pointer(&self) -> Domain<Option<Port>> {
        let numbering = self.clone();
        Domain::per_node(move |site| {
            let numbered = ends_at(numbering.network(), site.id()).1.len() as u64;
            let ports_to = numbering.ports_at(site.id());
            let in_use = site.neighbor_ids().map(|neighbor| ports_to(neighbor)[0]);
            let ports = (0..numbered).map(Port).chain(in_use.filter(|port| port.0 >= numbered));
            Vec::from_iter([None].into_iter().chain(ports.map(Some)))
        })
    }

    /// Gives the port and the back port of the link from `node` to any neighbour.
    pub(super) fn ports_at(&self, node: NodeId) -> impl Fn(NodeId) -> [Port; 2] {
        let PortTable { network, ports } = &*self.0;
        let (first, far_ends) = ends_at(network, node);
        move |neighbor| match rank(far_ends, neighbor) {
            Ok(at) => ports[first + at].map(|port| Port(port.into())),
            Err(_) => {
                [spare_port(far_ends, neighbor), spare_port(ends_at(network, neighbor).1, node)]
            }
        }
    }
}

/// Keeps the ports apart from the other things that a user may draw from the same seed.
const RANDOM_PORTS: u64 = u64::from_be_bytes(*b"\0\0\0ports");

/// Where the ends at `node` begin among all ends, and where they lead; none if it is unknown.
fn ends_at(network: &Network, node: NodeId) -> (usize, &[FarEnd]) {
    match network.index_of(node) {
        Some(node) => (network.offsets()[node.get()] as usize, network.adjacency(node).0),
        None => (0, &[]),
    }
}

/// How many of `far_ends` have a smaller id than `id`; an error if none has that very id.
fn rank(far_ends: &[FarEnd], id: NodeId) -> Result<usize, usize> {
    far_ends.binary_search_by_key(&id, |end| end.id)
}

/// The ports after the `numbered` ones go to all other ids, in rising order. There are as many
/// ports as ids, so no two get the same and none overflows.
fn spare_port(numbered: &[FarEnd], to: NodeId) -> Port {
    let (Ok(smaller) | Err(smaller)) = rank(numbered, to);
    Port(to.0 - smaller as u64 + numbered.len() as u64)
}

impl Debug for PortNumbering {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let by_port = |node| {
            let mut neighbors = Vec::from_iter(self.network().neighbor_ids(node));
            neighbors.sort_unstable_by_key(|&neighbor| self.port(node, neighbor));
            neighbors
        };
        f.write_str("PortNumbering ")?;
        f.debug_map().entries(self.network().ids().iter().map(|&id| (id, by_port(id)))).finish()
    }
}
