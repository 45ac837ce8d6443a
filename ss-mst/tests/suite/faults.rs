use proptest::prelude::*;
use ss_core::daemon::DaemonKind;
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Network, NodeId, Rng};
use ss_mst::local::LocalMst;
use ss_mst::silent::SilentMst;
use ss_mst::{MstAlgorithm, Solution, SsMst};

use crate::judge::{assert_minimal, assert_right};

/// A fault that can strike `network`.
pub fn any_fault(network: &Network<u64>, rng: &mut Rng) -> Fault<u64> {
    let newcomer = Fault::AddNode(NodeId(rng.next_u64()));
    let (Some(&a), Some(&b)) = (rng.pick(network.ids()), rng.pick(network.ids())) else {
        return newcomer;
    };
    match (rng.below(9), network.weight(a, b)) {
        (0, _) => Fault::Corrupt(a),
        (1, _) => Fault::CorruptRandom(network.node_count() / 2),
        (2, _) => Fault::RemoveNode(a),
        (3, _) => {
            Fault::Partition(network.ids().iter().copied().filter(|_| rng.one_in(2)).collect())
        }
        (4, _) => Fault::Heal,
        (5 | 6, Some(_)) => Fault::RemoveLink(a, b),
        (_, Some(_)) => Fault::SetWeight(a, b, rng.below(9)),
        _ if a != b => Fault::AddLink(a, b, rng.below(9)),
        _ => newcomer,
    }
}

/// Each of `pauses` is the steps after a fault; `None` lets the recovery finish.
fn survives<A: MstAlgorithm<Weight = u64>>(
    algorithm: A,
    network: Network<u64>,
    daemon: DaemonKind,
    pauses: &[Option<u64>],
    seed: u64,
    assert_right: fn(&Solution<u64>, &Network<u64>),
) {
    let mut simulator =
        Simulator::builder(algorithm, network).daemon(daemon.daemon()).seed(seed).build();
    let rng = &mut Rng::new(seed);
    for &pause in [None].iter().chain(pauses).chain(&[None]) {
        simulator.strike([any_fault(simulator.network(), rng)]).unwrap();
        audit(&mut simulator, pause.unwrap_or(0)).unwrap();
        if pause.is_none() {
            assert!(simulator.run(Until::Legitimate, Budget::quadratic(20)).is_reached());
            assert_right(&Solution::read(&simulator), simulator.network());
        }
    }
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn any_sequence_of_faults_ends_on_the_new_tree(
        network in strategy::networks(0..=12, 0..9_u64),
        daemon in strategy::daemons(),
        pauses in proptest::collection::vec(proptest::option::weighted(0.7, 0..40_u64), 0..12),
        seed: u64,
    ) {
        survives(SsMst::new(), network.clone(), daemon, &pauses, seed, assert_right);
        survives(LocalMst::new(), network.clone(), daemon, &pauses, seed, assert_minimal);
        survives(SilentMst::new(), network, daemon, &pauses, seed, assert_right);
    }
}
