//! Whom a node has links to, and at which addresses.
//!
//! A node greets each address that it was told to join, until it has a working link to the node that
//! answers. It gives a link to any node whose datagram is authentic. The address counts once a fresh
//! datagram has come from it, so a replay neither takes a link away nor draws much traffic. A peer
//! whose link is down is forgotten after a long silence.
//!
//! Two nodes with one id look like a peer that moves to and fro. When a peer is back within a timeout
//! at the address that it had left, the other address is therefore ignored for a while.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::time::Duration;

use ss_core::net::{Addresses, Arrival, claimed_sender};
use ss_core::{NodeId, Noise};

use super::cost::{CLEAN, Cost};

/// Bounds the memory, and keeps the work for each datagram small.
const MAX_PEERS: usize = 256;

/// For how many timeouts a silent peer is kept, and a twin is ignored.
const TIMEOUTS_TO_FORGET: u32 = 12;

pub(super) struct Peers<T> {
    pub(super) addresses: Addresses<T>,
    pub(super) known: BTreeMap<NodeId, Peer<T>>,
    seeds: Vec<Seed<T>>,
    timeout: Duration,
}

pub(super) struct Peer<T> {
    is_up: bool,
    /// This end's weight of the link.
    pub(super) cost: Cost,
    heard_at: Duration,
    /// The address that it last left, and when.
    former: Option<(T, Duration)>,
    /// The address of another node with its id, and since when that is ignored.
    twin: Option<(T, Duration)>,
}

impl<T> Peer<T> {
    /// A twin is ignored only while the link to the other node works.
    pub(super) fn set_up(&mut self, is_up: bool) {
        self.is_up = is_up;
        self.twin.take_if(|_| !is_up);
    }
}

/// An address that the host has joined.
struct Seed<T> {
    address: T,
    /// The node that last answered there, and when.
    answer: Option<(NodeId, Duration)>,
}

/// What a known peer's datagram has shown.
pub(super) enum Sighting {
    Usual,
    Moved,
    Twin,
}

impl<T: Clone + PartialEq> Peers<T> {
    pub(super) fn new(timeout: Duration) -> Self {
        Self { addresses: Addresses::new(), known: BTreeMap::new(), seeds: Vec::new(), timeout }
    }

    fn is_recent(&self, time: Duration, now: Duration) -> bool {
        now.abs_diff(time) < self.timeout.saturating_mul(TIMEOUTS_TO_FORGET)
    }

    pub(super) fn add_seed(&mut self, address: T) {
        if self.seeds.iter().all(|seed| seed.address != address) {
            self.seeds.push(Seed { address, answer: None });
        }
    }

    pub(super) fn clear_seeds(&mut self) {
        self.seeds.clear();
    }

    /// The seeds that have no working link. One whose node is linked at another address is greeted
    /// only now and then: if both addresses work, it must not move to and fro so fast as a twin does.
    pub(super) fn seeds_to_greet(&self, now: Duration) -> impl Iterator<Item = &T> {
        let is_linked = move |seed: &&Seed<T>| {
            let Some((id, answered_at)) = seed.answer else { return false };
            let is_there = self.addresses.get(id) == Some(&seed.address);
            self.known.get(&id).is_some_and(|peer| peer.is_up)
                && (is_there || now.abs_diff(answered_at) < self.timeout.saturating_mul(2))
        };
        self.seeds.iter().filter(move |seed| !is_linked(seed)).map(|seed| &seed.address)
    }

    /// Whether `datagram` is from the later of two nodes with one id.
    pub(super) fn is_from_twin(&self, source: &T, datagram: &[u8], now: Duration) -> bool {
        let twin = claimed_sender(datagram).and_then(|id| self.known.get(&id)?.twin.as_ref());
        twin.is_some_and(|(address, since)| address == source && self.is_recent(*since, now))
    }

    pub(super) fn is_full(&self) -> bool {
        self.known.len() >= MAX_PEERS
    }

    /// Of the peers whose links are down, the one that has been silent for longest.
    pub(super) fn least_missed(&self) -> Option<NodeId> {
        let down = self.known.iter().filter(|(_, peer)| !peer.is_up);
        down.min_by_key(|(_, peer)| peer.heard_at).map(|(&id, _)| id)
    }

    pub(super) fn long_silent(&self, now: Duration) -> Vec<NodeId> {
        let silent = self.known.iter().filter(|(_, peer)| !self.is_recent(peer.heard_at, now));
        silent.filter(|(_, peer)| !peer.is_up).map(|(&id, _)| id).collect()
    }

    pub(super) fn insert(&mut self, id: NodeId, now: Duration) {
        self.addresses.expect(id);
        self.known.insert(
            id,
            Peer { is_up: false, cost: CLEAN, heard_at: now, former: None, twin: None },
        );
    }

    pub(super) fn remove(&mut self, id: NodeId) {
        self.addresses.remove(id);
        self.known.remove(&id);
    }

    /// Notes an authentic datagram from `source`.
    pub(super) fn note(&mut self, arrival: &Arrival, source: &T, now: Duration) -> Sighting {
        let Some(peer) = self.known.get_mut(&arrival.from) else { return Sighting::Usual };
        peer.heard_at = now;
        if let Some(seed) = self.seeds.iter_mut().find(|seed| seed.address == *source) {
            seed.answer = Some((arrival.from, now));
        }
        let Some(left) = self.addresses.note(arrival, source) else { return Sighting::Usual };
        let is_back =
            |(former, at): (T, Duration)| former == *source && now.abs_diff(at) < self.timeout;
        if peer.former.take().is_some_and(is_back) {
            peer.twin = Some((left, now));
            Sighting::Twin
        } else {
            peer.former = Some((left, now));
            Sighting::Moved
        }
    }

    /// Addresses are of the user's type, so garbage can only mix up those that are known.
    pub(super) fn scramble(&mut self, noise: &mut Noise<'_, Cost>, now: Duration) {
        let bound = self.known.keys().filter_map(|&id| self.addresses.get(id));
        let all = Vec::from_iter(bound.chain(self.seeds.iter().map(|seed| &seed.address)).cloned());
        let any_time = |noise: &mut Noise<'_, Cost>| match noise.rng().one_in(2) {
            true => now,
            false => Duration::from_secs(noise.any_number(u64::MAX)),
        };
        for (&id, peer) in &mut self.known {
            let [address, former, twin] = [(); 3].map(|()| noise.rng().pick(&all).cloned());
            match address.filter(|_| !noise.rng().one_in(4)) {
                Some(address) => self.addresses.insert(id, address),
                None => self.addresses.expect(id),
            }
            *peer = Peer {
                is_up: noise.rng().one_in(2),
                cost: noise.any_u32(),
                heard_at: any_time(noise),
                former: former.map(|address| (address, any_time(noise))),
                twin: twin.map(|address| (address, any_time(noise))),
            };
        }
        for seed in &mut self.seeds {
            seed.answer = Some((noise.any_id(), any_time(noise)));
        }
    }
}
