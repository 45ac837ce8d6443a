//! Rows that can be read as edges, and may have been meant otherwise.

use std::format;

use super::columns::Columns;
use super::header::names_the_ends;
use crate::io::ReadError;
use crate::io::collector::Collector;
use crate::io::error::{Place, quoted};
use crate::io::note::Tally;
use crate::io::numbers::{is_digits, is_fraction};
use crate::io::rows::{Dialect, MARKS, Row};

#[derive(Default)]
pub(super) struct Oddities<'t> {
    pub(super) repeated_headers: Tally<'t>,
    like_headers: Tally<'t>,
    like_comments: Tally<'t>,
    short: Tally<'t>,
    /// For whole numbers and for fractions: whether a full row has one as an end, and the first
    /// short row that has.
    numeric_ends: [(bool, Option<Place<'t>>); 2],
    has_full_rows: bool,
}

impl<'t> Oddities<'t> {
    /// Looks at a row whose two ends are both new, as those of a stray header are.
    pub(super) fn see_strangers(
        &mut self,
        row: &Row<'t>,
        has_header: bool,
    ) -> Result<(), ReadError> {
        if is_digits(row.cell(0)) || !names_the_ends(row) {
            return Ok(());
        }
        if row.cells.len() > 2 {
            let cause = match has_header {
                true => "this header differs from the first; give all parts the same columns",
                false => "this is a header, but edges stand above it; move it to the top",
            };
            return Err(row.place.ambiguous(cause));
        }
        self.like_headers.add(row.place);
        Ok(())
    }

    pub(super) fn see(
        &mut self,
        row: &Row<'t>,
        columns: &Columns,
        dialect: Dialect,
    ) -> Result<(), ReadError> {
        let is_marked =
            |column, marks: &[char]| row.cell(column).starts_with(marks) && !row.is_quoted(column);
        if is_marked(0, &MARKS) || !dialect.is_sheet() && is_marked(1, &['#']) {
            self.like_comments.add(row.place);
        }

        let is_short = row.width < columns.names.len();
        self.has_full_rows |= !is_short;
        // A pair of ends alone is told of as an edge without a weight.
        if is_short && row.width > 2 {
            let may_end_in_weight = columns.weight.is_some_and(|column| column >= row.width)
                && row.has_value(row.width - 1);
            if may_end_in_weight && dialect.separator().is_none() {
                return Err(short_row(row.place, "spaces do not show which"));
            }
            self.short.add(row.place);
        }
        for end in columns.ends.map(|column| row.cell(column)) {
            for ((in_full_row, in_short_row), is_so) in
                self.numeric_ends.iter_mut().zip([is_digits(end), is_fraction(end)])
            {
                *in_full_row |= is_so && !is_short;
                *in_short_row = in_short_row.or((is_so && is_short).then_some(row.place));
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, graph: &mut Collector<'_>) -> Result<(), ReadError> {
        let mut shifted = self
            .numeric_ends
            .iter()
            .filter_map(|&(in_full_row, short)| short.filter(|_| !in_full_row));
        if let Some(place) = shifted.next().filter(|_| self.has_full_rows) {
            return Err(short_row(place, "has a number where the other rows have a node"));
        }
        graph.remark_on(&self.repeated_headers, "skipped as the header once more");
        graph.remark_on(&self.like_headers, "read as an edge, though like a header");
        graph.remark_on(
            &self.like_comments,
            "read with `#` or `%` as part of a name, not as the start of a comment",
        );
        graph.remark_on(&self.short, "short of cells, which were taken to be the last ones");
        Ok(())
    }
}

fn short_row(place: Place<'_>, doubt: &str) -> ReadError {
    place.ambiguous(format!(
        "{} is short of a cell, and {doubt}; fill it in, or put `# ` before a title",
        quoted(place.rest_of_line())
    ))
}
