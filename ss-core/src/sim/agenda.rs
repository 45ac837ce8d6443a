//! The enabled nodes and their moves, with every operation in constant time.

use alloc::{vec, vec::Vec};

use crate::{Moves, NodeIndex};

/// Where an enabled node stands in `Agenda::nodes` and in `Agenda::moves`.
#[derive(Clone, Copy, PartialEq)]
struct Places {
    node: u32,
    moves: u32,
}

/// Fewer empty places than this are not worth giving back.
const MANY_VACANT: usize = 1 << 17;

const NOWHERE: Places = Places { node: u32::MAX, moves: u32::MAX };

#[derive(Clone)]
pub(super) struct Agenda<S> {
    nodes: Vec<NodeIndex>,
    places: Vec<Places>,
    /// Moves hold whole states, so they stay put, and their places are used again while they are
    /// still in the cache.
    moves: Vec<Moves<S>>,
    vacant: Vec<u32>,
}

impl<S> Agenda<S> {
    pub(super) fn new(node_count: usize) -> Self {
        // Memory that is reserved and never used costs nothing, where growing would copy it.
        Self {
            nodes: Vec::new(),
            places: vec![NOWHERE; node_count],
            moves: Vec::with_capacity(node_count),
            vacant: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn nodes(&self) -> &[NodeIndex] {
        &self.nodes
    }

    #[inline]
    pub(super) fn get(&self, node: NodeIndex) -> Option<&Moves<S>> {
        self.moves.get(self.places.get(node.get())?.moves as usize)
    }

    #[inline]
    pub(super) fn get_mut(&mut self, node: NodeIndex) -> Option<&mut Moves<S>> {
        self.moves.get_mut(self.places.get(node.get())?.moves as usize)
    }

    /// Sets the moves of `node`, and says whether it is new here. If so it goes last.
    #[inline(always)]
    pub(super) fn insert(&mut self, node: NodeIndex, moves: Moves<S>) -> bool {
        if let Some(place) = self.get_mut(node) {
            *place = moves;
            return false;
        }
        let place = self.vacant.pop().unwrap_or(self.moves.len() as u32);
        self.places[node.get()] = Places { node: self.nodes.len() as u32, moves: place };
        self.nodes.push(node);
        match self.moves.get_mut(place as usize) {
            Some(place) => *place = moves,
            None => self.moves.push(moves),
        }
        true
    }

    /// Removes `node`, which must be here. The last node takes its place.
    #[inline]
    pub(super) fn remove(&mut self, node: NodeIndex) {
        let places = core::mem::replace(&mut self.places[node.get()], NOWHERE);
        self.moves[places.moves as usize] = Moves::none();
        self.vacant.push(places.moves);
        self.nodes.swap_remove(places.node as usize);
        if let Some(last) = self.nodes.get(places.node as usize) {
            self.places[last.get()].node = places.node;
        }
    }

    /// Gives memory back if most places for moves stand empty, as they do once the first steps of
    /// an arbitrary start are over.
    #[inline]
    pub(super) fn shed_vacant(&mut self) {
        if self.vacant.len() < MANY_VACANT || self.vacant.len() < 8 * self.nodes.len() {
            return;
        }
        let mut old = core::mem::replace(&mut self.moves, Vec::with_capacity(self.places.len()));
        for (node, place) in self.nodes.iter().zip(0..) {
            let old_place = core::mem::replace(&mut self.places[node.get()].moves, place);
            self.moves.push(core::mem::take(&mut old[old_place as usize]));
        }
        self.vacant = Vec::new();
    }

    /// Puts the nodes in `order`, which must have the same ones.
    #[cfg(feature = "snapshot")]
    pub(super) fn reorder(&mut self, order: Vec<NodeIndex>) {
        for (node, place) in order.iter().zip(0..) {
            self.places[node.get()].node = place;
        }
        self.nodes = order;
    }

    #[inline]
    pub(super) fn prefetch_place(&self, node: NodeIndex) {
        super::prefetch::start(&self.places, node.get());
    }

    #[inline]
    pub(super) fn prefetch_moves(&self, node: NodeIndex) {
        if self.places[node.get()] != NOWHERE {
            super::prefetch::whole(&self.moves, self.places[node.get()].moves as usize);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Rule;

    #[test]
    fn shedding_keeps_every_node_with_its_moves() {
        let (count, rule) = (2 * MANY_VACANT as u32, Rule::new("Rule"));
        let mut agenda = Agenda::new(count as usize);
        (0..count).for_each(|node| _ = agenda.insert(NodeIndex(node), rule.to(node)));
        (0..count).filter(|node| node % 100 != 0).for_each(|node| agenda.remove(NodeIndex(node)));
        let order = agenda.nodes().to_vec();
        agenda.shed_vacant();
        assert_eq!((agenda.nodes(), agenda.moves.len()), (&order[..], order.len()));
        agenda.insert(NodeIndex(1), rule.to(1));
        assert!(agenda.nodes().iter().all(|&node| agenda.get(node) == Some(&rule.to(node.0))));
    }
}
