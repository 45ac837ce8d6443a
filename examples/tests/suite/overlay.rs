//! Sending by id, over UDP on loopback.

use crate::run;

#[test]
fn every_message_arrives_before_and_after_the_root_dies() {
    let report = run("overlay --generate grid:16 --seed 2 --json", "").json();
    let count = |part: &str, field: &str| report[part][field].as_u64().unwrap();
    assert_eq!((count("before", "sent"), count("before", "delivered")), (64, 64), "{report}");
    // The root's own four messages are left out, and those to it.
    assert!((45..=60).contains(&count("after", "sent")), "{report}");
    assert_eq!(report["sent"], 64 + count("after", "sent"));
    assert_eq!(report["delivered"], report["sent"]);
    // Nobody is given a label.
    assert!(count("before", "lookups") >= 64, "{report}");
    assert_eq!(report["killed"], "0");
    for part in ["before", "after"] {
        let [slowest, seconds] =
            ["slowest", "seconds"].map(|field| report[part][field].as_f64().unwrap());
        assert!(0.0 < slowest && slowest <= seconds, "{report}");
    }
}

#[test]
fn loss_costs_no_message_unless_it_is_nearly_total() {
    std::thread::scope(|scope| {
        let hopeless = scope.spawn(|| run("overlay --generate path:2 --loss 0.9999", ""));
        let report = run("overlay --generate grid:9 --loss 0.2 --json", "").json();
        assert_eq!(report["delivered"], report["sent"]);
        run("overlay --loss 1.5", "").assert_refused("--loss");
        let hopeless = hopeless.join().unwrap();
        assert!(hopeless.code == 1 && hopeless.out.contains("start: 0 of 2"), "{}", hopeless.out);
    });
}

#[test]
fn nodes_that_a_death_has_parted_do_not_write_to_each_other() {
    let shown = run("overlay -", "hub a\nhub b\na c\n");
    assert_eq!(shown.code, 0, "{}", shown.err);
    assert!(shown.out.contains("start: 12 of 12 messages"), "{}", shown.out);
    assert!(shown.out.contains("root hub dies: 2 of 2 messages"), "{}", shown.out);
}

#[test]
fn a_network_may_have_one_node_but_not_too_many() {
    assert_eq!(run("overlay --generate path:1 --json", "").json()["sent"], 0);
    run("overlay --generate path:257", "").assert_refused("has 257 nodes; give 1 to 256");
    run("overlay --generate path:0", "").assert_refused("has 0 nodes");
}
