use ss_core::daemon::Central;
use ss_core::sim::{Budget, Fault, FaultError, Simulator};
use ss_core::{NetworkError, NodeId};

use crate::algorithms::*;

fn numbered() -> Simulator<Toy> {
    Simulator::builder(MAXIMUM, path(4)).build_from(vec![10, 11, 12, 13]).unwrap()
}

fn links(simulator: &Simulator<Toy>) -> Vec<(u64, u64)> {
    simulator.network().links().map(|(a, b, ())| (a.0, b.0)).collect()
}

#[test]
fn other_nodes_keep_their_states() {
    let mut simulator = numbered();
    simulator
        .strike([
            Fault::RemoveNode(NodeId(1)),
            Fault::AddNode(NodeId(9)),
            Fault::AddLink(NodeId(9), NodeId(0), ()),
        ])
        .unwrap();
    assert_eq!(simulator.states(), [10, 12, 13, 0]);
    assert_eq!(links(&simulator), [(0, 9), (2, 3)]);
    simulator
        .strike([
            Fault::RemoveNode(NodeId(0)),
            Fault::AddNode(NodeId(0)),
            Fault::Corrupt(NodeId(3)),
        ])
        .unwrap();
    assert!(matches!(simulator.states(), [12, corrupted, 0, 0] if *corrupted != 13));
}

#[test]
fn random_corruption_strikes_that_many_distinct_nodes() {
    let mut simulator = Simulator::builder(MAXIMUM, path(20)).build_from(vec![200; 20]).unwrap();
    simulator
        .strike([Fault::CorruptRandom(5), Fault::Corrupt(NodeId(0)), Fault::CorruptRandom(6)])
        .unwrap();
    assert_eq!(simulator.states().iter().filter(|&&state| state != 200).count(), 12);
}

#[test]
fn healing_restores_what_partitions_cut_and_nothing_else() {
    let mut simulator = numbered();
    simulator
        .strike([Fault::Partition(vec![NodeId(1)]), Fault::RemoveLink(NodeId(3), NodeId(2))])
        .unwrap();
    assert_eq!(links(&simulator), []);
    simulator.strike([Fault::RemoveNode(NodeId(0)), Fault::Heal]).unwrap();
    assert_eq!(links(&simulator), [(1, 2)]);
}

#[test]
fn a_bad_fault_changes_nothing() {
    let [zero, one, three, nine] = [0, 1, 3, 9].map(NodeId);
    let cases = [
        (Fault::Corrupt(nine), NetworkError::UnknownNode(nine).into()),
        (Fault::AddNode(one), NetworkError::DuplicateNode(one).into()),
        (Fault::AddLink(zero, one, ()), NetworkError::DuplicateLink(zero, one).into()),
        (Fault::AddLink(one, one, ()), NetworkError::SelfLoop(one).into()),
        (Fault::SetWeight(zero, three, ()), FaultError::UnknownLink(zero, three)),
        (Fault::CorruptRandom(4), FaultError::TooFewNodes { asked: 4, nodes: 3 }),
    ];
    for (fault, error) in cases {
        let mut simulator = numbered();
        assert_eq!(simulator.strike([Fault::RemoveNode(NodeId(2)), fault]), Err(error));
        assert_eq!((simulator.states(), simulator.network()), (numbered().states(), &path(4)));
    }
}

#[test]
fn recovery_is_counted_from_the_fault() {
    let mut simulator = numbered();
    simulator.recover(Budget::UNLIMITED);
    simulator.set_state(NodeId(1), 50).unwrap();
    let recovery = simulator.recover(Budget::UNLIMITED);
    assert_eq!((recovery.rounds, recovery.moves, recovery.disturbed), (2, 3, 3));
    assert_eq!(simulator.legitimate_at(), Some(3 + 2));
}

#[test]
fn rewiring_is_striking_without_corruption() {
    let run = |by_rewiring| {
        let builder = Simulator::builder(DICE, path(9)).daemon(Central);
        let (mut simulator, faults) = (builder.build(), [Fault::RemoveLink(NodeId(3), NodeId(4))]);
        if by_rewiring { simulator.rewire(faults) } else { simulator.strike(faults) }.unwrap();
        simulator.recover(Budget::UNLIMITED);
        simulator.snapshot().unwrap()
    };
    assert_eq!(run(true), run(false));

    let mut simulator = numbered();
    for corruption in [Fault::Corrupt(NodeId(0)), Fault::CorruptRandom(1)] {
        let faults = [Fault::RemoveNode(NodeId(2)), corruption];
        assert_eq!(simulator.rewire(faults), Err(FaultError::NotRewiring));
        assert_eq!(simulator.network(), &path(4));
    }
}
