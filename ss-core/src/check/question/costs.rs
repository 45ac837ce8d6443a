//! Which costs a check is to work out.

use crate::adversary::Cost;

pub(crate) const COSTS: [Cost; 3] = [Cost::Steps, Cost::Moves, Cost::Rounds];

/// Where `cost` stands in [`COSTS`].
pub(crate) fn place_of(cost: Cost) -> usize {
    match cost {
        Cost::Steps => 0,
        Cost::Moves => 1,
        Cost::Rounds => 2,
    }
}

/// The plural of what `cost` counts.
pub(crate) fn unit_of(cost: Cost) -> &'static str {
    ["steps", "moves", "rounds"][place_of(cost)]
}

/// Which figures the user wants.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Asked {
    pub(crate) worst: [bool; 3],
    pub(crate) expected: bool,
}
