use std::{fmt, hash::Hash, vec, vec::Vec};

use super::expand::{Explorer, MAX_NODES, MAX_OUTCOMES};
use super::search::Search;
use super::space::Space;
use super::{Report, Starts};
use crate::model::rng::mix;
use crate::names::named_enum;
use crate::sim::StateCountError;
use crate::{Corruptible, Legitimacy, Network, NodeId, arbitrary_states};

named_enum! {
    /// Which sets of enabled nodes the daemon may move in one step.
    pub enum Scheduler as "scheduler" {
        /// Any one node.
        Central = "central",
        /// Any non-empty set. This takes in the other two.
        Distributed = "distributed",
        /// All of them.
        Synchronous = "synchronous",
    }
}

named_enum! {
    /// Which endless schedules count.
    pub enum Fairness as "fairness" {
        /// All.
        Unfair = "unfair",
        /// Those in which no node stays enabled for ever without moving.
        Weak = "weakly-fair",
    }
}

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
    /// The node's random draws have too many outcomes to try.
    #[error("the random draws of node {0} have more than {MAX_OUTCOMES} outcomes")]
    TooManyOutcomes(NodeId),
    /// The same view gave other moves the second time.
    #[error("the rules gave two answers for one view; they must depend on nothing else")]
    Unrepeatable,
}

/// Checks one algorithm on one network; see the [module](super).
///
/// The defaults are the distributed, weakly fair daemon and a limit of 10 million configurations.
#[must_use]
pub struct Checker<'a, A: Legitimacy> {
    pub(super) algorithm: &'a A,
    pub(super) network: &'a Network<A::Weight>,
    pub(super) scheduler: Scheduler,
    pub(super) fairness: Fairness,
    limit: u32,
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Checker<'a, A> {
    /// A checker with the defaults.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        Self {
            algorithm,
            network,
            scheduler: Scheduler::Distributed,
            fairness: Fairness::Weak,
            limit: 10_000_000,
        }
    }

    /// Sets which nodes may move together.
    pub fn scheduler(self, scheduler: Scheduler) -> Self {
        Self { scheduler, ..self }
    }

    /// Sets the daemon's fairness.
    pub fn fairness(self, fairness: Fairness) -> Self {
        Self { fairness, ..self }
    }

    /// Sets the most configurations to store. A check that needs more is inconclusive, unless it
    /// has found a failure by then.
    pub fn limit(self, configurations: u32) -> Self {
        Self { limit: configurations.min(u32::MAX - 1), ..self }
    }

    /// Checks from every configuration in which each node has a state of its `domain`.
    /// Runs are followed also where they leave the domain.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_all<I>(
        &self,
        mut domain: impl FnMut(NodeId) -> I,
    ) -> Result<Report<A::State>, CheckError>
    where
        I: IntoIterator<Item = A::State>,
    {
        let mut space = self.space()?;
        let mut sizes = Vec::new();
        for (node, &id) in self.network.ids().iter().enumerate() {
            // One state beyond the limit is enough to make the check inconclusive.
            let states = domain(id).into_iter().take(self.limit as usize + 1);
            let largest = states.map(|state| space.intern_state(node, &state)).max();
            sizes.push(largest.ok_or(CheckError::NoStarts)? + 1);
        }
        space.number_product(&sizes);

        let mut search = Search::new(Explorer::new(self, space));
        let mut row = vec![0; sizes.len()];
        while search.explore_from(&row)? {
            let Some(carry) = (0..row.len()).find(|&node| row[node] + 1 < sizes[node]) else {
                break;
            };
            row[carry] += 1;
            row[..carry].fill(0);
        }
        search.into_report(Starts::All)
    }

    /// Checks from each of `starts`: one state for each node, in the network's order.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_from(
        &self,
        starts: impl IntoIterator<Item = Vec<A::State>>,
    ) -> Result<Report<A::State>, CheckError> {
        self.check_listed(starts, Starts::Given)
    }

    /// Checks from `count` arbitrary configurations.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_sample(&self, count: u64, seed: u64) -> Result<Report<A::State>, CheckError>
    where
        A: Corruptible,
    {
        let starts = (0..count)
            .map(|start| arbitrary_states(self.algorithm, self.network, mix(seed, start)));
        self.check_listed(starts, Starts::Sampled)
    }

    fn check_listed(
        &self,
        starts: impl IntoIterator<Item = Vec<A::State>>,
        kind: Starts,
    ) -> Result<Report<A::State>, CheckError> {
        let mut search = Search::new(Explorer::new(self, self.space()?));
        let mut starts = starts.into_iter().peekable();
        starts.peek().ok_or(CheckError::NoStarts)?;
        for states in starts {
            StateCountError::check(self.network, &states)?;
            let space = &mut search.explorer.space;
            let row: Vec<u32> = states
                .iter()
                .enumerate()
                .map(|(node, state)| space.intern_state(node, state))
                .collect();
            if !search.explore_from(&row)? {
                break;
            }
        }
        search.into_report(kind)
    }

    fn space(&self) -> Result<Space<A::State>, CheckError> {
        let nodes = self.network.node_count();
        if nodes > MAX_NODES {
            Err(CheckError::TooManyNodes(nodes))
        } else {
            Ok(Space::new(nodes, self.limit))
        }
    }
}

impl<A: Legitimacy> fmt::Debug for Checker<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker")
            .field("algorithm", &self.algorithm.name())
            .field("scheduler", &self.scheduler)
            .field("fairness", &self.fairness)
            .finish_non_exhaustive()
    }
}
