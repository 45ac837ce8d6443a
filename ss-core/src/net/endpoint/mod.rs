//! The half of a node that does not depend on the algorithm: links, timers, keys and counts.
//!
//! It handles states only as bytes, through [`Payloads`], so it is compiled once for all algorithms.

mod introductions;
mod messages;
mod receive;
mod transmit;

use alloc::{boxed::Box, vec::Vec};
use core::time::Duration;

pub use transmit::Transmit;

use self::messages::Messaging;
use super::clock::Clock;
use super::event::Events;
use super::key::{Keyring, Nonces};
use super::link::Link;
use super::strays::Strays;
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
    /// All times that are kept here and in the links are those of this clock.
    pub(super) clock: Clock,
    /// Whether something has changed since the rules were last found disabled.
    pub(super) may_be_enabled: bool,
    /// Whether the host has set the state, and the rules have not run since.
    is_resuming: bool,
    /// When they run at the latest; `None` until the host has next given the time.
    resumes_by: Option<Duration>,
    pub(super) moved_at: Option<Duration>,
    /// When the rules were last evaluated.
    pub(super) evaluated_at: Duration,
    /// Present if the host has enabled messages.
    pub(super) messaging: Option<Box<Messaging>>,
    /// When a stranger was last told that it is refused.
    pub(super) refused_at: Option<Duration>,
    pub(super) traffic: Traffic,
    pub(super) events: Events,
    strays: Strays,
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
            clock: Clock::default(),
            may_be_enabled: true,
            is_resuming: false,
            resumes_by: None,
            moved_at: None,
            evaluated_at: Duration::ZERO,
            messaging: None,
            refused_at: None,
            traffic: Traffic::default(),
            events: Events::default(),
            strays: Strays::default(),
        }
    }

    pub(super) fn set_keys(&mut self, keys: Keys, randomness: [u8; 32]) {
        let keyring = self.keyring.insert(Keyring { keys, nonces: Nonces::new(randomness) });
        for link in &mut self.links {
            link.secure(keyring, self.clock.now());
        }
    }

    /// The place of the link to `neighbor`, or else the place where it would go.
    pub(super) fn find(&self, neighbor: NodeId) -> Result<usize, usize> {
        self.links.binary_search_by_key(&neighbor, |link| link.id)
    }

    pub(super) fn insert_link(&mut self, at: usize, neighbor: NodeId, host_time: Duration) {
        let now = self.set_clock(host_time);
        self.links.insert(at, Link::new(neighbor, &self.config, now));
        if let Some(keyring) = &mut self.keyring {
            self.links[at].secure(keyring, now);
        }
    }

    pub(super) fn remove_link(&mut self, at: usize) {
        let link = self.links.remove(at);
        if link.is_up {
            self.events.push(Event::LinkDown(link.id));
        }
        if self.config.measures_links {
            self.update_links();
        }
        self.expire_messages();
    }

    /// Notes that the state or a weight has changed, so that the links send it soon.
    pub(super) fn revise(&mut self) {
        self.revision = self.revision.wrapping_add(1);
    }

    /// Makes the rules wait for the links. If they are waiting already, their deadline stays.
    pub(super) fn resume(&mut self) {
        self.is_resuming = true;
    }

    /// Takes the host's time, and returns the node's own.
    fn set_clock(&mut self, host_time: Duration) -> Duration {
        let now = self.clock.set(host_time);
        if self.is_resuming {
            self.resumes_by.get_or_insert(now.saturating_add(self.config.timeout));
        }
        now
    }

    /// Sets the clock, and lets links time out.
    pub(super) fn advance_to(&mut self, host_time: Duration) {
        let now = self.set_clock(host_time);
        self.events.keep_latest(16 + 4 * self.links.len() + self.strays.count());
        for link in &mut self.links {
            link.expire(&self.config, self.keyring.as_mut(), now);
        }
        self.update_links();
        self.expire_messages();
    }

    /// Brings each link up or down. Whether a lossy one is needed depends on all the others.
    fn update_links(&mut self) {
        if self.config.measures_links {
            let config = &self.config;
            let good_count = self.links.iter().filter(|link| link.is_good(config)).count();
            for link in &mut self.links {
                let other_good_count = good_count - usize::from(link.is_good(config));
                if let Some(quality) = &mut link.quality {
                    quality.is_needed = other_good_count == 0;
                }
            }
        }
        for link in &mut self.links {
            self.may_be_enabled |=
                link.update_status(&self.config, &mut self.events, self.clock.now());
        }
    }

    /// Whether the rules are due to be evaluated. If so, the caller must do it.
    pub(super) fn take_turn(&mut self) -> bool {
        let now = self.clock.now();
        // A fault may have enabled a rule unnoticed, or put the last move in the future. In a silent
        // network nothing else would ever mend that.
        self.may_be_enabled |= now.abs_diff(self.evaluated_at) >= self.config.timeout;
        self.moved_at = self.moved_at.filter(|&at| at <= now);
        let is_due = self.move_due_at().is_some_and(|due_at| due_at <= now);
        if is_due {
            self.evaluated_at = now;
            self.may_be_enabled = false;
            self.is_resuming = false;
            self.resumes_by = None;
        }
        is_due
    }

    pub(super) fn note_move(&mut self, has_changed_state: bool) {
        self.events.state_changed |= has_changed_state;
        self.moved_at = Some(self.clock.now());
        self.traffic.moves += 1;
    }

    /// When to evaluate the rules: a `pace` after the last move, and with a state from the host
    /// not before each link has answered or timed out. `None` while they are known to be disabled.
    fn move_due_at(&self) -> Option<Duration> {
        if !self.may_be_enabled {
            return None;
        }
        let paced = self.moved_at.map_or(Duration::ZERO, |at| at.saturating_add(self.config.pace));
        if !self.is_resuming {
            return Some(paced);
        }
        let awaited = self.links.iter().filter(|link| link.held.is_none());
        let last_timeout =
            awaited.map(|link| link.fails_at(&self.config)).max().unwrap_or_default();
        Some(last_timeout.min(self.resumes_by.unwrap_or(Duration::MAX)).max(paced))
    }

    /// The host's time at which there is next something to do, but not before the present.
    pub(super) fn next_deadline(&self) -> Option<Duration> {
        let of_links =
            self.links.iter().map(|link| link.next_deadline(&self.config, self.revision));
        let of_messages = self.messaging.as_ref().and_then(|messaging| {
            (messaging.next_deadline)(&messaging.mailbox, &self.links, &self.config)
        });
        let deadline = of_links.chain(self.move_due_at()).chain(of_messages).min()?;
        Some(self.clock.host_time_at(deadline.max(self.clock.now())))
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
