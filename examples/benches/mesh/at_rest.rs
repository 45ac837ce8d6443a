//! What routes and heartbeats cost while nothing fails.

use ss_benches::{Spread, Target, report};
use ss_core::generate::Family;
use ss_core::net::Conditions;

use crate::testbed::{SECOND, Testbed};
use crate::{SEEDS, thousand};

const PAIRS: usize = 300;

#[derive(Default)]
struct Costs {
    stretches: Vec<f64>,
    /// For each run: for a link and a second.
    bytes_at_rest: Vec<f64>,
    /// For each run: for a first message, and for a later one, over the hops of a message.
    first_datagrams: Vec<f64>,
    later_datagrams: Vec<f64>,
}

/// The datagrams that are sent in two seconds, from the start of `work`.
fn datagrams(bed: &mut Testbed, work: impl FnOnce(&mut Testbed)) -> f64 {
    let (before, end) = (bed.total(|mesh| mesh.node().traffic().sent), bed.net.now() + 2 * SECOND);
    work(bed);
    bed.run_for(end - bed.net.now());
    bed.total(|mesh| mesh.node().traffic().sent) - before
}

fn measure(family: Family, tree_count: u8) -> Costs {
    let mut costs = Costs::default();
    for seed in SEEDS {
        let bed = &mut Testbed::new(thousand(family, seed), tree_count, Conditions::new(), seed);
        let before = bed.total(|mesh| mesh.node().traffic().bytes_sent);
        let at_rest = (0..5).map(|_| datagrams(bed, |_| {})).sum::<f64>() / 5.0;
        let bytes = bed.total(|mesh| mesh.node().traffic().bytes_sent) - before;
        costs.bytes_at_rest.push(bytes / 10.0 / bed.network.link_count() as f64);

        // Once the address is known and the links' sessions are open, a hop takes just its millisecond.
        let pairs = Vec::from_iter((0..PAIRS).map(|_| bed.any_pair()));
        let send_all = |bed: &mut Testbed| {
            for &pair in &pairs {
                bed.send(pair);
                bed.run_for(SECOND / 1000);
            }
        };
        let first = datagrams(bed, send_all) - at_rest;
        let known = bed.records.len();
        let later = datagrams(bed, send_all) - at_rest;
        let mut all_hops = 0.0;
        for record in &bed.records[known..] {
            let (to, delay) = record.delays.iter().next().expect("a destination");
            let hops = delay.expect("no loss").as_millis() as f64;
            costs.stretches.push(hops / f64::from(bed.distances_from(record.from)[to]));
            all_hops += hops;
        }
        costs.first_datagrams.push(first / all_hops);
        costs.later_datagrams.push(later / all_hops);
    }
    costs
}

pub fn rows(name: &str, family: Family, most_stretch: f64) {
    println!("{name} median / mean / worst of {PAIRS} pairs in each run, or of the runs");
    let [(_, bytes_of_one), (stretch, bytes)] = [1, 3].map(|tree_count| {
        let costs = measure(family, tree_count);
        let [stretch, bytes, first, later] =
            [costs.stretches, costs.bytes_at_rest, costs.first_datagrams, costs.later_datagrams].map(Spread::of);
        println!("  {tree_count} trees: stretch {stretch}; bytes a second on a link {bytes}");
        println!("           datagrams for each hop of a message {later}; with a lookup and idle links {first}");
        (stretch.mean, bytes.mean)
    });
    report("  mean stretch", stretch, Target::AtMost(most_stretch), "");
    report("  bytes at rest", bytes / bytes_of_one, Target::AtMost(2.5), "times one tree's");
}
