//! Dijkstra's K-state token ring (1974). A node holds the token while it is enabled.

use ss_core::domain::{Domain, Enumerable};
use ss_core::{Algorithm, Configuration, Legitimacy, Moves, NodeId, Ring, Rule, View};

const INCREMENT: Rule = Rule::new("Increment");
const COPY: Rule = Rule::new("Copy");

/// Node 0 is the distinguished one. Each node keeps a number below `k`.
#[derive(Clone, Debug)]
pub struct TokenRing {
    pub ring: Ring,
    pub k: u32,
}

impl Algorithm for TokenRing {
    type State = u32;
    type Weight = ();

    fn name(&self) -> String {
        format!("token ring, K = {}", self.k)
    }

    fn clean_state(&self, _: NodeId) -> u32 {
        0
    }

    #[inline]
    fn moves(&self, node: &impl View<u32>) -> Moves<u32> {
        let Some(&theirs) = self.ring.left(node) else { return Moves::none() };
        let mine = *node.state();
        if node.id() == NodeId(0) {
            INCREMENT.when(mine == theirs, || mine.wrapping_add(1) % self.k)
        } else {
            COPY.when(mine != theirs, || theirs)
        }
    }
}

/// There is exactly one token.
impl Legitimacy for TokenRing {
    type Reference = ();

    fn holds(&self, (): &(), configuration: Configuration<'_, u32>) -> bool {
        configuration.enabled_count() == 1
    }
}

impl Enumerable for TokenRing {
    fn domain(&self) -> Domain<u32> {
        (0..self.k).into()
    }
}
