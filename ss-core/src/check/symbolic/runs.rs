//! From sets of configurations to one run through them.
//!
//! A fair cycle is built in the set that the Emerson–Lei fixpoint leaves (see `fixpoints`):
//!
//! 1. Find a bottom component. Take a configuration, and all that it reaches. If all of that leads
//!    back to it, that is one. If not, start again from the part that does not, which is smaller.
//! 2. From any configuration of the component, walk for each node to one of its moves and make it.
//!    If it has none there, walk to where it is disabled.
//! 3. Walk back to the start.
//!
//! Each walk is a shortest path: breadth-first layers forward by images, and then one configuration
//! from each layer, backward by preimages. It costs two such operations for each step, and one to make it.

use super::diagram::{Configurations, Steps};
use super::fixpoints::FairnessConstraint;
use super::rules::Row;
use super::system::System;
use crate::check::support::memory::{Held, List};
use crate::check::support::meter::Cutoff;
use crate::check::{CheckError, Failure};

/// One step of a [`Run`].
pub(super) struct Hop<'a> {
    pub(super) to: Row,
    /// The node that must move if nothing changes.
    pub(super) mover: Option<usize>,
    _row: Held<'a>,
}

/// A counterexample, in numbers.
pub(super) struct Run<'a> {
    pub(super) failure: Failure,
    pub(super) start: Row,
    pub(super) hops: List<'a, Hop<'a>>,
}

impl Run<'_> {
    fn end(&self) -> &Row {
        self.hops.last().map_or(&self.start, |hop| &hop.to)
    }
}

impl<'a> System<'a> {
    /// A run of no steps, if `starts` has any.
    pub(super) fn run_from(
        &self,
        starts: &Configurations<'a>,
        failure: Failure,
    ) -> Option<Run<'a>> {
        Some(Run { failure, start: self.layout.first(starts)?, hops: List::new(self.layout.meter) })
    }

    /// Adds one step into `targets`, which must be possible.
    pub(super) fn step_into(
        &self,
        run: &mut Run<'a>,
        targets: &Configurations<'a>,
    ) -> Result<(), Cutoff> {
        self.step_by(run, &self.steps, None, targets)
    }

    fn step_by(
        &self,
        run: &mut Run<'a>,
        steps: &Steps<'a>,
        mover: Option<usize>,
        targets: &Configurations<'a>,
    ) -> Result<(), Cutoff> {
        let to = self.first(&steps.image(&self.layout.only(run.end())?)?.and(targets)?)?;
        let _row = Held::new(self.layout.meter, size_of_val(&*to))?;
        run.hops.push(Hop { to, mover, _row })
    }

    fn first(&self, set: &Configurations<'a>) -> Result<Row, Cutoff> {
        self.layout.first(set).ok_or(CheckError::Unrepeatable.into())
    }

    /// A fair cycle, if the `set` that [`Self::emerson_lei`] has left is not empty.
    pub(super) fn fair_cycle_in(
        &self,
        set: &Configurations<'a>,
        constraints: &[FairnessConstraint<'a>],
        failure: Failure,
    ) -> Result<Option<Run<'a>>, Cutoff> {
        let component = &self.bottom_component(set)?;
        let Some(mut run) = self.run_from(component, failure) else { return Ok(None) };
        for FairnessConstraint { node, steps } in constraints {
            let has_moved = run.hops.iter().any(|hop| hop.to[*node] != run.start[*node]);
            if has_moved {
                continue;
            }
            let moves = component.and(&steps.preimage(component)?)?;
            if moves.is_empty() {
                self.walk_to(&mut run, &component.minus(&self.enabled[*node])?, component)?;
            } else {
                self.walk_to(&mut run, &moves, component)?;
                self.step_by(&mut run, steps, Some(*node), component)?;
            }
        }
        if run.hops.is_empty() {
            self.step_into(&mut run, component)?;
        }
        let start = self.layout.only(&run.start)?;
        self.walk_to(&mut run, &start, component).map(|()| Some(run))
    }

    /// A strongly connected part of `set` that no step within `set` leaves.
    fn bottom_component(&self, set: &Configurations<'a>) -> Result<Configurations<'a>, Cutoff> {
        let (mut within, mut candidates) = (set.clone(), set.clone());
        while let Some(row) = self.layout.first(&candidates) {
            let start = self.layout.only(&row)?;
            let layers = self.layers(&start, &self.layout.diagrams.empty(), &within)?;
            let reached = layers.iter().try_fold(start.clone(), |all, layer| all.or(layer))?;
            within = reached.minus(&self.can_reach(&start, &reached)?)?;
            if within.is_empty() {
                return Ok(reached);
            }
            // A configuration far from `start` is likeliest to lie in a bottom component.
            for layer in layers.iter().rev() {
                candidates = layer.and(&within)?;
                if !candidates.is_empty() {
                    break;
                }
            }
        }
        Ok(candidates)
    }

    /// Breadth-first layers: what is first reached from `start` in 0 steps, in 1 and so on, until `targets` are.
    fn layers(
        &self,
        start: &Configurations<'a>,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<List<'a, Configurations<'a>>, Cutoff> {
        let (mut layers, mut layer) = (List::new(self.layout.meter), start.clone());
        let mut reached = start.clone();
        while !layer.is_empty() {
            layers.push(layer.clone())?;
            if !layer.and(targets)?.is_empty() {
                break;
            }
            layer = self.steps.image(&layer)?.and(within)?.minus(&reached)?;
            reached = reached.or(&layer)?;
        }
        Ok(layers)
    }

    /// Adds a shortest way to `targets`, which must be within reach.
    fn walk_to(
        &self,
        run: &mut Run<'a>,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<(), Cutoff> {
        let mut layers = self.layers(&self.layout.only(run.end())?, targets, within)?;
        let mut on_the_way = targets.clone();
        for layer in layers.iter_mut().rev() {
            *layer = self.layout.only(&self.first(&layer.and(&on_the_way)?)?)?;
            on_the_way = self.steps.preimage(layer)?;
        }
        layers[1..].iter().try_for_each(|next| self.step_into(run, next))
    }
}
