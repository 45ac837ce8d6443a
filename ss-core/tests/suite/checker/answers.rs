//! An answer says no more than was checked, in words and to a program.

use std::panic::catch_unwind;

use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::*;

use crate::algorithms::*;

#[track_caller]
fn assert_says(answer: &impl ToString, words: &str) {
    let text = answer.to_string();
    assert!(text.contains(words), "{text}");
}

#[test]
fn a_survey_keeps_the_difference_between_a_proof_and_evidence() {
    let survey = |most_proved| {
        let check = |network: &Network| match Checker::new(&MAXIMUM, network) {
            checker if network.link_count() <= most_proved => checker.check_all(|_| 0..2),
            checker => checker.check_sample(3, 1),
        };
        Topologies::new(1..=3).check(check).unwrap()
    };
    let proved = survey(3);
    assert_eq!(proved.starts(), Starts::All);
    assert_says(&proved, "Stabilizes on every network.\n");
    assert!(!proved.to_string().contains("at least"));

    // Only the triangle is sampled.
    let sampled = survey(2);
    let starts = Vec::from_iter(sampled.sizes().iter().map(SurveyedSize::starts));
    assert_eq!(starts, [Starts::All, Starts::All, Starts::Sampled]);
    assert_eq!((sampled.verdict(), sampled.starts()), (Verdict::Stabilizes, Starts::Sampled));
    assert_says(&sampled, "from a sample of starts only, which is evidence and no proof.");
    assert_says(&sampled, "worst steps 1\n  nodes 3, networks 4, worst steps at least ");
}

#[test]
fn a_survey_says_that_its_daemon_was_random() {
    let check =
        |network: &Network| Checker::new(&MAXIMUM, network).random_daemon().check_all(|_| 0..2);
    assert_says(&Topologies::new(2..=2).check(check).unwrap(), "Stabilizes with probability 1 on");
}

#[test]
fn a_report_of_some_starts_says_so_beside_its_verdict_and_its_figures() {
    let report = Checker::new(&COUNTDOWN, &path(1)).check_from([vec![2]]).unwrap();
    assert_says(&report, "daemon, from the given starts only.");
    assert_says(&report, "worst case      2 steps from these starts");
}

#[test]
fn a_lemma_that_speaks_of_nothing_is_called_vacuous() {
    let is_third = |all: Configuration<'_, u8>| all.state(NodeId(2)).is_some();
    let lemmas = Behaviour::new()
        .closed("empty", |_| false)
        .leads_to("needs three nodes", is_third, |_| true)
        .decreases("no step", |_| false, |_| 0)
        .closed("full", |_| true);
    let check =
        |network: &Network| Checker::new(&MAXIMUM, network).behaviour(&lemmas).check_all(|_| 0..2);
    let report = check(&path(2)).unwrap();
    report.assert_verdict(Verdict::Stabilizes);
    assert_eq!(Vec::from_iter(report.vacuous()), ["empty", "needs three nodes", "no step"]);
    assert_says(&report, "needs three nodes yes, but vacuous: the premise never holds\n");
    assert_says(&report, "full            yes\n");

    let survey = Topologies::new(1..=3).check(check).unwrap();
    assert_eq!(Vec::from_iter(survey.vacuous()), ["empty", "no step"]);
    assert_says(&survey, "vacuous on every network: no step");
}

#[test]
fn sizes_beyond_a_machine_word_are_rounded_and_not_cut_off() {
    let falling = |states: u8| {
        Protocol::new("falling", 0..states, |node| RULE.when(*node.state() == 1, || 0))
    };
    let check = |states, nodes| {
        let (algorithm, network) = (falling(states), path(nodes));
        Checker::new(&algorithm, &network)
            .scheduler(Scheduler::Central)
            .check_symbolically()
            .unwrap()
    };
    let is_near = |count: Count, truth: f64| (count.to_f64() / truth - 1.0).abs() < 1e-14;
    let report = check(3, 64);
    assert_eq!(report.configuration_count().exact(), None);
    assert!(is_near(report.configuration_count(), 3_u128.pow(64) as f64));
    assert!(is_near(report.transition_count(), (64 * 3_u128.pow(63)) as f64));
    assert_says(&report, "starts          about 3.434e30 (the whole domain)");
    assert_eq!(check(3, 40).configuration_count().exact(), Some(3_u64.pow(40)));
    assert_eq!(check(10, 20).configuration_count().to_string(), "about 1.000e20");

    // The explicit engine counts steps by a formula, and names a domain that is too large.
    let (network, rules) = (path(64), |node: Seen<'_>| RULE.to(node.own).and(RULE.to(node.own)));
    let idle = Toy { rules, ..COUNTDOWN };
    let report = Checker::new(&idle, &network).check_all(|_| [1]).unwrap();
    assert!(is_near(report.transition_count(), 3_u128.pow(64) as f64));
    let report = Checker::new(&falling(3), &network).limit(9).check().unwrap();
    assert_says(&report, "the domain has about 3.434e30 configurations");
}

#[test]
fn a_run_that_ends_is_not_said_never_to_settle() {
    let never = Behaviour::new().in_the_end_always("never", |_| false);
    let check = |toy: Toy| {
        let toy = Toy { is_right: |_| true, ..toy };
        Checker::new(&toy, &path(1)).behaviour(&never).check_all(|_| [0]).unwrap()
    };
    assert_says(&check(COUNTDOWN), "\nEnds wrong: no node is enabled");
    assert_says(&check(RESTLESS), "\nNever settles");

    let refusal =
        Checker::new(&COUNTDOWN, &path(1)).behaviour(&never).check_all_symbolically(|_| [0]);
    assert_says(&refusal.unwrap_err(), "does not support the setting `behaviour`");
}

#[test]
fn an_assertion_shows_the_counterexample_or_the_limit() {
    let message = |toy: &Toy, limit, expected| {
        let report = Checker::new(toy, &path(1))
            .limit(limit)
            .worst(Cost::Steps)
            .check_from([vec![9]])
            .unwrap();
        catch_unwind(|| report.assert_verdict(expected))
            .map_err(|panic| *panic.downcast::<String>().unwrap())
    };
    assert_eq!(message(&RESTLESS, 999, Verdict::Fails), Ok(()));
    assert_says(&message(&RESTLESS, 999, Verdict::Stabilizes).unwrap_err(), "Cycle:");
    let cut_short = message(&COUNTDOWN, 3, Verdict::Fails).unwrap_err();
    assert_says(
        &cut_short,
        "is Inconclusive, not Fails:\nInconclusive (the limit on configurations",
    );
}
