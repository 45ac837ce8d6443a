use proptest::strategy::{Just, Strategy};
use quickcheck::{Arbitrary, Gen};
use ss_core::behaviour::Behaviour;
use ss_core::daemon::{DaemonKind, Schedule};
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Simulator};
use ss_core::testkit::{RootedTree, StabilizationTest, audit, strategy};
use ss_core::*;

use crate::algorithms::*;

#[test]
fn a_failure_shrinks_to_a_small_network() {
    // Only the first two neighbours are looked at, which takes four nodes to show.
    let rules = |mut node: Seen<'_>| {
        node.around.truncate(2);
        (MAXIMUM.rules)(node)
    };
    let broken = Toy { rules, ..MAXIMUM };
    let failure = StabilizationTest::new()
        .run(strategy::networks(0..=30, Just(())), |_| broken.clone())
        .unwrap_err();
    let (network, daemon, seed) = failure.case().unwrap();
    assert!(
        network.node_count() <= 6 && failure.to_string().contains("no convergence"),
        "{failure}"
    );
    let mut again = Simulator::builder(broken, network.clone())
        .daemon(daemon.daemon())
        .seed(seed)
        .arbitrary_start()
        .build();
    assert!(!again.recover(Budget::rounds(100)).outcome.is_reached());
}

#[test]
#[should_panic(expected = "no closure")]
fn a_closure_failure_is_found() {
    let leaky = Toy { is_right: |node| node.own != 7, ..RESTLESS };
    ss_core::testkit::assert_stabilizes(strategy::networks(1..=3, Just(())), |_| leaky.clone());
}

type Statements = Behaviour<'static, u32>;

/// Why the test fails on rings of `nodes`; empty if it passes.
fn complaint(
    test: StabilizationTest,
    nodes: std::ops::RangeInclusive<u32>,
    algorithm: fn(u32) -> Protocol<u32>,
    behaviour: fn() -> Statements,
) -> String {
    let rings = nodes.prop_map(|nodes| Ring::new(nodes).network().unwrap());
    let result = test.run_with(rings, |ring| algorithm(ring.node_count() as u32), |_| behaviour());
    result.err().map(|failure| failure.to_string()).unwrap_or_default()
}

#[test]
fn the_checker_refutes_the_ring_that_random_runs_pass() {
    let test = StabilizationTest::new().cases(32);
    let five_states = |test| complaint(test, 3..=6, |nodes| dijkstra(nodes, 5), Behaviour::new);
    let refutation = five_states(test);
    assert!(refutation.contains("Livelock") && refutation.contains("nodes: [0, 1, 2, 3, 4, 5]"));
    assert_eq!(five_states(test.checker_steps(0)), "");
    assert_eq!(five_states(test.checker_steps(999_999)), "");
}

#[test]
fn the_checker_keeps_to_the_daemons_of_the_test() {
    let three_states = |daemons| {
        let test = StabilizationTest::new().cases(1).daemons(daemons);
        complaint(test, 4..=4, |nodes| dijkstra(nodes, 3), Behaviour::new)
    };
    assert_eq!(three_states(&[DaemonKind::Central, DaemonKind::RoundRobin]), "");
    assert!(three_states(&[DaemonKind::Central, DaemonKind::Synchronous]).contains("synchronous"));
}

#[test]
fn runs_that_leave_every_bound_get_no_verdict_from_the_checker() {
    let counter =
        |_| Protocol::new("counter", 0..2, |node| RULE.to(node.state() + 1)).legitimate(|_| true);
    assert_eq!(complaint(StabilizationTest::new().cases(4), 1..=2, counter, Behaviour::new), "");
}

#[test]
fn long_runs_refute_each_kind_of_statement() {
    let test = StabilizationTest::new().cases(8).checker_steps(0).patience(|_| 30);
    let of_ring = |behaviour| complaint(test, 4..=4, |nodes| dijkstra(nodes, 4), behaviour);
    let true_of_ring = || {
        Statements::new()
            .every_step("one moves", |step| step.nodes().filter(|node| node.moved()).count() == 1)
            .again_and_again("all agree", |step| step.after().iter().all(|(_, &x)| x == 3))
            .again_and_again_at_each_node("changes", |node| node.before() != node.after())
            .in_the_end_always("one token", |all| all.enabled_count() == 1)
    };
    assert_eq!(of_ring(true_of_ring), "");

    let refuted: [(fn() -> Statements, _); 4] = [
        (
            || {
                Statements::new()
                    .every_step("rises", |step| step.nodes().all(|n| n.before() <= n.after()))
            },
            "breaks \"rises\"",
        ),
        (
            || Statements::new().again_and_again("two", |step| step.after().enabled_count() == 2),
            "\"two\" does not happen within 51 rounds",
        ),
        (
            || {
                Statements::new().again_and_again_at_each_node("adds", |node| {
                    node.rule() == Some(Rule::new("Increment"))
                })
            },
            "\"adds\" does not happen at node 1",
        ),
        (
            || Statements::new().in_the_end_always("low", |all| all.state(NodeId(0)) != Some(&3)),
            "\"low\" does not keep holding",
        ),
    ];
    for (behaviour, expected) in refuted {
        assert!(of_ring(behaviour).contains(expected), "{}", of_ring(behaviour));
    }
}

#[test]
fn a_run_that_ends_rests_for_ever() {
    let test = StabilizationTest::new().cases(8).checker_steps(0);
    let countdown = |_| {
        Protocol::new("countdown", 100..200, |node| {
            RULE.when(*node.state() > 0, || node.state() - 1)
        })
        .legitimate(|_| true)
    };
    let of_countdown = |behaviour| complaint(test.closure_rounds(200), 1..=2, countdown, behaviour);
    let moves = || Statements::new().again_and_again_at_each_node("moves", |node| node.moved());
    assert!(
        of_countdown(moves).contains("\"moves\" does not happen at node 0 once no node is enabled")
    );
    let zero =
        || Statements::new().in_the_end_always("zero", |all| all.iter().all(|(_, &x)| x == 0));
    assert_eq!(of_countdown(zero), "");
}

#[test]
fn the_checker_refutes_a_statement_that_only_luck_makes_true() {
    let free = |_| Protocol::new("free", 0..2, |_| RULE.to(0).and(RULE.to(1))).legitimate(|_| true);
    let test = StabilizationTest::new().cases(8);
    let changes =
        || Statements::new().again_and_again_at_each_node("changes", |n| n.before() != n.after());
    assert_eq!(complaint(test.checker_steps(0), 2..=2, free, changes), "");
    assert!(complaint(test, 2..=2, free, changes).contains("changes"));
    let moves = || Statements::new().again_and_again_at_each_node("moves", |node| node.moved());
    assert_eq!(complaint(test, 2..=2, free, moves), "");
}

#[test]
fn lemmas_are_watched_before_a_run_is_legitimate() {
    let test = StabilizationTest::new().cases(8).checker_steps(0).patience(|_| 30);
    let of_rings = |behaviour| complaint(test, 6..=9, |nodes| dijkstra(nodes, nodes), behaviour);
    assert_eq!(of_rings(dijkstras_proof), "");

    fn tokens(all: Configuration<'_, u32>) -> usize {
        all.enabled_count()
    }
    let refuted: [(fn() -> Statements, _); 3] = [
        (|| Statements::new().closed("many", |all| tokens(all) > 1), "breaks \"many\""),
        (
            || Statements::new().decreases("fewer", |step| tokens(step.before()) > 1, tokens),
            "breaks \"fewer\"",
        ),
        (
            || Statements::new().leads_to("none", |all| tokens(all) > 1, |all| tokens(all) == 0),
            "\"none\" has its premise after step 0, but not its goal within",
        ),
    ];
    for (behaviour, expected) in refuted {
        assert!(of_rings(behaviour).contains(expected), "{}", of_rings(behaviour));
    }
}

#[test]
fn a_goal_is_owed_until_the_run_ends_or_its_budget_does() {
    let test = StabilizationTest::new().cases(4).checker_steps(0).patience(|_| 0);
    let countdown = |_| {
        Protocol::new("countdown", 100..200, |node| {
            RULE.when(*node.state() > 0, || node.state() - 1)
        })
    };
    fn from_to(premise: u32, goal: u32) -> Statements {
        let is = |value| move |all: Configuration<'_, u32>| all.state(NodeId(0)) == Some(&value);
        Statements::new().leads_to("down", is(premise), is(goal))
    }
    assert_eq!(complaint(test, 1..=2, countdown, || from_to(100, 1)), "");
    let too_late = complaint(test, 1..=2, countdown, || from_to(50, 51));
    assert!(too_late.contains("not its goal once no node is enabled"), "{too_late}");

    let blinking = |_| Protocol::new("blinking", 0..2, |node| RULE.to(1 - node.state()));
    let stuck =
        |behaviour| complaint(test.budget(|_| Budget::rounds(9)), 1..=1, blinking, behaviour);
    assert!(stuck(|| from_to(1, 2)).starts_with("\"down\" has its premise"));
    assert!(stuck(|| from_to(2, 1)).starts_with("no convergence"));
}

#[test]
fn the_checker_gets_the_lemmas_of_a_test() {
    // Each lemma fails only from a start that one run is unlikely to have.
    fn is_rare(all: Configuration<'_, u32>) -> bool {
        all.iter().map(|(_, &value)| value).eq([3, 2, 1, 0])
    }
    let lemmas: [fn() -> Statements; 3] = [
        || Statements::new().closed("rare", is_rare),
        || Statements::new().decreases("rare", |step| is_rare(step.before()), |_| 0),
        || Statements::new().leads_to("rare", is_rare, |_| false),
    ];
    let test = StabilizationTest::new().cases(1);
    let of_ring = |test, lemma| complaint(test, 4..=4, |nodes| dijkstra(nodes, 4), lemma);
    for lemma in lemmas {
        assert_eq!(of_ring(test.checker_steps(0), lemma), "");
        assert!(of_ring(test, lemma).contains("Statement: rare"));
    }
    assert_eq!(of_ring(test, dijkstras_proof), "");
}

#[test]
fn an_audit_exposes_a_wrong_hint() {
    struct Deaf;
    impl Algorithm for Deaf {
        type State = u8;
        type Weight = ();
        fn name(&self) -> String {
            "deaf".into()
        }
        fn clean_state(&self, id: NodeId) -> u8 {
            u8::from(id.0 == 0)
        }
        fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
            MAXIMUM.moves(node)
        }
        fn wakes(&self, _: Change<'_, u8>) -> impl Fn(NodeId, &u8) -> bool {
            |_, _| false
        }
    }
    impl Legitimacy for Deaf {
        type Reference = ();
        fn holds(&self, (): &(), _: Configuration<'_, u8>) -> bool {
            false
        }
    }
    let message = audit(&mut Simulator::builder(Deaf, path(3)).build(), 5).unwrap_err().to_string();
    assert!(message.contains("after step 1, node 2"), "{message}");
}

#[test]
fn quickcheck_values_shrink_to_smaller_ones() {
    let g = &mut Gen::from_size_and_seed(12, 1);
    let size = |network: &Network<u8>| network.node_count() + network.link_count();
    let mut shrunk = 0;
    for _ in 0..20 {
        let (network, tree) = (Network::<u8>::arbitrary(g), RootedTree::arbitrary(g));
        shrunk +=
            network.shrink().inspect(|smaller| assert!(size(smaller) < size(&network))).count();
        for smaller in tree.shrink().take(50) {
            assert!(smaller.parents().len() <= tree.parents().len());
            assert_eq!(smaller.parents().iter().filter(|(_, parent)| parent.is_none()).count(), 1);
        }
        let schedule = Schedule::arbitrary(g);
        assert!(schedule.shrink().take(50).all(|smaller| smaller != schedule));
    }
    assert!(shrunk > 100);
}
