//! A network in a form that is easy to edit, for faults that change its nodes and links.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::fault::{Fault, FaultError};
use crate::{Network, NetworkError, NodeId, Rng};

pub(crate) struct Topology<W> {
    order: Vec<NodeId>,
    present: BTreeSet<NodeId>,
    /// By `(smaller id, larger id)`.
    links: BTreeMap<(NodeId, NodeId), W>,
    /// The nodes that faults have added. They start clean, even under the id of a removed one.
    pub(crate) added: BTreeSet<NodeId>,
    /// The links that partitions have cut.
    pub(crate) severed: Vec<(NodeId, NodeId, W)>,
}

impl<W: Clone> Topology<W> {
    pub(crate) fn new(network: &Network<W>, severed: Vec<(NodeId, NodeId, W)>) -> Self {
        // Extended, not collected, which would compile a sort for each type of weight.
        let mut links = BTreeMap::new();
        links.extend(network.links().map(|(a, b, weight)| ((a, b), weight.clone())));
        Self {
            order: network.ids().to_vec(),
            present: network.ids().iter().copied().collect(),
            links,
            added: BTreeSet::new(),
            severed,
        }
    }

    pub(crate) fn network(&self) -> Result<Network<W>, NetworkError> {
        Network::new(
            self.order.iter().copied(),
            self.links.iter().map(|(&(a, b), weight)| (a, b, weight.clone())),
        )
    }

    /// Applies `faults` in order. Returns the new network and the nodes to corrupt; random ones
    /// are drawn from those for which `is_running`. On an error `rng` is untouched.
    pub(crate) fn strike(
        &mut self,
        faults: impl IntoIterator<Item = Fault<W>>,
        is_running: impl Fn(NodeId) -> bool,
        rng: &mut Rng,
    ) -> Result<(Network<W>, BTreeSet<NodeId>), FaultError> {
        self.strike_all(Vec::from_iter(faults), &is_running, rng)
    }

    fn strike_all(
        &mut self,
        faults: Vec<Fault<W>>,
        is_running: &dyn Fn(NodeId) -> bool,
        rng: &mut Rng,
    ) -> Result<(Network<W>, BTreeSet<NodeId>), FaultError> {
        let mut victims = BTreeSet::new();
        let mut random_victims: usize = 0;
        for fault in faults {
            match fault {
                Fault::Corrupt(id) => _ = victims.insert(self.require(id)?),
                Fault::CorruptRandom(count) => {
                    random_victims = random_victims.saturating_add(count);
                }
                Fault::AddLink(a, b, weight) => self.add_link(a, b, weight)?,
                Fault::RemoveLink(a, b) => self.remove_link(a, b)?,
                Fault::SetWeight(a, b, weight) => {
                    self.remove_link(a, b)?;
                    self.add_link(a, b, weight)?;
                }
                Fault::AddNode(id) => self.add_node(id)?,
                Fault::RemoveNode(id) => {
                    self.remove_node(id)?;
                    victims.remove(&id);
                }
                Fault::Partition(side) => self.partition(&side)?,
                Fault::Heal => self.heal(),
            }
        }
        let network = self.network()?;
        let mut spared: Vec<NodeId> = network
            .ids()
            .iter()
            .copied()
            .filter(|id| !victims.contains(id) && is_running(*id))
            .collect();
        if random_victims > spared.len() {
            let asked = random_victims.saturating_add(victims.len());
            return Err(FaultError::TooFewNodes { asked, nodes: network.node_count() });
        }

        victims.extend(
            (0..random_victims)
                .map(|_| spared.swap_remove(rng.below(spared.len() as u64) as usize)),
        );
        Ok((network, victims))
    }

    fn require(&self, id: NodeId) -> Result<NodeId, NetworkError> {
        self.present.get(&id).copied().ok_or(NetworkError::UnknownNode(id))
    }

    fn ends(&self, a: NodeId, b: NodeId) -> Result<(NodeId, NodeId), NetworkError> {
        Ok((self.require(a.min(b))?, self.require(a.max(b))?))
    }

    fn add_link(&mut self, a: NodeId, b: NodeId, weight: W) -> Result<(), NetworkError> {
        let ends = self.ends(a, b)?;
        self.severed.retain(|link| (link.0, link.1) != ends);
        match self.links.insert(ends, weight) {
            Some(_) => Err(NetworkError::DuplicateLink(a, b)),
            None => Ok(()),
        }
    }

    fn remove_link(&mut self, a: NodeId, b: NodeId) -> Result<(), FaultError> {
        self.links.remove(&self.ends(a, b)?).map(drop).ok_or(FaultError::UnknownLink(a, b))
    }

    fn add_node(&mut self, id: NodeId) -> Result<(), NetworkError> {
        if !self.present.insert(id) {
            return Err(NetworkError::DuplicateNode(id));
        }
        self.order.push(id);
        self.added.insert(id);
        Ok(())
    }

    fn remove_node(&mut self, id: NodeId) -> Result<(), NetworkError> {
        self.present.remove(&self.require(id)?);
        self.order.retain(|&other| other != id);
        self.links.retain(|&(a, b), _| a != id && b != id);
        self.severed.retain(|&(a, b, _)| a != id && b != id);
        Ok(())
    }

    pub(crate) fn partition(&mut self, side: &[NodeId]) -> Result<(), NetworkError> {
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

    pub(crate) fn heal(&mut self) {
        self.links.extend(self.severed.drain(..).map(|(a, b, weight)| ((a, b), weight)));
    }
}
