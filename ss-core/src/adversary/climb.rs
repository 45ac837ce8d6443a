//! Stochastic hill climbing with restarts, over starts and daemons.
//!
//! A candidate is a start, a daemon's [plan](super::plan) and a seed for the rules' draws. Its
//! score is the cost of its run, and a run that does not become legitimate beats all others.
//!
//! 1. Draw some candidates at random, and keep the best.
//! 2. Mutate it a little, and keep the mutant unless its score is lower.
//! 3. After 200 n mutants in a row without a gain, go back to 1.
//!
//! Steps and moves are drawn out by a [policy](super::policy) that starves some nodes. That
//! seldom adds rounds, so a climb for rounds mostly tries the built-in daemons, whose runs are
//! also cheaper.
//!
//! Each candidate costs one whole simulation.

use alloc::vec::Vec;

use super::Cost;
use super::plan::Plan;
use super::policy::{Concurrency, Policy};
use super::trial::{Candidate, Problem, SlowRun};
use crate::daemon::DaemonKind;
use crate::{Corruptible, Legitimacy, NodeIndex, Noise, Rng, arbitrary_states};

/// A climb under way.
pub(super) struct Climb<S> {
    pub(super) best: SlowRun<S>,
    /// How many more candidates are drawn at random before the best is mutated.
    draws_left: u32,
    /// The runs since the last gain.
    stalled: u64,
}

impl<A: Legitimacy + Corruptible + Clone> Problem<'_, A> {
    /// Makes the first run of a climb.
    pub(super) fn begin_climb(&self, rng: &mut Rng, looks: &mut u64) -> Climb<A::State> {
        // Rounds depend more on the luck of the start, and less on what mutation can mend.
        let draws_left = if self.cost == Cost::Rounds { 47 } else { 7 };
        Climb { best: self.trial(self.random_candidate(rng), looks), draws_left, stalled: 0 }
    }

    /// Makes one more run, which begins a new climb if this one has gone long without a gain.
    pub(super) fn climb_on(&self, climb: &mut Climb<A::State>, rng: &mut Rng, looks: &mut u64) {
        if climb.stalled >= 200 * self.network.node_count() as u64 {
            *climb = self.begin_climb(rng, looks);
            return;
        }
        let candidate = if climb.draws_left > 0 {
            climb.draws_left -= 1;
            self.random_candidate(rng)
        } else {
            self.mutate(&climb.best.candidate, rng)
        };
        let rival = self.trial(candidate, looks);
        let order = self.score(&rival).cmp(&self.score(&climb.best));
        climb.stalled = if order.is_gt() { 0 } else { climb.stalled + 1 };
        // A tie moves on too, so that the climb can cross a plateau.
        if order.is_ge() {
            climb.best = rival;
        }
    }

    fn random_candidate(&self, rng: &mut Rng) -> Candidate<A::State> {
        Candidate {
            start: arbitrary_states(self.algorithm, self.network, rng.next_u64()),
            plan: self.random_plan(rng),
            seed: rng.next_u64(),
        }
    }

    fn random_plan(&self, rng: &mut Rng) -> Plan {
        if self.cost == Cost::Rounds && !rng.one_in(16) {
            return Plan::BuiltIn(random_built_in(self.concurrency, rng));
        }
        let policy = Policy::random(self.network.node_count(), self.concurrency, rng);
        Plan::Hostile { script: Vec::new(), policy }
    }

    fn mutate(&self, candidate: &Candidate<A::State>, rng: &mut Rng) -> Candidate<A::State> {
        let mut mutant = candidate.clone();
        let Candidate { start, plan, seed } = &mut mutant;
        match plan {
            // One change, mostly to a node's first state, and then more with odds of one in three.
            Plan::Hostile { policy, .. } => loop {
                let node = self.any_node(rng);
                match rng.below(32) {
                    0 => policy.change_tactics(rng),
                    1 => *seed = rng.next_u64(),
                    2..10 => policy.change_role(node, rng),
                    _ => self.corrupt(start, node, rng),
                }
                if !rng.one_in(3) {
                    break;
                }
            },
            Plan::BuiltIn(_) if rng.one_in(8) => {
                (*plan, *seed) = (self.random_plan(rng), rng.next_u64());
            }
            Plan::BuiltIn(_) => self.corrupt_some(start, rng),
        }
        mutant
    }

    /// Corrupts 1, 2, 4 or more nodes, up to an eighth of a large network. Each size is as likely.
    pub(super) fn corrupt_some(&self, start: &mut [A::State], rng: &mut Rng) {
        if start.is_empty() {
            return;
        }
        let most = (start.len() / 8).max(2);
        for _ in 0..1_u32 << rng.below(u64::from(most.ilog2()) + 1) {
            self.corrupt(start, self.any_node(rng), rng);
        }
    }

    fn any_node(&self, rng: &mut Rng) -> NodeIndex {
        NodeIndex(rng.below(self.network.node_count() as u64) as u32)
    }

    fn corrupt(&self, start: &mut [A::State], node: NodeIndex, rng: &mut Rng) {
        let noise = &mut Noise::new(self.network, node, rng.next_u64());
        start[node.get()] = self.algorithm.arbitrary_state(noise);
    }
}

fn random_built_in(concurrency: Concurrency, rng: &mut Rng) -> DaemonKind {
    use DaemonKind::{Central, LocallyCentral, RoundRobin, Synchronous};
    let kinds = match concurrency {
        Concurrency::Central => &[Central, RoundRobin][..],
        Concurrency::LocallyCentral => &[Central, RoundRobin, LocallyCentral],
        // It ends a round with every step, and is the slowest more often than any other.
        Concurrency::Distributed if !rng.one_in(3) => return Synchronous,
        Concurrency::Distributed => DaemonKind::ALL,
    };
    kinds[rng.below(kinds.len() as u64) as usize]
}
