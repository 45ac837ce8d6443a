//! Daemons: who moves next.
//!
//! All built-in daemons are weakly fair (the random ones with probability 1): a node that stays
//! enabled moves in the end. Choose one by type, or by name with [`DaemonKind`].
//!
//! A daemon of your own is one method:
//!
//! ```
//! use ss_core::Algorithm;
//! use ss_core::daemon::{Daemon, Selection, Turn};
//!
//! /// Unfair: always the enabled node with the largest id.
//! struct LargestFirst;
//!
//! impl<A: Algorithm> Daemon<A> for LargestFirst {
//!     fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
//!         let largest = turn.enabled().iter().max_by_key(|&&node| turn.network().id(node));
//!         selection.extend(largest.copied());
//!     }
//! }
//! ```
//!
//! A daemon makes one run. To have the checker explore every run of a kind of daemon, see
//! `check::Scheduler`.

// A new built-in daemon gets a file here, and a name in `built_in.rs`, which brings it to the
// test kit and to every program's `--daemon`.
mod basic;
mod built_in;
mod lazy;
mod round_robin;
mod schedule;
mod turn;

use alloc::boxed::Box;

pub use basic::{Central, Distributed, LocallyCentral, Synchronous};
pub use built_in::{BuiltIn, DaemonKind};
pub use lazy::Lazy;
pub use round_robin::RoundRobin;
pub use schedule::Schedule;
pub use turn::{Selection, Turn};

use crate::Algorithm;

/// The scheduler of a simulation.
pub trait Daemon<A: Algorithm> {
    /// Chooses the nodes that move in this step; at least one is enabled.
    ///
    /// Disabled and repeated nodes are ignored. If that leaves none, the run stops as
    /// [`Outcome::DaemonStopped`](crate::sim::Outcome::DaemonStopped).
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection);

    /// Tells this daemon from others in a snapshot. Give your own a name if you save runs, as
    /// the default is `custom` for all.
    fn name(&self) -> &str {
        "custom"
    }

    /// Optional, for speed: whether [`select`](Self::select) does just what [`Synchronous`] does,
    /// so that a run need not call it.
    fn is_synchronous(&self) -> bool {
        false
    }
}

impl<A: Algorithm, D: Daemon<A> + ?Sized> Daemon<A> for Box<D> {
    fn select(&mut self, turn: &Turn<'_, A>, selection: &mut Selection) {
        D::select(self, turn, selection);
    }

    fn name(&self) -> &str {
        D::name(self)
    }

    fn is_synchronous(&self) -> bool {
        D::is_synchronous(self)
    }
}
