//! An all-to-all exchange on timely dataflow: at each timestamp, every worker sends one message to
//! every worker, and waits for one from each. So an exchange is also a barrier.

use std::time::{Duration, Instant};
use std::{cell::RefCell, format, rc::Rc, string::String, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Exchange as _, Inspect};

use super::watch::Watch;
use super::{ClusterError, Worker};

/// The route, the timestamp, and the message in postcard. With n workers the route is
/// `sender * n + receiver`. Timely delivers to the worker `route % n`, which finds the sender as
/// `route / n`.
type Envelope = (u64, u64, Vec<u8>);

pub(super) struct Exchange<'w> {
    worker: &'w mut timely::worker::Worker,
    input: InputHandleVec<u64, Envelope>,
    inbox: Rc<RefCell<Vec<Envelope>>>,
    timeout: Duration,
    watch: &'w Watch,
    has_closed: bool,
}

impl<'w> Exchange<'w> {
    pub(super) fn new(
        worker: &'w mut timely::worker::Worker,
        timeout: Duration,
        watch: &'w Watch,
    ) -> Self {
        let (mut input, inbox) = (InputHandleVec::new(), Rc::new(RefCell::new(Vec::new())));
        let delivered = Rc::clone(&inbox);
        worker.dataflow(|scope| {
            let routed = input.to_stream(scope).exchange(|envelope: &Envelope| envelope.0);
            routed.inspect(move |envelope| delivered.borrow_mut().push(envelope.clone()));
        });
        Self { worker, input, inbox, timeout, watch, has_closed: false }
    }

    pub(super) fn worker(&self) -> Worker {
        Worker { index: self.worker.index(), count: self.worker.peers() }
    }

    pub(super) fn process_of(&self, worker: usize) -> usize {
        worker / (self.worker.peers() / self.watch.processes)
    }

    /// Sends the i-th of `messages` to worker i, and returns the one from each worker in order.
    pub(super) fn all_to_all<M: Serialize, R: DeserializeOwned>(
        &mut self,
        messages: impl IntoIterator<Item = M>,
    ) -> Result<Vec<R>, ClusterError> {
        self.all_to_all_encoded(messages)?.iter().map(|message| decode(message)).collect()
    }

    /// As [`all_to_all`](Self::all_to_all), but leaves it to the caller to [`decode`] them.
    pub(super) fn all_to_all_encoded<M: Serialize>(
        &mut self,
        messages: impl IntoIterator<Item = M>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        let (time, Worker { index, count }) = (*self.input.time(), self.worker());
        let first_route = index as u64 * count as u64;
        for (route, message) in (first_route..).zip(messages) {
            self.input.send((route, time, postcard::to_allocvec(&message).map_err(unreadable)?));
        }
        self.input.advance_to(time + 1);
        self.worker.step();
        self.receive_all(time)
    }

    /// Waits for every worker's message of this `time`.
    fn receive_all(&mut self, time: u64) -> Result<Vec<Vec<u8>>, ClusterError> {
        let count = self.worker().count;
        // A faster worker's next message may be here already.
        let is_due = |&(_, sent_at, _): &Envelope| sent_at == time;
        let has_all =
            |this: &Self| this.inbox.borrow().iter().filter(|e| is_due(e)).count() == count;
        // A healthy process closes its connections only after all have finished, so a connection
        // that closes now means a failure.
        if !self.step_until(has_all, Watch::has_closed_connection) {
            let inbox = self.inbox.borrow();
            let arrived = inbox.iter().filter(|e| is_due(e));
            let senders = Vec::from_iter(arrived.map(|&(route, ..)| route as usize / count));
            return Err(self.give_up((0..count).filter(|worker| !senders.contains(worker))));
        }
        let mut arrived = Vec::from_iter(self.inbox.borrow_mut().extract_if(.., |e| is_due(e)));
        arrived.sort_unstable_by_key(|&(route, ..)| route);
        Ok(arrived.into_iter().map(|(_, _, message)| message).collect())
    }

    /// Waits until every worker has finished.
    pub(super) fn close(&mut self) -> Result<(), ClusterError> {
        self.input = InputHandleVec::new();
        self.has_closed = self.step_until(|this| !this.worker.has_dataflows(), |_| false);
        if self.has_closed { Ok(()) } else { Err(self.give_up([])) }
    }

    /// Whether all workers have finished together, with a result or with a mismatch.
    pub(super) fn has_closed(&self) -> bool {
        self.has_closed
    }

    /// The error for a mismatch that every worker is sure to find. They all close first, so that
    /// none reports the others as lost.
    pub(super) fn disagree(&mut self, cause: String) -> ClusterError {
        _ = self.close();
        ClusterError::Mismatch(cause)
    }

    /// Lets timely work until `is_done`, and says whether that came. It gives up after the timeout,
    /// once another worker of this process has failed, or once it `is_hopeless`.
    fn step_until(
        &mut self,
        is_done: impl Fn(&Self) -> bool,
        is_hopeless: fn(&Watch) -> bool,
    ) -> bool {
        let started = Instant::now();
        while !is_done(self) {
            let is_last_try = self.watch.is_abandoned()
                || is_hopeless(self.watch)
                || started.elapsed() > self.timeout;
            self.worker.step_or_park(Some(Duration::from_millis(20)));
            if is_last_try {
                return is_done(self);
            }
        }
        true
    }

    fn give_up(&self, silent_workers: impl IntoIterator<Item = usize>) -> ClusterError {
        let mut silent = Vec::from_iter(silent_workers.into_iter().map(|w| self.process_of(w)));
        silent.dedup();
        self.watch.blame(silent);
        self.watch.wait_before_closing();
        ClusterError::Lost
    }
}

/// The value that `message` begins with.
pub(super) fn decode<R: DeserializeOwned>(message: &[u8]) -> Result<R, ClusterError> {
    postcard::from_bytes(message).map_err(unreadable)
}

fn unreadable(error: postcard::Error) -> ClusterError {
    ClusterError::Mismatch(format!("a state does not survive serialization: {error}"))
}
