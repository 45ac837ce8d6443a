//! PHYLIP's distance matrices: the number of rows, and then each row as a name and its values.
//!
//! ```text
//! 4                 A row may be wrapped over several lines, a name may have
//! Alpha   5 6       spaces, and the matrix may be either triangle, with its
//!   7               diagonal or without.
//! E. coli 4 5
//! Gamma   3
//! Delta
//! ```
//!
//! A name may be a number, end in one, or touch the first value, so no line shows by itself where its
//! values begin. Each shape is tried with each way to end a name, and every row must agree with both.

use std::ops::Range;

use self::NameEnd::*;
use super::grid::Grid;
use crate::error::quoted;
use crate::numbers::{is_digits, is_value, lenient_value, looks_numeric};
use crate::rows::{Dialect, Row, Rows};
use crate::{Decimal, ReadError};

/// The columns that a row fills, given its index and the size of the matrix.
type Shape = fn(usize, usize) -> Range<usize>;

/// The square, the triangles with the diagonal, and those without. The zeros of a diagonal confirm a
/// shape, so these come first.
const SHAPES: [Shape; 5] = [
    |_, size| 0..size,
    |row, _| 0..row + 1,
    |row, size| row..size,
    |row, _| 0..row,
    |row, size| row + 1..size,
];

/// PHYLIP itself gives each name this many characters.
const NAME_WIDTH: usize = 10;
/// A wider row is no edge, so that a fault further down is one of a matrix.
const CELLS_OF_AN_EDGE: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum NameEnd {
    BeforeFirstValue,
    /// Behind a whole number for which the row has no column, or which is unlike its values, as in `Strain 1`.
    BehindSpareNumber,
    AtNameWidth,
}

/// The text as a matrix, if it is PHYLIP's. It is an error if it clearly begins as one, and then
/// has a row of the wrong length or too few rows.
pub(super) fn find(text: &str) -> Result<Option<Grid<'_>>, ReadError> {
    let ends = [BeforeFirstValue, BehindSpareNumber, AtNameWidth];
    let mut fault = None;
    for (shape, end) in SHAPES.into_iter().flat_map(|shape| ends.map(|end| (shape, end))) {
        match read_rows(text, shape, end) {
            Some(Ok(rows)) => return Ok(Some(Grid::of_labelled_rows(rows))),
            other => fault = fault.or(other.and_then(Result::err)),
        }
    }
    fault.map_or(Ok(None), Err)
}

/// Each row as its name and its values, or `None` if too little speaks for this reading.
fn read_rows(text: &str, shape: Shape, end: NameEnd) -> Option<Result<Vec<Row<'_>>, ReadError>> {
    let mut all = Rows::new(text, Dialect::Words);
    let top = all.next()?.ok()?;
    let size = top.cell(0).parse().ok().filter(|&size| size > 2 && top.cells.len() == 1)?;
    let (mut lines, mut rows, mut is_wide) = (all.ahead().peekable(), Vec::<Row>::new(), false);
    while let Some(mut row) = lines.next() {
        let (index, columns) = (rows.len(), shape(rows.len(), size));
        let name = take_name(&mut row, end, columns.len(), &all)?;
        while row.cells.len() < columns.len()
            && let Some(mut next) = lines.next_if(|next| continues(next, &row, &name))
        {
            row.cells.append(&mut next.cells);
        }
        row.cells.insert(0, name.into());
        let diagonal = columns.contains(&index).then(|| row.cell(1 + index - columns.start));
        if row.cells.len() - 1 != columns.len() || !diagonal.is_none_or(is_zero) {
            return (is_wide && index > 1).then(|| Err(row_fault(&row, columns)));
        }
        is_wide |= row.cells.len() > CELLS_OF_AN_EDGE;
        // An upper triangle leaves out the columns before the diagonal.
        row.cells.splice(1..1, std::iter::repeat_n("".into(), columns.start));
        rows.push(Row { width: size.saturating_add(1), ..row });
    }
    if rows.len() != size {
        let cause = format!("this PHYLIP matrix should have {size} rows, but has {}", rows.len());
        return (is_wide && rows.len() > 1).then(|| Err(top.place.syntax(cause)));
    }
    // With zeros on the diagonal, the names are values. One spare number is a value too many.
    let has_no_names = rows.iter().zip(0..).all(|(row, index)| is_zero(row.cell(index)));
    let is_numbered = |row: &&Row| row.cell(0).split(' ').skip(1).any(is_digits);
    let is_damaged = end == BehindSpareNumber && rows.iter().filter(is_numbered).count() == 1;
    (!has_no_names && !is_damaged).then_some(Ok(rows))
}

/// Takes the name from the first line of a row, which has room for this many `values`.
fn take_name<'t>(row: &mut Row<'t>, end: NameEnd, values: usize, all: &Rows<'t>) -> Option<String> {
    if end == AtNameWidth {
        let line = row.place.rest_of_line();
        let name = String::from_iter(line.chars().take(NAME_WIDTH));
        row.cells = all.split(&line[name.len()..])?.cells;
        return Some(name.trim().into());
    }
    let words = 1 + row.texts().skip(1).take_while(|word| !is_value(word)).count();
    // In `Strain 1 4.5 6.0` the whole number is no distance, but a 0 may be the diagonal.
    let is_unlike_values = row.cell(words) != "0" && row.cell(words + 1).contains('.');
    let has_spare =
        is_digits(row.cell(words)) && (row.cells.len() - words != values || is_unlike_values);
    let words = words + usize::from(end == BehindSpareNumber && has_spare);
    Some(Vec::from_iter(row.cells.drain(..words)).join(" "))
}

/// Whether `next` has more values of a wrapped `row`.
fn continues(next: &Row, row: &Row, name: &str) -> bool {
    let indent = |row: &Row| row.place.rest_of_line().find(|c: char| !c.is_whitespace());
    // Below a name that is a number, only an indent tells more values from the next name.
    let name_indent = indent(row).filter(|_| looks_numeric(name));
    looks_numeric(next.cell(0)) && indent(next) > name_indent
}

fn is_zero(cell: &str) -> bool {
    lenient_value(cell) == Some(Decimal::default())
}

fn row_fault(row: &Row<'_>, columns: Range<usize>) -> ReadError {
    let (name, found, needed) = (quoted(row.cell(0)), row.cells.len() - 1, columns.len());
    row.place.syntax(if found == needed {
        format!("in this PHYLIP matrix, the distance from {name} to itself is not 0")
    } else {
        format!("in this PHYLIP matrix, the row {name} has {found} values, and needs {needed}")
    })
}
