//! Edge lists, CSV and TSV: one edge to a row.
//!
//! The layout is settled first: the `counts` on top, the `header`, the `columns`, and which lines
//! are `comments`. After that every row is an edge or an error, and whatever had to be judged on
//! the way leaves a note.

mod columns;
mod comments;
mod counts;
mod ends;
pub(crate) mod header;
mod oddities;
pub(crate) mod pairs;

use std::format;

use self::columns::Columns;
use self::counts::Counts;
use self::oddities::Oddities;
use crate::io::collector::Collector;
use crate::io::error::quoted;
use crate::io::numbers::Numbers;
use crate::io::rows::{Row, Rows};
use crate::io::{Decimal, ReadError, python};

pub(crate) fn read(mut rows: Rows<'_>, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let counts = Counts::take(&mut rows, graph);
    let header = header::take(&mut rows, graph)?;
    let columns = Columns::new(header.as_ref(), &rows, graph)?;
    rows.name_columns = columns.last_end().max(columns.weight.unwrap_or(0).saturating_sub(1)) + 1;
    comments::spare_edges(&mut rows, &columns, header.as_ref(), graph);

    let (dialect, mut numbers, mut oddities) =
        (rows.dialect, Numbers::default(), Oddities::default());
    for row in rows {
        let row = row?;
        if header.as_ref().is_some_and(|header| header::repeats(header, &row)) {
            oddities.repeated_headers.add(row.place);
            continue;
        }
        check_shape(&row, &columns, header.as_ref())?;
        let known = graph.names().len();
        let [a, b] =
            columns.ends.map(|column| graph.node(node_name(row.cell(column), dialect.separator())));
        if graph.names().len() == known + 2 {
            oddities.see_strangers(&row, header.is_some())?;
        }
        oddities.see(&row, &columns, dialect)?;
        let weight = weight(&row, &columns, &mut numbers, graph)?;
        graph.edge(a, b, weight);
    }
    oddities.finish(graph)?;
    numbers.finish(dialect.separator(), graph)?;
    counts.map_or(Ok(()), |counts| counts.apply(graph))
}

fn weight<'t>(
    row: &Row<'t>,
    columns: &Columns,
    numbers: &mut Numbers<'t>,
    graph: &mut Collector<'_>,
) -> Result<Option<Decimal>, ReadError> {
    let may_be_dictionary =
        columns.last_end() < 2 && columns.weight.is_none_or(|column| column == 2);
    if let Some(attributes) = python::dictionary(row.cell(2)).filter(|_| may_be_dictionary) {
        return graph.weight(attributes, row.place);
    }
    for (column, (name, cell)) in columns.names.iter().zip(row.texts()).enumerate() {
        if !columns.ends.contains(&column) {
            graph.see_attribute(name, &cell.replacen(',', ".", 1));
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
