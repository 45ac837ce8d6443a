//! From the evidence of a failure to a short run that shows it.
//!
//! A breadth-first search from all starts finds a shortest path to the nearest failure, in time
//! linear in the steps. If it meets a limit, the path that the depth-first search took is shown.

use std::{collections::BTreeMap, vec::Vec};

use super::daemon::{BREAK, CONTINUE};
use super::evidence::{Ending, Evidence, Route};
use super::explorer::Hop;
use super::search::DepthFirstSearch;
use super::space::Id;
use crate::NodeId;
use crate::check::answer::StateNumber;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Work, within_limits};
use crate::check::{CheckError, Counterexample, Failure, Transition};
use crate::model::activation::Activation;

/// Where a run can go over to an ending: the ending's number, and the place in it.
type Entries = BTreeMap<Id, (usize, u32)>;

/// The names of the nodes and of the statements.
pub(super) struct Names<'n> {
    pub(super) ids: &'n [NodeId],
    pub(super) statements: Vec<&'n str>,
}

impl DepthFirstSearch<'_> {
    /// A run from a start to one of the endings, if there are any. It is a shortest one if `effort`
    /// and the limits allow, and else the one that the search took.
    pub(super) fn route(
        &mut self,
        evidence: &Evidence<'_>,
        prefers_illegitimate: bool,
        effort: Work,
    ) -> Result<Option<Route>, CheckError> {
        let mut entries = Entries::new();
        for (number, ending) in evidence.endings.iter().enumerate() {
            let mut enter = |id: Id, place| _ = entries.entry(id).or_insert((number, place));
            match ending {
                Ending::Halt(id) | Ending::Step(Hop { from: id, .. }) => enter(*id, 0),
                Ending::Run(rest) => enter(rest.start, 0),
                Ending::Cycle(trap, places) => {
                    places.iter().for_each(|&place| enter(trap.places[place as usize].id, place));
                }
            }
        }
        let parent = |search: &Self, id: Id| search.marks[id as usize].parent;
        let Some(&first) = entries.keys().next() else { return Ok(None) };
        self.meter.allow_work(effort);
        let shortest = within_limits(self.nearest(&entries, prefers_illegitimate))?.ok().flatten();
        let (end, mut hops) = shortest.unwrap_or_else(|| retrace(first, |id| parent(self, id)));

        let start = hops.first().map_or(end, |hop| hop.from);
        let ((number, place), mut path_len) = (entries[&end], hops.len());
        match &evidence.endings[number] {
            Ending::Halt(_) => {}
            Ending::Step(last) => {
                hops.push(last.clone());
                path_len += 1;
            }
            Ending::Cycle(trap, _) => hops.extend(trap.cycle_from(place, self.fairness)),
            Ending::Run(rest) => {
                hops.extend_from_slice(&rest.hops);
                path_len += rest.path_len;
            }
        }
        Ok(Some(Route { start, hops, path_len }))
    }

    /// A shortest path from a start to one of `entries`, and where it ends. One that is never
    /// legitimate shows a failure to converge more plainly.
    fn nearest(
        &mut self,
        entries: &Entries,
        prefers_illegitimate: bool,
    ) -> Result<Option<(Id, Vec<Hop>)>, Cutoff> {
        if let Some(&start) = entries.keys().find(|&&id| self.marks[id as usize].parent == id) {
            return Ok(Some((start, Vec::new())));
        }
        if prefers_illegitimate && let Some(way) = self.breadth_first(entries, false)? {
            return Ok(Some(way));
        }
        // A run that passes through a lemma's goal does not break that lemma.
        if self.goal_of.is_some() { Ok(None) } else { self.breadth_first(entries, true) }
    }

    fn breadth_first(
        &mut self,
        entries: &Entries,
        may_be_legitimate: bool,
    ) -> Result<Option<(Id, Vec<Hop>)>, Cutoff> {
        const UNREACHED: Id = Id::MAX;
        let marks = &self.marks;
        let is_open = |id: Id| {
            let mark = marks.get(id as usize);
            mark.is_some_and(|mark| mark.is_seen() && (may_be_legitimate || !mark.is_legitimate()))
        };
        let mut came_from = List::filled(self.meter, marks.len(), UNREACHED)?;
        let mut queue = List::new(self.meter);
        for start in self.starts().filter(|&start| is_open(start)) {
            came_from[start as usize] = start;
            queue.push(start)?;
        }
        let (mut done, mut end) = (0, None);
        while let Some(&from) = queue.get(done).filter(|_| end.is_none()) {
            done += 1;
            self.explorer.visit(from)?;
            let _ = self.explorer.successors(|mut edge| {
                let is_new = |&next: &Id| is_open(next) && came_from[next as usize] == UNREACHED;
                let Some(next) = edge.target().filter(is_new) else { return CONTINUE };
                came_from[next as usize] = from;
                end = Some(next).filter(|next| entries.contains_key(next));
                if end.is_some() { BREAK } else { queue.push(next).and(CONTINUE) }
            })?;
        }
        Ok(end.map(|end| retrace(end, |id| came_from[id as usize])))
    }

    /// Works out which nodes and rules make each step of `route`.
    pub(super) fn spell_out(
        &mut self,
        route: Route,
        failure: Failure,
        names: &Names<'_>,
    ) -> Result<Counterexample<StateNumber>, CheckError> {
        let start = self.row_of(route.start);
        let mut steps = Vec::with_capacity(route.hops.len());
        for hop in route.hops {
            // Every state on the way has its number, so only a changed answer can need memory.
            let taken = within_limits(self.explorer.outcomes_of(&hop))?;
            let (taken, here) = (taken.or(Err(CheckError::Unrepeatable))?, &self.explorer.at.here);
            let transitions = taken.into_iter().map(|place| {
                let outcome = &here.outcomes[place];
                let draws =
                    here.draws[outcome.draws.start as usize..outcome.draws.end as usize].into();
                Transition {
                    activation: Activation {
                        node: names.ids[outcome.node],
                        choice: outcome.choice,
                        draws,
                    },
                    rule: outcome.rule,
                    before: here.row[outcome.node],
                    after: outcome.state,
                }
            });
            steps.push(transitions.collect());
        }
        Ok(Counterexample {
            failure,
            statement: None,
            node: None,
            ids: names.ids.into(),
            start,
            steps,
            path_len: route.path_len,
        })
    }

    pub(super) fn row_of(&self, id: Id) -> Vec<StateNumber> {
        let mut row = self.explorer.at.here.row.clone();
        self.explorer.at.space.load(id, &mut row);
        row
    }
}

/// The way to `end` from a configuration that came from itself.
fn retrace(end: Id, came_from: impl Fn(Id) -> Id) -> (Id, Vec<Hop>) {
    let (mut to, mut hops) = (end, Vec::new());
    while came_from(to) != to {
        hops.push(Hop { from: came_from(to), to, moves: Vec::new() });
        to = came_from(to);
    }
    hops.reverse();
    (end, hops)
}
