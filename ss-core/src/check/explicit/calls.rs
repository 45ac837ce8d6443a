//! The `check` methods that run the explicit engine.

use std::{hash::Hash, vec::Vec};

use super::daemon::{BREAK, CONTINUE, Daemon};
use super::evaluator::Evaluator;
use super::explorer::Explorer;
use super::rules::ExplicitRules;
use super::search::DepthFirstSearch;
use super::starts::{Feeder, StartSource};
use super::statements::Statement;
use super::witness::Names;
use crate::check::question::MAX_NODES;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter};
use crate::check::{CheckError, Checker, Report, Starts};
use crate::domain::Listable;
use crate::model::rng::mix;
use crate::model::state_count::StateCountError;
use crate::{Corruptible, Legitimacy, NodeId, arbitrary_states};

/// Searches from all starts of a source.
type RunSearch<'r> = &'r mut dyn FnMut(StartSource<'_>) -> Result<(), Cutoff>;

/// Makes a source of starts, with the evaluator to number their states, and has it searched.
type Feed<'r, A> = &'r mut dyn FnMut(&Evaluator<'_, A>, RunSearch<'_>) -> Result<(), Cutoff>;

impl<A: Legitimacy<State: Eq + Hash>> Checker<'_, A> {
    /// Checks from every configuration of the algorithm's own [domain](Listable).
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check(&self) -> Result<Report<A::State>, CheckError>
    where
        A: Listable,
    {
        let domain = self.algorithm.listed_states();
        self.check_all(|id| domain.values(self.network, id))
    }

    /// Checks from every configuration in which each node has a state of its `domain`.
    /// Runs are followed also where they leave the domain.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_all<I>(
        &self,
        mut domain: impl FnMut(NodeId) -> I,
    ) -> Result<Report<A::State>, CheckError>
    where
        I: IntoIterator<Item = A::State>,
    {
        let starts = if self.filter.is_some() { Starts::Filtered } else { Starts::All };
        self.run(starts, &mut |evaluator, search| {
            let ids = self.network.ids();
            search(StartSource::Domain(&mut |node, each| {
                for state in domain(ids[node]) {
                    if each(evaluator.intern(node, &state)?)?.is_break() {
                        return BREAK;
                    }
                }
                CONTINUE
            }))
        })
    }

    /// Checks from each of `starts`: one state for each node, in the network's order.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_from(
        &self,
        starts: impl IntoIterator<Item = Vec<A::State>>,
    ) -> Result<Report<A::State>, CheckError> {
        self.check_listed(Starts::Given, &mut starts.into_iter())
    }

    /// Checks from `count` arbitrary configurations.
    ///
    /// # Errors
    /// See [`CheckError`].
    pub fn check_sample(&self, count: u64, seed: u64) -> Result<Report<A::State>, CheckError>
    where
        A: Corruptible,
    {
        let mut starts = (0..count)
            .map(|start| arbitrary_states(self.algorithm, self.network, mix(seed, start)));
        self.check_listed(Starts::Sampled, &mut starts)
    }

    /// Whether some run from `start` is found to lose the goal. What the checker cannot follow, for
    /// a limit or an error, is not found.
    pub(crate) fn finds_goal_lost_from(&self, start: &mut dyn Iterator<Item = &A::State>) -> bool {
        let (nodes, meter) = (self.network.node_count(), &Meter::new(&self.limits, &self.observer));
        let mut search = || {
            let evaluator = &Evaluator::new(self, meter);
            let daemon = Daemon::new(self.scheduler, self.network, meter);
            let mut explorer = Explorer::new(evaluator, daemon, nodes, meter);
            let row = start.enumerate().map(|(node, state)| evaluator.intern(node, state));
            // Configurations are numbered as they are met, so counting up is a breadth-first search.
            let mut next = explorer.at.space.intern(&row.collect::<Result<Vec<_>, _>>()?)?;
            while (next as usize) < explorer.at.space.len() {
                explorer.visit(next)?;
                if !evaluator.is_legitimate(&explorer.at.here)? {
                    return Ok(true);
                }
                let _ = explorer.list_successors(&mut List::new(meter))?;
                next += 1;
            }
            Ok::<_, Cutoff>(false)
        };
        nodes <= MAX_NODES && search().unwrap_or(false)
    }

    fn check_listed(
        &self,
        starts: Starts,
        list: &mut dyn Iterator<Item = Vec<A::State>>,
    ) -> Result<Report<A::State>, CheckError> {
        let may_be_endless = list.size_hint().1.is_none();
        self.run(starts, &mut |evaluator, search| {
            let next = &mut |row: &mut Vec<u32>| {
                let Some(states) = list.next() else { return Ok(false) };
                StateCountError::check(self.network, &states).map_err(CheckError::from)?;
                row.clear();
                for (node, state) in states.iter().enumerate() {
                    row.push(evaluator.intern(node, state)?);
                }
                Ok(true)
            };
            search(StartSource::Listed { next, may_be_endless })
        })
    }

    fn run(&self, starts: Starts, feed: Feed<'_, A>) -> Result<Report<A::State>, CheckError> {
        let (ids, nodes) = (self.network.ids(), self.network.node_count());
        if nodes > MAX_NODES {
            return Err(CheckError::TooManyNodes(nodes));
        }
        let meter = &Meter::new(&self.limits, &self.observer);
        let evaluator = &Evaluator::new(self, meter);
        let daemon = Daemon::new(self.scheduler, self.network, meter);
        let explorer = Explorer::new(evaluator, daemon, nodes, meter);
        let (mut names, mut statements) = (Names { ids, statements: Vec::new() }, Vec::new());
        for (name, claim) in self.statements() {
            names.statements.push(name);
            statements.push(Statement::new(statements.len(), claim, nodes));
        }
        let mut search = DepthFirstSearch::new(explorer, self.fairness, statements, self.asked);
        search.goal_must_last = self.goal_must_last;
        if self.is_daemon_random {
            search.make_daemon_random();
        }
        let mut feeder = Feeder { search: &mut search, ids, is_filtered: self.filter.is_some() };
        let explored = feed(evaluator, &mut |source| feeder.explore(source));
        let report = search.into_report(explored, starts, &names)?;
        Ok(report.with_states(&|node, number| evaluator.state(node, number)))
    }
}
