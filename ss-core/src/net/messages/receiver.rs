//! The receiving end of a link's messages: which of them are new.

use core::time::Duration;

use super::frame::{Frame, Session, Timestamp, WINDOW};
use crate::Rng;
use crate::net::garbage::{any_time, any_u64};
use crate::net::key::{Challenge, Nonces};

#[derive(Clone, Debug, Default)]
pub(super) struct Receiver {
    offers: Option<Offers>,
    window: Option<Window>,
    /// The reply to the last `Open`, and the reply to the last message, until they are sent.
    owed_offer: Option<Frame>,
    owed_answer: Option<Frame>,
}

/// The challenges that can begin a session. Each is offered for one lifetime and accepted for two,
/// so the one that a sender has just been given does not expire on the way.
#[derive(Clone, Copy, Debug)]
struct Offers {
    present: Challenge,
    previous: Option<Challenge>,
    drawn_at: Duration,
}

/// The session, and the messages of it that have been delivered.
#[derive(Clone, Copy, Debug)]
struct Window {
    session: Session,
    floor: u64,
    /// Bit i stands for the message `floor + i`.
    taken: u64,
    /// When the last new message came.
    used_at: Duration,
}

/// What the receiver needs of a [`Frame::Message`].
pub(super) struct Numbered {
    pub(super) session: Session,
    pub(super) floor: u64,
    pub(super) offset: u8,
    pub(super) time: Timestamp,
}

impl Receiver {
    /// Forgets what is two lifetimes old. So a message that was held back is not good for ever.
    pub(super) fn expire(&mut self, lifetime: Duration, now: Duration) {
        let is_old = |at| now.checked_sub(at).is_none_or(|age| age >= lifetime.saturating_mul(2));
        self.window.take_if(|window| is_old(window.used_at));
        self.offers.take_if(|offers| is_old(offers.drawn_at));
    }

    pub(super) fn offer(
        &mut self,
        (nonce, time): (Challenge, Timestamp),
        nonces: &mut Nonces,
        lifetime: Duration,
        now: Duration,
    ) {
        let offers = match self.offers {
            Some(offers) if now.abs_diff(offers.drawn_at) < lifetime => offers,
            old => Offers {
                present: nonces.draw(now),
                previous: old.map(|old| old.present),
                drawn_at: old.map_or(now, |old| old.drawn_at.saturating_add(lifetime)),
            },
        };
        self.offers = Some(offers);
        let session = Session { nonce, challenge: offers.present };
        self.owed_offer = Some(Frame::Offer { session, echo: time });
    }

    /// Says whether to deliver the `message`. Unless the host `has_room` it is not, and the
    /// acknowledgement leaves it out, so that it is sent again.
    pub(super) fn take(&mut self, message: &Numbered, has_room: bool, now: Duration) -> bool {
        let &Numbered { session, floor, offset, time } = message;
        let Some(window) = self.window_of(session, now) else {
            self.owed_answer = Some(Frame::Reset { session });
            return false;
        };
        window.slide_to(floor);
        let bit = window.bit_of(floor.saturating_add(offset.into()));
        let is_new = has_room && bit & !window.taken != 0;
        if is_new {
            window.taken |= bit;
            window.used_at = now;
        }
        let Window { floor, taken, .. } = *window;
        self.owed_answer = Some(Frame::Acknowledgement { session, floor, taken, echo: time });
        is_new
    }

    /// The first message with an offered challenge begins a session, and uses the offers up.
    fn window_of(&mut self, session: Session, now: Duration) -> Option<&mut Window> {
        let is_offered = |offers: &mut Offers| {
            offers.present == session.challenge || offers.previous == Some(session.challenge)
        };
        if self.offers.take_if(is_offered).is_some() {
            self.window = Some(Window { session, floor: 0, taken: 0, used_at: now });
        }
        self.window.as_mut().filter(|window| window.session == session)
    }

    pub(super) fn owes_reply(&self) -> bool {
        self.owed_answer.is_some() || self.owed_offer.is_some()
    }

    pub(super) fn next_reply(&mut self) -> Option<Frame> {
        self.owed_answer.take().or_else(|| self.owed_offer.take())
    }

    /// Mostly keeps the session, since wrong numbers in a session that goes on do the most harm.
    pub(super) fn scramble(&mut self, rng: &mut Rng, now: Duration) -> Session {
        let mut any_challenge = || rng.next_u64().to_le_bytes();
        let strange = Session { nonce: any_challenge(), challenge: any_challenge() };
        let (present, previous) = (any_challenge(), Some(any_challenge()));
        self.offers = any_time(rng, now).map(|drawn_at| Offers { present, previous, drawn_at });
        let old = self.window.filter(|_| !rng.one_in(4));
        let session = old.map_or(strange, |old| old.session);
        let floor = any_u64(rng, old.map_or(0, |old| old.floor));
        let (taken, used_at) = (rng.next_u64(), any_time(rng, now).unwrap_or(now));
        self.window = Some(Window { session, floor, taken, used_at });
        let echo = Timestamp((rng.next_u64() as u32).to_le_bytes());
        self.owed_offer = Some(Frame::Offer { session: strange, echo });
        self.owed_answer = Some(Frame::Acknowledgement { session, floor, taken, echo });
        session
    }
}

impl Window {
    fn slide_to(&mut self, floor: u64) {
        let step = floor.saturating_sub(self.floor).min(WINDOW);
        self.taken = self.taken.unbounded_shr(step as u32);
        self.floor = self.floor.max(floor);
    }

    /// 0 for a number outside of the window.
    fn bit_of(&self, number: u64) -> u64 {
        number.checked_sub(self.floor).filter(|&at| at < WINDOW).map_or(0, |at| 1 << at)
    }
}
