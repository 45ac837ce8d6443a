//! The checker and the simulator against their naive twins, on random algorithms.

use std::collections::BTreeSet;
use std::ops::Range;

use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::daemon::DaemonKind;
use ss_core::sim::Simulator;
use ss_core::{Configuration, Rng};

use super::naive_checker::{NaiveChecker, Set, has};
use super::naive_simulator::{Made, NaiveRun};
use super::replay::Trial;
use super::statements::Statement;
use super::table::{Number, RULES, Table, node_of};

const COSTS: [Cost; 3] = [Cost::Steps, Cost::Moves, Cost::Rounds];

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
    filter: Option<Set>,
    statements: Vec<Statement>,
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
        let statements = (0..rng.below(4)).map(|_| Statement::random(rng)).collect();
        let case = Self { table, begin, filter: None, statements };
        let filter = Some(rng.next_u64() as Set)
            .filter(|filter| filter & case.starts() != 0 && rng.one_in(4));
        Self { filter, ..case }
    }

    fn starts(&self) -> Set {
        let is_start = |at: &Number| match &self.begin {
            Begin::Domain(domain) => {
                domain.iter().zip(self.table.states(*at)).all(|(all, own)| all.contains(&own))
            }
            Begin::Given(given) => given.contains(at),
        };
        self.table.numbers().filter(is_start).fold(0, |set, at| set | 1 << at)
            & self.filter.unwrap_or(Set::MAX)
    }

    fn check(&self, checker: Checker<'_, Table>) -> Report<u8> {
        let behaviour =
            self.statements.iter().fold(Behaviour::new(), |all, one| one.add_to(all, &self.table));
        let passes = |all: Configuration<'_, u8>| {
            self.filter.is_some_and(|set| has(set, self.table.number_of(all)))
        };
        let checker = COSTS.into_iter().fold(checker, Checker::worst).expected_steps();
        let checker = checker.behaviour(&behaviour);
        let checker = if self.filter.is_some() { checker.starts_where(&passes) } else { checker };
        match &self.begin {
            Begin::Domain(domain) => checker.check_all(|id| domain[node_of(id)].clone()),
            Begin::Given(given) => {
                checker.check_from(given.iter().map(|&at| self.table.states(at)))
            }
        }
        .unwrap()
    }
}

/// The naive checker's answers for one trial, each true if the property is broken.
struct Truth {
    deadlocks: bool,
    livelocks: bool,
    is_restless: bool,
    statements: Vec<(Statement, bool)>,
    worst: [Result<u64, NoFigure>; 3],
    /// By configuration.
    expected: Result<Vec<f64>, NoFigure>,
}

impl Trial<'_> {
    fn truth(&self, statements: &[Statement]) -> Truth {
        let Self { naive, fairness, .. } = *self;
        let can_stall = |fairness| naive.can_stay_in(fairness, !naive.legitimate);
        let (deadlocks, livelocks) = (naive.ends() & !naive.legitimate != 0, can_stall(fairness));
        let fails = deadlocks || livelocks || naive.exits() != 0;
        let worst = |cost| match cost {
            _ if fails => Err(NoFigure::DoesNotStabilize),
            _ => naive.worst(cost).ok_or_else(|| {
                let lesser = if cost == Cost::Rounds { Fairness::Weak } else { Fairness::Unfair };
                if can_stall(lesser) { NoFigure::Fairness } else { NoFigure::Luck }
            }),
        };
        Truth {
            deadlocks,
            livelocks,
            is_restless: naive.can_stay_in(fairness, naive.legitimate),
            statements: statements
                .iter()
                .map(|&one| (one, one.is_broken(naive, fairness)))
                .collect(),
            worst: COSTS.map(worst),
            expected: match () {
                () if fails => Err(NoFigure::DoesNotStabilize),
                () if can_stall(Fairness::Unfair) => Err(NoFigure::Fairness),
                () => Ok(naive.expected_steps()),
            },
        }
    }

    /// Whatever a report says must be true, also if it has met a limit.
    fn assert_agrees(&self, report: &Report<u8>, truth: &Truth) {
        let (naive, is_whole) = (self.naive, report.limit_reached().is_none());
        let agrees = |finding: &Finding<u8>, is_broken: bool| match finding {
            Finding::Holds => is_whole && !is_broken,
            Finding::Inconclusive => !is_whole,
            Finding::Violated(_) => is_broken,
        };
        let diverges = truth.deadlocks || truth.livelocks;
        for (finding, is_broken, failures) in [
            (report.closure(), naive.exits() != 0, &[Failure::Closure][..]),
            (report.deadlock_freedom(), truth.deadlocks, &[Failure::Deadlock]),
            (report.convergence(), diverges, &[Failure::Deadlock, Failure::Livelock]),
            (report.silence(), truth.is_restless, &[Failure::NeverSilent]),
        ] {
            assert!(agrees(finding, is_broken), "{failures:?}: {finding:?}");
            if let Some(run) = finding.counterexample() {
                assert!(failures.contains(&run.failure()));
                self.assert_genuine(run);
            }
        }
        assert_eq!(report.statements().count(), truth.statements.len());
        for ((_, finding), (statement, is_broken)) in report.statements().zip(&truth.statements) {
            assert!(agrees(finding, *is_broken), "{statement:?}: {finding:?}");
            finding.counterexample().into_iter().for_each(|run| self.assert_breaks(statement, run));
        }
        let vacuous = truth.statements.iter().filter(|one| is_whole && one.0.is_vacuous(naive));
        assert!(
            report.vacuous().eq(vacuous.map(|(statement, _)| format!("{statement:?}"))),
            "{report}"
        );
        let fails = naive.exits() != 0 || diverges || truth.statements.iter().any(|one| one.1);
        assert_eq!(report.stabilizes(), is_whole && !fails);
        if is_whole {
            assert_eq!(report.verdict() == Verdict::Fails, fails);
            assert_eq!(report.configurations(), u64::from(naive.reachable.count_ones()));
            let steps: u64 = naive.decisions.iter().map(|one| one.chances.len() as u64).sum();
            assert!(report.transitions() == steps || self.scheduler == Scheduler::LocallyCentral);
        }
        self.assert_costs_agree(report, truth);
    }

    fn assert_costs_agree(&self, report: &Report<u8>, truth: &Truth) {
        for (cost, worst) in COSTS.into_iter().zip(truth.worst) {
            assert!(
                report.worst(cost) == worst || is_limit(report.worst(cost)),
                "{cost:?}: {worst:?}\n{report}"
            );
            if let Some(run) = report.worst_run(cost) {
                let history = self.replay(run);
                let end = history.iter().position(|now| self.table.legitimate[now.at]);
                assert_eq!(
                    (end, Ok(history[history.len() - 1].cost(cost))),
                    (Some(history.len() - 1), worst)
                );
            }
        }
        match (report.expected_steps(), &truth.expected) {
            (Ok(steps), Ok(expected)) => {
                let start = self.table.number(report.worst_expected_start().unwrap());
                assert!(has(self.naive.starts, start));
                for figure in [expected[start], self.naive.most_among_starts(expected)] {
                    assert!(
                        (steps - figure).abs() <= 1e-8 * (1.0 + figure),
                        "{steps} is not {figure}"
                    );
                }
            }
            (ours, theirs) => assert!(
                ours.err() == theirs.clone().err() || is_limit(ours),
                "{theirs:?}\n{report}"
            ),
        }
    }

    /// What only a check that meets no limit promises.
    fn assert_complete(&self, report: &Report<u8>) {
        assert!(report.limit_reached().is_none() && !is_limit(report.expected_steps()));
        for cost in COSTS {
            assert!(!is_limit(report.worst(cost)));
            assert_eq!(report.worst_run(cost).is_some(), report.worst(cost).is_ok());
        }
        let exit = report.closure().counterexample();
        assert_eq!(
            exit.map(|run| run.path().len() - 1),
            self.naive.distance_to(self.naive.exits())
        );
    }
}

fn is_limit<T>(figure: Result<T, NoFigure>) -> bool {
    matches!(figure, Err(NoFigure::Limit(_)))
}

/// Says which case it was, if a test fails in it.
pub struct Blame(pub String);

impl Drop for Blame {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in the case of {}", self.0);
        }
    }
}

/// Compares the cases of `seeds`, and sees that they were of all kinds.
fn compare(seeds: Range<u64>, must_last: bool) {
    let mut kinds = BTreeSet::new();
    for seed in seeds {
        let rng = &mut Rng::new(seed);
        let case = Case::random(rng);
        let network = case.table.network();
        for &scheduler in Scheduler::ALL {
            let table =
                if must_last { &case.table.with_lasting_goal(scheduler) } else { &case.table };
            let mut naive = NaiveChecker::new(table, scheduler, case.starts());
            // `None` is the random daemon, which ignores the setting, and shows strongly fair cycles.
            for daemon in Fairness::ALL.iter().copied().map(Some).chain([None]) {
                let _blame = Blame(format!("seed {seed}, under the {daemon:?} {scheduler} daemon"));
                naive.is_daemon_random = daemon.is_none();
                let fairness = daemon.unwrap_or(Fairness::Strong);
                let trial = Trial { table, naive: &naive, scheduler, fairness };
                let checker = || {
                    let checker = Checker::new(&case.table, &network).scheduler(scheduler);
                    let checker = if must_last { checker.lasting_goal() } else { checker };
                    match daemon {
                        Some(fairness) => checker.fairness(fairness),
                        None => checker.random_daemon().fairness(Fairness::Unfair),
                    }
                };
                let (report, truth) = (case.check(checker()), trial.truth(&case.statements));
                trial.assert_agrees(&report, &truth);
                trial.assert_complete(&report);
                if daemon.is_none() {
                    assert_eq!(report.convergence().holds(), naive.can_converge_from_everywhere());
                }

                let failure = report.counterexample().map(Counterexample::failure);
                kinds.insert(format!("{failure:?}"));
                kinds.extend(COSTS.map(|cost| format!("{cost:?} {:?}", report.worst(cost).err())));
                kinds.extend(
                    truth
                        .statements
                        .iter()
                        .map(|(one, is_broken)| format!("{:?} {is_broken}", one.kind)),
                );

                // The limit counts what is explored, however that is numbered.
                let enough = report.configurations() as u32;
                let is_cut = |limit| case.check(checker().limit(limit)).limit_reached().is_some();
                assert!(
                    fairness != Fairness::Unfair || !is_cut(enough) && is_cut(enough - 1),
                    "{case:?}"
                );

                let limited = match rng.one_in(2) {
                    true => checker().limit(rng.below(report.configurations() + 1) as u32),
                    false => checker().memory_limit(rng.below(600 * report.configurations())),
                };
                trial.assert_agrees(&case.check(limited), &truth);
            }
        }
    }
    // Closure cannot fail if the goal must last.
    assert_eq!(kinds.len(), 8 - usize::from(must_last) + 3 * 4 + 7 * 2, "{kinds:#?}");
}

#[test]
fn the_checker_agrees_with_the_naive_one() {
    compare(0..500, false);
}

#[test]
fn a_goal_that_must_last_is_judged_as_the_naive_checker_judges_where_it_does() {
    compare(0..300, true);
}

#[test]
#[ignore = "deep: run in release mode"]
fn the_checker_agrees_with_the_naive_one_on_many_more() {
    compare(0..5_000, false);
    compare(0..5_000, true);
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
                DaemonKind::LocallyCentral => Scheduler::LocallyCentral,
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
                naive = naive.after_checked(&table, scheduler, &made);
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
