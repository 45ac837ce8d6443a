//! Let the library find the rules. Try `two-way --states 3 --from 3 --to 5 --check 6`, and
//! `one-way --states 4 --from 2 --to 8`.

mod problems;

use std::process::ExitCode;
use std::time::Duration;

use clap::{Parser, ValueEnum, value_parser};
use indicatif::ProgressBar;
use serde_json::json;
use ss_core::Ring;
use ss_core::check::{Checker, Fairness, Scheduler};
use ss_core::synthesis::{Answer, Progress};
use ss_examples::checking::{passes, seconds, with_progress};
use ss_examples::{Failure, exit_code, output};

#[derive(Clone, Copy, ValueEnum)]
enum Problem {
    /// Neighbours come to differ, and then rest
    Colouring,
    /// One token circulates; a node sees its left neighbour
    OneWay,
    /// One token goes back and forth; a node sees both neighbours
    TwoWay,
}

/// Finds one table of rules that stabilizes on all rings of the given sizes, or shows that there is
/// none. Rules found for some sizes may fail at any other.
///
/// Exits with 0 for either answer, 1 if a limit was reached, and 2 on bad input.
#[derive(Parser)]
#[command(name = "synthesize")]
struct Args {
    problem: Problem,
    /// The number of states of a node
    #[arg(long, value_name = "K", default_value_t = 3, value_parser = value_parser!(u8).range(1..))]
    states: u8,
    /// The smallest ring
    #[arg(long, value_name = "A", default_value_t = 3, value_parser = value_parser!(u32).range(2..=64))]
    from: u32,
    /// The largest ring
    #[arg(long, value_name = "B", default_value_t = 5, value_parser = value_parser!(u32).range(2..=64))]
    to: u32,
    /// Then check the rules on a ring of this size too
    #[arg(long, value_name = "NODES", value_parser = value_parser!(u32).range(2..=64))]
    check: Option<u32>,
    /// Decides which rules are found
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// The most time for the search
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn main() -> ExitCode {
    exit_code(synthesize(&Args::parse()))
}

fn synthesize(args: &Args) -> Result<bool, Failure> {
    let Args { states, from, to, .. } = *args;
    if from > to {
        return Err(format!("--from {from} is above --to {to}").into());
    }
    let rings =
        (from..=to).map(|nodes| Ring::new(nodes).network()).collect::<Result<Vec<_>, _>>()?;
    let (at_rest, circulation) = (problems::at_rest(), problems::circulation());
    let (problem, goal) = match args.problem {
        Problem::Colouring => (problems::colouring(states, &at_rest), &at_rest),
        Problem::OneWay => (problems::one_way(states, &circulation), &circulation),
        Problem::TwoWay => (problems::two_way(states, &circulation), &circulation),
    };

    let spinner = ProgressBar::new_spinner();
    let show = |Progress { candidates, networks_passed, .. }| {
        spinner.set_message(format!(
            "{candidates} candidates; the best passed {networks_passed} rings"
        ));
    };
    let mut problem = problem.seed(args.seed).progress(&show);
    if let Some(time) = args.time_limit {
        problem = problem.time_limit(time);
    }
    let answer = problem.solve(&rings)?;
    spinner.finish_and_clear();

    let (mut text, mut json) = match &answer {
        Answer::Found(rules) => (
            format!(
                "{rules}\nThese rules stabilize on rings of {from} to {to} nodes. They may fail at any other size."
            ),
            json!({"found": true, "rules": Vec::from_iter(rules.moves().iter().map(|(key, next)| json!({"when": format!("{key:?}"), "next": next})))}),
        ),
        Answer::NoneExists(assumptions) => (
            assumptions.to_string(),
            json!({"found": false, "assumptions": Vec::from_iter(assumptions.iter())}),
        ),
        Answer::Inconclusive(limit) => {
            (format!("Inconclusive: {limit} was reached."), json!({"found": null}))
        }
    };

    // The rules are an algorithm like any other, so the checker takes them to the next size.
    if let (Answer::Found(rules), Some(nodes)) = (&answer, args.check) {
        let (protocol, ring) = (rules.protocol(), Ring::new(nodes).network()?);
        let checker = Checker::new(&protocol, &ring).scheduler(Scheduler::Central);
        let checker = checker.fairness(Fairness::Unfair).behaviour(goal);
        let report = with_progress(checker, |checker| checker.check())?;
        text += &format!("\n\nOn a ring of {nodes}: {report}");
        json["passes_check"] = passes(report.verdict()).into();
    }
    output::print(&if args.json { json.to_string() } else { text })?;
    Ok(!matches!(answer, Answer::Inconclusive(_)))
}
