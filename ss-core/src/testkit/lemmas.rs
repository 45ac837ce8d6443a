//! Runtime monitoring of the lemmas of a [`Behaviour`], from the first step of a run on.
//!
//! One step can refute that a predicate is closed, or that a potential decreases. Once the premise
//! of a "leads to" has held, the run must still reach its goal. If it falls silent first, that refutes
//! the lemma. If it only takes too long, the test fails too, which is evidence and no proof.

use std::{format, string::String, vec, vec::Vec};

use super::watch::take_step;
use crate::behaviour::{Behaviour, Claim, Step};
use crate::daemon::Daemon;
use crate::sim::{Budget, Simulator, Statistics};
use crate::{Configuration, Legitimacy};

/// A point of a run, by the steps and the rounds that have ended.
#[derive(Clone, Copy)]
struct Moment {
    step: u64,
    round: u64,
}

impl Moment {
    fn of(statistics: &Statistics) -> Self {
        Self { step: statistics.steps(), round: statistics.completed_rounds() }
    }
}

struct Lemmas<'a, S, W> {
    statements: &'a [(String, Claim<'a, S, W>)],
    /// For each "leads to" whose premise has held and whose goal has not held since: when that
    /// premise first held. `None` for all other statements.
    owed_since: Vec<Option<Moment>>,
}

impl<S: 'static, W: 'static> Lemmas<'_, S, W> {
    fn note_configuration(&mut self, all: Configuration<'_, S, W>, now: Moment) {
        for ((_, claim), since) in self.statements.iter().zip(&mut self.owed_since) {
            if let Claim::LeadsTo { premise, goal } = claim {
                *since = since.or_else(|| premise(all).then_some(now)).filter(|_| !goal(all));
            }
        }
    }

    fn note_step(&mut self, step: Step<'_, S, W>, now: Moment) -> Result<(), String> {
        for (name, claim) in self.statements {
            let is_broken = match claim {
                Claim::Closed(holds) => holds(step.before()) && !holds(step.after()),
                Claim::Decreases { applies, falls } => applies(step) && !falls(step),
                _ => false,
            };
            if is_broken {
                return Err(format!("step {} breaks {name:?}", now.step));
            }
        }
        self.note_configuration(step.after(), now);
        Ok(())
    }

    /// The lemma whose goal has been owed for longest, and since when.
    fn oldest_debt(&self) -> Option<(&str, Moment)> {
        let all = self.statements.iter().zip(&self.owed_since);
        let owed = all.filter_map(|((name, _), since)| Some((name.as_str(), (*since)?)));
        owed.min_by_key(|(_, since)| since.step)
    }

    /// Fails if a goal is owed, with the reason `why` the wait is over.
    fn require_no_debt(&self, why: &str) -> Result<(), String> {
        let Some((name, Moment { step, .. })) = self.oldest_debt() else { return Ok(()) };
        Err(format!("{name:?} has its premise after step {step}, but not its goal {why}"))
    }
}

pub(super) fn has_lemmas<S, W>(behaviour: &Behaviour<'_, S, W>) -> bool {
    behaviour.statements.iter().any(|(_, claim)| {
        matches!(claim, Claim::Closed(_) | Claim::LeadsTo { .. } | Claim::Decreases { .. })
    })
}

/// Runs from the start until `lasting` rounds after the first legitimate configuration, and on while
/// a goal is owed from that time, for up to `patience` rounds. A run that does not converge within
/// `budget` is no fault here, unless it owes a goal.
pub(super) fn watch_lemmas<A: Legitimacy, D: Daemon<A>>(
    simulator: &mut Simulator<A, D>,
    behaviour: &Behaviour<'_, A::State, A::Weight>,
    budget: Budget,
    lasting: u64,
    patience: u64,
) -> Result<(), String> {
    let statements = &behaviour.statements;
    let mut lemmas = Lemmas { statements, owed_since: vec![None; statements.len()] };
    lemmas.note_configuration(simulator.configuration(), Moment::of(simulator.statistics()));
    let mut last_round = None;
    while !simulator.is_silent() {
        let round = simulator.statistics().completed_rounds();
        if simulator.legitimate_at().is_some() {
            let last_round = *last_round.get_or_insert(round.saturating_add(lasting));
            let is_waiting =
                lemmas.oldest_debt().is_some_and(|(_, since)| since.round <= last_round);
            if round >= last_round && !is_waiting {
                return Ok(());
            } else if round > last_round.saturating_add(patience) {
                return lemmas.require_no_debt(&format!("within {round} rounds"));
            }
        } else if budget.after(simulator.statistics()).is_none() {
            return lemmas.require_no_debt("within the budget, and there is no convergence");
        }
        take_step(simulator, |simulator, step| {
            lemmas.note_step(step, Moment::of(simulator.statistics()))
        })?;
    }
    lemmas.require_no_debt("once no node is enabled")
}
