//! From what the search found to a report.

use std::{mem, vec::Vec};

use super::evidence::Evidence;
use super::search::DepthFirstSearch;
use super::witness::Names;
use crate::check::answer::StateNumber;
use crate::check::support::meter::{Cutoff, Work, within_limits};
use crate::check::{CheckError, Count, Failure, Finding, Limit, Report, Starts};

impl DepthFirstSearch<'_> {
    /// `explored` is how the pass ended.
    pub(super) fn into_report(
        mut self,
        explored: Result<(), Cutoff>,
        starts: Starts,
        names: &Names<'_>,
    ) -> Result<Report<StateNumber>, CheckError> {
        let stopped_by = within_limits(explored)?.err();
        self.wind_up(stopped_by)?;
        let stopped_by = self.decide_leads_to(stopped_by)?;
        let excess = self.meter.excess().cloned();
        let limit = excess.as_ref().map(|_| Limit::Configurations).or(stopped_by);
        if limit.is_none() && self.found.starts == 0 {
            return Err(CheckError::NoStarts);
        }
        let work = self.meter.work_done();
        let costs = self.costs(limit, names)?;
        self.meter.allow_overtime();

        let found = mem::take(&mut self.found);
        let mut judge = |evidence: &Evidence<'_>, failure| {
            // Many sound algorithms never rest, so the shortest way there is worth little.
            let effort = match failure {
                Failure::NeverSilent => work / 64 + 1000,
                _ => Work::MAX,
            };
            let diverges = matches!(failure, Failure::Deadlock | Failure::Livelock);
            Ok::<_, CheckError>(match self.route(evidence, diverges, effort)? {
                Some(route) => Finding::Violated(self.spell_out(route, failure, names)?),
                None if limit.is_some() => Finding::Inconclusive,
                None => Finding::Holds,
            })
        };
        let closure = judge(&found.exits, Failure::Closure)?;
        let deadlock_freedom = judge(&found.deadlocks, Failure::Deadlock)?;
        let convergence = match found.livelocks.is_empty() {
            true => deadlock_freedom.clone(),
            false => judge(&found.livelocks, Failure::Livelock)?,
        };
        let silence = judge(&found.legitimate_cycles, Failure::NeverSilent)?;

        let (mut statements, mut vacuous) = (Vec::new(), Vec::new());
        for (statement, &name) in found.statements.iter().zip(&names.statements) {
            let mut finding = judge(&statement.evidence, statement.kind.failure())?;
            if let Finding::Violated(run) = &mut finding {
                run.statement = Some(name.into());
                run.node = statement.culprit.map(|node| names.ids[node]);
            }
            if finding.holds() {
                vacuous.extend(statement.vacuity().map(|lack| (statements.len(), lack)));
            }
            statements.push((name.into(), finding));
        }

        Ok(Report {
            scheduler: self.explorer.daemon.scheduler,
            fairness: self.fairness,
            is_daemon_random: self.is_daemon_random,
            goal_must_last: self.goal_must_last,
            starts,
            start_count: Count::new(found.starts),
            limit,
            excess,
            configurations: Count::new(found.configurations),
            transitions: found.transitions,
            costs,
            statements,
            vacuous,
            closure,
            deadlock_freedom,
            convergence,
            silence,
        })
    }
}
