//! The tree as an `ss-core` algorithm, and the order of its routes.

use alloc::{format, string::String, vec::Vec};
use core::marker::PhantomData;

use nca_label::Host;
use ss_core::{Algorithm, Corruptible, Moves, NodeId, Noise, View};

use super::rules::TreeNode;
use super::{Metric, Place, Route};
use crate::Key;

/// A tree of best routes under the metric `M`, over links that carry `W`; the [module](super) has
/// an example.
///
/// Each connected part of the network elects its smallest id as the root, unless it has a
/// [preferred](Self::prefer_roots) one. The tree is silent, and needs no fairness. Once it is
/// right, no single change of the network makes a loop of parents at any step.
///
/// It is legitimate when no rule is enabled and every route is the one that Dijkstra's algorithm
/// finds. A node lists its freezing neighbours, so the state of a hub with about 900 of them
/// outgrows the default datagram, and travels in pieces.
#[derive(Clone, Debug)]
pub struct Tree<M, W = ()> {
    pub(super) metric: M,
    preferred_roots: Vec<NodeId>,
    /// Chooses the order of the ids; 0 for their own.
    shuffle: u64,
    weight: PhantomData<fn(W)>,
}

/// A root's place in the order of preference; the least wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    Preferred(usize),
    ById(NodeId),
}

/// The output of the generator `SplitMix64` after so many `steps` from `seed`. For each number of
/// steps it is a bijection.
fn split_mix(seed: u64, steps: u64) -> u64 {
    let mut bits = seed.wrapping_add(steps.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

impl<M: Metric<W>, W> Tree<M, W> {
    /// The tree under `metric`.
    pub const fn new(metric: M) -> Self {
        Self { metric, preferred_roots: Vec::new(), shuffle: 0, weight: PhantomData }
    }

    /// Makes the first of `roots` that a node can reach its root. They need not exist. Give every
    /// node the same list: where lists differ the network may stay split into several trees, which
    /// [`Place::rival`] detects.
    ///
    /// Lists may differ as long as their first *running* node is the same. So to move the root from
    /// `a` to `b` without a split, give all nodes `[a, b]`; stop `a`; give all nodes `[b, a]`; and
    /// start `a` again.
    #[must_use]
    pub fn prefer_roots(self, roots: impl IntoIterator<Item = impl Into<NodeId>>) -> Self {
        Self { preferred_roots: roots.into_iter().map(Into::into).collect(), ..self }
    }

    /// Orders the ids by a hash that `shuffle` chooses, to elect the root and to choose among equally
    /// good parents. The hash is a bijection, so this is the usual algorithm on renamed ids, as long as
    /// the metric does not read them.
    #[cfg(feature = "mesh")]
    pub(crate) fn shuffle_ids(self, shuffle: u64) -> Self {
        Self { shuffle, ..self }
    }

    pub(super) fn is_shuffled(&self) -> bool {
        self.shuffle != 0
    }

    /// What `id` is ordered by. Nodes of different releases must agree on it.
    #[inline]
    pub(super) fn renamed(&self, id: NodeId) -> NodeId {
        if self.is_shuffled() { NodeId(split_mix(id.0, self.shuffle)) } else { id }
    }

    /// Routes compare by this: by root first, and then by cost.
    #[inline]
    pub(super) fn order<'a>(&self, route: &'a Route<M::Cost>) -> (Rank, &'a M::Cost) {
        (self.rank(route.root), &route.cost)
    }

    #[inline]
    pub(super) fn rank(&self, root: NodeId) -> Rank {
        let place = self.preferred_roots.iter().position(|&preferred| preferred == root);
        place.map_or(Rank::ById(self.renamed(root)), Rank::Preferred)
    }

    #[inline]
    pub(super) fn own_route(&self, id: NodeId) -> Route<M::Cost> {
        Route { root: id, cost: self.metric.zero() }
    }

    /// What a node with `route` offers over `link`.
    #[inline]
    pub(super) fn offer(&self, route: &Route<M::Cost>, link: Key<&W>) -> Option<Route<M::Cost>> {
        Some(Route { root: route.root, cost: self.metric.extend(&route.cost, link)? })
    }
}

impl<M: Metric<W>, W: Clone + 'static> Algorithm for Tree<M, W> {
    type State = Place<M::Cost>;
    type Weight = W;

    fn name(&self) -> String {
        format!("tree of {}", self.metric.name())
    }

    fn clean_state(&self, id: NodeId) -> Self::State {
        Place::of_root(self.own_route(id))
    }

    #[inline]
    fn moves(&self, node: &impl View<Self::State, W>) -> Moves<Self::State> {
        TreeNode::new(self, node).moves()
    }
}

impl<M: Metric<W>, W: Clone + 'static> Corruptible for Tree<M, W> {
    fn arbitrary_state(&self, noise: &mut Noise<'_, W>) -> Self::State {
        Place::arbitrary(self.metric.arbitrary_cost(noise), noise)
    }
}

impl<M: Metric<W>, W: Clone + 'static> Host for Tree<M, W> {
    #[inline]
    fn parent(&self, _: NodeId, place: &Self::State) -> Option<NodeId> {
        place.parent
    }
}
