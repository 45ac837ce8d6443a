//! Hunting for slow runs on networks too large to check. What is found is a lower bound on the
//! worst case, never a proof.
//!
//! | Use | To search |
//! | --- | --- |
//! | [`Hunt`] | starts and hostile daemons, with no hint from you: begin here |
//! | [`Greedy`] | one run, along a potential function of yours |
//!
//! ```
//! use ss_core::adversary::{Cost, Greedy, Hunt};
//! use ss_core::sim::{Budget, Simulator};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let network = Ring::new(12).network()?;
//!
//! // Keep the values as low as can be, so that they must rise again and again.
//! let lowness = |all: Configuration<'_, u8>| -all.iter().map(|(_, &x)| i64::from(x)).sum::<i64>();
//! let mut greedy = Simulator::builder(Maximum, network.clone()).daemon(Greedy::new(lowness)).arbitrary_start().build();
//! assert!(greedy.recover(Budget::steps(1000)).moves >= 11);
//!
//! let slowest = Hunt::new(&Maximum, &network).cost(Cost::Moves).max_runs(200).run();
//! let again = slowest.simulator(Maximum, network)?.recover(Budget::rounds(100));
//! assert_eq!(again.moves, slowest.statistics().moves());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod beam;
mod climb;
mod cost;
mod greedy;
mod hunt;
mod keys;
mod plan;
mod policy;
mod search;
mod trial;
mod widening;

pub use cost::Cost;
pub use greedy::Greedy;
pub use hunt::Hunt;
#[expect(deprecated, reason = "programs written against it keep working")]
pub use search::{Search, Slowest};
pub use trial::SlowRun;
