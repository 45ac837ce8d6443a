//! Synthesis: its settings, limits and refusals here, and its answers in `every_table`.

mod every_table;

use std::sync::Mutex;
use std::time::Duration;

use ss_core::check::{CheckError, Checker, Fairness, Limit, Scheduler, Verdict};
use ss_core::domain::Domain;
use ss_core::protocol::Node;
use ss_core::sim::{Budget, Simulator};
use ss_core::synthesis::{Answer, Progress, RuleTable, Synthesis, SynthesisError};
use ss_core::*;

/// Every test has this type of key, so that synthesis is compiled once.
type Key = (u8, u8, u8);
type Problem<'a> = Synthesis<'a, Key, u8>;

/// Whether the node is node 0, its left neighbour's state, and its own.
fn one_way(node: &Node<'_, u8>) -> Key {
    let before = node.neighbors().find(|other| other.id.0 + 1 == node.id().0);
    let left = before.or(node.neighbors().last()).map_or(0, |other| *other.state);
    ((node.id() == NodeId(0)).into(), left, *node.state())
}

fn token_ring<'a>(states: u8) -> Problem<'a> {
    let problem = Synthesis::new("token ring", 0..states, one_way);
    problem.legitimate(|all| all.enabled_count() == 1).scheduler(Scheduler::Central)
}

fn rings(sizes: impl IntoIterator<Item = u32>) -> Vec<Network> {
    sizes.into_iter().map(|nodes| Ring::new(nodes).network().unwrap()).collect()
}

#[track_caller]
fn found(problem: Problem<'_>, networks: &[Network]) -> RuleTable<Key, u8> {
    match problem.solve(networks).unwrap() {
        Answer::Found(rules) => rules,
        other => panic!("{other:?}"),
    }
}

/// Dijkstra's rule for all nodes but node 0.
fn with_copying(problem: Problem<'_>, states: u8) -> Problem<'_> {
    let views = (0..states).flat_map(|left| (0..states).map(move |own| (0, left, own)));
    views.fold(problem, |problem, key| problem.fix(key, (key.1 != key.2).then_some(key.1)))
}

#[test]
fn half_of_dijkstras_ring_is_completed_and_runs_in_the_simulator() {
    let only_if_equal = |&(is_root, left, own): &Key, _: &u8| is_root == 1 && left != own;
    let rules = found(with_copying(token_ring(3), 3).forbid(only_if_equal), &rings([4, 3]));
    let at_root = Vec::from_iter(rules.moves().iter().filter(|(key, _)| key.0 == 1));
    // The root must go round all three values, one way or the other.
    let step = at_root[0].1;
    assert_eq!(at_root, [0, 1, 2].map(|own| ((1, own, own), (own + step) % 3)).each_ref());
    assert!(rules.to_string().starts_with("when (0, 0, 1)  →  0\n"), "{rules}");

    let builder = Simulator::builder(rules.protocol(), rings([4]).remove(0));
    let mut simulator = builder.daemon(daemon::Central).build_from(vec![0, 1, 2, 1]).unwrap();
    let run = simulator.recover(Budget::steps(13));
    assert!(run.outcome.is_reached() && run.moves > 0);

    // Three states are too few for five nodes.
    let (protocol, ring) = (rules.protocol(), rings([5]).remove(0));
    let report = Checker::new(&protocol, &ring).scheduler(Scheduler::Central).check().unwrap();
    report.assert_verdict(Verdict::Fails);
}

#[test]
fn none_exists_names_what_it_rests_on() {
    let assumptions = |problem: Problem<'_>| match problem.solve(&rings([5, 4])).unwrap() {
        Answer::NoneExists(assumptions) => assumptions.to_string(),
        other => panic!("{other:?}"),
    };
    let plain = assumptions(with_copying(token_ring(2), 2).fairness(Fairness::Unfair));
    for part in ["[4, 5]", "8 keys", "unfair and central", "fixed entries"] {
        assert!(plain.contains(part), "{plain}");
    }
    let narrowed = with_copying(token_ring(2), 2).self_disabling().symmetric_states();
    let narrowed = assumptions(narrowed.forbid(|_, _| false));
    for part in ["disables its node", "names of the states", "forbidden"] {
        assert!(narrowed.contains(part) && !plain.contains(part), "{narrowed}");
    }
}

#[test]
fn a_seed_gives_one_result_and_seeds_differ() {
    let moves = |seed| found(token_ring(3).seed(seed), &rings([3])).moves().to_vec();
    assert_eq!(moves(1), moves(1));
    assert!((2..6).any(|seed| moves(seed) != moves(1)));
}

#[test]
fn a_limit_is_neither_answer() {
    let limit = |problem: Problem<'_>, largest| match problem.solve(&rings([3, largest])).unwrap() {
        Answer::Inconclusive(limit) => limit,
        other => panic!("{other:?}"),
    };
    // Enough for the views and the small ring, and not for the large one.
    assert_eq!(limit(with_copying(token_ring(3), 3).limit(40), 4), Limit::Configurations);
    assert_eq!(limit(token_ring(255), 4), Limit::Configurations);
    assert_eq!(limit(token_ring(3).memory_limit(10_000), 4), Limit::Memory);
    assert_eq!(limit(token_ring(6).time_limit(Duration::from_millis(50)), 8), Limit::Time);
}

#[test]
fn progress_is_reported_at_the_start_and_the_end() {
    let reports = Mutex::new(Vec::new());
    let observer = |progress: Progress| reports.lock().unwrap().push(progress);
    found(token_ring(3).progress(&observer), &rings([2, 3]));
    let reports = reports.into_inner().unwrap();
    let last = reports.last().unwrap();
    assert!(reports[0].candidates == 0 && last.candidates > 1 && last.networks_passed == 2);
}

#[test]
fn what_cannot_be_taken_is_refused_with_the_reason() {
    let refusal = |problem: Problem<'_>| problem.solve(&rings([3])).unwrap_err();
    assert_eq!(token_ring(2).solve(&[]).unwrap_err(), SynthesisError::NoNetworks);
    assert_eq!(refusal(token_ring(0)), SynthesisError::Check(CheckError::NoStarts));
    let dice = Synthesis::new("dice", 0..2, |node| (node.draw(2) as u8, 0, 0));
    assert_eq!(refusal(dice), SynthesisError::RandomKey(NodeId(0)));

    let uneven = Domain::per_node(|site| 0..=site.id().0 as u8);
    let is_zero = |node: &Node<'_, u8>| ((*node.state() == 0).into(), 0, 0);
    for (problem, reason) in [
        (token_ring(2).fix((7, 0, 0), None), "(7, 0, 0) cannot be fixed: no view"),
        (token_ring(2).fix((0, 0, 0), Some(2)), "not in the domain"),
        (token_ring(2).fix((0, 0, 0), Some(1)).fix((0, 0, 0), None), "fixed twice"),
        (token_ring(2).fix((0, 0, 0), Some(1)).forbid(|_, &next| next == 1), "forbidden"),
        (token_ring(8).symmetric_states(), "at most 7"),
        (Synthesis::new("uneven", uneven, one_way).symmetric_states(), "different domains"),
        (Synthesis::new("zero", 0..3, is_zero).symmetric_states(), "get different keys"),
    ] {
        let text = refusal(problem).to_string();
        assert!(text.contains(reason), "{text}");
    }
}

#[test]
fn a_goal_that_changes_its_mind_ends_the_search() {
    let calls = Mutex::new(0);
    let fickle = Synthesis::new("fickle", 0..1, one_way).legitimate(move |_| {
        let mut calls = calls.lock().unwrap();
        *calls += 1;
        *calls > 1
    });
    assert_eq!(fickle.solve(&rings([2])).unwrap_err(), SynthesisError::Unrepeatable);
}
