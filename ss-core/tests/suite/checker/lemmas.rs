//! The lemmas of a proof: closed, leads to, decreases.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::*;

use crate::algorithms::*;

fn broken<S>(report: &Report<S>) -> Vec<(&str, Failure)> {
    let runs = report.statements().filter_map(|(_, finding)| finding.counterexample());
    runs.map(|run| (run.statement().unwrap(), run.failure())).collect()
}

#[test]
fn dijkstras_proof_holds_and_names_the_lemma_that_needs_enough_states() {
    let (network, proof) = (Ring::new(4).network().unwrap(), dijkstras_proof());
    let check = |k| {
        let algorithm = dijkstra(4, k);
        Checker::new(&algorithm, &network)
            .fairness(Fairness::Unfair)
            .behaviour(&proof)
            .check()
            .unwrap()
    };
    let report = check(4);
    assert!(report.stabilizes() && report.statements().count() == 4, "{report}");
    assert_eq!(broken(&check(3)), [("the root's value becomes unique", Failure::NeverReached)]);
}

#[test]
fn a_false_lemma_fails_an_algorithm_that_stabilizes() {
    let tokens = |all: Configuration<'_, u32>| all.enabled_count();
    let false_proof = Behaviour::new()
        .decreases("every step loses a token", |step| tokens(step.before()) > 1, tokens)
        .closed("two tokens stay", |all| tokens(all) == 2)
        .leads_to("one token becomes two", |all| tokens(all) == 1, |all| tokens(all) == 2)
        .every_step("only sees legitimate steps", |step| tokens(step.before()) == 1);
    let (algorithm, network) = (dijkstra(4, 4), Ring::new(4).network().unwrap());
    let report = Checker::new(&algorithm, &network).behaviour(&false_proof).check().unwrap();
    assert!(report.convergence().holds() && report.closure().holds());
    assert_eq!(
        broken(&report),
        [
            ("every step loses a token", Failure::ForbiddenStep),
            ("two tokens stay", Failure::ForbiddenStep),
            ("one token becomes two", Failure::NeverReached)
        ]
    );
    assert!(report.to_string().contains("Statement: every step loses a token"), "{report}");
}

fn is(value: u8) -> impl Fn(Configuration<'_, u8>) -> bool {
    move |all| all.state(NodeId(0)) == Some(&value)
}

#[test]
fn a_goal_that_came_before_the_premise_does_not_count() {
    let lemmas = Behaviour::new()
        .leads_to("later", is(2), is(1))
        .leads_to("at once", is(2), is(2))
        .leads_to("earlier", is(2), is(3));
    let report =
        Checker::new(&COUNTDOWN, &path(1)).behaviour(&lemmas).check_from([vec![4]]).unwrap();
    assert_eq!(broken(&report), [("earlier", Failure::NeverReached)]);
    let run = report.counterexample().unwrap();
    assert_eq!((run.start(), run.path().len(), report.configurations()), (&[4][..], 4, 5));
}

#[test]
fn a_lemma_is_refuted_on_a_way_that_the_limit_cuts_short() {
    let lemmas = Behaviour::new().closed("five", is(5)).closed("two hundred", is(200));
    let network = path(1);
    let checker = Checker::new(&RESTLESS, &network).behaviour(&lemmas).limit(100);
    let report = checker.check_from([vec![0]]).unwrap();
    assert_eq!(broken(&report), [("five", Failure::ForbiddenStep)]);
    assert_eq!(report.statement("two hundred"), Some(&Finding::Inconclusive));
}

#[test]
fn the_search_for_a_lemma_reports_progress_and_obeys_the_time_limit() {
    let (network, told) = (path(2), AtomicU64::new(0));
    let slow_goal = |_: Configuration<'_, u8>| {
        std::thread::sleep(Duration::from_millis(5));
        false
    };
    let lemma = Behaviour::new().leads_to("slow", |_| false, slow_goal);
    let observer = |progress: Progress| told.store(progress.configurations, Relaxed);
    let checker = Checker::new(&COUNTDOWN, &network).behaviour(&lemma).progress(&observer);
    let report = checker.time_limit(Duration::from_secs(1)).check_all(|_| 0..30).unwrap();
    assert_eq!(
        (report.verdict(), report.limit_reached()),
        (Verdict::Inconclusive, Some(Limit::Time))
    );
    assert_eq!(told.into_inner(), report.configurations());
}
