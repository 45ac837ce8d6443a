//! Small networks with one particular trouble each.

use std::time::Duration;

use ss_benches::{Spread, Target, report};
use ss_core::net::Conditions;
use ss_core::{Network, NodeId};

use crate::SEEDS;
use crate::testbed::{SECOND, Testbed};

/// The links of a square grid whose ids begin at `first`, row by row.
fn grid(side: u64, first: u64) -> impl Iterator<Item = (u64, u64)> {
    let from = move |at: u64| {
        let right = (at % side + 1 < side).then_some(at + 1);
        let below = (at + side < side * side).then_some(at + side);
        right.into_iter().chain(below).map(move |other| (first + at, first + other))
    };
    (0..side * side).flat_map(from)
}

/// Sends a message each way between `a` and `b` in each `period`, so many `times`.
fn talk(bed: &mut Testbed, (a, b): (NodeId, NodeId), period: Duration, times: u32) -> Vec<usize> {
    let mut sent = Vec::new();
    for _ in 0..times {
        sent.extend([(a, b), (b, a)].into_iter().filter_map(|pair| bed.send(pair)));
        bed.run_for(period);
    }
    sent
}

/// Each pair of opposite corners talks, and each other node dies in a run of its own. So every node
/// of the way does, and every root.
pub fn death_on_the_way(name: &str) {
    println!("{name} the longest delay in seconds, median / mean / worst over the nodes that die");
    let [_, (lost, slowest)] = [1, 3].map(|tree_count| {
        let (mut lost, mut slowest) = (0, Vec::new());
        for corners in [(0, 24), (4, 20)].map(|(a, b)| (NodeId(a), NodeId(b))) {
            for victim in (0..25).map(NodeId).filter(|&id| id != corners.0 && id != corners.1) {
                let network = Network::from_pairs(grid(5, 0)).expect("a grid");
                let bed = &mut Testbed::new(network, tree_count, Conditions::new(), victim.0);
                talk(bed, corners, SECOND / 25, 50 + victim.0 as u32);
                bed.crash(victim);
                let sent = talk(bed, corners, SECOND / 25, 250);
                bed.run_for(15 * SECOND);
                let delays = bed.delays(&sent, Duration::ZERO);
                lost += delays.iter().filter(|delay| delay.is_none()).count();
                slowest.push(delays.iter().flatten().max().map_or(0.0, Duration::as_secs_f64));
            }
        }
        let slowest = Spread::of(slowest);
        println!("  {tree_count} trees: {slowest}, and {lost} lost");
        (lost, slowest.worst)
    });
    report("  messages lost", lost as f64, Target::AtMost(0.0), "");
    report("  the longest delay", slowest, Target::AtMost(0.5), "s");
}

/// Two grids of 16 nodes, whose only link loses half of its datagrams for an hour.
pub fn lossy_bridge(name: &str) {
    println!("{name} a message each way every second, in {} runs of an hour", SEEDS.count());
    let (mut failures, mut least_crossed) = (0, 100.0_f64);
    for seed in SEEDS {
        let network = Network::from_pairs(grid(4, 0).chain(grid(4, 16)).chain([(15, 16)]))
            .expect("two grids");
        let bed = &mut Testbed::new(network, 3, Conditions::new(), seed);
        bed.net.set_link_conditions(NodeId(15), NodeId(16), Conditions::new().loss(0.5));
        let sent = talk(bed, (NodeId(0), NodeId(31)), SECOND, 3600);
        bed.run_for(15 * SECOND);
        failures += bed.total(|mesh| mesh.node().links().map(|link| link.failures).sum()) as u64;
        least_crossed = least_crossed.min(bed.percent_within(&sent, 15 * SECOND));
        let delays = bed.delays(&sent, Duration::ZERO);
        println!(
            "  seconds to cross: {}",
            Spread::of(delays.iter().flatten().map(Duration::as_secs_f64))
        );
    }
    report("  times that a link went down", failures as f64, Target::AtMost(0.0), "");
    report("  percent that cross, in the worst run", least_crossed, Target::AtLeast(99.0), "");
}

/// A link of a grid loses 35%. It has been left once its ends' messages always take the three clean hops.
pub fn lossy_link(name: &str) {
    let seconds_to_leave = |seed| {
        let network = Network::from_pairs(grid(3, 0)).expect("a grid");
        let (bed, ends) =
            (&mut Testbed::new(network, 3, Conditions::new(), seed), (NodeId(0), NodeId(1)));
        bed.net.set_link_conditions(ends.0, ends.1, Conditions::new().loss(0.35));
        let (began, sent) = (bed.net.now(), talk(bed, ends, SECOND, 1200));
        let is_clean =
            |&&index: &&usize| bed.delays(&[index], Duration::ZERO) == [Some(3 * SECOND / 1000)];
        let last_other = sent.iter().rfind(|index| !is_clean(index)).expect("the first messages");
        (bed.records[*last_other].sent_at - began).as_secs_f64()
    };
    let seconds = Spread::of((1..=11).map(seconds_to_leave));
    println!("{name} seconds until it is left for good, in 11 runs of 1,200: {seconds}");
    report("  the worst", seconds.worst, Target::AtMost(300.0), "s");
}
