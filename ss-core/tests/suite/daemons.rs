use std::collections::BTreeSet;

use ss_core::Ring;
use ss_core::daemon::DaemonKind;
use ss_core::sim::{Budget, Simulator, Until};

use crate::algorithms::RESTLESS;

/// Who moves in each of 3,000 steps on a ring of twelve that are always enabled.
fn steps(daemon: DaemonKind, seed: u64) -> Vec<BTreeSet<usize>> {
    let mut simulator = Simulator::builder(RESTLESS, Ring::new(12).network().unwrap())
        .daemon(daemon.daemon())
        .seed(seed)
        .build();
    let mut steps = Vec::new();
    let outcome = simulator.run_observed(Until::BudgetSpent, Budget::steps(3000), |step| {
        steps.push(step.fired().iter().map(|(node, _)| node.get()).collect())
    });
    assert!(outcome.is_reached());
    steps
}

fn longest_wait(steps: &[BTreeSet<usize>], node: usize) -> usize {
    steps.split(|step| step.contains(&node)).map(<[_]>::len).max().unwrap()
}

#[test]
fn every_daemon_is_fair_and_repeats_with_its_seed() {
    for &daemon in DaemonKind::ALL {
        let run = steps(daemon, 1);
        assert!((0..12).all(|node| longest_wait(&run, node) <= 2 * (64 + 16 * 12)), "{daemon}");
        assert_eq!(run, steps(daemon, 1));
        assert_eq!(daemon.name().parse(), Ok(daemon));
    }
    assert_ne!(steps(DaemonKind::Central, 1), steps(DaemonKind::Central, 2));
}

#[test]
fn each_daemon_chooses_as_its_name_says() {
    let sizes = |daemon| BTreeSet::from_iter(steps(daemon, 1).iter().map(BTreeSet::len));
    assert_eq!(sizes(DaemonKind::Synchronous), [12].into());
    assert_eq!(sizes(DaemonKind::Central), [1].into());
    assert!(sizes(DaemonKind::Distributed).len() > 8);
    assert!(
        steps(DaemonKind::RoundRobin, 1)
            .iter()
            .zip(0..)
            .all(|(step, at)| *step == [at % 12].into())
    );
    for step in steps(DaemonKind::LocallyCentral, 1) {
        assert!(step.len() >= 4 && step.iter().all(|node| !step.contains(&((node + 1) % 12))));
    }
}

#[test]
fn the_lazy_daemon_starves_every_node_at_some_time() {
    let run = steps(DaemonKind::Lazy, 1);
    assert!((0..12).all(|node| longest_wait(&run, node) >= 64 + 16 * 12));
}

#[test]
fn an_unknown_name_lists_the_known_ones() {
    let message = "eager".parse::<DaemonKind>().unwrap_err().to_string();
    assert!(message.contains("\"eager\"") && message.contains("round-robin"), "{message}");
}
