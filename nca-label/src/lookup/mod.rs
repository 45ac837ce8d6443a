//! Finding a node's label by its id.
//!
//! A sender knows its destination's id, but routes by its label, which changes with the tree. So
//! each node keeps a [`Summary`]: a Bloom filter of the ids in its subtree. A [`Query`] climbs to
//! the root, and descends into every subtree that may hold the id. The node with that id answers
//! with its label, routed by the asker's. The idea is that of the Yggdrasil network, which keeps a
//! Bloom filter on each tree link.
//!
//! ```text
//!          0 {0,1,2,3,4}          3 asks for 4:   3 → 1 → 0 → 2 → 4
//!        /   \                    4 answers:      4 → 2 → 0 → 1 → 3, by the label of 3
//!  {1,3} 1     2 {2,4}
//!        |     |
//!    {3} 3     4 {4}
//! ```
//!
//! | You have | Use |
//! | --- | --- |
//! | a tree protocol written with `ss-core` | [`Host::with_lookup`](crate::Host::with_lookup) |
//! | a protocol with its own runtime | [`Summary::update`], or [`summary_target`] |
//! | either, and a query to pass on | [`Query::route`] |
//!
//! # The rule
//!
//! [`SUMMARY`] is enabled while a node's summary differs from the union of its own id's bits and
//! its children's summaries, and sets it to that. The old value plays no part, so no garbage lasts:
//! on a forest of height h the summaries settle from the leaves up within h + 1 rounds, and the
//! rule falls silent. A node that joins or leaves changes only its ancestors' summaries.
//!
//! From then on a summary has the bits of every id below it, so a query finds any node of its tree,
//! and visits none twice. A filter that is too full costs messages, never an answer.

mod encoding;
mod query;
#[cfg(feature = "serde")]
mod serial;
mod summary;

use ss_core::compose::Layered;

pub use crate::accessors::SummarizedState;
pub use encoding::SummaryError;
pub use query::{NextStep, Query};
pub use summary::{SUMMARY, Summary, summary_target};

/// The host `H` with summaries. A node's state has the host's variables in `base`, and its
/// [`Summary`] in `top`.
pub type WithLookup<H> = Layered<H, Lookup>;

/// The summaries as a layer; see [`Host::with_lookup`](crate::Host::with_lookup).
///
/// It is silent, and right within h + 1 rounds on a tree of height h. Its predicate holds when
/// every summary equals its target.
#[derive(Clone, Copy, Debug, Default)]
pub struct Lookup;
