//! The measures of a run's length.

/// What makes a run slow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cost {
    /// Its rounds.
    Rounds,
    /// Its steps.
    Steps,
    /// Its moves.
    Moves,
}
