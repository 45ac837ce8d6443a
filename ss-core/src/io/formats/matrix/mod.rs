//! Square tables of distances or adjacencies, with labels or without.

mod grid;
mod likeness;

use std::collections::HashMap;
use std::{format, vec::Vec};

pub(crate) use self::grid::Grid;
pub(crate) use self::likeness::{Likeness, Traits};
use crate::NodeId;
use crate::io::ReadError;
use crate::io::collector::Collector;
use crate::io::error::quoted;
use crate::io::note::Tally;
use crate::io::numbers::Numbers;

/// Whether the cell is empty, or is what a program or a person writes for an empty one.
pub(crate) fn is_blank(cell: &str) -> bool {
    let words = ["", "-", "na", "n/a", "nan", "null", "inf", "+inf", "infinity", "∞"];
    words.iter().any(|word| cell.trim().eq_ignore_ascii_case(word))
}

pub(crate) fn read(grid: &Grid<'_>, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    grid.check_shape()?;
    if let Some(title) = grid.title {
        graph.remark(format!("line {} was skipped as a title", title.line()));
    }
    let columns = name_nodes(grid, graph)?;
    let (mut numbers, mut links, mut with_words) =
        (Numbers::default(), Vec::new(), Tally::default());
    for (row, node) in grid.rows.iter().zip(0..) {
        let cells = grid.values(row).zip(&columns);
        if cells.clone().any(|(cell, _)| is_blank(cell) && !cell.is_empty()) {
            with_words.add(row.place);
        }
        for (cell, &column) in cells.filter(|(cell, _)| !is_blank(cell)) {
            links.push((NodeId(node), column, numbers.read(cell, row.place)?));
        }
    }
    graph.matrix(links);
    graph.remark_on(&with_words, "read with no link where a cell has a dash, NA, NaN or infinity");
    numbers.finish(grid.separator, graph)
}

/// Adds a node for each row, and gives the node of each column.
fn name_nodes(grid: &Grid<'_>, graph: &mut Collector<'_>) -> Result<Vec<NodeId>, ReadError> {
    let in_order = (0..grid.rows.len() as u64).map(NodeId).collect();
    let (across, down) = (grid.column_labels(), grid.row_labels());
    let labels = match (&across, &down) {
        (Some(across), Some(down)) if grid::are_automatic(down) && !grid.labels_match() => across,
        (_, Some(labels)) | (Some(labels), None) => labels,
        (None, None) => {
            graph.number_nodes(0, grid.rows.len());
            return Ok(in_order);
        }
    };
    for (label, row) in labels.iter().zip(&grid.rows) {
        graph.declare(label, row.place)?;
    }
    let (Some(across), Some(down)) = (across, down) else { return Ok(in_order) };
    if !grid.labels_match() && (grid::are_automatic(&across) || grid::are_automatic(&down)) {
        return Ok(in_order);
    }
    let mut rows: HashMap<&str, NodeId> = down.into_iter().zip(in_order).collect();
    let node = |label: &str| {
        rows.remove(label).ok_or_else(|| {
            let cause = format!("the column {} has no row; the rows and columns of a matrix must name the same nodes", quoted(label));
            grid.place().syntax(cause)
        })
    };
    across.into_iter().map(node).collect()
}
