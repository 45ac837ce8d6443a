//! Finds the step at which the configuration becomes legitimate, without a pass per step.
//!
//! One failing node, the witness, proves that it has not. Other nodes are looked at only when
//! the witness heals, and only those that have moved, or whose neighbours have, since they last
//! passed.

use alloc::{vec, vec::Vec};
use core::mem;

use super::engine::Engine;
use crate::model::view::{PortView, views_from};
use crate::{Legitimacy, Network, NodeIndex};

#[derive(Clone, Copy)]
struct Marks {
    in_moved: bool,
    in_suspects: bool,
    /// The witness or one of its neighbours.
    near_witness: bool,
}

#[derive(Clone)]
pub(super) struct Judge {
    marks: Vec<Marks>,
    /// Nodes whose neighbourhoods have yet to be added to `suspects`.
    moved: Vec<NodeIndex>,
    suspects: Vec<NodeIndex>,
    /// After a crowd has moved all nodes are suspects, unlisted. Those from here on still are.
    unswept: Option<u32>,
    witness: Option<NodeIndex>,
    witness_may_have_healed: bool,
}

impl Judge {
    /// A judge who suspects everyone.
    pub(super) fn new<W>(network: &Network<W>) -> Self {
        Self {
            marks: vec![
                Marks { in_moved: false, in_suspects: true, near_witness: false };
                network.node_count()
            ],
            moved: Vec::new(),
            suspects: network.indices().collect(),
            unswept: None,
            witness: None,
            witness_may_have_healed: false,
        }
    }

    #[inline]
    pub(super) fn prefetch(&self, node: NodeIndex) {
        super::prefetch::start(&self.marks, node.get());
    }

    #[inline]
    pub(super) fn note_move(&mut self, node: NodeIndex) {
        let marks = &mut self.marks[node.get()];
        self.witness_may_have_healed |= marks.near_witness;
        if !mem::replace(&mut marks.in_moved, true) {
            self.moved.push(node);
        }
    }

    pub(super) fn note_crowd(&mut self) {
        self.witness_may_have_healed = true;
        self.unswept = Some(0);
    }

    #[inline]
    pub(super) fn is_legitimate<A: Legitimacy>(
        &mut self,
        engine: &Engine<A>,
        reference: &A::Reference,
    ) -> bool {
        let Engine { algorithm, network, states, .. } = engine;
        let passes =
            |node| algorithm.holds_at(reference, &PortView::new(network, states.as_slice(), node));

        if let Some(witness) = self.witness {
            if !mem::take(&mut self.witness_may_have_healed) || !passes(witness) {
                return false;
            }
            self.witness = None;
            around(network, witness).for_each(|node| self.marks[node.get()].near_witness = false);
        }
        if let Some(first) = self.unswept.take() {
            let mut views = views_from(network, states, first);
            if let Some((node, _)) = views.find(|(_, view)| !algorithm.holds_at(reference, view)) {
                self.unswept = Some(node.0 + 1);
                self.call_witness(network, node);
                return false;
            }
        }
        while let Some(suspect) = self.next_suspect(network) {
            if !passes(suspect) {
                self.call_witness(network, suspect);
                return false;
            }
        }
        algorithm.holds(reference, engine.configuration())
    }

    #[inline]
    fn call_witness<W>(&mut self, network: &Network<W>, witness: NodeIndex) {
        self.witness = Some(witness);
        around(network, witness).for_each(|node| self.marks[node.get()].near_witness = true);
    }

    #[inline]
    fn next_suspect<W>(&mut self, network: &Network<W>) -> Option<NodeIndex> {
        if self.suspects.is_empty() {
            // All movers at once, so that a hub is suspected once and not once per neighbour.
            for mover in self.moved.drain(..) {
                self.marks[mover.get()].in_moved = false;
                around(network, mover).for_each(|node| {
                    if !mem::replace(&mut self.marks[node.get()].in_suspects, true) {
                        self.suspects.push(node);
                    }
                });
            }
        }
        let suspect = self.suspects.pop()?;
        self.marks[suspect.get()].in_suspects = false;
        Some(suspect)
    }
}

#[inline]
fn around<W>(network: &Network<W>, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
    network.neighbors(node).map(|(neighbor, _)| neighbor).chain([node])
}
