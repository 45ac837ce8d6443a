//! The symbolic engine finds a good order of the nodes, however they are numbered. A bad one
//! shows as a check that runs out of memory.

use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::*;

use crate::algorithms::RULE;

/// The numbers `0..count` in a random order.
fn shuffled(count: u64, seed: u64) -> Vec<u64> {
    let (mut ids, mut rng) = (Vec::from_iter(0..count), Rng::new(seed));
    ids.sort_by_cached_key(|_| rng.next_u64());
    ids
}

/// `links` are between places, and `ids` has the id of each place.
fn network(links: &[(usize, usize)], ids: &[u64]) -> Network {
    Network::new(0..ids.len() as u64, links.iter().map(|&(a, b)| (ids[a], ids[b], ()))).unwrap()
}

fn grid(rows: usize, columns: usize) -> Vec<(usize, usize)> {
    let across = (1..rows * columns).filter(|at| at % columns != 0).map(|at| (at - 1, at));
    across.chain((columns..rows * columns).map(|at| (at - columns, at))).collect()
}

fn worst_steps(algorithm: &Protocol<u8>, network: &Network) -> Option<u64> {
    let checker = Checker::new(algorithm, network).scheduler(Scheduler::Synchronous);
    checker.memory_limit(4_000_000).check_symbolically().unwrap().worst_steps()
}

/// A 1 spreads to all nodes, in as many synchronous steps as the diameter.
fn flood() -> Protocol<u8> {
    Protocol::new("flood", 0..2, |node| {
        RULE.when(*node.state() == 0 && node.neighbors().any(|other| *other.state == 1), || 1)
    })
}

#[test]
fn a_grid_is_as_easy_by_rows_as_by_columns_or_at_random() {
    let in_order = Vec::from_iter(0..36);
    for (links, ids) in
        [(grid(3, 12), &in_order), (grid(12, 3), &in_order), (grid(3, 12), &shuffled(36, 1))]
    {
        assert_eq!(worst_steps(&flood(), &network(&links, ids)), Some(2 + 11));
    }
}

#[test]
fn a_tree_is_easy_by_levels_and_at_random() {
    let links = Vec::from_iter((1..63).map(|at| ((at - 1) / 2, at)));
    for ids in [Vec::from_iter(0..63), shuffled(63, 1)] {
        assert_eq!(worst_steps(&flood(), &network(&links, &ids)), Some(2 * 5));
    }
}

#[test]
fn the_order_heeds_links_that_only_the_predicate_reads() {
    let falling = Protocol::new("fall", 0..2, |node| RULE.when(*node.state() == 1, || 0))
        .legitimate_at_each_node(|node| {
            *node.state() == 0 || node.neighbors().all(|other| *other.state == 0)
        });
    assert_eq!(worst_steps(&falling, &network(&grid(2, 30), &shuffled(60, 1))), Some(1));
}

#[test]
fn the_root_and_the_direction_of_a_token_ring_are_found() {
    let links = Vec::from_iter((0..7).map(|at| (at, (at + 1) % 7)));
    // A depth-first order from node 0 takes over 800 kB under either scheduler.
    for (seed, scheduler, bytes) in [
        (1, Scheduler::Central, 400_000),
        (2, Scheduler::Central, 400_000),
        (1, Scheduler::LocallyCentral, 700_000),
        (2, Scheduler::LocallyCentral, 700_000),
    ] {
        let ids = shuffled(7, seed);
        let network = network(&links, &ids);
        let ring = Protocol::new("token ring", 0..7_u8, move |node| {
            let place = ids.iter().position(|&id| id == node.id().0).unwrap();
            let left = *node.neighbor(NodeId(ids[(place + 6) % 7])).unwrap().state;
            RULE.when((*node.state() == left) == (place == 0), || (left + u8::from(place == 0)) % 7)
        });
        let ring = ring.legitimate(|all| all.enabled_count() == 1);
        let checker = Checker::new(&ring, &network).scheduler(scheduler).memory_limit(bytes);
        assert_eq!(checker.check_symbolically().unwrap().worst_steps(), Some(55));
    }
}
