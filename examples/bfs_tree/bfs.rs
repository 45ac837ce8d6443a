//! A breadth-first tree: each node takes the neighbour nearest to the root as its parent.

use std::collections::{HashMap, VecDeque};

use ss_core::{
    Algorithm, Configuration, Corruptible, Legitimacy, Moves, Network, NodeId, Noise, Rule, View,
};

const ATTACH: Rule = Rule::new("Attach");

/// Every node knows which is the root. The network must be connected.
#[derive(Clone, Debug)]
pub struct Bfs {
    pub root: NodeId,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub depth: u32,
    pub parent: Option<NodeId>,
}

impl Algorithm for Bfs {
    type State = Place;
    type Weight = ();

    fn name(&self) -> String {
        "bfs".into()
    }

    fn clean_state(&self, _: NodeId) -> Place {
        Place { depth: 0, parent: None }
    }

    fn moves(&self, node: &impl View<Place>) -> Moves<Place> {
        let nearest = node.neighbors().min_by_key(|neighbor| neighbor.state.depth);
        let target = match nearest.filter(|_| node.id() != self.root) {
            // Saturating, because a fault may have written any depth.
            Some(parent) => {
                Place { depth: parent.state.depth.saturating_add(1), parent: Some(parent.id) }
            }
            None => self.clean_state(node.id()),
        };
        ATTACH.when(*node.state() != target, || target)
    }
}

/// The rule is disabled everywhere, and every depth is the true one, which only a judge knows.
impl Legitimacy for Bfs {
    type Reference = HashMap<NodeId, u32>;

    fn reference(&self, network: &Network) -> HashMap<NodeId, u32> {
        let mut depths = HashMap::new();
        let mut queue = VecDeque::from_iter(network.index_of(self.root).map(|root| (root, 0)));
        while let Some((node, depth)) = queue.pop_front() {
            depths.entry(network.id(node)).or_insert_with(|| {
                queue.extend(network.neighbors(node).map(|(next, _)| (next, depth + 1)));
                depth
            });
        }
        depths
    }

    fn holds_at(&self, depths: &HashMap<NodeId, u32>, node: &impl View<Place>) -> bool {
        depths.get(&node.id()) == Some(&node.state().depth) && self.moves(node).is_empty()
    }

    fn holds(&self, _: &HashMap<NodeId, u32>, _: Configuration<'_, Place>) -> bool {
        true
    }
}

impl Corruptible for Bfs {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> Place {
        Place { depth: noise.any_u32(), parent: noise.any_pointer() }
    }
}
