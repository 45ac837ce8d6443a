//! The question: an algorithm, a network, a daemon, the costs to find, and the limits.
//!
//! Nothing here computes. [`Checker`] only gathers settings, and each engine adds its own `check`
//! methods to it.

mod checker;
mod costs;
mod daemon;
mod limits;

pub use checker::Checker;
pub use daemon::{Fairness, Scheduler};
pub use limits::Progress;

pub use crate::limits::Limit;

pub(super) use costs::{Asked, COSTS, place_of, unit_of};
pub(super) use limits::{MAX_NODES, MAX_OUTCOMES, MAX_SURVEYED, Observer};
