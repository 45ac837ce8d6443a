//! Finding the separator and the header.

use std::{string::ToString, vec::Vec};

use super::columns::end_columns;
use super::numbers::looks_numeric;
use super::rows::{Dialect, Row, Rows};
use crate::io::Format;
use crate::io::collector::{Wanted, same_name};
use crate::io::error::Place;

/// How many rows are looked at to find the separator, the header or a numeric column.
pub(super) const SAMPLE: usize = 50;

/// The row names both ends, and has no weight of its own.
fn names_columns(row: &Row<'_>) -> bool {
    !looks_numeric(row.cell(2)) && end_columns(row, None).is_some()
}

/// The dialect under which the first rows look most like edges.
pub(super) fn sniff(text: &str, format: Option<Format>) -> Dialect {
    let separators: &[Option<char>] = match format {
        Some(Format::EdgeList) => &[None],
        _ => &[Some('\t'), Some(';'), Some(','), Some('|'), None],
    };
    let score = |dialect: &Dialect| -> usize {
        let is_words = dialect.separator.is_none();
        let row_score = |row: Row<'_>| match row.cells.len() {
            _ if names_columns(&row)
                && row.cells.iter().all(|cell| !is_words || !cell.contains([',', ';', '|'])) =>
            {
                4 * SAMPLE
            }
            1 => 0,
            _ if row.cell(0).is_empty() || row.cell(1).is_empty() => 0,
            // A file named as a table is split into words only if nothing else will do.
            _ if is_words && format.is_some() => 1,
            2 => 3,
            _ if looks_numeric(row.cell(2)) || is_words && row.cell(2).starts_with('{') => 4,
            _ if !is_words && row.cells.iter().any(|cell| looks_numeric(cell)) => 4,
            _ => 2,
        };
        Rows::new(text, *dialect).take(SAMPLE).flatten().map(row_score).sum()
    };
    let dialect = |&separator: &Option<char>| Dialect {
        separator,
        has_hash_names: separator.is_some_and(|c| c != '\t' || format.is_some()),
    };
    // Reversed, so that of equals the first wins.
    separators.iter().map(dialect).rev().max_by_key(score).unwrap_or(Dialect::WORDS)
}

/// Whether either of two names is the end of an edge in `rows`.
pub(super) fn recurs(names: [&str; 2], rows: &Rows<'_>) -> bool {
    rows.clone().flatten().any(|row| names.contains(&row.cell(0)) || names.contains(&row.cell(1)))
}

/// The header, and the rows after it. Whatever stands above it is a title.
pub(super) fn find_header<'t>(
    rows: &Rows<'t>,
    ends: Option<[&str; 2]>,
) -> Option<(Row<'t>, Rows<'t>)> {
    let mut after = rows.clone();
    let mut above: Vec<Row<'_>> = Vec::new();
    for _ in 0..SAMPLE {
        let row = after.next()?.ok()?;
        // In a list without weights, `u v` and `source target` are also fine edges.
        let is_an_edge = || {
            row.cells.len() == 2
                && (above.iter().any(|title| title.cells.len() == 2)
                    || recurs([row.cell(0), row.cell(1)], &after))
        };
        if ends.map_or_else(
            || names_columns(&row) && !is_an_edge(),
            |_| end_columns(&row, ends).is_some(),
        ) {
            return Some((row, after));
        }
        above.push(row);
    }
    None
}

/// A header with names of its own: words above a column of numbers, below any one-cell titles.
pub(super) fn find_unusual_header<'t>(rows: &Rows<'t>) -> Option<(Row<'t>, Rows<'t>)> {
    let mut after = rows.clone();
    let row = after.by_ref().take(SAMPLE).flatten().find(|row| row.cells.len() > 1)?;
    let is_words = row.cells.iter().all(|cell| {
        !looks_numeric(cell) && !cell.starts_with(['{', '#']) && !same_name(cell, "n/a")
    });
    let names_a_weight = row.cells.iter().any(|cell| same_name(cell, "weight"));
    let heads_numbers = || {
        let next = after.clone().flatten().next();
        next.is_some_and(|next| {
            next.cells.len() == row.cells.len()
                && row.cells.len() > 2
                && next.cells.iter().any(|cell| looks_numeric(cell))
        })
    };
    (is_numbered_by_pandas(&row, &after)
        || is_words
            && (names_a_weight || heads_numbers())
            && !recurs([row.cell(0), row.cell(1)], &after))
    .then_some((row, after))
}

/// Whether the cells are `0,1,2`, as pandas heads columns that have no names.
pub(super) fn counts_columns(cells: &[impl AsRef<str>]) -> bool {
    cells.len() > 1
        && cells.iter().zip(0_usize..).all(|(cell, column)| cell.as_ref() == column.to_string())
}

/// That is a fine edge too, unless it has an index column before it or only words below it.
fn is_numbered_by_pandas(row: &Row<'_>, after: &Rows<'_>) -> bool {
    let has_only_words_below = || {
        let mut below = after.clone().flatten().peekable();
        below.peek().is_some()
            && below.all(|row| !looks_numeric(row.cell(0)) && !looks_numeric(row.cell(1)))
    };
    after.dialect.separator.is_some()
        && (row.cell(0).is_empty() && counts_columns(&row.cells[1..])
            || counts_columns(&row.cells) && has_only_words_below())
}

/// A header in the comment just above the first row, as NumPy writes it. It counts only where it
/// says more than the order of the columns does.
pub(super) fn find_commented_header<'t>(rows: &Rows<'t>, wanted: Wanted<'_>) -> Option<Row<'t>> {
    let first = rows.clone().next()?.ok()?;
    let text = first.place.text;
    let comment = text[..first.place.offset].trim_end().rsplit('\n').next()?.strip_prefix('#')?;
    let header =
        Row { place: Place::of(text, comment), ..Rows::new(comment, rows.dialect).next()?.ok()? };
    let ends = end_columns(&header, wanted.ends)
        .filter(|_| header.cells.len() == first.cells.len().max(3))?;
    let names_the_weight = header.cells.iter().any(|cell| same_name(cell, wanted.weight_name()));
    (names_the_weight || ends[0].max(ends[1]) > 1).then_some(header)
}
