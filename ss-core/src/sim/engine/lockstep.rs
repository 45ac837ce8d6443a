//! Steps in which every enabled node moves, and which nobody observes.
//!
//! One pass over all nodes writes the next configuration beside the present one. The agenda keeps
//! its order meanwhile, but gets its moves back only at the end.

use alloc::vec::Vec;
use core::ptr;

use super::{ENABLED, Engine, Flags, JUST_MOVED, WOKEN};
use crate::model::dice::SeededDice;
use crate::model::view::PortView;
use crate::{Change, Legitimacy, Move, Moves, NodeIndex, Rule, Stage};

/// What the next step will do, if it is taken.
pub(in crate::sim) struct Plan<S> {
    pub(in crate::sim) states: Vec<S>,
    /// A rule may come more than once.
    pub(in crate::sim) moves: Vec<(Rule, u64)>,
    /// The nodes that it is the first to disturb.
    pub(in crate::sim) disturbed: Vec<NodeIndex>,
}

impl<S: Clone> Plan<S> {
    pub(in crate::sim) fn new(states: &[S]) -> Self {
        Self { states: states.into(), moves: Vec::new(), disturbed: Vec::new() }
    }
}

impl<A: Legitimacy> Engine<A> {
    /// Evaluates every node, and counts the move of each enabled one as made.
    #[inline(never)]
    pub(in crate::sim) fn plan_step(&mut self, plan: &mut Plan<A::State>, disturbed: &[bool]) {
        plan.moves.clear();
        plan.disturbed.clear();
        let (algorithm, network, seed, ids) =
            (&self.algorithm, &self.network, self.seed, self.network.ids());
        // Of one length, which spares the loop its checks.
        let (states, next_states) = (&self.states[..ids.len()], &mut plan.states[..ids.len()]);
        let (flags, disturbed) = (&mut self.flags[..ids.len()], &disturbed[..ids.len()]);
        let moves_made = &mut self.moves_made[..ids.len()];
        let (mut last_rule, mut alike) = (Rule::new(""), 0);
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
                    self.agenda.remove(node);
                }
                next_states[at].clone_from(state);
                continue;
            };
            if !flags[at].has_any(ENABLED) {
                flags[at].bits = ENABLED;
                self.agenda.insert(node, Moves::none());
            }
            if !disturbed[at] && algorithm.disturbs(Change::new(id, state, &next)) {
                plan.disturbed.push(node);
            }
            if !ptr::eq(rule.name(), last_rule.name()) {
                plan.moves.extend((alike > 0).then_some((last_rule, alike)));
                (last_rule, alike) = (rule, 0);
            }
            alike += 1;
            moves_made[at] = moves_made[at].wrapping_add(1);
            next_states[at] = next;
        }
        plan.moves.extend((alike > 0).then_some((last_rule, alike)));
    }

    /// Drops the last plan, and leaves all as single steps would have.
    pub(in crate::sim) fn leave_lockstep(&mut self) {
        for &node in self.agenda.nodes() {
            self.moves_made[node.get()] = self.moves_made[node.get()].wrapping_sub(1);
            self.flags[node.get()] =
                Flags { first_changed: Stage::FIRST, bits: ENABLED | JUST_MOVED | WOKEN };
            self.woken.push(node);
        }
        self.finish_step();
        self.daemon_in_step = true;
    }
}
