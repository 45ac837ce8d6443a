//! The `cluster` example. It is apart from the suite, which its feature would compile anew.

#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "suite/programs.rs"]
mod programs;

use std::net::TcpListener;
use std::time::Duration;

use programs::{command, finish, run};

#[test]
fn workers_and_processes_report_what_the_simulator_does() {
    for rest in
        ["--generate grid:400 --seed 3 --json", "--generate sparse:99 --max-rounds 20 --json"]
    {
        let simulated = run(&format!("mst --algorithm silent {rest}"), "");
        for split in ["", "-w 2", "-w 4", "--processes 2", "-n 3 -w 2"] {
            let clustered = run(&format!("cluster {split} {rest}"), "");
            assert_eq!(
                (clustered.code, &clustered.out),
                (simulated.code, &simulated.out),
                "{split}: {}",
                clustered.err
            );
        }
    }
}

#[test]
fn with_a_host_file_other_inputs_and_a_lost_process_are_errors() {
    let hosts = tempfile::NamedTempFile::new().unwrap();
    let free_ports = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    std::fs::write(
        &hosts,
        free_ports.map(|listener| format!("{}\n", listener.local_addr().unwrap())).concat(),
    )
    .unwrap();
    let process = |index: u8, network: &str| {
        let mut process = command(&format!("cluster {network} --json --timeout 20 -p {index} -h"));
        process.arg(hosts.path());
        process
    };
    let mut second = process(1, "--generate grid:100").spawn().unwrap();
    assert_eq!(finish(&mut process(0, "--generate grid:100"), "").json()["stabilized"], true);
    assert!(second.wait().unwrap().success());

    // A weight inside the second part differs: first in its value, and then in its type too.
    for weight in ["4", "3.5"] {
        let [ours, theirs] = ["3", weight].map(|weight| {
            let file = tempfile::NamedTempFile::new().unwrap();
            std::fs::write(&file, format!("a b 1\nb c 2\nc d {weight}\n")).unwrap();
            file
        });
        let second = process(1, "").arg(theirs.path()).spawn().unwrap();
        finish(process(0, "").arg(ours.path()), "").assert_refused("but process 1 runs");
        assert_eq!(second.wait_with_output().unwrap().status.code(), Some(2));
    }

    let mut doomed = process(1, "--generate rising:50000").spawn().unwrap();
    let killer = std::thread::spawn(move || {
        std::thread::sleep(Duration::from_millis(1500));
        doomed.kill().and_then(|()| doomed.wait())
    });
    finish(&mut process(0, "--generate rising:50000"), "")
        .assert_refused("process 1 at 127.0.0.1:");
    assert!(!killer.join().unwrap().unwrap().success());
}
