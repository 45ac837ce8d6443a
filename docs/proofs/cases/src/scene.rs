//! A view that owns its states, so that any of them can be changed.

use ss_core::{Neighbor, Network, NodeId, NodeIndex, View};
use ss_mst::Key;

use crate::text::Text;

/// One node and its neighbours. It gives no hint of what has changed, so the rules skip nothing.
#[derive(Clone)]
pub struct Scene<S> {
    pub id: NodeId,
    pub state: S,
    /// By rising id, each with the weight of the link to it.
    pub peers: Vec<(NodeId, S, u64)>,
}

impl<S: Clone> Scene<S> {
    pub fn new(id: NodeId, state: S, peers: impl IntoIterator<Item = (NodeId, S, u64)>) -> Self {
        let mut peers = Vec::from_iter(peers);
        peers.sort_by_key(|&(id, ..)| id);
        Self { id, state, peers }
    }

    /// What `node` sees of `states`.
    pub fn of(network: &Network<u64>, states: &[S], node: NodeIndex) -> Self {
        let peers = network
            .neighbors(node)
            .map(|(peer, &weight)| (network.id(peer), states[peer.get()].clone(), weight));
        Self::new(network.id(node), states[node.get()].clone(), peers)
    }

    /// The neighbour at the place `at`, and after the last of them the node itself.
    pub fn member(&mut self, at: usize) -> (NodeId, &mut S) {
        match self.peers.get_mut(at) {
            Some((id, state, _)) => (*id, state),
            None => (self.id, &mut self.state),
        }
    }

    /// The same scene after `change` to the state of the node `id`.
    pub fn with(mut self, id: NodeId, change: impl FnOnce(&mut S)) -> Self {
        let at = self.peers.iter().position(|&(peer, ..)| peer == id);
        change(self.member(at.unwrap_or(self.peers.len())).1);
        self
    }

    pub fn edges(&self) -> Vec<Key<u64>> {
        self.peers.iter().map(|&(peer, _, weight)| Key::new(weight, self.id, peer)).collect()
    }
}

impl<S: 'static> View<S, u64> for Scene<S> {
    fn id(&self) -> NodeId {
        self.id
    }

    fn state(&self) -> &S {
        &self.state
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, u64>> {
        self.peers.iter().map(|(id, state, weight)| Neighbor::new(*id, state, weight))
    }

    fn draw(&self, _: u32) -> u32 {
        panic!("a rule has drawn a random number, which the Coq model does not allow")
    }
}

impl<S: Text> Text for Scene<S> {
    fn write(&self, line: &mut String) {
        (self.id, &self.state, &self.peers).write(line);
    }
}
