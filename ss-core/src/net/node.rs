//! A node: the rules, run on [`Values`] whenever its [`Endpoint`] says that they are due.

use alloc::vec::Vec;
use core::{fmt, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use super::endpoint::Endpoint;
use super::messages::max_message;
use super::values::{Agreement, LinkValues, Values};
use super::{
    Arrival, Config, Event, Keys, LinkStatus, MessageEvent, SendError, Ticket, Traffic, Transmit,
};
use crate::model::dice::{Dice, SeededDice};
use crate::{Algorithm, Neighbor, NodeId, View};

/// One node of a deployed algorithm; see the [module](super) for an example.
///
/// Times are measured from any fixed instant. After any call that changes the node, drain
/// [`poll_transmit`](Self::poll_transmit), [`poll_event`](Self::poll_event) and, if messages are
/// enabled, [`poll_message`](Self::poll_message). Then ask
/// [`poll_timeout`](Self::poll_timeout) again.
///
/// A time that is earlier than the last one does no harm, whether it is a single stale reading or
/// the clock was set back: for the node no time passes.
///
/// A jump forward times links out. So the clock should also count the time in which the machine is
/// suspended, which `std::time::Instant` does not on Linux and macOS. On a clock that stood still,
/// a node trusts its old copies for up to a timeout after it wakes, and accepts a datagram that was
/// held back all that while.
pub struct Node<A: Algorithm> {
    pub(super) algorithm: A,
    pub(super) values: Values<A::State, A::Weight>,
    pub(super) endpoint: Endpoint,
}

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Node<A> {
    /// The node `id` in its clean state, without links.
    pub fn new(algorithm: A, id: NodeId, config: Config) -> Self {
        Self {
            endpoint: Endpoint::new(&algorithm.name(), id, config),
            values: Values { state: algorithm.clean_state(id), links: Vec::new(), agreement: None },
            algorithm,
        }
    }

    /// Puts a message authentication code (MAC) on every datagram from now on, and accepts only
    /// fresh datagrams with a MAC under one of `keys`. Call it again to [change the key](Keys);
    /// the links stay up.
    ///
    /// The node derives challenges from `randomness`, and refuses a datagram that does not echo
    /// the present one, as a replayed one does not. So `randomness` must never have been given
    /// before, not even before a restart: take it from the system's or the hardware's generator.
    ///
    /// A key costs about 35 bytes in each datagram. Nodes with and without one do not link.
    pub fn set_keys(&mut self, keys: Keys, randomness: [u8; 32]) {
        self.endpoint.set_keys(keys, randomness);
    }

    /// Lets the ends of a link differ on its weight, as measured weights do: each sends its own,
    /// and the rules at both see the larger. All neighbours must do the same.
    pub fn agree_on_weights(&mut self)
    where
        A::Weight: Ord + Serialize + DeserializeOwned,
    {
        self.values.agreement = Some(Agreement::new());
        self.endpoint.sends_weights = true;
    }

    /// Adds the link to `neighbor`, or changes its weight. Both ends must be given the same weight,
    /// unless they [agree on weights](Self::agree_on_weights). The rules see the link once the
    /// neighbour has answered. A link to itself is ignored.
    pub fn set_link(&mut self, neighbor: NodeId, weight: A::Weight, now: Duration) {
        match self.endpoint.find(neighbor) {
            Ok(at) => {
                if self.values.set_weight(at, weight) {
                    self.endpoint.revise();
                }
            }
            Err(_) if neighbor == self.id() => {}
            Err(at) => {
                self.endpoint.insert_link(at, neighbor, now);
                self.values.links.insert(at, LinkValues { weight, copy: None });
            }
        }
        self.endpoint.may_be_enabled = true;
        self.endpoint.advance_to(now);
    }

    /// Removes the link to `neighbor`, if there is one.
    pub fn remove_link(&mut self, neighbor: NodeId) {
        if let Ok(at) = self.endpoint.find(neighbor) {
            self.endpoint.remove_link(at);
            self.values.links.remove(at);
        }
        self.endpoint.may_be_enabled = true;
    }

    /// Removes the link to `neighbor`, and returns the datagram that takes it down at the far end at
    /// once. Nothing answers that datagram: if it is lost, the neighbour finds out by its timeout.
    /// It does no harm to send it several times.
    pub fn say_goodbye(&mut self, neighbor: NodeId) -> Option<Transmit> {
        let goodbye = self.endpoint.goodbye(self.endpoint.find(neighbor).ok()?);
        self.remove_link(neighbor);
        Some(goodbye)
    }

    /// A datagram for an address whose id is not known. The node there learns this node's id from
    /// [`receive`](Self::receive), and its [reply](Arrival::reply) has its own. Each host can then add
    /// the link. Send the greeting again until a reply comes.
    ///
    /// ```
    /// use core::time::Duration;
    /// use ss_core::net::{Config, Node, Trust};
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let [mut newcomer, mut member] = [7, 8].map(|id| Node::new(Maximum, NodeId(id), Config::mesh()));
    /// let greeted = member.receive(&newcomer.greeting(), Duration::ZERO).unwrap();
    /// let answered = newcomer.receive(&greeted.reply.unwrap(), Duration::ZERO).unwrap();
    /// assert_eq!((greeted.from, answered.from, answered.trust), (NodeId(7), NodeId(8), Trust::Authentic));
    /// ```
    pub fn greeting(&self) -> Vec<u8> {
        self.endpoint.greeting(true)
    }

    /// Has the rules evaluated again, because something that they read besides the states has
    /// changed, such as a sensor. Without this call they find out within about a timeout.
    pub fn input_changed(&mut self) {
        self.endpoint.may_be_enabled = true;
    }

    /// Lets the node send and take [messages](Self::send_message). Both ends of a link need this.
    ///
    /// Messages are told from their duplicates by numbers that derive from `randomness`, so it must
    /// be new at every start. It may be that of [`set_keys`](Self::set_keys). A second call does nothing.
    pub fn enable_messages(&mut self, randomness: [u8; 32]) {
        self.endpoint.enable_messages(randomness);
    }

    /// Sends `bytes` to the neighbour `to`, again and again until they are acknowledged.
    ///
    /// The neighbour gets them at most once, whatever is duplicated, replayed or restarted, but not
    /// always in the order of sending. [`poll_message`](Self::poll_message) gives exactly one outcome
    /// for the ticket. If the neighbour is dead, that takes three tries on a good link, each of a
    /// round trip and a [`retry`](Config::retry), and up to 24 on a lossy one. While the round trip
    /// is not known it takes about a timeout: under [`Config::new`] only messages measure it.
    ///
    /// Up to 64 messages are in flight on a link. The first after an idle timeout takes one more
    /// round trip, for a handshake. Messages to a neighbour that takes none, such as one of an
    /// earlier release, fail. For up to 75 s after garbage in a node, a message may be invented or
    /// get a wrong outcome.
    ///
    /// ```
    /// use core::time::Duration;
    /// use ss_core::net::{Conditions, Config, MessageEvent, VirtualNetwork};
    /// # use ss_core::*;
    #[doc = include_str!("../doc_fixture.md")]
    ///
    /// let mut net = VirtualNetwork::new(Maximum, Ring::new(3).network()?, Config::mesh(), Conditions::new());
    /// net.enable_messages();
    /// net.run_for(Duration::from_secs(1));
    ///
    /// let ticket = net.with_node(NodeId(0), |node, now| node.send_message(NodeId(1), b"hello", now))??;
    /// net.run_for(Duration::from_millis(10));
    ///
    /// let mut next = |id| net.with_node(NodeId(id), |node, _| node.poll_message());
    /// assert_eq!(next(1)?, Some(MessageEvent::Received { from: NodeId(0), bytes: b"hello".to_vec() }));
    /// assert_eq!(next(0)?, Some(MessageEvent::Delivered(ticket)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If messages are not enabled, `bytes` are more than [`max_message`](Self::max_message), or the
    /// link is not up; or if 256 messages wait on it, or 1,024 outcomes wait for the host.
    pub fn send_message(
        &mut self,
        to: NodeId,
        bytes: &[u8],
        now: Duration,
    ) -> Result<Ticket, SendError> {
        self.endpoint.send_message(to, bytes, now)
    }

    /// Overwrites the node's state, as with one saved before a restart.
    ///
    /// The rules then wait until every new link has come up or had its timeout, so that they judge
    /// the state among its neighbours. Add the links before the next
    /// [`handle_timeout`](Self::handle_timeout). The wait ends one timeout after the next time that
    /// the node is given, whatever links are added meanwhile.
    pub fn set_state(&mut self, state: A::State) {
        self.write(state);
        self.endpoint.resume();
    }

    /// Says whether `state` differs from the one before.
    pub(super) fn write(&mut self, state: A::State) -> bool {
        let differs = state != self.values.state;
        if differs {
            self.endpoint.revise();
        }
        self.values.state = state;
        self.endpoint.may_be_enabled = true;
        differs
    }

    /// Takes a datagram from anywhere. One that fails a check is dropped and [counted](Traffic).
    // Inlined into a host's loop, the entry points share one huge frame, which bloats Thumb code.
    #[inline(never)]
    pub fn handle_datagram(&mut self, datagram: &[u8], now: Duration) {
        self.endpoint.receive(datagram, &mut self.values, now);
    }

    /// As [`handle_datagram`](Self::handle_datagram), and says who sent it, so that the host can
    /// [bind addresses to ids](super::Addresses). `None` if it is not a node's, or is for another node.
    ///
    /// The node's own greeting gives `None` too. If messages are enabled, that of another node with
    /// the same id is told from it, and is `from` this id.
    pub fn receive(&mut self, datagram: &[u8], now: Duration) -> Option<Arrival> {
        let (header, trust) = self.endpoint.receive(datagram, &mut self.values, now)?;
        self.endpoint.arrival(&header, trust)
    }

    /// Lets silent links fail, and makes a move if one is due. Calling it early does no harm.
    #[inline(never)]
    pub fn handle_timeout(&mut self, now: Duration) {
        self.endpoint.advance_to(now);
        if !self.endpoint.take_turn() {
            return;
        }
        let moves_made = self.endpoint.traffic.moves as u32;
        let dice = SeededDice::new(self.endpoint.config.seed, self.id(), moves_made);
        let copies = Copies { endpoint: &self.endpoint, values: &self.values, dice: &dice };
        let moves = self.algorithm.moves(&copies);
        let choice = dice.choose_move(moves.as_slice().len());
        if let Some(next) = moves.into_move(choice) {
            let has_changed_state = self.write(next.state);
            self.endpoint.note_move(has_changed_state);
        }
    }

    /// The next datagram that is due, if any.
    #[inline(never)]
    pub fn poll_transmit(&mut self, now: Duration) -> Option<Transmit> {
        self.endpoint.transmit(&self.values, now)
    }

    /// When to call [`handle_timeout`](Self::handle_timeout) next: never before the last time
    /// given, and `None` only for a node at rest without links.
    pub fn poll_timeout(&self) -> Option<Duration> {
        self.endpoint.next_deadline()
    }
}

impl<A: Algorithm> Node<A> {
    /// The node's id.
    pub fn id(&self) -> NodeId {
        self.endpoint.id
    }

    /// The algorithm that it runs.
    pub fn algorithm(&self) -> &A {
        &self.algorithm
    }

    /// Its timers and limits.
    pub fn config(&self) -> &Config {
        &self.endpoint.config
    }

    /// The node's state.
    pub fn state(&self) -> &A::State {
        &self.values.state
    }

    /// The neighbours whose links are up, each with this node's copy of its state.
    pub fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, A::State, A::Weight>> {
        self.values.neighbors(&self.endpoint.links)
    }

    /// Every link, up or not, by rising id.
    pub fn links(&self) -> impl Iterator<Item = LinkStatus<A::Weight>> {
        self.endpoint.links.iter().zip(&self.values.links).map(|(link, values)| {
            let weight =
                if link.is_up { self.values.agreed_weight(values) } else { &values.weight };
            link.status(weight.clone(), &self.endpoint.config, &self.endpoint.clock)
        })
    }

    /// The next thing that has happened. A host need not ask: of the events that it leaves, only
    /// the latest few for each link are kept.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.endpoint.events.pop()
    }

    /// The next message from a neighbour, or outcome of one of this node's. None is ever dropped:
    /// while 1,024 messages wait here, the neighbours' further ones are not acknowledged.
    pub fn poll_message(&mut self) -> Option<MessageEvent> {
        self.endpoint.messaging.as_mut()?.mailbox.poll()
    }

    /// How many of this node's messages have no outcome yet.
    pub fn pending_messages(&self) -> usize {
        self.endpoint.messaging.as_ref().map_or(0, |messaging| messaging.mailbox.pending())
    }

    /// The bytes of the largest message: 96 fewer than [`Config::max_datagram`].
    pub fn max_message(&self) -> usize {
        max_message(&self.endpoint.config)
    }

    /// The counts since the node was made.
    pub fn traffic(&self) -> Traffic {
        self.endpoint.traffic
    }
}

impl<A: Algorithm> fmt::Debug for Node<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Node")
            .field("id", &self.id())
            .field("state", self.state())
            .finish_non_exhaustive()
    }
}

/// The view that the rules get: the node's copies in place of its neighbours.
struct Copies<'a, S, W> {
    endpoint: &'a Endpoint,
    values: &'a Values<S, W>,
    dice: &'a SeededDice,
}

impl<S: 'static, W: 'static> View<S, W> for Copies<'_, S, W> {
    fn id(&self) -> NodeId {
        self.endpoint.id
    }

    fn state(&self) -> &S {
        &self.values.state
    }

    fn neighbors(&self) -> impl Iterator<Item = Neighbor<'_, S, W>> {
        self.values.neighbors(&self.endpoint.links)
    }

    fn draw(&self, sides: u32) -> u32 {
        self.dice.roll(sides.max(1))
    }
}
