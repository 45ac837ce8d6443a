//! `mst --algorithm local`, its roots and its cap, and nodes that join.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::{command, edges, finish, run};

const SQUARE: &str = "a b 1\nb c 2\nc d 3\nd a 4\n";

fn root(report: &Value) -> String {
    let ends = |end| -> BTreeSet<&str> {
        report["tree"].as_array().unwrap().iter().map(|edge| edge[end].as_str().unwrap()).collect()
    };
    ends("target").difference(&ends("source")).copied().collect()
}

#[test]
fn the_first_root_that_is_there_wins() {
    let root_with =
        |flags| root(&run(&format!("mst - --json --algorithm local {flags}"), SQUARE).json());
    assert_eq!(root_with("--root c --root b"), "c");
    assert_eq!(root_with("--root c --root b --fail-node c"), "b");
    assert_eq!(root_with("--root new --root b --add-link new a 1"), "new");
    assert_eq!(root_with("--add-link new a 1"), root_with(""));
    run("mst - --algorithm local --root z", SQUARE).assert_refused("\"z\"");
    run("mst - --root a", SQUARE).assert_refused("--algorithm local");
    run("mst - --root a --algorithm silent", SQUARE).assert_refused("--algorithm local");
    run("mst - --replacements --algorithm local", SQUARE).assert_refused("ss-mst");
}

#[test]
fn links_are_added_and_new_names_join() {
    for algorithm in ["ss-mst", "silent", "local"] {
        let faults = "--add-link a c -0.5 --add-link x y 1 --add-link d y 7 --corrupt 6";
        let report = run(&format!("mst - --json --algorithm {algorithm} {faults}"), SQUARE).json();
        assert_eq!(
            (edges(&report).as_str(), &report["weight"], &report["nodes"], &report["edges"]),
            ("a-b a-c c-d d-y x-y", &json!(11.5), &json!(6), &json!(7))
        );
    }
    let numbered = run("mst --generate path:1 --json --add-link 0 2 1 --add-link 2 1 1", "");
    assert_eq!(edges(&numbered.json()), "0-2 1-2");
    run("mst - --add-link b a 1", SQUARE).assert_refused("already");
    run("mst - --add-link a x 1 --add-link x a 2", SQUARE).assert_refused("already");
    run("mst - --add-link x x 1", SQUARE).assert_refused("itself");
    run("mst - --add-link a x heavy", SQUARE).assert_refused("\"heavy\"");
}

#[test]
fn a_list_at_its_cap_ends_the_run_and_writes_nothing() {
    let falling = |links: u32| -> String {
        (0..links).map(|at| format!("n{at} n{} {}\n", at + 1, links - at)).collect()
    };
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("tree.csv");
    std::fs::write(&file, "kept").unwrap();
    let refused =
        finish(command("mst - --algorithm local --root n0 --output").arg(&file), &falling(20_000));
    refused.assert_refused("\"n257\" reaches its cap");
    refused.assert_refused("--algorithm silent");
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "kept");
    run("mst - --algorithm local --root n0 --add-link n256 last 0", &falling(256))
        .assert_refused("after the faults");
}
