//! The most expected steps in one component: a Markov decision process, in which the daemon chooses
//! and then the dice fall.
//!
//! A place's value is the largest, over its choices, of 1 plus the mean value of where that leads.
//!
//! A random daemon has one choice at each place: to take each of its decisions with the same chance.
//!
//! 1. Value iteration (Gauss–Seidel) sweeps over the places and raises each value in turn. A sweep
//!    is linear in the links, and few are needed if runs leave the component soon.
//! 2. If the sweeps converge slowly, as in a long random walk, Howard's policy iteration takes over.
//!    It fixes one choice at each place, solves those equations by Gaussian elimination (cubic at
//!    worst), and switches to better choices until there are none.
//!
//! In both, the values only rise, and never pass the true ones but for rounding.

use std::collections::BTreeMap;
use std::{mem, ops::Range};

use crate::check::explicit::region::as_usize;
use crate::check::support::memory::List;
use crate::check::support::meter::{Cutoff, Meter, Work};

/// A relative change that may be no more than a rounding error.
const NOISE: f64 = 4.0 * f64::EPSILON;

/// Sweeps are given up unless this many of them halve the change.
const PATIENCE: usize = 200;

#[derive(Clone, Copy)]
struct Link {
    to: u32,
    chance: f64,
}

/// A place's value under one choice: `steps`, and each link's share of another place's value.
#[derive(Clone)]
struct Equation {
    steps: f64,
    /// The chance of leaving the component. It is kept so that nothing is ever subtracted from 1,
    /// which would lose small chances.
    leaves: f64,
    links: Range<u32>,
}

struct Equations<'a> {
    all: List<'a, Equation>,
    links: List<'a, Link>,
}

impl<'a> Equations<'a> {
    fn new(meter: &'a Meter<'a>) -> Self {
        Self { all: List::new(meter), links: List::new(meter) }
    }

    /// Adds an equation whose links have just been added. What the chances lack of their total
    /// is a loop to the place itself, which is solved for here; the total cancels out.
    fn add(&mut self, steps: f64, leaves: f64) -> Result<(), Cutoff> {
        let links = self.all.last().map_or(0, |last| last.links.end)..self.links.end();
        let own = &mut self.links[as_usize(&links)];
        let moves_on = leaves + own.iter().map(|link| link.chance).sum::<f64>();
        own.iter_mut().for_each(|link| link.chance /= moves_on);
        self.all.push(Equation { steps: steps / moves_on, leaves: leaves / moves_on, links })
    }

    fn links_of(&self, equation: usize) -> &[Link] {
        &self.links[as_usize(&self.all[equation].links)]
    }

    fn value(&self, equation: usize, values: &[f64]) -> f64 {
        let shares =
            self.links_of(equation).iter().map(|link| link.chance * values[link.to as usize]);
        self.all[equation].steps + shares.sum::<f64>()
    }
}

/// Built place by place, and each place choice by choice.
pub(super) struct Chain<'a> {
    meter: &'a Meter<'a>,
    equations: Equations<'a>,
    /// For each place, its equations.
    choices: List<'a, Range<u32>>,
    values: List<'a, f64>,
    /// Of the choice being built: the expected steps after leaving, and the chance of that.
    exits: (f64, f64),
}

impl<'a> Chain<'a> {
    pub(super) fn new(meter: &'a Meter<'a>) -> Self {
        let (equations, choices, values) =
            (Equations::new(meter), List::new(meter), List::new(meter));
        Self { meter, equations, choices, values, exits: (0.0, 0.0) }
    }

    pub(super) fn clear(&mut self) {
        self.equations.all.truncate(0);
        self.equations.links.truncate(0);
        self.choices.truncate(0);
        self.values.truncate(0);
    }

    pub(super) fn add_link(&mut self, to: u32, chance: f64) -> Result<(), Cutoff> {
        if to == self.choices.end() {
            Ok(())
        } else {
            self.equations.links.push(Link { to, chance })
        }
    }

    pub(super) fn add_exit(&mut self, steps_left: f64, chance: f64) {
        self.exits = (self.exits.0 + chance * steps_left, self.exits.1 + chance);
    }

    /// Ends a choice that is a fair draw among some `decisions`, the chances of each adding up to 1.
    pub(super) fn end_choice(&mut self, decisions: u32) -> Result<(), Cutoff> {
        let (later, leaves) = mem::take(&mut self.exits);
        self.equations.add(f64::from(decisions) + later, leaves)
    }

    pub(super) fn end_place(&mut self) -> Result<(), Cutoff> {
        let first = self.choices.last().map_or(0, |last| last.end);
        self.choices.push(first..self.equations.all.end())?;
        self.values.push(0.0)
    }

    /// The value of each place. Some are not finite if they overflow.
    pub(super) fn solve(&mut self) -> Result<&[f64], Cutoff> {
        if !self.settles_by_sweeps()? {
            self.improve_choices()?;
        }
        Ok(&self.values)
    }

    /// The value of the daemon's best choice at `place`, and that choice.
    fn best(&self, place: usize) -> (f64, usize) {
        let choices = as_usize(&self.choices[place]);
        let valued = choices.map(|choice| (self.equations.value(choice, &self.values), choice));
        valued.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::NAN, 0))
    }

    fn sweep_work(&self) -> Result<(), Cutoff> {
        self.meter.work((self.equations.all.len() + self.equations.links.len()) as Work)
    }

    fn settles_by_sweeps(&mut self) -> Result<bool, Cutoff> {
        let mut earlier_change = f64::INFINITY;
        loop {
            let mut change = 0.0_f64;
            for _ in 0..PATIENCE {
                self.sweep_work()?;
                change = 0.0;
                for place in 0..self.values.len() {
                    let (value, _) = self.best(place);
                    change = change.max(1.0 - mem::replace(&mut self.values[place], value) / value);
                }
                if change <= NOISE || self.values.len() == 1 {
                    return Ok(true);
                }
            }
            if change > mem::replace(&mut earlier_change, change) / 2.0 {
                return Ok(false);
            }
        }
    }

    fn improve_choices(&mut self) -> Result<(), Cutoff> {
        let mut chosen = List::new(self.meter);
        (0..self.values.len()).try_for_each(|place| chosen.push(self.best(place).1))?;
        let mut earlier_total = 0.0;
        loop {
            self.eliminate(&chosen)?;
            self.sweep_work()?;
            let mut has_improved = false;
            for (place, choice) in chosen.iter_mut().enumerate() {
                let (value, best) = self.best(place);
                if value > self.equations.value(*choice, &self.values) * (1.0 + NOISE) {
                    (*choice, has_improved) = (best, true);
                }
            }
            // Rounding errors could make two equal choices take turns for ever.
            let total: f64 = self.values.iter().map(|value| value.ln()).sum();
            if !(has_improved && total > mem::replace(&mut earlier_total, total)) {
                return Ok(());
            }
        }
    }

    /// Solves the `chosen` equations, by rewriting each in terms of later places only.
    fn eliminate(&mut self, chosen: &[usize]) -> Result<(), Cutoff> {
        let mut solved = Equations::new(self.meter);
        for (&choice, place) in chosen.iter().zip(0..) {
            let Equation { mut steps, mut leaves, .. } = self.equations.all[choice];
            let mut chances = BTreeMap::new();
            for link in self.equations.links_of(choice) {
                *chances.entry(link.to).or_insert(0.0) += link.chance;
            }
            while let Some((to, chance)) = chances.pop_first() {
                if to > place {
                    solved.links.push(Link { to, chance })?;
                } else if to < place {
                    let (earlier, links) = (&solved.all[to as usize], solved.links_of(to as usize));
                    self.meter.work(8 * (1 + links.len() as Work))?;
                    (steps, leaves) =
                        (steps + chance * earlier.steps, leaves + chance * earlier.leaves);
                    for link in links {
                        *chances.entry(link.to).or_default() += chance * link.chance;
                    }
                }
            }
            solved.add(steps, leaves)?;
        }
        for place in (0..chosen.len()).rev() {
            self.values[place] = solved.value(place, &self.values);
        }
        Ok(())
    }
}
