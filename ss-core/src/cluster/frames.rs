//! Finding the end of what a peer sends, without waiting for it to close its connection.
//!
//! ```text
//!   | header, length 90 | 90 bytes | header, length 12 | 12 bytes | header, length 0 |
//! ```
//!
//! That is timely's stream, and the frame of length 0 is its last. After it timely waits for the
//! connection to close, and holds back the frames that came in the same read. A peer or a proxy
//! that never closes would thus stall the end of a run, so we report the end ourselves.

use std::ops::Range;

/// A header is six big-endian numbers of 64 bits, and the fifth is the length.
const HEADER_BYTES: usize = 48;
const LENGTH: Range<usize> = 32..40;

pub(super) struct Frames {
    header: [u8; HEADER_BYTES],
    /// How much of the next header has come.
    filled: usize,
    /// How much of the present frame's body is still to come.
    body_left: u64,
    has_ended: bool,
}

impl Frames {
    pub(super) fn new() -> Self {
        Self { header: [0; HEADER_BYTES], filled: 0, body_left: 0, has_ended: false }
    }

    pub(super) fn has_ended(&self) -> bool {
        self.has_ended
    }

    /// Follows the next `bytes` of the stream.
    pub(super) fn follow(&mut self, mut bytes: &[u8]) {
        while !bytes.is_empty() {
            let of_body = self.body_left.min(bytes.len() as u64);
            self.body_left -= of_body;
            bytes = &bytes[of_body as usize..];

            let (of_header, rest) = bytes.split_at(bytes.len().min(HEADER_BYTES - self.filled));
            self.header[self.filled..][..of_header.len()].copy_from_slice(of_header);
            self.filled += of_header.len();
            bytes = rest;
            if self.filled == HEADER_BYTES {
                let length = self.header[LENGTH].try_into().map_or(0, u64::from_be_bytes);
                (self.filled, self.body_left) = (0, length);
                self.has_ended |= length == 0;
            }
        }
    }
}
