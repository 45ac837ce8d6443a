//! Finding out which process was lost. Timely only says that one was.
//!
//! Each socket is wrapped, to note which connection closes first. That process is blamed, or else
//! those whose messages did not come in time. A process that gives up closes its own connections
//! too, so it waits a moment first; otherwise a third process might blame it for the failure.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};
use std::{thread, time::Duration, vec, vec::Vec};

use timely::communication::allocator::zero_copy::stream::Stream;

use super::frames::Frames;

const GRACE_PERIOD: Duration = Duration::from_millis(250);

/// What the threads of one process know of a failure.
pub(super) struct Watch {
    /// The processes in the cluster, and which of them this is.
    pub(super) processes: usize,
    pub(super) own: usize,
    first_closed: OnceLock<usize>,
    lost: OnceLock<Vec<usize>>,
    /// Set when a worker of this process has stopped without waiting for the others.
    abandoned: AtomicBool,
}

impl Watch {
    pub(super) fn new(own: usize, processes: usize) -> Self {
        Self {
            processes: processes.max(1),
            own,
            first_closed: OnceLock::new(),
            lost: OnceLock::new(),
            abandoned: AtomicBool::new(false),
        }
    }

    pub(super) fn has_closed_connection(&self) -> bool {
        self.first_closed.get().is_some()
    }

    /// Blames the process whose connection closed first, or else the `suspects`. Only the first call
    /// counts, as all later failures follow from the first.
    pub(super) fn blame(&self, suspects: Vec<usize>) {
        self.lost.get_or_init(|| self.first_closed.get().map_or(suspects, |&closed| vec![closed]));
    }

    /// Waits before this process hangs up, so that the others notice the first failure first.
    pub(super) fn wait_before_closing(&self) {
        if self.processes > 2 {
            thread::sleep(GRACE_PERIOD);
        }
    }

    pub(super) fn lost(&self) -> &[usize] {
        self.lost.get().map_or(&[], Vec::as_slice)
    }

    pub(super) fn abandon(&self) {
        self.abandoned.store(true, Ordering::Relaxed);
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.abandoned.load(Ordering::Relaxed)
    }
}

/// The connection to one process.
pub(super) struct Watched {
    socket: TcpStream,
    process: usize,
    watch: Arc<Watch>,
    /// Of what was read through this handle. Timely reads through only one.
    frames: Frames,
}

impl Watched {
    pub(super) fn new(socket: TcpStream, process: usize, watch: &Arc<Watch>) -> Self {
        Self { socket, process, watch: Arc::clone(watch), frames: Frames::new() }
    }

    /// Passes on the result of a read or write. No bytes, or an error, mean a closed connection.
    fn note_if_closed(&self, result: io::Result<usize>) -> io::Result<usize> {
        let is_closed = match &result {
            Ok(bytes) => *bytes == 0,
            Err(error) => error.kind() != io::ErrorKind::Interrupted,
        };
        if is_closed {
            self.watch.first_closed.get_or_init(|| self.process);
        }
        result
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let result = if self.frames.has_ended() { Ok(0) } else { self.socket.read(buffer) };
        if let Ok(length) = result {
            self.frames.follow(&buffer[..length]);
        }
        self.note_if_closed(result)
    }
}

impl Write for Watched {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.note_if_closed((&self.socket).write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.socket.flush()
    }
}

impl Stream for Watched {
    fn try_clone(&self) -> io::Result<Self> {
        Ok(Self::new(self.socket.try_clone()?, self.process, &self.watch))
    }

    fn set_nonblocking(&self, nonblocking: bool) -> io::Result<()> {
        self.socket.set_nonblocking(nonblocking)
    }

    fn shutdown(&self, how: Shutdown) -> io::Result<()> {
        self.socket.shutdown(how)
    }
}
