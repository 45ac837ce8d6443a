use ss_core::check::Checker;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::trace::{Recorder, Trace, TraceError};
use ss_core::{Legend, NodeId};

use crate::algorithms::*;

const HOSTILE: &str = "</script><b>x";

fn record(limit: usize) -> Result<Trace, TraceError> {
    let mut legend = Legend::new();
    legend.set_name(NodeId(1), HOSTILE);
    let mut simulator = Simulator::builder(MAXIMUM, path(3)).build_from(vec![2, 0, 0]).unwrap();
    let mut recorder = Recorder::new(legend).limit(limit);
    recorder.start(&simulator);
    simulator.recover_observed(Budget::UNLIMITED, |step| recorder.step(step));
    simulator.strike([Fault::RemoveNode(NodeId(0))]).unwrap();
    recorder.fault(&simulator, "node 0 failed");
    recorder.finish()
}

#[test]
fn the_version_1_sample_opens_whole() {
    let sample = Trace::from_json(include_str!("../samples/trace-v1.json")).unwrap();
    let json = |trace: &Trace| serde_json::from_str::<serde_json::Value>(&trace.to_json()).unwrap();
    assert_eq!(json(&sample)["frames"], json(&record(99).unwrap())["frames"]);
    assert_eq!(json(&sample)["nodes"][1]["name"], HOSTILE);
    assert_eq!(
        Vec::from_iter((0..4).map(|frame| json(&sample)["frames"][frame]["legitimate"] == true)),
        [false, false, true, true]
    );
}

#[test]
fn names_stay_text() {
    let trace = record(99).unwrap().title(HOSTILE);
    assert!(!trace.to_html().contains("<b>") && trace.to_html().matches("</script>").count() == 2);
    assert!(
        !trace.to_svg().contains("<b>") && trace.to_svg().contains("&lt;/script&gt;&lt;b&gt;x")
    );
}

#[test]
fn what_cannot_be_recorded_or_read_says_so() {
    assert_eq!(record(9), Err(TraceError::TooLarge(9)));
    assert_eq!(Recorder::<Toy>::new(Legend::new()).finish(), Err(TraceError::NoStart));
    let json = record(10).unwrap().to_json();
    assert_eq!(
        Trace::from_json(&json.replace("\"version\":1", "\"version\":2")),
        Err(TraceError::UnsupportedVersion(2))
    );
    assert!(matches!(
        Trace::from_json(&json.replace("\"node\":2", "\"node\":3")),
        Err(TraceError::Damaged(_))
    ));
    assert!(matches!(Trace::from_json(&json[..json.len() - 1]), Err(TraceError::Damaged(_))));
}

#[test]
fn a_counterexample_becomes_a_trace() {
    let blinker = Toy { rules: |node| RULE.to(u8::from(node.own == 0)), ..RESTLESS };
    let report = Checker::new(&blinker, &path(1)).check_from([vec![7]]).unwrap();
    let trace = |toy, nodes| {
        Recorder::new(Legend::new()).counterexample(
            toy,
            path(nodes),
            report.counterexample().unwrap(),
        )
    };
    let json: serde_json::Value =
        serde_json::from_str(&trace(blinker, 1).unwrap().to_json()).unwrap();
    assert_eq!(json["frames"].as_array().unwrap().len(), 4);
    assert!(json["frames"][1]["event"].as_str().unwrap().contains("cycle"));
    assert!(matches!(trace(MAXIMUM, 1), Err(TraceError::Mismatch(_))));
}

#[test]
fn an_unrecorded_step_or_fault_is_an_error() {
    let unseen: [fn(&mut Simulator<Toy>); 2] =
        [|simulator| _ = simulator.step(), |simulator| simulator.set_state(NodeId(0), 9).unwrap()];
    for unseen in unseen {
        let mut simulator = Simulator::builder(RESTLESS, path(2)).build();
        let mut recorder = Recorder::new(Legend::new());
        recorder.start(&simulator);
        unseen(&mut simulator);
        recorder.step(&simulator.step().unwrap());
        assert_eq!(recorder.finish(), Err(TraceError::Gap(simulator.statistics().steps())));
    }
}
