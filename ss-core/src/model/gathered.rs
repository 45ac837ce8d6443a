use core::fmt::{self, Debug};

use smallvec::SmallVec;

use crate::{Neighbor, NodeId, View};

/// The [`View`] that a closure gets, as a closure cannot be generic.
pub struct Node<'a, S, W = ()> {
    id: NodeId,
    state: &'a S,
    neighbors: &'a [Neighbor<'a, S, W>],
    draw: &'a dyn Fn(u32) -> u32,
}

impl<S: 'static, W: 'static> Node<'_, S, W> {
    pub(crate) fn show<R>(view: &impl View<S, W>, to: &dyn Fn(&Node<'_, S, W>) -> R) -> R {
        let neighbors: SmallVec<[_; 8]> = view.neighbors().collect();
        let draw = &|sides| view.draw(sides);
        to(&Node { id: view.id(), state: view.state(), neighbors: &neighbors, draw })
    }
}

impl<S: 'static, W: 'static> View<S, W> for Node<'_, S, W> {
    #[inline]
    fn id(&self) -> NodeId {
        self.id
    }

    #[inline]
    fn state(&self) -> &S {
        self.state
    }

    #[inline]
    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, W>> {
        self.neighbors.iter().copied()
    }

    #[inline]
    fn neighbor(&self, id: NodeId) -> Option<Neighbor<'_, S, W>> {
        let at = self.neighbors.binary_search_by_key(&id, |neighbor| neighbor.id).ok()?;
        Some(self.neighbors[at])
    }

    #[inline]
    fn draw(&self, sides: u32) -> u32 {
        (self.draw)(sides)
    }
}

impl<S: Debug, W: Debug> Debug for Node<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("id", &self.id)
            .field("state", self.state)
            .field("neighbors", &self.neighbors)
            .finish()
    }
}
