//! The most rounds, without a copy of each configuration for each set of waiting nodes.
//!
//! This is dynamic programming over the components, last ones first. A node is *waiting* if the
//! round under way cannot end before it moves or is disabled.
//!
//! Let `r` be the most rounds of a run that begins a round in some configuration. A run that
//! arrives there in the middle of a round can take `r` or `r + 1`, the present one included. It gets
//! `r + 1` if the daemon can serve all waiting nodes and still have `r` rounds to come: we say that
//! there is *time for* that set. There is then time for each subset too. So each configuration keeps
//! `r` and only the maximal such sets (an antichain). The cost is a pass over the steps, times the
//! square of the number of those sets.
//!
//! A component with a cycle counts as one configuration. Going round it serves every node but
//! those that stay enabled throughout without moving; if there are none, rounds have no bound.

use std::ops::Range;

use super::{components, known_target};
use crate::check::explicit::daemon::CONTINUE;
use crate::check::explicit::region::as_usize;
use crate::check::explicit::search::DepthFirstSearch;
use crate::check::support::NodeSet;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Work};

#[derive(Clone, Default)]
struct Entry {
    rounds: u32,
    /// In `Rounds::sets`; empty until the configuration is worked out. Disabled nodes are in all.
    sets: Range<u32>,
}

pub(super) struct Rounds<'a> {
    entries: List<'a, Entry>,
    sets: List<'a, NodeSet>,
}

impl Rounds<'_> {
    pub(super) fn at_start(&self, id: usize) -> u64 {
        self.entries[id].rounds.into()
    }

    pub(super) fn has_time_for(&self, id: usize, waiting: NodeSet) -> bool {
        self.sets[as_usize(&self.entries[id].sets)].iter().any(|set| waiting & !set == 0)
    }
}

/// Adds `new` to sets none of which contains another.
fn keep_largest(sets: &mut List<'_, NodeSet>, new: NodeSet) -> Result<(), Cutoff> {
    if sets.iter().any(|set| new & !set == 0) {
        return Ok(());
    }
    sets.retain(|set| set & !new != 0);
    sets.push(new)
}

impl<'a> DepthFirstSearch<'a> {
    /// `None` if there is no most.
    pub(super) fn most_rounds(&mut self) -> Result<Option<Rounds<'a>>, Cutoff> {
        let meter = self.meter;
        let mut entries = List::filled(meter, self.marks.len(), Entry::default())?;
        let mut sets = List::filled(meter, 1, NodeSet::MAX)?;
        // A round that has begun counts, whoever is waiting when the run becomes legitimate.
        for (entry, _) in
            entries.iter_mut().zip(self.marks.iter()).filter(|(_, mark)| mark.is_legitimate())
        {
            entry.sets = 0..1;
        }
        let mut served = List::new(meter);
        for members in components(&self.finished) {
            let (mut starved, mut rounds) = (NodeSet::MAX, 0);
            served.truncate(0);
            for member in members {
                self.explorer.visit(member.id)?;
                let enabled = self.explorer.at.here.enabled;
                starved &= enabled;
                let _ = self.explorer.successors(|mut edge| {
                    let next = &entries[known_target(&mut edge)?];
                    if next.sets.is_empty() {
                        starved &= !edge.movers();
                    } else if next.rounds >= rounds {
                        if next.rounds > rounds {
                            served.truncate(0);
                            rounds = next.rounds;
                        }
                        meter.work((next.sets.len() * served.len()) as Work)?;
                        let now = edge.movers() | !enabled;
                        for later in &sets[as_usize(&next.sets)] {
                            keep_largest(&mut served, now | later)?;
                        }
                    }
                    CONTINUE
                })?;
            }
            if starved == 0 {
                return Ok(None);
            }
            if served.iter().any(|set| starved & !set == 0) {
                // There is time for a whole round more, and so for nobody beyond it.
                served.truncate(1);
                (served[0], rounds) = (0, rounds + 1);
            }
            let first = sets.end();
            served.iter().try_for_each(|set| sets.push(set | !starved))?;
            for member in members {
                entries[member.id as usize] = Entry { rounds, sets: first..sets.end() };
            }
        }
        Ok(Some(Rounds { entries, sets }))
    }
}
