//! What the hosts give their nodes, at once and at every start.

use alloc::collections::BTreeMap;

use serde::{Serialize, de::DeserializeOwned};

use super::VirtualNetwork;
use crate::net::{Keys, Node};
use crate::{Algorithm, Legitimacy, Network, NetworkError, NodeId, NodeIndex};

pub(super) struct Settings<A: Algorithm> {
    keys: Option<Keys>,
    keys_of: BTreeMap<NodeId, Keys>,
    agree_on_weights: Option<fn(&mut Node<A>)>,
    /// By `(node, neighbour)`, where the node has a weight of its own.
    pub(super) measured: BTreeMap<(NodeId, NodeId), A::Weight>,
}

impl<A: Algorithm> Default for Settings<A> {
    fn default() -> Self {
        Self {
            keys: None,
            keys_of: BTreeMap::new(),
            agree_on_weights: None,
            measured: BTreeMap::new(),
        }
    }
}

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Gives [`keys`](Node::set_keys) to all nodes, also to those that start later.
    pub fn set_keys(&mut self, keys: Keys) {
        self.settings.keys = Some(keys);
        self.settings.keys_of.clear();
        self.network.indices().for_each(|at| self.hand_out_keys(at));
    }

    /// Gives `keys` to the node `id` alone, as in the middle of a change of key.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_keys_of(&mut self, id: NodeId, keys: Keys) -> Result<(), NetworkError> {
        let at = self.locate(id)?;
        self.settings.keys_of.insert(id, keys);
        self.hand_out_keys(at);
        Ok(())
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
        let measured = &mut self.settings.measured;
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
        let mut node = Node::new(self.algorithm.clone(), self.network.id(at), self.config);
        self.settings.agree_on_weights.inspect(|agree| agree(&mut node));
        self.nodes[at.get()] = Some(node);
        self.hand_out_links(at);
        self.hand_out_keys(at);
    }

    pub(super) fn hand_out_links(&mut self, at: NodeIndex) {
        if let Some(node) = &mut self.nodes[at.get()] {
            for (neighbor, weight) in self.network.neighbors(at) {
                let neighbor = self.network.id(neighbor);
                let weight = self.settings.measured.get(&(node.id(), neighbor)).unwrap_or(weight);
                node.set_link(neighbor, weight.clone(), self.now);
            }
        }
        self.set_alarm(at);
    }

    fn hand_out_keys(&mut self, at: NodeIndex) {
        let Settings { keys, keys_of, .. } = &self.settings;
        if let Some(keys) = keys_of.get(&self.network.id(at)).or(keys.as_ref()).cloned() {
            let randomness = core::array::from_fn(|_| self.rng.next_u64() as u8);
            self.adjust(at, |node| node.set_keys(keys, randomness));
        }
    }
}
