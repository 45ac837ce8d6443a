//! Put labels on any network in one line, and route by them without a table.

use nca_label::{Host, Label, NextHop, steady};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::{NodeId, daemon::Distributed};
use ss_examples::Failure;
use ss_mst::local::{Hops, Tree};

type Net = Simulator<steady::Labelled<Tree<Hops>>, Distributed>;

/// During a repair a packet may loop.
const HOP_LIMIT: usize = 64;

struct Packet<'a> {
    /// A stale label can name another node, so only the id says that the packet has arrived.
    destination: NodeId,
    address: &'a Label,
}

/// The neighbour that a node hands a packet to.
type Forwarding = fn(&Net, NodeId, &Packet<'_>) -> Option<NodeId>;

/// The node looks only at its own state.
fn along_the_tree(net: &Net, here: NodeId, packet: &Packet<'_>) -> Option<NodeId> {
    let state = net.state(here)?;
    match state.top.label.next_hop(packet.address)? {
        NextHop::Arrived => None,
        NextHop::Parent => state.base.parent,
        NextHop::HeavyChild => state.top.size.heavy,
        NextHop::LightChild(child) => Some(child),
    }
}

/// The node also looks at its neighbours' labels, which it holds anyway.
fn with_shortcuts(net: &Net, here: NodeId, packet: &Packet<'_>) -> Option<NodeId> {
    let neighbors = net.network().neighbor_ids(here);
    let labels = neighbors.filter_map(|id| Some((id, &net.state(id)?.top.label)));
    net.state(here)?.top.label.forward(packet.address, labels)
}

/// The hops that a packet takes, if it arrives.
fn deliver(net: &Net, forward: Forwarding, from: NodeId, to: NodeId) -> Option<usize> {
    let packet = Packet { destination: to, address: &net.state(to)?.top.label };
    let next = |&here: &NodeId| {
        forward(net, here, &packet).filter(|&next| net.network().weight(here, next).is_some())
    };
    std::iter::successors(Some(from), next).take(HOP_LIMIT).position(|at| at == packet.destination)
}

/// Sends a packet between all pairs in both ways, and says whether all arrived.
fn try_all_pairs(net: &Net, when: &str) -> bool {
    let ids = net.network().ids();
    let pairs = || ids.iter().flat_map(|&from| ids.iter().map(move |&to| (from, to)));
    let [plain, short] = [along_the_tree as Forwarding, with_shortcuts].map(|forward| {
        Vec::from_iter(pairs().filter_map(|(from, to)| deliver(net, forward, from, to)))
    });
    let mean = |hops: &[usize]| hops.iter().sum::<usize>() as f64 / hops.len().max(1) as f64;
    let sent = ids.len().pow(2);
    println!(
        "{when}: {} of {sent} packets delivered, in {:.1} hops on average",
        plain.len(),
        mean(&plain)
    );
    println!("  with shortcuts, {} in {:.1}", short.len(), mean(&short));
    plain.len() == sent && short.len() == sent
}

fn main() -> Result<(), Failure> {
    let network = Family::Grid.generate(64, 1)?.unweighted();
    let protocol = Tree::new(Hops).with_steady_labels();
    let mut net =
        Simulator::builder(protocol, network).daemon(Distributed).arbitrary_start().build();

    let rounds = net.recover(Budget::rounds(1000)).rounds;
    let works = try_all_pairs(&net, &format!("{rounds} rounds after an arbitrary start"));

    net.strike([Fault::CorruptRandom(10)])?;
    try_all_pairs(&net, "Just after 10 nodes are corrupted");

    let rounds = net.recover(Budget::rounds(1000)).rounds;
    let works_again = try_all_pairs(&net, &format!("{rounds} rounds later"));
    if works && works_again { Ok(()) } else { Err("packets were lost in a stable network".into()) }
}
