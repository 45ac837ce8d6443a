//! One node: a socket and a clock around `ss_core::net::Node`.

use std::io::{self, Write};
use std::net::{SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use ss_core::io::Decimal;
use ss_core::net::udp::{Socket, canonical};
use ss_core::net::{Addresses, Config, Node};
use ss_core::{Algorithm, NodeId, Rng};
use ss_examples::Failure;
use ss_examples::children::await_orders;
use ss_mst::MstAlgorithm;

use crate::Common;
use crate::keys::Secrets;
use crate::log::Log;
use crate::peers::{self, Named, Peer};

/// How often a node says what it holds, if that has changed.
const REPORT_EVERY: Duration = Duration::from_millis(25);

const TIMEOUT: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
pub struct NodeArgs {
    /// This node's id, unique in the network
    #[arg(long)]
    id: u64,
    /// The address to listen on; to be reached from other hosts, give one of this host's
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:0")]
    bind: SocketAddr,
    /// A link, such as 7,127.0.0.1:4007,2.5; the other end must give the same weight, unless
    /// both have --agree-weights
    #[arg(long = "neighbor", value_name = "ID,ADDRESS,WEIGHT", value_parser = peers::parse)]
    neighbors: Vec<Named>,
    /// Stop after this long [default: never]
    #[arg(long, value_name = "SECONDS")]
    stop_after: Option<u32>,
    /// How often to print each link's figures; they are also printed at the end
    #[arg(long, value_name = "SECONDS", default_value_t = 60, value_parser = clap::value_parser!(u32).range(1..))]
    figures_every: u32,
    /// Take the neighbours from a launcher, report to it, and end with it
    #[arg(long, hide = true)]
    launched: bool,
    #[command(flatten)]
    pub common: Common,
}

/// What a node must know besides its flags; a launcher sends it.
#[derive(Serialize, Deserialize)]
pub struct Orders {
    pub peers: Vec<Peer>,
    pub secrets: Secrets,
}

/// What a launched node prints, one to a line.
#[derive(Serialize, Deserialize)]
pub struct Report<S> {
    pub state: S,
    pub datagrams: u64,
}

/// What can be amiss with an algorithm although its links work.
pub struct Warnings<A: Algorithm> {
    /// What to add to the line that describes a state.
    pub of_state: fn(&A::State) -> &'static str,
    /// What also occurs during a repair, and so is told only if it lasts for a timeout.
    pub if_lasting: fn(&Node<A>) -> Option<String>,
}

impl<A: Algorithm> Warnings<A> {
    pub const NONE: Self = Self { of_state: |_| "", if_lasting: |_| None };
}

pub fn run<A: MstAlgorithm<Weight = Decimal, State: Serialize + DeserializeOwned>>(
    algorithm: A,
    args: &NodeArgs,
    warnings: Warnings<A>,
) -> Result<bool, Failure> {
    let id = NodeId(args.id);
    let given = Orders {
        peers: peers::resolve(&args.neighbors, id, args.bind)?,
        secrets: Secrets::read(&args.common.key_files)?,
    };
    let mut socket = UdpSocket::bind(args.bind)
        .and_then(Socket::new)
        .map_err(|error| format!("cannot listen on {}: {error}", args.bind))?;
    let bound = socket.local_addr();
    let orders = if args.launched { await_orders(bound)? } else { given };
    if !args.launched {
        eprintln!("node {id} listens on {bound}");
    }
    let mut node = set_up(algorithm, id, &args.common, &orders)?;
    let mut addresses = Addresses::new();
    orders.peers.iter().for_each(|peer| addresses.insert(peer.id, canonical(peer.address)));
    let mut log = Log::new(id, args.launched);

    let (started, mut rng) = (Instant::now(), Rng::new(args.common.seed ^ args.id.rotate_left(32)));
    let end = args.stop_after.map_or(Duration::MAX, |seconds| Duration::from_secs(seconds.into()));
    let (mut last_line, mut next_report) = (String::new(), Duration::ZERO);
    let figures_every = Duration::from_secs(args.figures_every.into());
    let (mut next_figures, mut source) = (figures_every, None);
    while started.elapsed() < end {
        let now = started.elapsed();
        node.handle_timeout(now);
        while let Some(transmit) = node.poll_transmit(now) {
            if !rng.chance(args.common.loss) {
                for address in addresses.destinations(transmit.to) {
                    log.sent(transmit.to, address, socket.send_to(&transmit.datagram, address));
                }
            }
        }
        while let Some(event) = node.poll_event() {
            log.event(event, source);
        }
        if now >= next_figures {
            next_figures = now + figures_every;
            log.figures(node.links(), now);
        }
        if now >= next_report {
            next_report = now + REPORT_EVERY;
            log.if_lasting((warnings.if_lasting)(&node), TIMEOUT, now);
            let line = describe(&node, args.launched, warnings.of_state)?;
            if line != last_line && writeln!(io::stdout(), "{line}").is_err() {
                break;
            }
            last_line = line;
        }
        let deadline =
            node.poll_timeout().map_or(next_report, |deadline| deadline.min(next_report));
        let received = socket
            .receive(deadline.saturating_sub(now))
            .map_err(|error| format!("cannot receive on {bound}: {error}"))?;
        source = received.map(|(_, source)| source);
        if let Some((datagram, source)) = received
            && let Some(arrival) = node.receive(datagram, started.elapsed())
        {
            if let Some(former) = addresses.note(&arrival, &source) {
                log.moved(arrival.from, former, source);
            }
            if let Some(reply) = arrival.reply {
                // If this is lost, the sender's next datagram gets another.
                _ = socket.send_to(&reply, source);
            }
        }
    }
    log.figures(node.links(), started.elapsed());
    Ok(true)
}

fn set_up<A: Algorithm<Weight = Decimal, State: Serialize + DeserializeOwned>>(
    algorithm: A,
    id: NodeId,
    common: &Common,
    orders: &Orders,
) -> Result<Node<A>, Failure> {
    let preset = if common.measure_links { Config::mesh() } else { Config::new() };
    let config = preset
        .heartbeat(Duration::from_millis(400))
        .timeout(TIMEOUT)
        .max_datagram(common.max_datagram.into());
    let mut node = Node::new(algorithm, id, config);
    if let Some(keys) = orders.secrets.keys()? {
        let mut randomness = [0; 32];
        getrandom::fill(&mut randomness)
            .map_err(|error| format!("the system gives no random numbers: {error}"))?;
        node.set_keys(keys, randomness);
    }
    if common.agree_weights {
        node.agree_on_weights();
    }
    orders.peers.iter().for_each(|peer| node.set_link(peer.id, peer.weight, Duration::ZERO));
    Ok(node)
}

fn describe<A: MstAlgorithm<State: Serialize>>(
    node: &Node<A>,
    for_launcher: bool,
    warning: fn(&A::State) -> &'static str,
) -> Result<String, Failure> {
    let state = node.state();
    if for_launcher {
        return Ok(serde_json::to_string(&Report { state, datagrams: node.traffic().sent })?);
    }
    let parent = A::parent(state).map_or("none".into(), |parent| parent.to_string());
    let links: Vec<NodeId> = node.neighbors().map(|neighbor| neighbor.id).collect();
    Ok(format!("parent {parent}, label {}, links up {links:?}{}", A::label(state), warning(state)))
}
