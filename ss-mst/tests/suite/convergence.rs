use proptest::prelude::*;
use quickcheck::{Gen, QuickCheck};
use ss_core::daemon::{Daemon, DaemonKind};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::testkit::{AnyStart, audit, strategy};
use ss_core::{Algorithm, Network, NodeId, is_legitimate};
use ss_mst::silent::SilentMst;
use ss_mst::{
    In, Key, MstAlgorithm, Options, Out, Phase, Solution, SolveError, SsMst, State, silent, solve,
};

use crate::judge::assert_right;
use crate::starts::any_start;
use crate::transcript::Transcript;

fn networks() -> impl Strategy<Value = Network<u64>> {
    prop_oneof![strategy::networks(0..=14, 0..3_u64), strategy::networks(0..=14, 0..1000_u64)]
}

fn converges_and_stays<A: MstAlgorithm<Weight = u64> + Clone>(
    algorithm: A,
    network: &Network<u64>,
    daemon: impl Daemon<A>,
    seed: u64,
) -> bool {
    let start = any_start(&algorithm, network, seed);
    let mut simulator = Simulator::builder(algorithm, network.clone())
        .daemon(daemon)
        .seed(seed)
        .build_from(start)
        .unwrap();
    audit(&mut simulator, 150).unwrap();
    assert!(
        simulator
            .run(Until::Legitimate, Budget::rounds(100 + 40 * network.node_count() as u64))
            .is_reached()
    );
    let tree = Solution::read(&simulator);
    assert_right(&tree, network);
    let last_round = simulator.statistics().rounds() + 60;
    while simulator.statistics().rounds() < last_round && simulator.step().is_some() {
        assert!(simulator.is_legitimate());
    }
    assert!(tree.edges().eq(Solution::read(&simulator).edges()));
    simulator.is_silent()
}

proptest! {
    #![proptest_config(crate::seeded(150))]

    #[test]
    fn ss_mst_converges_and_stays_under_every_daemon(network in networks(), schedule in strategy::schedules(200), seed: u64) {
        for daemon in DaemonKind::ALL {
            prop_assert_eq!(converges_and_stays(SsMst::new(), &network, daemon.daemon(), seed), network.link_count() == 0);
        }
        converges_and_stays(SsMst::new(), &network, schedule, seed);
    }

    #[test]
    fn the_silent_mst_converges_and_falls_silent_under_every_daemon(network in networks(), schedule in strategy::schedules(200), seed: u64) {
        for daemon in DaemonKind::ALL {
            prop_assert!(converges_and_stays(SilentMst::new(), &network, daemon.daemon(), seed));
        }
        prop_assert!(converges_and_stays(SilentMst::new(), &network, schedule, seed));
    }

    #[test]
    fn the_rules_agree_with_their_transcript(network in networks(), daemon in strategy::daemons(), seed: u64) {
        for seed in (0..8).map(|kind| seed ^ kind) {
            let start = any_start(&SsMst::new(), &network, seed);
            let mut simulator = Simulator::builder(SsMst::new(), network.clone()).daemon(daemon.daemon()).seed(seed).build_from(start)?;
            for _ in 0..100 {
                for view in network.indices().map(|node| simulator.configuration().view(node)) {
                    prop_assert_eq!(SsMst::new().moves(&view), Transcript(None).moves(&view));
                }
                simulator.step();
            }
        }
    }
}

#[test]
fn four_thousand_nodes_stabilize_within_25_n_rounds() {
    for family in [Family::Sparse, Family::Grid, Family::Ring, Family::Rising] {
        let network = family.generate(4000, 1).unwrap();
        assert_right(
            &solve(
                &network,
                Options::new().arbitrary_start().seed(1).budget(Budget::rounds(25 * 4000)),
            )
            .unwrap(),
            &network,
        );
    }
}

#[test]
fn both_solve_every_family_and_report_a_spent_budget() {
    for family in Family::ALL {
        for nodes in [0, 1, 2, 70] {
            let network = family.generate(nodes, 2).unwrap();
            assert_right(&solve(&network, Options::new()).unwrap(), &network);
            assert_right(
                &silent::solve(&network, Options::new().arbitrary_start()).unwrap(),
                &network,
            );
        }
    }
    let hurried =
        solve(&Family::Ring.generate(9, 1).unwrap(), Options::new().budget(Budget::rounds(3)));
    assert!(matches!(hurried, Err(SolveError::Unfinished { rounds: 3, .. })));
}

#[test]
fn legitimacy_covers_every_variable() {
    // A path 1-2-3-4 whose heavy first edge only an offer that travels far enough condemns.
    let network = Network::from_links([(1, 2, 5), (2, 3, 1), (3, 4, 1), (1, 4, 9)]).unwrap();
    let path = |id: u32| {
        let mut state = State::clean(NodeId(id.into()));
        (state.parent, state.distance, state.outgoing) =
            ((id > 1).then(|| NodeId((id - 1).into())), id - 1, Out::None);
        state.size =
            nca_label::Size { count: 5 - id, heavy: (id < 4).then(|| NodeId((id + 1).into())) };
        state.label = format!("(1,{})", id - 1).parse().unwrap();
        state
    };
    let holds_after = |spoil: fn(&mut State<u64>)| {
        let mut states = [1, 2, 3, 4].map(path);
        spoil(&mut states[3]);
        is_legitimate(&SsMst::new(), &network, &states)
    };
    fn offer(depth: u32, weight: u64) -> In<u64> {
        In::Offer {
            ancestor: nca_label::Pos::new(1, depth),
            edge: Key::new(weight, NodeId(8), NodeId(9)),
        }
    }
    assert!(holds_after(|_| ()) && holds_after(|state| state.internal = offer(1, 3)));
    let spoilers: [fn(&mut State<u64>); 10] = [
        |state| state.parent = Some(NodeId(1)),
        |state| state.distance = 4,
        |state| state.size.count = 2,
        |state| state.label = "(1,4)".parse().unwrap(),
        |state| state.phase = Phase::Moved,
        |state| state.outgoing = Out::Unknown,
        |state| state.internal = In::Done { best: None, red: true },
        |state| {
            state.internal = In::Done { best: Some(Key::new(0, NodeId(8), NodeId(9))), red: false }
        },
        |state| state.internal = offer(0, 3),
        |state| state.internal = offer(7, 0),
    ];
    assert_eq!(spoilers.map(holds_after), [false; 10]);
}

#[test]
fn it_converges_from_quickchecks_starts() {
    fn property(start: AnyStart<SsMst<u8>>) -> bool {
        let mut simulator =
            Simulator::builder(SsMst::new(), start.network).build_from(start.states).unwrap();
        simulator.recover(Budget::quadratic(14)).outcome.is_reached()
    }
    QuickCheck::new().rng(Gen::from_size_and_seed(14, 1)).quickcheck(property as fn(_) -> _);
}

proptest! {
    #![proptest_config(crate::seeded(100))]

    #[test]
    fn it_converges_from_proptests_configurations((network, states) in strategy::configurations(SsMst::new(), networks())) {
        let mut simulator = Simulator::builder(SsMst::new(), network).build_from(states)?;
        simulator.recover(Budget::quadratic(14));
        assert_right(&Solution::read(&simulator), simulator.network());
    }
}
