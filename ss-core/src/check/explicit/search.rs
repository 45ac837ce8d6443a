//! The depth-first pass that decides all properties: Tarjan's algorithm for strongly connected
//! components (1972), without recursion, on a graph that is generated as it goes.
//!
//! 1. `enter` evaluates a configuration and lists its successors. If it is illegitimate and no node
//!    is enabled, it is a deadlock.
//! 2. `descend` enters each new successor, and takes the low link and the worst steps of each known
//!    one. A step from a legitimate to an illegitimate configuration breaks closure.
//! 3. `leave` closes a component if its root has been reached. Only a component with a cycle can
//!    hold an endless run, so only then are its edges stored (`region`) and searched (`trap`).
//!
//! Under a random daemon a run ends up, with probability 1, in a *bottom* component: one that no
//! step leaves. It then takes every step there again and again. So step 3 looks only at those.
//!
//! If the goal must last, a configuration that meets it is only presumed legitimate. It stops being
//! so when step 2 meets an illegitimate successor. That passes up the path to the root of its
//! component, and in step 3 from the root to every member, as each can reach all others.
//!
//! Invariant: when a component is closed, all that it leads to is closed already. So the worst steps
//! of its successors are final, and the later passes for costs can go in the same order.
//!
//! Cost: time linear in the steps. Memory is 12 bytes for each configuration, and the stacks.

use std::{ops::Range, vec::Vec};

use super::daemon::{BREAK, CONTINUE};
use super::evidence::{Ending, Evidence};
use super::explorer::{Explorer, Hop};
use super::region::Region;
use super::rules::GOAL;
use super::space::Id;
use super::statements::{Kind, Statement};
use super::trap::{Stalls, TrapFinder};
use crate::check::question::Asked;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter, SHORT_WHILE, Work, within_limits};
use crate::check::{CheckError, Count, Fairness, Limit};

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

/// How many configurations of an unfinished search are looked through for traps.
const LAST_LOOK: usize = 1 << 12;

/// The work allowed for each thing that is still tried once a limit has been met.
pub(super) const LAST_WORK: Work = SHORT_WHILE / 8;

/// How many of a large legitimate component are looked through first.
const FIRST_LOOK: usize = 1 << 8;

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// `UNSEEN`, `FINISHED`, or the place on the component stack, from 1, which serves as Tarjan's
    /// index. Once the search has left the configuration, this is its low link.
    place: u32,
    /// The most steps to a legitimate configuration: 0 exactly if this is one.
    pub(super) worst: u32,
    /// Where the search came from; the configuration itself if it is a start.
    pub(super) parent: Id,
}

impl Mark {
    pub(super) fn is_seen(self) -> bool {
        self.place != UNSEEN
    }

    pub(super) fn is_legitimate(self) -> bool {
        self.worst == 0
    }
}

/// A configuration on the path of the depth-first search.
struct Frame {
    id: Id,
    /// Where this configuration's successors begin in `DepthFirstSearch::successors`.
    successors_from: u32,
    mark: Mark,
    low_link: u32,
    /// Some successor is still on the component stack.
    on_cycle: bool,
}

/// An illegitimate configuration, as the search finished it.
#[derive(Clone, Copy)]
pub(super) struct Finished {
    pub(super) id: Id,
    pub(super) ends_component: bool,
}

/// What the search has found so far.
#[derive(Default)]
pub(super) struct Found<'a> {
    /// Against closure.
    pub(super) exits: Evidence<'a>,
    pub(super) deadlocks: Evidence<'a>,
    pub(super) livelocks: Evidence<'a>,
    /// Against silence.
    pub(super) legitimate_cycles: Evidence<'a>,
    pub(super) statements: Vec<Statement<'a>>,
    /// Among the illegitimate configurations.
    pub(super) stalls: Stalls,
    /// Some cycle has an illegitimate configuration, so no number of steps is enough.
    pub(super) unbounded: bool,
    /// The most steps to a legitimate configuration.
    pub(super) worst: u32,
    pub(super) starts: u64,
    pub(super) configurations: u64,
    pub(super) transitions: Count,
}

pub(super) struct DepthFirstSearch<'a> {
    pub(super) explorer: Explorer<'a>,
    pub(super) fairness: Fairness,
    pub(super) is_daemon_random: bool,
    pub(super) goal_must_last: bool,
    /// Whether a limit has ended the pass.
    is_cut_short: bool,
    /// The lemma whose goal stands in for legitimacy and ends a run; see `leads_to`.
    pub(super) goal_of: Option<usize>,
    pub(super) meter: &'a Meter<'a>,
    pub(super) marks: List<'a, Mark>,
    pub(super) found: Found<'a>,
    pub(super) asked: Asked,
    /// Kept only if some cost is asked for.
    pub(super) finished: List<'a, Finished>,
    frames: List<'a, Frame>,
    successors: List<'a, Id>,
    component: List<'a, Id>,
}

impl<'a> DepthFirstSearch<'a> {
    pub(super) fn new(
        explorer: Explorer<'a>,
        fairness: Fairness,
        statements: Vec<Statement<'a>>,
        asked: Asked,
    ) -> Self {
        let meter = explorer.at.meter;
        Self {
            explorer,
            fairness,
            is_daemon_random: false,
            goal_must_last: false,
            is_cut_short: false,
            goal_of: None,
            meter,
            marks: List::new(meter),
            found: Found { statements, ..Found::default() },
            asked,
            finished: List::new(meter),
            frames: List::new(meter),
            successors: List::new(meter),
            component: List::new(meter),
        }
    }

    /// A bottom component is a strongly fair trap, so the cycles shown are strongly fair ones.
    pub(super) fn make_daemon_random(&mut self) {
        (self.is_daemon_random, self.fairness) = (true, Fairness::Strong);
    }

    /// Explores all that `row` leads to, and says whether any of it was new.
    pub(super) fn explore_from(&mut self, row: &[u32]) -> Result<bool, Cutoff> {
        self.meter.work(1)?;
        let start = self.explorer.at.space.intern(row)?;
        self.explore_from_known(start)
    }

    /// The same for a configuration that has its number.
    #[inline]
    pub(super) fn explore_from_known(&mut self, start: Id) -> Result<bool, Cutoff> {
        self.marks.resize(self.explorer.at.space.len(), Mark::default())?;
        self.found.starts += 1;
        self.marks[start as usize].parent = start;
        let is_new = !self.marks[start as usize].is_seen();
        if is_new {
            self.enter(start, start)?;
            self.descend()?;
        }
        Ok(is_new)
    }

    pub(super) fn starts(&self) -> impl DoubleEndedIterator<Item = Id> {
        let is_start = |(mark, id): &(&Mark, Id)| mark.parent == *id && mark.is_seen();
        self.marks.iter().zip(0..self.marks.end()).filter(is_start).map(|(_, id)| id)
    }

    fn descend(&mut self) -> Result<(), Cutoff> {
        while let Some(frame) = self.frames.last_mut() {
            // A successor stays on the list until it has been seen, and is then accounted for.
            let mut unseen = None;
            while let Some(&next) = self.successors[frame.successors_from as usize..].last() {
                let mark = self.marks[next as usize];
                if !mark.is_seen() {
                    unseen = Some((next, frame.id));
                    break;
                }
                self.successors.pop();
                frame.on_cycle |= mark.place != FINISHED;
                frame.low_link = frame.low_link.min(mark.place);
                if !frame.mark.is_legitimate() || self.goal_must_last && !mark.is_legitimate() {
                    frame.mark.worst = frame.mark.worst.max(mark.worst.saturating_add(1));
                } else if !mark.is_legitimate() {
                    let exit = Hop { from: frame.id, to: next, moves: Vec::new() };
                    self.found.exits.add(Ending::Step(exit));
                }
            }
            match unseen {
                Some((next, parent)) => self.enter(next, parent)?,
                None => self.leave()?,
            }
        }
        Ok(())
    }

    fn enter(&mut self, id: Id, parent: Id) -> Result<(), Cutoff> {
        if self.found.configurations == self.meter.most_configurations() {
            return Err(Cutoff::Limit(Limit::Configurations));
        }
        self.explorer.visit(id)?;
        self.found.configurations += 1;
        let is_legitimate = match self.goal_of {
            None => {
                self.meter.visited.set(self.found.configurations);
                self.explorer.at.rules.is_legitimate(&self.explorer.at.here)?
            }
            Some(lemma) if self.explorer.at.test_at_rest(lemma) & GOAL == 0 => false,
            Some(_) => {
                self.marks[id as usize] = Mark { place: FINISHED, worst: 0, parent };
                return Ok(());
            }
        };
        let successors_from = self.successors.end();
        let listed = self.explorer.list_successors(&mut self.successors)?;
        self.marks.resize(self.explorer.at.space.len(), Mark::default())?;
        for &next in &self.successors[successors_from as usize..] {
            crate::engine::prefetch::start(&self.marks, next as usize);
        }
        let steps = self.explorer.step_count().filter(|_| listed.is_continue());
        let steps = steps.unwrap_or(Count::new((self.successors.end() - successors_from).into()));
        self.found.transitions = self.found.transitions.plus(steps);

        let mark = Mark { place: self.component.end() + 1, worst: (!is_legitimate).into(), parent };
        let low_link = mark.place;
        self.frames.push(Frame { id, successors_from, mark, low_link, on_cycle: false })?;
        self.component.push(id)?;
        self.marks[id as usize] = mark;
        if self.explorer.at.here.enabled == 0 {
            if !is_legitimate {
                self.found.deadlocks.add(Ending::Halt(id));
            }
            for statement in &mut self.found.statements {
                statement.look_at_end(&self.explorer, id);
            }
        }
        Ok(())
    }

    fn leave(&mut self) -> Result<(), Cutoff> {
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        self.found.worst = self.found.worst.max(frame.mark.worst);
        // The caller reads the low link from the mark, as it does for any other successor.
        self.marks[frame.id as usize] = Mark { place: frame.low_link, ..frame.mark };
        if !self.found.statements.is_empty() && !self.goal_must_last {
            self.look_at_steps(frame.id)?;
        }
        if frame.low_link < frame.mark.place {
            return Ok(());
        }
        let first = frame.mark.place as usize - 1;
        if self.goal_must_last {
            self.settle_legitimacy(first)?;
        }
        if frame.on_cycle {
            self.look_at_component(first)?;
        }
        if self.asked.needs_more_passes() && !frame.mark.is_legitimate() {
            for &id in self.component[first..].iter().rev() {
                self.finished.push(Finished { id, ends_component: id == frame.id })?;
            }
        }
        for &id in &self.component[first..] {
            self.marks[id as usize].place = FINISHED;
        }
        self.component.truncate(first);
        Ok(())
    }

    /// Gives the component from `first` on the legitimacy of its root. Only then can the statements
    /// be shown its steps.
    fn settle_legitimacy(&mut self, first: usize) -> Result<(), Cutoff> {
        if !self.marks[self.component[first] as usize].is_legitimate() {
            for &id in &self.component[first..] {
                let mark = &mut self.marks[id as usize];
                mark.worst = mark.worst.max(1);
            }
        }
        (first..self.component.len()).try_for_each(|at| self.look_at_steps(self.component[at]))
    }

    /// Whether what is marked as legitimate surely is. Steps that were not followed may lose a goal.
    fn is_legitimacy_sure(&self) -> bool {
        !self.goal_must_last || !self.is_cut_short && self.meter.excess().is_none()
    }

    /// Checks the statements about single steps on each step that leaves `id`. Steps to configurations
    /// that the search has not seen are left out, since it is not known whether those are legitimate.
    fn look_at_steps(&mut self, id: Id) -> Result<(), Cutoff> {
        let is_sure = self.is_legitimacy_sure();
        let Self { explorer, marks, found, .. } = self;
        let legitimacy = |id: Id| {
            marks
                .get(id as usize)
                .filter(|mark| mark.is_seen())
                .map(|mark| is_sure && mark.is_legitimate())
        };
        found.statements.iter_mut().try_for_each(|one| one.look_at_steps(explorer, id, &legitimacy))
    }

    /// Looks at the component with a cycle that fills the stack from `first` on.
    fn look_at_component(&mut self, first: usize) -> Result<(), Cutoff> {
        let whole = first..self.component.len();
        let is_legitimate = |&id: &Id| self.marks[id as usize].is_legitimate();
        let is_root_legitimate = is_legitimate(&self.component[first]);
        self.found.unbounded |= !self.component[first..].iter().all(is_legitimate);
        if self.is_daemon_random && !self.is_bottom(first)? {
            return Ok(());
        }
        // One cycle refutes silence, and finding it early spares storing the whole component.
        if is_root_legitimate && whole.len() > 4 * FIRST_LOOK {
            self.look_for_traps(first..first + FIRST_LOOK)?;
        }
        self.look_for_traps(whole)
    }

    /// Whether no step leaves that component. Any other that it can lead to is finished.
    fn is_bottom(&mut self, first: usize) -> Result<bool, Cutoff> {
        let is_open = |mark: &Mark| mark.is_seen() && mark.place != FINISHED;
        let stays = |id: Id| self.marks.get(id as usize).is_some_and(is_open);
        for &id in &self.component[first..] {
            self.explorer.visit(id)?;
            // This also breaks if the daemon leaves steps out, one of which might lead away.
            let flow = self.explorer.successors(|mut edge| {
                if edge.target().is_some_and(stays) { CONTINUE } else { BREAK }
            })?;
            if flow.is_break() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Looks among the configurations in this part of the component stack. Under a random daemon,
    /// the stack must be one bottom component from the start of that part on.
    fn look_for_traps(&mut self, part: Range<usize>) -> Result<(), Cutoff> {
        let is_sure = self.is_legitimacy_sure();
        let Self { explorer, marks, found, is_daemon_random, .. } = self;
        let (rest, members) = (&self.component[part.start..], &self.component[part.clone()]);
        let offset = part.start as u32 + 1;
        // A random daemon cannot keep a run within a part of a component.
        let can_stay = |legitimate| {
            let is_such = |&id: &Id| marks[id as usize].is_legitimate() == legitimate;
            if *is_daemon_random { rest.iter().all(is_such) } else { members.iter().any(is_such) }
        };
        let wants_livelock = found.livelocks.wants_more() && can_stay(false);
        let wants_legitimate_cycle =
            is_sure && found.legitimate_cycles.is_empty() && can_stay(true);
        let judges_statements = !*is_daemon_random || members.len() == rest.len();
        let watching =
            || found.statements.iter().filter(|one| judges_statements && one.watches_ends());
        if !(wants_livelock || wants_legitimate_cycle || watching().next().is_some()) {
            return Ok(());
        }

        // The low links are no longer needed, so the field can hold each member's place again.
        members.iter().zip(offset..).for_each(|(&id, place)| marks[id as usize].place = place);
        let place_of = |id: Id| {
            let place = marks.get(id as usize)?.place.checked_sub(offset)?;
            Some(place).filter(|&place| members.get(place as usize) == Some(&id))
        };
        let whole = watching().any(|statement| statement.kind == Kind::AgainAndAgain);
        let region = Region::of(explorer, members, whole, place_of)?;
        if region.arrows.is_empty() {
            return Ok(());
        }
        let mut finder = TrapFinder::new(&region, self.fairness)?;
        let from_legitimate = |arrow: usize| {
            marks[members[region.arrows[arrow].from as usize] as usize].is_legitimate()
        };
        if wants_livelock {
            finder.restart(|arrow| !from_legitimate(arrow));
            found.livelocks.add_traps(&mut finder)?;
            found.stalls.unfairly |= finder.stalls.unfairly;
            found.stalls.weakly_fairly |= finder.stalls.weakly_fairly;
        }
        if wants_legitimate_cycle {
            finder.restart(from_legitimate);
            found.legitimate_cycles.add_traps(&mut finder)?;
        }
        for statement in found.statements.iter_mut().filter(|_| judges_statements) {
            statement.look_at_cycles(explorer, &region, &mut finder, *is_daemon_random)?;
        }
        Ok(())
    }

    /// Ends a pass, and gives back the memory that only the pass itself needs.
    pub(super) fn wind_up(&mut self, stopped_by: Option<Limit>) -> Result<(), CheckError> {
        if stopped_by.is_some() {
            self.is_cut_short = true;
            self.meter.allow_overtime();
            self.take_last_look()?;
        }
        (self.frames, self.successors) = (List::new(self.meter), List::new(self.meter));
        self.component = List::new(self.meter);
        Ok(())
    }

    /// Looks at what a search that has met a limit will never finish: for a trap at the top of the
    /// stack, and at the steps along its path.
    fn take_last_look(&mut self) -> Result<(), CheckError> {
        // Only a finished component is known to be a bottom one.
        if !self.is_daemon_random {
            self.meter.allow_work(LAST_WORK);
            let end = self.component.len();
            let _ = within_limits(self.look_for_traps(end.saturating_sub(LAST_LOOK)..end))?;
        }
        self.meter.allow_work(LAST_WORK);
        let path = (0..self.frames.len()).try_for_each(|at| self.look_at_steps(self.frames[at].id));
        within_limits(path).map(drop)
    }
}
