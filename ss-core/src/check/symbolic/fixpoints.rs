//! Where a run can go on for ever, and where it can do so fairly.
//!
//! Write `pre(X)` for the configurations that have a step into the set `X`.
//!
//! **Any endless run** within a set is found by the greatest fixpoint that CTL calls EG: repeat
//! `X ← X ∩ pre(X)`. Pass k keeps the configurations from which k steps can be made within the set.
//! If nothing remains, the number of passes is the longest stay in the set. Else the rest has a cycle.
//!
//! **A fair endless run** is found by the fixpoint of Emerson and Lei (1986). Fairness gives one
//! constraint for each node. A node is **served** where it moves, or where fairness does not require it
//! to. Take the constraints one after another, until none of them changes `X`:
//!
//! 1. Find the configurations of `X` from which the node can be served without leaving `X`.
//!    - Under weak fairness: those that can reach a move of the node, or a configuration in which
//!      it is disabled.
//!    - Under strong fairness: those that can reach a move of the node, and those in which it is
//!      disabled already.
//! 2. Drop all others from `X`, and then, by EG, those that are left with no endless run.
//!
//! Invariant: every fair cycle stays in `X`, as each of its configurations passes both steps. So if
//! `X` ends empty, there is none. Otherwise take a *bottom* component of `X`: a strongly connected
//! part that no step within `X` leaves. Whatever its configurations can reach lies in it, so every
//! node is served in it, and a cycle that visits those places is fair. `runs` builds that cycle.
//!
//! Cost: at worst quadratically many `pre` in the number of configurations, for each node. In
//! practice it is a few sweeps over the nodes, each with as many `pre` as the longest shortest path has steps.

use std::vec::Vec;

use super::diagram::{Configurations, Steps};
use super::system::System;
use crate::check::Fairness;
use crate::check::support::meter::Cutoff;

/// A node that fairness may force to move, and the steps in which it does.
pub(super) struct FairnessConstraint<'a> {
    pub(super) node: usize,
    pub(super) steps: Steps<'a>,
}

impl<'a> System<'a> {
    /// EG: the part of `set` from which some run stays in it for ever. `on_pass` sees the set of every
    /// pass: first all of it, then where a run can make one step within it, and so on.
    pub(super) fn exists_globally(
        &self,
        mut set: Configurations<'a>,
        on_pass: &mut dyn FnMut(&Configurations<'a>) -> Result<(), Cutoff>,
    ) -> Result<Configurations<'a>, Cutoff> {
        while !set.is_empty() {
            on_pass(&set)?;
            let can_stay = set.and(&self.steps.preimage(&set)?)?;
            if can_stay == set {
                break;
            }
            set = can_stay;
        }
        Ok(set)
    }

    /// One constraint for each node. There are none without fairness, or under the synchronous
    /// scheduler, all of whose runs are fair.
    pub(super) fn fairness_constraints(
        &self,
        fairness: Fairness,
    ) -> Result<Vec<FairnessConstraint<'a>>, Cutoff> {
        if fairness == Fairness::Unfair || self.scheduler.moves_all() {
            return Ok(Vec::new());
        }
        let of_node = |&node: &usize| Ok(FairnessConstraint { node, steps: self.steps_of(node)? });
        self.layout.order.iter().map(of_node).collect()
    }

    /// The Emerson–Lei fixpoint within `set`, which is a result of [`Self::exists_globally`].
    pub(super) fn emerson_lei(
        &self,
        mut set: Configurations<'a>,
        fairness: Fairness,
        constraints: &[FairnessConstraint<'a>],
    ) -> Result<Configurations<'a>, Cutoff> {
        let mut unchanged_in_a_row = 0;
        for constraint in constraints.iter().cycle() {
            if unchanged_in_a_row == constraints.len() || set.is_empty() {
                break;
            }
            let can_serve = self.can_serve(constraint, fairness, &set)?;
            if can_serve == set {
                unchanged_in_a_row += 1;
            } else {
                set = self.exists_globally(can_serve, &mut |_| Ok(()))?;
                unchanged_in_a_row = 0;
            }
        }
        Ok(set)
    }

    /// Step 1 of the Emerson–Lei fixpoint.
    fn can_serve(
        &self,
        constraint: &FairnessConstraint<'a>,
        fairness: Fairness,
        set: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Cutoff> {
        let can_move = set.and(&constraint.steps.preimage(set)?)?;
        let disabled = set.minus(&self.enabled[constraint.node])?;
        match fairness {
            Fairness::Strong => self.can_reach(&can_move, set)?.or(&disabled),
            _ => self.can_reach(&can_move.or(&disabled)?, set),
        }
    }

    /// Where a run can reach `targets` without leaving `within`: the least fixpoint that CTL calls EU.
    pub(super) fn can_reach(
        &self,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Cutoff> {
        let mut reached = targets.clone();
        while reached != *within {
            let more = reached.or(&self.steps.preimage(&reached)?.and(within)?)?;
            if more == reached {
                break;
            }
            reached = more;
        }
        Ok(reached)
    }
}
