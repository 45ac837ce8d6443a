use ss_core::net::{Conditions, Config, Key, Keys, VirtualNetwork};
use ss_core::*;

use super::{even, hostile, millis, seconds};
use crate::algorithms::{RULE, path};

/// A node's state is a clock, which ticks if `ticks`, and 100 bytes for each neighbour.
#[derive(Clone)]
struct Bulky {
    ticks: bool,
}

type State = (u32, Vec<u8>);

fn bulk(node: &impl View<State>) -> Vec<u8> {
    node.neighbors().flat_map(|neighbor| (0..100).map(move |at| at ^ neighbor.id.0 as u8)).collect()
}

impl Algorithm for Bulky {
    type State = State;
    type Weight = ();

    fn name(&self) -> String {
        "bulky".into()
    }

    fn clean_state(&self, _: NodeId) -> State {
        State::default()
    }

    fn moves(&self, node: &impl View<State>) -> Moves<State> {
        let next = (node.state().0.wrapping_add(self.ticks.into()), bulk(node));
        RULE.when(next != *node.state(), || next)
    }
}

impl Legitimacy for Bulky {
    type Reference = ();

    fn holds_at(&self, (): &(), node: &impl View<State>) -> bool {
        node.state().1 == bulk(node)
    }

    fn holds(&self, (): &(), _: Configuration<'_, State>) -> bool {
        true
    }
}

impl Corruptible for Bulky {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> State {
        (noise.any_u32(), (0..noise.any_number(2000)).map(|_| noise.any_u32() as u8).collect())
    }
}

fn star() -> Network {
    Network::from_links((1..=6).map(|leaf| (0, leaf, ()))).unwrap()
}

fn failures(net: &VirtualNetwork<Bulky>) -> u64 {
    let nodes = net.network().ids().iter().map(|&id| net.node(id).unwrap());
    nodes.flat_map(|node| node.links()).map(|link| link.failures).sum()
}

#[test]
fn a_hub_that_outgrows_the_datagram_does_not_flap() {
    let config = Config::new().max_datagram(200);
    let mut net = VirtualNetwork::new(Bulky { ticks: false }, star(), config.max_pieces(1), even());
    net.run_for(seconds(60));
    assert!(failures(&net) > 20);

    let mut net = VirtualNetwork::new(Bulky { ticks: false }, star(), config, even());
    assert!(net.run_until_stable(seconds(60), seconds(1)).is_some());
    assert_eq!((failures(&net), net.traffic().unsendable, net.traffic().oversized), (0, 0, 0));

    // At rest a heartbeat is the hub's four pieces, or the leaf's one datagram.
    let before = net.traffic().sent;
    net.run_for(seconds(100));
    assert!((99 * 6 * 5..=100 * 6 * 5).contains(&(net.traffic().sent - before)));
}

#[test]
fn pieces_get_through_bad_links_and_garbage() {
    for seed in 0..12 {
        let config = Config::new().max_datagram(160).seed(seed);
        let links = if seed % 3 == 0 { Conditions::new() } else { hostile() };
        let mut net = VirtualNetwork::new(Bulky { ticks: false }, star(), config, links);
        if seed % 2 == 0 {
            net.set_keys(Keys::new(Key::new([1; 32])));
        }
        // Pieces are under way by now.
        net.run_for(millis(15 * seed));
        net.scramble();
        assert!(net.run_until_stable(seconds(12), seconds(30)).is_some(), "{seed}");
        let hub = net.node(NodeId(0)).unwrap().state();
        for leaf in 1..=6 {
            assert_eq!(net.node(NodeId(leaf)).unwrap().neighbors().next().unwrap().state, hub);
        }
    }
}

#[test]
fn a_state_that_never_rests_arrives_in_order() {
    let config = Config::new().max_datagram(40);
    let mut net = VirtualNetwork::new(Bulky { ticks: true }, path(2), config, hostile());
    let mut clocks = Vec::new();
    for _ in 0..3000 {
        net.run_for(millis(5));
        clocks.extend(net.node(NodeId(0)).unwrap().neighbors().map(|copy| copy.state.0));
    }
    clocks.dedup();
    assert!(clocks.is_sorted() && clocks.len() > 15 && failures(&net) == 0, "{clocks:?}");
}
