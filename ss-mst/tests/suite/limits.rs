//! SS-MST where its numbers run out: distances near `u32::MAX`, and labels of 64 pairs.

use nca_label::{Label, MAX_PAIRS, Pair, Size};
use proptest::prelude::*;
use ss_core::check::{Checker, Failure};
use ss_core::sim::{Budget, Fault, Simulator, Until};
use ss_core::testkit::{audit, strategy};
use ss_core::{Algorithm, Network, NodeId, Rng};
use ss_mst::{Phase, SsMst, State};

use crate::faults::any_fault;
use crate::transcript::{Flaw, Transcript};

/// The nodes 0, 1, 2, ... in a row, each the child of the one before.
fn row(phases: &[Phase]) -> (Network<u64>, Vec<State<u64>>) {
    let network = Network::from_links((1..phases.len() as u64).map(|id| (id - 1, id, id))).unwrap();
    let states = (0_u32..).zip(phases).map(|(depth, &phase)| {
        let mut state = State::clean(NodeId(depth.into()));
        state.parent = depth.checked_sub(1).map(|above| NodeId(above.into()));
        (state.distance, state.phase) = (depth, phase);
        state
    });
    (network, states.collect())
}

/// A wave from node 0 that has reached node 1 at `distance`, and has three more to go.
fn wave_at(distance: u32) -> (Network<u64>, Vec<State<u64>>) {
    let origin = Phase::Moving { parent: None, distance: 0 };
    let front = Phase::Moving { parent: Some(NodeId(0)), distance };
    row(&[origin, front, Phase::Settled, Phase::Settled, Phase::Settled])
}

#[test]
fn a_wave_near_the_largest_distance_cuts_no_edge() {
    for distance in [(1 << 31) - 1, 1 << 31, u32::MAX - 2, u32::MAX - 1, u32::MAX] {
        for seed in 0..20 {
            let (network, states) = wave_at(distance);
            let builder = Simulator::builder(SsMst::new(), network);
            let builder = builder.daemon(ss_core::daemon::Distributed).seed(seed);
            let mut simulator = builder.build_from(states).unwrap();
            for _ in 0..100 {
                audit(&mut simulator, 1).unwrap();
                assert!(simulator.states()[1..].iter().all(|state| state.parent.is_some()));
            }
            assert!(simulator.is_legitimate());
        }
    }
}

#[test]
fn waiting_at_the_largest_distance_deadlocks_unless_gaps_are_closed() {
    let (network, states) = wave_at(u32::MAX - 1);
    let check =
        |flaw| Checker::new(&Transcript(flaw), &network).check_from([states.clone()]).unwrap();
    let report = check(Some(Flaw::LeavesGaps));
    let failure = report.convergence().counterexample().map(|run| run.failure());
    assert_eq!(failure, Some(Failure::Deadlock));
    assert!(check(None).stabilizes());
}

#[test]
fn below_a_full_label_only_a_moved_node_goes_on() {
    let full = Label::from_pairs([Pair::new(NodeId(7), 0); MAX_PAIRS]).unwrap();
    let next = |phase| {
        let (network, mut states) = row(&[Phase::Settled, phase]);
        (states[0].label, states[0].size) = (full.clone(), Size::LEAF);
        let child = network.index_of(NodeId(1)).unwrap();
        let simulator = Simulator::builder(SsMst::new(), network).build_from(states).unwrap();
        let next = SsMst::new().moves(&simulator.configuration().view(child)).into_move(0);
        next.map(|next| (next.state.phase, next.state.label))
    };
    assert_eq!(next(Phase::Moved), Some((Phase::Settled, full.clone())));
    assert_eq!(next(Phase::Settled), None);
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    /// The faults come a few steps apart, so many strike in a wave.
    #[test]
    fn without_corruption_no_run_meets_a_limit(
        network in strategy::networks(0..=12, 0..9_u64),
        daemon in strategy::daemons(),
        seed: u64,
    ) {
        let builder = Simulator::builder(SsMst::new(), network.clone());
        let mut ours = builder.daemon(daemon.daemon()).seed(seed).build();
        let builder = Simulator::builder(Transcript(Some(Flaw::IgnoresTheLimits)), network);
        let mut plain = builder.daemon(daemon.daemon()).seed(seed).build();
        let rng = &mut Rng::new(seed);
        for _ in 0..30 {
            let steps = Budget::steps(rng.below(20));
            let _ = (ours.run(Until::BudgetSpent, steps), plain.run(Until::BudgetSpent, steps));
            prop_assert_eq!(ours.states(), plain.states());
            let fault = any_fault(ours.network(), rng);
            if !matches!(fault, Fault::Corrupt(_) | Fault::CorruptRandom(_)) {
                ours.strike([fault.clone()])?;
                plain.strike([fault])?;
            }
        }
    }
}
