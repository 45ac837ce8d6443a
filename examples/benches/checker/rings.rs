//! Three token rings, on nodes that are numbered at random.

use ss_core::protocol::Protocol;
use ss_core::{Moves, Network, NodeId, Rng, Rule, View};

/// What a node knows: its place round the ring, and the states at hand.
struct Sight {
    place: usize,
    is_last: bool,
    left: u8,
    own: u8,
    right: u8,
}

#[derive(Clone, Copy)]
pub enum Kind {
    /// Dijkstra's, with as many states as nodes.
    AsManyAsNodes,
    /// Dijkstra's with three states, whose sets of configurations have little pattern.
    ThreeStates,
    /// Klinkhamer's one-way ring, from Protocon.
    SixStates,
}

impl Kind {
    pub fn name(self) -> &'static str {
        match self {
            Self::AsManyAsNodes => "K = n",
            Self::ThreeStates => "three states",
            Self::SixStates => "six states",
        }
    }

    /// The ring of `nodes`, with the ids in the order that `seed` gives.
    pub fn ring(self, nodes: usize, seed: u64) -> (Protocol<u8>, Network) {
        let (mut ids, mut rng) = (Vec::from_iter((0..nodes as u64).map(NodeId)), Rng::new(seed));
        ids.sort_by_cached_key(|_| rng.next_u64());
        let links = (0..nodes).map(|at| (ids[at].0, ids[(at + 1) % nodes].0, ()));
        let network = Network::new(0..nodes as u64, links).expect("a ring");
        let states = match self {
            Self::AsManyAsNodes => nodes as u8,
            Self::ThreeStates => 3,
            Self::SixStates => 6,
        };
        let rules = Protocol::new(self.name(), 0..states, move |node| {
            let place = ids.iter().position(|&id| id == node.id()).expect("a node of the ring");
            let [left, right] = [place + nodes - 1, place + 1]
                .map(|at| *node.neighbor(ids[at % nodes]).expect("a link").state);
            let sight =
                Sight { place, is_last: place + 1 == nodes, left, own: *node.state(), right };
            let next = match self {
                Self::AsManyAsNodes => k_states(sight, states),
                Self::ThreeStates => three_states(sight),
                Self::SixStates => six_states(sight),
            };
            next.map_or(Moves::none(), |state| Rule::new("Move").to(state))
        });
        (rules.legitimate(|all| all.enabled_count() == 1), network)
    }
}

fn k_states(Sight { place, left, own, .. }: Sight, k: u8) -> Option<u8> {
    if place == 0 { (own == left).then_some((own + 1) % k) } else { (own != left).then_some(left) }
}

fn three_states(Sight { place, is_last, left, own, right }: Sight) -> Option<u8> {
    let up = |state: u8| (state + 1) % 3;
    match place {
        0 => (up(own) == right).then_some(up(up(own))),
        _ if is_last => (left == right && up(left) != own).then_some(up(left)),
        _ => [left, right].contains(&up(own)).then_some(up(own)),
    }
}

/// A state is 2x + t, with x below 3 and t below 2.
fn six_states(Sight { place, left, own, .. }: Sight) -> Option<u8> {
    let ((left_x, left_t), (x, t)) = ((left / 2, left % 2), (own / 2, own % 2));
    let (x, t) = match (place, left_x) {
        (0, 0 | 1) if x != 2 && left_t <= t => (2 - left_t, 1 - left_t),
        (0, 2) if x == 2 && left_t <= t => (1 + left_t, 1 - left_t),
        (1.., 0 | 1) if left_t < t => (0, 0),
        (1.., 0 | 1) if x == 2 => (left_t, t),
        (1.., 2) if left_t < t || x == 1 => (2, left_t),
        (1.., 2) if x == 0 => (2, t),
        _ => return None,
    };
    Some(2 * x + t)
}
