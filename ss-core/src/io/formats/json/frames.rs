//! Tables in JSON, as pandas writes them: of links, or of the weights between all nodes.

use std::collections::HashMap;
use std::{format, string::String, vec, vec::Vec};

use super::end_names;
use super::layout::{Layout, list};
use super::value::{Json, Object};
use crate::NodeId;
use crate::io::ReadError;
use crate::io::collector::{Collector, parse_weight};
use crate::io::error::Place;
use crate::io::formats::matrix::{Likeness, Traits, is_blank};

/// How long the name of a column may be, since it is copied for each of its cells.
const LONGEST_NAME: usize = 256;

pub(super) struct Matrix<'t> {
    labels: Vec<String>,
    cells: Vec<(NodeId, NodeId, Json<'t>)>,
}

impl<'t> Matrix<'t> {
    /// The matrix that the arrays make, if they make a square of numbers.
    pub(super) fn of_arrays(
        rows: &[Json<'t>],
        labels: Option<&[Json<'t>]>,
    ) -> Option<(Self, Likeness)> {
        let size = labels.map_or(rows.len(), <[_]>::len);
        let cells = |row: &Json<'t>| {
            row.array("").ok().filter(|cells| cells.len() == size && size == rows.len())
        };
        let rows: Vec<Vec<Json<'t>>> = rows.iter().map(cells).collect::<Option<_>>()?;
        let texts = Vec::from_iter(
            rows.iter()
                .map(|row| Vec::from_iter(row.iter().map(|cell| cell.raw.trim_matches('"')))),
        );
        let likeness = Traits::of(&texts).filter(|_| size > 0)?.likeness();
        let label =
            |node: usize| labels.map_or_else(|| format!("{node}"), |labels| labels[node].text());
        let cells = rows.into_iter().zip(0..).flat_map(|(row, a)| {
            row.into_iter().zip(0..).map(move |(cell, b)| (NodeId(a), NodeId(b), cell))
        });
        Some((Self { labels: (0..size).map(label).collect(), cells: cells.collect() }, likeness))
    }

    /// `{"a": {"a": 0, "b": 4}, "b": {…}}`.
    fn of_objects(top: &Object<'t>) -> Option<Self> {
        let nodes: HashMap<&String, NodeId> =
            top.fields.iter().map(|(label, _)| label).zip((0..).map(NodeId)).collect();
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

    pub(super) fn read(self, text: &str, graph: &mut Collector<'_>) -> Result<(), ReadError> {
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

/// The table in an object that has no list of links, in any of pandas' orientations.
pub(super) fn find<'t>(
    top: Object<'t>,
    graph: &mut Collector<'_>,
) -> Result<Layout<'t>, ReadError> {
    let end = |object: &Object<'t>| {
        end_names(graph).find_map(|[source, target]| object.get(target).and(object.get(source)))
    };
    if let Some(matrix) = Matrix::of_objects(&top) {
        return Ok(Layout::Matrix(matrix));
    }
    let first_row = top.fields.first().and_then(|(_, row)| row.object("").ok());
    let links = match (
        top.get("columns"),
        top.get("data").filter(|data| data.is_array()),
        end(&top),
    ) {
        (Some(columns), Some(data), _) => {
            return split(&top, columns.array("\"columns\"")?, data.array("\"data\"")?);
        }
        (None, Some(data), _) if top.get("schema").is_some() => {
            return list(data.array("\"data\"")?, graph);
        }
        (.., Some(column)) if column.is_object() || column.is_array() => by_columns(&top)?,
        (.., Some(_)) => vec![top],
        _ if first_row.is_some_and(|row| end(&row).is_some_and(|end| !end.is_object())) => {
            top.fields.iter().map(|(_, row)| row.object("a link")).collect::<Result<_, _>>()?
        }
        _ => {
            let cause = "not node-link JSON: there is neither \"links\" nor \"edges\". Save an adjacency list with NetworkX's node_link_data, and a matrix as a bare array";
            return Err(top.place.syntax(cause));
        }
    };
    Ok(Layout::Lists { nodes: None, links })
}

fn short(name: &str) -> String {
    name.chars().take(LONGEST_NAME).collect()
}

/// `{"columns": […], "index": […], "data": [[…], …]}`.
fn split<'t>(
    top: &Object<'t>,
    columns: Vec<Json<'t>>,
    rows: Vec<Json<'t>>,
) -> Result<Layout<'t>, ReadError> {
    let is_square = top.get("index").map(Json::text) == top.get("columns").map(Json::text);
    if let Some((matrix, _)) = Matrix::of_arrays(&rows, Some(&columns)).filter(|_| is_square) {
        return Ok(Layout::Matrix(matrix));
    }
    let names = Vec::from_iter(columns.iter().map(|name| short(&name.text())));
    let link = |row: &Json<'t>| match row.array("a row")? {
        cells if cells.len() == names.len() => Ok(Object::new(names.iter().zip(cells), row.place)),
        cells => Err(row.place.syntax(format!(
            "this row has {} cells where {} were expected",
            cells.len(),
            names.len()
        ))),
    };
    Ok(Layout::Lists { nodes: None, links: rows.iter().map(link).collect::<Result<_, _>>()? })
}

/// `{"source": {"0": …, "1": …}, "target": {…}}`, or the same with arrays.
fn by_columns<'t>(top: &Object<'t>) -> Result<Vec<Object<'t>>, ReadError> {
    let (mut links, mut places) = (Vec::<Object<'t>>::new(), HashMap::new());
    for (name, column) in &top.fields {
        let cells = match column.is_array() {
            true => Object::new(
                (0..).map(|row: usize| format!("{row}")).zip(column.array("a column")?),
                column.place,
            ),
            false => column.object("a column")?,
        };
        let name = short(name);
        for (row, cell) in cells.fields {
            let place = *places.entry(row).or_insert_with(|| {
                links.push(Object { fields: Vec::new(), place: cell.place });
                links.len() - 1
            });
            links[place].fields.push((name.clone(), cell));
        }
    }
    Ok(links)
}
