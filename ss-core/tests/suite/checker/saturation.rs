//! A symbolic check that is `verdict_only`, and so looks for livelocks by saturation.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

use ss_core::adversary::Cost;
use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::sim::Simulator;
use ss_core::*;

use super::agreement::Blame;
use super::naive_checker::NaiveChecker;
use super::replay::Trial;
use super::symbolic_agreement::{every_daemon, random_protocol};
use super::table::Table;
use crate::algorithms::{RULE, dijkstra, path};

/// Whether each property is broken: closure, deadlock freedom, convergence and silence.
fn broken(naive: &NaiveChecker<'_>, fairness: Fairness) -> [bool; 4] {
    let deadlocks = naive.ends() & !naive.legitimate != 0;
    let diverges = deadlocks || naive.can_stay_in(fairness, !naive.legitimate);
    [naive.exits() != 0, deadlocks, diverges, naive.can_stay_in(fairness, naive.legitimate)]
}

fn findings<S>(report: &Report<S>) -> [&Finding<S>; 4] {
    [report.closure(), report.deadlock_freedom(), report.convergence(), report.silence()]
}

fn compare_tables(seeds: Range<u64>) {
    let mut kinds = BTreeMap::new();
    for seed in seeds {
        let rng = &mut Rng::new(seed);
        let given = &Table::random(rng).without_draws();
        let (network, everywhere) = (given.network(), (1 << given.numbers().end) - 1);
        for (scheduler, fairness) in every_daemon() {
            let _blame = Blame(format!("seed {seed}, under the {fairness} {scheduler} daemon"));
            let must_last = rng.one_in(3);
            let table = if must_last { &given.with_lasting_goal(scheduler) } else { given };
            let naive = &NaiveChecker::new(table, scheduler, everywhere);
            let (trial, truth) =
                (Trial { table, naive, scheduler, fairness }, broken(naive, fairness));
            let fails = truth[0] || truth[2];

            // The second limit leaves so little that garbage is collected all the time.
            for (bytes, is_ample) in [(1 << 30, true), (rng.below(40_000), false)] {
                let checker = Checker::new(given, &network).scheduler(scheduler).fairness(fairness);
                let checker = if must_last { checker.lasting_goal() } else { checker };
                let checker = checker.verdict_only().memory_limit(bytes);
                let report = checker.check_all_symbolically(|_| 0..given.values).unwrap();
                for (finding, is_broken) in findings(&report).into_iter().zip(truth) {
                    match finding {
                        Finding::Holds => assert!(!is_broken, "{report}"),
                        Finding::Violated(run) => trial.assert_genuine(run),
                        Finding::Inconclusive => assert!(!is_ample, "{report}"),
                    }
                }
                if is_ample || report.limit_reached().is_none() {
                    report.assert_verdict(if fails { Verdict::Fails } else { Verdict::Stabilizes });
                }
            }
            let has_cycle = naive.can_stay_in(Fairness::Unfair, !naive.legitimate);
            *kinds
                .entry(match truth {
                    [true, ..] => "not closed",
                    [_, true, ..] => "deadlock",
                    [_, _, true, _] => "livelock",
                    _ if has_cycle => "only unfair cycles",
                    _ => "no cycle",
                })
                .or_insert(0) += 1;
        }
    }
    assert!(kinds.len() == 5 && kinds.values().all(|&count| count >= 20), "{kinds:?}");
}

#[track_caller]
fn assert_replays<S: Clone + PartialEq + std::fmt::Debug + 'static>(
    protocol: &Protocol<S>,
    network: &Network,
    run: &Counterexample<S>,
) {
    let builder = Simulator::builder(protocol.clone(), network.clone());
    let mut simulator = builder.build_from(run.start().into()).unwrap();
    run.activations().for_each(|step| _ = simulator.replay(&step).unwrap());
    assert!(!is_legitimate(protocol, network, simulator.states()));
    assert!(run.cycle().is_empty() || simulator.states() == run.start());
}

/// These have more nodes than the naive checker takes, so that events skip levels.
fn compare_protocols(seeds: Range<u64>) {
    for seed in seeds {
        let (protocol, network) = random_protocol(seed);
        let (scheduler, fairness) = every_daemon().nth(seed as usize % 12).unwrap();
        let _blame = Blame(format!("seed {seed}"));
        for must_last in [false, true] {
            let checker = Checker::new(&protocol, &network).scheduler(scheduler).fairness(fairness);
            let checker = if must_last { checker.lasting_goal() } else { checker }.verdict_only();
            let (symbolic, explicit) =
                (checker.check_symbolically().unwrap(), checker.check().unwrap());
            let outline =
                |report| (findings(report).map(Finding::holds), Report::worst(report, Cost::Steps));
            assert_eq!(outline(&symbolic), outline(&explicit));
            if let Some(run) = symbolic.counterexample().filter(|_| !must_last) {
                assert_replays(&protocol, &network, run);
            }
        }
    }
}

#[test]
fn it_agrees_with_the_naive_checker() {
    compare_tables(0..300);
}

#[test]
fn it_agrees_with_the_explicit_engine() {
    compare_protocols(0..200);
}

#[test]
#[ignore = "deep: run in release mode"]
fn it_agrees_on_thousands() {
    compare_tables(0..5000);
    compare_protocols(0..3000);
}

/// The passes here are long enough to be broken off and taken up again.
#[test]
fn dijkstras_ring_needs_one_state_more_if_neighbours_move_at_once() {
    let network = Ring::new(9).network().unwrap();
    let daemons =
        [(Scheduler::Central, 8), (Scheduler::LocallyCentral, 8), (Scheduler::Distributed, 9)];
    for (scheduler, least) in daemons {
        let [enough, too_few] = [least, least - 1].map(|k| dijkstra(9, k));
        let check = |ring| {
            Checker::new(ring, &network)
                .scheduler(scheduler)
                .verdict_only()
                .check_symbolically()
                .unwrap()
        };
        check(&enough).assert_verdict(Verdict::Stabilizes);
        assert_replays(&too_few, &network, check(&too_few).counterexample().unwrap());
    }
}

/// So it is not enough to look for a fair cycle near the first cycles that are found.
#[test]
fn a_fair_cycle_is_found_that_has_no_way_to_or_from_the_unfair_ones() {
    // The ends blink until the middle goes from 2 to 3. From 0 or 1, the middle blinks alone.
    let blinkers = Protocol::new("blinkers", 0..4_u8, |node| match (node.id().0, *node.state()) {
        (1, 2) => RULE.to(3),
        (1, own) => RULE.when(own < 2, || own ^ 1),
        (_, own) => RULE.when(node.neighbors().all(|middle| *middle.state == 2), || own ^ 1),
    });
    let report = Checker::new(&blinkers, &path(3)).verdict_only().check_symbolically().unwrap();
    let run = report.counterexample().unwrap();
    assert!(run.failure() == Failure::Livelock && run.start()[1] < 2, "{report}");
}

#[test]
fn a_goal_is_lost_by_several_steps_that_neighbours_can_only_make_together() {
    // Whoever climbs alone stops both.
    let climbers = Protocol::new("climbers", 0..6_u8, |node| {
        let own = *node.state();
        RULE.when(own < 5 && node.neighbors().all(|other| *other.state == own), || own + 1)
    });
    let (climbers, pair) = (
        climbers.legitimate_at_each_node(|node| {
            *node.state() != 4 || node.neighbors().all(|other| *other.state != 4)
        }),
        path(2),
    );
    let report = Checker::new(&climbers, &pair).lasting_goal().check_symbolically().unwrap();
    assert_eq!(report.worst_steps(), Some(5));
}

#[test]
fn the_worst_steps_are_given_up_unless_they_are_asked_for() {
    let (algorithm, network) = (dijkstra(4, 4), Ring::new(4).network().unwrap());
    let checker = Checker::new(&algorithm, &network).verdict_only();
    let report = checker.check_symbolically().unwrap();
    assert_eq!(report.worst(Cost::Steps), Err(NoFigure::NotAsked));
    assert!(!report.to_string().contains("worst"), "{report}");
    assert_eq!(checker.worst(Cost::Steps).check_symbolically().unwrap().worst_steps(), Some(13));
}

#[test]
fn a_failure_of_closure_does_not_wait_for_the_other_findings() {
    let algorithm = dijkstra(14, 14).legitimate(|all| all.state(NodeId(0)) == Some(&0));
    let network = Ring::new(14).network().unwrap();
    let checker = Checker::new(&algorithm, &network).scheduler(Scheduler::Central).verdict_only();
    let report = checker.check_symbolically().unwrap();
    assert_eq!(report.counterexample().map(Counterexample::failure), Some(Failure::Closure));
    assert_eq!((report.convergence(), report.limit_reached()), (&Finding::Inconclusive, None));
}

#[test]
fn the_limits_stop_the_search_for_cycles() {
    // Dijkstra's ring with three states has small diagrams until that search begins.
    let ring = Ring::new(40);
    let three_states = Protocol::new("three states", 0..3_u8, move |node| {
        let (&left, &own, &right) =
            (ring.left(node).unwrap(), node.state(), ring.right(node).unwrap());
        let up = |state: u8| (state + 1) % 3;
        match node.id().0 {
            0 => RULE.when(up(own) == right, || up(up(own))),
            39 => RULE.when(left == right && up(left) != own, || up(left)),
            _ => RULE.when([left, right].contains(&up(own)), || up(own)),
        }
    });
    let (algorithm, network) =
        (three_states.legitimate(|all| all.enabled_count() == 1), ring.network().unwrap());
    let checker = || Checker::new(&algorithm, &network).verdict_only();
    let report = checker().memory_limit(2_000_000).check_symbolically().unwrap();
    assert_eq!(
        (report.verdict(), report.limit_reached()),
        (Verdict::Inconclusive, Some(Limit::Memory))
    );
    assert!(report.closure().holds() && report.deadlock_freedom().holds(), "{report}");
    let report = checker().time_limit(Duration::from_millis(200)).check_symbolically().unwrap();
    assert_eq!(
        (report.verdict(), report.limit_reached()),
        (Verdict::Inconclusive, Some(Limit::Time))
    );
}
