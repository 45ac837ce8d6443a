//! The half of a node that does not depend on the algorithm: links, timers, keys and counts.
//!
//! It handles states only as bytes, through [`Payloads`], so it is compiled once for all algorithms.

mod receive;
mod transmit;

use alloc::vec::Vec;
use core::time::Duration;

pub use transmit::Transmit;

use super::event::Events;
use super::key::Keyring;
use super::link::Link;
use super::{Config, Event, Keys, LinkProblem, Traffic};
use crate::NodeId;
use crate::checksum::crc32;

/// The node's state and copies, as bytes. Links are named by their place in [`Endpoint::links`].
pub(super) trait Payloads {
    /// What to send on the link `at`; `None` if it cannot be serialized.
    fn encode(&self, at: usize) -> Option<Vec<u8>>;

    /// Decodes `payload`, only to see whether that works.
    fn check(&self, payload: &[u8]) -> Result<(), LinkProblem>;

    /// Makes `payload` the copy of the link `at`, and says whether it may differ from the last.
    fn store(&mut self, at: usize, payload: &[u8]) -> Result<bool, LinkProblem>;
}

pub(super) struct Endpoint {
    pub(super) id: NodeId,
    pub(super) config: Config,
    /// What tells this algorithm and realm from others in a header.
    tag: u32,
    /// Changes whenever the neighbours have something new to learn.
    pub(super) revision: u32,
    /// By rising id.
    pub(super) links: Vec<Link>,
    pub(super) keyring: Option<Keyring>,
    /// Whether payloads begin with a weight.
    pub(super) sends_weights: bool,
    /// The last time that the host has given.
    now: Duration,
    /// Whether something has changed since the rules were last found disabled.
    pub(super) may_be_enabled: bool,
    /// Whether the host has set the state, and the rules have not run since.
    pub(super) is_resuming: bool,
    moved_at: Option<Duration>,
    pub(super) traffic: Traffic,
    pub(super) events: Events,
    stray_reported_at: Option<Duration>,
}

impl Endpoint {
    pub(super) fn new(algorithm_name: &str, id: NodeId, config: Config) -> Self {
        Self {
            id,
            config,
            tag: crc32(algorithm_name.as_bytes()) ^ config.realm,
            revision: 0,
            links: Vec::new(),
            keyring: None,
            sends_weights: false,
            now: Duration::ZERO,
            may_be_enabled: true,
            is_resuming: false,
            moved_at: None,
            traffic: Traffic::default(),
            events: Events::default(),
            stray_reported_at: None,
        }
    }

    pub(super) fn set_keys(&mut self, keys: Keys, randomness: [u8; 32]) {
        let keyring = self.keyring.insert(Keyring::new(keys, randomness));
        for link in &mut self.links {
            link.secure(keyring, self.now);
        }
    }

    /// The place of the link to `neighbor`, or else the place where it would go.
    pub(super) fn find(&self, neighbor: NodeId) -> Result<usize, usize> {
        self.links.binary_search_by_key(&neighbor, |link| link.id)
    }

    pub(super) fn insert_link(&mut self, at: usize, neighbor: NodeId, now: Duration) {
        self.links.insert(at, Link::new(neighbor, now));
        if let Some(keyring) = &mut self.keyring {
            self.links[at].secure(keyring, now);
        }
    }

    pub(super) fn remove_link(&mut self, at: usize) {
        let link = self.links.remove(at);
        if link.is_up() {
            self.events.push(Event::LinkDown(link.id));
        }
    }

    /// Notes that the state or a weight has changed, so that the links send it soon.
    pub(super) fn revise(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// Sets the clock, and lets links time out.
    pub(super) fn advance_to(&mut self, now: Duration) {
        self.now = now;
        self.moved_at = self.moved_at.map(|moved_at| moved_at.min(now));
        self.events.keep_latest(16 + 4 * self.links.len());
        for link in &mut self.links {
            self.may_be_enabled |=
                link.expire(&self.config, self.keyring.as_mut(), &mut self.events, now);
        }
    }

    /// Whether the rules are due to be evaluated. If so, the caller must do it.
    pub(super) fn take_turn(&mut self) -> bool {
        let is_due = self.move_due_at().is_some_and(|due_at| due_at <= self.now);
        if is_due {
            self.may_be_enabled = false;
            self.is_resuming = false;
        }
        is_due
    }

    pub(super) fn note_move(&mut self, has_changed_state: bool) {
        self.events.state_changed |= has_changed_state;
        self.moved_at = Some(self.now);
        self.traffic.moves += 1;
    }

    /// When to evaluate the rules: a `pace` after the last move, and with a state from the host
    /// not before each link has come up or timed out. `None` while they are known to be disabled.
    fn move_due_at(&self) -> Option<Duration> {
        if !self.may_be_enabled {
            return None;
        }
        let mut due_at =
            self.moved_at.map_or(Duration::ZERO, |at| at.saturating_add(self.config.pace));
        if self.is_resuming {
            for link in self.links.iter().filter(|link| !link.is_up()) {
                due_at = due_at.max(link.fails_at(&self.config));
            }
        }
        Some(due_at)
    }

    /// The earliest time at which there is something to do, but not before the present.
    pub(super) fn next_deadline(&self) -> Option<Duration> {
        let of_links =
            self.links.iter().map(|link| link.next_deadline(&self.config, self.revision));
        of_links.chain(self.move_due_at()).min().map(|deadline| deadline.max(self.now))
    }

    /// Adds to the node's counts, and to those of the link `at`.
    fn count(&mut self, at: Option<usize>, add: impl Fn(&mut Traffic)) {
        add(&mut self.traffic);
        if let Some(at) = at {
            add(&mut self.links[at].health.traffic);
        }
    }

    fn keys(&self) -> Option<&Keys> {
        self.keyring.as_ref().map(|keyring| &keyring.keys)
    }
}
