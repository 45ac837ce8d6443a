use std::io::{BufRead, BufReader};
use std::net::UdpSocket;
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::{Run, command, edges, run};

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

#[cfg(target_os = "linux")]
#[test]
fn no_node_outlives_a_killed_launcher() {
    let mut launcher = command("mesh --generate ring:4 --loss 1").spawn().unwrap();
    let children = format!("/proc/{0}/task/{0}/children", launcher.id());
    let started = std::time::Instant::now();
    while std::fs::read_to_string(&children).unwrap().split_whitespace().count() < 4 {
        assert!(started.elapsed() < Duration::from_secs(20), "the nodes have not started");
        std::thread::sleep(Duration::from_millis(20));
    }
    // By then they have their orders.
    std::thread::sleep(Duration::from_millis(500));
    assert_eq!(launcher.try_wait().unwrap(), None);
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

fn file_of(content: impl AsRef<[u8]>) -> NamedTempFile {
    let file = NamedTempFile::new().unwrap();
    std::fs::write(&file, content).unwrap();
    file
}

fn key_flag(file: &NamedTempFile) -> String {
    format!("--key-file {}", file.path().display())
}

/// Runs the nodes 1 and 2, which give their link the weights 5 and 6, each with its own flags.
fn two_nodes(flags: [&str; 2]) -> [Run; 2] {
    two_nodes_for(2, flags)
}

fn two_nodes_for(seconds: u32, flags: [&str; 2]) -> [Run; 2] {
    let free = [(); 2].map(|()| UdpSocket::bind("127.0.0.1:0").unwrap());
    let addresses = free.map(|socket| socket.local_addr().unwrap());
    std::thread::scope(|scope| {
        let runs = [0, 1].map(|at| {
            let (own, other) = (addresses[at], addresses[1 - at]);
            let line = format!(
                "mesh node --id {} --bind {own} --neighbor {},{other},{} --stop-after {seconds} {}",
                1 + at,
                2 - at,
                5 + at,
                flags[at]
            );
            scope.spawn(move || run(&line, ""))
        });
        runs.map(|run| run.join().unwrap())
    })
}

#[test]
fn two_nodes_agree_on_a_weight_in_the_middle_of_a_change_of_key() {
    let [old, new] = ["01", "Fe"].map(|byte| file_of(byte.repeat(32) + "\n"));
    let flags = [[&old, &new], [&new, &old]]
        .map(|keys| format!("--algorithm silent --agree-weights {}", keys.map(key_flag).join(" ")));
    let runs = two_nodes([&flags[0], &flags[1]]);
    let roots =
        runs.iter().filter(|run| run.out.lines().last().unwrap().starts_with("parent none"));
    assert_eq!(roots.count(), 1);
    assert!(runs[0].err.contains("node 1: link to 2: up\n"), "{}", runs[0].err);
    assert!(runs[0].err.contains("figures of 2: up, weight 6,"), "{}", runs[0].err);
}

#[test]
fn a_node_says_why_a_link_stays_down() {
    let keys = ["01", "02"].map(|byte| file_of(byte.repeat(32)));
    let [first, second] = keys.each_ref().map(key_flag);
    std::thread::scope(|scope| {
        for (flags, reasons) in [
            (["--algorithm silent", ""], ["another algorithm"; 2]),
            ([&first, &second], ["another key"; 2]),
            ([&first, ""], ["it has no key", "this node has none"]),
        ] {
            scope.spawn(move || {
                for (run, reason) in two_nodes(flags).iter().zip(reasons) {
                    // Once when it is found, and once in the figures.
                    assert_eq!(run.err.matches(reason).count(), 2, "{}", run.err);
                    assert!(!run.err.contains(": up") && !run.err.contains("0101"), "{}", run.err);
                }
            });
        }
        // No system sends to port 0.
        let stuck = run("mesh node --id 1 --neighbor 2,127.0.0.1:0,1 --stop-after 1", "");
        assert_eq!(stuck.err.matches("link to 2: cannot send to 127.0.0.1:0").count(), 1);
    });
}

#[test]
fn a_neighbour_that_restarts_on_another_port_returns_and_one_with_the_wrong_key_is_told() {
    let keys = ["01", "02"].map(|byte| file_of(byte.repeat(32)));
    let [right, wrong] = keys.each_ref().map(key_flag);
    let former = UdpSocket::bind("127.0.0.1:0").unwrap();
    let former = former.local_addr().unwrap();
    let first = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    let node = |id: u8, bind: &str, neighbor: String, key: &str| {
        run(
            &format!(
                "mesh node --id {id} --bind {bind} --neighbor {neighbor},1 --stop-after 2 {key}"
            ),
            "",
        )
        .err
    };
    let [stayed, moved, stranger] = std::thread::scope(|scope| {
        let runs = [
            scope.spawn(|| node(1, &first.to_string(), format!("2,{former}"), &right)),
            scope.spawn(|| node(2, "127.0.0.1:0", format!("1,{first}"), &right)),
            scope.spawn(|| node(3, "127.0.0.1:0", format!("1,{first}"), &wrong)),
        ];
        runs.map(|run| run.join().unwrap())
    });
    let present = moved.lines().next().unwrap().strip_prefix("node 2 listens on ").unwrap();
    assert!(stayed.contains(&format!("2: it has moved from {former} to {present}\n")), "{stayed}");
    assert!(stayed.contains("link to 2: up") && moved.contains("link to 1: up"), "{stayed}{moved}");
    assert!(stayed.contains("node 3 is refused: it has another key; 127.0.0.1:"), "{stayed}");
    assert!(stranger.contains("link to 1: it has another key"), "{stranger}");
}

#[test]
fn a_launcher_passes_on_its_key_and_modes() {
    let utf16 = format!("\u{feff}{}\r\n", "aB".repeat(32));
    let key = file_of(Vec::from_iter(utf16.encode_utf16().flat_map(u16::to_le_bytes)));
    let flags = "--algorithm silent --agree-weights --max-datagram 128 --kill b --restart --json";
    let launched =
        run(&format!("mesh - {flags} {}", key_flag(&key)), "a b 1\nb c 2\na c 3\nc d 9\n");
    assert_eq!((edges(&launched.json()).as_str(), launched.err.as_str()), ("a-b b-c c-d", ""));
}

#[test]
fn bad_keys_and_addresses_are_refused() {
    for (content, cause) in [
        (String::new(), "64 hex digits"),
        ("7".repeat(63), "not 63"),
        (format!("0x{}", "7".repeat(64)), "character 2"),
    ] {
        let file = file_of(content);
        for program in ["mesh", "mesh node --id 1 --stop-after 1"] {
            let refused = run(&format!("{program} {}", key_flag(&file)), "");
            refused.assert_refused(cause);
            assert!(!refused.err.contains("7777777"));
        }
    }
    run("mesh --key-file no-such-key", "").assert_refused("no-such-key");
    run("mesh --key-file a --key-file b --key-file c", "").assert_refused("two keys");
    for (bind, neighbor) in [("[::1]:0", "127.0.0.1:0"), ("127.0.0.1:0", "[::1]:0")] {
        run(
            &format!("mesh node --id 1 --stop-after 1 --bind {bind} --neighbor 2,{neighbor},1"),
            "",
        )
        .assert_refused("cannot be reached");
    }
}

#[test]
fn nodes_with_unequal_lists_of_roots_say_so() {
    let flags = |root| format!("--algorithm local --measure-links --root {root}");
    std::thread::scope(|scope| {
        let alike = scope.spawn(|| two_nodes_for(4, [&flags(2), &flags(2)]));
        let [first, second] = two_nodes_for(4, [&flags(1), &flags(2)]).map(|run| run.err);
        assert_eq!(first.matches("its neighbour 2 has the root 2; give all").count(), 1, "{first}");
        assert!(second.contains("has the root 2, but its neighbour 1 has the root 1"), "{second}");
        for run in alike.join().unwrap() {
            assert!(
                !run.err.contains("split") && run.err.contains("%, round trip "),
                "{}",
                run.err
            );
        }
    });
}

#[cfg(unix)]
#[test]
fn the_limit_on_open_files_is_named_before_any_process_starts() {
    let under_limit = |limit: &str, nodes: &str| {
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", r#"ulimit -n $1 && exec "$0" --algorithm silent --generate ring:$2"#]);
        shell.arg(command("mesh").get_program()).args([limit, nodes]).output().unwrap()
    };
    let refused = under_limit("24", "12");
    let cause = String::from_utf8(refused.stderr).unwrap();
    assert!(
        refused.status.code() == Some(2) && cause.contains("limit of 24 open files"),
        "{cause}"
    );

    let advice = cause.split("ulimit -n ").nth(1).unwrap().split('`').next().unwrap();
    assert!(under_limit(advice, "12").status.success());
}

#[test]
fn word_that_a_datagram_has_expired_does_not_end_a_node_on_windows() {
    let is_routine = |code| ss_core::net::udp::is_routine(&std::io::Error::from_raw_os_error(code));
    let (network_reset, not_a_socket) = (10052, 10038);
    assert!(is_routine(network_reset) && !is_routine(not_a_socket));
}
