//! Messages sent by id, whose packets cross a virtual network one link at a time.
//!
//! A sender that has no label for the destination looks it up first. The destination acknowledges
//! each message. A sender that has no acknowledgement after [`RETRY`] looks the label up anew, and
//! tries again. Each node routes by its own state and its copies of its neighbours', however old.

use std::collections::{HashMap, VecDeque};
use std::mem;
use std::time::Duration;

use nca_label::Label;
use nca_label::lookup::{NextStep, Query};
use ss_core::NodeId;
use ss_core::net::VirtualNetwork;

use crate::overlay::{HOP_LIMIT, Protocol, Router, label};

pub type Net = VirtualNetwork<Protocol>;

/// Longer than a query, its answer, the message and its acknowledgement take together.
pub const RETRY: Duration = Duration::from_millis(500);
pub const TRIES: u32 = 20;

/// Who writes to whom, and how.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habit {
    /// The same pairs again and again, which keep the last label that they heard.
    Standing,
    /// A new pair each time, so that every message waits for a query and its answer.
    New,
    /// A new pair each time, and the message travels with the query.
    NewWithQuery,
}

impl Habit {
    pub const ALL: [Self; 3] = [Self::Standing, Self::New, Self::NewWithQuery];

    pub fn name(self) -> &'static str {
        match self {
            Self::Standing => "standing pairs",
            Self::New => "new pairs",
            Self::NewWithQuery => "new, with the query",
        }
    }
}

pub struct Message {
    from: NodeId,
    to: NodeId,
    tries: u32,
    is_acknowledged: bool,
    /// The try in which it first arrived, from 1.
    pub arrived_in: Option<u32>,
    /// Whether it was first sent to a label that its destination no longer had.
    pub was_stale: bool,
    pub lookups: u32,
}

#[derive(Clone, Copy)]
enum Kind {
    Answer,
    Data,
    Acknowledgement,
}

enum Packet {
    Query(Query),
    Routed { kind: Kind, to: NodeId, address: Label, source: Label, hops_left: u32 },
}

/// A packet on behalf of the message with this index, on its way to the node `at`.
struct Transit {
    message: usize,
    at: NodeId,
    came_from: Option<NodeId>,
    packet: Packet,
}

pub struct Senders {
    pub habit: Habit,
    pub messages: Vec<Message>,
    /// By `(sender, destination)`.
    labels: HashMap<(NodeId, NodeId), Label>,
    in_transit: Vec<Transit>,
    /// When to look at which message again, by rising time.
    timers: VecDeque<(Duration, usize)>,
}

/// `None` if the node has crashed.
fn router(net: &Net, id: NodeId) -> Option<Router<'_>> {
    let node = net.node(id)?;
    let neighbors = node.neighbors().map(|neighbor| (neighbor.id, neighbor.state)).collect();
    Some(Router { id, state: node.state(), neighbors })
}

impl Senders {
    pub fn new(habit: Habit) -> Self {
        let (messages, labels, in_transit, timers) = Default::default();
        Self { habit, messages, labels, in_transit, timers }
    }

    /// Sends a message, if both of its ends are running.
    pub fn send(&mut self, net: &Net, from: NodeId, to: NodeId) {
        let Some((_, destination)) = net.node(from).zip(net.node(to)) else { return };
        let known = self.labels.get(&(from, to));
        self.messages.push(Message {
            from,
            to,
            tries: 0,
            is_acknowledged: false,
            arrived_in: None,
            was_stale: known.is_some_and(|known| known != label(destination.state())),
            lookups: 0,
        });
        self.try_once(net, self.messages.len() - 1);
    }

    /// Lets each packet cross one link, and retries what is due.
    pub fn tick(&mut self, net: &Net) {
        for transit in mem::take(&mut self.in_transit) {
            let link_works = |from| net.network().weight(from, transit.at).is_some();
            if transit.came_from.is_none_or(link_works)
                && let Some(router) = router(net, transit.at)
            {
                self.handle(&router, transit);
            }
        }
        while let Some(&(_, message)) = self.timers.front().filter(|(due, _)| *due <= net.now()) {
            self.timers.pop_front();
            let Message { tries, is_acknowledged, .. } = self.messages[message];
            if !is_acknowledged && tries < TRIES {
                self.try_once(net, message);
            }
        }
    }

    fn try_once(&mut self, net: &Net, message: usize) {
        let Message { from, to, tries, lookups, .. } = &mut self.messages[message];
        *tries += 1;
        self.timers.push_back((net.now() + RETRY, message));
        let Some(router) = router(net, *from) else { return };
        if let Some(address) = self.labels.get(&(*from, *to)).filter(|_| *tries == 1).cloned() {
            self.start(&router, message, Kind::Data, address);
        } else {
            *lookups += 1;
            let packet = Packet::Query(router.ask_for(*to));
            self.handle(&router, Transit { message, at: router.id, came_from: None, packet });
        }
    }

    /// Sends a packet from one end of a message to the other.
    fn start(&mut self, router: &Router<'_>, message: usize, kind: Kind, address: Label) {
        let Message { from, to, .. } = self.messages[message];
        let (to, source) = (if router.id == from { to } else { from }, label(router.state).clone());
        let packet = Packet::Routed { kind, to, address, source, hops_left: HOP_LIMIT };
        self.handle(router, Transit { message, at: router.id, came_from: None, packet });
    }

    fn handle(&mut self, router: &Router<'_>, Transit { message, came_from, packet, .. }: Transit) {
        let onward = |at, packet| Transit { message, at, came_from: Some(router.id), packet };
        match packet {
            Packet::Query(mut query) => match router.route(&mut query, came_from) {
                NextStep::Answer if self.habit == Habit::NewWithQuery => {
                    self.receive(router, message, Kind::Data, query.asker_label);
                }
                NextStep::Answer => self.start(router, message, Kind::Answer, query.asker_label),
                NextStep::Forward(next) => {
                    let copies =
                        next.into_iter().map(|at| onward(at, Packet::Query(query.clone())));
                    self.in_transit.extend(copies);
                }
            },
            Packet::Routed { kind, to, source, .. } if to == router.id => {
                self.receive(router, message, kind, source);
            }
            Packet::Routed { kind, to, address, source, hops_left } => {
                if let Some((at, hops_left)) =
                    router.forward(&address).zip(hops_left.checked_sub(1))
                {
                    let packet = Packet::Routed { kind, to, address, source, hops_left };
                    self.in_transit.push(onward(at, packet));
                }
            }
        }
    }

    fn receive(&mut self, router: &Router<'_>, index: usize, kind: Kind, source: Label) {
        let message = &mut self.messages[index];
        if self.habit == Habit::Standing && router.id == message.from {
            self.labels.insert((message.from, message.to), source.clone());
        }
        match kind {
            Kind::Answer => self.start(router, index, Kind::Data, source),
            Kind::Data => {
                message.arrived_in.get_or_insert(message.tries);
                self.start(router, index, Kind::Acknowledgement, source);
            }
            Kind::Acknowledgement => message.is_acknowledged = true,
        }
    }
}
