use core::cell::Cell;

use crate::NodeId;
use crate::model::rng::{mix, scale};

/// Where a view's random draws come from.
pub(crate) trait Dice {
    /// A number in `0..sides`; `sides` is at least 1.
    fn roll(&self, sides: u32) -> u32;
}

impl<D: Dice + ?Sized> Dice for &D {
    #[inline]
    fn roll(&self, sides: u32) -> u32 {
        D::roll(self, sides)
    }
}

/// For looking at guards and predicates, which do not depend on chance.
pub(crate) struct NoDice;

impl Dice for NoDice {
    #[inline]
    fn roll(&self, _sides: u32) -> u32 {
        0
    }
}

/// Draws that depend only on the seed, the node and how often it has moved, so that a run is
/// the same however often, and on whichever worker, a node is evaluated.
pub(crate) struct SeededDice {
    seed: u64,
    id: NodeId,
    moves_made: u32,
    rolled: Cell<u32>,
}

impl SeededDice {
    #[inline]
    pub(crate) fn new(seed: u64, id: NodeId, moves_made: u32) -> Self {
        Self { seed, id, moves_made, rolled: Cell::new(0) }
    }

    /// Which of `count` enabled moves the node makes when the daemon leaves that open.
    #[inline]
    pub(crate) fn choose_move(&self, count: usize) -> usize {
        if count <= 1 { 0 } else { scale(self.bits(u32::MAX), count as u64) as usize }
    }

    fn bits(&self, roll: u32) -> u64 {
        mix(mix(self.seed, self.id.0), u64::from(self.moves_made) << 32 | u64::from(roll))
    }
}

impl Dice for SeededDice {
    fn roll(&self, sides: u32) -> u32 {
        let roll = self.rolled.replace(self.rolled.get().wrapping_add(1));
        scale(self.bits(roll), sides.into()) as u32
    }
}

/// Plays back given draws, then zeros.
pub(crate) struct ScriptedDice<'a>(Cell<&'a [u32]>);

impl<'a> ScriptedDice<'a> {
    pub(crate) fn new(draws: &'a [u32]) -> Self {
        Self(Cell::new(draws))
    }
}

impl Dice for ScriptedDice<'_> {
    fn roll(&self, sides: u32) -> u32 {
        let Some((draw, rest)) = self.0.get().split_first() else { return 0 };
        self.0.set(rest);
        draw % sides
    }
}
