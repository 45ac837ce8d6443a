//! Finds the step at which the configuration becomes legitimate, without a pass per step.
//!
//! The predicate has a local part, `holds_at`, for every node, and a global one, `holds`. One node
//! that fails the local part, the *witness*, shows that the configuration is not legitimate.
//!
//! 1. Until the witness or one of its neighbours moves, the answer stays no, at no cost.
//! 2. If the witness then passes, look for another among the *unchecked* nodes.
//! 3. If none is left, all pass the local part, and the global one decides.
//!
//! **Invariant.** Every node but the witness has passed since it or a neighbour last moved, or
//! else it is unchecked. So a move pays for at most one look at each node around it.

use alloc::{vec, vec::Vec};
use core::mem;

use crate::engine::{Engine, prefetch};
use crate::model::view::{PortView, views_from};
use crate::{Legitimacy, Network, NodeIndex};

#[derive(Clone, Copy)]
struct Marks {
    in_moved: bool,
    in_unchecked: bool,
    /// The witness or one of its neighbours.
    near_witness: bool,
}

#[derive(Clone)]
pub(super) struct Monitor {
    marks: Vec<Marks>,
    unchecked: Vec<NodeIndex>,
    /// These nodes and their neighbours are unchecked too, but have not been listed yet.
    moved: Vec<NodeIndex>,
    /// So are all nodes from this index on, after a dense step.
    unchecked_from: Option<u32>,
    witness: Option<NodeIndex>,
    witness_may_pass: bool,
}

impl Monitor {
    /// At first every node is unchecked.
    pub(super) fn new<W>(network: &Network<W>) -> Self {
        let marks = Marks { in_moved: false, in_unchecked: true, near_witness: false };
        Self {
            marks: vec![marks; network.node_count()],
            unchecked: network.indices().collect(),
            moved: Vec::new(),
            unchecked_from: None,
            witness: None,
            witness_may_pass: false,
        }
    }

    #[inline]
    pub(super) fn prefetch(&self, node: NodeIndex) {
        prefetch::start(&self.marks, node.get());
    }

    #[inline]
    pub(super) fn note_move(&mut self, node: NodeIndex) {
        let marks = &mut self.marks[node.get()];
        self.witness_may_pass |= marks.near_witness;
        if !mem::replace(&mut marks.in_moved, true) {
            self.moved.push(node);
        }
    }

    /// Any node may have moved.
    pub(super) fn note_dense_step(&mut self) {
        self.witness_may_pass = true;
        self.unchecked_from = Some(0);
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
            if !mem::take(&mut self.witness_may_pass) || !passes(witness) {
                return false;
            }
            self.witness = None;
            around(network, witness).for_each(|node| self.marks[node.get()].near_witness = false);
        }
        if Engine::<A>::HAS_DENSE_STEPS
            && let Some(first) = self.unchecked_from.take()
        {
            let mut views = views_from(network, states, first);
            if let Some((node, _)) = views.find(|(_, view)| !algorithm.holds_at(reference, view)) {
                self.unchecked_from = Some(node.0 + 1);
                self.set_witness(network, node);
                return false;
            }
        }
        while let Some(node) = self.next_unchecked(network) {
            if !passes(node) {
                self.set_witness(network, node);
                return false;
            }
        }
        algorithm.holds(reference, engine.configuration())
    }

    #[inline]
    fn set_witness<W>(&mut self, network: &Network<W>, witness: NodeIndex) {
        self.witness = Some(witness);
        around(network, witness).for_each(|node| self.marks[node.get()].near_witness = true);
    }

    #[inline]
    fn next_unchecked<W>(&mut self, network: &Network<W>) -> Option<NodeIndex> {
        if self.unchecked.is_empty() {
            // All movers at once, so that a hub is listed once and not once per neighbour.
            for mover in self.moved.drain(..) {
                self.marks[mover.get()].in_moved = false;
                around(network, mover).for_each(|node| {
                    if !mem::replace(&mut self.marks[node.get()].in_unchecked, true) {
                        self.unchecked.push(node);
                    }
                });
            }
        }
        let node = self.unchecked.pop()?;
        self.marks[node.get()].in_unchecked = false;
        Some(node)
    }
}

/// The neighbours of `node`, and itself.
#[inline]
fn around<W>(network: &Network<W>, node: NodeIndex) -> impl Iterator<Item = NodeIndex> {
    network.neighbors(node).map(|(neighbor, _)| neighbor).chain([node])
}
