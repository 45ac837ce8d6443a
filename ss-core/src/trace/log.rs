//! The part of recording that does not depend on the algorithm's types, and so is compiled once.

use std::collections::HashMap;
use std::fmt::Debug;
use std::{string::String, string::ToString, vec::Vec};

use super::data::{Document, FORMAT, Frame, PlacedNode, Update, VERSION};
use super::{Sketch, Trace, TraceError, layout};
use crate::fields::fields;
use crate::model::rng::mix;
use crate::sim::Statistics;
use crate::{Legend, NodeId, Position, Rule};

/// A trace in the making, with the indices that find what its tables already hold.
pub(super) struct Log {
    pub(super) document: Document,
    /// The most nodes, links and moves to record, and how many the run has had.
    pub(super) limit: usize,
    pub(super) size: usize,
    /// The steps and faults of the run at the last frame.
    recorded: (u64, u64),
    /// The first step that does not follow on from the frame before it.
    first_gap: Option<u64>,
    legend: Legend,
    node_indices: HashMap<NodeId, usize>,
    variable_indices: HashMap<(String, String), usize>,
    positions: Vec<Option<Position>>,
}

/// One node as a frame shows it.
pub(super) struct Shown<'a> {
    pub(super) id: NodeId,
    pub(super) state: &'a dyn Debug,
    pub(super) rule: Option<Rule>,
    pub(super) sketch: Sketch,
}

impl Log {
    pub(super) fn new(legend: Legend) -> Self {
        Self {
            document: Document { format: FORMAT.into(), version: VERSION, ..Document::default() },
            limit: 500_000,
            size: 0,
            recorded: (0, 0),
            first_gap: None,
            legend,
            node_indices: HashMap::new(),
            variable_indices: HashMap::new(),
            positions: Vec::new(),
        }
    }

    pub(super) fn is_full(&self) -> bool {
        self.size > self.limit
    }

    /// The empty frame of a step with `moves` moves; `None` if there is no room for them.
    pub(super) fn begin_step(&mut self, run: &Statistics, moves: usize) -> Option<Frame> {
        if self.recorded != (run.steps() - 1, run.faults()) {
            self.first_gap.get_or_insert(run.steps());
        }
        self.begin_frame(run, moves)
    }

    /// An empty frame for `items` nodes, links or moves; `None` if there is no room for them.
    pub(super) fn begin_frame(&mut self, run: &Statistics, items: usize) -> Option<Frame> {
        self.recorded = (run.steps(), run.faults());
        self.size = self.size.saturating_add(items);
        let frame = Frame { step: run.steps(), round: run.rounds(), ..Frame::default() };
        (!self.is_full()).then_some(frame)
    }

    /// Where `id` stands in the table of nodes, to which it is added if it is new.
    pub(super) fn node_index(&mut self, id: NodeId) -> usize {
        *self.node_indices.entry(id).or_insert_with(|| {
            let name = self.legend.name(id).into();
            self.positions.push(self.legend.position(id));
            self.document.nodes.push(PlacedNode { id: id.to_string(), name, x: 0.0, y: 0.0 });
            self.document.nodes.len() - 1
        })
    }

    /// Files what `node` shows in the tables. A line is left out unless both its ends `exist`.
    pub(super) fn update(&mut self, node: Shown<'_>, exists: &dyn Fn(NodeId) -> bool) -> Update {
        let index = self.node_index(node.id);
        let Document { rules, variables, strokes, .. } = &mut self.document;
        let variable_index = |variable| {
            *self.variable_indices.entry(variable).or_insert_with_key(|variable| {
                variables.push(variable.clone());
                variables.len() - 1
            })
        };
        let end = |id| self.node_indices.get(&id).copied().filter(|_| exists(id));
        let line = |(from, to, stroke)| {
            Some((end(from)?, end(to).filter(|_| from != to)?, index_in(strokes, stroke)))
        };
        Update {
            node: index,
            rule: node.rule.map(|rule| index_in(rules, rule.name().into())),
            variables: fields(node.state).into_iter().map(variable_index).collect(),
            hue: node.sketch.group.map(hue),
            lines: node.sketch.lines.into_iter().filter_map(line).collect(),
        }
    }

    /// Checks that the record is whole, and lays the nodes out.
    pub(super) fn finish(mut self) -> Result<Trace, TraceError> {
        if self.is_full() {
            return Err(TraceError::TooLarge(self.limit));
        }
        let frames = &self.document.frames;
        if frames.first().is_none_or(|first| first.links.is_none()) {
            return Err(TraceError::NoStart);
        }
        if let Some(step) = self.first_gap {
            return Err(TraceError::Gap(step));
        }
        let links = frames.iter().flat_map(|frame| frame.links.iter().flatten());
        let points = layout::arrange(&self.positions, links.map(|link| (link.0, link.1)));
        for (node, [x, y]) in self.document.nodes.iter_mut().zip(points) {
            (node.x, node.y) = (x, y);
        }
        Ok(Trace(self.document))
    }
}

/// Steps of the golden angle keep the colours of small groups far apart.
fn hue(group: u64) -> u16 {
    let group = if group < 1 << 32 { group } else { mix(group, 0) >> 32 };
    ((group * 137 + 210) % 360) as u16
}

/// Where `item` stands in a short table, to which it is added if it is new.
fn index_in<T: PartialEq>(table: &mut Vec<T>, item: T) -> usize {
    table.iter().position(|known| *known == item).unwrap_or_else(|| {
        table.push(item);
        table.len() - 1
    })
}
