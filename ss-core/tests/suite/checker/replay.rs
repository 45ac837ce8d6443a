//! Whether a run that the checker shows is possible, and shows what it is said to.

use ss_core::check::*;
use ss_core::sim::Simulator;

use super::naive_checker::{NaiveChecker, Set, has};
use super::naive_simulator::{Made, NaiveRun};
use super::statements::{Kind, Statement};
use super::table::{Number, RULES, Table, node_of, roll};

/// One case under one daemon.
pub struct Trial<'a> {
    pub table: &'a Table,
    pub naive: &'a NaiveChecker<'a>,
    pub scheduler: Scheduler,
    pub fairness: Fairness,
}

impl Trial<'_> {
    /// Replays `run` in both simulators. Gives the naive one's state before each step and at the end.
    pub fn replay(&self, run: &Counterexample<u8>) -> Vec<NaiveRun> {
        let table = self.table;
        let builder = Simulator::builder(table.clone(), table.network());
        let mut simulator = builder.build_from(run.start().into()).unwrap();
        let mut history = vec![NaiveRun::new(table.number(run.start()))];
        assert!(has(self.naive.starts, history[0].at), "it begins at no start");
        for (step, activations) in run.path().iter().chain(run.cycle()).zip(run.activations()) {
            let now = history[history.len() - 1].clone();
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
            let now = now.after_checked(table, self.scheduler, &made);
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
            let is_owed = match self.fairness {
                Fairness::Unfair => false,
                Fairness::Weak => enabled == cycle.len(),
                _ => enabled > 0,
            };
            assert!(moves || !is_owed, "node {node} starves");
        }
        if self.naive.is_daemon_random {
            let future = |at: Number| self.naive.reached_from(1 << at, Set::MAX);
            let is_way_out = |at| has(future(cycle[0]), at) && !has(future(at), cycle[0]);
            assert_eq!(self.naive.such_that(is_way_out), 0, "a random daemon leaves the cycle");
        }
        cycle
    }

    pub fn assert_genuine(&self, run: &Counterexample<u8>) {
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

    pub fn assert_breaks(&self, statement: &Statement, run: &Counterexample<u8>) {
        let history = self.replay(run);
        assert_eq!(run.statement(), Some(&*format!("{statement:?}")));
        assert_eq!(run.node().is_some(), statement.kind == Kind::AgainAtEachNode);
        if matches!(statement.kind, Kind::Closed | Kind::LeadsTo | Kind::Decreases) {
            return self.assert_breaks_lemma(statement, run, &history);
        }
        let is_true = |from, to, step: &[Transition<u8>]| {
            let node = run.node().map_or(0, node_of);
            statement.is_true_at(self.table, (from, to, &choices(step)), node)
        };
        let steps = run.path().iter().chain(run.cycle()).zip(history.windows(2));
        let answers =
            Vec::from_iter(steps.map(|(step, ends)| is_true(ends[0].at, ends[1].at, step)));
        let last = history[history.len() - 1].at;
        let in_the_end = match statement.kind {
            Kind::EveryStep => {
                assert_eq!((run.failure(), answers.last()), (Failure::ForbiddenStep, Some(&false)));
                return assert!(
                    history.iter().rev().take(2).all(|now| self.table.legitimate[now.at])
                );
            }
            _ if run.cycle().is_empty() => {
                assert!(self.table.enabled(last).is_empty());
                vec![is_true(last, last, &[])]
            }
            _ => answers[answers.len() - self.cycle(run, &history).len()..].into(),
        };
        match statement.kind {
            Kind::InTheEnd => assert!(run.failure() == Failure::NeverSettles && !in_the_end[0]),
            _ => assert!(run.failure() == Failure::NeverAgain && !in_the_end.contains(&true)),
        }
    }

    fn assert_breaks_lemma(
        &self,
        lemma: &Statement,
        run: &Counterexample<u8>,
        history: &[NaiveRun],
    ) {
        let way = Vec::from_iter(history.iter().map(|now| now.at));
        if lemma.kind != Kind::LeadsTo {
            assert!(run.failure() == Failure::ForbiddenStep && run.cycle().is_empty());
            let last = run.path().len() - 1;
            return assert!(!lemma.is_kept_by((
                way[last],
                way[last + 1],
                &choices(&run.path()[last])
            )));
        }
        assert_eq!(run.failure(), Failure::NeverReached);
        match run.cycle() {
            [] => assert!(self.table.enabled(way[way.len() - 1]).is_empty()),
            _ => assert!(!self.cycle(run, history).into_iter().any(|at| lemma.is_goal(at))),
        }
        let mut since_last_goal = way.iter().rev().take_while(|&&at| !lemma.is_goal(at));
        assert!(since_last_goal.any(|&at| lemma.holds(at)), "no goal is owed");
    }
}

fn choices(step: &[Transition<u8>]) -> Vec<(usize, usize)> {
    step.iter().map(|one| (node_of(one.activation.node), one.activation.choice as usize)).collect()
}
