//! A report in words.

use std::fmt::{self, Debug};
use std::format;

use super::{Failure, Finding, NoFigure, Report, Starts, Verdict};
use crate::check::question::{COSTS, unit_of};

impl<S: Debug> fmt::Display for Report<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.write_verdict(f)?;
        self.write_scope(f)?;
        self.write_findings(f)?;
        for cost in COSTS {
            write_cost(f, "worst case", unit_of(cost), self.worst(cost), self.starts)?;
        }
        write_cost(f, "expected", "steps", self.expected_steps(), self.starts)?;
        let Some(run) = self.counterexample() else { return Ok(()) };
        write!(f, "\n\n{run}")?;
        if self.goal_must_last && run.failure() == Failure::Livelock {
            write!(f, "\nAll along the cycle, the goal fails or some run can still lose it.")?;
        }
        if self.is_daemon_random && run.failure() == Failure::Livelock {
            write!(f, "\nNo run at all leads from this cycle to a legitimate configuration.")?;
        }
        Ok(())
    }
}

impl<S> Report<S> {
    fn write_verdict(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let misbehaves = self.counterexample().is_some_and(|run| run.statement().is_some());
        match (self.verdict(), self.limit) {
            (Verdict::Fails, _) if misbehaves => write!(f, "Misbehaves")?,
            (Verdict::Fails, _) => write!(f, "Does not stabilize")?,
            (_, Some(limit)) => write!(f, "Inconclusive ({limit} was reached)")?,
            (_, None) if self.is_daemon_random => write!(f, "Stabilizes with probability 1")?,
            (_, None) => write!(f, "Stabilizes")?,
        }
        let manner = if self.is_daemon_random { "random" } else { self.fairness.name() };
        let reservation = if self.stabilizes() { self.starts.reservation() } else { "" };
        writeln!(f, " under the {manner} {} daemon{reservation}.", self.scheduler)
    }

    fn write_scope(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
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
        if self.goal_must_last {
            writeln!(f, "  legitimate      where the goal holds for ever")?;
        }
        writeln!(f, "  starts          {} ({starts})", self.start_count)?;
        write!(f, "  configurations  {}", self.configurations)
    }

    fn write_findings(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let properties = [
            ("closure", &self.closure),
            ("no deadlock", &self.deadlock_freedom),
            ("convergence", &self.convergence),
            ("silence", &self.silence),
        ];
        for (property, finding) in properties {
            write_finding(f, property, finding)?;
        }
        for (number, (name, finding)) in self.statements().enumerate() {
            write_finding(f, name, finding)?;
            if let Some((_, lack)) = self.vacuous.iter().find(|&&(which, _)| which == number) {
                write!(f, ", but vacuous: {lack}")?;
            }
        }
        Ok(())
    }
}

fn write_finding<S>(f: &mut fmt::Formatter<'_>, name: &str, finding: &Finding<S>) -> fmt::Result {
    let answer = match finding {
        Finding::Holds => "yes",
        Finding::Violated(_) => "no",
        Finding::Inconclusive => "unknown",
    };
    write!(f, "\n  {name:<15} {answer}")
}

fn write_cost(
    f: &mut fmt::Formatter<'_>,
    heading: &str,
    unit: &str,
    figure: Result<impl fmt::Display, NoFigure>,
    starts: Starts,
) -> fmt::Result {
    let scope = if starts == Starts::All { "" } else { " from these starts" };
    match figure.map(|figure| format!("{figure}")) {
        Ok(one) if one == "1" => {
            write!(f, "\n  {heading:<16}1 {}{scope}", unit.trim_end_matches('s'))
        }
        Ok(figure) => write!(f, "\n  {heading:<16}{figure} {unit}{scope}"),
        // The first line has said so.
        Err(NoFigure::NotAsked | NoFigure::DoesNotStabilize) => Ok(()),
        Err(reason) => write!(f, "\n  {heading:<16}no figure in {unit}: {reason}"),
    }
}
