//! Front page.
#![no_std]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

#[cfg(any(feature = "check", feature = "trace"))]
mod fields;
mod model;
mod names;

pub mod adversary;
#[cfg(feature = "check")]
pub mod check;
#[cfg(feature = "timely")]
pub mod cluster;
pub mod compose;
pub mod daemon;
pub mod generate;
#[cfg(feature = "io")]
pub mod io;
#[cfg(feature = "net")]
pub mod net;
#[cfg(feature = "petgraph")]
pub mod petgraph;
pub mod sim;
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
pub use model::ring::Ring;
pub use model::rng::Rng;
pub use model::rule::{Move, Moves, Rule};
pub use model::view::{Neighbor, View};
pub use names::UnknownName;
