//! Finding the columns of the paths and of the ids, in the first rows.

use std::collections::BTreeSet;

use super::steps::{Sign, Sign::*, split};
use crate::formats::table::{ends::is_amount, pairs::normalized};
use crate::numbers::looks_numeric;
use crate::rows::Dialect::{self, Csv, Words};
use crate::rows::{Row, Rows, distinct};
use crate::trees::table::{header, is_null};

/// No text has this separator, so each line is one path, whatever commas and spaces it has.
pub(super) const WHOLE_LINES: Dialect = Csv('\0');
/// Headings of ranks, from the top down.
const RANKS: &str = "domain kingdom phylum class order family tribe genus species strain category";
/// How many ranks, or columns with one sign, are considered. This keeps the time linear.
const MOST_COLUMNS: usize = 32;

/// How the rows are split, and which cells hold what.
pub(in crate::trees) struct Layout<'t> {
    pub(super) rows: Rows<'t>,
    pub(super) header: Option<Row<'t>>,
    /// The first rows below the header.
    pub(super) sample: Vec<Row<'t>>,
    pub(super) width: usize,
    pub(super) id: Option<usize>,
    /// The one column of the paths, or without a sign those of the ranks from the top down.
    pub(super) columns: Vec<usize>,
    pub(super) sign: Option<Sign>,
}

/// The layout, if the text seems to hold paths rather than children and parents.
pub(in crate::trees) fn detect(text: &str) -> Option<Layout<'_>> {
    let tables = tables(text);
    let confirmed = |table| {
        let layouts = Layout::with_signs(table).filter(|layout| layout.is_confirmed(&tables));
        layouts.min_by_key(|layout| !is_usual(layout.heading(layout.columns[0])))
    };
    tables.iter().find_map(Layout::with_named_ranks).or_else(|| tables.iter().find_map(confirmed))
}

/// The layout of a text that is said to hold paths. One column `wanted` twice means no ids.
pub(in crate::trees) fn find<'t>(text: &'t str, wanted: Option<[&str; 2]>) -> Option<Layout<'t>> {
    let any = |table: &Layout<'t>| {
        let paths = table.with_signs().find(|it| !it.are_numbers(it.columns[0]));
        let are_doubtful = paths.as_ref().is_none_or(|it| it.sign == Some(Dot));
        table.with_any_ranks().filter(|_| are_doubtful).or(paths)
    };
    let chosen = |table: &Layout<'t>| {
        let find = |row| header::chosen_columns(wanted?, Some(row), table.width);
        let [id, path] = table.sample.iter().find_map(find)?;
        let layout = table.with_signs().find(|layout| layout.columns == [path])?;
        Some(Layout { id: (id != path).then_some(id), ..layout })
    };
    match wanted {
        Some(_) => tables(text).iter().find_map(chosen),
        None => detect(text).or_else(|| tables(text).iter().find_map(any)),
    }
}

/// A layout without columns for each dialect that splits a third of the rows, and for whole lines.
fn tables(text: &str) -> Vec<Layout<'_>> {
    let table = |dialect| {
        let rows = Rows::new(text, dialect);
        let sample = rows.sample();
        let width = sample.iter().map(|row| row.width).max()?;
        let is_split = 3 * sample.iter().filter(|row| row.width > 1).count() >= sample.len();
        let (header, id, columns, sign) = Default::default();
        let table = Layout { rows, header, sample, width, id, columns, sign };
        (is_split || dialect == WHOLE_LINES).then_some(table)
    };
    ['\t', ',', ';', '|'].map(Csv).into_iter().chain([Words, WHOLE_LINES]).flat_map(table).collect()
}

pub(super) fn is_usual(heading: &str) -> bool {
    let words = ["tax", "lineage", "classification", "path", "ancestor", "clade"];
    words.iter().any(|word| heading.to_lowercase().contains(word))
}

/// Where a normalized heading such as `family`, `subfamily` or `level2` stands among the ranks.
fn rank(heading: &str) -> Option<(usize, usize)> {
    let numbered = |word| Some((usize::MAX, heading.strip_prefix(word)?.parse().ok()?));
    let place = |name| RANKS.split(' ').position(|rank| rank == name);
    let named = |(prefix, order)| Some((place(heading.strip_prefix(prefix)?)?, order));
    let rank = ["super", "", "sub", "infra"].into_iter().zip(0..).find_map(named);
    rank.or(["level", "rank", "category"].into_iter().find_map(numbered))
}

impl Layout<'_> {
    pub(super) fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    pub(super) fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row.cell(column))
    }

    pub(super) fn is_key(&self, column: usize) -> bool {
        distinct(&self.sample, column).len() == self.sample.len()
    }

    /// Whether the column holds only amounts, dates and the like.
    pub(super) fn are_numbers(&self, column: usize) -> bool {
        let is_word = |cell: &str| cell.contains(char::is_alphabetic) && !is_null(cell);
        self.cells(column).all(|cell| !is_word(cell) || looks_numeric(cell))
    }

    /// This table with its header in that row of the sample, and its paths in these columns.
    fn with_paths(&self, header: Option<usize>, columns: Vec<usize>, sign: Option<Sign>) -> Self {
        let mut sample = self.sample[header.map_or(0, |at| at + 1)..].to_vec();
        let header = header.map(|at| self.sample[at].clone());
        sample.retain(|row| header.as_ref().is_none_or(|header| header.cells != row.cells));
        let layout = Self { rows: self.rows.clone(), header, sample, columns, sign, ..*self };
        Self { id: layout.first_other_column().filter(|&at| layout.holds_ids(at)), ..layout }
    }

    fn first_other_column(&self) -> Option<usize> {
        // pandas and R number the rows, and give that column no heading.
        let has_index = self.header.is_some() && self.heading(0).is_empty() && self.are_numbers(0);
        let mut others = usize::from(has_index && self.width > 2)..self.width;
        others.find(|at| !self.columns.contains(at) && !is_amount(self.heading(*at)))
    }

    /// Whether the column names the rows, and does not only describe the paths, as their sizes do.
    fn holds_ids(&self, column: usize) -> bool {
        let is_named = normalized(self.heading(column)).ends_with("id");
        if column < self.columns[0] {
            // What stands before taxa, as in `g1,A;B`, is an id even if a row is repeated.
            let is_taxonomy = self.header.is_none() && self.sign == Some(Semicolon);
            return self.is_key(column) || is_named || is_taxonomy;
        }
        // Behind the paths it takes a heading such as `sample_id`, or else words beside taxa.
        let names_taxa = matches!(self.sign, None | Some(Semicolon)) && !self.are_numbers(column);
        // `2|12` behind `k__B|p__F` is the same path in numbers. An id may have a dot: `GCF_1.1`.
        let sign = self.sign.filter(|&sign| sign != Dot);
        let is_path = |cell: &str| sign.is_some_and(|sign| cell.contains(sign.text()));
        let are_ids = self.is_key(column) && !self.cells(column).any(is_path);
        self.header.is_some() && (is_named || names_taxa) && are_ids
    }

    /// A header with several ranks, and none for parents. Two columns alone are a child and its parent.
    fn with_named_ranks(&self) -> Option<Self> {
        let index = self.sample.iter().position(|row| row.cells.len() > 2)?;
        let headings = self.sample[index].texts().map(normalized).zip(0..);
        let ranks = BTreeSet::from_iter(headings.filter_map(|(name, at)| Some((rank(&name)?, at))));
        let has_parents = !header::parent_columns(&self.sample[index]).is_empty();
        ((2..=MOST_COLUMNS).contains(&ranks.len()) && !has_parents)
            .then(|| self.with_paths(Some(index), ranks.iter().map(|&(_, at)| at).collect(), None))
    }

    /// Each column of words as a rank, from the first that repeats a value.
    fn with_any_ranks(&self) -> Option<Self> {
        let below = self.with_paths(Some(0), vec![0], None);
        let words = (0..self.width.min(MOST_COLUMNS)).filter(|&at| !below.are_numbers(at));
        let columns = Vec::from_iter(words.skip_while(|&at| self.is_key(at)));
        let &[top, _, ..] = &columns[..] else { return None };
        let has_header = below.cells(top).all(|cell| cell != below.heading(top));
        Some(self.with_paths(has_header.then_some(0), columns, None))
    }

    /// A layout for each sign, and each column that has it in a third of the rows.
    fn with_signs(&self) -> impl Iterator<Item = Self> {
        Sign::ALL.into_iter().flat_map(move |sign| {
            let count = move |at| self.cells(at).filter(|cell| cell.contains(sign.text())).count();
            let columns = (0..self.width).filter(move |&at| 3 * count(at) >= self.sample.len());
            let layout = move |at| self.with_paths(self.header_row(at, sign), vec![at], Some(sign));
            columns.take(MOST_COLUMNS).map(layout)
        })
    }

    /// The header is the last row above all paths that has something other than a top in their column.
    fn header_row(&self, column: usize, sign: Sign) -> Option<usize> {
        let (rows, paths) =
            (&self.sample, self.cells(column).filter(|cell| cell.contains(sign.text())));
        let is_top = |cell: &str| {
            cell.contains("__")
                || ["", "unassigned", "unclassified", "unknown"].contains(&&*cell.to_lowercase())
                || paths.clone().any(|path| split(path, Some(sign)).next() == Some(cell))
        };
        // Below the first full row it takes a usual heading, so that no data is skipped as a title.
        let first = rows.iter().position(|row| row.cells.len() > 1);
        let is_first = |at| first == Some(at) && !rows[at].texts().any(looks_numeric);
        let is_header = |at, cell| !is_top(cell) && (is_first(at) || is_usual(cell));
        let mut full = (0..rows.len()).filter(|&at| rows[at].width >= self.width.min(2));
        let first_path = full.clone().find(|&at| rows[at].cell(column).contains(sign.text()))?;
        full.rfind(|&at| at < first_path && is_header(at, rows[at].cell(column)))
    }
}
