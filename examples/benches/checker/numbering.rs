//! Whether the symbolic engine's time depends on how the nodes are numbered.

use ss_benches::Target::AtMost;
use ss_benches::{Spread, is_wanted, report, timed};
use ss_core::check::{Checker, Fairness, Scheduler};
use ss_core::protocol::Protocol;
use ss_core::{Network, NodeId, Rng, Rule, View};

/// The links of a network, and an algorithm for it. Both are told the id of each place.
type Family = fn(&[u64]) -> (Vec<(u64, u64)>, Protocol<u8>);

/// A node is in the set just if no neighbour is.
fn independent_set() -> Protocol<u8> {
    Protocol::new("independent set", 0..2, |node| {
        let is_free = u8::from(node.neighbors().all(|other| *other.state == 0));
        Rule::new("Flip").when(*node.state() != is_free, || is_free)
    })
}

/// Dijkstra's token ring, which has a root and a direction for the engine to find.
fn ring(ids: &[u64]) -> (Vec<(u64, u64)>, Protocol<u8>) {
    let (nodes, root) = (ids.len(), NodeId(ids[0]));
    let links = Vec::from_iter((0..nodes).map(|at| (ids[at], ids[(at + 1) % nodes])));
    let mut left_of = vec![root; nodes];
    links.iter().for_each(|&(left, right)| left_of[right as usize] = NodeId(left));
    let rules = Protocol::new("token ring", 0..nodes as u8, move |node| {
        let left = *node.neighbor(left_of[node.id().0 as usize]).expect("a link").state;
        match node.id() == root {
            true => Rule::new("Increment").when(*node.state() == left, || (left + 1) % nodes as u8),
            false => Rule::new("Copy").when(*node.state() != left, || left),
        }
    });
    (links, rules.legitimate(|all| all.enabled_count() == 1))
}

fn grid(ids: &[u64]) -> (Vec<(u64, u64)>, Protocol<u8>) {
    let across = (1..ids.len()).filter(|at| at % 3 != 0).map(|at| (ids[at - 1], ids[at]));
    let down = (3..ids.len()).map(|at| (ids[at - 3], ids[at]));
    (across.chain(down).collect(), independent_set())
}

fn binary_tree(ids: &[u64]) -> (Vec<(u64, u64)>, Protocol<u8>) {
    ((1..ids.len()).map(|at| (ids[(at - 1) / 2], ids[at])).collect(), independent_set())
}

/// It has no symmetry, so the engine's order is a harder choice.
fn random_tree(ids: &[u64]) -> (Vec<(u64, u64)>, Protocol<u8>) {
    let mut rng = Rng::new(1);
    let links = (1..ids.len()).map(|at| (ids[rng.below(at as u64) as usize], ids[at]));
    (links.collect(), independent_set())
}

/// The seconds and the worst steps of a check with the ids in a random order.
fn check(family: Family, nodes: u64, seed: u64) -> (f64, Option<u64>) {
    let (mut ids, mut rng) = (Vec::from_iter(0..nodes), Rng::new(seed));
    ids.sort_by_cached_key(|_| rng.next_u64());
    let (links, algorithm) = family(&ids);
    let network = Network::new(0..nodes, links.into_iter().map(|(a, b)| (a, b, ())));
    let network = network.expect("a simple graph");
    let checker =
        Checker::new(&algorithm, &network).scheduler(Scheduler::Central).fairness(Fairness::Unfair);
    let (found, seconds) = timed(|| checker.check_symbolically().expect("small views"));
    assert!(found.stabilizes());
    (seconds, found.worst_steps())
}

pub fn compare() {
    let families: [(&str, Family, u64); 4] = [
        ("a ring of 9", ring, 9),
        ("a grid of 3 by 12", grid, 36),
        ("a binary tree of 63", binary_tree, 63),
        ("a random tree of 50", random_tree, 50),
    ];
    for (what, family, nodes) in families {
        let name = format!("checker: symbolic, ten numberings of {what}, slowest over fastest");
        if !is_wanted(&name) {
            continue;
        }
        let checks = Vec::from_iter((0..10).map(|seed| check(family, nodes, seed)));
        assert!(checks.iter().all(|&(_, steps)| steps == checks[0].1));
        let seconds = Spread::of(checks.iter().map(|&(seconds, _)| seconds));
        let fastest = checks.iter().map(|&(seconds, _)| seconds).fold(f64::INFINITY, f64::min);
        report(&name, seconds.worst / fastest, AtMost(5.0), &format!("{seconds} s"));
    }
}
