//! Self-stabilizing algorithms: distributed protocols that return to a correct state by
//! themselves, from any corruption. Write one once as guarded rules; then simulate it,
//! model-check it, and run it over real links.
//!
//! ```
//! use ss_core::daemon::Distributed;
//! use ss_core::sim::{Budget, Simulator};
//! use ss_core::*;
//!
//! /// All nodes come to agree on the largest value that any of them holds.
//! struct Maximum;
//!
//! const ADOPT: Rule = Rule::new("Adopt");
//!
//! impl Algorithm for Maximum {
//!     type State = u8;
//!     type Weight = ();
//!
//!     fn name(&self) -> String {
//!         "maximum".into()
//!     }
//!
//!     fn clean_state(&self, _: NodeId) -> u8 {
//!         0
//!     }
//!
//!     // A rule sees one node and its neighbours, and gives that node's next state.
//!     fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
//!         let largest = node.neighbors().map(|neighbor| *neighbor.state).max().unwrap_or(0);
//!         ADOPT.when(largest > *node.state(), || largest)
//!     }
//! }
//!
//! // What "correct" means.
//! impl Legitimacy for Maximum {
//!     type Reference = ();
//!
//!     fn holds(&self, _: &(), all: Configuration<'_, u8>) -> bool {
//!         all.network().links().all(|(a, b, _)| all.state(a) == all.state(b))
//!     }
//! }
//!
//! // What a fault can do.
//! impl Corruptible for Maximum {
//!     fn arbitrary_state(&self, noise: &mut Noise<'_>) -> u8 {
//!         noise.any_number(255) as u8
//!     }
//! }
//!
//! let network = Ring::new(10).network()?;
//! let mut simulator = Simulator::builder(Maximum, network).daemon(Distributed).arbitrary_start().build();
//! let run = simulator.recover(Budget::rounds(100));
//! assert!(run.outcome.is_reached() && run.rounds <= 5);
//! # Ok::<(), NetworkError>(())
//! ```
//!
//! # Modules and features
//!
//! The model is at the top level: [`Network`], [`View`], [`Algorithm`], [`Legitimacy`] and
//! [`Corruptible`]. Only `std` is on by default. Without it the crate is `no_std` and needs
//! `alloc`; `serde`, `net` and `petgraph` work there too.
//!
//! | To | Use | Feature |
//! | --- | --- | --- |
//! | write an algorithm as closures, and its states once | [`protocol`], [`domain`] | |
//! | write one that sees ports and no ids | [`anonymous`] | |
//! | simulate, inject faults | [`sim`], [`daemon`], [`generate`] | |
//! | run many seeds on threads | `sim::sweep` | `std` |
//! | put one algorithm on another | [`compose`] | |
//! | look for slow runs | [`adversary`] | |
//! | check every schedule | `check` | `check` |
//! | check billions of configurations | `check::Checker::check_symbolically` | `symbolic` |
//! | find rules that meet a goal | `synthesis` | `synthesis` |
//! | state what legitimate runs must do | [`behaviour`] | |
//! | write property tests | `testkit` | `proptest`, `quickcheck` |
//! | save and resume a run | `sim::Simulator::snapshot` | `snapshot` |
//! | watch a run in a browser | `trace` | `trace` |
//! | read and write graph files | `io` | `io` |
//! | take a petgraph graph | `interop` | `petgraph` |
//! | tolerate outdated copies of neighbours' states, or check with them | [`atomicity`] | `check`, to check |
//! | run over datagrams | `net` | `net` |
//! | run across machines | `cluster` | `timely` |
//! | serialize ids, networks and daemons | | `serde` |
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(any(feature = "net", feature = "snapshot", feature = "timely"))]
mod checksum;
mod engine;
#[cfg(any(feature = "check", feature = "trace"))]
mod fields;
#[cfg(feature = "check")]
mod limits;
mod model;
mod names;

pub mod adversary;
#[cfg(target_has_atomic = "ptr")]
pub mod anonymous;
pub mod atomicity;
pub mod behaviour;
#[cfg(feature = "check")]
pub mod check;
#[cfg(feature = "timely")]
pub mod cluster;
pub mod compose;
pub mod daemon;
#[cfg(target_has_atomic = "ptr")]
pub mod domain;
pub mod generate;
#[cfg(feature = "petgraph")]
pub mod interop;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "net")]
pub mod net;
#[cfg(target_has_atomic = "ptr")]
pub mod protocol;
pub mod sim;
#[cfg(feature = "synthesis")]
pub mod synthesis;
#[cfg(any(feature = "proptest", feature = "quickcheck"))]
pub mod testkit;
#[cfg(feature = "trace")]
pub mod trace;

pub use model::algorithm::{Algorithm, Change, Stage};
pub use model::configuration::Configuration;
pub use model::id::{NodeId, NodeIndex};
pub use model::legend::{Legend, Position};
pub use model::legitimacy::{Legitimacy, is_legitimate};
pub use model::network::{Network, NetworkError};
pub use model::noise::{Corruptible, Noise, arbitrary_states, clean_states};
pub use model::path::Path;
pub use model::ring::Ring;
pub use model::rng::Rng;
pub use model::rule::{Move, Moves, Rule};
pub use model::view::{Neighbor, View};
pub use names::UnknownName;
pub use sim::BuildWithKind as _;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
