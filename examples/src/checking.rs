//! The limits and the progress bar of the examples that use the checker.

use std::hash::Hash;
use std::time::Duration;

use indicatif::{HumanBytes, HumanCount, ProgressBar, ProgressStyle};
use ss_core::Legitimacy;
use ss_core::check::{Checker, Progress, Verdict};

/// How far a check may go.
#[derive(Clone, Copy, Debug, clap::Args)]
pub struct Limits {
    /// The most configurations to explore
    #[arg(long, default_value_t = 20_000_000)]
    limit: u32,
    /// The most memory for a check [default: 200 for each million of --limit, and at least 2000]
    #[arg(long, value_name = "MEGABYTES")]
    memory_limit: Option<u32>,
    /// The most time for a check
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
}

/// Reads a flag's value as a time in seconds.
///
/// # Errors
/// If it is no number, negative or too large.
pub fn seconds(text: &str) -> Result<Duration, crate::Failure> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Limits {
    /// Runs `check` on `checker`, within these limits and [with a progress bar](with_progress).
    pub fn apply<A: Legitimacy<State: Eq + Hash>, R>(
        &self,
        checker: Checker<'_, A>,
        check: impl FnOnce(Checker<'_, A>) -> R,
    ) -> R {
        let mut checker = checker.limit(self.limit);
        if let Some(megabytes) = self.memory_limit {
            checker = checker.memory_limit(u64::from(megabytes) * 1_000_000);
        }
        if let Some(time) = self.time_limit {
            checker = checker.time_limit(time);
        }
        with_progress(checker, check)
    }
}

/// A verdict as JSON has it: `null` if it is inconclusive.
pub fn passes(verdict: Verdict) -> Option<bool> {
    (verdict != Verdict::Inconclusive).then_some(verdict == Verdict::Stabilizes)
}

/// Runs `check` on `checker`. If standard error is a terminal, a slow check shows a bar there.
pub fn with_progress<A: Legitimacy<State: Eq + Hash>, R>(
    checker: Checker<'_, A>,
    check: impl FnOnce(Checker<'_, A>) -> R,
) -> R {
    let style = ProgressStyle::with_template("{bar:24} {elapsed} {wide_msg}");
    let bar = ProgressBar::no_length().with_style(style.expect("a valid template"));
    let show = |progress: Progress| {
        if progress.can_pass && progress.elapsed < Duration::from_millis(100) {
            return;
        }
        let Progress { configurations, bytes, .. } = progress;
        let note =
            if progress.can_pass { "" } else { "too large to pass; looking for a failure: " };
        bar.set_message(format!(
            "{note}{} configurations, {}",
            HumanCount(configurations),
            HumanBytes(bytes)
        ));
        if let Some(domain) = progress.domain {
            bar.set_length(domain.max(configurations));
            bar.set_position(configurations);
        }
    };
    let result = check(checker.progress(&show));
    bar.finish_and_clear();
    result
}
