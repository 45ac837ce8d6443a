//! The builder that gathers the settings of a synthesis.

use std::fmt::{self, Debug};
use std::{
    boxed::Box, format, hash::Hash, string::String, sync::Arc, time::Duration, vec, vec::Vec,
};

use super::answer::{Assumptions, KeyOf};
use super::budget::{Observer, Progress};
use crate::behaviour::Behaviour;
use crate::check::{Fairness, Scheduler};
use crate::domain::Domain;
use crate::limits::Limits;
use crate::protocol::{Node, Protocol};
use crate::{Configuration, Moves, Network};

type MoveTest<'a, K, S> = Box<dyn Fn(&K, &S) -> bool + 'a>;

/// A search for rules over keys `K` and states `S`, on links that carry `W`; see the
/// [module](super).
///
/// The defaults are the [checker's](crate::check::Checker): the distributed, weakly fair daemon,
/// 10 million configurations for one check, 2 GB, and no limit on time.
#[must_use]
pub struct Synthesis<'a, K, S, W = ()> {
    /// The name, the domain and legitimacy, with no rules.
    pub(super) goal: Protocol<S, W>,
    pub(super) key_of: KeyOf<K, S, W>,
    pub(super) behaviour: Option<&'a Behaviour<'a, S, W>>,
    pub(super) scheduler: Scheduler,
    pub(super) fairness: Fairness,
    pub(super) fixed: Vec<(K, Option<S>)>,
    pub(super) forbidden: Vec<MoveTest<'a, K, S>>,
    pub(super) is_self_disabling: bool,
    pub(super) has_symmetric_states: bool,
    pub(super) seed: u64,
    pub(super) limits: Limits,
    pub(super) observer: Observer<'a>,
}

impl<'a, K, S, W> Synthesis<'a, K, S, W>
where
    K: Clone + Ord + Debug + Send + Sync + 'static,
    S: Clone + Eq + Hash + Debug + Send + Sync + 'static,
    W: Clone + 'static,
{
    /// A search for an algorithm whose nodes have a state of `domain`, and act alike on views with
    /// the same `key`. So put into the key all that a rule may tell apart, and no more.
    ///
    /// Until you say what is legitimate, it is that no node is enabled.
    pub fn new(
        name: impl Into<String>,
        domain: impl Into<Domain<S>>,
        key: impl Fn(&Node<'_, S, W>) -> K + Send + Sync + 'static,
    ) -> Self {
        Self {
            goal: Protocol::new(name, domain, |_| Moves::none()),
            key_of: Arc::new(key),
            behaviour: None,
            scheduler: Scheduler::Distributed,
            fairness: Fairness::Weak,
            fixed: Vec::new(),
            forbidden: Vec::new(),
            is_self_disabling: false,
            has_symmetric_states: false,
            seed: 0,
            limits: Limits::DEFAULT,
            observer: None,
        }
    }

    /// Adds a condition that a legitimate configuration meets, as [`Protocol::legitimate`].
    /// It may ask for the [number of enabled nodes](Configuration::enabled_count), and must then
    /// take any number up to that of the nodes.
    pub fn legitimate(
        self,
        holds: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { goal: self.goal.legitimate(holds), ..self }
    }

    /// Adds a condition that every node of a legitimate configuration meets.
    pub fn legitimate_at_each_node(
        self,
        holds: impl Fn(&Node<'_, S, W>) -> bool + Send + Sync + 'static,
    ) -> Self {
        Self { goal: self.goal.legitimate_at_each_node(holds), ..self }
    }

    /// The rules must also meet these statements and lemmas.
    pub fn behaviour(self, behaviour: &'a Behaviour<'a, S, W>) -> Self {
        Self { behaviour: Some(behaviour), ..self }
    }

    /// Sets which nodes may move together.
    pub fn scheduler(self, scheduler: Scheduler) -> Self {
        Self { scheduler, ..self }
    }

    /// Sets the daemon's fairness.
    pub fn fairness(self, fairness: Fairness) -> Self {
        Self { fairness, ..self }
    }

    /// Fixes one entry of the table: at `key` a node moves to `next`, or with `None` does not move.
    /// This is how a half-written algorithm is completed.
    pub fn fix(mut self, key: K, next: Option<S>) -> Self {
        self.fixed.push((key, next));
        self
    }

    /// Forbids each move, from a key to a next state, for which `is_forbidden`.
    pub fn forbid(mut self, is_forbidden: impl Fn(&K, &S) -> bool + 'a) -> Self {
        self.forbidden.push(Box::new(is_forbidden));
        self
    }

    /// Looks only for rules in which a move disables its node, as long as no neighbour moves.
    ///
    /// That can speed a search up greatly. It is your claim that it loses no solution, and the
    /// answer "none exists" names it.
    pub fn self_disabling(self) -> Self {
        Self { is_self_disabling: true, ..self }
    }

    /// Claims that the names of the states matter neither to the key nor to the goal. One
    /// counterexample then rules out a table under every renaming of its states.
    ///
    /// All nodes must have the same states, at most 7. The claim is tested for the key. For the goal
    /// it is not, so the answer "none exists" names it; rules that are found are right in any case.
    pub fn symmetric_states(self) -> Self {
        Self { has_symmetric_states: true, ..self }
    }

    /// Sets the seed, which decides the order of the candidates, and so which rules are found.
    /// Unless the time limit is met, one seed gives one result.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the most configurations for one check, as [`Checker::limit`](crate::check::Checker::limit).
    /// No node may have more views than that either.
    pub fn limit(mut self, configurations: u32) -> Self {
        self.limits.configurations = configurations;
        self
    }

    /// Sets the most memory for the solver's clauses and the checker's tables together, by an
    /// estimate.
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.bytes = Some(bytes);
        self
    }

    /// Sets the most time for the whole search. If it runs out while needless moves are being
    /// removed from rules that were found, the rest of those moves stay.
    pub fn time_limit(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    /// Calls `observer` when a search begins, ten times a second from then on, and when it ends.
    pub fn progress(self, observer: &'a (impl Fn(Progress) + Sync)) -> Self {
        Self { observer: Some(observer), ..self }
    }

    pub(super) fn assumptions(&self, networks: &[&Network<W>], keys: usize) -> Assumptions {
        let sizes = Vec::from_iter(networks.iter().map(|network| network.node_count()));
        let mut all = vec![
            format!("one table serves all the networks, whose numbers of nodes are {sizes:?}"),
            format!("a node tells only {keys} keys apart, keeps to the domain, and draws no dice"),
            format!("the daemon is {} and {}", self.fairness, self.scheduler),
        ];
        let settings = [
            (!self.fixed.is_empty(), "the fixed entries stay"),
            (!self.forbidden.is_empty(), "no forbidden move is made"),
            (self.is_self_disabling, "a move disables its node"),
            (self.has_symmetric_states, "the names of the states do not matter to the goal"),
        ];
        all.extend(settings.iter().filter(|(is_set, _)| *is_set).map(|&(_, text)| text.into()));
        Assumptions(all)
    }
}

impl<K, S, W> Debug for Synthesis<'_, K, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Synthesis")
            .field("goal", &self.goal)
            .field("scheduler", &self.scheduler)
            .field("fairness", &self.fairness)
            .finish_non_exhaustive()
    }
}
