//! The enabled nodes and their moves, with every operation in constant time.
//!
//! It is a sparse set (Briggs and Torczon): a dense list for daemons to draw from, and a table
//! that finds each node in it. Moves hold whole states, so they lie apart in a slab, where removing
//! a node does not shift them, and a free slot is used again while it is still in the cache.
//!
//! ```text
//! nodes      [ 2, 0 ]
//! positions  [ 0: in_nodes 1, slot 0 | 1: NOWHERE | 2: in_nodes 0, slot 2 ]
//! slots      [ moves of node 0, (free), moves of node 2 ]
//! free       [ 1 ]
//! ```

use alloc::{vec, vec::Vec};
use core::mem;

use super::prefetch;
use crate::{Moves, NodeIndex};

/// Where an enabled node and its moves are kept.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    in_nodes: u32,
    slot: u32,
}

/// The position of a disabled node. It is out of range, so a lookup needs no other test.
const NOWHERE: Position = Position { in_nodes: u32::MAX, slot: u32::MAX };

/// Fewer free slots than this are not worth giving back.
const MANY_FREE: usize = 1 << 17;

#[derive(Clone)]
pub(super) struct EnabledSet<S> {
    nodes: Vec<NodeIndex>,
    positions: Vec<Position>,
    slots: Vec<Moves<S>>,
    free: Vec<u32>,
}

impl<S> EnabledSet<S> {
    pub(super) fn new(node_count: usize) -> Self {
        // Memory that is reserved and never used costs nothing, where growing would copy it.
        Self {
            nodes: Vec::new(),
            positions: vec![NOWHERE; node_count],
            slots: Vec::with_capacity(node_count),
            free: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn nodes(&self) -> &[NodeIndex] {
        &self.nodes
    }

    #[inline]
    pub(super) fn get(&self, node: NodeIndex) -> Option<&Moves<S>> {
        self.slots.get(self.positions.get(node.get())?.slot as usize)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, node: NodeIndex) -> Option<&mut Moves<S>> {
        self.slots.get_mut(self.positions.get(node.get())?.slot as usize)
    }

    /// Sets the moves of `node`, and says whether it is new here. If so it goes last.
    #[inline(always)]
    pub(super) fn insert(&mut self, node: NodeIndex, moves: Moves<S>) -> bool {
        if let Some(stored) = self.get_mut(node) {
            *stored = moves;
            return false;
        }
        let slot = self.free.pop().unwrap_or(self.slots.len() as u32);
        self.positions[node.get()] = Position { in_nodes: self.nodes.len() as u32, slot };
        self.nodes.push(node);
        match self.slots.get_mut(slot as usize) {
            Some(stored) => *stored = moves,
            None => self.slots.push(moves),
        }
        true
    }

    /// Removes `node`, which must be here. The last node takes its place.
    #[inline]
    pub(super) fn remove(&mut self, node: NodeIndex) {
        let Position { in_nodes, slot } = mem::replace(&mut self.positions[node.get()], NOWHERE);
        self.slots[slot as usize] = Moves::none();
        self.free.push(slot);
        self.nodes.swap_remove(in_nodes as usize);
        if let Some(last) = self.nodes.get(in_nodes as usize) {
            self.positions[last.get()].in_nodes = in_nodes;
        }
    }

    /// Gives memory back if most slots are free, as they are once the first steps of an arbitrary
    /// start are over.
    #[inline]
    pub(super) fn shrink_if_sparse(&mut self) {
        if self.free.len() < MANY_FREE || self.free.len() < 8 * self.nodes.len() {
            return;
        }
        let mut old = mem::replace(&mut self.slots, Vec::with_capacity(self.positions.len()));
        for (node, slot) in self.nodes.iter().zip(0..) {
            let old_slot = mem::replace(&mut self.positions[node.get()].slot, slot);
            self.slots.push(mem::take(&mut old[old_slot as usize]));
        }
        self.free = Vec::new();
    }

    /// Puts the nodes in `order`, which must have the same ones.
    #[cfg(feature = "snapshot")]
    pub(super) fn reorder(&mut self, order: Vec<NodeIndex>) {
        for (node, in_nodes) in order.iter().zip(0..) {
            self.positions[node.get()].in_nodes = in_nodes;
        }
        self.nodes = order;
    }

    #[inline]
    pub(super) fn prefetch_position(&self, node: NodeIndex) {
        prefetch::start(&self.positions, node.get());
    }

    #[inline]
    pub(super) fn prefetch_moves(&self, node: NodeIndex) {
        if self.positions[node.get()] != NOWHERE {
            prefetch::whole(&self.slots, self.positions[node.get()].slot as usize);
        }
    }
}
