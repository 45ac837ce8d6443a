use std::net::TcpListener;
use std::thread;
use std::time::Duration;

use ss_core::cluster::{Cluster, ClusterError, ClusterRun, Part, Stop};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::{Network, NodeId, arbitrary_states};

use crate::algorithms::*;

type Run = Result<ClusterRun<u8>, ClusterError>;

fn network() -> Network {
    Family::Sparse.generate(60, 1).unwrap().unweighted()
}

fn run(cluster: Cluster<Toy>) -> Run {
    let start = arbitrary_states(&MAXIMUM, &network(), 5);
    cluster.run(move |worker| Part::cut(&network(), worker, |node| start[node.get()]))
}

fn in_two_processes(clusters: [Cluster<Toy>; 2]) -> [Run; 2] {
    let listeners = [(); 2].map(|()| TcpListener::bind("127.0.0.1:0").unwrap());
    let addresses: Vec<String> =
        listeners.iter().map(|listener| listener.local_addr().unwrap().to_string()).collect();
    let mut places = listeners.into_iter().enumerate();
    let runs = clusters.map(|cluster| {
        let (index, listener) = places.next().unwrap();
        let cluster = cluster.processes(index, addresses.clone()).listener(listener);
        thread::spawn(move || run(cluster))
    });
    runs.map(|run| run.join().unwrap())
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
        let [first, second] = in_two_processes([cluster(2).gather(), cluster(2).gather()]);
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
    for run in
        in_two_processes([Cluster::new(RESTLESS).threads(2), Cluster::new(failing).threads(2)])
    {
        assert_eq!(run, Err(ClusterError::Lost));
    }
}

#[test]
fn a_process_that_never_comes_or_disagrees_is_an_error() {
    let alone = Cluster::new(MAXIMUM)
        .processes(0, vec!["127.0.0.1:0".into(); 2])
        .timeout(Duration::from_millis(50));
    assert!(matches!(run(alone), Err(ClusterError::Connect(_))));
    let runs = in_two_processes([Cluster::new(MAXIMUM), Cluster::new(MAXIMUM).seed(1)]);
    assert!(
        runs.iter().all(Result::is_err)
            && runs.iter().any(|run| matches!(run, Err(ClusterError::Mismatch(_))))
    );
    let one_sided = Cluster::new(MAXIMUM)
        .run(|_| Part::new([(NodeId(0), 0)], [(NodeId(0), NodeId(1), ())], |_| 7));
    assert!(matches!(one_sided, Err(ClusterError::Mismatch(_))));
}
