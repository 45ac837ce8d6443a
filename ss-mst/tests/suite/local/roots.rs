//! Nodes whose lists of preferred roots differ.

use std::time::Duration;

use ss_core::NodeId;
use ss_core::net::{Config, Node};
use ss_mst::local::{Hops, Tree};

const SIZE: u64 = 6;

/// A ring of nodes that each have their own list, on links without delay.
struct Ring {
    /// `None` while stopped.
    nodes: Vec<Option<Node<Tree<Hops, u64>>>>,
    now: Duration,
}

impl Ring {
    fn new(list: &[u64]) -> Self {
        let mut ring = Self { nodes: (0..SIZE).map(|_| None).collect(), now: Duration::ZERO };
        (0..SIZE).for_each(|id| ring.restart(id, list));
        ring
    }

    fn restart(&mut self, id: u64, list: &[u64]) {
        let tree = Tree::new(Hops).prefer_roots(list.iter().copied().map(NodeId));
        let mut node = Node::new(tree, NodeId(id), Config::mesh());
        for step in [1, SIZE - 1] {
            node.set_link(NodeId((id + step) % SIZE), 1, self.now);
        }
        self.nodes[id as usize] = Some(node);
        self.settle();
    }

    fn settle(&mut self) {
        let end = self.now + Duration::from_secs(10);
        while self.now < end {
            self.now = self.nodes.iter().flatten().filter_map(Node::poll_timeout).min().unwrap();
            let mut sent = Vec::new();
            for node in self.nodes.iter_mut().flatten() {
                node.handle_timeout(self.now);
                sent.extend(std::iter::from_fn(|| node.poll_transmit(self.now)));
            }
            for transmit in sent {
                if let Some(node) = &mut self.nodes[transmit.to.0 as usize] {
                    node.handle_datagram(&transmit.datagram, self.now);
                }
            }
        }
    }

    fn roots(&self) -> Vec<u64> {
        self.nodes.iter().flatten().map(|node| node.state().route.root.0).collect()
    }

    /// Each node that has a rival, the rival, and the rival's root.
    fn rivals(&self) -> Vec<[u64; 3]> {
        let rival_of = |node: &Node<Tree<Hops, u64>>| {
            let rival =
                node.state().rival(node.neighbors().map(|other| (other.id, other.state)))?;
            Some([node.id().0, rival.neighbor.0, rival.root.0])
        };
        self.nodes.iter().flatten().filter_map(rival_of).collect()
    }
}

#[test]
fn the_nodes_at_the_border_of_two_trees_can_tell() {
    let mut ring = Ring::new(&[1]);
    assert_eq!((ring.roots(), ring.rivals()), (vec![1; 6], vec![]));
    (3..6).for_each(|id| ring.restart(id, &[4, 1]));
    assert_eq!(ring.roots(), [1, 1, 1, 4, 4, 4]);
    assert_eq!(ring.rivals(), [[0, 5, 4], [2, 3, 4], [3, 2, 1], [5, 0, 1]]);
    (0..3).for_each(|id| ring.restart(id, &[4, 1]));
    assert_eq!((ring.roots(), ring.rivals()), (vec![4; 6], vec![]));
}

#[test]
fn the_documented_way_to_move_the_root_splits_nothing() {
    let mut ring = Ring::new(&[1]);
    for id in 0..SIZE {
        ring.restart(id, &[1, 4]);
        assert_eq!(ring.roots(), [1; 6]);
    }
    ring.nodes[1] = None;
    ring.settle();
    for id in [0, 2, 3, 4, 5, 1] {
        ring.restart(id, &[4, 1]);
        assert!(ring.roots().iter().all(|&root| root == 4), "{:?}", ring.roots());
    }
}
