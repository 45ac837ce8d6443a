//! One node of the overlay, which is the part to copy. It knows its neighbours' addresses and what
//! its `Node` tells it, and nothing else of the network.
//!
//! ```text
//! sender                      destination
//!   | -- Query, by summaries --> |     only if the sender has no label for it
//!   | <-- Answer, by label ----- |
//!   | -- Message, by label ----> |
//!   | <-- Receipt, by label ---- |     without it, the sender starts again from the query
//! ```
//!
//! **These packets have no protection.** `Node::set_keys` covers only the protocol's datagrams, so
//! on a real network authenticate and encrypt your own.

use std::collections::BTreeMap;
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, UdpSocket};
use std::time::Duration;

use nca_label::lookup::{NextStep, Query, WithLookup};
use nca_label::{Host, Label, steady};
use serde::{Deserialize, Serialize};
use ss_core::net::{Config, Node, is_datagram};
use ss_core::{Algorithm, NodeId};
use ss_mst::local::{Hops, Tree};

type Protocol = WithLookup<steady::Labelled<Tree<Hops>>>;
type State = <Protocol as Algorithm>::State;

/// During a repair a packet may loop.
pub const HOP_LIMIT: u32 = 255;

/// The wait for a receipt grows by this with each try, so that retries do not swamp a slow network.
const RETRY: Duration = Duration::from_millis(250);
const TRIES: u32 = 20;

fn parent(state: &State) -> Option<NodeId> {
    state.base.base.parent
}

fn label(state: &State) -> &Label {
    &state.base.top.label
}

#[derive(Serialize, Deserialize)]
enum Packet {
    Query(Query),
    Routed(Routed),
}

#[derive(Serialize, Deserialize)]
struct Routed {
    from: NodeId,
    from_label: Label,
    /// A stale label can name another node, so only the id says that the packet has arrived.
    to: NodeId,
    to_label: Label,
    hops_left: u32,
    body: Body,
}

#[derive(Serialize, Deserialize)]
enum Body {
    Answer,
    Message { number: u64, text: String },
    Receipt { number: u64 },
}

struct Outgoing {
    to: NodeId,
    text: String,
    tries: u32,
    due: Duration,
}

pub struct Peer {
    node: Node<Protocol>,
    socket: UdpSocket,
    addresses: BTreeMap<NodeId, SocketAddr>,
    /// The last label heard of each node that this one sends to.
    labels: BTreeMap<NodeId, Label>,
    /// The messages without a receipt, by number.
    outbox: BTreeMap<u64, Outgoing>,
    next_number: u64,
    /// By sender and number, so that a message counts once however often it arrives.
    pub inbox: BTreeMap<(NodeId, u64), String>,
    /// How many queries this node has begun.
    pub lookups: u64,
}

impl Peer {
    /// The node `id` at time zero, with the `addresses` of its neighbours.
    pub fn new(
        id: NodeId,
        socket: UdpSocket,
        addresses: BTreeMap<NodeId, SocketAddr>,
    ) -> io::Result<Self> {
        // Shorter timers than the preset's, so that a death is noticed in two seconds.
        let config =
            Config::mesh().heartbeat(Duration::from_millis(400)).timeout(Duration::from_secs(2));
        let mut node = Node::new(Tree::new(Hops).with_steady_labels().with_lookup(), id, config);
        addresses.keys().for_each(|&neighbor| node.set_link(neighbor, (), Duration::ZERO));
        socket.set_nonblocking(true)?;
        let (labels, outbox, inbox) = Default::default();
        Ok(Self { node, socket, addresses, labels, outbox, next_number: 0, inbox, lookups: 0 })
    }

    /// Sends `text` to the node `to`, again and again until it has a receipt or runs out of tries.
    pub fn send(&mut self, to: NodeId, text: String) {
        self.outbox.insert(self.next_number, Outgoing { to, text, tries: 0, due: Duration::ZERO });
        self.next_number += 1;
    }

    pub fn is_sending(&self) -> bool {
        !self.outbox.is_empty()
    }

    pub fn root(&self) -> NodeId {
        label(self.node.state()).root()
    }

    /// Handles what has arrived and what is due. Call it every millisecond or so.
    pub fn poll(&mut self, now: Duration) -> io::Result<()> {
        let mut buffer = [0; 2048];
        loop {
            match self.socket.recv_from(&mut buffer) {
                Ok((length, source)) => self.receive(&buffer[..length], source, now),
                Err(error) if error.kind() == ErrorKind::WouldBlock => break,
                // How Windows says that an earlier datagram found nobody listening.
                Err(error) if error.kind() == ErrorKind::ConnectionReset => {}
                Err(error) => return Err(error),
            }
        }
        self.node.handle_timeout(now);
        while let Some(transmit) = self.node.poll_transmit(now) {
            self.transmit(transmit.to, &transmit.datagram);
        }
        self.try_what_is_due(now);
        Ok(())
    }

    fn receive(&mut self, datagram: &[u8], source: SocketAddr, now: Duration) {
        if is_datagram(datagram) {
            return self.node.handle_datagram(datagram, now);
        }
        let neighbor = self.addresses.iter().find(|(_, address)| **address == source);
        match (neighbor, postcard::from_bytes(datagram)) {
            (Some((&neighbor, _)), Ok(Packet::Query(query))) => self.search(query, Some(neighbor)),
            (Some(_), Ok(Packet::Routed(packet))) => self.route(packet),
            _ => {}
        }
    }

    fn try_what_is_due(&mut self, now: Duration) {
        self.outbox.retain(|_, message| message.due > now || message.tries < TRIES);
        let mut due = Vec::new();
        for (&number, message) in self.outbox.iter_mut().filter(|(_, message)| message.due <= now) {
            message.tries += 1;
            message.due = now + RETRY * message.tries;
            // A message that got no receipt may have had a stale label.
            let known = self.labels.get(&message.to).filter(|_| message.tries == 1).cloned();
            due.push((message.to, known, Body::Message { number, text: message.text.clone() }));
        }
        for (to, known, body) in due {
            match known {
                Some(to_label) => self.start(to, to_label, body),
                None => self.look_up(to),
            }
        }
    }

    fn look_up(&mut self, sought: NodeId) {
        self.lookups += 1;
        let (asker, asker_label) = (self.node.id(), label(self.node.state()).clone());
        self.search(Query { sought, asker, asker_label, hops_left: HOP_LIMIT }, None);
    }

    /// Answers a query, or passes it on along the tree.
    fn search(&mut self, mut query: Query, came_from: Option<NodeId>) {
        let id = self.node.id();
        let children = self.node.neighbors().filter(|other| parent(other.state) == Some(id));
        let summaries = children.map(|child| (child.id, &child.state.top));
        match query.route(id, came_from, parent(self.node.state()), summaries) {
            NextStep::Answer => self.start(query.asker, query.asker_label, Body::Answer),
            NextStep::Forward(next) => self.pass_on(next, &Packet::Query(query)),
        }
    }

    fn start(&mut self, to: NodeId, to_label: Label, body: Body) {
        let (from, from_label) = (self.node.id(), label(self.node.state()).clone());
        self.route(Routed { from, from_label, to, to_label, hops_left: HOP_LIMIT, body });
    }

    /// Takes a packet, or hands it to the neighbour whose label is nearest to its destination's.
    fn route(&mut self, packet: Routed) {
        if packet.to == self.node.id() {
            self.take(packet);
        } else if let Some(hops_left) = packet.hops_left.checked_sub(1) {
            let labels = self.node.neighbors().map(|other| (other.id, label(other.state)));
            let next = label(self.node.state()).forward(&packet.to_label, labels);
            self.pass_on(next, &Packet::Routed(Routed { hops_left, ..packet }));
        }
    }

    fn take(&mut self, Routed { from, from_label, body, .. }: Routed) {
        match body {
            Body::Answer => {
                let waiting = self.outbox.iter().filter(|(_, message)| message.to == from);
                let bodies = waiting
                    .map(|(&number, message)| Body::Message { number, text: message.text.clone() });
                for body in Vec::from_iter(bodies) {
                    self.start(from, from_label.clone(), body);
                }
                self.labels.insert(from, from_label);
            }
            Body::Message { number, text } => {
                self.inbox.insert((from, number), text);
                self.start(from, from_label, Body::Receipt { number });
            }
            Body::Receipt { number } => _ = self.outbox.remove(&number),
        }
    }

    fn pass_on(&self, neighbors: impl IntoIterator<Item = NodeId>, packet: &Packet) {
        let datagram = postcard::to_allocvec(packet).expect("postcard can write every packet");
        neighbors.into_iter().for_each(|neighbor| self.transmit(neighbor, &datagram));
    }

    /// A datagram that cannot be sent is as good as lost, and loss is mended.
    fn transmit(&self, neighbor: NodeId, datagram: &[u8]) {
        if let Some(address) = self.addresses.get(&neighbor) {
            _ = self.socket.send_to(datagram, address);
        }
    }
}
