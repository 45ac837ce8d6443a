use std::time::Duration;

use serde_json::json;
use ss_core::atomicity::{Exclusive, Locked};
use ss_core::check::{Checker, Scheduler, Verdict};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, VirtualNetwork};
use ss_core::sim::{Budget, Simulator, Until, sweep};
use ss_core::testkit::{assert_stabilizes, strategy};
use ss_core::{Corruptible, Legitimacy, Network, NodeId, Ring, Rng};

use super::fragile::*;
use super::{even, millis, seconds};
use crate::algorithms::*;

/// Longer than the timeout, which is short so that a thousand runs are quick.
const HOLD: Duration = Duration::from_millis(2500);

type Net<A> = VirtualNetwork<Exclusive<A>>;

fn perfect_even_and_bad() -> [Conditions; 3] {
    let bad = Conditions::new().loss(0.3).duplication(0.3).delay(Duration::ZERO..=millis(50));
    [Conditions::new(), even(), bad]
}

/// Odd seeds start from garbage, and even ones clean, where all nodes are in step.
fn start<A: Legitimacy<State = u8, Weight = ()> + Corruptible + Clone>(
    inner: A,
    network: Network,
    links: &Conditions,
    seed: u64,
) -> Net<A> {
    let config = Config::new().heartbeat(millis(400)).timeout(seconds(2)).seed(seed);
    let mut net = VirtualNetwork::new(Exclusive::new(inner), network, config, links.clone());
    if seed % 2 == 1 {
        net.scramble();
    }
    net
}

/// Crashes a node and cuts some off, calls `meanwhile`, and mends both.
fn break_and_mend<A: Legitimacy<State = u8> + Clone>(
    net: &mut Net<A>,
    seed: u64,
    meanwhile: impl FnOnce(&mut Net<A>),
) {
    let (mut ids, mut rng) = (net.network().ids().to_vec(), Rng::new(seed));
    rng.shuffle(&mut ids);
    net.crash(ids[0]).unwrap();
    rng.shuffle(&mut ids[1..]);
    net.partition(&ids[..=rng.below(ids.len() as u64 - 1) as usize]).unwrap();
    meanwhile(net);
    net.heal();
    net.restart(ids[0]).unwrap();
}

fn falls_silent(toy: &Toy, links: &Conditions, seed: u64) {
    let families = [Family::Sparse, Family::Grid, Family::Ring, Family::Geometric, Family::Tree];
    let network = families[seed as usize % 5].generate(3 + seed as usize % 11, seed).unwrap();
    let settle = |net: &mut Net<Toy>| {
        assert!(net.run_until_stable(HOLD, seconds(120)).is_some(), "{}: {seed}", toy.name);
        net.run_for(HOLD);
        let moves = net.traffic().moves;
        assert!(net.run_until_stable(HOLD, Duration::ZERO).is_some(), "{}: {seed}", toy.name);
        assert_eq!(net.traffic().moves, moves, "{}: {seed} is not silent", toy.name);
    };
    let mut net = start(toy.clone(), network.unweighted(), links, seed);
    settle(&mut net);
    break_and_mend(&mut net, seed, settle);
    settle(&mut net);
}

fn circulates_one_token(links: &Conditions, seed: u64) {
    let size = 3 + (seed / 2 % 6) as u8;
    let ring = Ring::new(size.into());
    let circulate = |net: &mut Net<TokenRing>| {
        assert!(net.run_until_stable(HOLD, seconds(600)).is_some(), "{seed} never settles");
        let values = |net: &Net<TokenRing>| -> Vec<u8> {
            (0..size).map(|id| net.node(NodeId(id.into())).unwrap().state().inner).collect()
        };
        let (mut turns, end) = (vec![0; size.into()], net.now() + seconds(120));
        while turns.iter().any(|&turns| turns < 5) {
            let before = values(net);
            // This looks after every move, and no node moves twice in so short a time.
            let stays = net.run_until_stable(millis(2), Duration::ZERO).is_some();
            assert!(stays && net.now() < end, "{seed} after the turns {turns:?}");
            for (turns, (before, after)) in
                turns.iter_mut().zip(before.into_iter().zip(values(net)))
            {
                *turns += u32::from(before != after);
            }
        }
    };
    let mut net = start(TokenRing { ring, k: size - 1 }, ring.network().unwrap(), links, seed);
    circulate(&mut net);
    break_and_mend(&mut net, seed, |net| net.run_for(millis(seed * 97 % 4000)));
    circulate(&mut net);
}

fn all_converge(runs: u64) {
    for links in perfect_even_and_bad() {
        sweep(&Vec::from_iter(0..runs), 2, |&seed| {
            falls_silent(&INDEPENDENT_SET, &links, seed);
            falls_silent(&GREEDY_COLOURING, &links, seed);
            circulates_one_token(&links, seed);
        });
    }
}

#[test]
fn wrapped_algorithms_converge_on_all_links() {
    all_converge(4);
}

#[test]
#[ignore = "deep: run in release mode"]
fn wrapped_algorithms_converge_in_a_thousand_runs() {
    all_converge(1000);
}

#[test]
fn unwrapped_they_stay_in_step_for_ever() {
    for toy in [INDEPENDENT_SET, GREEDY_COLOURING] {
        let mut net = VirtualNetwork::new(toy.clone(), path(2), Config::new(), even());
        assert_eq!(net.run_until_stable(HOLD, seconds(20)), None, "{}", toy.name);
    }
}

#[test]
fn the_checker_finds_no_failure_from_any_locks() {
    let network = Ring::new(3).network().unwrap();
    let domain = |id| {
        let around: Vec<NodeId> = network.neighbor_ids(id).collect();
        let mut states = Vec::<Locked<u8>>::new();
        for awaits in [None, Some(around[0]), Some(around[1])] {
            for bits in 0..8_u8 {
                let counters = [(around[0], bits >> 1 & 1), (around[1], (bits >> 2) * 255)];
                let counters = Vec::from_iter(counters.into_iter().filter(|end| end.1 != 0));
                let state = json!({ "inner": bits & 1, "counters": counters, "awaits": awaits });
                states.push(serde_json::from_value(state).unwrap());
            }
        }
        states
    };
    Checker::new(&INDEPENDENT_SET, &network)
        .check_all(|_| 0..2)
        .unwrap()
        .assert_verdict(Verdict::Fails);
    for scheduler in [Scheduler::Distributed, Scheduler::Synchronous] {
        let wrapped = Exclusive::new(INDEPENDENT_SET);
        let report =
            Checker::new(&wrapped, &network).scheduler(scheduler).check_all(domain).unwrap();
        assert!(report.stabilizes() && report.silence().holds(), "{report}");
    }
}

#[test]
fn any_daemon_will_do() {
    for toy in [GREEDY_COLOURING, DICE] {
        let networks = strategy::networks(0..=8, proptest::strategy::Just(()));
        assert_stabilizes(networks, |_| Exclusive::new(toy.clone()));
    }
}

#[test]
fn on_a_clique_one_node_fires_at_a_time_and_none_starves() {
    let links = (0..16_u64).flat_map(|a| (0..a).map(move |b| (a, b, ())));
    let clique = Network::from_links(links).unwrap();
    let mut simulator =
        Simulator::builder(Exclusive::new(RESTLESS), clique).arbitrary_start().build();
    let mut turns = [0; 16];
    for _ in 0..2000 {
        let before = simulator.states().to_vec();
        assert!(simulator.run(Until::BudgetSpent, Budget::rounds(1)).is_reached());
        let fired = (0..16).filter(|&at| before[at].inner != simulator.states()[at].inner);
        let fired = Vec::from_iter(fired);
        assert!(fired.len() <= 1);
        fired.into_iter().for_each(|at| turns[at] += 1);
    }
    assert!(turns.iter().all(|&turns| turns >= 5), "{turns:?}");
}
