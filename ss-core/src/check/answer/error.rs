//! Why a check could not be made.

use std::{boxed::Box, ops::RangeInclusive, string::String};

use crate::NodeId;
use crate::check::question::{MAX_NODES, MAX_OUTCOMES, MAX_SURVEYED};
use crate::model::state_count::StateCountError;

/// Why a check could not be made.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CheckError {
    /// The network has more than 64 nodes.
    #[error("the checker takes at most {MAX_NODES} nodes, not {0}")]
    TooManyNodes(usize),
    /// There is nothing to start from, so a pass would mean nothing.
    #[error("there is no configuration to start from")]
    NoStarts,
    /// A given start has the wrong number of states.
    #[error(transparent)]
    StateCount(#[from] StateCountError),
    /// Which rules are enabled at the node depends on a random draw.
    #[error("a guard of node {0} depends on a random draw; draw in actions only")]
    RandomGuard(NodeId),
    /// The node's random draws have too many outcomes to try, or no end of them.
    #[error(
        "the random draws of node {0} have more than {MAX_OUTCOMES} outcomes; \
         draw among few values, and not in a loop"
    )]
    TooManyOutcomes(NodeId),
    /// The same view gave other moves the second time.
    #[error("the rules gave two answers for one view; they must depend on nothing else")]
    Unrepeatable,
    /// A rule, or [`holds_at`](crate::Legitimacy::holds_at), panicked.
    #[error("the algorithm panicked at node {node}, which has {view}: {message}")]
    #[non_exhaustive]
    Panicked {
        /// The node.
        node: NodeId,
        /// Its state and its neighbours', in words.
        view: String,
        /// What the panic said.
        message: String,
    },
    /// [`Topologies`](crate::check::Topologies) was given no size, or one above 7.
    #[error("every topology can be checked for 1 to {MAX_SURVEYED} nodes, not for {0:?}")]
    Sizes(RangeInclusive<usize>),
    /// The filters of [`Topologies`](crate::check::Topologies) left nothing, so a pass would mean nothing.
    #[error("no network passes the filters")]
    NoNetworks,
    /// One of the [`Topologies`](crate::check::Topologies) could not be checked.
    #[error("on {network}: {cause}")]
    #[non_exhaustive]
    OnNetwork {
        /// The network, in words.
        network: String,
        /// Why not.
        cause: Box<CheckError>,
    },
    /// The [symbolic check](crate::check::Checker::check_symbolically) cannot take this; the other may.
    #[cfg(feature = "symbolic")]
    #[error("the symbolic check cannot take this: {0}")]
    Refused(super::refusal::Refusal),
}
