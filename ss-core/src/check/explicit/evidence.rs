//! What the search keeps of each failure, until it is time to show one.

use std::{boxed::Box, vec::Vec};

use super::explorer::Hop;
use super::region::Region;
use super::space::Id;
use super::trap::TrapFinder;
use crate::check::support::meter::Cutoff;

/// Failures are collected so that the nearest can be shown, up to this many configurations.
const MAX_KEPT: usize = 100_000;

/// A run, in numbers.
pub(super) struct Route {
    pub(super) start: Id,
    pub(super) hops: Vec<Hop>,
    /// The hops from here on are a cycle.
    pub(super) path_len: usize,
}

/// How a run that breaks a property ends.
pub(super) enum Ending<'a> {
    /// No node is enabled here.
    Halt(Id),
    /// With this step.
    Step(Hop),
    /// It goes round this trap for ever, entering at one of these places.
    Cycle(Box<Region<'a>>, Vec<u32>),
    /// With this whole run.
    Run(Route),
}

/// The ways found to break one property.
#[derive(Default)]
pub(super) struct Evidence<'a> {
    pub(super) endings: Vec<Ending<'a>>,
    size: usize,
}

impl<'a> Evidence<'a> {
    pub(super) fn is_empty(&self) -> bool {
        self.endings.is_empty()
    }

    pub(super) fn wants_more(&self) -> bool {
        self.size < MAX_KEPT
    }

    #[cold]
    pub(super) fn add(&mut self, ending: Ending<'a>) {
        if self.wants_more() {
            self.size += match &ending {
                Ending::Cycle(trap, _) => trap.places.len(),
                Ending::Halt(_) | Ending::Step(_) | Ending::Run(_) => 1,
            };
            self.endings.push(ending);
        }
    }

    /// Adds the traps that `finder` still has.
    pub(super) fn add_traps(&mut self, finder: &mut TrapFinder<'_, 'a>) -> Result<(), Cutoff> {
        while self.wants_more()
            && let Some(places) = finder.next_trap()?
        {
            let entries = (0..places.len().min(MAX_KEPT) as u32).collect();
            self.add(Ending::Cycle(finder.cut_out(&places)?.into(), entries));
        }
        Ok(())
    }
}
