//! From a counterexample to the facts about the table that it rests on.
//!
//! Every configuration is a start, so the way to a failure does not matter, only the failure. Any
//! table with the same facts fails too:
//!
//! | The run ends in | It is a run of any table that keeps | and it fails as long as |
//! | --- | --- | --- |
//! | no enabled node | every node disabled there | (nothing more) |
//! | a forbidden step | the movers' entries | that step stays forbidden |
//! | a cycle, against convergence or "in the end always" | the movers' entries, and fairness | one configuration stays bad |
//! | a cycle, against "again and again" | the same | the event stays absent from every step |
//! | a cycle or an end, against "leads to" | the same, from the premise on | the premise holds, and the goal never does |
//!
//! One illegitimate configuration on a cycle is enough. Under another table, either the whole cycle
//! is illegitimate, which is a livelock, or one of its steps breaks closure. A synchronous step also needs the other nodes to stay disabled.
//!
//! The last column depends on the table only through the number of enabled nodes, which a goal may
//! ask for. So the goal is tried with other numbers, to find the range that gives the same verdict.
//! "Not exactly one token", where there are five, then rests on only two of them.

use std::{fmt::Debug, ops::RangeInclusive, vec, vec::Vec};

use super::answer::MOVE;
use super::nogood::{Fact, Nogood};
use super::views::State;
use crate::behaviour::{Claim, NodeStep, Step};
use crate::check::{Counterexample, Failure, Fairness, Scheduler};
use crate::model::configuration::Source;
use crate::model::legitimacy::holds_throughout;
use crate::model::view::States;
use crate::protocol::Protocol;
use crate::{Configuration, Network, NodeIndex, Rule};

/// What a counterexample is a counterexample to.
pub(super) struct Setting<'a, S, W> {
    pub(super) goal: &'a Protocol<S, W>,
    pub(super) network: &'a Network<W>,
    pub(super) scheduler: Scheduler,
    pub(super) fairness: Fairness,
    pub(super) number_of: &'a dyn Fn(&S) -> Option<State>,
}

/// A counterexample, written out. Step `i` leads from configuration `i` to `i + 1`.
pub(super) struct Run<'a, S, W> {
    setting: &'a Setting<'a, S, W>,
    counterexample: &'a Counterexample<S>,
    configurations: Vec<Vec<S>>,
    /// The same, as numbers.
    numbers: Vec<Vec<State>>,
    /// For each step, by rising index.
    movers: Vec<Vec<(NodeIndex, Rule)>>,
    /// The first step of the cycle; after the last if there is none.
    cycle_start: usize,
}

/// A configuration, with a supposed number of enabled nodes.
struct Supposed<'a, S>(&'a [S], usize);

impl<S> States<S> for Supposed<'_, S> {
    fn at(&self, node: NodeIndex) -> &S {
        &self.0[node.get()]
    }
}

impl<S> Source<S> for Supposed<'_, S> {
    fn enabled_count(&self) -> usize {
        self.1
    }
}

type ConfigurationTest<'t, S, W> = &'t dyn Fn(Configuration<'_, S, W>) -> bool;
type StepTest<'t, S, W> = &'t dyn Fn(Step<'_, S, W>) -> bool;

impl<'a, S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Run<'a, S, W> {
    /// `None` if the run has a state that the domain did not list before.
    pub(super) fn new(
        setting: &'a Setting<'a, S, W>,
        counterexample: &'a Counterexample<S>,
    ) -> Option<Self> {
        let (mut configurations, mut movers) = (vec![counterexample.start().to_vec()], Vec::new());
        for step in counterexample.path().iter().chain(counterexample.cycle()) {
            let (mut next, mut fired) = (configurations[movers.len()].clone(), Vec::new());
            for node in setting.network.indices() {
                let id = setting.network.id(node);
                if let Some(moved) = step.iter().find(|moved| moved.activation.node == id) {
                    next[node.get()] = moved.after.clone();
                    fired.push((node, MOVE));
                }
            }
            configurations.push(next);
            movers.push(fired);
        }
        let numbered = |states: &Vec<S>| states.iter().map(setting.number_of).collect();
        let numbers = configurations.iter().map(numbered).collect::<Option<_>>()?;
        let cycle_start = counterexample.path().len();
        Some(Self { setting, counterexample, configurations, numbers, movers, cycle_start })
    }

    /// Adds the facts that the run rests on to an empty `nogood`. It breaks `claim`, or without one
    /// closure or convergence. `None` if the goal now says that it does not.
    pub(super) fn explain<'n>(
        &self,
        mut nogood: Nogood<'n>,
        claim: Option<&Claim<'_, S, W>>,
    ) -> Option<Nogood<'n>> {
        let is_legitimate =
            |all: Configuration<'_, S, W>| holds_throughout(self.setting.goal, &(), all);
        let breaks_closure =
            |step: Step<'_, S, W>| is_legitimate(step.before()) && !is_legitimate(step.after());
        match claim {
            None if self.counterexample.failure() == Failure::Closure => {
                self.last_step_is(&mut nogood, &breaks_closure)?;
            }
            None => return self.ending_visits(nogood, &|all| !is_legitimate(all)),
            Some(Claim::InTheEndAlways(holds)) => {
                return self.ending_visits(nogood, &|all| !holds(all));
            }
            Some(Claim::EveryStep(obeys)) => self.last_step_is(&mut nogood, &|step| {
                breaks_closure(step) || is_legitimate(step.before()) && !obeys(step)
            })?,
            Some(Claim::Closed(holds)) => {
                self.last_step_is(&mut nogood, &|step| {
                    holds(step.before()) && !holds(step.after())
                })?;
            }
            Some(Claim::Decreases { applies, falls }) => {
                self.last_step_is(&mut nogood, &|step| applies(step) && !falls(step))?
            }
            Some(Claim::AgainAndAgain(happens)) => {
                self.ending_has_only(&mut nogood, &|step| !happens(step))?;
            }
            Some(Claim::AgainAndAgainAtEachNode(happens)) => {
                let node = self.setting.network.index_of(self.counterexample.node()?)?;
                self.ending_has_only(&mut nogood, &|step| !happens(NodeStep { step, node }))?;
            }
            Some(Claim::LeadsTo { premise, goal }) => {
                self.never_reaches(&mut nogood, &**premise, &|all| !goal(all))?;
            }
        }
        Some(nogood)
    }

    fn last(&self) -> usize {
        self.movers.len()
    }

    /// The last step can be taken, and passes `test`.
    fn last_step_is(&self, nogood: &mut Nogood<'_>, test: StepTest<'_, S, W>) -> Option<()> {
        let step = self.last().checked_sub(1)?;
        self.keep_step(nogood, step);
        self.keep_step_passing(nogood, step, test)
    }

    /// The ending can happen, and one of its configurations passes `test`: the one that needs the
    /// fewest facts.
    fn ending_visits<'n>(
        &self,
        mut nogood: Nogood<'n>,
        test: ConfigurationTest<'_, S, W>,
    ) -> Option<Nogood<'n>> {
        self.keep_ending(&mut nogood);
        let with_visit = |at| {
            let mut nogood = nogood.clone();
            self.keep_passing(&mut nogood, at, test).map(|()| nogood)
        };
        (self.cycle_start..=self.last())
            .filter_map(with_visit)
            .min_by_key(|nogood| nogood.facts.len())
    }

    /// The ending can happen, and all its steps pass `test`. A run that ends rests for ever, and
    /// with no node enabled, the table has no more say in that.
    fn ending_has_only(&self, nogood: &mut Nogood<'_>, test: StepTest<'_, S, W>) -> Option<()> {
        self.keep_ending(nogood);
        (self.cycle_start..self.last())
            .try_for_each(|step| self.keep_step_passing(nogood, step, test))
    }

    /// The run can go on from where `premise` last holds, and `misses` the goal from there on. If
    /// that place is on the cycle, only the cycle is needed, but all of it.
    fn never_reaches(
        &self,
        nogood: &mut Nogood<'_>,
        premise: ConfigurationTest<'_, S, W>,
        misses: ConfigurationTest<'_, S, W>,
    ) -> Option<()> {
        let holds_at =
            |&at: &usize| self.passes(at, nogood.enabled_count(&self.numbers[at]), premise);
        let premise_at = (0..=self.last()).rev().find(holds_at)?;
        let first = premise_at.min(self.cycle_start);
        (first..self.cycle_start).for_each(|step| self.keep_step(nogood, step));
        self.keep_ending(nogood);
        self.keep_passing(nogood, premise_at, premise)?;
        (first..=self.last()).try_for_each(|at| self.keep_passing(nogood, at, misses))
    }

    /// The daemon can take this step.
    fn keep_step(&self, nogood: &mut Nogood<'_>, step: usize) {
        let (before, after) = (&self.numbers[step], &self.numbers[step + 1]);
        for (node, _) in &self.movers[step] {
            nogood.keep_move(node.get(), before, after[node.get()]);
        }
        if self.setting.scheduler.moves_all() {
            nogood.keep_count(before, 0..=self.movers[step].len());
        }
    }

    /// The run can end as it does: with no node enabled, or in a cycle that is fair.
    fn keep_ending(&self, nogood: &mut Nogood<'_>) {
        let cycle = self.cycle_start..self.last();
        if cycle.is_empty() {
            return nogood.keep_count(&self.numbers[self.last()], 0..=0);
        }
        cycle.clone().for_each(|step| self.keep_step(nogood, step));

        // A node that never moves must be disabled somewhere on the cycle, or for strong fairness
        // all along it.
        let times_disabled = match self.setting.fairness {
            Fairness::Unfair => return,
            Fairness::Weak => 1,
            Fairness::Strong => cycle.len(),
        };
        for node in self.setting.network.indices() {
            if !self.movers[cycle.clone()].iter().any(|fired| fired.contains(&(node, MOVE))) {
                let statuses = cycle.clone().map(|at| nogood.status(node.get(), &self.numbers[at]));
                let disabled =
                    Vec::from_iter(statuses.filter(|fact| matches!(fact, Fact::Disabled(..))));
                nogood.keep_at_least(times_disabled, &disabled);
            }
        }
    }

    fn passes(&self, at: usize, enabled: usize, test: ConfigurationTest<'_, S, W>) -> bool {
        test(Configuration::new(self.setting.network, &Supposed(&self.configurations[at], enabled)))
    }

    /// The configuration `at` passes `test`; `None` if it does not.
    fn keep_passing(
        &self,
        nogood: &mut Nogood<'_>,
        at: usize,
        test: ConfigurationTest<'_, S, W>,
    ) -> Option<()> {
        let counts = self.counts_that(nogood, at, &|enabled| self.passes(at, enabled, test))?;
        nogood.keep_count(&self.numbers[at], counts);
        Some(())
    }

    /// This step passes `test`; `None` if it does not. The test may ask for the number of enabled
    /// nodes both before and after, so each gets a range, and every pair from the two must pass.
    fn keep_step_passing(
        &self,
        nogood: &mut Nogood<'_>,
        step: usize,
        test: StepTest<'_, S, W>,
    ) -> Option<()> {
        let passes = |enabled_before, enabled_after| {
            let before = Supposed(&self.configurations[step], enabled_before);
            let after = Supposed(&self.configurations[step + 1], enabled_after);
            let [before, after] =
                [&before, &after].map(|states| Configuration::new(self.setting.network, states));
            test(Step::new(before, after, &self.movers[step]))
        };
        let enabled_after = nogood.enabled_count(&self.numbers[step + 1]);
        let before = self.counts_that(nogood, step, &|before| passes(before, enabled_after))?;
        let suits_all = |after| before.clone().all(|before| passes(before, after));
        let after = self.counts_that(nogood, step + 1, &suits_all)?;
        nogood.keep_count(&self.numbers[step], before);
        nogood.keep_count(&self.numbers[step + 1], after);
        Some(())
    }

    /// The widest range of numbers that all `suit`, around the true number of enabled nodes in the
    /// configuration `at`; `None` if that one does not.
    fn counts_that(
        &self,
        nogood: &Nogood<'_>,
        at: usize,
        suit: &dyn Fn(usize) -> bool,
    ) -> Option<RangeInclusive<usize>> {
        let enabled = nogood.enabled_count(&self.numbers[at]);
        let least = (0..=enabled).rev().take_while(|&count| suit(count)).last()?;
        let most = (enabled..=self.numbers[at].len()).take_while(|&count| suit(count)).last()?;
        Some(least..=most)
    }
}
