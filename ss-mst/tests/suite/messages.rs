//! The algorithms over links that lose 30%, duplicate 30% and reorder, from garbage.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, Key, Keys, VirtualNetwork};
use ss_core::sim::Simulator;
use ss_core::{Network, Rng};
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, Solution, SsMst};

use crate::judge::{assert_minimal, assert_right};

trait Deployable:
    MstAlgorithm<Weight = u64, State: Serialize + DeserializeOwned> + Clone + Default
{
    const JUDGE: fn(&Solution<u64>, &Network<u64>) = assert_right;
}
impl Deployable for SsMst<u64> {}
impl Deployable for SilentMst<u64> {}
impl Deployable for LocalMst<u64> {
    const JUDGE: fn(&Solution<u64>, &Network<u64>) = assert_minimal;
}

fn scrambled<A: Deployable>(seed: u64) -> VirtualNetwork<A> {
    let family = [Family::Sparse, Family::Grid, Family::Ring, Family::Geometric, Family::Tree]
        [seed as usize % 5];
    let network =
        family.generate(2 + seed as usize % 11, seed).unwrap().map_weights(|weight| weight % 16);
    let links = Conditions::new()
        .loss(0.3)
        .duplication(0.3)
        .delay(Duration::ZERO..=Duration::from_millis(50));
    let mut net = VirtualNetwork::new(A::default(), network, Config::new().seed(seed), links);
    net.scramble();
    net
}

fn assert_settles<A: Deployable>(net: &mut VirtualNetwork<A>, seed: u64) {
    assert!(
        net.run_until_stable(Duration::from_secs(10), Duration::from_secs(900)).is_some(),
        "seed {seed} never settles"
    );
    assert_eq!(
        net.run_until_stable(Duration::from_secs(20), Duration::ZERO),
        Some(Duration::ZERO),
        "seed {seed} does not stay"
    );
    let states =
        net.network().ids().iter().map(|&id| net.node(id).unwrap().state().clone()).collect();
    A::JUDGE(
        &Solution::read(
            &Simulator::builder(A::default(), net.network().clone()).build_from(states).unwrap(),
        ),
        net.network(),
    );
}

fn converges<A: Deployable>(runs: u64) {
    (0..runs).for_each(|seed| assert_settles(&mut scrambled::<A>(seed), seed));
}

fn outlives_crashes_and_partitions<A: Deployable>() {
    for seed in [7, 8, 10] {
        let mut net = scrambled::<A>(seed);
        let ids = net.network().ids().to_vec();
        assert_settles(&mut net, seed);
        net.crash(ids[0]).unwrap();
        net.partition(&ids[..4]).unwrap();
        assert_settles(&mut net, seed);
        net.heal();
        net.restart(ids[0]).unwrap();
        assert_settles(&mut net, seed);
    }
}

/// Every end measures its link up to 5% off, which also changes the order of the links.
fn agrees_on_weights<A: Deployable>(seeds: std::ops::Range<u64>) {
    for seed in seeds {
        let (mut net, mut rng) = (scrambled::<A>(seed), Rng::new(seed));
        net.agree_on_weights();
        if seed % 2 == 0 {
            net.set_keys(Keys::new(Key::new([1; 32])));
        }
        let tilt = seed % 3 == 0;
        net.measure_weights(|node, neighbor, weight| {
            let percent =
                if tilt { 100 + 5 * u64::from(node < neighbor) } else { 95 + rng.below(11) };
            (100 + weight) * percent
        });
        net.scramble();
        assert_settles(&mut net, seed);
    }
}

fn all_agree_on_weights(seeds: std::ops::Range<u64>) {
    agrees_on_weights::<SsMst<u64>>(seeds.clone());
    agrees_on_weights::<SilentMst<u64>>(seeds.clone());
    agrees_on_weights::<LocalMst<u64>>(seeds);
}

#[test]
fn measured_weights_give_a_tree_once_the_ends_agree() {
    let mut apart = scrambled::<SilentMst<u64>>(0);
    apart.measure_weights(|node, neighbor, _| 5 + u64::from(node < neighbor));
    assert_eq!(apart.run_until_stable(Duration::from_secs(10), Duration::from_secs(30)), None);
    all_agree_on_weights(3..5);
}

#[test]
#[ignore = "deep: run in release mode"]
fn measured_weights_give_a_tree_in_many_runs() {
    all_agree_on_weights(0..60);
}

#[test]
fn a_quick_restart_moves_no_node_of_a_silent_tree() {
    let mut net = scrambled::<SilentMst<u64>>(8);
    assert_settles(&mut net, 8);
    let moves = net.traffic().moves;
    for id in net.network().ids().to_vec() {
        net.restart_with(id, net.node(id).unwrap().state().clone()).unwrap();
        net.run_for(Duration::from_secs(6));
    }
    assert_eq!(net.traffic().moves, moves);
}

#[test]
fn ss_mst_survives_bad_links() {
    converges::<SsMst<u64>>(12);
    outlives_crashes_and_partitions::<SsMst<u64>>();
}

#[test]
fn the_silent_mst_survives_bad_links() {
    converges::<SilentMst<u64>>(25);
    outlives_crashes_and_partitions::<SilentMst<u64>>();
}

#[test]
#[ignore = "deep: run in release mode"]
fn ss_mst_converges_in_a_thousand_runs() {
    converges::<SsMst<u64>>(1000);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_silent_mst_converges_in_a_thousand_runs() {
    converges::<SilentMst<u64>>(1000);
}
