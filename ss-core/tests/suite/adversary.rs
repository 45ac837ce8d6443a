use ss_core::Configuration;
use ss_core::adversary::{Cost, Greedy, Search};
use ss_core::check::Checker;
use ss_core::sim::{Budget, Outcome, Simulator, Until};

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
fn the_search_climbs_and_its_run_repeats() {
    let network = path(10);
    let search =
        |trials| Search::new(&MAXIMUM, &network).cost(Cost::Moves).trials(trials).seed(3).run();
    let slowest = search(500);
    assert!(slowest.statistics().moves() > search(1).statistics().moves() + 5);
    let mut again = slowest.simulator(MAXIMUM, network.clone()).unwrap();
    again.recover(Budget::UNLIMITED);
    assert_eq!(again.statistics(), slowest.statistics());
}

#[test]
fn the_search_reports_a_run_that_never_converges() {
    let stuck_at_zero =
        Toy { is_right: |node| node.own != 0, rules: |_| ss_core::Moves::none(), ..MAXIMUM };
    assert_eq!(Search::new(&stuck_at_zero, &path(1)).run().outcome(), Outcome::Deadlock);
}
