//! Self-stabilizing heavy-path labels for rooted trees. From two labels alone, a node can tell
//! their nearest common ancestor (NCA), their distance, and which way to send a packet.
//! A [`Label`] takes O(log² n) bits, and a [`short`] one fits a machine word.
//!
//! ```
//! use nca_label::{Forest, NextHop, NodeId};
//!
//! //     0
//! //    / \
//! //   1   2
//! //  / \
//! // 3   4
//! let labels = Forest::from_parents(&[None, Some(0), Some(0), Some(1), Some(1)])?.labels();
//! let [_, one, two, three, four] = labels.as_slice() else { unreachable!() };
//!
//! assert_eq!(three.to_string(), "(0,1)(3,0)");
//! assert!(three.nca(four).is_some_and(|ancestor| ancestor == *one));
//! assert_eq!(three.distance(two), Some(3));
//! assert_eq!(one.next_hop(three), Some(NextHop::LightChild(NodeId(3))));
//! assert_eq!(labels.nca(NodeId(4), NodeId(2)), Some(NodeId(0)));
//! # Ok::<(), nca_label::ForestError>(())
//! ```
//!
//! # Three ways to get labels
//!
//! | You have | Use |
//! | --- | --- |
//! | the whole tree in one place | [`Forest::labels`] |
//! | a tree protocol written with `ss-core` | [`Host::with_labels`] |
//! | a protocol with its own runtime | [`Variables::update`], or the [`rules`] one by one |
//!
//! The last two run NCA-L, the labelling scheme of Blin, Dolev, Potop-Butucaru and Rovedakis
//! (DISC 2010), which mends the labels by itself after any corruption. For a tree that often
//! changes, both have a [`steady`] variant. A node that knows only another's id gets its label by a
//! [`lookup`].
//!
//! # Features
//!
//! | Feature | Adds |
//! | --- | --- |
//! | `std` (default) | nothing of its own; without it the crate is `no_std` and needs only `alloc` |
//! | `serde` | `Serialize` and `Deserialize` for labels, variables, summaries and queries |
//! | `router` | `router`, which sends messages to a node by its id; it is `no_std` too |
//! | `petgraph` | `Forest::from_petgraph` |
//! | `quickcheck` | `Arbitrary` for [`Label`] and [`short::ShortLabel`] |
#![no_std]

extern crate alloc;

mod accessors;
#[cfg(feature = "quickcheck")]
mod arbitrary;
mod decoder;
mod encoding;
mod forest;
#[cfg(feature = "petgraph")]
mod graph;
mod host;
mod label;
mod label_ref;
mod labels;
mod layers;
pub mod lookup;
#[cfg(feature = "router")]
pub mod router;
pub mod rules;
#[cfg(feature = "serde")]
mod serial;
pub mod short;
mod shortcut;
pub mod steady;
mod text;

pub use accessors::LabelledState;
pub use decoder::NextHop;
pub use forest::{Forest, ForestError};
pub use host::{Host, Labelled, NcaL};
pub use label::{Label, LabelError, MAX_PAIRS, Pair, Pos};
pub use label_ref::LabelRef;
pub use labels::Labels;
pub use rules::{Size, Variables};
pub use ss_core::NodeId;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
