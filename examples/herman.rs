//! The expected time of a randomized algorithm, exactly. Try `--nodes 9`, or an even ring.

use std::process::ExitCode;

use clap::{Parser, value_parser};
use ss_core::behaviour::Behaviour;
use ss_core::check::{Checker, Scheduler};
use ss_core::protocol::Protocol;
use ss_core::{Ring, Rule, View};
use ss_examples::checking::{Limits, passes};
use ss_examples::{Failure, exit_code, output};

/// Checks Herman's token ring (1990), whose nodes are all alike, keep one bit and move in step.
///
/// Exits with 0 if there is an answer either way, 1 if a limit was reached, and 2 on bad input.
#[derive(Parser)]
#[command(name = "herman")]
struct Args {
    /// The size of the ring; only an odd one stabilizes
    #[arg(long, default_value_t = 5, value_parser = value_parser!(u32).range(2..=64))]
    nodes: u32,
    #[command(flatten)]
    limits: Limits,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

fn has_token(ring: Ring, node: &impl View<bool>) -> bool {
    ring.left(node) == Some(node.state())
}

/// A token stays or goes on by the toss of a coin, and two that meet both vanish.
fn herman(ring: Ring) -> Protocol<bool> {
    Protocol::new("Herman's ring", [false, true], move |node| match has_token(ring, node) {
        true => Rule::new("Toss").to(node.draw(2) == 1),
        false => Rule::new("Copy").to(!node.state()),
    })
    .legitimate(move |all| {
        all.network().indices().filter(|&node| has_token(ring, &all.view(node))).count() == 1
    })
}

fn main() -> ExitCode {
    exit_code(check(&Args::parse()))
}

fn check(args: &Args) -> Result<bool, Failure> {
    let ring = Ring::new(args.nodes);
    let (algorithm, network) = (herman(ring), ring.network()?);
    let behaviour = Behaviour::new()
        .again_and_again_at_each_node("circulates", |node| has_token(ring, &node.view()));
    let checker = Checker::new(&algorithm, &network)
        .scheduler(Scheduler::Synchronous)
        .behaviour(&behaviour)
        .expected_steps();
    let report = args.limits.apply(checker, |checker| checker.check())?;

    let json = serde_json::json!({
        "stabilizes": passes(report.verdict()),
        "expected_steps": report.expected_steps().ok(),
        "configurations": report.configurations(),
    });
    let mut text = report.to_string();
    if let Some(start) = report.worst_expected_start() {
        let bits = String::from_iter(start.iter().map(|&bit| if bit { '1' } else { '0' }));
        text += &format!("\n  worst start     {bits}");
    }
    output::print(&if args.json { json.to_string() } else { text })?;
    Ok(report.expected_steps().is_ok() || report.counterexample().is_some())
}
