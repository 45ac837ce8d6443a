//! Links that must come back: between nodes with different settings, slow ones, and bad ones.

use std::time::Duration;

use ss_core::net::{Conditions, Config, Key, Keys, MessageEvent, Node, VirtualNetwork};
use ss_core::{NodeId, Ring, Rng};

use super::pair::{end, with_revisions};
use super::{NOW, millis, seconds};
use crate::algorithms::*;

type Net = VirtualNetwork<Toy>;

fn key(byte: u8) -> Key {
    Key::new([byte; 32])
}

fn all_links_are_up(net: &Net) -> bool {
    net.nodes().all(|node| node.links().all(|link| link.is_up))
}

/// Runs a node under `Config::mesh()` beside a plain one of an earlier release, whose revision
/// is `offset` higher than this release's. Returns the first, and how much the second has sent.
fn beside_plain_revision(offset: u32) -> (Node<Toy>, u64) {
    let mut measuring = end(MAXIMUM, 0, Config::mesh(), NOW);
    let mut plain = end(MAXIMUM, 1, Config::new(), NOW);
    for now in (0..100_000).step_by(10).map(millis) {
        measuring.handle_timeout(now);
        plain.handle_timeout(now);
        while let Some(transmit) = plain.poll_transmit(now) {
            let raised = with_revisions(&transmit.datagram, |revision, _| *revision += offset);
            measuring.handle_datagram(&raised, now);
        }
        while let Some(transmit) = measuring.poll_transmit(now) {
            let lowered = with_revisions(&transmit.datagram, |_, held| {
                *held = held.map(|held| held.wrapping_sub(offset));
            });
            plain.handle_datagram(&lowered, now);
        }
    }
    (measuring, plain.traffic().sent)
}

#[test]
fn a_plain_revision_that_looks_like_a_stamp_is_not_taken_for_one() {
    let (_, usual) = beside_plain_revision(0);
    for offset in [0xA800_0000, 0xA400_0000, 0xA123_4567, 0xAFFF_0000] {
        let (measuring, sent) = beside_plain_revision(offset);
        let link = measuring.links().next().unwrap();
        assert_eq!((link.is_up, link.loss_percent), (true, None), "{offset:x}: {link:?}");
        assert!(sent <= usual + 3, "{offset:x}: the link is not at rest, {sent} against {usual}");
    }
}

/// A ring whose nodes differ in all the ways in which the manual lets neighbours differ.
fn mixture(seed: u64) -> Net {
    let (ring, rng) = (Ring::new(4).network().unwrap(), &mut Rng::new(seed));
    let delay = *rng.pick(&[millis(1), millis(50), millis(400)]).unwrap();
    let links = Conditions::new().delay(delay / 2..=delay);
    let mut net = VirtualNetwork::new(MAXIMUM, ring.clone(), Config::new().seed(seed), links);
    net.enable_messages();
    let presets =
        [Config::new().max_datagram(1200), Config::mesh(), Config::mesh().keep_bad_links()];
    let keys = [(1, 2), (2, 1)].map(|(own, other)| Keys::new(key(own)).also_accept(key(other)));
    let is_keyed = rng.one_in(2);
    for &id in ring.ids() {
        net.set_config_of(id, *rng.pick(&presets).unwrap()).unwrap();
        if is_keyed {
            net.set_keys_of(id, rng.pick(&keys).unwrap().clone()).unwrap();
        }
    }
    if rng.one_in(2) {
        net.agree_on_weights();
    }
    net
}

/// Each node sends `bytes` to each neighbour, as far as its links allow. Returns how many messages
/// arrive with those bytes within `time`, and how many are reported as delivered.
fn exchange(net: &mut Net, bytes: &[u8], time: Duration) -> (usize, usize) {
    let ring = net.network().clone();
    for (a, b, ()) in ring.links() {
        for (from, to) in [(a, b), (b, a)] {
            _ = net.with_node(from, |node, now| node.send_message(to, bytes, now)).unwrap();
        }
    }
    let (mut arrived, mut delivered) = (0, 0);
    net.run_hosting(time, |_, node| {
        while let Some(event) = node.poll_message() {
            match event {
                MessageEvent::Received { bytes: got, .. } => arrived += usize::from(got == bytes),
                MessageEvent::Delivered(_) => delivered += 1,
                _ => {}
            }
        }
    });
    (arrived, delivered)
}

#[test]
fn from_garbage_every_mixture_of_settings_carries_messages_within_75_seconds() {
    let mut troubled = 0;
    for seed in 0..1000 {
        let mut net = mixture(seed);
        net.run_for(seconds(3));
        exchange(&mut net, b"in flight", millis(seed % 4));
        net.scramble();
        // Garbage must go from sessions that are kept busy, as well as from idle ones.
        if seed % 4 == 0 {
            let exchanges = (0..30).map(|_| exchange(&mut net, b"early", millis(2500)));
            troubled += usize::from(exchanges.filter(|&counts| counts != (8, 8)).count() > 0);
        } else {
            exchange(&mut net, b"early", seconds(75));
        }
        assert!(all_links_are_up(&net) && net.is_legitimate(), "{seed}");
        assert_eq!(exchange(&mut net, b"late", seconds(2)), (8, 8), "{seed}");
    }
    assert!(troubled > 125, "the garbage harmed messages in only {troubled} runs");
}

#[test]
fn estimates_of_a_neighbour_that_does_not_measure_do_not_keep_garbage() {
    for seed in 0..20 {
        let mut net = Net::new(MAXIMUM, path(2), Config::mesh().seed(seed), Conditions::new());
        net.set_config_of(NodeId(1), Config::new()).unwrap();
        net.scramble();
        net.run_for(seconds(75));
        let link = net.node(NodeId(0)).unwrap().links().next().unwrap();
        assert_eq!((link.loss_percent, link.round_trip), (None, None), "{seed}");
    }
}

#[test]
fn a_link_comes_up_and_stays_up_if_its_round_trip_is_below_two_timeouts() {
    for round_trip in [3000, 4900, 5200, 7000, 8500, 9990].map(millis) {
        for (seed, config) in (0..8).zip([Config::new(), Config::mesh()].into_iter().cycle()) {
            let links = Conditions::new().delay(round_trip / 2..=round_trip / 2);
            let mut net = Net::new(MAXIMUM, path(2), config.seed(seed), links);
            net.enable_messages();
            if seed & 2 != 0 {
                net.set_keys(Keys::new(key(1)));
            }
            if seed & 4 != 0 {
                net.run_for(seconds(30));
                net.scramble();
            }
            net.run_for(seconds(120));
            net.run_watching(seconds(100), |now, node| {
                assert!(node.links().all(|link| link.is_up), "{round_trip:?}, {seed}, {now:?}");
            });
            assert_eq!(
                exchange(&mut net, b"slow", 3 * round_trip),
                (2, 2),
                "{round_trip:?} {seed}"
            );
            if config == Config::mesh() && seed < 4 {
                let link = net.node(NodeId(0)).unwrap().links().next().unwrap();
                assert!(link.round_trip.unwrap().abs_diff(round_trip) < millis(50), "{link:?}");
            }

            // Once the link is fast again, a death is noticed in the usual time.
            net.set_conditions(Conditions::new());
            net.run_for(seconds(200));
            net.crash(NodeId(1)).unwrap();
            net.run_for(millis(5100));
            assert!(!all_links_are_up(&net), "{round_trip:?}, {seed}");
        }
    }
}

/// Whether the middle link of a path of 4 is ever given up, if those ends keep bad links.
fn is_ever_split(keeping: &[u64], seed: u64, phases: &[(f64, u64)]) -> bool {
    let mut net = Net::new(MAXIMUM, path(4), Config::mesh().seed(seed), Conditions::new());
    for &id in keeping {
        net.set_config_of(NodeId(id), Config::mesh().keep_bad_links()).unwrap();
    }
    phases.iter().any(|&(loss, time)| {
        net.set_link_conditions(NodeId(1), NodeId(2), Conditions::new().loss(loss)).unwrap();
        net.run_for(seconds(time));
        loss < 1.0 && !all_links_are_up(&net)
    })
}

#[test]
fn a_bad_link_is_kept_if_either_end_keeps_bad_links() {
    let lossy = [(0.45, 10); 360];
    let intermittent = [(1.0, 6), (0.0, 30)].repeat(12);
    for phases in [&lossy[..], &intermittent] {
        for seed in 0..2 {
            assert!(is_ever_split(&[], seed, phases), "{seed}");
            assert!(!is_ever_split(&[1], seed, phases) && !is_ever_split(&[1, 2], seed, phases));
        }
    }
}

#[test]
fn a_link_that_is_kept_is_still_measured() {
    let config = Config::new().keep_bad_links();
    let mut net = Net::new(MAXIMUM, path(2), config, Conditions::new().loss(0.6));
    net.run_for(seconds(300));
    let link = net.node(NodeId(0)).unwrap().links().next().unwrap();
    assert!(
        (45..75).contains(&link.loss_percent.unwrap()) && link.round_trip.is_some(),
        "{link:?}"
    );
}
