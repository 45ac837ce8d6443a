//! The discrete-event simulation under a virtual network: the clock, the datagrams on their way,
//! and each node's next deadline. It does not depend on the algorithm, so it is compiled once.
//!
//! Events happen in the order of their time and then of their node. At one time and node, a
//! datagram comes before the deadline. Each takes O(log n), for n events that are pending.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{vec, vec::Vec};
use core::{mem, time::Duration};

use crate::net::{Conditions, Transmit};
use crate::{NodeId, NodeIndex, Rng};

pub(super) struct Medium {
    pub(super) now: Duration,
    pub(super) rng: Rng,
    /// Those of all links, except for the `(sender, receiver)` that have their own.
    conditions: Conditions,
    conditions_of: BTreeMap<(NodeId, NodeId), Conditions>,
    /// The slow nodes, each with the time between its turns.
    periods: BTreeMap<NodeIndex, Duration>,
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
            conditions_of: BTreeMap::new(),
            periods: BTreeMap::new(),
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

    pub(super) fn set_conditions(&mut self, conditions: Conditions) {
        self.conditions = conditions;
        self.conditions_of.clear();
    }

    pub(super) fn set_conditions_of(&mut self, from: NodeId, to: NodeId, conditions: Conditions) {
        self.conditions_of.insert((from, to), conditions);
    }

    pub(super) fn set_period(&mut self, node: NodeIndex, period: Duration) {
        if period.is_zero() {
            self.periods.remove(&node);
        } else {
            self.periods.insert(node, period);
        }
    }

    /// The first time from `time` on at which `node` runs: for a slow one, a multiple of its period.
    fn turn_of(&self, node: NodeIndex, time: Duration) -> Duration {
        const NANOS_PER_SECOND: u128 = 1_000_000_000;
        let Some(period) = self.periods.get(&node) else { return time };
        let nanos = time.as_nanos().next_multiple_of(period.as_nanos());
        u64::try_from(nanos / NANOS_PER_SECOND).map_or(Duration::MAX, |seconds| {
            Duration::new(seconds, (nanos % NANOS_PER_SECOND) as u32)
        })
    }

    /// Sends a datagram, which may be lost or duplicated. `to` is the index of its addressee.
    pub(super) fn send(&mut self, from: NodeId, to: NodeIndex, transmit: &Transmit) {
        let conditions = self.conditions_of.get(&(from, transmit.to));
        for delay in conditions.unwrap_or(&self.conditions).draw(&mut self.rng) {
            self.enqueue(to, transmit.datagram.clone(), delay);
        }
    }

    /// Puts a datagram on its way that is sure to arrive, once.
    pub(super) fn dispatch(&mut self, to: NodeIndex, datagram: Vec<u8>) {
        let delay = self.conditions.draw_delay(&mut self.rng);
        self.enqueue(to, datagram, delay);
    }

    fn enqueue(&mut self, to: NodeIndex, datagram: Vec<u8>, delay: Duration) {
        self.dispatched += 1;
        let arrival = self.turn_of(to, self.now.saturating_add(delay));
        self.in_flight.insert((arrival, self.dispatched), (to, datagram));
    }

    pub(super) fn set_alarm(&mut self, node: NodeIndex, deadline: Option<Duration>) {
        // An alarm at the end of time would ring for ever, as the clock cannot move on from there.
        let alarm = deadline.map(|time| self.turn_of(node, time.max(self.now)));
        let alarm = alarm.filter(|&time| time < Duration::MAX);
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
        let renumbered = |(old, period): (NodeIndex, _)| Some((new_index[old.get()]?, period));
        self.periods = mem::take(&mut self.periods).into_iter().filter_map(renumbered).collect();
        self.alarms.clear();
        self.alarm_of = vec![None; node_count];
    }
}
