//! The daemon that a check assumes.

use crate::names::named_enum;

named_enum! {
    /// Which sets of enabled nodes the daemon may move in one step.
    pub enum Scheduler as "scheduler" {
        /// Any one node.
        Central = "central",
        /// Any non-empty set. This takes in the others.
        Distributed = "distributed",
        /// All of them.
        Synchronous = "synchronous",
        /// Any non-empty set without two neighbours.
        LocallyCentral = "locally-central",
    }
}

impl Scheduler {
    /// Whether every enabled node must move. If not, any enabled node may move alone, and a step
    /// stays allowed when a node is left out of it.
    pub(crate) fn moves_all(self) -> bool {
        match self {
            Self::Synchronous => true,
            Self::Central | Self::Distributed | Self::LocallyCentral => false,
        }
    }

    /// Whether a node's move rules out its neighbours' in the same step, but not those of others.
    pub(crate) fn excludes_neighbors(self) -> bool {
        match self {
            Self::LocallyCentral => true,
            Self::Central | Self::Distributed | Self::Synchronous => false,
        }
    }
}

named_enum! {
    /// Which endless schedules count.
    pub enum Fairness as "fairness" {
        /// All.
        Unfair = "unfair",
        /// Those in which no node stays enabled for ever without moving.
        Weak = "weakly-fair",
        /// Those in which every node that is enabled again and again also moves again and again.
        Strong = "strongly-fair",
    }
}
