//! Splitting text into rows of cells. Done here because an open quote must be an error with its
//! line, and because a cell's quotes decide whether its spaces count.

use std::{borrow::Cow, vec::Vec};

use crate::io::ReadError;
use crate::io::error::Place;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Dialect {
    /// `None` for any run of spaces and tabs.
    pub(super) separator: Option<char>,
    /// Whether a row may begin with a name such as `#rust`, as in a spreadsheet.
    pub(super) has_hash_names: bool,
}

impl Dialect {
    pub(super) const WORDS: Self = Self { separator: None, has_hash_names: false };
}

#[derive(Clone)]
pub(super) struct Row<'t> {
    pub(super) place: Place<'t>,
    /// Without the empty cells at the end; never empty.
    pub(super) cells: Vec<Cow<'t, str>>,
}

impl Row<'_> {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }
}

#[derive(Clone)]
pub(super) struct Rows<'t> {
    text: &'t str,
    rest: &'t str,
    pub(super) dialect: Dialect,
}

impl<'t> Rows<'t> {
    pub(super) fn new(text: &'t str, dialect: Dialect) -> Self {
        // Some collections open with `%` comments, and Excel with a line that names the separator.
        let is_preamble = |line: &&str| {
            line.trim().is_empty()
                || line.starts_with('%')
                || line.trim_matches('"').starts_with("sep=")
        };
        let skipped = text.split_inclusive('\n').take_while(is_preamble).map(str::len).sum();
        Self { text, rest: &text[skipped..], dialect }
    }

    fn is_padding(&self, c: char) -> bool {
        c != '\n' && Some(c) != self.dialect.separator && c.is_whitespace()
    }

    fn skip_padding(&mut self) {
        self.rest = self.rest.trim_start_matches(|c| self.is_padding(c));
    }

    fn ends_cell(&self, c: char) -> bool {
        c == '\n' || self.dialect.separator.map_or(c.is_whitespace(), |separator| c == separator)
    }

    fn is_at_comment(&self, is_first_cell: bool) -> bool {
        let Some(after) = self.rest.strip_prefix('#') else { return false };
        let Some(separator) = self.dialect.separator.filter(|_| self.dialect.has_hash_names) else {
            return true;
        };
        is_first_cell
            && (after.starts_with([' ', '#'])
                || !after.lines().next().unwrap_or("").contains(separator))
    }

    fn row(&mut self) -> Result<Vec<Cow<'t, str>>, ReadError> {
        let mut cells = Vec::new();
        loop {
            self.skip_padding();
            if self.is_at_comment(cells.is_empty()) {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            }
            cells.push(if self.rest.starts_with('"') {
                self.quoted_cell()?
            } else {
                self.plain_cell().into()
            });
            let mut after = self.rest.chars();
            let ending = after.next();
            self.rest = after.as_str();
            if ending.is_none_or(|ending| ending == '\n') {
                cells.truncate(
                    cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1),
                );
                return Ok(cells);
            }
        }
    }

    fn plain_cell(&mut self) -> &'t str {
        // NetworkX ends a line with a Python dictionary, spaces and all.
        let is_dictionary = self.dialect.separator.is_none() && self.rest.starts_with("{'");
        let end = self.rest.find(|c| if is_dictionary { c == '\n' } else { self.ends_cell(c) });
        let cell;
        (cell, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        cell.trim_end()
    }

    fn quoted_cell(&mut self) -> Result<Cow<'t, str>, ReadError> {
        let (place, inside) = (Place::of(self.text, self.rest), &self.rest[1..]);
        let mut end = 0;
        loop {
            end += inside[end..]
                .find('"')
                .ok_or_else(|| place.syntax("this quote is never closed"))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.rest = &inside[end + 1..];
        if self.dialect.separator.is_some() {
            self.skip_padding();
        }
        if self.rest.starts_with(|c| !self.ends_cell(c)) {
            return Err(
                place.syntax("text follows a closing quote; write a quote inside quotes as \"\"")
            );
        }
        let cell = &inside[..end];
        Ok(if cell.contains('"') { cell.replace("\"\"", "\"").into() } else { cell.into() })
    }
}

impl<'t> Iterator for Rows<'t> {
    type Item = Result<Row<'t>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        while !self.rest.is_empty() {
            let place = Place::of(self.text, self.rest);
            match self.row() {
                Ok(cells) if cells.is_empty() => {}
                Ok(cells) => return Some(Ok(Row { place, cells })),
                Err(error) => {
                    self.rest = "";
                    return Some(Err(error));
                }
            }
        }
        None
    }
}
