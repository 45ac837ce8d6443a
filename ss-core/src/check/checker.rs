use std::panic::AssertUnwindSafe;
use std::{fmt, hash::Hash, string::String, time::Duration, vec::Vec};

use super::costs::{Asked, place_of};
use super::daemon::Daemon;
use super::explorer::Explorer;
use super::limits::{Limits, Meter, Stop};
use super::rules::{Evaluator, MAX_NODES};
use super::search::Search;
use super::starts::Check;
use super::statements::Statement;
use super::witness::Names;
use super::{CheckError, Fairness, Progress, Report, Scheduler, Starts};
use crate::adversary::Cost;
use crate::behaviour::{Behaviour, Claim};
use crate::domain::Enumerable;
use crate::model::rng::mix;
use crate::{Configuration, Corruptible, Legitimacy, Network, NodeId, arbitrary_states};

type Named<'a, S, W> = (String, Claim<'a, S, W>);
type Filter<'a, S, W> = &'a (dyn Fn(Configuration<'_, S, W>) -> bool + Sync);

/// Checks one algorithm on one network; see the [module](super).
///
/// The defaults are the distributed, weakly fair daemon, limits of 10 million configurations and
/// 2 GB, and no limit on time. A check that meets a limit is inconclusive, unless it has found a
/// failure by then.
// It holds only references, so that it stops borrowing them at its last use.
#[must_use]
pub struct Checker<'a, A: Legitimacy> {
    pub(super) algorithm: &'a A,
    pub(super) network: &'a Network<A::Weight>,
    pub(super) scheduler: Scheduler,
    pub(super) fairness: Fairness,
    pub(super) limits: Limits<'a>,
    pub(super) asked: Asked,
    // Plain references to closures would cost the checker its unwind safety.
    behaviour: Option<AssertUnwindSafe<&'a Behaviour<'a, A::State, A::Weight>>>,
    pub(super) filter: Option<AssertUnwindSafe<Filter<'a, A::State, A::Weight>>>,
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Checker<'a, A> {
    /// A checker with the defaults.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        Self {
            algorithm,
            network,
            scheduler: Scheduler::Distributed,
            fairness: Fairness::Weak,
            limits: Limits::DEFAULT,
            asked: Asked::default(),
            behaviour: None,
            filter: None,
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

    /// Also decides these statements, which then are part of the verdict.
    pub fn behaviour(self, behaviour: &'a Behaviour<'a, A::State, A::Weight>) -> Self {
        Self { behaviour: Some(AssertUnwindSafe(behaviour)), ..self }
    }

    /// Also finds the [worst case](Report::worst) in `cost`, and [a run](Report::worst_run) that
    /// reaches it. Call it for each cost that you want; moves and rounds take one more pass each.
    pub fn worst(mut self, cost: Cost) -> Self {
        self.asked.worst[place_of(cost)] = true;
        self
    }

    /// Also finds the [expected steps](Report::expected_steps) of randomized rules.
    pub fn expected_steps(mut self) -> Self {
        self.asked.expected = true;
        self
    }

    /// Starts only from the configurations that pass `filter`. Runs may go on to any other.
    ///
    /// A domain may then be up to 64 times the [`limit`](Self::limit), as long as what is explored
    /// stays within it.
    pub fn starts_where(
        self,
        filter: &'a (impl Fn(Configuration<'_, A::State, A::Weight>) -> bool + Sync),
    ) -> Self {
        Self { filter: Some(AssertUnwindSafe(filter)), ..self }
    }

    /// Sets the most configurations to store. Once a check is sure to need more, it only looks for
    /// a counterexample, for a short while.
    pub fn limit(mut self, configurations: u32) -> Self {
        self.limits.configurations = configurations.min(u32::MAX - 1);
        self
    }

    /// Sets the most memory for the checker's tables. The default is 2 GB, or 200 bytes for each
    /// configuration of a larger [`limit`](Self::limit).
    ///
    /// What a state keeps on the heap is estimated from its `Hash`. The report is not counted.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.bytes = Some(bytes);
        self
    }

    /// Sets the most time for the search. Writing out a counterexample may take a little more.
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Calls `observer` when a check begins, ten times a second from then on, and as soon as it is
    /// clear that the check cannot pass.
    pub fn progress(mut self, observer: &'a (impl Fn(Progress) + Sync)) -> Self {
        self.limits.progress = Some(AssertUnwindSafe(observer));
        self
    }

    /// Checks from every configuration of the algorithm's own [domain](Enumerable).
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check(&self) -> Result<Report<A::State>, CheckError>
    where
        A: Enumerable,
    {
        let domain = self.algorithm.domain();
        self.check_all(|id| domain.values(self.network, id))
    }

    /// Checks from every configuration in which each node has a state of its `domain`.
    /// Runs are followed also where they leave the domain.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_all<I>(
        &self,
        domain: impl FnMut(NodeId) -> I,
    ) -> Result<Report<A::State>, CheckError>
    where
        I: IntoIterator<Item = A::State>,
    {
        let starts = if self.filter.is_some() { Starts::Filtered } else { Starts::All };
        self.run(starts, |check| check.explore_domain(domain))
    }

    /// Checks from each of `starts`: one state for each node, in the network's order.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_from(
        &self,
        starts: impl IntoIterator<Item = Vec<A::State>>,
    ) -> Result<Report<A::State>, CheckError> {
        self.run(Starts::Given, |check| check.explore_listed(starts.into_iter()))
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
        self.run(Starts::Sampled, |check| check.explore_listed(starts))
    }

    pub(super) fn statements(&self) -> &[Named<'a, A::State, A::Weight>] {
        self.behaviour.as_ref().map_or(&[], |behaviour| &behaviour.statements)
    }

    fn run(
        &self,
        starts: Starts,
        explore: impl FnOnce(&mut Check<'_, '_, A>) -> Result<(), Stop>,
    ) -> Result<Report<A::State>, CheckError> {
        let nodes = self.network.node_count();
        if nodes > MAX_NODES {
            return Err(CheckError::TooManyNodes(nodes));
        }
        let meter = &Meter::new(&self.limits);
        let evaluator = &Evaluator::new(self, meter);
        let daemon = Daemon::new(self.scheduler, self.network, meter);
        let explorer = Explorer::new(evaluator, daemon, nodes, meter);
        let claims = self.statements().iter().enumerate();
        let statements = claims.map(|(number, (_, claim))| Statement::new(number, claim, nodes));
        let search = Search::new(explorer, self.fairness, statements.collect(), self.asked);
        let mut check = Check { checker: self, evaluator, search };
        let explored = explore(&mut check);
        let state = &|node, number| evaluator.state(node, number);
        let statements = self.statements().iter().map(|(name, _)| name.as_str()).collect();
        check.search.into_report(
            explored,
            starts,
            &Names { ids: self.network.ids(), statements, state },
        )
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
