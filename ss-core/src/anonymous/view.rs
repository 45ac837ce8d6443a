//! A node's view with ports in place of ids.

use core::fmt::{self, Debug};

use smallvec::SmallVec;

use super::{Port, PortNumbering};
use crate::{Neighbor, View};

/// All that an anonymous node knows of one neighbour.
#[derive(Debug)]
#[non_exhaustive]
pub struct AnonymousNeighbor<'a, S, W = ()> {
    /// The port at which this node sees the neighbour.
    pub port: Port,
    /// The port at which the neighbour sees this node. It tells whether a pointer in the
    /// neighbour's state leads here. An algorithm for a model without it need not read it.
    pub back_port: Port,
    /// The neighbour's state.
    pub state: &'a S,
    /// The weight of the link to it.
    pub weight: &'a W,
}

impl<S, W> Clone for AnonymousNeighbor<'_, S, W> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S, W> Copy for AnonymousNeighbor<'_, S, W> {}

/// All that an anonymous rule may read: a [`View`] with ports in place of ids.
pub struct AnonymousNode<'a, S, W = ()> {
    state: &'a S,
    /// By rising port, so that their order says nothing of their ids.
    neighbors: SmallVec<[AnonymousNeighbor<'a, S, W>; 8]>,
    dice: &'a dyn Draws<S, W>,
}

/// The one method of a [`View`] that is left to call, in a form that can be `dyn`.
trait Draws<S, W> {
    fn roll(&self, sides: u32) -> u32;
}

impl<S: 'static, W: 'static, V: View<S, W>> Draws<S, W> for V {
    fn roll(&self, sides: u32) -> u32 {
        self.draw(sides)
    }
}

impl PortNumbering {
    /// What `node` sees by port. Use it in a condition of legitimacy, in the long form, or where
    /// one node is a root and only the others are alike.
    ///
    /// ```
    /// use ss_core::anonymous::{Port, PortNumbering};
    /// use ss_core::{protocol::Protocol, *};
    ///
    /// let ring = Ring::new(3).network()?;
    /// let ports = PortNumbering::by_key(&ring, |_, neighbor| neighbor);
    /// let follow = Protocol::new("follow the root", 0..3, move |node| {
    ///     let (is_root, node) = (node.id() == NodeId(0), ports.view(node));
    ///     let Some(first) = node.neighbor(Port(0)) else { return Moves::none() };
    ///     Rule::new("Copy").when(!is_root && first.state != node.state(), || *first.state)
    /// });
    /// assert!(is_legitimate(&follow, &ring, &[2, 2, 2]) && !is_legitimate(&follow, &ring, &[2, 1, 1]));
    /// # Ok::<(), NetworkError>(())
    /// ```
    pub fn view<'a, S: 'static, W: 'static>(
        &self,
        node: &'a impl View<S, W>,
    ) -> AnonymousNode<'a, S, W> {
        let ports_to = self.ports_at(node.id());
        let by_port = |Neighbor { id, state, weight }| {
            let [port, back_port] = ports_to(id);
            AnonymousNeighbor { port, back_port, state, weight }
        };
        let mut neighbors = SmallVec::from_iter(node.neighbors().map(by_port));
        neighbors.sort_unstable_by_key(|neighbor: &AnonymousNeighbor<'_, S, W>| neighbor.port);
        AnonymousNode { state: node.state(), neighbors, dice: node }
    }
}

impl<'a, S, W> AnonymousNode<'a, S, W> {
    /// This node's state.
    pub fn state(&self) -> &'a S {
        self.state
    }

    /// The neighbours, by rising port.
    pub fn neighbors(
        &self,
    ) -> impl ExactSizeIterator<Item = AnonymousNeighbor<'a, S, W>> + DoubleEndedIterator + Clone
    {
        self.neighbors.iter().copied()
    }

    /// The neighbour at `port`, or `None` if no link is there, as with a corrupted pointer.
    pub fn neighbor(&self, port: Port) -> Option<AnonymousNeighbor<'a, S, W>> {
        let at = self.neighbors.binary_search_by_key(&port, |neighbor| neighbor.port).ok()?;
        Some(self.neighbors[at])
    }

    /// A random number in `0..sides`, as [`View::draw`].
    pub fn draw(&self, sides: u32) -> u32 {
        self.dice.roll(sides)
    }
}

impl<S: Debug, W: Debug> Debug for AnonymousNode<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("AnonymousNode")
            .field("state", self.state)
            .field("neighbors", &self.neighbors)
            .finish()
    }
}
