//! The token ring in the simulator, beside loops that know only that ring.
//!
//! The rule is next to free, so what shows is the simulator's bookkeeping: rounds, moves by rule, the
//! enabled set and legitimacy. The loops keep only a count of tokens.

use ss_benches::Target::AtMost;
use ss_benches::{in_turns, report, timed};
use ss_core::daemon::{Central, Daemon, Synchronous};
use ss_core::sim::{Budget, Simulator};
use ss_core::{Ring, Rng, arbitrary_states};

use crate::ring::TokenRing;

const NODES: u32 = 3000;
const RING: usize = NODES as usize;

fn predecessor(node: usize) -> usize {
    node.checked_sub(1).unwrap_or(RING - 1)
}

fn has_token(x: &[u32], node: usize) -> bool {
    (x[node] == x[predecessor(node)]) == (node == 0)
}

fn moved(x: &[u32], node: usize) -> u32 {
    if node == 0 { (x[0] + 1) % NODES } else { x[node - 1] }
}

/// Each loop returns the moves until there is one token.
fn synchronous(mut x: Vec<u32>) -> u64 {
    let (mut next, mut moves) = (x.clone(), 0);
    loop {
        let mut tokens = 0;
        for (node, next) in next.iter_mut().enumerate() {
            tokens += u64::from(has_token(&x, node));
            *next = if has_token(&x, node) { moved(&x, node) } else { x[node] };
        }
        if tokens == 1 {
            return moves;
        }
        moves += tokens;
        std::mem::swap(&mut x, &mut next);
    }
}

fn central(mut x: Vec<u32>) -> u64 {
    let mut holders: Vec<usize> = (0..RING).filter(|&node| has_token(&x, node)).collect();
    let (mut rng, mut moves) = (Rng::new(1), 0);
    while holders.len() > 1 {
        let at = rng.below(holders.len() as u64) as usize;
        let (node, next) = (holders[at], (holders[at] + 1) % RING);
        let next_had_one = has_token(&x, next);
        x[node] = moved(&x, node);
        moves += 1;
        holders.swap_remove(at);
        match (next_had_one, has_token(&x, next)) {
            (false, true) => holders.push(next),
            (true, false) => holders.retain(|&holder| holder != next),
            _ => {}
        }
    }
    moves
}

fn row(daemon: impl Daemon<TokenRing> + Clone, by_hand: fn(Vec<u32>) -> u64) {
    let algorithm = TokenRing { ring: Ring::new(NODES), k: NODES };
    let network = algorithm.ring.network().expect("a small ring");
    let start = arbitrary_states(&algorithm, &network, 1);
    let simulated = || {
        let builder = Simulator::builder(algorithm.clone(), network.clone()).daemon(daemon.clone());
        builder
            .build_from(start.clone())
            .expect("a state for each node")
            .recover(Budget::UNLIMITED)
            .moves
    };
    let a_move = |(moves, seconds): (u64, f64)| seconds * 1e9 / moves as f64;
    let [ours, theirs] =
        in_turns(7, [&|| a_move(timed(simulated)), &|| a_move(timed(|| by_hand(start.clone())))]);
    report(
        &format!("token ring, {}: times a loop by hand", daemon.name()),
        ours.median / theirs.median,
        AtMost(2.0),
        &format!("{ours} ns against {theirs} ns a move"),
    );
}

pub fn compare() {
    row(Synchronous, synchronous);
    row(Central, central);
}
