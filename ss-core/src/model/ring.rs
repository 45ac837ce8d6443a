use crate::{Network, NetworkError, NodeId, View};

/// An oriented ring of the nodes `0..size`. Keep one in your algorithm to tell left from right.
///
/// ```
/// use ss_core::{NodeId, Ring};
///
/// let ring = Ring::new(5);
/// assert_eq!(ring.predecessor(NodeId(0)), NodeId(4));
/// assert_eq!(ring.network()?.link_count(), 5);
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ring {
    size: u64,
}

impl Ring {
    /// The ring of `size` nodes.
    pub fn new(size: u32) -> Self {
        Self { size: size.into() }
    }

    /// The node before `id`.
    #[inline]
    pub fn predecessor(self, id: NodeId) -> NodeId {
        NodeId(if id.0 == 0 { self.size } else { id.0 }.saturating_sub(1))
    }

    /// The node after `id`.
    #[inline]
    pub fn successor(self, id: NodeId) -> NodeId {
        let next = id.0.saturating_add(1);
        NodeId(if next < self.size { next } else { 0 })
    }

    /// The state of the [predecessor](Self::predecessor) of `node`, unless no link leads there.
    #[inline]
    pub fn left<S: 'static, W: 'static>(self, node: &impl View<S, W>) -> Option<&S> {
        Some(node.neighbor(self.predecessor(node.id()))?.state)
    }

    /// The state of the [successor](Self::successor) of `node`, unless no link leads there.
    #[inline]
    pub fn right<S: 'static, W: 'static>(self, node: &impl View<S, W>) -> Option<&S> {
        Some(node.neighbor(self.successor(node.id()))?.state)
    }

    /// The ring as a network. Two nodes share one link, and a single node has none.
    ///
    /// # Errors
    /// If the ring has more links than a network holds.
    pub fn network(self) -> Result<Network, NetworkError> {
        let link_count = if self.size > 2 { self.size } else { self.size.saturating_sub(1) };
        let links = (0..link_count).map(|id| (id, self.successor(NodeId(id)).0, ()));
        Network::new(0..self.size, links)
    }
}
