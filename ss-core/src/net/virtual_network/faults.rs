//! Crashes, partitions, and the simulator's faults.

use alloc::collections::BTreeSet;
use alloc::{vec, vec::Vec};
use core::mem;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use crate::sim::{Fault, FaultError, Topology};
use crate::{Corruptible, Legitimacy, Network, NetworkError, NodeId, NodeIndex, Noise};

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Stops the node `id`. Its neighbours find out by its silence.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn crash(&mut self, id: NodeId) -> Result<(), NetworkError> {
        self.stop(self.locate(id)?);
        self.update_working();
        Ok(())
    }

    /// Starts the node `id` afresh, whether or not it had crashed.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn restart(&mut self, id: NodeId) -> Result<(), NetworkError> {
        let at = self.locate(id)?;
        self.stop(at);
        self.boot(at);
        self.update_working();
        Ok(())
    }

    /// Restarts the node `id` with a [saved `state`](crate::net::Node::set_state).
    ///
    /// # Errors
    /// If there is no such node.
    pub fn restart_with(&mut self, id: NodeId, state: A::State) -> Result<(), NetworkError> {
        self.restart(id)?;
        self.adjust(self.locate(id)?, |node| node.set_state(state));
        Ok(())
    }

    /// Loses all that is sent between `side` and the rest, until [`heal`](Self::heal).
    ///
    /// # Errors
    /// If `side` has an unknown node.
    pub fn partition(&mut self, side: &[NodeId]) -> Result<(), NetworkError> {
        let mut topology = self.topology();
        topology.partition(side)?;
        self.severed = severed_ends(&topology);
        self.update_working();
        Ok(())
    }

    /// Ends all partitions.
    pub fn heal(&mut self) {
        self.severed.clear();
        self.update_working();
    }

    /// Lets the simulator's `faults` strike, in order and at one instant.
    ///
    /// Both ends are told of a new link or weight. A link or node that is removed just falls
    /// silent, and its neighbours find out by the timeout. Corruption reaches the states of running
    /// nodes; for copies and counters there is [`scramble`](Self::scramble).
    ///
    /// # Errors
    /// If a fault names what does not exist at its turn, or adds what does. Then none strikes.
    pub fn strike(
        &mut self,
        faults: impl IntoIterator<Item = Fault<A::Weight>>,
    ) -> Result<(), FaultError>
    where
        A: Corruptible,
    {
        let faults = Vec::from_iter(faults);
        let mut crashed: BTreeSet<NodeId> =
            self.network.ids().iter().copied().filter(|&id| self.node(id).is_none()).collect();
        let mut reweighed = Vec::new();
        for fault in &faults {
            match *fault {
                Fault::AddLink(a, b, _) | Fault::SetWeight(a, b, _) => {
                    reweighed.extend([(a, b), (b, a)]);
                }
                Fault::AddNode(id) => _ = crashed.remove(&id),
                _ => {}
            }
        }
        let mut topology = self.topology();
        let (_, victims) = topology.strike(faults, |id| !crashed.contains(&id), &mut self.rng)?;
        self.severed = severed_ends(&topology);
        topology.heal();
        self.settings.measured.retain(|end, _| !reweighed.contains(end));
        self.move_to(topology.network()?, &topology.added);

        let told: BTreeSet<NodeIndex> =
            reweighed.iter().filter_map(|&(id, _)| self.network.index_of(id)).collect();
        told.into_iter().for_each(|at| self.hand_out_links(at));
        let seed = self.rng.next_u64();
        for id in victims {
            let at = self.locate(id)?;
            let state = self.algorithm.arbitrary_state(&mut Noise::new(&self.network, at, seed));
            self.adjust(at, |node| node.write(state));
        }
        self.update_working();
        Ok(())
    }

    fn stop(&mut self, at: NodeIndex) {
        if let Some(node) = self.nodes[at.get()].take() {
            self.traffic_of_crashed = self.traffic_of_crashed + node.traffic();
        }
        self.set_alarm(at);
    }

    fn topology(&self) -> Topology<A::Weight> {
        let links = self.network.links().map(|(a, b, weight)| (a, b, weight.clone()));
        let (carrying, severed): (Vec<_>, _) = links.partition(|&(a, b, _)| self.carries(a, b));
        let carrying = Network::new(self.network.ids().iter().copied(), carrying);
        Topology::new(&carrying.expect("a part of a network is a network"), severed)
    }

    /// Carries the nodes and datagrams over to `network`, where the indices may differ.
    fn move_to(&mut self, network: Network<A::Weight>, added: &BTreeSet<NodeId>) {
        let new_index = |&id: &NodeId| network.index_of(id).filter(|_| !added.contains(&id));
        let moved_to: Vec<Option<NodeIndex>> = self.network.ids().iter().map(new_index).collect();
        let mut nodes: Vec<_> = network.indices().map(|_| None).collect();
        for old in self.network.indices() {
            match moved_to[old.get()] {
                Some(new) => mem::swap(&mut nodes[new.get()], &mut self.nodes[old.get()]),
                None => self.stop(old),
            }
        }
        self.in_flight.retain(|_, (to, _)| moved_to[to.get()].map(|new| *to = new).is_some());
        (self.alarms, self.alarm_of) = (BTreeSet::new(), vec![None; nodes.len()]);
        (self.network, self.nodes) = (network, nodes);
        for at in self.network.indices() {
            if added.contains(&self.network.id(at)) { self.boot(at) } else { self.set_alarm(at) }
        }
    }
}

fn severed_ends<W>(topology: &Topology<W>) -> BTreeSet<(NodeId, NodeId)> {
    topology.severed.iter().map(|&(a, b, _)| (a, b)).collect()
}
