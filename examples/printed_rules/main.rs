//! The checker refutes the paper's printed rules, case by case.

mod cases;
mod printed;

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;
use clap::builder::PossibleValuesParser;
use ss_core::check::Checker;
use ss_core::trace::{Draw, Recorder, Sketch, Stroke};
use ss_core::{Legend, View};
use ss_examples::checking::with_progress;
use ss_examples::output::{print, save_all};
use ss_examples::{Failure, exit_code};

use cases::CASES;
use printed::{Printed, State};

/// Enough to refute every case, and few enough to keep the example quick.
const MAX_CONFIGURATIONS: u32 = 15_000;

/// Checks the paper's printed rules under its own daemon (distributed, weakly fair), on a few
/// small cases, and prints one counterexample in full.
#[derive(Parser)]
#[command(name = "printed_rules")]
struct Args {
    /// The case whose counterexample to print
    #[arg(long, default_value = "undone-merge", value_parser = PossibleValuesParser::new(CASES.map(|case| case.name)))]
    case: String,
    /// Also write that counterexample as a page that plays it
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
}

impl Draw for Printed {
    fn sketch(&self, node: &impl View<State, u32>) -> Sketch {
        let State { p, newp, label, .. } = node.state();
        let pointers = [
            (p, Stroke::new("parent", [45, 55, 72]).arrow()),
            (newp, Stroke::new("future parent (newp)", [250, 204, 120]).width(8)),
        ];
        let lines = pointers.into_iter().filter_map(|(to, stroke)| Some(((*to)?, stroke)));
        lines.fold(Sketch::new().colour(label.root().0), |sketch, (to, stroke)| {
            sketch.line(node.id(), to, stroke)
        })
    }
}

fn main() -> ExitCode {
    exit_code(refute(&Args::parse()))
}

fn refute(args: &Args) -> Result<bool, Failure> {
    let (mut all_refuted, mut in_full) = (true, String::new());
    for case in CASES {
        let (network, start) = case.start()?;
        let checker = Checker::new(&Printed, &network).limit(MAX_CONFIGURATIONS);
        let report = with_progress(checker, |checker| checker.check_from([start]))?;
        let finding = report
            .counterexample()
            .map_or("not refuted".into(), |found| format!("{:?}", found.failure()));
        print(&format!("{:<13} {finding:<9} {}", case.name, case.fault))?;
        all_refuted &= report.counterexample().is_some();
        if case.name != args.case {
            continue;
        }
        in_full = format!("\n== {}: {network:?}\n{report}", case.name);
        if let Some((path, found)) = args.html.as_deref().zip(report.counterexample()) {
            let trace =
                Recorder::new(Legend::new()).drawn().counterexample(Printed, network, found)?;
            save_all(&[(path, trace.to_html())])?;
        }
    }
    print(&in_full)?;
    Ok(all_refuted)
}
