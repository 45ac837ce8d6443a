//! Tests the paper's two headline claims, O(n²) rounds and O(log² n) bits a node, on many runs.

mod measure;
mod plot;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, value_parser};
use indicatif::ProgressBar;
use ss_core::daemon::DaemonKind;
use ss_core::generate::Family;
use ss_core::sim::sweep;
use ss_examples::output::{print, save_all};
use ss_examples::{Failure, Variant, exit_code};

use measure::{Job, Method, Row};

/// Runs the three MST algorithms on families × sizes × daemons × seeds, and writes sweep.csv,
/// rounds.svg and bits.svg.
#[derive(Parser)]
#[command(name = "sweep")]
struct Args {
    /// The families of networks
    #[arg(long, value_delimiter = ',', default_value = "sparse,grid,ring,rising,tree")]
    families: Vec<Family>,
    /// The numbers of nodes
    #[arg(long, value_delimiter = ',', default_value = "16,32,64,128,256,512,1024", value_parser = value_parser!(u32).range(2..))]
    sizes: Vec<u32>,
    /// The daemons
    #[arg(long, value_delimiter = ',', default_value = "synchronous,central,distributed,lazy")]
    daemons: Vec<DaemonKind>,
    /// How many seeds
    #[arg(long, default_value_t = 3, value_parser = value_parser!(u64).range(1..=100_000))]
    seeds: u64,
    /// The adversary's runs on each network of up to 256 nodes; 0 for none
    #[arg(long, default_value_t = 200)]
    trials: u64,
    /// The threads [default: one for each core]
    #[arg(long)]
    threads: Option<usize>,
    /// The folder to write to
    #[arg(long, value_name = "FOLDER", default_value = "target/sweep")]
    output: PathBuf,
}

fn main() -> ExitCode {
    exit_code(run(&Args::parse()))
}

fn jobs(args: &Args) -> Vec<Job> {
    let mut jobs = Vec::new();
    for algorithm in Variant::ALL {
        for (&family, &nodes) in args
            .families
            .iter()
            .flat_map(|family| args.sizes.iter().map(move |nodes| (family, nodes)))
        {
            let job = |method, seed| Job { algorithm, family, nodes: nodes as usize, method, seed };
            for &daemon in &args.daemons {
                jobs.extend((1..=args.seeds).map(|seed| job(Method::Random(daemon), seed)));
            }
            if args.trials > 0 && nodes <= 256 {
                jobs.extend(
                    (1..=args.seeds)
                        .map(|seed| job(Method::Adversary { trials: args.trials }, seed)),
                );
            }
        }
    }
    jobs
}

fn run(args: &Args) -> Result<bool, Failure> {
    std::fs::create_dir_all(&args.output)
        .map_err(|error| format!("cannot make {}: {error}", args.output.display()))?;
    let jobs = jobs(args);
    let threads =
        args.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
    let progress = ProgressBar::new(jobs.len() as u64);
    let rows = sweep(&jobs, threads, |job| job.measure().inspect(|_| progress.inc(1)));
    progress.finish_and_clear();
    let rows: Vec<Option<Row>> = rows.into_iter().collect::<Result<_, _>>()?;
    let rows: Vec<Row> = rows.into_iter().flatten().collect();
    if rows.len() < jobs.len() {
        let left_out = jobs.len() - rows.len();
        eprintln!(
            "note: {left_out} runs of the local MST are left out, as their lists would reach the cap"
        );
    }

    let table: String = [Row::HEADER.into()].into_iter().chain(rows.iter().map(Row::csv)).collect();
    let [csv, rounds, bits] =
        ["sweep.csv", "rounds.svg", "bits.svg"].map(|name| args.output.join(name));
    save_all(&[(&csv, table), (&rounds, plot::rounds(&rows)?), (&bits, plot::bits(&rows)?)])?;

    print(&format!(
        "{} runs, in {}. The slowest for their size:",
        rows.len(),
        args.output.display()
    ))?;
    for (algorithm, by_adversary) in
        Variant::ALL.into_iter().flat_map(|variant| [(variant, false), (variant, true)])
    {
        let alike = rows
            .iter()
            .filter(|row| row.job.algorithm == algorithm && row.is_by_adversary() == by_adversary);
        if let Some(row) = alike.max_by_key(|row| 1000 * row.rounds / row.job.nodes as u64) {
            let (Job { family, nodes, .. }, rounds) = (row.job, row.rounds);
            let per_node = rounds as f64 / nodes as f64;
            print(&format!(
                "  {:<6} {:<9} {rounds} rounds = {per_node:.1} n on {family}:{nodes}, {} daemon",
                algorithm.name(),
                row.finder(),
                row.daemon
            ))?;
        }
    }
    Ok(rows.iter().all(|row| row.stabilized))
}
