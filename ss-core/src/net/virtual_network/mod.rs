//! Nodes in virtual time. [`Medium`] orders the events, and this module hands them to the nodes.

mod faults;
mod medium;
mod settings;

use alloc::vec::Vec;
use core::{fmt, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use self::medium::{Medium, Wakeup};
use self::settings::Settings;
use super::{Conditions, Config, Event, Node, Traffic};
use crate::model::configuration::Uncounted;
use crate::model::legitimacy::holds_throughout;
use crate::{Legitimacy, Network, NetworkError, NodeId, NodeIndex};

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
    medium: Medium,
    /// `None` while crashed.
    nodes: Vec<Option<Node<A>>>,
    /// What is left of the network, with the predicate's reference for it.
    working: (Network<A::Weight>, A::Reference),
    traffic_of_crashed: Traffic,
}

/// What came of one event.
struct Turn {
    node: NodeIndex,
    has_moved: bool,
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
            nodes: Self::no_nodes(network.node_count()),
            settings: Settings::default(),
            medium: Medium::new(network.node_count(), conditions, config.seed),
            working: (network.clone(), algorithm.reference(&network)),
            algorithm,
            network,
            config,
            traffic_of_crashed: Traffic::default(),
        };
        for at in this.network.indices() {
            this.boot(at);
        }
        this
    }

    /// Changes how all links behave from now on, also those that had conditions of their own.
    pub fn set_conditions(&mut self, conditions: Conditions) {
        self.medium.set_conditions(conditions);
    }

    /// Changes how the link between `a` and `b` behaves, in both directions. If there is none yet,
    /// this holds once it is added.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_link_conditions(
        &mut self,
        a: NodeId,
        b: NodeId,
        conditions: Conditions,
    ) -> Result<(), NetworkError> {
        self.set_one_way_conditions(a, b, conditions.clone())?;
        self.set_one_way_conditions(b, a, conditions)
    }

    /// As [`set_link_conditions`](Self::set_link_conditions), for what is sent `from` one node `to`
    /// the other.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn set_one_way_conditions(
        &mut self,
        from: NodeId,
        to: NodeId,
        conditions: Conditions,
    ) -> Result<(), NetworkError> {
        self.locate(from)?;
        self.locate(to)?;
        self.medium.set_conditions_of(from, to, conditions);
        Ok(())
    }

    /// Lets the node `id` run only once in each `period`, as a busy or sleeping host does. What is
    /// sent to it from now on waits for its next turn, and it makes at most one move in each.
    /// This outlasts a restart; a period of zero ends it.
    ///
    /// # Errors
    /// If there is no such node.
    pub fn slow_down(&mut self, id: NodeId, period: Duration) -> Result<(), NetworkError> {
        let at = self.locate(id)?;
        self.medium.set_period(at, period);
        self.set_alarm(at);
        Ok(())
    }

    /// Lets `time` pass.
    pub fn run_for(&mut self, time: Duration) {
        self.run_watching(time, |_, _| {});
    }

    /// Lets `time` pass. Whenever a node has had a datagram or a deadline, `watch` is given the
    /// virtual time and that node, so it misses no state and no change of a link.
    pub fn run_watching(&mut self, time: Duration, mut watch: impl FnMut(Duration, &Node<A>)) {
        let end = self.now().saturating_add(time);
        while let Some(turn) = self.next_event(end) {
            if let Some(node) = &self.nodes[turn.node.get()] {
                watch(self.now(), node);
            }
        }
    }

    /// As [`run_watching`](Self::run_watching), for a `host` that acts on its node: it can take the
    /// messages that have come, and send others. For its own timers, run in short steps.
    pub fn run_hosting(&mut self, time: Duration, mut host: impl FnMut(Duration, &mut Node<A>)) {
        let end = self.now().saturating_add(time);
        while let Some(turn) = self.next_event(end) {
            let now = self.now();
            self.adjust(turn.node, |node| host(now, node));
        }
    }

    /// Gives the node `id` and the virtual time to `act`, which can do whatever a host does: send or
    /// take a message, or say that an input has changed.
    ///
    /// # Errors
    /// If there is no such node, or it has crashed.
    pub fn with_node<R>(
        &mut self,
        id: NodeId,
        act: impl FnOnce(&mut Node<A>, Duration) -> R,
    ) -> Result<R, NetworkError> {
        let (at, now) = (self.locate(id)?, self.now());
        let result = act(self.nodes[at.get()].as_mut().ok_or(NetworkError::UnknownNode(id))?, now);
        self.set_alarm(at);
        Ok(result)
    }

    /// Runs until the states have been legitimate for `hold` without a break, and returns how long
    /// it was until that stretch began; `None` if it had not begun after `limit`.
    ///
    /// With garbage still in the copies, a moment of legitimacy means little: let `hold` exceed the
    /// timeout. With a `limit` of zero this tests that the states stay legitimate.
    pub fn run_until_stable(&mut self, hold: Duration, limit: Duration) -> Option<Duration> {
        let start = self.now();
        let mut legitimate_since = self.is_legitimate().then_some(start);
        loop {
            let end = match legitimate_since {
                Some(since) => since.saturating_add(hold),
                None => start.saturating_add(limit),
            };
            let Some(Turn { has_moved, .. }) = self.next_event(end) else {
                return Some(legitimate_since? - start);
            };
            if has_moved {
                let since = legitimate_since.unwrap_or(self.now());
                legitimate_since = self.is_legitimate().then_some(since);
            }
        }
    }

    /// Whether the states of the running nodes are legitimate for the
    /// [network that works](Self::network).
    pub fn is_legitimate(&self) -> bool {
        let (network, reference) = &self.working;
        let mut states = Vec::with_capacity(network.node_count());
        for node in self.nodes() {
            states.push(node.state());
        }
        let source = Uncounted::new(&self.algorithm, network, |node| states[node.get()]);
        holds_throughout(&self.algorithm, reference, source.configuration())
    }

    /// The network without crashed nodes and partitioned links. It still has the links that are
    /// merely bad, even if the nodes have given them up.
    pub fn network(&self) -> &Network<A::Weight> {
        &self.working.0
    }

    /// The node `id`, if it exists and runs.
    pub fn node(&self, id: NodeId) -> Option<&Node<A>> {
        self.nodes[self.network.index_of(id)?.get()].as_ref()
    }

    /// The nodes that run, in the order of the [network](Self::network).
    pub fn nodes(&self) -> impl Iterator<Item = &Node<A>> {
        self.nodes.iter().filter_map(Option::as_ref)
    }

    /// The next [event](Node::poll_event) of the node `id`, if it runs.
    pub fn poll_event(&mut self, id: NodeId) -> Option<Event> {
        self.nodes[self.network.index_of(id)?.get()].as_mut()?.poll_event()
    }

    /// The virtual time.
    pub fn now(&self) -> Duration {
        self.medium.now
    }

    /// The counts of all nodes together.
    pub fn traffic(&self) -> Traffic {
        let mut total = self.traffic_of_crashed;
        for node in self.nodes() {
            total = total + node.traffic();
        }
        total
    }

    /// Handles the next event up to `end` or else goes to `end`.
    fn next_event(&mut self, end: Duration) -> Option<Turn> {
        let Wakeup { node: at, datagram } = self.medium.next_wakeup(end)?;
        let now = self.now();
        let Some(node) = &mut self.nodes[at.get()] else {
            return Some(Turn { node: at, has_moved: false });
        };

        let moves_before = node.traffic().moves;
        if let Some(datagram) = datagram {
            node.handle_datagram(&datagram, now);
        }
        node.handle_timeout(now);
        let has_moved = node.traffic().moves != moves_before;
        while let Some(transmit) = node.poll_transmit(now) {
            if carries(&self.network, &self.medium, node.id(), transmit.to)
                && let Some(to) = self.network.index_of(transmit.to)
            {
                self.medium.send(node.id(), to, &transmit);
            }
        }
        self.set_alarm(at);
        Some(Turn { node: at, has_moved })
    }

    /// Asks the node at `at` for its deadline again.
    fn set_alarm(&mut self, at: NodeIndex) {
        let deadline = self.nodes[at.get()].as_ref().and_then(Node::poll_timeout);
        self.medium.set_alarm(at, deadline);
    }

    fn no_nodes(count: usize) -> Vec<Option<Node<A>>> {
        let mut nodes = Vec::with_capacity(count);
        for _ in 0..count {
            nodes.push(None);
        }
        nodes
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

    /// For each node of the whole network, whether it runs.
    fn run_flags(&self) -> Vec<bool> {
        let mut runs = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            runs.push(node.is_some());
        }
        runs
    }

    fn update_working(&mut self) {
        let network = working_part(&self.network, &self.medium, &self.run_flags());
        let reference = self.algorithm.reference(&network);
        self.working = (network, reference);
    }
}

/// Whether there is a link between `a` and `b` that no partition has cut.
fn carries<W>(network: &Network<W>, medium: &Medium, a: NodeId, b: NodeId) -> bool {
    network.weight(a, b).is_some() && !medium.is_severed(a, b)
}

/// `network` without the links that are cut and the nodes that do not run.
fn working_part<W: Clone>(network: &Network<W>, medium: &Medium, runs: &[bool]) -> Network<W> {
    let is_running = |id| network.index_of(id).is_some_and(|at| runs[at.get()]);
    let works = |a, b| is_running(a) && is_running(b) && !medium.is_severed(a, b);
    let links = network.links().filter(|&(a, b, _)| works(a, b));
    Network::new(
        network.ids().iter().copied().filter(|&id| is_running(id)),
        links.map(|(a, b, weight)| (a, b, weight.clone())),
    )
    .expect("a part of a network is a network")
}

impl<A: Legitimacy> fmt::Debug for VirtualNetwork<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VirtualNetwork")
            .field("now", &self.medium.now)
            .field("nodes", &self.nodes)
            .finish_non_exhaustive()
    }
}
