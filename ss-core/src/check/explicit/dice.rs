//! Dice that go through every sequence of draws, as an odometer does.

use std::cell::{Cell, RefCell};
use std::vec::Vec;

use crate::check::question::MAX_OUTCOMES;
use crate::model::dice::Dice;
use crate::model::rng::{mix, scale};

#[derive(Default)]
pub(super) struct EveryDraw {
    /// Each draw's `(value, sides)`.
    wheels: RefCell<Vec<(u32, u32)>>,
    rolled: Cell<usize>,
}

impl EveryDraw {
    /// Whether the rule has drawn at all.
    #[inline]
    pub(super) fn was_rolled(&self) -> bool {
        self.rolled.get() > 0
    }

    /// Whether it has drawn more often than can be followed.
    pub(super) fn is_exhausted(&self) -> bool {
        self.rolled.get() > MAX_OUTCOMES
    }

    pub(super) fn draws(&mut self) -> impl Iterator<Item = u32> {
        self.wheels.get_mut().iter().map(|&(value, _)| value)
    }

    /// The chance of the present sequence.
    pub(super) fn probability(&mut self) -> f64 {
        self.wheels.get_mut().iter().map(|&(_, sides)| 1.0 / f64::from(sides)).product()
    }

    /// Goes to the next sequence, or resets and returns false after the last.
    pub(super) fn advance(&mut self) -> bool {
        self.rolled.set(0);
        let wheels = self.wheels.get_mut();
        while let Some((value, sides)) = wheels.pop() {
            if value + 1 < sides {
                wheels.push((value + 1, sides));
                return true;
            }
        }
        false
    }
}

impl Dice for EveryDraw {
    #[inline]
    fn roll(&self, sides: u32) -> u32 {
        let at = self.rolled.replace(self.rolled.get().saturating_add(1));
        if at >= MAX_OUTCOMES {
            // A rule that draws until it likes the result must get out of its loop to be refused.
            return scale(mix(0, at as u64), sides.into()) as u32;
        }
        let mut wheels = self.wheels.borrow_mut();
        if at == wheels.len() {
            wheels.push((0, sides));
        }
        wheels[at].0
    }
}
