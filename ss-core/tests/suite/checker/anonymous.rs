//! Both engines and the survey against the naive checker, on random anonymous algorithms.
//!
//! The naive side works out each node's view from plain lists of neighbours, and writes the moves
//! into a table. It never sees a `PortNumbering`.

use std::collections::BTreeSet;

use ss_core::adversary::Cost;
use ss_core::anonymous::PortNumbering;
use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::{NodeId, Rng};

use super::agreement::Blame;
use super::naive_checker::{NaiveChecker, Set};
use super::replay::Trial;
use super::table::{Dice, RULES, Table, node_of, roll};
use super::topologies::{Wiring, naive_wirings};

/// A random function from anonymous views to moves. It is legitimate that no node is enabled.
#[derive(Clone, Copy, Debug)]
struct RandomRules {
    seed: u64,
    values: u8,
    draws: bool,
}

impl RandomRules {
    /// `around` has each neighbour's back port and state, by rising port.
    fn moves(self, own: u8, around: impl Iterator<Item = (u64, u8)>) -> Vec<Dice> {
        let hash = |hash: u64, value: u64| Rng::new(hash).next_u64() ^ value;
        let view = around.flat_map(|(back_port, state)| [back_port, state.into()]);
        let rng = &mut Rng::new(view.fold(hash(self.seed, own.into()), hash));

        // Most algorithms mostly count down, so that sound ones are as common as unsound ones.
        let rises = [0.0, 0.05, 0.2, 0.5][self.seed as usize % 4];
        let mut moves = Vec::new();
        while moves.len() < 2 && rng.chance(if own == 0 { rises } else { 0.6 }) {
            let sides = 1 + u64::from(self.draws && rng.one_in(2));
            let face = |_| match own == 0 || rng.chance(rises) {
                true => (own + 1) % self.values,
                false => rng.below(own.into()) as u8,
            };
            moves.push(vec![(0..sides).map(face).collect()]);
        }
        moves
    }

    fn protocol(self, ports: &PortNumbering) -> Protocol<u8> {
        Protocol::anonymous("random", ports, 0..self.values, move |node| {
            let around = node.neighbors().map(|other| (other.back_port.0, *other.state));
            let states = roll(&self.moves(*node.state(), around), |sides| node.draw(sides));
            RULES.iter().zip(states).map(|(rule, state)| rule.to(state)).collect()
        })
    }

    fn table(self, wiring: &Wiring) -> Table {
        let pairs = (0..wiring.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let links = pairs.filter(|(a, b)| wiring[*a].contains(b)).collect();
        Table::silent(wiring.len(), self.values, links, &|node, states| {
            let back_port = |other: usize| wiring[other].iter().position(|&to| to == node).unwrap();
            let around = wiring[node].iter().map(|&other| (back_port(other) as u64, states[other]));
            self.moves(states[node], around)
        })
    }
}

/// The worst steps; an error if the algorithm fails, and `None` if they have no bound.
type Answer = Result<Option<u64>, ()>;

fn naive_answer(naive: &NaiveChecker<'_>, fairness: Fairness) -> Answer {
    // Just the ends are legitimate, so only a livelock can go wrong.
    match naive.can_stay_in(fairness, !naive.legitimate) {
        true => Err(()),
        false => Ok(naive.worst(Cost::Steps)),
    }
}

fn answer(verdict: Verdict, worst: impl FnOnce() -> Result<u64, NoFigure>) -> Answer {
    assert_ne!(verdict, Verdict::Inconclusive);
    if verdict == Verdict::Fails { Err(()) } else { Ok(worst().ok()) }
}

fn everywhere(table: &Table) -> Set {
    table.numbers().fold(0, |set, at| set | 1 << at)
}

#[test]
fn both_engines_agree_with_the_naive_checker_on_anonymous_rules() {
    let (wirings, mut kinds) = ([3, 4].map(naive_wirings), BTreeSet::new());
    for seed in 0..120 {
        let rng = &mut Rng::new(seed);
        let of_one_size = rng.pick(&wirings).unwrap();
        let wiring = rng.pick(of_one_size).unwrap();
        let rules = RandomRules { seed, values: 6 - wiring.len() as u8, draws: rng.one_in(3) };
        let table = &rules.table(wiring);
        let port = |node: NodeId, to: NodeId| {
            wiring[node_of(node)].iter().position(|&at| at == node_of(to))
        };
        let ports = PortNumbering::by_key(&table.network(), port);
        let protocol = rules.protocol(&ports);
        for &scheduler in Scheduler::ALL {
            let fairness = *rng.pick(Fairness::ALL).unwrap();
            let _blame = Blame(format!("{rules:?} on {wiring:?}, {fairness} {scheduler} daemon"));
            let naive = &NaiveChecker::new(table, scheduler, everywhere(table));
            let truth = naive_answer(naive, fairness);
            kinds.insert(truth.map(|worst| worst.is_some()));

            let checker =
                Checker::new(&protocol, ports.network()).scheduler(scheduler).fairness(fairness);
            let symbolic = (!rules.draws).then(|| checker.check_symbolically());
            for report in symbolic.into_iter().chain([checker.check()]).map(Result::unwrap) {
                assert_eq!(answer(report.verdict(), || report.worst(Cost::Steps)), truth);
                if let Some(run) = report.counterexample() {
                    Trial { table, naive, scheduler, fairness }.assert_genuine(run);
                }
            }
        }
    }
    assert_eq!(kinds.len(), 3, "{kinds:?}");
}

#[test]
fn a_survey_of_numberings_agrees_with_the_naive_checker_on_each() {
    let mut trees = naive_wirings(4);
    trees.retain(|wiring| wiring.concat().len() == 6);
    let families =
        [(Topologies::new(3..=3), naive_wirings(3)), (Topologies::new(4..=4).trees(), trees)];
    let (mut passes, mut rare_failures) = (0, 0);
    for seed in 0..60 {
        let (topologies, wirings) = &families[usize::from(seed % 5 == 0)];
        let rules = RandomRules { seed, values: 2, draws: false };
        let scheduler = *Rng::new(seed).pick(Scheduler::ALL).unwrap();
        let _blame = Blame(format!("{rules:?}, under the {scheduler} scheduler"));
        let answers = Vec::from_iter(wirings.iter().map(|wiring| {
            let table = &rules.table(wiring);
            naive_answer(&NaiveChecker::new(table, scheduler, everywhere(table)), Fairness::Unfair)
        }));
        let truth = answers.iter().try_fold(None, |most, one| Ok(most.max((*one)?)));
        passes += usize::from(truth.is_ok());
        rare_failures += usize::from(truth.is_err() && answers.iter().any(Result::is_ok));

        for topologies in [topologies.clone(), topologies.clone().anonymous()] {
            let check = |ports: &PortNumbering| {
                let protocol = rules.protocol(ports);
                let checker = Checker::new(&protocol, ports.network());
                checker.scheduler(scheduler).fairness(Fairness::Unfair).check()
            };
            let survey = topologies.check_numberings(check).unwrap();
            assert_eq!(answer(survey.verdict(), || survey.sizes()[0].worst(Cost::Steps)), truth);
        }
    }
    assert!(passes >= 10 && rare_failures >= 10, "{passes} and {rare_failures}");
}
