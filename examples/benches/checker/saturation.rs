//! What `verdict_only` gains in a symbolic check, and how far it reaches. Times are CPU seconds.

use ss_benches::Target::{AtLeast, AtMost};
use ss_benches::{Spread, is_wanted, peak_memory_of, report};
use ss_core::check::{Checker, Fairness, Scheduler, Verdict};

use crate::clock::cpu_timed;
use crate::rings::Kind::{self, AsManyAsNodes, SixStates, ThreeStates};

const NUMBERINGS: u64 = 3;

/// A quick check is repeated until this many seconds have passed, as the clock is coarse.
const SHORTEST_MEASUREMENT: f64 = 0.5;

fn seconds(
    kind: Kind,
    nodes: usize,
    seed: u64,
    scheduler: Scheduler,
    is_verdict_only: bool,
) -> f64 {
    let (algorithm, network) = kind.ring(nodes, seed);
    let checker =
        Checker::new(&algorithm, &network).scheduler(scheduler).fairness(Fairness::Unfair);
    let checker = if is_verdict_only { checker.verdict_only() } else { checker };
    let checker = checker.memory_limit(6_000_000_000);
    let (mut total, mut checks) = (0.0, 0.0);
    while total < SHORTEST_MEASUREMENT {
        let (found, seconds) = cpu_timed(|| checker.check_symbolically().expect("small views"));
        found.assert_verdict(Verdict::Stabilizes);
        (total, checks) = (total + seconds, checks + 1.0);
    }
    total / checks
}

fn gain(kind: Kind, nodes: usize, scheduler: Scheduler, target: f64) {
    let name = format!(
        "checker: verdict only, {}, n = {nodes}, {scheduler}, times the full check",
        kind.name()
    );
    if !is_wanted(&name) {
        return;
    }
    let pair = |seed| {
        [true, false].map(|is_verdict_only| seconds(kind, nodes, seed, scheduler, is_verdict_only))
    };
    let pairs = Vec::from_iter((0..NUMBERINGS).map(pair));
    let [ours, full] = [0, 1].map(|side| Spread::of(pairs.iter().map(|pair| pair[side])));
    let detail = format!("{ours} s against {full} s");
    match scheduler {
        Scheduler::Central => report(&name, full.median / ours.median, AtLeast(target), &detail),
        _ => println!("{name}: {:.2}, {detail}", full.median / ours.median),
    }
}

fn reach(kind: Kind, nodes: usize) {
    let name = format!("checker: verdict only, {}, n = {nodes}, worst seconds", kind.name());
    if is_wanted(&name) {
        let all = Spread::of(
            (0..NUMBERINGS).map(|seed| seconds(kind, nodes, seed, Scheduler::Central, true)),
        );
        report(&name, all.worst, AtMost(60.0), &format!("{all} s"));
    }
}

/// It runs in a process of its own, so call it before any measurement that does not.
pub fn largest_ring() {
    let name = "checker: verdict only, six states, n = 25";
    let work = || {
        let seconds = seconds(SixStates, 25, 0, Scheduler::Central, true);
        report(&format!("{name}, seconds"), seconds, AtMost(600.0), "one numbering");
    };
    if let Some(bytes) = is_wanted(name).then(|| peak_memory_of(name, work)).flatten() {
        report(
            &format!("{name}, GB"),
            bytes / 1e9,
            AtMost(6.0),
            "at the peak of the whole process",
        );
    }
}

pub fn compare() {
    let rings =
        [(AsManyAsNodes, 10, 10.0, 20), (ThreeStates, 13, 3.0, 30), (SixStates, 14, 15.0, 20)];
    for (kind, nodes, target, most_nodes) in rings {
        for &scheduler in Scheduler::ALL {
            gain(kind, nodes, scheduler, target);
        }
        reach(kind, most_nodes);
    }
}
