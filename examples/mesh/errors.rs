//! Which errors from a UDP socket a node should carry on after.

use std::io::{self, ErrorKind::*};

/// `WSAENETRESET`: on Windows, word that a datagram's time to live has run out on the way. Rust has
/// no `ErrorKind` for it, and no other system has an error of this number.
const TTL_EXPIRED: i32 = 10052;

/// Whether this is the deadline passing, a signal, or word that a neighbour cannot be reached.
pub fn is_routine(error: &io::Error) -> bool {
    let is_unreachable = matches!(
        error.kind(),
        ConnectionRefused | ConnectionReset | HostUnreachable | NetworkUnreachable
    );
    matches!(error.kind(), WouldBlock | TimedOut | Interrupted)
        || is_unreachable
        || error.raw_os_error() == Some(TTL_EXPIRED)
}
