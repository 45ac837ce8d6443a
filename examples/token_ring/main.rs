//! Lesson: check every run of a small algorithm. Try `--nodes 4 --k 3 --daemon distributed`.

mod ring;

use std::process::ExitCode;

use clap::{Parser, value_parser};
use ss_core::Ring;
use ss_core::check::{Checker, Fairness, Scheduler, Verdict};
use ss_examples::checking::Limits;
use ss_examples::{Failure, exit_code, output};

use ring::TokenRing;

/// Checks Dijkstra's token ring from every configuration, under the unfair daemon.
///
/// Exits with 0 if there is a verdict either way, 1 if a limit was reached, and 2 on bad input.
#[derive(Parser)]
#[command(name = "token_ring")]
struct Args {
    /// The size of the ring
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(2..=64))]
    nodes: u32,
    /// The number of states of a node [default: the size of the ring]
    #[arg(long, value_parser = value_parser!(u32).range(1..=1_000_000))]
    k: Option<u32>,
    /// central, distributed or synchronous
    #[arg(long, default_value = "central")]
    daemon: Scheduler,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn main() -> ExitCode {
    exit_code(check(&Args::parse()))
}

fn check(args: &Args) -> Result<bool, Failure> {
    let algorithm = TokenRing { ring: Ring::new(args.nodes), k: args.k.unwrap_or(args.nodes) };
    let network = algorithm.ring.network()?;
    let checker =
        Checker::new(&algorithm, &network).scheduler(args.daemon).fairness(Fairness::Unfair);
    let report = args.limits.apply(checker, |checker| checker.check_all(|_| 0..algorithm.k))?;

    let is_decided = report.verdict() != Verdict::Inconclusive;
    let json = serde_json::json!({
        "stabilizes": is_decided.then_some(report.stabilizes()),
        "worst_steps": report.worst_steps(),
        "configurations": report.configurations(),
    });
    output::print(&if args.json { json.to_string() } else { report.to_string() })?;
    Ok(is_decided)
}
