//! Which messages a node has seen: a sliding window for each stream, as in RFC 4303.
//!
//! A sender has no two messages of a stream outstanding that are [`WINDOW`] or more apart, so one
//! that is below the window no longer matters to it. A window is kept for twice as long as a sender
//! tries, counted from its last new message. So garbage in it goes even while duplicates arrive.

use alloc::collections::BTreeMap;
use core::time::Duration;

use ss_core::{NodeId, Noise};

use super::garbage::{any_stream, any_time};
use super::packet::{Serial, Stream};

pub(super) const WINDOW: u64 = 256;
const MAX_STREAMS: usize = 16_384;

#[derive(Default)]
pub(super) struct Duplicates(BTreeMap<(NodeId, Stream), Window>);

#[derive(Clone, Copy, Default)]
struct Window {
    highest: u64,
    /// Bit `number % WINDOW` is set if that number of the window has been seen.
    seen: [u64; WINDOW as usize / 64],
    used_at: Duration,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Novelty {
    New,
    Seen,
    /// It is below the window, or there is no room for its stream. No window is given up early to
    /// make room, as its messages could then come twice.
    Unknown,
}

fn word_and_bit(number: u64) -> (usize, u64) {
    ((number % WINDOW / 64) as usize, 1 << (number % 64))
}

impl Window {
    /// How far `number` is behind the highest; `None` if it is ahead. Numbers wrap around, as they do
    /// after a fault (RFC 1982).
    fn behind(&self, number: u64) -> Option<u64> {
        Some(self.highest.wrapping_sub(number)).filter(|&behind| behind <= u64::MAX / 2)
    }
}

impl Duplicates {
    pub(super) fn novelty(&self, from: NodeId, Serial { stream, number }: Serial) -> Novelty {
        let Some(window) = self.0.get(&(from, stream)) else {
            return if self.0.len() < MAX_STREAMS { Novelty::New } else { Novelty::Unknown };
        };
        let (word, bit) = word_and_bit(number);
        match window.behind(number) {
            Some(WINDOW..) => Novelty::Unknown,
            Some(_) if window.seen[word] & bit != 0 => Novelty::Seen,
            _ => Novelty::New,
        }
    }

    /// Notes a message that was [`Novelty::New`].
    pub(super) fn insert(
        &mut self,
        from: NodeId,
        Serial { stream, number }: Serial,
        now: Duration,
    ) {
        let first = Window { highest: number, ..Window::default() };
        let window = self.0.entry((from, stream)).or_insert(first);
        if window.behind(number).is_none() {
            for entering in 0..number.wrapping_sub(window.highest).min(WINDOW) {
                let (word, bit) = word_and_bit(number.wrapping_sub(entering));
                window.seen[word] &= !bit;
            }
            window.highest = number;
        }
        let (word, bit) = word_and_bit(number);
        window.seen[word] |= bit;
        window.used_at = now;
    }

    pub(super) fn expire(&mut self, memory: Duration, now: Duration) {
        self.0.retain(|_, window| {
            window.used_at = window.used_at.min(now);
            now - window.used_at < memory
        });
    }

    pub(super) fn scramble<W>(&mut self, noise: &mut Noise<'_, W>, now: Duration) {
        self.0.insert((noise.any_id(), any_stream(noise)), Window::default());
        for window in self.0.values_mut() {
            *window = Window {
                highest: noise.any_number(u64::MAX),
                seen: window.seen.map(|_| noise.rng().next_u64()),
                used_at: any_time(noise, now),
            };
        }
    }
}
