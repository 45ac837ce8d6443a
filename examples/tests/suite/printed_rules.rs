//! Each case that the manual cites does what the manual says.

#[path = "../../printed_rules/cases.rs"]
mod cases;
#[path = "../../printed_rules/printed.rs"]
mod printed;

use ss_core::NodeId;
use ss_core::sim::{Activation, Budget, Outcome, Simulator, Until};

use self::printed::Printed;
use crate::run;

/// Starts the case `name`, and plays `moves` such as `3End 3Correct`, one node at a time.
fn after(name: &str, moves: &str) -> Simulator<Printed> {
    let (network, start) =
        cases::CASES.iter().find(|case| case.name == name).unwrap().start().unwrap();
    let mut simulator = Simulator::builder(Printed, network).build_from(start).unwrap();
    for (node, rule) in moves.split_whitespace().map(|word| word.split_at(1)) {
        let step = simulator.replay(&[Activation::new(node.parse::<u64>().unwrap())]).unwrap();
        assert_eq!(step.fired()[0].1.name(), rule, "{name}");
    }
    simulator
}

fn parent(simulator: &Simulator<Printed>, node: u64) -> Option<u64> {
    simulator.state(NodeId(node)).unwrap().p.map(|parent| parent.0)
}

#[test]
fn the_example_refutes_every_case() {
    let shown = run("printed_rules", "");
    assert!(shown.code == 0 && shown.out.contains("Cycle:"));
    assert!(
        shown.out.contains("node 3 End: d 1 → 2") && shown.out.contains("node 3 Correct: d 2 → 1")
    );
    assert!(cases::CASES.iter().all(|case| shown.out.contains(case.fault)));
}

#[test]
fn each_case_fails_in_its_own_way() {
    assert_eq!(
        after("consent", "3Min 3Merge 3End").state(NodeId(3)).map(|state| (state.p, state.d)),
        Some((Some(NodeId(2)), u32::MAX))
    );
    assert_eq!(
        after("false-edge", "").run(Until::Legitimate, Budget::rounds(99)),
        Outcome::Deadlock
    );
    assert_eq!(
        after("stale-out", "").run(Until::Legitimate, Budget::rounds(9999)),
        Outcome::OutOfBudget
    );
    assert_eq!(parent(&after("undone-cut", "1Rec 3Rec 2Rec"), 2), None);
    assert_eq!(parent(&after("undone-cut", "1Rec 3Rec 2Rec 2Min 2End"), 2), Some(1));
    let mut stuck = after("stuck-pass", "4Rec 2Rec");
    assert!(
        !stuck.run(Until::Legitimate, Budget::rounds(9999)).is_reached()
            && parent(&stuck, 2) == Some(3)
    );
    assert!(after("closure", "").is_legitimate() && !after("closure", "2Correct").is_legitimate());
}
