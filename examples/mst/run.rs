//! One run: stabilize, suffer the faults, recover, and report.

use indicatif::ProgressBar;
use serde::Serialize;
use ss_core::daemon::BuiltIn;
use ss_core::sim::{Budget, Fault, Recovery, Simulator, Step};
use ss_core::trace::{Draw, Recorder};
use ss_examples::input::{Input, Number};
use ss_examples::report::{RunReport, TreeReport};
use ss_examples::{Failure, Start, check_limits};
use ss_mst::{MstAlgorithm, Replacement, SolveError};

use crate::args::Args;
use crate::diagnosis::diagnose;
use crate::summary::{RecoveryReport, ReplacementReport, Summary};

type Replacements<W> = Option<Result<Vec<Replacement<W>>, SolveError>>;

pub fn run<W: Number, A: MstAlgorithm<Weight = W, State: Serialize> + Draw>(
    algorithm: A,
    input: Input<W>,
    faults: Vec<Fault<W>>,
    args: &Args,
    find_replacements: impl FnOnce(&mut Simulator<A, BuiltIn>, Budget) -> Replacements<W>,
) -> Result<Summary, Failure> {
    let Input { title, network, legend } = input;
    check_limits(&algorithm, &network, &legend)?;
    let budget = args.max_rounds.map_or(Budget::quadratic(network.node_count()), Budget::rounds);
    let builder =
        Simulator::builder(algorithm, network).daemon(args.daemon.daemon()).seed(args.seed);
    let mut simulator =
        if args.start == Start::Arbitrary { builder.arbitrary_start() } else { builder }.build();
    let at_first = if args.json { String::new() } else { diagnose(&simulator) };

    let mut recorder = args.files.html.as_ref().map(|_| Recorder::new(legend.clone()).drawn());
    recorder.iter_mut().for_each(|recorder| recorder.start(&simulator));
    let has_stabilized = stabilize(&mut simulator, budget, recorder.as_mut()).outcome.is_reached();
    let mut recovery =
        (!faults.is_empty()).then(|| RecoveryReport::new(args.faults.describe(), None));
    if has_stabilized && !faults.is_empty() {
        simulator.strike(faults)?;
        check_limits(simulator.algorithm(), simulator.network(), &legend)
            .map_err(|error| format!("after the faults, {error}"))?;
        recorder.iter_mut().for_each(|recorder| recorder.fault(&simulator, args.faults.describe()));
        recovery = Some(RecoveryReport::new(
            args.faults.describe(),
            Some(stabilize(&mut simulator, budget, recorder.as_mut())),
        ));
    }
    let trace = recorder
        .map(Recorder::finish)
        .transpose()
        .map_err(|error| format!("--html: {error}; --svg draws just the tree"))?;

    let (tree, statistics) =
        (TreeReport::read(&simulator, &legend), simulator.statistics().clone());
    let found = tree.stabilized.then(|| find_replacements(&mut simulator, budget)).flatten();
    let describe = |found: Vec<_>| {
        found.iter().map(|one| ReplacementReport::new(one, simulator.network(), &legend)).collect()
    };
    let summary = Summary {
        heading: format!(
            "{title}; {}, {} daemon, seed {}",
            args.algorithm.variant.name(),
            args.daemon,
            args.seed
        ),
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
        replacements: args.replacements.then(|| found.and_then(Result::ok).map(describe)),
    };
    if summary.is_complete() {
        args.files.save(
            &simulator,
            &legend,
            trace,
            &format!(
                "{title} · {} · weight {}",
                args.algorithm.variant.name(),
                summary.tree.weight
            ),
        )?;
    } else if args.files.is_any() {
        eprintln!("note: the budget ran out, so no file was written");
    }
    Ok(summary)
}

/// Runs until legitimate or too large to record, with a spinner if standard error is a terminal
/// and the run is long.
fn stabilize<A: MstAlgorithm<Weight: Number>>(
    simulator: &mut Simulator<A, BuiltIn>,
    budget: Budget,
    mut recorder: Option<&mut Recorder<A>>,
) -> Recovery {
    const MOVES_PER_UPDATE: u64 = 100_000;
    let spinner = ProgressBar::new_spinner();
    let mut next_update = MOVES_PER_UPDATE;
    let is_full = |recorder: &Option<&mut Recorder<A>>| {
        recorder.as_ref().is_some_and(|recorder| recorder.is_full())
    };
    // With no step to spend, this only tells how things stand.
    let so_far = |simulator: &mut Simulator<A, BuiltIn>| simulator.recover(Budget::steps(0));
    let at_first = so_far(simulator);
    if at_first.outcome.is_reached() || is_full(&recorder) {
        return at_first;
    }
    let _ = simulator.run_while(budget, |step: &Step<'_, A>| {
        if let Some(recorder) = &mut recorder {
            recorder.step(step);
        }
        let (statistics, enabled) = (step.statistics(), step.configuration().enabled_count());
        if statistics.moves() >= next_update {
            next_update = statistics.moves() + MOVES_PER_UPDATE;
            spinner.set_message(format!(
                "round {}, {} moves, {enabled} nodes enabled",
                statistics.rounds(),
                statistics.moves()
            ));
            spinner.tick();
        }
        step.legitimate_at().is_none() && !is_full(&recorder)
    });
    spinner.finish_and_clear();
    so_far(simulator)
}
