//! The loop of proposing, checking and learning, and then the removal of needless moves.

use std::collections::{BTreeMap, BTreeSet};
use std::{fmt::Debug, format, hash::Hash, vec, vec::Vec};

use super::answer::{Answer, Interruption, RuleTable, SynthesisError};
use super::budget::Budget;
use super::explain::{Run, Setting};
use super::nogood::{Entry, Fact, Nogood};
use super::problem::Synthesis;
use super::solver::Solver;
use super::views::{self, Key, Names, Renaming, State, Views};
use crate::Network;
use crate::check::{Checker, Limit, Report};
use crate::domain::Enumerable;

impl<K, S, W> Synthesis<'_, K, S, W>
where
    K: Clone + Ord + Debug + Send + Sync + 'static,
    S: Clone + Eq + Hash + Debug + Send + Sync + 'static,
    W: Clone + 'static,
{
    /// Looks for one table that meets the goal on all of `networks`, from every configuration of the
    /// domain. No single move can be left out of the table that is found, unless it was fixed, or a
    /// limit was met while trying without it.
    ///
    /// # Errors
    /// See [`SynthesisError`].
    pub fn solve(&self, networks: &[Network<W>]) -> Result<Answer<K, S, W>, SynthesisError> {
        let mut networks = Vec::from_iter(networks);
        networks.sort_by_key(|network| network.node_count());
        if networks.is_empty() {
            return Err(SynthesisError::NoNetworks);
        }
        let budget = &Budget::new(&self.limits, self.observer);
        let listed = views::list(&networks, &self.goal.domain(), &self.key_of, budget);
        let answer = listed.and_then(|(views, names)| {
            TableSearch { problem: self, networks: &networks, views, names, budget }.run()
        });
        budget.report();
        match answer {
            Ok(answer) => Ok(answer),
            Err(Interruption::Limit(limit)) => Ok(Answer::Inconclusive(limit)),
            Err(Interruption::Error(error)) => Err(error),
        }
    }
}

struct TableSearch<'a, K, S, W> {
    problem: &'a Synthesis<'a, K, S, W>,
    /// From the smallest up.
    networks: &'a [&'a Network<W>],
    views: Views,
    names: Names<K, S>,
    budget: &'a Budget<'a>,
}

impl<K, S, W> TableSearch<'_, K, S, W>
where
    K: Clone + Ord + Debug + Send + Sync + 'static,
    S: Clone + Eq + Hash + Debug + Send + Sync + 'static,
    W: Clone + 'static,
{
    fn run(&self) -> Result<Answer<K, S, W>, Interruption> {
        let renamings = match self.problem.has_symmetric_states {
            true => self.views.renamings(self.budget)?,
            false => vec![self.views.identity()],
        };
        let bytes =
            self.views.bytes + (renamings.len() * size_of_val(&renamings[0].keys[..])) as u64;
        let mut solver = Solver::new(self.problem.seed, self.budget, bytes);
        let fixed = self.add_keys(&mut solver)?;
        if self.problem.is_self_disabling {
            require_self_disabling(&mut solver, &self.views)?;
        }

        while let Some(mut table) = solver.propose()? {
            self.budget.update(|progress| progress.candidates += 1);
            let Some((network, report)) = self.first_failure(&table, solver.bytes)? else {
                self.remove_needless_moves(&mut table, &fixed)?;
                return Ok(Answer::Found(self.rules(&table)));
            };
            for facts in self.nogoods(&table, network, &report)? {
                rule_out_renamed(&mut solver, &facts, &renamings)?;
            }
        }
        Ok(Answer::NoneExists(self.problem.assumptions(self.networks, self.views.key_count)))
    }

    /// Tells `solver` the entries that each key may have, and returns those that the user has fixed.
    fn add_keys(&self, solver: &mut Solver<'_>) -> Result<BTreeMap<Key, Entry>, Interruption> {
        let possible = possible_moves(&self.views, solver)?;
        let fixed = self.fixed_entries(&possible)?;
        let mut keys = Vec::from_iter(&self.names.key_numbers);
        keys.sort_unstable_by_key(|&(_, number)| number);
        for ((key, number), possible) in keys.into_iter().zip(possible) {
            let entries = match fixed.get(number) {
                Some(&entry) => vec![entry],
                None => {
                    let allowed = possible.useful().filter(|&next| !self.is_forbidden(key, next));
                    [None].into_iter().chain(allowed.map(Some)).collect()
                }
            };
            solver.add_key(&entries)?;
        }
        Ok(fixed)
    }

    fn is_forbidden(&self, key: &K, next: State) -> bool {
        self.problem.forbidden.iter().any(|test| test(key, &self.names.states[next]))
    }

    fn fixed_entries(
        &self,
        possible: &[PossibleMoves],
    ) -> Result<BTreeMap<Key, Entry>, Interruption> {
        let Names { state_numbers, key_numbers, .. } = &self.names;
        let mut fixed = BTreeMap::new();
        for (at, (key, next)) in self.problem.fixed.iter().enumerate() {
            let refusal = |reason| SynthesisError::BadEntry { key: format!("{key:?}"), reason };
            let number = *key_numbers.get(key).ok_or_else(|| refusal("no view has that key"))?;
            if self.problem.fixed[..at]
                .iter()
                .any(|earlier| earlier.0 == *key && earlier.1 != *next)
            {
                return Err(refusal("it is fixed twice, in different ways").into());
            }
            let number_of = |next| match state_numbers.get(next) {
                Some(&next) if self.is_forbidden(key, next) => {
                    Err(refusal("that move is forbidden"))
                }
                Some(&next) if possible[number].in_domain.contains(&next) => Ok(next),
                _ => Err(refusal("the state is not in the domain of every node with that key")),
            };
            fixed.insert(number, next.as_ref().map(number_of).transpose()?);
        }
        Ok(fixed)
    }

    fn rules(&self, table: &[Entry]) -> RuleTable<K, S, W> {
        let moves = self.names.key_numbers.iter().filter_map(|(key, &number)| {
            Some((key.clone(), self.names.states[table[number]?].clone()))
        });
        let Synthesis { goal, key_of, .. } = self.problem;
        RuleTable { goal: goal.clone(), key_of: key_of.clone(), moves: moves.collect() }
    }

    /// The first network on which `table` fails, with the checker's report, while `bytes` of memory
    /// are in other use.
    fn first_failure(
        &self,
        table: &[Entry],
        bytes: u64,
    ) -> Result<Option<(usize, Report<S>)>, Interruption> {
        let (protocol, budget) = (self.rules(table).protocol(), self.budget);
        let report_progress = |_| _ = budget.time_left();
        for (at, network) in self.networks.iter().enumerate() {
            let mut checker = Checker::new(&protocol, network)
                .scheduler(self.problem.scheduler)
                .fairness(self.problem.fairness)
                .limit(budget.limits.configurations)
                .memory_limit(budget.bytes_left(bytes)?)
                .progress(&report_progress);
            if let Some(behaviour) = self.problem.behaviour {
                checker = checker.behaviour(behaviour);
            }
            if let Some(time) = budget.time_left()? {
                checker = checker.time_limit(time);
            }
            let report = checker.check().map_err(SynthesisError::from)?;
            if report.counterexample().is_some() {
                return Ok(Some((at, report)));
            }
            report.limit_reached().map_or(Ok(()), Err)?;
            budget
                .update(|progress| progress.networks_passed = progress.networks_passed.max(at + 1));
        }
        Ok(None)
    }

    /// One nogood for each counterexample in `report`.
    fn nogoods(
        &self,
        table: &[Entry],
        network: usize,
        report: &Report<S>,
    ) -> Result<BTreeSet<Vec<Fact>>, SynthesisError> {
        let Synthesis { goal, scheduler, fairness, behaviour, .. } = self.problem;
        let own_findings = [report.closure(), report.deadlock_freedom(), report.convergence()];
        let claims = behaviour.iter().flat_map(|behaviour| &behaviour.statements);
        let statements =
            report.statements().zip(claims).map(|((_, found), (_, claim))| (found, Some(claim)));
        let findings = own_findings.into_iter().map(|found| (found, None)).chain(statements);

        let setting = Setting {
            goal,
            network: self.networks[network],
            scheduler: *scheduler,
            fairness: *fairness,
            number_of: &|state| self.names.state_numbers.get(state).copied(),
        };
        let mut nogoods = BTreeSet::new();
        for (found, claim) in findings {
            let Some(counterexample) = found.counterexample() else { continue };
            let empty = Nogood::new(&self.views.networks[network], table);
            let nogood =
                Run::new(&setting, counterexample).and_then(|run| run.explain(empty, claim));
            let nogood = nogood.filter(Nogood::rules_out_the_table);
            nogoods.insert(Vec::from_iter(nogood.ok_or(SynthesisError::Unrepeatable)?.facts));
        }
        Ok(nogoods)
    }

    /// Drops each move without which the table still passes. That can make another move needless,
    /// so this goes round the keys until each has been tried since the last gain.
    fn remove_needless_moves(
        &self,
        table: &mut [Entry],
        fixed: &BTreeMap<Key, Entry>,
    ) -> Result<(), Interruption> {
        let mut tried_in_vain = 0;
        for key in (0..table.len()).cycle() {
            if tried_in_vain == table.len() {
                break;
            }
            tried_in_vain += 1;
            let Some(next) = table[key].take_if(|_| !fixed.contains_key(&key)) else { continue };
            match self.first_failure(table, self.views.bytes) {
                Ok(None) => tried_in_vain = 0,
                Ok(Some(_)) | Err(Interruption::Limit(_)) => table[key] = Some(next),
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }
}

/// About what a small `BTreeSet` takes.
const BYTES_A_SET: usize = 112;

/// About what each item takes in a large one, whose nodes may be half empty.
const fn bytes_in_a_set<T>() -> usize {
    2 * size_of::<T>()
}

/// What the views with one key say of its moves.
#[derive(Clone, Default)]
struct PossibleMoves {
    /// The states that are in the domain of every node with the key.
    in_domain: Vec<State>,
    /// The states that those nodes are in.
    own: BTreeSet<State>,
}

impl PossibleMoves {
    /// Leaves out the state that all those nodes have already, which is the same as no move.
    fn useful(&self) -> impl Iterator<Item = State> {
        self.in_domain.iter().copied().filter(|next| !self.own.iter().eq([next]))
    }
}

/// By key. Their memory is charged to `solver`.
fn possible_moves(views: &Views, solver: &mut Solver<'_>) -> Result<Vec<PossibleMoves>, Limit> {
    solver.charge(views.key_count * (size_of::<PossibleMoves>() + BYTES_A_SET))?;
    let mut all = vec![PossibleMoves::default(); views.key_count];
    views.for_each_surrounding(&mut |domain, keys| {
        let mut bytes = 0;
        for (&own, &key) in domain.iter().zip(keys) {
            let possible = &mut all[key as Key];
            if possible.own.is_empty() {
                solver.charge(size_of_val(domain))?;
                possible.in_domain = domain.to_vec();
            } else if possible.in_domain != domain {
                possible.in_domain.retain(|next| domain.binary_search(next).is_ok());
            }
            if possible.own.insert(own) {
                bytes += bytes_in_a_set::<State>();
            }
        }
        solver.charge(bytes)
    })?;
    Ok(all)
}

/// Rules out every move after which its node is still enabled.
fn require_self_disabling(solver: &mut Solver<'_>, views: &Views) -> Result<(), Limit> {
    let mut seen = BTreeSet::new();
    views.for_each_surrounding(&mut |domain, keys| {
        for (before, &key) in keys.iter().enumerate() {
            for after in (0..domain.len()).filter(|&after| after != before) {
                let next = domain[after];
                let facts =
                    [Fact::MovesTo(key as Key, next), Fact::Enabled(keys[after] as Key, next)];
                if seen.insert(facts) {
                    solver.charge(bytes_in_a_set::<[Fact; 2]>())?;
                    solver.rule_out(&mut facts.into_iter())?;
                }
            }
        }
        Ok(())
    })
}

/// A renaming can turn a nogood into itself, so the distinct images are found first.
fn rule_out_renamed(
    solver: &mut Solver<'_>,
    facts: &[Fact],
    renamings: &[Renaming],
) -> Result<(), Limit> {
    let image = |renaming| BTreeSet::from_iter(facts.iter().map(|fact| fact.renamed(renaming)));
    let images = BTreeSet::from_iter(renamings.iter().map(image));
    images.into_iter().try_for_each(|facts| solver.rule_out(&mut facts.into_iter()))
}
