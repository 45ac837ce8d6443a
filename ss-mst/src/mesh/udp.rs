//! A mesh with a socket and a clock.

use alloc::{format, vec::Vec};
use core::fmt::Debug;
use core::hash::BuildHasher;
use core::time::Duration;
use std::hash::RandomState;
use std::io::{self, ErrorKind};
use std::net::{SocketAddr, ToSocketAddrs, UdpSocket};
use std::time::{Instant, SystemTime};

use ss_core::net::udp::{Socket, canonical};
use ss_core::net::{Config, Keys, SendError, Ticket};
use ss_core::{NodeId, Rng};

use super::{Event, Mesh, Protocol, Trees, trees};

/// How many waiting datagrams a call takes after its time is up. So a timeout of zero still empties
/// the socket, and a flood cannot hold the caller.
const MOST_AFTER_TIMEOUT: u32 = 256;

/// Randomness for a [`Mesh`] that no other start of any process has had. Needs the `std` feature.
///
/// The standard library keys its hash tables with 128 bits from the system's generator. This hashes
/// the time and the process's id with such a key, so it differs after a fork too.
pub fn randomness() -> [u8; 32] {
    let (hasher, occasion) = (RandomState::new(), (SystemTime::now(), std::process::id()));
    core::array::from_fn(|at| hasher.hash_one((occasion, at)) as u8)
}

fn resolve(address: impl ToSocketAddrs + Debug) -> io::Result<Vec<SocketAddr>> {
    let name = |error: io::Error| {
        io::Error::new(error.kind(), format!("{address:?} is no HOST:PORT: {error}"))
    };
    Ok(address.to_socket_addrs().map_err(name)?.collect())
}

/// A [`Mesh`] on a UDP socket, over IPv4 or IPv6; the [module](super) has an example. Needs the
/// `std` feature.
///
/// It has no thread. **The node works only while you call [`next_event`](Self::next_event)**: that is
/// when it answers its peers and forwards for others. If it is not called for a timeout, they take
/// the node for dead. Dropping it is a crash; see [`leave`](Self::leave).
///
/// Its clock is `Instant`, which stands still while the machine is suspended, on Linux and macOS.
/// So after a suspend the node takes its old peers for up, for as long as a timeout, and no
/// deadline has counted the sleep.
#[derive(Debug)]
pub struct UdpMesh<A: Protocol = Trees> {
    mesh: Mesh<SocketAddr, A>,
    socket: Socket,
    started: Instant,
    loss: f64,
    rng: Rng,
}

impl UdpMesh {
    /// Listens on `address` as the node `id`; see [`Mesh::new`]. To be reached from other hosts, give
    /// one of this host's addresses, or `[::]:PORT` for all.
    ///
    /// # Errors
    /// If the address is none, or cannot be listened on.
    pub fn bind(
        address: impl ToSocketAddrs + Debug,
        id: NodeId,
        keys: impl Into<Option<Keys>>,
    ) -> io::Result<Self> {
        Self::running(trees(3, &[]), Config::mesh(), address, id, keys)
    }
}

impl<A: Protocol> UdpMesh<A> {
    /// As [`bind`](UdpMesh::bind), with another `protocol` or `config`; see [`Mesh::running`].
    ///
    /// # Errors
    /// As `bind`.
    pub fn running(
        protocol: A,
        config: Config,
        address: impl ToSocketAddrs + Debug,
        id: NodeId,
        keys: impl Into<Option<Keys>>,
    ) -> io::Result<Self> {
        let addresses = resolve(address)?;
        let socket = UdpSocket::bind(&addresses[..]).and_then(Socket::new).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot listen on {addresses:?}: {error}"))
        })?;
        let mesh = Mesh::running(protocol, config, id, keys, randomness());
        Ok(Self { mesh, socket, started: Instant::now(), loss: 0.0, rng: Rng::new(id.0) })
    }

    /// The address that it listens on.
    pub fn local_addr(&self) -> SocketAddr {
        self.socket.local_addr()
    }

    /// Makes the node at `address` a peer; see [`Mesh::join`]. A host's name is looked up once, now.
    ///
    /// # Errors
    /// If the address is none, or cannot be reached from the one that this node listens on.
    pub fn join(&mut self, address: impl ToSocketAddrs + Debug) -> io::Result<()> {
        let (own, all) = (self.local_addr(), resolve(address)?);
        let Some(&address) = all.iter().find(|&&other| self.socket.can_reach(other)) else {
            return Err(io::Error::new(
                ErrorKind::InvalidInput,
                format!("{all:?} cannot be reached from {own}"),
            ));
        };
        self.mesh.join(canonical(address));
        Ok(())
    }

    /// Sends `bytes` to the node `to`; see [`Mesh::send`].
    ///
    /// # Errors
    /// If there are more than 768, or too many messages are waiting for their outcome.
    pub fn send(&mut self, to: NodeId, bytes: &[u8]) -> Result<Ticket, SendError> {
        self.mesh.send(to, bytes, self.started.elapsed()).inspect(|_| self.flush())
    }

    /// Sends `bytes` to all other nodes; see [`Mesh::broadcast`].
    ///
    /// # Errors
    /// As [`send`](Self::send).
    pub fn broadcast(&mut self, bytes: &[u8]) -> Result<(), SendError> {
        self.mesh.broadcast(bytes, self.started.elapsed()).inspect(|()| self.flush())
    }

    /// Runs the node until it has an event, or for `timeout`. It sleeps while nothing is due.
    ///
    /// # Errors
    /// If the socket fails for good. A peer that cannot be reached is no error.
    pub fn next_event(&mut self, timeout: Duration) -> io::Result<Option<Event<SocketAddr>>> {
        let (end, mut overdue) = (self.started.elapsed().saturating_add(timeout), 0);
        loop {
            if let Some(event) = self.mesh.poll_event() {
                return Ok(Some(event));
            }
            let had_datagram = self.step(end)?;
            if self.started.elapsed() >= end {
                overdue += 1;
                if !had_datagram || overdue >= MOST_AFTER_TIMEOUT {
                    return Ok(self.mesh.poll_event());
                }
            }
        }
    }

    /// Runs the node until it is [no longer busy](Mesh::is_busy), or for a timeout, and then says
    /// goodbye to its peers. Returns the events that were not taken, with a `Failed` for each message
    /// that has no receipt by then.
    ///
    /// # Errors
    /// If the socket fails for good.
    pub fn leave(mut self) -> io::Result<Vec<Event<SocketAddr>>> {
        let end = self.started.elapsed().saturating_add(self.mesh.node().config().get_timeout());
        while self.mesh.is_busy() && self.started.elapsed() < end {
            self.step(end)?;
        }
        self.mesh.leave();
        self.flush();
        Ok(core::iter::from_fn(|| self.mesh.poll_event()).collect())
    }

    /// Drops this share of the datagrams that the node sends, to try a program on bad links.
    pub fn set_loss(&mut self, probability: f64) {
        self.loss = probability;
    }

    /// The mesh, with its peers, its state and its counts.
    pub fn mesh(&self) -> &Mesh<SocketAddr, A> {
        &self.mesh
    }

    /// Changes the keys; see [`Keys`] for how to do so without losing a link.
    pub fn set_keys(&mut self, keys: Keys) {
        self.mesh.set_keys(keys, randomness());
    }

    /// See [`Mesh::input_changed`].
    pub fn input_changed(&mut self) {
        self.mesh.input_changed();
    }

    /// Waits for a datagram or the mesh's deadline, but not beyond `end`, and handles that. Says
    /// whether it was a datagram.
    fn step(&mut self, end: Duration) -> io::Result<bool> {
        let wait = self.mesh.poll_timeout().min(end).saturating_sub(self.started.elapsed());
        let received = self.socket.receive(wait)?;
        let had_datagram = received.is_some();
        match received {
            Some((datagram, source)) => {
                self.mesh.handle_datagram(&source, datagram, self.started.elapsed())
            }
            None => self.mesh.handle_timeout(self.started.elapsed()),
        }
        self.flush();
        Ok(had_datagram)
    }

    fn flush(&mut self) {
        let now = self.started.elapsed();
        while let Some((address, datagram)) = self.mesh.poll_transmit(now) {
            if !self.rng.chance(self.loss) {
                // A datagram that cannot be sent is as good as lost, and loss is mended.
                _ = self.socket.send_to(&datagram, address);
            }
        }
    }
}
