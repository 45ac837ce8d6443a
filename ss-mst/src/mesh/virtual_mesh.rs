//! Meshes in virtual time.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::{boxed::Box, vec::Vec};
use core::{fmt, time::Duration};

use ss_core::Rng;
use ss_core::net::Conditions;

use super::{Event, Mesh, Protocol, Trees};

/// [`Mesh`]es at addresses of type `T`, on a seeded and unreliable medium, in virtual time.
///
/// Any address can reach any other. To crash a node, remove it. To restart it, insert a new one, and
/// to move it, insert the old one elsewhere.
///
/// ```
/// use core::time::Duration;
/// use ss_core::{NodeId, net::Conditions};
/// use ss_mst::mesh::{Event, Mesh, VirtualMesh};
///
/// let mut net = VirtualMesh::new(Conditions::new().loss(0.1), 1);
/// for port in 0..6 {
///     let mut mesh = Mesh::new(NodeId(port), None, net.randomness());
///     mesh.join((port + 1) % 6);
///     net.insert(port, mesh);
/// }
/// net.run_for(Duration::from_secs(5), |_, _, _| {});
///
/// net.remove(&1);
/// net.with(&0, |mesh, now| mesh.send(NodeId(2), b"the long way round", now)).unwrap()?;
/// let mut arrived_at = Vec::new();
/// net.run_for(Duration::from_secs(15), |_, &port, event| {
///     if let Event::Message { .. } = event {
///         arrived_at.push(port);
///     }
/// });
/// assert_eq!(arrived_at, [2]);
/// # Ok::<(), ss_core::net::SendError>(())
/// ```
pub struct VirtualMesh<T, A: Protocol = Trees> {
    now: Duration,
    rng: Rng,
    /// Those of all links, except for the `(sender, receiver)` that have their own.
    conditions: Conditions,
    conditions_of: BTreeMap<(T, T), Conditions>,
    hosts: BTreeMap<T, Host<T, A>>,
    /// The hosts' alarms, in order.
    alarms: BTreeSet<(Duration, T)>,
    /// By time of arrival, and then by order of sending.
    in_flight: BTreeMap<(Duration, u64), Datagram<T>>,
    /// How many datagrams have been put on their way.
    dispatched: u64,
}

struct Host<T, A: Protocol> {
    mesh: Box<Mesh<T, A>>,
    alarm: Duration,
}

struct Datagram<T> {
    source: T,
    destination: T,
    bytes: Vec<u8>,
}

impl<T: Clone + Ord, A: Protocol> VirtualMesh<T, A> {
    /// No nodes, at time zero. All chance comes from `seed`.
    pub fn new(conditions: Conditions, seed: u64) -> Self {
        let (now, conditions_of, hosts, alarms, in_flight, dispatched) = Default::default();
        let rng = Rng::new(seed);
        Self { now, rng, conditions, conditions_of, hosts, alarms, in_flight, dispatched }
    }

    /// Randomness for a new [`Mesh`], from the seed.
    pub fn randomness(&mut self) -> [u8; 32] {
        core::array::from_fn(|_| self.rng.next_u64() as u8)
    }

    /// Runs `mesh` at `address`, in place of any other.
    pub fn insert(&mut self, address: T, mesh: Mesh<T, A>) {
        self.remove(&address);
        self.alarms.insert((self.now, address.clone()));
        self.hosts.insert(address, Host { mesh: Box::new(mesh), alarm: self.now });
    }

    /// Stops the node at `address`, and tells nobody.
    pub fn remove(&mut self, address: &T) -> Option<Mesh<T, A>> {
        let Host { mesh, alarm } = self.hosts.remove(address)?;
        self.alarms.remove(&(alarm, address.clone()));
        Some(*mesh)
    }

    /// The node at `address`.
    pub fn get(&self, address: &T) -> Option<&Mesh<T, A>> {
        self.hosts.get(address).map(|host| &*host.mesh)
    }

    /// Gives the node at `address`, if there is one, and the virtual time to `act`.
    pub fn with<R>(
        &mut self,
        address: &T,
        act: impl FnOnce(&mut Mesh<T, A>, Duration) -> R,
    ) -> Option<R> {
        let Host { mesh, alarm } = self.hosts.get_mut(address)?;
        self.alarms.remove(&(*alarm, address.clone()));
        self.alarms.insert((self.now, address.clone()));
        *alarm = self.now;
        Some(act(mesh, self.now))
    }

    /// Changes how datagrams fare between `a` and `b`, in both directions.
    pub fn set_link_conditions(&mut self, a: T, b: T, conditions: Conditions) {
        self.conditions_of.insert((a.clone(), b.clone()), conditions.clone());
        self.conditions_of.insert((b, a), conditions);
    }

    /// The virtual time.
    pub fn now(&self) -> Duration {
        self.now
    }

    /// Lets `time` pass, and gives each event to `watch`, with its time and its node's address.
    pub fn run_for(&mut self, time: Duration, mut watch: impl FnMut(Duration, &T, Event<T>)) {
        let end = self.now.saturating_add(time);
        while let Some((address, datagram)) = self.next_wakeup(end) {
            let Some(Host { mesh, alarm }) = self.hosts.get_mut(&address) else { continue };
            match datagram {
                Some(Datagram { source, bytes, .. }) => {
                    mesh.handle_datagram(&source, &bytes, self.now)
                }
                None => mesh.handle_timeout(self.now),
            }
            while let Some((destination, bytes)) = mesh.poll_transmit(self.now) {
                let own = self.conditions_of.get(&(address.clone(), destination.clone()));
                for delay in own.unwrap_or(&self.conditions).draw(&mut self.rng) {
                    self.dispatched += 1;
                    let (source, destination, bytes) =
                        (address.clone(), destination.clone(), bytes.clone());
                    let arrival = (self.now.saturating_add(delay), self.dispatched);
                    self.in_flight.insert(arrival, Datagram { source, destination, bytes });
                }
            }
            while let Some(event) = mesh.poll_event() {
                watch(self.now, &address, event);
            }
            let deadline = mesh.poll_timeout().max(self.now);
            if deadline != *alarm {
                self.alarms.remove(&(*alarm, address.clone()));
                self.alarms.insert((deadline, address));
                *alarm = deadline;
            }
        }
    }

    /// Moves the clock to the next arrival or alarm, or to `end` if that is sooner.
    fn next_wakeup(&mut self, end: Duration) -> Option<(T, Option<Datagram<T>>)> {
        let arrival = self.in_flight.first_key_value().map(|(&(time, _), _)| time);
        let alarm = self.alarms.first().map(|&(time, _)| time);
        // An alarm at the end of time would ring for ever.
        let next =
            arrival.into_iter().chain(alarm).min().filter(|&at| at <= end && at < Duration::MAX);
        self.now = next.unwrap_or(end);
        if Some(next?) == arrival {
            let (_, datagram) = self.in_flight.pop_first()?;
            return Some((datagram.destination.clone(), Some(datagram)));
        }
        Some((self.alarms.first()?.1.clone(), None))
    }
}

impl<T: fmt::Debug, A: Protocol> fmt::Debug for VirtualMesh<T, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("VirtualMesh")
            .field("now", &self.now)
            .field("addresses", &self.hosts.keys())
            .finish_non_exhaustive()
    }
}
