//! The datagram: `ss`, the version, the header and the state in postcard, then a CRC-32.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use crate::NodeId;

const OPENING: [u8; 3] = [b's', b's', 1];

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

pub(super) enum Rejection {
    Damaged,
    Foreign,
}

pub(super) fn encode<S: Serialize>(header: Header, state: &S) -> Option<Vec<u8>> {
    let mut datagram = postcard::to_extend(&(header, state), OPENING.to_vec()).ok()?;
    datagram.extend(crc32fast::hash(&datagram).to_le_bytes());
    Some(datagram)
}

pub(super) fn decode<S: DeserializeOwned>(
    datagram: &[u8],
    tag: u32,
) -> Result<(Header, S), Rejection> {
    let body = datagram.strip_prefix(&OPENING).ok_or(Rejection::Foreign)?;
    let (body, checksum) = body.split_last_chunk().ok_or(Rejection::Damaged)?;
    if crc32fast::hash(&datagram[..OPENING.len() + body.len()]) != u32::from_le_bytes(*checksum) {
        return Err(Rejection::Damaged);
    }
    let (header, state) =
        postcard::take_from_bytes::<Header>(body).map_err(|_| Rejection::Damaged)?;
    if header.tag != tag {
        return Err(Rejection::Foreign);
    }
    match postcard::take_from_bytes(state) {
        Ok((state, [])) => Ok((header, state)),
        _ => Err(Rejection::Damaged),
    }
}
