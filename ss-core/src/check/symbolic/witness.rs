//! From a run of configurations to a counterexample, which also names the nodes and rules of each step.

use std::vec::Vec;

use super::rules::{Instance, Watched};
use super::runs::{Hop, Run};
use crate::check::answer::StateNumber;
use crate::check::support::meter::Cutoff;
use crate::check::{CheckError, Counterexample, Failure, Scheduler, Transition};
use crate::model::activation::Activation;

impl Instance<'_> {
    pub(super) fn spell_out(
        &self,
        run: &Run<'_>,
        scheduler: Scheduler,
    ) -> Result<Counterexample<StateNumber>, Cutoff> {
        let (mut from, mut steps) = (&run.start, Vec::new());
        for hop in run.hops.iter() {
            steps.push(self.moves_of(from, hop, scheduler)?);
            from = &hop.to;
        }
        let is_cycle = matches!(run.failure, Failure::Livelock | Failure::NeverSilent);
        Ok(Counterexample {
            failure: run.failure,
            statement: None,
            node: None,
            ids: self.ids.into(),
            start: run.start.clone(),
            path_len: if is_cycle { 0 } else { steps.len() },
            steps,
        })
    }

    /// Runs the rules again to find the moves that make `hop`.
    fn moves_of(
        &self,
        from: &[StateNumber],
        hop: &Hop<'_>,
        scheduler: Scheduler,
    ) -> Result<Vec<Transition<StateNumber>>, Cutoff> {
        let mut step = Vec::new();
        for (node, &id) in self.ids.iter().enumerate() {
            let (before, after, mut moves) = (from[node], hop.to[node], Vec::new());
            self.rules
                .moves(&Watched::new(from), node, &mut |rule, next| moves.push((rule, next)))?;
            let must_move = before != after || scheduler.moves_all() && !moves.is_empty();
            // A step that changes nothing still needs one node to make it.
            let may_idle =
                from == hop.to && step.is_empty() && hop.mover.is_none_or(|mover| mover == node);
            match moves.iter().position(|&(_, next)| next == after) {
                Some(choice) if must_move || may_idle => {
                    let activation =
                        Activation { node: id, choice: choice as u32, draws: Vec::new() };
                    step.push(Transition { activation, rule: moves[choice].0, before, after });
                }
                None if must_move => return Err(CheckError::Unrepeatable.into()),
                _ => {}
            }
        }
        if step.is_empty() { Err(CheckError::Unrepeatable.into()) } else { Ok(step) }
    }
}
