//! Every schedule of the unfair distributed daemon, on small networks.

use ss_core::check::{Checker, Fairness};
use ss_core::sim::sweep;
use ss_mst::local::{LocalMst, Tree};

use super::any_metric::AnyMetric::{self, Distance, Hops};
use crate::checked::small_network;
use crate::starts::any_start;

/// Each of `plan` is `(nodes, networks, starts on each)`. Returns the configurations checked.
fn passes(algorithm: Tree<AnyMetric, u64>, plan: &[(u64, u64, u64)]) -> u64 {
    let jobs: Vec<_> = plan
        .iter()
        .flat_map(|&(nodes, networks, starts)| (0..networks).map(move |seed| (nodes, seed, starts)))
        .collect();
    let counts = sweep(&jobs, 2, |&(nodes, seed, starts)| {
        let network = small_network(nodes, seed);
        let starts =
            (seed * starts..(seed + 1) * starts).map(|seed| any_start(&algorithm, &network, seed));
        let report = Checker::new(&algorithm, &network)
            .fairness(Fairness::Unfair)
            .check_from(starts)
            .unwrap();
        assert!(report.stabilizes() && report.silence().holds(), "{network:?}\n{report}");
        report.configurations()
    });
    counts.into_iter().sum()
}

fn trees_pass(plan: &[(u64, u64, u64)]) -> [u64; 4] {
    [
        passes(Hops.tree(), plan),
        passes(Distance.tree().prefer_roots([9_u64, 2]), plan),
        passes(AnyMetric::BOTTLENECKS.tree(), plan),
        passes(AnyMetric::Bottlenecks { max_keys: 1 }.tree(), plan),
    ]
}

#[test]
fn the_trees_pass_without_fairness() {
    let counts = trees_pass(&[(1, 1, 50), (2, 2, 200), (3, 8, 30), (4, 2, 4)]);
    assert!(counts.iter().all(|&count| count > 5_000), "{counts:?}");
}

/// One start at a time: while the daemon keeps a cycle of parents alive its counts rise, and from
/// some starts there are too many of them to list.
#[test]
fn with_its_labels_the_local_mst_passes_wherever_the_runs_can_be_listed() {
    let passes = |&seed: &u64| {
        let (algorithm, network) = (LocalMst::new(), small_network(2 + seed % 2, seed / 16));
        let checker = Checker::new(&algorithm, &network).fairness(Fairness::Unfair).limit(5000);
        let report = checker.check_from([any_start(&algorithm, &network, seed / 2)]).unwrap();
        let refutation = report.counterexample().or(report.silence().counterexample());
        assert!(refutation.is_none(), "{network:?}\n{report}");
        report.stabilizes()
    };
    let passed = (0..200).filter(passes).count();
    println!("local MST with labels: {passed} of 200 starts pass, the rest are inconclusive");
    assert!(passed >= 160);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_trees_pass_over_five_million_configurations() {
    let counts = trees_pass(&[(2, 2, 3000), (3, 16, 800), (4, 16, 110), (5, 12, 6)]);
    println!(
        "trees of hops, distance, bottlenecks and capped bottlenecks: {counts:?} configurations"
    );
    assert!(counts.iter().sum::<u64>() >= 5_000_000);
}
