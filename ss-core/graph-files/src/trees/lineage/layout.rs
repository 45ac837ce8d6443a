//! Finding the columns of the paths and of the ids, in the first rows. Names in a list of parents
//! may have dots or slashes too, so paths must branch from common tops, and have no parents beside them.

use std::collections::BTreeSet;

use super::steps::{SIGNS, split};
use crate::formats::table::{ends::is_amount, pairs::normalized};
use crate::numbers::looks_numeric;
use crate::rows::Dialect::{self, Csv, Words};
use crate::rows::{Row, Rows};
use crate::trees::table::{header, is_null};

/// No text has this separator, so each line is one path, whatever commas and spaces it has.
const WHOLE_LINES: Dialect = Csv('\0');
/// Headings of ranks, from the top down.
const RANKS: &str = "domain kingdom phylum class order family tribe genus species strain category";
/// How many ranks, or columns with one sign, are considered. This keeps the time linear.
const MOST_COLUMNS: usize = 32;

/// How the rows are split, and which cells hold what.
pub(in crate::trees) struct Layout<'t> {
    pub(super) rows: Rows<'t>,
    pub(super) header: Option<Row<'t>>,
    /// The first rows below the header.
    sample: Vec<Row<'t>>,
    pub(super) width: usize,
    pub(super) id: Option<usize>,
    /// The one column of the paths, or without a sign those of the ranks from the top down.
    pub(super) columns: Vec<usize>,
    pub(super) sign: Option<&'static str>,
}

/// The layout, if the text seems to hold paths rather than children and parents.
pub(in crate::trees) fn detect(text: &str) -> Option<Layout<'_>> {
    let tables = tables(text);
    let with_paths = |table| {
        let confirmed = Layout::with_signs(table).filter(|layout| layout.is_confirmed(&tables));
        confirmed.min_by_key(|layout| !is_usual(layout.heading(layout.columns[0])))
    };
    tables.iter().find_map(Layout::with_named_ranks).or_else(|| tables.iter().find_map(with_paths))
}

/// The layout of a text that is said to hold paths. One column `wanted` twice means no ids.
pub(in crate::trees) fn find<'t>(text: &'t str, wanted: Option<[&str; 2]>) -> Option<Layout<'t>> {
    let any = |table: &Layout<'t>| {
        let paths = table.with_signs().find(|it| !it.are_numbers(it.columns[0]));
        let are_doubtful = paths.as_ref().is_none_or(|it| it.sign == Some("."));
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

fn is_usual(heading: &str) -> bool {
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
    fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.cell(column))
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> + Clone {
        self.sample.iter().map(move |row| row.cell(column))
    }

    fn is_key(&self, column: usize) -> bool {
        BTreeSet::from_iter(self.cells(column)).len() == self.sample.len()
    }

    /// Whether the column holds only amounts, dates and the like.
    fn are_numbers(&self, column: usize) -> bool {
        let is_word = |cell: &str| cell.contains(char::is_alphabetic) && !is_null(cell);
        self.cells(column).all(|cell| !is_word(cell) || looks_numeric(cell))
    }

    /// The first other column holds the ids, unless it only describes the paths, as their sizes do.
    fn with(&self, header: Option<usize>, columns: Vec<usize>, sign: Option<&'static str>) -> Self {
        let mut sample = self.sample[header.map_or(0, |at| at + 1)..].to_vec();
        let header = header.map(|at| self.sample[at].clone());
        sample.retain(|row| header.as_ref().is_none_or(|header| header.cells != row.cells));
        let new = Self { rows: self.rows.clone(), header, sample, columns, sign, ..*self };
        let is_id = |&at: &usize| {
            let is_path =
                sign.is_some_and(|it| it != "." && new.cells(at).any(|id| id.contains(it)));
            let is_named = normalized(new.heading(at)).ends_with("id");
            let may_follow = is_named || matches!(sign, None | Some(";")) && !new.are_numbers(at);
            match (at < new.columns[0], new.header.is_some()) {
                (true, has_header) => {
                    new.is_key(at) || is_named || !has_header && sign == Some(";")
                }
                (false, has_header) => new.is_key(at) && has_header && may_follow && !is_path,
            }
        };
        // pandas and R number the rows, and give that column no heading.
        let has_index = new.header.is_some() && new.heading(0).is_empty() && new.are_numbers(0);
        let mut others = usize::from(has_index && self.width > 2)..self.width;
        let first = others.find(|at| !new.columns.contains(at) && !is_amount(new.heading(*at)));
        Self { id: first.filter(is_id), ..new }
    }

    /// A header with several ranks, and none for parents. Two columns alone are a child and its parent.
    fn with_named_ranks(&self) -> Option<Self> {
        let index = self.sample.iter().position(|row| row.cells.len() > 2)?;
        let headings = self.sample[index].texts().map(normalized).zip(0..);
        let ranks = BTreeSet::from_iter(headings.filter_map(|(name, at)| Some((rank(&name)?, at))));
        let has_parents = !header::parent_columns(&self.sample[index]).is_empty();
        ((2..=MOST_COLUMNS).contains(&ranks.len()) && !has_parents)
            .then(|| self.with(Some(index), ranks.iter().map(|&(_, at)| at).collect(), None))
    }

    /// Each column of words as a rank, from the first that repeats a value.
    fn with_any_ranks(&self) -> Option<Self> {
        let below = self.with(Some(0), vec![0], None);
        let words = (0..self.width.min(MOST_COLUMNS)).filter(|&at| !below.are_numbers(at));
        let columns = Vec::from_iter(words.skip_while(|&at| self.is_key(at)));
        let &[top, _, ..] = &columns[..] else { return None };
        let has_header = below.cells(top).all(|cell| cell != below.heading(top));
        Some(self.with(has_header.then_some(0), columns, None))
    }

    /// A layout for each sign, and each column that has it in a third of the rows.
    fn with_signs(&self) -> impl Iterator<Item = Self> {
        SIGNS.into_iter().flat_map(move |sign| {
            let count = move |at| self.cells(at).filter(|cell| cell.contains(sign)).count();
            let columns = (0..self.width).filter(move |&at| 3 * count(at) >= self.sample.len());
            let layout = move |at| self.with(self.header_index(at, sign), vec![at], Some(sign));
            columns.take(MOST_COLUMNS).map(layout)
        })
    }

    /// The header is the last row above all paths that has something other than a top in their column.
    fn header_index(&self, column: usize, sign: &str) -> Option<usize> {
        let (rows, paths) = (&self.sample, self.cells(column).filter(|cell| cell.contains(sign)));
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
        let first_path = full.clone().find(|&at| rows[at].cell(column).contains(sign))?;
        full.rfind(|&at| at < first_path && is_header(at, rows[at].cell(column)))
    }

    fn is_confirmed(&self, tables: &[Self]) -> bool {
        let (column, sign) = (self.columns[0], self.sign.unwrap_or_default());
        let paths = self.cells(column).map(|cell| Vec::from_iter(split(cell, self.sign)));
        let paths = BTreeSet::from_iter(paths.filter(|path| !path.is_empty()));
        let count = |test: &dyn Fn(&[&str]) -> bool| paths.iter().filter(|path| test(path)).count();
        let do_branch = 2 * count(&|path| count(&|other| other[0] == path[0]) > 1) >= paths.len();
        let below_a_row = count(&|path| paths.contains(&path[..path.len() - 1]));
        let is_deep = count(&|path| path.len() > 2) > 0;
        let has_ranks = count(&|path| path[0].find("__") == Some(1)) > 0;
        let is_named = has_ranks || is_usual(self.heading(column));
        let is_evident = is_named || 2 * below_a_row > count(&|path| path.len() > 1);
        // `Doe, J;Roe, A` is a child and its parent, so two steps are enough only with other evidence.
        let is_tabbed = self.rows.dialect == Csv('\t') && ";|".contains(sign);
        let is_alone = self.width == 1 && "/.".contains(sign);
        let stands_first = column == 0 && (self.header.is_some() || is_alone);
        let are_long = is_deep || is_evident || is_tabbed || stands_first || sign == " > ";
        let are_paths = match sign {
            _ if self.are_numbers(column) => is_deep && is_evident || is_named && sign != ".",
            "." if self.cells(column).any(|it| it.contains(". ") || it.contains('@')) => false,
            ";" if self.id.is_some() && (is_deep || is_tabbed && !self.is_key(column)) => true,
            _ => do_branch && are_long || is_named && sign != "." && self.width > 1,
        };
        are_paths && !tables.iter().any(|table| self.gives_way_to(table, is_named))
    }

    /// Whether `table` is a likelier reading, in which the paths are names beside other names.
    fn gives_way_to(&self, table: &Self, is_named: bool) -> bool {
        let (column, sign) = (self.columns[0], self.sign.unwrap_or_default());
        let other = usize::from(column == 0);
        let has_sign = table.cells(other).any(|cell| cell.contains(sign) && !looks_numeric(cell));
        let others = Vec::from_iter(table.cells(other).filter(|cell| !cell.is_empty()));
        let distinct = BTreeSet::from_iter(&others).len();
        let may_be_parents = has_sign || distinct < others.len();
        let are_amounts = table.are_numbers(other) && distinct > 1;
        // In `a;b;1` and `b;c;2`, the first two cells are links.
        let is_linked = |row: &Row| row.cell(0) != row.cell(1) && others.contains(&row.cell(0));
        let is_rival = match (self.rows.dialect, table.rows.dialect) {
            (WHOLE_LINES, dialect) if dialect == WHOLE_LINES || sign == " > " => false,
            (WHOLE_LINES, Words) => {
                sign == "." || table.width == 2 && table.is_key(0) && may_be_parents
            }
            (WHOLE_LINES, Csv(it)) if sign.contains(it) => table.sample.iter().any(is_linked),
            (WHOLE_LINES, _) => true,
            (Words, Csv(it @ (',' | ';' | '|'))) => self.id.is_none() && !sign.contains(it),
            (own, dialect) if own != dialect => false,
            _ if self.header.is_some() || self.id.is_some() => {
                has_sign && !(is_named && self.header.is_some())
            }
            (Words, _) => !are_amounts || !self.is_key(column),
            _ => may_be_parents && !are_amounts && !is_named,
        };
        // Split at spaces, a line of paths may hold a word such as `manager` by chance.
        let is_prose = table.rows.dialect == Words && table.width > 2 && self.width == 1;
        let header = header::find(&table.rows, None).filter(|_| !is_prose);
        is_rival
            || header.is_some_and(|(it, _)| header::parent_columns(&it) != [column] || !is_named)
    }
}
