//! Algorithms whose answers can be worked out on paper.

use std::panic::{RefUnwindSafe, UnwindSafe};

use ss_core::check::*;
use ss_core::sim::Simulator;
use ss_core::{Moves, Network, NodeId, View};

use crate::algorithms::*;

fn check(
    toy: &Toy,
    network: &Network,
    scheduler: Scheduler,
    fairness: Fairness,
    values: u8,
) -> Report<u8> {
    Checker::new(toy, network)
        .scheduler(scheduler)
        .fairness(fairness)
        .check_all(|_| 0..values)
        .unwrap()
}

/// Node 0 blinks until node 1 has made its one move.
const NEEDS_FAIRNESS: Toy = Toy {
    name: "needs fairness",
    rules: |node| {
        RULE.when(if node.id == 0 { node.around[0] == 0 } else { node.own == 0 }, || 1 - node.own)
    },
    is_right: |node| node.id == 0 || node.own == 1,
};

#[test]
fn fairness_decides_the_verdict() {
    let [fair, unfair] = [Fairness::Weak, Fairness::Unfair]
        .map(|fairness| check(&NEEDS_FAIRNESS, &path(2), Scheduler::Central, fairness, 2));
    assert_eq!((fair.verdict(), fair.worst_steps()), (Verdict::Stabilizes, None));
    assert_eq!(unfair.verdict(), Verdict::Fails);
    let text = unfair.to_string();
    assert!(text.contains("Cycle:") && text.contains("node 0 Rule: state 0 → 1"), "{text}");
}

#[test]
fn a_node_that_is_disabled_now_and_then_may_starve() {
    let rules = |node: Seen<'_>| {
        RULE.when(
            if node.id == 0 { node.around[0] == 0 } else { node.own == 0 && node.around[0] == 0 },
            || 1 - node.own,
        )
    };
    let report =
        check(&Toy { rules, ..NEEDS_FAIRNESS }, &path(2), Scheduler::Central, Fairness::Weak, 2);
    assert_eq!(report.counterexample().map(Counterexample::failure), Some(Failure::Livelock));
}

#[test]
fn a_strongly_fair_daemon_can_only_stay_where_the_starved_node_is_disabled() {
    // Node 1 can make its one move while node 0, which counts modulo 3, is at 2.
    fn counting(node: &Seen<'_>) -> Moves<u8> {
        match node.id {
            0 => RULE.to((node.own + 1) % 3),
            _ => RULE.when(node.own == 0 && node.around[0] == 2, || 1),
        }
    }
    let verdict = |rules, fairness| {
        let toy = Toy { rules, is_right: |node| node.id == 0 || node.own > 0, ..NEEDS_FAIRNESS };
        check(&toy, &path(2), Scheduler::Central, fairness, 3).verdict()
    };
    assert_eq!(verdict(|node| counting(&node), Fairness::Weak), Verdict::Fails);
    assert_eq!(verdict(|node| counting(&node), Fairness::Strong), Verdict::Stabilizes);
    assert_eq!(
        verdict(|node| counting(&node).and(RULE.when(node.id == 0, || 0)), Fairness::Strong),
        Verdict::Fails
    );
}

#[test]
fn counts_and_worst_cases_are_exact() {
    let report = |scheduler| check(&COUNTDOWN, &path(3), scheduler, Fairness::Unfair, 3);
    let figures =
        |report: Report<u8>| (report.configurations(), report.transitions(), report.worst_steps());
    assert_eq!(figures(report(Scheduler::Central)), (27, 54, Some(6)));
    assert_eq!(figures(report(Scheduler::Distributed)), (27, 5 * 5 * 5 - 27, Some(6)));
    assert_eq!(figures(report(Scheduler::Synchronous)), (27, 26, Some(2)));
}

#[test]
fn an_algorithm_can_bring_its_own_domain() {
    let network = ss_core::Ring::new(4).network().unwrap();
    let report = Checker::new(&dijkstra(4, 4), &network).check().unwrap();
    assert_eq!((report.configurations(), report.worst_steps()), (256, Some(13)));
}

#[test]
fn runs_are_followed_out_of_the_domain_by_a_shortest_path() {
    let stuck = Toy { is_right: |_| false, ..COUNTDOWN };
    let report = Checker::new(&stuck, &path(2)).check_all(|_| [3, 5, 3]).unwrap();
    let run = report.deadlock_freedom().counterexample().unwrap();
    assert_eq!((report.configurations(), run.start(), run.path().len()), (36, &[3, 3][..], 3));
}

#[test]
fn configurations_stay_the_same_when_their_states_outgrow_a_word() {
    // With 32 nodes there are two bits for each, and the fifth state of one needs more.
    let rules = |node: Seen<'_>| RULE.when(node.id >= 30 && node.own > 0, || node.own - 1);
    let start = [vec![0; 30], vec![3, 6]].concat();
    let (toy, network) = (Toy { rules, ..COUNTDOWN }, path(32));
    let checker = Checker::new(&toy, &network);
    for report in [
        checker.check_from([start.clone(), start.clone()]),
        checker.check_all(|id| [start[id.0 as usize]]),
    ] {
        assert_eq!(
            report.map(|report| (report.configurations(), report.worst_steps())),
            Ok((28, Some(9)))
        );
    }
}

#[test]
fn a_limit_is_never_a_pass() {
    let network = path(3);
    let limited = |limit| Checker::new(&COUNTDOWN, &network).limit(limit);
    assert_eq!(limited(26).check_all(|_| 0..3).unwrap().verdict(), Verdict::Inconclusive);
    assert_eq!(limited(27).check_all(|_| 0..3).unwrap().verdict(), Verdict::Stabilizes);

    let report = limited(5).check_from([vec![2; 3]]).unwrap();
    assert_eq!(
        (report.verdict(), report.worst_steps(), report.silence()),
        (Verdict::Inconclusive, None, &Finding::Inconclusive)
    );
    assert_eq!(limited(0).check_all(|_| 0..3).unwrap().verdict(), Verdict::Inconclusive);
}

#[test]
fn a_check_that_just_fits_its_limit_passes() {
    let rules = |node: Seen<'_>| (0..node.own).map(|lower| RULE.to(lower)).collect();
    let (toy, network) = (Toy { rules, ..COUNTDOWN }, path(1));
    assert!(Checker::new(&toy, &network).limit(3).check_from([vec![2]]).unwrap().stabilizes());
}

#[test]
fn the_report_says_where_the_starts_came_from() {
    let network = path(2);
    let checker = Checker::new(&MAXIMUM, &network);
    assert_eq!(checker.check_all(|_| 0..2).unwrap().starts(), Starts::All);
    assert_eq!(checker.check_from([vec![1, 2]]).unwrap().starts(), Starts::Given);
    assert!(checker.check_sample(9, 1).unwrap().to_string().contains("9 (a sample, not all)"));
    assert_eq!(checker.check_sample(0, 1), Err(CheckError::NoStarts));
    assert_eq!(checker.check_all(|_| 0..0), Err(CheckError::NoStarts));
}

#[test]
fn dice_are_not_the_daemons_to_choose() {
    let verdict = |rules| {
        check(&Toy { rules, ..COUNTDOWN }, &path(1), Scheduler::Central, Fairness::Unfair, 2)
            .verdict()
    };
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || (node.draw)(3) as u8)),
        Verdict::Stabilizes
    );
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || 1 + (node.draw)(2) as u8)),
        Verdict::Fails
    );
    assert_eq!(
        verdict(|node| RULE.when(node.own > 0, || 0).and(RULE.when(node.own > 0, || 1))),
        Verdict::Fails
    );
}

#[test]
fn what_cannot_be_checked_is_an_error() {
    let error = |rules, nodes| {
        Checker::new(&Toy { rules, ..COUNTDOWN }, &path(nodes)).check_all(|_| [0]).unwrap_err()
    };
    assert_eq!(
        error(|node| RULE.when((node.draw)(2) == 0, || 0), 1),
        CheckError::RandomGuard(NodeId(0))
    );
    assert_eq!(
        error(|node| RULE.to((node.draw)(u32::MAX) as u8), 1),
        CheckError::TooManyOutcomes(NodeId(0))
    );
    assert_eq!(error(COUNTDOWN.rules, 65), CheckError::TooManyNodes(65));
}

#[test]
fn the_nearest_livelock_is_shown() {
    // From 9 a node can count down and idle at 0, or idle at 10 at once.
    let rules = |node: Seen<'_>| match node.own {
        9 => RULE.to(10).and(RULE.to(8)),
        0 | 10 => RULE.to(node.own),
        own => RULE.to(own - 1),
    };
    let report = Checker::new(&Toy { rules, ..RESTLESS }, &path(1)).check_from([vec![9]]).unwrap();
    assert_eq!(
        report.counterexample().map(|run| (run.path().len(), run.cycle().len())),
        Some((1, 1))
    );
}

#[test]
fn repeats_in_a_domain_do_not_hide_its_last_states() {
    let stuck = Toy { rules: |_| RULE.when(false, || 0), ..COUNTDOWN };
    let report = Checker::new(&stuck, &path(1)).limit(2).check_all(|_| [0, 0, 0, 1]).unwrap();
    assert_eq!(report.counterexample().map(Counterexample::start), Some(&[1][..]));
}

#[test]
fn a_counterexample_to_silence_begins_at_a_start() {
    let rules = |node: Seen<'_>| RULE.to(node.own.saturating_sub(1));
    let report = Checker::new(&Toy { rules, ..COUNTDOWN }, &path(1)).check_from([vec![3]]).unwrap();
    let run = report.silence().counterexample().unwrap();
    assert_eq!((run.start(), run.path().len(), run.cycle().len()), (&[3][..], 3, 1));
}

#[test]
fn a_counterexample_survives_many_outcomes() {
    // Only the last of over a million outcomes of the first step is illegitimate.
    let lottery = Toy {
        name: "lottery",
        rules: |node| RULE.when(node.own == 200, || ((node.draw)(128) == 127).into()),
        is_right: |node| node.own != 1 || node.around.iter().any(|&other| other != 1),
    };
    let network = Network::from_links([(0, 1, ()), (1, 2, ()), (0, 2, ())]).unwrap();
    let checker = Checker::new(&lottery, &network).scheduler(Scheduler::Synchronous);
    let report = checker.check_from([vec![200; 3]]).unwrap();
    assert_eq!((report.configurations(), report.transitions()), (9, 8));

    let run = report.closure().counterexample().unwrap();
    let mut simulator = Simulator::builder(lottery, network).build_from(vec![200; 3]).unwrap();
    run.activations().for_each(|step| _ = simulator.replay(&step).unwrap());
    assert_eq!(simulator.states(), [1; 3]);
}

#[test]
fn a_panic_names_its_node_and_view() {
    let risky = Toy {
        rules: |node| RULE.when(6 / (node.own + node.around[0]) == 0, || 0),
        is_right: |node| node.around[usize::from(node.own) / 9] == 0,
        ..COUNTDOWN
    };
    let error = |start: [u8; 2]| {
        Checker::new(&risky, &path(2)).check_from([start.into()]).unwrap_err().to_string()
    };
    assert_eq!(
        error([0, 0]),
        "the algorithm panicked at node 0, which has the state 0 and the neighbours {1: 0}: \
         attempt to divide by zero"
    );
    assert!(
        error([9, 2]).contains("node 0, which has the state 9 and the neighbours {1: 2}: index")
    );
}

#[test]
fn a_network_without_nodes_has_one_configuration() {
    let report = Checker::new(&COUNTDOWN, &path(0)).check_all(|_| 0..3).unwrap();
    assert_eq!((report.configurations(), report.worst_steps()), (1, Some(0)));
}

#[test]
fn a_checker_keeps_its_auto_traits_and_lets_go_of_what_it_borrows() {
    fn assert_portable<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(_: &T) {}
    let network = path(1);
    let checker = Checker::new(&COUNTDOWN, &network);
    assert_portable(&checker);
    assert_portable(&checker.check_all(|_| 0..2));
    drop(network);
}

#[test]
fn a_step_may_outgrow_the_packing_while_other_successors_wait_for_their_numbers() {
    // With 32 nodes a word has two bits for each, which node 1 outgrows.
    let rising = ss_core::protocol::Protocol::new("rising", 0..6_u8, |node| {
        let top = [3, 5].get(node.id().0 as usize).copied().unwrap_or(0);
        RULE.when(*node.state() < top, || node.state() + 1)
    });
    let network = path(32);
    let checker = Checker::new(&rising, &network).scheduler(Scheduler::Central);
    let report = checker.check_from([vec![0; 32]]).unwrap();
    assert_eq!((report.configurations(), report.worst_steps()), (4 * 6, Some(8)));
}
