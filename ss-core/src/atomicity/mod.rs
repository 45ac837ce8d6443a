//! Bridges between shared memory, which the checker explores, and the old copies of real links.
//!
//! In shared memory a move reads the neighbours and writes in one step. On real links a node acts
//! on copies, which may be old, and neighbours act at once. An algorithm that the checker has
//! proved can therefore fail there, and most readily on good links, which keep the nodes in step.
//!
//! | To | Use | Feature |
//! | --- | --- | --- |
//! | find out whether an algorithm tolerates old copies | `Cached` | `check` |
//! | deploy one that does not | [`Exclusive`] | |

#[cfg(feature = "check")]
mod cached;
mod exclusive;
#[cfg(feature = "check")]
mod wiring;

#[cfg(feature = "check")]
pub use cached::{Cached, Register};
pub use exclusive::{Exclusive, Locked};
