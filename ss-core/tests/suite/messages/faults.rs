use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, Key, Keys, VirtualNetwork};
use ss_core::sim::{Fault, FaultError, Simulator};
use ss_core::*;

use super::pair::end;
use super::{NOW, hostile, millis, seconds};
use crate::algorithms::*;

/// A node lists its links, so the states show what each node believes.
#[derive(Clone)]
struct Census;

type Links = Vec<(NodeId, u64)>;

fn links_of(node: &impl View<Links, u64>) -> Links {
    node.neighbors().map(|neighbor| (neighbor.id, *neighbor.weight)).collect()
}

impl Algorithm for Census {
    type State = Links;
    type Weight = u64;

    fn name(&self) -> String {
        "census".into()
    }

    fn clean_state(&self, _: NodeId) -> Links {
        Links::new()
    }

    fn moves(&self, node: &impl View<Links, u64>) -> Moves<Links> {
        RULE.when(*node.state() != links_of(node), || links_of(node))
    }
}

impl Legitimacy for Census {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, Links, u64>) -> bool {
        all.enabled_count() == 0
    }
}

impl Corruptible for Census {
    fn arbitrary_state(&self, noise: &mut Noise<'_, u64>) -> Links {
        vec![(noise.any_id(), noise.rng().next_u64())]
    }
}

fn settled(network: Network<u64>, links: Conditions, seed: u64) -> VirtualNetwork<Census> {
    let mut net = VirtualNetwork::new(Census, network, Config::new().seed(seed), links);
    if seed % 2 == 1 {
        net.set_keys(Keys::new(Key::new([1; 32])));
    }
    assert_settles(&mut net);
    net
}

#[track_caller]
fn assert_settles(net: &mut VirtualNetwork<Census>) {
    assert!(net.run_until_stable(seconds(6), seconds(30)).is_some());
}

fn any_fault(rng: &mut Rng) -> Fault<u64> {
    let [a, b] = [(); 2].map(|()| NodeId(rng.below(7)));
    match rng.below(9) {
        0 => Fault::Corrupt(a),
        1 => Fault::CorruptRandom(b.0 as usize),
        2 => Fault::AddLink(a, b, rng.below(99)),
        3 => Fault::RemoveLink(a, b),
        4 => Fault::SetWeight(a, b, rng.below(99)),
        5 => Fault::AddNode(a),
        6 => Fault::RemoveNode(a),
        7 => Fault::Partition(vec![a, b]),
        _ => Fault::Heal,
    }
}

#[test]
fn faults_do_what_they_do_in_the_simulator() {
    for seed in 0..8 {
        let (network, mut rng) = (Family::Sparse.generate(6, seed).unwrap(), Rng::new(seed));
        let mut simulator = Simulator::builder(Census, network.clone()).build();
        let mut net = settled(network, hostile(), seed);
        for _ in 0..40 {
            let faults = Vec::from_iter((0..=rng.below(2)).map(|_| any_fault(&mut rng)));
            let struck = net.strike(faults.clone());
            assert_eq!((&struck, net.network()), (&simulator.strike(faults), simulator.network()));
            if struck.is_ok() && rng.one_in(2) {
                assert_settles(&mut net);
            }
        }
        assert_settles(&mut net);
    }
}

#[test]
fn a_cut_link_is_found_by_the_timeout_and_a_new_weight_at_once() {
    let [a, b, c] = [0, 1, 2].map(NodeId);
    let mut net =
        settled(Ring::new(3).network().unwrap().map_weights(|()| 5), Conditions::new(), 0);
    let state = |net: &VirtualNetwork<Census>, id| net.node(id).unwrap().state().clone();
    net.strike([Fault::RemoveLink(a, b), Fault::SetWeight(a, c, 9)]).unwrap();
    net.run_for(millis(1));
    assert_eq!(state(&net, a), [(b, 5), (c, 9)]);
    net.run_for(seconds(5));
    assert_eq!(state(&net, a), [(c, 9)]);

    net.crash(a).unwrap();
    assert!(matches!(net.strike([Fault::CorruptRandom(3)]), Err(FaultError::TooFewNodes { .. })));
    net.strike([Fault::CorruptRandom(2)]).unwrap();
    assert!(net.node(a).is_none() && state(&net, b) != [(c, 5)] && state(&net, c).len() == 1);
}

#[test]
fn ends_that_agree_on_weights_use_the_larger() {
    let [a, b] = [0, 1].map(NodeId);
    let pair = path(2).map_weights(|()| 5);
    let states = |net: &VirtualNetwork<Census>| [a, b].map(|id| net.node(id).unwrap().state()[0].1);
    let mut apart = settled(pair.clone(), Conditions::new(), 0);
    apart.measure_weights(|node, _, weight| weight + node.0);
    assert_eq!((apart.run_until_stable(seconds(1), seconds(9)), states(&apart)), (None, [5, 6]));

    for seed in [0, 1] {
        let mut net = settled(pair.clone(), Conditions::new(), seed);
        net.agree_on_weights();
        for (weights, larger) in [([5, 6], 6), ([8, 6], 8), ([2, 6], 6), ([2, 1], 2)] {
            net.measure_weights(|node, _, _| weights[node.0 as usize]);
            // Much sooner than the next heartbeat.
            net.run_for(millis(20));
            assert!(net.is_legitimate() && states(&net) == [larger; 2]);
        }
        net.restart(b).unwrap();
        net.scramble();
        assert_settles(&mut net);
        assert_eq!(net.node(b).unwrap().links().next().unwrap().weight, 2);

        net.strike([Fault::SetWeight(a, b, 0)]).unwrap();
        assert_settles(&mut net);
        assert_eq!(states(&net), [0, 0]);
    }
}

#[test]
fn a_quick_restart_with_a_saved_state_disturbs_nobody() {
    for seed in 0..10 {
        let mut net = settled(Family::Sparse.generate(6, seed).unwrap(), hostile(), seed);
        let (id, moves) = (net.network().ids()[0], net.traffic().moves);
        let saved = net.node(id).unwrap().state().clone();
        net.crash(id).unwrap();
        net.run_for(millis(500));
        net.restart_with(id, saved).unwrap();
        net.run_for(seconds(12));
        assert!(net.is_legitimate() && net.node(id).unwrap().links().all(|link| link.is_up));
        assert_eq!(net.traffic().moves, moves);
    }
}

#[test]
fn a_saved_state_waits_for_a_dead_neighbour_no_longer_than_the_timeout() {
    let mut node = end(COUNTDOWN, 0, Config::new(), NOW);
    node.set_state(9);
    let mut now = NOW;
    while *node.state() == 9 {
        now = node.poll_timeout().unwrap();
        node.handle_timeout(now);
        while node.poll_transmit(now).is_some() {}
    }
    assert_eq!(now, seconds(5));
}

#[test]
fn adding_a_dead_link_again_and_again_does_not_prolong_the_wait() {
    let start = seconds(1000);
    let mut node = ss_core::net::Node::new(COUNTDOWN, NodeId(0), Config::new());
    node.set_state(9);
    let first_move = (0..60).find(|&second| {
        let now = start + seconds(second);
        if second % 3 == 0 {
            node.remove_link(NodeId(1));
            node.set_link(NodeId(1), (), now);
        }
        node.handle_timeout(now);
        *node.state() != 9
    });
    assert_eq!(first_move, Some(5));
}
