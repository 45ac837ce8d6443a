//! From what the search found to a report with short counterexamples.

use std::collections::{BTreeMap, VecDeque};
use std::{hash::Hash, mem, vec, vec::Vec};

use super::search::Search;
use super::space::Id;
use super::trap::{Hop, Trap};
use super::{CheckError, Counterexample, Failure, Finding, Report, Starts, Transition};
use crate::Legitimacy;
use crate::sim::Activation;

/// Where a walk from a start ends, and its steps.
type Walk = (Id, Vec<Hop>);

impl<A: Legitimacy<State: Eq + Hash>> Search<'_, A> {
    pub(super) fn into_report(mut self, starts: Starts) -> Result<Report<A::State>, CheckError> {
        let found = mem::take(&mut self.found);
        let unrefuted = || if found.full { Finding::Inconclusive } else { Finding::Holds };
        let [mut closure, mut deadlock_freedom, mut convergence, mut silence] =
            [(); 4].map(|()| unrefuted());

        if found.leaves_legitimacy {
            let can_leave =
                |search: &Self, id, next: &[_]| search.exit_from_legitimacy(id, next).is_some();
            let (end, mut hops) = self.walk(can_leave, true)?.ok_or(CheckError::Unrepeatable)?;
            let next = self.seen_successors(end)?;
            hops.extend(self.exit_from_legitimacy(end, &next));
            closure = self.refute(Failure::Closure, (end, hops), &[])?;
        }
        if found.deadlock {
            let is_stuck = |search: &Self, id: Id, _: &[_]| {
                search.explorer.enabled == 0 && !search.marks[id as usize].is_legitimate()
            };
            let walk = self.walk_to(is_stuck)?;
            deadlock_freedom = self.refute(Failure::Deadlock, walk, &[])?;
            convergence = deadlock_freedom.clone();
        }
        if !found.livelocks.is_empty() {
            let trap_of: BTreeMap<Id, &Trap> = found
                .livelocks
                .iter()
                .flat_map(|trap| trap.members().map(move |id| (id, trap)))
                .collect();
            let walk = self.walk_to(|_, id, _| trap_of.contains_key(&id))?;
            let cycle = trap_of[&walk.0].cycle_from(walk.0);
            convergence = self.refute(Failure::Livelock, walk, &cycle)?;
        }
        if let Some(trap) = &found.restless
            && let Some(entry) = trap.members().next()
        {
            // Many sound algorithms never rest, so this is not worth a second pass for a path.
            silence =
                self.refute(Failure::NeverSilent, (entry, Vec::new()), &trap.cycle_from(entry))?;
        }

        let is_bounded =
            !(found.full || found.leaves_legitimacy || found.deadlock || found.unbounded);
        Ok(Report {
            scheduler: self.explorer.checker.scheduler,
            fairness: self.explorer.checker.fairness,
            starts,
            start_count: self.starts.len() as u64,
            reached_limit: found.full,
            configurations: found.visited,
            transitions: found.transitions,
            worst_steps: is_bounded.then_some(found.worst.into()),
            closure,
            deadlock_freedom,
            convergence,
            silence,
        })
    }

    fn exit_from_legitimacy(&self, id: Id, successors: &[(usize, Id)]) -> Option<Hop> {
        let is_legitimate = |id: Id| self.marks[id as usize].is_legitimate();
        successors
            .iter()
            .find(|&&(_, next)| is_legitimate(id) && !is_legitimate(next))
            .map(|&(step, _)| (id, step))
    }

    /// Visits `id`, and lists its steps to configurations that the search has seen.
    fn seen_successors(&mut self, id: Id) -> Result<Vec<(usize, Id)>, CheckError> {
        self.explorer.visit(id)?;
        let mut successors = Vec::new();
        // After the limit was reached, a configuration may have far more steps than were listed.
        let mut steps = 0..self.marks.len().saturating_mul(64).saturating_add(1 << 20);
        let _ = self.explorer.steps(|edge| {
            let step = steps.next().ok_or(())?;
            successors.extend(
                edge.space
                    .find(edge.row)
                    .filter(|&next| self.marks[next as usize].is_seen())
                    .map(|next| (step, next)),
            );
            Ok::<_, ()>(())
        });
        Ok(successors)
    }

    /// A shortest walk from any start to a configuration that `is_goal`, which the search saw.
    /// One that is never legitimate comes first, as it shows a failure to converge more plainly.
    fn walk_to(
        &mut self,
        is_goal: impl Fn(&Self, Id, &[(usize, Id)]) -> bool,
    ) -> Result<Walk, CheckError> {
        match self.walk(&is_goal, false)? {
            Some(walk) => Ok(walk),
            None => self.walk(&is_goal, true)?.ok_or(CheckError::Unrepeatable),
        }
    }

    fn walk(
        &mut self,
        is_goal: impl Fn(&Self, Id, &[(usize, Id)]) -> bool,
        may_be_legitimate: bool,
    ) -> Result<Option<Walk>, CheckError> {
        const UNREACHED: Id = Id::MAX;
        let mut came_from = vec![UNREACHED; self.marks.len()];
        let mut queue: VecDeque<Id> = self.starts.iter().copied().collect();
        for &start in &queue {
            came_from[start as usize] = start;
        }
        while let Some(end) = queue.pop_front() {
            if self.marks[end as usize].is_legitimate() && !may_be_legitimate {
                continue;
            }
            let successors = self.seen_successors(end)?;
            if is_goal(self, end, &successors) {
                return Ok(Some((end, self.retrace(end, &came_from)?)));
            }
            for (_, next) in successors {
                if came_from[next as usize] == UNREACHED {
                    came_from[next as usize] = end;
                    queue.push_back(next);
                }
            }
        }
        Ok(None)
    }

    fn retrace(&mut self, end: Id, came_from: &[Id]) -> Result<Vec<Hop>, CheckError> {
        let (mut at, mut hops) = (end, Vec::new());
        while came_from[at as usize] != at {
            let before = came_from[at as usize];
            let step = self.seen_successors(before)?.into_iter().find(|&(_, next)| next == at);
            hops.push((before, step.ok_or(CheckError::Unrepeatable)?.0));
            at = before;
        }
        hops.reverse();
        Ok(hops)
    }

    fn refute(
        &mut self,
        failure: Failure,
        (end, path): Walk,
        cycle: &[Hop],
    ) -> Result<Finding<A::State>, CheckError> {
        let explorer = &mut self.explorer;
        let ids = explorer.checker.network.ids();
        explorer.visit(path.first().map_or(end, |&(start, _)| start))?;
        let start = explorer
            .row
            .iter()
            .enumerate()
            .map(|(node, &state)| explorer.space.state(node, state).clone())
            .collect();

        let mut steps = Vec::new();
        for &(id, step) in path.iter().chain(cycle) {
            explorer.visit(id)?;
            let (before, mut skipped) = (explorer.row.clone(), 0..step);
            let taken = explorer.steps(|edge| match skipped.next() {
                Some(_) => Ok(()),
                None => Err(Vec::from_iter(edge.moves().map(|outcome| Transition {
                    activation: Activation {
                        node: ids[outcome.node],
                        choice: outcome.choice,
                        draws: outcome.draws.clone(),
                    },
                    rule: outcome.rule,
                    before: edge.space.state(outcome.node, before[outcome.node]).clone(),
                    after: edge.space.state(outcome.node, outcome.state).clone(),
                }))),
            });
            steps.push(taken.err().ok_or(CheckError::Unrepeatable)?);
        }
        Ok(Finding::Violated(Counterexample {
            failure,
            ids: ids.to_vec(),
            start,
            steps,
            path_len: path.len(),
        }))
    }
}
