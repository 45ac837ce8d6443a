//! The properties, one after the other. What is decided when a limit is met stands.

use std::{iter, vec::Vec};

use super::cycles::CycleSearch;
use super::diagram::Configurations;
use super::layout::Layout;
use super::legitimacy::legitimate;
use super::order::{self, Profile};
use super::rules::{Instance, Watched};
use super::runs::Run;
use super::system::System;
use crate::check::answer::{Costs, StateNumber, Worst};
use crate::check::question::Asked;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, SHORT_WHILE};
use crate::check::{
    Count, Counterexample, Failure, Fairness, Finding, Limit, NoFigure, Report, Scheduler, Starts,
};
use crate::model::cost::Cost;

/// The report of a check that has decided nothing yet.
pub(super) fn blank_report(
    scheduler: Scheduler,
    fairness: Fairness,
    goal_must_last: bool,
) -> Report<StateNumber> {
    Report {
        scheduler,
        fairness,
        is_daemon_random: false,
        goal_must_last,
        starts: Starts::All,
        start_count: Count::new(0),
        limit: None,
        excess: None,
        configurations: Count::new(0),
        transitions: Count::new(0),
        costs: Costs {
            worst: [(); 3].map(|()| Err(NoFigure::NotAsked)),
            expected: Err(NoFigure::NotAsked),
        },
        statements: Vec::new(),
        vacuous: Vec::new(),
        closure: Finding::Inconclusive,
        deadlock_freedom: Finding::Inconclusive,
        convergence: Finding::Inconclusive,
        silence: Finding::Inconclusive,
    }
}

/// Fills in a blank `report`, up to the point where a limit is met.
pub(super) fn decide(
    instance: &Instance<'_>,
    asked: Asked,
    report: &mut Report<StateNumber>,
) -> Result<(), Cutoff> {
    let Instance { meter, sizes, neighbours, .. } = instance;
    report.configurations = Count::product(sizes.iter().map(|&size| size.into()));
    report.start_count = report.configurations;
    meter.domain.set(report.configurations.exact());

    let tables = (0..sizes.len()).map(|node| instance.tabulate_moves(node));
    let tables = tables.collect::<Result<Vec<_>, _>>()?;
    let test = |row: &Watched<'_>, node| instance.rules.holds_at(row, node);
    let holds_at = (0..sizes.len()).map(|node| instance.tabulate_test(node, &test));
    let holds_at = holds_at.collect::<Result<Vec<_>, _>>()?;
    let profile = |node: usize| {
        // This scheduler ties neighbours together, whatever their rules read.
        let excludes = if report.scheduler.excludes_neighbors() { neighbours[node] } else { 0 };
        let follows = tables[node].depends_on;
        let depends_on = follows | holds_at[node].depends_on | excludes;
        Profile { depends_on, follows, fingerprint: tables[node].fingerprint }
    };
    let order = order::choose(&Vec::from_iter((0..sizes.len()).map(profile)), meter)?;
    let layout = Layout::new(meter, sizes.clone(), order)?;
    let system = &System::new(layout, &tables, report.scheduler, neighbours)?;
    drop(tables);
    let goal = legitimate(instance, &system.layout, holds_at, &system.enabled)?;
    report.transitions = system.steps.count()?;
    let everything = system.layout.everything()?;
    let mut illegitimate = everything.minus(&goal)?;
    if report.goal_must_last {
        illegitimate = system.leading_to(&illegitimate)?;
    }
    let legitimate = everything.minus(&illegitimate)?;

    let decider = Decider { instance, system, goal, legitimate, illegitimate, asked };
    report.closure = decider.closure()?;
    report.deadlock_freedom = decider.deadlock_freedom()?;
    if asked.wants(Cost::Steps) {
        decider.convergence_and_worst_steps(report)?;
    } else {
        decider.convergence_alone(report)?;
    }
    report.silence = decider.silence(report.fairness)?;
    Ok(())
}

/// Says in `report` what follows from its findings, and from the `limit` that the check met.
pub(super) fn conclude(report: &mut Report<StateNumber>, asked: Asked, limit: Option<Limit>) {
    // The meter calls it this when the work that `hurry` allows is used up, which is no user's limit.
    let limit = limit.filter(|&limit| limit != Limit::Configurations);
    // A limit that is met once the verdict is in takes nothing from it.
    report.limit = limit.filter(|_| !(report.closure.holds() && report.convergence.holds()));
    if !asked.wants(Cost::Steps) {
        return;
    }
    if report.counterexample().is_some() {
        report.costs.worst[0] = Err(NoFigure::DoesNotStabilize);
    } else if let Some(limit) = report.limit {
        report.costs.worst[0] = Err(NoFigure::Limit(limit));
    }
}

struct Decider<'d, 'a> {
    instance: &'d Instance<'a>,
    system: &'d System<'a>,
    /// Where the user's predicate holds. Unless it must last, these are the legitimate ones.
    goal: Configurations<'a>,
    legitimate: Configurations<'a>,
    illegitimate: Configurations<'a>,
    asked: Asked,
}

impl<'a> Decider<'_, 'a> {
    fn closure(&self) -> Result<Finding<StateNumber>, Cutoff> {
        let exits = self.legitimate.and(&self.system.steps.preimage(&self.illegitimate)?)?;
        let mut run = self.system.run_from(&exits, Failure::Closure);
        if let Some(run) = &mut run {
            self.system.step_into(run, &self.illegitimate)?;
        }
        self.finding(run)
    }

    fn deadlock_freedom(&self) -> Result<Finding<StateNumber>, Cutoff> {
        let mut stuck = self.illegitimate.clone();
        for enabled in &self.system.enabled {
            stuck = stuck.minus(enabled)?;
        }
        self.finding(self.system.run_from(&stuck, Failure::Deadlock))
    }

    /// One fixpoint gives both. `report` must have closure and deadlock freedom.
    fn convergence_and_worst_steps(&self, report: &mut Report<StateNumber>) -> Result<(), Cutoff> {
        let (meter, deadlocks) = (self.instance.meter, !report.deadlock_freedom.holds());
        if deadlocks {
            report.convergence = report.deadlock_freedom.clone();
        }
        let (mut passes, mut kept) = (0, List::new(meter));
        let endless = self.system.exists_globally(self.illegitimate.clone(), &mut |set| {
            passes += 1;
            if meter.has_observer() {
                meter
                    .visited
                    .set(self.system.layout.everything()?.minus(set)?.count()?.saturated());
            }
            if self.asked.worst[0] { kept.push(set.clone()) } else { Ok(()) }
        })?;
        let livelock = self.fair_cycle(&endless, report.fairness, Failure::Livelock)?;
        if livelock.is_some() || !deadlocks {
            report.convergence = self.finding(livelock)?;
        }

        if report.closure.holds() && report.convergence.holds() {
            let worst = &mut report.costs.worst[0];
            let figure = endless.is_empty().then_some(Worst { figure: passes, run: None });
            *worst = figure.ok_or(NoFigure::Fairness);
            if let Ok(worst) = worst
                && self.asked.worst[0]
                && let Some(run) = self.slowest_run(&kept)?
            {
                worst.run = Some(self.counterexample(&run)?);
            }
        }
        Ok(())
    }

    /// Convergence, without counting steps. `report` must have closure and deadlock freedom.
    fn convergence_alone(&self, report: &mut Report<StateNumber>) -> Result<(), Cutoff> {
        if !report.deadlock_freedom.holds() {
            report.convergence = report.deadlock_freedom.clone();
        } else if !report.closure.holds() {
            self.hurry();
            let livelock =
                self.fair_cycle_within(&self.illegitimate, report.fairness, Failure::Livelock)?;
            report.convergence = self.finding(livelock)?;
        } else {
            report.convergence = self.finding(self.livelock(report.fairness)?)?;
        }
        self.hurry();
        Ok(())
    }

    /// With the verdict in, allows the other findings as much work as has been done, or a short while.
    fn hurry(&self) {
        let meter = self.instance.meter;
        meter.allow_work(meter.work_done().max(SHORT_WHILE));
    }

    /// A fair cycle of illegitimate configurations, if there is one. Closure must hold.
    fn livelock(&self, fairness: Fairness) -> Result<Option<Run<'a>>, Cutoff> {
        let within = |set: &_| self.fair_cycle_within(set, fairness, Failure::Livelock);
        if self.system.scheduler.moves_all() {
            return within(&self.illegitimate);
        }
        let mut search = CycleSearch::new(self.system, &self.legitimate)?;
        let Some(first) = search.next_set()? else { return Ok(None) };
        if let Some(run) = within(&first)? {
            return Ok(Some(run));
        }
        // No cycle there is fair, but one that moves only other nodes may be.
        let mut others = self.system.layout.diagrams.empty();
        while let Some(set) = search.next_set()? {
            others = others.or(&set)?;
        }
        within(&others)
    }

    fn silence(&self, fairness: Fairness) -> Result<Finding<StateNumber>, Cutoff> {
        self.finding(self.fair_cycle_within(&self.legitimate, fairness, Failure::NeverSilent)?)
    }

    fn finding(&self, run: Option<Run<'a>>) -> Result<Finding<StateNumber>, Cutoff> {
        let Some(run) = run else { return Ok(Finding::Holds) };
        self.counterexample(&run).map(Finding::Violated)
    }

    /// The goal may have been misread (see `legitimacy`), so the user's own predicate
    /// must agree with it all along a run that is shown.
    fn counterexample(&self, run: &Run<'a>) -> Result<Counterexample<StateNumber>, Cutoff> {
        for row in iter::once(&run.start).chain(run.hops.iter().map(|hop| &hop.to)) {
            let meets_goal = !self.system.layout.only(row)?.and(&self.goal)?.is_empty();
            self.instance.confirm_legitimacy(row, meets_goal)?;
        }
        self.instance.spell_out(run, self.system.scheduler)
    }

    fn fair_cycle_within(
        &self,
        set: &Configurations<'a>,
        fairness: Fairness,
        failure: Failure,
    ) -> Result<Option<Run<'a>>, Cutoff> {
        let endless = self.system.exists_globally(set.clone(), &mut |_| Ok(()))?;
        self.fair_cycle(&endless, fairness, failure)
    }

    /// A fair cycle within `endless`, a result of `exists_globally`, if there is one.
    fn fair_cycle(
        &self,
        endless: &Configurations<'a>,
        fairness: Fairness,
        failure: Failure,
    ) -> Result<Option<Run<'a>>, Cutoff> {
        if endless.is_empty() {
            return Ok(None);
        }
        let constraints = &self.system.fairness_constraints(fairness)?;
        let fair = self.system.emerson_lei(endless.clone(), fairness, constraints)?;
        self.system.fair_cycle_in(&fair, constraints, failure)
    }

    /// `passes` are the configurations from which a run can take at least 1 step, at least 2…
    fn slowest_run(&self, passes: &[Configurations<'a>]) -> Result<Option<Run<'a>>, Cutoff> {
        let mut way = passes.iter().rev().chain([&self.legitimate]);
        let run = way.next().and_then(|starts| self.system.run_from(starts, Failure::Slowest));
        let Some(mut run) = run else { return Ok(None) };
        way.try_for_each(|next| self.system.step_into(&mut run, next)).map(|()| Some(run))
    }
}
