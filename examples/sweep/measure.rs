//! One run of the sweep.

use serde::Serialize;
use ss_core::Network;
use ss_core::adversary::{Cost, Hunt};
use ss_core::daemon::{Daemon, DaemonKind};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_examples::report::state_bits;
use ss_examples::{Failure, Variant};
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, Solution, SsMst};

#[derive(Clone, Copy)]
pub enum Method {
    /// One arbitrary start.
    Random(DaemonKind),
    /// The slowest start and schedule that a hunt of this many runs finds.
    Adversary { trials: u64 },
}

#[derive(Clone, Copy)]
pub struct Job {
    pub algorithm: Variant,
    pub family: Family,
    pub nodes: usize,
    pub method: Method,
    pub seed: u64,
}

pub struct Row {
    pub job: Job,
    pub daemon: String,
    pub stabilized: bool,
    pub rounds: u64,
    moves: u64,
    max_label_bits: usize,
    /// The largest state at any time of a run from the clean start. An arbitrary start would
    /// measure its own garbage.
    pub peak_state_bits: usize,
}

impl Job {
    /// `None` if the network is beyond the algorithm's limits.
    pub fn measure(&self) -> Result<Option<Row>, Failure> {
        let network = self.family.generate(self.nodes, self.seed)?;
        match self.algorithm {
            Variant::SsMst => self.measure_with(SsMst::new(), network),
            Variant::Silent => self.measure_with(SilentMst::new(), network),
            Variant::Local => self.measure_with(LocalMst::new(), network),
        }
    }

    fn measure_with<A: MstAlgorithm<Weight = u64, State: Serialize> + Clone>(
        &self,
        algorithm: A,
        network: Network<u64>,
    ) -> Result<Option<Row>, Failure> {
        if algorithm.check_limits(&network).is_err() {
            return Ok(None);
        }
        let row = match self.method {
            Method::Random(daemon) => {
                let builder = || {
                    let builder = Simulator::builder(algorithm.clone(), network.clone());
                    builder.daemon(daemon.daemon()).seed(self.seed)
                };
                self.row(builder().arbitrary_start().build(), builder().build())
            }
            Method::Adversary { trials } => {
                let hunt = Hunt::new(&algorithm, &network).cost(Cost::Rounds);
                let slowest = hunt.effort(u64::MAX).max_runs(trials).run();
                let slowest = slowest.simulator(algorithm.clone(), network.clone())?;
                let clean = Simulator::builder(algorithm, network).daemon(slowest.daemon().clone());
                self.row(slowest, clean.seed(self.seed).build())
            }
        };
        Ok(Some(row))
    }

    /// Runs `measured` for its cost, and `clean`, under the same daemon, for the size of its states.
    fn row<A: MstAlgorithm<State: Serialize>, D: Daemon<A>>(
        &self,
        mut measured: Simulator<A, D>,
        mut clean: Simulator<A, D>,
    ) -> Row {
        let budget = Budget::quadratic(self.nodes);
        let run = measured.recover(budget);
        let mut peak_state_bits = 0;
        clean.recover_observed(budget, |step| {
            for &(node, _) in step.fired() {
                let bits = state_bits(step.configuration().state_at(node));
                peak_state_bits = bits.max(peak_state_bits);
            }
        });
        Row {
            job: *self,
            daemon: measured.daemon().name().into(),
            stabilized: run.outcome.is_reached(),
            rounds: run.rounds,
            moves: run.moves,
            max_label_bits: Solution::read(&measured).max_label_bits(),
            peak_state_bits,
        }
    }
}

impl Row {
    pub const HEADER: &str = "algorithm,family,nodes,start,daemon,seed,stabilized,rounds,moves,max_label_bits,peak_state_bits\n";

    pub fn is_by_adversary(&self) -> bool {
        matches!(self.job.method, Method::Adversary { .. })
    }

    pub fn finder(&self) -> &'static str {
        if self.is_by_adversary() { "adversary" } else { "arbitrary" }
    }

    pub fn csv(&self) -> String {
        let Self {
            job: Job { algorithm, family, nodes, seed, .. },
            daemon,
            stabilized,
            rounds,
            moves,
            max_label_bits,
            peak_state_bits,
        } = self;
        format!(
            "{},{family},{nodes},{},{daemon},{seed},{stabilized},{rounds},{moves},{max_label_bits},{peak_state_bits}\n",
            algorithm.name(),
            self.finder()
        )
    }
}
