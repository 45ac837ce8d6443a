//! Self-stabilizing minimum spanning trees (MSTs). From any state, and after any change to the
//! network, the nodes come to hold the MST by themselves, each with an [NCA label](nca_label).
//! No node knows the network's size or a root, and a disconnected network gets its forest.
//!
//! ```
//! use ss_core::{Network, NodeId};
//! use ss_mst::{Options, solve};
//!
//! // 1 --4-- 2
//! // |     / |
//! // 1   2   5
//! // | /     |
//! // 3 --8-- 4
//! let network = Network::from_links([(1, 2, 4), (1, 3, 1), (2, 3, 2), (2, 4, 5), (3, 4, 8)])?;
//! let tree = solve(&network, Options::new().arbitrary_start().seed(7))?;
//!
//! assert_eq!(tree.edges().map(|edge| edge.weight).sum::<u32>(), 8);
//! let (one, four) = (tree.label(NodeId(1)).unwrap(), tree.label(NodeId(4)).unwrap());
//! assert_eq!(one.distance(four), Some(3));
//! println!("{} rounds", tree.statistics().rounds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Three algorithms
//!
//! | Algorithm | Rounds | Once right |
//! | --- | --- | --- |
//! | [`SsMst`], after Blin, Dolev, Potop-Butucaru and Rovedakis (DISC 2010) | O(n²) | checks for ever, and knows [`replacements`] |
//! | [`silent::SilentMst`] | O(n log n) | is silent |
//! | [`local::LocalMst`] | O(n) | is silent, and repairs a change locally |
//!
//! All are [`ss_core`] algorithms, so they also run in its checker and over real links. The rules
//! of [`local`] also give breadth-first and shortest-path trees, with labels.
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `std` (default) | the mesh on UDP; without it the crate is `no_std` and needs only `alloc` |
//! | `serde` | `Serialize` and `Deserialize` for the states |
//! | `mesh` | `mesh`, a network whose nodes join by address and send to each other by id |
//! | `petgraph` | `minimum_spanning_edges` |
//! | `trace` | drawings of the algorithms for `ss_core::trace` |
#![no_std]

extern crate alloc;
#[cfg(all(feature = "mesh", feature = "std"))]
extern crate std;

#[cfg(feature = "trace")]
mod drawing;
mod key;
pub mod local;
#[cfg(feature = "mesh")]
pub mod mesh;
mod paper;
pub mod silent;
mod solution;
mod solve;
mod true_forest;

pub use key::{Key, Out, Weight};
#[cfg(feature = "petgraph")]
pub use paper::minimum_spanning_edges;
pub use paper::{In, Phase, Replacement, SsMst, State, replacements, rules, solve};
pub use solution::{MstAlgorithm, Solution, TreeEdge};
pub use solve::{Options, SolveError};
pub use true_forest::TrueForest;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
