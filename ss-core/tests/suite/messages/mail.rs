//! The host's messages to a neighbour.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use ss_core::net::{
    Conditions, Config, Key, Keys, MessageEvent, Node, SendError, SendFailure, Ticket,
    VirtualNetwork,
};
use ss_core::{NodeId, Rng};

use super::pair::{Pair, end, with_checksum};
use super::{NOW, millis, seconds};
use crate::algorithms::*;

const A: NodeId = NodeId(0);
const B: NodeId = NodeId(1);

type Net = VirtualNetwork<Toy>;

fn linked(config: Config, links: Conditions) -> Net {
    let mut net = VirtualNetwork::new(MAXIMUM, path(2), config, links);
    net.enable_messages();
    net.run_for(seconds(10));
    net
}

fn send(net: &mut Net, bytes: &[u8]) -> Result<Ticket, SendError> {
    net.with_node(A, |node, now| node.send_message(B, bytes, now)).unwrap()
}

fn drain(node: &mut Node<Toy>) -> Vec<MessageEvent> {
    std::iter::from_fn(|| node.poll_message()).collect()
}

/// Sends a message, and returns why it failed, if it did, and how long its outcome took.
fn outcome(net: &mut Net) -> (Option<SendFailure>, Duration) {
    let (sent_at, sent) = (net.now(), send(net, b"hello").unwrap());
    while net.now() < sent_at + seconds(60) {
        net.run_for(millis(1));
        _ = net.with_node(B, |node, _| drain(node));
        match net.with_node(A, |node, _| drain(node)).unwrap()[..] {
            [] => {}
            [MessageEvent::Delivered(ticket)] if ticket == sent => {
                return (None, net.now() - sent_at);
            }
            [MessageEvent::Failed { ticket, to: B, ref bytes, cause }] if ticket == sent => {
                assert_eq!(bytes, b"hello");
                return (Some(cause), net.now() - sent_at);
            }
            ref events => panic!("{events:?}"),
        }
    }
    panic!("the message has no outcome");
}

#[test]
fn a_dead_neighbour_is_found_out_within_100_ms_on_a_good_link() {
    for (config, has_talked) in
        [(Config::mesh(), false), (Config::mesh(), true), (Config::new(), true)]
    {
        let mut net = linked(config, Conditions::new());
        if has_talked {
            assert_eq!(outcome(&mut net), (None, millis(4)), "a handshake, and the message");
            assert_eq!(outcome(&mut net), (None, millis(2)));
        }
        net.crash(B).unwrap();
        let (cause, time) = outcome(&mut net);
        assert!(cause == Some(SendFailure::NoAnswer) && time <= millis(100), "{cause:?}, {time:?}");
    }
}

#[test]
fn retries_follow_the_loss_and_the_round_trip() {
    let slow = Conditions::new().delay(millis(140)..=millis(160));
    for config in [Config::new(), Config::mesh()] {
        let mut net = linked(config, Conditions::new().loss(0.4));
        net.run_for(seconds(100));
        let failures = (0..500).filter(|_| outcome(&mut net).0.is_some()).count();
        assert!(failures <= 5, "{failures}");

        let mut net = linked(config, slow.clone());
        assert_eq!(outcome(&mut net).0, None);
        let before = net.traffic().sent;
        assert!((0..100).all(|_| outcome(&mut net).0.is_none()));
        // The rest are heartbeats.
        assert!(net.traffic().sent - before < 2 * 100 + 90, "messages are sent again too soon");

        // A link that suddenly slows down looks dead, until the late answers come.
        let mut net = linked(config, Conditions::new());
        assert_eq!(outcome(&mut net).0, None);
        net.set_conditions(slow.clone());
        assert!((0..20).filter(|_| outcome(&mut net).0.is_some()).count() <= 6);
        assert_eq!(outcome(&mut net).0, None);
    }
}

#[test]
fn a_restart_fails_the_messages_in_flight_and_no_later_ones() {
    let mut net = linked(Config::mesh(), Conditions::new());
    assert_eq!(outcome(&mut net).0, None);
    net.restart(B).unwrap();
    assert_eq!(outcome(&mut net), (Some(SendFailure::Restarted), millis(2)));
    assert_eq!(outcome(&mut net).0, None);

    net.restart(A).unwrap();
    assert_eq!(send(&mut net, b""), Err(SendError::NoLink(B)));
    net.run_for(millis(50));
    assert_eq!(outcome(&mut net).0, None);
}

#[test]
fn what_cannot_be_sent_is_an_error_at_once_and_nothing_is_dropped() {
    let mut bare = end(MAXIMUM, 0, Config::mesh(), NOW);
    assert_eq!(bare.send_message(B, b"", NOW), Err(SendError::NotEnabled));

    let mut net = linked(Config::mesh(), Conditions::new());
    assert_eq!(send(&mut net, &[0; 1105]), Err(SendError::TooLarge { size: 1105, limit: 1104 }));
    let to_stranger = net.with_node(A, |node, now| node.send_message(NodeId(9), b"", now));
    assert_eq!(to_stranger.unwrap(), Err(SendError::NoLink(NodeId(9))));

    // Neither host takes its events.
    let mut taken_on = 0;
    for burst in 0..6 {
        let count = std::iter::from_fn(|| send(&mut net, &[7; 1104]).ok()).count();
        assert_eq!(
            (count, send(&mut net, b"")),
            (if burst < 4 { 256 } else { 0 }, Err(SendError::QueueFull))
        );
        taken_on += count;
        net.run_for(millis(12));
    }
    assert_eq!(net.with_node(A, |node, _| drain(node).len()).unwrap(), taken_on);

    // B's host has 1,024 messages to take, so the next is not acknowledged.
    let ticket = send(&mut net, b"one more").unwrap();
    net.run_for(seconds(2));
    let events = net.with_node(A, |node, _| drain(node)).unwrap();
    assert!(
        matches!(events[..], [MessageEvent::Failed { ticket: failed, .. }] if failed == ticket)
    );
    assert_eq!(net.with_node(B, |node, _| drain(node).len()).unwrap(), taken_on);
}

#[test]
fn the_largest_message_fits_between_the_longest_ids() {
    let ids = [u64::MAX, u64::MAX - 1].map(NodeId);
    let network = ss_core::Network::from_pairs([(ids[0], ids[1])]).unwrap();
    let mut net = Net::new(MAXIMUM, network, Config::mesh().realm(u32::MAX), Conditions::new());
    net.set_keys(Keys::new(Key::new([1; 32])));
    net.enable_messages();
    net.run_for(seconds(1));
    let send_largest =
        |node: &mut Node<Toy>, now| node.send_message(ids[1], &vec![0; node.max_message()], now);
    let ticket = net.with_node(ids[0], send_largest).unwrap().unwrap();
    net.run_for(seconds(1));
    assert_eq!(
        net.with_node(ids[0], |node, _| drain(node)).unwrap(),
        [MessageEvent::Delivered(ticket)]
    );
}

#[test]
fn messages_fail_with_their_link() {
    let mut net = linked(Config::new(), Conditions::new());
    net.crash(B).unwrap();
    assert_eq!(outcome(&mut net).0, Some(SendFailure::LinkDown), "the round trip is not known");

    let mut net = linked(Config::new(), Conditions::new());
    let ticket = send(&mut net, b"hi").unwrap();
    net.with_node(A, |node, _| node.remove_link(B)).unwrap();
    let failed =
        MessageEvent::Failed { ticket, to: B, bytes: b"hi".to_vec(), cause: SendFailure::LinkDown };
    assert_eq!(net.with_node(A, |node, _| drain(node)).unwrap(), [failed]);
}

#[test]
fn a_message_to_a_node_that_takes_none_fails_and_harms_no_link() {
    for config in [Config::new(), Config::mesh()] {
        let mut pair = Pair::new([0, 1].map(|id| end(MAXIMUM, id, config, NOW)));
        pair.nodes[0].enable_messages([1; 32]);
        pair.run_for(seconds(1));
        pair.nodes[0].send_message(B, b"hello", pair.now).unwrap();
        pair.run_for(seconds(7));
        let events = drain(&mut pair.nodes[0]);
        assert!(matches!(events[..], [MessageEvent::Failed { cause: SendFailure::NoAnswer, .. }]));
        assert!(
            pair.nodes.iter().flat_map(Node::links).all(|link| link.is_up && link.failures == 0)
        );
    }
}

#[test]
fn messages_cost_nothing_at_rest() {
    let mut net = linked(Config::mesh(), Conditions::new());
    let mut bare = Net::new(MAXIMUM, path(2), Config::mesh(), Conditions::new());
    bare.run_for(seconds(10));
    assert_eq!(outcome(&mut net).0, None);
    let [sent, usual] = [&mut net, &mut bare].map(|net| {
        net.run_for(seconds(20) - net.now());
        let before = net.traffic().bytes_sent;
        net.run_for(seconds(100));
        net.traffic().bytes_sent - before
    });
    assert_eq!(sent, usual);
}

#[test]
fn a_message_that_was_held_back_is_not_good_for_ever() {
    for (wait, arrivals) in [(seconds(1), 1), (seconds(10), 0)] {
        let mut pair = Pair::new([0, 1].map(|id| end(MAXIMUM, id, Config::mesh(), NOW)));
        pair.nodes.iter_mut().for_each(|node| node.enable_messages([node.id().0 as u8; 32]));
        pair.run_for(seconds(1));
        pair.nodes[0].send_message(B, b"first", pair.now).unwrap();
        pair.run_for(millis(10));
        assert_eq!(drain(&mut pair.nodes[1]).len(), 1);

        pair.nodes[0].send_message(B, b"second", pair.now).unwrap();
        let held_back = pair.nodes[0].poll_transmit(pair.now).unwrap().datagram;
        pair.hears = [false; 2];
        pair.run_for(millis(200));
        pair.hears = [true; 2];
        pair.run_for(wait);
        pair.nodes[1].handle_datagram(&held_back, pair.now);
        assert_eq!(drain(&mut pair.nodes[1]).len(), arrivals);
    }
}

/// A triangle whose medium loses, duplicates, reorders and replays, and the record of its messages.
struct Ordeal {
    nodes: Vec<Node<Toy>>,
    rng: Rng,
    is_keyed: bool,
    now: Duration,
    /// When each node started. Its clock starts from zero again, so only its randomness differs.
    started_at: [Duration; 3],
    in_flight: Vec<(Duration, usize, Vec<u8>)>,
    recorded: Vec<(usize, Vec<u8>)>,
    /// The sender and addressee of each message, whose bytes are its index.
    sent: Vec<(NodeId, NodeId)>,
    awaited: BTreeMap<(usize, Ticket), usize>,
    received: BTreeSet<usize>,
    delivered: usize,
}

impl Ordeal {
    fn new(seed: u64) -> Self {
        let (nodes, in_flight, recorded, sent, awaited, received) = Default::default();
        let (rng, is_keyed, now, started_at) =
            (Rng::new(seed), !seed.is_multiple_of(4), NOW, [NOW; 3]);
        let mut this = Self {
            nodes,
            rng,
            is_keyed,
            now,
            started_at,
            in_flight,
            recorded,
            sent,
            awaited,
            received,
            delivered: 0,
        };
        this.nodes = Vec::from_iter((0..3).map(|at| this.boot(at)));
        this
    }

    fn boot(&mut self, at: usize) -> Node<Toy> {
        let mut node = Node::new(MAXIMUM, NodeId(at as u64), Config::mesh().keep_bad_links());
        (0..3).for_each(|other| node.set_link(NodeId(other), (), NOW));
        node.enable_messages(std::array::from_fn(|_| self.rng.next_u64() as u8));
        self.change_key(&mut node);
        self.started_at[at] = self.now;
        self.awaited.retain(|&(sender, _), _| sender != at);
        node
    }

    fn change_key(&mut self, node: &mut Node<Toy>) {
        let mut keys = [1, 2].map(|byte| Key::new([byte; 32]));
        self.rng.shuffle(&mut keys);
        let ([own, other], randomness) = (keys, std::array::from_fn(|_| self.rng.next_u64() as u8));
        if self.is_keyed {
            node.set_keys(Keys::new(own).also_accept(other), randomness);
        }
    }

    fn hand_over(&mut self, to: usize, datagram: &[u8]) {
        self.nodes[to].handle_datagram(datagram, self.now - self.started_at[to]);
        self.serve(to);
    }

    /// Takes all that the node `at` has to give, and checks its events.
    fn serve(&mut self, at: usize) {
        while let Some(transmit) = self.nodes[at].poll_transmit(self.now - self.started_at[at]) {
            let to = transmit.to.0 as usize;
            let medium = Conditions::new().loss(0.2).duplication(0.3).delay(NOW..=millis(40));
            let copies = medium.draw(&mut self.rng);
            self.in_flight
                .extend(copies.map(|delay| (self.now + delay, to, transmit.datagram.clone())));
            self.recorded.push((to, transmit.datagram));
        }
        for event in drain(&mut self.nodes[at]) {
            match event {
                MessageEvent::Received { from, bytes } => {
                    let index = usize::from_le_bytes(bytes.try_into().expect("a changed message"));
                    assert_eq!(self.sent.get(index), Some(&(from, NodeId(at as u64))));
                    assert!(self.received.insert(index), "message {index} came twice");
                }
                MessageEvent::Delivered(ticket) => {
                    let index = self.awaited.remove(&(at, ticket)).expect("one outcome");
                    assert!(self.received.contains(&index), "message {index} is missing");
                    self.delivered += 1;
                }
                MessageEvent::Failed { ticket, .. } => {
                    self.awaited.remove(&(at, ticket)).expect("one outcome");
                }
                _ => unreachable!(),
            }
        }
    }

    fn tick(&mut self) {
        self.now += millis(5);
        let now = self.now;
        for (_, to, datagram) in
            Vec::from_iter(self.in_flight.extract_if(.., |(due, ..)| *due <= now))
        {
            self.hand_over(to, &datagram);
        }
        for at in 0..3 {
            self.nodes[at].handle_timeout(now - self.started_at[at]);
            self.serve(at);
        }
    }

    fn make_trouble(&mut self) {
        let [at, to] = [(); 2].map(|()| self.rng.below(3) as usize);
        let burst = if self.rng.one_in(100) { 100 } else { 1 };
        for _ in 0..burst {
            let (index, now) = (self.sent.len(), self.now - self.started_at[at]);
            if let Ok(ticket) =
                self.nodes[at].send_message(NodeId(to as u64), &index.to_le_bytes(), now)
            {
                self.sent.push((NodeId(at as u64), NodeId(to as u64)));
                self.awaited.insert((at, ticket), index);
            }
        }
        match self.rng.below(200) {
            0 => self.nodes[at] = self.boot(at),
            1 => {
                let mut node = self.nodes.remove(at);
                self.change_key(&mut node);
                self.nodes.insert(at, node);
            }
            _ => {}
        }
        // Without a key, old states would be believed, so only the frames of messages are replayed.
        let recent = &self.recorded[self.recorded.len().saturating_sub(1 << self.rng.below(14))..];
        let Some((addressee, mut datagram)) = self.rng.pick(recent).cloned() else { return };
        if self.is_keyed || datagram[2] == 3 {
            self.hand_over(addressee, &datagram);
            self.hand_over(to, &datagram);
        }
        if self.is_keyed {
            let place = self.rng.below(datagram.len() as u64) as usize;
            datagram[place] ^= 1 << self.rng.below(8);
            self.hand_over(addressee, &with_checksum(datagram));
        }
    }
}

#[test]
fn no_message_comes_twice_changed_or_astray_and_none_that_is_delivered_is_missing() {
    for seed in 0..12 {
        let mut ordeal = Ordeal::new(seed);
        for _ in 0..2000 {
            ordeal.make_trouble();
            ordeal.tick();
        }
        (0..2000).for_each(|_| ordeal.tick());
        assert_eq!(ordeal.awaited, BTreeMap::new(), "{seed}: messages without an outcome");
        let (sent, delivered) = (ordeal.sent.len(), ordeal.delivered);
        assert!(sent > 1000 && (sent * 2 / 3..sent).contains(&delivered), "{delivered} of {sent}");

        // All that was ever sent comes again: to the same nodes, and to ones that have restarted.
        for _ in 0..2 {
            for (to, datagram) in ordeal.recorded.clone() {
                ordeal.hand_over(to, &datagram);
            }
            ordeal.nodes = Vec::from_iter((0..3).map(|at| ordeal.boot(at)));
        }
    }
}
