//! Edge lists, CSV and TSV: one edge to a row.

mod columns;
mod counts;
mod header;
mod numbers;
mod rows;

use std::{borrow::Cow, format, vec::Vec};

use self::columns::{Columns, end_columns};
use self::counts::Counts;
use self::header::{
    counts_columns, find_commented_header, find_header, find_unusual_header, recurs, sniff,
};
use self::numbers::{Numbers, looks_numeric};
use self::rows::{Dialect, Row, Rows};
use crate::io::collector::{Collector, same_name};
use crate::io::error::quoted;
use crate::io::writer::looks_like_formula;
use crate::io::{Format, ReadError, ReadErrorKind, WordLine};

pub(in crate::io) fn words(text: &str) -> Result<Vec<WordLine>, ReadError> {
    let (mut line, mut counted) = (1, 0);
    let number = |row: Row<'_>| {
        line += text[counted..row.place.offset].matches('\n').count();
        counted = row.place.offset;
        WordLine { line, words: row.cells.into_iter().map(Cow::into_owned).collect() }
    };
    Ok(Rows::new(text, Dialect::WORDS)
        .collect::<Result<Vec<_>, _>>()?
        .into_iter()
        .map(number)
        .collect())
}

pub(in crate::io) fn read(
    text: &str,
    format: Option<Format>,
    graph: &mut Collector<'_>,
) -> Result<(), ReadError> {
    let mut rows = Rows::new(text, sniff(text, format));
    let counts = Counts::take(text, &mut rows, graph)?;
    let columns = take_header(&mut rows, graph)?;
    let separator = rows.dialect.separator;
    let width = match &columns.names {
        Some(names) => names.len(),
        None => rows.clone().flatten().next().map_or(0, |first| first.cells.len()).max(3),
    };
    if columns.names.is_none() && width > 3 && graph.wanted.weight.is_none() {
        graph.remark("the columns after the third are ignored".into());
    }
    let names: Vec<_> = (0..width).map(|column| columns.name(column)).collect();

    let (mut numbers, mut edge_rows) = (Numbers::default(), 0);
    for row in rows {
        let row = row?;
        check_shape(&row, &columns, width)?;
        let [a, b] = columns.ends.map(|column| graph.node(node_name(row.cell(column), separator)));
        let weight =
            if let Some(attributes) = dictionary(row.cell(2)).filter(|_| separator.is_none()) {
                graph.weight(attributes, row.place)?
            } else {
                for column in (0..row.cells.len()).filter(|column| !columns.ends.contains(column)) {
                    graph.see_attribute(&names[column], &row.cell(column).replacen(',', ".", 1));
                }
                let cell = columns
                    .weight
                    .map(|column| row.cell(column))
                    .filter(|cell| !cell.trim().is_empty());
                cell.map(|cell| numbers.read(cell, row.place)).transpose()?
            };
        graph.edge(a, b, weight);
        edge_rows += 1;
    }
    numbers.finish(separator, graph)?;
    counts.map_or(Ok(()), |counts| counts.apply(graph, edge_rows))
}

fn take_header(rows: &mut Rows<'_>, graph: &mut Collector<'_>) -> Result<Columns, ReadError> {
    let wanted = graph.wanted;
    let found = find_header(rows, wanted.ends)
        .or_else(|| Some((find_commented_header(rows, wanted)?, rows.clone())));
    let Some((header, after)) =
        found.or_else(|| find_unusual_header(rows).filter(|_| wanted.ends.is_none()))
    else {
        if let Some([source, target]) = wanted.ends.map(|ends| ends.map(quoted)) {
            return Err(ReadError::new(
                ReadErrorKind::Syntax,
                None,
                format!("no header has the columns {source} and {target}"),
            ));
        }
        check_first_row(rows, graph)?;
        return Ok(Columns::without_header(wanted.weight));
    };
    let line = header.place.line();
    if rows.clone().flatten().next().is_some_and(|first| first.place.offset < header.place.offset) {
        graph.remark(format!("the rows above the header on line {line} were skipped as a title"));
    }
    *rows = after;
    let columns = Columns::from_header(&header, rows, wanted)?;
    if end_columns(&header, wanted.ends).is_none() {
        let [source, target] = columns.ends.map(|column| quoted(&columns.name(column)));
        graph.remark(format!("line {line} was read as the header, and the columns {source} and {target} as the ends of each edge"));
    }
    if let Some(name) = columns
        .weight
        .map(|column| columns.name(column))
        .filter(|name| !same_name(name, wanted.weight_name()))
    {
        graph.remark(format!("the weights are from the column {}", quoted(&name)));
    }
    Ok(columns)
}

/// A first row that is unlike the others may be something else as well as an edge.
fn check_first_row(rows: &Rows<'_>, graph: &mut Collector<'_>) -> Result<(), ReadError> {
    let mut after = rows.clone();
    let (Some(Ok(first)), Some(Ok(second))) = (after.next(), after.clone().next()) else {
        return Ok(());
    };
    let words = [first.cell(0), first.cell(1)];
    let is_lone_words = first.cells.len() == 2
        && !words.iter().all(|word| looks_numeric(word))
        && !recurs(words, &after);
    let is_lone_unweighted =
        || first.cells.len() == 2 && after.clone().flatten().all(|row| row.cells.len() > 2);
    let may_head_columns = rows.dialect.separator == Some(',') && counts_columns(&first.cells);
    if !(is_lone_words || is_lone_unweighted() || may_head_columns) {
        return Ok(());
    }
    let is_set_apart = first.place.text[first.place.offset..second.place.offset].contains("\n\n");
    if is_set_apart && is_lone_words && is_lone_unweighted() {
        let cause =
            "this may be a title or an edge without a weight; put # before it, or give it a weight";
        return Err(first.place.error(ReadErrorKind::Ambiguous, cause));
    }
    graph.remark(format!(
        "line {} was read as an edge; if it is a header, a title or counts, put `# ` before it",
        first.place.line()
    ));
    Ok(())
}

fn check_shape(row: &Row<'_>, columns: &Columns, width: usize) -> Result<(), ReadError> {
    let shown = || quoted(row.place.text[row.place.offset..].lines().next().unwrap_or(""));
    if columns.ends.iter().any(|&column| row.cell(column).is_empty()) {
        return Err(row.place.syntax(format!(
            "{} is not an edge, which needs two nodes; remove titles, units and totals",
            shown()
        )));
    }
    if row.cells.len() > width {
        let cause = format!(
            "{} has {} cells where {width} were expected; put quotes around a cell that holds the separator",
            shown(),
            row.cells.len()
        );
        return Err(row.place.syntax(cause));
    }
    Ok(())
}

/// Undoes the apostrophe that keeps a spreadsheet from running a name as a formula.
fn node_name(cell: &str, separator: Option<char>) -> &str {
    cell.strip_prefix('\'')
        .filter(|name| separator.is_some() && looks_like_formula(name))
        .unwrap_or(cell)
}

/// The entries of `{'weight': 3, 'colour': 'red'}`.
fn dictionary(cell: &str) -> Option<impl Iterator<Item = (&str, &str)>> {
    let entries = cell
        .strip_prefix('{')?
        .strip_suffix('}')
        .filter(|entries| entries.is_empty() || entries.starts_with('\''))?;
    let pairs = entries.split(", '").filter_map(|entry| entry.split_once("':"));
    Some(pairs.map(|(key, value)| {
        (key.trim_start_matches('\''), without_numpy_type(value.trim().trim_matches('\'')))
    }))
}

/// `1.5` for `np.float64(1.5)`.
fn without_numpy_type(value: &str) -> &str {
    let inside = || value.strip_prefix("np.")?.split_once('(')?.1.strip_suffix(')');
    inside().unwrap_or(value)
}
