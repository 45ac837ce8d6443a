//! What keeps recorded datagrams out of a keyed link.
//!
//! A signature proves who sent a datagram, not when. So each counter goes with a random challenge,
//! which must be echoed too. It is replaced when a state is accepted, and after a timeout at the
//! latest. No counter has a part in this, so none can be corrupted into letting a replay in.
//!
//! A replay must not make this end echo an old challenge either. So a datagram that neither
//! answers ours nor follows on from the last one heard is kept away from the link. It may be from
//! a neighbour that has restarted, though, and so it gets an answer of its own, without a state.

use core::time::Duration;

use super::key::Challenge;
use super::wire::Challenges;

#[derive(Clone, Debug)]
pub(super) struct Guard {
    pub(super) challenges: Challenges,
    pub(super) renewed_at: Duration,
    /// The counter and challenge of a doubtful datagram that awaits its answer.
    pub(super) doubtful: Option<(u32, Challenge)>,
    pub(super) answered_at: Option<Duration>,
}

impl Guard {
    pub(super) fn new(own: Challenge, now: Duration) -> Self {
        Self {
            challenges: Challenges { own, echo: Challenge::default() },
            renewed_at: now,
            doubtful: None,
            answered_at: None,
        }
    }

    pub(super) fn renew(&mut self, own: Challenge, now: Duration) {
        (self.challenges.own, self.renewed_at) = (own, now);
    }

    /// Whether the challenge has been in use for `life`, or since a time in the future.
    pub(super) fn is_outworn(&self, life: Duration, now: Duration) -> bool {
        now.checked_sub(self.renewed_at).is_none_or(|age| age >= life)
    }

    /// When the answer to a doubtful datagram is due, if there is one.
    pub(super) fn answer_due_at(&self, pace: Duration) -> Option<Duration> {
        let due_at = self.answered_at.map_or(Duration::ZERO, |at| at.saturating_add(pace));
        self.doubtful.map(|_| due_at)
    }
}
