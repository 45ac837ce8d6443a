//! Property tests for your algorithm.
//!
//! With the `proptest` feature there are strategies and `assert_stabilizes`. With `quickcheck`,
//! [`Network`](crate::Network), [`RootedTree`], [`Schedule`](crate::daemon::Schedule) and
//! `AnyStart` implement its `Arbitrary`. All of them shrink toward small networks.

#[cfg(feature = "quickcheck")]
mod arbitrary;
mod audit;
mod blueprint;
#[cfg(feature = "proptest")]
mod stabilization;
#[cfg(feature = "proptest")]
pub mod strategy;

#[cfg(feature = "quickcheck")]
pub use arbitrary::AnyStart;
pub use audit::{Discrepancy, audit};
pub use blueprint::RootedTree;
#[cfg(feature = "proptest")]
pub use stabilization::{StabilizationTest, TestFailure, assert_stabilizes};
