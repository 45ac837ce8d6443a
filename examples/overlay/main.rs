//! Lesson: nodes on UDP sockets find each other by id and exchange messages, before and after the
//! root dies. `peer.rs` is one node; this file only starts the nodes and counts what arrives.

mod peer;

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::net::{Ipv4Addr, UdpSocket};
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::Parser;
use serde::Serialize;
use ss_core::{Network, NodeId, Rng};
use ss_examples::input::NetworkArgs;
use ss_examples::{Failure, exit_code, output};

use peer::{HOP_LIMIT, Peer};

/// No way between so few nodes is longer than the hop limit.
const MAX_NODES: usize = HOP_LIMIT as usize + 1;

/// How many others each node writes to.
const PARTNERS: usize = 4;

/// The longest wait for the nodes to notice a death.
const PATIENCE: Duration = Duration::from_secs(30);

/// Gives each node a UDP socket on loopback, and lets it write to a few others by their ids. Then
/// the root dies, which changes every label, and the survivors write to their partners again.
///
/// Exits with 0 if all messages arrive, 1 if some do not, and 2 on bad input.
#[derive(Parser)]
#[command(name = "overlay")]
struct Args {
    #[command(flatten)]
    network: NetworkArgs,
    /// The seed of a generated network, and of who writes to whom
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

type Peers = BTreeMap<NodeId, Peer>;

#[derive(Serialize)]
struct Exchange {
    sent: usize,
    delivered: usize,
    lookups: u64,
    seconds: f64,
}

fn start(network: &Network) -> Result<Peers, Failure> {
    let (mut sockets, mut addresses) = (Vec::new(), BTreeMap::new());
    for &id in network.ids() {
        let socket = UdpSocket::bind((Ipv4Addr::LOCALHOST, 0))
            .map_err(|error| format!("cannot open a socket for each node: {error}"))?;
        addresses.insert(id, socket.local_addr()?);
        sockets.push((id, socket));
    }
    let peers = sockets.into_iter().map(|(id, socket)| {
        let neighbors = network.neighbor_ids(id).map(|neighbor| (neighbor, addresses[&neighbor]));
        Ok((id, Peer::new(id, socket, neighbors.collect())?))
    });
    peers.collect()
}

/// The nodes that running ones connect to `from`, itself included. No message can reach the others.
fn reachable(network: &Network, peers: &Peers, from: NodeId) -> BTreeSet<NodeId> {
    let (mut seen, mut stack) = (BTreeSet::new(), vec![from]);
    while let Some(node) = stack.pop() {
        if peers.contains_key(&node) && seen.insert(node) {
            stack.extend(network.neighbor_ids(node));
        }
    }
    seen
}

/// Lets the nodes take turns, as long as any `is_busy`.
fn run_while(peers: &mut Peers, clock: Instant, is_busy: impl Fn(&Peer) -> bool) -> io::Result<()> {
    while peers.values().any(&is_busy) {
        peers.values_mut().try_for_each(|peer| peer.poll(clock.elapsed()))?;
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(())
}

/// Sends a message for each pair, and runs the nodes until none is left to send. They begin at
/// once, whether or not the tree is ready.
fn exchange(
    peers: &mut Peers,
    pairs: &[(NodeId, NodeId)],
    text: &str,
    clock: Instant,
) -> Result<Exchange, Failure> {
    let began = Instant::now();
    for (from, to) in pairs {
        peers.entry(*from).and_modify(|peer| peer.send(*to, format!("{text}, {to}")));
    }
    run_while(peers, clock, Peer::is_sending)?;
    let has_arrived = |(from, to): &&(NodeId, NodeId)| {
        let expected = format!("{text}, {to}");
        peers[to].inbox.iter().any(|((sender, _), got)| sender == from && *got == expected)
    };
    Ok(Exchange {
        sent: pairs.len(),
        delivered: pairs.iter().filter(has_arrived).count(),
        lookups: peers.values_mut().map(|peer| std::mem::take(&mut peer.lookups)).sum(),
        seconds: began.elapsed().as_secs_f64(),
    })
}

fn run(args: &Args) -> Result<bool, Failure> {
    let input = args.network.load(args.seed, false)?.into_exact();
    let network = input.network.unweighted();
    let nodes = network.node_count();
    if !(1..=MAX_NODES).contains(&nodes) {
        return Err(format!("the network has {nodes} nodes; give 1 to {MAX_NODES}").into());
    }
    let (mut peers, clock, rng) = (start(&network)?, Instant::now(), &mut Rng::new(args.seed));

    let mut pairs = Vec::new();
    for &from in network.ids() {
        let mut others = Vec::from_iter(reachable(&network, &peers, from));
        others.retain(|&to| to != from);
        rng.shuffle(&mut others);
        pairs.extend(others.into_iter().take(PARTNERS).map(|to| (from, to)));
    }
    let before = exchange(&mut peers, &pairs, "Hello", clock)?;

    // The smallest id is the root. Its socket closes, and nobody is told. Many old labels would work
    // until its death is noticed, so wait for that.
    let (root, _) = peers.pop_first().expect("a network with nodes");
    let deadline = clock.elapsed() + PATIENCE;
    run_while(&mut peers, clock, |peer| peer.root() == root && clock.elapsed() < deadline)?;
    pairs.retain(|&(from, to)| reachable(&network, &peers, from).contains(&to));
    let after = exchange(&mut peers, &pairs, "Hello again", clock)?;

    let (sent, delivered) = (before.sent + after.sent, before.delivered + after.delivered);
    let killed = input.legend.name(root);
    let json = serde_json::json!({
        "nodes": nodes, "sent": sent, "delivered": delivered,
        "killed": killed, "before": before, "after": after,
    });
    let [before, after] = [before, after].map(|Exchange { sent, delivered, lookups, seconds }| {
        format!(
            "{delivered} of {sent} messages delivered in {seconds:.1} s, with {lookups} lookups"
        )
    });
    let killed = output::printable(&killed);
    let text = format!("From a cold start: {before}\nAfter the root {killed} dies: {after}");
    output::print(&if args.json { json.to_string() } else { text })?;
    Ok(delivered == sent)
}

fn main() -> ExitCode {
    exit_code(run(&Args::parse()))
}
