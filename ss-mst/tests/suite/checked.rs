//! Every schedule of the weakly fair distributed daemon, on small networks.

use std::hash::Hash;
use std::ops::Range;

use ss_core::check::{Checker, Failure, Report};
use ss_core::sim::sweep;
use ss_core::{Legitimacy, Network, Rng};
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, SsMst};

use crate::levels_alone::LevelsAlone;
use crate::starts::any_start;
use crate::transcript::{Flaw, Transcript};

/// A random connected network with ties and shuffled ids; one in eight lacks a link of its tree.
pub fn small_network(nodes: u64, seed: u64) -> Network<u64> {
    let rng = &mut Rng::new(seed);
    let mut ids: Vec<u64> = (1..=nodes).collect();
    rng.shuffle(&mut ids);
    let mut links = Vec::new();
    for b in (1..ids.len()).filter(|&b| b != 1 || seed % 8 != 7) {
        let parent = rng.below(b as u64) as usize;
        for a in 0..b {
            if a == parent || rng.one_in(2) {
                links.push((ids[a], ids[b], rng.below(4)));
            }
        }
    }
    Network::new(ids, links).unwrap()
}

/// Checks `algorithm` from starts that runs of `source` suggest.
fn check<A, B>(
    algorithm: &A,
    source: &B,
    network: &Network<u64>,
    seeds: Range<u64>,
) -> Report<A::State>
where
    A: Legitimacy<Weight = u64, State: Eq + Hash>,
    B: MstAlgorithm<Weight = u64, State = A::State> + Clone,
{
    Checker::new(algorithm, network)
        .check_from(seeds.map(|seed| any_start(source, network, seed)))
        .unwrap()
}

/// Each of `plan` is `(nodes, networks, starts on each)`. Returns the configurations checked.
fn passes<A: MstAlgorithm<Weight = u64, State: Eq + Hash> + Clone + Sync>(
    algorithm: A,
    is_silent: bool,
    plan: &[(u64, u64, u64)],
) -> u64 {
    let jobs: Vec<_> = plan
        .iter()
        .flat_map(|&(nodes, networks, starts)| (0..networks).map(move |seed| (nodes, seed, starts)))
        .collect();
    let counts = sweep(&jobs, 2, |&(nodes, seed, starts)| {
        let network = small_network(nodes, seed);
        let report = check(&algorithm, &algorithm, &network, seed * starts..(seed + 1) * starts);
        assert!(report.stabilizes(), "{network:?}\n{report}");
        assert_eq!(
            report.silence().holds(),
            is_silent || network.link_count() == 0,
            "{network:?}\n{report}"
        );
        report.configurations()
    });
    counts.into_iter().sum()
}

#[test]
fn ss_mst_passes() {
    assert!(
        passes(SsMst::new(), false, &[(1, 1, 50), (2, 2, 300), (3, 8, 60), (4, 4, 10)]) > 20_000
    );
}

#[test]
fn the_silent_mst_passes_and_is_silent() {
    assert!(passes(SilentMst::new(), true, &[(1, 1, 50), (2, 2, 300), (3, 8, 30)]) > 5_000);
    assert!(passes(LevelsAlone::default(), true, &[(4, 4, 10)]) > 5_000);
}

#[test]
#[ignore = "deep: run in release mode"]
fn ss_mst_passes_over_five_million_configurations() {
    let configurations =
        passes(SsMst::new(), false, &[(2, 2, 5000), (3, 8, 2000), (4, 16, 500), (5, 16, 100)]);
    println!("SS-MST: {configurations} configurations");
    assert!(configurations >= 5_000_000);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_silent_levels_pass_over_five_million_configurations() {
    let configurations = passes(
        LevelsAlone::default(),
        true,
        &[(2, 2, 5000), (3, 16, 2000), (4, 16, 500), (5, 16, 60)],
    );
    println!("silent levels: {configurations} configurations");
    assert!(configurations >= 5_000_000);
}

/// One start at a time, since a few have too many runs to list; `LevelsAlone` says why.
#[test]
#[ignore = "deep: run in release mode"]
fn the_silent_mst_with_its_labels_passes_wherever_the_runs_can_be_listed() {
    for (nodes, starts, least_passed) in [(3, 10_000, 9_950), (4, 300, 200)] {
        let passed = sweep(&Vec::from_iter(0..starts), 2, |&seed| {
            let (algorithm, network) = (SilentMst::new(), small_network(nodes, seed / 8));
            let start = any_start(&algorithm, &network, seed);
            let report =
                Checker::new(&algorithm, &network).limit(200_000).check_from([start]).unwrap();
            assert!(
                report.counterexample().or(report.silence().counterexample()).is_none(),
                "{network:?}\n{report}"
            );
            report.stabilizes()
        });
        let passed = passed.into_iter().filter(|&passed| passed).count();
        println!(
            "silent MST, {nodes} nodes: {passed} of {starts} starts pass, the rest are inconclusive"
        );
        assert!(passed >= least_passed);
    }
}

fn assert_refuted(flaw: Flaw, nodes: u64, failure: Failure) {
    let refutes = |seed: u64| {
        let (network, seeds) = (small_network(nodes, seed), seed * 50..(seed + 1) * 50);
        let report = check(&Transcript(Some(flaw)), &SsMst::new(), &network, seeds.clone());
        let found =
            report.convergence().counterexample().is_some_and(|run| run.failure() == failure);
        found && check(&Transcript(None), &SsMst::new(), &network, seeds).stabilizes()
    };
    assert!((0..100).any(refutes));
}

#[test]
fn reporting_beside_unlabelled_neighbours_livelocks_on_four_nodes() {
    assert_refuted(Flaw::IgnoresUnlabelledNeighbours, 4, Failure::Livelock);
}

#[test]
fn skipping_unreported_children_livelocks_on_three_nodes() {
    assert_refuted(Flaw::SkipsUnreportedChildren, 3, Failure::Livelock);
}

#[test]
fn never_withdrawing_a_stale_choice_deadlocks_on_two_nodes() {
    assert_refuted(Flaw::NeverWithdraws, 2, Failure::Deadlock);
}
