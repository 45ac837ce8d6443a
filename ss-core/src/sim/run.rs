//! Running many steps: goals, budgets and observers.

use core::fmt;

use super::{Simulator, Statistics};
use crate::daemon::Daemon;
use crate::engine::Engine;
use crate::{Algorithm, Configuration, Legitimacy, NodeIndex, Rule};

/// What a run is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// A legitimate configuration.
    Legitimate,
    /// A configuration in which no node is enabled.
    Silent,
    /// Nothing: the run goes on until the budget is spent or no node is enabled.
    BudgetSpent,
}

/// How far one call may run, counted from where it begins.
///
/// An unfair daemon can keep a round from ever ending, so give it a limit in steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    rounds: u64,
    steps: u64,
}

impl Budget {
    /// No limit.
    pub const UNLIMITED: Self = Self { rounds: u64::MAX, steps: u64::MAX };

    /// Until this many rounds have ended.
    pub const fn rounds(rounds: u64) -> Self {
        Self { rounds, ..Self::UNLIMITED }
    }

    /// 1,000 + 20 n² rounds: ample for an algorithm that needs O(n²) on `nodes` nodes.
    pub const fn quadratic(nodes: usize) -> Self {
        Self::rounds((nodes as u64).saturating_pow(2).saturating_mul(20).saturating_add(1000))
    }

    /// What is left of this budget after a run that cost `spent`; `None` if that was too much.
    #[cfg(feature = "proptest")]
    pub(crate) fn after(self, spent: &Statistics) -> Option<Self> {
        self.rounds.checked_sub(spent.rounds())?;
        Some(Self {
            rounds: self.rounds - spent.completed_rounds(),
            steps: self.steps.checked_sub(spent.steps())?,
        })
    }

    #[cfg(feature = "proptest")]
    pub(crate) fn round_limit(self) -> u64 {
        self.rounds
    }

    /// At most this many steps.
    pub const fn steps(steps: u64) -> Self {
        Self::UNLIMITED.and_steps(steps)
    }

    /// The same limit on rounds, and at most this many steps.
    #[must_use]
    pub const fn and_steps(self, steps: u64) -> Self {
        Self { steps, ..self }
    }
}

/// Why a run stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub enum Outcome {
    /// What it was waiting for has happened.
    Reached,
    /// The budget ran out first.
    OutOfBudget,
    /// No node is enabled, and the configuration is not legitimate.
    Deadlock,
    /// Nodes are enabled, and the daemon chose none.
    DaemonStopped,
}

impl Outcome {
    /// Whether this is [`Reached`](Self::Reached).
    pub fn is_reached(self) -> bool {
        self == Self::Reached
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reached => "the goal was reached",
            Self::OutOfBudget => "the budget ran out",
            Self::Deadlock => "no node is enabled, and the configuration is not legitimate",
            Self::DaemonStopped => "the daemon chose no enabled node",
        })
    }
}

/// A step that has just been taken, as observers see it.
pub struct Step<'a, A: Algorithm> {
    pub(super) engine: &'a Engine<A>,
    pub(super) fired: &'a [(NodeIndex, Rule)],
    pub(super) statistics: &'a Statistics,
    pub(super) legitimate_at: Option<u64>,
}

impl<'a, A: Algorithm> Step<'a, A> {
    /// The nodes that moved, each with its rule.
    pub fn fired(&self) -> &'a [(NodeIndex, Rule)] {
        self.fired
    }

    /// The algorithm.
    pub fn algorithm(&self) -> &'a A {
        &self.engine.algorithm
    }

    /// The configuration after the step.
    pub fn configuration(&self) -> Configuration<'a, A::State, A::Weight> {
        self.engine.configuration()
    }

    /// The cost of the run, this step included.
    pub fn statistics(&self) -> &'a Statistics {
        self.statistics
    }

    /// As [`Simulator::legitimate_at`].
    pub fn legitimate_at(&self) -> Option<u64> {
        self.legitimate_at
    }
}

impl<A: Algorithm> fmt::Debug for Step<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Step")
            .field("number", &self.statistics.steps())
            .field("fired", &self.fired)
            .finish_non_exhaustive()
    }
}

/// Whether each step must be shown to someone, which rules out the lockstep fast path.
#[derive(Clone, Copy)]
enum Audience {
    Observer,
    /// Only the goal of the run matters.
    Nobody(Until),
}

impl<A: Legitimacy, D: Daemon<A>> Simulator<A, D> {
    /// Takes steps until `goal` is reached or `budget` is spent.
    pub fn run(&mut self, goal: Until, budget: Budget) -> Outcome {
        self.run_to(goal, budget, Audience::Nobody(goal), &mut |_| ())
    }

    /// As [`run`](Self::run), showing each step to `observer`.
    pub fn run_observed(
        &mut self,
        goal: Until,
        budget: Budget,
        mut observer: impl FnMut(&Step<'_, A>),
    ) -> Outcome {
        self.run_to(goal, budget, Audience::Observer, &mut observer)
    }

    fn run_to(
        &mut self,
        goal: Until,
        budget: Budget,
        audience: Audience,
        observer: &mut dyn FnMut(&Step<'_, A>),
    ) -> Outcome {
        let seeks_legitimacy = goal == Until::Legitimate;
        if seeks_legitimacy {
            self.confirm_legitimacy();
            if self.legitimate_at.is_some() {
                return Outcome::Reached;
            }
        }
        let outcome = self.take_steps(budget, audience, &mut |step| {
            observer(step);
            !(seeks_legitimacy && step.legitimate_at.is_some())
        });
        match (goal, outcome) {
            (Until::Legitimate, Outcome::Reached) if self.legitimate_at.is_none() => {
                Outcome::Deadlock
            }
            (Until::BudgetSpent, Outcome::OutOfBudget) => Outcome::Reached,
            _ => outcome,
        }
    }

    /// Takes steps while `observer` says to go on. It is [`Outcome::Reached`] when the observer
    /// says stop or no node is enabled.
    pub fn run_while(
        &mut self,
        budget: Budget,
        mut observer: impl FnMut(&Step<'_, A>) -> bool,
    ) -> Outcome {
        self.take_steps(budget, Audience::Observer, &mut observer)
    }

    /// The observer is `dyn` so that a step is compiled once, and not once for each caller.
    fn take_steps(
        &mut self,
        budget: Budget,
        audience: Audience,
        observer: &mut dyn FnMut(&Step<'_, A>) -> bool,
    ) -> Outcome {
        let last_round = self.statistics.completed_rounds().saturating_add(budget.rounds);
        let last_step = self.statistics.steps().saturating_add(budget.steps);
        while !self.is_silent() {
            if self.statistics.completed_rounds() >= last_round
                || self.statistics.steps() >= last_step
            {
                return Outcome::OutOfBudget;
            }
            if Engine::<A>::HAS_DENSE_STEPS
                && let Audience::Nobody(goal) = audience
                && self.is_in_lockstep()
            {
                let rounds = last_round - self.statistics.completed_rounds();
                let most = rounds.min(last_step - self.statistics.steps());
                if self.run_in_lockstep(most, goal) {
                    break;
                }
                continue;
            }
            match self.step() {
                Some(step) if observer(&step) => {}
                Some(_) => break,
                None => return Outcome::DaemonStopped,
            }
        }
        Outcome::Reached
    }
}
