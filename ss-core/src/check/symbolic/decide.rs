//! The properties, one after the other. What is decided when a limit is met stands.

use std::vec::Vec;

use super::diagram::Configurations;
use super::runs::Run;
use super::system::System;
use crate::check::answer::{Costs, Worst};
use crate::check::support::memory::List;
use crate::check::support::meter::Stop;
use crate::check::{
    Counterexample, Failure, Fairness, Finding, NoFigure, Report, Scheduler, Starts,
};

/// The report of a check that has decided nothing yet.
pub(super) fn blank_report<S>(scheduler: Scheduler, fairness: Fairness) -> Report<S> {
    Report {
        scheduler,
        fairness,
        starts: Starts::All,
        start_count: 0,
        limit: None,
        excess: None,
        configurations: 0,
        transitions: 0,
        costs: Costs {
            worst: [(); 3].map(|()| Err(NoFigure::NotAsked)),
            expected: Err(NoFigure::NotAsked),
        },
        statements: Vec::new(),
        closure: Finding::Inconclusive,
        deadlock_freedom: Finding::Inconclusive,
        convergence: Finding::Inconclusive,
        silence: Finding::Inconclusive,
    }
}

pub(super) struct Decider<'d, 'a, S> {
    pub(super) system: &'d System<'a>,
    pub(super) legitimate: Configurations<'a>,
    pub(super) wants_worst_run: bool,
    pub(super) spell_out: &'d dyn Fn(&Run<'a>) -> Result<Counterexample<S>, Stop>,
}

impl<'a, S: Clone> Decider<'_, 'a, S> {
    pub(super) fn fill_in(&self, report: &mut Report<S>) -> Result<(), Stop> {
        let Self { system, legitimate, .. } = self;
        let (meter, all) = (system.layout.meter, system.layout.everything()?);
        report.transitions = system.steps.count()?;
        let illegitimate = &all.minus(legitimate)?;

        let exits = legitimate.and(&system.steps.before(illegitimate)?)?;
        let mut exit = system.run_from(&exits, Failure::Closure);
        exit.iter_mut().try_for_each(|run| system.step_into(run, illegitimate))?;
        report.closure = self.finding(exit)?;

        let stuck =
            system.enabled.iter().try_fold(illegitimate.clone(), |set, at| set.minus(at))?;
        report.deadlock_freedom = self.finding(system.run_from(&stuck, Failure::Deadlock))?;
        if !stuck.is_empty() {
            report.convergence = report.deadlock_freedom.clone();
        }

        let (mut passes, mut kept) = (0, List::new(meter));
        let endless = system.endless(illegitimate.clone(), |set| {
            passes += 1;
            if meter.has_observer() {
                meter.visited.set(report.configurations.saturating_sub(set.count()?));
            }
            if self.wants_worst_run { kept.push(set.clone()) } else { Ok(()) }
        })?;
        let livelock = self.fair_cycle(&endless, report.fairness, Failure::Livelock)?;
        if livelock.is_some() || stuck.is_empty() {
            report.convergence = self.finding(livelock)?;
        }

        if report.closure.holds() && report.convergence.holds() {
            let worst = &mut report.costs.worst[0];
            let figure = endless.is_empty().then_some(Worst { figure: passes, run: None });
            *worst = figure.ok_or(NoFigure::Fairness);
            if let (Ok(worst), true) = (worst, self.wants_worst_run) {
                worst.run = self.slowest_run(&kept)?.as_ref().map(self.spell_out).transpose()?;
            }
        }
        drop(kept);

        let restless = system.endless(legitimate.clone(), |_| Ok(()))?;
        let cycle = self.fair_cycle(&restless, report.fairness, Failure::NeverSilent)?;
        report.silence = self.finding(cycle)?;
        Ok(())
    }

    fn finding(&self, run: Option<Run<'a>>) -> Result<Finding<S>, Stop> {
        run.map_or(Ok(Finding::Holds), |run| (self.spell_out)(&run).map(Finding::Violated))
    }

    fn fair_cycle(
        &self,
        endless: &Configurations<'a>,
        fairness: Fairness,
        failure: Failure,
    ) -> Result<Option<Run<'a>>, Stop> {
        if endless.is_empty() {
            return Ok(None);
        }
        let duties = &self.system.duties(fairness)?;
        self.system.cycle(
            &self.system.fairly_endless(endless.clone(), fairness, duties)?,
            duties,
            failure,
        )
    }

    /// `passes` are the configurations from which a run can take at least 1 step, at least 2…
    fn slowest_run(&self, passes: &[Configurations<'a>]) -> Result<Option<Run<'a>>, Stop> {
        let mut way = passes.iter().rev().chain([&self.legitimate]);
        let run = way.next().and_then(|starts| self.system.run_from(starts, Failure::Slowest));
        let Some(mut run) = run else { return Ok(None) };
        way.try_for_each(|next| self.system.step_into(&mut run, next)).map(|()| Some(run))
    }
}
