//! The result of a check, and its text.

use std::fmt::{self, Debug};
use std::{format, string::String, vec::Vec};

use super::costs::{Costs, NoFigure};
use super::counterexample::{Counterexample, Failure};
use crate::adversary::Cost;
use crate::check::question::{COSTS, Fairness, Limit, Scheduler, place_of, unit_of};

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
    pub(crate) starts: Starts,
    pub(crate) start_count: u64,
    pub(crate) limit: Option<Limit>,
    /// Why the check was known to need more configurations than the limit.
    pub(crate) excess: Option<String>,
    pub(crate) configurations: u64,
    pub(crate) transitions: u64,
    pub(crate) costs: Costs<S>,
    pub(crate) statements: Vec<(String, Finding<S>)>,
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

    /// Whether the verdict is [`Verdict::Stabilizes`].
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

    /// [`worst`](Self::worst) in steps, without the reason if there is no figure.
    pub fn worst_steps(&self) -> Option<u64> {
        self.worst(Cost::Steps).ok()
    }

    /// The most that any run costs until it is legitimate. Every check finds the steps;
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

    /// The distinct configurations explored, up to `u64::MAX`. A symbolic check gives those of the
    /// domain.
    pub fn configurations(&self) -> u64 {
        self.configurations
    }

    /// The steps explored. Draws that give a move the same result count once, and under the locally
    /// central scheduler and in a symbolic check so do moves.
    pub fn transitions(&self) -> u64 {
        self.transitions
    }
}

impl<S: Debug> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let misbehaves = self.counterexample().is_some_and(|run| run.statement().is_some());
        match (self.verdict(), self.limit) {
            (Verdict::Fails, _) if misbehaves => write!(f, "Misbehaves")?,
            (Verdict::Fails, _) => write!(f, "Does not stabilize")?,
            (_, Some(limit)) => write!(f, "Inconclusive ({limit} was reached)")?,
            (_, None) if self.is_daemon_random => write!(f, "Stabilizes with probability 1")?,
            (_, None) => write!(f, "Stabilizes")?,
        }
        let manner = if self.is_daemon_random { "random" } else { self.fairness.name() };
        writeln!(f, " under the {manner} {} daemon.", self.scheduler)?;
        if let Some(excess) = &self.excess {
            writeln!(f, "  cannot pass     {excess}, so the search was cut short")?;
        }
        let starts = match self.starts {
            Starts::All | Starts::Filtered if self.limit.is_some() => {
                "the domain, as far as the limit allowed"
            }
            Starts::All => "the whole domain",
            Starts::Filtered => "those of the domain that pass the filter",
            Starts::Given => "as given, not all",
            Starts::Sampled => "a sample, not all",
        };
        let count = |count| format!("{}{count}", if count == u64::MAX { "at least " } else { "" });
        writeln!(f, "  starts          {} ({starts})", count(self.start_count))?;
        write!(f, "  configurations  {}", count(self.configurations))?;
        let findings = [
            ("closure", &self.closure),
            ("no deadlock", &self.deadlock_freedom),
            ("convergence", &self.convergence),
            ("silence", &self.silence),
        ];
        for (property, finding) in findings.into_iter().chain(self.statements()) {
            let answer = match finding {
                Finding::Holds => "yes",
                Finding::Violated(_) => "no",
                Finding::Inconclusive => "unknown",
            };
            write!(f, "\n  {property:<15} {answer}")?;
        }
        for cost in COSTS {
            write_cost(f, "worst case", unit_of(cost), self.worst(cost))?;
        }
        write_cost(f, "expected", "steps", self.expected_steps())?;
        let Some(run) = self.counterexample() else { return Ok(()) };
        write!(f, "\n\n{run}")?;
        if self.is_daemon_random && run.failure() == Failure::Livelock {
            write!(f, "\nNo run at all leads from this cycle to a legitimate configuration.")?;
        }
        Ok(())
    }
}

fn write_cost(
    f: &mut fmt::Formatter<'_>,
    heading: &str,
    unit: &str,
    figure: Result<impl fmt::Display, NoFigure>,
) -> fmt::Result {
    match figure.map(|figure| format!("{figure}")) {
        Ok(one) if one == "1" => write!(f, "\n  {heading:<16}1 {}", unit.trim_end_matches('s')),
        Ok(figure) => write!(f, "\n  {heading:<16}{figure} {unit}"),
        // The first line has said so.
        Err(NoFigure::NotAsked | NoFigure::DoesNotStabilize) => Ok(()),
        Err(reason) => write!(f, "\n  {heading:<16}no figure in {unit}: {reason}"),
    }
}
