//! The messages a second over three hops on loopback, with a thread for each of the four nodes. The
//! baseline relays bare datagrams along such sockets, and sends one back for each, as a receipt is.

use std::net::{SocketAddr, UdpSocket};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

use ss_benches::in_turns;
use ss_core::NodeId;
use ss_core::net::{Key, Keys};
use ss_mst::mesh::{Event, UdpMesh};

const MESSAGES: u32 = 20_000;
const IN_FLIGHT: u32 = 32;
const MESSAGE: [u8; 100] = [7; 100];
const WAIT: Duration = Duration::from_millis(20);

/// The seconds for all messages, of which `complete` waits for one and `send` begins one.
fn pump<S>(sender: &mut S, send: impl Fn(&mut S), complete: impl Fn(&mut S)) -> f64 {
    let started = Instant::now();
    for step in 0..MESSAGES + IN_FLIGHT {
        if step >= IN_FLIGHT {
            complete(sender);
        }
        if step < MESSAGES {
            send(sender);
        }
    }
    started.elapsed().as_secs_f64()
}

/// Runs `sender` while a thread repeats each of `relays`.
fn beside(relays: impl Iterator<Item = impl FnMut() + Send>, sender: impl FnOnce() -> f64) -> f64 {
    let (is_done, began) = (&AtomicBool::new(false), Instant::now());
    std::thread::scope(|scope| {
        for mut relay in relays {
            scope.spawn(move || {
                while !is_done.load(Relaxed) && began.elapsed() < Duration::from_secs(120) {
                    relay();
                }
            });
        }
        let seconds = sender();
        is_done.store(true, Relaxed);
        seconds
    })
}

fn mesh_seconds() -> f64 {
    let bind = |id| UdpMesh::bind("127.0.0.1:0", NodeId(id), Keys::new(Key::new([1; 32])));
    let mut nodes = [0, 1, 2, 3].map(|id| bind(id).expect("a socket"));
    for at in 1..4 {
        let before = nodes[at - 1].local_addr();
        nodes[at].join(before).expect("loopback");
    }
    let [mut sender, others @ ..] = nodes;
    let send = |node: &mut UdpMesh| _ = node.send(NodeId(3), &MESSAGE).expect("room in the queue");
    let complete = |node: &mut UdpMesh| loop {
        match node.next_event(WAIT).expect("a socket") {
            Some(Event::Delivered(_)) => break,
            Some(Event::Failed(_)) => panic!("a message was lost on loopback"),
            _ => {}
        }
    };
    let relays = others.into_iter().map(|mut node| move || _ = node.next_event(WAIT));
    beside(relays, || {
        send(&mut sender);
        complete(&mut sender);
        pump(&mut sender, send, complete)
    })
}

fn bare_seconds() -> f64 {
    let sockets = [(); 4].map(|()| UdpSocket::bind("127.0.0.1:0").expect("a socket"));
    let addresses: [SocketAddr; 4] =
        sockets.each_ref().map(|socket| socket.local_addr().expect("bound"));
    let [mut sender, others @ ..] = sockets;
    sender.set_read_timeout(Some(Duration::from_secs(10))).expect("a socket");
    let relays = (1..).zip(others).map(|(at, socket): (usize, _)| {
        socket.set_read_timeout(Some(WAIT)).expect("a socket");
        move || {
            let mut buffer = [0; 1200];
            if let Ok((length, source)) = socket.recv_from(&mut buffer) {
                let onward = addresses.get(at + 1).filter(|_| source == addresses[at - 1]);
                _ = socket.send_to(&buffer[..length], onward.unwrap_or(&addresses[at - 1]));
            }
        }
    });
    let send =
        |socket: &mut UdpSocket| _ = socket.send_to(&MESSAGE, addresses[1]).expect("loopback");
    let complete =
        |socket: &mut UdpSocket| _ = socket.recv(&mut [0; 1200]).expect("no loss on loopback");
    beside(relays, || pump(&mut sender, send, complete))
}

pub fn rows(name: &str) {
    let [mesh, bare] = in_turns(5, [&mesh_seconds, &bare_seconds]);
    println!("{name} messages of 100 bytes a second, in the median / mean / worst time of 5 runs");
    for (what, seconds) in [("the mesh, with a key", mesh), ("bare send_to", bare)] {
        let [median, mean, worst] =
            [seconds.median, seconds.mean, seconds.worst].map(|time| f64::from(MESSAGES) / time);
        println!("  {what:<22} {median:.0} / {mean:.0} / {worst:.0}");
    }
    println!("  the mesh carries {:.2} of that", bare.median / mesh.median);
}
