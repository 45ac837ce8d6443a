//! A sender's side: the destinations' addresses, and the messages that have no receipt yet.

use alloc::collections::{BTreeMap, VecDeque};
use alloc::vec::Vec;
use core::time::Duration;

use ss_core::net::{SendError, Ticket};
use ss_core::{NodeId, Noise};

use super::Timers;
use super::duplicates::WINDOW;
use super::garbage::{any_address, any_stream, any_time};
use super::packet::{Address, Serial, Stream};

const MAX_DESTINATIONS: usize = 2048;

/// The wait for a receipt grows by half with each of these tries.
const SLOWER_TRIES: core::ops::Range<u32> = 4..8;

#[derive(Default)]
pub(super) struct Outbox {
    destinations: BTreeMap<NodeId, Destination>,
    /// How many messages they have together.
    pending: usize,
    /// No message is due before this.
    pub(super) due_at: Option<Duration>,
}

struct Destination {
    /// Empty until it is known.
    address: Address,
    next: Serial,
    /// By rising number.
    messages: VecDeque<Outgoing>,
    /// The time from a message to its receipt, and when that was last measured.
    round_trip: Option<(Duration, Duration)>,
    asked_at: Option<Duration>,
    used_at: Duration,
}

struct Outgoing {
    ticket: Ticket,
    number: u64,
    bytes: Vec<u8>,
    queued_at: Duration,
    first_sent_at: Option<Duration>,
    tried_at: Duration,
    tries: u32,
}

/// What the outbox wants done.
pub(super) enum Task {
    Send {
        to: NodeId,
        address: Address,
        serial: Serial,
        is_retry: bool,
        bytes: Vec<u8>,
    },
    /// `is_repeated` if a try has failed already.
    LookUp {
        to: NodeId,
        is_repeated: bool,
    },
    Fail(Ticket),
}

impl Destination {
    fn new(stream: Stream, now: Duration) -> Self {
        let (next, messages) = (Serial { stream, number: 0 }, VecDeque::new());
        Self {
            address: Address::new(),
            next,
            messages,
            round_trip: None,
            asked_at: None,
            used_at: now,
        }
    }

    /// When to try `message` again, or to give it up.
    fn due_at(&self, message: &Outgoing, timers: Timers) -> Duration {
        let least = self.round_trip.unwrap_or_default().0.saturating_mul(2).max(timers.retry);
        let slower = message.tries.clamp(SLOWER_TRIES.start, SLOWER_TRIES.end) - SLOWER_TRIES.start;
        let wait =
            least.saturating_add((least / 2).saturating_mul(slower)).min(timers.patience / 4);
        message.tried_at.saturating_add(wait).min(message.queued_at.saturating_add(timers.patience))
    }

    /// Sends the message at this place in the queue, if there is an address.
    fn send(&mut self, to: NodeId, at: usize, now: Duration) -> Option<Task> {
        let message = &mut self.messages[at];
        message.tried_at = now;
        if self.address.is_empty() {
            return None;
        }
        let is_retry = message.first_sent_at.is_some();
        message.first_sent_at.get_or_insert(now);
        let serial = Serial { number: message.number, ..self.next };
        let (address, bytes) = (self.address.clone(), message.bytes.clone());
        Some(Task::Send { to, address, serial, is_retry, bytes })
    }

    /// One more try of that message. If the last got no receipt the address may be stale, so it is
    /// looked up anew. More often a node on the way has died, so the old one is used meanwhile.
    fn try_once(
        &mut self,
        to: NodeId,
        at: usize,
        timers: Timers,
        now: Duration,
    ) -> [Option<Task>; 2] {
        let tries = &mut self.messages[at].tries;
        let is_repeated = *tries > 0;
        *tries = tries.saturating_add(1);
        let may_ask = self.asked_at.is_none_or(|asked_at| now.abs_diff(asked_at) >= timers.retry);
        let asks = may_ask && (is_repeated || self.address.is_empty());
        if asks {
            self.asked_at = Some(now);
        }
        [self.send(to, at, now), asks.then_some(Task::LookUp { to, is_repeated })]
    }
}

impl Outbox {
    pub(super) fn pending(&self) -> usize {
        self.pending
    }

    /// The entry for `to`. When the table is full, the idle one that was used longest ago makes room.
    fn entry(&mut self, to: NodeId, stream: Stream, now: Duration) -> Option<&mut Destination> {
        if self.destinations.len() >= MAX_DESTINATIONS && !self.destinations.contains_key(&to) {
            let idle = self.destinations.iter().filter(|(_, known)| known.messages.is_empty());
            let (&oldest, _) = idle.min_by_key(|(_, known)| known.used_at)?;
            self.destinations.remove(&oldest);
        }
        let destination =
            self.destinations.entry(to).or_insert_with(|| Destination::new(stream, now));
        destination.used_at = now;
        Some(destination)
    }

    /// Takes a message on, and gives its first try. `stream` must be new.
    pub(super) fn push(
        &mut self,
        (to, ticket, bytes): (NodeId, Ticket, &[u8]),
        stream: Stream,
        timers: Timers,
        now: Duration,
    ) -> Result<[Option<Task>; 2], SendError> {
        let destination = self.entry(to, stream, now).ok_or(SendError::QueueFull)?;
        let number = destination.next.number;
        if destination
            .messages
            .front()
            .is_some_and(|oldest| number.wrapping_sub(oldest.number) >= WINDOW)
        {
            return Err(SendError::QueueFull);
        }
        destination.next.number = number.wrapping_add(1);
        let (bytes, at) = (bytes.to_vec(), destination.messages.len());
        let message = Outgoing {
            ticket,
            number,
            bytes,
            queued_at: now,
            first_sent_at: None,
            tried_at: now,
            tries: 0,
        };
        let due_at = destination.due_at(&message, timers);
        destination.messages.push_back(message);
        let tasks = destination.try_once(to, at, timers, now);
        self.pending += 1;
        self.due_at = Some(self.due_at.map_or(due_at, |other| other.min(due_at)));
        Ok(tasks)
    }

    /// Notes the `address` that a packet from `id` has brought. If that `is_answer` to a lookup, and
    /// is news, the messages that wait are sent there at once.
    pub(super) fn learn(
        &mut self,
        (id, address): (NodeId, Address),
        is_answer: bool,
        stream: Stream,
        now: Duration,
    ) -> Vec<Task> {
        let Some(destination) = self.entry(id, stream, now) else { return Vec::new() };
        let is_news =
            destination.address.is_empty() || (is_answer && destination.address != address);
        destination.address = address;
        let waiting = 0..if is_news { destination.messages.len() } else { 0 };
        waiting.filter_map(|at| destination.send(id, at, now)).collect()
    }

    /// The message that a receipt is for, unless it has had its outcome.
    pub(super) fn settle(
        &mut self,
        from: NodeId,
        serial: Serial,
        is_for_retry: bool,
        now: Duration,
    ) -> Option<Ticket> {
        let destination = self.destinations.get_mut(&from)?;
        let is_it =
            |message: &Outgoing| serial == Serial { number: message.number, ..destination.next };
        let at = destination.messages.iter().position(is_it)?;
        let message = destination.messages.remove(at)?;
        self.pending = self.pending.saturating_sub(1);
        if let Some(sent_at) = message.first_sent_at.filter(|_| !is_for_retry) {
            let sample = now.saturating_sub(sent_at);
            let old =
                destination.round_trip.map_or(sample, |(old, _)| old.min(sample.saturating_mul(4)));
            destination.round_trip = Some(((old - old / 4).saturating_add(sample / 4), now));
        }
        Some(message.ticket)
    }

    /// Gives what is due, and forgets the destinations that are long idle.
    pub(super) fn sweep(&mut self, timers: Timers, now: Duration) -> Vec<Task> {
        let mut tasks = Vec::new();
        (self.pending, self.due_at) = (0, None);
        self.destinations.retain(|&to, destination| {
            destination.messages.retain_mut(|message| {
                // A time in the future, after a fault, must not keep a message for ever.
                (message.queued_at, message.tried_at) =
                    (message.queued_at.min(now), message.tried_at.min(now));
                let has_time = now - message.queued_at < timers.patience;
                tasks.extend((!has_time).then_some(Task::Fail(message.ticket)));
                has_time
            });
            for at in 0..destination.messages.len() {
                if destination.due_at(&destination.messages[at], timers) <= now {
                    tasks.extend(destination.try_once(to, at, timers, now).into_iter().flatten());
                }
                let due_at = destination.due_at(&destination.messages[at], timers);
                self.due_at = Some(self.due_at.map_or(due_at, |other| other.min(due_at)));
            }
            self.pending += destination.messages.len();
            destination.used_at = destination.used_at.min(now);
            // Garbage in an estimate must go even if no receipt comes to correct it.
            destination
                .round_trip
                .take_if(|&mut (_, at)| at > now || now - at >= timers.address_life);
            !destination.messages.is_empty() || now - destination.used_at < timers.address_life
        });
        tasks
    }

    /// Forgets everything, and gives the tickets of the messages.
    pub(super) fn clear(&mut self) -> impl Iterator<Item = Ticket> + use<> {
        let destinations = core::mem::take(self).destinations.into_values();
        destinations.flat_map(|destination| destination.messages).map(|message| message.ticket)
    }

    pub(super) fn scramble<W>(&mut self, noise: &mut Noise<'_, W>, now: Duration) {
        self.entry(noise.any_id(), any_stream(noise), now);
        (self.pending, self.due_at) = (noise.any_u32() as usize / 2, Some(any_time(noise, now)));
        for destination in self.destinations.values_mut() {
            destination.address = any_address(noise);
            destination.next.number = noise.any_number(u64::MAX);
            destination.round_trip = Some((any_time(noise, now), any_time(noise, now)));
            destination.asked_at = Some(any_time(noise, now));
            destination.used_at = any_time(noise, now);
            for message in &mut destination.messages {
                (message.number, message.tries) = (noise.any_number(u64::MAX), noise.any_u32());
                (message.queued_at, message.tried_at) =
                    (any_time(noise, now), any_time(noise, now));
                message.first_sent_at = Some(any_time(noise, now));
            }
        }
    }
}
