//! The networks, and the kinds of fault that strike them.

use ss_core::generate::Family;
use ss_core::sim::Fault;
use ss_core::{Network, NodeId, Rng};

use crate::routers::Router;

/// Ids begin here, so that a fault can invent a root that beats every real one.
const FIRST_ID: u64 = 1000;

pub fn network(family: Family, nodes: usize) -> Network<u64> {
    let network = family.generate(nodes, 1).expect("a small network");
    let shifted = |id: NodeId| NodeId(id.0 + FIRST_ID);
    let links = network.links().map(|(a, b, &weight)| (shifted(a), shifted(b), weight));
    Network::new(network.ids().iter().copied().map(shifted), links).expect("the same network")
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    FailedLink,
    FailedNode,
    JoiningLeaf,
    Corruption,
    LightestLink,
    FailedRoot,
}

impl Kind {
    pub const ALL: [Self; 6] = [
        Self::FailedLink,
        Self::FailedNode,
        Self::JoiningLeaf,
        Self::Corruption,
        Self::LightestLink,
        Self::FailedRoot,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::FailedLink => "a tree link fails",
            Self::FailedNode => "a node fails",
            Self::JoiningLeaf => "a leaf joins",
            Self::Corruption => "a node is corrupted",
            Self::LightestLink => "a new lightest link",
            Self::FailedRoot => "the root fails",
        }
    }

    /// One fault of this kind. `routers` are in the network's order.
    pub fn draw(
        self,
        network: &Network<u64>,
        routers: &[Router],
        rng: &mut Rng,
    ) -> Vec<Fault<u64>> {
        let ids = network.ids();
        loop {
            let [at, other] = [(); 2].map(|()| rng.below(ids.len() as u64) as usize);
            let (node, other, router) = (ids[at], ids[other], &routers[at]);
            return match (self, router.parent) {
                (Self::FailedLink, Some(parent)) => vec![Fault::RemoveLink(node, parent)],
                (Self::FailedNode, _) => vec![Fault::RemoveNode(node)],
                (Self::JoiningLeaf, _) => {
                    let leaf = NodeId(ids.iter().max().expect("a node").0 + 1);
                    let any_link =
                        network.links().nth(rng.below(network.link_count() as u64) as usize);
                    vec![
                        Fault::AddNode(leaf),
                        Fault::AddLink(leaf, node, *any_link.expect("a link").2),
                    ]
                }
                (Self::Corruption, _) => vec![Fault::Corrupt(node)],
                (Self::LightestLink, _)
                    if node != other && network.weight(node, other).is_none() =>
                {
                    vec![Fault::AddLink(node, other, 0)]
                }
                (Self::FailedRoot, _) => vec![Fault::RemoveNode(router.label.root())],
                _ => continue,
            };
        }
    }
}
