//! Connecting the processes. Timely's own way waits for ever, and prints on standard output.

use std::io::{self, Read, Write};
use std::net::{TcpListener, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};
use std::{format, string::String, thread, vec::Vec};

use super::ClusterError;

const POLL: Duration = Duration::from_millis(10);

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

        let started = Instant::now();
        let patiently = |attempt: &dyn Fn() -> io::Result<TcpStream>| loop {
            match attempt() {
                Err(_) if started.elapsed() < timeout => thread::sleep(POLL),
                result => break result,
            }
        };
        let mut sockets: Vec<Option<TcpStream>> = addresses.iter().map(|_| None).collect();
        for (other, address) in addresses.iter().enumerate().filter(|&(other, _)| other != index) {
            let mut socket = if other < index {
                patiently(&|| call(address, timeout)).map_err(|error| failed(address, error))?
            } else {
                let absent = || {
                    ClusterError::Connect(format!(
                        "a process after {index} did not call within {timeout:?}"
                    ))
                };
                patiently(&|| Ok(listener.accept()?.0)).map_err(|_| absent())?
            };
            let ours = [index, addresses.len(), threads].map(|number| number as u64);
            let [peer, processes, their_threads] = greet(&mut socket, ours, timeout)
                .map_err(|error| failed("greeting a process", error))?;
            let is_expected =
                if other < index { peer == other as u64 } else { peer > index as u64 };
            match sockets.get_mut(peer as usize) {
                Some(slot @ None) if is_expected && [processes, their_threads] == ours[1..] => {
                    *slot = Some(socket)
                }
                _ => {
                    return Err(ClusterError::Mismatch(format!(
                        "a peer says it is process {peer} of {processes}, with {their_threads} threads"
                    )));
                }
            }
        }
        Ok(sockets)
    }
}

fn call(address: &str, timeout: Duration) -> io::Result<TcpStream> {
    let mut result = Err(io::ErrorKind::AddrNotAvailable.into());
    for address in address.to_socket_addrs()? {
        result = result.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    result
}

/// Swaps `[process, processes, threads]` with the peer.
fn greet(socket: &mut TcpStream, ours: [u64; 3], timeout: Duration) -> io::Result<[u64; 3]> {
    socket.set_nonblocking(false)?;
    socket.set_nodelay(true)?;
    socket.set_read_timeout(Some(timeout))?;
    socket.write_all(ours.map(u64::to_be_bytes).as_flattened())?;
    let mut theirs = [[0; 8]; 3];
    socket.read_exact(theirs.as_flattened_mut())?;
    socket.set_read_timeout(None)?;
    Ok(theirs.map(u64::from_be_bytes))
}
