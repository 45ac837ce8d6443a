//! Square tables of distances or adjacencies, with labels or without.
//!
//! A matrix has no mark of its own, and three rows of three numbers are also three edges. So `grid`
//! tries each place where labels may stand, and `confidence` rates the values that remain, and
//! `phylip` tries that program's layouts. This module reads the arrangement that won: a
//! node for each row, and an edge for each cell that is a link.
//!
//! A text with many more rows than columns is ruled out after its first rows. Otherwise a fixed number
//! of arrangements is tried, each in time linear in the number of cells.

mod confidence;
mod grid;
mod phylip;

use std::collections::HashMap;

pub(crate) use self::confidence::{Confidence, Pattern};
pub(crate) use self::grid::Grid;
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::{Place, quoted};
use crate::graph::NodeIndex;
use crate::note::LineTally;
use crate::numbers::{NumberColumn, is_blank};
use crate::rows::Dialect;

/// The arrangement in which `text` is most like a matrix, if it is like one at all. It is an error
/// if the text is a damaged PHYLIP matrix.
pub(crate) fn find<'t>(
    text: &'t str,
    dialects: &[Dialect],
) -> Result<Option<(Grid<'t>, Confidence)>, ReadError> {
    let best = Grid::find(text, dialects);
    // PHYLIP goes first, as its names may pass for values. But rows that all end alike have a diagonal
    // there, unless a long label hides their first value.
    let is_not_phylip = best.as_ref().is_some_and(|(grid, _)| {
        let ends_alike = grid.rows.iter().all(|row| row.cells.last() == grid.rows[0].cells.last());
        let are_short = grid.row_labels().is_some_and(|all| all.iter().all(|it| it.len() <= 10));
        grid.separator.is_some_and(|separator| separator != '\t') || ends_alike && are_short
    });
    match phylip::find(text) {
        _ if is_not_phylip => Ok(best),
        Err(_) if matches!(best, Some((_, Confidence::Possible | Confidence::Sure))) => Ok(best),
        found => Ok(found?.map(|grid| (grid, Confidence::Sure)).or(best)),
    }
}

/// As `find`, for a text that is said to be a matrix.
pub(crate) fn require<'t>(text: &'t str, dialects: &[Dialect]) -> Result<Grid<'t>, ReadError> {
    let cause =
        "this is not a square matrix: as many rows of numbers as columns, with labels or without";
    find(text, dialects)?.map(|(grid, _)| grid).ok_or_else(|| Place::of(text, text).syntax(cause))
}

pub(crate) fn read(grid: &Grid<'_>, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    grid.check_shape()?;
    if let Some(title) = grid.title {
        graph.remark(format!("line {} was skipped as a title", title.line()));
    }
    let columns = name_nodes(grid, graph)?;
    let (mut numbers, mut links, mut with_words) =
        (NumberColumn::default(), Vec::new(), LineTally::default());
    for (row, node) in grid.rows.iter().zip(0..) {
        let cells = grid.values(row).zip(&columns);
        if cells.clone().any(|(cell, _)| is_blank(cell) && !cell.is_empty()) {
            with_words.add(row.place);
        }
        for (cell, &column) in cells.filter(|(cell, _)| !is_blank(cell)) {
            links.push((NodeIndex(node), column, numbers.read(cell, row.place)?));
        }
    }
    graph.matrix(links);
    graph.remark_on(&with_words, "read with no link where a cell has a dash, NA, NaN or infinity");
    graph.notes.extend(numbers.finish(grid.separator)?);
    Ok(())
}

/// Adds a node for each row, and gives the node of each column.
fn name_nodes(grid: &Grid<'_>, graph: &mut GraphBuilder<'_>) -> Result<Vec<NodeIndex>, ReadError> {
    let in_order = (0..grid.rows.len()).map(NodeIndex).collect();
    let (across, down) = (grid.column_labels(), grid.row_labels());
    let labels = match (&across, &down) {
        (Some(across), Some(down)) if grid::are_generated(down) && !grid.labels_match() => across,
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
    if !grid.labels_match() && (grid::are_generated(&across) || grid::are_generated(&down)) {
        return Ok(in_order);
    }
    let mut rows: HashMap<&str, NodeIndex> = down.into_iter().zip(in_order).collect();
    let node = |label: &str| {
        rows.remove(label).ok_or_else(|| {
            let cause = format!("the column {} has no row; the rows and columns of a matrix must name the same nodes", quoted(label));
            grid.place().syntax(cause)
        })
    };
    across.into_iter().map(node).collect()
}
