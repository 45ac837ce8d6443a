//! The discrete-event simulation under a virtual network: the clock, the datagrams on their way,
//! and each node's next deadline. It does not depend on the algorithm, so it is compiled once.
//!
//! Events happen in the order of their time and then of their node. At one time and node, a
//! datagram comes before the deadline. Each takes O(log n), for n events that are pending.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::{mem, time::Duration};

use crate::net::Conditions;
use crate::{NodeId, NodeIndex, Rng};

pub(super) struct Medium {
    pub(super) now: Duration,
    pub(super) rng: Rng,
    pub(super) conditions: Conditions,
    /// The links that partitions have cut, as `(smaller id, larger id)`.
    severed: BTreeSet<(NodeId, NodeId)>,
    /// Each datagram and its receiver, by time of arrival and then by order of sending.
    in_flight: BTreeMap<(Duration, u64), (NodeIndex, Vec<u8>)>,
    /// How many datagrams have been put on their way.
    dispatched: u64,
    /// The nodes' deadlines in order, and the same by node.
    alarms: BTreeSet<(Duration, NodeIndex)>,
    alarm_of: Vec<Option<Duration>>,
}

/// A node's turn: a datagram has arrived, or else its deadline has come.
pub(super) struct Wakeup {
    pub(super) node: NodeIndex,
    pub(super) datagram: Option<Vec<u8>>,
}

impl Medium {
    pub(super) fn new(node_count: usize, conditions: Conditions, seed: u64) -> Self {
        Self {
            now: Duration::ZERO,
            rng: Rng::new(seed),
            conditions,
            severed: BTreeSet::new(),
            in_flight: BTreeMap::new(),
            dispatched: 0,
            alarms: BTreeSet::new(),
            alarm_of: vec![None; node_count],
        }
    }

    /// Moves the clock to the next event, or to `end` if that is sooner. An alarm stays set until
    /// the caller [sets](Self::set_alarm) the node's next one.
    pub(super) fn next_wakeup(&mut self, end: Duration) -> Option<Wakeup> {
        let arrival = self.in_flight.first_key_value().map(|(&(time, _), &(to, _))| (time, to));
        let alarm = self.alarms.first().copied();
        let next = arrival.into_iter().chain(alarm).min();
        let Some((time, node)) = next.filter(|&(time, _)| time <= end) else {
            self.now = self.now.max(end);
            return None;
        };
        self.now = time;
        let arrived = if next == arrival { self.in_flight.pop_first() } else { None };
        Some(Wakeup { node, datagram: arrived.map(|(_, (_, datagram))| datagram) })
    }

    /// Sends a datagram, which may be lost or duplicated.
    pub(super) fn send(&mut self, to: NodeIndex, datagram: &[u8]) {
        for _ in 0..self.conditions.draw_arrivals(&mut self.rng) {
            self.dispatch(to, datagram.to_vec());
        }
    }

    /// Puts a datagram on its way that is sure to arrive, once.
    pub(super) fn dispatch(&mut self, to: NodeIndex, datagram: Vec<u8>) {
        self.dispatched += 1;
        let arrival = self.now.saturating_add(self.conditions.draw_delay(&mut self.rng));
        self.in_flight.insert((arrival, self.dispatched), (to, datagram));
    }

    pub(super) fn set_alarm(&mut self, node: NodeIndex, deadline: Option<Duration>) {
        let alarm = deadline.map(|time| time.max(self.now));
        if let Some(old) = mem::replace(&mut self.alarm_of[node.get()], alarm) {
            self.alarms.remove(&(old, node));
        }
        if let Some(time) = alarm {
            self.alarms.insert((time, node));
        }
    }

    pub(super) fn is_severed(&self, a: NodeId, b: NodeId) -> bool {
        self.severed.contains(&(a.min(b), a.max(b)))
    }

    /// Cuts just these links, each given as `(smaller id, larger id)`.
    pub(super) fn set_severed(&mut self, links: Vec<(NodeId, NodeId)>) {
        self.severed = links.into_iter().collect();
    }

    /// Follows a change of the nodes' indices. Datagrams for nodes that have gone are dropped, and
    /// all alarms must be set again.
    pub(super) fn renumber(&mut self, new_index: &[Option<NodeIndex>], node_count: usize) {
        self.in_flight.retain(|_, (to, _)| match new_index[to.get()] {
            Some(new) => {
                *to = new;
                true
            }
            None => false,
        });
        self.alarms.clear();
        self.alarm_of = vec![None; node_count];
    }
}
