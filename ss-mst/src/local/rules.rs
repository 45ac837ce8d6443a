//! The rules of a [`Tree`]. A node follows the first that applies, in the order `Report`,
//! `Restart`, `Adopt`, `Freeze`, `Tempt`, `Acknowledge`.
//!
//! A sound node's route is greater than its parent's, so every cycle has an unsound node. Its
//! subtree freezes, offers nothing, and restarts from the top: no false route counts up for ever.

use ss_core::{Moves, Neighbor, NodeId, Rule, View};

use super::Status::{Freezing, Frozen, Steady, Tempted};
use super::{Epoch, Metric, Place, Route, Status, Tree};
use crate::Key;

/// A freezing node whose subtree has frozen, and whose neighbours all know, is frozen.
pub const REPORT: Rule = Rule::new("Report");
/// A frozen node at the top of its frozen subtree takes the best route that there is.
pub const RESTART: Rule = Rule::new("Restart");
/// Takes a better route after a pause, or at once one as good as the route that was lost.
pub const ADOPT: Rule = Rule::new("Adopt");
/// A node that has lost its route stops offering it.
pub const FREEZE: Rule = Rule::new("Freeze");
/// Begins or ends the pause before `Adopt`, in which a corrupted neighbour freezes unbelieved.
pub const TEMPT: Rule = Rule::new("Tempt");
/// Notes which neighbours are freezing, as every other rule does too. Without that, two nodes on
/// real links could restart on old copies of each other, and count up for ever.
pub const ACKNOWLEDGE: Rule = Rule::new("Acknowledge");

type Peer<'a, C, W> = Neighbor<'a, Place<C>, W>;

/// A route, and the neighbour that offers it; none for the node's own.
struct Choice<C> {
    parent: Option<NodeId>,
    route: Route<C>,
}

/// A node's view, with its parent looked up.
pub(super) struct TreeNode<'a, M: Metric<W>, W, V> {
    tree: &'a Tree<M, W>,
    view: &'a V,
    id: NodeId,
    place: &'a Place<M::Cost>,
    parent: Option<Peer<'a, M::Cost, W>>,
}

impl<'a, M: Metric<W>, W: 'static, V: View<Place<M::Cost>, W>> TreeNode<'a, M, W, V> {
    pub(super) fn new(tree: &'a Tree<M, W>, view: &'a V) -> Self {
        let place = view.state();
        let parent = place.parent.and_then(|parent| view.neighbor(parent));
        Self { tree, view, id: view.id(), place, parent }
    }

    pub(super) fn moves(&self) -> Moves<Place<M::Cost>> {
        let repair = match self.place.status {
            Freezing => REPORT.when(self.may_report(), || self.with_status(Frozen)),
            Frozen => RESTART.when(!self.is_sound(), || self.take(self.best())),
            Steady | Tempted => self.active_moves(),
        };
        repair.or_else(|| {
            let has_seen_all = self.freezing_neighbors().eq(self.place.seen.iter().copied());
            ACKNOWLEDGE.when(!has_seen_all, || self.with_status(self.place.status))
        })
    }

    fn active_moves(&self) -> Moves<Place<M::Cost>> {
        let (best, is_orphan) = (self.best(), self.is_orphan());
        let against_route = self.tree.order(&best.route).cmp(&self.tree.order(&self.place.route));
        let (is_tempted, is_better) = (self.place.status == Tempted, against_route.is_lt());
        ADOPT
            .when(is_tempted && is_better || is_orphan && against_route.is_le(), || self.take(best))
            .or_else(|| FREEZE.when(is_orphan, || self.freeze()))
            .or_else(|| TEMPT.when(!is_tempted && is_better, || self.with_status(Tempted)))
            .or_else(|| TEMPT.when(is_tempted && !is_better, || self.with_status(Steady)))
    }

    fn may_report(&self) -> bool {
        let this_freeze = (self.id, self.place.epoch);
        self.view.neighbors().all(|peer| {
            let is_below = peer.state.parent == Some(self.id)
                && self.tree.order(&peer.state.route) > self.tree.order(&self.place.route);
            peer.state.seen.binary_search(&this_freeze).is_ok()
                && (!is_below || peer.state.status == Frozen)
        })
    }

    fn is_orphan(&self) -> bool {
        self.parent.is_some_and(|parent| parent.state.status == Freezing) || !self.is_sound()
    }

    fn is_sound(&self) -> bool {
        match self.place.parent {
            Some(_) => self.parent.is_some_and(|parent| self.follows(parent)),
            None => {
                self.place.status.is_active() && self.place.route == self.tree.own_route(self.id)
            }
        }
    }

    fn follows(&self, parent: Peer<'_, M::Cost, W>) -> bool {
        let is_in_step = match parent.state.status {
            Freezing => true,
            Frozen => self.place.status == Frozen,
            Steady | Tempted => self.place.status.is_active(),
        };
        let route = self.tree.order(&self.place.route);
        is_in_step && self.offer(parent).is_some_and(|offer| self.tree.order(&offer) <= route)
    }

    /// The least of the node's own route and the offers of active neighbours that are not its
    /// children. Of equals the present parent wins, and then the smallest id.
    fn best(&self) -> Choice<M::Cost> {
        let mut best = Choice { parent: None, route: self.tree.own_route(self.id) };
        let others = self.view.neighbors().filter(|peer| Some(peer.id) != self.place.parent);
        for peer in self.parent.into_iter().chain(others) {
            let beats_best = |route| self.tree.order(route) < self.tree.order(&best.route);
            // An offer is above its maker's route, which spares working out most of them.
            if peer.state.status.is_active()
                && peer.state.parent != Some(self.id)
                && beats_best(&peer.state.route)
                && let Some(offer) = self.offer(peer)
                && (beats_best(&offer) || self.wins_tie(peer.id, &offer, &best))
            {
                best = Choice { parent: Some(peer.id), route: offer };
            }
        }
        best
    }

    /// Neighbours come by rising id, so a later one wins a tie only if the ids are shuffled.
    fn wins_tie(&self, peer: NodeId, offer: &Route<M::Cost>, best: &Choice<M::Cost>) -> bool {
        self.tree.is_shuffled()
            && *offer == best.route
            && best.parent != self.place.parent
            && best.parent.is_some_and(|other| self.tree.renamed(peer) < self.tree.renamed(other))
    }

    pub(super) fn offer(&self, peer: Peer<'_, M::Cost, W>) -> Option<Route<M::Cost>> {
        self.tree.offer(&peer.state.route, Key::new(peer.weight, self.id, peer.id))
    }

    fn freezing_neighbors(&self) -> impl Iterator<Item = (NodeId, Epoch)> {
        let freezing = self.view.neighbors().filter(|peer| peer.state.status == Freezing);
        freezing.map(|peer| (peer.id, peer.state.epoch))
    }

    fn take(&self, best: Choice<M::Cost>) -> Place<M::Cost> {
        self.next(Steady, best)
    }

    fn freeze(&self) -> Place<M::Cost> {
        Place { epoch: self.place.epoch.next(), ..self.with_status(Freezing) }
    }

    fn with_status(&self, status: Status) -> Place<M::Cost> {
        self.next(status, Choice { parent: self.place.parent, route: self.place.route.clone() })
    }

    /// Every move ends here, and so sets `seen`.
    fn next(&self, status: Status, Choice { parent, route }: Choice<M::Cost>) -> Place<M::Cost> {
        let seen = self.freezing_neighbors().collect();
        Place { status, parent, route, epoch: self.place.epoch, seen }
    }
}
