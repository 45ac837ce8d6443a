//! Nodes of a [`UdpMesh`] find each other by id and exchange messages, before and after a root dies.
//! Each has a socket and a thread. `serve` is all that one node does; the rest starts them, and counts.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::net::Ipv4Addr;
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use clap::Parser;
use serde::Serialize;
use ss_core::net::{Key, Keys};
use ss_core::{Network, NodeId, Rng};
use ss_examples::input::NetworkArgs;
use ss_examples::{Failure, exit_code, output};
use ss_mst::mesh::{Event, UdpMesh, randomness};

/// Each node takes a thread and a file descriptor, and may be a peer of all others.
const MAX_NODES: usize = 256;

/// How many others each node writes to.
const PARTNERS: usize = 4;

/// How often a node looks whether the others have finished.
const POLL: Duration = Duration::from_millis(20);

/// Gives each node a UDP socket on loopback, and lets it write to a few others by their ids. Then
/// the root of the first tree dies, and at that moment the survivors write to their partners again.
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
    /// The probability that a node drops a datagram instead of sending it
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = ss_examples::probability, allow_negative_numbers = true)]
    loss: f64,
    /// Print one JSON object: sent, delivered, nodes and the node killed; and for before and after
    /// the sent, delivered, lookups, seconds, and slowest, the most seconds from a send to its arrival
    #[arg(long)]
    json: bool,
}

type Peers = BTreeMap<NodeId, UdpMesh>;

#[derive(Serialize)]
struct Exchange {
    sent: usize,
    delivered: usize,
    lookups: u64,
    seconds: f64,
    /// The longest time from a send to its arrival.
    slowest: f64,
}

fn start(network: &Network, loss: f64) -> Result<Peers, Failure> {
    let (keys, mut peers) = (Keys::new(Key::new(randomness())), Peers::new());
    for &id in network.ids() {
        let mut mesh = UdpMesh::bind((Ipv4Addr::LOCALHOST, 0), id, keys.clone())
            .map_err(|error| format!("cannot open a socket for each node: {error}"))?;
        mesh.set_loss(loss);
        for earlier in network.neighbor_ids(id).filter_map(|neighbor| peers.get(&neighbor)) {
            mesh.join(earlier.local_addr())?;
        }
        peers.insert(id, mesh);
    }
    Ok(peers)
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

/// Runs one node until no message of any node is `unfinished`. Returns when each with this `text` came.
fn serve(mesh: &mut UdpMesh, text: &str, unfinished: &AtomicUsize) -> io::Result<Vec<Instant>> {
    let mut arrivals = Vec::new();
    loop {
        // If one node gives up, the others must not wait for it.
        match mesh.next_event(POLL).inspect_err(|_| unfinished.store(0, Ordering::Relaxed))? {
            Some(Event::Message { bytes, .. }) if bytes == text.as_bytes() => {
                arrivals.push(Instant::now())
            }
            Some(Event::Delivered(_) | Event::Failed(_)) => {
                _ = unfinished
                    .fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
            }
            None if unfinished.load(Ordering::Relaxed) == 0 => return Ok(arrivals),
            _ => {}
        }
    }
}

/// Sends a message for each pair, and runs the nodes until all have their outcome. They begin at
/// once, whether or not the trees are ready.
fn exchange(
    peers: &mut Peers,
    pairs: &[(NodeId, NodeId)],
    text: &str,
) -> Result<Exchange, Failure> {
    let lookups =
        |peers: &Peers| peers.values().map(|peer| peer.mesh().counts().lookups).sum::<u64>();
    let (began, lookups_before) = (Instant::now(), lookups(peers));
    for (from, to) in pairs {
        peers.get_mut(from).expect("a running node").send(*to, text.as_bytes())?;
    }
    let unfinished = &AtomicUsize::new(pairs.len());
    let arrivals = std::thread::scope(|scope| {
        let threads = Vec::from_iter(
            peers.values_mut().map(|mesh| scope.spawn(|| serve(mesh, text, unfinished))),
        );
        threads
            .into_iter()
            .map(|thread| thread.join().expect("no node panics"))
            .collect::<io::Result<Vec<_>>>()
    })?
    .concat();
    Ok(Exchange {
        sent: pairs.len(),
        delivered: arrivals.len(),
        lookups: lookups(peers) - lookups_before,
        seconds: began.elapsed().as_secs_f64(),
        slowest: arrivals.into_iter().max().map_or(0.0, |last| (last - began).as_secs_f64()),
    })
}

fn run(args: &Args) -> Result<bool, Failure> {
    let input = args.network.load(args.seed, false)?.into_exact();
    let network = input.network.unweighted();
    let nodes = network.node_count();
    if !(1..=MAX_NODES).contains(&nodes) {
        return Err(format!("the network has {nodes} nodes; give 1 to {MAX_NODES}").into());
    }
    let (mut peers, rng) = (start(&network, args.loss)?, &mut Rng::new(args.seed));

    let mut pairs = Vec::new();
    for &from in network.ids() {
        let mut others = Vec::from_iter(reachable(&network, &peers, from));
        others.retain(|&to| to != from);
        rng.shuffle(&mut others);
        pairs.extend(others.into_iter().take(PARTNERS).map(|to| (from, to)));
    }
    let before = exchange(&mut peers, &pairs, "Hello")?;

    // The smallest id is the root of the first tree. Its socket closes, and nobody is told.
    let (root, _) = peers.pop_first().expect("a network with nodes");
    pairs.retain(|&(from, to)| reachable(&network, &peers, from).contains(&to));
    let after = exchange(&mut peers, &pairs, "Hello again")?;

    let (sent, delivered) = (before.sent + after.sent, before.delivered + after.delivered);
    let killed = input.legend.name(root);
    let json = serde_json::json!({
        "nodes": nodes, "sent": sent, "delivered": delivered,
        "killed": killed, "before": before, "after": after,
    });
    let [before, after] = [before, after].map(|Exchange { sent, delivered, lookups, seconds, slowest }| {
        format!(
            "{delivered} of {sent} messages delivered in {seconds:.1} s, with {lookups} lookups; the slowest took {slowest:.2} s"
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
