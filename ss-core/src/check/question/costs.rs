//! Which costs a check is to work out.

use crate::model::cost::Cost;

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
#[derive(Clone, Copy, Default)]
pub(crate) struct Asked {
    pub(crate) worst: [bool; 3],
    pub(crate) expected: bool,
    /// Whether the worst steps are left out too, unless `worst` has them.
    pub(crate) is_verdict_only: bool,
}

impl Asked {
    /// Whether the report is to have the worst case in `cost`.
    pub(crate) fn wants(self, cost: Cost) -> bool {
        self.worst[place_of(cost)] || cost == Cost::Steps && !self.is_verdict_only
    }

    /// Whether a figure or a run is asked for that a search does not find on its way.
    #[inline]
    pub(crate) fn needs_more_passes(self) -> bool {
        self.expected || self.worst.contains(&true)
    }
}
