//! A UDP socket as a node's host needs it. Needs the `std` feature.

use alloc::{vec, vec::Vec};
use core::{fmt, time::Duration};
use std::io::{self, ErrorKind};
use std::net::{IpAddr, SocketAddr, UdpSocket};

/// No UDP datagram is larger, so none is cut short.
const LARGEST_DATAGRAM: usize = 65_536;

/// `WSAENETRESET`: on Windows, word that a datagram's time to live has run out on the way. Rust has
/// no `ErrorKind` for it, and no other system has an error of this number.
const TTL_EXPIRED: i32 = 10052;

/// Whether a host should carry on after this error of a UDP socket: it is a deadline passing, a
/// signal, or word that an earlier datagram could not be delivered.
pub fn is_routine(error: &io::Error) -> bool {
    use ErrorKind::*;
    let is_unreachable = matches!(
        error.kind(),
        ConnectionRefused | ConnectionReset | HostUnreachable | NetworkUnreachable
    );
    matches!(error.kind(), WouldBlock | TimedOut | Interrupted)
        || is_unreachable
        || error.raw_os_error() == Some(TTL_EXPIRED)
}

/// `address` in the one form in which a [`Socket`] reports it: `[::ffff:192.0.2.1]:80` is
/// `192.0.2.1:80`.
pub fn canonical(address: SocketAddr) -> SocketAddr {
    match address.ip().to_canonical() {
        ip @ IpAddr::V4(_) => SocketAddr::new(ip, address.port()),
        IpAddr::V6(_) => address,
    }
}

/// A socket that waits until a deadline, survives [routine](is_routine) errors, and gives each
/// sender one [canonical] address.
///
/// ```
/// use std::{net::UdpSocket, time::Duration};
/// use ss_core::net::udp::Socket;
///
/// let mut socket = Socket::new(UdpSocket::bind("127.0.0.1:0")?)?;
/// let own = socket.local_addr();
/// socket.send_to(b"to myself", own)?;
/// assert_eq!(socket.receive(Duration::from_secs(5))?, Some((&b"to myself"[..], own)));
/// assert_eq!(socket.receive(Duration::ZERO)?, None);
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct Socket {
    socket: UdpSocket,
    bound: SocketAddr,
    buffer: Vec<u8>,
    /// How long the socket is set to wait. Setting it anew takes a system call.
    wait: Duration,
}

impl Socket {
    /// Takes over a bound `socket`.
    ///
    /// # Errors
    /// If the system refuses to name or to set up the socket.
    pub fn new(socket: UdpSocket) -> io::Result<Self> {
        socket.set_nonblocking(true)?;
        let (bound, buffer) = (socket.local_addr()?, vec![0; LARGEST_DATAGRAM]);
        Ok(Self { socket, bound, buffer, wait: Duration::ZERO })
    }

    /// The address that it listens on.
    pub fn local_addr(&self) -> SocketAddr {
        self.bound
    }

    /// Whether `address` is one that this socket may reach: of its family, unless it listens on all of
    /// IPv6, and on this host if it listens on loopback.
    pub fn can_reach(&self, address: SocketAddr) -> bool {
        let (own, other) = (canonical(self.bound).ip(), canonical(address).ip());
        let has_family =
            own.is_ipv4() == other.is_ipv4() || (own.is_ipv6() && own.is_unspecified());
        has_family && (other.is_loopback() || !own.is_loopback())
    }

    /// Sends a `datagram`. An IPv6 socket reaches IPv4 addresses too, where the system allows that.
    ///
    /// # Errors
    /// The system's. To a node the datagram is merely lost, so a host can log them and go on.
    pub fn send_to(&self, datagram: &[u8], address: SocketAddr) -> io::Result<()> {
        let address = match canonical(address) {
            SocketAddr::V4(v4) if self.bound.is_ipv6() => {
                SocketAddr::new(v4.ip().to_ipv6_mapped().into(), v4.port())
            }
            address => address,
        };
        self.socket.send_to(datagram, address).map(drop)
    }

    /// The next datagram and its source. It waits for one no longer than `longest`, as far as the
    /// system's timers allow, and may give `None` sooner.
    ///
    /// # Errors
    /// Those that are not routine.
    pub fn receive(&mut self, longest: Duration) -> io::Result<Option<(&[u8], SocketAddr)>> {
        if !(longest / 2..=longest).contains(&self.wait) || self.wait.is_zero() != longest.is_zero()
        {
            self.set_wait(longest)?;
        }
        match self.socket.recv_from(&mut self.buffer) {
            Ok((length, source)) => Ok(Some((&self.buffer[..length], canonical(source)))),
            Err(error) if is_routine(&error) => Ok(None),
            Err(error) => Err(error),
        }
    }

    fn set_wait(&mut self, wait: Duration) -> io::Result<()> {
        if wait.is_zero() != self.wait.is_zero() {
            self.socket.set_nonblocking(wait.is_zero())?;
        }
        if !wait.is_zero() {
            self.socket.set_read_timeout(Some(wait))?;
        }
        self.wait = wait;
        Ok(())
    }
}

impl fmt::Debug for Socket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Socket").field(&self.bound).finish()
    }
}
