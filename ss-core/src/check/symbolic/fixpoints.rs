//! Where a run can go on for ever.

use std::vec::Vec;

use super::diagram::{Configurations, Steps};
use super::system::System;
use crate::check::support::meter::Stop;
use crate::check::{Fairness, Scheduler};

/// A node that fairness may force to move, and its steps.
pub(super) struct Duty<'a> {
    pub(super) node: usize,
    pub(super) steps: Steps<'a>,
}

impl<'a> System<'a> {
    /// Shrinks `set` to where some run never leaves it. `each` sees every pass's set: first all of
    /// it, then where a run can make one step within it, and so on.
    pub(super) fn endless(
        &self,
        mut set: Configurations<'a>,
        mut each: impl FnMut(&Configurations<'a>) -> Result<(), Stop>,
    ) -> Result<Configurations<'a>, Stop> {
        while !set.is_empty() {
            each(&set)?;
            let lasting = set.and(&self.steps.before(&set)?)?;
            if lasting == set {
                break;
            }
            set = lasting;
        }
        Ok(set)
    }

    pub(super) fn duties(&self, fairness: Fairness) -> Result<Vec<Duty<'a>>, Stop> {
        if fairness == Fairness::Unfair || self.scheduler == Scheduler::Synchronous {
            return Ok(Vec::new());
        }
        let duty = |&node: &usize| Ok(Duty { node, steps: self.steps_of(node)? });
        self.layout.order.iter().map(duty).collect()
    }

    /// Shrinks an [`endless`](Self::endless) set until every part of it that no step within it
    /// leaves has a fair cycle. No fair cycle is lost.
    pub(super) fn fairly_endless(
        &self,
        mut set: Configurations<'a>,
        fairness: Fairness,
        duties: &[Duty<'a>],
    ) -> Result<Configurations<'a>, Stop> {
        let (mut turns, mut met_in_a_row) = (duties.iter().cycle(), 0);
        while let Some(duty) =
            turns.next().filter(|_| met_in_a_row < duties.len() && !set.is_empty())
        {
            let moves = set.and(&duty.steps.before(&set)?)?;
            let rests = set.minus(&self.enabled[duty.node])?;
            let fair = match fairness {
                Fairness::Strong => self.leading_to(&moves, &set)?.or(&rests)?,
                _ => self.leading_to(&moves.or(&rests)?, &set)?,
            };
            if fair == set {
                met_in_a_row += 1;
            } else {
                (set, met_in_a_row) = (self.endless(fair, |_| Ok(()))?, 0);
            }
        }
        Ok(set)
    }

    /// Where a run can reach `targets` without leaving `within`.
    pub(super) fn leading_to(
        &self,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Stop> {
        let mut reached = targets.clone();
        while reached != *within {
            let more = reached.or(&self.steps.before(&reached)?.and(within)?)?;
            if more == reached {
                break;
            }
            reached = more;
        }
        Ok(reached)
    }
}
