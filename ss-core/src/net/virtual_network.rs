use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::{fmt, ops::Add, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use super::wire::{self, Header};
use super::{Conditions, Config, Node, Traffic};
use crate::model::configuration::Uncounted;
use crate::model::legitimacy::holds_throughout;
use crate::{Corruptible, Legitimacy, Network, NetworkError, NodeId, NodeIndex, Noise, Rng};

/// [`Node`]s on seeded, unreliable links, in virtual time.
///
/// ```
/// use core::time::Duration;
/// use ss_core::net::{Conditions, Config, VirtualNetwork};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let links = Conditions::new().loss(0.3).duplication(0.3).delay(Duration::ZERO..=Duration::from_millis(40));
/// let mut net = VirtualNetwork::new(Maximum, Ring::new(8).network()?, Config::new().seed(1), links);
/// net.scramble();
///
/// let (hold, limit) = (Duration::from_secs(10), Duration::from_secs(60));
/// assert!(net.run_until_stable(hold, limit).is_some());
/// net.crash(NodeId(3))?;
/// assert!(net.run_until_stable(hold, limit).is_some());
/// # Ok::<(), ss_core::NetworkError>(())
/// ```
pub struct VirtualNetwork<A: Legitimacy> {
    algorithm: A,
    network: Network<A::Weight>,
    config: Config,
    conditions: Conditions,
    rng: Rng,
    now: Duration,
    /// `None` while crashed.
    nodes: Vec<Option<Node<A>>>,
    /// Links work only between nodes on the same side of every partition.
    sides: Vec<Vec<bool>>,
    /// What is left of the network, with the predicate's reference for it.
    working: (Network<A::Weight>, A::Reference),
    /// By time of arrival, then by order of sending.
    in_flight: BTreeMap<(Duration, u64), (NodeIndex, Vec<u8>)>,
    dispatched: u64,
    alarms: BTreeSet<(Duration, NodeIndex)>,
    alarm_of: Vec<Option<Duration>>,
    traffic_of_crashed: Traffic,
}

impl<A: Legitimacy<State: Serialize + DeserializeOwned> + Clone> VirtualNetwork<A> {
    /// Clean nodes at time zero. All chance comes from the seed in `config`.
    pub fn new(
        algorithm: A,
        network: Network<A::Weight>,
        config: Config,
        conditions: Conditions,
    ) -> Self {
        let mut this = Self {
            nodes: network.indices().map(|_| None).collect(),
            sides: vec![Vec::new(); network.node_count()],
            alarm_of: vec![None; network.node_count()],
            working: (network.clone(), algorithm.reference(&network)),
            algorithm,
            network,
            config,
            conditions,
            rng: Rng::new(config.seed),
            now: Duration::ZERO,
            in_flight: BTreeMap::new(),
            dispatched: 0,
            alarms: BTreeSet::new(),
            traffic_of_crashed: Traffic::default(),
        };
        this.network.indices().for_each(|node| this.boot(node));
        this
    }

    /// Fills every state, copy and counter with garbage, and every link with datagrams of garbage,
    /// both well-formed and not.
    pub fn scramble(&mut self)
    where
        A: Corruptible,
    {
        for at in self.network.indices() {
            let Some(mut node) = self.nodes[at.get()].take() else { continue };
            let (tag, to) = (node.tag, node.id());
            node.set_state(self.algorithm.arbitrary_state(&mut Noise::new(
                &self.network,
                at,
                self.rng.next_u64(),
            )));
            let neighbors: Vec<NodeIndex> =
                self.network.neighbors(at).map(|(neighbor, _)| neighbor).collect();
            let mut garbage = Vec::new();
            for (link, neighbor) in node.links.iter_mut().zip(neighbors) {
                let noise = &mut Noise::new(&self.network, neighbor, self.rng.next_u64());
                link.copy = Some((self.algorithm.arbitrary_state(noise), noise.any_u32()));
                (link.counter, link.heard, link.delivered) =
                    (noise.any_u32(), noise.any_u32(), Some(noise.any_u32()));
                node.revision = noise.any_u32();
                for ahead in 0..noise.rng().below(4) as u32 {
                    let [counter, revision, held] = [(); 3].map(|()| noise.any_u32());
                    let echo = link.counter.wrapping_add(ahead);
                    let header = Header {
                        tag,
                        from: link.id,
                        to,
                        counter,
                        echo,
                        revision,
                        held: Some(held),
                        wants_reply: false,
                    };
                    garbage.extend(wire::encode(header, &self.algorithm.arbitrary_state(noise)));
                }
                garbage.push(noise.rng().next_u64().to_le_bytes().to_vec());
            }
            self.nodes[at.get()] = Some(node);
            garbage.into_iter().for_each(|datagram| self.dispatch(at, datagram));
            self.set_alarm(at);
        }
    }

    /// Stops the node `id`. Its neighbours find out by its silence.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn crash(&mut self, id: NodeId) -> Result<(), NetworkError> {
        let at = self.locate(id)?;
        self.traffic_of_crashed = self.nodes[at.get()]
            .take()
            .iter()
            .map(Node::traffic)
            .fold(self.traffic_of_crashed, Add::add);
        self.set_alarm(at);
        self.update_working()
    }

    /// Starts the node `id` afresh, whether or not it had crashed.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn restart(&mut self, id: NodeId) -> Result<(), NetworkError> {
        self.crash(id)?;
        self.boot(self.locate(id)?);
        self.update_working()
    }

    /// Loses all that is sent between `side` and the rest, until [`heal`](Self::heal).
    ///
    /// # Errors
    /// If `side` has an unknown node.
    pub fn partition(&mut self, side: &[NodeId]) -> Result<(), NetworkError> {
        let side = side.iter().map(|&id| self.locate(id)).collect::<Result<BTreeSet<_>, _>>()?;
        for (at, sides) in self.network.indices().zip(&mut self.sides) {
            sides.push(side.contains(&at));
        }
        self.update_working()
    }

    /// Ends all partitions.
    pub fn heal(&mut self) {
        self.sides.iter_mut().for_each(Vec::clear);
        self.update_working().expect("a part of a network is a network");
    }

    /// Changes how the links behave from now on.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        self.conditions = conditions;
    }

    /// Lets `time` pass.
    pub fn run_for(&mut self, time: Duration) {
        let end = self.now.saturating_add(time);
        while self.next_event(end).is_some() {}
    }

    /// Runs until the states have been legitimate for `hold` without a break, and returns how long
    /// it was until that stretch began; `None` if it had not begun after `limit`.
    ///
    /// With garbage still in the copies, a moment of legitimacy means little: let `hold` exceed the
    /// timeout. With a `limit` of zero this tests that the states stay legitimate.
    pub fn run_until_stable(&mut self, hold: Duration, limit: Duration) -> Option<Duration> {
        let start = self.now;
        let mut since = self.is_legitimate().then_some(start);
        loop {
            let end = since.map_or(start.saturating_add(limit), |since| since.saturating_add(hold));
            match self.next_event(end) {
                None => return since.map(|since| since - start),
                Some(true) => since = self.is_legitimate().then(|| since.unwrap_or(self.now)),
                Some(false) => {}
            }
        }
    }

    /// Whether the states of the running nodes are legitimate for the
    /// [network that works](Self::network).
    pub fn is_legitimate(&self) -> bool {
        let (network, reference) = &self.working;
        let states: Vec<&A::State> = self.nodes.iter().flatten().map(Node::state).collect();
        let source = Uncounted::new(&self.algorithm, network, |node| states[node.get()]);
        holds_throughout(&self.algorithm, reference, source.configuration())
    }

    /// The network without crashed nodes and partitioned links.
    pub fn network(&self) -> &Network<A::Weight> {
        &self.working.0
    }

    /// The node `id`, if it exists and runs.
    pub fn node(&self, id: NodeId) -> Option<&Node<A>> {
        self.nodes[self.network.index_of(id)?.get()].as_ref()
    }

    /// The virtual time.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// The counts of all nodes together.
    pub fn traffic(&self) -> Traffic {
        self.nodes.iter().flatten().map(Node::traffic).fold(self.traffic_of_crashed, Add::add)
    }

    /// Handles the next event up to `end` and says whether a node moved, or else goes to `end`.
    fn next_event(&mut self, end: Duration) -> Option<bool> {
        let arrival = self.in_flight.first_key_value().map(|(&(time, _), &(to, _))| (time, to));
        let next = arrival.into_iter().chain(self.alarms.first().copied()).min();
        let Some((now, at)) = next.filter(|&(time, _)| time <= end) else {
            self.now = self.now.max(end);
            return None;
        };
        self.now = now;
        let datagram = (next == arrival).then(|| self.in_flight.pop_first()).flatten();
        let Some(node) = &mut self.nodes[at.get()] else { return Some(false) };

        let moves_before = node.traffic().moves;
        if let Some((_, (_, datagram))) = datagram {
            node.handle_datagram(&datagram, now);
        }
        node.handle_timeout(now);
        let moved = node.traffic().moves != moves_before;
        for transmit in Vec::from_iter(core::iter::from_fn(|| node.poll_transmit(now))) {
            if let Some(to) = self
                .network
                .index_of(transmit.to)
                .filter(|to| self.sides[to.get()] == self.sides[at.get()])
            {
                for _ in 0..self.conditions.draw_arrivals(&mut self.rng) {
                    self.dispatch(to, transmit.datagram.clone());
                }
            }
        }
        self.set_alarm(at);
        Some(moved)
    }

    fn dispatch(&mut self, to: NodeIndex, datagram: Vec<u8>) {
        self.dispatched += 1;
        let arrival = self.now.saturating_add(self.conditions.draw_delay(&mut self.rng));
        self.in_flight.insert((arrival, self.dispatched), (to, datagram));
    }

    fn set_alarm(&mut self, at: NodeIndex) {
        let alarm = self.nodes[at.get()]
            .as_ref()
            .and_then(Node::poll_timeout)
            .map(|time| time.max(self.now));
        if let Some(old) = core::mem::replace(&mut self.alarm_of[at.get()], alarm) {
            self.alarms.remove(&(old, at));
        }
        self.alarms.extend(alarm.map(|time| (time, at)));
    }

    fn boot(&mut self, at: NodeIndex) {
        let mut node = Node::new(self.algorithm.clone(), self.network.id(at), self.config);
        for (neighbor, weight) in self.network.neighbors(at) {
            node.set_link(self.network.id(neighbor), weight.clone(), self.now);
        }
        self.nodes[at.get()] = Some(node);
        self.set_alarm(at);
    }

    fn locate(&self, id: NodeId) -> Result<NodeIndex, NetworkError> {
        self.network.index_of(id).ok_or(NetworkError::UnknownNode(id))
    }

    fn update_working(&mut self) -> Result<(), NetworkError> {
        let side =
            |id| self.node(id).and(self.network.index_of(id)).map(|at| &self.sides[at.get()]);
        let links =
            self.network.links().filter(|&(a, b, _)| side(a).is_some() && side(a) == side(b));
        let network = Network::new(
            self.nodes.iter().flatten().map(Node::id),
            links.map(|(a, b, weight)| (a, b, weight.clone())),
        )?;
        let reference = self.algorithm.reference(&network);
        self.working = (network, reference);
        Ok(())
    }
}

impl<A: Legitimacy> fmt::Debug for VirtualNetwork<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VirtualNetwork")
            .field("now", &self.now)
            .field("nodes", &self.nodes)
            .finish_non_exhaustive()
    }
}
