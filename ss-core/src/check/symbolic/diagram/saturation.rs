//! All that some events can lead to, by *saturation* (Ciardo, Lüttgen and Siminiceanu, 2001).
//!
//! An *event* is a set of steps that read and change only a few levels, such as the moves of one
//! node. Its *top* is the first of those levels. A vertex is *saturated* if no event whose top is its
//! own level or a lower one leads out of its set. To saturate a vertex:
//!
//! 1. Saturate its children.
//! 2. *Fire* each event whose top is this level, and add the result, until nothing is added.
//!
//! Invariant: every vertex that is made is saturated. A firing sees to that by running step 2 on each
//! vertex that it makes, and a union of saturated vertices is saturated. So the sets that a
//! breadth-first search goes through on its way, which are far larger as diagrams, never arise.
//!
//! Cost: no better bound is known than for that search, but on rings it is often thousands of times less.

use std::{vec, vec::Vec};

use super::store::{EMPTY, END, Operation, Store, Vertex};
use super::{Configurations, Steps};
use crate::check::Limit;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Work};

/// Sets of steps to saturate with.
pub(in super::super) struct Events<'a> {
    /// The steps that change nothing.
    identity: Steps<'a>,
    events: Vec<Steps<'a>>,
    /// Tells the cached results for these events from those for others.
    tag: u16,
}

impl<'a> Events<'a> {
    pub(in super::super) fn new(identity: Steps<'a>, events: Vec<Steps<'a>>) -> Self {
        let tag = identity.diagrams.0.borrow_mut().new_tag();
        Self { identity, events, tag }
    }

    /// All that any number of the events lead to from `set`, which is part of it.
    pub(in super::super) fn closure(
        &self,
        set: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Cutoff> {
        set.diagrams.make(|store| Saturator::new(store, self).saturate(0, set.root.get()))
    }

    /// The [`closure`](Self::closure) of where one of `steps` leads from `set`, out of which no event
    /// may lead. Gives `None` if the meter's work passes `deadline` first. What was done by then
    /// stays in the cache.
    pub(in super::super) fn closure_after(
        &self,
        steps: &Steps<'a>,
        set: &Configurations<'a>,
        deadline: Work,
    ) -> Result<Option<Configurations<'a>>, Cutoff> {
        let made = set.diagrams.make(|store| {
            Saturator { deadline, ..Saturator::new(store, self) }.fire(
                0,
                steps.root.get(),
                set.root.get(),
            )
        });
        match made {
            Err(Cutoff::Limit(Limit::Configurations))
                if set.diagrams.0.borrow().meter.work_done() > deadline =>
            {
                Ok(None)
            }
            made => made.map(Some),
        }
    }
}

struct Level {
    /// How many values it has.
    size: usize,
    /// The steps that change neither this level nor a lower one.
    identity: Vertex,
    /// The events whose top it is, from here down.
    events: Vec<Vertex>,
}

/// Where one value leads, in a vertex that is being saturated.
#[derive(Clone, Copy)]
struct Child {
    set: Vertex,
    /// Whether it has grown since the events were last fired from it.
    has_grown: bool,
}

/// One operation. It holds plain vertices, which a garbage collection would renumber.
struct Saturator<'s, 'a> {
    store: &'s mut Store<'a>,
    levels: Vec<Level>,
    tag: u16,
    deadline: Work,
    /// For each vertex under way, one child for each value of its level.
    children: List<'a, Child>,
}

impl<'s, 'a> Saturator<'s, 'a> {
    fn new(store: &'s mut Store<'a>, events: &Events<'a>) -> Self {
        let (mut levels, mut identity) = (vec![], events.identity.root.get());
        let mut lower = Vec::from_iter(events.events.iter().map(|event| event.root.get()));
        while identity != END {
            let size = store.span(identity).len();
            let mut level = Level { size, identity, events: Vec::new() };
            lower.retain_mut(|event| match store.below_untouched_level(*event, size) {
                Some(rest) => {
                    *event = rest;
                    true
                }
                None => {
                    level.events.push(*event);
                    false
                }
            });
            identity = store.follow(store.follow(identity, 0), 0);
            levels.push(level);
        }
        Self {
            children: List::new(store.meter),
            store,
            levels,
            tag: events.tag,
            deadline: Work::MAX,
        }
    }

    fn saturate(&mut self, level: usize, set: Vertex) -> Result<Vertex, Cutoff> {
        if set == EMPTY || set == END {
            return Ok(set);
        }
        let task = (Operation::Fire(self.tag), END, set);
        if let Some(known) = self.store.cached(task) {
            return Ok(known);
        }
        let first = self.begin_vertex(level)?;
        for at in self.store.span(set) {
            let edge = self.store.edges[at];
            let saturated = self.saturate(level + 1, edge.to)?;
            self.add_to_child(first + edge.value as usize, saturated)?;
        }
        let result = self.finish_vertex(level, first)?;
        self.store.add_to_cache(task, result)
    }

    /// The saturated image of the saturated `set` under `steps`.
    #[inline]
    fn fire(&mut self, level: usize, steps: Vertex, set: Vertex) -> Result<Vertex, Cutoff> {
        if steps == EMPTY || set == EMPTY {
            return Ok(EMPTY);
        }
        if steps == END || steps == self.levels[level].identity {
            return Ok(set);
        }
        match self.store.cached((Operation::Fire(self.tag), steps, set)) {
            Some(known) => Ok(known),
            None => self.fire_anew(level, steps, set),
        }
    }

    #[inline(never)]
    fn fire_anew(&mut self, level: usize, steps: Vertex, set: Vertex) -> Result<Vertex, Cutoff> {
        let first = self.begin_vertex(level)?;
        for edge in &self.store.edges[self.store.span(set)] {
            for next in &self.store.edges[self.store.span(self.store.follow(steps, edge.value))] {
                self.store.prefetch((Operation::Fire(self.tag), next.to, edge.to));
            }
        }
        for at in self.store.span(set) {
            let edge = self.store.edges[at];
            self.fire_from_value(level, first, self.store.follow(steps, edge.value), edge.to)?;
        }
        let result = self.finish_vertex(level, first)?;
        self.store.add_to_cache((Operation::Fire(self.tag), steps, set), result)
    }

    /// Fires on `below`, the child of one value. `choices` has the next values that the steps give
    /// that value, and the results go to their children, which begin at `first`.
    #[inline]
    fn fire_from_value(
        &mut self,
        level: usize,
        first: usize,
        choices: Vertex,
        below: Vertex,
    ) -> Result<(), Cutoff> {
        let choices = self.store.span(choices);
        self.store.meter.work(choices.len() as Work)?;
        for at in choices {
            let next = self.store.edges[at];
            let image = self.fire(level + 1, next.to, below)?;
            self.add_to_child(first + next.value as usize, image)?;
        }
        Ok(())
    }

    /// Returns where its children begin.
    fn begin_vertex(&mut self, level: usize) -> Result<usize, Cutoff> {
        let (first, size) = (self.children.len(), self.levels[level].size);
        self.store.meter.work(size as Work)?;
        if self.store.meter.work_done() > self.deadline {
            return Err(Cutoff::Limit(Limit::Configurations));
        }
        self.children.resize(first + size, Child { set: EMPTY, has_grown: false })?;
        Ok(first)
    }

    #[inline]
    fn add_to_child(&mut self, at: usize, more: Vertex) -> Result<(), Cutoff> {
        let before = self.children[at].set;
        let set = self.store.apply(Operation::Or, before, more)?;
        if set != before {
            self.children[at] = Child { set, has_grown: true };
        }
        Ok(())
    }

    /// Step 2, on the children from `first` on, which it then makes a vertex of.
    fn finish_vertex(&mut self, level: usize, first: usize) -> Result<Vertex, Cutoff> {
        let values = 0..self.levels[level].size;
        let mut has_fired = !self.levels[level].events.is_empty();
        while std::mem::take(&mut has_fired) {
            for value in values.clone() {
                if !std::mem::take(&mut self.children[first + value].has_grown) {
                    continue;
                }
                has_fired = true;
                for event in 0..self.levels[level].events.len() {
                    let choices = self.store.follow(self.levels[level].events[event], value as u32);
                    self.fire_from_value(level, first, choices, self.children[first + value].set)?;
                }
            }
        }
        let edges = self.store.pending.len();
        for value in values {
            self.store.add_pending(value as u32, self.children[first + value].set)?;
        }
        self.children.truncate(first);
        self.store.finish(edges)
    }
}

impl Store<'_> {
    /// What `steps` do below their first level, if they neither read nor change that one.
    fn below_untouched_level(&self, steps: Vertex, size: usize) -> Option<Vertex> {
        let rest = self.follow(self.follow(steps, 0), 0);
        let only_keeps = |value| {
            let choices = self.follow(steps, value);
            self.span(choices).len() == 1 && self.follow(choices, value) == rest
        };
        (rest != EMPTY && (0..size as u32).all(only_keeps)).then_some(rest)
    }
}
