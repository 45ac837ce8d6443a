#[path = "../../bfs_tree/bfs.rs"]
mod bfs;
#[path = "../../colouring/colouring.rs"]
mod colouring;
#[path = "../../token_ring/ring.rs"]
mod ring;

use proptest::strategy::{Just, Strategy};
use serde_json::json;
use ss_core::check::{Checker, Fairness};
use ss_core::testkit::{assert_stabilizes, strategy};
use ss_core::{NodeId, Ring};

use crate::{command, finish, run};

/// Runs `line` with `--json`, and compares the fields that `expected` has.
#[track_caller]
fn assert_has(line: &str, expected: serde_json::Value) {
    let answer = run(&format!("{line} --json"), "").json();
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(answer.get(field), Some(value), "{line}: {answer}");
    }
}

#[test]
fn the_token_ring_gives_the_known_results() {
    let known = [
        (3, 2, [Some(1), None]),
        (3, 3, [Some(2), Some(3)]),
        (4, 2, [None, None]),
        (4, 3, [Some(13), None]),
        (4, 4, [Some(13); 2]),
        (5, 5, [Some(24); 2]),
    ];
    for (nodes, k, worst) in known {
        for (daemon, worst) in ["central", "distributed"].into_iter().zip(worst) {
            let expected = json!({"stabilizes": worst.is_some(), "worst_steps": worst, "configurations": u32::pow(k, nodes)});
            let line = format!("token_ring --nodes {nodes} --k {k} --daemon {daemon}");
            assert_has(&format!("{line} --symbolic"), expected.clone());
            assert_has(&line, expected);
        }
    }
    assert_has("token_ring --nodes 8 --symbolic", json!({"worst_steps": 75, "circulates": null}));
    assert_has(
        "token_ring --nodes 8 --verdict-only",
        json!({"stabilizes": true, "worst_steps": null}),
    );
    let too_few = json!({"stabilizes": false, "configurations": 3_u128.pow(41) as f64});
    assert_has("token_ring --nodes 41 --k 3 --verdict-only", too_few);
    for limit in ["--limit 1000", "--symbolic --memory-limit 2", "--verdict-only --memory-limit 2"]
    {
        let limited = run(&format!("token_ring --nodes 30 {limit} --json"), "");
        assert!(limited.code == 1 && limited.out.contains("\"stabilizes\":null"));
    }
}

#[test]
fn the_token_ring_circulates_within_its_known_moves_and_rounds() {
    for (nodes, moves, rounds) in [(4, 17, 5), (5, 29, 7)] {
        let expected = json!({"worst_moves": moves, "worst_rounds": rounds, "circulates": true});
        assert_has(&format!("token_ring --nodes {nodes} --daemon distributed"), expected);
    }
    // With one value the root keeps the token.
    assert_has("token_ring --k 1", json!({"stabilizes": true, "circulates": false}));
}

#[test]
fn the_token_ring_takes_its_known_expected_steps_under_a_random_daemon() {
    for (daemon, known) in [("central", 2.962963), ("distributed", 2.703655)] {
        let answer =
            run(&format!("token_ring --nodes 4 --daemon {daemon} --random --json"), "").json();
        assert!((answer["expected_steps"].as_f64().unwrap() - known).abs() < 5e-7, "{answer}");
    }
    // With too few states it is only weakly stabilizing.
    let too_few = "token_ring --nodes 4 --k 3 --daemon distributed";
    assert_has(too_few, json!({"stabilizes": false}));
    assert_has(&format!("{too_few} --random"), json!({"stabilizes": true, "worst_steps": null}));
    run("token_ring --random --symbolic", "").assert_refused("random_daemon");
}

#[test]
fn hermans_ring_takes_its_known_expected_steps() {
    for (nodes, steps) in [(3, Some(1.33333333333)), (4, None), (5, Some(3.2)), (9, Some(12.0))] {
        let expected = json!({"stabilizes": steps.is_some(), "expected_steps": steps});
        assert_has(&format!("herman --nodes {nodes}"), expected);
    }
}

#[test]
fn unison_needs_its_period_and_its_tail() {
    assert_has("unison --nodes 5 --period 6 --tail 3", json!({"stabilizes": true}));
    assert_has("unison --nodes 5 --period 6 --tail 2", json!({"stabilizes": false}));
    assert_has("unison --nodes 5 --period 5 --tail 3", json!({"stabilizes": false}));
    assert!(run("unison --nodes 4 --period 4", "").out.contains("Statement: keeps ticking"));
}

#[test]
fn matching_needs_neighbours_to_move_apart() {
    for daemon in ["central", "locally-central"] {
        assert_has(
            &format!("matching --daemon {daemon}"),
            json!({"stabilizes": true, "within_bound": true}),
        );
    }
    assert_has("matching --daemon synchronous", json!({"stabilizes": false}));
}

#[test]
fn an_example_obeys_its_limits() {
    for (option, limit) in [("--time-limit 0", "time"), ("--memory-limit 0", "memory")] {
        let limited = run(&format!("herman {option}"), "");
        assert!(limited.code == 1 && limited.out.contains(&format!("the limit on {limit} was")));
    }
    run("unison --time-limit=-1", "").assert_refused("negative");
}

#[test]
fn the_examples_stabilize() {
    let rings = (2..12_u32).prop_map(|nodes| Ring::new(nodes).network().unwrap());
    assert_stabilizes(rings, |network| ring::TokenRing {
        ring: Ring::new(network.node_count() as u32),
        k: 12,
    });
    assert_stabilizes(strategy::connected_networks(1..=12, Just(())), |network| bfs::Bfs {
        root: network.ids()[0],
    });
    assert_stabilizes(strategy::networks(0..=12, Just(())), |_| colouring::Colouring {
        uses_dice: true,
    });
}

#[test]
fn the_bfs_tree_passes_the_checker() {
    let places = |_| {
        (0..4).flat_map(|depth| {
            [None, Some(NodeId(0)), Some(NodeId(2))].map(|parent| bfs::Place { depth, parent })
        })
    };
    let report = Checker::new(&bfs::Bfs { root: NodeId(0) }, &Ring::new(4).network().unwrap())
        .fairness(Fairness::Unfair)
        .check_all(places)
        .unwrap();
    assert!(report.stabilizes() && report.silence().holds(), "{report}");
}

#[test]
fn the_examples_run() {
    let parts = [
        ("bfs_tree", "outcome: Reached"),
        ("colouring", "Livelock"),
        ("colouring", "probability 1\nStabilizes"),
        ("routing", "later: 4096 of 4096"),
    ];
    for (example, part) in parts {
        let shown = run(example, "");
        assert!(shown.code == 0 && shown.out.contains(part), "{}", shown.out);
    }
}

#[test]
fn the_sweep_writes_a_row_for_each_run_and_two_plots() {
    let folder = tempfile::tempdir().unwrap();
    assert_eq!(finish(command("sweep --families ring,grid --sizes 4,9 --daemons lazy --seeds 2 --trials 5 --output").arg(folder.path()), "").code, 0);
    let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(read("sweep.csv").lines().count(), 1 + 3 * 2 * 2 * (2 + 2));
    assert!(read("rounds.svg").contains("adversary") && read("bits.svg").contains("log² n"));
}

#[test]
fn synthesis_finds_the_known_rings_and_rules_out_the_others() {
    assert_has("synthesize colouring --states 3 --from 3 --to 5", json!({"found": true}));
    assert_has("synthesize two-way --states 3 --from 3 --to 5", json!({"found": true}));
    assert_has("synthesize one-way --states 3 --from 2 --to 5", json!({"found": false}));
    let too_small = "synthesize one-way --states 2 --from 2 --to 3 --check 5";
    assert_has(too_small, json!({"found": true, "passes_check": false}));

    let limited = run("synthesize one-way --states 5 --to 9 --time-limit 0.05 --json", "");
    assert_eq!((limited.code, limited.out.trim()), (1, r#"{"found":null}"#));
    run("synthesize colouring --from 6 --to 5", "").assert_refused("--from 6 is above --to 5");
}
