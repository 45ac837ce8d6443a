//! Dijkstra's algorithm, as the judge of legitimacy. No result is ever taken from it.

use alloc::collections::{BTreeMap, BinaryHeap};
use alloc::vec;
use core::cmp::Reverse;
use core::{iter, mem};

use ss_core::{Configuration, Legitimacy, Network, NodeId, View};

use super::rules::TreeNode;
use super::{Metric, Route, Status, Tree};
use crate::Key;

/// Every node's best route as a central judge computes it: the
/// [reference](Legitimacy::Reference) of a [`Tree`]'s predicate.
#[derive(Clone, Debug)]
pub struct BestRoutes<C>(BTreeMap<NodeId, Route<C>>);

impl<C> Default for BestRoutes<C> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<M: Metric<W>, W> Tree<M, W> {
    /// Each node with its best route, the best first, worked out only as far as it is read.
    pub(super) fn best_routes(
        &self,
        network: &Network<W>,
    ) -> impl Iterator<Item = (NodeId, Route<M::Cost>)> {
        let entry = |node, Route { root, cost }| Reverse((self.rank(root), cost, root, node));
        let mut queue: BinaryHeap<_> =
            network.indices().map(|node| entry(node, self.own_route(network.id(node)))).collect();
        let mut is_settled = vec![false; network.node_count()];
        iter::from_fn(move || {
            let Reverse((_, cost, root, node)) = iter::from_fn(|| queue.pop())
                .find(|Reverse((.., node))| !mem::replace(&mut is_settled[node.get()], true))?;
            let (id, route) = (network.id(node), Route { root, cost });
            for (next, weight) in
                network.neighbors(node).filter(|(next, _)| !is_settled[next.get()])
            {
                let offer = self.offer(&route, Key::new(weight, id, network.id(next)));
                queue.extend(offer.map(|offer| entry(next, offer)));
            }
            Some((id, route))
        })
    }
}

/// No rule is enabled, and every node holds its best route, as its parent offers it.
impl<M: Metric<W>, W: Clone + 'static> Legitimacy for Tree<M, W> {
    type Reference = BestRoutes<M::Cost>;

    fn reference(&self, network: &Network<W>) -> Self::Reference {
        BestRoutes(self.best_routes(network).collect())
    }

    fn holds_at(&self, best: &Self::Reference, view: &impl View<Self::State, W>) -> bool {
        let (node, place) = (TreeNode::new(self, view), view.state());
        let offered = || match place.parent {
            Some(parent) => node.offer(view.neighbor(parent)?),
            None => Some(self.own_route(view.id())),
        };
        place.status == Status::Steady
            && best.0.get(&view.id()) == Some(&place.route)
            && offered().as_ref() == Some(&place.route)
            && node.moves().is_empty()
    }

    fn holds(&self, _: &Self::Reference, _: Configuration<'_, Self::State, W>) -> bool {
        true
    }
}
