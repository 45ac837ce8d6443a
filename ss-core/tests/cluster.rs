//! It is apart from the suite, which its feature would compile anew.

#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "suite/algorithms.rs"]
mod algorithms;
use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use serde::Serialize;
use ss_core::anonymous::PortNumbering;
use ss_core::cluster::{Cluster, ClusterError, ClusterRun, Part, Stop};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::{Algorithm, Moves, Network, NodeId, View, arbitrary_states};

use crate::algorithms::*;

type Run = Result<ClusterRun<u8>, ClusterError>;

fn network() -> Network {
    Family::Sparse.generate(60, 1).unwrap().unweighted()
}

fn run(cluster: Cluster<Toy>) -> Run {
    let start = arbitrary_states(&MAXIMUM, &network(), 5);
    cluster.run(move |worker| Part::cut(&network(), worker, |node| start[node.get()]))
}

/// Runs `process` on a thread for each index, with all addresses and its own listener.
fn in_processes<const N: usize, R: Send>(
    before: impl FnOnce(&[String]),
    process: impl Fn(usize, Vec<String>, TcpListener) -> R + Sync,
) -> [R; N] {
    let listeners = [(); N].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let addresses: Vec<String> =
        listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect();
    before(&addresses);
    let (mut indices, process) = (0.., &process);
    thread::scope(|scope| {
        let runs = listeners.map(|listener| {
            let (index, addresses) = (indices.next().unwrap(), addresses.clone());
            scope.spawn(move || process(index, addresses, listener))
        });
        runs.map(|run| run.join().unwrap())
    })
}

fn run_each<const N: usize>(cluster: impl Fn(usize) -> Cluster<Toy> + Sync) -> [Run; N] {
    in_processes(|_| (), |at, all, listener| run(cluster(at).processes(at, all).listener(listener)))
}

fn assert_as_simulated(toy: &Toy, run: ClusterRun<u8>) {
    let mut simulator =
        Simulator::builder(toy.clone(), network()).seed(5).arbitrary_start().build();
    assert!(simulator.run(Until::BudgetSpent, Budget::rounds(run.rounds)).is_reached());
    let mut states: Vec<(NodeId, u8)> =
        simulator.configuration().iter().map(|(id, &state)| (id, state)).collect();
    states.sort_unstable();
    assert_eq!(
        (run.states, run.moves, run.stop == Stop::Silent),
        (states, simulator.statistics().moves(), simulator.is_silent())
    );
}

#[test]
fn any_number_of_workers_runs_as_the_simulator() {
    for (toy, rounds) in
        [(MAXIMUM, 0), (MAXIMUM, 2), (MAXIMUM, 99), (DICE, 1), (DICE, 99), (RESTLESS, 20)]
    {
        let cluster =
            |threads| Cluster::new(toy.clone()).seed(5).max_rounds(rounds).threads(threads);
        for threads in [1, 2, 4] {
            assert_as_simulated(&toy, run(cluster(threads)).unwrap());
        }
        let [first, second] = run_each(|_| cluster(2).gather());
        assert_as_simulated(&toy, first.unwrap());
        assert_eq!(second.unwrap().states, []);
    }
}

#[test]
fn a_run_stops_on_its_condition() {
    let run = run(Cluster::new(COUNTDOWN).threads(2).stop_when(|_, &state| state <= 100)).unwrap();
    assert_eq!(
        (run.stop, run.states.iter().map(|(_, state)| *state).max()),
        (Stop::Condition, Some(100))
    );
}

#[test]
fn a_lost_worker_is_an_error_everywhere() {
    let failing = Toy {
        rules: |node| {
            if node.own == 9 { panic!("this worker is lost") } else { (RESTLESS.rules)(node) }
        },
        ..RESTLESS
    };
    let cluster = |at| Cluster::new(if at == 1 { failing.clone() } else { RESTLESS }).threads(2);
    assert_eq!(run_each(cluster), [Err(ClusterError::Lost), Err(ClusterError::Lost)]);
    for run in run_each::<3>(|at| cluster(at).name_lost()) {
        assert_names(&run, 1);
    }
}

#[track_caller]
fn assert_names(run: &Run, process: usize) {
    let Err(error @ ClusterError::LostProcesses(lost)) = run else { panic!("{run:?}") };
    assert_eq!(lost.len(), 1);
    assert!(error.to_string().contains(&format!("process {process} at 127.0.0.1:")), "{error}");
}

#[test]
fn a_process_that_hangs_is_named() {
    let hanging = Toy {
        rules: |node| {
            if node.id == network().ids()[59].0 {
                thread::sleep(Duration::from_secs(2));
            }
            (RESTLESS.rules)(node)
        },
        ..RESTLESS
    };
    let runs = run_each::<3>(|_| {
        Cluster::new(hanging.clone()).timeout(Duration::from_secs(1)).name_lost()
    });
    runs[..2].iter().for_each(|run| assert_names(run, 2));
}

#[test]
fn health_checks_do_not_disturb_the_start() {
    let mut kept = Vec::new();
    let probe = |addresses: &[String]| {
        for address in addresses {
            drop(TcpStream::connect(address).unwrap());
            for text in ["", "PING\r\n", "GET /healthz HTTP/1.1\r\nHost: localhost\r\n\r\n"] {
                kept.push(TcpStream::connect(address).unwrap());
                kept.last().unwrap().write_all(text.as_bytes()).unwrap();
            }
        }
    };
    let [first, ..] = in_processes::<3, _>(probe, |at, all, listener| {
        run(Cluster::new(MAXIMUM).seed(5).gather().processes(at, all).listener(listener))
    });
    assert_as_simulated(&MAXIMUM, first.unwrap());
}

struct Weighted;

impl Algorithm for Weighted {
    type State = ();
    type Weight = u64;

    fn name(&self) -> String {
        "weighted".into()
    }

    fn clean_state(&self, _: NodeId) {}

    fn moves(&self, _: &impl View<(), u64>) -> Moves<()> {
        Moves::none()
    }
}

#[test]
fn different_weights_are_an_error_in_every_process() {
    // Each process has two nodes of a path. The last one misreads the link that ends in `odd`.
    let causes = |odd: u64, check: fn(Cluster<Weighted>, &Network<u64>) -> Cluster<Weighted>| {
        in_processes::<3, _>(
            |_| (),
            |at, all, listener| {
                let links = (1..6).map(|id| (id - 1, id, u64::from(at == 2 && id == odd)));
                let network = Network::from_links(links).unwrap();
                let cluster =
                    check(Cluster::new(Weighted), &network).processes(at, all).listener(listener);
                let run = cluster.run(move |worker| Part::cut(&network, worker, |_| ()));
                run.map_or_else(|error| error.to_string(), |_| "none".into())
            },
        )
    };
    assert_eq!(
        causes(0, |cluster, network| cluster.same_input(network).same_weights()),
        ["none"; 3]
    );
    for cause in causes(4, |cluster, _| cluster.same_weights()) {
        assert!(cause.ends_with("workers 1 and 2 differ on the link between 3 and 4"), "{cause}");
    }
    for cause in causes(5, |cluster, network| cluster.same_input(network)) {
        assert!(cause.contains("but process 2 runs") && cause.contains("on the input"), "{cause}");
    }
}

#[test]
fn a_process_that_never_comes_or_disagrees_is_an_error() {
    let alone = Cluster::new(MAXIMUM)
        .processes(0, vec!["127.0.0.1:0".into(); 2])
        .timeout(Duration::from_millis(50));
    assert!(matches!(run(alone), Err(ClusterError::Connect(cause)) if cause.contains("process 1")));
    let runs = run_each::<2>(|at| Cluster::new(MAXIMUM).seed(at as u64));
    assert!(runs.iter().all(|run| matches!(run, Err(ClusterError::Mismatch(_)))));
    let runs = run_each::<2>(|at| Cluster::new(MAXIMUM).threads(at + 1));
    assert!(runs.iter().all(|run| matches!(run, Err(ClusterError::Mismatch(_)))));
    let one_sided = Cluster::new(MAXIMUM)
        .run(|_| Part::new([(NodeId(0), 0)], [(NodeId(0), NodeId(1), ())], |_| 7));
    assert!(matches!(one_sided, Err(ClusterError::Mismatch(_))));
}

#[test]
fn anonymous_nodes_run_as_in_the_simulator() {
    let algorithm = matching(&PortNumbering::random(&network(), 1));
    let start = arbitrary_states(&algorithm, &network(), 5);
    let mut simulator =
        Simulator::builder(algorithm.clone(), network()).build_from(start.clone()).unwrap();
    let cluster = Cluster::new(algorithm).threads(3).max_rounds(9);
    let run =
        cluster.run(move |worker| Part::cut(&network(), worker, |node| start[node.get()])).unwrap();
    assert!(simulator.run(Until::BudgetSpent, Budget::rounds(run.rounds)).is_reached());
    assert!(run.moves > 60 && run.moves == simulator.statistics().moves());
    assert!(run.states.iter().all(|(id, state)| simulator.state(*id) == Some(state)));
}

/// What each of two processes says, if each has the `input` for its index.
fn verdicts<T: Serialize>(input: impl Fn(usize) -> T + Sync) -> [String; 2] {
    let runs = run_each(|at| Cluster::new(MAXIMUM).same_input(&input(at)));
    runs.map(|run| run.map_or_else(|error| error.to_string(), |_| "same".into()))
}

#[test]
fn inputs_are_compared_whatever_serde_attributes_they_have() {
    #[derive(Serialize)]
    struct Input {
        #[serde(flatten)]
        settings: HashMap<String, usize>,
    }
    let input =
        |last| Input { settings: (0..20).chain([last]).map(|n| (n.to_string(), n)).collect() };
    assert_eq!(verdicts(|_| input(20)), ["same"; 2]);
    assert!(verdicts(|at| input(20 + at)).iter().all(|verdict| verdict.contains("on the input")));

    let map = |_| HashMap::<_, _>::from_iter((0..20).map(|n| (n, n)));
    assert_eq!(verdicts(map), ["same"; 2]);

    #[derive(Serialize)]
    struct Either {
        #[serde(skip_serializing_if = "Option::is_none")]
        left: Option<u8>,
        #[serde(skip_serializing_if = "Option::is_none")]
        right: Option<u8>,
    }
    let either = |at| Either { left: (at == 0).then_some(1), right: (at == 1).then_some(1) };
    assert!(verdicts(either).iter().all(|verdict| verdict.contains("on the input")));

    #[derive(Serialize)]
    enum Secret {
        #[serde(skip)]
        Hidden,
    }
    let refusals = verdicts(|_| Secret::Hidden);
    assert!(refusals.iter().all(|verdict| verdict.contains("the input cannot be serialized")));
}

/// Runs two processes, and returns what the first finds and how long they took. They talk through
/// a relay that never passes on the end of a connection. If it `drops_goodbye`, it does not pass on
/// timely's last frame either, which is 48 zeros.
fn run_through_relay(drops_goodbye: bool, timeout: Duration) -> (Run, Duration) {
    let pass_on = move |mut from: &TcpStream, mut to: &TcpStream| -> io::Result<()> {
        let mut greeting = [0; 24];
        from.read_exact(&mut greeting)?;
        to.write_all(&greeting)?;
        loop {
            let mut frame = vec![0; 48];
            from.read_exact(&mut frame)?;
            let length = u64::from_be_bytes(frame[32..40].try_into().unwrap());
            from.take(length).read_to_end(&mut frame)?;
            if length > 0 || !drops_goodbye {
                to.write_all(&frame)?;
            }
        }
    };
    let relay = TcpListener::bind("127.0.0.1:0").unwrap();
    let relay_address = relay.local_addr().unwrap().to_string();
    let (_test_is_running, test_has_ended) = mpsc::channel::<()>();
    let start_relay = |addresses: &[String]| {
        let first = addresses[0].clone();
        thread::spawn(move || {
            let ends = [relay.accept().unwrap().0, TcpStream::connect(first).unwrap()];
            ends.iter().for_each(|end| end.set_nodelay(true).unwrap());
            thread::scope(|scope| {
                scope.spawn(|| pass_on(&ends[0], &ends[1]));
                scope.spawn(|| pass_on(&ends[1], &ends[0]));
            });
            // The connections stay open until the test ends, or has waited long enough to fail.
            _ = test_has_ended.recv_timeout(Duration::from_secs(30));
        });
    };
    let started = Instant::now();
    let [first, _] = in_processes::<2, _>(start_relay, |at, mut all, listener| {
        all[0] = relay_address.clone();
        let cluster = Cluster::new(MAXIMUM).seed(5).gather().timeout(timeout);
        run(cluster.processes(at, all).listener(listener))
    });
    (first, started.elapsed())
}

#[test]
fn a_peer_that_never_hangs_up_is_not_waited_for() {
    for (drops_goodbye, timeout) in [(false, 60), (true, 2)] {
        let (run, time) = run_through_relay(drops_goodbye, Duration::from_secs(timeout));
        assert!(time < Duration::from_secs(30), "{drops_goodbye}");
        assert_as_simulated(&MAXIMUM, run.unwrap());
    }
}

#[test]
fn every_process_is_told_of_a_mismatch() {
    for threads in [1, 2] {
        let runs = run_each::<3>(|at| Cluster::new(MAXIMUM).threads(threads).seed(at as u64 / 2));
        assert!(runs.iter().all(|run| matches!(run, Err(ClusterError::Mismatch(_)))), "{runs:?}");
    }
    // Only process 0 has the link, so only it lacks a state.
    let runs = in_processes::<3, _>(
        |_| (),
        |at, all, listener| {
            let link = (at == 0).then_some((NodeId(0), NodeId(9), ()));
            let cluster = Cluster::new(MAXIMUM).processes(at, all).listener(listener);
            cluster.run(move |_| Part::new([(NodeId(at as u64), 0)], link, |_| 7))
        },
    );
    assert!(runs.iter().all(|run| matches!(run, Err(ClusterError::Mismatch(_)))), "{runs:?}");
}

#[test]
fn a_mismatch_prints_no_panic() {
    // In a process of its own, since other tests here do panic.
    let mut test = Command::new(std::env::current_exe().unwrap());
    let output =
        test.args(["every_process_is_told_of_a_mismatch", "--nocapture"]).output().unwrap();
    assert!(String::from_utf8(output.stdout).unwrap().contains("1 passed"));
    assert_eq!(String::from_utf8(output.stderr).unwrap(), "");
}
