//! The simulator: the shared-memory model, a step at a time.
//!
//! In a **step** the daemon chooses some enabled nodes; each reads the old configuration and
//! makes one **move**. A **round** ends when every node that was enabled at its start has moved
//! or been disabled. A step costs time in proportion to the nodes that moved and their neighbours.
//!
//! A hub is evaluated whenever a neighbour's move may concern it, in time linear in its degree. So
//! under a daemon that moves one node at a time, a star takes time quadratic in its size. If states
//! take up to 16 bytes, the fastest way to simulate is the synchronous daemon with `run` or
//! `recover`, which have no observer and so skip most of the bookkeeping.
//!
//! A rule's random draws depend only on the seed, the node and how often it has moved. So the
//! simulator and the cluster give the same run.
//!
//! ```
//! use ss_core::daemon::Distributed;
//! use ss_core::sim::{Budget, Fault, Simulator, Until};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let network = Ring::new(20).network()?;
//! let mut simulator = Simulator::builder(Maximum, network).daemon(Distributed).seed(7).arbitrary_start().build();
//! assert!(simulator.run(Until::Legitimate, Budget::rounds(100)).is_reached());
//!
//! simulator.strike([Fault::CorruptRandom(3), Fault::RemoveLink(NodeId(0), NodeId(1))])?;
//! let recovery = simulator.recover(Budget::rounds(100));
//! assert!(recovery.outcome.is_reached());
//! println!("{} nodes disturbed for {} rounds", recovery.disturbed, recovery.rounds);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod builder;
mod fault;
#[cfg(feature = "snapshot")]
mod lossless;
mod monitor;
#[cfg(feature = "std")]
mod parallel;
mod replay;
mod run;
mod simulator;
#[cfg(feature = "snapshot")]
mod snapshot;
mod statistics;

pub use builder::{BuildWithKind, SimulatorBuilder};
pub use fault::Recovery;
#[cfg(feature = "std")]
pub use parallel::sweep;
pub use replay::ReplayError;
pub use run::{Budget, Outcome, Step, Until};
pub use simulator::Simulator;
#[cfg(feature = "snapshot")]
pub use snapshot::SnapshotError;
pub use statistics::Statistics;

pub use crate::model::activation::Activation;
pub use crate::model::fault::{Fault, FaultError};
pub use crate::model::state_count::StateCountError;
