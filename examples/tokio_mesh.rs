//! A mesh on tokio: two nodes on loopback, of which one joins the other and writes to it.

use std::{error::Error, net::SocketAddr};

use ss_core::NodeId;
use ss_core::net::udp::{canonical, is_routine};
use ss_core::net::{Key, Keys};
use ss_mst::mesh::{Event, Mesh, randomness};
use tokio::net::UdpSocket;
use tokio::time::{Instant, timeout_at};

/// Runs the node until it has an event. Its times count from `start`.
async fn next_event(
    mesh: &mut Mesh<SocketAddr>,
    socket: &UdpSocket,
    start: Instant,
) -> std::io::Result<Event<SocketAddr>> {
    let mut buffer = [0; 2048];
    loop {
        while let Some((address, datagram)) = mesh.poll_transmit(start.elapsed()) {
            _ = socket.send_to(&datagram, address).await; // If it fails it is lost, and loss is mended.
        }
        if let Some(event) = mesh.poll_event() {
            return Ok(event);
        }
        match timeout_at(start + mesh.poll_timeout(), socket.recv_from(&mut buffer)).await {
            Ok(Ok((length, source))) => {
                mesh.handle_datagram(&canonical(source), &buffer[..length], start.elapsed())
            }
            Ok(Err(error)) if !is_routine(&error) => return Err(error),
            _ => mesh.handle_timeout(start.elapsed()),
        }
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let (keys, start) = (Keys::new(Key::new(randomness())), Instant::now());
        let [mut one, mut two] = [1, 2].map(|id| Mesh::new(NodeId(id), keys.clone(), randomness()));
        let (first, second) =
            (UdpSocket::bind("127.0.0.1:0").await?, UdpSocket::bind("127.0.0.1:0").await?);
        one.join(second.local_addr()?);
        one.send(NodeId(2), b"hello", start.elapsed())?;
        tokio::spawn(async move {
            while let Ok(event) = next_event(&mut two, &second, start).await {
                println!("node 2: {event:?}");
            }
        });
        loop {
            match next_event(&mut one, &first, start).await? {
                Event::Delivered(_) => return Ok(()),
                Event::Failed(_) => return Err("the message has failed".into()),
                event => println!("node 1: {event:?}"),
            }
        }
    })
}
