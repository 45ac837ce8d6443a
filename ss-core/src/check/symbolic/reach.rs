//! All that runs can lead to, or come from, by saturation with one event for each node's moves.
//!
//! | Scheduler | What its steps add to those of single nodes |
//! | --- | --- |
//! | central | nothing |
//! | locally central | nothing: movers that do not see each other could as well move in turn |
//! | distributed | neighbours that move at once; these *joint* steps are tried after saturating, until they add nothing |
//!
//! Under the synchronous scheduler no node moves alone, so none of this applies.

use std::vec::Vec;

use super::diagram::{Configurations, Events, Steps};
use super::system::System;
use crate::check::Scheduler;
use crate::check::support::meter::{Cutoff, Work};

/// The steps of the nodes that have not been frozen, all forward or all reversed.
pub(super) struct Reach<'a> {
    identity: Steps<'a>,
    /// By node, the steps in which it moves alone.
    lone: Vec<Steps<'a>>,
    events: Events<'a>,
    /// All steps, if some cannot be made one node at a time.
    joint: Option<Steps<'a>>,
}

impl<'a> Reach<'a> {
    pub(super) fn forward(system: &System<'a>) -> Result<Self, Cutoff> {
        let (identity, lone) = system.lone_moves()?;
        let joint = match system.scheduler {
            Scheduler::Central | Scheduler::LocallyCentral => None,
            Scheduler::Distributed | Scheduler::Synchronous => Some(system.steps.clone()),
        };
        Ok(Self::new(identity, lone, joint))
    }

    fn new(identity: Steps<'a>, lone: Vec<Steps<'a>>, joint: Option<Steps<'a>>) -> Self {
        Self { events: Events::new(identity.clone(), lone.clone()), identity, lone, joint }
    }

    pub(super) fn reversed(&self) -> Result<Self, Cutoff> {
        let lone = self.lone.iter().map(Steps::reversed).collect::<Result<_, _>>()?;
        let joint = self.joint.as_ref().map(Steps::reversed).transpose()?;
        Ok(Self::new(self.identity.clone(), lone, joint))
    }

    /// Leaves out the steps that change the state of `node`.
    pub(super) fn freeze(&mut self, system: &System<'a>, node: usize) -> Result<(), Cutoff> {
        self.lone[node] = system.layout.diagrams.empty();
        self.events = Events::new(self.identity.clone(), self.lone.clone());
        if let Some(joint) = &mut self.joint {
            *joint = joint.and(&system.layout.keeping(node)?)?;
        }
        Ok(())
    }

    /// The steps in which `node` moves. A move that changes nothing is made alone.
    pub(super) fn steps_of(&self, system: &System<'a>, node: usize) -> Result<Steps<'a>, Cutoff> {
        match &self.joint {
            None => Ok(self.lone[node].clone()),
            Some(joint) => joint.minus(&system.layout.keeping(node)?)?.or(&self.lone[node]),
        }
    }

    /// All that any number of steps lead to from `set`, which is part of it.
    pub(super) fn closure(&self, set: &Configurations<'a>) -> Result<Configurations<'a>, Cutoff> {
        let closed = self.add_joint_steps(self.events.closure(set)?, Work::MAX)?;
        Ok(closed.expect("there is no deadline"))
    }

    /// As [`Events::closure_after`].
    pub(super) fn closure_after(
        &self,
        steps: &Steps<'a>,
        set: &Configurations<'a>,
        deadline: Work,
    ) -> Result<Option<Configurations<'a>>, Cutoff> {
        let Some(saturated) = self.events.closure_after(steps, set, deadline)? else {
            return Ok(None);
        };
        self.add_joint_steps(saturated, deadline)
    }

    fn add_joint_steps(
        &self,
        mut saturated: Configurations<'a>,
        deadline: Work,
    ) -> Result<Option<Configurations<'a>>, Cutoff> {
        let Some(joint) = &self.joint else { return Ok(Some(saturated)) };
        while let Some(more) = self.events.closure_after(joint, &saturated, deadline)? {
            let all = saturated.or(&more)?;
            if all == saturated {
                return Ok(Some(all));
            }
            saturated = all;
        }
        Ok(None)
    }
}

impl<'a> System<'a> {
    /// The configurations from which some run gets to `targets`.
    pub(super) fn leading_to(
        &self,
        targets: &Configurations<'a>,
    ) -> Result<Configurations<'a>, Cutoff> {
        match self.scheduler.moves_all() {
            true => self.can_reach(targets, &self.layout.everything()?),
            false => Reach::forward(self)?.reversed()?.closure(targets),
        }
    }
}
