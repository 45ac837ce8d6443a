//! Connecting the processes, each to each. Timely's own way waits for ever, and prints on standard
//! output.
//!
//! A process dials those with a smaller index, and accepts those with a larger one:
//!
//! ```text
//!   process 0                                  process 1
//!   |<-- connect, again and again until the timeout --|
//!   |<-- "process 1 of 2, with 4 threads" ------------|
//!   |--- "process 0 of 2, with 4 threads" ----------->|
//! ```
//!
//! Both then check the other's greeting, and the socket goes to timely.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};
use std::{format, string::String, thread, vec::Vec};

use super::ClusterError;

const POLL: Duration = Duration::from_millis(10);

/// Of the callers that say nothing, only the latest are kept.
const MAX_CALLERS: usize = 256;

#[derive(Debug)]
pub(super) struct Hosts {
    pub(super) index: usize,
    pub(super) addresses: Vec<String>,
    pub(super) listener: Option<TcpListener>,
}

impl Hosts {
    /// A socket to each other process: this one calls those before it, and is called by the rest.
    pub(super) fn connect(
        self,
        threads: usize,
        timeout: Duration,
    ) -> Result<Vec<Option<TcpStream>>, ClusterError> {
        let Self { index, addresses, listener } = self;
        let failed =
            |what: &str, error: io::Error| ClusterError::Connect(format!("{what}: {error}"));
        let own = addresses.get(index).ok_or_else(|| {
            ClusterError::Connect(format!("there is no address for process {index}"))
        })?;
        let listener = listener
            .map_or_else(|| TcpListener::bind(own), Ok)
            .map_err(|error| failed(own, error))?;
        listener.set_nonblocking(true).map_err(|error| failed(own, error))?;

        let handshake = Handshake {
            ours: Greeting {
                process: index as u64,
                processes: addresses.len() as u64,
                threads: threads as u64,
            },
            started: Instant::now(),
            timeout,
        };
        let mut sockets: Vec<Option<TcpStream>> = addresses.iter().map(|_| None).collect();
        for (other, address) in addresses.iter().enumerate().take(index) {
            let (socket, theirs) = handshake
                .call(address)
                .map_err(|error| failed(&format!("process {other} at {address}"), error))?;
            handshake.check(theirs, theirs.process == other as u64)?;
            sockets[other] = Some(socket);
        }

        let mut callers = Vec::new();
        while let Some(absent) = (index + 1..sockets.len()).find(|&other| sockets[other].is_none())
        {
            let Some((socket, theirs)) = handshake.answer(&listener, &mut callers) else {
                return Err(ClusterError::Connect(format!(
                    "process {absent} at {} did not call within {timeout:?}",
                    addresses[absent]
                )));
            };
            let peer = theirs.process as usize;
            handshake.check(theirs, peer > index && matches!(sockets.get(peer), Some(None)))?;
            sockets[peer] = Some(socket);
        }
        Ok(sockets)
    }
}

/// What each end of a connection says first, as three big-endian numbers.
#[derive(Clone, Copy)]
struct Greeting {
    process: u64,
    processes: u64,
    threads: u64,
}

const GREETING_BYTES: usize = 3 * size_of::<u64>();

struct Handshake {
    ours: Greeting,
    started: Instant,
    timeout: Duration,
}

impl Handshake {
    fn call(&self, address: &str) -> io::Result<(TcpStream, Greeting)> {
        let mut socket = loop {
            match dial(address, self.timeout) {
                Err(_) if self.started.elapsed() < self.timeout => thread::sleep(POLL),
                result => break result?,
            }
        };
        self.greet(&mut socket)?;
        socket.set_read_timeout(Some(self.timeout))?;
        let theirs = read_greeting(&mut socket)?;
        socket.set_read_timeout(None)?;
        Ok((socket, theirs))
    }

    /// The next caller that is a process of a cluster, unless the time runs out. Others, such as
    /// health checks, may close, stay silent or speak another protocol, and hold nothing up.
    fn answer(
        &self,
        listener: &TcpListener,
        callers: &mut Vec<TcpStream>,
    ) -> Option<(TcpStream, Greeting)> {
        loop {
            let arrivals = listener.incoming().map_while(Result::ok).take(MAX_CALLERS);
            callers.extend(arrivals.filter(|caller| caller.set_nonblocking(true).is_ok()));
            while let Some(mut caller) =
                callers.extract_if(.., |caller| !is_still_silent(caller)).next()
            {
                let theirs = read_greeting(&mut caller).ok().filter(is_plausible);
                if let Some(theirs) = theirs.filter(|_| self.greet(&mut caller).is_ok()) {
                    return Some((caller, theirs));
                }
            }
            callers.drain(..callers.len().saturating_sub(MAX_CALLERS));
            if self.started.elapsed() >= self.timeout {
                return None;
            }
            thread::sleep(POLL);
        }
    }

    fn greet(&self, socket: &mut TcpStream) -> io::Result<()> {
        socket.set_nonblocking(false)?;
        socket.set_nodelay(true)?;
        let Greeting { process, processes, threads } = self.ours;
        socket.write_all([process, processes, threads].map(u64::to_be_bytes).as_flattened())
    }

    fn check(&self, theirs: Greeting, is_expected: bool) -> Result<(), ClusterError> {
        let Greeting { process, processes, threads } = theirs;
        if is_expected && processes == self.ours.processes && threads == self.ours.threads {
            return Ok(());
        }
        Err(ClusterError::Mismatch(format!(
            "a peer says it is process {process} of {processes}, with {threads} threads"
        )))
    }
}

fn dial(address: &str, timeout: Duration) -> io::Result<TcpStream> {
    let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
    for address in address.to_socket_addrs()? {
        result = result.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    result
}

/// Whether the caller has neither hung up nor sent as much as a greeting.
fn is_still_silent(caller: &TcpStream) -> bool {
    match caller.peek(&mut [0; GREETING_BYTES]) {
        Ok(bytes) => (1..GREETING_BYTES).contains(&bytes),
        Err(error) => error.kind() == io::ErrorKind::WouldBlock,
    }
}

fn read_greeting(socket: &mut TcpStream) -> io::Result<Greeting> {
    let mut theirs = [[0; 8]; 3];
    socket.read_exact(theirs.as_flattened_mut())?;
    let [process, processes, threads] = theirs.map(u64::from_be_bytes);
    Ok(Greeting { process, processes, threads })
}

/// Whether this is a greeting at all. Read as one, text and other protocols give huge numbers.
fn is_plausible(&Greeting { process, processes, threads }: &Greeting) -> bool {
    process < processes && processes <= 1 << 20 && (1..=1 << 20).contains(&threads)
}
