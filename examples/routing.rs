//! Lesson: add NCA labels to a protocol of your own, and route by them without a table.

#[path = "bfs_tree/bfs.rs"]
mod bfs;

use nca_label::{Host, Labelled, NextHop};
use ss_core::generate::Family;
use ss_core::sim::{Budget, Fault, Simulator};
use ss_core::{NodeId, daemon::Distributed};
use ss_examples::Failure;

use bfs::{Bfs, Place};

/// All that the protocol has to say.
impl Host for Bfs {
    fn parent(&self, _: NodeId, place: &Place) -> Option<NodeId> {
        place.parent
    }
}

type Net = Simulator<Labelled<Bfs>, Distributed>;

/// The hops that a packet takes, if it arrives. It carries its destination's label, and each node
/// looks only at that and at its own state.
fn deliver(net: &Net, from: NodeId, to: NodeId) -> Option<usize> {
    let address = &net.state(to)?.top.label;
    let mut here = from;
    for hops in 0..net.network().node_count() {
        let state = net.state(here)?;
        let next = match state.top.label.next_hop(address)? {
            NextHop::Arrived => return (here == to).then_some(hops),
            NextHop::Parent => state.base.parent?,
            NextHop::HeavyChild => state.top.size.heavy?,
            NextHop::LightChild(child) => child,
        };
        net.network().weight(here, next)?;
        here = next;
    }
    None
}

/// Sends a packet between all pairs, and says whether all arrived.
fn try_all_pairs(net: &Net, when: &str) -> bool {
    let ids = net.network().ids();
    let hops: Vec<usize> = ids
        .iter()
        .flat_map(|&from| ids.iter().filter_map(move |&to| deliver(net, from, to)))
        .collect();
    let (sent, longest) = (ids.len().pow(2), hops.iter().max().unwrap_or(&0));
    println!("{when}: {} of {sent} packets delivered, in at most {longest} hops", hops.len());
    hops.len() == sent
}

fn main() -> Result<(), Failure> {
    let network = Family::Grid.generate(64, 1)?.unweighted();
    let protocol = Bfs { root: network.ids()[0] }.with_labels();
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
