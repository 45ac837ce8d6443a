//! A daemon that follows a few numbers, which a search can change bit by bit.

use alloc::{vec, vec::Vec};

use crate::daemon::{Daemon, Selection, Turn};
use crate::model::rng::mix;
use crate::model::view::{States, is_enabled};
use crate::{Algorithm, NodeIndex, Rng};

/// Who goes first among the nodes whose moves look alike.
#[derive(Clone, Copy, Debug)]
enum Order {
    ByRank,
    LongestWaiting,
    LatestEnabled,
    Random,
}

const ORDERS: [Order; 4] =
    [Order::ByRank, Order::LongestWaiting, Order::LatestEnabled, Order::Random];

#[derive(Clone, Copy, Debug, Default)]
struct Role {
    /// Also salts the choice among the node's moves.
    rank: u64,
    /// Whether it moves in every step in which it is enabled.
    is_eager: bool,
}

/// What a [`Schemer`] goes by.
#[derive(Clone, Debug)]
pub(super) struct Scheme {
    /// Whether to prefer the moves that leave most nodes enabled. Work that is left over is the
    /// one measure of distance from the goal that every algorithm has.
    hoards: bool,
    order: Order,
    roles: Vec<Role>,
}

impl Scheme {
    pub(super) fn random(nodes: usize, one_at_a_time: bool, rng: &mut Rng) -> Self {
        let eager_in_four = if one_at_a_time || rng.one_in(2) { 0 } else { 1 + rng.below(4) };
        let mut role = || Role { rank: rng.next_u64(), is_eager: rng.below(4) < eager_in_four };
        let roles = (0..nodes).map(|_| role()).collect();
        Self { hoards: rng.one_in(2), order: ORDERS[rng.below(4) as usize], roles }
    }

    pub(super) fn change_policy(&mut self, rng: &mut Rng) {
        (self.hoards, self.order) = (rng.one_in(2), ORDERS[rng.below(4) as usize]);
    }

    pub(super) fn change_role(&mut self, node: NodeIndex, one_at_a_time: bool, rng: &mut Rng) {
        let role = &mut self.roles[node.get()];
        if one_at_a_time || !rng.one_in(4) {
            role.rank = rng.next_u64();
        } else {
            role.is_eager = !role.is_eager;
        }
    }
}

/// A node's best move, and by how much it changes the number of enabled nodes.
#[derive(Clone, Copy, Debug)]
struct Outlook {
    choice: usize,
    gain: isize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Notes {
    waiting_since: u64,
    /// Forgotten when a node within two links moves.
    outlook: Option<Outlook>,
}

/// Follows a [`Scheme`]. It is weakly fair: no node waits much beyond 64 + 16 n steps.
#[derive(Clone, Debug)]
pub(super) struct Schemer {
    scheme: Scheme,
    notes: Vec<Notes>,
    step: u64,
    /// How often it has looked at a node.
    pub(super) looks: u64,
}

impl Schemer {
    pub(super) fn new(scheme: Scheme) -> Self {
        Self { scheme, notes: Vec::new(), step: 0, looks: 0 }
    }

    /// A fault may have added nodes that the scheme does not know.
    fn role(&self, node: NodeIndex) -> Role {
        self.scheme.roles.get(node.get()).copied().unwrap_or_default()
    }

    fn outlook<A: Algorithm>(&mut self, turn: &Turn<'_, A>, node: NodeIndex) -> Outlook {
        if let Some(known) = self.notes[node.get()].outlook {
            return known;
        }
        let (moves, rank) = (turn.moves(node), self.role(node).rank);
        let outlooks = moves.iter().enumerate().map(|(choice, next)| {
            let gain = if self.scheme.hoards { gain(turn, node, &next.state) } else { 0 };
            Outlook { choice, gain }
        });
        let best = outlooks.max_by_key(|outlook| (outlook.gain, mix(rank, outlook.choice as u64)));
        self.looks += (moves.len() * (1 + turn.network().neighbors(node).len())) as u64;
        *self.notes[node.get()].outlook.insert(best.unwrap_or(Outlook { choice: 0, gain: 0 }))
    }

    fn forget_around<A: Algorithm>(&mut self, turn: &Turn<'_, A>, mover: NodeIndex) {
        self.notes[mover.get()].outlook = None;
        for (near, _) in turn.network().neighbors(mover) {
            self.notes[near.get()].outlook = None;
            if self.scheme.hoards {
                let further = turn.network().neighbors(near);
                further.for_each(|(far, _)| self.notes[far.get()].outlook = None);
            }
        }
    }
}

impl<A: Algorithm> Daemon<A> for Schemer {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        let nodes = turn.network().node_count();
        self.step += 1;
        self.looks += turn.enabled().len() as u64;
        let arrived = Notes { waiting_since: self.step, outlook: None };
        match turn.newly_enabled() {
            Some(arrivals) => arrivals.iter().for_each(|node| self.notes[node.get()] = arrived),
            None => self.notes = vec![arrived; nodes],
        }

        let patience = 64 + 16 * nodes as u64;
        let mut leader = None;
        for &node in turn.enabled() {
            let (Outlook { choice, gain }, role) = (self.outlook(turn, node), self.role(node));
            if role.is_eager {
                selection.push_move(node, choice);
                continue;
            }
            let waited = self.step - self.notes[node.get()].waiting_since;
            let turn_in_order = match self.scheme.order {
                Order::ByRank => 0,
                Order::LongestWaiting => waited,
                Order::LatestEnabled => !waited,
                Order::Random => selection.rng().next_u64(),
            };
            let claim = (waited.saturating_sub(patience), gain, turn_in_order, role.rank);
            leader = leader.max(Some((claim, node, choice)));
        }
        if let Some((_, node, choice)) = leader {
            selection.push_move(node, choice);
        }
        selection.chosen.iter().for_each(|&(mover, _)| self.forget_around(turn, mover));
    }

    fn name(&self) -> &str {
        "hunt"
    }
}

/// How many more nodes are enabled once `mover` alone has taken the state `next`.
fn gain<A: Algorithm>(turn: &Turn<'_, A>, mover: NodeIndex, next: &A::State) -> isize {
    let (network, then) = (turn.network(), Then { now: turn.0, mover, next });
    let around = network.neighbors(mover).map(|(neighbor, _)| neighbor).chain([mover]);
    let changes = around.map(|node| {
        isize::from(is_enabled(turn.algorithm(), network, &then, node))
            - isize::from(turn.is_enabled(node))
    });
    changes.sum()
}

struct Then<'a, S, T> {
    now: &'a T,
    mover: NodeIndex,
    next: &'a S,
}

impl<S, T: States<S>> States<S> for Then<'_, S, T> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        if node == self.mover { self.next } else { self.now.at(node) }
    }
}
