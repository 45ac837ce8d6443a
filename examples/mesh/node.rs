//! One node: a socket and a clock around `ss_core::net::Node`.

use std::collections::HashMap;
use std::io::Write;
use std::net::{SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use ss_core::io::Decimal;
use ss_core::net::{Config, Node};
use ss_core::{Algorithm, NodeId, Rng};
use ss_examples::Failure;
use ss_examples::children::await_orders;
use ss_mst::MstAlgorithm;

use crate::Common;

/// How often a node says what it holds, if that has changed.
const REPORT_EVERY: Duration = Duration::from_millis(25);

#[derive(clap::Args)]
pub struct NodeArgs {
    /// This node's id, unique in the network
    #[arg(long)]
    id: u64,
    /// The address to listen on; to be reached from other hosts, give one of this host's
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0")]
    bind: SocketAddr,
    /// A link, such as 7,127.0.0.1:4007,2.5; the other end must give the same weight
    #[arg(long = "neighbor", value_name = "ID,ADDRESS,WEIGHT", value_parser = parse_peer)]
    neighbors: Vec<Peer>,
    /// Stop after this long [default: never]
    #[arg(long, value_name = "SECONDS")]
    stop_after: Option<u32>,
    /// Take the neighbours from a launcher, report to it, and end with it
    #[arg(long, hide = true)]
    launched: bool,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Peer {
    pub id: NodeId,
    pub address: SocketAddr,
    pub weight: Decimal,
}

/// What a launched node prints, one to a line.
#[derive(Serialize, Deserialize)]
pub struct Report<S> {
    pub state: S,
    pub datagrams: u64,
}

/// What to add to the line that describes a state.
type Warning<A> = fn(&<A as Algorithm>::State) -> &'static str;

fn parse_peer(text: &str) -> Result<Peer, Failure> {
    let [id, address, weight] = text.split(',').collect::<Vec<_>>()[..] else {
        return Err("write ID,ADDRESS,WEIGHT".into());
    };
    Ok(Peer {
        id: NodeId(id.parse().map_err(|_| format!("the id {id:?} is not a whole number"))?),
        address: address
            .to_socket_addrs()
            .ok()
            .and_then(|mut all| all.next())
            .ok_or(format!("{address:?} is not a HOST:PORT"))?,
        weight: weight.parse().map_err(|error| format!("the weight {weight:?} {error}"))?,
    })
}

fn addresses_of(
    peers: &[Peer],
    own: NodeId,
    bound: SocketAddr,
) -> Result<HashMap<NodeId, SocketAddr>, Failure> {
    let mut addresses = HashMap::new();
    for &Peer { id, address, .. } in peers {
        if id == own || addresses.insert(id, address).is_some() {
            return Err(
                format!("--neighbor: the id {id} is this node's own, or is given twice").into()
            );
        }
        if bound.ip().is_loopback() && !address.ip().is_loopback()
            || bound.is_ipv4() && address.is_ipv6()
        {
            return Err(format!(
                "--neighbor: {address} cannot be reached from {bound}; give another --bind"
            )
            .into());
        }
    }
    Ok(addresses)
}

pub fn run<A: MstAlgorithm<Weight = Decimal, State: Serialize + DeserializeOwned>>(
    algorithm: A,
    args: &NodeArgs,
    warning: Warning<A>,
) -> Result<bool, Failure> {
    let socket = UdpSocket::bind(args.bind)
        .map_err(|error| format!("cannot listen on {}: {error}", args.bind))?;
    let (id, bound) = (NodeId(args.id), socket.local_addr()?);
    let peers: Vec<Peer> =
        if args.launched { await_orders(bound)? } else { args.neighbors.clone() };
    let addresses = addresses_of(&peers, id, bound)?;
    if !args.launched {
        eprintln!("node {id} listens on {bound}");
    }

    let config =
        Config::new().heartbeat(Duration::from_millis(400)).timeout(Duration::from_secs(2));
    let mut node = Node::new(algorithm, id, config);
    peers.iter().for_each(|peer| node.set_link(peer.id, peer.weight, Duration::ZERO));

    let (started, mut rng) = (Instant::now(), Rng::new(args.common.seed ^ args.id.rotate_left(32)));
    let end = args.stop_after.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.into()));
    let (mut buffer, mut last_line, mut next_report) =
        (vec![0; 65_536], String::new(), Duration::ZERO);
    while started.elapsed() < end {
        let now = started.elapsed();
        node.handle_timeout(now);
        while let Some(transmit) = node.poll_transmit(now) {
            if !rng.chance(args.common.loss) {
                // A datagram that cannot be sent is one more that is lost.
                let _ = socket.send_to(&transmit.datagram, addresses[&transmit.to]);
            }
        }
        if now >= next_report {
            next_report = now + REPORT_EVERY;
            let line = describe(&node, args.launched, warning)?;
            if line != last_line && writeln!(std::io::stdout(), "{line}").is_err() {
                break;
            }
            last_line = line;
        }
        let deadline =
            node.poll_timeout().map_or(next_report, |deadline| deadline.min(next_report));
        socket
            .set_read_timeout(Some(deadline.saturating_sub(now).max(Duration::from_micros(100))))?;
        // An error is the deadline passing, or word that a neighbour's port is closed.
        if let Ok(length) = socket.recv(&mut buffer) {
            node.handle_datagram(&buffer[..length], started.elapsed());
        }
    }
    Ok(true)
}

fn describe<A: MstAlgorithm<State: Serialize>>(
    node: &Node<A>,
    for_launcher: bool,
    warning: Warning<A>,
) -> Result<String, Failure> {
    let state = node.state();
    if for_launcher {
        return Ok(serde_json::to_string(&Report { state, datagrams: node.traffic().sent })?);
    }
    let parent = A::parent(state).map_or("none".into(), |parent| parent.to_string());
    let links: Vec<NodeId> = node.neighbors().map(|neighbor| neighbor.id).collect();
    Ok(format!("parent {parent}, label {}, links up {links:?}{}", A::label(state), warning(state)))
}
