//! Confirming that a column with signs holds paths. Names in a list of parents may have dots or
//! slashes too, so the cells must look like paths, and no reading may show parents beside them.

use std::collections::BTreeSet;

use super::layout::{Layout, WHOLE_LINES, is_usual};
use super::steps::{Sign, Sign::*, split};
use crate::numbers::looks_numeric;
use crate::rows::Dialect::{Csv, Words};
use crate::rows::distinct;
use crate::trees::table::header;

/// The distinct paths of the first rows, each as its steps.
type Sample<'t> = BTreeSet<Vec<&'t str>>;

impl Layout<'_> {
    /// `tables` are all the ways to split the rows.
    pub(super) fn is_confirmed(&self, tables: &[Self]) -> bool {
        let (&[column], Some(sign)) = (&self.columns[..], self.sign) else { return false };
        let paths = self.cells(column).map(|cell| Vec::from_iter(split(cell, self.sign)));
        let paths = Sample::from_iter(paths.filter(|path| !path.is_empty()));
        // A rank such as `k__Bacteria`, or a heading such as `lineage`, says that these are paths.
        let has_ranks = paths.iter().any(|path| path[0].find("__") == Some(1));
        let is_named = has_ranks || is_usual(self.heading(column));
        self.looks_like_paths(&paths, sign, is_named)
            && !tables.iter().any(|table| self.has_heading_for_parents(table, is_named))
            && !tables.iter().any(|table| self.gives_way_to(table, sign, is_named))
    }

    fn looks_like_paths(&self, paths: &Sample, sign: Sign, is_named: bool) -> bool {
        let column = self.columns[0];
        let is_deep = paths.iter().any(|path| path.len() > 2);
        let is_evident = is_named || mostly_extend_others(paths);
        if self.are_numbers(column) {
            // `1.5` is an amount, but `1.2.3` below `1.2` is a section of an outline.
            return is_deep && is_evident || is_named && sign != Dot;
        }
        // `E. coli` and `ann@example.org` are names.
        if sign == Dot && self.cells(column).any(|cell| cell.contains(". ") || cell.contains('@')) {
            return false;
        }
        // Where tabs separate the cells, the sign in `A;B` or `A|B` does not.
        let is_tabbed = self.rows.dialect == Csv('\t') && matches!(sign, Semicolon | Bar);
        // Paths often lead a table with a header, or fill their line, as `src/a.rs` does.
        let is_alone = self.width == 1 && matches!(sign, Slash | Dot);
        let stands_first = column == 0 && (self.header.is_some() || is_alone);
        // `Doe, J;Roe, A` is a child and its parent, so two steps are enough only with other evidence.
        let are_long = is_deep || is_evident || is_tabbed || stands_first || sign == Arrow;
        // Two kinds need not branch: ids with taxa, as in `g1,A;B;C`, and a named column of a table.
        let has_taxa = sign == Semicolon && (is_deep || is_tabbed && !self.is_key(column));
        let is_named_column = is_named && sign != Dot && self.width > 1;
        mostly_share_tops(paths) && are_long || self.id.is_some() && has_taxa || is_named_column
    }

    /// As `id,parent` has. A heading such as `ancestors` may be that of the paths themselves.
    fn has_heading_for_parents(&self, table: &Self, is_named: bool) -> bool {
        // Split at spaces, a line of paths may hold a word such as `manager` by chance.
        let is_prose = table.rows.dialect == Words && table.width > 2 && self.width == 1;
        let header = header::find(&table.rows, None).filter(|_| !is_prose);
        header.is_some_and(|(row, _)| !is_named || header::parent_columns(&row) != self.columns)
    }

    /// Whether `table` is a likelier reading, in which the paths are names beside other names.
    fn gives_way_to(&self, table: &Self, sign: Sign, is_named: bool) -> bool {
        match (self.rows.dialect, table.rows.dialect) {
            // No name has an arrow, so `Toys, Balls > Red` stays whole.
            (WHOLE_LINES, other) if other == WHOLE_LINES || sign == Arrow => false,
            // A dotted name has no spaces, so `a v.1` is a link. A folder may have: `My Docs/a`.
            (WHOLE_LINES, Words) => {
                sign == Dot || table.width == 2 && table.is_key(0) && table.may_be_parents(1, sign)
            }
            (WHOLE_LINES, Csv(mark)) if sign.text().contains(mark) => table.has_chained_links(),
            // Any other separator ends a cell, as in `a/b,a`.
            (WHOLE_LINES, _) => true,
            // In `a/b,Group 1` the comma separates, and not the space.
            (Words, Csv(mark @ (',' | ';' | '|'))) => {
                self.id.is_none() && !sign.text().contains(mark)
            }
            (own, other) => own == other && self.has_links_in(table, sign, is_named),
        }
    }

    /// Whether the column beside the paths holds the other ends of links. `table` has the same cells.
    fn has_links_in(&self, table: &Self, sign: Sign, is_named: bool) -> bool {
        let beside = usize::from(self.columns[0] == 0);
        // The sizes in `a/b,30` and `a/c,12` differ. A constant, as in `a/b,0`, may be the root.
        let values = distinct(&table.sample, beside).into_iter().filter(|cell| !cell.is_empty());
        let are_amounts = table.are_numbers(beside) && values.count() > 1;
        if self.header.is_some() || self.id.is_some() {
            // Only a name of the same kind, as in `a/b/c,a/b`, outweighs a header or ids.
            table.has_names_with(beside, sign) && !(is_named && self.header.is_some())
        } else if self.rows.dialect == Words {
            // Two words are a link, unless each path comes once, with its size: `a/b 30`.
            !(are_amounts && self.is_key(self.columns[0]))
        } else {
            table.may_be_parents(beside, sign) && !are_amounts && !is_named
        }
    }

    fn has_names_with(&self, column: usize, sign: Sign) -> bool {
        self.cells(column).any(|cell| cell.contains(sign.text()) && !looks_numeric(cell))
    }

    /// Parents repeat, as `Base` does beside `ui.List` and `ui.Set`, or are named like their children.
    fn may_be_parents(&self, column: usize, sign: Sign) -> bool {
        let mut seen = BTreeSet::new();
        let repeats = |cell: &str| !cell.is_empty() && !seen.insert(cell.to_owned());
        self.has_names_with(column, sign) || self.cells(column).any(repeats)
    }

    /// In `a;b;1` and `b;c;2` the first two cells are links, as `b` stands in both columns.
    fn has_chained_links(&self) -> bool {
        let is_parent = |name: &str| !name.is_empty() && self.cells(1).any(|cell| cell == name);
        self.sample.iter().any(|row| row.cell(0) != row.cell(1) && is_parent(row.cell(0)))
    }
}

/// Paths branch: at least half share their first step with another, as `a/b` does with `a/c`.
fn mostly_share_tops(paths: &Sample) -> bool {
    let shares =
        |path: &&Vec<&str>| paths.iter().any(|other| other != *path && other[0] == path[0]);
    2 * paths.iter().filter(shares).count() >= paths.len()
}

/// A listing has its inner nodes too: most paths are one step below another, as `a/b` is below `a`.
fn mostly_extend_others(paths: &Sample) -> bool {
    let extending = paths.iter().filter(|path| paths.contains(&path[..path.len() - 1]));
    2 * extending.count() > paths.iter().filter(|path| path.len() > 1).count()
}
