//! The MST on real sockets: one process for each node, talking UDP.

mod launcher;
mod node;

use std::process::ExitCode;

use clap::Parser;
use ss_core::io::Decimal;
use ss_examples::{Failure, Variant, exit_code};
use ss_mst::SsMst;
use ss_mst::silent::SilentMst;

/// Starts one process for each node of a network, on loopback UDP ports, and watches until they
/// hold the minimum spanning tree.
///
/// Exits with 0 if they did, 1 if the time ran out, and 2 on bad input.
#[derive(Parser)]
#[command(name = "mesh", subcommand_negates_reqs = true, args_conflicts_with_subcommands = true)]
struct Args {
    #[command(flatten)]
    launch: launcher::LaunchArgs,
    #[command(subcommand)]
    mode: Option<Mode>,
}

#[derive(clap::Subcommand)]
enum Mode {
    /// Runs a single node, as on a real host. The links are trusted: nothing is authenticated.
    Node(node::NodeArgs),
}

/// What the launcher passes on to every node.
#[derive(Clone, Copy, clap::Args)]
struct Common {
    /// The algorithm
    #[arg(long, value_enum, default_value = "ss-mst")]
    algorithm: Variant,
    /// The probability that a node drops a datagram instead of sending it
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = probability, allow_negative_numbers = true)]
    loss: f64,
    /// The seed of the losses, and of a generated network
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
}

fn probability(text: &str) -> Result<f64, Failure> {
    Ok(text.parse().ok().filter(|p| (0.0..=1.0).contains(p)).ok_or("give a number from 0 to 1")?)
}

fn main() -> ExitCode {
    let Args { launch, mode } = Args::parse();
    let (paper, silent) = (SsMst::<Decimal>::new(), SilentMst::<Decimal>::new());
    exit_code(match mode {
        Some(Mode::Node(args)) if args.common.algorithm == Variant::Silent => {
            node::run(silent, &args)
        }
        Some(Mode::Node(args)) => node::run(paper, &args),
        None if launch.common.algorithm == Variant::Silent => launcher::run(silent, &launch),
        None => launcher::run(paper, &launch),
    })
}
