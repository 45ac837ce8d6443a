//! `Config::mesh` on links that are lossy, flap, or are slow.

use std::time::Duration;

use ss_core::net::{Conditions, Config, Event, Key, Keys, LinkProblem, LinkStatus, VirtualNetwork};
use ss_core::{Network, NodeId, Ring};

use super::events::Constant;
use super::pair::{Pair, end};
use super::{NOW, hostile, millis, seconds};
use crate::algorithms::*;

const A: NodeId = NodeId(0);
const B: NodeId = NodeId(1);
const C: NodeId = NodeId(2);

type Net = VirtualNetwork<Toy>;

/// Odd seeds have a key.
fn start(toy: Toy, network: Network, config: Config, seed: u64) -> Net {
    let mut net = VirtualNetwork::new(toy, network, config.seed(seed), Conditions::new());
    if seed % 2 == 1 {
        net.set_keys(Keys::new(Key::new([1; 32])));
    }
    net
}

fn triangle(config: Config, seed: u64) -> Net {
    start(MAXIMUM, Ring::new(3).network().unwrap(), config, seed)
}

fn lossy(loss: f64) -> Conditions {
    Conditions::new().loss(loss)
}

fn slow(round_trip: Duration) -> Conditions {
    Conditions::new().delay(round_trip / 2..=round_trip / 2)
}

/// The link between A and B, as each of the two sees it.
fn ends(net: &Net) -> [LinkStatus<()>; 2] {
    [A, B].map(|id| net.node(id).unwrap().links().next().unwrap())
}

fn is_up(net: &Net) -> [bool; 2] {
    ends(net).map(|end| end.is_up)
}

fn events(net: &mut Net, id: NodeId) -> Vec<Event> {
    std::iter::from_fn(|| net.poll_event(id)).collect()
}

#[test]
fn a_link_that_loses_most_datagrams_goes_down_at_both_ends_until_it_is_good() {
    for seed in 0..8 {
        let mut net = triangle(Config::mesh(), seed);
        if seed < 4 {
            net.set_link_conditions(A, B, lossy(0.7)).unwrap();
        } else {
            net.set_one_way_conditions(A, B, lossy(0.7)).unwrap();
        }
        net.run_for(seconds(150));
        assert_eq!(ends(&net).map(|end| end.problem), [Some(LinkProblem::Lossy); 2], "{seed}");
        let told = [Event::LinkDown(B), Event::LinkProblem(B, LinkProblem::Lossy)];
        assert!(events(&mut net, A).windows(2).any(|pair| pair == told));
        assert_eq!(Vec::from_iter(net.node(A).unwrap().neighbors().map(|other| other.id)), [C]);

        net.run_for(seconds(150));
        assert!(!events(&mut net, A).contains(&Event::LinkUp(B)), "{seed}");
        let [at_a, at_b] = ends(&net).map(|end| end.loss_percent.unwrap());
        assert!((55..85).contains(&at_b) && (seed < 4 || at_a == 0), "{seed}: {at_a}, {at_b}");

        net.set_conditions(Conditions::new());
        net.run_for(seconds(50));
        assert_eq!(is_up(&net), [true; 2], "{seed}");
    }
}

#[test]
fn a_link_that_loses_three_in_ten_stays_up() {
    let slow_too = slow(millis(1500)).loss(0.3);
    for (seed, links) in
        (0..).zip([lossy(0.3), lossy(0.3), hostile(), hostile(), slow_too.clone(), slow_too])
    {
        let mut net = triangle(Config::mesh(), seed);
        net.set_conditions(links);
        net.run_for(seconds(600));
        for link in net.nodes().flat_map(|node| node.links()) {
            assert!(link.is_up && link.failures == 0, "{seed}: {link:?}");
            assert!((15..45).contains(&link.loss_percent.unwrap()), "{seed}: {link:?}");
        }
    }
}

#[test]
fn neither_reordering_nor_a_short_outage_makes_a_busy_link_lossy() {
    let mut net = start(RESTLESS, path(2), Config::mesh().heartbeat(millis(100)), 1);
    net.set_conditions(Conditions::new().duplication(0.3).delay(NOW..=millis(200)));
    net.run_for(seconds(5));
    assert!(ends(&net).iter().all(|end| end.loss_percent.unwrap() < 10), "{:?}", ends(&net));

    let mut net = start(RESTLESS, path(2), Config::mesh(), 0);
    for (links, time) in [(lossy(0.0), 1), (lossy(1.0), 2), (lossy(0.0), 1)] {
        net.set_conditions(links);
        net.run_for(seconds(time));
    }
    assert!(ends(&net).iter().all(|end| (1..15).contains(&end.loss_percent.unwrap())));
}

#[test]
fn a_lossy_link_is_kept_while_one_end_has_no_other() {
    for seed in 0..4 {
        // B has a good link to C, and A is a leaf.
        let mut net = start(MAXIMUM, path(3), Config::mesh(), seed);
        net.set_link_conditions(A, B, lossy(0.7)).unwrap();
        net.run_for(seconds(300));
        for end in ends(&net) {
            assert!(end.is_up && end.failures == 0 && end.loss_percent > Some(50), "{end:?}");
        }

        let mut net = triangle(Config::mesh(), seed);
        net.set_link_conditions(A, B, lossy(0.7)).unwrap();
        net.run_for(seconds(150));
        assert_eq!(is_up(&net), [false; 2]);
        net.set_link_conditions(A, C, lossy(1.0)).unwrap();
        net.run_watching(seconds(8), |_, node| assert!(node.neighbors().next().is_some()));
        assert_eq!(is_up(&net), [true; 2]);
        net.set_link_conditions(A, C, lossy(0.0)).unwrap();
        net.run_for(seconds(8));
        assert_eq!(is_up(&net), [false; 2]);
    }
}

#[test]
fn an_only_link_is_not_given_up_for_the_timeouts_that_its_loss_causes() {
    for (links, least_seconds_up) in [(slow(millis(200)).loss(0.7), 295), (lossy(0.88), 150)] {
        let mut net = start(MAXIMUM, path(2), Config::mesh(), 0);
        net.run_for(seconds(10));
        net.set_conditions(links);
        net.run_for(seconds(200));
        let is_up_a_second_later = |_: &u32| {
            net.run_for(seconds(1));
            is_up(&net) == [true; 2]
        };
        let seconds_up = (0..300).filter(is_up_a_second_later).count();
        assert!(seconds_up >= least_seconds_up, "{seconds_up}");
    }
}

/// Lets the link be dead for 6 s and good for 2, and counts how often A takes it back.
fn flap(net: &mut Net, times: usize) -> usize {
    net.run_for(seconds(2));
    events(net, A);
    let is_taken_back = |_: &usize| {
        for (links, time) in [(lossy(1.0), 6), (lossy(0.0), 2)] {
            net.set_link_conditions(A, B, links).unwrap();
            net.run_for(seconds(time));
        }
        events(net, A).contains(&Event::LinkUp(B))
    };
    (0..times).filter(is_taken_back).count()
}

#[test]
fn a_link_that_flaps_must_earn_its_way_back() {
    assert_eq!(flap(&mut triangle(Config::new(), 0), 50), 50);
    for seed in 0..2 {
        let mut net = triangle(Config::mesh(), seed);
        assert_eq!(flap(&mut net, 1), 1, "one failure costs nothing");
        assert!(flap(&mut net, 49) <= 2);

        net.run_for(seconds(25));
        let status = ends(&net).map(|end| (end.problem, end.flaps));
        assert_eq!(status, [(Some(LinkProblem::Flapping), 7); 2]);
        net.run_for(seconds(10));
        assert_eq!(is_up(&net), [true; 2]);
        net.run_for(seconds(7 * 62));
        assert_eq!(flap(&mut net, 1), 1, "all is forgiven");
    }
}

#[test]
fn the_ends_differ_only_for_moments() {
    for seed in 0..2 {
        // So near to the thresholds that the verdict keeps changing.
        let mut net = triangle(Config::mesh(), seed);
        let (mut differing, mut longest) = (0, 0);
        for tenth in 0..12_000 {
            if tenth % 1500 == 0 {
                let loss = if tenth % 3000 == 0 { 0.6 } else { 0.3 };
                net.set_link_conditions(A, B, lossy(loss)).unwrap();
            }
            net.run_for(millis(100));
            let [at_a, at_b] = is_up(&net);
            differing = if at_a == at_b { 0 } else { differing + 1 };
            longest = longest.max(differing);
        }
        assert!(ends(&net)[0].failures >= 3 && longest <= 10, "{longest}: {:?}", ends(&net));
    }
}

/// The bytes a second on one link at rest, in both directions.
fn idle_cost(config: Config, round_trip: Duration, seed: u64) -> u64 {
    let mut net = start(MAXIMUM, path(2), config, seed);
    // Some jitter, or the heartbeats of the two ends may stay in a lucky phase.
    net.set_conditions(Conditions::new().delay(round_trip * 9 / 20..=round_trip * 11 / 20));
    net.run_for(seconds(20));
    let before = net.traffic().bytes_sent;
    net.run_for(seconds(100));
    assert_eq!(ends(&net).map(|end| (end.is_up, end.failures)), [(true, 0); 2]);
    (net.traffic().bytes_sent - before) / 100
}

#[test]
fn an_idle_slow_link_costs_about_what_a_fast_one_does() {
    assert!(idle_cost(Config::new(), millis(2100), 0) > 5 * idle_cost(Config::new(), millis(2), 0));
    for seed in 0..2 {
        let fast = idle_cost(Config::mesh(), millis(2), seed);
        for round_trip in [100, 700, 1500, 2100, 3000].map(millis) {
            let cost = idle_cost(Config::mesh(), round_trip, seed);
            assert!(cost <= 2 * fast, "{cost} against {fast} at {round_trip:?}");
        }
    }
}

#[test]
fn retries_follow_the_round_trip_which_loss_does_not_inflate() {
    let mut net = start(MAXIMUM, path(2), Config::mesh(), 0);
    for round_trip in [200, 1500, 40, 200].map(millis) {
        net.set_conditions(slow(round_trip).loss(0.3));
        net.run_for(seconds(300));
        for end in ends(&net) {
            assert!(end.round_trip.unwrap().abs_diff(round_trip) < millis(10), "{end:?}");
        }
    }
    net.set_conditions(slow(millis(200)));
    net.run_for(seconds(300));
    // Until the timeout each end sends a few heartbeats, and then probes for 2.7 s.
    net.set_conditions(lossy(1.0));
    let before = net.traffic().sent;
    net.run_for(seconds(6));
    assert!((2 * 12..2 * 22).contains(&(net.traffic().sent - before)));
}

#[test]
fn whatever_is_in_the_estimates_a_good_link_is_up_within_75_seconds() {
    let mut suspended = 0;
    for seed in 0..24 {
        let mut net = triangle(Config::mesh(), seed);
        net.run_for(seconds(seed));
        net.scramble();
        net.run_for(seconds(20));
        suspended += usize::from(net.nodes().any(|node| node.links().any(|link| !link.is_up)));
        net.run_for(seconds(55));
        net.run_watching(seconds(10), |_, node| {
            assert!(node.links().all(|link| link.is_up), "{seed}")
        });
        assert!(net.is_legitimate());
    }
    assert!(suspended >= 5, "the garbage suspended a link in only {suspended} runs");
}

#[test]
fn a_quick_restart_drops_no_link() {
    for seed in 0..4 {
        let mut net = triangle(Config::mesh(), seed);
        for _ in 0..10 {
            net.run_for(seconds(7));
            net.restart(A).unwrap();
        }
        net.run_for(seconds(7));
        assert!(net.nodes().flat_map(|node| node.links()).all(|link| link.failures == 0), "{seed}");
    }
}

#[test]
fn it_links_with_a_node_that_does_not_measure() {
    let configs = [Config::mesh(), Config::new()];
    let mut pair = Pair::new([0, 1].map(|id| end(MAXIMUM, id, configs[id as usize], NOW)));
    for state in 1..=4 {
        pair.nodes[usize::from(state % 2)].set_state(state);
        pair.hears = [false; 2];
        pair.run_for(seconds(6));
        pair.hears = [true; 2];
        pair.run_for(millis(1500));
        assert_eq!([pair.copy(0), pair.copy(1)], [Some(state); 2]);
    }
    pair.recorded = Default::default();
    pair.run_for(seconds(10));
    assert!(pair.recorded.iter().all(|sent| sent.len() <= 13), "the link is not at rest");
}

#[test]
fn large_states_go_in_datagrams_of_1200_bytes_and_are_measured_too() {
    let node = |id| end(Constant::<_>::new(vec![id as u8; 5000]), id, Config::mesh(), NOW);
    let mut pair = Pair::new([0, 1].map(node));
    pair.run_for(seconds(7));
    assert_eq!(pair.copy(0), Some(vec![1; 5000]));
    assert!(pair.recorded[0].iter().all(|datagram| datagram.len() <= 1200));
    let link = pair.nodes[0].links().next().unwrap();
    assert!(link.loss_percent == Some(0) && link.round_trip.unwrap() < millis(10), "{link:?}");
}

#[test]
fn replays_add_no_loss() {
    let mut pair = Pair::new([0, 1].map(|id| {
        let mut node = end(RESTLESS, id, Config::mesh(), NOW);
        node.set_keys(Keys::new(Key::new([1; 32])), [id as u8; 32]);
        node
    }));
    // Long enough for the sequence numbers to wrap, so that some of the recording seems to be ahead.
    pair.run_for(seconds(5));
    for datagram in pair.recorded[0].clone().iter().step_by(25) {
        pair.nodes[0].handle_datagram(datagram, pair.now);
        pair.run_for(millis(20));
    }
    assert_eq!(pair.nodes[0].links().next().unwrap().loss_percent, Some(0));
}
