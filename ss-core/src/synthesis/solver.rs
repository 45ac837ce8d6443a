//! The SAT solver, which proposes tables.
//!
//! Each key has one variable for each entry that it may have, and exactly one of them is true. A
//! nogood is the clause that one of its facts is false.

use std::{vec, vec::Vec};

use batsat::{Callbacks, Lit, SolverInterface, SolverOpts, lbool};

use super::budget::Budget;
use super::nogood::{Entry, Fact};
use crate::check::Limit;
use crate::model::rng::mix;

/// About what a clause takes in the solver with its watches, and each literal and variable. The
/// clauses that it learns by itself are kept to a fraction of those given, and are counted in.
const BYTES_A_CLAUSE: usize = 96;
const BYTES_A_LITERAL: usize = 12;
const BYTES_A_VARIABLE: usize = 160;

/// Stops the solver when time is up.
struct Clock<'a>(&'a Budget<'a>);

impl Callbacks for Clock<'_> {
    fn stop(&self) -> bool {
        self.0.time_left().is_err()
    }
}

pub(super) struct Solver<'a> {
    sat: batsat::Solver<Clock<'a>>,
    /// For each key, the entries that it may have, each with its variable.
    choices: Vec<Vec<(Entry, Lit)>>,
    /// The memory in use, by the solver and before it.
    pub(super) bytes: u64,
}

impl<'a> Solver<'a> {
    /// A solver without keys, beside `bytes` of other memory.
    pub(super) fn new(seed: u64, budget: &'a Budget<'a>, bytes: u64) -> Self {
        // Its generator wants a whole number from 1 to 2³¹ − 2.
        let random_seed = (1 + mix(seed, 0) % ((1 << 31) - 2)) as f64;
        let options = SolverOpts { random_seed, rnd_init_act: true, ..SolverOpts::default() };
        Self { sat: batsat::Solver::new(options, Clock(budget)), choices: Vec::new(), bytes }
    }

    /// Counts `bytes` more as in use, and looks at the limits. Nothing is given back, as what is
    /// freed in small pieces seldom returns to the system.
    pub(super) fn charge(&mut self, bytes: usize) -> Result<(), Limit> {
        self.bytes += bytes as u64;
        let Clock(budget) = self.sat.cb();
        budget.bytes_left(self.bytes)?;
        budget.time_left().map(drop)
    }

    /// Adds the next key, which has exactly one of `entries`.
    pub(super) fn add_key(&mut self, entries: &[Entry]) -> Result<(), Limit> {
        self.charge(BYTES_A_VARIABLE * entries.len())?;
        let mut variable = || Lit::new(self.sat.new_var_default(), true);
        let variables = Vec::from_iter(entries.iter().map(|_| variable()));
        self.add_clause(variables.clone())?;
        for (at, &one) in variables.iter().enumerate() {
            variables[..at].iter().try_for_each(|&other| self.add_clause(vec![!one, !other]))?;
        }
        self.choices.push(entries.iter().copied().zip(variables).collect());
        Ok(())
    }

    /// Rules out every table of which all of `facts` are true.
    pub(super) fn rule_out(&mut self, facts: &mut dyn Iterator<Item = Fact>) -> Result<(), Limit> {
        let mut clause = Vec::new();
        for fact in facts {
            let choices = self.choices[fact.key()].iter();
            let (agreeing, others): (Vec<_>, Vec<_>) =
                choices.partition(|(entry, _)| fact.is_true_of(*entry));
            match agreeing[..] {
                // No table that is left has this fact, so there is nothing to rule out.
                [] => return Ok(()),
                [&(_, only)] => clause.push(!only),
                _ => clause.extend(others.iter().map(|(_, variable)| *variable)),
            }
        }
        self.add_clause(clause)
    }

    fn add_clause(&mut self, mut clause: Vec<Lit>) -> Result<(), Limit> {
        self.charge(BYTES_A_CLAUSE + BYTES_A_LITERAL * clause.len())?;
        self.sat.add_clause_reuse(&mut clause);
        Ok(())
    }

    /// A table that is not ruled out, if any is left.
    pub(super) fn propose(&mut self) -> Result<Option<Vec<Entry>>, Limit> {
        let result = self.sat.solve_limited(&[]);
        if result == lbool::FALSE {
            return Ok(None);
        }
        if result != lbool::TRUE {
            return Err(Limit::Time);
        }
        let chosen = |choices: &Vec<(Entry, Lit)>| {
            let is_true =
                |(_, variable): &&(Entry, Lit)| self.sat.value_lit(*variable) == lbool::TRUE;
            choices.iter().find(is_true).expect("a clause gives each key an entry").0
        };
        Ok(Some(self.choices.iter().map(chosen).collect()))
    }
}
