//! Rows that can be read as edges, but may have been meant otherwise: stray headers, comments, and
//! rows that lack a cell. Each kind ends as a note, or as an error if the edge would likely be wrong.

use super::columns::Columns;
use super::header::names_the_ends;
use crate::ReadError;
use crate::builder::GraphBuilder;
use crate::error::{Place, quoted};
use crate::note::LineTally;
use crate::numbers::{is_digits, is_fraction, lenient_value};
use crate::rows::{COMMENT_MARKS, Dialect, Row};

#[derive(Default)]
pub(super) struct Suspects<'t> {
    pub(super) repeated_headers: LineTally<'t>,
    like_headers: LineTally<'t>,
    like_comments: LineTally<'t>,
    short: LineTally<'t>,
    /// In the columns of the ends, where one kind of number may be a name and the other not.
    whole_ends: NumberSightings<'t>,
    fractional_ends: NumberSightings<'t>,
    /// In each other column that stands before the weight.
    before_weight: Vec<NumberSightings<'t>>,
    has_full_rows: bool,
}

/// Which rows have a number in some column. If only short rows do, such a row has likely lost a
/// cell further left, and a later one has moved into that column.
#[derive(Default)]
struct NumberSightings<'t> {
    in_a_full_row: bool,
    first_short_row: Option<Place<'t>>,
}

impl<'t> NumberSightings<'t> {
    fn add(&mut self, row: &Row<'t>, is_short: bool) {
        if is_short {
            self.first_short_row.get_or_insert(row.place);
        } else {
            self.in_a_full_row = true;
        }
    }

    fn shifted_row(&self) -> Option<Place<'t>> {
        self.first_short_row.filter(|_| !self.in_a_full_row)
    }
}

impl<'t> Suspects<'t> {
    /// Looks at a row whose two ends are both new, as those of a stray header are.
    pub(super) fn check_stray_header(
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

    pub(super) fn check(
        &mut self,
        row: &Row<'t>,
        columns: &Columns,
        dialect: Dialect,
    ) -> Result<(), ReadError> {
        let is_marked =
            |column, marks: &[char]| row.cell(column).starts_with(marks) && !row.is_quoted(column);
        if is_marked(0, &COMMENT_MARKS) || !dialect.is_sheet() && is_marked(1, &['#']) {
            self.like_comments.add(row.place);
        }

        let is_short = row.width < columns.names.len();
        self.has_full_rows |= !is_short;
        // A row of just two ends is covered by the note on edges without a weight.
        if is_short && row.width > 2 {
            let may_end_in_weight = columns.weight.is_some_and(|column| column >= row.width)
                && row.has_value(row.width - 1);
            if may_end_in_weight && dialect.separator().is_none() {
                return Err(short_row(row.place, "spaces do not show which"));
            }
            self.short.add(row.place);
        }
        for end in columns.ends.map(|column| row.cell(column)) {
            if is_digits(end) {
                self.whole_ends.add(row, is_short);
            } else if is_fraction(end) {
                self.fractional_ends.add(row, is_short);
            }
        }
        for (column, cell) in row.texts().enumerate().take(columns.weight.unwrap_or(0)) {
            if column == self.before_weight.len() {
                self.before_weight.push(NumberSightings::default());
            }
            if !columns.ends.contains(&column) && lenient_value(cell).is_some() {
                self.before_weight[column].add(row, is_short);
            }
        }
        Ok(())
    }

    pub(super) fn finish(self, graph: &mut GraphBuilder<'_>) -> Result<(), ReadError> {
        let shifted = self.whole_ends.shifted_row().or(self.fractional_ends.shifted_row());
        if let Some(place) = shifted.filter(|_| self.has_full_rows) {
            return Err(short_row(place, "has a number where the other rows have a node"));
        }
        let shifted = self.before_weight.iter().find_map(NumberSightings::shifted_row);
        if let Some(place) = shifted.filter(|_| self.has_full_rows) {
            return Err(short_row(place, "has a number in a column where no full row has one"));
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
