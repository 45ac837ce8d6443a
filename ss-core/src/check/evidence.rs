//! What the search keeps of each failure, until it is time to show one.

use std::{boxed::Box, vec::Vec};

use super::explorer::Hop;
use super::limits::Stop;
use super::region::Region;
use super::space::Id;
use super::statements::Statement;
use super::trap::{Sieve, Stalls};

/// Failures are collected so that the nearest can be shown, up to this many configurations.
const MAX_KEPT: usize = 100_000;

/// How a run that breaks a property ends.
pub(super) enum Ending<'a> {
    /// No node is enabled here.
    Halt(Id),
    /// With this step.
    Step(Hop),
    /// It goes round this trap for ever, entering at one of these places.
    Cycle(Box<Region<'a>>, Vec<u32>),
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
                Ending::Halt(_) | Ending::Step(_) => 1,
            };
            self.endings.push(ending);
        }
    }

    /// Adds the traps that `sieve` still has.
    pub(super) fn add_traps(&mut self, sieve: &mut Sieve<'_, 'a>) -> Result<(), Stop> {
        while self.wants_more()
            && let Some(places) = sieve.next_trap()?
        {
            let entries = (0..places.len().min(MAX_KEPT) as u32).collect();
            self.add(Ending::Cycle(sieve.cut_out(&places)?.into(), entries));
        }
        Ok(())
    }
}

/// What the search has found so far.
#[derive(Default)]
pub(super) struct Found<'a> {
    pub(super) exits: Evidence<'a>,
    pub(super) deadlocks: Evidence<'a>,
    pub(super) livelocks: Evidence<'a>,
    pub(super) restless: Evidence<'a>,
    pub(super) statements: Vec<Statement<'a>>,
    /// Among the illegitimate configurations.
    pub(super) stalls: Stalls,
    /// Some cycle has an illegitimate configuration, so no number of steps is enough.
    pub(super) unbounded: bool,
    pub(super) worst: u32,
    pub(super) starts: u64,
    pub(super) transitions: u64,
}
