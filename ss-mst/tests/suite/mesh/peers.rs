use ss_core::NodeId;
use ss_core::net::{Conditions, LinkProblem};
use ss_mst::mesh::{Event, Mesh};

use super::*;

fn peers(net: &Net, at: u64) -> Vec<(u64, u64)> {
    net.get(&at).unwrap().peers().map(|(id, &address)| (id.0, address)).collect()
}

#[test]
fn a_seed_may_start_later_and_a_node_may_join_itself() {
    let mut net = Net::new(Conditions::new(), 1);
    boot(&mut net, 10, 1, [10, 20]);
    assert_eq!(run(&mut net, 100 * SECOND), []);
    boot(&mut net, 20, 2, []);
    let log = run(&mut net, 2 * SECOND);
    assert!(log.len() == 2 && log.contains(&(20, Event::PeerUp(NodeId(1)))), "{log:?}");
    assert_eq!([peers(&net, 10), peers(&net, 20)], [[(2, 20)], [(1, 10)]]);
}

#[test]
fn a_peer_returns_after_a_partition_that_made_both_ends_forget() {
    let mut net = grid(2, Conditions::new(), 1);
    net.set_link_conditions(0, 1, Conditions::new().loss(1.0));
    run(&mut net, 70 * SECOND);
    assert_eq!(net.get(&0).unwrap().node().links().count(), 1);
    net.set_link_conditions(0, 1, Conditions::new());
    assert!(run(&mut net, 2 * SECOND).contains(&(0, Event::PeerUp(NodeId(1)))));
}

#[test]
fn a_peer_moves_or_restarts_elsewhere_without_its_link_going_down() {
    let mut net = grid(2, Conditions::new(), 1);
    let running = net.remove(&3).unwrap();
    net.insert(30, running);
    for address in [30, 31] {
        let mut log = run(&mut net, 10 * SECOND);
        log.retain(|&(at, _)| at == 1);
        assert_eq!(log, [(1, Event::PeerMoved { peer: NodeId(3), address })]);
        assert!(gets_through(&mut net, 0, 3, SECOND));
        net.remove(&address);
        boot(&mut net, address + 1, 3, [1, 2]);
    }
}

#[test]
fn a_node_that_leaves_is_gone_at_once_and_can_join_again() {
    let mut net = grid(3, Conditions::new(), 1);
    let unanswered = send(&mut net, 4, 99, b"").unwrap();
    net.with(&4, |mesh, _| mesh.leave());
    let log = run(&mut net, SECOND / 500);
    assert!(
        [1, 3, 5, 7].iter().all(|&at| log.contains(&(at, Event::PeerDown(NodeId(4))))),
        "{log:?}"
    );
    assert!(log.contains(&(4, Event::Failed(unanswered))));
    assert!(gets_through(&mut net, 1, 7, SECOND));
    assert_eq!((run(&mut net, 20 * SECOND), peers(&net, 4)), (vec![], vec![]));

    net.with(&4, |mesh, _| mesh.join(1));
    assert!(gets_through(&mut net, 8, 4, 2 * SECOND));
}

#[test]
fn another_key_is_named_at_both_ends_and_a_change_of_key_drops_no_link() {
    let mut net = grid(2, Conditions::new(), 1);
    let mut stranger = Mesh::new(NodeId(9), keys(2), net.randomness());
    stranger.join(0);
    net.insert(9, stranger);
    let refused = |address| Event::Refused { address, problem: LinkProblem::WrongKey };
    assert_eq!(run(&mut net, 4 * SECOND), [(0, refused(9)), (9, refused(0))]);
    net.remove(&9);

    let both = |own, other| keys(own).also_accept(Key::new([other; 32]));
    for step in [both(1, 2), both(2, 1), keys(2)] {
        for at in 0..4 {
            let randomness = net.randomness();
            net.with(&at, |mesh, _| mesh.set_keys(step.clone(), randomness));
            assert_eq!(run(&mut net, 6 * SECOND), []);
            assert!(gets_through(&mut net, 0, 3, SECOND / 10));
        }
    }
}

#[test]
fn a_replayed_greeting_draws_few_datagrams_and_leaves_no_peer() {
    let mut newcomer = Mesh::new(NodeId(1), keys(1), [1; 32]);
    newcomer.join("member");
    newcomer.handle_timeout(Duration::ZERO);
    let (_, greeting) = newcomer.poll_transmit(Duration::ZERO).unwrap();

    let (mut member, mut sent) = (Mesh::new(NodeId(0), keys(1), [0; 32]), 0);
    member.handle_datagram(&"third party", &greeting, Duration::ZERO);
    for now in (0..7000).map(|tick| SECOND / 100 * tick) {
        member.handle_timeout(now);
        sent += std::iter::from_fn(|| member.poll_transmit(now)).count();
    }
    assert_eq!((sent, member.poll_event(), member.node().links().count()), (4, None, 0));
}

#[test]
fn a_node_has_at_most_256_peers_and_replays_displace_none_that_works() {
    let mut net = grid(2, Conditions::new(), 1);
    for id in 100..400 {
        let greeting = Mesh::<u64>::new(NodeId(id), keys(1), [0; 32]).node().greeting();
        net.with(&0, |mesh, now| mesh.handle_datagram(&id, &greeting, now));
    }
    assert_eq!(net.get(&0).unwrap().node().links().count(), 256);
    boot(&mut net, 4, 4, [0]);
    run(&mut net, SECOND / 10);
    assert_eq!(peers(&net, 0), [(1, 1), (2, 2), (4, 4)]);
}

#[test]
fn two_nodes_with_one_id_are_reported_wherever_they_are() {
    // The twin of node 15 joins that node, then a peer of it, then the far corner.
    for (seed, told) in [(15, &[15, 99][..]), (14, &[14]), (0, &[15, 99])] {
        let mut net = grid(4, Conditions::new(), seed);
        boot(&mut net, 99, 15, [seed]);
        let log = run(&mut net, 20 * SECOND);
        for &at in told {
            assert!(log.contains(&(at, Event::DuplicateId(NodeId(15)))), "{seed}: {log:?}");
        }
        assert!(gets_through(&mut net, 3, 12, SECOND));
        if seed == 14 {
            assert!(peers(&net, 14).contains(&(15, 15)), "the earlier of the two keeps its link");
        }
    }
}
