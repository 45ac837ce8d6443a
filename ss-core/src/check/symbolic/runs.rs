//! From sets of configurations to one run through them.

use super::diagram::{Configurations, Steps};
use super::fixpoints::Duty;
use super::system::System;
use super::table::Row;
use crate::check::support::memory::{Held, List};
use crate::check::support::meter::Stop;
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
    ) -> Result<(), Stop> {
        self.step_by(run, &self.steps, None, targets)
    }

    fn step_by(
        &self,
        run: &mut Run<'a>,
        steps: &Steps<'a>,
        mover: Option<usize>,
        targets: &Configurations<'a>,
    ) -> Result<(), Stop> {
        let to = self.first(&steps.after(&self.layout.only(run.end())?)?.and(targets)?)?;
        let _row = Held::new(self.layout.meter, size_of_val(&*to))?;
        run.hops.push(Hop { to, mover, _row })
    }

    fn first(&self, set: &Configurations<'a>) -> Result<Row, Stop> {
        self.layout.first(set).ok_or(CheckError::Unrepeatable.into())
    }

    /// A fair cycle, if the [`fairly_endless`](Self::fairly_endless) `set` is not empty.
    pub(super) fn cycle(
        &self,
        set: &Configurations<'a>,
        duties: &[Duty<'a>],
        failure: Failure,
    ) -> Result<Option<Run<'a>>, Stop> {
        let trap = &self.trap(set)?;
        let Some(mut run) = self.run_from(trap, failure) else { return Ok(None) };
        for Duty { node, steps } in duties {
            if run.hops.iter().any(|hop| hop.to[*node] != run.start[*node]) {
                continue;
            }
            let moves = trap.and(&steps.before(trap)?)?;
            if moves.is_empty() {
                self.walk_to(&mut run, &trap.minus(&self.enabled[*node])?, trap)?;
            } else {
                self.walk_to(&mut run, &moves, trap)?;
                self.step_by(&mut run, steps, Some(*node), trap)?;
            }
        }
        if run.hops.is_empty() {
            self.step_into(&mut run, trap)?;
        }
        let start = self.layout.only(&run.start)?;
        self.walk_to(&mut run, &start, trap).map(|()| Some(run))
    }

    /// A strongly connected part of `set` that no step within `set` leaves.
    fn trap(&self, set: &Configurations<'a>) -> Result<Configurations<'a>, Stop> {
        let (mut within, mut candidates) = (set.clone(), set.clone());
        while let Some(row) = self.layout.first(&candidates) {
            let start = self.layout.only(&row)?;
            let waves = self.waves(&start, &self.layout.diagrams.empty(), &within)?;
            let reached = waves.iter().try_fold(start.clone(), |all, wave| all.or(wave))?;
            within = reached.minus(&self.leading_to(&start, &reached)?)?;
            if within.is_empty() {
                return Ok(reached);
            }
            // The further away, the nearer to a trap.
            for wave in waves.iter().rev() {
                candidates = wave.and(&within)?;
                if !candidates.is_empty() {
                    break;
                }
            }
        }
        Ok(candidates)
    }

    /// What is first reached from `start` in 0 steps, in 1 and so on, until `targets` are.
    fn waves(
        &self,
        start: &Configurations<'a>,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<List<'a, Configurations<'a>>, Stop> {
        let (mut waves, mut wave) = (List::new(self.layout.meter), start.clone());
        let mut reached = start.clone();
        while !wave.is_empty() {
            waves.push(wave.clone())?;
            if !wave.and(targets)?.is_empty() {
                break;
            }
            wave = self.steps.after(&wave)?.and(within)?.minus(&reached)?;
            reached = reached.or(&wave)?;
        }
        Ok(waves)
    }

    /// Adds a shortest way to `targets`, which must be within reach.
    fn walk_to(
        &self,
        run: &mut Run<'a>,
        targets: &Configurations<'a>,
        within: &Configurations<'a>,
    ) -> Result<(), Stop> {
        let mut waves = self.waves(&self.layout.only(run.end())?, targets, within)?;
        let mut on_the_way = targets.clone();
        for wave in waves.iter_mut().rev() {
            *wave = self.layout.only(&self.first(&wave.and(&on_the_way)?)?)?;
            on_the_way = self.steps.before(wave)?;
        }
        waves[1..].iter().try_for_each(|next| self.step_into(run, next))
    }
}
