//! Algorithms that are small to write and huge to explore. Each check must end.

use std::sync::Mutex;
use std::time::Duration;

use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::*;

use crate::algorithms::*;

/// One rule on numbers, from a node's own state and its dice. Only 0 is legitimate.
struct Lone(fn(u32, &dyn Fn(u32) -> u32) -> Option<u32>);

impl Algorithm for Lone {
    type State = u32;
    type Weight = ();

    fn name(&self) -> String {
        "lone".into()
    }

    fn clean_state(&self, _: NodeId) -> u32 {
        0
    }

    fn moves(&self, node: &impl View<u32>) -> Moves<u32> {
        self.0(*node.state(), &|sides| node.draw(sides)).map_or(Moves::none(), |next| RULE.to(next))
    }
}

impl Legitimacy for Lone {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, u32>) -> bool {
        all.iter().all(|(_, &state)| state == 0)
    }
}

const FALLING: Lone = Lone(|own, _| own.checked_sub(1));
const RISING: Lone = Lone(|own, _| Some(own + 1));

fn failure<S>(report: &Report<S>) -> Option<Failure> {
    report.counterexample().map(Counterexample::failure)
}

#[test]
fn equal_outcomes_are_merged() {
    let coins = Lone(|_, draw| Some((draw(100) < 50).into()));
    let report = Checker::new(&coins, &path(5)).memory_limit(1 << 20).check_all(|_| 0..2).unwrap();
    assert_eq!((report.limit_reached(), report.transitions()), (None, 32 * (3_u64.pow(5) - 1)));
    assert_eq!(failure(&report), Some(Failure::Livelock));
}

#[test]
fn moves_that_change_nothing_are_not_combined() {
    let (network, rules) = (path(64), |node: Seen<'_>| RULE.to(node.own).and(RULE.to(node.own)));
    let idle = Toy { rules, ..COUNTDOWN };
    for &scheduler in Scheduler::ALL {
        let report = Checker::new(&idle, &network).scheduler(scheduler).check_all(|_| [1]).unwrap();
        assert_eq!((report.limit_reached(), failure(&report)), (None, Some(Failure::Livelock)));
    }
}

#[test]
fn a_rule_that_draws_until_it_likes_the_result_is_refused() {
    let until_not_zero = Lone(|_, draw| (0..).map(|_| draw(3)).find(|&drawn| drawn != 0));
    let until_zero = Lone(|_, draw| (0..).map(|_| draw(2)).find(|&drawn| drawn == 0));
    for algorithm in [until_not_zero, until_zero] {
        let checked = Checker::new(&algorithm, &path(1)).check_all(|_| [0]);
        assert_eq!(checked, Err(CheckError::TooManyOutcomes(NodeId(0))));
    }
}

#[test]
fn a_long_random_walk_takes_one_pass() {
    let walk = Lone(|own, draw| (own > 0).then(|| (own - 1 + 2 * draw(2)).min(100_000)));
    let report = Checker::new(&walk, &path(1)).check_all(|_| 0..=100_000).unwrap();
    assert_eq!((report.verdict(), report.worst_steps()), (Verdict::Stabilizes, None));
}

#[test]
fn a_domain_beyond_the_limit_cannot_pass_and_says_so_at_once() {
    let (network, told) = (path(9), Mutex::new(Vec::new()));
    let observer = |progress: Progress| told.lock().unwrap().push(progress);
    let checker = Checker::new(&FALLING, &network).limit(1000).progress(&observer);
    let report = checker.check_all(|_| 0..9).unwrap();
    assert_eq!(report.limit_reached(), Some(Limit::Configurations));
    assert!(report.to_string().contains("the domain has 387420489 configurations"), "{report}");
    let told = told.into_inner().unwrap();
    assert!(told.iter().any(|progress| !progress.can_pass && progress.configurations == 0));
}

#[test]
fn a_domain_that_was_cut_short_does_not_pass_by_a_filter() {
    let (network, ends) =
        (path(1), |all: Configuration<'_, u32>| all.iter().all(|(_, state)| state % 9999 == 0));
    let stuck = Lone(|_, _| None);
    let report =
        Checker::new(&stuck, &network).limit(2).starts_where(&ends).check_all(|_| 0..10_000);
    assert_eq!(report.unwrap().verdict(), Verdict::Inconclusive);
}

#[test]
fn silence_is_refuted_without_storing_a_large_component() {
    let blinking =
        Toy { name: "blinking", rules: |node| RULE.to(1 - node.own), is_right: |_| true };
    let report =
        Checker::new(&blinking, &path(11)).memory_limit(50_000_000).check_all(|_| 0..2).unwrap();
    assert!(report.stabilizes() && report.silence().counterexample().is_some(), "{report}");
}

#[test]
fn a_hopeless_check_still_looks_at_the_last_nodes() {
    let is_right = |node: Seen<'_>| node.id < 29 || node.own < 8;
    let stuck = Toy { name: "stuck", rules: |_| Moves::none(), is_right };
    let report = Checker::new(&stuck, &path(30)).limit(1000).check_all(|_| 0..9).unwrap();
    assert_eq!(failure(&report), Some(Failure::Deadlock));
}

#[test]
fn a_livelock_is_found_in_a_component_that_is_never_finished() {
    let rules = |node: Seen<'_>| RULE.to(node.own.wrapping_add(1)).and(RULE.to(1));
    let (endless, network) = (Toy { rules, ..RESTLESS }, path(1));
    let report = Checker::new(&endless, &network).limit(50).check_from([vec![1]]).unwrap();
    assert_eq!(
        (report.limit_reached(), failure(&report)),
        (Some(Limit::Configurations), Some(Failure::Livelock))
    );
}

#[test]
fn a_report_names_the_limit_that_it_met() {
    let network = path(1);
    let checker = || Checker::new(&RISING, &network);
    for (checker, limit, word) in [
        (checker().limit(99), Limit::Configurations, "configurations"),
        (checker().memory_limit(50_000), Limit::Memory, "memory"),
        (checker().time_limit(Duration::from_millis(1)), Limit::Time, "time"),
    ] {
        let report = checker.check_from([vec![1]]).unwrap();
        assert_eq!(
            (report.verdict(), report.limit_reached()),
            (Verdict::Inconclusive, Some(limit))
        );
        assert!(report.to_string().starts_with(&format!("Inconclusive (the limit on {word} was")));
    }
}

#[test]
fn the_memory_limit_counts_what_states_keep_on_the_heap() {
    struct Hoarder;
    impl Algorithm for Hoarder {
        type State = Vec<u8>;
        type Weight = ();
        fn name(&self) -> String {
            "hoarder".into()
        }
        fn clean_state(&self, _: NodeId) -> Vec<u8> {
            Vec::new()
        }
        fn moves(&self, node: &impl View<Vec<u8>>) -> Moves<Vec<u8>> {
            RULE.to(vec![0; node.state().len() + 1000])
        }
    }
    impl Legitimacy for Hoarder {
        type Reference = ();
        fn holds(&self, (): &(), _: Configuration<'_, Vec<u8>>) -> bool {
            false
        }
    }
    let network = path(1);
    let checker = Checker::new(&Hoarder, &network).limit(100).memory_limit(1_000_000);
    assert_eq!(checker.check_all(|_| [vec![]]).unwrap().limit_reached(), Some(Limit::Memory));
}

#[test]
#[ignore = "deep: run in release mode"]
fn endless_lists_of_starts_end() {
    let network = path(1);
    let checker = Checker::new(&FALLING, &network).limit(1000);
    for report in [
        checker.check_all(|_| std::iter::repeat(0)),
        checker.check_all(|_| 0..),
        checker.check_from(std::iter::repeat(vec![0])),
    ] {
        assert_eq!(report.unwrap().verdict(), Verdict::Inconclusive);
    }
}

#[test]
#[ignore = "deep: run in release mode"]
fn sixty_four_enabled_nodes_end_well_before_the_limit() {
    let network = path(64);
    for &scheduler in Scheduler::ALL {
        let checker = Checker::new(&FALLING, &network).scheduler(scheduler);
        for report in [checker.check_all(|_| 0..2), checker.check_from([vec![1; 64]])] {
            let report = report.unwrap();
            assert!(report.verdict() != Verdict::Fails && report.configurations() < 1_000_000);
            let is_one_run =
                scheduler == Scheduler::Synchronous && report.starts() == Starts::Given;
            report.assert_verdict(if is_one_run {
                Verdict::Stabilizes
            } else {
                Verdict::Inconclusive
            });
        }
    }
}

#[test]
#[ignore = "deep: run in release mode"]
fn two_million_distinct_outcomes_keep_their_counterexample() {
    let lottery = Lone(|own, draw| (own == 128).then(|| draw(128)));
    let report = Checker::new(&lottery, &path(3)).check_from([vec![128; 3]]).unwrap();
    assert_eq!((report.limit_reached(), failure(&report)), (None, Some(Failure::Deadlock)));
}

#[test]
#[ignore = "deep: run in release mode"]
fn a_statement_does_not_pass_on_only_some_of_the_steps() {
    let (idle, network) = (Lone(|own, _| Some(own)), path(31));
    let behaviour = Behaviour::new().every_step("anything", |_| true);
    let report = Checker::new(&idle, &network).behaviour(&behaviour).check_all(|_| [0]).unwrap();
    assert_eq!(report.verdict(), Verdict::Inconclusive);
}
