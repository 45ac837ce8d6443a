//! Connecting the processes. Timely's own way waits for ever, and prints on standard output.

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

        let meeting = Meeting {
            ours: [index, addresses.len(), threads].map(|number| number as u64),
            started: Instant::now(),
            timeout,
        };
        let mut sockets: Vec<Option<TcpStream>> = addresses.iter().map(|_| None).collect();
        for (other, address) in addresses.iter().enumerate().take(index) {
            let (socket, theirs) = meeting
                .call(address)
                .map_err(|error| failed(&format!("process {other} at {address}"), error))?;
            meeting.check(theirs, theirs[0] == other as u64)?;
            sockets[other] = Some(socket);
        }

        let mut callers = Vec::new();
        while let Some(absent) = (index + 1..sockets.len()).find(|&other| sockets[other].is_none())
        {
            let Some((socket, theirs)) = meeting.answer(&listener, &mut callers) else {
                return Err(ClusterError::Connect(format!(
                    "process {absent} at {} did not call within {timeout:?}",
                    addresses[absent]
                )));
            };
            let peer = theirs[0] as usize;
            meeting.check(theirs, peer > index && matches!(sockets.get(peer), Some(None)))?;
            sockets[peer] = Some(socket);
        }
        Ok(sockets)
    }
}

/// `[process, processes, threads]`.
type Greeting = [u64; 3];

struct Meeting {
    ours: Greeting,
    started: Instant,
    timeout: Duration,
}

impl Meeting {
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
            while let Some(mut caller) = callers.extract_if(.., |caller| !is_mute(caller)).next() {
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
        socket.write_all(self.ours.map(u64::to_be_bytes).as_flattened())
    }

    fn check(&self, theirs: Greeting, is_expected: bool) -> Result<(), ClusterError> {
        let [peer, processes, threads] = theirs;
        (is_expected && theirs[1..] == self.ours[1..]).then_some(()).ok_or_else(|| {
            ClusterError::Mismatch(format!(
                "a peer says it is process {peer} of {processes}, with {threads} threads"
            ))
        })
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
fn is_mute(caller: &TcpStream) -> bool {
    match caller.peek(&mut [0; size_of::<Greeting>()]) {
        Ok(bytes) => (1..size_of::<Greeting>()).contains(&bytes),
        Err(error) => error.kind() == io::ErrorKind::WouldBlock,
    }
}

fn read_greeting(socket: &mut TcpStream) -> io::Result<Greeting> {
    let mut theirs = [[0; 8]; 3];
    socket.read_exact(theirs.as_flattened_mut())?;
    Ok(theirs.map(u64::from_be_bytes))
}

/// Text and other protocols make numbers far too large.
fn is_plausible(&[process, processes, threads]: &Greeting) -> bool {
    process < processes && processes <= 1 << 20 && (1..=1 << 20).contains(&threads)
}
