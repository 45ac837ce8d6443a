//! What a node that measures its links puts in the header's `revision` and `held`.
//!
//! To the link protocol a revision is an opaque number, which is sent back and compared for
//! equality. So more can travel in it, and nodes that do not measure still understand the datagram.
//!
//! ```text
//!   bit  31 .. 28      27        26      25     24 .. 14    13 .. 0
//!       | 1 0 1 0 | flapping | lossy | needed | sequence | revision |
//! ```
//!
//! In `revision` the sequence number counts the datagrams on the link. In `held` it is that of the
//! datagram which this one replies to, or 0 if it is no reply.

const MARKER: u32 = 0b1010 << 28;
const MARKER_BITS: u32 = 0b1111 << 28;
const FLAPPING: u32 = 1 << 27;
const LOSSY: u32 = 1 << 26;
const NEEDED: u32 = 1 << 25;
const SEQUENCE_SHIFT: u32 = 14;
const SEQUENCE_BITS: u32 = (SEQUENCES as u32 - 1) << SEQUENCE_SHIFT;
const REVISION_BITS: u32 = (1 << SEQUENCE_SHIFT) - 1;

/// Sequence numbers wrap around at this.
const SEQUENCES: u16 = 1 << 11;

/// What one end thinks of a link.
#[derive(Clone, Copy)]
pub(super) struct Opinion {
    pub(super) is_flapping: bool,
    pub(super) is_lossy: bool,
    pub(super) is_needed: bool,
}

/// A stamp whose sequence number is 0.
pub(super) fn new(revision: u32, opinion: Opinion) -> u32 {
    let flag = |is_set, bit| if is_set { bit } else { 0 };
    MARKER
        | flag(opinion.is_flapping, FLAPPING)
        | flag(opinion.is_lossy, LOSSY)
        | flag(opinion.is_needed, NEEDED)
        | (revision & REVISION_BITS)
}

/// What a node that does not measure sends for its `revision`: nothing that looks like a stamp.
pub(in crate::net) fn plain(revision: u32) -> u32 {
    if is_stamp(revision) { revision | MARKER_BITS } else { revision }
}

fn is_stamp(field: u32) -> bool {
    field & MARKER_BITS == MARKER
}

pub(super) fn opinion(field: u32) -> Option<Opinion> {
    is_stamp(field).then_some(Opinion {
        is_flapping: field & FLAPPING != 0,
        is_lossy: field & LOSSY != 0,
        is_needed: field & NEEDED != 0,
    })
}

pub(super) fn sequence(field: u32) -> Option<u16> {
    is_stamp(field).then_some(((field & SEQUENCE_BITS) >> SEQUENCE_SHIFT) as u16)
}

/// `field` with another sequence number. A plain revision stays as it is.
pub(in crate::net) fn with_sequence(field: u32, sequence: u16) -> u32 {
    if !is_stamp(field) {
        return field;
    }
    (field & !SEQUENCE_BITS) | (u32::from(sequence % SEQUENCES) << SEQUENCE_SHIFT)
}

pub(super) fn next(sequence: u16) -> u16 {
    sequence.wrapping_add(1) % SEQUENCES
}

/// How far `sequence` is ahead of `other` the shorter way round, as in RFC 1982; negative if behind.
pub(super) fn lead(sequence: u16, other: u16) -> i32 {
    let ahead = sequence.wrapping_sub(other) % SEQUENCES;
    i32::from(ahead) - if ahead < SEQUENCES / 2 { 0 } else { i32::from(SEQUENCES) }
}
