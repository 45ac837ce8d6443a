//! Edge lists, CSV and TSV: one edge to a row.
//!
//! The layout is settled before any edge is read:
//!
//! 1. `counts` takes the numbers of nodes and edges, if they stand on top.
//! 2. `header` takes the header and any title above it.
//! 3. `columns` decides which columns hold the ends and the weight, with the help of `ends`, which
//!    chooses among the `pairs` of names such as `from` and `to`.
//! 4. `comments` decides which lines that begin with `#` or `%` are edges all the same.
//!
//! Then each row is an edge or an error, and `suspects` watches for rows that may have been meant
//! otherwise. The invariant is that no row is dropped, and no cell moves to another column, without
//! a note. The steps make a fixed number of passes over the rows.

mod columns;
mod comments;
mod counts;
pub(crate) mod ends;
pub(crate) mod header;
pub(crate) mod pairs;
mod suspects;

use self::columns::Columns;
use self::counts::Counts;
use self::suspects::Suspects;
use crate::builder::GraphBuilder;
use crate::error::quoted;
use crate::numbers::NumberColumn;
use crate::rows::{Row, Rows};
use crate::{Decimal, ReadError, python};

pub(crate) fn read(mut rows: Rows<'_>, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
    let counts = Counts::take(&mut rows, graph);
    let header = header::take(&mut rows, graph)?;
    let columns = match &header {
        Some(header) => Columns::from_header(header, &rows, graph)?,
        None => Columns::without_header(&rows, graph)?,
    };
    // A comment can begin only after both ends, and not before the weight.
    rows.name_columns = (columns.last_end() + 1).max(columns.weight.unwrap_or(0));
    comments::keep_edges(&mut rows, &columns, header.as_ref(), graph);

    let (dialect, mut numbers, mut suspects) =
        (rows.dialect, NumberColumn::default(), Suspects::default());
    for row in rows {
        let row = row?;
        if header.as_ref().is_some_and(|header| header::repeats(header, &row)) {
            suspects.repeated_headers.add(row.place);
            continue;
        }
        check_shape(&row, &columns, header.as_ref())?;
        let nodes_before = graph.node_count();
        let [a, b] =
            columns.ends.map(|column| graph.node(node_name(row.cell(column), dialect.separator())));
        if graph.node_count() == nodes_before + 2 {
            suspects.check_stray_header(&row, header.is_some())?;
        }
        suspects.check(&row, &columns, dialect)?;
        let weight = weight(&row, &columns, &mut numbers, graph)?;
        graph.edge(a, b, weight);
    }
    suspects.finish(graph)?;
    graph.notes.extend(numbers.finish(dialect.separator())?);
    counts.map_or(Ok(()), |counts| counts.apply(graph))
}

/// The row's weight, from its weight column or from NetworkX's dictionary of attributes.
fn weight<'t>(
    row: &Row<'t>,
    columns: &Columns,
    numbers: &mut NumberColumn<'t>,
    graph: &mut GraphBuilder<'_>,
) -> Result<Option<Decimal>, ReadError> {
    let may_be_dictionary =
        columns.last_end() < 2 && columns.weight.is_none_or(|column| column == 2);
    if let Some(attributes) = python::dictionary(row.cell(2)).filter(|_| may_be_dictionary) {
        return graph.weight(&attributes, row.place);
    }
    for (column, (name, cell)) in columns.names.iter().zip(row.texts()).enumerate() {
        if !columns.ends.contains(&column) {
            graph.note_if_numeric(name, &cell.replacen(',', ".", 1));
        }
    }
    let cell = columns.weight.map(|column| row.cell(column)).filter(|cell| !cell.trim().is_empty());
    cell.map(|cell| numbers.read(cell, row.place)).transpose()
}

fn check_shape(
    row: &Row<'_>,
    columns: &Columns,
    header: Option<&Row<'_>>,
) -> Result<(), ReadError> {
    let (cells, width) = (row.cells.len(), columns.names.len());
    let fault = if columns.ends.iter().any(|&column| row.cell(column).is_empty()) {
        "is not an edge, which needs two nodes; fill in empty cells, and remove titles, units and totals".into()
    } else if cells > width && header.is_none_or(|header| row.width > header.width) {
        format!(
            "has {cells} cells where {width} were expected; give every column a name, and put quotes around a cell that holds the separator"
        )
    } else {
        return Ok(());
    };
    Err(row.place.syntax(format!("{} {fault}", quoted(row.place.rest_of_line()))))
}

/// Whether a spreadsheet would run the cell, or would once its apostrophes were gone.
pub(crate) fn looks_like_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['=', '+', '-', '@', '\t']) && cell.parse::<i64>().is_err()
}

/// Undoes the apostrophe that keeps a spreadsheet from running a name as a formula.
fn node_name(cell: &str, separator: Option<char>) -> &str {
    cell.strip_prefix('\'')
        .filter(|name| separator.is_some() && looks_like_formula(name))
        .unwrap_or(cell)
}
