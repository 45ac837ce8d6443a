//! The network on which [`Cached`](super::Cached) runs: the original nodes, and one for each copy.

use alloc::collections::BTreeSet;
use alloc::{vec, vec::Vec};

use crate::{Network, NodeId};

/// What a node of that network stands for.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Own(NodeId),
    Datagram { of: NodeId, to: NodeId },
    Copy { of: NodeId, at: NodeId },
}

impl Role {
    /// The original node whose state this holds.
    pub(super) fn owner(self) -> NodeId {
        match self {
            Self::Own(of) | Self::Datagram { of, .. } | Self::Copy { of, .. } => of,
        }
    }
}

pub(super) struct Wired {
    pub(super) role: Role,
    /// The nodes that it reads. An original node has one for each neighbour, in the same order,
    /// and a copy or a datagram has just one.
    pub(super) sources: Vec<NodeId>,
}

pub(super) struct Wiring {
    /// The original nodes, and then the copies and datagrams.
    pub(super) network: Network,
    nodes: Vec<Wired>,
}

impl Wiring {
    /// `copied` lists, in rising order, the `(reader, neighbour)` that have a copy between them.
    pub(super) fn new(
        original: &Network,
        copied: &[(NodeId, NodeId)],
        has_datagrams: bool,
    ) -> Self {
        let largest = original.ids().iter().max().map_or(0, |id| id.0);
        let mut spare_ids = (1..)
            .map(|beyond| NodeId(largest.wrapping_add(beyond)))
            .filter(|&id| original.index_of(id).is_none());
        let mut added = Vec::new();
        let mut add = |role, source| {
            let id = spare_ids.next().expect("a network has fewer nodes than there are ids");
            added.push((id, Wired { role, sources: vec![source] }));
            id
        };

        let mut all = Vec::new();
        for &at in original.ids() {
            let mut sources = Vec::new();
            for of in original.neighbor_ids(at) {
                let mut source = of;
                if copied.binary_search(&(at, of)).is_ok() {
                    if has_datagrams {
                        source = add(Role::Datagram { of, to: at }, source);
                    }
                    source = add(Role::Copy { of, at }, source);
                }
                sources.push(source);
            }
            all.push((at, Wired { role: Role::Own(at), sources }));
        }
        all.extend(added);

        let mut links = BTreeSet::new();
        for (id, node) in &all {
            links.extend(node.sources.iter().map(|&source| (source.min(*id), source.max(*id), ())));
        }
        let (ids, nodes): (Vec<NodeId>, Vec<Wired>) = all.into_iter().unzip();
        Self { network: Network::new(ids, links).expect("a network small enough to check"), nodes }
    }

    pub(super) fn node(&self, id: NodeId) -> Option<&Wired> {
        Some(&self.nodes[self.network.index_of(id)?.get()])
    }

    pub(super) fn role(&self, id: NodeId) -> Role {
        self.node(id).map_or(Role::Own(id), |node| node.role)
    }
}
