//! The result of a check.

use std::fmt::{self, Debug};
use std::{string::String, vec::Vec};

use super::costs::{Costs, NoFigure};
use super::count::Count;
use super::counterexample::Counterexample;
use crate::check::question::{Fairness, Limit, Scheduler, place_of};
use crate::model::cost::Cost;

/// Whether the algorithm stabilizes from the [starts](Report::starts) that were checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Closure, convergence and any statements of behaviour hold under every schedule; under a
    /// [random daemon](crate::check::Checker::random_daemon), with probability 1.
    Stabilizes,
    /// There is a [counterexample](Report::counterexample).
    Fails,
    /// A [limit](Report::limit_reached) was reached before any failure was found.
    Inconclusive,
}

impl Verdict {
    #[track_caller]
    pub(crate) fn assert_is(self, expected: Self, details: &dyn fmt::Display) {
        assert!(self == expected, "the verdict is {self:?}, not {expected:?}:\n{details}");
    }
}

/// Where the checked runs began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Starts {
    /// In every configuration of the domain: a pass is a proof for that domain and network.
    All,
    /// In the configurations given.
    Given,
    /// In a random sample.
    Sampled,
    /// In every configuration of the domain that passes the [filter](crate::check::Checker::starts_where).
    Filtered,
}

impl Starts {
    /// Of the two, the one for which a pass says less.
    pub(crate) fn weaker(self, other: Self) -> Self {
        let by_rising_strength = [Self::Sampled, Self::Given, Self::Filtered];
        by_rising_strength.into_iter().find(|&one| one == self || one == other).unwrap_or(Self::All)
    }

    /// What must follow the word "stabilizes".
    pub(crate) fn reservation(self) -> &'static str {
        match self {
            Self::All => "",
            Self::Given => ", from the given starts only",
            Self::Sampled => ", from a sample of starts only, which is evidence and no proof",
            Self::Filtered => ", from the starts that pass the filter only",
        }
    }
}

/// What the checker found of one property.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding<S> {
    /// It holds in every run explored, and all were.
    Holds,
    /// This run breaks it.
    Violated(Counterexample<S>),
    /// It held as far as the limits let the checker go.
    Inconclusive,
}

impl<S> Finding<S> {
    /// Whether this is [`Holds`](Self::Holds).
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds)
    }

    /// The run that breaks the property, if one was found.
    pub fn counterexample(&self) -> Option<&Counterexample<S>> {
        match self {
            Self::Violated(counterexample) => Some(counterexample),
            Self::Holds | Self::Inconclusive => None,
        }
    }
}

/// The result of a check. `Display` gives all of it, with the counterexample.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Report<S> {
    pub(crate) scheduler: Scheduler,
    pub(crate) fairness: Fairness,
    pub(crate) is_daemon_random: bool,
    pub(crate) goal_must_last: bool,
    pub(crate) starts: Starts,
    pub(crate) start_count: Count,
    pub(crate) limit: Option<Limit>,
    /// Why the check was known to need more configurations than the limit.
    pub(crate) excess: Option<String>,
    pub(crate) configurations: Count,
    pub(crate) transitions: Count,
    pub(crate) costs: Costs<S>,
    pub(crate) statements: Vec<(String, Finding<S>)>,
    /// The statements that hold for want of a case, by rising number, and what they lacked.
    pub(crate) vacuous: Vec<(usize, &'static str)>,
    pub(crate) closure: Finding<S>,
    pub(crate) deadlock_freedom: Finding<S>,
    pub(crate) convergence: Finding<S>,
    pub(crate) silence: Finding<S>,
}

impl<S> Report<S> {
    /// Closure, convergence and the statements of behaviour together. Silence is no part of it.
    pub fn verdict(&self) -> Verdict {
        match self.counterexample() {
            Some(_) => Verdict::Fails,
            None if self.limit.is_none() => Verdict::Stabilizes,
            None => Verdict::Inconclusive,
        }
    }

    /// Whether the verdict is [`Verdict::Stabilizes`]. If not, it may only be inconclusive.
    pub fn stabilizes(&self) -> bool {
        self.verdict() == Verdict::Stabilizes
    }

    /// A run that breaks convergence, or else closure, or else a statement of behaviour.
    pub fn counterexample(&self) -> Option<&Counterexample<S>> {
        let statements = self.statements().map(|(_, finding)| finding);
        [&self.convergence, &self.closure]
            .into_iter()
            .chain(statements)
            .find_map(Finding::counterexample)
    }

    /// No step leads from a legitimate configuration to an illegitimate one.
    pub fn closure(&self) -> &Finding<S> {
        &self.closure
    }

    /// Every illegitimate configuration has an enabled node.
    pub fn deadlock_freedom(&self) -> &Finding<S> {
        &self.deadlock_freedom
    }

    /// Every run reaches a legitimate configuration: there is no deadlock and no livelock.
    pub fn convergence(&self) -> &Finding<S> {
        &self.convergence
    }

    /// No run goes on for ever among legitimate configurations.
    pub fn silence(&self) -> &Finding<S> {
        &self.silence
    }

    /// Each statement of the [behaviour](crate::check::Checker::behaviour), with its name.
    pub fn statements(&self) -> impl Iterator<Item = (&str, &Finding<S>)> {
        self.statements.iter().map(|(name, finding)| (name.as_str(), finding))
    }

    /// The statement called `name`; if several are, one that is broken comes first.
    pub fn statement(&self, name: &str) -> Option<&Finding<S>> {
        let named = self.statements().filter(|&(known, _)| known == name);
        named.map(|(_, finding)| finding).min_by_key(|finding| finding.counterexample().is_none())
    }

    /// The names of the statements that hold only because they speak of nothing: the premise of a
    /// `leads_to` or the predicate of a `closed` never holds, or no step is subject to a `decreases`
    /// or an `every_step`. That is often a slip of the pen. The verdict is not affected.
    pub fn vacuous(&self) -> impl Iterator<Item = &str> {
        self.vacuous.iter().map(|&(number, _)| self.statements[number].0.as_str())
    }

    /// [`worst`](Self::worst) in steps, without the reason if there is no figure.
    pub fn worst_steps(&self) -> Option<u64> {
        self.worst(Cost::Steps).ok()
    }

    /// The most that any run from the [starts](Self::starts) costs until it is legitimate. A check
    /// finds the steps unless it is [`verdict_only`](crate::check::Checker::verdict_only);
    /// [ask](crate::check::Checker::worst) for moves and rounds.
    ///
    /// # Errors
    /// With the reason, if there is no such figure.
    pub fn worst(&self, cost: Cost) -> Result<u64, NoFigure> {
        self.costs.worst[place_of(cost)].as_ref().map(|worst| worst.figure).map_err(|why| *why)
    }

    /// A run that costs the [`worst`](Self::worst), if that was [asked for](crate::check::Checker::worst)
    /// and found. It replays and is recorded as any counterexample.
    pub fn worst_run(&self, cost: Cost) -> Option<&Counterexample<S>> {
        self.costs.worst[place_of(cost)].as_ref().ok()?.run.as_ref()
    }

    /// The expected steps until a run is legitimate, from the worst start and against the worst
    /// daemon or the [random one](crate::check::Checker::random_daemon), if
    /// [asked for](crate::check::Checker::expected_steps). It is worked out in floating point, and
    /// rounded to 12 digits.
    ///
    /// # Errors
    /// With the reason, if there is no such figure.
    pub fn expected_steps(&self) -> Result<f64, NoFigure> {
        self.costs
            .expected
            .as_ref()
            .map(|expected| f64::from_bits(expected.bits))
            .map_err(|why| *why)
    }

    /// The start that has the [`expected_steps`](Self::expected_steps), in the network's order.
    pub fn worst_expected_start(&self) -> Option<&[S]> {
        self.costs.expected.as_ref().ok().map(|expected| &*expected.start)
    }

    /// The limit that kept the check from its end, if one did. Failures found before it stand.
    pub fn limit_reached(&self) -> Option<Limit> {
        self.limit
    }

    /// Whether the starts were all, given or sampled.
    pub fn starts(&self) -> Starts {
        self.starts
    }

    /// The distinct configurations explored. A symbolic check gives those of the domain.
    pub fn configuration_count(&self) -> Count {
        self.configurations
    }

    /// The steps explored. Draws that give a move the same result count once, and under the locally
    /// central scheduler and in a symbolic check so do moves.
    pub fn transition_count(&self) -> Count {
        self.transitions
    }

    /// [`configuration_count`](Self::configuration_count), or `u64::MAX` if that is less.
    pub fn configurations(&self) -> u64 {
        self.configurations.saturated()
    }

    /// [`transition_count`](Self::transition_count), or `u64::MAX` if that is less.
    pub fn transitions(&self) -> u64 {
        self.transitions.saturated()
    }
}

impl<S: Debug> Report<S> {
    /// For tests. Unlike `!stabilizes()`, it does not take an inconclusive check for a failure.
    ///
    /// ```
    /// use ss_core::check::{Checker, Verdict};
    /// # use ss_core::{protocol::Protocol, *};
    ///
    /// let blinking = Protocol::new("blinking", [false, true], |node| Rule::new("Flip").to(!node.state()));
    /// Checker::new(&blinking, &Path::new(2).network()?).check()?.assert_verdict(Verdict::Fails);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Panics
    /// Unless the verdict is `expected`. The message is the whole report, with its counterexample
    /// or the limit that it met.
    #[track_caller]
    pub fn assert_verdict(&self, expected: Verdict) {
        self.verdict().assert_is(expected, self);
    }
}
