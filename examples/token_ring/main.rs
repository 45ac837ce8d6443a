//! Check every run of a small algorithm. Try `--nodes 4 --k 3 --daemon distributed`,
//! and then the same with `--random`.

mod ring;

use std::process::ExitCode;

use clap::{Parser, value_parser};
use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::{Checker, Fairness, Finding, Scheduler};
use ss_core::{Algorithm, Ring};
use ss_examples::checking::Limits;
use ss_examples::{Failure, exit_code, output};

use ring::TokenRing;

/// Checks Dijkstra's token ring from every configuration, under the unfair or the random daemon.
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
    /// central, locally-central, distributed or synchronous
    #[arg(long, default_value = "central")]
    daemon: Scheduler,
    /// Let the daemon pick each step at random: does the ring stabilize with probability 1, which is
    /// to say weakly, and in how many expected steps?
    #[arg(long)]
    random: bool,
    /// Use decision diagrams, which reach 10 nodes and more, and give no moves, rounds or circulation
    #[arg(long)]
    symbolic: bool,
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
    let behaviour = Behaviour::new().again_and_again_at_each_node("circulates", |node| {
        !algorithm.moves(&node.view()).is_empty()
    });
    let checker =
        Checker::new(&algorithm, &network).scheduler(args.daemon).fairness(Fairness::Unfair);
    let checker = if args.random { checker.random_daemon().expected_steps() } else { checker };
    let report = if args.symbolic {
        args.limits.apply(checker, |checker| checker.check_symbolically())?
    } else {
        let checker = checker.behaviour(&behaviour).worst(Cost::Moves).worst(Cost::Rounds);
        args.limits.apply(checker, |checker| checker.check())?
    };

    let stabilizes = all_hold([report.closure(), report.convergence()]);
    let mut json = serde_json::json!({
        "stabilizes": stabilizes,
        "circulates": report.statement("circulates").and_then(|finding| all_hold([finding])),
        "worst_steps": report.worst_steps(),
        "worst_moves": report.worst(Cost::Moves).ok(),
        "worst_rounds": report.worst(Cost::Rounds).ok(),
        "configurations": report.configurations(),
    });
    if args.random {
        json["expected_steps"] = report.expected_steps().ok().into();
    }
    output::print(&if args.json { json.to_string() } else { report.to_string() })?;
    Ok(stabilizes.is_some())
}

/// `None` if a limit left that open.
fn all_hold<'a>(findings: impl IntoIterator<Item = &'a Finding<u32>>) -> Option<bool> {
    let findings = Vec::from_iter(findings);
    let is_broken = findings.iter().any(|finding| finding.counterexample().is_some());
    (is_broken || findings.iter().all(|finding| finding.holds())).then_some(!is_broken)
}
