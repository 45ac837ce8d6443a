//! Sending bytes to a node by its id, on one or several trees. Needs the `router` feature.
//!
//! A [`Router`] works beside a [`Node`] that runs [`trees()`] of any [`Host`](crate::Host). Like the
//! node it does no I/O and reads no clock. `ss_mst::mesh` has it ready to use, with trees and sockets.
//!
//! ```
//! use core::time::Duration;
//! use nca_label::router::{Event, Router, trees};
//! use nca_label::{Forest, NodeId};
//! use ss_core::net::{Conditions, Config, VirtualNetwork};
//!
//! let path = Forest::from_parents(&[None, Some(0), Some(1)])?;
//! let network = path.network()?;
//! let mut net = VirtualNetwork::new(trees(path, []), network, Config::mesh(), Conditions::new());
//! let mut routers = Vec::new();
//! for id in 0..3 {
//!     // A real host takes the randomness from the system.
//!     routers.push(net.with_node(NodeId(id), |node, _| Router::new(node, [id as u8; 32]))?);
//! }
//!
//! let ticket = net.with_node(NodeId(0), |node, now| routers[0].send(node, NodeId(2), b"hello", now))??;
//! net.run_hosting(Duration::from_secs(3), |now, node| routers[node.id().0 as usize].handle(node, now));
//!
//! assert_eq!(routers[2].poll_event(), Some(Event::Message { from: NodeId(0), bytes: b"hello".to_vec() }));
//! assert_eq!(routers[0].poll_event(), Some(Event::Delivered(ticket)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # The protocol
//!
//! A node's **address** is its label in each tree.
//!
//! ```text
//! sender                          destination
//!   | -- query, by the summaries --> |     only if the sender has no address for it
//!   | <-- answer, by address ------- |
//!   | -- message, by address ------> |
//!   | <-- receipt, by address ------ |     without it: the message again, and a query on every tree
//! ```
//!
//! Each packet has its sender's address, so receipts keep that fresh. Each hop is a
//! [message to a neighbour](Node::send_message), chosen by [`next_hop()`]. A neighbour that does not
//! acknowledge is **suspected**, and the packet goes to another. The suspicion ends with the
//! neighbour's next datagram. The rules know nothing of it, so a short loss changes no label. If
//! every tree is blocked, the packet tries a detour of a few hops.
//!
//! So each hop is acknowledged, and each message too. The first lets a router pick another neighbour
//! long before the rules time the link out. Only the second survives the death of a node that holds
//! the packet.
//!
//! A broadcast goes along the links of all trees, and each node passes on its first copy.
//!
//! Every table has a bound, and its entries expire, so garbage goes by itself: within six timeouts,
//! once the trees are right.

mod duplicates;
mod event;
mod forward;
mod garbage;
mod next_hop;
mod outbox;
mod packet;
mod trees;
mod twins;
mod way;

use alloc::collections::BTreeMap;
use core::{fmt, time::Duration};

use serde::{Serialize, de::DeserializeOwned};
use ss_core::net::{Config, MessageEvent, Node, SendError, Ticket};
use ss_core::{NodeId, Noise, Rng};

pub use self::event::{Counts, Event};
pub use self::next_hop::{Candidate, next_hop};
pub use self::trees::{InTree, Routable, Trees, trees};

use self::duplicates::Duplicates;
use self::event::{Events, MAX_WAITING};
use self::forward::Forwarder;
use self::garbage::any_time;
use self::outbox::Outbox;
use self::packet::{HEADER_ROOM, Packet, Serial, Stream};
use self::twins::Twins;

/// The router's timers, which follow the node's.
#[derive(Clone, Copy)]
struct Timers {
    /// The time between two looks at all tables.
    tidy: Duration,
    /// The least wait for a receipt or an answer.
    retry: Duration,
    /// How long a message is tried: for a death to be noticed, and the trees repaired, twice over.
    patience: Duration,
    /// How long an address is kept that is not used.
    address_life: Duration,
}

impl Timers {
    fn of(config: &Config) -> Self {
        let (heartbeat, timeout) = (config.get_heartbeat(), config.get_timeout());
        let (patience, address_life) = (timeout.saturating_mul(3), timeout.saturating_mul(12));
        Self { tidy: heartbeat, retry: heartbeat / 4, patience, address_life }
    }
}

/// Sends, forwards and receives messages for one [`Node`]; the [module](self) has an example.
///
/// Always give it the same node, and leave that node's messages to it. Call
/// [`handle`](Self::handle) after each datagram or timeout of the node, and at the router's own
/// [deadline](Self::poll_timeout). Then drain the node's datagrams, and [`poll_event`](Self::poll_event).
pub struct Router<A: Routable> {
    timers: Timers,
    is_costly: fn(&A::Weight) -> bool,
    max_message: usize,
    /// Tells this start of the node from any other with its id.
    start: u64,
    rng: Rng,
    next_ticket: u64,
    next_broadcast: Serial,
    outbox: Outbox,
    duplicates: Duplicates,
    /// Each neighbour that is suspected, and how many datagrams had come from it by then.
    suspects: BTreeMap<NodeId, u64>,
    twins: Twins,
    tidied_at: Duration,
    events: Events,
    counts: Counts,
}

impl<A: Routable<State: Serialize + DeserializeOwned>> Router<A> {
    /// A router for `node`, whose [messages it enables](Node::enable_messages). `randomness` must be
    /// new at every start, and may be that of the node's keys.
    pub fn new(node: &mut Node<A>, randomness: [u8; 32]) -> Self {
        node.enable_messages(randomness);
        // Packets show what is drawn from this seed, so it is folded into too few bits to give the rest away.
        let fold = |seed: u64, byte: u8| Rng::new(seed ^ u64::from(byte)).next_u64();
        let mut rng = Rng::new(randomness.into_iter().fold(0, fold));
        Self {
            timers: Timers::of(node.config()),
            is_costly: |_| false,
            max_message: node.max_message().saturating_sub(HEADER_ROOM),
            start: rng.next_u64(),
            next_broadcast: Serial { stream: rng.next_u64().to_le_bytes(), number: 0 },
            rng,
            next_ticket: 0,
            outbox: Outbox::default(),
            duplicates: Duplicates::default(),
            suspects: BTreeMap::new(),
            twins: Twins::default(),
            tidied_at: Duration::ZERO,
            events: Events::default(),
            counts: Counts::default(),
        }
    }

    /// Takes a link whose weight `is_costly` only if no other neighbour is nearer to the destination.
    #[must_use]
    pub fn avoid(self, is_costly: fn(&A::Weight) -> bool) -> Self {
        Self { is_costly, ..self }
    }

    /// Sends `bytes` to the node `to`, again and again until a receipt comes or three timeouts have
    /// passed. The ticket comes back in exactly one event, [`Delivered`](Event::Delivered) or
    /// [`Failed`](Event::Failed).
    ///
    /// The destination sees the message at most once, unless it restarts. Messages may overtake
    /// each other. It does no harm to send before the node has links or trees.
    ///
    /// # Errors
    /// If `bytes` are more than [`max_message`](Self::max_message); if the oldest message to that
    /// node without an outcome is 256 back; or if 1,024 tickets are out.
    pub fn send(
        &mut self,
        node: &mut Node<A>,
        to: NodeId,
        bytes: &[u8],
        now: Duration,
    ) -> Result<Ticket, SendError> {
        self.check_size(bytes)?;
        let is_to_self = to == node.id();
        if self.outbox.pending().saturating_add(self.events.outcomes.len()) >= MAX_WAITING
            || (is_to_self && !self.events.has_room_to_receive())
        {
            return Err(SendError::QueueFull);
        }
        let ticket = Ticket(self.next_ticket);
        if is_to_self {
            self.events.received.push_back(Event::Message { from: to, bytes: bytes.to_vec() });
            self.events.outcomes.push_back(Event::Delivered(ticket));
        } else {
            let stream = self.new_stream(now);
            let tasks = self.outbox.push((to, ticket, bytes), stream, self.timers, now)?;
            Forwarder { router: self, node, now }.perform(tasks.into_iter().flatten());
        }
        self.next_ticket = self.next_ticket.wrapping_add(1);
        Ok(ticket)
    }

    /// Sends `bytes` to all other nodes that the trees connect to this one now. Each sees them at most
    /// once. Each hop is retried, but there are no receipts: nobody knows who all the nodes are.
    ///
    /// # Errors
    /// If `bytes` are more than [`max_message`](Self::max_message), or no link has room for them.
    pub fn broadcast(
        &mut self,
        node: &mut Node<A>,
        bytes: &[u8],
        now: Duration,
    ) -> Result<(), SendError> {
        self.check_size(bytes)?;
        let packet = Packet::Broadcast { from: node.id(), serial: self.next_broadcast };
        let encoded = packet.encode(bytes, node.max_message());
        if !(Forwarder { router: self, node, now }).flood(&encoded, None) {
            return Err(SendError::QueueFull);
        }
        self.next_broadcast.number = self.next_broadcast.number.wrapping_add(1);
        Ok(())
    }

    /// Takes the packets that the node has received, and does what is due.
    pub fn handle(&mut self, node: &mut Node<A>, now: Duration) {
        self.suspects.retain(|&suspect, &mut received| {
            node.links().any(|link| (link.neighbor, link.traffic.received) == (suspect, received))
        });
        let mut at_work = Forwarder { router: self, node, now };
        while let Some(event) = at_work.node.poll_message() {
            match event {
                MessageEvent::Received { from, bytes } => at_work.receive(&bytes, from),
                MessageEvent::Failed { to, bytes, cause, .. } => at_work.recover(&bytes, to, cause),
                _ => {}
            }
        }
        let timers = at_work.router.timers;
        let is_tidy_due = now.abs_diff(at_work.router.tidied_at) >= timers.tidy;
        if is_tidy_due || at_work.router.outbox.due_at.is_some_and(|due_at| due_at <= now) {
            let tasks = at_work.router.outbox.sweep(timers, now);
            at_work.perform(tasks);
        }
        if is_tidy_due {
            at_work.router.tidied_at = now;
            at_work.router.duplicates.expire(timers.patience.saturating_mul(2), now);
            for tree in 0..at_work.node.algorithm().tree_count() {
                let (root, wait) =
                    (at_work.own_in(tree).label.root(), at_work.node.config().get_timeout());
                if at_work.router.twins.is_due(tree, root, wait, now) {
                    at_work.probe(tree);
                }
            }
        }
    }
}

impl<A: Routable> Router<A> {
    /// When to call [`handle`](Self::handle) at the latest.
    pub fn poll_timeout(&self) -> Duration {
        let tidy_at = self.tidied_at.saturating_add(self.timers.tidy);
        self.outbox.due_at.map_or(tidy_at, |due_at| due_at.min(tidy_at))
    }

    /// The next thing that has happened. While 1,024 messages wait here, further ones get no
    /// receipt, so their senders try again; further broadcasts are [counted](Counts::overflowed) and lost.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.events.outcomes.pop_front().or_else(|| self.events.received.pop_front())
    }

    /// Gives up all messages that have no receipt yet, as before the node stops. Each is [`Failed`](Event::Failed).
    pub fn abandon(&mut self) {
        self.events.outcomes.extend(self.outbox.clear().map(Event::Failed));
    }

    /// How many of this node's messages have no outcome yet.
    pub fn pending(&self) -> usize {
        self.outbox.pending()
    }

    /// The bytes of the largest message: 768 under [`Config::mesh`], or 432 fewer than a datagram has.
    pub fn max_message(&self) -> usize {
        self.max_message
    }

    /// The counts since the router was made.
    pub fn counts(&self) -> Counts {
        self.counts
    }

    /// For tests: fills the addresses, numbers, timers and suspicions with garbage.
    pub fn scramble(&mut self, noise: &mut Noise<'_, A::Weight>, now: Duration) {
        self.rng = Rng::new(noise.any_number(u64::MAX));
        self.next_broadcast.number = noise.any_number(u64::MAX);
        self.outbox.scramble(noise, now);
        self.duplicates.scramble(noise, now);
        self.suspects = (0..4).map(|_| (noise.any_id(), noise.any_number(u64::MAX))).collect();
        self.twins.scramble(noise, now);
        self.tidied_at = any_time(noise, now);
    }

    fn check_size(&self, bytes: &[u8]) -> Result<(), SendError> {
        let (size, limit) = (bytes.len(), self.max_message);
        if size > limit { Err(SendError::TooLarge { size, limit }) } else { Ok(()) }
    }

    /// The time goes in too, so that a fault that sets the generator back repeats no stream.
    fn new_stream(&mut self, now: Duration) -> Stream {
        (self.rng.next_u64() ^ now.as_nanos() as u64).to_le_bytes()
    }
}

impl<A: Routable> fmt::Debug for Router<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("counts", &self.counts).finish_non_exhaustive()
    }
}
