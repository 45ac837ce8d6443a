//! The fast path for dense synchronous steps that nobody observes: double buffering.
//!
//! Every enabled node will move, so there is no need to store moves for a daemon to choose from.
//! One pass over all nodes writes the next configuration beside the present one, and the simulator
//! swaps the two. A step costs O(n + m), with no other bookkeeping.
//!
//! Meanwhile the enabled set has the right nodes in the right order, but not their moves. Those are
//! worked out again on leaving, so that the run is the one that single steps would have made.

use alloc::vec::Vec;
use core::ptr;

use super::{ENABLED, Engine, Flags, JUST_MOVED, WOKEN};
use crate::model::dice::SeededDice;
use crate::model::view::PortView;
use crate::{Change, Legitimacy, Move, Moves, NodeIndex, Rule, Stage};

/// What the next step will do, if it is taken.
pub(crate) struct NextStep<S> {
    pub(crate) states: Vec<S>,
    /// The moves of each rule. A rule may be listed more than once.
    pub(crate) moves: Vec<(Rule, u64)>,
    /// The nodes that it disturbs for the first time since the last fault.
    pub(crate) disturbed: Vec<NodeIndex>,
}

impl<S: Clone> NextStep<S> {
    pub(crate) fn new(states: &[S]) -> Self {
        Self { states: states.into(), moves: Vec::new(), disturbed: Vec::new() }
    }
}

impl<A: Legitimacy> Engine<A> {
    /// Evaluates every node into `step`, and counts the move of each enabled one as made.
    #[inline(never)]
    pub(crate) fn work_out_step(&mut self, step: &mut NextStep<A::State>, disturbed: &[bool]) {
        step.moves.clear();
        step.disturbed.clear();
        let (algorithm, network, seed, ids) =
            (&self.algorithm, &self.network, self.seed, self.network.ids());
        // All slices are cut to one length, so that the compiler drops the bounds checks.
        let (states, next_states) = (&self.states[..ids.len()], &mut step.states[..ids.len()]);
        let (flags, disturbed) = (&mut self.flags[..ids.len()], &disturbed[..ids.len()]);
        let moves_made = &mut self.moves_made[..ids.len()];
        // Successive nodes mostly fire the same rule, so moves are counted in streaks.
        let (mut last_rule, mut streak) = (Rule::new(""), 0);
        for (at, (ports, weights)) in (0..ids.len()).zip(network.adjacencies_from(0)) {
            let (node, id, state) = (NodeIndex(at as u32), ids[at], &states[at]);
            let dice = SeededDice::new(seed, id, moves_made[at]);
            let view =
                PortView { id, state, ports, weights, states, dice: &dice, stage: Stage::FIRST };
            let moves = algorithm.moves(&view);
            let choice = dice.choose_move(moves.as_slice().len());
            let Some(Move { rule, state: next }) = moves.into_move(choice) else {
                if flags[at].has_any(ENABLED) {
                    flags[at] = Flags::DISABLED;
                    self.enabled.remove(node);
                }
                next_states[at].clone_from(state);
                continue;
            };
            if !flags[at].has_any(ENABLED) {
                flags[at].bits = ENABLED;
                self.enabled.insert(node, Moves::none());
            }
            if !disturbed[at] && algorithm.disturbs(Change::new(id, state, &next)) {
                step.disturbed.push(node);
            }
            if !ptr::eq(rule.name(), last_rule.name()) {
                step.moves.extend((streak > 0).then_some((last_rule, streak)));
                (last_rule, streak) = (rule, 0);
            }
            streak += 1;
            moves_made[at] = moves_made[at].wrapping_add(1);
            next_states[at] = next;
        }
        step.moves.extend((streak > 0).then_some((last_rule, streak)));
    }

    /// Takes back the step that was worked out last and not taken, and stores every enabled node's
    /// moves again.
    pub(crate) fn leave_lockstep(&mut self) {
        for &node in self.enabled.nodes() {
            self.moves_made[node.get()] = self.moves_made[node.get()].wrapping_sub(1);
            self.flags[node.get()] =
                Flags { first_changed: Stage::FIRST, bits: ENABLED | JUST_MOVED | WOKEN };
            self.woken.push(node);
        }
        self.finish_step();
        self.daemon_is_current = true;
    }
}
