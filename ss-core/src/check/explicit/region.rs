//! The only edges that are ever stored: those of one component that has a cycle.
//!
//! A region is a graph in flat lists, each of which has ranges into the next:
//!
//! ```text
//! places   | configuration | configuration | …     its vertices
//! arrows   | decision | decision | decision | …    its edges, place by place
//! moves    | outcome | outcome | …                 what each decision picks
//! targets  | place | place | place | …             where the dice can then lead
//! ```

use std::collections::VecDeque;
use std::{ops::Range, vec, vec::Vec};

use super::daemon::{BREAK, CONTINUE};
use super::explorer::{Decision, Explorer, Hop};
use super::rules::NumberedMove;
use super::space::Id;
use crate::check::Fairness;
use crate::check::support::NodeSet;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter};

/// A configuration in a region.
pub(super) struct Place {
    pub(super) id: Id,
    pub(super) enabled: NodeSet,
    arrows: Range<u32>,
}

/// A decision that stays in the region however the dice fall.
pub(super) struct Arrow {
    pub(super) from: u32,
    pub(super) movers: NodeSet,
    moves: Range<u32>,
    targets: Range<u32>,
}

pub(super) struct Region<'a> {
    pub(super) meter: &'a Meter<'a>,
    pub(super) places: List<'a, Place>,
    pub(super) arrows: List<'a, Arrow>,
    moves: List<'a, u32>,
    pub(super) targets: List<'a, u32>,
}

pub(super) fn as_usize(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

impl<'a> Region<'a> {
    fn new(meter: &'a Meter<'a>) -> Self {
        Self {
            meter,
            places: List::new(meter),
            arrows: List::new(meter),
            moves: List::new(meter),
            targets: List::new(meter),
        }
    }

    /// The region of `members`, in which `place_of` finds a configuration. Unless it must be
    /// `whole`, it leaves out the decisions that only a statement could tell from others.
    pub(super) fn of(
        explorer: &mut Explorer<'a>,
        members: &[Id],
        whole: bool,
        place_of: impl Fn(Id) -> Option<u32>,
    ) -> Result<Self, Cutoff> {
        // A move to a state that no member has must leave the region, as must every decision with
        // that move. A 64-bit Bloom filter of each node's states rules out most such moves early.
        let mut row = explorer.at.here.row.clone();
        let mut present = vec![0_u64; row.len()];
        for &id in members {
            explorer.at.space.load(id, &mut row);
            present.iter_mut().zip(&row).for_each(|(bits, state)| *bits |= 1 << (state % 64));
        }
        let may_stay = |outcomes: &[NumberedMove]| {
            outcomes.iter().all(|outcome| present[outcome.node] >> (outcome.state % 64) & 1 == 1)
        };

        let mut region = Self::new(explorer.at.meter);
        for &id in members {
            explorer.visit(id)?;
            let add = |mut decision: Decision<'_, 'a>| {
                let first_target = region.targets.end();
                let flow = decision.edges(|mut edge| match edge.target().and_then(&place_of) {
                    Some(place) => region.targets.push(place).and(CONTINUE),
                    None => BREAK,
                })?;
                if flow.is_break() {
                    region.targets.truncate(first_target as usize);
                    return CONTINUE;
                }
                region.add_arrow(decision.movers(), decision.moves, first_target).and(CONTINUE)
            };
            let _ = if whole {
                explorer.every_decision(may_stay, add)
            } else {
                explorer.decisions(may_stay, add)
            }?;
            region.add_place(id, explorer.at.here.enabled)?;
        }
        Ok(region)
    }

    /// Adds an arrow of the next place, whose targets have just been added.
    fn add_arrow(
        &mut self,
        movers: NodeSet,
        moves: &[u32],
        first_target: u32,
    ) -> Result<(), Cutoff> {
        let first_move = self.moves.end();
        moves.iter().try_for_each(|&one| self.moves.push(one))?;
        self.arrows.push(Arrow {
            from: self.places.end(),
            movers,
            moves: first_move..self.moves.end(),
            targets: first_target..self.targets.end(),
        })
    }

    /// Adds a place, whose arrows have just been added.
    fn add_place(&mut self, id: Id, enabled: NodeSet) -> Result<(), Cutoff> {
        let first_arrow = self.places.last().map_or(0, |last| last.arrows.end);
        self.places.push(Place { id, enabled, arrows: first_arrow..self.arrows.end() })
    }

    pub(super) fn arrows_of(&self, place: u32) -> Range<usize> {
        as_usize(&self.places[place as usize].arrows)
    }

    pub(super) fn targets_of(&self, arrow: usize) -> &[u32] {
        &self.targets[as_usize(&self.arrows[arrow].targets)]
    }

    fn moves_of(&self, arrow: usize) -> &[u32] {
        &self.moves[as_usize(&self.arrows[arrow].moves)]
    }

    /// For each arrow, the bits that a statement's test gives for any way that the dice can fall.
    pub(super) fn events(
        &self,
        explorer: &mut Explorer<'a>,
        statement: usize,
    ) -> Result<List<'a, NodeSet>, Cutoff> {
        let mut events = List::filled(self.meter, self.arrows.len(), 0)?;
        for place in self.places.iter() {
            explorer.visit(place.id)?;
            for arrow in as_usize(&place.arrows) {
                let _ = explorer.decision(self.moves_of(arrow))?.edges(|mut edge| {
                    events[arrow] |= edge.test(statement)?;
                    CONTINUE
                })?;
            }
        }
        Ok(events)
    }

    /// A copy of the sorted `places` with their `kept` arrows, none of which leaves them.
    pub(super) fn part(&self, places: &[u32], kept: &[bool]) -> Result<Self, Cutoff> {
        let mut part = Self::new(self.meter);
        for &place in places {
            for arrow in self.arrows_of(place).filter(|&arrow| kept[arrow]) {
                let first_target = part.targets.end();
                for &target in self.targets_of(arrow) {
                    part.targets.push(places.partition_point(|&other| other < target) as u32)?;
                }
                part.add_arrow(self.arrows[arrow].movers, self.moves_of(arrow), first_target)?;
            }
            let Place { id, enabled, .. } = self.places[place as usize];
            part.add_place(id, enabled)?;
        }
        Ok(part)
    }

    /// A short cycle through `home` that has this `fairness`. The region must be a trap.
    ///
    /// It walks to the nearest step that serves a starved node until none is left, and then home.
    pub(super) fn cycle_from(&self, home: u32, fairness: Fairness) -> Vec<Hop> {
        let enabled = |place: u32| self.places[place as usize].enabled;
        let id = |place: u32| self.places[place as usize].id;
        let mut starved = if fairness == Fairness::Unfair { 0 } else { enabled(home) };
        let relieved = |arrow: usize, to: u32| {
            self.arrows[arrow].movers | if fairness == Fairness::Weak { !enabled(to) } else { 0 }
        };
        let (mut at, mut cycle, mut served) = (home, Vec::new(), 0);
        while starved != 0 || at != home || cycle.is_empty() {
            let is_goal = |arrow, to| {
                if starved == 0 { to == home } else { relieved(arrow, to) & starved != 0 }
            };
            for (arrow, to) in self.shortest_way(at, is_goal) {
                cycle.push(Hop { from: id(at), to: id(to), moves: self.moves_of(arrow).into() });
                served |= relieved(arrow, to);
                if fairness == Fairness::Strong {
                    starved |= enabled(to);
                }
                starved &= !served;
                at = to;
            }
        }
        cycle
    }

    /// The arrows, each with its target, up to the nearest one that `is_goal`. A trap is strongly
    /// connected and fair, so there always is one.
    fn shortest_way(&self, from: u32, is_goal: impl Fn(usize, u32) -> bool) -> Vec<(usize, u32)> {
        let mut came_by: Vec<Option<u32>> = vec![None; self.places.len()];
        let mut queue = VecDeque::from([from]);
        while let Some(mut at) = queue.pop_front() {
            for arrow in self.arrows_of(at) {
                for &to in self.targets_of(arrow) {
                    if is_goal(arrow, to) {
                        let mut way = vec![(arrow, to)];
                        while let Some(arrow) = came_by[at as usize] {
                            way.push((arrow as usize, at));
                            at = self.arrows[arrow as usize].from;
                        }
                        way.reverse();
                        return way;
                    }
                    if to != from && came_by[to as usize].is_none() {
                        came_by[to as usize] = Some(arrow as u32);
                        queue.push_back(to);
                    }
                }
            }
        }
        unreachable!("a trap is strongly connected")
    }
}
