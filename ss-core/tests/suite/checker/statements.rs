//! Random statements of behaviour, for both checkers.

use ss_core::behaviour::{Behaviour, NodeStep, Step};
use ss_core::check::Fairness;
use ss_core::{Configuration, Rng};

use super::naive_checker::{Decision, NaiveChecker, has};
use super::table::{Number, RULES, Table, node_of};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    EveryStep,
    Again,
    AgainAtEachNode,
    InTheEnd,
    Closed,
    LeadsTo,
    Decreases,
}

/// A step: from where, to where, and each mover's choice.
pub type NaiveStep<'a> = (Number, Number, &'a [(usize, usize)]);

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    pub kind: Kind,
    salt: u64,
    /// How often its test is true.
    share: f64,
}

impl Statement {
    pub fn random(rng: &mut Rng) -> Self {
        use Kind::*;
        let kinds = [EveryStep, Again, AgainAtEachNode, InTheEnd, Closed, LeadsTo, Decreases];
        let (kind, share) = (*rng.pick(&kinds).unwrap(), *rng.pick(&[0.5, 0.8, 0.95]).unwrap());
        Self { kind, salt: rng.next_u64(), share }
    }

    /// An arbitrary function of all that the statement may look at.
    fn is_true(&self, (from, to, moves): NaiveStep<'_>, node: usize) -> bool {
        let step = moves
            .iter()
            .fold(to * 4 + node, |all, (mover, choice)| all * 17 + mover * 4 + choice + 1);
        let seen = if self.kind == Kind::InTheEnd { from } else { step * 32 + from };
        Rng::new(self.salt ^ seen as u64).chance(self.share)
    }

    /// The predicate of a lemma: the closed one, or the premise.
    pub fn holds(&self, at: Number) -> bool {
        Rng::new(self.salt ^ at as u64).chance(self.share)
    }

    pub fn is_goal(&self, at: Number) -> bool {
        Rng::new(!self.salt ^ at as u64).chance(1.2 - self.share)
    }

    /// It tends to fall as the tables' states do, and has ties.
    fn potential(&self, at: Number) -> (usize, bool) {
        (at / 2, self.is_goal(at))
    }

    /// Whether a step keeps a lemma about single steps.
    pub fn is_kept_by(&self, step @ (from, to, _): NaiveStep<'_>) -> bool {
        match self.kind {
            Kind::Closed => !self.holds(from) || self.holds(to),
            _ => self.is_true(step, 0) || self.potential(to) < self.potential(from),
        }
    }

    fn is_true_of(&self, table: &Table, step: Step<'_, u8>) -> bool {
        let (from, to) = (table.number_of(step.before()), table.number_of(step.after()));
        let choice =
            |one: NodeStep<'_, u8>| RULES.iter().position(|&rule| Some(rule) == one.rule());
        let moves = step.nodes().filter_map(|one| Some((node_of(one.id()), choice(one)?)));
        self.is_true((from, to, &Vec::from_iter(moves)), 0)
    }

    /// What a test at one node sees: its states, and its own choice.
    pub fn is_true_at(&self, table: &Table, (from, to, moves): NaiveStep<'_>, node: usize) -> bool {
        if self.kind != Kind::AgainAtEachNode {
            return self.is_true((from, to, moves), 0);
        }
        let own = Vec::from_iter(moves.iter().copied().filter(|&(mover, _)| mover == node));
        self.is_true((table.state(from, node).into(), table.state(to, node).into(), &own), node)
    }

    pub fn add_to<'a>(self, behaviour: Behaviour<'a, u8>, table: &'a Table) -> Behaviour<'a, u8> {
        let name = format!("{self:?}");
        let holds = move |all: Configuration<'_, u8>| self.holds(table.number_of(all));
        match self.kind {
            Kind::EveryStep => behaviour.every_step(name, move |step| self.is_true_of(table, step)),
            Kind::Again => {
                behaviour.again_and_again(name, move |step| self.is_true_of(table, step))
            }
            Kind::AgainAtEachNode => behaviour.again_and_again_at_each_node(name, move |one| {
                let node = node_of(one.id());
                let own = RULES
                    .iter()
                    .position(|&rule| Some(rule) == one.rule())
                    .map(|choice| (node, choice));
                self.is_true(((*one.before()).into(), (*one.after()).into(), own.as_slice()), node)
            }),
            Kind::InTheEnd => behaviour.in_the_end_always(name, move |all| {
                self.is_true((table.number_of(all), 0, &[]), 0)
            }),
            Kind::Closed => behaviour.closed(name, holds),
            Kind::LeadsTo => {
                behaviour.leads_to(name, holds, move |all| self.is_goal(table.number_of(all)))
            }
            Kind::Decreases => behaviour.decreases(
                name,
                move |step| !self.is_true_of(table, step),
                move |all| self.potential(table.number_of(all)),
            ),
        }
    }

    /// Whether no configuration or step is subject to it.
    pub fn is_vacuous(&self, naive: &NaiveChecker<'_>) -> bool {
        let mut steps = naive
            .decisions
            .iter()
            .flat_map(|one| one.chances.iter().map(|&(to, _)| (one.from, to, &one.moves[..])));
        match self.kind {
            Kind::Closed | Kind::LeadsTo => naive.such_that(|at| self.holds(at)) == 0,
            Kind::Decreases => steps.all(|step| self.is_true(step, 0)),
            Kind::EveryStep => {
                !steps.any(|(from, to, _)| has(naive.legitimate, from) && has(naive.legitimate, to))
            }
            Kind::Again | Kind::AgainAtEachNode | Kind::InTheEnd => false,
        }
    }

    pub fn is_broken(&self, naive: &NaiveChecker<'_>, fairness: Fairness) -> bool {
        let table = naive.table;
        let answers = |one: &Decision, node| {
            let answer = |&(to, _): &(Number, f64)| {
                (to, self.is_true_at(table, (one.from, to, &one.moves), node))
            };
            Vec::from_iter(one.chances.iter().map(answer))
        };
        let fails_at_rest =
            |node| naive.such_that(|at| !self.is_true_at(table, (at, at, &[]), node));
        let stops_at = |node| {
            let cannot_happen =
                |one: &Decision| answers(one, node).iter().all(|&(_, happens)| !happens);
            naive.ends() & fails_at_rest(node) != 0
                || naive.has_endless_run(fairness, &cannot_happen, &|_| true)
        };
        match self.kind {
            Kind::EveryStep => naive.decisions.iter().any(|one| {
                let is_forbidden = |&(to, obeys): &(Number, bool)| table.legitimate[to] && !obeys;
                table.legitimate[one.from] && answers(one, 0).iter().any(is_forbidden)
            }),
            Kind::Again => stops_at(0),
            Kind::AgainAtEachNode => (0..table.nodes).any(stops_at),
            Kind::InTheEnd => {
                let wrong = fails_at_rest(0);
                naive.ends() & wrong != 0
                    || naive.has_endless_run(fairness, &|_| true, &|one| has(wrong, one.from))
            }
            Kind::Closed | Kind::Decreases => naive.decisions.iter().any(|one| {
                one.chances.iter().any(|&(to, _)| !self.is_kept_by((one.from, to, &one.moves)))
            }),
            Kind::LeadsTo => {
                let short_of_goal = naive.such_that(|at| !self.is_goal(at));
                let owing = naive.reached_from(naive.such_that(|at| self.holds(at)), short_of_goal);
                naive.ends() & owing != 0 || naive.can_stay_in(fairness, owing)
            }
        }
    }
}
