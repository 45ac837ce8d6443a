//! Fragmentation and reassembly, for a payload that is too large for one datagram.
//!
//! ```text
//!   sender                          receiver
//!   |--- piece 0 of 3 ------------->|  has 0
//!   |--- piece 1 of 3 ---x          |
//!   |--- piece 2 of 3 ------------->|  has 0 and 2
//!   |    no acknowledgement: retry  |
//!   |--- piece 0 of 3 ---x          |
//!   |--- piece 1 of 3 ------------->|  has all: accepts, and increments its counter
//! ```
//!
//! The sender keeps to one payload until the neighbour's counter changes, even if its state has
//! changed meanwhile, and sends all pieces again at each retry. So the receiver gathers them despite
//! loss, however fast the state changes. Each piece has the checksum of the whole payload, which
//! keeps pieces of different payloads apart. Each end buffers at most `max_pieces` datagrams.

use alloc::{vec, vec::Vec};
use core::time::Duration;

use super::wire::{Header, Piece};
use crate::checksum::crc32;

/// The payload on its way out.
#[derive(Clone, Debug)]
pub(super) struct Outgoing {
    pub(super) payload: Vec<u8>,
    checksum: [u8; 4],
    /// The revision of the state in the payload.
    pub(super) revision: u32,
    /// The neighbour's counter when the payload was taken.
    echo: u32,
    taken_at: Duration,
    count: u8,
    /// The index of the piece to send next.
    pub(super) next: u8,
}

impl Outgoing {
    /// `None` if the payload needs more than `max_pieces` of `room` bytes.
    pub(super) fn new(
        payload: Vec<u8>,
        header: &Header,
        room: usize,
        max_pieces: u8,
        now: Duration,
    ) -> Option<Self> {
        let count = (room > 0).then(|| payload.len().div_ceil(room))?;
        Some(Self {
            count: u8::try_from(count).ok().filter(|&count| count <= max_pieces)?,
            checksum: crc32(&payload).to_le_bytes(),
            payload,
            revision: header.revision,
            echo: header.echo,
            taken_at: now,
            next: 0,
        })
    }

    /// Whether to go on with this payload: the neighbour's counter is still `echo`, and the pieces
    /// still fit. It is also dropped between two retries once it is older than `life`, since a
    /// fault may have turned it into garbage that the neighbour will never accept.
    pub(super) fn is_current(&self, echo: u32, room: usize, life: Duration, now: Duration) -> bool {
        let is_young = self.is_under_way() || now.abs_diff(self.taken_at) < life;
        self.echo == echo && self.piece_len() <= room && is_young
    }

    /// Whether some pieces have gone and others are to follow.
    pub(super) fn is_under_way(&self) -> bool {
        self.next != 0
    }

    pub(super) fn next_piece(&mut self) -> (Piece, &[u8]) {
        let index = self.next;
        self.next = index.checked_add(1).filter(|&next| next < self.count).unwrap_or(0);
        let bytes = self.payload.chunks(self.piece_len()).nth(index.into()).unwrap_or_default();
        (Piece { index, count: self.count, checksum: self.checksum }, bytes)
    }

    fn piece_len(&self) -> usize {
        self.payload.len().div_ceil(self.count.max(1).into()).max(1)
    }
}

/// The pieces that have come in.
#[derive(Clone, Debug, Default)]
pub(super) struct Incoming {
    checksum: [u8; 4],
    pub(super) pieces: Vec<Option<Vec<u8>>>,
}

impl Incoming {
    /// Returns the payload once it is whole. A piece of another payload starts afresh.
    pub(super) fn add(&mut self, piece: Piece, bytes: &[u8]) -> Option<Vec<u8>> {
        if (self.checksum, self.pieces.len()) != (piece.checksum, piece.count.into()) {
            *self = Self { checksum: piece.checksum, pieces: vec![None; piece.count.into()] };
        }
        *self.pieces.get_mut(usize::from(piece.index))? = Some(bytes.to_vec());
        if self.pieces.contains(&None) {
            return None;
        }
        let mut payload = Vec::new();
        self.pieces.drain(..).flatten().for_each(|piece| payload.extend_from_slice(&piece));
        (crc32(&payload).to_le_bytes() == self.checksum).then_some(payload)
    }
}
