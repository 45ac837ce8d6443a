//! The graph under construction. Every parser hands its nodes and edges to a [`GraphBuilder`], so
//! that all formats name nodes, pick weights, merge edges and limit their size in the same way.
//!
//! A node has an *id*, by which the file refers to it, and an index, which counts the nodes in the
//! order in which the file first mentions them. Its *name* is its id, unless `naming` finds another.
//!
//! Adding a node or an edge takes expected constant time, and `finish` sorts the edges once.

use std::cmp::Ordering;
use std::collections::{BTreeSet, HashMap};

use crate::error::{Place, quoted};
use crate::graph::NodeIndex;
use crate::limits::{MAX_COUNT, MAX_EXPANSION};
use crate::naming::{Naming, look_alikes};
use crate::note::{LineTally, list_attributes};
use crate::numbers::parse_weight;
use crate::settings::{Settings, Zero};
use crate::text::{find_attribute, same_name};
use crate::{Decimal, Edge, Graph, GraphFile, Node, Note, Position, ReadError, ReadErrorKind};

/// A cell of a matrix: its row, its column and its value.
pub(crate) type Cell = (NodeIndex, NodeIndex, Decimal);

#[derive(Default)]
pub(crate) struct GraphBuilder<'t> {
    pub(crate) settings: Settings<'t>,
    pub(crate) is_directed: bool,
    pub(crate) naming: Naming<'t>,
    by_id: HashMap<String, NodeIndex>,
    /// The nodes whose ids are numbers, in formats where `01` and `1.0` both mean `1`.
    by_value: HashMap<Decimal, NodeIndex>,
    positions: Vec<(NodeIndex, Position)>,
    edges: Vec<Edge>,
    unweighted_edges: usize,
    /// The edge attributes that could serve as the weight, for messages.
    numeric_attributes: BTreeSet<String>,
    pub(crate) notes: Vec<Note>,
    /// How many nodes and edges the text implies without spelling them out, and how many it may.
    implied: usize,
    max_implied: usize,
}

impl<'t> GraphBuilder<'t> {
    pub(crate) fn new(text: &str, settings: Settings<'t>, notes: Vec<Note>) -> Self {
        let max_implied = MAX_EXPANSION.saturating_add(text.len().saturating_mul(4));
        Self { settings, naming: Naming::new(settings), notes, max_implied, ..Self::default() }
    }

    /// Leaves a note for the user.
    pub(crate) fn remark(&mut self, remark: String) {
        self.notes.push(Note::Remark(remark));
    }

    /// Leaves the note "line 3 was `what`", if `lines` has any.
    pub(crate) fn remark_on(&mut self, lines: &LineTally<'_>, what: &str) {
        self.notes.extend(lines.were(what).map(Note::Remark));
    }

    /// Counts nodes or edges that the text implies without spelling them out, as `*Vertices 1000`
    /// does. Call it before making them: it fails if they exceed the limit.
    pub(crate) fn count_implied(
        &mut self,
        count: usize,
        place: Place<'_>,
    ) -> Result<(), ReadError> {
        self.implied = self.implied.saturating_add(count);
        if self.implied <= self.max_implied {
            return Ok(());
        }
        let cause = format!(
            "this makes {} nodes and edges, and the limit for a file of this size is {}",
            self.implied, self.max_implied
        );
        Err(place.error(ReadErrorKind::Limit, cause))
    }

    pub(crate) fn node_count(&self) -> usize {
        self.by_id.len()
    }

    /// The ids so far, in no order.
    pub(crate) fn ids(&self) -> impl Iterator<Item = &str> {
        self.by_id.keys().map(String::as_str)
    }

    fn find(&self, id: &str) -> Option<NodeIndex> {
        self.by_id.get(id).copied()
    }

    /// The node with this id, which is added if it is new.
    pub(crate) fn node(&mut self, id: &str) -> NodeIndex {
        self.find(id).unwrap_or_else(|| {
            let node = NodeIndex(self.by_id.len());
            self.by_id.insert(id.into(), node);
            node
        })
    }

    /// Adds those of the `count` nodes `first`, `first + 1`, … that are new.
    pub(crate) fn number_nodes(&mut self, first: usize, count: usize) {
        for number in first..first + count {
            self.node(&number.to_string());
        }
    }

    /// Adds a node, in a format that lists each once.
    pub(crate) fn declare(&mut self, id: &str, place: Place<'_>) -> Result<NodeIndex, ReadError> {
        match self.find(id) {
            Some(_) => Err(place.syntax(format!("two nodes have the id {}", quoted(id)))),
            None => Ok(self.node(id)),
        }
    }

    /// The node at the end of an edge, in a format that lists its nodes.
    pub(crate) fn declared(&self, id: &str, place: Place<'_>) -> Result<NodeIndex, ReadError> {
        self.find(id).ok_or_else(|| {
            place.syntax(format!("an edge ends at {}, which is not the id of any node", quoted(id)))
        })
    }

    /// If `id` is a number, lets `find_by_value` find `node` under every spelling of that number.
    /// Returns the node that had this number before, if any.
    pub(crate) fn register_value(&mut self, id: &str, node: NodeIndex) -> Option<NodeIndex> {
        self.by_value.insert(id.parse().ok()?, node)
    }

    pub(crate) fn find_by_value(&self, id: &str) -> Option<NodeIndex> {
        self.find(id).or_else(|| self.by_value.get(&id.parse().ok()?).copied())
    }

    /// Takes the node's name and coordinates from its attributes, if they have any.
    pub(crate) fn describe(&mut self, node: NodeIndex, attributes: &[(&str, &str)]) {
        self.naming.describe(node, attributes, &|value| self.by_id.get(value) == Some(&node));
        self.positions.extend(position(attributes).map(|position| (node, position)));
    }

    /// Remembers the edge attribute `name` as a possible weight, if `value` is a number.
    pub(crate) fn note_if_numeric(&mut self, name: &str, value: &str) {
        if !self.numeric_attributes.contains(name) && value.trim().parse::<Decimal>().is_ok() {
            self.numeric_attributes.insert(name.into());
        }
    }

    /// The weight among an edge's attributes; `None` if it is missing or empty.
    pub(crate) fn weight(
        &mut self,
        attributes: &[(&str, &str)],
        place: Place<'_>,
    ) -> Result<Option<Decimal>, ReadError> {
        for (name, value) in attributes {
            self.note_if_numeric(name, value);
        }
        match find_attribute(attributes.iter().copied(), self.settings.weight_name()) {
            Some(value) if !value.trim().is_empty() => parse_weight(value, place).map(Some),
            _ => Ok(None),
        }
    }

    /// Adds an edge. Without a weight it counts 1.
    pub(crate) fn edge(&mut self, a: NodeIndex, b: NodeIndex, weight: Option<Decimal>) {
        self.unweighted_edges += usize::from(weight.is_none());
        self.edges.push(Edge::new([a.0, b.0], weight.unwrap_or_else(|| Decimal::from(1))));
    }

    /// Adds the edges of a matrix, given its cells that are not blank. Two equal cells that mirror
    /// each other across the diagonal are one edge.
    pub(crate) fn matrix(&mut self, mut cells: Vec<Cell>) {
        drop_filler_zeros(&mut cells);
        self.apply_meaning_of_zero(&mut cells);
        let is_negative =
            |&&(row, column, value): &&Cell| row != column && value < Decimal::default();
        if let Some((.., value)) = cells.iter().find(is_negative) {
            self.remark(format!(
                "negative cells, such as {value}, were read as links; if they mean no link, leave them empty"
            ));
        }

        cells.sort_unstable();
        let has_mirror = find_mirrors(&cells);
        let is_triangle =
            cells.iter().all(|(a, b, _)| a <= b) || cells.iter().all(|(a, b, _)| a >= b);
        self.is_directed |= !is_triangle && has_mirror.contains(&false);

        // The cells are the attribute `weight`. If the user asks for another, no edge has it.
        let are_weights = same_name(self.settings.weight_name(), "weight");
        if !cells.is_empty() {
            self.numeric_attributes.insert("weight".into());
        }
        for (&(row, column, value), has_mirror) in cells.iter().zip(has_mirror) {
            if row <= column || !has_mirror {
                self.edge(row, column, are_weights.then_some(value));
            }
        }
    }

    /// Removes the zeros unless they are links, and leaves a note on how they were read.
    fn apply_meaning_of_zero(&mut self, cells: &mut Vec<Cell>) {
        if self.settings.zero == Some(Zero::Link) {
            return self.remark("read as a matrix, in which empty cells are no link".into());
        }
        let with_zeros = cells.len();
        cells.retain(|&(.., value)| value != Decimal::default());
        let mut remark =
            String::from("read as a matrix, in which zero and empty cells are no link");
        if cells.len() < with_zeros && self.settings.zero.is_none() {
            let setting = self.settings.spelling.of_variant("zero", "link", "Zero::Link");
            remark +=
                &format!("; if a zero is a distance, as between identical samples, use {setting}");
        }
        self.remark(remark);
    }

    /// The edges so far, with self-loops and parallel ones.
    pub(crate) fn edge_count(&self) -> usize {
        self.edges.len()
    }

    /// Leaves a note if a header promised another number of edges, as that of a truncated file does.
    pub(crate) fn expect_edges(&mut self, promised: usize, found: usize) {
        if promised != found {
            self.remark(format!(
                "the header says {promised} edges, but the file has {found}; is it whole?"
            ));
        }
    }

    pub(crate) fn finish(mut self) -> Result<GraphFile, ReadError> {
        self.check_weights()?;
        self.simplify_edges();
        if self.node_count().max(self.edges.len()) > MAX_COUNT {
            let cause = format!("a graph may have {MAX_COUNT} nodes and as many edges");
            return Err(ReadError::new(ReadErrorKind::Limit, cause));
        }

        let mut ids = vec![String::new(); self.by_id.len()];
        for (id, node) in self.by_id {
            ids[node.0] = id;
        }
        let names = self.naming.finish(ids, &mut self.notes)?;
        self.notes.extend(look_alikes(&names));
        let mut nodes = Vec::from_iter(names.into_iter().map(Node::new));
        for (node, position) in self.positions {
            nodes[node.0].position = Some(position);
        }
        Ok(GraphFile { graph: Graph::new(nodes, self.edges), notes: self.notes })
    }

    /// Edges without a weight get a note. It is an error if the user named an attribute that no
    /// edge has.
    fn check_weights(&mut self) -> Result<(), ReadError> {
        if self.unweighted_edges == 0 {
            return Ok(());
        }
        let numeric_attributes = Vec::from_iter(std::mem::take(&mut self.numeric_attributes));
        if let Some(attribute) = self.settings.weight
            && self.unweighted_edges == self.edges.len()
        {
            let cause = format!(
                "no edge has the attribute {}; {}",
                quoted(attribute),
                list_attributes("numeric edge", &numeric_attributes)
            );
            return Err(ReadError::new(ReadErrorKind::Weight, cause));
        }
        self.notes.push(Note::Unweighted { edges: self.unweighted_edges, numeric_attributes });
        Ok(())
    }

    /// Makes the graph simple and undirected, and leaves a note for each kind of change.
    fn simplify_edges(&mut self) {
        let given = self.edges.len();
        self.edges.retain(|edge| edge.ends[0] != edge.ends[1]);
        let self_loops = given - self.edges.len();

        // Sorting puts parallel edges side by side, the lightest first.
        self.edges.iter_mut().for_each(|edge| edge.ends.sort_unstable());
        self.edges.sort_unstable();
        self.edges.dedup_by_key(|edge| edge.ends);
        let merged = given - self_loops - self.edges.len();

        let notes = [
            self.is_directed.then_some(Note::IgnoredDirections),
            (merged > 0).then_some(Note::MergedParallel(merged)),
            (self_loops > 0).then_some(Note::DroppedSelfLoops(self_loops)),
            (given == 0).then(|| Note::Remark("the file has no edges".into())),
        ];
        self.notes.extend(notes.into_iter().flatten());
    }
}

/// For each of the sorted `cells`, whether an equal one stands opposite it across the diagonal.
///
/// The mirror of `(a, b)` is in row `b`. As `a` only rises, each row is searched from left to right
/// and never again, so one cursor for each row makes this linear in the cells and the rows.
fn find_mirrors(cells: &[Cell]) -> Vec<bool> {
    let rows = cells.last().map_or(0, |(row, ..)| row.0 + 1);
    let mut cursors = vec![cells.len(); rows];
    for (place, (row, ..)) in cells.iter().enumerate().rev() {
        cursors[row.0] = place;
    }
    let has_mirror = |&(row, column, value): &Cell| {
        let mirror = (column, row, value);
        let Some(cursor) = cursors.get_mut(column.0) else { return false };
        while cells.get(*cursor).is_some_and(|cell| *cell < mirror) {
            *cursor += 1;
        }
        cells.get(*cursor) == Some(&mirror)
    };
    cells.iter().map(has_mirror).collect()
}

/// Removes the zeros that cannot be links: those on the diagonal, and those that fill the unused
/// triangle of a matrix whose other values all stand on one side of the diagonal.
fn drop_filler_zeros(cells: &mut Vec<Cell>) {
    let is_zero = |value| value == Decimal::default();
    let uses = |side| {
        cells.iter().any(|&(row, column, value)| row.cmp(&column) == side && !is_zero(value))
    };
    let (uses_upper, uses_lower) = (uses(Ordering::Less), uses(Ordering::Greater));
    cells.retain(|&(row, column, value)| match row.cmp(&column) {
        _ if !is_zero(value) => true,
        Ordering::Equal => false,
        Ordering::Less => uses_upper || !uses_lower,
        Ordering::Greater => uses_lower || !uses_upper,
    });
}

/// The coordinates among a node's attributes: a longitude and a latitude, else `x` and `y`, else
/// `pos`, which holds both with a comma between them.
fn position(attributes: &[(&str, &str)]) -> Option<Position> {
    let value = |names: &[&str]| {
        let is_wanted = |name| names.iter().any(|known| same_name(name, known));
        attributes.iter().find(|(name, _)| is_wanted(name)).map(|&(_, value)| value)
    };
    let geographic = value(&["longitude", "lon", "lng"]).zip(value(&["latitude", "lat"]));
    let plane = value(&["x"]).zip(value(&["y"]));
    let joined = value(&["pos"]).and_then(|pos| {
        let mut parts = pos.split(',');
        parts.next().zip(parts.next())
    });
    let mut candidates = [geographic, plane, joined].into_iter().flatten();
    candidates.find_map(|(x, y)| Some(Position { x: coordinate(x)?, y: coordinate(y)? }))
}

/// A finite number, without the brackets of a Python tuple or the `!` that pins a node in Graphviz.
fn coordinate(text: &str) -> Option<f64> {
    let number = text.trim_matches(|c: char| c.is_whitespace() || "![]()".contains(c));
    number.parse().ok().filter(|number: &f64| number.is_finite())
}
