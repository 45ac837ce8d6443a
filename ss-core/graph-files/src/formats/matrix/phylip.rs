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
//! A line that begins with a number continues the row above it. The lengths of the first two rows
//! then give the shape, and every other row must agree with it.

use std::ops::Range;

use super::grid::Grid;
use crate::error::quoted;
use crate::numbers::{is_blank, lenient_value, looks_numeric};
use crate::rows::{Dialect, Row, Rows};
use crate::{Decimal, ReadError};

/// The columns that a row fills, given its index and the size of the matrix.
type Shape = fn(usize, usize) -> Range<usize>;

/// The square, and then the lower and the upper triangle, each without and with the diagonal.
const SHAPES: [Shape; 5] = [
    |_, size| 0..size,
    |row, _| 0..row,
    |row, _| 0..row + 1,
    |row, size| row + 1..size,
    |row, size| row..size,
];

/// The text as a matrix, if it is PHYLIP's. It is an error if it clearly begins as one, and then
/// has a row of the wrong length or too few rows.
pub(super) fn find(text: &str) -> Result<Option<Grid<'_>>, ReadError> {
    let mut lines = Rows::new(text, Dialect::Words);
    let Some(Ok(top)) = lines.next() else { return Ok(None) };
    let size = top.cell(0).parse().ok().filter(|&size| size > 2 && top.cells.len() == 1);
    let Some((size, mut rows)) = size.and_then(|size| Some((size, join_lines(lines, size)?)))
    else {
        return Ok(None);
    };
    let fits = |shape: Shape, index: usize| fits(&rows[index], index, shape(index, size));
    let Some(shape) = SHAPES.into_iter().find(|&shape| fits(shape, 0) && fits(shape, 1)) else {
        return Ok(None);
    };

    let fault =
        match (0..rows.len()).find(|&index| !fits(shape, index)) {
            Some(index) => Some(row_fault(&rows[index], shape(index, size))),
            None if rows.len() != size => Some(top.place.syntax(format!(
                "this PHYLIP matrix should have {size} rows, but has {}",
                rows.len()
            ))),
            None => None,
        };
    if let Some(fault) = fault {
        let is_too_wide_for_edges = rows[0].cells.len() > 3;
        return if is_too_wide_for_edges { Err(fault) } else { Ok(None) };
    }
    for (index, row) in rows.iter_mut().enumerate() {
        let skipped = shape(index, size).start;
        row.cells.splice(1..1, std::iter::repeat_n("".into(), skipped));
        row.width = size + 1;
    }
    Ok(Some(Grid::of_labelled_rows(rows)))
}

fn is_value(word: &str) -> bool {
    looks_numeric(word) || is_blank(word)
}

/// Each row as its name and all its values. `None` if there are fewer than two or more than `size`.
fn join_lines(lines: Rows<'_>, size: usize) -> Option<Vec<Row<'_>>> {
    let mut rows: Vec<Row<'_>> = Vec::new();
    for line in lines {
        let mut line = line.ok()?;
        if looks_numeric(line.cell(0)) {
            rows.last_mut()?.cells.append(&mut line.cells);
        } else if rows.len() == size {
            return None;
        } else {
            let words = 1 + line.texts().skip(1).take_while(|word| !is_value(word)).count();
            let name = Vec::from_iter(line.cells.drain(..words)).join(" ");
            line.cells.insert(0, name.into());
            rows.push(line);
        }
    }
    (rows.len() > 1).then_some(rows)
}

/// Whether the row has a value for each of these columns, and a zero if one is on the diagonal.
fn fits(row: &Row<'_>, index: usize, columns: Range<usize>) -> bool {
    let has_zero_on_diagonal =
        || lenient_value(row.cell(1 + index - columns.start)) == Some(Decimal::default());
    row.cells.len() - 1 == columns.len() && (!columns.contains(&index) || has_zero_on_diagonal())
}

fn row_fault(row: &Row<'_>, columns: Range<usize>) -> ReadError {
    let (name, found, needed) = (quoted(row.cell(0)), row.cells.len() - 1, columns.len());
    row.place.syntax(if found == needed {
        format!("in this PHYLIP matrix, the distance from {name} to itself is not 0")
    } else {
        format!("in this PHYLIP matrix, the row {name} has {found} values, and needs {needed}")
    })
}
