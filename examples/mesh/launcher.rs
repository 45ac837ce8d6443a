//! Starts the nodes, tells each its neighbours, and from then on only watches.

use std::collections::BTreeMap;
use std::io::BufRead;
use std::net::SocketAddr;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread;
use std::time::{Duration, Instant};

use serde::{Serialize, de::DeserializeOwned};
use ss_core::io::Decimal;
use ss_core::sim::Simulator;
use ss_core::{Network, NodeId, is_legitimate};
use ss_examples::children::{Child, Started};
use ss_examples::input::{Input, NetworkArgs};
use ss_examples::report::TreeReport;
use ss_examples::{Failure, check_limits, output};
use ss_mst::MstAlgorithm;

use crate::Common;
use crate::keys::Secrets;
use crate::limits::check_room_for;
use crate::node::{Orders, Report};
use crate::peers::Peer;

/// The reports come at different times, so they must agree for this long to be believed.
const HOLD: Duration = Duration::from_millis(500);

#[derive(clap::Args)]
pub struct LaunchArgs {
    #[command(flatten)]
    pub network: NetworkArgs,
    #[command(flatten)]
    pub common: Common,
    /// Once the tree is right, kill this node's process and wait again
    #[arg(long, value_name = "NAME")]
    kill: Option<String>,
    /// Then start the killed node anew and wait once more
    #[arg(long, requires = "kill")]
    restart: bool,
    /// How long each wait may take
    #[arg(long, value_name = "SECONDS", default_value_t = 120)]
    timeout: u32,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Summary {
    #[serde(flatten)]
    tree: TreeReport,
    /// Those dropped on purpose included.
    datagrams: u64,
    /// For each wait, the time until the tree was right.
    seconds: Vec<f64>,
}

/// A line from the process at this place in `Mesh::processes`; `None` when it has ended.
type Message = (usize, Option<String>);

struct Process<S> {
    id: NodeId,
    /// `None` once killed.
    child: Option<Child>,
    report: Option<Report<S>>,
}

struct Mesh<'a, A: MstAlgorithm> {
    algorithm: A,
    roots: &'a [NodeId],
    args: &'a LaunchArgs,
    secrets: Secrets,
    processes: Vec<Process<A::State>>,
    addresses: BTreeMap<NodeId, SocketAddr>,
    messages: (Sender<Message>, Receiver<Message>),
}

pub fn run<A: MstAlgorithm<Weight = Decimal, State: Serialize + DeserializeOwned>>(
    algorithm: A,
    input: &Input<Decimal>,
    roots: &[NodeId],
    args: &LaunchArgs,
) -> Result<bool, Failure> {
    let (whole, victim) =
        (&input.network, args.kill.as_deref().map(|name| input.node("--kill", name)).transpose()?);
    check_room_for(whole.node_count())?;
    check_limits(&algorithm, whole, &input.legend)?;
    let mut mesh = Mesh {
        algorithm,
        roots,
        args,
        secrets: Secrets::read(&args.common.key_files)?,
        processes: Vec::new(),
        addresses: BTreeMap::new(),
        messages: channel(),
    };
    mesh.start(whole.ids(), whole)?;
    let mut network = whole.clone();
    let mut waits = vec![mesh.wait(&network)?];

    if let Some(victim) = victim.filter(|_| waits[0].is_some()) {
        mesh.processes
            .iter_mut()
            .filter(|process| process.id == victim)
            .for_each(|process| process.child = None);
        let links = whole
            .links()
            .filter(|&(a, b, _)| a != victim && b != victim)
            .map(|(a, b, &weight)| (a, b, weight));
        network = Network::new(whole.ids().iter().copied().filter(|&id| id != victim), links)?;
        check_limits(&mesh.algorithm, &network, &input.legend)
            .map_err(|error| format!("after --kill, {error}"))?;
        waits.push(mesh.wait(&network)?);
        if args.restart && waits[1].is_some() {
            mesh.start(&[victim], whole)?;
            network = whole.clone();
            waits.push(mesh.wait(&network)?);
        }
    }

    let states = mesh.states(&network);
    let datagrams = mesh
        .processes
        .iter()
        .flat_map(|process| &process.report)
        .map(|report| report.datagrams)
        .sum();
    drop(mesh.processes);
    let mut tree = TreeReport::read(
        &Simulator::builder(mesh.algorithm, network).build_from(states)?,
        &input.legend,
    );
    tree.stabilized &= waits.iter().all(Option::is_some);
    let summary = Summary {
        tree,
        datagrams,
        seconds: waits.iter().flatten().map(|time| time.as_millis() as f64 / 1e3).collect(),
    };
    let text = || {
        format!(
            "{}\n{} processes, {datagrams} datagrams; seconds to a right tree: {:?}",
            summary.tree.text(),
            summary.tree.nodes,
            summary.seconds
        )
    };
    output::print(&if args.json { serde_json::to_string(&summary)? } else { text() })?;
    Ok(summary.tree.stabilized)
}

impl<A: MstAlgorithm<Weight = Decimal, State: DeserializeOwned>> Mesh<'_, A> {
    /// Starts a process for each of `ids`; one that ran before gets its old port again.
    fn start(&mut self, ids: &[NodeId], network: &Network<Decimal>) -> Result<(), Failure> {
        let Common {
            algorithm,
            loss,
            seed,
            agree_weights,
            max_datagram,
            measure_links,
            key_files: _,
        } = &self.args.common;
        let (first, agree) =
            (self.processes.len(), if *agree_weights { " --agree-weights" } else { "" });
        let measure = if *measure_links { " --measure-links" } else { "" };
        let roots: String = self.roots.iter().map(|root| format!(" --root {root}")).collect();
        for &id in ids {
            let bind = self.addresses.get(&id).map_or("127.0.0.1:0".into(), SocketAddr::to_string);
            let arguments = format!(
                "node --launched --id {id} --bind {bind} --algorithm {} --loss {loss} --seed {seed} --max-datagram {max_datagram}{agree}{measure}{roots}",
                algorithm.variant.name()
            );
            let Started { child, address, output } = Child::start(arguments.split(' '))?;
            let (place, sender) = (self.processes.len(), self.messages.0.clone());
            let mut lines = output.lines().map_while(Result::ok).map(Some).chain([None]);
            thread::Builder::new()
                .spawn(move || lines.try_for_each(|line| sender.send((place, line))))?;
            self.processes.push(Process { id, child: Some(child), report: None });
            self.addresses.insert(id, address);
        }
        for Process { id, child, .. } in &mut self.processes[first..] {
            let links = network.index_of(*id).into_iter().flat_map(|node| network.neighbors(node));
            let peer = |(node, &weight)| Peer {
                id: network.id(node),
                address: self.addresses[&network.id(node)],
                weight,
            };
            let orders = Orders { peers: links.map(peer).collect(), secrets: self.secrets.clone() };
            child.as_mut().map_or(Ok(()), |child| child.order(&orders))?;
        }
        Ok(())
    }

    /// The last state that each node has reported; the clean one until it has.
    fn states(&self, network: &Network<Decimal>) -> Vec<A::State> {
        let running = self.processes.iter().filter(|process| process.child.is_some());
        let reported: BTreeMap<_, _> = running
            .filter_map(|process| Some((process.id, &process.report.as_ref()?.state)))
            .collect();
        let state = |id: &NodeId| {
            reported.get(id).map_or_else(|| self.algorithm.clean_state(*id), |&state| state.clone())
        };
        network.ids().iter().map(state).collect()
    }

    /// How long it took until the states were legitimate for `network`, unless the time ran out.
    fn wait(&mut self, network: &Network<Decimal>) -> Result<Option<Duration>, Failure> {
        let (started, mut right_since) = (Instant::now(), None);
        while right_since.is_some()
            || started.elapsed() < Duration::from_secs(self.args.timeout.into())
        {
            thread::sleep(Duration::from_millis(20));
            for (place, line) in self.messages.1.try_iter() {
                let process = &mut self.processes[place];
                match line {
                    _ if process.child.is_none() => {}
                    Some(line) => {
                        process.report = serde_json::from_str(&line).ok().or(process.report.take())
                    }
                    None => {
                        return Err(format!(
                            "the process of node {} has ended unasked",
                            process.id
                        )
                        .into());
                    }
                }
            }
            let is_right = is_legitimate(&self.algorithm, network, &self.states(network));
            right_since = is_right.then(|| right_since.unwrap_or(started.elapsed()));
            if right_since.is_some_and(|since| started.elapsed() >= since + HOLD) {
                return Ok(right_since);
            }
        }
        Ok(None)
    }
}
