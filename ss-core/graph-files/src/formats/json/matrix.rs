//! A matrix in JSON: an array of arrays, or an object of objects.

use std::collections::HashMap;

use super::value::{Json, Object};
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::Place;
use crate::formats::matrix::{Confidence, Pattern};
use crate::graph::NodeIndex;
use crate::numbers::{is_blank, parse_weight};

pub(super) struct Matrix<'t> {
    labels: Vec<String>,
    cells: Vec<(NodeIndex, NodeIndex, Json<'t>)>,
}

impl<'t> Matrix<'t> {
    /// The matrix that the arrays make, if they make a square of numbers.
    pub(super) fn of_arrays(
        rows: &[Json<'t>],
        labels: Option<&[Json<'t>]>,
    ) -> Option<(Self, Confidence)> {
        let size = labels.map_or(rows.len(), <[_]>::len);
        let cells = |row: &Json<'t>| {
            row.array("").ok().filter(|cells| cells.len() == size && size == rows.len())
        };
        let rows: Vec<Vec<Json<'t>>> = rows.iter().map(cells).collect::<Option<_>>()?;
        let texts = Vec::from_iter(
            rows.iter()
                .map(|row| Vec::from_iter(row.iter().map(|cell| cell.raw.trim_matches('"')))),
        );
        let confidence = Pattern::of(&texts).filter(|_| size > 0)?.confidence();
        let label =
            |node: usize| labels.map_or_else(|| format!("{node}"), |labels| labels[node].text());
        let cells = rows.into_iter().zip(0..).flat_map(|(row, a)| {
            row.into_iter().zip(0..).map(move |(cell, b)| (NodeIndex(a), NodeIndex(b), cell))
        });
        Some((Self { labels: (0..size).map(label).collect(), cells: cells.collect() }, confidence))
    }

    /// `{"a": {"a": 0, "b": 4}, "b": {…}}`.
    pub(super) fn of_objects(top: &Object<'t>) -> Option<Self> {
        let nodes: HashMap<&String, NodeIndex> =
            top.fields.iter().map(|(label, _)| label).zip((0..).map(NodeIndex)).collect();
        let mut cells = Vec::new();
        for (label, row) in &top.fields {
            let from = nodes[label];
            for (other, cell) in row.object("").ok()?.fields {
                cells.push((from, *nodes.get(&other).filter(|_| !cell.is_object())?, cell));
            }
        }
        let labels = top.fields.iter().map(|(label, _)| label.clone());
        (!cells.is_empty()).then(|| Self { labels: labels.collect(), cells })
    }

    pub(super) fn read(self, text: &str, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        self.labels
            .iter()
            .try_for_each(|label| graph.declare(label, Place::of(text, text)).map(drop))?;
        let filled =
            self.cells.into_iter().filter(|(.., cell)| !is_blank(cell.raw.trim_matches('"')));
        let cells = filled.map(|(a, b, cell)| Ok((a, b, parse_weight(&cell.text(), cell.place)?)));
        graph.matrix(cells.collect::<Result<_, _>>()?);
        Ok(())
    }
}
