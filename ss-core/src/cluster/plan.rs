//! The settings of a run that concern all workers.

use std::boxed::Box;

use super::fingerprint::Fingerprint;
use crate::{Algorithm, NodeId};

type Condition<S> = dyn Fn(NodeId, &S) -> bool + Send + Sync;

/// What all workers must agree on.
pub(super) struct Plan<A: Algorithm> {
    pub(super) algorithm: A,
    pub(super) seed: u64,
    pub(super) max_rounds: u64,
    pub(super) condition: Option<Box<Condition<A::State>>>,
    pub(super) gather: bool,
    /// The fingerprint of what all processes must have read alike.
    pub(super) input: Option<Fingerprint>,
    /// Takes the fingerprint of a weight, if weights are compared.
    pub(super) weight_fingerprint: Option<fn(&A::Weight) -> Fingerprint>,
}

impl<A: Algorithm> Plan<A> {
    /// Whether there is a condition for stopping, and this node meets it.
    pub(super) fn is_met(&self, id: NodeId, state: &A::State) -> bool {
        self.condition.as_ref().is_some_and(|condition| condition(id, state))
    }
}
