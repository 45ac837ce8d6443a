//! What the hosts give their nodes, at once and at every start.

use alloc::collections::BTreeMap;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use crate::net::{Config, Keys, Node};
use crate::{Algorithm, Legitimacy, Network, NetworkError, NodeId, NodeIndex, Rng};

pub(super) struct Settings<A: Algorithm> {
    keys: KeyAssignment,
    /// Of the nodes that do not have the network's.
    configs: BTreeMap<NodeId, Config>,
    has_messages: bool,
    agree_on_weights: Option<fn(&mut Node<A>)>,
    pub(super) measured: MeasuredWeights<A::Weight>,
}

impl<A: Algorithm> Default for Settings<A> {
    fn default() -> Self {
        Self {
            keys: KeyAssignment::new(None),
            configs: BTreeMap::new(),
            has_messages: false,
            agree_on_weights: None,
            measured: MeasuredWeights(BTreeMap::new()),
        }
    }
}

/// Which node has which keys.
struct KeyAssignment {
    common: Option<Keys>,
    exceptions: BTreeMap<NodeId, Keys>,
}

impl KeyAssignment {
    fn new(common: Option<Keys>) -> Self {
        Self { common, exceptions: BTreeMap::new() }
    }

    fn set(&mut self, id: NodeId, keys: Keys) {
        self.exceptions.insert(id, keys);
    }

    /// The node's keys if it has any, and new randomness to go with them.
    fn draw(&self, id: NodeId, rng: &mut Rng) -> Option<(Keys, [u8; 32])> {
        let keys = self.exceptions.get(&id).or(self.common.as_ref())?;
        Some((keys.clone(), randomness(rng)))
    }
}

fn randomness(rng: &mut Rng) -> [u8; 32] {
    core::array::from_fn(|_| rng.next_u64() as u8)
}

/// By `(node, neighbour)`, where the node has a weight of its own for the link.
pub(super) struct MeasuredWeights<W>(BTreeMap<(NodeId, NodeId), W>);

impl<W> MeasuredWeights<W> {
    pub(super) fn forget(&mut self, ends: &[(NodeId, NodeId)]) {
        self.0.retain(|end, _| !ends.contains(end));
    }
}

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Gives [`keys`](Node::set_keys) to all nodes, also to those that start later.
    pub fn set_keys(&mut self, keys: Keys) {
        self.settings.keys = KeyAssignment::new(Some(keys));
        for at in self.network.indices() {
            self.hand_out_keys(at);
        }
    }

    /// Gives `keys` to the node `id` alone, as in the middle of a change of key.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_keys_of(&mut self, id: NodeId, keys: Keys) -> Result<(), NetworkError> {
        let at = self.locate(id)?;
        self.settings.keys.set(id, keys);
        self.hand_out_keys(at);
        Ok(())
    }

    /// Gives the node `id` a `config` of its own, and restarts it with that if it runs. The seed stays
    /// the network's.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_config_of(&mut self, id: NodeId, config: Config) -> Result<(), NetworkError> {
        self.locate(id)?;
        self.settings.configs.insert(id, config.seed(self.config.seed));
        if self.node(id).is_some() { self.restart(id) } else { Ok(()) }
    }

    /// [Enables messages](Node::enable_messages) on all nodes, also on those that start later.
    pub fn enable_messages(&mut self) {
        self.settings.has_messages = true;
        for node in self.nodes.iter_mut().flatten() {
            node.enable_messages(randomness(&mut self.medium.rng));
        }
    }

    /// Lets all nodes [agree on weights](Node::agree_on_weights), also those that start later.
    pub fn agree_on_weights(&mut self)
    where
        A::Weight: Ord + Serialize + DeserializeOwned,
    {
        self.settings.agree_on_weights = Some(Node::agree_on_weights);
        self.nodes.iter_mut().flatten().for_each(Node::agree_on_weights);
    }

    /// Gives each end of each link a weight of its own: `measure(node, neighbor, weight so far)`.
    /// The states are then judged by the larger of the two.
    pub fn measure_weights(
        &mut self,
        mut measure: impl FnMut(NodeId, NodeId, &A::Weight) -> A::Weight,
    ) where
        A::Weight: Ord,
    {
        let measured = &mut self.settings.measured.0;
        let links = self.network.links().map(|(a, b, weight)| {
            let [at_a, at_b] = [(a, b), (b, a)].map(|end| {
                let own = measure(end.0, end.1, measured.get(&end).unwrap_or(weight));
                measured.insert(end, own.clone());
                own
            });
            (a, b, at_a.max(at_b))
        });
        self.network = Network::new(self.network.ids().iter().copied(), links)
            .expect("other weights leave it a network");
        self.network.indices().for_each(|at| self.hand_out_links(at));
        self.update_working();
    }

    pub(super) fn boot(&mut self, at: NodeIndex) {
        let id = self.network.id(at);
        let config = *self.settings.configs.get(&id).unwrap_or(&self.config);
        let mut node = Node::new(self.algorithm.clone(), id, config);
        if self.settings.has_messages {
            node.enable_messages(randomness(&mut self.medium.rng));
        }
        if let Some(agree_on_weights) = self.settings.agree_on_weights {
            agree_on_weights(&mut node);
        }
        self.nodes[at.get()] = Some(node);
        self.hand_out_links(at);
        self.hand_out_keys(at);
    }

    pub(super) fn hand_out_links(&mut self, at: NodeIndex) {
        if let Some(node) = &mut self.nodes[at.get()] {
            for (neighbor, weight) in self.network.neighbors(at) {
                let neighbor = self.network.id(neighbor);
                let weight = self.settings.measured.0.get(&(node.id(), neighbor)).unwrap_or(weight);
                node.set_link(neighbor, weight.clone(), self.medium.now);
            }
        }
        self.set_alarm(at);
    }

    fn hand_out_keys(&mut self, at: NodeIndex) {
        let id = self.network.id(at);
        if let Some((keys, randomness)) = self.settings.keys.draw(id, &mut self.medium.rng) {
            self.adjust(at, |node| node.set_keys(keys, randomness));
        }
    }
}
