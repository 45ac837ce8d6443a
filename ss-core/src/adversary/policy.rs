//! A priority scheduler whose every choice follows from a few numbers, its *policy*, so that a
//! search can change the schedule a little at a time.
//!
//! In each step all enabled *eager* nodes move, and one of the others: the one that is highest by,
//! in this order,
//!
//! 1. how far it is overdue, which keeps the daemon weakly fair;
//! 2. how many more nodes its move leaves enabled, if the policy looks ahead;
//! 3. the policy's [`Order`];
//! 4. its rank.
//!
//! A locally central policy leaves out an eager node if a neighbour has been chosen. So that it
//! does not starve, an overdue eager node counts as one of the others.
//!
//! A step takes a pass over the enabled nodes. Looking ahead evaluates the rules around a node, and
//! the result is kept until a node within two links of it moves.

use alloc::{vec, vec::Vec};

use crate::daemon::{Selection, Turn};
use crate::model::rng::mix;
use crate::model::view::{States, is_enabled};
use crate::{Algorithm, Network, NodeIndex, Rng};

/// Which nodes may move in the same step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Concurrency {
    /// No two.
    Central,
    /// No two neighbours.
    LocallyCentral,
    /// Any.
    Distributed,
}

/// For how many steps an enabled node may be passed over before it is overdue.
pub(super) fn patience(nodes: usize) -> u64 {
    64 + 16 * nodes as u64
}

/// Who goes first among the nodes whose moves leave equally many enabled.
#[derive(Clone, Copy, Debug)]
enum Order {
    ByRank,
    LongestWaiting,
    LatestEnabled,
    Random,
}

const ORDERS: [Order; 4] =
    [Order::ByRank, Order::LongestWaiting, Order::LatestEnabled, Order::Random];

/// The policy's numbers for one node.
#[derive(Clone, Copy, Debug, Default)]
struct Role {
    /// Breaks ties between nodes, and as a seed also between this node's moves.
    rank: u64,
    /// Whether it moves in every step in which it is enabled.
    is_eager: bool,
}

/// What a [`PolicyDaemon`] goes by.
#[derive(Clone, Debug)]
pub(super) struct Policy {
    concurrency: Concurrency,
    /// Whether to prefer the moves that leave most nodes enabled. Their number is the one
    /// measure of the work still to do that every algorithm has.
    looks_ahead: bool,
    order: Order,
    roles: Vec<Role>,
}

impl Policy {
    pub(super) fn random(nodes: usize, concurrency: Concurrency, rng: &mut Rng) -> Self {
        // Half of the policies are central. In the rest one to four quarters of the nodes are eager.
        let is_central = concurrency == Concurrency::Central || rng.one_in(2);
        let eager_in_four = if is_central { 0 } else { 1 + rng.below(4) };
        let mut role = || Role { rank: rng.next_u64(), is_eager: rng.below(4) < eager_in_four };
        let roles = (0..nodes).map(|_| role()).collect();
        Self {
            concurrency,
            looks_ahead: rng.one_in(2),
            order: ORDERS[rng.below(4) as usize],
            roles,
        }
    }

    pub(super) fn change_tactics(&mut self, rng: &mut Rng) {
        (self.looks_ahead, self.order) = (rng.one_in(2), ORDERS[rng.below(4) as usize]);
    }

    pub(super) fn change_role(&mut self, node: NodeIndex, rng: &mut Rng) {
        let role = &mut self.roles[node.get()];
        if self.concurrency == Concurrency::Central || !rng.one_in(4) {
            role.rank = rng.next_u64();
        } else {
            role.is_eager = !role.is_eager;
        }
    }
}

/// A node's best move, and by how much it changes the number of enabled nodes.
#[derive(Clone, Copy, Debug)]
struct BestMove {
    choice: usize,
    gain: isize,
}

/// What the daemon remembers of an enabled node.
#[derive(Clone, Copy, Debug, Default)]
struct Record {
    waiting_since: u64,
    /// Forgotten when a node within two links moves.
    best_move: Option<BestMove>,
    /// The last step in which it was chosen under a locally central policy.
    chosen_in: u64,
}

/// Follows a [`Policy`]. It is weakly fair: no node waits much beyond 64 + 16 n steps.
#[derive(Clone, Debug)]
pub(super) struct PolicyDaemon {
    policy: Policy,
    records: Vec<Record>,
    step: u64,
    /// How often it has looked at a node, which is how a hunt measures its effort.
    pub(super) looks: u64,
}

impl PolicyDaemon {
    pub(super) fn new(policy: Policy) -> Self {
        Self { policy, records: Vec::new(), step: 0, looks: 0 }
    }

    /// A fault may have added nodes that the policy does not know.
    fn role(&self, node: NodeIndex) -> Role {
        self.policy.roles.get(node.get()).copied().unwrap_or_default()
    }

    fn best_move<A: Algorithm>(&mut self, turn: &Turn<'_, A>, node: NodeIndex) -> BestMove {
        if let Some(known) = self.records[node.get()].best_move {
            return known;
        }
        let (moves, rank) = (turn.moves(node), self.role(node).rank);
        let candidates = moves.iter().enumerate().map(|(choice, next)| {
            let gain = if self.policy.looks_ahead { gain(turn, node, &next.state) } else { 0 };
            BestMove { choice, gain }
        });
        let best =
            candidates.max_by_key(|candidate| (candidate.gain, mix(rank, candidate.choice as u64)));
        self.looks += (moves.len() * (1 + turn.network().neighbors(node).len())) as u64;
        *self.records[node.get()].best_move.insert(best.unwrap_or(BestMove { choice: 0, gain: 0 }))
    }

    /// Forgets the best moves that a move of `mover` may change.
    fn forget_around<A: Algorithm>(&mut self, turn: &Turn<'_, A>, mover: NodeIndex) {
        self.records[mover.get()].best_move = None;
        for (near, _) in turn.network().neighbors(mover) {
            self.records[near.get()].best_move = None;
            if self.policy.looks_ahead {
                let further = turn.network().neighbors(near);
                further.for_each(|(far, _)| self.records[far.get()].best_move = None);
            }
        }
    }

    fn begin_step<A: Algorithm>(&mut self, turn: &Turn<'_, A>) {
        self.step += 1;
        self.looks += turn.enabled().len() as u64;
        let arrived = Record { waiting_since: self.step, ..Record::default() };
        match turn.newly_enabled() {
            Some(arrivals) => arrivals.iter().for_each(|node| self.records[node.get()] = arrived),
            None => self.records = vec![arrived; turn.network().node_count()],
        }
    }

    /// Takes a step that was chosen elsewhere, and keeps count of who waits meanwhile.
    pub(super) fn impose<A: Algorithm>(
        &mut self,
        turn: &Turn<'_, A>,
        node: NodeIndex,
        choice: usize,
        selection: &mut Selection,
    ) {
        self.begin_step(turn);
        selection.push_move(node, choice);
        self.forget_around(turn, node);
    }

    /// Chooses a step by the policy.
    pub(super) fn select<A: Algorithm>(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        self.begin_step(turn);
        let patience = patience(turn.network().node_count());
        let keeps_apart = self.policy.concurrency == Concurrency::LocallyCentral;
        let mut highest = None;
        for &node in turn.enabled() {
            let (BestMove { choice, gain }, role) = (self.best_move(turn, node), self.role(node));
            let waited = self.step - self.records[node.get()].waiting_since;
            if role.is_eager && waited <= patience {
                selection.push_move(node, choice);
                continue;
            }
            let turn_in_order = match self.policy.order {
                Order::ByRank => 0,
                Order::LongestWaiting => waited,
                Order::LatestEnabled => u64::MAX - waited,
                Order::Random => selection.rng().next_u64(),
            };
            let priority = (waited.saturating_sub(patience), gain, turn_in_order, role.rank);
            highest = highest.max(Some((priority, node, choice)));
        }
        if let Some((_, node, choice)) = highest {
            selection.push_move(node, choice);
        }
        if keeps_apart {
            self.drop_neighbors(turn.network(), selection);
        }
        selection.chosen.iter().for_each(|&(mover, _)| self.forget_around(turn, mover));
    }

    /// Leaves no two neighbours in `selection`. The node that was added last stays.
    fn drop_neighbors<W>(&mut self, network: &Network<W>, selection: &mut Selection) {
        selection.chosen.reverse();
        selection.chosen.retain(|&(node, _)| {
            let mut neighbors = network.neighbors(node);
            let stays = neighbors.all(|(near, _)| self.records[near.get()].chosen_in != self.step);
            if stays {
                self.records[node.get()].chosen_in = self.step;
            }
            stays
        });
    }
}

/// The neighbours of `node`, and itself.
pub(super) fn around<W>(network: &Network<W>, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
    network.neighbors(node).map(|(neighbor, _)| neighbor).chain([node])
}

/// How many more nodes are enabled once `mover` alone has taken the state `next`.
fn gain<A: Algorithm>(turn: &Turn<'_, A>, mover: NodeIndex, next: &A::State) -> isize {
    let (network, after) = (turn.network(), AfterMove { now: turn.0, mover, next });
    let changes = around(network, mover).map(|node| {
        isize::from(is_enabled(turn.algorithm(), network, &after, node))
            - isize::from(turn.is_enabled(node))
    });
    changes.sum()
}

/// The states as they would be after one move.
pub(super) struct AfterMove<'a, S, T> {
    pub(super) now: &'a T,
    pub(super) mover: NodeIndex,
    pub(super) next: &'a S,
}

impl<S, T: States<S>> States<S> for AfterMove<'_, S, T> {
    #[inline]
    fn at(&self, node: NodeIndex) -> &S {
        if node == self.mover { self.next } else { self.now.at(node) }
    }
}
