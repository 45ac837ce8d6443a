//! The global part of legitimacy, as the engines ask it.

use crate::{Configuration, Legitimacy};

/// [`Legitimacy::holds`], without any look at the future that the algorithm leaves to the checker.
#[inline]
pub(crate) fn holds_now<A: Legitimacy>(
    algorithm: &A,
    reference: &A::Reference,
    all: Configuration<'_, A::State, A::Weight>,
) -> bool {
    match algorithm.goal_that_must_last() {
        Some(goal) => goal(algorithm, all),
        None => algorithm.holds(reference, all),
    }
}
