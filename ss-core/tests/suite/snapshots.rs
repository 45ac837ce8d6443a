use proptest::prelude::*;
use ss_core::NodeId;
use ss_core::daemon::{BuiltIn, Central, Synchronous};
use ss_core::sim::{Budget, Fault, Simulator, SnapshotError, Until};
use ss_core::testkit::strategy;

use crate::algorithms::*;

fn saved() -> Vec<u8> {
    Simulator::builder(DICE, path(3)).daemon(Central).build().snapshot().unwrap()
}

fn refusal(snapshot: &[u8]) -> SnapshotError {
    Simulator::<_, Central>::resume(DICE, snapshot).unwrap_err()
}

#[test]
fn a_snapshot_of_something_else_is_refused_with_the_cause() {
    let text = String::from_utf8(saved()).unwrap();
    assert_eq!(refusal(b""), SnapshotError::NotASnapshot);
    assert_eq!(
        refusal(text.replace("\"version\":1", "\"version\":2").as_bytes()),
        SnapshotError::UnsupportedVersion(2)
    );
    assert_eq!(refusal(&text.as_bytes()[..text.len() - 9]), SnapshotError::Damaged);
    assert!(matches!(
        Simulator::<_, Central>::resume(MAXIMUM, &saved()),
        Err(SnapshotError::OtherAlgorithm { .. })
    ));
    assert!(matches!(
        Simulator::<_, Synchronous>::resume(DICE, &saved()),
        Err(SnapshotError::Mismatch(_))
    ));
    assert!(matches!(
        Simulator::<_, Central>::resume(Toy { name: "dice", ..MAXIMUM }, &saved()),
        Err(SnapshotError::Mismatch(_))
    ));
    assert!(
        Simulator::<_, Central>::resume(
            DICE,
            format!("\u{feff}{}", text.replace('\n', "\r\n")).as_bytes()
        )
        .is_ok()
    );
}

#[test]
fn every_flipped_bit_is_noticed() {
    let snapshot = saved();
    for at in 0..snapshot.len() {
        let mut damaged = snapshot.clone();
        damaged[at] ^= 1;
        assert!(Simulator::<_, Central>::resume(DICE, &damaged).is_err(), "byte {at}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn a_resumed_run_is_the_same_run(
        toy in proptest::sample::select(vec![MAXIMUM, RESTLESS, DICE]),
        network in strategy::networks(2..=20, Just(())),
        daemon in strategy::daemons(),
        steps in 0..12_u64,
        seed: u64,
    ) {
        let side: Vec<NodeId> = network.ids()[..1].to_vec();
        let mut first = Simulator::builder(toy.clone(), network).daemon(daemon.daemon()).seed(seed).arbitrary_start().build();
        first.strike([Fault::Partition(side)])?;
        let _ = first.run(Until::BudgetSpent, Budget::steps(steps));
        let second = Simulator::<_, BuiltIn>::resume(toy, &first.snapshot()?)?;

        let [first, second] = [first, second].map(|mut simulator| {
            let mut fired = Vec::new();
            let before = simulator.recover_observed(Budget::steps(40), |step| fired.push(step.fired().to_vec()));
            simulator.strike([Fault::Heal, Fault::CorruptRandom(2)]).unwrap();
            (fired, before, simulator.recover(Budget::steps(40)), simulator.snapshot().unwrap())
        });
        prop_assert_eq!(first, second);
    }
}
