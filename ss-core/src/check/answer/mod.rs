//! The answer: a [`Report`] with its counterexamples and costs, or a [`CheckError`].
//!
//! Both engines give the same report. They write it with numbers for states, and `numbered` then
//! puts the user's states in their place.

mod costs;
mod count;
mod counterexample;
mod error;
mod numbered;
#[cfg(feature = "symbolic")]
pub(super) mod refusal;
mod report;
mod text;

pub use costs::NoFigure;
pub use count::Count;
pub use counterexample::{Counterexample, Failure, Transition};
pub use error::CheckError;
pub use report::{Finding, Report, Starts, Verdict};

pub(super) use costs::{Costs, Expected, Worst};
pub(super) use numbered::StateNumber;
