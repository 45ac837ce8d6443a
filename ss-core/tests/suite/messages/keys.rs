use std::time::Duration;

use ss_core::generate::Family;
use ss_core::net::{Config, Event, Key, KeyError, Keys, LinkProblem, Node, VirtualNetwork};
use ss_core::{Moves, NodeId, Ring};

use super::pair::{Pair, end, with_checksum};
use super::{NOW, hostile, millis, seconds};
use crate::algorithms::*;

/// Its state is whatever the test sets.
const INERT: Toy = Toy { name: "inert", rules: |_| Moves::none(), is_right: |_| true };

fn key(byte: u8) -> Key {
    Key::new([byte; 32])
}

/// `boot` stands for the host's randomness.
fn keyed(id: u64, keys: Keys, boot: u8, now: Duration) -> Node<Toy> {
    let mut node = end(INERT, id, Config::new(), now);
    node.set_keys(keys, [2 * boot + id as u8; 32]);
    node
}

fn keyed_pair() -> Pair<Toy> {
    Pair::new([0, 1].map(|id| keyed(id, Keys::new(key(1)), 0, NOW)))
}

/// Node 1 has counted to 20, and node 0 has followed.
fn with_history(mut pair: Pair<Toy>) -> Pair<Toy> {
    for state in 1..=20 {
        pair.nodes[1].set_state(state);
        pair.run_for(millis(200));
        assert_eq!(pair.copy(0), Some(state));
    }
    pair
}

/// Plays `recording` to node 0 again and again, and returns each copy that it has in turn.
fn replay(pair: &mut Pair<Toy>, recording: &[Vec<u8>], time: Duration) -> Vec<Option<u8>> {
    let mut copies = vec![pair.copy(0)];
    for datagram in recording.iter().cycle().take(time.as_millis() as usize / 5) {
        pair.nodes[0].handle_datagram(datagram, pair.now);
        copies.push(pair.copy(0));
        pair.run_for(millis(5));
    }
    copies.dedup();
    copies
}

#[test]
fn a_replay_changes_no_copy_and_keeps_no_link_alive() {
    let mut pair = with_history(keyed_pair());
    let recording = pair.recorded[0].clone();
    assert_eq!(replay(&mut pair, &recording, seconds(8)), [Some(20)]);

    pair.hears = [false; 2];
    assert_eq!(replay(&mut pair, &recording, millis(5100)), [Some(20), None]);
    assert_eq!(replay(&mut pair, &recording, seconds(6)), [None]);
    assert_eq!(pair.nodes[0].links().next().unwrap().problem, Some(LinkProblem::Unanswered));
    assert!(pair.nodes[0].traffic().stale > 1000);
}

#[test]
fn a_replay_fools_a_restarted_node_only_if_it_has_no_key() {
    let mut plain = with_history(Pair::new([0, 1].map(|id| end(INERT, id, Config::new(), NOW))));
    let recording = plain.recorded[0].clone();
    (plain.nodes[0], plain.hears) = (end(INERT, 0, Config::new(), plain.now), [false; 2]);
    assert!(replay(&mut plain, &recording, seconds(2)).contains(&Some(7)));

    // The clock starts from zero again too, so only the randomness differs.
    let recording = with_history(keyed_pair()).recorded[0].clone();
    let mut pair = Pair::new([0, 1].map(|id| keyed(id, Keys::new(key(1)), 1, NOW)));
    pair.hears = [false; 2];
    assert_eq!(replay(&mut pair, &recording, seconds(6)), [None]);
}

#[test]
fn a_link_that_is_added_again_takes_no_replay() {
    let mut pair = with_history(keyed_pair());
    let recording = pair.recorded[0].clone();
    pair.hears = [false; 2];
    pair.nodes[0].remove_link(NodeId(1));
    pair.nodes[0].set_link(NodeId(1), (), NOW);
    assert_eq!(replay(&mut pair, &recording, seconds(2)), [None]);
}

#[test]
fn a_datagram_that_was_held_back_is_good_for_one_timeout() {
    for (wait, copy) in [(seconds(1), Some(99)), (seconds(5), None)] {
        let mut pair = with_history(keyed_pair());
        (pair.hears, pair.recorded) = ([false; 2], Default::default());
        pair.nodes[1].set_state(99);
        pair.run_for(wait);
        let held_back = pair.recorded[0].clone();
        assert_eq!(replay(&mut pair, &held_back, seconds(1)).pop().unwrap(), copy);
    }
}

#[test]
fn replays_do_not_hold_up_the_real_neighbour() {
    let mut pair = with_history(keyed_pair());
    let recording = pair.recorded.clone();
    for state in 21..40 {
        pair.nodes[1].set_state(state);
        for tick in 0..10 {
            for (node, recording) in pair.nodes.iter_mut().zip(&recording) {
                node.handle_datagram(
                    &recording[(tick + state as usize) % recording.len()],
                    pair.now,
                );
            }
            pair.run_for(millis(1));
        }
        assert_eq!(pair.copy(0), Some(state));
    }
    pair.nodes[1] = keyed(1, Keys::new(key(1)), 1, pair.now);
    assert_eq!(replay(&mut pair, &recording[0], millis(200)), [Some(39), Some(0)]);
}

#[test]
fn no_byte_of_a_keyed_datagram_can_be_changed() {
    let mut pair = with_history(keyed_pair());
    pair.nodes[1].set_state(99);
    let genuine = pair.nodes[1].poll_transmit(pair.now).unwrap().datagram;
    let before = pair.nodes[0].links().next().unwrap();

    for at in 0..genuine.len() {
        for flip in (0..8).map(|bit| 1 << bit).chain([255]) {
            let mut changed = genuine.clone();
            changed[at] ^= flip;
            let cut = [&genuine[..at], &[0; 4]].concat();
            let longer = [&genuine[..at], &[flip], &genuine[at..]].concat();
            let forged = [changed.clone(), cut, longer].map(with_checksum);
            for datagram in forged.iter().chain([&changed]).filter(|&other| *other != genuine) {
                pair.nodes[0].handle_datagram(datagram, pair.now);
            }
        }
    }
    let after = pair.nodes[0].links().next().unwrap();
    assert_eq!((pair.copy(0), after.accepted_at), (Some(20), before.accepted_at));
    assert_eq!(
        (after.traffic.received, after.traffic.stale),
        (before.traffic.received, before.traffic.stale)
    );
    assert!(after.traffic.unauthentic > 8 * genuine.len() as u64);

    pair.nodes[0].handle_datagram(&genuine, pair.now);
    assert_eq!(pair.copy(0), Some(99));
}

#[test]
fn a_datagram_is_good_for_one_link_in_one_direction() {
    let mut pair = with_history(keyed_pair());
    let own = pair.recorded[1].clone();
    pair.hears = [false; 2];
    assert_eq!(replay(&mut pair, &own, millis(5100)), [Some(20), None]);
    assert_eq!(pair.nodes[0].traffic().foreign, 5100 / 5);
}

#[test]
fn no_key_or_another_brings_no_link_up() {
    let ours = || keyed(0, Keys::new(key(1)), 0, NOW);
    let mut pair = Pair::new([ours(), keyed(1, Keys::new(key(2)).also_accept(key(3)), 0, NOW)]);
    pair.run_for(seconds(12));
    pair.assert_blames([LinkProblem::WrongKey; 2]);

    let mut pair = Pair::new([ours(), end(INERT, 1, Config::new(), NOW)]);
    pair.run_for(seconds(12));
    pair.assert_blames([LinkProblem::NoKey, LinkProblem::UnexpectedKey]);
    assert_eq!(pair.nodes[0].traffic().unauthentic, pair.recorded[0].len() as u64);

    let mut pair = with_history(keyed_pair());
    pair.nodes[1].set_keys(Keys::new(key(2)), [9; 32]);
    pair.run_for(millis(5100));
    assert_eq!(pair.copy(0), None);
}

#[test]
fn the_key_changes_without_a_link_going_down() {
    let ring = Ring::new(4).network().unwrap();
    let mut net = VirtualNetwork::new(MAXIMUM, ring.clone(), Config::new(), hostile());
    net.set_keys(Keys::new(key(1)));
    let both = |first, second| Keys::new(key(first)).also_accept(key(second));
    for keys in [both(1, 2), both(2, 1), Keys::new(key(2))] {
        for &id in ring.ids() {
            net.run_for(seconds(6));
            net.set_keys_of(id, keys.clone()).unwrap();
        }
    }
    net.set_keys_of(NodeId(3), Keys::new(key(1))).unwrap();
    for &id in ring.ids() {
        assert!(net.node(id).unwrap().links().all(|link| link.is_up && link.failures == 0));
    }
    net.run_for(seconds(6));
    let events = Vec::from_iter(std::iter::from_fn(|| net.poll_event(NodeId(0))));
    let told = [Event::LinkDown(NodeId(3)), Event::LinkProblem(NodeId(3), LinkProblem::WrongKey)];
    assert!(events.ends_with(&told), "{events:?}");
}

#[test]
fn keyed_links_recover_from_scrambled_counters() {
    for seed in 0..30 {
        let network = Family::Sparse.generate(6, seed).unwrap().unweighted();
        let mut net =
            VirtualNetwork::new(DICE, network.clone(), Config::new().seed(seed), hostile());
        net.set_keys(Keys::new(key(1)));
        for _ in 0..2 {
            net.scramble();
            assert!(net.run_until_stable(seconds(6), seconds(60)).is_some(), "{seed}");
            for &id in network.ids() {
                let node = net.node(id).unwrap();
                assert!(node.links().all(|link| link.is_up), "{seed}");
                assert!(
                    node.neighbors().all(|copy| copy.state == net.node(copy.id).unwrap().state())
                );
            }
        }
    }
}

#[test]
fn keys_are_parsed_and_never_shown() {
    let digits = "aB".repeat(32);
    let keys = Keys::new(digits.parse().unwrap());
    let mut pair =
        Pair::new([keyed(0, keys.clone(), 0, NOW), keyed(1, Keys::new(key(0xab)), 0, NOW)]);
    pair.run_for(millis(20));
    assert_eq!(pair.copy(0), Some(0));

    let mut net = VirtualNetwork::new(INERT, path(2), Config::new(), hostile());
    net.set_keys(keys.clone());
    let shown = format!("{keys:?} {keys:#x?} {:#x?} {net:?} {net:x?}", pair.nodes).to_lowercase();
    assert!(!shown.contains("ab") && !shown.contains("171"), "{shown}");

    let refusal = |text: &str| text.parse::<Key>().unwrap_err();
    assert_eq!(refusal(&digits[1..]), KeyError::Length(63));
    assert_eq!(refusal(&digits.repeat(2)), KeyError::Length(128));
    assert_eq!(refusal(&format!("0x{digits}")), KeyError::NotHex(2));
    assert_eq!(refusal("abé"), KeyError::NotHex(3));
}
