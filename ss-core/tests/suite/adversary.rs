use std::collections::BTreeSet;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use ss_core::adversary::{Cost, Greedy, Hunt};
use ss_core::check::{Checker, Scheduler};
use ss_core::daemon::{Daemon, DaemonKind};
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Fault, Outcome, Simulator, Until};
use ss_core::{Algorithm, Configuration, Moves, NodeId, Ring, View};

use crate::algorithms::*;

#[test]
fn the_greedy_daemon_finds_the_checkers_worst_case() {
    let (network, start) = (path(6), vec![0, 1, 2, 3, 4, 5]);
    let worst = Checker::new(&MAXIMUM, &network).check_from([start.clone()]).unwrap().worst_steps();
    let lowness = |all: Configuration<'_, u8>| {
        std::cmp::Reverse(
            all.iter()
                .map(|(_, &value)| value)
                .collect::<Vec<_>>()
                .into_iter()
                .rev()
                .collect::<Vec<_>>(),
        )
    };
    let mut simulator = Simulator::builder(MAXIMUM, network)
        .daemon(Greedy::new(lowness))
        .build_from(start)
        .unwrap();
    assert_eq!((Some(simulator.recover(Budget::UNLIMITED).steps), worst), (Some(15), Some(15)));
}

#[test]
fn patience_makes_the_greedy_daemon_fair() {
    let rounds = |patience| {
        let daemon =
            Greedy::new(|all: Configuration<'_, u8>| all.iter().map(|(_, &value)| value).max())
                .patience(patience);
        let mut simulator = Simulator::builder(RESTLESS, path(3)).daemon(daemon).build();
        assert!(simulator.run(Until::BudgetSpent, Budget::steps(100)).is_reached());
        simulator.statistics().completed_rounds()
    };
    assert_eq!(rounds(u64::MAX), 0);
    assert!(rounds(5) >= 100 / 8);
}

#[test]
#[expect(deprecated, reason = "it must keep working")]
fn the_search_climbs_and_its_run_repeats() {
    let network = path(10);
    let search = |trials| {
        ss_core::adversary::Search::new(&MAXIMUM, &network)
            .cost(Cost::Moves)
            .trials(trials)
            .seed(3)
            .run()
    };
    let slowest = search(500);
    assert!(slowest.statistics().moves() > search(1).statistics().moves() + 5);
    let mut again = slowest.simulator(MAXIMUM, network.clone()).unwrap();
    again.recover(Budget::UNLIMITED);
    assert_eq!(again.statistics(), slowest.statistics());
}

#[test]
#[expect(deprecated, reason = "it must keep working")]
fn the_search_reports_a_run_that_never_converges() {
    let stuck_at_zero =
        Toy { is_right: |node| node.own != 0, rules: |_| ss_core::Moves::none(), ..MAXIMUM };
    assert_eq!(
        ss_core::adversary::Search::new(&stuck_at_zero, &path(1)).run().outcome(),
        Outcome::Deadlock
    );
}

/// Dijkstra's ring with three states. With `has_trapdoor`, a node that may move may instead end
/// the run at once, and a draw decides which of its two moves comes first.
fn three_states(nodes: u32, has_trapdoor: bool) -> Protocol<u32> {
    const GONE: u32 = 3;
    let (ring, top) = (Ring::new(nodes), NodeId(u64::from(nodes) - 1));
    Protocol::new("three states", 0..3, move |node| {
        let Some((&left, &right)) = ring.left(node).zip(ring.right(node)) else {
            return Moves::none();
        };
        let (own, up) = (*node.state(), |state: u32| (state + 1) % 3);
        let moves = match node.id() {
            NodeId(0) => RULE.when(up(own) == right, || up(up(own))),
            id if id == top => RULE.when(left == right && up(left) != own, || up(left)),
            _ => RULE.when([left, right].contains(&up(own)), || up(own)),
        };
        match has_trapdoor && !moves.is_empty() {
            true if node.draw(2) == 0 => moves.and(RULE.to(GONE)),
            true => RULE.to(GONE).and(moves),
            false => moves,
        }
    })
    .legitimate(|all| all.enabled_count() <= 1 || all.iter().any(|(_, &state)| state == GONE))
}

/// The steps that a hunt finds on a ring, once its run has been repeated.
fn hunted_steps(algorithm: Protocol<u32>, nodes: u32, seed: u64, effort: Option<u64>) -> u64 {
    let network = Ring::new(nodes).network().unwrap();
    let hunt = Hunt::new(&algorithm, &network).seed(seed);
    let slow = effort.into_iter().fold(hunt, Hunt::effort).run();
    println!("{}, n = {nodes}, seed {seed}: {} steps", algorithm.name(), slow.statistics().steps());
    let mut again = slow.simulator(algorithm, network).unwrap();
    assert!(again.recover(Budget::UNLIMITED).outcome.is_reached());
    assert_eq!(again.statistics(), slow.statistics());
    slow.statistics().steps()
}

#[test]
fn the_hunt_finds_the_worst_case_of_a_small_ring() {
    assert_eq!(hunted_steps(dijkstra(5, 5), 5, 0, Some(300_000)), 24);
}

#[test]
fn the_hunt_finds_a_schedule_that_no_policy_describes() {
    let (algorithm, ring) = (three_states(6, false), Ring::new(6).network().unwrap());
    assert_eq!(Checker::new(&algorithm, &ring).check().unwrap().worst_steps(), Some(39));
    // Hill climbing alone finds 31 with ten times this effort.
    assert_eq!(hunted_steps(algorithm, 6, 0, Some(300_000)), 39);
}

#[test]
fn a_hunted_schedule_foresees_the_draws_and_picks_among_moves() {
    assert!((35..=39).contains(&hunted_steps(three_states(6, true), 6, 0, Some(400_000))));
}

#[test]
fn a_hunted_schedule_is_the_same_for_a_seed_and_outlives_a_fault() {
    let (algorithm, ring) = (three_states(7, false), Ring::new(7).network().unwrap());
    let hunt = |seed| Hunt::new(&algorithm, &ring).seed(seed).effort(50_000).run();
    let slow = hunt(1);
    assert_eq!(format!("{slow:?}"), format!("{:?}", hunt(1)));
    assert_ne!(format!("{slow:?}"), format!("{:?}", hunt(2)));
    for seed in 0..10 {
        let mut struck = slow.simulator(algorithm.clone(), ring.clone()).unwrap();
        assert!(struck.run(Until::BudgetSpent, Budget::steps(seed)).is_reached());
        struck.strike([Fault::CorruptRandom(7)]).unwrap();
        assert_eq!(struck.recover(Budget::steps(57)).outcome, Outcome::Reached);
    }
}

#[test]
fn the_effort_and_the_runs_bound_the_work() {
    static EVALUATIONS: AtomicU64 = AtomicU64::new(0);
    let counted = Toy {
        rules: |node| {
            EVALUATIONS.fetch_add(1, Relaxed);
            RULE.when(!node.own.is_multiple_of(4), || node.own - 1)
        },
        is_right: |node| node.own.is_multiple_of(4),
        ..COUNTDOWN
    };
    let network = path(20);
    let evaluations = |hunt: Hunt<'_, Toy>| {
        assert!(hunt.run().outcome().is_reached());
        EVALUATIONS.swap(0, Relaxed)
    };
    let hunt = || Hunt::new(&counted, &network);
    assert!((10_000..=110_000).contains(&evaluations(hunt().effort(100_000))));
    // A run has at most 60 steps, each with fewer than 20 + 5 × 3 looks.
    assert!(evaluations(hunt().effort(u64::MAX).max_runs(100)) <= 2 * 100 * 60 * 35);
}

#[test]
fn a_hunt_stops_after_its_runs_and_a_longer_one_finds_more() {
    let network = path(10);
    let hunt = || Hunt::new(&MAXIMUM, &network).cost(Cost::Moves).seed(3);
    let moves = |hunt: Hunt<'_, Toy>| Cost::Moves.of(hunt.run().statistics());
    assert_eq!(moves(hunt().max_runs(1)), moves(hunt().effort(0)));
    assert!(moves(hunt().max_runs(500)) > moves(hunt().max_runs(1)) + 5);
}

#[test]
#[ignore = "takes seconds in release mode"]
fn the_hunt_needs_no_hint_on_larger_rings() {
    assert_eq!(hunted_steps(dijkstra(7, 7), 7, 0, None), 55);
    assert!((348..=549).contains(&hunted_steps(dijkstra(20, 20), 20, 0, None)));
    for (nodes, worst) in [(7, 57), (11, 170)] {
        let (algorithm, ring) = (three_states(nodes, false), Ring::new(nodes).network().unwrap());
        let checker = Checker::new(&algorithm, &ring).scheduler(Scheduler::Central);
        assert_eq!(checker.check().unwrap().worst_steps(), Some(worst));
        let found = hunted_steps(algorithm, nodes, 0, None);
        assert!(found <= worst && 100 * found >= 85 * worst);
    }
}

#[test]
fn the_hunt_finds_a_livelock_that_needs_nodes_to_move_together() {
    let (ring, network) = (dijkstra(4, 3), Ring::new(4).network().unwrap());
    let hunt = || Hunt::new(&ring, &network).budget(Budget::rounds(50)).effort(200_000);
    assert_eq!(hunt().run().outcome(), Outcome::OutOfBudget);
    let central = hunt().central().cost(Cost::Moves).run();
    assert!(central.outcome().is_reached());
    assert_eq!(central.statistics().moves(), central.statistics().steps());
}

#[test]
fn a_restricted_hunt_never_moves_the_wrong_nodes_together() {
    let network = path(8);
    // The least distance between two nodes that move in one step, over many of a hunt's daemons.
    let closest = |cost, restrict: fn(Hunt<'_, Toy>) -> Hunt<'_, Toy>| {
        let mut distances = BTreeSet::new();
        for seed in 0..60 {
            let hunt = Hunt::new(&MAXIMUM, &network).cost(cost).seed(seed).max_runs(1 + seed % 3);
            let mut again = restrict(hunt).run().simulator(MAXIMUM, network.clone()).unwrap();
            again.recover_observed(Budget::UNLIMITED, |step| {
                let movers = || step.fired().iter().map(|(node, _)| node.get());
                distances.extend(movers().flat_map(|a| movers().map(move |b| a.abs_diff(b))));
            });
        }
        distances.into_iter().find(|&distance| distance > 0)
    };
    for cost in [Cost::Moves, Cost::Rounds] {
        assert_eq!(closest(cost, |hunt| hunt), Some(1));
        assert_eq!(closest(cost, |hunt| hunt.locally_central()), Some(2));
        assert_eq!(closest(cost, |hunt| hunt.central()), None);
    }
}

#[test]
fn a_hunt_for_rounds_tries_every_built_in_daemon() {
    let network = path(4);
    let first_daemon = |seed| {
        let slow = Hunt::new(&MAXIMUM, &network).cost(Cost::Rounds).seed(seed).max_runs(1).run();
        slow.simulator(MAXIMUM, network.clone()).unwrap().daemon().name().to_owned()
    };
    let expected = DaemonKind::ALL.iter().map(|kind| kind.name()).chain(["hunt"]).map(String::from);
    assert_eq!(BTreeSet::from_iter((0..300).map(first_daemon)), expected.collect());
}

#[test]
fn the_hunts_daemons_are_fair() {
    // Node 0 never rests, so only fairness lets node 1 count down.
    let busy = Toy {
        rules: |node| RULE.when(node.id == 0 || node.own > 0, || node.own.saturating_sub(1).min(2)),
        is_right: |node| node.id == 0 || node.own == 0,
        ..COUNTDOWN
    };
    let slow = Hunt::new(&busy, &path(2)).budget(Budget::steps(1000)).effort(50_000).run();
    // Node 1 makes three moves at most, each as soon as it is overdue.
    let patience = 64 + 16 * 2;
    assert!(slow.outcome().is_reached());
    assert!((patience + 1..=3 * (patience + 2)).contains(&slow.statistics().steps()));
    assert_eq!(Hunt::new(&busy, &path(0)).effort(50_000).run().statistics().steps(), 0);
}

#[test]
fn a_locally_central_hunt_does_not_starve_the_neighbours_of_a_busy_node() {
    let busy = Toy {
        rules: |node| RULE.when(node.id == 1 || node.own > 0, || node.own.saturating_sub(1).min(2)),
        is_right: |node| node.id == 1 || node.own == 0,
        ..COUNTDOWN
    };
    let network = path(3);
    for seed in 0..50 {
        let hunt = Hunt::new(&busy, &network).locally_central().budget(Budget::steps(1000));
        assert_eq!(hunt.seed(seed).max_runs(2).run().outcome(), Outcome::Reached);
    }
}

#[test]
fn looking_ahead_ends_on_a_rule_that_draws_until_it_is_content() {
    let redraw = Protocol::new("redraw", 0..3, |node| {
        let mut draws = std::iter::repeat_with(|| node.draw(3)).take(100);
        RULE.when(*node.state() == 0, || draws.find(|&drawn| drawn != 0).expect("stuck dice"))
    });
    assert!(!ss_core::is_legitimate(&redraw, &path(2), &[0, 1]));
    assert_eq!(Hunt::new(&redraw, &path(3)).effort(20_000).run().statistics().steps(), 3);
}
