//! Which edge a DOT statement means: in a strict graph, or with the same key, one stated before.

use std::collections::HashMap;
use std::{borrow::Cow, vec::Vec};

use crate::NodeId;
use crate::io::Decimal;
use crate::io::collector::Collector;

/// What a list of attributes does to the weight. It may blank it.
#[derive(Clone, Copy)]
pub(super) enum Setting {
    Untouched,
    To(Option<Decimal>),
}

impl Setting {
    pub(super) fn over(self, before: Option<Decimal>) -> Option<Decimal> {
        match self {
            Self::Untouched => before,
            Self::To(weight) => weight,
        }
    }
}

/// A number for the text of a key, so that a long one is not copied for every edge.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(usize);

#[derive(Default)]
pub(super) struct Edges<'t> {
    is_strict: bool,
    is_directed: bool,
    keys: HashMap<Cow<'t, str>, Key>,
    /// Where the edges that can be stated again stand in `list`.
    places: HashMap<([NodeId; 2], Option<Key>), usize>,
    list: Vec<([NodeId; 2], Option<Decimal>)>,
}

impl<'t> Edges<'t> {
    pub(super) fn new(is_strict: bool, is_directed: bool) -> Self {
        Self { is_strict, is_directed, ..Self::default() }
    }

    pub(super) fn key(&mut self, text: Cow<'t, str>) -> Key {
        let fresh = Key(self.keys.len());
        *self.keys.entry(text).or_insert(fresh)
    }

    /// The `default` applies only to an edge that is new.
    pub(super) fn state(
        &mut self,
        mut ends: [NodeId; 2],
        key: Option<Key>,
        weight: Setting,
        default: Option<Decimal>,
    ) {
        if !self.is_directed {
            ends.sort_unstable();
        }
        let fresh = self.list.len();
        let place = match (self.is_strict, key) {
            (false, None) => fresh,
            (is_strict, key) => {
                *self.places.entry((ends, key.filter(|_| !is_strict))).or_insert(fresh)
            }
        };
        match self.list.get_mut(place) {
            Some((_, before)) => *before = weight.over(*before),
            None => self.list.push((ends, weight.over(default))),
        }
    }

    pub(super) fn finish(self, graph: &mut Collector<'_>) {
        self.list.into_iter().for_each(|([a, b], weight)| graph.edge(a, b, weight));
    }
}
