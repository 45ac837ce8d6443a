//! The dataflow: at each timestamp, every worker sends one letter to every worker.

use std::time::{Duration, Instant};
use std::{cell::RefCell, format, rc::Rc, string::String, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Exchange as _, Inspect};

use super::watch::Watch;
use super::{ClusterError, Worker};

/// The route, the timestamp, and the letter in postcard. The route is the sender times the number
/// of workers plus the addressee, and timely delivers by the remainder.
type Envelope = (u64, u64, Vec<u8>);

pub(super) struct Exchange<'w> {
    worker: &'w mut timely::worker::Worker,
    input: InputHandleVec<u64, Envelope>,
    inbox: Rc<RefCell<Vec<Envelope>>>,
    timeout: Duration,
    watch: &'w Watch,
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
        Self { worker, input, inbox, timeout, watch }
    }

    pub(super) fn worker(&self) -> Worker {
        Worker { index: self.worker.index(), count: self.worker.peers() }
    }

    pub(super) fn process_of(&self, worker: usize) -> usize {
        worker / (self.worker.peers() / self.watch.processes)
    }

    /// Sends one of `letters` to each worker in turn, and returns the one from each.
    pub(super) fn swap<L: Serialize, R: DeserializeOwned>(
        &mut self,
        letters: impl IntoIterator<Item = L>,
    ) -> Result<Vec<R>, ClusterError> {
        self.swap_unread(letters)?.iter().map(|letter| read(letter)).collect()
    }

    /// As [`swap`](Self::swap), for letters that must be [`read`] with care.
    pub(super) fn swap_unread<L: Serialize>(
        &mut self,
        letters: impl IntoIterator<Item = L>,
    ) -> Result<Vec<Vec<u8>>, ClusterError> {
        let (time, Worker { index, count }) = (*self.input.time(), self.worker());
        for (route, letter) in (index as u64 * count as u64..).zip(letters) {
            self.input.send((route, time, postcard::to_allocvec(&letter).map_err(unreadable)?));
        }
        self.input.advance_to(time + 1);
        self.worker.step();

        // A faster worker's next letter may be here already.
        let is_due = |envelope: &Envelope| envelope.1 == time;
        let has_all =
            |this: &Self| this.inbox.borrow().iter().filter(|e| is_due(e)).count() == count;
        // No process hangs up in good order before this one has closed.
        if !self.step_until(has_all, Watch::has_closed_connection) {
            let inbox = self.inbox.borrow();
            let senders = inbox.iter().filter(|e| is_due(e)).map(|e| e.0 as usize / count);
            let senders = Vec::from_iter(senders);
            return Err(self.give_up((0..count).filter(|worker| !senders.contains(worker))));
        }
        let mut letters = Vec::from_iter(self.inbox.borrow_mut().extract_if(.., |e| is_due(e)));
        letters.sort_unstable_by_key(|envelope| envelope.0);
        Ok(letters.into_iter().map(|envelope| envelope.2).collect())
    }

    /// Waits until every worker has finished.
    pub(super) fn close(&mut self) -> Result<(), ClusterError> {
        self.input = InputHandleVec::new();
        let has_finished = self.step_until(|this| !this.worker.has_dataflows(), |_| false);
        has_finished.then_some(()).ok_or_else(|| self.give_up([]))
    }

    /// The error for what every worker is sure to find. They part in good order, so that none
    /// takes the others for lost.
    pub(super) fn disagree(&mut self, cause: String) -> ClusterError {
        _ = self.close();
        ClusterError::Mismatch(cause)
    }

    /// Says whether it got done.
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
        self.watch.linger();
        ClusterError::Lost
    }
}

/// What `letter` begins with.
pub(super) fn read<R: DeserializeOwned>(letter: &[u8]) -> Result<R, ClusterError> {
    postcard::from_bytes(letter).map_err(unreadable)
}

fn unreadable(error: postcard::Error) -> ClusterError {
    ClusterError::Mismatch(format!("a state does not survive serialization: {error}"))
}
