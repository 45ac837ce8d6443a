//! Deciding the statements of a [`Behaviour`](crate::behaviour::Behaviour).
//!
//! A run breaks "again and again" by ending, or by staying in a trap, where the event cannot
//! happen. It breaks "in the end always" by ending where the predicate fails, or by going round a
//! trap with such a configuration.

use std::{ops::Range, vec::Vec};

use super::daemon::{BREAK, CONTINUE};
use super::evidence::{Ending, Evidence};
use super::explorer::{Explorer, Hop};
use super::region::Region;
use super::space::Id;
use super::trap::TrapFinder;
use crate::behaviour::Claim;
use crate::check::Failure;
use crate::check::support::meter::Stop;

/// One statement, and what has been found against it.
pub(super) struct Statement<'a> {
    number: usize,
    /// How it can fail, which tells its kind.
    pub(super) failure: Failure,
    /// For a statement about each node, how many there are.
    nodes: Option<usize>,
    /// The first node found to fail it. Only that node's failures are kept.
    pub(super) culprit: Option<usize>,
    pub(super) evidence: Evidence<'a>,
}

impl<'a> Statement<'a> {
    pub(super) fn new<S, W>(number: usize, claim: &Claim<'_, S, W>, nodes: usize) -> Self {
        let (failure, nodes) = match claim {
            Claim::EveryStep(_) => (Failure::ForbiddenStep, None),
            Claim::AgainAndAgain(_) => (Failure::NeverAgain, None),
            Claim::AgainAndAgainAtEachNode(_) => (Failure::NeverAgain, Some(nodes)),
            Claim::InTheEndAlways(_) => (Failure::NeverSettles, None),
        };
        Self { number, failure, nodes, culprit: None, evidence: Evidence::default() }
    }

    /// Whether it may still learn from how a run goes on in the end.
    pub(super) fn watches_ends(&self) -> bool {
        self.failure != Failure::ForbiddenStep && self.evidence.wants_more()
    }

    /// The bits of the statement's test that are still of interest.
    fn bits(&self) -> Range<usize> {
        self.culprit.map_or(0..self.nodes.unwrap_or(1), |node| node..node + 1)
    }

    fn blame(&mut self, bit: usize) {
        self.culprit = self.nodes.and(Some(bit));
    }

    /// Looks at the visited configuration `id`, in which no node is enabled.
    pub(super) fn look_at_end(&mut self, explorer: &Explorer<'a>, id: Id) {
        if self.watches_ends() {
            let passed = explorer.at.test_at_rest(self.number);
            if let Some(bit) = self.bits().find(|bit| passed >> bit & 1 == 0) {
                self.blame(bit);
                self.evidence.add(Ending::Halt(id));
            }
        }
    }

    /// Looks at the steps from the legitimate `from` to other legitimate configurations.
    pub(super) fn look_at_steps(
        &mut self,
        explorer: &mut Explorer<'a>,
        from: Id,
        is_legitimate: impl Fn(Id) -> bool,
    ) -> Result<(), Stop> {
        if self.failure != Failure::ForbiddenStep || !self.evidence.wants_more() {
            return Ok(());
        }
        explorer.visit(from)?;
        let mut forbidden = None;
        let _ = explorer.every_decision(
            |_| true,
            |mut decision| {
                decision.edges(|mut edge| {
                    if let Some(to) = edge.target().filter(|&to| is_legitimate(to))
                        && edge.test(self.number)? == 0
                    {
                        forbidden = Some(Hop { from, to, moves: edge.outcomes.into() });
                        return BREAK;
                    }
                    CONTINUE
                })
            },
        )?;
        forbidden.into_iter().for_each(|hop| self.evidence.add(Ending::Step(hop)));
        Ok(())
    }

    /// Looks for traps in `region`, which must have every decision.
    pub(super) fn look_at_cycles(
        &mut self,
        explorer: &mut Explorer<'a>,
        region: &Region<'a>,
        finder: &mut TrapFinder<'_, 'a>,
    ) -> Result<(), Stop> {
        if !self.watches_ends() {
            return Ok(());
        }
        if self.failure == Failure::NeverAgain {
            let events = region.events(explorer, self.number)?;
            for bit in self.bits() {
                finder.restart(|arrow| events[arrow] >> bit & 1 == 0);
                // Running out of memory later must not leave a trap without its node.
                let added = self.evidence.add_traps(finder);
                if !self.evidence.is_empty() {
                    self.blame(bit);
                    return added;
                }
                added?;
            }
            return Ok(());
        }
        finder.restart(|_| true);
        while let Some(places) = finder.next_trap()? {
            let mut entries = Vec::new();
            for (&place, entry) in places.iter().zip(0..) {
                explorer.visit(region.places[place as usize].id)?;
                entries.extend((explorer.at.test_at_rest(self.number) == 0).then_some(entry));
            }
            if !entries.is_empty() {
                self.evidence.add(Ending::Cycle(finder.cut_out(&places)?.into(), entries));
            }
        }
        Ok(())
    }
}
