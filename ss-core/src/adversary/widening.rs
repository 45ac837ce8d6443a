//! Iterative widening: one [beam search](super::beam) after another, each half as wide again.
//!
//! Each begins at the start of the slowest run so far, at mutants of it and at random starts. The
//! simulator then replays the schedule that it finds, and only that run counts.
//!
//! Effort is counted in **looks**: a look is about one evaluation of one node's rules.

use alloc::vec::Vec;

use super::beam::{Beam, max_width};
use super::plan::Plan;
use super::policy::Policy;
use super::trial::{Candidate, Problem, SlowRun};
use crate::{Corruptible, Legitimacy, Rng, arbitrary_states};

/// The beam searches of one hunt.
pub(super) struct Widening {
    rng: Rng,
    /// The width of the next search.
    width: u64,
    /// What the last one took, for each unit of its width.
    looks_per_width: u64,
    /// The effort so far.
    pub(super) looks: u64,
}

impl Widening {
    /// `looks_per_width` is a first guess at what a search of width 1 costs. Each search corrects it.
    pub(super) fn new(seed: u64, looks_per_width: u64) -> Self {
        Self { rng: Rng::new(seed), width: 1, looks_per_width, looks: 0 }
    }

    /// An estimate of the looks spent in all once the next search is done, if its cost grows with
    /// its width as the last one's did.
    pub(super) fn looks_after_next(&self) -> u64 {
        self.looks + self.width * self.looks_per_width
    }

    /// Looks for a run that is slower than `slowest`. The search may spend `max_looks`; replaying what
    /// it finds comes on top of that.
    pub(super) fn search<A: Legitimacy + Corruptible + Clone>(
        &mut self,
        problem: &Problem<'_, A>,
        slowest: &SlowRun<A::State>,
        max_looks: u64,
    ) -> SlowRun<A::State> {
        let Problem { algorithm, network, .. } = *problem;
        let Candidate { start, plan, seed } = &slowest.candidate;
        // A beam that has caught a livelock would never end.
        let max_steps = 16 + 2 * slowest.statistics().moves();
        let affordable = (max_looks / self.looks_per_width).max(1);
        let width = self.width.min(affordable).min(max_width(start.len(), max_steps));

        let mut starts = Vec::from([start.clone()]);
        let rng = &mut self.rng;
        starts.extend((1..width).map(|_| {
            if rng.one_in(2) {
                return arbitrary_states(algorithm, network, rng.next_u64());
            }
            let mut mutant = start.clone();
            problem.corrupt_some(&mut mutant, rng);
            mutant
        }));
        let mut beam = Beam::new(algorithm, network, &starts, *seed, width as usize);
        let (start, script) = beam.run(max_steps, max_looks, rng);

        self.looks += beam.looks;
        self.looks_per_width = 1 + beam.looks / width;
        self.width = width + width.div_ceil(2);
        // The policy takes over where a limit has cut the script short.
        let policy = match plan {
            Plan::Hostile { policy, .. } => policy.clone(),
            Plan::BuiltIn(_) => Policy::random(network.node_count(), problem.concurrency, rng),
        };
        let plan = Plan::Hostile { script, policy };
        let candidate = Candidate { start: starts.swap_remove(start), plan, seed: *seed };
        problem.trial(candidate, &mut self.looks)
    }
}
