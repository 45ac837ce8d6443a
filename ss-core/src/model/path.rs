use crate::{Network, NetworkError, NodeId, View};

/// The nodes `0..size` in a line, with 0 on the left: a [`Ring`](crate::Ring) with two ends.
///
/// ```
/// use ss_core::Path;
///
/// assert_eq!(Path::new(5).network()?.link_count(), 4);
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Path {
    size: u64,
}

impl Path {
    /// The path of `size` nodes.
    pub fn new(size: u32) -> Self {
        Self { size: size.into() }
    }

    /// The state of the left neighbour of `node`; `None` at that end, or if the link is gone.
    #[inline]
    pub fn left<S: 'static, W: 'static>(self, node: &impl View<S, W>) -> Option<&S> {
        Some(node.neighbor(NodeId(node.id().0.checked_sub(1)?))?.state)
    }

    /// The state of the right neighbour of `node`; `None` at that end, or if the link is gone.
    #[inline]
    pub fn right<S: 'static, W: 'static>(self, node: &impl View<S, W>) -> Option<&S> {
        let next = node.id().0.checked_add(1).filter(|&next| next < self.size)?;
        Some(node.neighbor(NodeId(next))?.state)
    }

    /// The path as a network.
    ///
    /// # Errors
    /// If the path has more links than a network holds.
    pub fn network(self) -> Result<Network, NetworkError> {
        Network::new(0..self.size, (1..self.size).map(|id| (id - 1, id, ())))
    }
}
