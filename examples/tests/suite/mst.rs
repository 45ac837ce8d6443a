use std::fs;

use serde_json::json;

use crate::{command, edges, finish, run};

const SQUARE: &str = "a b 1\nb c 2\nc d 3\nd a 4\nd e 5\n";

#[test]
fn without_arguments_it_fits_one_screen() {
    let shown = run("mst", "");
    assert!(
        shown.code == 0
            && shown.out.lines().count() <= 24
            && shown.out.lines().all(|line| line.chars().count() <= 80),
        "{}",
        shown.out
    );
    for part in ["At first", "Paris", "weight 11622", "n² = 900", "Merge "] {
        assert!(shown.out.contains(part), "{part}");
    }
}

#[test]
fn the_json_has_its_fields_and_repeats_with_its_seed() {
    let line = "mst --generate geometric:50 --daemon lazy --seed 7 --json";
    let report = run(line, "").json();
    let fields = "components edges max_label_bits max_state_bits moves nodes rounds seed stabilized steps tree weight";
    assert!(report.as_object().unwrap().keys().eq(fields.split(' ')));
    assert_eq!(report, run(line, "").json());
    assert_eq!(
        edges(&report),
        edges(&run(&format!("{line} --algorithm silent --start clean"), "").json())
    );
}

#[test]
fn inputs_that_have_tripped_other_libraries() {
    let cases = [
        ("a b 0\na c 1\nb c 1", "a-b a-c", "1"),
        ("a b 1e-8\nb c 2e-8\na c 3e-8", "a-b b-c", "0.00000003"),
        ("a b -1\nb c -2\na c -3", "a-c b-c", "-5"),
        (
            "a b 9007199254740993\na c 9007199254740992\nb c 9007199254740992",
            "a-c b-c",
            "18014398509481984",
        ),
        ("a b 18446744073709551615\nb c 18446744073709551615", "a-b b-c", "36893488147419103230"),
        (
            r#"graph { a -- b [weight="9"]; b -- c [weight="10"]; a -- c [weight="100"] }"#,
            "a-b b-c",
            "19",
        ),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 weight 5 ] edge [ source 1 target 2 weight 3 ] ]",
            "1-2",
            "3",
        ),
    ];
    for (file, tree, weight) in cases {
        let found = run("mst - --json", file);
        assert_eq!(edges(&found.json()), tree);
        assert!(found.out.contains(&format!("\"weight\":{weight},\"tree\"")), "{}", found.out);
    }
    run("mst - --json", "a b 1\na b NaN").assert_refused("line 2");
}

#[test]
fn a_disconnected_network_gets_its_forest() {
    assert!(run("mst -", "a b 1\nc d 2\ne e").out.contains("disconnected: 3 components"));
}

#[test]
fn faults_strike_together_and_the_output_is_of_the_new_network() {
    for algorithm in ["ss-mst", "silent", "local"] {
        let faults = "--fail-node e --fail-link e d --fail-link b a --fail-link a b --set-weight c d -0.5 --corrupt 1 --corrupt 2";
        let report = run(&format!("mst - --json --algorithm {algorithm} {faults}"), SQUARE).json();
        assert_eq!(
            (edges(&report).as_str(), &report["weight"], &report["nodes"], &report["edges"]),
            ("a-d b-c c-d", &json!(5.5), &json!(4), &json!(3))
        );
        assert!(
            report["recovery_rounds"].as_u64() > Some(0)
                && report["recovery_moves"].as_u64() < report["moves"].as_u64()
        );
    }
}

#[test]
fn replacements_name_an_edge_or_a_bridge() {
    let report = run("mst - --json --replacements", SQUARE).json();
    let instead = |edge: &serde_json::Value| {
        (edge["weight"].as_u64().unwrap(), edge["replacement"]["weight"].as_u64())
    };
    let mut found: Vec<_> =
        report["replacements"].as_array().unwrap().iter().map(instead).collect();
    found.sort_unstable();
    assert_eq!(found, [(1, Some(4)), (2, Some(4)), (3, Some(4)), (5, None)]);
}

#[test]
fn bad_input_exits_with_2_and_names_the_cause() {
    let cases = [
        ("no-such-file", "no-such-file"),
        ("--generate blob:5", "scale-free"),
        ("--generate complete:1000000", "too large"),
        ("--daemon eager", "locally-central"),
        ("- --weight cost", "\"weight\""),
        ("- --fail-node z", "\"z\""),
        ("- --fail-link a c", "no link"),
        ("- --set-weight a b NaN", "finite"),
        ("- --corrupt 5 --fail-node a", "5 nodes of 4"),
        ("- --output tree.png", ".graphml"),
        ("- --svg no/such/folder.svg", "folder"),
        ("- --algorithm silent --replacements", "ss-mst"),
    ];
    for (arguments, cause) in cases {
        run(&format!("mst {arguments}"), SQUARE).assert_refused(cause);
    }
}

#[test]
fn the_written_tree_reads_back_and_a_failed_run_leaves_files_alone() {
    let folder = tempfile::tempdir().unwrap();
    let in_folder = |line: &str, input: &str| finish(command(line).current_dir(&folder), input);
    let network = "\"New York\" =Köln 1.5\n=Köln <b>&\" 2\nalone alone\n";
    let original = in_folder("mst - --json", network).json();
    for extension in ["txt", "csv", "tsv", "dot", "graphml", "JSON"] {
        assert_eq!(in_folder(&format!("mst - --output tree.{extension}"), network).code, 0);
        let again = in_folder(&format!("mst tree.{extension} --json"), "").json();
        assert_eq!(
            (edges(&again), &again["weight"], &again["nodes"]),
            (edges(&original), &json!(3.5), &json!(4))
        );
    }

    let content = || fs::read(folder.path().join("tree.dot")).unwrap();
    let before = content();
    in_folder("mst tree.dot --output ./tree.dot", "").assert_refused("is the input");
    let hurried = in_folder("mst --max-rounds 3 --json --output tree.dot --html run.html", "");
    assert!(hurried.code == 1 && hurried.out.contains("\"stabilized\":false"));
    in_folder("mst - --output tree.dot --svg tree.svg", "a\\ b 1").assert_refused("cannot hold");
    // Its 499,500 nodes and links just fit a recording, and the first step does not.
    in_folder("mst --generate complete:999 --output tree.dot --html run.html", "")
        .assert_refused("too large to record");
    assert_eq!((content(), fs::read_dir(&folder).unwrap().count()), (before, 6));
}
