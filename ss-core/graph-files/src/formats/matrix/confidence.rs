//! Whether a square of numbers is a matrix, or a few edges that happen to make a square.

use crate::Decimal;
use crate::numbers::{is_blank, is_failed_formula, is_fraction, lenient_value};

/// How sure it is that a table is a matrix.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Confidence {
    /// It is square, and nothing else speaks for it. It is read as edges.
    ShapeOnly,
    /// It is read as edges, with a note.
    Possible,
    /// It is read as a matrix.
    Sure,
}

/// The properties that a square of values shares with typical matrices.
pub(crate) struct Pattern {
    size: usize,
    /// Every cell of the diagonal is zero or blank.
    pub(super) has_zero_diagonal: bool,
    is_symmetric: bool,
    is_triangle: bool,
    /// Every cell is 0, 1 or blank.
    is_binary: bool,
    /// The first two columns, where edges would have their ends, have a blank cell.
    has_blank_ends: bool,
    /// They have a number that is not whole.
    has_fractional_ends: bool,
}

impl Pattern {
    /// `None` if the cells are not numbers or blank. Cells beyond the end of a row are blank.
    ///
    /// A few other cells are allowed if the diagonal is all zeros, so that a matrix with a typing
    /// error is still recognized, and is refused for that error.
    pub(crate) fn of(rows: &[Vec<&str>]) -> Option<Self> {
        let mut bad_cells = 0;
        let mut value = |cell: &&str| {
            let value = lenient_value(cell);
            bad_cells += usize::from(value.is_none() && !is_blank(cell));
            value.unwrap_or_default()
        };
        let values: Vec<Vec<Decimal>> =
            rows.iter().map(|row| row.iter().map(&mut value).collect()).collect();
        let cells = values
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &value)| (i, j, value)));
        let nonzero = cells.filter(|&(.., value)| value != Decimal::default());

        let has_zero_diagonal = nonzero.clone().all(|(i, j, _)| i != j);
        let mut diagonal = rows.iter().enumerate().filter_map(|(i, row)| row.get(i));
        let is_number = |cell: &&str| lenient_value(cell).is_some();
        // The bad cell may be on the diagonal itself, as a spreadsheet's `#DIV/0!` often is.
        let is_diagonal_written = diagonal.all(|cell| is_number(cell) || is_failed_formula(cell));
        let allowed = if has_zero_diagonal && is_diagonal_written { rows.len() / 4 } else { 0 };
        if bad_cells > allowed {
            return None;
        }

        let mirror = |i: usize, j: usize| values.get(j).and_then(|row| row.get(i)).copied();
        let ends = rows.iter().flat_map(|row| row.iter().take(2));
        Some(Self {
            size: rows.len(),
            has_zero_diagonal,
            is_symmetric: nonzero.clone().all(|(i, j, value)| mirror(i, j) == Some(value)),
            is_triangle: nonzero.clone().all(|(i, j, _)| i < j)
                || nonzero.clone().all(|(i, j, _)| i > j),
            is_binary: nonzero.clone().all(|(.., value)| value == Decimal::from(1)),
            has_blank_ends: ends.clone().any(|cell| is_blank(cell)),
            has_fractional_ends: ends.clone().any(|cell| is_fraction(cell)),
        })
    }

    /// Whether the values are arranged in a way that edges have no reason to be.
    pub(super) fn is_typical(&self) -> bool {
        self.has_zero_diagonal || self.is_symmetric
    }

    /// The smaller a square, the more evidence it needs: three rows of three are also three weighted edges.
    pub(crate) fn confidence(&self) -> Confidence {
        let Self { size, has_zero_diagonal, is_symmetric, is_triangle, is_binary, .. } = *self;
        let has_odd_ends = self.has_blank_ends || self.has_fractional_ends;
        let (is_sure, is_possible) = match size {
            ..3 => (
                has_zero_diagonal && is_symmetric && has_odd_ends,
                has_zero_diagonal && is_symmetric,
            ),
            3 => (
                has_zero_diagonal && (is_symmetric || is_triangle || is_binary)
                    || self.is_typical() && has_odd_ends,
                self.is_typical() || is_binary,
            ),
            4 | 5 => (self.is_typical() || is_binary || self.has_fractional_ends, true),
            _ => (true, true),
        };
        match (is_sure, is_possible) {
            (true, _) => Confidence::Sure,
            (false, true) => Confidence::Possible,
            (false, false) => Confidence::ShapeOnly,
        }
    }
}
