//! Hosts whose times go back, or are at the end of their range.

use std::time::Duration;

use ss_core::NodeId;
use ss_core::net::{Conditions, Config, Event, Key, Keys, VirtualNetwork};

use super::pair::{Pair, end};
use super::{NOW, linked, millis, seconds};
use crate::algorithms::*;

/// A keyed link that came up at `start`, two seconds ago.
fn live_pair(start: Duration) -> Pair<Toy> {
    let nodes = [0, 1].map(|id| {
        let mut node = end(MAXIMUM, id, Config::new(), start);
        node.set_keys(Keys::new(Key::new([1; 32])), [id as u8; 32]);
        node
    });
    let mut pair = Pair { now: start, ..Pair::new(nodes) };
    pair.run_for(seconds(2));
    assert_eq!(pair.events(0), [Event::LinkUp(NodeId(1))]);
    pair
}

#[test]
fn stale_times_drop_no_link() {
    for stale in [&[0][..], &[500, 0], &[0, 1001]] {
        let mut pair = live_pair(seconds(1000));
        let accepted_at = pair.nodes[0].links().next().unwrap().accepted_at;
        stale.iter().for_each(|&time| pair.nodes[0].handle_timeout(seconds(time)));
        pair.nodes[0].handle_timeout(pair.now);
        assert_eq!(pair.nodes[0].links().next().unwrap().accepted_at, accepted_at);
        pair.run_for(seconds(6));
        assert_eq!(pair.events(0), [], "{stale:?}");
    }
}

#[test]
fn a_small_step_back_keeps_the_challenge() {
    let mut pair = live_pair(NOW);
    while pair.nodes[0].links().next().unwrap().accepted_at != Some(pair.now) {
        pair.run_for(millis(1));
    }
    // Node 0 has just drawn a challenge. Node 1 learns it, and answers after the step back.
    let drawn_at = pair.now;
    pair.nodes[1].set_state(7);
    let later = drawn_at + seconds(1);
    let challenge = pair.nodes[0].poll_transmit(later).unwrap();
    pair.nodes[1].handle_datagram(&challenge.datagram, later);
    let answer = pair.nodes[1].poll_transmit(later).unwrap();
    pair.nodes[0].handle_timeout(drawn_at - Duration::from_micros(1));
    pair.nodes[0].handle_datagram(&answer.datagram, later);
    assert_eq!(pair.copy(0), Some(7));
}

#[test]
fn a_clock_set_back_does_not_stall_a_link() {
    let mut node = linked(MAXIMUM, 0, 1, Config::new());
    node.poll_transmit(seconds(1_000_000)).unwrap();
    node.handle_timeout(seconds(1));
    assert!(node.poll_timeout().unwrap() <= seconds(2));
}

#[test]
fn links_live_and_time_out_on_a_clock_that_was_set_back() {
    for start in [seconds(3), seconds(1000)] {
        let mut pair = live_pair(start);
        pair.now = NOW;
        pair.run_for(seconds(8));
        assert_eq!(pair.events(0), []);
        pair.hears = [false; 2];
        pair.run_for(millis(5100));
        assert_eq!(pair.events(0)[0], Event::LinkDown(NodeId(1)));
    }
}

#[test]
fn the_end_of_time_is_no_trap() {
    let mut pair = live_pair(NOW);
    pair.nodes[0].handle_timeout(Duration::MAX);
    let sent = std::iter::from_fn(|| pair.nodes[0].poll_transmit(Duration::MAX));
    assert_eq!(sent.take(100).count(), 1);
    pair.nodes[1].set_state(7);
    pair.run_for(seconds(3));
    assert_eq!(pair.copy(0), Some(7));

    let never = Config::new().heartbeat(Duration::MAX).timeout(Duration::MAX);
    let mut net = VirtualNetwork::new(MAXIMUM, path(2), never, Conditions::new());
    let mut turns = 0;
    net.run_watching(Duration::MAX, |_, _| {
        turns += 1;
        assert!(turns < 1000);
    });
}
