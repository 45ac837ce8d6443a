//! The simulator's semantics, against schedules worked out on paper.

use std::cell::Cell;

use proptest::prelude::*;
use ss_core::compose::{Beside, Layered};
use ss_core::daemon::{Central, Daemon, DaemonKind, Selection, Turn};
use ss_core::generate::Family;
use ss_core::sim::{Activation, Budget, Outcome, ReplayError, Simulator, Until, sweep};
use ss_core::testkit::{audit, strategy};
use ss_core::*;

use crate::algorithms::*;

fn start(toy: Toy, states: &[u8]) -> Simulator<Toy> {
    Simulator::builder(toy, path(states.len() as u64)).build_from(states.to_vec()).unwrap()
}

/// `(completed rounds, rounds)` after each step.
fn rounds_after(mut simulator: Simulator<Toy>, schedule: &[&[u64]]) -> Vec<(u64, u64)> {
    let step = |movers: &&[u64]| {
        let statistics = simulator
            .replay(&Vec::from_iter(movers.iter().map(|&id| Activation::new(id))))
            .unwrap()
            .statistics();
        (statistics.completed_rounds(), statistics.rounds())
    };
    schedule.iter().map(step).collect()
}

#[test]
fn a_round_waits_for_its_slowest_node() {
    let rounds =
        rounds_after(start(COUNTDOWN, &[3, 2, 2]), &[&[0], &[0], &[1], &[2], &[0, 1], &[2]]);
    assert_eq!(rounds, [(0, 1), (0, 1), (0, 1), (1, 1), (1, 2), (2, 2)]);
}

#[test]
fn being_disabled_counts_as_moving() {
    // Both ends of a clash are enabled, and either move disables the other.
    let yielding = Toy {
        rules: |node| RULE.when(node.around.contains(&node.own), || node.own + 1),
        ..MAXIMUM
    };
    assert_eq!(rounds_after(start(yielding, &[0, 0]), &[&[0]]), [(1, 1)]);
}

#[test]
fn a_node_disabled_and_enabled_again_has_still_had_its_turn() {
    // Node 1 is enabled while node 0 is even; nodes 0 and 2 count down.
    let rules = |node: Seen<'_>| {
        RULE.when(
            if node.id == 1 { node.around[0].is_multiple_of(2) } else { node.own > 0 },
            || node.own - 1,
        )
    };
    let rounds =
        rounds_after(start(Toy { rules, ..MAXIMUM }, &[2, 9, 1]), &[&[0], &[0], &[2], &[1]]);
    assert_eq!(rounds, [(0, 1), (0, 1), (1, 1), (2, 2)]);
}

#[test]
fn a_node_enabled_during_a_round_waits_for_the_next() {
    let rounds =
        rounds_after(start(MAXIMUM, &[9, 0, 0, 0, 0, 5]), &[&[1], &[2], &[4], &[3], &[4], &[5]]);
    assert_eq!(rounds, [(0, 1), (0, 1), (1, 1), (2, 2), (3, 3), (4, 4)]);
}

#[test]
fn chosen_nodes_all_read_the_old_configuration() {
    let mut simulator = start(Toy { rules: |node| RULE.to(node.around[0]), ..MAXIMUM }, &[1, 2]);
    simulator.step();
    assert_eq!(simulator.states(), [2, 1]);
}

#[test]
fn legitimacy_is_reported_at_its_exact_step() {
    let mut simulator = start(Toy { is_right: |node| node.own < 3, ..COUNTDOWN }, &[6, 1]);
    let mut observed = Vec::new();
    assert!(
        simulator
            .run_observed(Until::Silent, Budget::UNLIMITED, |step| observed
                .push(step.fired().len()))
            .is_reached()
    );
    assert_eq!(observed, [2, 1, 1, 1, 1, 1]);
    assert_eq!(simulator.legitimate_at(), Some(4));
    assert_eq!(Vec::from_iter(simulator.statistics().moves_by_rule()), [("Rule", 7)]);
}

#[test]
fn a_run_says_why_it_stopped() {
    struct Idle;
    impl Daemon<Toy> for Idle {
        fn select(&mut self, turn: &Turn<'_, Toy>, selection: &mut Selection) {
            selection.push_move(turn.enabled()[0], 7);
        }
    }
    let mut restless = start(RESTLESS, &[0, 0]);
    assert_eq!(restless.run(Until::Legitimate, Budget::rounds(5)), Outcome::OutOfBudget);
    assert_eq!(restless.run(Until::BudgetSpent, Budget::rounds(5).and_steps(2)), Outcome::Reached);
    assert_eq!(restless.statistics().steps(), 7);
    assert_eq!(
        start(Toy { is_right: |_| false, ..COUNTDOWN }, &[2])
            .run(Until::Legitimate, Budget::UNLIMITED),
        Outcome::Deadlock
    );
    assert_eq!(
        Simulator::builder(RESTLESS, path(2))
            .daemon(Idle)
            .build()
            .run(Until::Silent, Budget::UNLIMITED),
        Outcome::DaemonStopped
    );
}

#[test]
fn lost_legitimacy_is_sought_again() {
    let mut simulator =
        start(Toy { is_right: |node| node.own.is_multiple_of(4), ..RESTLESS }, &[0]);
    simulator.step();
    assert!(!simulator.is_legitimate());
    assert!(simulator.run(Until::Legitimate, Budget::steps(9)).is_reached());
    assert_eq!(simulator.legitimate_at(), Some(4));
}

#[test]
fn impossible_steps_and_starts_are_refused() {
    let mut simulator = start(COUNTDOWN, &[1, 0]);
    let mut refusal = |ids: &[u64]| {
        simulator.replay(&Vec::from_iter(ids.iter().map(|&id| Activation::new(id)))).unwrap_err()
    };
    assert_eq!(refusal(&[]), ReplayError::Empty);
    assert_eq!(refusal(&[0, 1]), ReplayError::NotEnabled(NodeId(1)));
    assert_eq!(refusal(&[0, 0]), ReplayError::Repeated(NodeId(0)));
    assert_eq!(refusal(&[5]), ReplayError::UnknownNode(NodeId(5)));
    assert_eq!(simulator.states(), [1, 0]);
    assert!(Simulator::builder(COUNTDOWN, path(2)).build_from(vec![1]).is_err());
}

#[test]
fn a_step_looks_only_at_the_movers_and_their_neighbours() {
    thread_local!(static LOOKS: Cell<u64> = const { Cell::new(0) });
    fn counted<R>(result: R) -> R {
        LOOKS.set(LOOKS.get() + 1);
        result
    }
    let toy = Toy {
        name: "counted",
        rules: |node| counted((MAXIMUM.rules)(node)),
        is_right: |node| counted((MAXIMUM.is_right)(node)),
    };
    let mut states = vec![0; 5000];
    states[2500] = 1;
    let mut simulator =
        Simulator::builder(toy, path(5000)).daemon(Central).build_from(states).unwrap();
    assert_eq!(simulator.recover(Budget::UNLIMITED).steps, 4999);
    assert!(LOOKS.get() < 12 * 5000, "{} evaluations", LOOKS.get());
}

#[test]
fn a_sweep_gives_the_same_results_on_any_number_of_threads() {
    let run = |&seed: &u64| {
        Simulator::builder(DICE, path(30))
            .daemon(Central)
            .seed(seed)
            .build()
            .recover(Budget::rounds(999))
            .moves
    };
    let seeds: Vec<u64> = (0..20).collect();
    let alone: Vec<u64> = seeds.iter().map(run).collect();
    assert!(alone.iter().any(|&moves| moves != alone[0]));
    for threads in [0, 1, 2, 50] {
        assert_eq!(sweep(&seeds, threads, run), alone);
    }
}

#[test]
fn crowded_steps_run_as_plain_ones() {
    // Crowds thin out in these runs, so they take both kinds of step.
    for (toy, seed) in [MAXIMUM, COUNTDOWN, DICE].into_iter().zip(1..) {
        for &daemon in DaemonKind::ALL {
            let network = Family::Grid.generate(150, seed).unwrap().unweighted();
            let builder = Simulator::builder(toy.clone(), network).daemon(daemon).seed(seed);
            let mut simulator = builder.arbitrary_start().build();
            let mut counted = simulator.clone();
            audit(&mut simulator, 40).unwrap();

            let mut by_rule = std::collections::BTreeMap::new();
            let mut movers = std::collections::BTreeSet::new();
            let recovery = counted.recover_observed(Budget::steps(40), |step| {
                for &(node, rule) in step.fired() {
                    *by_rule.entry(rule.name()).or_insert(0) += 1;
                    movers.insert(node);
                }
            });
            assert_eq!(
                (recovery.moves, recovery.disturbed),
                (by_rule.values().sum(), movers.len())
            );
            assert!(counted.statistics().moves_by_rule().eq(by_rule));
        }
    }
}

#[test]
fn unobserved_synchronous_steps_leave_all_as_observed_ones_do() {
    // Crowds thin out, grow again and last, with dice and with several rules.
    let flickering = Toy {
        rules: |node| {
            RULE.when((node.own ^ node.around[0]) % 3 != 0, || node.own / 2 + node.around[0] / 3)
        },
        is_right: |node| node.own < 40,
        ..COUNTDOWN
    };
    for (toy, seed) in [MAXIMUM, COUNTDOWN, RESTLESS, DICE, flickering].into_iter().zip(1..) {
        let network = Family::Grid.generate(400, seed).unwrap().unweighted();
        let builder = || Simulator::builder(toy.clone(), network.clone()).seed(seed);
        for start in [builder().build(), builder().arbitrary_start().build()] {
            for goal in [Until::Legitimate, Until::BudgetSpent] {
                let (mut unobserved, mut observed) = (start.clone(), start.clone());
                for budget in [Budget::rounds(2), Budget::steps(1), Budget::steps(300)] {
                    let outcome = observed.run_observed(goal, budget, |_| ());
                    assert_eq!(unobserved.run(goal, budget), outcome);
                    assert!(unobserved.snapshot().unwrap() == observed.snapshot().unwrap());
                }
            }
        }
    }
}

#[test]
fn a_crowded_step_skips_no_stage() {
    let network = Family::Grid.generate(150, 1).unwrap().unweighted();
    let both = Layered::new(MAXIMUM, Beside(COUNTDOWN));
    audit(&mut Simulator::builder(both, network).arbitrary_start().build(), 20).unwrap();
}

#[test]
fn a_crowded_step_leaves_no_node_unjudged() {
    // The crowd leaves node 90 wrong for good. The pass that would find it begins when node 10
    // has healed, and is held up at node 5.
    let is_right = |node: Seen<'_>| match node.id {
        5 | 10 => node.own == 0,
        id => (id, node.own) != (90, 0),
    };
    let mut states = [1; 100];
    (states[5], states[10]) = (6, 3);
    let mut simulator = start(Toy { is_right, ..COUNTDOWN }, &states);
    assert_eq!(simulator.recover(Budget::UNLIMITED).outcome, Outcome::Deadlock);

    // Node 0 never moves, and is wrong until the crowd around it has moved twice.
    let watchful = Toy { is_right: |node| node.id > 0 || node.around == [0], ..COUNTDOWN };
    states[0] = 0;
    states[1..].fill(2);
    assert_eq!(start(watchful, &states).recover(Budget::UNLIMITED).outcome, Outcome::Reached);
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn the_tuned_simulator_runs_as_a_plain_one(
        toy in proptest::sample::select(vec![MAXIMUM, COUNTDOWN, RESTLESS, DICE]),
        network in strategy::networks(0..=40, Just(())),
        daemon in strategy::daemons(),
        schedule in strategy::schedules(30),
        seed: u64,
    ) {
        let builder = || Simulator::builder(toy.clone(), network.clone()).seed(seed).arbitrary_start();
        audit(&mut builder().daemon(daemon.daemon()).build(), 100)?;
        audit(&mut builder().daemon(schedule).build(), 50)?;
    }
}

/// Once over 2¹⁷ nodes are disabled, the simulator moves the stored moves of the rest together.
#[test]
fn giving_memory_back_keeps_every_node_with_its_moves() {
    let network = ss_core::Network::new(0..150_000_u64, []).unwrap();
    let start = Vec::from_iter(
        (0..150_000).map(|id| if id % 100 == 0 { 2 + (id / 100 % 7) as u8 } else { 1 }),
    );
    let mut simulator = Simulator::builder(COUNTDOWN, network).build_from(start.clone()).unwrap();
    for steps in 1..=3 {
        simulator.step();
        let expected = start.iter().map(|first| first.saturating_sub(steps));
        assert!(simulator.states().iter().copied().eq(expected), "after {steps} steps");
    }
}
