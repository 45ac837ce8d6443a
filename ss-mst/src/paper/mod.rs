//! SS-MST, the paper's algorithm. Its items are public at the top of the crate.

mod algorithm;
#[cfg(feature = "trace")]
mod drawing;
#[cfg(feature = "petgraph")]
mod graph;
mod replacement;
pub mod rules;
mod state;

use ss_core::Network;

pub use self::algorithm::SsMst;
#[cfg(feature = "petgraph")]
pub use self::graph::minimum_spanning_edges;
pub use self::replacement::{Replacement, replacements};
pub use self::state::{In, Phase, State};
use crate::{Options, Solution, SolveError, Weight};

/// Simulates [`SsMst`] on `network` until it holds the minimum spanning forest.
/// The [front page](crate) has an example.
///
/// # Errors
/// If the budget runs out first.
pub fn solve<W: Weight>(network: &Network<W>, options: Options) -> Result<Solution<W>, SolveError> {
    options.run(SsMst::new(), network.clone())
}
