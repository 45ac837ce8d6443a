mod receive;
mod transmit;

use alloc::vec::Vec;
use core::{cmp::Ordering, fmt, time::Duration};

use serde::{Serialize, de::DeserializeOwned};

use super::event::Events;
use super::key::Keyring;
use super::link::Link;
use super::{Config, Event, Keys, LinkProblem, LinkStatus, Traffic, wire};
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
/// [`poll_transmit`](Self::poll_transmit) and [`poll_event`](Self::poll_event), and ask
/// [`poll_timeout`](Self::poll_timeout) again.
pub struct Node<A: Algorithm> {
    algorithm: A,
    id: NodeId,
    config: Config,
    tag: u32,
    state: A::State,
    pub(super) revision: u32,
    /// By rising id.
    pub(super) links: Vec<Link<A::State, A::Weight>>,
    /// Whether something has changed since the rules were last found disabled.
    may_be_enabled: bool,
    /// Whether the host has set the state, and the rules have not run since.
    is_resuming: bool,
    moved_at: Option<Duration>,
    now: Duration,
    traffic: Traffic,
    pub(super) keyring: Option<Keyring>,
    agreement: Option<Agreement<A::Weight>>,
    events: Events,
    stray_told_at: Option<Duration>,
}

/// How to send and compare weights. Only the nodes that agree on them need these bounds.
struct Agreement<W> {
    append: fn(&W, Vec<u8>) -> Option<Vec<u8>>,
    take: fn(&[u8]) -> Taken<'_, W>,
    compare: fn(&W, &W) -> Ordering,
}

type Taken<'a, W> = Result<(W, &'a [u8]), LinkProblem>;

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Node<A> {
    /// The node `id` in its clean state, without links.
    pub fn new(algorithm: A, id: NodeId, config: Config) -> Self {
        Self {
            tag: wire::checksum(algorithm.name().as_bytes()) ^ config.realm,
            state: algorithm.clean_state(id),
            algorithm,
            id,
            config,
            revision: 0,
            links: Vec::new(),
            may_be_enabled: true,
            is_resuming: false,
            moved_at: None,
            now: Duration::ZERO,
            traffic: Traffic::default(),
            keyring: None,
            agreement: None,
            events: Events::default(),
            stray_told_at: None,
        }
    }

    /// Signs every datagram from now on, and accepts only fresh ones that are signed with one of
    /// `keys`. Call it again to [change the key](Keys); the links stay up.
    ///
    /// `randomness` must never have been given before, also not before a restart: take it from the
    /// system's or the hardware's generator. It is what tells a recorded datagram from a new one.
    pub fn set_keys(&mut self, keys: Keys, randomness: [u8; 32]) {
        let keyring = self.keyring.insert(Keyring::new(keys, randomness));
        self.links.iter_mut().for_each(|link| link.secure(keyring, self.now));
    }

    /// Lets the ends of a link differ on its weight, as measured weights do: each sends its own,
    /// and the rules at both see the larger. All neighbours must do the same.
    pub fn agree_on_weights(&mut self)
    where
        A::Weight: Ord + Serialize + DeserializeOwned,
    {
        self.agreement =
            Some(Agreement { append: wire::append, take: wire::take, compare: Ord::cmp });
    }

    /// Adds the link to `neighbor`, or changes its weight. Both ends must be given the same weight,
    /// unless they [agree on weights](Self::agree_on_weights). The rules see the link once the
    /// neighbour has answered. A link to itself is ignored.
    pub fn set_link(&mut self, neighbor: NodeId, weight: A::Weight, now: Duration) {
        match self.find(neighbor) {
            Ok(at) => {
                let old = &self.links[at].weight;
                let is_news =
                    self.agreement.as_ref().is_some_and(|a| (a.compare)(old, &weight).is_ne());
                self.revision = self.revision.wrapping_add(is_news.into());
                self.links[at].weight = weight;
            }
            Err(_) if neighbor == self.id => {}
            Err(at) => {
                self.links.insert(at, Link::new(neighbor, weight, now));
                if let Some(keyring) = &mut self.keyring {
                    self.links[at].secure(keyring, now);
                }
            }
        }
        self.may_be_enabled = true;
        self.advance_to(now);
    }

    /// Removes the link to `neighbor`, if there is one.
    pub fn remove_link(&mut self, neighbor: NodeId) {
        if self.find(neighbor).is_ok_and(|at| self.links.remove(at).copy.is_some()) {
            self.events.push(Event::LinkDown(neighbor));
        }
        self.may_be_enabled = true;
    }

    /// Overwrites the node's state, as with one saved before a restart.
    ///
    /// The rules then wait until every new link has come up or had its timeout, so that they judge
    /// the state among its neighbours. Add the links before the next
    /// [`handle_timeout`](Self::handle_timeout).
    pub fn set_state(&mut self, state: A::State) {
        self.write(state);
        self.is_resuming = true;
    }

    pub(super) fn write(&mut self, state: A::State) {
        self.revision = self.revision.wrapping_add(u32::from(state != self.state));
        self.state = state;
        self.may_be_enabled = true;
    }

    /// Lets silent links fail, and makes a move if one is due. Calling it early does no harm.
    // Inlined into a host's loop, the entry points share one huge frame, which bloats Thumb code.
    #[inline(never)]
    pub fn handle_timeout(&mut self, now: Duration) {
        self.advance_to(now);
        if self.move_due_at().is_none_or(|due| due > now) {
            return;
        }
        let dice = SeededDice::new(self.config.seed, self.id, self.traffic.moves as u32);
        let moves = self.algorithm.moves(&Copies { node: self, dice: &dice });
        let choice = dice.choose_move(moves.as_slice().len());
        (self.may_be_enabled, self.is_resuming) = (false, false);
        if let Some(next) = moves.into_move(choice) {
            let revision = self.revision;
            self.write(next.state);
            self.events.state_changed |= self.revision != revision;
            self.moved_at = Some(now);
            self.traffic.moves += 1;
        }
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
        let answers = self
            .links
            .iter()
            .filter_map(|link| link.guard.as_ref()?.answer_due_at(self.config.pace));
        sends
            .chain(failures)
            .chain(answers)
            .chain(self.move_due_at())
            .min()
            .map(|deadline| deadline.max(self.now))
    }

    fn advance_to(&mut self, now: Duration) {
        self.now = now;
        self.moved_at = self.moved_at.map(|moved_at| moved_at.min(now));
        self.events.keep_latest(16 + 4 * self.links.len());
        for link in &mut self.links {
            self.may_be_enabled |=
                link.expire(&self.config, self.keyring.as_mut(), &mut self.events, now);
        }
    }

    fn move_due_at(&self) -> Option<Duration> {
        self.may_be_enabled.then(|| {
            let paced = self.moved_at.map(|moved_at| moved_at.saturating_add(self.config.pace));
            let awaited = self.links.iter().filter(|link| self.is_resuming && link.copy.is_none());
            awaited.map(|link| link.fails_at(&self.config)).chain(paced).max().unwrap_or_default()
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
        self.links.iter().filter_map(|link| {
            Some(Neighbor::new(link.id, &link.copy.as_ref()?.state, self.weight_of(link)))
        })
    }

    /// Every link, up or not, by rising id.
    pub fn links(&self) -> impl Iterator<Item = LinkStatus<A::Weight>> {
        self.links.iter().map(|link| LinkStatus {
            neighbor: link.id,
            is_up: link.copy.is_some(),
            problem: link.health.problem.filter(|_| link.copy.is_none()),
            weight: self.weight_of(link).clone(),
            accepted_at: (link.copy.is_some() || link.health.failures > 0)
                .then_some(link.accepted_at),
            failures: link.health.failures,
            traffic: link.health.traffic,
        })
    }

    /// The next thing that has happened. A host need not ask: of the events that it leaves, only
    /// the latest few for each link are kept.
    pub fn poll_event(&mut self) -> Option<Event> {
        self.events.pop()
    }

    /// The counts since the node was made.
    pub fn traffic(&self) -> Traffic {
        self.traffic
    }

    fn weight_of<'a>(&self, link: &'a Link<A::State, A::Weight>) -> &'a A::Weight {
        let theirs = link.copy.as_ref().and_then(|copy| copy.weight.as_ref());
        match (&self.agreement, theirs) {
            (Some(agreement), Some(theirs))
                if (agreement.compare)(theirs, &link.weight).is_gt() =>
            {
                theirs
            }
            _ => &link.weight,
        }
    }

    /// Adds to the node's counts, and to those of the link at `at`.
    fn count(&mut self, at: Option<usize>, add: impl Fn(&mut Traffic)) {
        add(&mut self.traffic);
        at.into_iter().for_each(|at| add(&mut self.links[at].health.traffic));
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
