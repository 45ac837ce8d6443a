//! What a stabilizing algorithm costs.
//!
//! Each figure is one more pass over the illegitimate configurations, component by component in
//! the order in which the search finished them, so that all that can follow is known already.

mod chain;
mod expected;
mod rounds;
mod worst;

use std::vec::Vec;

use super::explorer::Edge;
use super::limits::{Stop, within_limits};
use super::search::Search;
use super::space::Id;
use super::witness::Names;
use super::{CheckError, Counterexample, Failure, Limit};
use crate::adversary::Cost;

pub(super) const COSTS: [Cost; 3] = [Cost::Steps, Cost::Moves, Cost::Rounds];

/// Where `cost` stands in [`COSTS`].
pub(super) fn place_of(cost: Cost) -> usize {
    match cost {
        Cost::Steps => 0,
        Cost::Moves => 1,
        Cost::Rounds => 2,
    }
}

/// The plural of what `cost` counts.
pub(super) fn unit_of(cost: Cost) -> &'static str {
    ["steps", "moves", "rounds"][place_of(cost)]
}

/// Why a report has no figure for a cost.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoFigure {
    /// The checker was not asked for it.
    #[error("it was not asked for")]
    NotAsked,
    /// Closure or convergence fails.
    #[error("the algorithm does not stabilize")]
    DoesNotStabilize,
    /// The search, or the pass for this figure, met a limit.
    #[error("{0} was reached")]
    Limit(Limit),
    /// It has no bound: the daemon may keep up some cycle for as long as it likes, if not for ever.
    #[error("only fairness ends some cycle, so there is no bound")]
    Fairness,
    /// It has no bound: the dice may keep up some cycle for any time. The expected steps have one.
    #[error("only luck ends some cycle, so there is no bound")]
    Luck,
    /// It is finite, but beyond the range of `f64`.
    #[error("it is too large to write down")]
    TooLarge,
}

/// Which figures the user wants.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Asked {
    pub(super) worst: [bool; 3],
    pub(super) expected: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Worst<S> {
    pub(super) figure: u64,
    pub(super) run: Option<Counterexample<S>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Expected<S> {
    /// Those of a finite `f64`, so that a report stays `Eq`.
    pub(super) bits: u64,
    pub(super) start: Vec<S>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Costs<S> {
    pub(super) worst: [Result<Worst<S>, NoFigure>; 3],
    pub(super) expected: Result<Expected<S>, NoFigure>,
}

/// An illegitimate configuration, as the search finished it.
#[derive(Clone, Copy)]
pub(super) struct Finished {
    pub(super) id: Id,
    pub(super) ends_component: bool,
}

fn components(finished: &[Finished]) -> impl Iterator<Item = &[Finished]> {
    finished.split_inclusive(|member| member.ends_component)
}

/// The search has numbered every target.
fn known_target(edge: &mut Edge<'_, '_>) -> Result<usize, Stop> {
    edge.target().map(|id| id as usize).ok_or_else(|| CheckError::Unrepeatable.into())
}

impl Search<'_> {
    /// `limit` is the one that the search met.
    pub(super) fn costs<S>(
        &mut self,
        limit: Option<Limit>,
        names: &Names<'_, S>,
    ) -> Result<Costs<S>, CheckError> {
        let found = &self.found;
        let fails =
            [&found.exits, &found.deadlocks, &found.livelocks].iter().any(|of| !of.is_empty());
        let obstacle = fails.then_some(NoFigure::DoesNotStabilize).or(limit.map(NoFigure::Limit));
        let [steps, moves, rounds] = COSTS.map(|cost| {
            // The search has the steps anyway.
            let is_wanted = self.asked.worst[place_of(cost)] || cost == Cost::Steps;
            match obstacle {
                _ if !is_wanted => Ok(Err(NoFigure::NotAsked)),
                Some(obstacle) => Ok(Err(obstacle)),
                None => self.worst_case(cost, names),
            }
        });
        let expected = match obstacle {
            _ if !self.asked.expected => Err(NoFigure::NotAsked),
            Some(obstacle) => Err(obstacle),
            None if self.found.stalls.unfairly => Err(NoFigure::Fairness),
            None => self.expectation(names)?,
        };
        Ok(Costs { worst: [steps?, moves?, rounds?], expected })
    }

    fn worst_case<S>(
        &mut self,
        cost: Cost,
        names: &Names<'_, S>,
    ) -> Result<Result<Worst<S>, NoFigure>, CheckError> {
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

    fn expectation<S>(
        &mut self,
        names: &Names<'_, S>,
    ) -> Result<Result<Expected<S>, NoFigure>, CheckError> {
        Ok(match within_limits(self.most_expected_steps())? {
            // Some decisions were left out.
            _ if self.meter.excess().is_some() => Err(NoFigure::Limit(Limit::Configurations)),
            Ok(Some((steps, start))) => {
                Ok(Expected { bits: steps.to_bits(), start: self.states_of(start, names) })
            }
            Ok(None) => Err(NoFigure::TooLarge),
            Err(limit) => Err(NoFigure::Limit(limit)),
        })
    }
}
