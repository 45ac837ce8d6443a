//! Why a file is refused, and where in it the cause stands.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::limits::MAX_NESTING;

pub(crate) const SECOND_GRAPH: &str = "a second graph; a file may hold only one";

/// The kind of trouble in a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// The file could not be read at all.
    Io,
    /// The bytes are not text in a known encoding.
    Encoding,
    /// The text does not follow its format.
    Syntax,
    /// A weight is no usable number, or the attribute asked for is missing.
    Weight,
    /// The text can be read in two ways.
    Ambiguous,
    /// The file nests too deeply, or describes too large a graph.
    Limit,
    /// The file is of a known kind that is not read. The message says how to convert it.
    Unsupported,
    /// No node has the attribute that was to name it.
    Names,
}

/// Why a file cannot be read. `Display` gives the file, the line and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    kind: ReadErrorKind,
    path: Option<PathBuf>,
    line: Option<usize>,
    column: Option<usize>,
    cause: String,
}

impl ReadError {
    /// An error of the whole file. One with a line comes from a `Place`.
    pub(crate) fn new(kind: ReadErrorKind, cause: impl Into<String>) -> Self {
        Self { kind, path: None, line: None, column: None, cause: cause.into() }
    }

    pub(crate) fn syntax(cause: impl Into<String>) -> Self {
        Self::new(ReadErrorKind::Syntax, cause)
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        Self { path: Some(path.into()), ..self }
    }

    pub(crate) fn with_hint(self, hint: &str) -> Self {
        self.followed_by(&format!(". Note that {hint}"))
    }

    pub(crate) fn followed_by(self, more: &str) -> Self {
        Self { cause: self.cause + more, ..self }
    }

    #[cfg(feature = "trees")]
    pub(crate) fn at_column(self, column: usize) -> Self {
        Self { column: Some(column), ..self }
    }

    /// The kind of trouble.
    pub fn kind(&self) -> ReadErrorKind {
        self.kind
    }

    /// The line, counted from 1, if the trouble has one.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        match (self.line, self.column) {
            (Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (Some(line), None) => write!(f, "line {line}: ")?,
            (None, _) => {}
        }
        f.write_str(&self.cause)
    }
}

/// A place in the text. Its line is worked out only if something goes wrong.
#[derive(Clone, Copy)]
pub(crate) struct Place<'t> {
    pub(crate) text: &'t str,
    pub(crate) offset: usize,
}

impl<'t> Place<'t> {
    /// Where `part`, a slice of `text`, begins.
    pub(crate) fn of(text: &'t str, part: &str) -> Self {
        Self { text, offset: (part.as_ptr() as usize).saturating_sub(text.as_ptr() as usize) }
    }

    /// The number of its line, from 1.
    pub(crate) fn line(self) -> usize {
        1 + self.text.bytes().take(self.offset).filter(|&byte| byte == b'\n').count()
    }

    /// The text from here to the end of the line.
    pub(crate) fn rest_of_line(self) -> &'t str {
        self.text[self.offset..].lines().next().unwrap_or("")
    }

    pub(crate) fn error(self, kind: ReadErrorKind, cause: impl Into<String>) -> ReadError {
        ReadError::new(kind, cause).at_line(self.line())
    }

    pub(crate) fn syntax(self, cause: impl Into<String>) -> ReadError {
        self.error(ReadErrorKind::Syntax, cause)
    }

    pub(crate) fn expected(self, what: &str, found: &str) -> ReadError {
        self.syntax(format!("expected {what}, found {}", quoted(found)))
    }

    pub(crate) fn ambiguous(self, cause: impl Into<String>) -> ReadError {
        self.error(ReadErrorKind::Ambiguous, cause)
    }

    pub(crate) fn unsupported(self, cause: impl Into<String>) -> ReadError {
        self.error(ReadErrorKind::Unsupported, cause)
    }

    /// `word` as the count of something.
    pub(crate) fn count(self, word: &str) -> Result<usize, ReadError> {
        word.parse().map_err(|_| {
            self.syntax(format!("{} is not a count that memory can hold", quoted(word)))
        })
    }

    /// `word` as the number of one of `nodes` nodes, which count from 1.
    pub(crate) fn node_number(self, word: &str, nodes: usize) -> Result<usize, ReadError> {
        match word.parse() {
            Ok(number) if (1..=nodes).contains(&number) => Ok(number),
            _ => Err(self.syntax(format!("{} is not a node from 1 to {nodes}", quoted(word)))),
        }
    }

    pub(crate) fn check_nesting(self, depth: usize) -> Result<(), ReadError> {
        if depth > MAX_NESTING {
            Err(self.error(ReadErrorKind::Limit, format!("nested more than {MAX_NESTING} deep")))
        } else {
            Ok(())
        }
    }
}

/// The file's own text, quoted, escaped and cut short for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}
