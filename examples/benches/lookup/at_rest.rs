//! The messages for a query, the size of a summary, and the price of routing on a tree.

use std::collections::{HashMap, VecDeque};

use nca_label::lookup::NextStep;
use ss_benches::{Spread, Target, report};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Simulator};
use ss_core::{Network, NodeId, Rng};

use crate::overlay::{Protocol, Router, label, protocol};

const NETWORKS: u64 = 3;
const PAIRS: usize = 300;

/// What it takes for one node to reach another.
struct Cost {
    query_messages: usize,
    shortest: usize,
    on_tree: usize,
    with_shortcuts: usize,
    tree_path_has_root: bool,
    shortcut_path_has_root: bool,
}

fn router(net: &Simulator<Protocol>, id: NodeId) -> Router<'_> {
    let state = |id| net.state(id).expect("a known node");
    let neighbors = net.network().neighbor_ids(id).map(|other| (other, state(other)));
    Router { id, state: state(id), neighbors: neighbors.collect() }
}

fn query_messages(net: &Simulator<Protocol>, asker: NodeId, sought: NodeId) -> usize {
    let (mut messages, mut answers) = (0, 0);
    let mut under_way = vec![(asker, None, router(net, asker).ask_for(sought))];
    while let Some((here, came_from, mut query)) = under_way.pop() {
        match router(net, here).route(&mut query, came_from) {
            NextStep::Answer => answers += 1,
            NextStep::Forward(next) => {
                messages += next.len();
                under_way.extend(next.into_iter().map(|next| (next, Some(here), query.clone())));
            }
        }
    }
    assert_eq!(answers, 1, "{asker} asks for {sought}");
    messages
}

/// The hops from `start` to each node that it can reach.
fn distances_from(network: &Network, start: NodeId) -> HashMap<NodeId, usize> {
    let (mut distances, mut queue) = (HashMap::from([(start, 0)]), VecDeque::from([(start, 0)]));
    while let Some((node, distance)) = queue.pop_front() {
        for neighbor in network.neighbor_ids(node) {
            distances.entry(neighbor).or_insert_with(|| {
                queue.push_back((neighbor, distance + 1));
                distance + 1
            });
        }
    }
    distances
}

/// `None` unless the two are distinct and connected.
fn cost(net: &Simulator<Protocol>, from: NodeId, to: NodeId) -> Option<Cost> {
    let shortest = *distances_from(net.network(), from).get(&to).filter(|&&hops| hops > 0)?;
    let [source, address] = [from, to].map(|id| label(net.state(id).expect("a known node")));
    let path =
        Vec::from_iter(std::iter::successors(Some(from), |&at| router(net, at).forward(address)));
    assert_eq!(path.last(), Some(&to));
    Some(Cost {
        query_messages: query_messages(net, from, to),
        shortest,
        on_tree: source.distance(address).expect("one tree") as usize,
        with_shortcuts: path.len() - 1,
        tree_path_has_root: source.nca(address).expect("one tree").depth() == 0,
        shortcut_path_has_root: path.contains(&source.root()),
    })
}

pub fn rows(name: &str, family: Family, nodes: usize, model_messages: f64) {
    let (mut costs, mut bytes) = (Vec::new(), Vec::new());
    for seed in 1..=NETWORKS {
        let network = family.generate(nodes, seed).expect("a small network").unweighted();
        let mut net = Simulator::builder(protocol(), network).build();
        assert!(net.recover(Budget::UNLIMITED).outcome.is_reached());
        let (ids, rng) = (net.network().ids(), &mut Rng::new(seed));
        let pairs = std::iter::from_fn(|| Some((*rng.pick(ids)?, *rng.pick(ids)?)));
        costs.extend(pairs.filter_map(|(from, to)| cost(&net, from, to)).take(PAIRS));
        bytes.extend(net.states().iter().map(|state| state.top.to_bytes().len() as f64));
    }
    let spread = |of: &dyn Fn(&Cost) -> f64| Spread::of(costs.iter().map(of));
    let stretch =
        |hops: fn(&Cost) -> usize| spread(&|cost| hops(cost) as f64 / cost.shortest as f64);
    let percent = |is: fn(&Cost) -> bool| spread(&|cost| if is(cost) { 100.0 } else { 0.0 }).mean;
    let messages = spread(&|cost| cost.query_messages as f64);

    println!("{name} median / mean / worst of {PAIRS} pairs in each of {NETWORKS} networks");
    println!("  messages for a query   {messages}");
    println!("  hops on the tree       {}", spread(&|cost| cost.on_tree as f64));
    println!("  bytes of a summary     {}", Spread::of(bytes));
    println!(
        "  stretch on the tree    {}, {:.0}% through the root",
        stretch(|cost| cost.on_tree),
        percent(|cost| cost.tree_path_has_root)
    );
    println!(
        "  stretch with shortcuts {}, {:.0}% through the root",
        stretch(|cost| cost.with_shortcuts),
        percent(|cost| cost.shortcut_path_has_root)
    );
    let ratio = messages.mean / model_messages;
    report("  mean messages for a query", ratio, Target::AtMost(1.5), "times the model's");
}
