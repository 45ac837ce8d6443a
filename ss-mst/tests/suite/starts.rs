//! Configurations to start from.

use ss_core::daemon::Distributed;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::{Corruptible, Legitimacy, Network, Rng, arbitrary_states, clean_states};

/// A moment of a run on `network`, or on the same links with other weights.
fn moment<A: Legitimacy<Weight = u64> + Corruptible + Clone>(
    algorithm: &A,
    network: &Network<u64>,
    rng: &mut Rng,
) -> Vec<A::State> {
    let keeps_weights = rng.one_in(2);
    let links: Vec<_> = network
        .links()
        .map(|(a, b, &weight)| (a, b, if keeps_weights { weight } else { rng.below(8) }))
        .collect();
    let other = Network::new(network.ids().iter().copied(), links).unwrap();
    let mut simulator = Simulator::builder(algorithm.clone(), other)
        .daemon(Distributed)
        .seed(rng.next_u64())
        .arbitrary_start()
        .build();
    if rng.one_in(2) {
        simulator.recover(Budget::quadratic(network.node_count()));
    }
    let _ = simulator
        .run(Until::BudgetSpent, Budget::steps(rng.below(15 * network.node_count() as u64)));
    simulator.states().to_vec()
}

/// Such a moment with up to two nodes swapped in from another, or corrupted. These starts fool an
/// algorithm more often than garbage does.
pub fn nearly_right<A: Legitimacy<Weight = u64> + Corruptible + Clone>(
    algorithm: &A,
    network: &Network<u64>,
    seed: u64,
) -> Vec<A::State> {
    let rng = &mut Rng::new(seed);
    let mut states = moment(algorithm, network, rng);
    let others = if rng.one_in(4) {
        arbitrary_states(algorithm, network, seed)
    } else {
        moment(algorithm, network, rng)
    };
    for _ in 0..rng.below(3).min(states.len() as u64) {
        let node = rng.below(states.len() as u64) as usize;
        states[node] = others[node].clone();
    }
    states
}

/// Clean, arbitrary or nearly right, by the seed.
pub fn any_start<A: Legitimacy<Weight = u64> + Corruptible + Clone>(
    algorithm: &A,
    network: &Network<u64>,
    seed: u64,
) -> Vec<A::State> {
    match seed % 8 {
        0 => clean_states(algorithm, network),
        1..=3 => arbitrary_states(algorithm, network, seed),
        _ => nearly_right(algorithm, network, seed),
    }
}
