use std::io::{BufRead, BufReader};
use std::time::Duration;

use crate::{command, edges, run};

#[test]
fn thirty_processes_find_the_tree_despite_loss_and_again_after_a_kill() {
    for algorithm in ["ss-mst", "silent", "local --root Prague --root Oslo"] {
        let report =
            run(&format!("mesh --algorithm {algorithm} --loss 0.2 --kill Prague --json"), "")
                .json();
        let simulated = run("mst --fail-node Prague --json", "").json();
        assert_eq!(
            (edges(&report), &report["weight"], &report["nodes"]),
            (edges(&simulated), &simulated["weight"], &simulated["nodes"])
        );
        assert!(
            report["datagrams"].as_u64() > Some(0)
                && report["seconds"].as_array().unwrap().len() == 2
        );
    }
}

#[test]
fn a_restarted_process_rejoins() {
    let report = run("mesh - --kill b --restart --json", "a b 1\nb c 2\na c 3\n").json();
    assert_eq!(
        (edges(&report).as_str(), report["seconds"].as_array().unwrap().len()),
        ("a-b b-c", 3)
    );
}

#[test]
fn it_gives_up_in_time_and_refuses_bad_input() {
    let deaf = run("mesh - --loss 1 --timeout 1 --json", "a b 1\n");
    assert!(deaf.code == 1 && deaf.out.contains("\"stabilized\":false"));
    run("mesh --kill Atlantis", "").assert_refused("Atlantis");
    run("mesh --root Oslo", "").assert_refused("--algorithm local");
    run("mesh node --id 1 --algorithm local --root Oslo", "").assert_refused("by id");
    run("mesh --algorithm local --generate rising:900", "").assert_refused("silent");
    run("mesh --loss 2", "").assert_refused("0 to 1");
    run("mesh node --id 1 --neighbor 1,127.0.0.1:9,1", "").assert_refused("own");
}

#[test]
fn no_node_outlives_a_killed_launcher() {
    let mut launcher = command("mesh --generate ring:4 --loss 1").spawn().unwrap();
    std::thread::sleep(Duration::from_millis(500));
    launcher.kill().unwrap();
    // The nodes share the launcher's standard error, so it ends only when the last has gone.
    let (done, waiting) = std::sync::mpsc::channel();
    std::thread::spawn(move || done.send(launcher.wait_with_output().unwrap().status.success()));
    assert_eq!(waiting.recv_timeout(Duration::from_secs(30)), Ok(false));
}

#[test]
fn a_node_run_by_hand_binds_to_loopback() {
    let mut node = command("mesh node --id 7 --stop-after 1").spawn().unwrap();
    let greeting = BufReader::new(node.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(greeting.starts_with("node 7 listens on 127.0.0.1:"), "{greeting}");
    assert!(
        String::from_utf8(node.wait_with_output().unwrap().stdout)
            .unwrap()
            .contains("parent none, label (7,0)")
    );
}
