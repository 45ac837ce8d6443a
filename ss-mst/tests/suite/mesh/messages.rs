use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use ss_core::net::{Conditions, SendError};
use ss_core::{NodeId, Rng};
use ss_mst::mesh::{Event, Mesh};

use super::*;

#[test]
fn each_send_has_one_outcome_and_arrives_at_most_once_despite_loss_and_restarts() {
    let links = Conditions::new().loss(0.2).duplication(0.2).delay(Duration::ZERO..=SECOND / 50);
    for seed in 0..3 {
        let (mut net, rng) = (grid(3, links.clone(), seed), &mut Rng::new(seed));
        let (mut sent, mut awaited) = (Vec::new(), BTreeMap::new());
        // Each message with the start of the node that has seen it.
        let (mut seen, mut starts, mut delivered) = (BTreeSet::new(), [0; 9], Vec::new());
        for tick in 0..1400 {
            let [from, to] = [(); 2].map(|()| rng.below(9));
            if tick < 1000 && rng.one_in(100) {
                boot(&mut net, from, from, grid_seeds(3, from));
                awaited.retain(|&(sender, _), _| sender != from);
                starts[from as usize] += 1;
            } else if tick < 1000 {
                awaited.insert(
                    (from, send(&mut net, from, to, &sent.len().to_le_bytes()).unwrap()),
                    sent.len(),
                );
                sent.push((NodeId(from), to));
            }
            for (at, event) in run(&mut net, SECOND / 25) {
                match event {
                    Event::Message { from, bytes } => {
                        let index = usize::from_le_bytes(bytes.try_into().unwrap());
                        assert_eq!(sent[index], (from, at));
                        assert!(seen.insert((index, starts[at as usize])), "{index} came twice");
                    }
                    Event::Delivered(ticket) => {
                        delivered.push(awaited.remove(&(at, ticket)).expect("one outcome"));
                    }
                    Event::Failed(_) | Event::DuplicateId(_) => panic!("{event:?} at {at}"),
                    _ => {}
                }
            }
        }
        assert!(awaited.is_empty() && delivered.len() > 900, "{awaited:?}");
        for index in delivered {
            assert!(seen.range((index, 0)..(index + 1, 0)).count() > 0, "{index} is missing");
        }
    }
}

#[test]
fn the_first_message_of_a_restarted_sender_is_no_duplicate() {
    let mut net = grid(2, Conditions::new(), 1);
    for text in [b"one", b"two"] {
        boot(&mut net, 3, 3, [1, 2]);
        send(&mut net, 3, 0, text).unwrap();
        let message = Event::Message { from: NodeId(3), bytes: text.to_vec() };
        assert!(run(&mut net, 2 * SECOND).contains(&(0, message)));
    }
}

#[test]
fn a_message_mostly_goes_round_a_dead_node_long_before_the_timeout() {
    let is_delayed = |&victim: &u64| {
        let mut net = grid(4, Conditions::new(), victim);
        assert!(gets_through(&mut net, 0, 15, SECOND / 4));
        net.remove(&victim);
        if gets_through(&mut net, 0, 15, SECOND * 3 / 4) {
            return false;
        }
        assert!(run(&mut net, 6 * SECOND).contains(&(0, Event::Delivered(Ticket(1)))), "{victim}");
        true
    };
    // Node 11 is the destination's parent in all trees, and the detour misses its only other
    // neighbour. Node 1 blocks all trees too, and there the detour succeeds.
    assert_eq!(Vec::from_iter((1..15).filter(is_delayed)), [11]);
}

#[test]
fn a_broadcast_reaches_each_node_once_even_past_a_dead_root() {
    let mut net = grid(4, Conditions::new().loss(0.1).duplication(0.3), 1);
    for dead in [None, Some(0)] {
        dead.and_then(|root| net.remove(&root));
        net.with(&9, |mesh, now| mesh.broadcast(b"all", now)).unwrap().unwrap();
        let mut log = run(&mut net, SECOND);
        log.sort_by_key(|&(at, _)| at);
        let others = (0..16).filter(|&id| id != 9 && Some(id) != dead);
        let broadcast = Event::Broadcast { from: NodeId(9), bytes: b"all".to_vec() };
        assert_eq!(log, Vec::from_iter(others.map(|at| (at, broadcast.clone()))));
    }
}

#[test]
fn what_cannot_be_sent_is_an_error_or_fails_in_15_seconds() {
    let mut net = grid(2, Conditions::new(), 1);
    let too_large = Err(SendError::TooLarge { size: 2100, limit: 768 });
    assert_eq!(send(&mut net, 0, 3, &[0; 2100]), too_large);
    assert_eq!(
        net.with(&0, |mesh, now| mesh.broadcast(&[0; 2100], now)),
        Some(too_large.map(drop))
    );

    // Nobody has these ids.
    for (to, room) in (100..).zip([256, 256, 256, 256, 0]) {
        assert_eq!(std::iter::from_fn(|| send(&mut net, 0, to, b"").ok()).count(), room);
        assert_eq!(send(&mut net, 0, to, b""), Err(SendError::QueueFull));
    }
    assert_eq!(run(&mut net, 15 * SECOND - SECOND / 100), []);
    let failed = (0..1024).map(|ticket| (0, Event::Failed(Ticket(ticket))));
    assert_eq!(run(&mut net, SECOND / 50), Vec::from_iter(failed));
    assert!(gets_through(&mut net, 0, 3, SECOND));

    let taken_on =
        std::iter::from_fn(|| net.with(&0, |mesh, now| mesh.broadcast(b"", now).ok())?).count();
    assert_eq!((taken_on, run(&mut net, SECOND).len()), (256, 3 * 256));
}

#[test]
fn a_host_that_takes_no_events_loses_no_message_that_had_a_receipt() {
    let mut meshes = [0, 1].map(|id| Mesh::new(NodeId(id), None, [id as u8; 32]));
    meshes[0].join(1_usize);
    let (mut delivered, mut failed) = (0, 0);
    for now in (0..4000).map(|tick| SECOND / 200 * tick) {
        if now < 3 * SECOND {
            (0..3).for_each(|_| _ = meshes[0].send(NodeId(1), b"", now));
        }
        for at in [0, 1] {
            meshes[at].handle_timeout(now);
            while let Some((to, datagram)) = meshes[at].poll_transmit(now) {
                meshes[to].handle_datagram(&at, &datagram, now);
            }
        }
        while let Some(event) = meshes[0].poll_event() {
            delivered += usize::from(matches!(event, Event::Delivered(_)));
            failed += usize::from(matches!(event, Event::Failed(_)));
        }
    }
    let waiting = std::iter::from_fn(|| meshes[1].poll_event());
    let messages = waiting.filter(|event| matches!(event, Event::Message { .. })).count();
    assert_eq!((delivered, messages, failed), (1024, 1024, 256));
}

#[test]
fn on_slow_links_a_sender_learns_to_wait() {
    let mut net = grid(3, Conditions::new().delay(SECOND / 10..=SECOND / 10), 1);
    assert!((0..3).all(|_| gets_through(&mut net, 0, 8, 5 * SECOND)));
    let before = net.get(&0).unwrap().counts();
    assert!((0..10).all(|_| gets_through(&mut net, 0, 8, 2 * SECOND)));
    assert_eq!(net.get(&0).unwrap().counts(), before);
}

#[test]
fn a_lossy_link_is_left_for_a_clean_way_and_taken_back() {
    let mut net = grid(2, Conditions::new(), 1);
    let is_direct = |net: &mut Net| {
        run(net, 150 * SECOND);
        gets_through(net, 0, 1, SECOND);
        let direct = (0..20)
            .filter(|_| gets_through(net, 0, 1, SECOND / 500) || run(net, SECOND / 4).is_empty());
        direct.count() > 0
    };
    assert!(is_direct(&mut net));
    net.set_link_conditions(0, 1, Conditions::new().loss(0.35));
    assert!(!is_direct(&mut net));
    assert_eq!(net.get(&0).unwrap().peers().count(), 2);
    net.set_link_conditions(0, 1, Conditions::new());
    assert!(is_direct(&mut net));
}

/// Whether each of nine nodes gets a message and a broadcast from each other, and has the receipts.
fn all_pairs_talk(net: &mut Net, mark: u8) -> bool {
    for from in 0..9 {
        (0..9).for_each(|to| _ = send(net, from, to, &[mark]));
        _ = net.with(&from, |mesh, now| mesh.broadcast(&[mark], now));
    }
    let is_right = |(_, event): &(u64, Event<u64>)| match event {
        Event::Message { bytes, .. } | Event::Broadcast { bytes, .. } => *bytes == [mark],
        event => matches!(event, Event::Delivered(_)),
    };
    run(net, 3 * SECOND).into_iter().filter(is_right).count() == 9 * (9 + 9 + 8)
}

fn recovers_from_garbage(seeds: std::ops::Range<u64>) {
    let mut slowest = 0;
    for seed in seeds {
        let (mut net, rng) = (grid(3, Conditions::new(), seed), &mut Rng::new(seed));
        assert!(all_pairs_talk(&mut net, 255));
        (0..9).for_each(|from| _ = send(&mut net, from, 8 - from, b"in flight"));
        run(&mut net, SECOND / 1000 * (seed % 4) as u32);
        (0..9).for_each(|at| _ = net.with(&at, |mesh, now| mesh.scramble(rng, now)));
        // Garbage must go from tables that are in use, as well as from idle ones.
        if seed % 2 == 0 {
            let last_failure = (1..=25).filter(|&round| !all_pairs_talk(&mut net, round)).last();
            slowest = slowest.max(3 * last_failure.unwrap_or(0));
        } else {
            run(&mut net, 75 * SECOND);
        }
        assert!(all_pairs_talk(&mut net, 100), "{seed}");
        let links = (0..9).map(|at| net.get(&at).unwrap().node().links().count());
        assert_eq!(links.sum::<usize>(), 2 * 12, "{seed}: a peer that does not exist was kept");
    }
    println!("all pairs talk again after {slowest} s at the latest");
    assert!(slowest > 10, "the garbage did little harm");
}

#[test]
fn after_garbage_in_every_table_all_pairs_talk_within_75_seconds() {
    recovers_from_garbage(0..8);
}

#[test]
#[ignore = "takes half a minute"]
fn deep_after_garbage_in_every_table_all_pairs_talk_within_75_seconds() {
    recovers_from_garbage(8..100);
}
