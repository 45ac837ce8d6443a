use alloc::vec::Vec;
use core::{fmt, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use super::link::Link;
use super::wire::{self, Rejection};
use super::{Config, Traffic};
use crate::model::dice::{Dice, SeededDice};
use crate::{Algorithm, Neighbor, NodeId, View};

/// A datagram to send.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmit {
    /// The neighbour that it is for.
    pub to: NodeId,
    /// The bytes.
    pub datagram: Vec<u8>,
}

/// One node of a deployed algorithm; see the [module](super) for an example.
///
/// Times are measured from any fixed instant. After any call that changes the node, drain
/// [`poll_transmit`](Self::poll_transmit) and ask [`poll_timeout`](Self::poll_timeout) again.
pub struct Node<A: Algorithm> {
    algorithm: A,
    id: NodeId,
    config: Config,
    pub(super) tag: u32,
    state: A::State,
    pub(super) revision: u32,
    /// By rising id.
    pub(super) links: Vec<Link<A::State, A::Weight>>,
    /// Whether something has changed since the rules were last found disabled.
    may_be_enabled: bool,
    moved_at: Option<Duration>,
    now: Duration,
    traffic: Traffic,
}

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Node<A> {
    /// The node `id` in its clean state, without links.
    pub fn new(algorithm: A, id: NodeId, config: Config) -> Self {
        Self {
            tag: crc32fast::hash(algorithm.name().as_bytes()) ^ config.realm,
            state: algorithm.clean_state(id),
            algorithm,
            id,
            config,
            revision: 0,
            links: Vec::new(),
            may_be_enabled: true,
            moved_at: None,
            now: Duration::ZERO,
            traffic: Traffic::default(),
        }
    }

    /// Adds the link to `neighbor`, or changes its weight. Both ends must be given the same
    /// weight. The rules see the link once the neighbour has answered. A link to itself is ignored.
    pub fn set_link(&mut self, neighbor: NodeId, weight: A::Weight, now: Duration) {
        match self.find(neighbor) {
            Ok(at) => self.links[at].weight = weight,
            Err(_) if neighbor == self.id => {}
            Err(at) => self.links.insert(at, Link::new(neighbor, weight, now)),
        }
        self.may_be_enabled = true;
        self.advance_to(now);
    }

    /// Removes the link to `neighbor`, if there is one.
    pub fn remove_link(&mut self, neighbor: NodeId) {
        self.links.retain(|link| link.id != neighbor);
        self.may_be_enabled = true;
    }

    /// Overwrites the node's state, as with one saved before a restart.
    pub fn set_state(&mut self, state: A::State) {
        self.revision = self.revision.wrapping_add(u32::from(state != self.state));
        self.state = state;
        self.may_be_enabled = true;
    }

    /// Takes a datagram from anywhere. One that is not sound is dropped and [counted](Traffic).
    pub fn handle_datagram(&mut self, datagram: &[u8], now: Duration) {
        self.advance_to(now);
        if datagram.len() > self.config.max_datagram {
            self.traffic.oversized += 1;
            return;
        }
        let addressed = wire::decode(datagram, self.tag).and_then(|(header, state)| {
            let link = self.find(header.from).ok().filter(|_| header.to == self.id);
            Ok((link.ok_or(Rejection::Foreign)?, header, state))
        });
        match addressed {
            Ok((link, header, state)) => {
                self.traffic.received += 1;
                self.may_be_enabled |= self.links[link].receive(header, state, now);
            }
            Err(Rejection::Damaged) => self.traffic.damaged += 1,
            Err(Rejection::Foreign) => self.traffic.foreign += 1,
        }
    }

    /// Lets silent links fail, and makes a move if one is due. Calling it early does no harm.
    pub fn handle_timeout(&mut self, now: Duration) {
        self.advance_to(now);
        if self.move_due_at().is_none_or(|due| due > now) {
            return;
        }
        let dice = SeededDice::new(self.config.seed, self.id, self.traffic.moves as u32);
        let moves = self.algorithm.moves(&Copies { node: self, dice: &dice });
        let choice = dice.choose_move(moves.as_slice().len());
        self.may_be_enabled = false;
        if let Some(next) = moves.into_move(choice) {
            self.set_state(next.state);
            self.moved_at = Some(now);
            self.traffic.moves += 1;
        }
    }

    /// The next datagram that is due, if any.
    pub fn poll_transmit(&mut self, now: Duration) -> Option<Transmit> {
        for link in &mut self.links {
            if link.due_at(&self.config, self.revision) > now {
                continue;
            }
            let header = link.send(&self.config, (self.tag, self.id, self.revision), now);
            match wire::encode(header, &self.state)
                .filter(|datagram| datagram.len() <= self.config.max_datagram)
            {
                Some(datagram) => {
                    self.traffic.sent += 1;
                    self.traffic.bytes_sent += datagram.len() as u64;
                    return Some(Transmit { to: link.id, datagram });
                }
                None => self.traffic.unsendable += 1,
            }
        }
        None
    }

    /// When to call [`handle_timeout`](Self::handle_timeout) next: never before the last time
    /// given, and `None` only for a node at rest without links.
    pub fn poll_timeout(&self) -> Option<Duration> {
        let sends = self.links.iter().map(|link| link.due_at(&self.config, self.revision));
        let failures = self
            .links
            .iter()
            .filter(|link| link.copy.is_some())
            .map(|link| link.fails_at(&self.config));
        sends.chain(failures).chain(self.move_due_at()).min().map(|deadline| deadline.max(self.now))
    }

    fn advance_to(&mut self, now: Duration) {
        self.now = now;
        self.moved_at = self.moved_at.map(|moved_at| moved_at.min(now));
        for link in &mut self.links {
            self.may_be_enabled |= link.expire(&self.config, now);
        }
    }

    fn move_due_at(&self) -> Option<Duration> {
        self.may_be_enabled.then(|| {
            self.moved_at
                .map_or(Duration::ZERO, |moved_at| moved_at.saturating_add(self.config.pace))
        })
    }

    fn find(&self, neighbor: NodeId) -> Result<usize, usize> {
        self.links.binary_search_by_key(&neighbor, |link| link.id)
    }
}

impl<A: Algorithm> Node<A> {
    /// The node's id.
    pub fn id(&self) -> NodeId {
        self.id
    }

    /// The node's state.
    pub fn state(&self) -> &A::State {
        &self.state
    }

    /// The neighbours whose links are up, each with this node's copy of its state.
    pub fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, A::State, A::Weight>> {
        self.links
            .iter()
            .filter_map(|link| Some(Neighbor::new(link.id, &link.copy.as_ref()?.0, &link.weight)))
    }

    /// The counts since the node was made.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }
}

impl<A: Algorithm> fmt::Debug for Node<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("id", &self.id)
            .field("state", &self.state)
            .finish_non_exhaustive()
    }
}

/// The view that the rules get: the node's copies in place of its neighbours.
struct Copies<'a, A: Algorithm> {
    node: &'a Node<A>,
    dice: &'a SeededDice,
}

impl<A: Algorithm> View<A::State, A::Weight> for Copies<'_, A> {
    fn id(&self) -> NodeId {
        self.node.id
    }

    fn state(&self) -> &A::State {
        &self.node.state
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, A::State, A::Weight>> {
        self.node.neighbors()
    }

    fn draw(&self, sides: u32) -> u32 {
        self.dice.roll(sides.max(1))
    }
}
