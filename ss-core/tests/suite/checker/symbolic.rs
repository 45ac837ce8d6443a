//! The symbolic engine on networks too large to list, and what it refuses.

use std::time::Duration;

use ss_core::adversary::Cost;
use ss_core::behaviour::Behaviour;
use ss_core::check::*;
use ss_core::compose::{Beside, Layered};
use ss_core::protocol::Protocol;
use ss_core::*;

use crate::algorithms::{RULE, dijkstra, path};

fn ring(nodes: u32) -> Network {
    Ring::new(nodes).network().unwrap()
}

/// Each node goes from 1 to 0, and stays.
fn fall() -> Protocol<u8> {
    Protocol::new("fall", 0..2, |node| RULE.when(*node.state() == 1, || 0))
}

#[track_caller]
fn refusal<S>(result: Result<Report<S>, CheckError>) -> Refusal {
    match result {
        Err(CheckError::Refused(refusal)) => refusal,
        other => panic!("{:?}", other.map(|report| report.verdict())),
    }
}

#[test]
fn dijkstras_ring_of_eight_takes_75_steps_and_needs_its_states() {
    let (sound, unsound, network) = (dijkstra(8, 8), dijkstra(8, 7), ring(8));
    let report = Checker::new(&sound, &network).check_symbolically().unwrap();
    assert_eq!((report.worst_steps(), report.configurations()), (Some(75), 1 << 24));
    assert!(report.stabilizes() && !report.silence().holds());
    let report = Checker::new(&unsound, &network).check_symbolically().unwrap();
    assert_eq!(report.counterexample().map(Counterexample::failure), Some(Failure::Livelock));
}

#[test]
fn a_ring_takes_no_more_memory_the_other_way_round() {
    let backwards = Protocol::new("backwards", 0..8_u8, |node| {
        let (own, right) = (*node.state(), *Ring::new(8).right(node).unwrap());
        match node.id() {
            NodeId(0) => RULE.when(own == right, || (own + 1) % 8),
            _ => RULE.when(own != right, || right),
        }
    });
    let (backwards, network) = (backwards.legitimate(|all| all.enabled_count() == 1), ring(8));
    let checker = Checker::new(&backwards, &network).memory_limit(2_000_000);
    assert_eq!(checker.check_symbolically().unwrap().worst_steps(), Some(75));
}

/// Dijkstra's rules, which ask for a neighbour only if the node's own state is not 0.
struct Hesitant(Protocol<u32>);

impl Algorithm for Hesitant {
    type State = u32;
    type Weight = ();

    fn name(&self) -> String {
        "hesitant".into()
    }

    fn clean_state(&self, _: NodeId) -> u32 {
        0
    }

    fn moves(&self, node: &impl View<u32>) -> Moves<u32> {
        if *node.state() == 0 { Moves::none() } else { self.0.moves(node) }
    }
}

impl Legitimacy for Hesitant {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, u32>) -> bool {
        all.enabled_count() == 0
    }
}

#[test]
fn a_neighbour_that_only_some_views_ask_for_is_tabulated_too() {
    let (algorithm, network) = (Hesitant(dijkstra(4, 4)), ring(4));
    let checker = Checker::new(&algorithm, &network);
    let (symbolic, explicit) =
        (checker.check_all_symbolically(|_| 0..4), checker.check_all(|_| 0..4));
    let figures = |report: Report<u32>| (report.worst_steps().unwrap(), report.transitions());
    assert_eq!(figures(symbolic.unwrap()), figures(explicit.unwrap()));
}

#[test]
fn holds_is_read_or_the_check_is_refused() {
    let network = path(64);
    let check = |holds: fn(Configuration<'_, u8>) -> bool| {
        Checker::new(&fall().legitimate(holds), &network).check_symbolically()
    };
    let report = check(|all| all.count_where(|node| *node.state() == 1) <= 3).unwrap();
    assert_eq!((report.worst_steps(), report.configurations()), (Some(61), u64::MAX));
    assert!(report.to_string().contains("configurations  about 1.845e19"));

    // Each of these is false in the one configuration that every run ends in.
    let unmet: [fn(Configuration<'_, u8>) -> bool; 4] = [
        |_| false,
        |all| all.state(NodeId(40)) == Some(&1),
        |all| all.iter().any(|(_, &state)| state == 1),
        |all| all.enabled_count() > 0,
    ];
    for holds in unmet {
        let report = check(holds).unwrap();
        assert_eq!(report.deadlock_freedom().counterexample().unwrap().start(), [0; 64]);
    }

    let by_hand = fall().legitimate(|all| all.iter().filter(|one| *one.1 == 1).count() <= 3);
    assert_eq!(
        refusal(Checker::new(&by_hand, &path(17)).check_symbolically()),
        Refusal::UnreadableGoal
    );
}

#[test]
fn holds_may_rely_on_holds_at() {
    let relying = fall().legitimate_at_each_node(|node| *node.state() == 0);
    let relying =
        relying.legitimate(|all| all.iter().all(|(_, &state)| [true][usize::from(state)]));
    assert_eq!(
        Checker::new(&relying, &path(40)).check_symbolically().unwrap().worst_steps(),
        Some(40)
    );
}

#[test]
fn the_counts_of_a_part_are_read_through_the_whole() {
    let counting = fall().legitimate(|all| all.count_where(|node| *node.state() == 1) == 0);
    let both = Layered::new(fall(), Beside(counting));
    let report = Checker::new(&both, &path(24)).check_symbolically().unwrap();
    assert_eq!(report.worst_steps(), Some(48));
}

#[test]
fn what_cannot_be_tabulated_is_refused_with_the_reason() {
    let network = ring(3);
    let check = |rules: Protocol<u32>| Checker::new(&rules, &network).check_symbolically();

    let leaving = check(Protocol::new("leaving", 0..3, |node| RULE.to(node.state() + 1)));
    assert_eq!(
        leaving.unwrap_err().to_string(),
        "the symbolic check cannot take this: node 0, which has the state 2 and the neighbours \
         {1: 0, 2: 0}, leaves its domain by Rule, for 3; add the missing states, or if the rule would \
         leave any domain, as min + 1 does, cap it or use `check`"
    );
    let drawing = Protocol::new("drawing", 0..3, |node| {
        RULE.when(node.id() == NodeId(2), || (0..).map(|_| node.draw(3)).find(|&x| x > 0).unwrap())
    });
    assert_eq!(refusal(check(drawing)), Refusal::Draws(NodeId(2)));
    let wide = Protocol::new("wide", 0..200, |_| Moves::none());
    assert_eq!(refusal(check(wide)), Refusal::TooManyViews(NodeId(0)));
    let panicking = check(Protocol::new("panicking", 0..3, |node| RULE.to(2 / node.state())));
    assert!(matches!(panicking, Err(CheckError::Panicked { node: NodeId(0), .. })));

    let fall = fall();
    let checker = || Checker::new(&fall, &network);
    assert_eq!(checker().check_all_symbolically(|_| []), Err(CheckError::NoStarts));
    let endless = checker().check_all_symbolically(|_| std::iter::repeat(0));
    assert_eq!(refusal(endless), Refusal::EndlessDomain(NodeId(0)));
    let never = Behaviour::new().in_the_end_always("never", |_| false);
    for (checker, setting) in [
        (checker().behaviour(&never), "behaviour"),
        (checker().starts_where(&|_| true), "starts_where"),
        (checker().worst(Cost::Moves), "worst(Cost::Moves)"),
        (checker().worst(Cost::Rounds), "worst(Cost::Rounds)"),
        (checker().random_daemon(), "random_daemon"),
        (checker().expected_steps(), "expected_steps"),
    ] {
        assert_eq!(refusal(checker.check_symbolically()), Refusal::Setting(setting));
    }
}

#[test]
fn a_rule_that_leaves_every_domain_can_be_capped_or_checked_explicitly() {
    let distances = |states: u8, cap: u8| {
        Protocol::new("distances", 0..states, move |node| {
            let nearest = node.neighbors().map(|other| *other.state).min().unwrap_or(0);
            let wanted = if node.id() == NodeId(0) { 0 } else { (nearest + 1).min(cap) };
            RULE.when(*node.state() != wanted, || wanted)
        })
    };
    let network = path(3);
    for states in [3, 4, 10] {
        let refused =
            refusal(Checker::new(&distances(states, u8::MAX), &network).check_symbolically());
        assert!(refused.to_string().ends_with("cap it or use `check`"), "{refused}");
    }
    assert!(Checker::new(&distances(3, u8::MAX), &network).check().unwrap().stabilizes());
    assert!(Checker::new(&distances(3, 2), &network).check_symbolically().unwrap().stabilizes());
}

#[test]
fn a_hopeless_check_ends_at_its_limit() {
    let (algorithm, network) = (dijkstra(24, 24), ring(24));
    let checker = || Checker::new(&algorithm, &network);
    for (checker, limit) in [
        (checker().time_limit(Duration::from_millis(200)), Limit::Time),
        (checker().memory_limit(3_000_000), Limit::Memory),
    ] {
        let report = checker.check_symbolically().unwrap();
        assert_eq!(
            (report.verdict(), report.limit_reached()),
            (Verdict::Inconclusive, Some(limit))
        );
        assert_eq!(report.worst(Cost::Steps), Err(NoFigure::Limit(limit)));
    }
}
