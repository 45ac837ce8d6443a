//! The synchronous daemon on timely dataflow, across threads, processes and machines.
//!
//! Needs the `timely` feature.
//!
//! Each worker holds one [`Part`] of the network and sends the others only the states on its
//! boundary that changed. The run is the simulator's, round for round, given the same start and
//! seed. Connections are trusted: nothing is authenticated or encrypted.
//!
//! A lost process is an error in all the others: at once if its connection closes, and otherwise
//! after the timeout. While the processes connect to each other, any other connection, such as a
//! health check, is ignored. After that they no longer listen.
//!
//! ```
//! use ss_core::cluster::{Cluster, Part, Stop};
//! # use ss_core::*;
#![doc = include_str!("../doc_fixture.md")]
//!
//! let network = Ring::new(100).network()?;
//! let run = Cluster::new(Maximum).threads(2).run(move |worker| Part::cut(&network, worker, |node| node.get() as u8))?;
//!
//! assert_eq!((run.stop, run.rounds), (Stop::Silent, 50));
//! assert!(run.states.iter().all(|&(_, state)| state == 99));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agree;
mod connect;
mod exchange;
mod fingerprint;
mod frames;
mod launch;
mod part;
mod plan;
mod rounds;
mod share;
mod watch;

use std::{format, string::String, vec::Vec};

pub use launch::Cluster;
pub use part::{Part, Worker};

use crate::{NetworkError, NodeId};

/// Why a cluster's run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stop {
    /// No node is enabled.
    Silent,
    /// Every node meets the condition given to [`Cluster::stop_when`].
    Condition,
    /// The limit on rounds was reached.
    RoundLimit,
}

/// The end of a run, as one process sees it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClusterRun<S> {
    /// Why it ended.
    pub stop: Stop,
    /// The rounds, each one step.
    pub rounds: u64,
    /// The moves in the whole cluster.
    pub moves: u64,
    /// The nodes of this process's workers by rising id; but see [`Cluster::gather`].
    pub states: Vec<(NodeId, S)>,
}

/// Why a cluster gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ClusterError {
    /// A part is not a network.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// The processes could not find each other.
    #[error("cannot connect the cluster: {0}")]
    Connect(String),
    /// The workers' parts or settings do not fit together.
    #[error("the workers disagree: {0}")]
    Mismatch(String),
    /// Another worker or process failed, was disconnected, or did not answer in time.
    #[error("a worker or process of the cluster was lost")]
    Lost,
    /// In place of [`Lost`](Self::Lost), after [`Cluster::name_lost`]: the index and address of
    /// each process that was lost. It is this one if one of its workers panicked.
    #[error("the cluster lost {}", listed(.0))]
    LostProcesses(Vec<(usize, String)>),
}

fn listed(processes: &[(usize, String)]) -> String {
    let named = processes.iter().map(|(index, address)| format!("process {index} at {address}"));
    Vec::from_iter(named).join(" and ")
}
