//! The simulator at scale, beside petgraph's `min_spanning_tree` on the same graph.
//!
//! On `sparse:100000`, over a third of SS-MST's time is the wait for states from memory.

mod by_hand;
#[path = "../../token_ring/ring.rs"]
mod ring;

use petgraph::algo::min_spanning_tree;
use ss_benches::Target::{AtLeast, AtMost};
use ss_benches::{in_turns, is_wanted, median, peak_memory_of, report, timed};
use ss_core::Network;
use ss_core::daemon::DaemonKind::{self, Central, Distributed, Synchronous};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator, sweep};
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, SsMst};

fn generate(family: Family, nodes: usize) -> Network<u64> {
    family.generate(nodes, 1).expect("within the limit")
}

/// The moves from an arbitrary start to the tree, and the seconds, setting up and judging included.
fn run<A: MstAlgorithm<Weight = u64> + Default>(
    network: Network<u64>,
    daemon: DaemonKind,
    seed: u64,
) -> (u64, f64) {
    timed(|| {
        let builder = Simulator::builder(A::default(), network).daemon(daemon.daemon()).seed(seed);
        let run = builder.arbitrary_start().build().recover(Budget::UNLIMITED);
        assert!(run.outcome.is_reached());
        run.moves
    })
}

fn nanoseconds_a_move<A: MstAlgorithm<Weight = u64> + Default>(
    network: &Network<u64>,
    daemon: DaemonKind,
) -> f64 {
    let (moves, seconds) = run::<A>(network.clone(), daemon, 1);
    seconds * 1e9 / moves as f64
}

fn against_petgraph<A: MstAlgorithm<Weight = u64> + Default>(
    family: Family,
    nodes: usize,
    target: f64,
) {
    let name = format!("{} {family}:{nodes}, times petgraph", A::default().name());
    if is_wanted(&name) {
        let network = generate(family, nodes);
        let graph = ss_core::interop::export(&network);
        let baseline = || median((0..9).map(|_| timed(|| min_spanning_tree(&graph).count()).1));
        let [ours, theirs] =
            in_turns(3, [&|| run::<A>(network.clone(), Synchronous, 1).1, &|| 1e3 * baseline()]);
        report(
            &name,
            1e3 * ours.median / theirs.median,
            AtMost(target),
            &format!("{ours} s against {theirs} ms"),
        );
    }
}

fn rows<A: MstAlgorithm<Weight = u64> + Default>() {
    let algorithm = A::default().name();
    against_petgraph::<A>(Family::Sparse, 100_000, 80.0);
    for (family, nodes) in
        [(Family::Star, 100_000), (Family::Complete, 1000), (Family::ScaleFree, 100_000)]
    {
        against_petgraph::<A>(family, nodes, 200.0);
    }
    let detail = |ours: f64, theirs: f64| format!("{ours:.0} ns against {theirs:.0} ns a move");
    if is_wanted(&format!("{algorithm} daemons")) {
        let network = generate(Family::Sparse, 100_000);
        let [central, synchronous, distributed] = [Central, Synchronous, Distributed]
            .map(|daemon| nanoseconds_a_move::<A>(&network, daemon));
        for (daemon, cost) in [(Central, central), (Distributed, distributed)] {
            report(
                &format!("{algorithm} daemons: {daemon}, times synchronous"),
                cost / synchronous,
                AtMost(3.0),
                &detail(cost, synchronous),
            );
        }
    }
    let name = format!("{algorithm} grid, 1,000,000 over 10,000 nodes");
    if is_wanted(&name) {
        let cost = |nodes| nanoseconds_a_move::<A>(&generate(Family::Grid, nodes), Synchronous);
        let (large, small) = (cost(1_000_000), median((0..9).map(|_| cost(10_000))));
        report(&name, large / small, AtMost(3.0), &detail(large, small));
    }
}

fn many_seeds() {
    let (network, seeds) = (generate(Family::Sparse, 1000), Vec::from_iter(0..100));
    let on = |threads| {
        timed(|| {
            sweep(&seeds, threads, |&seed| run::<SsMst<u64>>(network.clone(), Synchronous, seed).0)
        })
    };
    assert_eq!(on(1).0, on(2).0);
    let [two, one] = in_turns(5, [&|| on(2).1, &|| on(1).1]);
    report(
        "sweep: two threads, times one",
        one.median / two.median,
        AtLeast(1.8),
        &format!("{two} s against {one} s"),
    );
}

fn main() {
    let name = "ss-mst sparse:1000000, memory in GB";
    let million = || {
        let (moves, seconds) =
            run::<SsMst<u64>>(generate(Family::Sparse, 1_000_000), Synchronous, 1);
        println!("ss-mst sparse:1000000: {moves} moves in {seconds:.0} s");
    };
    if let Some(bytes) = is_wanted(name).then(|| peak_memory_of(name, million)).flatten() {
        report(name, bytes / 1e9, AtMost(1.0), "peak of the whole process");
    }
    rows::<SsMst<u64>>();
    rows::<SilentMst<u64>>();
    if is_wanted("token ring") {
        by_hand::compare();
    }
    if is_wanted("sweep") {
        many_seeds();
    }
}
