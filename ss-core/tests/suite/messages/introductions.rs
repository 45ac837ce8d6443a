//! Who sent a datagram; greetings, goodbyes and changes of address; and local input.

use std::cell::Cell;
use std::rc::Rc;
use std::time::Duration;

use ss_core::net::{Addresses, Config, Event, Key, Keys, LinkProblem, Node, Trust};
use ss_core::{Algorithm, Moves, NodeId, View};

use super::pair::{Pair, end};
use super::{NOW, millis, seconds};
use crate::algorithms::*;

const A: NodeId = NodeId(0);
const B: NodeId = NodeId(1);

/// Key 0 is none. `boot` stands for the host's randomness.
fn secured(mut node: Node<Toy>, key: u8, boot: u8) -> Node<Toy> {
    let randomness = [2 * boot + node.id().0 as u8; 32];
    if key != 0 {
        node.set_keys(Keys::new(Key::new([key; 32])), randomness);
    }
    node.enable_messages(randomness);
    node
}

fn alone(id: NodeId, key: u8, boot: u8) -> Node<Toy> {
    secured(Node::new(MAXIMUM, id, Config::mesh()), key, boot)
}

fn linked(id: NodeId, key: u8, boot: u8, now: Duration) -> Node<Toy> {
    secured(end(MAXIMUM, id.0, Config::mesh(), now), key, boot)
}

#[test]
fn a_greeting_tells_each_end_the_id_of_the_other() {
    for key in [0, 1] {
        let (mut a, mut b) = (alone(A, key, 0), alone(B, key, 0));
        let greeted = b.receive(&a.greeting(), NOW).unwrap();
        let answered = a.receive(&greeted.reply.unwrap(), NOW).unwrap();
        assert_eq!((greeted.from, greeted.trust), (A, Trust::Authentic));
        assert_eq!((answered.from, answered.trust, answered.reply), (B, Trust::Authentic, None));
        assert_eq!((a.poll_event(), b.poll_event(), b.links().count()), (None, None, 0));

        assert_eq!(a.receive(&a.greeting(), NOW), None, "its own greeting");
        assert_eq!(a.receive(&alone(A, key, 1).greeting(), NOW).unwrap().from, A, "a twin's");
        let for_another = linked(B, key, 0, NOW).poll_transmit(NOW).unwrap().datagram;
        assert_eq!(alone(NodeId(2), key, 0).receive(&for_another, NOW), None);
        assert_eq!(a.receive(b"noise", NOW), None);
    }
}

#[test]
fn a_node_with_the_wrong_key_is_named_at_both_ends() {
    use LinkProblem::*;
    for (keys, problems) in [([1, 2], [WrongKey; 2]), ([1, 0], [NoKey, UnexpectedKey])] {
        // Only B has a link.
        let (mut a, mut b) = (alone(A, keys[0], 0), linked(B, keys[1], 0, NOW));
        for now in (0..400).map(|tick| millis(10 * tick)) {
            b.handle_timeout(now);
            let Some(transmit) = b.poll_transmit(now) else { continue };
            let arrival = a.receive(&transmit.datagram, now).unwrap();
            assert_eq!(arrival.trust, Trust::Refused(problems[0]));
            assert_eq!(b.receive(&arrival.reply.unwrap(), now).unwrap().reply, None);
        }
        assert!(
            matches!(a.poll_event(), Some(Event::Refused { from: B, problem, .. }) if problem == problems[0])
        );
        assert_eq!(
            (a.poll_event(), b.poll_event()),
            (None, Some(Event::LinkProblem(A, problems[1])))
        );

        let (mut b, now) = (alone(B, keys[1], 0), seconds(9));
        let refusal = a.receive(&b.greeting(), now).unwrap().reply.unwrap();
        assert_eq!(b.receive(&refusal, now).unwrap().trust, Trust::Refused(problems[1]));
        assert_eq!(a.receive(&b.greeting(), now).unwrap().reply, None, "refusals are rationed");
    }
}

#[test]
fn a_goodbye_takes_the_link_down_at_once_and_its_replay_does_not() {
    for key in [0, 1] {
        // At different moments of a heartbeat, the leaver knows the present counter or the last.
        for moment in (0..8).map(|eighth| millis(2000 + 125 * eighth + eighth)) {
            let mut pair = Pair::new([linked(A, key, 0, NOW), linked(B, key, 0, NOW)]);
            pair.run_for(millis(400));
            pair.nodes[1].set_state(3);
            pair.run_for(moment);
            pair.events(0);
            let goodbye = pair.nodes[1].say_goodbye(A).unwrap().datagram;
            assert_eq!((pair.nodes[1].links().count(), pair.nodes[1].say_goodbye(A)), (0, None));
            assert_eq!(pair.nodes[0].receive(&goodbye, pair.now).unwrap().trust, Trust::Fresh);
            assert_eq!(
                pair.events(0),
                [Event::LinkDown(B), Event::LinkProblem(B, LinkProblem::Left)]
            );

            pair.nodes[1] = linked(B, key, 1, pair.now);
            for _ in 0..100 {
                pair.run_for(millis(1));
                assert_eq!(
                    pair.nodes[0].receive(&goodbye, pair.now).unwrap().trust,
                    Trust::Authentic
                );
            }
            let link = pair.nodes[0].links().next().unwrap();
            assert_eq!((link.is_up, link.failures, link.flaps), (true, 1, 0));
        }
    }
}

#[test]
fn a_neighbour_that_restarts_elsewhere_comes_back_and_a_replay_does_not_move_it() {
    let (mut a, mut b) = (linked(A, 1, 0, NOW), linked(B, 1, 0, NOW));
    let (mut addresses, mut port_of_b, mut recorded) = (Addresses::new(), 10, Vec::new());
    addresses.insert(B, port_of_b);
    let (mut moves, mut sent_to_replayer) = (Vec::new(), 0);
    for tick in 0..20_000 {
        let now = millis(tick);
        if tick == 5000 {
            (b, port_of_b) = (linked(B, 1, 1, now), 11);
        }
        a.handle_timeout(now);
        b.handle_timeout(now);
        let mut incoming = Vec::new();
        while let Some(transmit) = b.poll_transmit(now) {
            recorded.push(transmit.datagram.clone());
            incoming.push((port_of_b, transmit.datagram));
        }
        if tick == 10_000 {
            incoming.extend(recorded.iter().map(|datagram| (66, datagram.clone())));
        }
        for (port, datagram) in incoming {
            let former = addresses.note(&a.receive(&datagram, now).unwrap(), &port);
            moves.extend(former.map(|former| (former, port, now < millis(5020))));
        }
        while let Some(transmit) = a.poll_transmit(now) {
            for port in addresses.destinations(B) {
                sent_to_replayer += usize::from(port == 66);
                if port == port_of_b {
                    b.handle_datagram(&transmit.datagram, now);
                }
            }
        }
    }
    assert_eq!((moves, sent_to_replayer), (vec![(10, 11, true)], 3));
    assert!(a.links().all(|link| link.is_up && link.failures == 0));
}

/// Copies a reading into its state.
struct Sensor(Rc<Cell<u8>>);

impl Algorithm for Sensor {
    type State = u8;
    type Weight = ();

    fn name(&self) -> String {
        "sensor".into()
    }

    fn clean_state(&self, _: NodeId) -> u8 {
        0
    }

    fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
        RULE.when(*node.state() != self.0.get(), || self.0.get())
    }
}

#[test]
fn a_new_reading_is_seen_at_once_if_the_host_says_so_and_else_within_a_timeout() {
    let reading = Rc::new(Cell::new(0));
    let mut node = Node::new(Sensor(reading.clone()), A, Config::new());
    node.handle_timeout(NOW);
    reading.set(1);
    assert_eq!(node.poll_timeout(), None);
    node.input_changed();
    assert_eq!(node.poll_timeout(), Some(NOW));
    node.handle_timeout(NOW);
    assert_eq!(*node.state(), 1);

    node.handle_timeout(seconds(1));
    reading.set(2);
    node.handle_timeout(seconds(6));
    assert_eq!(*node.state(), 2);
}
