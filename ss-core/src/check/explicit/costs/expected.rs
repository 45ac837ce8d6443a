//! The expected steps to legitimacy, against the daemon that makes them most, or the random one.

use std::format;

use super::chain::Chain;
use super::{components, known_target};
use crate::check::CheckError;
use crate::check::explicit::daemon::CONTINUE;
use crate::check::explicit::explorer::Decision;
use crate::check::explicit::search::DepthFirstSearch;
use crate::check::explicit::space::Id;
use crate::check::support::memory::List;
use crate::check::support::meter::Cutoff;

impl DepthFirstSearch<'_> {
    /// The figure and its start; `None` if it overflows. No daemon must be able to stall.
    pub(super) fn most_expected_steps(&mut self) -> Result<Option<(f64, Id)>, Cutoff> {
        let mut expected = List::filled(self.meter, self.marks.len(), 0.0)?;
        let (mut chain, mut members) = (Chain::new(self.meter), List::new(self.meter));
        for component in components(&self.finished) {
            members.truncate(0);
            component.iter().try_for_each(|member| members.push(member.id as usize))?;
            members.sort_unstable();
            chain.clear();
            for &id in members.iter() {
                self.explorer.visit(id as Id)?;
                let mut decisions = 0;
                let add = |mut decision: Decision<'_, '_>| {
                    let _ = decision.edges(|mut edge| {
                        let (to, chance) = (known_target(&mut edge)?, edge.probability());
                        match members.binary_search(&to) {
                            Ok(place) => chain.add_link(place as u32, chance)?,
                            Err(_) => chain.add_exit(expected[to], chance),
                        }
                        CONTINUE
                    })?;
                    decisions += 1;
                    if self.is_daemon_random { CONTINUE } else { chain.end_choice(1).and(CONTINUE) }
                };
                if self.is_daemon_random {
                    // Decisions with the same effect each have their chance, so none is left out.
                    let _ = self.explorer.every_decision(|_| true, add)?;
                    chain.end_choice(decisions)?;
                } else {
                    let _ = self.explorer.decisions(|_| true, add)?;
                }
                chain.end_place()?;
            }
            for (&id, &steps) in members.iter().zip(chain.solve()?) {
                if !steps.is_finite() {
                    return Ok(None);
                }
                expected[id] = steps;
            }
        }
        let steps = |start: &Id| expected[*start as usize];
        let start = self.starts().rev().max_by(|a, b| steps(a).total_cmp(&steps(b)));
        let start = start.ok_or(CheckError::NoStarts)?;
        // The last digits are rounding errors, which would turn 12 into 11.999999999999996.
        Ok(format!("{:.11e}", steps(&start)).parse().ok().map(|steps| (steps, start)))
    }
}
