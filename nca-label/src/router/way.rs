//! What a packet remembers of its way, and how it gets out of a dead end.
//!
//! [`next_hop`] fails if a dead node blocks every tree, as it often does next to the destination. The
//! packet then makes a **detour**, as in gravity-pressure routing (Cvetkovski and Crovella, 2009). It
//! goes to the nearest neighbour that it has not visited since, even if that is no nearer. Once it
//! is nearer than it was in the dead end, it trusts all trees again. Each detour is short, and ends
//! nearer than the one before, so a packet for a node that is gone does not wander far.

use alloc::vec::Vec;

use serde::{Deserialize, Serialize};
use ss_core::NodeId;

use super::next_hop::{Candidate, nearest_tree, next_hop};
use crate::Label;

/// Enough to go round a dead node or two in a grid.
const LONGEST_DETOUR: usize = 8;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Way {
    /// The trees that have led to a dead end.
    distrusted: Vec<u8>,
    /// The distance from the destination at which the last detour began.
    stuck_at: Option<u64>,
    /// The nodes of the present detour.
    visited: Vec<NodeId>,
}

/// A node that has a packet.
pub(super) struct Crossing<'a> {
    pub(super) id: NodeId,
    pub(super) labels: &'a [&'a Label],
    pub(super) neighbors: &'a [Candidate<'a>],
}

impl Way {
    /// The neighbour to go to from `here`, for the node `to` with this `address`.
    pub(super) fn advance(
        &mut self,
        to: NodeId,
        address: &[Option<Label>],
        here: &Crossing<'_>,
    ) -> Option<NodeId> {
        let distance = |labels| nearest_tree(labels, address).map(|(distance, _)| distance);
        let is_nearer_than_stuck = |own| self.stuck_at.is_none_or(|stuck_at| own < stuck_at);
        let way_out = distance(here.labels).filter(|&own| is_nearer_than_stuck(own));
        if self.visited.is_empty() || way_out.is_some() {
            self.visited.clear();
            if let Some(next) = self.go_greedily(to, address, here) {
                return Some(next);
            }
            self.stuck_at = Some(way_out?);
            self.distrusted.clear();
        }
        if !self.visited.contains(&here.id) {
            self.visited.push(here.id);
        }
        let unvisited =
            here.neighbors.iter().filter(|neighbor| !self.visited.contains(&neighbor.id));
        let nearness = |neighbor: &&Candidate<'_>| {
            (
                neighbor.id != to,
                nearest_tree(&neighbor.labels, address).map_or(u64::MAX, |(distance, _)| distance),
            )
        };
        unvisited
            .min_by_key(nearness)
            .filter(|_| self.visited.len() <= LONGEST_DETOUR)
            .map(|next| next.id)
    }

    fn go_greedily(
        &mut self,
        to: NodeId,
        address: &[Option<Label>],
        here: &Crossing<'_>,
    ) -> Option<NodeId> {
        let trees = || (0..=u8::MAX).zip(address);
        let label_if_trusted = |(tree, label): (u8, &Option<Label>)| {
            label.clone().filter(|_| !self.distrusted.contains(&tree))
        };
        let mut trusted = Vec::from_iter(trees().map(label_if_trusted));
        let next = next_hop(to, &mut trusted, here.labels, here.neighbors);
        let dropped =
            trees().zip(&trusted).filter(|((_, label), kept)| label.is_some() && kept.is_none());
        self.distrusted = dropped.map(|((tree, _), _)| tree).collect();
        next
    }
}
