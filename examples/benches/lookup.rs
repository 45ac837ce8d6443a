//! The messages for a query, and the size of a summary, on the breadth-first tree with steady labels.
//! All figures are counts, the same on any machine.

use nca_label::lookup::{NextStep, Query, SummarizedState, WithLookup};
use nca_label::{Host, LabelledState, steady};
use ss_benches::{Spread, Target, is_wanted, report};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_core::{NodeId, Rng};
use ss_mst::local::{Hops, Tree};

const NETWORKS: u64 = 3;
const PAIRS: usize = 300;

type Net = Simulator<WithLookup<steady::Labelled<Tree<Hops>>>>;

/// The messages of a query, and the hops on the tree path; `None` unless the two are distinct and connected.
fn cost(net: &Net, asker: NodeId, sought: NodeId) -> Option<(usize, u64)> {
    let state = |id| net.state(id).expect("a known node");
    let hops = state(asker).label().distance(state(sought).label()).filter(|&hops| hops > 0)?;
    let (mut messages, mut answers) = (0, 0);
    let mut under_way =
        vec![(asker, None, Query { sought, asker, asker_label: (), hops_left: 1000 })];
    while let Some((here, came_from, mut query)) = under_way.pop() {
        let children =
            net.network().neighbor_ids(here).filter(|&id| state(id).host().parent == Some(here));
        let summaries = children.map(|child| (child, state(child).summary()));
        match query.route(here, came_from, state(here).host().parent, summaries) {
            NextStep::Answer => answers += 1,
            NextStep::Forward(next) => {
                messages += next.len();
                under_way.extend(next.into_iter().map(|next| (next, Some(here), query.clone())));
            }
        }
    }
    assert_eq!(answers, 1, "{asker} asks for {sought}");
    Some((messages, hops))
}

fn rows(name: &str, family: Family, nodes: usize, model_messages: f64) {
    let (mut costs, mut bytes) = (Vec::new(), Vec::new());
    for seed in 1..=NETWORKS {
        let network = family.generate(nodes, seed).expect("a small network").unweighted();
        let protocol = Tree::new(Hops).with_steady_labels().with_lookup();
        let mut net = Simulator::builder(protocol, network).build();
        assert!(net.recover(Budget::UNLIMITED).outcome.is_reached());
        let (ids, rng) = (net.network().ids(), &mut Rng::new(seed));
        let pairs = std::iter::from_fn(|| Some((*rng.pick(ids)?, *rng.pick(ids)?)));
        costs.extend(pairs.filter_map(|(from, to)| cost(&net, from, to)).take(PAIRS));
        bytes.extend(net.states().iter().map(|state| state.summary().to_bytes().len() as f64));
    }
    let messages = Spread::of(costs.iter().map(|&(messages, _)| messages as f64));
    println!("{name} median / mean / worst of {PAIRS} pairs in each of {NETWORKS} networks");
    println!("  messages for a query   {messages}");
    println!("  hops on the tree       {}", Spread::of(costs.iter().map(|&(_, hops)| hops as f64)));
    println!("  bytes of a summary     {}", Spread::of(bytes));
    let ratio = messages.mean / model_messages;
    report("  mean messages for a query", ratio, Target::AtMost(1.5), "times the model's");
}

fn main() {
    // The last figure is the mean messages for a query in a central model with ideal hashes.
    let networks = [
        (Family::Sparse, 1000, 8.0),
        (Family::Geometric, 1000, 20.0),
        (Family::Grid, 1000, 38.0),
        (Family::Sparse, 10_000, 13.0),
        (Family::Geometric, 10_000, 118.0),
        (Family::Grid, 10_000, 243.0),
    ];
    for (family, nodes, model) in networks {
        let name = format!("lookup on {family}:{nodes},");
        if is_wanted(&name) {
            rows(&name, family, nodes, model);
        }
    }
}
