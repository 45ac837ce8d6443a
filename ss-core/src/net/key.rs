//! Shared keys, the message authentication code (MAC), and the source of challenges.
//!
//! The MAC is BLAKE2s (RFC 7693) in keyed mode. [`guard`](super::guard) says how the challenges
//! keep replays out.

use core::{fmt, str::FromStr, time::Duration};

use blake2::Blake2sMac;
use blake2::digest::{KeyInit, Mac as _, consts::U16};

/// A datagram's MAC, of 128 bits.
pub(super) type Mac = [u8; 16];

/// A nonce: a number that a node asks its neighbour to echo, and never uses again.
pub(super) type Challenge = [u8; 8];

/// A secret of 256 bits that all nodes of a network share. `Debug` does not show it, but its
/// memory is not wiped.
///
/// It is parsed from 64 hex digits, as `openssl rand -hex 32` prints them.
#[derive(Clone)]
pub struct Key([u8; 32]);

/// Why text is not a [`Key`]. It repeats nothing of the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum KeyError {
    /// The character at this place, counted from 1, is no hex digit.
    #[error("character {0} of the key is not a hex digit")]
    NotHex(usize),
    /// The text has this many digits.
    #[error("a key has 64 hex digits, not {0}")]
    Length(usize),
}

/// The key that a node authenticates its datagrams with, and perhaps a second one that it also accepts.
///
/// To change the key without losing a link, take every node through each step before the next:
///
/// ```
/// use ss_core::net::{Key, Keys};
///
/// let (old, new) = (Key::new([1; 32]), Key::new([2; 32]));
/// let steps = [
///     Keys::new(old.clone()).also_accept(new.clone()),
///     Keys::new(new.clone()).also_accept(old),
///     Keys::new(new),
/// ];
/// assert_eq!(format!("{:?}", steps[2]), "Keys { signing: Key(..), other: None }");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Keys {
    signing: Key,
    other: Option<Key>,
}

impl Key {
    /// The key of these bytes, which must be random.
    pub const fn new(bytes: [u8; 32]) -> Self {
        Self(bytes)
    }

    fn hash(&self, message: &[u8]) -> Blake2sMac<U16> {
        Blake2sMac::new(&self.0.into()).chain_update(message)
    }

    fn mac(&self, message: &[u8]) -> Mac {
        self.hash(message).finalize().into_bytes().into()
    }
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, KeyError> {
        let mut bytes = [0; 32];
        for (at, character) in text.chars().enumerate() {
            let digit = character.to_digit(16).ok_or(KeyError::NotHex(at + 1))?;
            if let Some(byte) = bytes.get_mut(at / 2) {
                *byte = *byte << 4 | digit as u8;
            }
        }
        if text.len() == 64 { Ok(Self(bytes)) } else { Err(KeyError::Length(text.len())) }
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Key(..)")
    }
}

impl Keys {
    /// Sends with `key`, and accepts no other.
    pub const fn new(key: Key) -> Self {
        Self { signing: key, other: None }
    }

    /// Sets the second key.
    pub fn also_accept(self, key: Key) -> Self {
        Self { other: Some(key), ..self }
    }

    pub(super) fn mac(&self, message: &[u8]) -> Mac {
        self.signing.mac(message)
    }

    /// Whether `mac` is that of `message` under either key. Compares in constant time.
    pub(super) fn verify(&self, message: &[u8], mac: &Mac) -> bool {
        let mut keys = core::iter::once(&self.signing).chain(&self.other);
        keys.any(|key| key.hash(message).verify_slice(mac).is_ok())
    }
}

/// A node's keys, and its source of challenges.
pub(super) struct Keyring {
    pub(super) keys: Keys,
    pub(super) nonces: Nonces,
}

/// A source of numbers that nobody can foresee, and that never repeat.
pub(super) struct Nonces {
    randomness: Key,
    /// How many have been drawn.
    pub(super) drawn: u64,
}

impl Nonces {
    pub(super) fn new(randomness: [u8; 32]) -> Self {
        Self { randomness: Key(randomness), drawn: 0 }
    }

    /// The next challenge: the MAC of a counter, with the host's randomness as the key. The time
    /// goes in too, so that a fault that sets the counter back repeats no challenge.
    pub(super) fn draw(&mut self, now: Duration) -> Challenge {
        self.drawn = self.drawn.wrapping_add(1);
        let input = [self.drawn, now.as_secs(), now.subsec_nanos().into()].map(u64::to_le_bytes);
        let bits = self.randomness.mac(input.as_flattened());
        core::array::from_fn(|at| bits[at])
    }
}
