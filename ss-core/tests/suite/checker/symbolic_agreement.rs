//! The symbolic engine against the explicit one, on random algorithms.

use std::collections::BTreeSet;
use std::ops::Range;

use ss_core::adversary::Cost;
use ss_core::check::*;
use ss_core::protocol::{Node, Protocol};
use ss_core::sim::Simulator;
use ss_core::*;

use super::agreement::Blame;
use super::naive_checker::NaiveChecker;
use super::replay::Trial;
use super::table::{RULES, Table};

fn findings(report: &Report<u8>) -> [&Finding<u8>; 4] {
    [report.closure(), report.deadlock_freedom(), report.convergence(), report.silence()]
}

fn outline(report: &Report<u8>) -> String {
    let failures = findings(report).map(|finding| match finding {
        Finding::Violated(run) => format!("{:?}", run.failure()),
        other => format!("{other:?}"),
    });
    format!("{:?} {failures:?} {:?}", report.verdict(), report.worst(Cost::Steps))
}

pub fn every_daemon() -> impl Iterator<Item = (Scheduler, Fairness)> {
    Scheduler::ALL.iter().flat_map(|&one| Fairness::ALL.iter().map(move |&other| (one, other)))
}

/// Here `holds` is a random set, so it reads every state.
fn compare_tables(seeds: Range<u64>) {
    let (mut kinds, mut limits) = (BTreeSet::new(), BTreeSet::new());
    for seed in seeds {
        let rng = &mut Rng::new(seed);
        let given = &Table::random(rng).without_draws();
        let (network, everywhere) = (given.network(), (1 << given.numbers().end) - 1);
        for (scheduler, fairness) in every_daemon() {
            let must_last = rng.one_in(3);
            let table = if must_last { &given.with_lasting_goal(scheduler) } else { given };
            let _blame = Blame(format!("seed {seed}, under the {fairness} {scheduler} daemon"));
            let naive = &NaiveChecker::new(table, scheduler, everywhere);
            let trial = Trial { table, naive, scheduler, fairness };
            let checker = || {
                let checker = Checker::new(given, &network).scheduler(scheduler).fairness(fairness);
                if must_last { checker.lasting_goal() } else { checker }.worst(Cost::Steps)
            };
            let explicit = checker().check_all(|_| 0..table.values).unwrap();
            let symbolic = checker().check_all_symbolically(|_| 0..table.values).unwrap();
            assert_eq!(outline(&symbolic), outline(&explicit));
            assert_eq!(symbolic.configurations(), explicit.configurations());
            let pairs = naive.decisions.iter().map(|one| (one.from, one.targets));
            assert_eq!(symbolic.transitions(), BTreeSet::from_iter(pairs).len() as u64);
            if let Some(steps) = symbolic.worst_steps() {
                let history = trial.replay(symbolic.worst_run(Cost::Steps).unwrap());
                let end = history.iter().position(|now| table.legitimate[now.at]);
                assert_eq!((end, history.len()), (Some(steps as usize), steps as usize + 1));
            }
            kinds.insert(format!("{:?}", symbolic.counterexample().map(Counterexample::failure)));
            kinds.insert(format!("{:?}", symbolic.worst(Cost::Steps).map(|steps| steps > 2)));

            // So little memory that garbage is collected all the time, if it is enough at all.
            let cramped = checker().memory_limit(rng.below(30_000));
            let cramped = cramped.check_all_symbolically(|_| 0..table.values).unwrap();
            for (found, whole) in findings(&cramped).into_iter().zip(findings(&symbolic)) {
                let is_broken = |finding: &Finding<u8>| finding.counterexample().is_some();
                assert!(*found == Finding::Inconclusive || is_broken(found) == is_broken(whole));
                let runs = [found, whole].into_iter().filter_map(Finding::counterexample);
                runs.for_each(|run| trial.assert_genuine(run));
            }
            assert!([symbolic.verdict(), Verdict::Inconclusive].contains(&cramped.verdict()));
            limits.insert(format!("{:?}", cramped.limit_reached()));
        }
    }
    assert_eq!((kinds.len(), limits.len()), (4 + 4, 2), "{kinds:#?}");
}

/// A number that depends on all of `seed`, the node and the states that it heeds.
fn scramble(seed: u64, node: &Node<'_, u8>) -> Rng {
    let heeded = node.neighbors().filter(|other| !Rng::new(seed ^ other.id.0).one_in(4));
    let states = heeded.map(|other| *other.state).chain([*node.state()]);
    Rng::new(states.fold(seed << 8 | node.id().0, |all, state| all << 2 | u64::from(state)))
}

/// Five or six nodes in any order, whose goal is made of local tests and counts.
pub fn random_protocol(seed: u64) -> (Protocol<u8>, Network) {
    let rng = &mut Rng::new(seed);
    let (nodes, values) = *rng.pick(&[(5, 2), (5, 3), (6, 2)]).unwrap();
    let pairs = (0..nodes).flat_map(|b| (0..b).map(move |a| (a, b, ())));
    let network = Network::new(0..nodes, pairs.filter(|_| rng.one_in(3))).unwrap();

    let uphill = *rng.pick(&[0.0, 0.02, 0.2]).unwrap();
    let mut protocol = Protocol::new("random", 0..values, move |node| {
        let (mut rng, own) = (scramble(seed, node), *node.state());
        let down = RULES[0].when(own > 0 && !rng.one_in(4), || own.saturating_sub(1));
        let state = rng.below(values.into()) as u8;
        down.and(RULES[1].when(rng.chance(uphill), || state))
    });
    for _ in 0..rng.below(3) {
        let (salt, most) = (seed + rng.below(1000), rng.below(nodes) as usize);
        let passes = move |node: &Node<'_, u8>| scramble(salt, node).one_in(2);
        protocol = match rng.below(5) {
            0 => protocol.legitimate_at_each_node(move |node| !scramble(salt, node).one_in(12)),
            1 => protocol.legitimate(move |all| all.enabled_count() <= most),
            2 => protocol.legitimate(move |all| all.count_where(|node| *node.state() > 1) <= most),
            3 => protocol.legitimate(move |all| all.count_where(passes) >= all.enabled_count()),
            _ => protocol.legitimate(move |all| {
                all.count_where(|node| Some(node.state()) > all.state(NodeId(0))) <= most
            }),
        };
    }
    (protocol, network)
}

fn compare_protocols(seeds: Range<u64>) {
    let mut kinds = BTreeSet::new();
    for seed in seeds {
        let (protocol, network) = random_protocol(seed);
        let (scheduler, fairness) = every_daemon().nth(seed as usize % 12).unwrap();
        let _blame = Blame(format!("seed {seed}"));
        let checker = Checker::new(&protocol, &network).scheduler(scheduler).fairness(fairness);
        let report = checker.check_symbolically().unwrap();
        assert_eq!(outline(&report), outline(&checker.check().unwrap()));
        kinds.insert(format!("{:?}", report.counterexample().map(Counterexample::failure)));
        if let Some(run) = report.counterexample() {
            let builder = Simulator::builder(protocol.clone(), network.clone());
            let mut simulator = builder.build_from(run.start().into()).unwrap();
            run.activations().for_each(|step| _ = simulator.replay(&step).unwrap());
            assert!(!is_legitimate(&protocol, &network, simulator.states()));
            assert!(run.cycle().is_empty() || simulator.states() == run.start());
        }
    }
    assert_eq!(kinds.len(), 4, "{kinds:#?}");
}

#[test]
fn the_engines_agree_on_random_tables() {
    compare_tables(0..200);
}

#[test]
fn the_engines_agree_on_goals_that_count() {
    compare_protocols(0..300);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_engines_agree_on_thousands() {
    compare_tables(0..3000);
    compare_protocols(0..3000);
}
