use proptest::prelude::*;
use ss_core::check::*;
use ss_core::sim::Simulator;
use ss_core::testkit::strategy;
use ss_core::{Moves, Network, NodeId, Rule};

use crate::algorithms::*;

fn check(
    toy: &Toy,
    network: &Network,
    scheduler: Scheduler,
    fairness: Fairness,
    values: u8,
) -> Report<u8> {
    Checker::new(toy, network)
        .scheduler(scheduler)
        .fairness(fairness)
        .check_all(|_| 0..values)
        .unwrap()
}

/// Replays `run` in the simulator, and checks that it shows what it claims.
fn assert_genuine(toy: &Toy, network: &Network, fairness: Fairness, run: &Counterexample<u8>) {
    let mut simulator =
        Simulator::builder(toy.clone(), network.clone()).build_from(run.start().to_vec()).unwrap();
    let mut seen = vec![simulator.clone()];
    for step in run.activations() {
        simulator.replay(&step).unwrap();
        seen.push(simulator.clone());
    }
    let cycle = &seen[run.path().len()..];
    match run.failure() {
        Failure::Closure => {
            assert!(seen[seen.len() - 2].is_legitimate() && !simulator.is_legitimate())
        }
        Failure::Deadlock => assert!(simulator.is_silent() && !simulator.is_legitimate()),
        failure => {
            assert!(cycle.len() > 1 && cycle[0].states() == simulator.states());
            assert!(cycle.iter().all(|at| at.is_legitimate() == (failure == Failure::NeverSilent)));
            for node in network.indices().filter(|_| fairness == Fairness::Weak) {
                let moves = run
                    .cycle()
                    .iter()
                    .flatten()
                    .any(|transition| transition.activation.node == network.id(node));
                assert!(moves || cycle.iter().any(|at| !at.enabled().contains(&node)), "{run}");
            }
        }
    }
}

/// Node 0 blinks until node 1 has made its one move.
const NEEDS_FAIRNESS: Toy = Toy {
    name: "needs fairness",
    rules: |node| {
        RULE.when(if node.id == 0 { node.around[0] == 0 } else { node.own == 0 }, || 1 - node.own)
    },
    is_right: |node| node.id == 0 || node.own == 1,
};

#[test]
fn fairness_decides_the_verdict() {
    let [fair, unfair] = [Fairness::Weak, Fairness::Unfair]
        .map(|fairness| check(&NEEDS_FAIRNESS, &path(2), Scheduler::Central, fairness, 2));
    assert_eq!((fair.verdict(), fair.worst_steps()), (Verdict::Stabilizes, None));
    assert_eq!(unfair.verdict(), Verdict::Fails);
    let text = unfair.to_string();
    assert!(text.contains("Cycle:") && text.contains("node 0 Rule: state 0 → 1"), "{text}");
}

#[test]
fn a_node_that_is_disabled_now_and_then_may_starve() {
    let rules = |node: Seen<'_>| {
        RULE.when(
            if node.id == 0 { node.around[0] == 0 } else { node.own == 0 && node.around[0] == 0 },
            || 1 - node.own,
        )
    };
    let report =
        check(&Toy { rules, ..NEEDS_FAIRNESS }, &path(2), Scheduler::Central, Fairness::Weak, 2);
    assert_eq!(report.counterexample().map(Counterexample::failure), Some(Failure::Livelock));
}

#[test]
fn counts_and_worst_cases_are_exact() {
    let report = |scheduler| check(&COUNTDOWN, &path(3), scheduler, Fairness::Unfair, 3);
    let figures =
        |report: Report<u8>| (report.configurations(), report.transitions(), report.worst_steps());
    assert_eq!(figures(report(Scheduler::Central)), (27, 54, Some(6)));
    assert_eq!(figures(report(Scheduler::Distributed)), (27, 5 * 5 * 5 - 27, Some(6)));
    assert_eq!(figures(report(Scheduler::Synchronous)), (27, 26, Some(2)));
}

#[test]
fn runs_are_followed_out_of_the_domain_by_a_shortest_path() {
    let stuck = Toy { is_right: |_| false, ..COUNTDOWN };
    let report = Checker::new(&stuck, &path(2)).check_all(|_| [3, 5, 3]).unwrap();
    let run = report.deadlock_freedom().counterexample().unwrap();
    assert_eq!((report.configurations(), run.start(), run.path().len()), (36, &[3, 3][..], 3));
}

#[test]
fn a_limit_is_never_a_pass() {
    let network = path(3);
    let limited = |limit| Checker::new(&COUNTDOWN, &network).limit(limit);
    assert_eq!(limited(26).check_all(|_| 0..3).unwrap().verdict(), Verdict::Inconclusive);
    assert_eq!(limited(27).check_all(|_| 0..3).unwrap().verdict(), Verdict::Stabilizes);
    let report = limited(5).check_from([vec![2; 3]]).unwrap();
    assert_eq!(
        (report.verdict(), report.worst_steps(), report.silence()),
        (Verdict::Inconclusive, None, &Finding::Inconclusive)
    );
    assert_eq!(limited(0).check_all(|_| 0..3).unwrap().verdict(), Verdict::Inconclusive);
}

#[test]
fn the_report_says_where_the_starts_came_from() {
    let network = path(2);
    let checker = Checker::new(&MAXIMUM, &network);
    assert_eq!(checker.check_all(|_| 0..2).unwrap().starts(), Starts::All);
    assert_eq!(checker.check_from([vec![1, 2]]).unwrap().starts(), Starts::Given);
    assert!(checker.check_sample(9, 1).unwrap().to_string().contains("9 (a sample, not all)"));
    assert_eq!(checker.check_sample(0, 1), Err(CheckError::NoStarts));
    assert_eq!(checker.check_all(|_| 0..0), Err(CheckError::NoStarts));
}

#[test]
fn dice_are_not_the_daemons_to_choose() {
    let verdict = |rules| {
        check(&Toy { rules, ..COUNTDOWN }, &path(1), Scheduler::Central, Fairness::Unfair, 2)
            .verdict()
    };
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || (node.draw)(3) as u8)),
        Verdict::Stabilizes
    );
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || 1 + (node.draw)(2) as u8)),
        Verdict::Fails
    );
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || 0).and(RULE.when(node.own > 0, || 1))),
        Verdict::Fails
    );
}

#[test]
fn what_cannot_be_checked_is_an_error() {
    let error = |rules, nodes| {
        Checker::new(&Toy { rules, ..COUNTDOWN }, &path(nodes)).check_all(|_| [0]).unwrap_err()
    };
    assert_eq!(
        error(|node| RULE.when((node.draw)(2) == 0, || 0), 1),
        CheckError::RandomGuard(NodeId(0))
    );
    assert_eq!(
        error(|node| RULE.to((node.draw)(u32::MAX) as u8), 1),
        CheckError::TooManyOutcomes(NodeId(0))
    );
    assert_eq!(error(COUNTDOWN.rules, 65), CheckError::TooManyNodes(65));
}

thread_local!(static TABLE: std::cell::Cell<u64> = const { std::cell::Cell::new(0) });

/// Arbitrary bits that depend on `TABLE` and on what the node sees.
fn table_entry(node: &Seen<'_>) -> ss_core::Rng {
    let seen = node
        .around
        .iter()
        .fold(node.id ^ u64::from(node.own), |all, &state| all.wrapping_mul(31) + u64::from(state));
    ss_core::Rng::new(TABLE.get() ^ seen.wrapping_mul(7).wrapping_add(node.own.into()))
}

/// A different algorithm for every value of `TABLE`.
const RANDOM_TABLE: Toy = Toy {
    name: "table",
    rules: |node| {
        let mut entry = table_entry(&node);
        let rule = |name| {
            Rule::new(name).when(entry.one_in(3), || {
                (entry.below(3) as u8 + (node.draw)(1 + entry.below(2) as u32) as u8) % 3
            })
        };
        ["A", "B"].map(rule).into_iter().collect::<Moves<u8>>()
    },
    is_right: |node| node.own != 2,
};

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn every_counterexample_replays_and_shows_what_it_claims(
        table: u64,
        network in strategy::networks(1..=3, Just(())),
        scheduler in proptest::sample::select(Scheduler::ALL),
        fairness in proptest::sample::select(Fairness::ALL),
    ) {
        TABLE.set(table);
        let report = check(&RANDOM_TABLE, &network, scheduler, fairness, 3);
        for finding in [report.closure(), report.deadlock_freedom(), report.convergence(), report.silence()] {
            prop_assert_ne!(finding, &Finding::Inconclusive);
            finding.counterexample().into_iter().for_each(|run| assert_genuine(&RANDOM_TABLE, &network, fairness, run));
        }
    }
}

#[test]
fn the_nearest_livelock_is_shown() {
    // From 9 a node can count down and idle at 0, or idle at 10 at once.
    let rules = |node: Seen<'_>| match node.own {
        9 => RULE.to(10).and(RULE.to(8)),
        0 | 10 => RULE.to(node.own),
        own => RULE.to(own - 1),
    };
    let report = Checker::new(&Toy { rules, ..RESTLESS }, &path(1)).check_from([vec![9]]).unwrap();
    assert_eq!(
        report.counterexample().map(|run| (run.path().len(), run.cycle().len())),
        Some((1, 1))
    );
}
