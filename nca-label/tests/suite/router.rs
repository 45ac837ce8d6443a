//! The router on hosts other than the mesh's trees, and its packets.

use std::time::Duration;

use nca_label::router::{Candidate, Event, Router, Trees, next_hop, trees};
use nca_label::{Forest, Label, Labels, NodeId};
use ss_core::generate::Family;
use ss_core::net::{Conditions, Config, MessageEvent, SendError, Ticket, VirtualNetwork};
use ss_core::{Network, Rng};

use crate::downhill::Downhill;

const SECOND: Duration = Duration::from_secs(1);

/// A random spanning tree of a connected network, which need not have short paths.
fn any_tree(network: &Network, rng: &mut Rng) -> Labels {
    let mut reached = vec![(*rng.pick(network.ids()).unwrap(), None)];
    while reached.len() < network.node_count() {
        let (parent, _) = *rng.pick(&reached).unwrap();
        let child = *rng.pick(&Vec::from_iter(network.neighbor_ids(parent))).unwrap();
        if reached.iter().all(|&(id, _)| id != child) {
            reached.push((child, Some(parent)));
        }
    }
    Forest::new(reached).unwrap().labels()
}

#[test]
fn a_packet_arrives_as_fast_as_on_the_best_tree_and_one_true_label_is_enough() {
    for seed in 0..300 {
        let rng = &mut Rng::new(seed);
        let network = Family::Grid.generate(25, seed).unwrap().unweighted();
        let all = [(); 3].map(|()| any_tree(&network, rng));
        let labels = |id| Vec::from_iter(all.iter().map(|tree| tree.get(id).unwrap()));
        let costly = Vec::from_iter((0..8).map(|_| *rng.pick(network.ids()).unwrap()));
        let hops = |from, to, mut address: Vec<Option<Label>>| {
            let next = |&here: &NodeId| {
                let candidate =
                    |id| Candidate { id, labels: labels(id), is_costly: costly.contains(&id) };
                let around = Vec::from_iter(network.neighbor_ids(here).map(candidate));
                (here != to).then(|| next_hop(to, &mut address, &labels(here), &around))?
            };
            let way = Vec::from_iter(std::iter::successors(Some(from), next).take(200));
            assert_eq!(way.last(), Some(&to), "{seed}: {way:?}");
            way.len() as u64 - 1
        };
        let [from, to, other] = [(); 3].map(|()| *rng.pick(network.ids()).unwrap());
        let mut address = Vec::from_iter(labels(to).into_iter().cloned().map(Some));
        let on_trees =
            labels(from).into_iter().zip(labels(to)).map(|(a, b)| a.distance(b).unwrap());
        assert!(hops(from, to, address.clone()) <= on_trees.min().unwrap(), "{seed}");

        for stale in [seed as usize % 3, (seed as usize + 1) % 3] {
            address[stale] = Some(labels(other)[stale].clone());
        }
        hops(from, to, address);
    }
}

#[test]
fn a_costly_link_is_taken_only_if_no_other_neighbour_is_nearer() {
    // The tree is 0 - 1 - 2, and 0 has a link to 2 as well.
    let labels = Forest::from_parents(&[None, Some(0), Some(1)]).unwrap().labels();
    let label = |id| labels.get(NodeId(id)).unwrap();
    let choice = |around: &[(u64, bool)]| {
        let candidate =
            |&(id, is_costly)| Candidate { id: NodeId(id), labels: vec![label(id)], is_costly };
        let around = Vec::from_iter(around.iter().map(candidate));
        next_hop(NodeId(2), &mut [Some(label(2).clone())], &[label(0)], &around).map(u64::from)
    };
    assert_eq!(choice(&[(1, false), (2, false)]), Some(2));
    assert_eq!(choice(&[(1, false), (2, true)]), Some(1));
    assert_eq!(
        (choice(&[(1, true), (2, true)]), choice(&[(2, true)]), choice(&[])),
        (Some(2), Some(2), None)
    );
}

#[test]
fn it_routes_on_a_host_of_the_user_from_garbage_and_over_bad_links() {
    let links = Conditions::new().loss(0.1).duplication(0.2).delay(Duration::ZERO..=SECOND / 50);
    for seed in 0..4 {
        let grid =
            Network::from_pairs([(0, 1), (0, 2), (1, 3), (2, 3), (3, 4), (2, 5), (4, 5)]).unwrap();
        let config = Config::mesh().keep_bad_links().seed(seed);
        let mut net = VirtualNetwork::new(trees(Downhill, []), grid, config, links.clone());
        net.scramble();
        let mut routers = Vec::from_iter((0..6).map(|id| {
            let node = net.with_node(NodeId(id), |node, now| {
                let mut router = Router::new(node, [id as u8; 32]);
                (0..6).for_each(|to| {
                    _ = router.send(node, NodeId(to), &[id as u8, to as u8], now).unwrap()
                });
                router
            });
            node.unwrap()
        }));
        net.run_hosting(20 * SECOND, |now, node| routers[node.id().0 as usize].handle(node, now));
        for (to, router) in (0..).zip(&mut routers) {
            let events = Vec::from_iter(std::iter::from_fn(|| router.poll_event()));
            for id in 0..6 {
                let message = Event::Message { from: NodeId(id), bytes: vec![id as u8, to] };
                assert!(
                    events.contains(&message) && events.contains(&Event::Delivered(Ticket(id))),
                    "{events:?}"
                );
            }
            assert_eq!(events.len(), 12, "{events:?}");
        }
    }
}

/// A router at one end of a link, whose other end the test plays.
struct Probed {
    net: VirtualNetwork<Trees<Forest>>,
    router: Router<Trees<Forest>>,
    own: NodeId,
    other: NodeId,
}

impl Probed {
    fn new(forest: &Forest, own: NodeId, other: NodeId, tree_count: usize) -> Self {
        let protocol = trees(forest.clone(), vec![forest.clone(); tree_count - 1]);
        let mut net = VirtualNetwork::new(
            protocol,
            forest.network().unwrap(),
            Config::mesh(),
            Conditions::new(),
        );
        let router = net.with_node(own, |node, _| Router::new(node, [own.0 as u8; 32])).unwrap();
        net.enable_messages();
        net.run_for(SECOND);
        Self { net, router, own, other }
    }

    fn pair() -> [Self; 2] {
        let forest = Forest::from_parents(&[None, Some(0)]).unwrap();
        [0, 1].map(|own| Self::new(&forest, NodeId(own), NodeId(1 - own), 2))
    }

    fn send(&mut self, bytes: &[u8]) -> Result<Ticket, SendError> {
        self.net
            .with_node(self.own, |node, now| self.router.send(node, self.other, bytes, now))
            .unwrap()
    }

    /// Gives the router these `packets`, and returns those that it sends within `time`.
    fn exchange(&mut self, packets: &[Vec<u8>], time: Duration) -> Vec<Vec<u8>> {
        for packet in packets {
            self.net
                .with_node(self.other, |node, now| node.send_message(self.own, packet, now))
                .unwrap()
                .unwrap();
        }
        let mut sent = Vec::new();
        self.net.run_hosting(time, |now, node| {
            if node.id() == self.own {
                self.router.handle(node, now);
            }
            while let Some(event) = node.poll_message() {
                if let MessageEvent::Received { bytes, .. } = event {
                    sent.push(bytes);
                }
            }
        });
        sent
    }

    fn events(&mut self) -> Vec<Event> {
        std::iter::from_fn(|| self.router.poll_event()).collect()
    }
}

/// A query, its answer, the message, and its receipt.
fn converse([sender, destination]: &mut [Probed; 2], bytes: &[u8]) -> Vec<Vec<u8>> {
    let ticket = sender.send(bytes).unwrap();
    let query = sender.exchange(&[], SECOND / 20);
    let answer = destination.exchange(&query, SECOND / 20);
    let message = sender.exchange(&answer, SECOND / 20);
    let receipt = destination.exchange(&message, SECOND / 20);
    sender.exchange(&receipt, SECOND / 20);
    assert_eq!(destination.events(), [Event::Message { from: sender.own, bytes: bytes.to_vec() }]);
    assert_eq!(sender.events(), [Event::Delivered(ticket)]);
    [query, answer, message, receipt].concat()
}

/// The sample is never rewritten. It has a packet to a line: those of a message from node 1 to
/// node 0, then node 1's broadcast, and its probes.
#[test]
fn version_1_of_the_packets_is_written_and_read_as_it_was() {
    let mut pair = Probed::pair();
    pair.reverse();
    let mut packets = converse(&mut pair, b"hello");
    let [one, zero] = &mut pair;
    one.net
        .with_node(one.own, |node, now| one.router.broadcast(node, b"all", now))
        .unwrap()
        .unwrap();
    packets.extend(one.exchange(&[], 7 * SECOND));
    let hex = |packet: &Vec<u8>| String::from_iter(packet.iter().map(|byte| format!("{byte:02x}")));
    let sample = include_str!("../samples/packets-v1.txt");
    assert_eq!(Vec::from_iter(packets.iter().map(hex)), Vec::from_iter(sample.lines()));

    zero.exchange(&packets[4..], SECOND);
    assert_eq!(zero.events(), [Event::Broadcast { from: NodeId(1), bytes: b"all".to_vec() }]);
    assert_eq!(zero.router.counts().damaged, 0);
}

#[test]
fn a_duplicate_gets_a_receipt_and_is_not_delivered() {
    let mut pair = Probed::pair();
    let [.., message, receipt] = &converse(&mut pair, b"once")[..] else { panic!() };
    for _ in 0..5 {
        assert!(pair[1].exchange(std::slice::from_ref(message), 4 * SECOND).contains(receipt));
        pair[0].exchange(std::slice::from_ref(receipt), SECOND);
    }
    assert_eq!(pair.each_mut().map(Probed::events), [[], []]);
}

#[test]
fn damaged_packets_are_counted_and_stop_nothing() {
    let (mut pair, rng) = (Probed::pair(), &mut Rng::new(1));
    let sound = converse(&mut pair, b"");
    let cut =
        sound.iter().flat_map(|packet| (0..packet.len()).map(|length| packet[..length].to_vec()));
    let damaged =
        Vec::from_iter(cut.chain(sound.iter().map(|packet| [&[2], &packet[1..]].concat())));
    assert!(pair[1].exchange(&damaged, SECOND).is_empty());
    assert_eq!((pair[1].router.counts().damaged, pair[1].events()), (damaged.len() as u64, vec![]));

    // A changed packet may well be a sound one with another meaning.
    for _ in 0..1000 {
        let mut packet = rng.pick(&sound).unwrap().clone();
        let at = rng.below(packet.len() as u64) as usize;
        packet[at] = rng.next_u64() as u8;
        pair.iter_mut().for_each(|end| _ = end.exchange(&[packet.clone()], SECOND / 100));
    }
    pair.iter_mut().for_each(|end| _ = (end.exchange(&[], 70 * SECOND), end.events()));
    converse(&mut pair, b"still there");
}

#[test]
fn the_largest_message_fits_beside_long_labels() {
    // In a full binary tree one leaf is a light child all the way.
    let id = |at: u64| NodeId(u64::MAX - 200 + at);
    let parents = (1..128).map(|at| (id(at), (at > 1).then(|| id(at / 2))));
    let forest = Forest::new(parents).unwrap();
    let labels = forest.labels();
    let leaf = (64..128).max_by_key(|&at| labels.get(id(at)).unwrap().pair_count()).unwrap();
    let ends = [(id(leaf), id(leaf / 2)), (id(leaf / 2), id(leaf))];
    let mut pair = ends.map(|(own, other)| Probed::new(&forest, own, other, 6));
    assert_eq!(pair[0].send(&[0; 769]), Err(SendError::TooLarge { size: 769, limit: 768 }));
    let packets = converse(&mut pair, &[9; 768]);
    let label_bytes = labels.get(id(leaf)).unwrap().to_bytes().len();
    assert!(6 * label_bytes + 768 > 1104, "no label had to be left out");
    assert!(packets.iter().any(|packet| packet.len() > 1104 - label_bytes), "too many were");
}
