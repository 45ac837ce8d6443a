//! The checker and the simulator against their naive twins, on random algorithms.

use std::collections::BTreeMap;
use std::ops::Range;

use ss_core::Rng;
use ss_core::check::*;
use ss_core::daemon::DaemonKind;
use ss_core::sim::Simulator;

use super::naive_checker::{NaiveChecker, Set, has};
use super::naive_simulator::{Made, NaiveRun};
use super::table::{Number, RULES, Table, node_of, roll};

/// Where the runs of a case begin.
#[derive(Debug)]
enum Begin {
    /// Each node's domain, with repeats.
    Domain(Vec<Vec<u8>>),
    Given(Vec<Number>),
}

#[derive(Debug)]
struct Case {
    table: Table,
    begin: Begin,
}

impl Case {
    fn random(rng: &mut Rng) -> Self {
        let table = Table::random(rng);
        let some_states =
            |rng: &mut Rng| (0..3).map(|_| rng.below(table.values.into()) as u8).collect();
        let begin = match rng.below(3) {
            0 => Begin::Domain(vec![(0..table.values).collect(); table.nodes]),
            1 => Begin::Domain((0..table.nodes).map(|_| some_states(rng)).collect()),
            _ => Begin::Given(
                (0..=rng.below(3))
                    .map(|_| rng.below(table.numbers().end as u64) as Number)
                    .collect(),
            ),
        };
        Self { table, begin }
    }

    fn starts(&self) -> Set {
        let is_start = |at: &Number| match &self.begin {
            Begin::Domain(domain) => {
                domain.iter().zip(self.table.states(*at)).all(|(all, own)| all.contains(&own))
            }
            Begin::Given(given) => given.contains(at),
        };
        self.table.numbers().filter(is_start).fold(0, |set, at| set | 1 << at)
    }

    fn check(&self, checker: &Checker<'_, Table>) -> Report<u8> {
        match &self.begin {
            Begin::Domain(domain) => checker.check_all(|id| domain[node_of(id)].clone()),
            Begin::Given(given) => {
                checker.check_from(given.iter().map(|&at| self.table.states(at)))
            }
        }
        .unwrap()
    }
}

/// One case under one daemon.
struct Trial<'a> {
    table: &'a Table,
    naive: &'a NaiveChecker<'a>,
    scheduler: Scheduler,
    fairness: Fairness,
}

impl Trial<'_> {
    /// Replays `run` in both simulators. Gives the naive one's state before each step and at the end.
    fn replay(&self, run: &Counterexample<u8>) -> Vec<NaiveRun> {
        let table = self.table;
        let builder = Simulator::builder(table.clone(), table.network());
        let mut simulator = builder.build_from(run.start().into()).unwrap();
        let mut history = vec![NaiveRun::new(table.number(run.start()))];
        assert!(has(self.naive.starts, history[0].at), "it begins at no start");
        for (step, activations) in run.path().iter().chain(run.cycle()).zip(run.activations()) {
            let mut now = history[history.len() - 1].clone();
            let made = |one: &Transition<u8>| {
                let (node, choice) = (node_of(one.activation.node), one.activation.choice as usize);
                let mut draws = one.activation.draws.iter();
                let after = roll(table.moves_at(now.at, node), |_| *draws.next().unwrap())[choice];
                assert_eq!(
                    (one.rule, one.before, one.after),
                    (RULES[choice], table.state(now.at, node), after)
                );
                (node, choice, after)
            };
            let made: Vec<Made> = step.iter().map(made).collect();
            now.step(table, self.scheduler, &made);
            simulator.replay(&activations).unwrap();
            assert_eq!(simulator.states(), table.states(now.at));
            history.push(now);
        }
        history
    }

    /// The configurations of the run's cycle, which must be closed and fair.
    fn cycle(&self, run: &Counterexample<u8>, history: &[NaiveRun]) -> Vec<Number> {
        let mut cycle = Vec::from_iter(history[run.path().len()..].iter().map(|now| now.at));
        assert!(cycle.len() > 1 && cycle.pop() == Some(cycle[0]), "the cycle is open");
        for node in 0..self.table.nodes {
            let moves =
                run.cycle().iter().flatten().any(|one| node_of(one.activation.node) == node);
            let enabled =
                cycle.iter().filter(|&&at| self.table.enabled(at).contains(&node)).count();
            let is_owed = self.fairness == Fairness::Weak && enabled == cycle.len();
            assert!(moves || !is_owed, "node {node} starves");
        }
        cycle
    }

    fn assert_genuine(&self, run: &Counterexample<u8>) {
        let history = self.replay(run);
        let legitimate = |at: Number| self.table.legitimate[at];
        let last = history[history.len() - 1].at;
        assert!(match run.failure() {
            Failure::Closure => legitimate(history[history.len() - 2].at) && !legitimate(last),
            Failure::Deadlock => self.table.enabled(last).is_empty() && !legitimate(last),
            Failure::Livelock => !self.cycle(run, &history).into_iter().any(legitimate),
            Failure::NeverSilent => self.cycle(run, &history).into_iter().all(legitimate),
            other => panic!("unknown failure {other:?}"),
        });
    }

    /// Whatever a report says must be true, also if it has met a limit.
    fn assert_agrees(&self, report: &Report<u8>) {
        let Self { naive, fairness, .. } = *self;
        let deadlocks = naive.ends() & !naive.legitimate != 0;
        let livelocks = naive.can_stay_in(fairness, !naive.legitimate);
        let is_whole = report.limit_reached().is_none();
        let findings = [
            (report.closure(), naive.exits() != 0, &[Failure::Closure][..]),
            (report.deadlock_freedom(), deadlocks, &[Failure::Deadlock]),
            (report.convergence(), deadlocks || livelocks, &[Failure::Deadlock, Failure::Livelock]),
            (
                report.silence(),
                naive.can_stay_in(fairness, naive.legitimate),
                &[Failure::NeverSilent],
            ),
        ];
        for (finding, is_violated, failures) in findings {
            match finding {
                Finding::Holds => assert!(is_whole && !is_violated, "{failures:?} was missed"),
                Finding::Inconclusive => assert!(!is_whole),
                Finding::Violated(run) => {
                    assert!(is_violated && failures.contains(&run.failure()), "{run}");
                    self.assert_genuine(run);
                }
            }
        }
        let stabilizes = naive.exits() == 0 && !deadlocks && !livelocks;
        assert_eq!(report.stabilizes(), is_whole && stabilizes);
        assert_eq!(report.worst_steps(), naive.worst_steps().filter(|_| report.stabilizes()));
        if is_whole {
            assert_eq!(report.verdict() == Verdict::Fails, !stabilizes);
            assert_eq!(report.configurations(), u64::from(naive.reachable.count_ones()));
            let steps = naive.decisions.iter().map(|decision| decision.chances.len() as u64);
            assert_eq!(report.transitions(), steps.sum::<u64>());
            let exit = report.closure().counterexample();
            assert_eq!(exit.map(|run| run.path().len() - 1), naive.distance_to(naive.exits()));
        }
    }
}

/// Says which case it was, if a test fails in it.
struct Blame(String);

impl Drop for Blame {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in the case of {}", self.0);
        }
    }
}

/// Compares the cases of `seeds`, and sees that they were of all kinds.
fn compare(seeds: Range<u64>) {
    let mut kinds: BTreeMap<String, u64> = BTreeMap::new();
    for seed in seeds.clone() {
        let rng = &mut Rng::new(seed);
        let case = Case::random(rng);
        let (table, network) = (&case.table, case.table.network());
        for &scheduler in Scheduler::ALL {
            let naive = &NaiveChecker::new(table, scheduler, case.starts());
            for &fairness in Fairness::ALL {
                let _blame = Blame(format!("seed {seed}, under the {fairness} {scheduler} daemon"));
                let trial = Trial { table, naive, scheduler, fairness };
                let checker = Checker::new(table, &network).scheduler(scheduler).fairness(fairness);
                let report = case.check(&checker);
                assert_eq!(report.limit_reached(), None);
                trial.assert_agrees(&report);
                let failure = report.counterexample().map(Counterexample::failure);
                *kinds
                    .entry(format!("{failure:?}, {:?}", report.worst_steps().map(|_| ())))
                    .or_default() += 1;

                trial.assert_agrees(&case.check(&match rng.one_in(2) {
                    true => checker.limit(rng.below(report.configurations() + 1) as u32),
                    false => checker.memory_limit(rng.below(400 * report.configurations())),
                }));
            }
        }
    }
    assert!(kinds.len() == 5 && kinds.values().all(|&count| count > seeds.end / 10), "{kinds:?}");
}

#[test]
fn the_checker_agrees_with_the_naive_one() {
    compare(0..1_000);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_checker_agrees_with_the_naive_one_on_many_more() {
    compare(0..20_000);
}

#[test]
fn the_simulator_agrees_with_the_naive_one() {
    for seed in 0..500 {
        let rng = &mut Rng::new(seed);
        let table = Table::random(rng);
        for &daemon in DaemonKind::ALL {
            let _blame = Blame(format!("seed {seed}, under the {daemon} daemon"));
            let scheduler = match daemon {
                DaemonKind::Synchronous => Scheduler::Synchronous,
                DaemonKind::Central | DaemonKind::RoundRobin => Scheduler::Central,
                _ => Scheduler::Distributed,
            };
            let mut naive = NaiveRun::new(rng.below(table.numbers().end as u64) as Number);
            let builder =
                Simulator::builder(table.clone(), table.network()).daemon(daemon.daemon());
            let mut simulator = builder.seed(seed).build_from(table.states(naive.at)).unwrap();
            let mut legitimate_at = table.legitimate[naive.at].then_some(0);
            while naive.steps < 20 && !table.enabled(naive.at).is_empty() {
                let step = simulator.step().unwrap();
                let made = step.fired().iter().map(|&(node, rule)| {
                    let choice = RULES.iter().position(|&known| known == rule).unwrap();
                    (node.get(), choice, *step.configuration().state_at(node))
                });
                let mut made: Vec<Made> = made.collect();
                made.sort_unstable();
                naive.step(&table, scheduler, &made);
                legitimate_at = legitimate_at.or(table.legitimate[naive.at].then_some(naive.steps));

                let counts = simulator.statistics();
                assert_eq!(simulator.states(), table.states(naive.at));
                assert_eq!(
                    (counts.steps(), counts.moves(), counts.rounds(), simulator.legitimate_at()),
                    (naive.steps, naive.moves, naive.rounds, legitimate_at)
                );
            }
            assert_eq!(simulator.is_silent(), table.enabled(naive.at).is_empty());
        }
    }
}
