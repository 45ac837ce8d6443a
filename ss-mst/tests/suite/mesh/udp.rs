//! On loopback, in real time.

use std::io::ErrorKind;
use std::net::{SocketAddr, UdpSocket};
use std::time::{Duration, Instant};

use ss_core::NodeId;
use ss_mst::mesh::{Event, UdpMesh, randomness};

use super::{SECOND, keys};

fn bind(address: &str, id: u64) -> std::io::Result<UdpMesh> {
    UdpMesh::bind(address, NodeId(id), keys(1))
}

/// Runs the `nodes` until the last of them has the `event`.
#[track_caller]
fn wait_for(nodes: &mut [&mut UdpMesh], event: Event<SocketAddr>) {
    let started = Instant::now();
    while nodes.iter_mut().map(|node| node.next_event(SECOND / 1000).unwrap()).last()
        != Some(Some(event.clone()))
    {
        assert!(started.elapsed() < 30 * SECOND, "no {event:?}");
    }
}

#[test]
fn a_farewell_is_delivered_before_the_goodbye() {
    let [mut member, mut guest] = [1, 2].map(|id| bind("127.0.0.1:0", id).unwrap());
    // Nobody listens at the first of these.
    let closed = UdpSocket::bind("127.0.0.1:0").unwrap().local_addr().unwrap();
    [closed, member.local_addr()].into_iter().for_each(|address| guest.join(address).unwrap());
    let ticket = guest.send(NodeId(1), b"bye").unwrap();
    std::thread::scope(|scope| {
        let leaving = scope.spawn(|| guest.leave().unwrap());
        wait_for(&mut [&mut member], Event::Message { from: NodeId(2), bytes: b"bye".to_vec() });
        wait_for(&mut [&mut member], Event::PeerDown(NodeId(2)));
        assert_eq!(member.mesh().node().links().count(), 0, "it was a goodbye, and no timeout");
        assert!(leaving.join().unwrap().contains(&Event::Delivered(ticket)));
    });
}

#[test]
fn ipv4_and_ipv6_meet_at_a_socket_that_has_both() {
    // This one takes only what is sent to 127.0.0.1, but sees its senders as IPv4-mapped addresses.
    let (Ok(mut mapped), Ok(mut six)) = (bind("[::ffff:127.0.0.1]:0", 1), bind("[::1]:0", 2))
    else {
        return eprintln!("this host has no IPv6");
    };
    let (mut four, mut other_six) = (bind("127.0.0.1:0", 3).unwrap(), bind("[::1]:0", 4).unwrap());
    four.join(mapped.local_addr()).unwrap();
    let ticket = mapped.send(NodeId(3), b"").unwrap();
    wait_for(&mut [&mut four, &mut mapped], Event::Delivered(ticket));
    assert_eq!(Vec::from_iter(mapped.mesh().peers()), [(NodeId(3), &four.local_addr())]);

    six.join(other_six.local_addr()).unwrap();
    let ticket = six.send(NodeId(4), b"").unwrap();
    wait_for(&mut [&mut other_six, &mut six], Event::Delivered(ticket));
    assert_eq!(six.join(four.local_addr()).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_bad_address_is_named() {
    let mut node = bind("127.0.0.1:0", 1).unwrap();
    let taken = node.local_addr().to_string();
    assert!(bind(&taken, 2).unwrap_err().to_string().contains(&taken));
    assert!(node.join("[::1]:9").unwrap_err().to_string().contains("[::1]:9"));
    assert_eq!(node.join("no port").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(node.next_event(Duration::ZERO).unwrap(), None);
    assert_ne!(randomness(), randomness());
}
