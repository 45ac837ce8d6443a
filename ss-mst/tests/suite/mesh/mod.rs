//! The mesh, in virtual time and on loopback.

mod messages;
mod peers;
mod protocol;
mod udp;

use std::time::Duration;

use ss_core::NodeId;
use ss_core::net::{Conditions, Key, Keys, SendError, Ticket};
use ss_mst::mesh::{Event, Mesh, VirtualMesh};

const SECOND: Duration = Duration::from_secs(1);

/// A node's address is its id, unless a test moves it.
type Net = VirtualMesh<u64>;

/// Each event with the address of its node.
type Log = Vec<(u64, Event<u64>)>;

fn keys(byte: u8) -> Keys {
    Keys::new(Key::new([byte; 32]))
}

/// Starts the node `id` at `address`, and lets it join the `seeds`.
fn boot(net: &mut Net, address: u64, id: u64, seeds: impl IntoIterator<Item = u64>) {
    let mut mesh = Mesh::new(NodeId(id), keys(1), net.randomness());
    seeds.into_iter().for_each(|seed| mesh.join(seed));
    net.insert(address, mesh);
}

/// In a square grid, the nodes to the left of and above `id`. So each link is joined from one end.
fn grid_seeds(side: u64, id: u64) -> impl Iterator<Item = u64> {
    (!id.is_multiple_of(side)).then(|| id - 1).into_iter().chain(id.checked_sub(side))
}

fn grid(side: u64, links: Conditions, seed: u64) -> Net {
    let mut net = Net::new(links, seed);
    (0..side * side).for_each(|id| boot(&mut net, id, id, grid_seeds(side, id)));
    run(&mut net, 10 * SECOND);
    net
}

fn run(net: &mut Net, time: Duration) -> Log {
    let mut log = Log::new();
    net.run_for(time, |_, &at, event| log.push((at, event)));
    log
}

fn send(net: &mut Net, from: u64, to: u64, bytes: &[u8]) -> Result<Ticket, SendError> {
    net.with(&from, |mesh, now| mesh.send(NodeId(to), bytes, now)).unwrap()
}

/// Whether a message from the address `from` to the id `to` has its receipt within `time`.
fn gets_through(net: &mut Net, from: u64, to: u64, time: Duration) -> bool {
    let ticket = send(net, from, to, b"ping").unwrap();
    run(net, time).contains(&(from, Event::Delivered(ticket)))
}
