//! One run: stabilize, suffer the faults, recover, and report.

use ss_core::Legend;
use ss_core::sim::{Budget, Fault};
use ss_examples::Failure;
use ss_examples::input::Number;
use ss_examples::report::{RunReport, TreeReport};

use crate::args::Args;
use crate::diagnosis::diagnose;
use crate::simulation::Simulation;
use crate::summary::{RecoveryReport, ReplacementReport, Summary};

/// Also writes the files that `args` ask for. `title` names the network.
pub fn run<W: Number>(
    simulation: &mut dyn Simulation<W>,
    title: &str,
    legend: &Legend,
    faults: Vec<Fault<W>>,
    args: &Args,
) -> Result<Summary, Failure> {
    let nodes = simulation.network().node_count();
    let budget = args.max_rounds.map_or(Budget::quadratic(nodes), Budget::rounds);
    let at_first = if args.json {
        String::new()
    } else {
        diagnose(simulation.network(), &simulation.pointers(), simulation.enabled_count())
    };

    let has_stabilized = simulation.stabilize(budget).outcome.is_reached();
    let recovery = if faults.is_empty() {
        None
    } else if has_stabilized {
        simulation.strike(faults, args.faults.describe())?;
        simulation.check_limits(legend).map_err(|error| format!("after the faults, {error}"))?;
        Some(RecoveryReport::new(args.faults.describe(), Some(simulation.stabilize(budget))))
    } else {
        Some(RecoveryReport::new(args.faults.describe(), None))
    };
    let trace = simulation
        .take_trace()
        .map_err(|error| format!("--html: {error}; --svg draws just the tree"))?;

    // Read before the search for replacement edges, whose moves are no part of the cost.
    let solution = simulation.solution();
    let tree =
        TreeReport::new(simulation.network(), &solution, simulation.max_state_bits(), legend);
    let replacements = args
        .replacements
        .then(|| if tree.stabilized { replacements(simulation, budget, legend) } else { None });

    let (algorithm, statistics) = (args.algorithm.variant.name(), solution.statistics().clone());
    let summary = Summary {
        heading: format!("{title}; {algorithm}, {} daemon, seed {}", args.daemon, args.seed),
        at_first,
        tree,
        run: RunReport {
            rounds: statistics.rounds(),
            steps: statistics.steps(),
            moves: statistics.moves(),
            seed: args.seed,
        },
        statistics,
        recovery,
        replacements,
    };
    if summary.is_complete() {
        let title = format!("{title} · {algorithm} · weight {}", summary.tree.weight);
        args.files.save(simulation, &solution, legend, trace, &title)?;
    } else if args.files.is_any() {
        eprintln!("note: the budget ran out, so no file was written");
    }
    Ok(summary)
}

/// `None` if the budget runs out.
fn replacements<W: Number>(
    simulation: &mut dyn Simulation<W>,
    budget: Budget,
    legend: &Legend,
) -> Option<Vec<ReplacementReport>> {
    let found = simulation.replacements(budget)?;
    let network = simulation.network();
    Some(found.iter().map(|one| ReplacementReport::new(one, network, legend)).collect())
}
