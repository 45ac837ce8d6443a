use alloc::vec::Vec;

use crate::model::rng::mix;
use crate::{Algorithm, Network, NodeId, NodeIndex, Rng};

/// An algorithm whose states can be drawn at random, for arbitrary starts and for faults.
///
/// If the states can be listed, implement [`Enumerable`](crate::domain::Enumerable) instead.
pub trait Corruptible: Algorithm {
    /// Any state that a fault could leave in the node [`Noise::id`].
    ///
    /// Cover the whole domain of every variable: a generator that spares the algorithm hides
    /// its bugs.
    fn arbitrary_state(&self, noise: &mut Noise<'_, Self::Weight>) -> Self::State;
}

/// The makings of a corrupted state for one node.
///
/// Its values span their whole type but lean toward the plausible, because a near miss fools an
/// algorithm more often than plain garbage does.
#[derive(Debug)]
pub struct Noise<'a, W = ()> {
    pub(crate) network: &'a Network<W>,
    pub(crate) node: NodeIndex,
    rng: Rng,
}

impl<'a, W> Noise<'a, W> {
    /// Noise for the node at `node`. It depends on `seed` and the node's id, not on other draws.
    pub fn new(network: &'a Network<W>, node: NodeIndex, seed: u64) -> Self {
        Self { network, node, rng: Rng::new(mix(!seed, network.id(node).0)) }
    }

    /// The id of the node being corrupted.
    pub fn id(&self) -> NodeId {
        self.network.id(self.node)
    }

    /// The generator, for whatever the other methods do not cover.
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }

    /// Any id: a neighbour's, this node's, a distant node's, or one that does not exist.
    pub fn any_id(&mut self) -> NodeId {
        let real = match self.rng.below(8) {
            0..=3 => self.any_link().map(|(_, far, _)| far),
            4 => Some(self.id()),
            5 => self.rng.pick(self.network.ids()).copied(),
            _ => None,
        };
        real.unwrap_or_else(|| NodeId(self.any_number(u64::MAX)))
    }

    /// Any pointer: `None`, or [any id](Self::any_id).
    pub fn any_pointer(&mut self) -> Option<NodeId> {
        (!self.rng.one_in(5)).then(|| self.any_id())
    }

    /// Any number up to `max`: small, about the network's size, huge, or right at the limit.
    pub fn any_number(&mut self, max: u64) -> u64 {
        let number = match self.rng.below(8) {
            0..=3 => self.rng.below(4),
            4 | 5 => self.rng.below(2 * self.network.node_count() as u64),
            6 => max.saturating_sub(self.rng.below(3)),
            _ => self.rng.below(max),
        };
        number.min(max)
    }

    /// [Any number](Self::any_number) of 32 bits.
    pub fn any_u32(&mut self) -> u32 {
        self.any_number(u32::MAX.into()) as u32
    }

    /// One of this node's real links, as `(this node, neighbour, weight)`, if it has any.
    pub fn any_link(&mut self) -> Option<(NodeId, NodeId, &'a W)> {
        let (ports, weights) = self.network.adjacency(self.node);
        let at = self.rng.below(ports.len() as u64) as usize;
        Some((self.id(), ports.get(at)?.id, &weights[at]))
    }

    /// The weight of any link of the network, if it has any.
    pub fn any_weight(&mut self) -> Option<&'a W> {
        self.rng.pick(self.network.all_weights())
    }
}

/// The clean state of every node, in the network's order.
pub fn clean_states<A: Algorithm>(algorithm: &A, network: &Network<A::Weight>) -> Vec<A::State> {
    network.ids().iter().map(|&id| algorithm.clean_state(id)).collect()
}

/// An arbitrary state for every node, in the network's order.
pub fn arbitrary_states<A: Corruptible>(
    algorithm: &A,
    network: &Network<A::Weight>,
    seed: u64,
) -> Vec<A::State> {
    network
        .indices()
        .map(|node| algorithm.arbitrary_state(&mut Noise::new(network, node, seed)))
        .collect()
}
