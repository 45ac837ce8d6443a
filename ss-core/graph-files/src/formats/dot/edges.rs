//! The edges of a DOT graph. Stating an edge again makes a parallel one, unless the graph is `strict`
//! or both statements have the same `key`. Then the second statement updates the first edge.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::Decimal;
use crate::builder::GraphBuilder;
use crate::graph::NodeIndex;

/// What a list of attributes does to the weight. `weight=""` sets it to `None`.
#[derive(Clone, Copy)]
pub(super) enum WeightChange {
    Untouched,
    To(Option<Decimal>),
}

impl WeightChange {
    pub(super) fn applied_to(self, before: Option<Decimal>) -> Option<Decimal> {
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
    places: HashMap<([NodeIndex; 2], Option<Key>), usize>,
    list: Vec<([NodeIndex; 2], Option<Decimal>)>,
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
    pub(super) fn add_or_update(
        &mut self,
        mut ends: [NodeIndex; 2],
        key: Option<Key>,
        weight: WeightChange,
        default: Option<Decimal>,
    ) {
        if !self.is_directed {
            ends.sort_unstable();
        }
        let fresh = self.list.len();
        let place = match (self.is_strict, key) {
            (true, _) => *self.places.entry((ends, None)).or_insert(fresh),
            (false, Some(_)) => *self.places.entry((ends, key)).or_insert(fresh),
            (false, None) => fresh,
        };
        match self.list.get_mut(place) {
            Some((_, before)) => *before = weight.applied_to(*before),
            None => self.list.push((ends, weight.applied_to(default))),
        }
    }

    pub(super) fn finish(self, graph: &mut GraphBuilder<'_>) {
        self.list.into_iter().for_each(|([a, b], weight)| graph.edge(a, b, weight));
    }
}
