//! The dataflow: at each timestamp, every worker sends one letter to every worker.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};
use std::{cell::RefCell, format, rc::Rc, vec::Vec};

use serde::{Serialize, de::DeserializeOwned};
use timely::dataflow::InputHandleVec;
use timely::dataflow::operators::{Exchange as _, Inspect};

use super::{ClusterError, Worker};

/// The addressee, the timestamp, and the letter in postcard.
type Envelope = (u64, u64, Vec<u8>);

pub(super) struct Exchange<'w> {
    worker: &'w mut timely::worker::Worker,
    input: InputHandleVec<u64, Envelope>,
    inbox: Rc<RefCell<Vec<Envelope>>>,
    timeout: Duration,
    /// Set when a worker of this process has failed.
    abandoned: &'w AtomicBool,
}

impl<'w> Exchange<'w> {
    pub(super) fn new(
        worker: &'w mut timely::worker::Worker,
        timeout: Duration,
        abandoned: &'w AtomicBool,
    ) -> Self {
        let (mut input, inbox) = (InputHandleVec::new(), Rc::new(RefCell::new(Vec::new())));
        let delivered = Rc::clone(&inbox);
        worker.dataflow(|scope| {
            let routed = input.to_stream(scope).exchange(|envelope: &Envelope| envelope.0);
            routed.inspect(move |envelope| delivered.borrow_mut().push(envelope.clone()));
        });
        Self { worker, input, inbox, timeout, abandoned }
    }

    pub(super) fn worker(&self) -> Worker {
        Worker { index: self.worker.index(), count: self.worker.peers() }
    }

    /// Sends one of `letters` to each worker in turn, and waits for one from each.
    pub(super) fn swap<L: Serialize, R: DeserializeOwned>(
        &mut self,
        letters: impl IntoIterator<Item = L>,
    ) -> Result<Vec<R>, ClusterError> {
        let unreadable = |error: postcard::Error| {
            ClusterError::Mismatch(format!("a state does not survive serialization: {error}"))
        };
        let time = *self.input.time();
        for (to, letter) in (0..).zip(letters) {
            self.input.send((to, time, postcard::to_allocvec(&letter).map_err(unreadable)?));
        }
        self.input.advance_to(time + 1);
        self.worker.step();

        // A faster worker's next letter may be here already.
        self.step_until(|this| {
            this.inbox.borrow().iter().filter(|envelope| envelope.1 == time).count()
                == this.worker.peers()
        })?;
        let mut inbox = self.inbox.borrow_mut();
        let letters = inbox.extract_if(.., |envelope| envelope.1 == time);
        letters.map(|envelope| postcard::from_bytes(&envelope.2).map_err(unreadable)).collect()
    }

    /// Waits until every worker has finished.
    pub(super) fn close(mut self) -> Result<(), ClusterError> {
        self.input = InputHandleVec::new();
        self.step_until(|this| !this.worker.has_dataflows())
    }

    fn step_until(&mut self, is_done: impl Fn(&Self) -> bool) -> Result<(), ClusterError> {
        let started = Instant::now();
        while !is_done(self) {
            if self.abandoned.load(Ordering::Relaxed) || started.elapsed() > self.timeout {
                return Err(ClusterError::Lost);
            }
            self.worker.step_or_park(Some(Duration::from_millis(20)));
        }
        Ok(())
    }
}
