use proptest::strategy::Just;
use ss_core::check::{Checker, Failure, Report, Scheduler};
use ss_core::compose::{Beside, Layer, Layered, Parallel, Priority, Stacked};
use ss_core::domain::{Domain, Enumerable};
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::testkit::{StabilizationTest, strategy};
use ss_core::*;

use crate::algorithms::*;

#[test]
fn parallel_instances_move_together_and_mend_their_number() {
    let protocol = Parallel::new(RESTLESS, [COUNTDOWN, MAXIMUM]);
    let mut lengths = std::collections::BTreeSet::new();
    for seed in 0..40 {
        let mut simulator =
            Simulator::builder(protocol.clone(), path(4)).seed(seed).arbitrary_start().build();
        lengths.extend(simulator.states().iter().map(|state| state.iter().count()));
        // The first instance never rests, and the others must settle beside it.
        assert!(!simulator.run(Until::Silent, Budget::rounds(300)).is_reached());
        let largest = *simulator.states()[0].get(2);
        for state in simulator.states() {
            assert_eq!(Vec::from_iter(state.iter().skip(1)), [&0, &largest], "{seed}");
        }
    }
    assert_eq!(lengths, [1, 2, 3, 4, 5].into());
}

#[test]
fn the_side_with_priority_moves_first() {
    let after_a_step = |priority, seed| {
        let both = Layered::new(COUNTDOWN, Beside(COUNTDOWN)).priority(priority);
        let mut simulator = Simulator::builder(both, path(1))
            .seed(seed)
            .build_from(vec![Stacked { base: 5, top: 5 }])
            .unwrap();
        simulator.step();
        (simulator.states()[0].base, simulator.states()[0].top)
    };
    let outcomes = |priority| {
        std::collections::BTreeSet::from_iter((0..20).map(|seed| after_a_step(priority, seed)))
    };
    assert_eq!(outcomes(Priority::Base), [(4, 5)].into());
    assert_eq!(outcomes(Priority::Top), [(5, 4)].into());
    assert_eq!(outcomes(Priority::Equal), [(4, 5), (5, 4)].into());
    assert_eq!(outcomes(Priority::Both), [(4, 4)].into());
}

#[test]
fn nested_layers_stabilize_under_every_priority() {
    for priority in [Priority::Base, Priority::Top, Priority::Equal, Priority::Both] {
        let three =
            Layered::new(Layered::new(MAXIMUM, Beside(DICE)).priority(priority), Beside(MAXIMUM))
                .priority(priority);
        StabilizationTest::new()
            .cases(40)
            .run(strategy::networks(0..=8, Just(())), |_| three.clone())
            .unwrap();
    }
}

/// Node 0 blinks for ever, and node 1 has only to switch off.
fn blinker() -> Protocol<bool> {
    Protocol::new("blinker", [false, true], |node| {
        RULE.when(node.id() == NodeId(0) || *node.state(), || !node.state())
    })
    .legitimate_at_each_node(|node| node.id() == NodeId(0) || !node.state())
}

/// Node 1 copies the base of node 0. Node 0 has only to switch off.
struct Copier;

impl Layer<Protocol<bool>> for Copier {
    type State = bool;
    type Reference = ();

    fn name(&self) -> String {
        "copier".into()
    }

    fn clean_state(&self, _: NodeId) -> bool {
        false
    }

    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> bool {
        noise.rng().one_in(2)
    }

    fn moves(&self, _: &Protocol<bool>, node: &impl View<Stacked<bool, bool>>) -> Moves<bool> {
        let wanted = node.neighbor(NodeId(0)).is_some_and(|blinker| blinker.state.base);
        Rule::new("Copy").when(node.state().top != wanted, || wanted)
    }

    fn holds_at(&self, _: &Protocol<bool>, (): &(), node: &impl View<Stacked<bool, bool>>) -> bool {
        node.id() != NodeId(0) || !node.state().top
    }
}

fn check_blinking(priority: Priority, scheduler: Scheduler) -> Report<Stacked<bool, bool>> {
    let (both, network) = (Layered::new(blinker(), Copier).priority(priority), path(2));
    let states =
        Domain::from(([false, true], [false, true])).map(|(base, top)| Stacked { base, top });
    let checker = Checker::new(&both, &network).scheduler(scheduler);
    checker.check_all(|id| states.values(&network, id)).unwrap()
}

#[test]
fn a_blinking_base_is_starved_by_the_top_and_starves_it() {
    let starved = |priority| {
        let report = check_blinking(priority, Scheduler::Central);
        let livelock = report.counterexample().unwrap();
        assert_eq!(livelock.failure(), Failure::Livelock);
        let state_of = |id| {
            let mut moves = livelock.cycle().iter().flatten();
            moves.find(|made| made.activation.node == NodeId(id)).map(|made| made.before.clone())
        };
        (state_of(1).is_some_and(|state| state.base), state_of(0).unwrap().top)
    };
    assert_eq!(starved(Priority::Top), (true, false));
    assert_eq!(starved(Priority::Base), (false, true));
    assert_ne!(starved(Priority::Equal), (false, false));
}

#[test]
fn moving_both_sides_starves_neither() {
    for &scheduler in Scheduler::ALL {
        let report = check_blinking(Priority::Both, scheduler);
        assert!(report.stabilizes(), "{report}");
    }
}

/// Random rules on three values, with no, one or two moves for each view.
fn random_protocol(rng: &mut Rng) -> Protocol<usize> {
    let table = Vec::from_iter((0..18).map(|_| (rng.below(4), rng.below(3), rng.below(3))));
    Protocol::new("random", 0..3, move |node| {
        let other = node.neighbors().map(|other| *other.state).sum::<usize>();
        let (kind, first, second) = table[node.id().0 as usize * 9 + node.state() * 3 + other];
        RULE.when(kind > 0, || first as usize).and(RULE.when(kind == 3, || second as usize))
    })
    .legitimate(|all| all.state(NodeId(0)) == all.state(NodeId(1)) || all.enabled_count() == 0)
}

#[test]
fn any_two_algorithms_that_stabilize_do_so_when_both_move() {
    let (rng, network) = (&mut Rng::new(1), path(2));
    let stabilizes = |alone: &Protocol<usize>| {
        let report = Checker::new(alone, &network).check_all(|_| 0..3).unwrap();
        report.stabilizes() && !report.silence().holds()
    };
    let restless = std::iter::repeat_with(|| random_protocol(rng)).filter(stabilizes);
    let restless = Vec::from_iter(restless.take(4));
    let mut refuted_by_priority = 0;
    for (base, top) in restless.iter().flat_map(|a| restless.iter().map(move |b| (a, b))) {
        let passes = |priority| {
            let both = Layered::new(base.clone(), Beside(top.clone())).priority(priority);
            let report = Checker::new(&both, &network).check();
            report.unwrap().stabilizes()
        };
        assert!(passes(Priority::Both));
        refuted_by_priority += usize::from(!passes(Priority::Top));
    }
    assert!(refuted_by_priority > 0);
}

#[test]
fn a_composition_lists_every_combination_of_its_parts_states() {
    use ss_core::domain::Listable;
    let idle = |states: usize| Protocol::<usize>::new("idle", 0..states, |_| Moves::none());
    let (two, network) = (Layered::new(idle(2), Beside(idle(3))), path(2));
    assert_eq!(Checker::new(&two, &network).check().unwrap().configurations(), 6 * 6);

    let nested = Layered::new(two.clone(), Beside(two));
    let states = nested.listed_states().values(&network, NodeId(0));
    assert_eq!(std::collections::HashSet::<_>::from_iter(states).len(), 6 * 6);
}

#[test]
fn routine_moves_disturb_on_neither_side() {
    /// Adds its number for ever, which is routine.
    struct Ticker(u8);
    impl Algorithm for Ticker {
        type State = u8;
        type Weight = ();
        fn name(&self) -> String {
            "ticker".into()
        }
        fn clean_state(&self, _: NodeId) -> u8 {
            0
        }
        fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
            RULE.to(node.state().wrapping_add(self.0))
        }
    }
    impl Legitimacy for Ticker {
        type Reference = ();
        fn holds(&self, (): &(), _: Configuration<'_, u8>) -> bool {
            true
        }
        fn disturbs(&self, _: Change<'_, u8>) -> bool {
            false
        }
    }
    impl Enumerable for Ticker {
        fn domain(&self) -> Domain<u8> {
            (0..=255).into()
        }
    }
    fn disturbed<A: Legitimacy<State = Stacked<u8, u8>, Weight = ()>>(both: A) -> usize {
        let start = [0, 3, 0].map(|value| Stacked { base: value, top: value });
        let mut simulator = Simulator::builder(both, path(3)).build_from(start.into()).unwrap();
        let _ = simulator.run(Until::BudgetSpent, Budget::steps(10));
        simulator.recover(Budget::steps(0)).disturbed
    }
    for tick in [0, 1] {
        for priority in [Priority::Base, Priority::Both] {
            let both = Layered::new(COUNTDOWN, Beside(Ticker(tick))).priority(priority);
            assert_eq!(disturbed(both), 1);
        }
        let both = Layered::new(Ticker(tick), Beside(COUNTDOWN)).priority(Priority::Both);
        assert_eq!(disturbed(both), 1);
    }
}
