//! Finds the minimum spanning tree of a network by simulating its nodes.

mod args;
mod diagnosis;
mod faults;
mod files;
mod run;
mod simulation;
mod summary;

use std::process::ExitCode;

use clap::Parser;
use ss_core::sim::Fault;
use ss_examples::input::{AnyInput, Input, Number};
use ss_examples::{Failure, Variant, exit_code, output};
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;
use ss_mst::{SsMst, replacements};

use args::Args;
use simulation::start;

fn main() -> ExitCode {
    exit_code(load_and_run(&Args::parse()))
}

fn load_and_run(args: &Args) -> Result<bool, Failure> {
    if args.replacements && args.algorithm.variant != Variant::SsMst {
        let name = args.algorithm.variant.name();
        return Err(format!("--replacements needs --algorithm ss-mst: the {name} algorithm makes no pass to read them from").into());
    }
    args.files.check(args.network.file.as_deref())?;
    match args.network.load(args.seed, args.files.is_any())? {
        AnyInput::Whole(input) if !args.faults.sets_weights() => run_on(input, args),
        input => run_on(input.into_exact(), args),
    }
}

fn run_on<W: Number>(mut input: Input<W>, args: &Args) -> Result<bool, Failure> {
    let faults = args.faults.resolve(&mut input)?;
    let newcomers = faults
        .iter()
        .filter_map(|fault| if let Fault::AddNode(id) = fault { Some(*id) } else { None });
    let newcomers = Vec::from_iter(newcomers);
    let roots = args.algorithm.roots(|name| {
        input.legend.find(&newcomers, name).map_or_else(|| input.node("--root", name), Ok)
    })?;
    let Input { title, network, legend } = input;
    let mut simulation = match args.algorithm.variant {
        Variant::Silent => start(SilentMst::new(), network, &legend, args, |_, _| None)?,
        Variant::Local => {
            start(LocalMst::new().prefer_roots(roots), network, &legend, args, |_, _| None)?
        }
        Variant::SsMst => start(SsMst::new(), network, &legend, args, |simulator, budget| {
            replacements(simulator, budget).ok()
        })?,
    };
    let summary = run::run(simulation.as_mut(), &title, &legend, faults, args)?;
    output::print(&if args.json { serde_json::to_string(&summary)? } else { summary.text() })?;
    Ok(summary.is_complete())
}
