//! What an algorithm must do besides becoming legitimate, as named statements.
//!
//! Closure and convergence alone pass a token ring whose root never hands the token on. Give a
//! [`Behaviour`] to the checker, which decides each statement, or to the test kit, which watches
//! long runs for them.
//!
//! ```
//! use ss_core::behaviour::Behaviour;
//!
//! // Clocks modulo 6.
//! let unison = Behaviour::<u8>::new()
//!     .every_step("clocks only advance", |step| {
//!         step.nodes().all(|node| !node.moved() || *node.after() == (node.before() + 1) % 6)
//!     })
//!     .again_and_again_at_each_node("the clock ticks", |node| node.before() != node.after())
//!     .in_the_end_always("no clock is out of range", |all| all.iter().all(|(_, &clock)| clock < 6));
//! ```
//!
//! Three more kinds of statement are the *lemmas* of a proof, and speak of a run from its start on:
//! [`closed`](Behaviour::closed), [`leads_to`](Behaviour::leads_to) and
//! [`decreases`](Behaviour::decreases).
//!
//! ```
//! use ss_core::{Configuration, behaviour::Behaviour};
//!
//! // Every node adopts the largest value around it.
//! let agree = |all: Configuration<'_, u8>| all.iter().all(|(_, x)| all.iter().all(|(_, y)| x == y));
//! let room_left = |all: Configuration<'_, u8>| all.iter().map(|(_, &x)| u32::from(!x)).sum::<u32>();
//! let proof = Behaviour::new()
//!     .closed("agreement lasts", agree)
//!     .decreases("values only rise", |_| true, room_left)
//!     .leads_to("all come to agree", |_| true, agree);
//! ```
//!
//! A run that ends counts as resting in its last configuration for ever, by steps in which no node
//! moves; `every_step` and `decreases` are not asked about those. With random draws, "again and
//! again", "in the end" and "leads to" mean with probability 1.

mod step;

use alloc::{boxed::Box, string::String, vec::Vec};
use core::fmt;

use crate::Configuration;

pub use step::{NodeStep, Step};

type StepTest<'a, S, W> = Box<dyn Fn(Step<'_, S, W>) -> bool + Send + Sync + 'a>;
type NodeTest<'a, S, W> = Box<dyn Fn(NodeStep<'_, S, W>) -> bool + Send + Sync + 'a>;
type ConfigurationTest<'a, S, W> = Box<dyn Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'a>;

/// What a statement says; each variant is the method of [`Behaviour`] with its name.
#[allow(dead_code, reason = "only the checker and the test kit read it, and both are features")]
pub(crate) enum Claim<'a, S, W> {
    EveryStep(StepTest<'a, S, W>),
    AgainAndAgain(StepTest<'a, S, W>),
    AgainAndAgainAtEachNode(NodeTest<'a, S, W>),
    InTheEndAlways(ConfigurationTest<'a, S, W>),
    Closed(ConfigurationTest<'a, S, W>),
    LeadsTo {
        premise: ConfigurationTest<'a, S, W>,
        goal: ConfigurationTest<'a, S, W>,
    },
    Decreases {
        applies: StepTest<'a, S, W>,
        /// Whether the potential falls in a step, which hides its type.
        falls: StepTest<'a, S, W>,
    },
}

/// Named statements about the runs of an algorithm with states `S` and weights `W`; see the
/// [module](self).
#[must_use]
pub struct Behaviour<'a, S, W = ()> {
    pub(crate) statements: Vec<(String, Claim<'a, S, W>)>,
}

impl<'a, S, W> Behaviour<'a, S, W> {
    /// No statements yet.
    pub const fn new() -> Self {
        Self { statements: Vec::new() }
    }

    /// Every step from one legitimate configuration to another `obeys`.
    pub fn every_step(
        self,
        name: impl Into<String>,
        obeys: impl Fn(Step<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::EveryStep(Box::new(obeys)))
    }

    /// Every run has infinitely many steps in which this `happens`.
    pub fn again_and_again(
        self,
        name: impl Into<String>,
        happens: impl Fn(Step<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::AgainAndAgain(Box::new(happens)))
    }

    /// Every run has, for each node, infinitely many steps in which this `happens` at that node.
    /// It is asked of the nodes that do not move, too.
    pub fn again_and_again_at_each_node(
        self,
        name: impl Into<String>,
        happens: impl Fn(NodeStep<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::AgainAndAgainAtEachNode(Box::new(happens)))
    }

    /// Every run has a point from which this `holds` for ever. Unlike legitimacy, it may hold and
    /// be lost again before that.
    pub fn in_the_end_always(
        self,
        name: impl Into<String>,
        holds: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::InTheEndAlways(Box::new(holds)))
    }

    /// No step leads from a configuration in which this `holds` to one in which it does not,
    /// legitimate or not.
    pub fn closed(
        self,
        name: impl Into<String>,
        holds: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::Closed(Box::new(holds)))
    }

    /// Whenever `premise` holds in a run, `goal` holds then or later. Neither need last.
    ///
    /// Of the lemmas, only this one depends on fairness. Each costs the checker up to one more
    /// search, and 12 more bytes for each configuration while that runs.
    pub fn leads_to(
        self,
        name: impl Into<String>,
        premise: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'a,
        goal: impl Fn(Configuration<'_, S, W>) -> bool + Send + Sync + 'a,
    ) -> Self {
        self.and(name.into(), Claim::LeadsTo { premise: Box::new(premise), goal: Box::new(goal) })
    }

    /// After every step to which this `applies`, legitimate or not, the `potential` is strictly
    /// smaller than before. A tuple gives a lexicographic order.
    pub fn decreases<P: PartialOrd>(
        self,
        name: impl Into<String>,
        applies: impl Fn(Step<'_, S, W>) -> bool + Send + Sync + 'a,
        potential: impl Fn(Configuration<'_, S, W>) -> P + Send + Sync + 'a,
    ) -> Self
    where
        S: 'static,
        W: 'static,
    {
        let falls = move |step: Step<'_, S, W>| potential(step.after()) < potential(step.before());
        self.and(
            name.into(),
            Claim::Decreases { applies: Box::new(applies), falls: Box::new(falls) },
        )
    }

    pub(crate) fn and(mut self, name: String, claim: Claim<'a, S, W>) -> Self {
        self.statements.push((name, claim));
        self
    }
}

impl<S, W> Default for Behaviour<'_, S, W> {
    fn default() -> Self {
        Self::new()
    }
}

impl<S, W> fmt::Debug for Behaviour<'_, S, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.statements.iter().map(|(name, _)| name)).finish()
    }
}
