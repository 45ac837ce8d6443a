mod cached;
mod clock;
mod conditions;
mod events;
mod exclusive;
mod faults;
mod formats;
mod fragile;
mod introductions;
mod keys;
mod mail;
mod mixtures;
mod pair;
mod pieces;
mod quality;

use std::time::Duration;

use proptest::prelude::*;
use ss_core::net::{Conditions, Config, Node, VirtualNetwork, is_datagram};
use ss_core::{NodeId, Ring};

use crate::algorithms::*;

const NOW: Duration = Duration::ZERO;

fn seconds(count: u64) -> Duration {
    Duration::from_secs(count)
}

fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

fn even() -> Conditions {
    Conditions::new().delay(millis(50)..=millis(50))
}

fn hostile() -> Conditions {
    Conditions::new().loss(0.3).duplication(0.3).delay(Duration::ZERO..=Duration::from_millis(80))
}

fn linked(toy: Toy, id: u64, neighbor: u64, config: Config) -> Node<Toy> {
    let mut node = Node::new(toy, NodeId(id), config);
    node.set_link(NodeId(neighbor), (), NOW);
    node
}

fn first_datagram(mut node: Node<Toy>) -> Vec<u8> {
    node.poll_transmit(NOW).unwrap().datagram
}

#[test]
fn unsound_datagrams_are_dropped_and_counted() {
    let config = Config::new();
    let sound = first_datagram(linked(MAXIMUM, 1, 0, config));
    let mut node = linked(MAXIMUM, 0, 1, config);
    for at in 3..sound.len() {
        let mut damaged = sound.clone();
        damaged[at] ^= 4;
        node.handle_datagram(&damaged, NOW);
        node.handle_datagram(&sound[..at], NOW);
    }
    let later_version = [b"ss\x02", &sound[3..]].concat();
    let strangers = [
        linked(COUNTDOWN, 1, 0, config),
        linked(MAXIMUM, 1, 0, config.realm(1)),
        linked(MAXIMUM, 2, 0, config),
        linked(MAXIMUM, 1, 2, config),
    ];
    for foreign in strangers.map(first_datagram).into_iter().chain([later_version, Vec::new()]) {
        node.handle_datagram(&foreign, NOW);
    }
    node.handle_datagram(&[0; 8193], NOW);
    node.handle_datagram(&sound, NOW);
    let traffic = node.traffic();
    assert_eq!(
        (traffic.damaged, traffic.foreign, traffic.oversized, traffic.received),
        (2 * (sound.len() as u64 - 3), 6, 1, 1)
    );

    let mut cramped = linked(MAXIMUM, 0, 1, config.max_datagram(5));
    assert_eq!((cramped.poll_transmit(NOW), cramped.traffic().unsendable), (None, 1));
}

#[test]
fn a_copy_never_goes_back_in_time() {
    let mut net = VirtualNetwork::new(
        Toy { rules: |node| RULE.when(node.own < 255, || node.own + 1), ..RESTLESS },
        path(2),
        Config::new().pace(Duration::from_millis(20)),
        hostile(),
    );
    let mut copies = Vec::new();
    for _ in 0..8000 {
        net.run_for(Duration::from_millis(1));
        copies.extend(net.node(NodeId(0)).unwrap().neighbors().map(|neighbor| *neighbor.state));
    }
    copies.dedup();
    assert!(copies.is_sorted() && copies.len() > 15 && copies.last() == Some(&255), "{copies:?}");
}

#[test]
fn at_rest_a_link_carries_one_heartbeat_each_way() {
    let mut net = VirtualNetwork::new(
        MAXIMUM,
        Ring::new(5).network().unwrap(),
        Config::new(),
        Conditions::new(),
    );
    net.scramble();
    net.run_for(seconds(10));
    let before = net.traffic().sent;
    net.run_for(seconds(100));
    assert_eq!(net.traffic().sent - before, 5 * 2 * 100);
}

#[test]
fn a_silent_neighbour_is_a_failed_link_until_it_is_heard_again() {
    let mut net = VirtualNetwork::new(MAXIMUM, path(3), Config::new(), hostile());
    let links_up_after = |net: &mut VirtualNetwork<Toy>, time| {
        net.run_for(seconds(time));
        net.node(NodeId(1)).unwrap().neighbors().count()
    };
    assert!((0..300).all(|_| links_up_after(&mut net, 1) == 2));
    net.crash(NodeId(0)).unwrap();
    net.partition(&[NodeId(2)]).unwrap();
    assert_eq!((links_up_after(&mut net, 1), net.network().link_count()), (2, 0));
    assert_eq!(links_up_after(&mut net, 5), 0);
    let before = net.traffic().sent;
    assert_eq!(links_up_after(&mut net, 10), 0);
    assert!(net.traffic().sent - before <= 3 * 11);
    net.restart(NodeId(0)).unwrap();
    net.heal();
    assert_eq!(links_up_after(&mut net, 10), 2);
}

#[test]
fn a_host_can_tell_our_datagrams_from_its_own() {
    let mut keyed = linked(MAXIMUM, 1, 0, Config::mesh());
    keyed.set_keys(ss_core::net::Keys::new(ss_core::net::Key::new([1; 32])), [2; 32]);
    for ours in [linked(MAXIMUM, 1, 0, Config::new()), keyed].map(first_datagram) {
        let later_version = pair::with_checksum([b"ss\x09", &ours[3..]].concat());
        assert!(is_datagram(&ours) && is_datagram(&later_version));
        assert!((0..ours.len()).all(|length| !is_datagram(&ours[..length])));
        assert!(!is_datagram(&pair::with_checksum([b"SS", &ours[2..]].concat())));
    }
    assert!(!is_datagram(b"ss\x01 is how a host's own message may happen to begin"));
    assert!(!is_datagram(&pair::with_checksum(b"ss\x01....".to_vec())));
}

proptest! {
    #![proptest_config(crate::seeded(50))]

    #[test]
    fn garbage_is_overcome_the_same_way_each_time(toy in proptest::sample::select(vec![MAXIMUM, DICE]), seed: u64) {
        let run = || {
            let mut net = VirtualNetwork::new(toy.clone(), Ring::new(6).network().unwrap(), Config::new().seed(seed), hostile());
            net.scramble();
            (net.run_until_stable(seconds(10), seconds(120)), net.traffic())
        };
        prop_assert!(run().0.is_some());
        prop_assert_eq!(run(), run());
    }
}

#[test]
fn a_removed_link_is_silent_and_deaf() {
    let mut node = linked(MAXIMUM, 0, 1, Config::new());
    node.remove_link(NodeId(1));
    node.handle_datagram(&first_datagram(linked(MAXIMUM, 1, 0, Config::new())), NOW);
    node.handle_timeout(NOW);
    assert_eq!(
        (node.poll_transmit(NOW), node.poll_timeout(), node.traffic().foreign),
        (None, None, 1)
    );
}

#[test]
fn nothing_settles_until_the_links_work() {
    let mut net = VirtualNetwork::new(DICE, path(3), Config::new(), Conditions::new().loss(1.0));
    assert_eq!(net.run_until_stable(seconds(1), seconds(20)), None);
    net.set_conditions(Conditions::new());
    assert!(net.run_until_stable(seconds(1), seconds(20)).is_some());
}
