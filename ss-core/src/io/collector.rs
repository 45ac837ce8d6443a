//! What all formats share: naming nodes, choosing the weight, merging edges, and the size limit.

use std::collections::{BTreeSet, HashMap};
use std::{format, string::String, string::ToString, vec::Vec};

use super::error::{Place, quoted};
use super::naming::{Naming, look_alikes};
use super::note::{Tally, list_attributes};
use super::text::same_name;
use super::{Decimal, GraphFile, MAX_EXPANSION, Note, ReadError, ReadErrorKind};
use crate::model::network::keep_lightest;
use crate::{Legend, Network, NodeId, Position};

/// The attributes and the columns that the user has named.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'t> {
    pub(super) weight: Option<&'t str>,
    pub(super) ends: Option<[&'t str; 2]>,
    pub(super) names: Option<&'t str>,
}

impl<'t> Wanted<'t> {
    pub(super) fn weight_name(self) -> &'t str {
        self.weight.unwrap_or("weight")
    }
}

pub(super) struct Collector<'t> {
    pub(super) wanted: Wanted<'t>,
    pub(super) is_directed: bool,
    ids: HashMap<String, NodeId>,
    by_value: HashMap<Decimal, NodeId>,
    pub(super) naming: Naming<'t>,
    legend: Legend,
    edges: Vec<(NodeId, NodeId, Decimal)>,
    unweighted: usize,
    numeric_attributes: BTreeSet<String>,
    notes: Vec<Note>,
    limit: usize,
    spent: usize,
}

pub(super) fn parse_weight(value: &str, place: Place<'_>) -> Result<Decimal, ReadError> {
    value.trim().parse().map_err(|error| {
        place.error(ReadErrorKind::Weight, format!("the weight {} {error}", quoted(value)))
    })
}

impl<'t> Collector<'t> {
    pub(super) fn new(text: &str, wanted: Wanted<'t>, notes: Vec<Note>) -> Self {
        Self {
            wanted,
            is_directed: false,
            ids: HashMap::new(),
            by_value: HashMap::new(),
            naming: Naming::new(wanted.names),
            legend: Legend::new(),
            edges: Vec::new(),
            unweighted: 0,
            numeric_attributes: BTreeSet::new(),
            notes,
            limit: MAX_EXPANSION.saturating_add(text.len().saturating_mul(4)),
            spent: 0,
        }
    }

    pub(super) fn remark(&mut self, remark: String) {
        self.notes.push(Note::Remark(remark));
    }

    /// Says what the lines of `tally` were, if it has any.
    pub(super) fn remark_on(&mut self, tally: &Tally<'_>, what: &str) {
        self.notes.extend(tally.were(what).map(Note::Remark));
    }

    /// Accounts for nodes or edges that the text implies without spelling them out.
    pub(super) fn expand_by(&mut self, count: usize, place: Place<'_>) -> Result<(), ReadError> {
        self.spent = self.spent.saturating_add(count);
        if self.spent <= self.limit {
            return Ok(());
        }
        let cause = format!(
            "this makes {} nodes and edges, and the limit for a file of this size is {}",
            self.spent, self.limit
        );
        Err(place.error(ReadErrorKind::Limit, cause))
    }

    pub(super) fn names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.ids.keys().map(String::as_str)
    }

    pub(super) fn find(&self, name: &str) -> Option<NodeId> {
        self.ids.get(name).copied()
    }

    /// The node called `name`, which is added if it is new.
    pub(super) fn node(&mut self, name: &str) -> NodeId {
        self.find(name).unwrap_or_else(|| {
            let id = NodeId(self.ids.len() as u64);
            self.ids.insert(name.into(), id);
            id
        })
    }

    /// Adds those of the nodes `first`, `first + 1`, … that are new.
    pub(super) fn number_nodes(&mut self, first: usize, count: usize) {
        (first..first + count).for_each(|number| _ = self.node(&number.to_string()));
    }

    /// Lets every spelling of the number `name`, such as `01` or `1.0`, stand for `id`. Gives the
    /// node that it stood for already, if any.
    pub(super) fn know_by_value(&mut self, name: &str, id: NodeId) -> Option<NodeId> {
        self.by_value.insert(name.parse().ok()?, id)
    }

    pub(super) fn find_by_value(&self, name: &str) -> Option<NodeId> {
        self.find(name).or_else(|| self.by_value.get(&name.parse().ok()?).copied())
    }

    /// Adds a node, in a format that lists each once.
    pub(super) fn declare(&mut self, name: &str, place: Place<'_>) -> Result<NodeId, ReadError> {
        match self.find(name) {
            Some(_) => Err(place.syntax(format!("two nodes have the id {}", quoted(name)))),
            None => Ok(self.node(name)),
        }
    }

    pub(super) fn declared(&self, name: &str, place: Place<'_>) -> Result<NodeId, ReadError> {
        self.find(name).ok_or_else(|| {
            place.syntax(format!(
                "an edge ends at {}, which is not the id of any node",
                quoted(name)
            ))
        })
    }

    /// Takes the node's name and coordinates from its attributes, if they have any.
    pub(super) fn describe<'a>(
        &mut self,
        id: NodeId,
        attributes: impl Iterator<Item = (&'a str, &'a str)> + Clone,
    ) {
        self.naming.see(id, attributes.clone(), |value| self.ids.get(value) == Some(&id));
        let value = |names: &[&str]| {
            attributes
                .clone()
                .find(|(name, _)| names.iter().any(|known| same_name(name, known)))
                .map(|(_, value)| value)
        };
        let number = |text: &str| {
            text.trim_matches(|c: char| c.is_whitespace() || "![]()".contains(c))
                .parse()
                .ok()
                .filter(|x: &f64| x.is_finite())
        };
        let position = |(x, y)| Some(Position { x: number(x)?, y: number(y)? });
        let joined =
            value(&["pos"]).and_then(|pos| pos.split(',').next().zip(pos.split(',').nth(1)));
        let candidates = [
            value(&["longitude", "lon", "lng"]).zip(value(&["latitude", "lat"])),
            value(&["x"]).zip(value(&["y"])),
            joined,
        ];
        if let Some(position) = candidates.into_iter().flatten().find_map(position) {
            self.legend.set_position(id, position);
        }
    }

    /// Remembers `name` as a possible weight if `value` is a number.
    pub(super) fn see_attribute(&mut self, name: &str, value: &str) {
        if !self.numeric_attributes.contains(name) && value.trim().parse::<Decimal>().is_ok() {
            self.numeric_attributes.insert(name.into());
        }
    }

    /// The weight among an edge's attributes. A name in the very case asked for goes first, and
    /// of repeats the last.
    pub(super) fn weight<'a>(
        &mut self,
        attributes: impl IntoIterator<Item = (&'a str, &'a str)>,
        place: Place<'_>,
    ) -> Result<Option<Decimal>, ReadError> {
        let wanted = self.wanted.weight_name();
        let attributes =
            attributes.into_iter().inspect(|(name, value)| self.see_attribute(name, value));
        let found = attributes
            .filter(|(name, _)| same_name(name, wanted))
            .max_by_key(|&(name, _)| name == wanted);
        found
            .filter(|(_, value)| !value.trim().is_empty())
            .map(|(_, value)| parse_weight(value, place))
            .transpose()
    }

    pub(super) fn edge(&mut self, a: NodeId, b: NodeId, weight: Option<Decimal>) {
        self.unweighted += usize::from(weight.is_none());
        self.edges.push((a, b, weight.unwrap_or_else(|| Decimal::from(1))));
    }

    /// Adds the cells of a matrix that are not zero. A pair of equal opposite cells is one edge.
    pub(super) fn matrix(&mut self, mut cells: Vec<(NodeId, NodeId, Decimal)>) {
        cells.retain(|&(.., weight)| weight != Decimal::default());
        cells.sort_unstable();
        let has_mirror = |&(a, b, weight): &_| cells.binary_search(&(b, a, weight)).is_ok();
        let is_triangle =
            cells.iter().all(|(a, b, _)| a <= b) || cells.iter().all(|(a, b, _)| a >= b);
        self.is_directed |= !is_triangle && !cells.iter().all(has_mirror);
        let is_wanted = same_name(self.wanted.weight_name(), "weight");
        for &(a, b, weight) in cells.iter().filter(|&cell| cell.0 <= cell.1 || !has_mirror(cell)) {
            self.see_attribute("weight", "1");
            self.edge(a, b, Some(weight).filter(|_| is_wanted));
        }
        self.remark("read as a matrix, in which zero and empty cells are no link".into());
    }

    pub(super) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Says so if a header promised another number of edges, as that of a truncated file does.
    pub(super) fn expect_edges(&mut self, promised: usize, found: usize) {
        if promised != found {
            self.remark(format!(
                "the header says {promised} edges, but the file has {found}; is it whole?"
            ));
        }
    }

    pub(super) fn finish(mut self) -> Result<GraphFile, ReadError> {
        let numeric_attributes = Vec::from_iter(core::mem::take(&mut self.numeric_attributes));
        if let Some(attribute) = self
            .wanted
            .weight
            .filter(|_| self.unweighted > 0 && self.unweighted == self.edges.len())
        {
            let cause = format!(
                "no edge has the attribute {}; {}",
                quoted(attribute),
                list_attributes("numeric edge", &numeric_attributes)
            );
            return Err(ReadError::new(ReadErrorKind::Weight, None, cause));
        }
        let (records, loops) =
            (self.edges.len(), self.edges.iter().filter(|(a, b, _)| a == b).count());
        keep_lightest(&mut self.edges);
        let merged = records - loops - self.edges.len();
        let notes = [
            (self.unweighted > 0)
                .then_some(Note::Unweighted { edges: self.unweighted, numeric_attributes }),
            self.is_directed.then_some(Note::IgnoredDirections),
            (merged > 0).then_some(Note::MergedParallel(merged)),
            (loops > 0).then_some(Note::DroppedSelfLoops(loops)),
            (records == 0).then(|| Note::Remark("the file has no edges".into())),
        ];
        self.notes.extend(notes.into_iter().flatten());

        let network = Network::new((0..self.ids.len() as u64).map(NodeId), self.edges);
        let network = network
            .map_err(|error| ReadError::new(ReadErrorKind::Limit, None, error.to_string()))?;
        let mut ids = std::vec![String::new(); self.ids.len()];
        self.ids.into_iter().for_each(|(name, id)| ids[id.0 as usize] = name);
        let names = self.naming.apply(ids, &mut self.notes)?;
        self.notes.extend(look_alikes(&names));
        for (id, name) in (0..).map(NodeId).zip(names) {
            self.legend.set_name(id, name);
        }
        Ok(GraphFile { network, legend: self.legend, notes: self.notes })
    }
}
