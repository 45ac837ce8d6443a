//! Whether labels can route between two nodes, as the nodes' states stand.

use nca_label::{Label, NextHop, steady};
use ss_core::{Corruptible, Legitimacy, Network, NodeId, NodeIndex, Rng};
use ss_mst::local::{Hops, LocalMst, Tree};
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, SsMst};

/// All that a node routes by.
#[derive(Clone, PartialEq)]
pub struct Router {
    pub parent: Option<NodeId>,
    heavy_child: Option<NodeId>,
    pub label: Label,
}

pub trait Routed: Legitimacy<Weight = u64> + Corruptible + Clone {
    const NAME: &str;

    fn router(state: &Self::State) -> Router;
}

macro_rules! routed_mst {
    ($($algorithm:ident = $name:literal),+) => {$(
        impl Routed for $algorithm<u64> {
            const NAME: &str = $name;

            fn router(state: &Self::State) -> Router {
                Router { parent: Self::parent(state), heavy_child: Self::heavy_child(state), label: Self::label(state).clone() }
            }
        }
    )+};
}

routed_mst!(SsMst = "ss-mst", SilentMst = "silent", LocalMst = "local");

impl Routed for steady::Labelled<Tree<Hops, u64>> {
    const NAME: &str = "hops";

    fn router(state: &Self::State) -> Router {
        Router {
            parent: state.base.parent,
            heavy_child: state.top.size.heavy,
            label: state.top.label.clone(),
        }
    }
}

/// 100 random pairs of connected nodes, between which packets are sent.
pub struct Probes<'a> {
    network: &'a Network<u64>,
    pairs: Vec<(NodeIndex, NodeIndex)>,
    /// The last packet that each node has seen, so that a loop ends at once.
    last_seen: Vec<u64>,
    packets: u64,
}

impl<'a> Probes<'a> {
    pub fn new(network: &'a Network<u64>, rng: &mut Rng) -> Self {
        let (nodes, part) = (Vec::from_iter(network.indices()), parts(network));
        let pairs = std::iter::from_fn(|| Some((*rng.pick(&nodes)?, *rng.pick(&nodes)?)));
        let pairs = pairs.filter(|&(a, b)| a != b && part[a.get()] == part[b.get()]).take(100);
        Self { network, pairs: pairs.collect(), last_seen: vec![0; nodes.len()], packets: 0 }
    }

    /// The share of the packets that do not arrive. Senders know the present label, and nobody
    /// takes shortcuts. `routers` are in the network's order.
    pub fn share_lost(&mut self, routers: &[Router]) -> f64 {
        let lost =
            (0..self.pairs.len()).filter(|&at| self.deliver(routers, self.pairs[at]).is_none());
        lost.count() as f64 / self.pairs.len() as f64
    }

    fn deliver(
        &mut self,
        routers: &[Router],
        (mut here, to): (NodeIndex, NodeIndex),
    ) -> Option<()> {
        self.packets += 1;
        while here != to {
            if std::mem::replace(&mut self.last_seen[here.get()], self.packets) == self.packets {
                return None;
            }
            let router = &routers[here.get()];
            let next = match router.label.next_hop(&routers[to.get()].label)? {
                NextHop::Arrived => return None,
                NextHop::Parent => router.parent?,
                NextHop::HeavyChild => router.heavy_child?,
                NextHop::LightChild(child) => child,
            };
            let mut neighbors = self.network.neighbors(here).map(|(neighbor, _)| neighbor);
            here = neighbors.find(|&neighbor| self.network.id(neighbor) == next)?;
        }
        Some(())
    }
}

/// For each node, the first node of its connected part.
fn parts(network: &Network<u64>) -> Vec<Option<NodeIndex>> {
    let mut parts = vec![None; network.node_count()];
    for first in network.indices() {
        let mut stack = vec![first];
        while let Some(node) = stack.pop() {
            if parts[node.get()].is_none() {
                parts[node.get()] = Some(first);
                stack.extend(network.neighbors(node).map(|(neighbor, _)| neighbor));
            }
        }
    }
    parts
}
