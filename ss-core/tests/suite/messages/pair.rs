//! Two nodes in virtual time, on a link of 1 ms that the test can tap and cut.

use std::time::Duration;

use serde::{Serialize, de::DeserializeOwned};
use ss_core::net::{Config, Event, LinkProblem, Node};
use ss_core::{Algorithm, NodeId};

use super::millis;

pub struct Pair<A: Algorithm> {
    pub nodes: [Node<A>; 2],
    pub now: Duration,
    /// Whether what is sent to each node arrives.
    pub hears: [bool; 2],
    /// All that was ever sent to each node.
    pub recorded: [Vec<Vec<u8>>; 2],
}

/// The node `id`, which is 0 or 1, with a link to the other.
pub fn end<A: Algorithm<State: Serialize + DeserializeOwned, Weight: Default>>(
    algorithm: A,
    id: u64,
    config: Config,
    now: Duration,
) -> Node<A> {
    let mut node = Node::new(algorithm, NodeId(id), config);
    node.set_link(NodeId(1 - id), A::Weight::default(), now);
    node
}

impl<A: Algorithm<State: Serialize + DeserializeOwned>> Pair<A> {
    pub fn new(nodes: [Node<A>; 2]) -> Self {
        Self { nodes, now: Duration::ZERO, hears: [true; 2], recorded: Default::default() }
    }

    pub fn run_for(&mut self, time: Duration) {
        let end = self.now + time;
        while self.now < end {
            let sent = self.nodes.each_mut().map(|node| {
                node.handle_timeout(self.now);
                Vec::from_iter(std::iter::from_fn(|| node.poll_transmit(self.now)))
            });
            self.now += millis(1);
            for transmit in sent.into_iter().flatten() {
                let to = transmit.to.0 as usize;
                if self.hears[to] {
                    self.nodes[to].handle_datagram(&transmit.datagram, self.now);
                }
                self.recorded[to].push(transmit.datagram);
            }
        }
    }

    /// The copy that the node `at` has of the other.
    pub fn copy(&self, at: usize) -> Option<A::State> {
        self.nodes[at].neighbors().next().map(|neighbor| neighbor.state.clone())
    }

    pub fn events(&mut self, at: usize) -> Vec<Event> {
        std::iter::from_fn(|| self.nodes[at].poll_event()).collect()
    }

    /// Asserts that the link is down at each end, which has been told just this reason, once.
    #[track_caller]
    pub fn assert_blames(&mut self, problems: [LinkProblem; 2]) {
        for (at, problem) in problems.into_iter().enumerate() {
            let link = self.nodes[at].links().next().unwrap();
            assert_eq!((link.is_up, link.problem), (false, Some(problem)));
            assert_eq!(self.events(at), [Event::LinkProblem(link.neighbor, problem)]);
        }
    }
}

/// `datagram` with its checksum made right, as anyone can do.
pub fn with_checksum(mut datagram: Vec<u8>) -> Vec<u8> {
    let (checked, checksum) = datagram.split_last_chunk_mut().unwrap();
    *checksum = crc::Crc::<u32>::new(&crc::CRC_32_ISO_HDLC).checksum(checked).to_le_bytes();
    datagram
}

/// `datagram`, which has no MAC, with its revision and the one that it holds changed by `edit`.
pub fn with_revisions(datagram: &[u8], edit: impl FnOnce(&mut u32, &mut Option<u32>)) -> Vec<u8> {
    type Header = (u32, u64, u64, u32, u32, u32, Option<u32>);
    let (mut header, rest): (Header, _) = postcard::take_from_bytes(&datagram[3..]).unwrap();
    edit(&mut header.5, &mut header.6);
    with_checksum([&datagram[..3], &postcard::to_allocvec(&header).unwrap(), rest].concat())
}
