use ss_core::atomicity::{Cached, Exclusive, Locked};
use ss_core::check::{Checker, Failure, Limit, Report, Scheduler, Verdict};
use ss_core::sim::Simulator;
use ss_core::{Legitimacy, Moves, Network, NodeId, Ring, is_legitimate};

use super::fragile::*;
use crate::algorithms::*;

type Checked = Report<ss_core::atomicity::Register<u8>>;

fn check<A: Legitimacy<State = u8>>(cached: &Cached<A>, values: u8) -> Checked {
    cached.checker().check_all(|id| cached.domain(id, |_| 0..values)).unwrap()
}

fn dijkstra(size: u32, k: u8) -> Cached<TokenRing> {
    let ring = Ring::new(size);
    Cached::new(TokenRing { ring, k }, &ring.network().unwrap())
}

fn with_predecessors_only(size: u32, k: u8) -> Cached<TokenRing> {
    dijkstra(size, k).only(|node, other| other == Ring::new(size).predecessor(node))
}

#[test]
fn dijkstras_ring_of_three_needs_five_states() {
    let enough = check(&with_predecessors_only(3, 5), 5);
    assert!(enough.stabilizes() && enough.configurations() == 5_u64.pow(6), "{enough}");

    let cached = with_predecessors_only(3, 4);
    let too_few = check(&cached, 4);
    let counterexample = too_few.counterexample().unwrap();
    assert_eq!(counterexample.failure(), Failure::Livelock);
    assert!(counterexample.to_string().contains("Read: copy_of_2_at_0 "), "{counterexample}");

    // The failure is real: the nodes' own states show several tokens again and again.
    let network = cached.network().clone();
    let mut replay =
        Simulator::builder(cached, network).build_from(counterexample.start().to_vec()).unwrap();
    let mut has_two_tokens = false;
    for (at, step) in counterexample.activations().enumerate() {
        replay.replay(&step).unwrap();
        let [a, b, c] = [0, 1, 2].map(|node| replay.states()[node].state);
        has_two_tokens |= at >= counterexample.path().len() && a != b && b != c;
    }
    assert!(has_two_tokens);
}

#[test]
#[ignore = "deep: run in release mode"]
fn copies_that_are_never_read_change_no_verdict() {
    assert!(check(&dijkstra(3, 5), 5).stabilizes());
    assert_eq!(check(&dijkstra(3, 4), 4).verdict(), Verdict::Fails);
}

#[test]
fn a_datagram_under_way_holds_one_value_more() {
    let one_copy = |k| dijkstra(3, k).only(|node, other| (node.0, other.0) == (1, 0));
    assert!(check(&one_copy(3), 3).stabilizes());
    assert_eq!(check(&one_copy(3).with_datagrams(), 3).verdict(), Verdict::Fails);
    assert!(check(&one_copy(4).with_datagrams(), 4).stabilizes());
}

#[test]
fn it_tells_who_needs_the_wrapper() {
    let pair = path(2);
    for toy in [INDEPENDENT_SET, GREEDY_COLOURING] {
        let shared = Checker::new(&toy, &pair).scheduler(Scheduler::Central).check_all(|_| 0..2);
        assert!(shared.unwrap().stabilizes());
        assert_eq!(check(&Cached::new(toy.clone(), &pair), 2).verdict(), Verdict::Fails);

        let wrapped = Cached::new(Exclusive::new(toy), &pair).with_datagrams();
        let clean_locks = |id| wrapped.domain(id, |_| (0..2).map(Locked::new));
        assert!(wrapped.checker().check_all(clean_locks).unwrap().stabilizes());
        assert!(wrapped.checker().check_sample(2, 1).unwrap().stabilizes());
    }
    assert!(check(&Cached::new(MAXIMUM, &pair).with_datagrams(), 2).stabilizes());
}

#[test]
fn every_copy_is_refreshed_in_the_end() {
    // Node 1 keeps moving until it sees a 2, which a daemon that is only fair to nodes could hide.
    let fidget = Toy {
        rules: |node| match node.id {
            0 => RULE.when(node.own != 2, || 2),
            _ if node.around == [2] => RULE.when(node.own != 2, || 2),
            _ => RULE.to(u8::from(node.own == 0)),
        },
        is_right: |node| node.own == 2,
        ..RESTLESS
    };
    assert!(check(&Cached::new(fidget, &path(2)), 3).stabilizes());
}

#[test]
fn right_states_that_an_unlucky_draw_can_spoil_are_not_legitimate() {
    let gambler = Toy {
        rules: |node| match node.own {
            1 => RULE.to(if (node.draw)(2) + (node.draw)(3) == 3 { 2 } else { 0 }),
            2 => RULE.to(0),
            _ => Moves::none(),
        },
        is_right: |node| node.own < 2,
        ..RESTLESS
    };
    let report = check(&Cached::new(gambler, &path(1)), 3);
    assert!(report.stabilizes(), "{report}");
}

#[test]
fn copies_get_ids_that_no_node_has() {
    let network = Network::from_links([(0, u64::MAX, ())]).unwrap();
    let cached = Cached::new(MAXIMUM, &network);
    assert_eq!(cached.network().ids(), [0, u64::MAX, 1, 2].map(NodeId));
    assert!(check(&cached, 2).stabilizes());

    let elsewhere = Checker::new(&cached, &network).check_all(|id| cached.domain(id, |_| 0..2));
    elsewhere.unwrap().assert_verdict(Verdict::Fails);
}

#[test]
fn what_can_follow_is_explored_within_the_limits() {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    static MOVES: AtomicU64 = AtomicU64::new(0);
    let free_clock = Toy {
        rules: |node| {
            MOVES.fetch_add(1, Relaxed);
            RULE.to(node.own.wrapping_add(1) % 5)
        },
        is_right: |_| true,
        ..RESTLESS
    };
    let cached = Cached::new(free_clock, &Ring::new(3).network().unwrap());
    for checker in [cached.checker(), Checker::new(&cached, cached.network())] {
        let report = checker.memory_limit(100_000).check_sample(1, 1).unwrap();
        assert_eq!(
            (report.verdict(), report.limit_reached()),
            (Verdict::Inconclusive, Some(Limit::Memory))
        );
    }
    // Millions of configurations can follow the start.
    assert!(MOVES.load(Relaxed) < 100_000);
}

#[test]
fn outside_the_checker_a_wrong_copy_is_illegitimate_only_if_it_can_do_harm() {
    let cached = Cached::new(MAXIMUM, &path(2));
    let with_copies = |copy: u8| {
        let states = cached.network().ids().iter().zip([1, 1, copy, 1]);
        let states =
            Vec::from_iter(states.flat_map(|(&id, state)| cached.domain(id, move |_| [state])));
        is_legitimate(&cached, cached.network(), &states)
    };
    assert_eq!([0, 1, 2].map(with_copies), [true, true, false]);
}

#[test]
fn both_engines_find_the_same_worst_case_on_copies() {
    let cached = with_predecessors_only(3, 5);
    let symbolic = cached.checker().check_all_symbolically(|id| cached.domain(id, |_| 0..5));
    assert_eq!(symbolic.unwrap().worst_steps().unwrap(), check(&cached, 5).worst_steps().unwrap());
}
