//! SS-MST's predicate of legitimacy, on whole configurations.
//!
//! Each begins as a moment of a run that has converged. Then one thing is changed: a variable, the
//! offer of a node, the weights, or the links. So most cases hang on a single clause.

use ss_core::daemon::Distributed;
use ss_core::sim::{Budget, Simulator, Until};
use ss_core::{Legitimacy, Network, Rng, is_legitimate};
use ss_mst::{In, Key, SsMst};

use crate::cases::{Cases, Outcome};
use crate::near::{Near, pick};
use crate::scene::Scene;
use crate::sources::{Subject, network, weighed};

type State = ss_mst::State<u64>;

const KINDS: [&str; 3] = ["legitimate", "a node fails", "an offer does harm"];

pub fn write(cases: &mut Cases, rng: &mut Rng) -> Outcome {
    for _ in 0..200 {
        let network = network(rng);
        let ids = network.ids();
        let links = || network.links().map(|(a, b, &weight)| (a, b, weight));
        let fewer = Network::new(ids.iter().copied(), links().filter(|_| !rng.one_in(4)))?;
        write_case(cases, &network, &converged(&fewer, rng)?)?;

        let states = converged(&network, rng)?;
        write_case(cases, &network, &states)?;
        write_case(cases, &fewer, &states)?;
        for _ in 0..3 {
            write_case(cases, &weighed(ids, links().map(|(a, b, _)| (a, b)), rng), &states)?;
        }
        for change in [damage, offer].repeat(15) {
            let mut states = states.clone();
            change(&network, &mut states, rng);
            write_case(cases, &network, &states)?;
        }
    }
    cases.finish(&KINDS)
}

/// A moment in one of the passes that follow convergence.
fn converged(network: &Network<u64>, rng: &mut Rng) -> Outcome<Vec<State>> {
    let builder = Simulator::builder(SsMst::new(), network.clone()).daemon(Distributed);
    let mut simulator = builder.seed(rng.next_u64()).build();
    if !simulator.run(Until::Legitimate, Budget::rounds(1000)).is_reached() {
        return Err(format!("SS-MST does not become legitimate on {network:?}").into());
    }
    let _ = simulator.run(Until::BudgetSpent, Budget::steps(rng.below(40)));
    Ok(simulator.states().to_vec())
}

fn damage(network: &Network<u64>, states: &mut [State], rng: &mut Rng) {
    let node = pick(rng, &Vec::from_iter(network.indices()));
    let (scene, other) = (Scene::of(network, states, node), pick(rng, states));
    let near = &mut Near { rng, centre: scene.id, owner: scene.id, edges: &scene.edges() };
    SsMst::new().damage(&mut states[node.get()], &other, near);
}

/// Some node offers some link, up to the place of some node.
fn offer(network: &Network<u64>, states: &mut [State], rng: &mut Rng) {
    let edges = Vec::from_iter(network.links().map(|(a, b, &weight)| Key::new(weight, a, b)));
    if let Some(&edge) = rng.pick(&edges) {
        let ancestor = pick(rng, states).label.pos();
        states[rng.below(states.len() as u64) as usize].internal = In::Offer { ancestor, edge };
    }
}

fn write_case(cases: &mut Cases, network: &Network<u64>, states: &[State]) -> Outcome {
    let algorithm = SsMst::new();
    let forest = algorithm.reference(network);
    let scenes = Vec::from_iter(network.indices().map(|node| Scene::of(network, states, node)));
    let at_each = Vec::from_iter(scenes.iter().map(|scene| algorithm.holds_at(&forest, scene)));
    let whole = is_legitimate(&algorithm, network, states);
    let kind = match (whole, at_each.contains(&false)) {
        (true, _) => KINDS[0],
        (false, true) => KINDS[1],
        (false, false) => KINDS[2],
    };
    let nodes = Vec::from_iter(scenes.iter().map(|scene| {
        let links = Vec::from_iter(scene.peers.iter().map(|&(id, _, weight)| (id, weight)));
        (scene.id, &scene.state, links)
    }));
    cases.write(kind, &nodes, &(at_each, whole))
}
