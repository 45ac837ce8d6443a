use proptest::prelude::*;
use serde::{Deserialize, Serialize};
use ss_core::daemon::{BuiltIn, Central, Synchronous};
use ss_core::protocol::Protocol;
use ss_core::sim::{Budget, Fault, Simulator, SnapshotError, Until};
use ss_core::testkit::strategy;
use ss_core::{Moves, Network, NodeId};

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

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Wrapped(Option<u8>);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
enum Untagged {
    First(u8),
    Second(u8),
}

/// One type for all that JSON finds awkward, so that the simulator is compiled once.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
enum Awkward {
    Twice(Option<Option<u8>>),
    Wrapped(Option<Wrapped>),
    Unit(Option<()>),
    Numbers {
        maybe: Option<f64>,
        small: Vec<f32>,
        wide: i128,
    },
    Nested(Box<Awkward>),
    Skipping {
        #[serde(skip)]
        skipped: u8,
    },
    Untagged(Untagged),
    Keyed(std::collections::BTreeMap<(u8, u8), u8>),
}

type Idle = Simulator<Protocol<Awkward, Awkward>>;

const PLAIN: Awkward = Awkward::Twice(None);

fn numbers(maybe: f64, small: f32) -> Awkward {
    Awkward::Numbers { maybe: Some(maybe), small: vec![small], wide: i128::MIN }
}

fn nested(levels: usize) -> Awkward {
    (1..levels).fold(PLAIN, |inner, _| Awkward::Nested(Box::new(inner)))
}

fn idle(states: [Awkward; 2], weight: Awkward) -> Idle {
    let algorithm = Protocol::new("idle", [Awkward::Skipping { skipped: 0 }], |_| Moves::none());
    let network = Network::from_links([(4, 7, weight)]).unwrap();
    Simulator::builder(algorithm, network).build_from(states.into()).unwrap()
}

fn cause(saved: Result<Vec<u8>, SnapshotError>) -> String {
    match saved {
        Err(SnapshotError::Unwritable(cause)) => cause,
        other => panic!("not refused: {:?}", other.map(String::from_utf8)),
    }
}

#[test]
fn what_json_would_lose_is_not_saved() {
    let lossy = [
        Awkward::Twice(Some(None)),
        Awkward::Wrapped(Some(Wrapped(None))),
        Awkward::Unit(Some(())),
        numbers(f64::INFINITY, 0.0),
        numbers(f64::NAN, 0.0),
        numbers(0.0, f32::NEG_INFINITY),
        nested(126),
    ];
    for value in lossy {
        let as_state = idle([PLAIN, value.clone()], PLAIN);
        assert!(cause(as_state.snapshot()).starts_with("the state of node 7"), "{value:?}");
        cause(as_state.verified_snapshot());
        let mut as_weight = idle([PLAIN, PLAIN], value);
        assert!(cause(as_weight.snapshot()).starts_with("the weight between 4 and 7"));
        as_weight.rewire([Fault::Partition(vec![NodeId(4)])]).unwrap();
        assert!(cause(as_weight.verified_snapshot()).starts_with("the weight between 4 and 7"));
    }
    cause(idle([PLAIN, PLAIN], nested(124)).snapshot());
    cause(idle([PLAIN, Awkward::Keyed([((1, 2), 3)].into())], PLAIN).snapshot());
}

#[test]
fn what_serde_attributes_would_lose_is_not_saved() {
    let [first, second] = [Untagged::First(1), Untagged::Second(1)].map(Awkward::Untagged);
    for states in [[first, second.clone()], [PLAIN, Awkward::Skipping { skipped: 1 }]] {
        assert!(cause(idle(states, PLAIN).snapshot()).contains("is written just as"));
    }
    assert_eq!(
        cause(idle([PLAIN, second], PLAIN).verified_snapshot()),
        "the state of node 7: Untagged(Second(1)) would come back as Untagged(First(1))"
    );
}

#[test]
fn what_json_holds_comes_back_equal() {
    let held = [
        (Awkward::Twice(Some(Some(1))), Awkward::Wrapped(Some(Wrapped(Some(1))))),
        (numbers(f64::MAX, f32::MIN_POSITIVE), numbers(5e-324, 0.1)),
        (nested(125), nested(123)),
    ];
    for (state, weight) in held {
        let saved = idle([Awkward::Unit(None), state], weight);
        assert_eq!(saved.snapshot(), saved.verified_snapshot());
        let resumed = Idle::resume(saved.algorithm().clone(), &saved.snapshot().unwrap()).unwrap();
        assert_eq!((resumed.states(), resumed.network()), (saved.states(), saved.network()));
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
