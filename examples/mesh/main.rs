//! The MST on real sockets: one process for each node, talking UDP.

mod keys;
mod launcher;
mod limits;
mod log;
mod node;
mod peers;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use ss_core::NodeId;
use ss_core::io::Decimal;
use ss_core::net::Node;
use ss_examples::{AlgorithmArgs, Failure, Variant, exit_code};
use ss_mst::SsMst;
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;

use node::Warnings;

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
    /// Runs a single node, as on a real host. Without --key-file its links are trusted.
    ///
    /// Its heartbeat is 0.4 s and its timeout 2 s. Its neighbours' addresses must be of the family
    /// that it binds, IPv4 or IPv6. It follows a neighbour that comes back at another address. With
    /// --algorithm local it reports a neighbour that stays in another tree, as when their --root
    /// lists differ.
    Node(node::NodeArgs),
}

/// What the launcher passes on to every node.
#[derive(Clone, clap::Args)]
struct Common {
    #[command(flatten)]
    algorithm: AlgorithmArgs,
    /// The probability that a node drops a datagram instead of sending it
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = ss_examples::probability, allow_negative_numbers = true)]
    loss: f64,
    /// The seed of the losses, and of a generated network
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// Authenticate datagrams with the key in this file, of 64 hex digits; given twice, the
    /// second key is accepted too
    #[arg(long = "key-file", value_name = "FILE")]
    key_files: Vec<PathBuf>,
    /// Let the ends of a link differ on its weight, and use the larger; all nodes need this alike
    #[arg(long)]
    agree_weights: bool,
    /// The largest datagram; a larger state goes in pieces. Use 1200 to stay within any usual MTU
    #[arg(long, value_name = "BYTES", default_value_t = 8192, value_parser = clap::value_parser!(u16).range(128..=65507))]
    max_datagram: u16,
    /// Measure each link, give up those that flap or lose most datagrams, and let retries follow
    /// the round trip; all nodes need this alike
    #[arg(long)]
    measure_links: bool,
}

fn main() -> ExitCode {
    let Args { launch, mode } = Args::parse();
    exit_code(match mode {
        Some(Mode::Node(args)) => run_node(&args),
        None => run_launcher(&launch),
    })
}

fn run_node(args: &node::NodeArgs) -> Result<bool, Failure> {
    let roots = args.common.algorithm.roots(|name| {
        let id = name.parse().map_err(|_| {
            format!("--root: a single node knows others by id, and {name:?} is none")
        })?;
        Ok(NodeId(id))
    })?;
    match args.common.algorithm.variant {
        Variant::SsMst => node::run(SsMst::new(), args, Warnings::NONE),
        Variant::Silent => node::run(SilentMst::new(), args, Warnings::NONE),
        Variant::Local => {
            let warnings = Warnings { of_state: full_list, if_lasting: rival_root };
            node::run(LocalMst::new().prefer_roots(roots), args, warnings)
        }
    }
}

fn full_list(state: &ss_mst::local::State<Decimal>) -> &'static str {
    match state.base.route.cost.overflow {
        0 => "",
        _ => {
            "; the list of bottlenecks is at its cap: if that lasts the tree may not be minimal, so use --algorithm silent"
        }
    }
}

fn rival_root(node: &Node<LocalMst<Decimal>>) -> Option<String> {
    let place = &node.state().base;
    let rival = place.rival(node.neighbors().map(|other| (other.id, &other.state.base)))?;
    Some(format!(
        "the network is split: this node has the root {}, but its neighbour {} has the root {}; give all nodes the same --root list",
        place.route.root, rival.neighbor, rival.root
    ))
}

fn run_launcher(args: &launcher::LaunchArgs) -> Result<bool, Failure> {
    let input = args.network.load(args.common.seed, false)?.into_exact();
    let roots = args.common.algorithm.roots(|name| input.node("--root", name))?;
    match args.common.algorithm.variant {
        Variant::SsMst => launcher::run(SsMst::new(), &input, &roots, args),
        Variant::Silent => launcher::run(SilentMst::new(), &input, &roots, args),
        Variant::Local => {
            launcher::run(LocalMst::new().prefer_roots(roots.clone()), &input, &roots, args)
        }
    }
}
