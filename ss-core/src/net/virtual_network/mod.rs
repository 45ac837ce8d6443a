mod faults;
mod scramble;
mod settings;

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::{fmt, ops::Add, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use self::settings::Settings;
use super::{Conditions, Config, Event, Node, Traffic};
use crate::model::configuration::Uncounted;
use crate::model::legitimacy::holds_throughout;
use crate::{Legitimacy, Network, NetworkError, NodeId, NodeIndex, Rng};

/// [`Node`]s on seeded, unreliable links, in virtual time.
///
/// ```
/// use core::time::Duration;
/// use ss_core::net::{Conditions, Config, VirtualNetwork};
/// # use ss_core::*;
#[doc = include_str!("../../doc_fixture.md")]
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
    /// With crashed nodes and severed links.
    network: Network<A::Weight>,
    config: Config,
    settings: Settings<A>,
    conditions: Conditions,
    rng: Rng,
    now: Duration,
    /// `None` while crashed.
    nodes: Vec<Option<Node<A>>>,
    /// The links that partitions have cut, as `(smaller id, larger id)`.
    severed: BTreeSet<(NodeId, NodeId)>,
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
            severed: BTreeSet::new(),
            settings: Settings::default(),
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

    /// The next [event](Node::poll_event) of the node `id`, if it runs.
    pub fn poll_event(&mut self, id: NodeId) -> Option<Event> {
        self.nodes[self.network.index_of(id)?.get()].as_mut()?.poll_event()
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
            let is_carried = self.carries(self.network.id(at), transmit.to);
            if let Some(to) = self.network.index_of(transmit.to).filter(|_| is_carried) {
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

    fn carries(&self, a: NodeId, b: NodeId) -> bool {
        self.network.weight(a, b).is_some() && !self.severed.contains(&(a.min(b), a.max(b)))
    }

    /// Does `change` to the node at `at`, if it runs.
    fn adjust(&mut self, at: NodeIndex, change: impl FnOnce(&mut Node<A>)) {
        if let Some(node) = &mut self.nodes[at.get()] {
            change(node);
        }
        self.set_alarm(at);
    }

    fn locate(&self, id: NodeId) -> Result<NodeIndex, NetworkError> {
        self.network.index_of(id).ok_or(NetworkError::UnknownNode(id))
    }

    fn update_working(&mut self) {
        let works = |a, b| self.node(a).is_some() && self.node(b).is_some() && self.carries(a, b);
        let links = self.network.links().filter(|&(a, b, _)| works(a, b));
        let network = Network::new(
            self.nodes.iter().flatten().map(Node::id),
            links.map(|(a, b, weight)| (a, b, weight.clone())),
        )
        .expect("a part of a network is a network");
        let reference = self.algorithm.reference(&network);
        self.working = (network, reference);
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
