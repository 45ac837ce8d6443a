//! The builder that gathers the settings of a check.

use std::panic::AssertUnwindSafe;
use std::{fmt, hash::Hash, string::String, time::Duration};

use super::costs::{Asked, place_of};
use super::daemon::{Fairness, Scheduler};
use super::limits::{Observer, Progress};
use crate::behaviour::{Behaviour, Claim};
use crate::limits::Limits;
use crate::model::cost::Cost;
use crate::{Configuration, Legitimacy, Network};

type Named<'a, S, W> = (String, Claim<'a, S, W>);
type Filter<'a, S, W> = &'a (dyn Fn(Configuration<'_, S, W>) -> bool + Sync);

/// Checks one algorithm on one network; see the [module](crate::check).
///
/// The defaults are the distributed, weakly fair daemon, limits of 10 million configurations and
/// 2 GB, and no limit on time. A check that meets a limit is inconclusive, unless it has found a
/// failure by then.
// It holds only references, so that it stops borrowing them at its last use.
#[must_use]
pub struct Checker<'a, A: Legitimacy> {
    pub(crate) algorithm: &'a A,
    pub(crate) network: &'a Network<A::Weight>,
    pub(crate) scheduler: Scheduler,
    pub(crate) fairness: Fairness,
    pub(crate) is_daemon_random: bool,
    pub(crate) goal_must_last: bool,
    pub(crate) limits: Limits,
    pub(crate) observer: Observer<'a>,
    pub(crate) asked: Asked,
    // Plain references to closures would cost the checker its unwind safety.
    behaviour: Option<AssertUnwindSafe<&'a Behaviour<'a, A::State, A::Weight>>>,
    pub(crate) filter: Option<AssertUnwindSafe<Filter<'a, A::State, A::Weight>>>,
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Checker<'a, A> {
    /// A checker with the defaults.
    pub fn new(algorithm: &'a A, network: &'a Network<A::Weight>) -> Self {
        Self {
            algorithm,
            network,
            scheduler: Scheduler::Distributed,
            fairness: Fairness::Weak,
            is_daemon_random: false,
            goal_must_last: algorithm.goal_that_must_last().is_some(),
            limits: Limits::DEFAULT,
            observer: None,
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

    /// Makes the daemon random: of the steps that the scheduler allows, it takes each with the same
    /// chance. A step is a set of nodes with one enabled move for each. [Fairness](Self::fairness)
    /// then plays no part, and every verdict means "with probability 1".
    ///
    /// This also decides *weak stabilization*: convergence holds exactly if, from every
    /// configuration that the starts lead to, some run reaches a legitimate one.
    ///
    /// ```
    /// use ss_core::check::{Checker, Verdict};
    /// # use ss_core::{protocol::Protocol, *};
    ///
    /// // Two neighbours that always move together never get different colours.
    /// let colouring = Protocol::new("colouring", [false, true], |node| {
    ///     let clashes = node.neighbors().any(|other| other.state == node.state());
    ///     Rule::new("Flip").when(clashes, || !node.state())
    /// });
    /// let pair = Path::new(2).network()?;
    /// Checker::new(&colouring, &pair).check()?.assert_verdict(Verdict::Fails);
    ///
    /// // Two of the three possible steps move one node alone.
    /// let report = Checker::new(&colouring, &pair).random_daemon().expected_steps().check()?;
    /// assert!(report.stabilizes());
    /// assert_eq!(report.expected_steps()?, 1.5);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn random_daemon(self) -> Self {
        Self { is_daemon_random: true, ..self }
    }

    /// For a goal that is not closed, so that a run may meet it and lose it again. The algorithm's
    /// own predicate is taken as the goal, and a configuration is legitimate if the goal holds there
    /// and in all that the scheduler can lead to from there. That set is closed, and convergence,
    /// costs and counterexamples are about it.
    ///
    /// This asks a little more than [`in_the_end_always`](Behaviour::in_the_end_always): a cycle in
    /// which the goal holds is a livelock if some run could still leave it and lose the goal.
    ///
    /// ```
    /// use ss_core::check::{Checker, Verdict};
    /// # use ss_core::{protocol::Protocol, *};
    ///
    /// let countdown = Protocol::new("countdown", 0..5, |node| Rule::new("Fall").when(*node.state() > 0, || node.state() - 1))
    ///     .legitimate_at_each_node(|node| *node.state() != 2);
    /// let alone = Path::new(1).network()?;
    /// Checker::new(&countdown, &alone).check()?.assert_verdict(Verdict::Fails);
    ///
    /// // From 4 it takes three steps to get past 2.
    /// let report = Checker::new(&countdown, &alone).lasting_goal().check()?;
    /// assert_eq!((report.verdict(), report.worst_steps()), (Verdict::Stabilizes, Some(3)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn lasting_goal(self) -> Self {
        Self { goal_must_last: true, ..self }
    }

    /// Also decides these statements and lemmas, which then are part of the verdict.
    pub fn behaviour(self, behaviour: &'a Behaviour<'a, A::State, A::Weight>) -> Self {
        Self { behaviour: Some(AssertUnwindSafe(behaviour)), ..self }
    }

    /// Also finds the [worst case](crate::check::Report::worst) in `cost`, and [a run](crate::check::Report::worst_run) that
    /// reaches it. Call it for each cost that you want; moves and rounds take one more pass each.
    pub fn worst(mut self, cost: Cost) -> Self {
        self.asked.worst[place_of(cost)] = true;
        self
    }

    /// Also finds the [expected steps](crate::check::Report::expected_steps) of randomized rules,
    /// or under a [random daemon](Self::random_daemon).
    pub fn expected_steps(mut self) -> Self {
        self.asked.expected = true;
        self
    }

    /// Gives up the worst steps, unless [`worst`](Self::worst) asks for them. A symbolic check can
    /// then look for livelocks by saturation, and reaches rings of about twice the size. Under the
    /// synchronous scheduler, or in an explicit check, it gains nothing.
    ///
    /// Once a symbolic check has the verdict, it spends only about as much again on the other
    /// findings, such as silence, which may stay [inconclusive](crate::check::Finding::Inconclusive).
    pub fn verdict_only(mut self) -> Self {
        self.asked.is_verdict_only = true;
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
        self.observer = Some(AssertUnwindSafe(observer));
        self
    }

    pub(crate) fn statements(&self) -> &[Named<'a, A::State, A::Weight>] {
        self.behaviour.as_ref().map_or(&[], |behaviour| &behaviour.statements)
    }
}

impl<A: Legitimacy> fmt::Debug for Checker<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checker")
            .field("algorithm", &self.algorithm.name())
            .field("scheduler", &self.scheduler)
            .field("fairness", &self.fairness)
            .field("is_daemon_random", &self.is_daemon_random)
            .field("goal_must_last", &self.goal_must_last)
            .finish_non_exhaustive()
    }
}
