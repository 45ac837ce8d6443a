//! What one small fault costs each algorithm, on `sparse` networks under the synchronous daemon.

use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Recovery, Simulator};
use ss_core::{NodeId, Rng};
use ss_examples::bench::{is_wanted, median};
use ss_mst::silent::{self, SilentMst};
use ss_mst::{MstAlgorithm, Out, Solution, SsMst};

const TRIALS: usize = 41;

fn any_node<A: MstAlgorithm>(simulator: &Simulator<A>, rng: &mut Rng) -> NodeId {
    *rng.pick(simulator.network().ids()).expect("a node")
}

/// Prints the median and the largest cost of `strike`, each time on a fresh copy of `stable`.
fn row<A: MstAlgorithm + Clone>(
    stable: &Simulator<A>,
    fault: &str,
    strike: impl Fn(&mut Simulator<A>, &mut Rng),
) {
    let rng = &mut Rng::new(1);
    let trial = |_| {
        let mut simulator = stable.clone();
        strike(&mut simulator, rng);
        simulator.recover(Budget::UNLIMITED)
    };
    let trials: Vec<Recovery> = (0..TRIALS).map(trial).collect();
    assert!(trials.iter().all(|trial| trial.outcome.is_reached()));
    let figure = |of: fn(&Recovery) -> u64| {
        format!(
            "{} / {}",
            median(trials.iter().map(|trial| of(trial) as f64)),
            trials.iter().map(of).max().unwrap_or(0)
        )
    };
    let (rounds, moves, disturbed) = (
        figure(|trial| trial.rounds),
        figure(|trial| trial.moves),
        figure(|trial| trial.disturbed as u64),
    );
    println!(
        "{:<10} {:>6} {fault:<22} rounds {rounds:<14} moves {moves:<18} disturbed {disturbed}",
        stable.algorithm().name(),
        stable.states().len()
    );
}

fn rows<A: MstAlgorithm<Weight = u64> + Clone>(algorithm: A, nodes: usize) -> Simulator<A> {
    let mut stable =
        Simulator::builder(algorithm, Family::Sparse.generate(nodes, 1).expect("a small network"))
            .build();
    assert!(stable.recover(Budget::UNLIMITED).outcome.is_reached());
    let tree: Vec<_> =
        Solution::read(&stable).edges().map(|edge| (edge.child, edge.parent)).collect();
    row(&stable, "corrupted node", |simulator, rng| {
        let node = any_node(simulator, rng);
        simulator.strike([Fault::Corrupt(node)]).expect("a known node");
    });
    row(&stable, "failed tree link", |simulator, rng| {
        simulator
            .strike(rng.pick(&tree).map(|&(a, b)| Fault::RemoveLink(a, b)))
            .expect("a known link");
    });
    row(&stable, "new lightest link", |simulator, rng| {
        while simulator
            .strike([Fault::AddLink(any_node(simulator, rng), any_node(simulator, rng), 0)])
            .is_err()
        {}
    });
    stable
}

/// The hard case for containment: a state that still looks sound, with one wrong field.
fn spoil_one_field(simulator: &mut Simulator<SilentMst<u64>>, rng: &mut Rng) {
    let (node, stranger) = (any_node(simulator, rng), any_node(simulator, rng));
    let mut state: silent::State<u64> = simulator.state(node).expect("a known node").clone();
    let mut levels: Vec<_> = state.base.iter().cloned().collect();
    let level = &mut levels[rng.below(state.base.len() as u64) as usize];
    match rng.below(4) {
        0 => level.parent = Some(stranger),
        1 => level.root = Some(stranger),
        2 => level.best = Out::Unknown,
        _ => level.chosen = Out::Unknown,
    }
    state.base = levels.into_iter().collect();
    simulator.set_state(node, state).expect("a known node");
}

fn main() {
    if is_wanted("recovery") {
        println!("recovery, median / largest of {TRIALS} trials");
        for nodes in [1000, 10_000] {
            rows(SsMst::new(), nodes);
            row(&rows(SilentMst::new(), nodes), "one field of a level", spoil_one_field);
        }
    }
}
