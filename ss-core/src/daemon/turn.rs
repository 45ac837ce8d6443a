use alloc::vec::Vec;
use core::fmt;

use crate::engine::Engine;
use crate::{Algorithm, Configuration, Move, Network, NodeIndex, Rng};

/// What a daemon sees before a step.
pub struct Turn<'a, A: Algorithm>(pub(crate) &'a Engine<A>);

impl<'a, A: Algorithm> Turn<'a, A> {
    /// The enabled nodes, in an order that the run so far determines.
    #[inline]
    pub fn enabled(&self) -> &'a [NodeIndex] {
        self.0.enabled()
    }

    /// The moves open to `node`: none if it is disabled, or not in the network.
    #[inline]
    pub fn moves(&self, node: NodeIndex) -> &'a [Move<A::State>] {
        self.0.moves_of(node)
    }

    /// Whether `node` has an enabled rule.
    #[inline]
    pub fn is_enabled(&self, node: NodeIndex) -> bool {
        self.0.is_enabled(node)
    }

    /// The nodes that the last step enabled, or moved and left enabled, so that a daemon can
    /// keep its own queue without a pass over all nodes.
    ///
    /// `None` at the start and after a fault or a replayed step: forget every [`NodeIndex`] and
    /// start again from [`enabled`](Self::enabled).
    #[inline]
    pub fn newly_enabled(&self) -> Option<&'a [NodeIndex]> {
        self.0.newly_enabled()
    }

    /// The algorithm.
    pub fn algorithm(&self) -> &'a A {
        &self.0.algorithm
    }

    /// The network.
    #[inline]
    pub fn network(&self) -> &'a Network<A::Weight> {
        &self.0.network
    }

    /// All states.
    pub fn configuration(&self) -> Configuration<'a, A::State, A::Weight> {
        self.0.configuration()
    }
}

impl<A: Algorithm> fmt::Debug for Turn<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Turn").field("enabled", &self.enabled()).finish_non_exhaustive()
    }
}

/// The nodes that a daemon chooses for one step, and the dice that it chooses with.
#[derive(Clone, Debug)]
pub struct Selection {
    /// Each node with its move, or `None` to leave that to the seed.
    pub(crate) chosen: Vec<(NodeIndex, Option<u32>)>,
    pub(crate) rng: Rng,
}

impl Selection {
    /// Lets `node` move. If several of its rules are enabled, the seed picks one.
    #[inline]
    pub fn push(&mut self, node: NodeIndex) {
        self.chosen.push((node, None));
    }

    /// Lets `node` make the move at `choice` in [`Turn::moves`]. Ignored if there is none.
    pub fn push_move(&mut self, node: NodeIndex, choice: usize) {
        self.chosen.push((node, Some(u32::try_from(choice).unwrap_or(u32::MAX))));
    }

    /// Whether no node has been chosen yet.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.chosen.is_empty()
    }

    /// The run's seeded generator. It is saved in snapshots.
    #[inline]
    pub fn rng(&mut self) -> &mut Rng {
        &mut self.rng
    }
}

impl Extend<NodeIndex> for Selection {
    #[inline]
    fn extend<I: IntoIterator<Item = NodeIndex>>(&mut self, nodes: I) {
        self.chosen.extend(nodes.into_iter().map(|node| (node, None)));
    }
}
