//! The cycles of illegitimate configurations, without counting the steps that lead there.
//!
//! Pass k of EG (see `fixpoints`) holds the configurations that can make k more steps. Such sets
//! count across the whole network, which makes their diagrams large. This search counts only the
//! moves of one node, and leaves all other steps to saturation. Every cycle moves some node, so for
//! one node i after the other:
//!
//! 1. Begin with the illegitimate configurations as Z.
//! 2. Repeat `Z ← pre*(pre_i(Z))`, where `pre_i` goes back over a move of i and `pre*` over any
//!    steps. Pass k holds the configurations from which i can move k times before legitimacy.
//! 3. If Z ends empty, i moves in no illegitimate cycle. Otherwise Z has all those in which it does.
//! 4. Either way, *freeze* i: leave out its moves from then on. A frozen node cuts a ring into a
//!    chain, so the later nodes cost little.
//!
//! Closure must hold. It makes a path that ends illegitimate so throughout, and hence nothing needs
//! to keep `pre*` within a set. The same search works forward, from all configurations.
//!
//! **The race.** The direction and the next node can change the cost a hundredfold, and no choice is
//! best on all networks. So four searches take turns: both directions, for the highest and the lowest
//! node that is left in the order of the levels. The first to end decides. The next turn goes to the
//! one that has done the least work, which is counted and not timed, so that the result is the same on
//! every machine. A racer that needs r times the work of another for the same passes gets only 1/r² of
//! a share from then on. It is never dropped, as the other's passes may turn dear later.

use std::collections::VecDeque;
use std::vec::Vec;

use super::diagram::{Configurations, Steps};
use super::reach::Reach;
use super::system::System;
use crate::check::support::meter::{Cutoff, Work};

/// The least work that a turn may take.
const SHORTEST_TURN: Work = 1 << 12;

/// No racer's share of the work is less than the leader's divided by this.
const MAX_HANDICAP: u64 = 16;

pub(super) struct CycleSearch<'s, 'a> {
    system: &'s System<'a>,
    legitimate: &'s Configurations<'a>,
    forward: Reach<'a>,
    backward: Reach<'a>,
    /// The nodes that are not frozen, from the top level down.
    nodes: VecDeque<usize>,
}

/// Step 2, for one node and one direction.
struct Racer<'r, 'a> {
    node: usize,
    reach: &'r Reach<'a>,
    /// The steps in which the node moves.
    steps: Steps<'a>,
    /// Z. No step of `reach` leads out of it.
    set: Configurations<'a>,
    /// Its illegitimate part.
    suspects: Configurations<'a>,
    passes: usize,
    work: Work,
    /// Each unit of its work counts as so many.
    handicap: u64,
}

impl<'s, 'a> CycleSearch<'s, 'a> {
    /// `legitimate` must be closed, and the scheduler must let a node move alone.
    pub(super) fn new(
        system: &'s System<'a>,
        legitimate: &'s Configurations<'a>,
    ) -> Result<Self, Cutoff> {
        let forward = Reach::forward(system)?;
        let nodes = system.layout.order.iter().copied().collect();
        Ok(Self { system, legitimate, backward: forward.reversed()?, forward, nodes })
    }

    /// The next set of illegitimate configurations that has a cycle. Every illegitimate cycle lies
    /// within one of the sets that come before `None`.
    pub(super) fn next_set(&mut self) -> Result<Option<Configurations<'a>>, Cutoff> {
        while !self.nodes.is_empty() {
            let (node, suspects) = self.race()?;
            self.nodes.retain(|&other| other != node);
            self.forward.freeze(self.system, node)?;
            self.backward.freeze(self.system, node)?;
            if !suspects.is_empty() {
                return Ok(Some(suspects));
            }
        }
        Ok(None)
    }

    /// Some node that is not frozen, and a set with all the illegitimate cycles that move it.
    fn race(&self) -> Result<(usize, Configurations<'a>), Cutoff> {
        let mut racers = self.racers()?;
        // By pass, the work that it took the first racer to get through it.
        let mut records: Vec<Work> = Vec::new();
        loop {
            let racer = racers
                .iter_mut()
                .min_by_key(|racer| racer.work * racer.handicap)
                .expect("a node is left");
            let pass = racer.passes;
            if self.take_turn(racer)? {
                return Ok((racer.node, racer.suspects.clone()));
            }
            if let Some(&record) = records.get(pass) {
                let lag = racer.work as f64 / record as f64;
                racer.handicap = ((lag * lag) as u64).clamp(racer.handicap, MAX_HANDICAP);
            } else if racer.passes > pass {
                records.push(racer.work.max(SHORTEST_TURN));
            }
        }
    }

    fn racers(&self) -> Result<Vec<Racer<'_, 'a>>, Cutoff> {
        let everything = self.system.layout.everything()?;
        let illegitimate = everything.minus(self.legitimate)?;
        let mut ends = Vec::from_iter(self.nodes.front().into_iter().chain(self.nodes.back()));
        ends.dedup();
        let mut racers = Vec::new();
        for &node in ends {
            for (reach, set) in [(&self.backward, &illegitimate), (&self.forward, &everything)] {
                let steps = reach.steps_of(self.system, node)?;
                let (set, suspects) = (set.clone(), illegitimate.clone());
                racers.push(Racer {
                    node,
                    reach,
                    steps,
                    set,
                    suspects,
                    passes: 0,
                    work: 0,
                    handicap: 1,
                });
            }
        }
        Ok(racers)
    }

    /// Tries one pass, and says whether that was the racer's last. A pass is broken off once it has
    /// cost as much as all earlier turns, so that a bad choice cannot hold up the others.
    fn take_turn(&self, racer: &mut Racer<'_, 'a>) -> Result<bool, Cutoff> {
        let meter = self.system.layout.meter;
        let began = meter.work_done();
        let deadline = began + racer.work.max(SHORTEST_TURN);
        if let Some(set) = racer.reach.closure_after(&racer.steps, &racer.set, deadline)? {
            let suspects = set.minus(self.legitimate)?;
            let is_last = suspects.is_empty() || suspects == racer.suspects;
            (racer.set, racer.suspects, racer.passes) = (set, suspects, racer.passes + 1);
            if is_last {
                return Ok(true);
            }
        }
        racer.work += meter.work_done() - began;
        Ok(false)
    }
}
