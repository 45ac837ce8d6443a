//! The datagram: `ss`, the version, the header, the payload, then a CRC-32.
//!
//! Version 2 has an [`Extension`] after the header and, under a key, a signature before the
//! checksum. Whatever version 1 can say is sent as version 1.

use alloc::vec::Vec;

use crc::{CRC_32_ISO_HDLC, Crc};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::key::{Challenge, Signature};
use super::{Keys, LinkProblem};
use crate::NodeId;

const MAGIC: [u8; 2] = *b"ss";

/// One table of 1 kB. The faster ways need 16, which is much for a microcontroller.
static CRC: Crc<u32> = Crc::<u32>::new(&CRC_32_ISO_HDLC);

pub(super) fn checksum(bytes: &[u8]) -> u32 {
    CRC.checksum(bytes)
}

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
    /// Changes whenever the sender's state does.
    pub(super) revision: u32,
    /// The revision of the sender's copy of the receiver.
    pub(super) held: Option<u32>,
    pub(super) wants_reply: bool,
}

/// The default is what version 1 means.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Extension {
    /// There just if the datagram is signed.
    pub(super) challenges: Option<Challenges>,
    /// Whether the payload has the sender's weight of the link before the state.
    pub(super) has_weight: bool,
    pub(super) content: Content,
}

/// What goes with the header's `counter` and `echo` under a key.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Challenges {
    pub(super) own: Challenge,
    pub(super) echo: Challenge,
}

/// How much of the payload a datagram has.
#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) enum Content {
    #[default]
    Whole,
    Piece(Piece),
    /// It only answers a challenge.
    Nothing,
}

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Piece {
    pub(super) index: u8,
    pub(super) count: u8,
    /// Of the whole payload, little-endian.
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

    /// The datagram. `keys` are given just if there are challenges.
    pub(super) fn seal(&self, payload: &[u8], keys: Option<&Keys>) -> Vec<u8> {
        let mut datagram = self.opening();
        datagram.extend_from_slice(payload);
        if let Some(keys) = keys {
            datagram.extend(keys.sign(&datagram));
        }
        datagram.extend(checksum(&datagram).to_le_bytes());
        datagram
    }

    /// The bytes that [`seal`](Self::seal) adds to a payload.
    pub(super) fn overhead(&self) -> usize {
        let signature = self.extension.challenges.map_or(0, |_| size_of::<Signature>());
        self.opening().len() + signature + size_of::<u32>()
    }

    fn opening(&self) -> Vec<u8> {
        let is_extended = self.extension != Extension::default();
        let mut bytes = Vec::with_capacity(128);
        bytes.extend([MAGIC[0], MAGIC[1], if is_extended { 2 } else { 1 }]);
        let bytes = append(&self.header, bytes);
        let bytes =
            if is_extended { bytes.and_then(|b| append(&self.extension, b)) } else { bytes };
        // Plain numbers always serialize.
        bytes.unwrap_or_default()
    }

    /// Checks a datagram's checksum and signature, and parts its envelope from its payload.
    /// Damage to another version than `usual_version` may as well be another protocol.
    pub(super) fn open<'a>(
        datagram: &'a [u8],
        usual_version: u8,
        keys: Option<&Keys>,
    ) -> Result<(Self, &'a [u8]), LinkProblem> {
        let (version, _) = split_version(datagram).ok_or(LinkProblem::OtherVersion)?;
        let unsound =
            if version == usual_version { LinkProblem::Damaged } else { LinkProblem::OtherVersion };
        let (checked, sum) = datagram.split_last_chunk().ok_or(unsound)?;
        if checksum(checked) != u32::from_le_bytes(*sum) {
            return Err(unsound);
        }
        let (_, body) = split_version(checked).ok_or(unsound)?;
        let (header, rest) = postcard::take_from_bytes(body).map_err(|_| unsound)?;
        let (extension, rest): (Extension, _) = match version {
            1 => (Extension::default(), rest),
            2 => postcard::take_from_bytes(rest).map_err(|_| unsound)?,
            _ => return Err(LinkProblem::OtherVersion),
        };
        let payload = match (keys, extension.challenges) {
            (None, None) => rest,
            (None, Some(_)) => return Err(LinkProblem::UnexpectedKey),
            (Some(_), None) => return Err(LinkProblem::NoKey),
            (Some(keys), Some(_)) => {
                let (payload, signature) = rest.split_last_chunk().ok_or(unsound)?;
                let signed = &checked[..checked.len() - size_of::<Signature>()];
                keys.accept(signed, signature).then_some(payload).ok_or(LinkProblem::WrongKey)?
            }
        };
        Ok((Self { header, extension }, payload))
    }
}

/// The header that a datagram claims to have, before anything is checked.
pub(super) fn claimed_header(datagram: &[u8]) -> Option<Header> {
    postcard::from_bytes(split_version(datagram)?.1).ok()
}

fn split_version(datagram: &[u8]) -> Option<(u8, &[u8])> {
    let (&version, body) = datagram.strip_prefix(&MAGIC)?.split_first()?;
    Some((version, body))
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
