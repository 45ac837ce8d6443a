//! One node of a mesh: its links' node, its router and its peers, tied together.

use alloc::{collections::VecDeque, vec::Vec};
use core::{fmt, time::Duration};

use nca_label::router::{Counts, Routable, Router};
use serde::{Serialize, de::DeserializeOwned};
use ss_core::net::{self, Config, Keys, LinkProblem, Node, SendError, Ticket, Trust};
use ss_core::{Corruptible, Network, NodeId, Noise, Rng};

use super::cost::{self, CLEAN, Cost};
use super::peers::{Peers, Sighting};
use super::{Event, Trees, trees};

/// The most datagrams, and the most events about peers, that wait for the host.
const MAX_WAITING: usize = 1024;

/// Nothing answers a goodbye, so it is sent this often.
const GOODBYES: usize = 3;

/// What a [`Mesh`] can run: [`trees`], with any [layers](ss_core::compose::Layer) of yours on top.
pub trait Protocol: Routable<Weight = Cost, State: Serialize + DeserializeOwned> {}

impl<A: Routable<Weight = Cost, State: Serialize + DeserializeOwned>> Protocol for A {}

/// One node of a mesh, whose peers have addresses of type `T`. It does no I/O and reads no clock;
/// [`VirtualMesh`](super::VirtualMesh) has an example.
///
/// Times are measured from any fixed instant, on a monotonic clock. After any call that changes the
/// mesh, drain [`poll_transmit`](Self::poll_transmit) and [`poll_event`](Self::poll_event), and ask
/// [`poll_timeout`](Self::poll_timeout) again.
pub struct Mesh<T, A: Protocol = Trees> {
    node: Node<A>,
    router: Router<A>,
    peers: Peers<T>,
    has_left: bool,
    /// When the seeds were last greeted, and the links weighed.
    tidied_at: Option<Duration>,
    /// When a greeting with this node's own id was last reported.
    twin_reported_at: Option<Duration>,
    outgoing: VecDeque<(T, Vec<u8>)>,
    events: VecDeque<Event<T>>,
}

/// Adds to a queue that forgets its oldest, so that a host that never asks does not run out of memory.
fn push_bounded<I>(queue: &mut VecDeque<I>, item: I) {
    if queue.len() >= MAX_WAITING {
        queue.pop_front();
    }
    queue.push_back(item);
}

impl<T: Clone + PartialEq> Mesh<T> {
    /// The node `id` on three trees, with the timers of [`Config::mesh`], and no peers yet.
    ///
    /// Without `keys` anyone can join, and speak as any node. `randomness` must be new at every
    /// start: take it from the system's or the hardware's generator.
    pub fn new(id: NodeId, keys: impl Into<Option<Keys>>, randomness: [u8; 32]) -> Self {
        Self::running(trees(3, &[]), Config::mesh(), id, keys, randomness)
    }
}

impl<T: Clone + PartialEq, A: Protocol> Mesh<T, A> {
    /// As [`new`](Mesh::new), with another `protocol` or `config`. All nodes need the same. Bad links
    /// are [kept](Config::keep_bad_links) whatever `config` says.
    pub fn running(
        protocol: A,
        config: Config,
        id: NodeId,
        keys: impl Into<Option<Keys>>,
        randomness: [u8; 32],
    ) -> Self {
        let mut node = Node::new(protocol, id, config.keep_bad_links());
        node.agree_on_weights();
        if let Some(keys) = keys.into() {
            node.set_keys(keys, randomness);
        }
        Self {
            router: Router::new(&mut node, randomness).avoid(|&cost| cost > CLEAN),
            node,
            peers: Peers::new(config.get_timeout()),
            has_left: false,
            tidied_at: None,
            twin_reported_at: None,
            outgoing: VecDeque::new(),
            events: VecDeque::new(),
        }
    }

    /// Makes the node at `address` a peer, whatever its id. It is greeted once in each heartbeat for
    /// as long as there is no working link to it, so it may start later, or restart.
    ///
    /// The mesh has only the links that were joined, from either end. Join two nodes or more, or the
    /// death of one cuts this node off. A node takes at most 256 peers. Its own address is ignored.
    pub fn join(&mut self, address: T) {
        self.peers.add_seed(address);
        (self.has_left, self.tidied_at) = (false, None);
    }

    /// Says goodbye to all peers, which mend their trees at once, and takes no datagrams until the next
    /// [`join`](Self::join). What is [under way](Self::is_busy) fails.
    pub fn leave(&mut self) {
        for id in Vec::from_iter(self.peers.known.keys().copied()) {
            let goodbye = self.node.say_goodbye(id);
            if let Some((goodbye, address)) = goodbye.zip(self.peers.addresses.get(id)) {
                for _ in 0..GOODBYES {
                    push_bounded(&mut self.outgoing, (address.clone(), goodbye.datagram.clone()));
                }
            }
            self.peers.remove(id);
        }
        self.peers.clear_seeds();
        self.router.abandon();
        self.has_left = true;
        self.take_link_events(None);
    }

    /// Sends `bytes` to the node `to`; see [`Router::send`].
    ///
    /// # Errors
    /// If `bytes` are more than [`max_message`](Self::max_message), or too many messages are waiting.
    pub fn send(&mut self, to: NodeId, bytes: &[u8], now: Duration) -> Result<Ticket, SendError> {
        self.router.send(&mut self.node, to, bytes, now)
    }

    /// Sends `bytes` to all other nodes; see [`Router::broadcast`].
    ///
    /// # Errors
    /// As [`send`](Self::send).
    pub fn broadcast(&mut self, bytes: &[u8], now: Duration) -> Result<(), SendError> {
        self.router.broadcast(&mut self.node, bytes, now)
    }

    /// Changes the keys; see [`Node::set_keys`].
    pub fn set_keys(&mut self, keys: Keys, randomness: [u8; 32]) {
        self.node.set_keys(keys, randomness);
    }

    /// Has the rules evaluated again, because an input of one of your layers has changed.
    pub fn input_changed(&mut self) {
        self.node.input_changed();
    }

    /// Takes a datagram from anywhere, and does what is due.
    pub fn handle_datagram(&mut self, source: &T, datagram: &[u8], now: Duration) {
        if !self.has_left
            && !self.peers.is_from_twin(source, datagram, now)
            && let Some(mut arrival) = self.node.receive(datagram, now)
        {
            if let Some(reply) = arrival.reply.take() {
                push_bounded(&mut self.outgoing, (source.clone(), reply));
            }
            if !matches!(arrival.trust, Trust::Refused(_)) {
                self.meet(&arrival, source, now);
            }
            self.take_link_events(Some((arrival.from, source)));
        }
        self.handle_timeout(now);
    }

    /// Notes who is at `source`, and gives a stranger a link.
    fn meet(&mut self, arrival: &net::Arrival, source: &T, now: Duration) {
        let peer = arrival.from;
        if peer == self.node.id() {
            let timeout = self.node.config().get_timeout();
            if self.twin_reported_at.is_none_or(|at| now.abs_diff(at) >= timeout) {
                self.twin_reported_at = Some(now);
                push_bounded(&mut self.events, Event::DuplicateId(peer));
            }
            return;
        }
        if !self.peers.known.contains_key(&peer) {
            self.add_peer(peer, now);
        }
        let event = match self.peers.note(arrival, source, now) {
            Sighting::Usual => return,
            Sighting::Moved => Event::PeerMoved { peer, address: source.clone() },
            Sighting::Twin => Event::DuplicateId(peer),
        };
        push_bounded(&mut self.events, event);
    }

    fn add_peer(&mut self, peer: NodeId, now: Duration) {
        if self.peers.is_full() {
            let Some(other) = self.peers.least_missed() else { return };
            self.remove_peer(other);
        }
        self.peers.insert(peer, now);
        self.node.set_link(peer, CLEAN, now);
    }

    fn remove_peer(&mut self, peer: NodeId) {
        self.peers.remove(peer);
        self.node.remove_link(peer);
    }

    /// `sender` is the id and the address of the datagram that was just handled, if one was.
    fn take_link_events(&mut self, sender: Option<(NodeId, &T)>) {
        use net::Event::{LinkDown, LinkProblem as Problem, LinkUp, Refused};
        while let Some(event) = self.node.poll_event() {
            if let LinkUp(id) | LinkDown(id) = event
                && let Some(peer) = self.peers.known.get_mut(&id)
            {
                peer.set_up(event == LinkUp(id));
            }
            let event = match (event, sender) {
                (LinkUp(peer), _) => Event::PeerUp(peer),
                (LinkDown(peer), _) => Event::PeerDown(peer),
                (Problem(peer, LinkProblem::Left), _) => {
                    self.remove_peer(peer);
                    continue;
                }
                (Problem(_, LinkProblem::Silent | LinkProblem::Unanswered), _) => continue,
                (Problem(from, problem) | Refused { from, problem, .. }, Some((id, source)))
                    if from == id =>
                {
                    Event::Refused { address: source.clone(), problem }
                }
                _ => continue,
            };
            push_bounded(&mut self.events, event);
        }
    }

    /// Does what is due. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Duration) {
        let heartbeat = self.node.config().get_heartbeat();
        if self.tidied_at.is_none_or(|at| now.abs_diff(at) >= heartbeat) {
            self.tidied_at = Some(now);
            self.tidy(now);
        }
        self.node.handle_timeout(now);
        self.take_link_events(None);
        self.router.handle(&mut self.node, now);
    }

    /// Weighs the links, forgets the peers that are gone, and greets the seeds.
    fn tidy(&mut self, now: Duration) {
        for link in Vec::from_iter(self.node.links()) {
            if let Some(peer) = self.peers.known.get_mut(&link.neighbor) {
                peer.set_up(link.is_up);
                peer.cost = cost::of(&link, peer.cost);
                self.node.set_link(link.neighbor, peer.cost, now);
            }
        }
        self.peers.long_silent(now).into_iter().for_each(|peer| self.remove_peer(peer));
        for seed in self.peers.seeds_to_greet(now) {
            push_bounded(&mut self.outgoing, (seed.clone(), self.node.greeting()));
        }
    }

    /// The next datagram that is due, and where to send it.
    pub fn poll_transmit(&mut self, now: Duration) -> Option<(T, Vec<u8>)> {
        while self.outgoing.is_empty() {
            let transmit = self.node.poll_transmit(now)?;
            let mut destinations = self.peers.addresses.destinations(transmit.to);
            if let Some(first) = destinations.next() {
                self.outgoing.extend(destinations.map(|other| (other, transmit.datagram.clone())));
                return Some((first, transmit.datagram));
            }
        }
        self.outgoing.pop_front()
    }

    /// When to call [`handle_timeout`](Self::handle_timeout) next. It may have passed already.
    pub fn poll_timeout(&self) -> Duration {
        let heartbeat = self.node.config().get_heartbeat();
        let tidy_at = self.tidied_at.map_or(Duration::ZERO, |at| at.saturating_add(heartbeat));
        let deadline = tidy_at.min(self.router.poll_timeout());
        self.node.poll_timeout().map_or(deadline, |of_node| of_node.min(deadline))
    }

    /// The next thing that has happened.
    pub fn poll_event(&mut self) -> Option<Event<T>> {
        let id = self.node.id();
        let mut of_router = core::iter::from_fn(|| self.router.poll_event());
        self.events.pop_front().or_else(|| of_router.find_map(|event| Event::of_router(event, id)))
    }

    /// Whether a message of this node's has no outcome yet, or a peer has still to acknowledge a packet.
    pub fn is_busy(&self) -> bool {
        self.router.pending() + self.node.pending_messages() > 0
    }

    /// The peers whose links work, by rising id, each with its address.
    pub fn peers(&self) -> impl Iterator<Item = (NodeId, &T)> {
        self.node.neighbors().filter_map(|peer| Some((peer.id, self.peers.addresses.get(peer.id)?)))
    }

    /// The node under the mesh, with its state, its links' figures and its traffic.
    pub fn node(&self) -> &Node<A> {
        &self.node
    }

    /// What the router has done and dropped.
    pub fn counts(&self) -> Counts {
        self.router.counts()
    }

    /// The bytes of the largest message: 768 by default.
    pub fn max_message(&self) -> usize {
        self.router.max_message()
    }

    /// For tests: fills the state, the links and every table with garbage, and adds a peer that does
    /// not exist. Only the id, the keys and the addresses that were joined stay.
    pub fn scramble(&mut self, rng: &mut Rng, now: Duration)
    where
        A: Corruptible,
    {
        let (id, ghost) = (self.node.id(), NodeId(rng.next_u64() >> rng.below(64)));
        if ghost != id && !self.peers.known.contains_key(&ghost) {
            self.add_peer(ghost, now);
        }
        let links = self.node.links().map(|link| (id, link.neighbor, link.weight));
        let ids = self.peers.known.keys().copied().chain([id]);
        let Ok(star) = Network::new(ids, links) else { return };
        let Some(centre) = star.index_of(id) else { return };
        let noise = &mut Noise::new(&star, centre, rng.next_u64());
        self.peers.scramble(noise, now);
        self.router.scramble(noise, now);
        self.tidied_at = Some(Duration::from_secs(noise.any_number(u64::MAX)));
        for datagram in self.node.scramble(&star, rng) {
            self.node.handle_datagram(&datagram, now);
        }
    }
}

impl<T, A: Protocol> fmt::Debug for Mesh<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Mesh").field("id", &self.node.id()).finish_non_exhaustive()
    }
}
