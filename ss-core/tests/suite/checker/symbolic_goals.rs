//! Predicates that are hard for the symbolic engine to read: with side effects, or nested counts.

use std::cell::Cell;

use ss_core::check::*;
use ss_core::protocol::{Node, Protocol};
use ss_core::*;

use crate::algorithms::{RULE, path};

type Goal = fn(Configuration<'_, u8>) -> bool;

/// No rules, so it stabilizes only if every configuration is legitimate.
fn idle(goal: Goal) -> Protocol<u8> {
    Protocol::new("idle", 0..3, |_| Moves::none()).legitimate(goal)
}

/// Abuses a count to fold over the states.
fn fold(all: Configuration<'_, u8>, first: u32, with: fn(u32, u32) -> u32) -> u32 {
    let folded = Cell::new(first);
    all.count_where(|node| {
        folded.set(with(folded.get(), (*node.state()).into()));
        true
    });
    folded.get()
}

#[test]
fn a_count_with_a_side_effect_is_refused_and_not_passed() {
    let goals: [(Goal, u32, &str); 4] = [
        // It fails in the first configuration.
        (|all| fold(all, 0, u32::max) == 2, 4, "{0: 0, 1: 0, 2: 0, 3: 0}"),
        // Only in the last.
        (|all| fold(all, 2, u32::min) < 2, 9, "{0: 2, 1: 2, 2: 2, 3: 2, 4: 2, 5: 2, 6: 2"),
        // Only in one in the middle of a small case.
        (
            |all| fold(all, 1, |n, digit| (3 * n + digit).min(999)) != 81 + 40,
            4,
            "{0: 1, 1: 1, 2: 1",
        ),
        // In many, but in none of the first few hundred.
        (|all| fold(all, 0, |sum, state| sum + state) != 12, 9, "{0: "),
    ];
    for (goal, nodes, shown) in goals {
        let (algorithm, network) = (idle(goal), Ring::new(nodes).network().unwrap());
        let checker = Checker::new(&algorithm, &network);
        assert_eq!(checker.check().unwrap().verdict(), Verdict::Fails);
        let error = checker.check_symbolically().unwrap_err();
        assert!(matches!(error, CheckError::Refused(Refusal::SideEffect { .. })), "{error}");
        assert!(error.to_string().contains(shown), "{error}");
    }
}

#[test]
fn a_side_effect_that_the_samples_miss_gives_no_false_counterexample() {
    // The one deadlock, where all nodes are at 1, is also the one legitimate configuration.
    let to_one = Protocol::new("to one", 0..3_u8, |node| RULE.when(*node.state() != 1, || 1));
    let to_one = to_one
        .legitimate(|all| fold(all, 1, |all_one, state| all_one & u32::from(state == 1)) == 1);
    let error = Checker::new(&to_one, &path(12)).check_symbolically().unwrap_err();
    assert!(error.to_string().contains("says of {0: 1, 1: 1, 2: 1, 3: 1"), "{error}");
}

#[test]
fn a_side_effect_that_changes_nothing_is_harmless() {
    let counted = idle(|all| fold(all, 0, |calls, _| calls + 1) > 0);
    assert!(Checker::new(&counted, &path(20)).check_symbolically().unwrap().stabilizes());
}

/// Each node counts down to 0.
fn countdown(states: u8, goal: Goal) -> Protocol<u8> {
    let rules = |node: &Node<'_, u8>| RULE.when(*node.state() > 0, || node.state() - 1);
    Protocol::new("countdown", 0..states, rules).legitimate(goal)
}

#[test]
fn a_count_inside_a_count_is_read_if_it_tells_all_configurations_apart() {
    // No node is at 2, and at most two are above 0 with no larger state before them.
    let few_records: Goal = |all| {
        let is_record = |node: &Node<'_, u8>| {
            let beats =
                |other: &Node<'_, u8>| other.id() < node.id() && other.state() > node.state();
            *node.state() > 0 && all.count_where(beats) == 0
        };
        all.count_where(is_record) <= 2 && all.count_where(|node| *node.state() == 2) == 0
    };
    // All nodes but one repeat an earlier state, and the first is at 0.
    let few_repeats: Goal = |all| {
        let repeats = |node: &Node<'_, u8>| {
            all.count_where(|other| other.id() < node.id() && other.state() == node.state()) > 0
        };
        all.count_where(repeats) == 7 && all.state(NodeId(0)) == Some(&0)
    };
    for goal in [few_records, few_repeats] {
        let (algorithm, network) = (countdown(3, goal), Ring::new(8).network().unwrap());
        let checker = Checker::new(&algorithm, &network).scheduler(Scheduler::Central);
        let figures = |report: Report<u8>| (report.verdict(), report.worst_steps());
        let explicit = figures(checker.check().unwrap());
        assert_eq!(explicit.0, Verdict::Stabilizes);
        assert_eq!(figures(checker.check_symbolically().unwrap()), explicit);
    }
}

#[test]
fn a_count_inside_a_count_with_few_cases_needs_no_listing() {
    let unanimous = countdown(2, |all| {
        let agrees_with_all =
            |node: &Node<'_, u8>| all.count_where(|other| other.state() != node.state()) == 0;
        all.count_where(|node| {
            node.id() == NodeId(0) && *node.state() == 0 && agrees_with_all(node)
        }) == 1
    });
    let report = Checker::new(&unanimous, &path(30)).check_symbolically().unwrap();
    assert_eq!(report.worst_steps(), Some(30));
}
