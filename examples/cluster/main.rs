//! The silent MST on timely dataflow, in local processes or on several machines.

mod hosts;

use std::process::ExitCode;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use clap::{Parser, value_parser};
use serde::Serialize;
use ss_core::cluster::{Cluster, Part, Stop};
use ss_core::sim::Simulator;
use ss_core::{Algorithm, Corruptible, Noise};
use ss_examples::input::{AnyInput, Input, NetworkArgs, Number, is_standard_input};
use ss_examples::report::{RunReport, TreeReport};
use ss_examples::{Failure, Start, exit_code, output};
use ss_mst::silent::SilentMst;

use hosts::HostArgs;

/// Runs the silent MST under the synchronous daemon, with the network split among processes.
///
/// Exits with 0 if the network stabilized, 1 if the budget ran out, and 2 on bad input, if the
/// processes' inputs differ, or if one is lost.
#[derive(Parser)]
#[command(name = "cluster", disable_help_flag = true)]
struct Args {
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    hosts: HostArgs,
    /// The worker threads in each process
    #[arg(short = 'w', long, default_value_t = 1, value_parser = value_parser!(u16).range(1..=256))]
    threads: u16,
    /// The nodes' first states
    #[arg(long, value_enum, default_value = "arbitrary")]
    start: Start,
    /// The seed of the generated network and the start
    #[arg(long, value_name = "N", default_value_t = 1)]
    seed: u64,
    /// The budget [default: none]
    #[arg(long, value_name = "N")]
    max_rounds: Option<u64>,
    /// How long to wait for another process
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = value_parser!(u32).range(1..))]
    timeout: u32,
    /// Print each process's time and memory on standard error
    #[arg(short, long)]
    report: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Print help
    #[arg(long, action = clap::ArgAction::Help)]
    help: Option<bool>,
}

#[derive(Serialize)]
struct Summary {
    #[serde(flatten)]
    tree: TreeReport,
    #[serde(flatten)]
    run: RunReport,
}

fn main() -> ExitCode {
    // Timely reports a lost peer by panicking in its threads; the run's error says it better.
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| place.file().contains("timely")) {
            report_panic(panic);
        }
    }));
    exit_code(load_and_run(&Args::parse()))
}

fn load_and_run(args: &Args) -> Result<bool, Failure> {
    if args.network.file.as_deref().is_some_and(is_standard_input) {
        return Err("every process reads the network by itself, so it must be a file".into());
    }
    match args.network.load(args.seed, false)? {
        AnyInput::Whole(input) => run(input, args),
        AnyInput::Exact(input) => run(input, args),
    }
}

fn run<W: Number>(Input { network, legend, .. }: Input<W>, args: &Args) -> Result<bool, Failure> {
    let algorithm = SilentMst::new();
    let cluster = Cluster::new(algorithm.clone())
        .same_input(&(&network, args.seed, args.start == Start::Clean))
        .name_lost()
        .threads(args.threads.into())
        .timeout(Duration::from_secs(args.timeout.into()));
    let (cluster, index, _children) =
        args.hosts.join(cluster.max_rounds(args.max_rounds.unwrap_or(u64::MAX)).gather())?;

    // Each worker lets go of the whole network once it has its part. Only process 0 keeps it, to
    // judge the result.
    let network = Arc::new(network);
    let kept = (index == 0).then(|| Arc::clone(&network));
    let handles = Mutex::new(vec![network; args.threads.into()]);
    let (start, seed, started) = (args.start, args.seed, Instant::now());
    let run = cluster.run(move |worker| {
        let handle = handles.lock().ok().and_then(|mut handles| handles.pop());
        let network = handle.expect("each worker loads once");
        Part::cut(&network, worker, |node| match start {
            Start::Clean => algorithm.clean_state(network.id(node)),
            Start::Arbitrary => algorithm.arbitrary_state(&mut Noise::new(&network, node, seed)),
        })
    })?;
    if args.report {
        let memory = ss_examples::peak_memory()
            .map_or("unknown".into(), |bytes| format!("{} MB", bytes / 1_000_000));
        eprintln!("process {index}: {:.1?}, peak memory {memory}", started.elapsed());
    }
    let Some(network) = kept.map(Arc::unwrap_or_clone) else { return Ok(run.stop == Stop::Silent) };

    let mut states = run.states;
    states.sort_by_cached_key(|&(id, _)| network.index_of(id));
    let judged = Simulator::builder(SilentMst::new(), network)
        .build_from(states.into_iter().map(|(_, state)| state).collect())?;
    let run =
        RunReport { rounds: run.rounds, steps: run.rounds, moves: run.moves, seed: args.seed };
    let summary = Summary { tree: TreeReport::read(&judged, &legend), run };
    let text =
        || format!("{}\nCost: {}", summary.tree.text(), summary.run.text(summary.tree.nodes));
    output::print(&if args.json { serde_json::to_string(&summary)? } else { text() })?;
    Ok(summary.tree.stabilized)
}
