//! Whether a square of numbers is a matrix, or a few edges that happen to make a square.

use std::vec::Vec;

use super::is_blank;
use crate::io::Decimal;
use crate::io::numbers::{is_fraction, rough_value};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Likeness {
    /// It has the shape, and nothing else speaks for it.
    Square,
    Possible,
    Sure,
}

/// What the values of a square have in common with those of matrices.
pub(crate) struct Traits {
    size: usize,
    /// The diagonal has no links.
    pub(super) is_hollow: bool,
    is_symmetric: bool,
    is_triangle: bool,
    is_binary: bool,
    /// In the first two columns, which edges would fill with names.
    has_blank_ends: bool,
    has_fractional_ends: bool,
}

impl Traits {
    /// `None` if the cells are not numbers or blank. A few others may be typing errors in a matrix,
    /// if the diagonal speaks for one. Cells beyond the end of a row are blank.
    pub(crate) fn of(rows: &[Vec<&str>]) -> Option<Self> {
        let mut faults = 0;
        let mut value = |cell: &&str| {
            let value = rough_value(cell);
            faults += usize::from(value.is_none() && !is_blank(cell));
            value.unwrap_or_default()
        };
        let values: Vec<Vec<Decimal>> =
            rows.iter().map(|row| row.iter().map(&mut value).collect()).collect();
        let cells = values
            .iter()
            .enumerate()
            .flat_map(|(i, row)| row.iter().enumerate().map(move |(j, &value)| (i, j, value)));
        let links = cells.filter(|&(.., value)| value != Decimal::default());
        let ends = rows.iter().flat_map(|row| row.iter().take(2));
        let is_hollow = links.clone().all(|(i, j, _)| i != j);
        let has_zeros = || {
            rows.iter()
                .enumerate()
                .all(|(i, row)| row.get(i).is_none_or(|cell| rough_value(cell).is_some()))
        };
        (faults == 0 || faults <= rows.len() / 4 && is_hollow && has_zeros()).then(|| Self {
            size: rows.len(),
            is_hollow,
            is_symmetric: links
                .clone()
                .all(|(i, j, value)| values.get(j).and_then(|row| row.get(i)) == Some(&value)),
            is_triangle: links.clone().all(|(i, j, _)| i < j)
                || links.clone().all(|(i, j, _)| i > j),
            is_binary: links.clone().all(|(.., value)| value == Decimal::from(1)),
            has_blank_ends: ends.clone().any(|cell| is_blank(cell)),
            has_fractional_ends: ends.clone().any(|cell| is_fraction(cell)),
        })
    }

    /// Whether the values are arranged as only a matrix has reason to be.
    pub(super) fn are_telling(&self) -> bool {
        self.is_hollow || self.is_symmetric
    }

    /// The smaller a square, the more it takes: three rows of three are also three weighted edges.
    pub(crate) fn likeness(&self) -> Likeness {
        let Self { size, is_hollow, is_symmetric, is_triangle, is_binary, .. } = *self;
        let has_odd_ends = self.has_blank_ends || self.has_fractional_ends;
        let (is_sure, is_possible) = match size {
            ..3 => (is_hollow && is_symmetric && has_odd_ends, is_hollow && is_symmetric),
            3 => (
                is_hollow && (is_symmetric || is_triangle || is_binary)
                    || self.are_telling() && has_odd_ends,
                self.are_telling() || is_binary,
            ),
            4 | 5 => (self.are_telling() || is_binary || self.has_fractional_ends, true),
            _ => (true, true),
        };
        match (is_sure, is_possible) {
            (true, _) => Likeness::Sure,
            (false, true) => Likeness::Possible,
            (false, false) => Likeness::Square,
        }
    }
}
