//! The variables of a tree's node.

use alloc::vec::Vec;

use ss_core::{NodeId, Noise};

/// One node's variables in a [`Tree`](super::Tree) whose metric has costs of type `C`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Place<C> {
    /// The node's part in a repair.
    pub status: Status,
    /// The next node on the route; none at a root.
    pub parent: Option<NodeId>,
    /// The route.
    pub route: Route<C>,
    /// Counts on each time that the node freezes.
    pub epoch: Epoch,
    /// The neighbours that this node has seen freezing, by rising id. Empty at rest.
    pub seen: Vec<(NodeId, Epoch)>,
}

/// Where a route leads, and what it costs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Route<C> {
    /// The root.
    pub root: NodeId,
    /// The cost of the way there.
    pub cost: C,
}

/// A neighbour that is in another tree; see [`Place::rival`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rival {
    /// The neighbour.
    pub neighbor: NodeId,
    /// Its root.
    pub root: NodeId,
}

/// A node's part in a repair.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Status {
    /// None.
    Steady,
    /// Has seen a better route, and takes it in its next move if it is still there.
    Tempted,
    /// Has lost its route, and waits for its subtree to freeze.
    Freezing,
    /// Has a frozen subtree, and waits for its parent to restart.
    Frozen,
}

impl Status {
    /// Whether the node offers its route to others.
    #[inline]
    pub(super) fn is_active(self) -> bool {
        matches!(self, Self::Steady | Self::Tempted)
    }
}

/// Tells one freeze of a node from those just before it. It wraps around.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Epoch(pub u8);

impl Epoch {
    pub(super) fn next(self) -> Self {
        Self(self.0.wrapping_add(1))
    }

    fn arbitrary<W>(noise: &mut Noise<'_, W>) -> Self {
        Self(noise.any_number(u8::MAX.into()) as u8)
    }
}

impl<C> Place<C> {
    /// The first of `neighbors` that has another root than this node although both are
    /// [`Steady`](Status::Steady), and that root.
    ///
    /// During a repair this is so for moments. If it lasts, each of the two prefers its own root:
    /// their lists of [preferred roots](super::Tree::prefer_roots) differ, and the network stays
    /// split into two trees. So a host should report it once it has lasted for a timeout.
    ///
    /// ```
    /// use ss_core::{Algorithm, NodeId};
    /// use ss_mst::local::{Hops, Tree};
    ///
    /// let tree: Tree<Hops> = Tree::new(Hops);
    /// let [own, other] = [1, 2].map(|id| tree.clean_state(NodeId(id)));
    /// let rival = own.rival([(NodeId(2), &other)]).unwrap();
    /// assert_eq!((rival.neighbor, rival.root), (NodeId(2), NodeId(2)));
    /// ```
    pub fn rival<'a>(
        &self,
        neighbors: impl IntoIterator<Item = (NodeId, &'a Self)>,
    ) -> Option<Rival>
    where
        C: 'a,
    {
        if self.status != Status::Steady {
            return None;
        }
        let (neighbor, place) = neighbors.into_iter().find(|(_, other)| {
            other.status == Status::Steady && other.route.root != self.route.root
        })?;
        Some(Rival { neighbor, root: place.route.root })
    }

    pub(super) fn of_root(route: Route<C>) -> Self {
        Self { status: Status::Steady, parent: None, route, epoch: Epoch(0), seen: Vec::new() }
    }

    pub(super) fn arbitrary<W>(cost: C, noise: &mut Noise<'_, W>) -> Self {
        let status = match noise.rng().below(6) {
            0 => Status::Tempted,
            1 => Status::Freezing,
            2 => Status::Frozen,
            _ => Status::Steady,
        };
        let entries = noise.rng().below(6).saturating_sub(2);
        Self {
            status,
            parent: noise.any_pointer(),
            route: Route { root: noise.any_id(), cost },
            epoch: Epoch::arbitrary(noise),
            seen: (0..entries).map(|_| (noise.any_id(), Epoch::arbitrary(noise))).collect(),
        }
    }
}
