//! One depth-first pass over the state space (Tarjan's, without recursion) decides everything.
//! Edges are not stored; a strongly connected component is looked at again only if it has a cycle.

use std::{hash::Hash, vec::Vec};

use super::CheckError;
use super::expand::Explorer;
use super::space::{Full, Id};
use super::trap::Trap;
use crate::Legitimacy;

/// Livelocks are collected so that the nearest can be shown, up to this many configurations.
const MAX_LIVELOCKED: usize = 100_000;

const UNSEEN: u32 = 0;
const FINISHED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    /// `UNSEEN`, `FINISHED`, or the place on the component stack, from 1.
    place: u32,
    /// The most steps to a legitimate configuration: 0 exactly if this is one.
    worst: u32,
}

impl Mark {
    pub(super) fn is_seen(self) -> bool {
        self.place != UNSEEN
    }

    pub(super) fn is_legitimate(self) -> bool {
        self.worst == 0
    }
}

struct Frame {
    id: Id,
    /// Where this configuration's successors begin in `Search::successors`.
    successors_from: usize,
    mark: Mark,
    lowest_reached: u32,
    /// Some successor is still on the component stack.
    on_cycle: bool,
}

/// What the pass has found so far.
#[derive(Default)]
pub(super) struct Found {
    pub(super) full: bool,
    pub(super) leaves_legitimacy: bool,
    pub(super) deadlock: bool,
    /// Some cycle has an illegitimate configuration, so no number of steps is enough.
    pub(super) unbounded: bool,
    pub(super) livelocks: Vec<Trap>,
    /// The configurations in `livelocks`.
    livelocked: usize,
    pub(super) restless: Option<Trap>,
    pub(super) worst: u32,
    pub(super) visited: u64,
    pub(super) transitions: u64,
}

pub(super) struct Search<'a, A: Legitimacy> {
    pub(super) explorer: Explorer<'a, A>,
    pub(super) marks: Vec<Mark>,
    pub(super) starts: Vec<Id>,
    pub(super) found: Found,
    frames: Vec<Frame>,
    successors: Vec<Id>,
    component: Vec<Id>,
}

impl<'a, A: Legitimacy<State: Eq + Hash>> Search<'a, A> {
    pub(super) fn new(explorer: Explorer<'a, A>) -> Self {
        Self {
            explorer,
            marks: Vec::new(),
            starts: Vec::new(),
            found: Found::default(),
            frames: Vec::new(),
            successors: Vec::new(),
            component: Vec::new(),
        }
    }

    /// Explores all that `row` leads to. False if the limit was reached.
    pub(super) fn explore_from(&mut self, row: &[u32]) -> Result<bool, CheckError> {
        match self.explorer.space.intern(row) {
            Ok(start) => {
                self.starts.push(start);
                self.marks.resize(self.explorer.space.len(), Mark::default());
                if !self.marks[start as usize].is_seen() {
                    self.enter(start)?;
                    self.descend()?;
                }
            }
            Err(Full) => self.found.full = true,
        }
        Ok(!self.found.full)
    }

    fn descend(&mut self) -> Result<(), CheckError> {
        while let Some(frame) = self.frames.last_mut().filter(|_| !self.found.full) {
            // A successor stays on the list until it has been seen, and is then accounted for.
            let mut unseen = None;
            while let Some(&next) = self.successors[frame.successors_from..].last() {
                let mark = self.marks[next as usize];
                if !mark.is_seen() {
                    unseen = Some(next);
                    break;
                }
                self.successors.pop();
                frame.on_cycle |= mark.place != FINISHED;
                frame.lowest_reached = frame.lowest_reached.min(mark.place);
                if frame.mark.is_legitimate() {
                    self.found.leaves_legitimacy |= !mark.is_legitimate();
                } else {
                    frame.mark.worst = frame.mark.worst.max(mark.worst.saturating_add(1));
                }
            }
            match unseen {
                Some(next) => self.enter(next)?,
                None => self.leave()?,
            }
        }
        Ok(())
    }

    fn enter(&mut self, id: Id) -> Result<(), CheckError> {
        self.explorer.visit(id)?;
        let is_legitimate = self.explorer.is_legitimate();
        let successors_from = self.successors.len();
        let listed = self
            .explorer
            .steps(|edge| edge.space.intern(edge.row).map(|next| self.successors.push(next)));
        self.marks.resize(self.explorer.space.len(), Mark::default());

        self.found.full |= listed.is_err();
        self.found.deadlock |= !is_legitimate && self.explorer.enabled == 0;
        self.found.visited += 1;
        self.found.transitions += (self.successors.len() - successors_from) as u64;

        self.component.push(id);
        let mark = Mark { place: self.component.len() as u32, worst: u32::from(!is_legitimate) };
        self.marks[id as usize] = mark;
        self.frames.push(Frame {
            id,
            successors_from,
            mark,
            lowest_reached: mark.place,
            on_cycle: false,
        });
        Ok(())
    }

    fn leave(&mut self) -> Result<(), CheckError> {
        let Some(frame) = self.frames.pop() else { return Ok(()) };
        self.found.worst = self.found.worst.max(frame.mark.worst);
        // The caller reads the low link from the mark, as it does for any other successor.
        self.marks[frame.id as usize] = Mark { place: frame.lowest_reached, ..frame.mark };
        if frame.lowest_reached < frame.mark.place {
            return Ok(());
        }
        let first = frame.mark.place as usize - 1;
        if frame.on_cycle {
            self.look_for_traps(first)?;
        }
        for id in self.component.drain(first..) {
            self.marks[id as usize].place = FINISHED;
        }
        Ok(())
    }

    fn look_for_traps(&mut self, first: usize) -> Result<(), CheckError> {
        let members = self.component[first..].iter().copied();
        let (legitimate, illegitimate): (Vec<Id>, Vec<Id>) =
            members.partition(|&id| self.marks[id as usize].is_legitimate());
        self.found.unbounded |= !illegitimate.is_empty();
        if self.found.restless.is_none() && !legitimate.is_empty() {
            self.found.restless = Trap::find(&mut self.explorer, legitimate)?.pop();
        }
        if self.found.livelocked < MAX_LIVELOCKED && !illegitimate.is_empty() {
            for trap in Trap::find(&mut self.explorer, illegitimate)? {
                self.found.livelocked += trap.members().len();
                self.found.livelocks.push(trap);
            }
        }
        Ok(())
    }
}
