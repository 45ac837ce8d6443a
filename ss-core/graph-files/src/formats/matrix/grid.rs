//! Where the labels and the values of a matrix stand.

use std::collections::HashSet;

use super::confidence::{Confidence, Pattern};
use crate::ReadError;
use crate::error::{Place, quoted};
use crate::formats::table::header::names_the_ends;
use crate::numbers::{counts_from, is_digits, is_failed_formula, is_value, looks_numeric};
use crate::rows::{Dialect, Row, Rows};

/// Where a matrix has its labels.
#[derive(Clone, Copy, PartialEq)]
enum Labels {
    /// In a header and in front of each row, with a cell in the corner.
    Both,
    /// The same without that cell, as R writes it.
    BothWithoutCorner,
    /// In a header only.
    Across,
    /// In front of each row only.
    Down,
    None,
}

/// The rows of a text, taken as a matrix with labels in certain places.
pub(crate) struct Grid<'t> {
    pub(super) title: Option<Place<'t>>,
    header: Option<Row<'t>>,
    /// At least one.
    pub(super) rows: Vec<Row<'t>>,
    labels: Labels,
    pub(super) separator: Option<char>,
}

/// Whether the labels only count, as in `0,1,2` or R's `V1,V2,V3`.
pub(super) fn are_generated(labels: &[&str]) -> bool {
    let numbers = labels.iter().map(|label| label.trim_matches(['V', 'X', '[', ']', ',']));
    counts_from(0, numbers.clone()) || counts_from(1, numbers)
}

/// The rows of `text`. It gives up as soon as there are more rows than a square of that width could
/// have, with a few lines on top.
fn rows_if_nearly_square(text: &str, dialect: Dialect) -> Option<Vec<Row<'_>>> {
    let (mut all, mut rows, mut widest, mut filled) = (Rows::new(text, dialect), Vec::new(), 0, 0);
    while let Some(row) = all.next_or_blank() {
        let row = row.ok()?;
        (widest, filled) = (widest.max(row.width), filled + usize::from(!row.cells.is_empty()));
        if filled > widest + 4 {
            return None;
        }
        rows.extend((row.width > 1 || !row.cells.is_empty()).then_some(row));
    }
    (widest > 1).then_some(rows)
}

/// The rows that may make up a matrix, and the title that was left out to get them.
struct RowChoice<'t> {
    title: Option<Place<'t>>,
    rows: Vec<Row<'t>>,
}

/// The rows that have content; those without a title or a size on top; all rows; and the rows with
/// their labels moved from the end to the front.
fn row_choices(all: Vec<Row<'_>>) -> Vec<RowChoice<'_>> {
    let filled = Vec::from_iter(all.iter().filter(|row| !row.cells.is_empty()).cloned());
    let mut choices = vec![RowChoice { title: None, rows: filled.clone() }];
    if let Some((first, below)) = filled.split_first() {
        // The size may be written once or twice, and does not count a header.
        let is_size = |cell: &str| {
            cell.parse()
                .is_ok_and(|size: usize| matches!(below.len().checked_sub(size), Some(0 | 1)))
        };
        let has_size = first.cells.len() <= 2 && first.texts().all(is_size);
        let has_title = first.cells.len() == 1 && !looks_numeric(first.cell(0));
        if has_size || has_title {
            choices.push(RowChoice { title: has_title.then_some(first.place), rows: below.into() });
        }
    }
    // Rows of empty cells are mostly padding, but may be nodes without links.
    if all.len() > filled.len() {
        choices.push(RowChoice { title: None, rows: all });
    }
    let moved = Vec::from_iter(choices.iter().filter_map(with_last_column_first));
    choices.extend(moved);
    choices
}

/// The same rows with their last cells in front, if those are the words of the header in order.
fn with_last_column_first<'t>(choice: &RowChoice<'t>) -> Option<RowChoice<'t>> {
    let (header, below) = choice.rows.split_first()?;
    let size = below.len();
    let ends_in_label = |(row, label): (&Row<'_>, &str)| {
        row.cells.len() == size + 1 && row.cell(size) == label && !looks_numeric(label)
    };
    if size < 3 || header.cells.len() < size || !below.iter().zip(header.texts()).all(ends_in_label)
    {
        return None;
    }
    let mut rows = choice.rows.clone();
    rows.iter_mut()
        .filter(|row| row.cells.len() == size + 1)
        .for_each(|row| row.cells.rotate_right(1));
    Some(RowChoice { title: choice.title, rows })
}

impl<'t> Grid<'t> {
    /// The arrangement in which `text` is most like a matrix, if it is like one at all.
    pub(super) fn find(text: &'t str, dialects: &[Dialect]) -> Option<(Self, Confidence)> {
        let mut best: Option<(Self, Confidence)> = None;
        for grid in dialects.iter().flat_map(|&dialect| Self::arrangements(text, dialect)) {
            match grid.confidence() {
                Some(Confidence::Sure) => return Some((grid, Confidence::Sure)),
                Some(confidence) if best.as_ref().is_none_or(|best| best.1 < confidence) => {
                    best = Some((grid, confidence))
                }
                _ => {}
            }
        }
        best
    }

    /// Every way to take the rows as a matrix: each choice of rows, with each place for the labels.
    fn arrangements(text: &'t str, dialect: Dialect) -> impl Iterator<Item = Self> {
        let places =
            [Labels::Both, Labels::BothWithoutCorner, Labels::Across, Labels::Down, Labels::None];
        let choices = row_choices(rows_if_nearly_square(text, dialect).unwrap_or_default());
        choices.into_iter().flat_map(move |choice| {
            places.into_iter().filter_map(move |labels| Self::new(&choice, labels, dialect))
        })
    }

    fn new(choice: &RowChoice<'t>, labels: Labels, dialect: Dialect) -> Option<Self> {
        let has_header = !matches!(labels, Labels::Down | Labels::None);
        let (header, rows) = choice.rows.split_at_checked(has_header.into())?;
        (!rows.is_empty()).then(|| Self {
            title: choice.title,
            header: header.first().cloned(),
            rows: rows.to_vec(),
            labels,
            separator: dialect.separator(),
        })
    }

    /// The matrix of these rows, each of which has its label in front.
    pub(super) fn of_labelled_rows(rows: Vec<Row<'t>>) -> Self {
        Self { title: None, header: None, rows, labels: Labels::Down, separator: None }
    }

    pub(super) fn place(&self) -> Place<'t> {
        self.header.as_ref().unwrap_or(&self.rows[0]).place
    }

    /// How many cells in front of each row are labels: 0 or 1.
    fn label_columns(&self) -> usize {
        usize::from(!matches!(self.labels, Labels::Across | Labels::None))
    }

    pub(super) fn values<'r>(&self, row: &'r Row) -> impl Iterator<Item = &'r str> + Clone {
        row.texts().skip(self.label_columns())
    }

    pub(super) fn column_labels(&self) -> Option<Vec<&str>> {
        Some(self.header.as_ref()?.texts().skip(usize::from(self.labels == Labels::Both)).collect())
    }

    pub(super) fn row_labels(&self) -> Option<Vec<&str>> {
        (self.label_columns() > 0).then(|| self.rows.iter().map(|row| row.cell(0)).collect())
    }

    /// Whether the rows bear the labels of the columns, as far as there are both.
    pub(super) fn labels_match(&self) -> bool {
        self.column_labels().zip(self.row_labels()).is_some_and(|(across, down)| {
            let mut unused: HashSet<&str> = across.iter().copied().collect();
            down.len().min(across.len()) > 1
                && down.iter().take(across.len()).all(|label| unused.remove(label))
        })
    }

    /// Every row must be full, or else the rows must make a lower triangle.
    fn check_rows(&self) -> Result<(), ReadError> {
        let size = self.column_labels().map_or(self.rows.len(), |labels| labels.len());
        let written = |row: &Row<'_>| row.width.saturating_sub(self.label_columns());
        // The first row of a triangle has one value if the diagonal is written, and else none.
        let is_triangle =
            |first: usize| self.rows.iter().zip(first..).all(|(row, cells)| written(row) == cells);
        if self.rows.len() != size {
            return Err(self
                .place()
                .syntax(format!("this matrix has {size} columns but {} rows", self.rows.len())));
        }
        match self.rows.iter().find(|row| written(row) < size || self.values(row).count() > size) {
            Some(row) if !is_triangle(0) && !is_triangle(1) => {
                let values = written(row);
                let error = row
                    .place
                    .syntax(format!("this row has {values} values, in a matrix of {size} rows"));
                // Between tabs or spaces, a spreadsheet's `#DIV/0!` cuts the row short.
                let line = row.place.rest_of_line();
                Err(match line.find('#').filter(|_| !row.texts().any(|cell| cell.contains('#'))) {
                    Some(at) => error.with_hint(&format!("{} is a comment", quoted(&line[at..]))),
                    None => error,
                })
            }
            _ => Ok(()),
        }
    }

    pub(super) fn check_shape(&self) -> Result<(), ReadError> {
        self.check_rows()?;
        // With an empty diagonal, the first row and column of values look just like labels.
        let could_be_values = self.column_labels().is_some_and(|labels| {
            labels.iter().all(|label| is_digits(label)) && !are_generated(&labels)
        });
        let is_diagonal_empty = self
            .header
            .iter()
            .chain(&self.rows)
            .enumerate()
            .all(|(index, row)| row.cell(index).is_empty());
        if self.labels == Labels::Both && could_be_values && is_diagonal_empty {
            let cause = "the first row of this matrix may be labels or values; put a word in the corner for labels, or 0 for values";
            return Err(self.place().ambiguous(cause));
        }
        Ok(())
    }

    /// Whether what this arrangement takes for labels can be labels.
    fn has_plausible_labels(&self) -> bool {
        let are_words = |labels: &Vec<&str>| labels.iter().all(|label| !looks_numeric(label));
        let are_distinct = |labels: &Vec<&str>| {
            labels.iter().filter(|label| !label.is_empty()).collect::<HashSet<_>>().len()
                == labels.len()
        };
        let (across, down) = (self.column_labels(), self.row_labels());
        let corner = self.header.as_ref().map_or("", |header| header.cell(0));
        let has_value_in_corner =
            is_failed_formula(corner) || self.labels == Labels::Both && looks_numeric(corner);
        let are_plausible = |labels: &Vec<&str>| {
            are_words(labels)
                || are_generated(labels) && across.is_some()
                || self.labels_match()
                    && labels.iter().all(|label| is_digits(label) || !looks_numeric(label))
        };
        !has_value_in_corner
            && across
                .iter()
                .chain(&down)
                .all(|labels| are_distinct(labels) && are_plausible(labels))
    }

    /// Whether the labels alone show that this is a matrix, even if some of the values are faulty.
    fn has_conclusive_labels(&self) -> bool {
        let has_corner_gap = self.header.as_ref().is_some_and(|header| header.cell(0).is_empty());
        let are_names = self.column_labels().is_some_and(|labels| {
            labels.iter().any(|label| !looks_numeric(label))
                || has_corner_gap && !counts_from(0, &labels)
        });
        let are_mostly_values = || {
            let cells = self.rows.iter().flat_map(|row| self.values(row));
            self.rows.len() > 2
                && 2 * cells.clone().filter(|it| is_value(it)).count() > cells.count()
        };
        let has_values =
            || has_corner_gap || self.values(&self.rows[0]).all(is_value) || are_mostly_values();
        // `a b`, `a 1` and `b 2` are three edges.
        let is_unlike_edges = self.rows.iter().any(|row| row.width > 2)
            && (self.labels == Labels::Both || self.rows.len() > 2 || self.check_rows().is_ok());
        self.labels_match() && are_names && has_values() && is_unlike_edges
    }

    fn confidence(&self) -> Option<Confidence> {
        if !self.has_plausible_labels() {
            return None;
        }
        if self.has_conclusive_labels() {
            return Some(Confidence::Sure);
        }
        let values: Vec<Vec<&str>> =
            self.rows.iter().map(|row| self.values(row).collect()).collect();
        let pattern = Pattern::of(&values)?;
        if self.check_rows().is_err() {
            // A zero diagonal in rows too wide for edges: a matrix, to be refused for its shape.
            let is_damaged = self.labels == Labels::None
                && pattern.has_zero_diagonal
                && values.len() > 2
                && values[..3].iter().all(|row| row.len() > 3);
            return is_damaged.then_some(Confidence::Sure);
        }
        Some(match &self.header {
            Some(header) if names_the_ends(header) => Confidence::ShapeOnly,
            Some(_) if self.labels_match() && self.rows.len() > 2 && pattern.is_typical() => {
                Confidence::Sure
            }
            // Any header makes a table of edges likely, however many columns it has.
            Some(_) if !pattern.is_typical() && !self.labels_match() => Confidence::ShapeOnly,
            _ if self.labels == Labels::Down && self.rows.len() < 3 => Confidence::ShapeOnly,
            _ => pattern.confidence(),
        })
    }
}
