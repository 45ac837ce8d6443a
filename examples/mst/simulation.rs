//! The simulator of any MST algorithm behind one trait object.
//!
//! There are three algorithms and two types of weight, so code that is generic in the algorithm is
//! compiled six times. All such code is in this file; the rest is generic in the weight at most.

use indicatif::ProgressBar;
use serde::Serialize;
use ss_core::daemon::BuiltIn;
use ss_core::sim::{Budget, Fault, FaultError, Recovery, Simulator, Statistics, Step};
use ss_core::trace::{Draw, Recorder, Trace, TraceError};
use ss_core::{Legend, Network};
use ss_examples::input::Number;
use ss_examples::report::max_state_bits;
use ss_examples::{Failure, Start, check_limits};
use ss_mst::{MstAlgorithm, Replacement, Solution};

use crate::args::Args;
use crate::diagnosis::Pointers;

/// A simulation with weights of type `W`, which records itself if `--html` asks for that.
pub trait Simulation<W> {
    fn network(&self) -> &Network<W>;
    /// What each node points to, in the network's order.
    fn pointers(&self) -> Vec<Pointers>;
    fn enabled_count(&self) -> usize;
    fn solution(&self) -> Solution<W>;
    fn max_state_bits(&self) -> usize;
    /// Fails if the algorithm cannot hold the tree of the network as it is now.
    fn check_limits(&self, legend: &Legend) -> Result<(), Failure>;
    /// Runs until the nodes are legitimate, the budget is spent, or the recording is full.
    fn stabilize(&mut self, budget: Budget) -> Recovery;
    /// Applies `faults`, and marks the recording's timeline with `description`.
    fn strike(&mut self, faults: Vec<Fault<W>>, description: String) -> Result<(), FaultError>;
    /// Ends the recording, if there is one.
    fn take_trace(&mut self) -> Result<Option<Trace>, TraceError>;
    /// A trace of the present configuration alone.
    fn picture(&self, legend: &Legend) -> Result<Trace, TraceError>;
    /// `None` if the algorithm computes no replacement edges, or the budget runs out first.
    fn replacements(&mut self, budget: Budget) -> Option<Vec<Replacement<W>>>;
}

/// How to get [`Simulation::replacements`] from the algorithm `A`.
pub type FindReplacements<A, W> =
    fn(&mut Simulator<A, BuiltIn>, Budget) -> Option<Vec<Replacement<W>>>;

struct Recorded<A: MstAlgorithm> {
    simulator: Simulator<A, BuiltIn>,
    recorder: Option<Recorder<A>>,
    find_replacements: FindReplacements<A, A::Weight>,
}

/// Sets up `algorithm` on `network`, with the daemon, seed and start that `args` name.
pub fn start<W: Number, A: MstAlgorithm<Weight = W, State: Serialize> + Draw + 'static>(
    algorithm: A,
    network: Network<W>,
    legend: &Legend,
    args: &Args,
    find_replacements: FindReplacements<A, W>,
) -> Result<Box<dyn Simulation<W>>, Failure> {
    check_limits(&algorithm, &network, legend)?;
    let builder =
        Simulator::builder(algorithm, network).daemon(args.daemon.daemon()).seed(args.seed);
    let simulator =
        if args.start == Start::Arbitrary { builder.arbitrary_start() } else { builder }.build();
    let recorder = args.files.html.is_some().then(|| start_recording(&simulator, legend));
    Ok(Box::new(Recorded { simulator, recorder, find_replacements }))
}

fn start_recording<A: MstAlgorithm<Weight: Number> + Draw>(
    simulator: &Simulator<A, BuiltIn>,
    legend: &Legend,
) -> Recorder<A> {
    let mut recorder = Recorder::new(legend.clone()).drawn();
    recorder.start(simulator);
    recorder
}

impl<W: Number, A: MstAlgorithm<Weight = W, State: Serialize> + Draw> Simulation<W>
    for Recorded<A>
{
    fn network(&self) -> &Network<W> {
        self.simulator.network()
    }

    fn pointers(&self) -> Vec<Pointers> {
        let pointers = |state| Pointers { parent: A::parent(state), root: A::label(state).root() };
        self.simulator.states().iter().map(pointers).collect()
    }

    fn enabled_count(&self) -> usize {
        self.simulator.enabled().len()
    }

    fn solution(&self) -> Solution<W> {
        Solution::read(&self.simulator)
    }

    fn max_state_bits(&self) -> usize {
        max_state_bits(self.simulator.states())
    }

    fn check_limits(&self, legend: &Legend) -> Result<(), Failure> {
        check_limits(self.simulator.algorithm(), self.simulator.network(), legend)
    }

    fn stabilize(&mut self, budget: Budget) -> Recovery {
        let Self { simulator, recorder, .. } = self;
        // With no step to spend, this only tells how things stand.
        let so_far = |simulator: &mut Simulator<A, BuiltIn>| simulator.recover(Budget::steps(0));
        let at_first = so_far(simulator);
        if at_first.outcome.is_reached() || recorder.as_ref().is_some_and(Recorder::is_full) {
            return at_first;
        }
        let mut spinner = Spinner::new();
        let _ = simulator.run_while(budget, |step: &Step<'_, A>| {
            if let Some(recorder) = recorder {
                recorder.step(step);
            }
            spinner.update(step.statistics(), step.configuration().enabled_count());
            step.legitimate_at().is_none() && !recorder.as_ref().is_some_and(Recorder::is_full)
        });
        spinner.bar.finish_and_clear();
        so_far(simulator)
    }

    fn strike(&mut self, faults: Vec<Fault<W>>, description: String) -> Result<(), FaultError> {
        self.simulator.strike(faults)?;
        if let Some(recorder) = &mut self.recorder {
            recorder.fault(&self.simulator, description);
        }
        Ok(())
    }

    fn take_trace(&mut self) -> Result<Option<Trace>, TraceError> {
        self.recorder.take().map(Recorder::finish).transpose()
    }

    fn picture(&self, legend: &Legend) -> Result<Trace, TraceError> {
        start_recording(&self.simulator, legend).finish()
    }

    fn replacements(&mut self, budget: Budget) -> Option<Vec<Replacement<W>>> {
        (self.find_replacements)(&mut self.simulator, budget)
    }
}

/// Shows how far a long run has come, if standard error is a terminal.
struct Spinner {
    bar: ProgressBar,
    /// The number of moves at which to draw it next.
    next_update: u64,
}

impl Spinner {
    const MOVES_PER_UPDATE: u64 = 100_000;

    fn new() -> Self {
        Self { bar: ProgressBar::new_spinner(), next_update: Self::MOVES_PER_UPDATE }
    }

    fn update(&mut self, statistics: &Statistics, enabled: usize) {
        let (rounds, moves) = (statistics.rounds(), statistics.moves());
        if moves >= self.next_update {
            self.next_update = moves + Self::MOVES_PER_UPDATE;
            self.bar.set_message(format!("round {rounds}, {moves} moves, {enabled} nodes enabled"));
            self.bar.tick();
        }
    }
}
