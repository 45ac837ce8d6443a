//! What papers claim, and what can be worked out on paper: behaviour, costs, every topology.

use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::protocol::Protocol;
use ss_core::trace::Recorder;
use ss_core::*;

use crate::algorithms::*;

fn ring(nodes: u32) -> Network {
    Ring::new(nodes).network().unwrap()
}

#[test]
fn the_token_ring_has_its_known_costs_and_runs_that_reach_them() {
    for (nodes, known) in [(4, [13, 17, 5]), (5, [24, 29, 7])] {
        let (algorithm, network) = (dijkstra(nodes, nodes), ring(nodes));
        let checker = Checker::new(&algorithm, &network).worst(Cost::Moves).worst(Cost::Rounds);
        let report = checker.check().unwrap();
        assert_eq!(
            [Cost::Steps, Cost::Moves, Cost::Rounds].map(|cost| report.worst(cost)),
            known.map(Ok)
        );
        assert_eq!(
            (report.worst_run(Cost::Steps), report.expected_steps()),
            (None, Err(NoFigure::NotAsked))
        );

        let run = report.worst_run(Cost::Rounds).unwrap();
        let trace = Recorder::new(Legend::new()).counterexample(algorithm, network, run).unwrap();
        assert!(trace.to_html().contains("Worst case"));
    }
}

#[test]
fn a_ring_whose_root_keeps_the_token_is_refuted() {
    let hoarding = Protocol::new("hoarding", 0..4_u32, |node| {
        let (own, left) = (*node.state(), *Ring::new(4).left(node).unwrap());
        RULE.when((own == left) == (node.id() == NodeId(0)), || left)
    })
    .legitimate(|all| all.enabled_count() == 1);
    let circulates = Behaviour::new().again_and_again_at_each_node("token", |node| node.moved());
    let check =
        |algorithm| Checker::new(algorithm, &ring(4)).behaviour(&circulates).check().unwrap();

    let sound = dijkstra(4, 4);
    assert!(check(&sound).stabilizes());
    let report = check(&hoarding);
    assert!(report.closure().holds() && report.convergence().holds());
    assert_eq!(report.verdict(), Verdict::Fails);
    assert_eq!(report.statement("token").unwrap().counterexample(), report.counterexample());
    let text = report.to_string();
    assert!(
        text.starts_with("Misbehaves") && text.contains("Statement: token (at node 1)"),
        "{text}"
    );
}

#[test]
fn a_broken_statement_is_not_hidden_by_its_namesake() {
    let twins = Behaviour::new().in_the_end_always("p", |_| true).in_the_end_always("p", |_| false);
    let report = Checker::new(&COUNTDOWN, &path(1)).behaviour(&twins).check_all(|_| 0..2).unwrap();
    assert!(!report.statement("p").unwrap().holds() && report.statement("q").is_none());
}

#[test]
fn a_state_that_only_a_gamble_leads_back_to_does_not_recur() {
    // Trying for 2 may lead to the cycle of 3 and 4, and trying to come back may end at 0.
    let rules = |node: Seen<'_>| match node.own {
        1 => RULE.to(5).and(RULE.to(2 + (node.draw)(2) as u8)),
        2 | 5 => RULE.to(1),
        3 => RULE.to(4),
        4 => RULE.to(3).and(RULE.to((node.draw)(2) as u8)),
        _ => Moves::none(),
    };
    let toy = Toy { name: "gamble", rules, is_right: |_| true };
    let leaves = |state: u8| {
        let behaviour =
            Behaviour::new().in_the_end_always("away", |all| all.state(NodeId(0)) != Some(&state));
        Checker::new(&toy, &path(1)).behaviour(&behaviour).check_all(|_| 0..6).unwrap().stabilizes()
    };
    assert_eq!([1, 2, 3].map(leaves), [false, true, false]);
}

#[test]
fn a_round_can_end_by_disabling_a_node() {
    // Either node 1 ends the run, or node 0 disables it and goes on alone.
    let rules = |node: Seen<'_>| match (node.id, node.around[0]) {
        (0, other) => RULE.when(node.own > 0 && other > 0, || node.own - 1),
        (_, other) => RULE.when(node.own > 0 && other == 2, || 0),
    };
    let (toy, network) =
        (Toy { name: "race", rules, is_right: |node| node.own * node.around[0] == 0 }, path(2));
    let report = Checker::new(&toy, &network).worst(Cost::Rounds).check_from([vec![2, 1]]).unwrap();
    assert_eq!(report.worst(Cost::Rounds), Ok(2));
}

/// One node that is legitimate at 0.
fn walker(states: u32, rules: fn(u32, &dyn Fn(u32) -> u32) -> Moves<u32>) -> Report<u32> {
    let walker = Protocol::new("walk", 0..states, move |node| match *node.state() {
        0 => Moves::none(),
        own => rules(own, &|sides| node.draw(sides)),
    });
    Checker::new(&walker, &path(1)).expected_steps().worst(Cost::Rounds).check().unwrap()
}

#[test]
fn a_long_random_walk_has_its_exact_expectation() {
    let report = walker(16_001, |own, draw| {
        RULE.to(if own == 16_000 { own - 1 } else { own - 1 + 2 * draw(2) })
    });
    assert!((report.expected_steps().unwrap() / 256e6 - 1.0).abs() < 1e-10, "{report}");
    assert_eq!(report.worst_expected_start(), Some(&[16_000][..]));
    assert_eq!(
        [Cost::Steps, Cost::Rounds].map(|cost| report.worst(cost)),
        [Err(NoFigure::Luck); 2]
    );
    assert!(report.to_string().contains("no figure in rounds: only luck ends some cycle"));
}

#[test]
fn the_daemon_sees_through_a_choice_that_only_looks_slower() {
    // From the top of the walk it can also send the node down a slide of 5,000 steps.
    let report = walker(201, |own, draw| match own {
        200 => RULE.to(5200).and(RULE.to(199)),
        201 => RULE.to(0),
        202.. => RULE.to(own - 1),
        _ => RULE.to(own - 1 + 2 * draw(2)),
    });
    assert_eq!(report.expected_steps(), Ok(40_000.0));
}

#[test]
fn the_daemon_takes_the_longer_odds() {
    let report = walker(2, |_, draw| RULE.to(draw(2).min(1)).and(RULE.to(draw(4).min(1))));
    assert_eq!(report.expected_steps(), Ok(4.0));
}

#[test]
fn rare_luck_keeps_its_digits_until_they_overflow() {
    // It takes `n` heads in a row to get from `n` to 0.
    let sixty = walker(61, |own, draw| RULE.to(if draw(2) == 0 { own - 1 } else { 60 }));
    assert!((sixty.expected_steps().unwrap() / 2_f64.powi(61) - 1.0).abs() < 1e-10, "{sixty}");
    let many = walker(201, |own, draw| RULE.to(if draw(100) == 0 { own - 1 } else { 200 }));
    assert_eq!(
        (many.verdict(), many.expected_steps()),
        (Verdict::Stabilizes, Err(NoFigure::TooLarge))
    );
}

#[test]
fn a_filter_can_pick_from_a_domain_beyond_the_limit() {
    let network = path(4);
    let checker = || Checker::new(&COUNTDOWN, &network).limit(20);
    let one_fault = |all: Configuration<'_, u8>| all.enabled_count() == 1;
    let report = checker().starts_where(&one_fault).check_all(|_| 0..4).unwrap();
    assert_eq!((report.starts(), report.configurations()), (Starts::Filtered, 13));
    assert_eq!(report.worst_steps(), Some(3));
    assert_eq!(checker().starts_where(&|_| false).check_all(|_| 0..4), Err(CheckError::NoStarts));
}

fn survey(topologies: Topologies, toy: &Toy, values: u8) -> Survey<u8> {
    let check = |network: &Network| Checker::new(toy, network).limit(100).check_all(|_| 0..values);
    topologies.check(check).unwrap()
}

#[test]
fn every_connected_network_is_checked_once() {
    let counts = |topologies| {
        Vec::from_iter(survey(topologies, &MAXIMUM, 1).sizes().iter().map(SurveyedSize::networks))
    };
    assert_eq!(counts(Topologies::new(0..=5)), [1, 1, 4, 38, 728]);
    assert_eq!(counts(Topologies::new(3..=6).anonymous()), [2, 6, 21, 112]);
}

#[test]
fn a_survey_gives_the_worst_cost_of_each_size_and_its_network() {
    let check =
        |network: &Network| Checker::new(&MAXIMUM, network).worst(Cost::Rounds).check_all(|_| 0..2);
    let survey = Topologies::new(2..=4).check(check).unwrap();
    let rounds =
        Vec::from_iter(survey.sizes().iter().map(|size| (size.nodes(), size.worst(Cost::Rounds))));
    assert_eq!(rounds, [(2, Ok(1)), (3, Ok(2)), (4, Ok(3))]);
    let (network, report) = survey.sizes()[2].slowest(Cost::Rounds);
    assert_eq!((network.link_count(), report.worst(Cost::Rounds)), (3, Ok(3)));
    assert!(
        survey.stabilizes()
            && survey.to_string().contains("networks 38, worst steps 3, worst rounds 3")
    );
}

#[test]
fn the_smallest_failure_may_need_a_certain_order_of_ids() {
    let picky = Toy { is_right: |node| node.id != 2 || node.around.len() < 2, ..COUNTDOWN };
    let survey = survey(Topologies::new(1..=5), &picky, 1);
    let (network, report) = survey.smallest_failure().unwrap();
    assert_eq!(
        (network.node_count(), network.link_count(), report.verdict()),
        (3, 2, Verdict::Fails)
    );
    assert_eq!((survey.verdict(), survey.sizes().len()), (Verdict::Fails, 2));
}

#[test]
fn a_survey_passes_only_if_every_check_does() {
    let survey = survey(Topologies::new(1..=3), &COUNTDOWN, 5);
    assert_eq!(survey.verdict(), Verdict::Inconclusive);
    assert_eq!(survey.smallest_inconclusive().map(|(network, _)| network.node_count()), Some(3));
    assert_eq!(survey.sizes()[2].worst(Cost::Steps), Err(NoFigure::Limit(Limit::Configurations)));

    let error = |sizes| {
        let check = |network: &Network| Checker::new(&COUNTDOWN, network).check_all(|_| 0..0);
        Topologies::new(sizes).check(check).unwrap_err().to_string()
    };
    assert!(error(0..=0).contains("not for 0..=0") && error(2..=8).contains("not for 2..=8"));
    assert!(error(2..=3).starts_with("on Network { nodes: [0, 1]"));
}
