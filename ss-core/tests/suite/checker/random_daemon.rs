//! Stabilization with probability 1 under a random daemon, which is weak stabilization.

use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::*;

use crate::algorithms::*;

#[test]
fn the_token_ring_has_its_known_expected_steps() {
    let (algorithm, network) = (dijkstra(4, 4), Ring::new(4).network().unwrap());
    for (scheduler, known) in [(Scheduler::Central, 2.962963), (Scheduler::Distributed, 2.703655)] {
        let checker = Checker::new(&algorithm, &network).scheduler(scheduler);
        let report = checker.random_daemon().expected_steps().check().unwrap();
        assert!((report.expected_steps().unwrap() - known).abs() < 5e-7, "{report}");
        assert_eq!(report.worst_steps(), Some(13));
    }
}

/// An odd ring always has an odd number of tokens. They merge when they meet, but can keep apart.
#[test]
fn a_ring_without_a_root_is_only_weakly_stabilizing() {
    let (ring, network) = (Ring::new(5), Ring::new(5).network().unwrap());
    let rootless = Protocol::new("rootless", 0..2_u32, move |node| {
        let next = (ring.left(node).unwrap() + 1) % 2;
        RULE.when(*node.state() != next, || next)
    })
    .legitimate(|all| all.enabled_count() == 1);
    let rooted = dijkstra(5, 5);
    let under = |algorithm, scheduler| Checker::new(algorithm, &network).scheduler(scheduler);

    for scheduler in [Scheduler::Central, Scheduler::Distributed] {
        let stabilizes = |algorithm| {
            let fair = under(algorithm, scheduler).fairness(Fairness::Strong);
            let random = under(algorithm, scheduler).random_daemon();
            [fair, random].map(|checker| checker.check().unwrap().stabilizes())
        };
        assert_eq!((stabilizes(&rootless), stabilizes(&rooted)), ([false, true], [true, true]));
    }
    let weakly = under(&rootless, Scheduler::Central).random_daemon().check().unwrap();
    assert_eq!(weakly.worst(Cost::Steps), Err(NoFigure::Luck));
    let heading = "Stabilizes with probability 1 under the random central daemon.";
    assert!(weakly.to_string().starts_with(heading), "{weakly}");

    // If all tokens always move together, no run at all merges them.
    let never = under(&rootless, Scheduler::Synchronous).random_daemon().check().unwrap();
    assert_eq!(never.counterexample().map(Counterexample::failure), Some(Failure::Livelock));
    assert!(never.to_string().contains("No run at all leads from this cycle"), "{never}");
}

/// A node that walks up and down between 0 and `top`, and is legitimate where `is_right` says.
fn walk(top: u32, is_right: fn(u32) -> bool) -> Protocol<u32> {
    Protocol::new("walk", 0..top + 1, move |node| {
        let own = *node.state();
        let down = || RULE.when(own > 0, || own - 1);
        down()
            .and(down())
            .and(RULE.when(own < top, || own + 1))
            .and(RULE.when(own < top, || own + 1))
    })
    .legitimate_at_each_node(move |node| is_right(*node.state()))
}

#[test]
fn a_long_walk_whose_moves_come_twice_has_its_exact_expectation() {
    let downhill = Protocol::new("walk", 0..301_u32, |node| match *node.state() {
        0 => Moves::none(),
        300 => RULE.to(299),
        own => [own - 1, own - 1, own + 1, own + 1].into_iter().map(|to| RULE.to(to)).collect(),
    });
    let report = Checker::new(&downhill, &path(1)).random_daemon().expected_steps().check();
    assert!((report.unwrap().expected_steps().unwrap() / 90_000.0 - 1.0).abs() < 1e-10);
}

#[test]
fn a_large_component_is_judged_as_a_whole() {
    let (network, top) = (path(1), 1500);
    let gets_to_top = Behaviour::new().again_and_again_at_each_node("top", |at| *at.after() == top);
    let check = |is_right| {
        let algorithm = walk(top, is_right);
        Checker::new(&algorithm, &network).random_daemon().behaviour(&gets_to_top).check().unwrap()
    };
    let restless = check(|_| true);
    assert!(restless.stabilizes() && restless.silence().counterexample().is_some(), "{restless}");
    // Every run keeps coming to the one illegitimate configuration, far from where the search began.
    let leaky = check(|own| own != 1400);
    assert!(leaky.silence().holds() && leaky.convergence().holds() && !leaky.closure().holds());
}

#[test]
fn a_limit_does_not_turn_an_unfinished_component_into_a_trap() {
    let (network, algorithm) = (path(1), walk(1000, |own| own == 1000));
    let check = |checker: Checker<'_, _>| checker.limit(100).check_from([vec![0]]).unwrap();
    assert_eq!(check(Checker::new(&algorithm, &network)).verdict(), Verdict::Fails);
    let report = check(Checker::new(&algorithm, &network).random_daemon());
    assert_eq!(report.verdict(), Verdict::Inconclusive);
}

#[test]
fn steps_that_a_hopeless_check_leaves_out_may_still_happen() {
    // One configuration has 2¹¹ − 1 steps, of which the check looks at 2¹⁰.
    let idle = Toy { name: "idle", rules: |node| RULE.to(node.own), is_right: |_| true };
    let all_move = Behaviour::new().again_and_again("all", |step| step.nodes().all(|n| n.moved()));
    let network = path(11);
    let checker = Checker::new(&idle, &network).random_daemon().behaviour(&all_move).limit(1);
    assert_eq!(checker.check_all(|_| 0..2).unwrap().verdict(), Verdict::Inconclusive);
}

#[test]
fn a_survey_has_the_expected_steps_of_each_size() {
    let check = |network: &Network| {
        let checker = Checker::new(&COUNTDOWN, network).random_daemon().expected_steps();
        checker.check_all(|_| 0..2)
    };
    let survey = Topologies::new(1..=2).check(check).unwrap();
    // Of the three first steps of two nodes, one moves both.
    let expected = Vec::from_iter(survey.sizes().iter().map(SurveyedSize::expected_steps));
    assert_eq!(expected, [Ok(1.0), Ok(1.66666666667)]);
}
