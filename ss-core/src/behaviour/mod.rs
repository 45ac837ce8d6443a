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
//! A run that ends counts as resting in its last configuration for ever, by steps in which no node
//! moves. With random draws, "again and again" and "in the end" mean with probability 1.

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

    fn and(mut self, name: String, claim: Claim<'a, S, W>) -> Self {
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
