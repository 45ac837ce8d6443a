//! A mesh on a generated network in virtual time, with a key and the default timers, and the record of
//! what is sent on it. Links take 1 ms. Nobody is told of a fault.

use std::collections::{BTreeSet, HashMap, VecDeque};
use std::time::Duration;

use nca_label::LabelledState;
use ss_core::net::{Conditions, Config, Key, Keys};
use ss_core::{Network, NodeId, Rng, is_legitimate};
use ss_mst::mesh::{Event, Mesh, VirtualMesh, trees};

pub const SECOND: Duration = Duration::from_secs(1);

/// Each node's address is its id.
pub struct Testbed {
    pub net: VirtualMesh<NodeId>,
    pub network: Network,
    pub rng: Rng,
    tree_count: u8,
    conditions: Conditions,
    cut: BTreeSet<(NodeId, NodeId)>,
    /// When each node crashed or rebooted.
    struck_at: HashMap<NodeId, Vec<Duration>>,
    /// Each running node's connected part, named by one of its nodes; `None` after a change.
    parts: Option<HashMap<NodeId, NodeId>>,
    /// A message's bytes are its index here.
    pub records: Vec<Record>,
}

/// A message, or a broadcast.
pub struct Record {
    pub sent_at: Duration,
    pub from: NodeId,
    /// Each node that it is for and that was connected to the sender, and how long it took to get there.
    pub delays: HashMap<NodeId, Option<Duration>>,
}

impl Testbed {
    /// The mesh at rest.
    pub fn new(network: Network, tree_count: u8, conditions: Conditions, seed: u64) -> Self {
        let (cut, struck_at, parts, records) = Default::default();
        let (net, rng) = (VirtualMesh::new(conditions.clone(), seed), Rng::new(seed));
        let mut this =
            Self { net, network, rng, tree_count, conditions, cut, struck_at, parts, records };
        this.network.ids().to_vec().into_iter().for_each(|id| this.boot(id));
        while !this.is_legitimate() {
            assert!(this.net.now() < 100 * SECOND, "the trees do not settle");
            this.run_for(SECOND);
        }
        // Until the nodes have looked for twins.
        this.run_for(8 * SECOND);
        this
    }

    fn is_legitimate(&self) -> bool {
        let states = Vec::from_iter(self.meshes().map(|mesh| mesh.node().state().clone()));
        is_legitimate(&trees(self.tree_count, &[]), &self.network.map_weights(|()| 1), &states)
    }

    pub fn meshes(&self) -> impl Iterator<Item = &Mesh<NodeId>> {
        self.network.ids().iter().filter_map(|id| self.net.get(id))
    }

    pub fn root(&self, tree: usize) -> NodeId {
        self.meshes().next().expect("a running node").node().state().get(tree).label().root()
    }

    /// Starts the node afresh, whether or not it runs.
    pub fn boot(&mut self, id: NodeId) {
        let (protocol, keys) = (trees(self.tree_count, &[]), Keys::new(Key::new([1; 32])));
        let mut mesh = Mesh::running(protocol, Config::mesh(), id, keys, self.net.randomness());
        self.network.neighbor_ids(id).for_each(|neighbor| mesh.join(neighbor));
        self.crash(id);
        self.net.insert(id, mesh);
    }

    pub fn crash(&mut self, id: NodeId) {
        if self.net.remove(&id).is_some() {
            self.struck_at.entry(id).or_default().push(self.net.now());
        }
        self.parts = None;
    }

    pub fn set_cut(&mut self, (a, b): (NodeId, NodeId), is_cut: bool) {
        let conditions = if is_cut { Conditions::new().loss(1.0) } else { self.conditions.clone() };
        self.net.set_link_conditions(a, b, conditions);
        let link = (a.min(b), a.max(b));
        _ = if is_cut { self.cut.insert(link) } else { self.cut.remove(&link) };
        self.parts = None;
    }

    pub fn works(&self, a: NodeId, b: NodeId) -> bool {
        self.net.get(&a).and(self.net.get(&b)).is_some()
            && !self.cut.contains(&(a.min(b), a.max(b)))
    }

    /// The hops from `start` to each node that working links connect it to.
    pub fn distances_from(&self, start: NodeId) -> HashMap<NodeId, u32> {
        let (mut distances, mut queue) =
            (HashMap::from([(start, 0)]), VecDeque::from([(start, 0)]));
        while let Some((node, distance)) = queue.pop_front() {
            for neighbor in self.network.neighbor_ids(node).filter(|&other| self.works(node, other))
            {
                distances.entry(neighbor).or_insert_with(|| {
                    queue.push_back((neighbor, distance + 1));
                    distance + 1
                });
            }
        }
        distances
    }

    fn are_connected(&mut self, a: NodeId, b: NodeId) -> bool {
        let parts = self.parts.take().unwrap_or_else(|| {
            let mut parts = HashMap::new();
            for id in self.meshes().map(|mesh| mesh.node().id()) {
                if !parts.contains_key(&id) {
                    parts.extend(self.distances_from(id).into_keys().map(|member| (member, id)));
                }
            }
            parts
        });
        let parts = self.parts.insert(parts);
        parts.get(&a).is_some_and(|part| parts.get(&b) == Some(part))
    }

    pub fn any_node(&mut self) -> NodeId {
        *self.rng.pick(self.network.ids()).expect("a network with nodes")
    }

    pub fn any_pair(&mut self) -> (NodeId, NodeId) {
        let pairs = std::iter::repeat_with(|| (self.any_node(), self.any_node()));
        pairs.into_iter().find(|(from, to)| from != to).expect("an endless search")
    }

    /// Sends a message if its ends run and are connected, and returns its index.
    pub fn send(&mut self, (from, to): (NodeId, NodeId)) -> Option<usize> {
        let index = self.are_connected(from, to).then_some(self.records.len())?;
        let sent = self.net.with(&from, |mesh, now| mesh.send(to, &index.to_le_bytes(), now))?;
        sent.expect("room in the queue");
        self.records.push(Record {
            sent_at: self.net.now(),
            from,
            delays: HashMap::from([(to, None)]),
        });
        Some(index)
    }

    /// Broadcasts if `from` runs, and returns the index.
    pub fn broadcast(&mut self, from: NodeId) -> Option<usize> {
        let index = self.records.len();
        let sent = self.net.with(&from, |mesh, now| mesh.broadcast(&index.to_le_bytes(), now))?;
        sent.expect("room in the queue");
        let others = self.network.ids().to_vec().into_iter().filter(|&id| id != from);
        let delays =
            others.filter(|&id| self.are_connected(from, id)).map(|id| (id, None)).collect();
        self.records.push(Record { sent_at: self.net.now(), from, delays });
        Some(index)
    }

    pub fn run_for(&mut self, time: Duration) {
        self.net.run_for(time, |now, at, event| {
            if let Event::Message { bytes, .. } | Event::Broadcast { bytes, .. } = event {
                let record =
                    &mut self.records[usize::from_le_bytes(bytes.try_into().expect("an index"))];
                if let Some(delay) = record.delays.get_mut(at) {
                    delay.get_or_insert(now - record.sent_at);
                }
            }
        });
    }

    /// The delays of the messages with these indices; `None` for each that never arrived. Those are
    /// left out of which an end stopped within `horizon`, whether or not they had arrived by then.
    pub fn delays(&self, indices: &[usize], horizon: Duration) -> Vec<Option<Duration>> {
        let of_record = |record: &Record| {
            let span = record.sent_at..=record.sent_at + horizon;
            let lives = |id| {
                self.struck_at.get(id).is_none_or(|times| !times.iter().any(|at| span.contains(at)))
            };
            let counted = record.delays.iter().filter(|(to, _)| lives(to) && lives(&record.from));
            Vec::from_iter(counted.map(|(_, &delay)| delay))
        };
        indices.iter().flat_map(|&index| of_record(&self.records[index])).collect()
    }

    /// How many of a hundred arrived within `horizon`.
    pub fn percent_within(&self, indices: &[usize], horizon: Duration) -> f64 {
        let delays = self.delays(indices, horizon);
        let in_time = delays.iter().flatten().filter(|&&delay| delay <= horizon).count();
        100.0 * in_time as f64 / delays.len() as f64
    }

    /// The sum of `count` over the running nodes.
    pub fn total(&self, count: impl Fn(&Mesh<NodeId>) -> u64) -> f64 {
        self.meshes().map(count).sum::<u64>() as f64
    }
}
