//! What a node does with each kind of packet.

use alloc::vec::Vec;
use core::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::NodeId;
use ss_core::net::{Node, SendError, SendFailure};

use super::duplicates::Novelty;
use super::outbox::Task;
use super::packet::{Address, Body, HOP_LIMIT, Packet, Routed, Serial};
use super::way::{Crossing, Way};
use super::{Candidate, Event, InTree, Routable, Router};
use crate::Label;
use crate::lookup::{NextStep, Query};

/// A router at work on its node, at one instant.
pub(super) struct Forwarder<'a, A: Routable> {
    pub(super) router: &'a mut Router<A>,
    pub(super) node: &'a mut Node<A>,
    pub(super) now: Duration,
}

impl<A: Routable<State: Serialize + DeserializeOwned>> Forwarder<'_, A> {
    /// Handles what the neighbour `came_from` has sent.
    pub(super) fn receive(&mut self, bytes: &[u8], came_from: NodeId) {
        let tree_count = self.node.algorithm().tree_count();
        match Packet::decode(bytes) {
            Some((Packet::Routed(packet), message)) => self.route(packet, message),
            Some((Packet::Query { tree, query }, _)) if tree < tree_count => {
                self.search(tree, query, Some(came_from));
            }
            Some((Packet::Probe { tree, query, start }, _)) if tree < tree_count => {
                self.pass_probe(tree, query, start, came_from);
            }
            Some((Packet::Broadcast { from, serial }, message)) => {
                if self.take_broadcast(from, serial, message) {
                    self.flood(bytes, Some(came_from));
                }
            }
            _ => self.router.counts.damaged += 1,
        }
    }

    /// Finds another way for a packet that the `neighbor` has not acknowledged.
    pub(super) fn recover(&mut self, bytes: &[u8], neighbor: NodeId, cause: SendFailure) {
        self.router.counts.unacknowledged += 1;
        if cause == SendFailure::NoAnswer
            && let Some(link) = self.node.links().find(|link| link.neighbor == neighbor)
        {
            self.router.suspects.insert(neighbor, link.traffic.received);
        }
        match Packet::decode(bytes) {
            Some((Packet::Routed(packet), message)) => self.route(packet, message),
            // The others have only their tree's links, and are repeated on other trees.
            Some(_) if cause == SendFailure::Restarted => _ = self.hand_to(neighbor, bytes),
            _ => {}
        }
    }

    pub(super) fn perform(&mut self, tasks: impl IntoIterator<Item = Task>) {
        for task in tasks {
            match task {
                Task::Send { to, address, serial, is_retry, bytes } => {
                    self.router.counts.retries += u64::from(is_retry);
                    self.start(to, address, Body::Message { serial, is_retry }, &bytes);
                }
                Task::LookUp { to, is_repeated } => self.look_up(to, is_repeated),
                Task::Fail(ticket) => self.router.events.outcomes.push_back(Event::Failed(ticket)),
            }
        }
    }

    /// A first lookup takes one tree, each in turn, so that the roots share the load. A repeated one takes all.
    fn look_up(&mut self, sought: NodeId, is_repeated: bool) {
        let count = self.node.algorithm().tree_count();
        let first = (self.router.counts.lookups.wrapping_add(sought.0) % count as u64) as usize;
        self.router.counts.lookups += 1;
        let (asker, asker_label) = (self.node.id(), self.address());
        let query = Query { sought, asker, asker_label, hops_left: HOP_LIMIT };
        for tree in if is_repeated { 0..count } else { first..first + 1 } {
            self.search(tree, query.clone(), None);
        }
    }

    /// Answers a query, or passes it on along its tree.
    fn search(&mut self, tree: usize, mut query: Query<Address>, came_from: Option<NodeId>) {
        match self.next_step(tree, &mut query, self.node.id(), came_from) {
            NextStep::Answer => self.start(query.asker, query.asker_label, Body::Answer, &[]),
            NextStep::Forward(next) => self.pass_on(next, Packet::Query { tree, query }, &[]),
        }
    }

    pub(super) fn probe(&mut self, tree: usize) {
        let (id, start) = (self.node.id(), self.router.start);
        let mut query = Query { sought: id, asker: id, asker_label: (), hops_left: HOP_LIMIT };
        // Under its own id the node would answer the query itself.
        if let NextStep::Forward(next) = self.next_step(tree, &mut query, NodeId(!id.0), None) {
            self.pass_on(next, Packet::Probe { tree, query, start }, &[]);
        }
    }

    fn pass_probe(&mut self, tree: usize, mut query: Query<()>, start: u64, came_from: NodeId) {
        match self.next_step(tree, &mut query, self.node.id(), Some(came_from)) {
            NextStep::Forward(next) => {
                self.pass_on(next, Packet::Probe { tree, query, start }, &[])
            }
            NextStep::Answer => {
                let Router { twins, events, timers, .. } = self.router;
                if start != self.router.start && twins.is_news(timers.address_life, self.now) {
                    if events.has_room_to_receive() {
                        events.received.push_back(Event::DuplicateId);
                    }
                    self.probe(tree);
                }
            }
        }
    }

    fn next_step<L>(
        &self,
        tree: usize,
        query: &mut Query<L>,
        own_id: NodeId,
        came_from: Option<NodeId>,
    ) -> NextStep {
        let children =
            self.neighbors_in(tree).filter(|(_, other)| other.parent == Some(self.node.id()));
        let summaries = children.map(|(child, variables)| (child, variables.summary));
        query.route(own_id, came_from, self.own_in(tree).parent, summaries)
    }

    fn start(&mut self, to: NodeId, to_address: Address, body: Body, message: &[u8]) {
        let (from, from_address) = (self.node.id(), self.address());
        self.route(
            Routed {
                to,
                to_address,
                from,
                from_address,
                hops_left: HOP_LIMIT,
                way: Way::default(),
                body,
            },
            message,
        );
    }

    /// Takes a packet, or hands it to a neighbour that is nearer to its destination.
    fn route(&mut self, mut packet: Routed, message: &[u8]) {
        if packet.to == self.node.id() {
            return self.take(packet, message);
        }
        let trusted =
            self.node.neighbors().filter(|other| !self.router.suspects.contains_key(&other.id));
        let candidates = Vec::from_iter(trusted.map(|other| Candidate {
            id: other.id,
            labels: self.labels(other.id, other.state),
            is_costly: (self.router.is_costly)(other.weight),
        }));
        let labels = self.labels(self.node.id(), self.node.state());
        let here = Crossing { id: self.node.id(), labels: &labels, neighbors: &candidates };
        let next = packet.way.advance(packet.to, &packet.to_address, &here);
        match next.zip(packet.hops_left.min(HOP_LIMIT).checked_sub(1)) {
            Some((next, hops_left)) => {
                self.pass_on([next], Packet::Routed(Routed { hops_left, ..packet }), message);
            }
            None => self.router.counts.stuck += 1,
        }
    }

    fn take(&mut self, Routed { from, from_address, body, .. }: Routed, message: &[u8]) {
        // Only garbage, or a twin's packet, is from this node. Its reply would come straight back.
        if from == self.node.id() {
            return;
        }
        match body {
            Body::Answer => {}
            Body::Message { serial, is_retry } => {
                if self.take_message(from, serial, message) {
                    let receipt = Body::Receipt { serial, is_for_retry: is_retry };
                    self.start(from, from_address.clone(), receipt, &[]);
                }
            }
            Body::Receipt { serial, is_for_retry } => {
                let settled = self.router.outbox.settle(from, serial, is_for_retry, self.now);
                self.router.events.outcomes.extend(settled.map(Event::Delivered));
            }
        }
        let (is_answer, stream) = (matches!(body, Body::Answer), self.router.new_stream(self.now));
        let tasks = self.router.outbox.learn((from, from_address), is_answer, stream, self.now);
        self.perform(tasks);
    }

    /// Says whether the host has the message, from now or from before.
    fn take_message(&mut self, from: NodeId, serial: Serial, message: &[u8]) -> bool {
        let Router { duplicates, events, counts, .. } = self.router;
        match duplicates.novelty(from, serial) {
            Novelty::Seen => true,
            Novelty::New if events.has_room_to_receive() => {
                duplicates.insert(from, serial, self.now);
                events.received.push_back(Event::Message { from, bytes: message.to_vec() });
                true
            }
            Novelty::New | Novelty::Unknown => {
                counts.overflowed += 1;
                false
            }
        }
    }

    /// Says whether this is the first copy, which is passed on even if the host has no room for it.
    fn take_broadcast(&mut self, from: NodeId, serial: Serial, message: &[u8]) -> bool {
        let Router { duplicates, events, counts, .. } = self.router;
        let novelty = duplicates.novelty(from, serial);
        if from == self.node.id() || novelty == Novelty::Seen {
            return false;
        }
        if novelty == Novelty::New && events.has_room_to_receive() {
            events.received.push_back(Event::Broadcast { from, bytes: message.to_vec() });
        } else {
            counts.overflowed += 1;
        }
        if novelty == Novelty::New {
            duplicates.insert(from, serial, self.now);
        }
        novelty == Novelty::New
    }

    /// Sends a packet to the node's parent and children in every tree. Says whether any took it on,
    /// or there are none.
    pub(super) fn flood(&mut self, bytes: &[u8], came_from: Option<NodeId>) -> bool {
        let mut relatives = Vec::new();
        for tree in 0..self.node.algorithm().tree_count() {
            let parent = self.own_in(tree).parent;
            let related = self.neighbors_in(tree).filter(|&(id, variables)| {
                Some(id) == parent || variables.parent == Some(self.node.id())
            });
            relatives.extend(related.map(|(id, _)| id).filter(|&id| Some(id) != came_from));
        }
        relatives.sort_unstable();
        relatives.dedup();
        let taken_on = relatives.iter().filter(|&&relative| self.hand_to(relative, bytes)).count();
        taken_on > 0 || relatives.is_empty()
    }

    fn pass_on(&mut self, neighbors: impl AsRef<[NodeId]>, packet: Packet, message: &[u8]) {
        if !neighbors.as_ref().is_empty() {
            let bytes = packet.encode(message, self.node.max_message());
            neighbors.as_ref().iter().for_each(|&neighbor| _ = self.hand_to(neighbor, &bytes));
        }
    }

    /// A packet that a link does not take on is as good as lost, and its sender tries again.
    fn hand_to(&mut self, neighbor: NodeId, bytes: &[u8]) -> bool {
        match self.node.send_message(neighbor, bytes, self.now) {
            Ok(_) => return true,
            Err(SendError::NoLink(_)) => self.router.counts.stuck += 1,
            Err(_) => self.router.counts.overflowed += 1,
        }
        false
    }

    pub(super) fn own_in(&self, tree: usize) -> InTree<'_> {
        self.node.algorithm().in_tree(tree, self.node.id(), self.node.state())
    }

    fn neighbors_in(&self, tree: usize) -> impl Iterator<Item = (NodeId, InTree<'_>)> {
        let algorithm = self.node.algorithm();
        self.node
            .neighbors()
            .map(move |other| (other.id, algorithm.in_tree(tree, other.id, other.state)))
    }

    fn labels<'s>(&self, id: NodeId, state: &'s A::State) -> Vec<&'s Label> {
        let algorithm = self.node.algorithm();
        (0..algorithm.tree_count()).map(|tree| algorithm.in_tree(tree, id, state).label).collect()
    }

    fn address(&self) -> Address {
        self.labels(self.node.id(), self.node.state()).into_iter().cloned().map(Some).collect()
    }
}
