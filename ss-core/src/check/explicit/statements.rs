//! Deciding the statements of a [`Behaviour`](crate::behaviour::Behaviour).
//!
//! A run breaks "again and again" by ending, or by staying in a trap, where the event cannot
//! happen. It breaks "in the end always" by ending where the predicate fails, or by going round a
//! trap with such a configuration. The statements about single steps are asked of each step, and
//! "leads to" takes a search of its own, in `leads_to`.

use std::{ops::Range, vec::Vec};

use super::daemon::{BREAK, CONTINUE};
use super::evidence::{Ending, Evidence};
use super::explorer::{Edge, Explorer, Hop};
use super::region::Region;
use super::rules::{GOAL, PREMISE};
use super::space::Id;
use super::trap::TrapFinder;
use crate::behaviour::Claim;
use crate::check::Failure;
use crate::check::support::meter::Cutoff;

/// The method of `Behaviour` that made a statement.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    EveryStep,
    AgainAndAgain,
    InTheEndAlways,
    Closed,
    LeadsTo,
    Decreases,
}

impl Kind {
    pub(super) fn failure(self) -> Failure {
        match self {
            Self::EveryStep | Self::Closed | Self::Decreases => Failure::ForbiddenStep,
            Self::AgainAndAgain => Failure::NeverAgain,
            Self::InTheEndAlways => Failure::NeverSettles,
            Self::LeadsTo => Failure::NeverReached,
        }
    }
}

/// One statement, and what has been found against it.
pub(super) struct Statement<'a> {
    number: usize,
    pub(super) kind: Kind,
    /// For a statement about each node, how many there are.
    nodes: Option<usize>,
    /// The first node found to fail it. Only that node's failures are kept.
    pub(super) culprit: Option<usize>,
    pub(super) evidence: Evidence<'a>,
    /// Whether some configuration or step was subject to it.
    pub(super) has_applied: bool,
}

impl<'a> Statement<'a> {
    pub(super) fn new<S, W>(number: usize, claim: &Claim<'_, S, W>, nodes: usize) -> Self {
        let (kind, nodes) = match claim {
            Claim::EveryStep(_) => (Kind::EveryStep, None),
            Claim::AgainAndAgain(_) => (Kind::AgainAndAgain, None),
            Claim::AgainAndAgainAtEachNode(_) => (Kind::AgainAndAgain, Some(nodes)),
            Claim::InTheEndAlways(_) => (Kind::InTheEndAlways, None),
            Claim::Closed(_) => (Kind::Closed, None),
            Claim::LeadsTo { .. } => (Kind::LeadsTo, None),
            Claim::Decreases { .. } => (Kind::Decreases, None),
        };
        Self {
            number,
            kind,
            nodes,
            culprit: None,
            evidence: Evidence::default(),
            has_applied: false,
        }
    }

    /// If it has had nothing to speak of, what was lacking.
    pub(super) fn vacuity(&self) -> Option<&'static str> {
        match self.kind {
            _ if self.has_applied => None,
            Kind::EveryStep => Some("no step stays among legitimate configurations"),
            Kind::Closed => Some("the predicate never holds"),
            Kind::LeadsTo => Some("the premise never holds"),
            Kind::Decreases => Some("it applies to no step"),
            Kind::AgainAndAgain | Kind::InTheEndAlways => None,
        }
    }

    /// Whether it is a statement about how runs end, in a terminal configuration or in a cycle, and a
    /// counterexample is still wanted. Only then need the search show it those.
    pub(super) fn watches_ends(&self) -> bool {
        matches!(self.kind, Kind::AgainAndAgain | Kind::InTheEndAlways)
            && self.evidence.wants_more()
    }

    /// A statement's test answers with one bit, or with one for each node. These are the bits to look
    /// at: all of them until a node has failed, and then only that node's.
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

    /// Looks at the steps that leave `from`. `legitimacy` says whether a configuration is
    /// legitimate, or gives `None` if the search has not seen it.
    pub(super) fn look_at_steps(
        &mut self,
        explorer: &mut Explorer<'a>,
        from: Id,
        legitimacy: &dyn Fn(Id) -> Option<bool>,
    ) -> Result<(), Cutoff> {
        let (number, kind) = (self.number, self.kind);
        let counts = |id: Id| match kind {
            Kind::EveryStep => legitimacy(id) == Some(true),
            Kind::Closed | Kind::Decreases => legitimacy(id).is_some(),
            Kind::AgainAndAgain | Kind::InTheEndAlways | Kind::LeadsTo => false,
        };
        if !counts(from) || !self.evidence.wants_more() {
            return Ok(());
        }
        explorer.visit(from)?;
        if kind == Kind::Closed {
            if explorer.at.test_at_rest(number) & GOAL == 0 {
                return Ok(());
            }
            self.has_applied = true;
        }
        let mut forbidden = None;
        let mut look = |mut edge: Edge<'_, 'a>| {
            let Some(to) = edge.target().filter(|&to| counts(to)) else { return CONTINUE };
            let answer = edge.test(number)?;
            self.has_applied |= answer & PREMISE != 0;
            if answer == PREMISE {
                forbidden = Some(Hop { from, to, moves: edge.outcomes.into() });
                return BREAK;
            }
            CONTINUE
        };
        let _ = match kind {
            // A predicate sees only where a step leads, so one step to each successor is enough.
            Kind::Closed => explorer.successors(look),
            _ => explorer.every_decision(|_| true, |mut decision| decision.edges(&mut look)),
        }?;
        forbidden.into_iter().for_each(|hop| self.evidence.add(Ending::Step(hop)));
        Ok(())
    }

    /// Looks for traps in `region`, which must have every decision. If `is_daemon_random`, it must be
    /// a bottom component.
    pub(super) fn look_at_cycles(
        &mut self,
        explorer: &mut Explorer<'a>,
        region: &Region<'a>,
        finder: &mut TrapFinder<'_, 'a>,
        is_daemon_random: bool,
    ) -> Result<(), Cutoff> {
        if !self.watches_ends() {
            return Ok(());
        }
        if self.kind == Kind::AgainAndAgain {
            let events = region.events(explorer, self.number)?;
            for bit in self.bits() {
                // A random daemon takes every step, also one that a hopeless check has left out.
                let may_happen = || {
                    region.meter.excess().is_some()
                        || events.iter().any(|event| event >> bit & 1 == 1)
                };
                if is_daemon_random && may_happen() {
                    continue;
                }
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
