//! Property tests for your algorithm.
//!
//! With the `proptest` feature there are strategies, `assert_stabilizes` and `assert_behaves`.
//! With `quickcheck`, [`Network`](crate::Network), [`RootedTree`],
//! [`Schedule`](crate::daemon::Schedule) and `AnyStart` implement its `Arbitrary`. All of them
//! shrink toward small networks.

#[cfg(feature = "quickcheck")]
mod arbitrary;
mod audit;
mod blueprint;
#[cfg(all(feature = "proptest", feature = "check"))]
mod erased;
#[cfg(feature = "proptest")]
mod failure;
#[cfg(feature = "proptest")]
mod lemmas;
#[cfg(feature = "proptest")]
mod random_runs;
#[cfg(all(feature = "proptest", feature = "check"))]
mod small_cases;
#[cfg(feature = "proptest")]
mod stabilization;
#[cfg(feature = "proptest")]
pub mod strategy;
#[cfg(feature = "proptest")]
mod watch;

#[cfg(feature = "quickcheck")]
pub use arbitrary::AnyStart;
pub use audit::{Discrepancy, audit};
pub use blueprint::RootedTree;
#[cfg(feature = "proptest")]
pub use failure::TestFailure;
#[cfg(feature = "proptest")]
pub use stabilization::{StabilizationTest, assert_behaves, assert_stabilizes};
