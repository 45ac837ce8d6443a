use std::{fmt::Debug, marker::PhantomData};

use serde::{Deserialize, Serialize, de::DeserializeOwned};
use ss_core::net::{Config, Event, LinkProblem, Node};
use ss_core::{Algorithm, Moves, NodeId, View};

use super::pair::{Pair, end, with_checksum};
use super::{NOW, first_datagram, linked, millis, seconds};
use crate::algorithms::*;

/// Keeps the state that it is made with.
#[derive(Clone)]
pub struct Constant<S, W = ()>(S, PhantomData<W>);

impl<S, W> Constant<S, W> {
    pub fn new(state: S) -> Self {
        Self(state, PhantomData)
    }
}

impl<S: Clone + PartialEq + Debug + 'static, W: Clone + 'static> Algorithm for Constant<S, W> {
    type State = S;
    type Weight = W;

    fn name(&self) -> String {
        "constant".into()
    }

    fn clean_state(&self, _: NodeId) -> S {
        self.0.clone()
    }

    fn moves(&self, _: &impl View<S, W>) -> Moves<S> {
        Moves::none()
    }
}

fn pair_of<A: Algorithm<State: Serialize + DeserializeOwned, Weight = ()> + Clone>(
    algorithm: A,
    config: Config,
) -> Pair<A> {
    Pair::new([0, 1].map(|id| end(algorithm.clone(), id, config, NOW)))
}

#[test]
fn a_host_hears_of_links_and_moves() {
    let (mut pair, other) = (pair_of(MAXIMUM, Config::new()), NodeId(1));
    pair.nodes[1].set_state(7);
    pair.run_for(seconds(3));
    assert_eq!(pair.events(0), [Event::LinkUp(other), Event::StateChanged]);
    assert_eq!(pair.events(1), [Event::LinkUp(NodeId(0))]);

    pair.hears = [false; 2];
    pair.run_for(seconds(20));
    assert_eq!(
        pair.events(0),
        [Event::LinkDown(other), Event::LinkProblem(other, LinkProblem::Silent)]
    );

    pair.hears = [true; 2];
    pair.run_for(seconds(2));
    let (link, traffic) = (pair.nodes[0].links().next().unwrap(), pair.nodes[0].traffic());
    assert_eq!((link.neighbor, link.is_up, link.problem, link.failures), (other, true, None, 1));
    assert!(link.accepted_at.unwrap() >= pair.now - seconds(1));
    assert_eq!(
        (link.traffic.sent, link.traffic.received),
        (pair.recorded[1].len() as u64, traffic.received)
    );
    assert_eq!(link.traffic.bytes_sent, pair.recorded[1].concat().len() as u64);

    pair.nodes[0].remove_link(other);
    assert_eq!(pair.events(0), [Event::LinkUp(other), Event::LinkDown(other)]);
}

#[test]
fn each_end_names_what_keeps_a_link_down() {
    use LinkProblem::*;
    let plain = |id| end(MAXIMUM, id, Config::new(), NOW);
    let mut agreeing = plain(1);
    agreeing.agree_on_weights();
    for (other, hears, problems) in [
        (plain(1), [false, false], [Silent, Silent]),
        (plain(1), [true, false], [Unanswered, Silent]),
        (end(COUNTDOWN, 1, Config::new(), NOW), [true; 2], [OtherAlgorithm; 2]),
        (end(MAXIMUM, 1, Config::new().realm(1), NOW), [true; 2], [OtherAlgorithm; 2]),
        (agreeing, [true; 2], [OneSidedAgreement; 2]),
    ] {
        let mut pair = Pair { hears, ..Pair::new([plain(0), other]) };
        pair.run_for(seconds(12));
        pair.assert_blames(problems);
        assert_eq!(pair.nodes[0].links().next().unwrap().accepted_at, None);
    }
}

#[test]
fn a_bad_datagram_is_put_down_to_its_link() {
    let sound = first_datagram(linked(MAXIMUM, 1, 0, Config::new()));
    let of_another_type = [&sound[..sound.len() - 4], &[0; 5]].concat();
    for (datagram, problem) in [
        (sound[..sound.len() - 1].to_vec(), LinkProblem::Damaged),
        (with_checksum([b"ss\x03", &sound[3..]].concat()), LinkProblem::OtherVersion),
        (with_checksum(of_another_type), LinkProblem::UnreadableState),
        ([&sound[..], &[0; 8192]].concat(), LinkProblem::TooLarge),
    ] {
        let mut node = linked(MAXIMUM, 0, 1, Config::new());
        (0..10).for_each(|second| node.handle_datagram(&datagram, seconds(second)));
        assert_eq!(node.poll_event(), Some(Event::LinkProblem(NodeId(1), problem)));
        assert_eq!(
            (node.poll_event(), node.links().next().unwrap().traffic),
            (None, node.traffic())
        );
    }
}

#[test]
fn a_state_that_postcard_cannot_carry_is_no_damage() {
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    #[serde(tag = "kind")]
    enum Tagged {
        Idle { since: u8 },
    }
    let mut pair = pair_of(Constant::new(Tagged::Idle { since: 1 }), Config::new());
    pair.run_for(millis(5));
    pair.assert_blames([LinkProblem::UnsupportedState; 2]);
    assert_eq!((pair.nodes[0].traffic().damaged, pair.nodes[0].traffic().unreadable), (0, 1));

    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Flattened {
        #[serde(flatten)]
        inner: Tagged,
    }
    let mut pair =
        pair_of(Constant::new(Flattened { inner: Tagged::Idle { since: 1 } }), Config::new());
    pair.run_for(millis(5));
    pair.assert_blames([LinkProblem::UnsupportedState; 2]);
}

#[test]
fn a_state_beyond_all_pieces_is_told_at_once() {
    let config = Config::new().max_datagram(100).max_pieces(4);
    let mut pair = pair_of(Constant::new(vec![0_u8; 250]), config);
    pair.run_for(millis(100));
    assert_eq!(pair.events(0), [Event::LinkUp(NodeId(1))]);
    pair.nodes[0].set_state(vec![0; 400]);
    pair.run_for(millis(100));
    assert_eq!(pair.events(0), [Event::LinkProblem(NodeId(1), LinkProblem::OwnStateTooLarge)]);

    let mut pair = pair_of(Constant::new(vec![0_u8; 250]), config);
    pair.nodes[0] = end(Constant::new(vec![]), 0, config.max_pieces(2), NOW);
    pair.run_for(millis(100));
    assert_eq!(pair.events(0), [Event::LinkProblem(NodeId(1), LinkProblem::TooLarge)]);
}

#[test]
fn a_skipped_field_is_blamed_on_the_type() {
    use LinkProblem::*;
    #[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
    struct Sparing {
        #[serde(default, skip_serializing_if = "Option::is_none")]
        parent: Option<u8>,
    }
    let start = |parents: [Option<u8>; 2]| {
        let state = |id| Sparing { parent: parents[id as usize] };
        Pair::new([0, 1].map(|id| end(Constant::<_>::new(state(id)), id, Config::new(), NOW)))
    };
    for (parents, problems) in [
        ([None, None], [UnsupportedState, UnsupportedState]),
        ([None, Some(1)], [UnsupportedState, UnreadableState]),
    ] {
        let mut pair = start(parents);
        pair.run_for(seconds(12));
        pair.assert_blames(problems);
        assert!(problems.iter().all(|problem| problem.to_string().contains("skip_serializing_if")));
    }

    let mut pair = start([Some(1); 2]);
    pair.run_for(seconds(1));
    pair.nodes[0].set_state(Sparing { parent: None });
    pair.run_for(seconds(4));
    let other = NodeId(1);
    assert_eq!(pair.events(0), [Event::LinkUp(other), Event::LinkProblem(other, UnsupportedState)]);
}

/// The senders that a node is told of, if `count` strangers each send every second for 6 s.
fn strays_told(count: u64) -> Vec<u64> {
    let mut node = Node::new(MAXIMUM, NodeId(0), Config::new());
    let datagrams = (1..=count).map(|id| first_datagram(linked(MAXIMUM, id, 0, Config::new())));
    let (datagrams, mut told) = (Vec::from_iter(datagrams), Vec::new());
    for second in 0..6 {
        datagrams.iter().for_each(|datagram| node.handle_datagram(datagram, seconds(second)));
        while let Some(event) = node.poll_event() {
            let Event::Stray { from, to: NodeId(0), .. } = event else { panic!("{event}") };
            told.push(from.0);
        }
    }
    told
}

#[test]
fn each_stray_is_told_once_in_a_timeout_up_to_a_bound() {
    assert_eq!(strays_told(4), [1, 2, 3, 4, 1, 2, 3, 4]);
    assert_eq!(strays_told(1000), Vec::from_iter((1..=64).chain(1..=64)));
}

#[test]
fn events_that_nobody_takes_do_not_pile_up() {
    let mut pair =
        pair_of(RESTLESS, Config::new().heartbeat(millis(4)).retry(millis(2)).timeout(millis(20)));
    for round in 0..200 {
        pair.hears = [round % 2 == 1; 2];
        pair.run_for(millis(30));
    }
    let events = pair.events(0);
    assert!(pair.nodes[0].links().next().unwrap().failures > 90 && events.len() < 30);
    assert!(events.ends_with(&[Event::LinkUp(NodeId(1)), Event::StateChanged]));
}

#[test]
fn a_node_stays_plain_data() {
    fn assert_traits<
        T: Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe,
    >() {
    }
    assert_traits::<(Node<Toy>, ss_core::net::VirtualNetwork<Toy>)>();
}
