//! The samples are never rewritten. Each holds what node 1 sent to node 0, a datagram to a line.

use ss_core::net::{
    Config, Key, Keys, LinkProblem, MessageEvent, Node, SendFailure, VirtualNetwork,
};
use ss_core::{NodeId, Ring};

use super::events::Constant;
use super::pair::{Pair, end};
use super::{NOW, hostile, millis, seconds};
use crate::algorithms::*;

type Text = Constant<String, u8>;

const LONG: &str =
    "a state that is too long for one datagram of a hundred bytes, and so goes in pieces";

/// The key is the bytes 0 to 31, and a node's randomness is its id in every byte.
fn node(id: u64, state: &str, is_keyed: bool, agrees: bool) -> Node<Text> {
    let mut node = end(Constant::new(state.into()), id, Config::new().max_datagram(100), NOW);
    if is_keyed {
        node.set_keys(Keys::new(Key::new(std::array::from_fn(|at| at as u8))), [id as u8; 32]);
    }
    if agrees {
        node.agree_on_weights();
        node.set_link(NodeId(1 - id), 5 + id as u8, NOW);
    }
    node
}

#[test]
fn version_2_is_written_and_read_as_it_was() {
    for (name, sample, state, is_keyed, agrees) in [
        ("keyed", include_str!("../../samples/keyed-v2.datagrams"), "hello", true, false),
        ("weighed", include_str!("../../samples/weighed-v2.datagrams"), "hello", false, true),
        ("pieces", include_str!("../../samples/pieces-v2.datagrams"), LONG, true, true),
    ] {
        let mut pair = Pair::new([node(0, "", is_keyed, agrees), node(1, state, is_keyed, agrees)]);
        while pair.copy(0).is_none() && pair.now < seconds(1) {
            pair.run_for(millis(1));
        }
        let written = Vec::from_iter(pair.recorded[0].iter().map(|datagram| hex(datagram)));
        assert_eq!(written, Vec::from_iter(sample.lines()), "{name}");

        let mut reader = node(0, "", is_keyed, agrees);
        for line in sample.lines() {
            let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
            reader.handle_datagram(&Vec::from_iter((0..line.len()).step_by(2).map(byte)), NOW);
        }
        let copy = reader.neighbors().next().unwrap();
        assert_eq!((copy.state.as_str(), *copy.weight), (state, if agrees { 6 } else { 0 }));
    }
}

/// The figures are pinned: a change in them means that seeds give other runs than they did.
#[test]
fn a_seed_gives_the_run_that_it_always_gave() {
    let mut net = VirtualNetwork::new(
        DICE,
        Ring::new(6).network().unwrap(),
        Config::new().seed(7),
        hostile(),
    );
    net.partition(&[NodeId(0), NodeId(1)]).unwrap();
    net.scramble();
    net.run_for(seconds(7));
    net.crash(NodeId(3)).unwrap();
    net.restart(NodeId(1)).unwrap();
    net.scramble();
    net.heal();
    let time = net.run_until_stable(seconds(10), seconds(60)).unwrap();
    let traffic = net.traffic();
    assert_eq!(
        [
            time.as_nanos() as u64,
            traffic.moves,
            traffic.bytes_sent,
            traffic.received,
            traffic.foreign
        ],
        [0, 5, 37122, 461, 22]
    );
}

fn hex(datagram: &[u8]) -> String {
    String::from_iter(datagram.iter().map(|byte| format!("{byte:02x}")))
}

/// Node 1 greets, sends a message, acknowledges one, disowns a session, and says goodbye.
#[test]
fn version_3_is_written_and_read_as_it_was() {
    for (name, sample, is_keyed) in [
        ("plain", include_str!("../../samples/plain-v3.datagrams"), false),
        ("keyed", include_str!("../../samples/keyed-v3.datagrams"), true),
    ] {
        let start = |id| {
            let config = Config::new();
            let mut node = end(Constant::<_, u8>::new(String::new()), id, config, NOW);
            if is_keyed {
                let key = Key::new(std::array::from_fn(|at| at as u8));
                node.set_keys(Keys::new(key), [id as u8; 32]);
            }
            node.enable_messages([id as u8; 32]);
            node
        };
        let mut pair = Pair::new([0, 1].map(start));
        pair.recorded[0].push(pair.nodes[1].greeting());
        pair.run_for(millis(20));
        pair.nodes[1].send_message(NodeId(0), b"hello", pair.now).unwrap();
        let ticket = pair.nodes[0].send_message(NodeId(1), b"hi", pair.now).unwrap();
        pair.run_for(millis(20));
        pair.nodes[1].remove_link(NodeId(0));
        pair.nodes[1].set_link(NodeId(0), 0, pair.now);
        pair.nodes[0].send_message(NodeId(1), b"again", pair.now).unwrap();
        pair.run_for(millis(20));
        let goodbye = pair.nodes[1].say_goodbye(NodeId(0)).unwrap().datagram;
        pair.nodes[0].handle_datagram(&goodbye, pair.now);
        pair.recorded[0].push(goodbye);

        // Node 0 has thus read just the bytes of the sample.
        let written = Vec::from_iter(pair.recorded[0].iter().map(|datagram| hex(datagram)));
        assert_eq!(written, Vec::from_iter(sample.lines()), "{name}");
        let events = Vec::from_iter(std::iter::from_fn(|| pair.nodes[0].poll_message()));
        let [delivered, MessageEvent::Failed { cause, .. }, received] = &events[..] else {
            panic!("{events:?}");
        };
        assert_eq!((delivered, *cause), (&MessageEvent::Delivered(ticket), SendFailure::Restarted));
        assert_eq!(received, &MessageEvent::Received { from: NodeId(1), bytes: b"hello".to_vec() });
        assert_eq!(pair.nodes[0].links().next().unwrap().problem, Some(LinkProblem::Left));
    }
}
