//! The costs in a report, or why there are none.

use std::vec::Vec;

use super::counterexample::Counterexample;
use crate::check::Limit;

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
    /// Under weak fairness, rounds never lack a figure for this reason.
    #[error("only fairness ends some cycle, so there is no bound")]
    Fairness,
    /// It has no bound: the dice, or a random daemon, may keep up some cycle for any time. The
    /// expected steps have one.
    #[error("only luck ends some cycle, so there is no bound")]
    Luck,
    /// It is finite, but beyond the range of `f64`.
    #[error("it is too large to write down")]
    TooLarge,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Worst<S> {
    pub(crate) figure: u64,
    pub(crate) run: Option<Counterexample<S>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Expected<S> {
    /// Those of a finite `f64`, so that a report stays `Eq`.
    pub(crate) bits: u64,
    pub(crate) start: Vec<S>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Costs<S> {
    pub(crate) worst: [Result<Worst<S>, NoFigure>; 3],
    pub(crate) expected: Result<Expected<S>, NoFigure>,
}
