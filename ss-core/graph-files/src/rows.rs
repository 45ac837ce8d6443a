//! Splitting text into rows of cells, for every format that is a table.
//!
//! Quotes follow CSV's rules: a cell in `"…"` may hold separators and line ends, and `""` inside it
//! is one quote. This is not left to a CSV library, because an open quote must be an error with its
//! line, and because a quoted `#` must be told from the start of a comment.
//!
//! [`Rows`] is an iterator that is cheap to clone, which is how callers look ahead. Its cells borrow
//! from the text, and one pass takes linear time.

use std::borrow::Cow;
use std::collections::HashSet;
use std::rc::Rc;

use crate::error::Place;
use crate::numbers::looks_numeric;
use crate::{ReadError, python};

/// One line of a plain list; see [`Reader::read_words`](crate::Reader::read_words).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordLine {
    /// The line's number, from 1.
    pub line: usize,
    /// Its words; at least one.
    pub words: Vec<String>,
}

/// How many rows are looked at to detect what a table is.
pub(crate) const SAMPLE: usize = 50;

/// The characters that may begin a comment.
pub(crate) const COMMENT_MARKS: [char; 2] = ['#', '%'];

const OPEN_QUOTE: &str = "a quote is never closed";

/// What separates the cells of a table, and what counts as a comment in it.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Dialect {
    /// Runs of white space between the cells, and a comment from any `#` that begins one.
    Words,
    /// The same, but a node may be called `#rust` or `(0, 1)`.
    Spaces,
    /// Tabs between the cells, and comments as with spaces.
    Tabs,
    /// A spreadsheet's separator. A comment is a whole line, which begins with `# ` or `##`, or
    /// begins with a comment mark and has no separator.
    Sheet(char),
    /// The same for a table of parents, which has none of the habits of edge lists: `%` begins no
    /// comment, and brackets group no cells. As in most CSV libraries, text may follow a closing
    /// quote. Cells are trimmed even inside quotes.
    #[cfg_attr(not(feature = "trees"), expect(dead_code))]
    Csv(char),
}

impl Dialect {
    /// `None` for any run of white space.
    pub(crate) fn separator(self) -> Option<char> {
        match self {
            Self::Words | Self::Spaces => None,
            Self::Tabs => Some('\t'),
            Self::Sheet(separator) | Self::Csv(separator) => Some(separator),
        }
    }

    pub(crate) fn is_sheet(self) -> bool {
        matches!(self, Self::Sheet(_) | Self::Csv(_))
    }

    fn is_csv(self) -> bool {
        matches!(self, Self::Csv(_))
    }
}

#[derive(Clone)]
pub(crate) struct Row<'t> {
    pub(crate) place: Place<'t>,
    /// Without the empty cells at the end.
    pub(crate) cells: Vec<Cow<'t, str>>,
    /// How many cells are written, with the empty ones at the end.
    pub(crate) width: usize,
}

impl Row<'_> {
    pub(crate) fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell)
    }

    /// Whether the cell is a number, or NetworkX's dictionary of attributes.
    pub(crate) fn has_value(&self, column: usize) -> bool {
        looks_numeric(self.cell(column)) || python::opens_dictionary(self.cell(column))
    }

    pub(crate) fn is_quoted(&self, column: usize) -> bool {
        let text = self.place.text;
        self.cells.get(column).is_some_and(|cell| match cell {
            Cow::Borrowed(cell) => {
                text.get(..Place::of(text, cell).offset).is_some_and(|before| before.ends_with('"'))
            }
            // A cell is copied only to undo the doubled quotes inside it.
            Cow::Owned(_) => true,
        })
    }
}

/// The distinct values in a column.
pub(crate) fn distinct<'r>(rows: &'r [Row<'_>], column: usize) -> HashSet<&'r str> {
    rows.iter().map(|row| row.cell(column)).collect()
}

/// The rows that have any content, from some point of a text on.
#[derive(Clone)]
pub(crate) struct Rows<'t> {
    pub(crate) text: &'t str,
    rest: &'t str,
    pub(crate) dialect: Dialect,
    /// How many bytes at the top are skipped: the `%` comments with which some collections open,
    /// and the line in which Excel names its separator.
    preamble: usize,
    /// In this many columns from the left, a cell such as `#rust` is a name and not a comment,
    /// unless it begins the line.
    pub(crate) name_columns: usize,
    /// The offsets of the lines that are rows although they look like comments.
    pub(crate) rows_like_comments: Rc<HashSet<usize>>,
}

pub(crate) fn words(text: &str) -> Result<Vec<WordLine>, ReadError> {
    let (mut line, mut counted) = (1, 0);
    let mut number = |row: Row<'_>| {
        line += text[counted..row.place.offset].matches('\n').count();
        counted = row.place.offset;
        WordLine { line, words: row.cells.into_iter().map(Cow::into_owned).collect() }
    };
    Rows::new(text, Dialect::Words).map(|row| row.map(&mut number)).collect()
}

impl<'t> Rows<'t> {
    pub(crate) fn new(text: &'t str, dialect: Dialect) -> Self {
        let is_preamble = |line: &&str| {
            line.trim().is_empty()
                || line.starts_with('%') && !dialect.is_csv()
                || line.trim_matches('"').starts_with("sep=")
        };
        let preamble = text.split_inclusive('\n').take_while(is_preamble).map(str::len).sum();
        let name_columns = if dialect == Dialect::Words { 0 } else { 2 };
        Self {
            text,
            rest: text,
            dialect,
            preamble,
            name_columns,
            rows_like_comments: Rc::default(),
        }
    }

    /// The rows from here to the first that cannot be split, for looking ahead.
    pub(crate) fn ahead(&self) -> impl Iterator<Item = Row<'t>> + Clone + use<'t> {
        self.clone().flatten()
    }

    /// The text from here on.
    #[cfg(feature = "trees")]
    pub(crate) fn rest(&self) -> &'t str {
        self.rest
    }

    pub(crate) fn sample(&self) -> Vec<Row<'t>> {
        self.ahead().take(SAMPLE).collect()
    }

    /// The lines from here on that look like comments.
    pub(crate) fn comments(&self) -> impl Iterator<Item = &'t str> {
        self.rest.lines().filter(|line| !line.trim().is_empty() && self.is_comment(line))
    }

    /// A line of the text as a row, even if it looks like a comment.
    pub(crate) fn split(&self, line: &'t str) -> Option<Row<'t>> {
        Self { rest: line, ..self.clone() }.row().ok()
    }

    /// The next row, even if all its cells are empty.
    pub(crate) fn next_or_blank(&mut self) -> Option<Result<Row<'t>, ReadError>> {
        while !self.rest.is_empty() {
            // Most lines show by their first byte that they are rows, which spares finding their end.
            let place = Place::of(self.text, self.rest);
            let is_plain =
                self.rest.as_bytes()[0].is_ascii_alphanumeric() && place.offset >= self.preamble;
            if is_plain || !self.is_comment(place.rest_of_line()) {
                return Some(self.row().inspect_err(|_| self.rest = ""));
            }
            self.rest = self.rest.split_once('\n').map_or("", |(_, below)| below);
        }
        None
    }

    fn is_comment(&self, line: &str) -> bool {
        let offset = Place::of(self.text, line).offset;
        let mut characters = line.trim_start_matches(|c| self.is_padding(c)).chars();
        let (mark, second) = (characters.next(), characters.next());
        let is_one_cell = |separator| !line.contains(separator);
        let looks_like_comment = match (mark, self.dialect) {
            _ if offset < self.preamble => true,
            (Some('#'), Dialect::Sheet(separator) | Dialect::Csv(separator)) => {
                matches!(second, Some(' ' | '#')) || is_one_cell(separator)
            }
            (Some('#'), _) => true,
            (Some('%'), Dialect::Spaces) => second.is_none_or(char::is_whitespace),
            (Some('%'), Dialect::Csv(_)) => false,
            (Some('%'), dialect) => dialect.separator().is_some_and(is_one_cell),
            _ => false,
        };
        looks_like_comment && !self.rows_like_comments.contains(&offset)
    }

    fn is_padding(&self, c: char) -> bool {
        c != '\n' && Some(c) != self.dialect.separator() && c.is_whitespace()
    }

    fn skip_padding(&mut self) {
        self.rest = self.rest.trim_start_matches(|c| self.is_padding(c));
    }

    fn ends_cell(&self, c: char) -> bool {
        c == '\n' || self.dialect.separator().map_or(c.is_whitespace(), |separator| c == separator)
    }

    /// Whether the rest of the line, after these cells, is a comment.
    fn is_at_comment(&self, before: &[Cow<'_, str>]) -> bool {
        self.rest.strip_prefix('#').is_some_and(|after| {
            let is_name = before.len() < self.name_columns
                && after.starts_with(|c: char| !c.is_whitespace())
                && before.iter().any(|cell| !cell.is_empty());
            !before.is_empty() && !self.dialect.is_sheet() && !is_name
        })
    }

    fn row(&mut self) -> Result<Row<'t>, ReadError> {
        let (place, mut cells) = (Place::of(self.text, self.rest), Vec::new());
        loop {
            self.skip_padding();
            if self.is_at_comment(&cells) {
                self.rest = self.rest.trim_start_matches(|c| c != '\n');
            }
            cells.push(if self.rest.starts_with('"') {
                self.quoted_cell()?
            } else {
                self.plain_cell(cells.len()).into()
            });
            let mut after = self.rest.chars();
            let ending = after.next();
            self.rest = after.as_str();
            if ending.is_none_or(|ending| ending == '\n') {
                break;
            }
        }
        let written = cells.len();
        while cells.last().is_some_and(|cell| cell.is_empty()) {
            cells.pop();
        }
        let width = if self.dialect.separator().is_some() { written } else { cells.len() };
        Ok(Row { place, cells, width })
    }

    fn plain_cell(&mut self, column: usize) -> &'t str {
        let end = self.python_value(column).or_else(|| self.rest.find(|c| self.ends_cell(c)));
        let cell;
        (cell, self.rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        cell.trim_end()
    }

    /// The length of a tuple that names a node, or of a dictionary of attributes. NetworkX writes
    /// them without quotes, whatever separators they hold.
    fn python_value(&self, column: usize) -> Option<usize> {
        let length = match (self.dialect, column) {
            (Dialect::Words, _) if self.rest.starts_with("{'") => self.rest.lines().next()?.len(),
            (Dialect::Words | Dialect::Csv(_), _) => return None,
            (_, 0 | 1) => python::tuple(self.rest)?.len(),
            (_, 2) if python::opens_dictionary(self.rest) => python::bracketed(self.rest)?.len(),
            _ => return None,
        };
        self.rest[length..].chars().next().is_none_or(|c| self.ends_cell(c)).then_some(length)
    }

    fn quoted_cell(&mut self) -> Result<Cow<'t, str>, ReadError> {
        let (place, inside) = (Place::of(self.text, self.rest), &self.rest[1..]);
        let mut end = 0;
        loop {
            end += inside[end..].find('"').ok_or_else(|| place.syntax(OPEN_QUOTE))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        self.rest = &inside[end + 1..];
        let mut cell = Cow::from(&inside[..end]);
        if cell.contains('"') {
            cell = cell.replace("\"\"", "\"").into();
        }
        if self.dialect.is_csv() {
            return self.finish_csv_cell(cell, place);
        }
        if self.dialect.separator().is_some() {
            self.skip_padding();
        }
        if self.rest.starts_with(|c| !self.ends_cell(c)) {
            return Err(
                place.syntax("text follows a closing quote; write a quote inside quotes as \"\"")
            );
        }
        Ok(cell)
    }

    /// Appends what follows the closing quote of a cell that began at `place`, and trims the cell.
    fn finish_csv_cell(
        &mut self,
        quoted: Cow<'t, str>,
        place: Place<'_>,
    ) -> Result<Cow<'t, str>, ReadError> {
        let after = self.plain_cell(0);
        // The quote that seemed to close the cell then opens another one, in a later row.
        if !after.is_empty() && quoted.contains('\n') {
            return Err(place.syntax(OPEN_QUOTE));
        }
        Ok(match quoted {
            // The first step of a path such as `"a;b";c` needs its quotes.
            cell if after.starts_with(|sign| ";|/.".contains(sign) && cell.contains(sign)) => {
                format!("\"{cell}\"{after}").into()
            }
            Cow::Borrowed(cell) if after.is_empty() => cell.trim().into(),
            cell => [&*cell, after].concat().trim().to_owned().into(),
        })
    }
}

impl<'t> Iterator for Rows<'t> {
    type Item = Result<Row<'t>, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        let is_blank = |row: &Self::Item| row.as_ref().is_ok_and(|row| row.cells.is_empty());
        std::iter::from_fn(|| self.next_or_blank()).find(|row| !is_blank(row))
    }
}
