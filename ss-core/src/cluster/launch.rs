//! Starting one process's workers, and turning the ways in which they can end into one result.

use std::net::{Shutdown, TcpListener, TcpStream};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::{
    boxed::Box, fmt, string::String, string::ToString, thread, time::Duration, time::Instant,
    vec::Vec,
};

use serde::{Serialize, de::DeserializeOwned};
use timely::WorkerConfig;
use timely::communication::allocator::ProcessBuilder;
use timely::communication::allocator::zero_copy::initialize::{
    CommsGuard, initialize_networking_from_sockets,
};
use timely::communication::{Allocator, AllocatorBuilder, Hooks, initialize_from};

use super::connect::Hosts;
use super::exchange::Exchange;
use super::fingerprint::fingerprint;
use super::plan::Plan;
use super::rounds;
use super::watch::{Watch, Watched};
use super::{ClusterError, ClusterRun, Part, Worker};
use crate::{Algorithm, NetworkError, NodeId};

/// Sets up one process of a cluster; see the [module](super). Every process needs the same
/// settings. By default there is one process with one thread, which runs until silence.
#[must_use]
pub struct Cluster<A: Algorithm> {
    plan: Plan<A>,
    threads: usize,
    hosts: Hosts,
    timeout: Duration,
    names_lost: bool,
}

impl<A: Algorithm<State: Serialize + DeserializeOwned + Send> + Send + Sync + 'static> Cluster<A> {
    /// A cluster with the defaults.
    pub fn new(algorithm: A) -> Self {
        Self {
            plan: Plan {
                algorithm,
                seed: 0,
                max_rounds: u64::MAX,
                condition: None,
                gather: false,
                input: None,
                weight_fingerprint: None,
            },
            threads: 1,
            hosts: Hosts { index: 0, addresses: Vec::new(), listener: None },
            timeout: Duration::from_secs(60),
            names_lost: false,
        }
    }

    /// Sets the worker threads in each process; there is at least one.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: threads.max(1), ..self }
    }

    /// Makes this the process `index` among those at `addresses`, each `host:port`.
    pub fn processes(mut self, index: usize, addresses: Vec<String>) -> Self {
        (self.hosts.index, self.hosts.addresses) = (index, addresses);
        self
    }

    /// Listens here instead of binding this process's address, as when the system picked the port.
    pub fn listener(mut self, listener: TcpListener) -> Self {
        self.hosts.listener = Some(listener);
        self
    }

    /// Sets how long to wait for the others, to connect, in each round, and to hang up (60 s).
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets the seed of randomized rules.
    pub fn seed(mut self, seed: u64) -> Self {
        self.plan.seed = seed;
        self
    }

    /// Stops after this many rounds at the latest.
    pub fn max_rounds(mut self, rounds: u64) -> Self {
        self.plan.max_rounds = rounds;
        self
    }

    /// Stops as soon as every node meets `condition`.
    pub fn stop_when(
        mut self,
        condition: impl Fn(NodeId, &A::State) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.plan.condition = Some(Box::new(condition));
        self
    }

    /// Sends all final states to process 0. The others then return none.
    pub fn gather(mut self) -> Self {
        self.plan.gather = true;
        self
    }

    /// Refuses to run unless every process gives an equal `input`, such as the whole network that
    /// each has read from its own copy of a file. Only a checksum is sent.
    ///
    /// Values are compared as serde writes them, except that the order of a map's entries does not
    /// matter. Serde writes a `HashSet` as a list, in an order that differs between processes, so
    /// equal ones are refused: use a `BTreeSet`. Fields that serde skips are not compared. A value
    /// that fails to serialize is a [`Mismatch`](ClusterError::Mismatch).
    pub fn same_input(mut self, input: &impl Serialize) -> Self {
        self.plan.input = Some(fingerprint(input));
        self
    }

    /// Refuses to run unless both workers have each link between two parts, with the same weight.
    /// This needs no process to know the whole network.
    pub fn same_weights(mut self) -> Self
    where
        A::Weight: Serialize,
    {
        self.plan.weight_fingerprint = Some(fingerprint);
        self
    }

    /// Reports [`ClusterError::LostProcesses`] in place of [`ClusterError::Lost`], where it is known
    /// which they are.
    pub fn name_lost(self) -> Self {
        Self { names_lost: true, ..self }
    }

    /// Runs to the end. Each of this process's workers calls `load` once, for its own part.
    ///
    /// # Errors
    /// If the processes cannot connect or disagree, or one is lost. Timely reports a broken
    /// connection by a panic in its own threads, which the panic hook sees and this call contains.
    pub fn run(
        self,
        load: impl Fn(Worker) -> Result<Part<A::State, A::Weight>, NetworkError> + Send + Sync + 'static,
    ) -> Result<ClusterRun<A::State>, ClusterError> {
        let Self { plan, threads, hosts, timeout, names_lost } = self;
        let addresses = hosts.addresses.clone();
        let watch = Arc::new(Watch::new(hosts.index, addresses.len()));
        let Wiring { allocators, sockets, guard } = Wiring::new(hosts, threads, timeout, &watch)?;
        let work = move |allocator: Allocator, watch: &Watch| {
            let mut worker = timely::worker::Worker::new(
                WorkerConfig::default(),
                allocator,
                Some(Instant::now()),
            );
            let mut exchange = Exchange::new(&mut worker, timeout, watch);
            let run = load(exchange.worker())
                .map_err(ClusterError::from)
                .and_then(|part| rounds::run(&plan, part, &mut exchange))
                .and_then(|run| exchange.close().map(|()| run));
            if !exchange.has_closed() {
                watch.abandon();
            }
            run
        };
        let shared = Arc::clone(&watch);
        let contained = move |allocator| {
            let result = panic::catch_unwind(AssertUnwindSafe(|| work(allocator, &shared)));
            result.unwrap_or_else(|_| {
                shared.blame(std::vec![shared.own]);
                shared.abandon();
                Err(ClusterError::Lost)
            })
        };
        let results: Vec<_> = match initialize_from(allocators, Box::new(()), contained) {
            Ok(workers) => workers
                .join()
                .into_iter()
                .map(|result| result.unwrap_or(Err(ClusterError::Lost)))
                .collect(),
            Err(cause) => {
                watch.abandon();
                std::vec![Err(ClusterError::Connect(cause))]
            }
        };

        if watch.is_abandoned() {
            watch.wait_before_closing();
            cut(&sockets);
        }
        if let Some(guard) = guard {
            hang_up(guard, &sockets, timeout);
        }
        let named = |&index: &usize| Some((index, addresses.get(index)?.clone()));
        let lost = Vec::from_iter(watch.lost().iter().filter_map(named));
        merge(results).map_err(|error| match error {
            ClusterError::Lost if names_lost && !lost.is_empty() => {
                ClusterError::LostProcesses(lost)
            }
            other => other,
        })
    }
}

/// Makes timely's network threads stop waiting, here and in the other processes. They panic then.
fn cut(sockets: &[TcpStream]) {
    for socket in sockets {
        _ = socket.shutdown(Shutdown::Both);
    }
}

/// Waits for timely's network threads, which end once each peer has sent its last frame. Peers
/// that have not done so within the `timeout` are cut off.
fn hang_up(guard: CommsGuard, sockets: &[TcpStream], timeout: Duration) {
    let (done, waiting) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            if waiting.recv_timeout(timeout) == Err(RecvTimeoutError::Timeout) {
                cut(sockets);
            }
        });
        // Dropping the guard joins the threads, and panics if one of them did. The results are
        // complete by now, so that no longer matters.
        _ = panic::catch_unwind(AssertUnwindSafe(|| drop(guard)));
        drop(done);
    });
}

/// One result for the process; if workers failed, an error that names a cause rather than `Lost`.
fn merge<S>(
    results: Vec<Result<ClusterRun<S>, ClusterError>>,
) -> Result<ClusterRun<S>, ClusterError> {
    if let Some(error) = results
        .iter()
        .filter_map(|result| result.as_ref().err())
        .min_by_key(|&error| *error == ClusterError::Lost)
    {
        return Err(error.clone());
    }
    let merged = results.into_iter().flatten().reduce(|mut all, run| {
        all.states.extend(run.states);
        all
    });
    let mut merged = merged.ok_or(ClusterError::Lost)?;
    merged.states.sort_unstable_by_key(|&(id, _)| id);
    Ok(merged)
}

/// Timely's channels for the workers of this process.
struct Wiring {
    allocators: Vec<AllocatorBuilder>,
    sockets: Vec<TcpStream>,
    guard: Option<CommsGuard>,
}

impl Wiring {
    fn new(
        hosts: Hosts,
        threads: usize,
        timeout: Duration,
        watch: &Arc<Watch>,
    ) -> Result<Self, ClusterError> {
        let hooks = Hooks::default();
        let local =
            ProcessBuilder::new_typed_vector(threads, hooks.refill.clone(), hooks.spill.clone());
        if hosts.addresses.len() <= 1 && hosts.index == 0 {
            return Ok(Self {
                allocators: local.into_iter().map(AllocatorBuilder::Process).collect(),
                sockets: Vec::new(),
                guard: None,
            });
        }
        let failed = |error: std::io::Error| ClusterError::Connect(error.to_string());
        let index = hosts.index;
        let connected = hosts.connect(threads, timeout)?;
        let sockets = connected
            .iter()
            .flatten()
            .map(TcpStream::try_clone)
            .collect::<Result<_, _>>()
            .map_err(failed)?;
        let watched = connected
            .into_iter()
            .enumerate()
            .map(|(process, socket)| Some(Watched::new(socket?, process, watch)));
        let (remote, guard) =
            initialize_networking_from_sockets(local, watched.collect(), index, threads, hooks)
                .map_err(failed)?;
        Ok(Self {
            allocators: remote.into_iter().map(AllocatorBuilder::Tcp).collect(),
            sockets,
            guard: Some(guard),
        })
    }
}

impl<A: Algorithm> fmt::Debug for Cluster<A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Cluster")
            .field("threads", &self.threads)
            .field("hosts", &self.hosts)
            .finish_non_exhaustive()
    }
}
