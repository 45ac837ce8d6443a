//! On tiny random problems, synthesis must answer as trying every table does.
//!
//! A clause that is too strong shows only if it rules out all solutions. So each problem is also
//! posed again with most entries fixed to those of one solution, which leaves few others.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use ss_core::behaviour::{Behaviour, Step};
use ss_core::check::{Checker, Fairness, Scheduler};
use ss_core::domain::Domain;
use ss_core::protocol::{Node, Protocol};
use ss_core::synthesis::{Answer, Synthesis};
use ss_core::*;

use super::{Key, Problem, one_way};
use crate::algorithms::RULE;

type Table = BTreeMap<Key, u8>;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Keys {
    /// A hash of the view, with this many values.
    Hashed(u64),
    /// The node's own state, and a hash of the rest with this many values.
    OwnAndHashed(u64),
    /// The names of the states matter neither to the keys nor to the goal.
    Symmetric,
}

#[derive(Clone, Copy, Debug)]
struct Case {
    seed: u64,
    states: u8,
    /// Whether node 0 lacks the highest state.
    is_uneven: bool,
    keys: Keys,
    is_self_disabling: bool,
    scheduler: Scheduler,
    fairness: Fairness,
}

fn hash(salt: u64, values: impl IntoIterator<Item = u64>) -> u64 {
    values.into_iter().fold(salt, |hash, value| Rng::new(hash.rotate_left(7) ^ value).next_u64())
}

impl Case {
    fn new(seed: u64) -> Self {
        let rng = &mut Rng::new(seed);
        let (states, keys) = match rng.below(32) {
            0 => (3, Keys::Symmetric),
            1..3 => (2, Keys::Symmetric),
            3..7 => (3, Keys::Hashed(2 + rng.below(2))),
            7..12 => (2, Keys::Hashed(2 + rng.below(3))),
            _ => (2, Keys::OwnAndHashed(2 + rng.below(2))),
        };
        Self {
            seed,
            states,
            is_uneven: states == 3 && keys != Keys::Symmetric && rng.one_in(3),
            keys,
            is_self_disabling: rng.one_in(8),
            scheduler: Scheduler::ALL[seed as usize % Scheduler::ALL.len()],
            fairness: Fairness::ALL[seed as usize / Scheduler::ALL.len() % Fairness::ALL.len()],
        }
    }

    fn networks(self) -> Vec<Network> {
        let all = [Path::new(2).network(), Path::new(3).network(), Ring::new(3).network()];
        let chosen = 1 + hash(self.seed, [0]) % 7;
        (0..3).filter(|at| chosen >> at & 1 == 1).map(|at| all[at].clone().unwrap()).collect()
    }

    fn states_of(self, id: NodeId) -> std::ops::Range<u8> {
        0..self.states - u8::from(self.is_uneven && id == NodeId(0))
    }

    fn domain(self) -> Domain<u8> {
        Domain::per_node(move |site| self.states_of(site.id()))
    }

    fn key(self, node: &Node<'_, u8>) -> Key {
        let (own, salt) = (*node.state(), self.seed + node.id().0 * (self.seed % 3));
        let around = || node.neighbors().map(|other| u64::from(*other.state));
        match self.keys {
            Keys::Hashed(count) => ((hash(salt, around().chain([own.into()])) % count) as u8, 0, 0),
            Keys::OwnAndHashed(count) => ((hash(salt, around()) % count) as u8, 0, own),
            Keys::Symmetric if self.states == 2 => one_way(node),
            Keys::Symmetric => (around().any(|other| other == u64::from(own)).into(), 0, own),
        }
    }

    /// The predicate with this number. It is true of about `tenths` of all configurations.
    fn predicate(self, number: u64, tenths: u64, all: Configuration<'_, u8>) -> bool {
        let salt = hash(self.seed, [number]);
        let first_with = |state| all.iter().take_while(|other| other.1 != state).count() as u64;
        let is_symmetric = self.keys == Keys::Symmetric;
        let states = all
            .iter()
            .map(|(_, state)| if is_symmetric { first_with(state) } else { u64::from(*state) });
        let enabled = all.enabled_count() as u64;
        match salt % 6 {
            0 => enabled == salt / 6 % 2,
            1 => enabled <= 1 + salt / 6 % 2,
            2 | 4 => hash(salt, states.chain([enabled])) % 10 < tenths,
            3 => hash(salt, [enabled]) % 10 < tenths,
            _ => hash(salt, states) % 10 < tenths,
        }
    }

    fn is_legitimate(self, all: Configuration<'_, u8>) -> bool {
        hash(self.seed, [7]).is_multiple_of(2) || self.predicate(1, 6, all)
    }

    fn event(self, number: u64, tenths: u64, step: Step<'_, u8>) -> bool {
        let before = self.predicate(number, tenths, step.before());
        let after = self.predicate(number + 100, tenths, step.after());
        if hash(self.seed, [8]).is_multiple_of(2) { before == after } else { before || after }
    }

    fn behaviour(self) -> Behaviour<'static, u8> {
        let (rng, mut all) = (&mut Rng::new(!self.seed), Behaviour::new());
        let predicate = move |number, tenths| {
            move |now: Configuration<'_, u8>| self.predicate(number, tenths, now)
        };
        for number in 2..2 + rng.below(3) {
            all = match rng.below(9) {
                0 => all.every_step("step", move |step| self.event(number, 6, step)),
                1 => all.again_and_again("again", move |step| self.event(number, 3, step)),
                2 => all.again_and_again_at_each_node("each", |node| node.moved()),
                3 => all.in_the_end_always("end", predicate(number, 7)),
                4 => all.closed("closed", predicate(number, 5)),
                5..8 => all.leads_to("leads", predicate(number, 3), predicate(number + 100, 3)),
                _ => all.decreases(
                    "falls",
                    move |step| !self.event(number, 5, step),
                    |now| now.enabled_count(),
                ),
            };
        }
        all
    }

    fn protocol(self, table: &Table) -> Protocol<u8> {
        let table = table.clone();
        Protocol::new("table", self.domain(), move |node| match table.get(&self.key(node)) {
            Some(&next) => RULE.when(next != *node.state(), || next),
            None => Moves::none(),
        })
        .legitimate(move |all| self.is_legitimate(all))
    }

    fn passes(self, protocol: &Protocol<u8>) -> bool {
        let behaviour = self.behaviour();
        self.networks().iter().all(|network| {
            let checker = Checker::new(protocol, network).behaviour(&behaviour);
            checker.scheduler(self.scheduler).fairness(self.fairness).check().unwrap().stabilizes()
        })
    }

    /// Each view's node, its neighbours' states, its own state and its key.
    fn views(self) -> BTreeMap<(usize, NodeId, Vec<u8>, u8), Key> {
        let seen = Arc::new(std::sync::Mutex::new(BTreeMap::new()));
        for (at, network) in self.networks().iter().enumerate() {
            let seen = seen.clone();
            let spy = Protocol::new("spy", self.domain(), move |node| {
                let around = node.neighbors().map(|other| *other.state).collect();
                seen.lock().unwrap().insert((at, node.id(), around, *node.state()), self.key(node));
                Moves::none()
            });
            assert!(Checker::new(&spy, network).check().unwrap().stabilizes());
        }
        std::mem::take(&mut seen.lock().unwrap())
    }

    fn solutions(self) -> Vec<Table> {
        let views = self.views();
        let mut tables = vec![Table::new()];
        for key in BTreeSet::from_iter(views.values().copied()) {
            let with_key =
                Vec::from_iter(views.iter().filter(|view| *view.1 == key).map(|view| view.0));
            let moves = (0..self.states).filter(|next| {
                with_key.iter().all(|view| self.states_of(view.1).contains(next))
                    && with_key.iter().any(|view| view.3 != *next)
            });
            let extended = moves.flat_map(|next| {
                tables
                    .iter()
                    .map(move |table| table.clone().into_iter().chain([(key, next)]).collect())
            });
            tables.extend(Vec::from_iter(extended));
        }
        let is_self_disabling = |table: &Table| {
            views.iter().all(|((at, id, around, own), key)| {
                let Some(&next) = table.get(key).filter(|&next| next != own) else { return true };
                table
                    .get(&views[&(*at, *id, around.clone(), next)])
                    .is_none_or(|&then| then == next)
            })
        };
        tables.retain(|table| !self.is_self_disabling || is_self_disabling(table));
        tables.retain(|table| self.passes(&self.protocol(table)));
        tables
    }

    fn problem<'a>(self, behaviour: &'a Behaviour<'a, u8>) -> Problem<'a> {
        let problem = Synthesis::new("table", self.domain(), move |node| self.key(node))
            .legitimate(move |all| self.is_legitimate(all))
            .behaviour(behaviour)
            .scheduler(self.scheduler)
            .fairness(self.fairness)
            .seed(self.seed);
        let problem =
            if self.keys == Keys::Symmetric { problem.symmetric_states() } else { problem };
        if self.is_self_disabling { problem.self_disabling() } else { problem }
    }

    /// Compares the answers, and says whether there is a solution.
    fn compare(self) -> bool {
        let (solutions, behaviour, networks) =
            (self.solutions(), self.behaviour(), self.networks());
        let solve = |problem: Problem<'_>| match problem.solve(&networks).unwrap() {
            Answer::Found(rules) => {
                let table = Table::from_iter(rules.moves().iter().copied());
                assert!(solutions.contains(&table), "{self:?}");
                Some(table)
            }
            Answer::NoneExists(_) => None,
            Answer::Inconclusive(limit) => panic!("{limit}: {self:?}"),
        };

        let found = solve(self.problem(&behaviour));
        assert_eq!(found.is_some(), !solutions.is_empty(), "{self:?}");
        let Some(found) = found else { return false };
        for needless in found.keys() {
            let without =
                found.iter().filter(|entry| entry.0 != needless).map(|(&key, &next)| (key, next));
            assert!(!solutions.contains(&without.collect()), "{self:?}");
        }

        let (keys, rng) =
            (BTreeSet::from_iter(self.views().into_values()), &mut Rng::new(self.seed));
        for seed in 0..40 {
            let solution = rng.pick(&solutions).unwrap();
            let mut narrowed = self.problem(&behaviour).seed(seed);
            if rng.one_in(2) {
                narrowed = narrowed.forbid(|key, next| solution.get(key) != Some(next));
            }
            let fixed = Vec::from_iter(keys.iter().filter(|_| !rng.one_in(1 + seed % 4)));
            for &key in &fixed {
                narrowed = narrowed.fix(*key, solution.get(key).copied());
            }
            let completed =
                solve(narrowed).unwrap_or_else(|| panic!("{solution:?} is lost: {self:?}"));
            assert!(fixed.iter().all(|key| completed.get(key) == solution.get(key)), "{self:?}");
        }
        true
    }
}

fn compare(seeds: std::ops::Range<u64>) {
    let count = seeds.clone().count();
    let solvable = seeds.filter(|&seed| Case::new(seed).compare()).count();
    println!("{solvable} of {count} problems have a solution");
    assert!((count / 5..count * 4 / 5).contains(&solvable));
}

#[test]
fn synthesis_agrees_with_trying_every_table() {
    compare(0..120);
}

#[test]
#[ignore = "takes seconds in release mode"]
fn synthesis_agrees_with_trying_every_table_on_thousands_of_problems() {
    compare(120..4000);
}
