//! One worker's nodes during a run. It does no communication.
//!
//! ```text
//!   index    0 .. own_count                own_count ..
//!   states | the worker's own nodes      | copies of their neighbours on other workers |
//! ```
//!
//! As in the simulator, only **woken** nodes are evaluated: those that moved in the last round, and
//! those that a neighbour's move may have enabled.

use std::{format, mem, vec, vec::Vec};

use super::plan::Plan;
use super::{ClusterError, Part};
use crate::model::dice::SeededDice;
use crate::model::view::PortView;
use crate::{Algorithm, Change, Network, NodeId, NodeIndex, Stage};

/// States of one worker's nodes that another keeps copies of.
pub(super) type Boundary<S> = Vec<(NodeId, S)>;

pub(super) struct Share<'p, A: Algorithm> {
    plan: &'p Plan<A>,
    workers: usize,
    pub(super) network: Network<A::Weight>,
    states: Vec<A::State>,
    own_count: usize,
    /// For each copy, the worker that has the original.
    pub(super) owners: Vec<usize>,
    /// For each own node. With the seed and the id, it decides the node's random draws.
    moves_made: Vec<u32>,
    /// For each own node, the lowest stage that has changed in its view since it was disabled.
    first_changed: Vec<Stage>,
    /// For each own node, whether it is in `woken`.
    is_woken: Vec<bool>,
    woken: Vec<NodeIndex>,
    /// How many own nodes do not meet the condition for stopping.
    unmet_count: usize,
}

impl<'p, A: Algorithm> Share<'p, A> {
    /// The copies are clean until [`fill_copies`](Self::fill_copies).
    pub(super) fn new(plan: &'p Plan<A>, part: Part<A::State, A::Weight>, workers: usize) -> Self {
        let Part { network, mut states, owners } = part;
        let own_count = states.len();
        let own_nodes = network.ids().iter().zip(&states);
        let unmet_count = own_nodes.filter(|&(&id, state)| !plan.is_met(id, state)).count();
        states.extend(network.ids()[own_count..].iter().map(|&id| plan.algorithm.clean_state(id)));
        Self {
            plan,
            workers,
            woken: network.indices().take(own_count).collect(),
            network,
            states,
            own_count,
            owners,
            moves_made: vec![0; own_count],
            first_changed: vec![Stage::FIRST; own_count],
            is_woken: vec![true; own_count],
            unmet_count,
        }
    }

    /// The [`boundaries`](Self::boundaries) of all own nodes, as they are now.
    pub(super) fn first_boundaries(&self) -> Vec<Boundary<&A::State>> {
        self.boundaries(self.network.indices().zip(&self.states).take(self.own_count))
    }

    /// Gives each copy its first state.
    pub(super) fn fill_copies(&mut self, copies: Boundary<A::State>) -> Result<(), ClusterError> {
        let mut is_filled = vec![false; self.owners.len()];
        for (id, state) in copies {
            let copy = self.copy_of(id)?.get();
            self.states[copy] = state;
            is_filled[copy - self.own_count] = true;
        }
        let Some(missing) = is_filled.iter().position(|&is_filled| !is_filled) else {
            return Ok(());
        };
        let id = self.network.ids()[self.own_count + missing];
        Err(ClusterError::Mismatch(format!(
            "no other worker has node {id} with a link to this one"
        )))
    }

    fn copy_of(&self, id: NodeId) -> Result<NodeIndex, ClusterError> {
        let copy = self.network.index_of(id).filter(|node| node.get() >= self.own_count);
        copy.ok_or_else(|| {
            ClusterError::Mismatch(format!(
                "node {id} is linked to this worker's part only in another's"
            ))
        })
    }

    pub(super) fn meets_condition(&self) -> bool {
        self.plan.condition.is_some() && self.unmet_count == 0
    }

    /// The next state of every enabled node.
    pub(super) fn evaluate(&mut self) -> Vec<(NodeIndex, A::State)> {
        self.woken.sort_unstable();
        let next = |node: NodeIndex| {
            let dice =
                SeededDice::new(self.plan.seed, self.network.id(node), self.moves_made[node.get()]);
            let view = PortView::with_dice(&self.network, self.states.as_slice(), node, &dice);
            let moves = self
                .plan
                .algorithm
                .moves(&PortView { stage: self.first_changed[node.get()], ..view });
            if moves.is_empty() {
                self.is_woken[node.get()] = false;
                self.first_changed[node.get()] = Stage::ABOVE_ALL;
            }
            let choice = dice.choose_move(moves.as_slice().len());
            Some((node, moves.into_move(choice)?.state))
        };
        let pending: Vec<_> = self.woken.drain(..).filter_map(next).collect();
        // A node that moves may be enabled again, so it stays woken.
        self.woken.extend(pending.iter().map(|(node, _)| node));
        pending
    }

    /// For each worker, those of `states` that it keeps a copy of.
    pub(super) fn boundaries<'s>(
        &self,
        states: impl Iterator<Item = (NodeIndex, &'s A::State)>,
    ) -> Vec<Boundary<&'s A::State>> {
        let mut boundaries = vec![Vec::<(NodeId, _)>::new(); self.workers];
        for (node, state) in states {
            let id = self.network.id(node);
            for (neighbor, _) in self.network.neighbors(node) {
                let Some(copy) = neighbor.get().checked_sub(self.own_count) else { continue };
                let Some(boundary) = boundaries.get_mut(self.owners[copy]) else { continue };
                // Several neighbours may be on one worker, which needs the state only once.
                if boundary.last().is_none_or(|&(last, _)| last != id) {
                    boundary.push((id, state));
                }
            }
        }
        boundaries
    }

    pub(super) fn make_move(&mut self, node: NodeIndex, state: A::State) {
        let id = self.network.id(node);
        self.unmet_count += usize::from(!self.plan.is_met(id, &state));
        self.unmet_count -= usize::from(!self.plan.is_met(id, &self.states[node.get()]));
        self.moves_made[node.get()] = self.moves_made[node.get()].wrapping_add(1);
        self.write(node, state);
    }

    pub(super) fn update_copy(&mut self, id: NodeId, state: A::State) -> Result<(), ClusterError> {
        self.write(self.copy_of(id)?, state);
        Ok(())
    }

    pub(super) fn into_own_states(self) -> Vec<(NodeId, A::State)> {
        self.network.ids().iter().copied().zip(self.states).take(self.own_count).collect()
    }

    /// Writes a state, and wakes the own nodes that it concerns.
    fn write(&mut self, node: NodeIndex, state: A::State) {
        let before = mem::replace(&mut self.states[node.get()], state);
        let change = Change::new(self.network.id(node), &before, &self.states[node.get()]);
        let (stage, may_enable) =
            (self.plan.algorithm.stage(change), self.plan.algorithm.wakes(change));
        for other in self.network.neighbors(node).map(|(neighbor, _)| neighbor).chain([node]) {
            let Some(first_changed) = self.first_changed.get_mut(other.get()) else { continue };
            if self.is_woken[other.get()]
                || may_enable(self.network.id(other), &self.states[other.get()])
            {
                *first_changed = stage.min(*first_changed);
                if !mem::replace(&mut self.is_woken[other.get()], true) {
                    self.woken.push(other);
                }
            }
        }
    }
}
