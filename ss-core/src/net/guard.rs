//! Replay protection on a link with a key: challenge and response.
//!
//! # Why a replayed datagram is refused
//!
//! A MAC proves who made a datagram, but not when. The [counter echo](super::link) does not prove
//! that either: after a restart or a fault a counter may take an old value again, and a recording
//! would then match it. So each end also sends a **challenge**, a nonce of 64 random bits, and
//! accepts a state only from a datagram that echoes its present challenge. Then it draws a new one.
//!
//! ```text
//!   A                                     B
//!   |--- challenge x -------------------->|
//!   |<-- state 1, echo x -----------------|   someone records this
//!   | x is A's challenge: accept, draw y  |
//!   |--- challenge y -------------------->|
//!   |<-- state 2, echo y -----------------|
//!   | y is A's challenge: accept, draw z  |
//!   |<-- state 1, echo x ---- (replayed)  |
//!   | x is not z: refuse                  |
//! ```
//!
//! The MAC covers the echo, so nobody without the key can change x into z. And A never draws x
//! again, not even after a restart, because the host gives it new randomness at every start.
//!
//! **Invariant.** An accepted state was sent after the present challenge was drawn. A challenge is
//! replaced after one timeout at the latest, so a datagram that was held back is good for no longer.
//! (A slow link has a longer timeout, of up to three times the configured one.)
//!
//! # Why a replay does not stall the link either
//!
//! A must echo B's challenge in turn, and learns it from B's datagrams. If A learned it from a
//! replay, it would echo an old challenge, and B would refuse A's states. So A sorts datagrams:
//!
//! | The datagram | A takes its state | A echoes its challenge from now on |
//! | --- | --- | --- |
//! | echoes A's present counter and challenge | yes | yes |
//! | has the counter that A last heard from B, or the next one | no | yes |
//! | any other: it is **doubtful** | no | no |
//!
//! The second row is B's ordinary datagram that has crossed one of A's on the way. A replay of
//! B's latest datagram falls there too, and is harmless: B changes its counter and challenge together,
//! so A learns only the challenge that it has already.
//!
//! A doubtful datagram is an older replay, or comes from a B that has restarted, and A cannot tell
//! which. So A replies to it once, without a state, and changes nothing else. B answers that
//! reply only if it has the right echo, so two ends cannot reply to each other for ever. Only a B
//! that is really there can go on:
//!
//! ```text
//!   A                                     B, restarted
//!   |<-- state, challenge r, no echo -----|   doubtful
//!   |--- no state, challenge z, echo r -->|   r is B's challenge: B learns z
//!   |<-- state, challenge r, echo z ------|
//!   | z is A's challenge: accept          |
//! ```
//!
//! **Cost.** A datagram grows by two challenges and the MAC. Doubtful datagrams get at most one
//! reply in each `pace`, however many arrive.

use core::time::Duration;

use super::key::Challenge;
use super::wire::Challenges;

/// One end's challenges.
#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub(super) challenges: Challenges,
    /// This end's challenge before the present one, which only a goodbye may echo.
    pub(super) previous: Challenge,
    /// When this end's challenge was drawn.
    pub(super) renewed_at: Duration,
    /// The counter and challenge of the latest doubtful datagram, until it has had its reply.
    pub(super) doubtful: Option<(u32, Challenge)>,
    /// When a doubtful datagram last had a reply.
    pub(super) replied_at: Option<Duration>,
}

impl Guard {
    pub(super) fn new(own: Challenge, now: Duration) -> Self {
        Self {
            challenges: Challenges { own, echo: Challenge::default() },
            previous: own,
            renewed_at: now,
            doubtful: None,
            replied_at: None,
        }
    }

    pub(super) fn renew(&mut self, own: Challenge, now: Duration) {
        self.previous = core::mem::replace(&mut self.challenges.own, own);
        self.renewed_at = now;
    }

    /// Whether the challenge is `lifetime` old. One from the future is garbage, and has expired too.
    pub(super) fn has_expired(&self, lifetime: Duration, now: Duration) -> bool {
        now.checked_sub(self.renewed_at).is_none_or(|age| age >= lifetime)
    }

    /// When the reply to a doubtful datagram is due, if one awaits it.
    pub(super) fn reply_due_at(&self, pace: Duration) -> Option<Duration> {
        let due_at = self.replied_at.map_or(Duration::ZERO, |at| at.saturating_add(pace));
        self.doubtful.map(|_| due_at)
    }
}
