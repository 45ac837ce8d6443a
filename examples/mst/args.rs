use ss_core::daemon::DaemonKind;
use ss_examples::input::NetworkArgs;
use ss_examples::{AlgorithmArgs, Start};

use crate::faults::FaultArgs;
use crate::files::FileArgs;

/// Finds the minimum spanning tree of a network by simulating its nodes, which start from garbage.
///
/// Exits with 0 if the network stabilized, 1 if the budget ran out, even if only in the search for
/// --replacements, and 2 on bad input. Files are written only with 0. Faults may be repeated, and
/// strike together once the network has stabilized.
#[derive(Debug, clap::Parser)]
#[command(name = "mst", version)]
pub struct Args {
    #[command(flatten)]
    pub network: NetworkArgs,
    #[command(flatten)]
    pub algorithm: AlgorithmArgs,
    /// Who moves: synchronous, central, round-robin, distributed, locally-central or lazy
    #[arg(long, value_name = "NAME", default_value = "synchronous")]
    pub daemon: DaemonKind,
    /// The nodes' first states
    #[arg(long, value_enum, default_value = "arbitrary")]
    pub start: Start,
    /// The seed of the generated network, the start, the daemon and the faults
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// The budget for each of stabilizing, recovering and finding replacements [default: 1000 + 20 n²]
    #[arg(long, value_name = "N")]
    pub max_rounds: Option<u64>,
    /// Also give the edge that would replace each tree edge; with --algorithm ss-mst only
    #[arg(long)]
    pub replacements: bool,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    #[command(flatten)]
    pub faults: FaultArgs,
    #[command(flatten)]
    pub files: FileArgs,
}
