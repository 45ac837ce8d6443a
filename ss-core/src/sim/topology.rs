//! A network in a form that is easy to edit.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::FaultError;
use crate::{Network, NetworkError, NodeId};

pub(super) struct Topology<W> {
    order: Vec<NodeId>,
    present: BTreeSet<NodeId>,
    /// By `(smaller id, larger id)`.
    links: BTreeMap<(NodeId, NodeId), W>,
    pub(super) added: BTreeSet<NodeId>,
    pub(super) severed: Vec<(NodeId, NodeId, W)>,
}

impl<W: Clone> Topology<W> {
    pub(super) fn new(network: &Network<W>, severed: Vec<(NodeId, NodeId, W)>) -> Self {
        Self {
            order: network.ids().to_vec(),
            present: network.ids().iter().copied().collect(),
            links: network.links().map(|(a, b, weight)| ((a, b), weight.clone())).collect(),
            added: BTreeSet::new(),
            severed,
        }
    }

    pub(super) fn network(&self) -> Result<Network<W>, NetworkError> {
        Network::new(
            self.order.iter().copied(),
            self.links.iter().map(|(&(a, b), weight)| (a, b, weight.clone())),
        )
    }

    pub(super) fn require(&self, id: NodeId) -> Result<NodeId, NetworkError> {
        self.present.get(&id).copied().ok_or(NetworkError::UnknownNode(id))
    }

    fn ends(&self, a: NodeId, b: NodeId) -> Result<(NodeId, NodeId), NetworkError> {
        Ok((self.require(a.min(b))?, self.require(a.max(b))?))
    }

    pub(super) fn add_link(&mut self, a: NodeId, b: NodeId, weight: W) -> Result<(), NetworkError> {
        let ends = self.ends(a, b)?;
        self.severed.retain(|link| (link.0, link.1) != ends);
        match self.links.insert(ends, weight) {
            Some(_) => Err(NetworkError::DuplicateLink(a, b)),
            None => Ok(()),
        }
    }

    pub(super) fn remove_link(&mut self, a: NodeId, b: NodeId) -> Result<(), FaultError> {
        self.links.remove(&self.ends(a, b)?).map(drop).ok_or(FaultError::UnknownLink(a, b))
    }

    pub(super) fn add_node(&mut self, id: NodeId) -> Result<(), NetworkError> {
        if !self.present.insert(id) {
            return Err(NetworkError::DuplicateNode(id));
        }
        self.order.push(id);
        self.added.insert(id);
        Ok(())
    }

    pub(super) fn remove_node(&mut self, id: NodeId) -> Result<(), NetworkError> {
        self.present.remove(&self.require(id)?);
        self.order.retain(|&other| other != id);
        self.links.retain(|&(a, b), _| a != id && b != id);
        self.severed.retain(|&(a, b, _)| a != id && b != id);
        Ok(())
    }

    pub(super) fn partition(&mut self, side: &[NodeId]) -> Result<(), NetworkError> {
        let side = side.iter().map(|&id| self.require(id)).collect::<Result<BTreeSet<_>, _>>()?;
        self.links.retain(|&(a, b), weight| {
            let crosses = side.contains(&a) != side.contains(&b);
            if crosses {
                self.severed.push((a, b, weight.clone()));
            }
            !crosses
        });
        Ok(())
    }

    pub(super) fn heal(&mut self) {
        self.links.extend(self.severed.drain(..).map(|(a, b, weight)| ((a, b), weight)));
    }
}
