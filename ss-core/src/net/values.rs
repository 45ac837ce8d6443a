//! The typed half of a node: its state, its weights and its copies, and their form as a payload.

use alloc::vec::Vec;
use core::cmp::Ordering;

use serde::{Serialize, de::DeserializeOwned};

use super::endpoint::Payloads;
use super::link::Link;
use super::{LinkProblem, wire};
use crate::Neighbor;

pub(super) struct Values<S, W> {
    pub(super) state: S,
    /// One for each of the endpoint's links, in the same order.
    pub(super) links: Vec<LinkValues<S, W>>,
    pub(super) agreement: Option<Agreement<W>>,
}

pub(super) struct LinkValues<S, W> {
    /// The weight that the host has given.
    pub(super) weight: W,
    /// What was last accepted from the neighbour. It counts only while the link is up.
    pub(super) copy: Option<Received<S, W>>,
}

/// A decoded payload.
pub(super) struct Received<S, W> {
    pub(super) state: S,
    /// The sender's weight of the link, if the two ends agree on weights.
    pub(super) weight: Option<W>,
}

/// How to write, read and compare weights. These are function pointers so that only the nodes
/// that agree on weights need the bounds.
pub(super) struct Agreement<W> {
    append: fn(&W, Vec<u8>) -> Option<Vec<u8>>,
    take: fn(&[u8]) -> Taken<'_, W>,
    compare: fn(&W, &W) -> Ordering,
}

type Taken<'a, W> = Result<(W, &'a [u8]), LinkProblem>;

impl<W: Ord + Serialize + DeserializeOwned> Agreement<W> {
    pub(super) fn new() -> Self {
        Self { append: wire::append, take: wire::take, compare: Ord::cmp }
    }
}

impl<S, W> Values<S, W> {
    /// Changes the weight of the link `at`, and says whether the neighbour must be told.
    pub(super) fn set_weight(&mut self, at: usize, weight: W) -> bool {
        let old = core::mem::replace(&mut self.links[at].weight, weight);
        let new = &self.links[at].weight;
        self.agreement.as_ref().is_some_and(|agreement| (agreement.compare)(&old, new).is_ne())
    }

    /// The copies on those of the endpoint's `links` that are up.
    pub(super) fn neighbors<'a>(
        &'a self,
        links: &'a [Link],
    ) -> impl Iterator<Item = Neighbor<'a, S, W>> {
        links.iter().zip(&self.links).filter_map(|(link, values)| match &values.copy {
            Some(copy) if link.is_up => {
                Some(Neighbor::new(link.id, &copy.state, self.agreed_weight(values)))
            }
            _ => None,
        })
    }

    /// The weight that the rules see on a link that is up: under agreement, the larger of the two.
    pub(super) fn agreed_weight<'a>(&self, link: &'a LinkValues<S, W>) -> &'a W {
        match (&self.agreement, &link.copy) {
            (Some(agreement), Some(Received { weight: Some(theirs), .. }))
                if (agreement.compare)(theirs, &link.weight).is_gt() =>
            {
                theirs
            }
            _ => &link.weight,
        }
    }
}

impl<S: Serialize + DeserializeOwned, W> Values<S, W> {
    /// The weight if the ends agree on weights, and then the state.
    pub(super) fn payload(&self, weight: &W, state: &S) -> Option<Vec<u8>> {
        let mut bytes = Vec::with_capacity(64);
        if let Some(agreement) = &self.agreement {
            bytes = (agreement.append)(weight, bytes)?;
        }
        wire::append(state, bytes)
    }

    fn decode(&self, payload: &[u8]) -> Result<Received<S, W>, LinkProblem> {
        let (weight, rest) = match &self.agreement {
            Some(agreement) => {
                let (weight, rest) = (agreement.take)(payload)?;
                (Some(weight), rest)
            }
            None => (None, payload),
        };
        match wire::take(rest)? {
            (state, []) => Ok(Received { state, weight }),
            _ => Err(LinkProblem::UnreadableState),
        }
    }
}

impl<S: PartialEq + Serialize + DeserializeOwned, W> Payloads for Values<S, W> {
    fn encode(&self, at: usize) -> Option<Vec<u8>> {
        self.payload(&self.links[at].weight, &self.state)
    }

    fn check(&self, payload: &[u8]) -> Result<(), LinkProblem> {
        self.decode(payload).map(drop)
    }

    fn store(&mut self, at: usize, payload: &[u8]) -> Result<bool, LinkProblem> {
        let new = self.decode(payload)?;
        let copy = &mut self.links[at].copy;
        let is_same_state = copy.as_ref().is_some_and(|old| old.state == new.state);
        // Any weight counts as a change: evaluating the rules in vain costs little.
        let may_differ = !is_same_state || new.weight.is_some();
        *copy = Some(new);
        Ok(may_differ)
    }
}
