//! Crashes, partitions, garbage, and the simulator's faults.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;
use core::mem;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use super::medium::Medium;
use crate::model::fault::{Fault, FaultError};
use crate::model::topology::Topology;
use crate::{Corruptible, Legitimacy, Network, NetworkError, NodeId, NodeIndex, Noise, Rng};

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
        let mut topology = topology_of(&self.network, &self.medium);
        topology.partition(side)?;
        self.medium.set_severed(severed_ends(&topology));
        self.update_working();
        Ok(())
    }

    /// Ends all partitions.
    pub fn heal(&mut self) {
        self.medium.set_severed(Vec::new());
        self.update_working();
    }

    /// Fills every state, copy, counter, challenge and estimate with garbage, and every link with datagrams
    /// of garbage, both well-formed and not. Under a key the well-formed ones have a valid MAC.
    ///
    /// If [messages](Self::enable_messages) are enabled, it covers their variables and the node's timers
    /// too. A host may then get a message that nobody sent, or a wrong outcome.
    pub fn scramble(&mut self)
    where
        A: Corruptible,
    {
        for at in self.network.indices() {
            let Some(node) = &mut self.nodes[at.get()] else { continue };
            for datagram in node.scramble(&self.network, &mut self.medium.rng) {
                self.medium.dispatch(at, datagram);
            }
            self.set_alarm(at);
        }
    }

    /// Lets the simulator's `faults` strike, in order and at one instant.
    ///
    /// Both ends are told of a new link or weight. A link or node that is removed just falls
    /// silent, and its neighbours find out by the timeout. Corruption reaches the states of running
    /// nodes; for copies and counters there is [`scramble`](Self::scramble).
    ///
    /// # Errors
    /// If a fault names what does not exist when it is applied, or adds what does. Then none strikes.
    pub fn strike(
        &mut self,
        faults: impl IntoIterator<Item = Fault<A::Weight>>,
    ) -> Result<(), FaultError>
    where
        A: Corruptible,
    {
        self.strike_all(Vec::from_iter(faults))
    }

    fn strike_all(&mut self, faults: Vec<Fault<A::Weight>>) -> Result<(), FaultError>
    where
        A: Corruptible,
    {
        let reweighed = reweighed_ends(&faults);
        let crashed = crashed_throughout(&self.network, &self.run_flags(), &faults);
        let mut topology = topology_of(&self.network, &self.medium);
        let victims = strike_running(&mut topology, faults, &crashed, &mut self.medium.rng)?;
        // The network keeps the links that are cut, and the medium drops what is sent on them.
        self.medium.set_severed(severed_ends(&topology));
        topology.heal();
        self.settings.measured.forget(&reweighed);
        self.move_to(topology.network()?, &topology.added);

        for at in owners_of(&reweighed, &self.network) {
            self.hand_out_links(at);
        }
        let seed = self.medium.rng.next_u64();
        for id in victims {
            let at = self.locate(id)?;
            let state = self.algorithm.arbitrary_state(&mut Noise::new(&self.network, at, seed));
            self.adjust(at, |node| _ = node.write(state));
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

    /// Carries the nodes and datagrams over to `network`, where the indices may differ.
    fn move_to(&mut self, network: Network<A::Weight>, added: &BTreeSet<NodeId>) {
        let new_index = new_indices(&self.network, &network, added);
        let mut nodes = Self::no_nodes(network.node_count());
        for old in self.network.indices() {
            match new_index[old.get()] {
                Some(new) => mem::swap(&mut nodes[new.get()], &mut self.nodes[old.get()]),
                None => self.stop(old),
            }
        }
        self.medium.renumber(&new_index, nodes.len());
        self.network = network;
        self.nodes = nodes;
        for at in self.network.indices() {
            if added.contains(&self.network.id(at)) { self.boot(at) } else { self.set_alarm(at) }
        }
    }
}

// These are generic in the weight alone, so that algorithms share their code.

fn topology_of<W: Clone>(network: &Network<W>, medium: &Medium) -> Topology<W> {
    let links = network.links().map(|(a, b, weight)| (a, b, weight.clone()));
    let (severed, carrying): (Vec<_>, Vec<_>) =
        links.partition(|&(a, b, _)| medium.is_severed(a, b));
    let carrying = Network::new(network.ids().iter().copied(), carrying);
    Topology::new(&carrying.expect("a part of a network is a network"), severed)
}

fn severed_ends<W>(topology: &Topology<W>) -> Vec<(NodeId, NodeId)> {
    topology.severed.iter().map(|&(a, b, _)| (a, b)).collect()
}

/// Applies `faults` to `topology`, and returns the nodes to corrupt.
fn strike_running<W: Clone>(
    topology: &mut Topology<W>,
    faults: Vec<Fault<W>>,
    crashed: &BTreeSet<NodeId>,
    rng: &mut Rng,
) -> Result<Vec<NodeId>, FaultError> {
    let (_, victims) = topology.strike(faults, |id| !crashed.contains(&id), rng)?;
    Ok(victims.into_iter().collect())
}

/// Both `(node, neighbour)` of each link that `faults` add or give a new weight.
fn reweighed_ends<W>(faults: &[Fault<W>]) -> Vec<(NodeId, NodeId)> {
    let mut ends = Vec::new();
    for fault in faults {
        if let Fault::AddLink(a, b, _) | Fault::SetWeight(a, b, _) = *fault {
            ends.extend([(a, b), (b, a)]);
        }
    }
    ends
}

/// The nodes that those `(node, neighbour)` belong to, each once and in order.
fn owners_of<W>(ends: &[(NodeId, NodeId)], network: &Network<W>) -> BTreeSet<NodeIndex> {
    ends.iter().filter_map(|&(id, _)| network.index_of(id)).collect()
}

/// The nodes that do not run, and that `faults` do not add anew.
fn crashed_throughout<W>(
    network: &Network<W>,
    runs: &[bool],
    faults: &[Fault<W>],
) -> BTreeSet<NodeId> {
    let stopped = network.indices().filter(|at| !runs[at.get()]);
    let mut crashed: BTreeSet<NodeId> = stopped.map(|at| network.id(at)).collect();
    for fault in faults {
        if let Fault::AddNode(id) = fault {
            crashed.remove(id);
        }
    }
    crashed
}

/// Each node of `old` in `new`. One that was removed and `added` again is another node.
fn new_indices<W>(
    old: &Network<W>,
    new: &Network<W>,
    added: &BTreeSet<NodeId>,
) -> Vec<Option<NodeIndex>> {
    old.ids().iter().map(|id| if added.contains(id) { None } else { new.index_of(*id) }).collect()
}
