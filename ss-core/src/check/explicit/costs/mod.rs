//! What a stabilizing algorithm costs.
//!
//! Each figure is one more pass over the illegitimate configurations, component by component in
//! the order in which the search finished them, so that all that can follow is known already.

mod chain;
mod expected;
mod rounds;
mod worst;

use super::explorer::Edge;
use super::search::{DepthFirstSearch, Finished};
use super::witness::Names;
use crate::check::answer::{Costs, Expected, StateNumber, Worst};
use crate::check::question::{COSTS, place_of};
use crate::check::support::meter::{Cutoff, within_limits};
use crate::check::{CheckError, Failure, Limit, NoFigure};
use crate::model::cost::Cost;

fn components(finished: &[Finished]) -> impl Iterator<Item = &[Finished]> {
    finished.split_inclusive(|member| member.ends_component)
}

/// The search has numbered every target.
fn known_target(edge: &mut Edge<'_, '_>) -> Result<usize, Cutoff> {
    edge.target().map(|id| id as usize).ok_or_else(|| CheckError::Unrepeatable.into())
}

impl DepthFirstSearch<'_> {
    /// `limit` is the one that the search met.
    pub(super) fn costs(
        &mut self,
        limit: Option<Limit>,
        names: &Names<'_>,
    ) -> Result<Costs<StateNumber>, CheckError> {
        let found = &self.found;
        let fails =
            [&found.exits, &found.deadlocks, &found.livelocks].iter().any(|of| !of.is_empty());
        let obstacle = fails.then_some(NoFigure::DoesNotStabilize).or(limit.map(NoFigure::Limit));
        let [steps, moves, rounds] = COSTS.map(|cost| match obstacle {
            _ if !self.asked.wants(cost) => Ok(Err(NoFigure::NotAsked)),
            Some(obstacle) => Ok(Err(obstacle)),
            None => self.worst_case(cost, names),
        });
        let expected = match obstacle {
            _ if !self.asked.expected => Err(NoFigure::NotAsked),
            Some(obstacle) => Err(obstacle),
            None if self.found.stalls.unfairly => Err(NoFigure::Fairness),
            None => self.expectation()?,
        };
        Ok(Costs { worst: [steps?, moves?, rounds?], expected })
    }

    fn worst_case(
        &mut self,
        cost: Cost,
        names: &Names<'_>,
    ) -> Result<Result<Worst<StateNumber>, NoFigure>, CheckError> {
        let unbounded =
            |by_daemon| Err(if by_daemon { NoFigure::Fairness } else { NoFigure::Luck });
        if self.found.unbounded && cost != Cost::Rounds {
            return Ok(unbounded(self.found.stalls.unfairly));
        }
        let steps = Worst { figure: self.found.worst.into(), run: None };
        if !self.asked.worst[place_of(cost)] {
            return Ok(Ok(steps));
        }
        Ok(match within_limits(self.slowest(cost))? {
            Ok(Some((figure, route))) => {
                Ok(Worst { figure, run: Some(self.spell_out(route, Failure::Slowest, names)?) })
            }
            Ok(None) => unbounded(self.found.stalls.weakly_fairly),
            Err(_) if cost == Cost::Steps => Ok(steps),
            Err(limit) => Err(NoFigure::Limit(limit)),
        })
    }

    fn expectation(&mut self) -> Result<Result<Expected<StateNumber>, NoFigure>, CheckError> {
        Ok(match within_limits(self.most_expected_steps())? {
            // Some decisions were left out.
            _ if self.meter.excess().is_some() => Err(NoFigure::Limit(Limit::Configurations)),
            Ok(Some((steps, start))) => {
                Ok(Expected { bits: steps.to_bits(), start: self.row_of(start) })
            }
            Ok(None) => Err(NoFigure::TooLarge),
            Err(limit) => Err(NoFigure::Limit(limit)),
        })
    }
}
