use ss_core::adversary::{Cost, Greedy, Hunt};
use ss_core::check::Checker;
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Outcome, Simulator, Until};
use ss_core::{Configuration, Ring, View};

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

fn hunted_steps(nodes: u32, seed: u64, effort: Option<u64>) -> u64 {
    let (ring, network) = (dijkstra(nodes, nodes), Ring::new(nodes).network().unwrap());
    let hunt = Hunt::new(&ring, &network).seed(seed);
    let slow = effort.into_iter().fold(hunt, Hunt::effort).run();
    let mut again = slow.simulator(ring, network).unwrap();
    assert!(again.recover(Budget::UNLIMITED).outcome.is_reached());
    assert_eq!(again.statistics(), slow.statistics());
    println!("n = K = {nodes}, seed {seed}: {} steps", slow.statistics().steps());
    slow.statistics().steps()
}

#[test]
fn the_hunt_finds_the_worst_case_of_a_small_ring() {
    assert_eq!(hunted_steps(5, 0, Some(300_000)), 24);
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
    for seed in 0..4 {
        assert!((50..=55).contains(&hunted_steps(7, seed, None)));
        assert!((275..=549).contains(&hunted_steps(20, seed, None)));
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
fn the_hunts_daemons_are_fair() {
    // Node 0 never rests, so only fairness lets node 1 count down.
    let busy = Toy {
        rules: |node| RULE.when(node.id == 0 || node.own > 0, || node.own.saturating_sub(1).min(2)),
        is_right: |node| node.id == 0 || node.own == 0,
        ..COUNTDOWN
    };
    let slow = Hunt::new(&busy, &path(2)).budget(Budget::steps(1000)).effort(50_000).run();
    assert!(slow.outcome().is_reached() && slow.statistics().steps() > 64 + 16 * 2);
    assert_eq!(Hunt::new(&busy, &path(0)).effort(100).run().statistics().steps(), 0);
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
