//! Algorithms that are right one node at a time, and wrong on old copies.

use ss_core::*;

use crate::algorithms::{RULE, Seen, Toy};

fn is_content(node: &Seen<'_>) -> bool {
    (node.own != 0) == node.around.iter().all(|&other| other == 0)
}

/// Without ids: a node is in the set, which is any state but 0, just if no neighbour is.
pub const INDEPENDENT_SET: Toy = Toy {
    name: "independent set",
    rules: |node| RULE.when(!is_content(&node), || u8::from(node.own == 0)),
    is_right: |node| is_content(&node),
};

fn is_well_coloured(node: &Seen<'_>) -> bool {
    !node.around.contains(&node.own) && usize::from(node.own) <= node.around.len()
}

pub const GREEDY_COLOURING: Toy = Toy {
    name: "greedy colouring",
    rules: |node| {
        let first_free = || (0..=255).find(|colour| !node.around.contains(colour)).unwrap();
        RULE.when(!is_well_coloured(&node), first_free)
    },
    is_right: |node| is_well_coloured(&node),
};

/// Dijkstra's ring, with `k` states.
#[derive(Clone, Copy)]
pub struct TokenRing {
    pub ring: Ring,
    pub k: u8,
}

impl Algorithm for TokenRing {
    type State = u8;
    type Weight = ();

    fn name(&self) -> String {
        "token ring".into()
    }

    fn clean_state(&self, _: NodeId) -> u8 {
        0
    }

    fn moves(&self, node: &impl View<u8>) -> Moves<u8> {
        let Some(before) = node.neighbor(self.ring.predecessor(node.id())) else {
            return Moves::none();
        };
        let (own, before) = (*node.state(), *before.state);
        if node.id() == NodeId(0) {
            RULE.when(own == before, || (own + 1) % self.k)
        } else {
            RULE.when(own != before, || before)
        }
    }
}

impl Legitimacy for TokenRing {
    type Reference = ();

    fn holds(&self, (): &(), all: Configuration<'_, u8>) -> bool {
        all.enabled_count() == 1
    }
}

impl Corruptible for TokenRing {
    fn arbitrary_state(&self, noise: &mut Noise<'_>) -> u8 {
        noise.rng().below(self.k.into()) as u8
    }
}
