//! From a report with numbers for states to one with the user's states.
//!
//! This is compiled for each type of state, so it uses plain loops, which compile to far less code
//! than chains of iterators.

use std::vec::Vec;

use super::costs::{Costs, Expected, NoFigure, Worst};
use super::counterexample::{Counterexample, Transition};
use super::report::{Finding, Report};

/// The number of a state among those of one node.
pub(crate) type StateNumber = u32;

/// Finds a state by its node's place in the network and its number.
type StateOf<'a, S> = &'a dyn Fn(usize, StateNumber) -> S;

impl Report<StateNumber> {
    pub(crate) fn with_states<S>(self, state_of: StateOf<'_, S>) -> Report<S> {
        let finding = |finding| match finding {
            Finding::Holds => Finding::Holds,
            Finding::Violated(run) => Finding::Violated(run_with_states(run, state_of)),
            Finding::Inconclusive => Finding::Inconclusive,
        };
        let worst = |worst: Result<Worst<StateNumber>, NoFigure>| match worst {
            Ok(Worst { figure, run: Some(run) }) => {
                Ok(Worst { figure, run: Some(run_with_states(run, state_of)) })
            }
            Ok(Worst { figure, run: None }) => Ok(Worst { figure, run: None }),
            Err(reason) => Err(reason),
        };
        let [steps, moves, rounds] = self.costs.worst;
        let expected = match self.costs.expected {
            Ok(Expected { bits, start }) => Ok(Expected { bits, start: states(&start, state_of) }),
            Err(reason) => Err(reason),
        };
        let mut statements = Vec::new();
        for (name, found) in self.statements {
            statements.push((name, finding(found)));
        }
        Report {
            scheduler: self.scheduler,
            fairness: self.fairness,
            is_daemon_random: self.is_daemon_random,
            goal_must_last: self.goal_must_last,
            starts: self.starts,
            start_count: self.start_count,
            limit: self.limit,
            excess: self.excess,
            configurations: self.configurations,
            transitions: self.transitions,
            costs: Costs { worst: [worst(steps), worst(moves), worst(rounds)], expected },
            statements,
            vacuous: self.vacuous,
            closure: finding(self.closure),
            deadlock_freedom: finding(self.deadlock_freedom),
            convergence: finding(self.convergence),
            silence: finding(self.silence),
        }
    }
}

fn states<S>(row: &[StateNumber], state_of: StateOf<'_, S>) -> Vec<S> {
    let mut states = Vec::with_capacity(row.len());
    for (node, &number) in row.iter().enumerate() {
        states.push(state_of(node, number));
    }
    states
}

fn run_with_states<S>(
    run: Counterexample<StateNumber>,
    state_of: StateOf<'_, S>,
) -> Counterexample<S> {
    let Counterexample { failure, statement, node, ids, start, steps: numbered, path_len } = run;
    let mut steps = Vec::with_capacity(numbered.len());
    for numbered in numbered {
        let mut step = Vec::with_capacity(numbered.len());
        for Transition { activation, rule, before, after } in numbered {
            let mover = place_of(&ids, activation.node);
            let (before, after) = (state_of(mover, before), state_of(mover, after));
            step.push(Transition { activation, rule, before, after });
        }
        steps.push(step);
    }
    Counterexample {
        failure,
        statement,
        node,
        ids,
        start: states(&start, state_of),
        steps,
        path_len,
    }
}

fn place_of(ids: &[crate::NodeId], id: crate::NodeId) -> usize {
    ids.iter().position(|&other| other == id).expect("only nodes of the network move")
}
