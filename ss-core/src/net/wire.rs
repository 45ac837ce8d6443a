//! The bytes of a datagram. `docs/formats.md` gives each field.
//!
//! ```text
//! version 1   | "ss" | 1 | Header |             payload |       CRC-32 |
//! version 2   | "ss" | 2 | Header | Extension | payload | MAC | CRC-32 |
//! version 3   as version 2, with two more kinds of content
//! ```
//!
//! The header, the extension and the payload are in postcard. The MAC is there only under a key.
//! The MAC and the CRC each cover all bytes before them. Each datagram has the lowest version
//! that can hold it.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::key::{Challenge, Mac};
use super::{Keys, LinkProblem};
use crate::NodeId;
use crate::checksum::crc32;

const MAGIC: [u8; 2] = *b"ss";

/// Every version begins with this, so that a node can say which neighbour it cannot understand.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Header {
    /// The CRC-32 of the algorithm's name, xor the realm.
    pub(super) tag: u32,
    pub(super) from: NodeId,
    pub(super) to: NodeId,
    /// The receiver must echo this for its state to be accepted.
    pub(super) counter: u32,
    /// The last counter heard from the receiver.
    pub(super) echo: u32,
    /// Changes whenever the sender's state does. It may also be a [stamp](super::quality::stamp).
    pub(super) revision: u32,
    /// The revision of the sender's copy of the receiver.
    pub(super) held: Option<u32>,
    pub(super) wants_reply: bool,
}

impl Header {
    /// A greeting is for whoever gets it, and names its sender as the addressee.
    pub(super) fn is_greeting(&self) -> bool {
        self.from == self.to
    }
}

/// What version 2 adds. A datagram of version 1 is read as having the default.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Extension {
    /// Present if the datagram has a MAC, unless it is a frame.
    pub(super) challenges: Option<Challenges>,
    /// Whether the payload has the sender's weight of the link before the state.
    pub(super) has_weight: bool,
    pub(super) content: Content,
}

impl Extension {
    fn has_mac(&self) -> bool {
        self.challenges.is_some() || self.content == Content::Frame { has_mac: true }
    }

    fn version(&self) -> u8 {
        match self.content {
            Content::Goodbye | Content::Frame { .. } => 3,
            _ if *self == Self::default() => 1,
            _ => 2,
        }
    }
}

/// What goes with the header's `counter` and `echo` under a key.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Challenges {
    pub(super) own: Challenge,
    pub(super) echo: Challenge,
}

/// What a datagram's payload is.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Content {
    #[default]
    Whole,
    Piece(Piece),
    /// No payload: the datagram is the reply to a [doubtful](super::guard) one, a greeting or a refusal.
    Nothing,
    /// No payload: the sender has removed the link.
    Goodbye,
    /// No state, but a frame of the host's [messages](super::messages), which has its own challenge.
    Frame {
        has_mac: bool,
    },
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Piece {
    pub(super) index: u8,
    pub(super) count: u8,
    /// The CRC-32 of the whole payload, little-endian.
    pub(super) checksum: [u8; 4],
}

/// All of a datagram but its payload.
#[derive(Clone, Copy)]
pub(super) struct Envelope {
    pub(super) header: Header,
    pub(super) extension: Extension,
}

impl Envelope {
    pub(super) fn with(self, content: Content) -> Self {
        Self { extension: Extension { content, ..self.extension }, ..self }
    }

    /// The datagram. `keys` must be given if, and only if, the extension announces a MAC.
    pub(super) fn seal(&self, payload: &[u8], keys: Option<&Keys>) -> Vec<u8> {
        let mut datagram = self.opening();
        datagram.extend_from_slice(payload);
        if let Some(keys) = keys {
            datagram.extend(keys.mac(&datagram));
        }
        datagram.extend(crc32(&datagram).to_le_bytes());
        datagram
    }

    /// The bytes that [`seal`](Self::seal) adds to a payload.
    pub(super) fn overhead(&self) -> usize {
        let mac = if self.extension.has_mac() { size_of::<Mac>() } else { 0 };
        // Plain numbers always serialize.
        let header = size_in_postcard(&self.header).unwrap_or_default();
        let extension = if self.is_extended() { size_in_postcard(&self.extension) } else { None };
        MAGIC.len() + 1 + header + extension.unwrap_or_default() + mac + size_of::<u32>()
    }

    fn is_extended(&self) -> bool {
        self.extension.version() > 1
    }

    /// The bytes before the payload.
    fn opening(&self) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(128);
        bytes.extend([MAGIC[0], MAGIC[1], self.extension.version()]);
        // Plain numbers always serialize.
        bytes = append(&self.header, bytes).unwrap_or_default();
        if self.is_extended() {
            bytes = append(&self.extension, bytes).unwrap_or_default();
        }
        bytes
    }

    /// Checks a datagram's checksum and MAC, and splits it into its envelope and its payload.
    ///
    /// A malformed datagram counts as damaged only if it has the `usual_version`, which is the
    /// one that this node sends. Otherwise it is more likely of another protocol.
    pub(super) fn open<'a>(
        datagram: &'a [u8],
        usual_version: u8,
        keys: Option<&Keys>,
    ) -> Result<(Self, &'a [u8]), LinkProblem> {
        let (version, _) = split_version(datagram).ok_or(LinkProblem::OtherVersion)?;
        let malformed =
            if version == usual_version { LinkProblem::Damaged } else { LinkProblem::OtherVersion };
        let checked = strip_checksum(datagram).ok_or(malformed)?;
        let (_, body) = split_version(checked).ok_or(malformed)?;
        let (header, rest) = postcard::take_from_bytes(body).map_err(|_| malformed)?;
        let (extension, rest): (Extension, _) = match version {
            1 => (Extension::default(), rest),
            2 | 3 => postcard::take_from_bytes(rest).map_err(|_| malformed)?,
            _ => return Err(LinkProblem::OtherVersion),
        };
        if (version == 3) != (extension.version() == 3) {
            return Err(malformed);
        }
        let payload = match (keys, extension.has_mac()) {
            (None, false) => rest,
            (None, true) => return Err(LinkProblem::UnexpectedKey),
            (Some(_), false) => return Err(LinkProblem::NoKey),
            (Some(keys), true) => {
                let (payload, mac) = rest.split_last_chunk().ok_or(malformed)?;
                let authenticated = &checked[..checked.len() - size_of::<Mac>()];
                if !keys.verify(authenticated, mac) {
                    return Err(LinkProblem::WrongKey);
                }
                payload
            }
        };
        Ok((Self { header, extension }, payload))
    }
}

/// Whether `bytes` are a datagram of a [`Node`](super::Node), of any version, algorithm or key.
///
/// With this a host can send its own messages on the same socket. They may be any bytes: only what
/// begins with `ss` and a header, and ends with the CRC-32 of the rest counts as a node's. A node's datagram that
/// was damaged on the way does not.
///
/// **Those need their own protection.** [Keys](super::Node::set_keys) cover only the node's datagrams
/// and the [messages](super::Node::send_message) in them, and this function authenticates nothing.
///
/// ```
/// use core::time::Duration;
/// use ss_core::net::{Config, Node, is_datagram};
/// # use ss_core::*;
#[doc = include_str!("../doc_fixture.md")]
///
/// let mut node = Node::new(Maximum, NodeId(0), Config::mesh());
/// node.set_link(NodeId(1), (), Duration::ZERO);
///
/// assert!(is_datagram(&node.poll_transmit(Duration::ZERO).unwrap().datagram));
/// assert!(!is_datagram(b"ssh is down"));
/// ```
pub fn is_datagram(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) && strip_checksum(bytes).and_then(claimed_header).is_some()
}

/// The sender that `datagram` names. Nothing is checked, so it serves only to drop a datagram unread.
pub fn claimed_sender(datagram: &[u8]) -> Option<NodeId> {
    claimed_header(datagram).map(|header| header.from)
}

/// `datagram` without its checksum, if that is right.
fn strip_checksum(datagram: &[u8]) -> Option<&[u8]> {
    let (checked, checksum) = datagram.split_last_chunk()?;
    (crc32(checked) == u32::from_le_bytes(*checksum)).then_some(checked)
}

/// The header that a datagram claims to have, before anything is checked.
pub(super) fn claimed_header(datagram: &[u8]) -> Option<Header> {
    postcard::from_bytes(split_version(datagram)?.1).ok()
}

fn split_version(datagram: &[u8]) -> Option<(u8, &[u8])> {
    let (&version, body) = datagram.strip_prefix(&MAGIC)?.split_first()?;
    Some((version, body))
}

fn size_in_postcard(value: &impl Serialize) -> Option<usize> {
    postcard::serialize_with_flavor(value, postcard::ser_flavors::Size::default()).ok()
}

/// `bytes`, and then `value` in postcard.
pub(super) fn append<T: Serialize>(value: &T, bytes: Vec<u8>) -> Option<Vec<u8>> {
    postcard::to_extend(value, bytes).ok()
}

/// The value that `bytes` begin with, and the rest.
pub(super) fn take<T: DeserializeOwned>(bytes: &[u8]) -> Result<(T, &[u8]), LinkProblem> {
    postcard::take_from_bytes(bytes).map_err(|error| match error {
        postcard::Error::WontImplement => LinkProblem::UnsupportedState,
        _ => LinkProblem::UnreadableState,
    })
}
