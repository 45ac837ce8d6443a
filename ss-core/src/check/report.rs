use std::fmt::{self, Debug};
use std::string::String;

use super::{Counterexample, Fairness, Limit, Scheduler};

/// Whether the algorithm stabilizes from the [starts](Report::starts) that were checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Closure and convergence hold under every schedule.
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
    pub(super) scheduler: Scheduler,
    pub(super) fairness: Fairness,
    pub(super) starts: Starts,
    pub(super) start_count: u64,
    pub(super) limit: Option<Limit>,
    /// Why the check was known to need more configurations than the limit.
    pub(super) excess: Option<String>,
    pub(super) configurations: u64,
    pub(super) transitions: u64,
    pub(super) worst_steps: Option<u64>,
    pub(super) closure: Finding<S>,
    pub(super) deadlock_freedom: Finding<S>,
    pub(super) convergence: Finding<S>,
    pub(super) silence: Finding<S>,
}

impl<S> Report<S> {
    /// Closure and convergence together. Silence is no part of it.
    pub fn verdict(&self) -> Verdict {
        match self.counterexample() {
            Some(_) => Verdict::Fails,
            None if self.closure.holds() && self.convergence.holds() => Verdict::Stabilizes,
            None => Verdict::Inconclusive,
        }
    }

    /// Whether the verdict is [`Verdict::Stabilizes`].
    pub fn stabilizes(&self) -> bool {
        self.verdict() == Verdict::Stabilizes
    }

    /// A run that breaks convergence, or else closure.
    pub fn counterexample(&self) -> Option<&Counterexample<S>> {
        self.convergence.counterexample().or(self.closure.counterexample())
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

    /// The most steps that any run takes to become legitimate. `None` unless the algorithm
    /// stabilizes, and also if only fairness or luck ends some cycle, for then there is no most.
    pub fn worst_steps(&self) -> Option<u64> {
        self.worst_steps
    }

    /// The limit that kept the check from its end, if one did. Failures found before it stand.
    pub fn limit_reached(&self) -> Option<Limit> {
        self.limit
    }

    /// Whether the starts were all, given or sampled.
    pub fn starts(&self) -> Starts {
        self.starts
    }

    /// The distinct configurations explored.
    pub fn configurations(&self) -> u64 {
        self.configurations
    }

    /// The steps explored. Draws that give a move the same result count once.
    pub fn transitions(&self) -> u64 {
        self.transitions
    }
}

impl<S: Debug> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.verdict(), self.limit) {
            (Verdict::Fails, _) => write!(f, "Does not stabilize")?,
            (_, Some(limit)) => write!(f, "Inconclusive ({limit} was reached)")?,
            (_, None) => write!(f, "Stabilizes")?,
        }
        writeln!(f, " under the {} {} daemon.", self.fairness, self.scheduler)?;
        if let Some(excess) = &self.excess {
            writeln!(f, "  cannot pass     {excess}, so the search was cut short")?;
        }
        let starts = match self.starts {
            Starts::All if self.limit.is_some() => "the domain, as far as the limit allowed",
            Starts::All => "the whole domain",
            Starts::Given => "as given, not all",
            Starts::Sampled => "a sample, not all",
        };
        writeln!(f, "  starts          {} ({starts})", self.start_count)?;
        write!(f, "  configurations  {}", self.configurations)?;
        let findings = [
            ("closure", &self.closure),
            ("no deadlock", &self.deadlock_freedom),
            ("convergence", &self.convergence),
            ("silence", &self.silence),
        ];
        for (property, finding) in findings {
            let answer = match finding {
                Finding::Holds => "yes",
                Finding::Violated(_) => "no",
                Finding::Inconclusive => "unknown",
            };
            write!(f, "\n  {property:<16}{answer}")?;
        }
        if let Some(steps) = self.worst_steps {
            write!(f, "\n  worst case      {steps} step{}", if steps == 1 { "" } else { "s" })?;
        }
        self.counterexample().map_or(Ok(()), |counterexample| write!(f, "\n\n{counterexample}"))
    }
}
