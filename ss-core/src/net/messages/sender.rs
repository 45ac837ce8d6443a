//! The sending end of a link's messages: the queue, the retries, and each message's outcome.

use alloc::{collections::VecDeque, vec::Vec};
use core::time::Duration;

use super::frame::{Frame, Session, Timestamp, WINDOW};
use super::timing::{LinkEstimates, Timing};
use super::{MessageEvent, SendFailure, Ticket};
use crate::net::garbage::{any_time, any_u16, any_u64};
use crate::net::key::Nonces;
use crate::{NodeId, Rng};

/// A message fails after so many tries even if the neighbour answers others, as when the path drops
/// large datagrams, or the neighbour's host takes no messages.
const MOST_TRIES_OF_ONE: u8 = 32;

/// No session lasts this long, so a higher number is garbage.
const LAST_NUMBER: u64 = u64::MAX / 2;

pub(super) type Outcomes = VecDeque<MessageEvent>;

#[derive(Clone, Debug)]
pub(super) struct Sender {
    to: NodeId,
    phase: Phase,
    session: Session,
    /// When the session was begun, or last answered.
    used_at: Duration,
    /// The messages without an outcome. Those that have been sent come first, by rising number.
    queue: VecDeque<Queued>,
    next_number: u64,
    /// How often the oldest message, or the request for a session, was sent since the last answer.
    silent_tries: u8,
    timing: Timing,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    Closed,
    /// The session has its nonce, and no challenge yet.
    Opening {
        asked_at: Duration,
    },
    Open,
}

#[derive(Clone, Debug)]
struct Queued {
    ticket: Ticket,
    bytes: Vec<u8>,
    flight: Option<Flight>,
}

#[derive(Clone, Copy, Debug)]
struct Flight {
    number: u64,
    sent_at: Duration,
    tries: u8,
}

impl Sender {
    pub(super) fn new(to: NodeId) -> Self {
        Self {
            to,
            phase: Phase::Closed,
            session: Session::default(),
            used_at: Duration::ZERO,
            queue: VecDeque::new(),
            next_number: 0,
            silent_tries: 0,
            timing: Timing::default(),
        }
    }

    pub(super) fn len(&self) -> usize {
        self.queue.len()
    }

    pub(super) fn push(&mut self, ticket: Ticket, bytes: Vec<u8>) {
        self.queue.push_back(Queued { ticket, bytes, flight: None });
    }

    /// Lets messages fail whose last try has had its wait, and an idle session end.
    pub(super) fn expire(
        &mut self,
        estimates: LinkEstimates<'_>,
        outcomes: &mut Outcomes,
        now: Duration,
    ) {
        self.timing.expire(estimates.config, now);
        if self.queue.is_empty() {
            self.silent_tries = 0;
            if now.checked_sub(self.used_at).is_none_or(|idle| idle >= estimates.timeout) {
                self.phase = Phase::Closed;
            }
            return;
        }
        if !self.is_consistent(now) {
            self.reset(outcomes);
        }
        if self.oldest_due_at(estimates) > now {
            return;
        }
        if self.silent_tries >= self.timing.most_tries(estimates) {
            self.fail_all(SendFailure::NoAnswer, outcomes);
        } else if self.flights().next().is_some_and(|oldest| oldest.tries >= MOST_TRIES_OF_ONE) {
            self.fail_first(1, SendFailure::NoAnswer, outcomes);
        }
    }

    /// Whether the variables are as only the protocol leaves them, and no fault.
    fn is_consistent(&self, now: Duration) -> bool {
        match self.phase {
            Phase::Closed => self.flights().next().is_none(),
            Phase::Opening { asked_at } => asked_at <= now && self.flights().next().is_none(),
            Phase::Open => {
                let window = self.next_number.saturating_sub(WINDOW)..self.next_number;
                let is_possible =
                    |flight: Flight| flight.sent_at <= now && window.contains(&flight.number);
                self.next_number < LAST_NUMBER && self.flights().all(is_possible)
            }
        }
    }

    /// Ends the session. A message that was sent in it may have arrived, so it must not be sent in
    /// another, and fails. The others wait for the next session.
    fn reset(&mut self, outcomes: &mut Outcomes) {
        self.fail_first(self.flights().count(), SendFailure::Restarted, outcomes);
        (self.phase, self.silent_tries) = (Phase::Closed, 0);
    }

    /// A request for a session stays open, so that a late offer still teaches the round trip.
    pub(super) fn fail_all(&mut self, cause: SendFailure, outcomes: &mut Outcomes) {
        self.fail_first(self.queue.len(), cause, outcomes);
        self.silent_tries = 0;
        if self.phase == Phase::Open {
            self.phase = Phase::Closed;
        }
    }

    fn fail_first(&mut self, count: usize, cause: SendFailure, outcomes: &mut Outcomes) {
        for Queued { ticket, bytes, .. } in self.queue.drain(..count) {
            outcomes.push_back(MessageEvent::Failed { ticket, to: self.to, bytes, cause });
        }
    }

    fn flights(&self) -> impl Iterator<Item = Flight> {
        self.queue.iter().map_while(|queued| queued.flight)
    }

    /// The lowest number that still matters.
    fn floor(&self) -> u64 {
        self.flights().next().map_or(self.next_number, |oldest| oldest.number)
    }

    fn retry_at(&self, flight: Flight, estimates: LinkEstimates<'_>) -> Duration {
        flight.sent_at.saturating_add(self.timing.wait(flight.tries, estimates))
    }

    /// When the request for a session, or else the oldest message, is next to be sent.
    fn oldest_due_at(&self, estimates: LinkEstimates<'_>) -> Duration {
        match (self.phase, self.flights().next()) {
            (Phase::Opening { asked_at }, _) if self.silent_tries > 0 => {
                asked_at.saturating_add(self.timing.wait(self.silent_tries, estimates))
            }
            (Phase::Open, Some(oldest)) => self.retry_at(oldest, estimates),
            _ => Duration::ZERO,
        }
    }

    /// Each message that may be sent in the open session, by its place in the queue, and when.
    fn schedule(&self, estimates: LinkEstimates<'_>) -> impl Iterator<Item = (usize, Duration)> {
        let has_room = self.next_number.wrapping_sub(self.floor()) < WINDOW;
        let due_at = move |queued: &Queued| match queued.flight {
            Some(flight) => Some(self.retry_at(flight, estimates)),
            None => has_room.then_some(Duration::ZERO),
        };
        self.queue.iter().map_while(due_at).take(WINDOW as usize).enumerate()
    }

    pub(super) fn next_deadline(&self, estimates: LinkEstimates<'_>) -> Option<Duration> {
        match self.phase {
            Phase::Open => self.schedule(estimates).map(|(_, due_at)| due_at).min(),
            _ => (!self.queue.is_empty()).then(|| self.oldest_due_at(estimates)),
        }
    }

    /// The next frame that is due, and the bytes that follow it. Call [`expire`](Self::expire) first.
    pub(super) fn next_frame(
        &mut self,
        nonces: &mut Nonces,
        estimates: LinkEstimates<'_>,
        now: Duration,
    ) -> Option<(Frame, &[u8])> {
        if self.phase != Phase::Open {
            let is_due = !self.queue.is_empty() && self.oldest_due_at(estimates) <= now;
            return is_due.then(|| (self.ask_for_session(nonces, now), &[][..]));
        }
        let (at, _) = self.schedule(estimates).find(|&(_, due_at)| due_at <= now)?;
        let floor = self.floor();
        self.silent_tries = self.silent_tries.saturating_add((at == 0).into());
        let queued = &mut self.queue[at];
        let flight = queued.flight.get_or_insert_with(|| {
            let number = self.next_number;
            self.next_number = number.saturating_add(1);
            Flight { number, sent_at: now, tries: 0 }
        });
        (flight.sent_at, flight.tries) = (now, flight.tries.saturating_add(1));
        let (offset, time) = (flight.number.wrapping_sub(floor) as u8, Timestamp::of(now));
        Some((Frame::Message { session: self.session, floor, offset, time }, &queued.bytes))
    }

    fn ask_for_session(&mut self, nonces: &mut Nonces, now: Duration) -> Frame {
        if self.phase == Phase::Closed {
            (self.session.nonce, self.used_at) = (nonces.draw(now), now);
        }
        self.phase = Phase::Opening { asked_at: now };
        self.silent_tries = self.silent_tries.saturating_add(1);
        Frame::Open { nonce: self.session.nonce, time: Timestamp::of(now) }
    }

    /// Takes a reply of the receiver's. One to another session changes nothing.
    pub(super) fn take_reply(
        &mut self,
        reply: Frame,
        estimates: LinkEstimates<'_>,
        outcomes: &mut Outcomes,
        now: Duration,
    ) {
        let is_ours = |session| self.phase == Phase::Open && session == self.session;
        match reply {
            Frame::Offer { session, echo }
                if matches!(self.phase, Phase::Opening { .. })
                    && session.nonce == self.session.nonce =>
            {
                self.timing.note_echo(echo, estimates, now);
                (self.phase, self.session, self.next_number) = (Phase::Open, session, 0);
                (self.silent_tries, self.used_at) = (0, now);
            }
            // The receiver takes its floor from this end, so only a fault puts it higher.
            Frame::Acknowledgement { session, floor, .. }
                if is_ours(session) && floor > self.floor() =>
            {
                self.reset(outcomes);
            }
            Frame::Acknowledgement { session, floor, taken, echo } if is_ours(session) => {
                let is_news = self.timing.note_echo(echo, estimates, now);
                if self.settle(floor, taken, outcomes) {
                    (self.silent_tries, self.used_at) = (0, now);
                } else if is_news {
                    self.silent_tries = 0;
                }
            }
            Frame::Reset { session } if is_ours(session) => self.reset(outcomes),
            _ => {}
        }
    }

    /// Reports the messages that the receiver has `taken`, and says whether there were any.
    fn settle(&mut self, floor: u64, taken: u64, outcomes: &mut Outcomes) -> bool {
        let is_taken = |flight: &Flight| {
            flight.number.checked_sub(floor).is_some_and(|at| at < WINDOW && taken >> at & 1 == 1)
        };
        let (before, mut at) = (outcomes.len(), 0);
        while let Some(&Queued { ticket, flight: Some(flight), .. }) = self.queue.get(at) {
            if is_taken(&flight) {
                self.timing.note_tries(flight.tries);
                outcomes.push_back(MessageEvent::Delivered(ticket));
                self.queue.remove(at);
            } else {
                at += 1;
            }
        }
        outcomes.len() > before
    }

    /// Mostly keeps the session, since wrong numbers in a session that goes on do the most harm.
    pub(super) fn scramble(&mut self, rng: &mut Rng, now: Duration) -> Session {
        let time = |rng: &mut Rng| any_time(rng, now).unwrap_or_default();
        if rng.one_in(4) {
            self.session.challenge = rng.next_u64().to_le_bytes();
        }
        self.phase = match rng.below(4) {
            0 => Phase::Closed,
            1 => Phase::Opening { asked_at: time(rng) },
            _ => Phase::Open,
        };
        self.used_at = time(rng);
        self.next_number = any_u64(rng, self.next_number);
        self.silent_tries = any_u16(rng) as u8;
        self.timing = Timing::arbitrary(rng, now);
        for queued in &mut self.queue {
            let (number, tries) = (any_u64(rng, self.next_number), any_u16(rng) as u8);
            queued.flight = any_time(rng, now).map(|sent_at| Flight { number, sent_at, tries });
        }
        self.session
    }
}
